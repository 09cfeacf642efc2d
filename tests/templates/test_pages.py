"""The sheets that every edition has, calculated by LibreOffice."""

import math

import pytest

import fuzzyinv
from xl_addin.templates import EDITIONS
from xl_addin.templates.engines.interface import MY_ITEM_SETTINGS
from xl_addin.templates.one_item.my_item import PANELS

from .expected import (
    COLUMNS,
    COMPONENTS,
    SENTENCE,
    assert_paper,
    assert_table,
    component_rows,
    near,
    solve,
    stored_and_fresh,
)

RATE = (0.4, 0.5, 0.9)
CASES = [(0.3, 0.5, 0.7), RATE, (0.1, 0.5, 0.6)]
FOURTH = (12, 2, 0.9)


@pytest.fixture(params=["addin", "formulas"])
def book(request, calc, template):
    return calc.open(template(request.param))


@pytest.mark.parametrize("edition", EDITIONS)
def test_calculating_gives_the_paper_and_every_stored_value(calc, template, edition):
    book = calc.open(template(edition))
    assert_paper(book.column)
    for place, stored, fresh in stored_and_fresh(template(edition), book):
        assert fresh == near(stored), place


def test_examples_follow_their_inputs(book):
    changes = {"annual_demand": 5200, "holding_cost": 3.5, "days_per_week": 5, "weeks_per_year": 48}
    book.fill({f"{page}_{name}": value for page in ("ex1", "ex2") for name, value in changes.items()})
    book.fill({"ex1_case2_delta_2": 0.5, "ex2_count": 12, "ex2_alpha_low": 0.01})
    for number, rate in enumerate([CASES[0], (0.4, 0.5, 1), CASES[2]], 1):
        policy = solve(rate, **changes)
        assert_table(book, f"ex1_case{number}_table", policy, COLUMNS[2:])
        for name in ("order_quantity", "lead_time_days", "cost_low", "cost_high", "crisp_cost", "variation"):
            assert book[f"ex1_case{number}_{name}"] == pytest.approx(getattr(policy, name), abs=1e-7)
    rate = fuzzyinv.Triangular.from_stats(0.5, 0.195, 12, 0.01, 0.05)
    assert_table(book, "ex2_table", solve((rate.low, rate.likely, rate.high), **changes))


@pytest.mark.parametrize(
    "components",
    [
        [*COMPONENTS, FOURTH],
        [COMPONENTS[2], FOURTH, COMPONENTS[0], COMPONENTS[1]],
        [(9, 9, 0.1), (8, 2, 1.2), (7, 3, 0), (20, 6, 1.2)],
        [(5 + index, index / 2, (7 * index % 10) / 4) for index in range(10)],
        [(30, 30, 0)],
    ],
    ids=["a fourth", "reordered", "ties, free and fixed", "ten", "cannot be cut"],
)
def test_other_components(book, components):
    rows = component_rows(components)[::-1] if len(components) == 1 else component_rows(components)
    book.fill({"lead_components": rows, "my_components": rows, "lead_lead_time_days": 30})
    policy, lead_time = solve(RATE, components), fuzzyinv.LeadTime(components)
    assert_table(book, "lead_table", policy, COLUMNS[:2])
    assert_table(book, "ex1_case2_table", policy, COLUMNS[2:])
    assert_table(book, "my_table", policy)
    assert book["lead_plan_crash_cost"] == pytest.approx(lead_time.crash_cost(30))
    assert book.column("my_cuts") == pytest.approx(lead_time.days_saved(policy.lead_time_days))


def test_the_best_row_is_marked(book):
    def marks(sheet):
        rows = book.sheet(sheet)
        header = next(index for index, row in enumerate(rows) if "Lead time\n(days)" in row)
        return {row[2]: row[1] for row in rows[header + 1 :] if row[1]}

    assert (marks("Example 1"), marks("Example 2")) == ({28: "1, 2, 3"}, {28: "Best"})
    book.fill({"ex1_weekly_sd": 0, "ex2_weekly_sd": 0})
    assert (marks("Example 1"), marks("Example 2")) == ({56: "1, 2, 3"}, {56: "Best"})


def test_observed_rates_take_the_place_of_the_summary(book):
    observed = [0.1, 0.0, 0.6, 0.05]
    book.fill({"ex2_observed": [[*observed[:2], None], [None, *observed[2:]]], "ex2_mean": None})
    rate = fuzzyinv.Triangular.from_observations(observed, 0.1, 0.05)
    assert rate.clipped and book["ex2_plan_lost_rate_low"] == 0
    assert_table(book, "ex2_table", solve((rate.low, rate.likely, rate.high)))
    assert any("its ends were cut" in str(row[1]) for row in book.sheet("Example 2"))


def test_a_cheaper_policy_of_today_is_explained(book):
    book.fill({"my_min_safety_factor": 5, "my_current_order_quantity": 120, "my_current_reorder_point": 130})
    assert book["my_today"].endswith("less, as it breaks a rule, a target or the least safety factor.")


def test_my_item_in_words(book):
    today = solve(RATE, current_order_quantity=200, current_reorder_point=110)
    assert (
        f"Today's policy costs {today.current_cost:,.2f}, which is {today.current_saving:,.2f} more."
        in book["my_today"]
    )
    book.fill({"my_current_order_quantity": None, "my_current_reorder_point": None})
    assert book["my_today"] == "This plan costs 2,954.09 a year. Fill in Today to compare."
    book.fill({"my_components": [["Supplier", 14, None, None], *[[None] * 4] * 2], "my_weekly_sd": 0})
    # The plain EOQ is 109.5, and two weeks' demand is 23.1.
    assert (
        book["my_answer"]
        == "Order 110 when stock on hand and on order falls to 23; keep the lead time at 14 days."
    )
    book.fill({"my_annual_demand": 0})
    assert book["my_answer"] == "There is no demand: order nothing."


BAD = [
    ("my_holding_cost", -20, "Holding cost must be above 0, not -20."),
    ("my_annual_demand", "many", 'Annual demand must be a number, not "many".'),
    ("my_annual_demand", 1e20, "Annual demand must be at most 1E+15 in size"),
    ("my_order_cost", None, "Order cost is missing"),
    ("my_shortage_cost", None, "Shortage cost is missing"),
    ("my_lost_rate_low", "=1/0", "Lost rate, low must be a number, not an error."),
    ("my_lost_rate", 50, "Lost rate, likely must be from 0 to 1 (0% to 100%), not 50."),
    ("my_lost_rate_low", 0.6, "must rise from low to likely to high, not 0.6, 0.5, 0.9."),
    ("my_current_reorder_point", None, "Give both"),
    ("my_current_lead_time_days", 10, "must be from 21 to 56 days, not 10."),
    ("my_components", [["Part", 5, 6, 1]], "component 1: Minimum duration (6) must not be above"),
    ("my_components", [["Part", 20, 6, None]], "component 1: Cost of a day saved is missing"),
    (
        "my_components",
        [["Part", "20 days", 6, 1]],
        'component 1: Normal duration must be a number, not "20 days"',
    ),
    ("my_components", [[None] * 4] * 3, "has no component"),
    ("ex1_case3_delta_1", 0.6, "case 3 must lie from 0 to 1, not from -0.1 to 0.6."),
    ("ex2_count", 1, "Observations must be 2 or more, not 1."),
    ("ex2_count", 2.5, "must be a whole number"),
    ("ex2_observed", 0.4, "give at least two"),
    ("ex2_observed", [[0.4, "n/a", 0.2]], "must be numbers from 0 to 1"),
    ("ex2_observed", [[0.4, 30]], "must be numbers from 0 to 1"),
    (
        "lead_components",
        [["Part", 20, 6, -1]],
        "Lead time, component 1: Cost of a day saved must be 0 or more",
    ),
]
SHEETS = {
    "my": ["My item"],
    "ex1": ["Example 1"],
    "ex2": ["Example 2"],
    "lead": ["Lead time", "Example 1", "Example 2"],
}
COSTS = {"my": "my_table", "ex1": "ex1_case1_table", "ex2": "ex2_table", "lead": "ex2_table"}


def test_a_bad_input_shows_a_message_and_no_number(book):
    for place, value, message in BAD:
        page, before = place.partition("_")[0], book.rows(place)
        book.fill({place: value})
        assert message in book[f"{page}_answer"]
        assert book.column(f"{COSTS[page]}_annual_cost") == []
        for sheet in SHEETS[page]:
            errors = sum(row.count(None) for row in book.sheet(sheet))
            assert errors == (value == "=1/0"), (place, sheet)
        book.fill({place: [[None if cell == "" else cell for cell in row] for row in before]})
    assert_paper(book.column)


def test_a_lead_time_out_of_reach_spoils_only_its_own_price(book):
    book.fill({"lead_lead_time_days": 3})
    assert book["lead_plan_crash_cost"] == ""
    assert any("must be from 21 to 56 days, not 3" in str(row[1]) for row in book.sheet("Lead time"))
    assert_paper(book.column)


# fmt: off
RULES = {
    "min_safety_factor": 0.5, "weeks_per_year": 50, "days_per_week": 6, "pack_size": 12.5, "min_order": 130,
    "max_order": 400, "fill_rate_target": 0.999, "cycle_service_target": 0.9, "lead_time_sd_days": 2,
    "demand_model": "distribution_free", "current_order_quantity": 300, "current_reorder_point": 90,
    "current_lead_time_days": 45, "on_hand": 20, "on_order": 5,
}
# fmt: on


@pytest.mark.parametrize("edition", ["addin", "lite"])
def test_my_item_takes_every_setting(calc, template, edition):
    assert RULES.keys() == MY_ITEM_SETTINGS.keys()
    book = calc.open(template(edition))
    book.fill({f"my_{name}": value for name, value in RULES.items()} | {"my_level": 0.25})
    policy = solve(RATE, **RULES)
    assert_table(book, "my_table", policy)
    for name in {name for *_, names in PANELS.values() for name in names}:
        assert not math.isnan(getattr(policy, name))
        assert book[f"my_plan_{name}"] == pytest.approx(getattr(policy, name)), name
    span = policy.range(0.25)
    for ours, theirs in [("order_quantity",) * 2, ("reorder_point",) * 2, ("annual_cost", "cost")]:
        for end in ("low", "high"):
            assert book[f"my_plan_best_{ours}_{end}"] == pytest.approx(getattr(span, f"{theirs}_{end}"))


def test_rules_in_the_answer(calc, template):
    book = calc.open(template("addin"))
    book.fill({"my_pack_size": 24.5})
    assert book["my_answer"].startswith("Order 122.5 when")
    book.fill(
        {"my_pack_size": None, "my_shortage_cost": None, "my_lost_margin": None, "my_fill_rate_target": 0.99}
    )
    assert book["my_plan_fill_rate"] == pytest.approx(0.99)
    book.fill({"my_min_order": 200, "my_max_order": 100})
    assert "min_order" in book["my_answer"] and "max_order" in book["my_answer"]
    assert book["my_plan_annual_cost"] == ""


@pytest.mark.parametrize("edition", ["addin", "lite"])
def test_without_the_functions_the_sheets_say_so(calc, template, edition):
    assert "were available" in calc.open(template(edition))["start_status"]
    book = calc.open(template(edition), add_in=False)
    assert "not available" in book["start_status"]
    for page in ("my", "lead", "ex1", "ex2", "items", "orders", "forecast"):
        assert "The Start sheet says what to do" in book[f"{page}_answer"]
    assert book["my_answer"] != SENTENCE and book["my_plan_annual_cost"] == book["items_total_cost"] == ""
