"""FUZZY_EOQ, FUZZY_POLICY, FUZZY_TABLE, FUZZY_COST and FUZZY_RANGE."""

import csv

import numpy as np
import pytest
from scipy.stats import norm

import fuzzyinv
from fuzzyinv.inputs.fields import SETTINGS
from fuzzyinv.results.result_fields import RESULTS
from tests.paper import TABLES
from xl_addin.functions import (
    DEMAND_STATS,
    FUZZY_COST,
    FUZZY_EOQ,
    FUZZY_POLICY,
    FUZZY_RANGE,
    FUZZY_RATE_STATS,
    FUZZY_TABLE,
)

from .examples import COMPONENTS, COSTS, CRISP_COST, ITEM, SKEWED, SKEWED_COST


def solved(**settings):
    lead_time, rate = fuzzyinv.LeadTime(COMPONENTS), fuzzyinv.Triangular(0.4, 0.5, 0.9)
    return fuzzyinv.solve(**COSTS, lead_time=lead_time, lost_rate=rate, **settings)


def test_example_1():
    assert round(FUZZY_EOQ(**ITEM)) == 121
    [[quantity, reorder, days, _, cost]] = FUZZY_POLICY(**SKEWED)
    assert (round(quantity), round(reorder), days, round(cost, 2)) == (121, 73, 28, SKEWED_COST)


def test_tables_2_and_3():
    with TABLES.open(encoding="utf-8") as file:
        printed = list(csv.DictReader(file))
    [sampled] = FUZZY_RATE_STATS(0.5, 0.195, 6, 0.10, 0.05)
    names = ("lost_rate_low", "lost_rate", "lost_rate_high")
    assert len(printed) == 16
    for at, row in enumerate(printed):
        rate = [float(row[name]) for name in names] if row["example"] == "1" else sampled
        header, *table = FUZZY_TABLE(**ITEM | dict(zip(names, rate, strict=True)))
        for name, found, slack in zip(header, table[at % 4], (0, 1e-9, 0.5, 0.5, 1e-4, 0.01), strict=False):
            assert found == pytest.approx(float(row[name]), abs=slack), (at, name)


def test_the_table_has_headers_and_marks_the_best_row():
    header, *rows = FUZZY_TABLE(**ITEM)
    assert " ".join(header) == (
        "lead_time_days crash_cost order_quantity reorder_point safety_factor annual_cost best"
    )
    assert [(row[0], round(row[1], 9), row[-1]) for row in rows] == [
        (56, 0, ""),
        (42, 5.6, ""),
        (28, 22.4, "best"),
        (21, 57.4, ""),
    ]
    assert "takes one item, not 2" in FUZZY_TABLE(**ITEM | {"weekly_sd": [7, 8]})
    assert FUZZY_TABLE(**ITEM | {"holding_cost": -20}) == "#INPUT! holding_cost must be above 0, not -20"


def test_the_cost_of_a_given_policy_is_equation_1():
    weeks, crash, quantity, reorder = 5, 5.6 + 7 * 1.2, 150, 70
    spread, stock = 7 * weeks**0.5, reorder - 600 * weeks / 52
    short = spread * norm.pdf(stock / spread) - stock * norm.sf(stock / spread)

    def cost(rate):
        per_order = 200 + crash + (50 + 150 * rate) * short
        return per_order * 600 / quantity + 20 * (quantity / 2 + stock + rate * short)

    given = {"order_quantity": quantity, "reorder_point": reorder, "crashed_to_days": 35}
    assert FUZZY_COST(**given, **SKEWED) == pytest.approx(cost(0.6))
    assert FUZZY_COST(**given, **SKEWED, field="cost_high") == pytest.approx(cost(0.9))
    assert FUZZY_COST(**given, **SKEWED, field="annual_crash_cost") == pytest.approx(crash * 4)
    found = FUZZY_COST(**given | {"crashed_to_days": [35, 20, None]}, **ITEM, field="lead_time_days")
    assert found == [
        [35],
        ["#INPUT! crashed_to_days must be from 21 to 56, as the lead time allows, not 20"],
        [56],
    ]


def test_the_range_spans_the_best_policies_at_the_ends_of_each_cut():
    wide, narrow, point, bad = FUZZY_RANGE(**SKEWED, level=[None, 0.5, 1, 2])
    for row, ends in ((wide, [0.4, 0.9]), (narrow, [0.45, 0.7]), (point, [0.5, 0.5])):
        best = np.sort(FUZZY_POLICY(**ITEM | {"lost_rate": ends}), axis=0)
        assert row == pytest.approx(best[:, [0, 1, 4]].T.ravel())
    assert point[4] == pytest.approx(CRISP_COST, abs=0.01)
    assert bad == ["#INPUT! level must be from 0 to 1, not 2", *[""] * 5]


@pytest.mark.parametrize("name", RESULTS)
def test_field_gives_any_result(name):
    settings = {"fill_rate_target": 0.999, "demand_model": "distribution_free", "on_hand": 5}
    settings |= {"current_order_quantity": 150, "current_reorder_point": 90}
    expected = getattr(solved(**settings), name)
    assert FUZZY_EOQ(**SKEWED, field=name, settings=settings) == (expected if expected == expected else "")


def test_field_forgives_case_and_spaces_and_suggests_a_name():
    assert FUZZY_EOQ(**ITEM, field=" Annual  Cost ") == pytest.approx(CRISP_COST, abs=0.01)
    assert FUZZY_EOQ(**ITEM, field="Lead time") == 28
    assert "such as reorder_point" in FUZZY_EOQ(**ITEM, field="reorder_pont")


# For each setting: a value, a result that it moves, and what else must be given for that.
TODAY = {"current_order_quantity": 150, "current_reorder_point": 90}
EFFECTS = {
    "min_safety_factor": (3, "safety_factor", {}),
    "weeks_per_year": (48, "reorder_point", {}),
    "days_per_week": (5, "reorder_point", {}),
    "pack_size": (50, "order_quantity", {}),
    "min_order": (200, "order_quantity", {}),
    "max_order": (80, "order_quantity", {}),
    "fill_rate_target": (0.9999, "fill_rate", {}),
    "cycle_service_target": (0.999, "cycle_service", {}),
    "lead_time_sd_days": (5, "reorder_point", {}),
    "demand_model": ("distribution_free", "annual_cost", {}),
    "current_order_quantity": (300, "current_cost", TODAY),
    "current_reorder_point": (120, "current_cost", TODAY),
    "current_lead_time_days": (30, "current_cost", TODAY),
    "on_hand": (-100, "order_today", {"on_hand": 10}),
    "on_order": (500, "order_today", {"on_hand": 10}),
    "allocated": (150, "order_today", {"on_hand": 200}),
    "discontinued": ("yes", "order_today", {"on_hand": 10}),
    "whole_units": ("yes", "reorder_point", {}),
    "review_days": (14, "reorder_point", {}),
    "max_cover_days": (40, "order_quantity", {}),
    "stock_budget": (5000, "stock_value", {"unit_cost": 100}),
    "supplier_order_cost": (300, "supplier_terms_cost", {"supplier_order_cost": 1}),
    "min_stock": (90, "reorder_point", {}),
}
# These are about links between items, which only a table can give.
OF_LINKS = ("like_share", "history_has_kits")


@pytest.mark.parametrize("name", [name for name in SETTINGS if name not in OF_LINKS])
def test_every_setting_works_in_a_block(name):
    value, field, others = EFFECTS[name]
    settings = others | {name: value}
    found = FUZZY_EOQ(**SKEWED, field=field, settings=[list(pair) for pair in settings.items()])
    assert found == getattr(solved(**settings), field)
    assert found != pytest.approx(FUZZY_EOQ(**SKEWED, field=field, settings=others))


def test_a_settings_block_may_have_a_header_gaps_and_settings_for_other_functions():
    block = [["Setting", "Value"], ["Pack size", "50"], [None, None], ["max_order", None], ["alpha_low", 0.1]]
    assert FUZZY_EOQ(**ITEM, settings=block) in (100, 150)
    assert FUZZY_EOQ(**ITEM, settings=[[None, None], ["", " "]]) == FUZZY_EOQ(**ITEM)


def test_a_setting_fills_only_what_a_row_leaves_empty():
    found = FUZZY_EOQ(
        **ITEM | {"weekly_sd": [7, 7], "holding_cost": [None, 5]}, settings={"holding_cost": 20}
    )
    assert found == FUZZY_EOQ(**ITEM | {"holding_cost": [20, 5]})


@pytest.mark.parametrize(("decimal", "value"), [("point", 1200), ("comma", 1.2)])
def test_a_doubtful_number_waits_for_the_decimal_setting(decimal, value):
    def items(cell):
        return ITEM | {"annual_demand": cell}, ITEM | {"lead_time": [[20, 6, cell]], "field": "annual_cost"}

    for typed, meant in zip(items("1,200"), items(value), strict=True):
        assert '"1,200" could be 1200 or 1.2' in FUZZY_EOQ(**typed)
        assert FUZZY_EOQ(**typed, settings={"decimal": decimal}) == FUZZY_EOQ(**meant)
    assert DEMAND_STATS(["1,200", 0], None, {"decimal": decimal}) == DEMAND_STATS([value, 0])


def test_a_service_target_excuses_the_shortage_costs():
    item = ITEM | {"shortage_cost": None, "lost_margin": None, "field": "fill_rate"}
    assert FUZZY_EOQ(**item, settings={"fill_rate_target": 0.99}) == pytest.approx(0.99)
    assert FUZZY_EOQ(**item).startswith("#INPUT! shortage_cost is missing")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([["pack_sise", 12]], "did you mean pack_size"),
        ([["pack_size", -1]], "pack_size must be above 0, not -1"),
        ([["pack_size", True]], 'pack_size must be a number, not "TRUE"'),
        ([["pack_size", 6], ["pack_size", 12]], "pack_size is set twice"),
        ([[None, 12]], "the value 12 with no name"),
        ([["pack_size", None], [12.0, None]], '"12" for a name'),
        ([["pack_size=12", None]], '"pack_size=12" for a name'),
        ([["#REF!", None]], '"#REF!" for a name'),
        ([["pack_size", "min_order", "max_order"], [1, 2, 3]], "two columns"),
        ([["pack_size", "min_order"], [1, 2]], "put names in its first column"),
        ("pack_size", 'two columns, name and value, not the one value "pack_size"'),
        ([["fill_rate_target", 95]], "for 95% write 0.95"),
        ([["min_order", 90], ["max_order", 80]], "min_order (90) must not be above max_order (80)"),
        ([["demand_model", "poisson"]], 'or forecast, not "poisson"'),
    ],
)
def test_bad_settings_are_named(settings, message):
    found = FUZZY_EOQ(**ITEM, settings=settings)
    assert found.startswith("#INPUT! ") and message in found


def test_no_demand_orders_nothing():
    assert FUZZY_POLICY(**ITEM | {"annual_demand": 0}) == [[0, 0, 56, "", 0]]
