"""The Items, Lead times, Lost sales and Settings tables together."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date

import numpy as np
import pytest
from scipy import stats

from tests.shared_data import shared_file
from xl_addin.planning import plan
from xl_addin.tables import TableError, read_files, read_ranges

from .support import COSTS, HEADER, ITEMS, ROWS, SHORTAGE, places, read, refusal, rows_of, write

COMPONENTS = ["profile", "component", "normal_days", "minimum_days", "crash_cost_per_day"]
PROFILES = [
    COMPONENTS,
    ["Sea", "Make", 20, 6, 0.4],
    ["Road", "Drive", 5, 2, 1.5],
    ["sea ", "Ship", 30, 7, 1.2],
]
PLAIN = {name: value for name, value in COSTS.items() if name != "lead_time_days"}
DEMAND = {"annual_demand": 600, "weekly_sd": 7}


def test_the_retail_catalogue():
    catalogue = read_files(shared_file("retail-items.csv"), lead_times=shared_file("retail-lead-times.csv"))
    result = plan(catalogue)
    assert Counter(result.results["status"].tolist()) == {"ok": 3811, "no_demand": 17, "error": 130}
    assert Counter(p.column for p in result.problems) == {
        "holding_cost": 130,
        "shortage_cost": 130,
        "lost_margin": 130,
    }
    assert (list(catalogue.carried), catalogue.warnings) == (["description"], [])


def test_one_workbook_holds_every_table(tmp_path):
    items = [["My items"], ["sku", "lead_time_profile", None, "sku", "status", "lead_time_days"]]
    sheets = {
        "Lead time": [COMPONENTS[1:], ["An example", 99, 9, 1]],
        "Settings": [
            ["name", "value", "unit"],
            *PLAIN.items(),
            ["pack_size", None, "units"],
            ["min_order", 9],
        ],
        "Items": [*items, [417, "ROAD", None, "old", "#NAME?", 3], [None, None, None, "stale", "ok", 3]],
        "lead_times": PROFILES,
        "Lost sales": [["sku", "lost_rate"], ["00417", 0.2], ["417 ", 0.4]],
        "Sales 2024": [["sku", "2024-W01", "2024-W02"], ["417", 10, 14]],
    }
    catalogue = read(write(tmp_path / "all.xlsx", sheets), {"min_order": "12"})
    assert rows_of(catalogue) == [["417", 624, pytest.approx(8**0.5), 200, 20, 5]]
    assert catalogue.values["lost_rate"][0] == pytest.approx(0.3)
    assert (catalogue.values["min_order"][0], catalogue.problems, catalogue.carried) == (12, [], {})
    assert [source.sheet for source in catalogue.sources] == [
        "Items",
        "lead_times",
        "Lost sales",
        "Sales 2024",
    ]


def test_a_bad_value_on_the_settings_sheet_is_placed(tmp_path):
    sheets = {"Items": ITEMS, "Settings": [["Setting", "Value"], ["moq", 5], ["pack_size", -1]]}
    assert "sheet Settings, cell B3: pack_size must be above 0" in refusal(write(tmp_path / "a.xlsx", sheets))


def test_an_unreadable_items_sheet_is_not_passed_over_for_the_history(tmp_path):
    sheets = {"Items": [["Dings", "Bums"], ["A", 5]], "History": [["sku", "W1", "W2"], ["A", 1, 2]]}
    assert "sheet Items has no Items table" in refusal(write(tmp_path / "a.xlsx", sheets), COSTS)


def test_a_column_option_leaves_other_tables_alone(tmp_path):
    items = write(tmp_path / "items.csv", [["sku", "Qty"], ["A", 600]])
    sales = write(tmp_path / "sales.csv", [["sku", "Week", "Qty"], ["A", 1, 3], ["A", 2, 5], ["A", 3, 7]])
    catalogue = read(items, COSTS, history=sales, columns={"Qty": "annual_demand"})
    assert rows_of(catalogue) == [["A", 600, 2, 200, 20, 14]]


def test_the_sheet_option(tmp_path):
    path = write(tmp_path / "a.xlsx", {"North": ITEMS[:2], "South": ITEMS})
    assert '--sheet "North"' in refusal(path)
    assert "Its sheets are North, South" in refusal(path, sheet="West")
    assert rows_of(read(path, sheet="south")) == ROWS


def test_a_setting_fills_only_empty_cells(tmp_path):
    rows = [
        [*HEADER, "demand_model"],
        ["A", 600, 7, None, 2, 56, "Normal"],
        ["B", 600, 7, "tbc", 3, None, None],
    ]
    catalogue = read(write(tmp_path / "a.csv", rows), COSTS | {"demand_model": "distribution_free"})
    assert rows_of(catalogue)[0] == ["A", 600, 7, 200, 2, 56]
    assert catalogue.lead_time.normal_days.tolist() == [56, 14]
    assert catalogue.values["demand_model"].tolist() == ["normal", "distribution_free"]
    assert places(catalogue) == [(1, "", "D3", "tbc")]


def test_missing_columns_stop_everything_and_say_what_would_do(tmp_path):
    message = refusal(write(tmp_path / "a.csv", [["sku", "Unit cost", "profile"], ["A", 4, "Sea"]]))
    for words in ("annual_demand, weekly_sd, order_cost", "--history", "--lead-times", "--set holding_rate="):
        assert words in message


def test_skus(tmp_path):
    skus = ["a1", "A1", "B", " B", None, "#REF!", "1E5", "=A1", '="007"', "Total 5W30"]
    rows = [["sku", "weekly_sd"], *([sku, 7] for sku in skus)]
    catalogue = read(write(tmp_path / "a.csv", rows), COSTS | DEMAND)
    assert catalogue.skus == ["a1", "A1", "B", "B", "", "#REF!", "1E5", "=A1", "007", "Total 5W30"]
    assert [problem.item for problem in catalogue.problems] == [2, 3, 4, 5]
    assert "rows 4, 5" in catalogue.problems[0].message
    assert "separate items: a1, A1" in catalogue.warnings[0]


@pytest.mark.parametrize(("demand", "refused"), [(13152.5, []), (13000, [3])])
def test_a_last_row_with_no_sku_is_a_total_only_if_it_adds_up(tmp_path, demand, refused):
    catalogue = read(write(tmp_path / "a.csv", [*ITEMS, [None, demand, *[None] * 4]]))
    assert ([problem.item for problem in catalogue.problems], len(catalogue.skus)) == (
        refused,
        3 + len(refused),
    )


def test_stand_ins_and_their_faults():
    rows = [
        [
            "sku",
            "holding_cost",
            "unit_cost",
            "holding_rate",
            "backorder_rate",
            "backorder_rate_low",
            "lost_rate",
        ]
    ]
    rows += [["own", 3, 0, None, None, None, 0.1], ["made", None, 80, 0.25, 0.7, 0.6, None]]
    rows += [["rate", None, 80, 25, None, None, None], ["both", 3, None, None, 0.7, None, 0.7]]
    catalogue = read_ranges(rows, settings=COSTS | DEMAND)
    assert catalogue.values["holding_cost"][:2].tolist() == [3, 20]
    assert (catalogue.values["lost_rate"][1], catalogue.values["lost_rate_high"][1]) == (0.3, 0.4)
    assert sorted(places(catalogue)) == [(2, "", "D4", "25"), (3, "", "E5", "0.7")]


def with_profiles(profiles, *names, days=None):
    items = [["sku", "profile", "lead_time_days"], *([n, name, days] for n, name in enumerate(names))]
    return read_ranges(items, profiles, PLAIN | DEMAND)


def test_profiles():
    catalogue = with_profiles([*PROFILES, ["Road", "Unload", 1, None, None]], "SEA", "Road", "Air")
    expected = [[[20, 6, 0.4], [30, 7, 1.2]], [[5, 2, 1.5], [1, 1, 0]]]
    assert catalogue.lead_time.components[:2].tolist() == expected
    assert catalogue.component_names(0) == ["Make", "Ship"]
    assert places(catalogue) == [(2, "", "B4", "Air")]
    assert "Sea, Road" in catalogue.problems[0].message


def test_a_table_with_no_profiles_serves_the_items_with_no_days():
    table = [["Normal (weeks)", "Minimum (weeks)", "Crash cost per week"], [3, 1, 14]]
    assert with_profiles(table, None).lead_time.components.tolist() == [[[21, 7, 2]]]
    assert with_profiles(table, None, days=9).lead_time.components.tolist() == [[[9, 9, 0]]]


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (["Sea", "Dock", 2, 3, 1], "D5"),
        (["Sea", "Dock", "two", 1, 1], "C5"),
        (["Sea", "Dock", 2, 1, None], "E5"),
        (["Sea", "Dock", 2, 1, -1], "E5"),
        (["Sea", "Dock", None, None, None], "C5"),
        (["#N/A", "Dock", 2, 1, 1], "A5"),
    ],
)
def test_a_bad_component_refuses_its_items_at_its_own_cell(row, cell):
    result = plan(with_profiles([*PROFILES, row], "Sea", "Road", "Sea"))
    found = [(each.item, each.source, f"{each.letter}{each.row}") for each in result.problems]
    assert [each for each in found if each[0] is not None] == [
        (0, "lead_times", cell),
        (2, "lead_times", cell),
    ]
    assert result.results["status"].tolist() == ["error", "ok", "error"]


def test_components_are_never_given_to_the_wrong_lead_time():
    grouped = [COMPONENTS, ["Sea", "Make", 20, 6, 1], [None, "Ship", 30, 7, 1]]
    assert 'repeat "Sea"' in with_profiles(grouped, "Sea").problems[0].message
    assert 'Is it "Sea"?' in with_profiles([*PROFILES, ["Seaa", "Dock", 2, 1, 1]], "Sea").warnings[0]
    with pytest.raises(TableError, match="no profile column"):
        read_ranges(
            [["sku", "Route"], ["A", "Sea"]], [["Route", *COMPONENTS[1:]], *PROFILES[1:]], PLAIN | DEMAND
        )
    with pytest.raises(TableError, match="no column for minimum_days"):
        with_profiles([["normal_days", "Fastest", "crash_cost_per_day"], [20, 6, 1]], None)


def test_lost_sales():
    seen = {"A": [0.3, 0.5, 0.45, 0.6], "wide": [0.0, 0.9], "own": [0.1, 50], "once": [0.5], "bad": [0.2, 50]}
    lost = [
        ["Item", "Lost rate"],
        *([sku.upper(), rate] for sku in seen for rate in seen[sku]),
        ["gone", 0.5],
    ]
    items = [["sku", "lost_rate"], *([sku, 0.25 if sku == "own" else None] for sku in [*seen, "unseen"])]
    catalogue = read_ranges(items, None, COSTS | DEMAND | {"alpha_low": 0.1}, lost)
    low, likely, high = (catalogue.values[name] for name in ("lost_rate_low", "lost_rate", "lost_rate_high"))
    spread = stats.t(3, np.mean(seen["A"]), stats.sem(seen["A"]))
    assert [low[0], likely[0], high[0]] == pytest.approx(spread.ppf([0.1, 0.5, 0.95]))
    assert (low[1], high[1], list(catalogue.notes)) == (0, 1, [1])
    assert (likely[2], likely[5]) == (0.25, 0.5)
    assert {(each.item, each.source, each.row) for each in catalogue.problems} == {
        (None, "lost_sales", 13),
        (None, "lost_sales", 9),
        (4, "lost_sales", 12),
        (3, "items", 5),
    }


def test_an_exact_sku_comes_before_a_loose_one():
    lost = [
        ["sku", "lost_rate"],
        *([sku, rate] for sku, rate in [("a1", 0.2), ("A1", 0.8), ("a 1", 0.5)] * 2),
    ]
    catalogue = read_ranges([["sku"], ["A1"], ["a1"]], None, COSTS | DEMAND, lost)
    assert catalogue.values["lost_rate"].tolist() == [0.8, 0.2]
    assert [(each.item, each.sku) for each in catalogue.problems] == [(None, "a 1")]


def test_a_range_keeps_its_empty_rows_and_is_not_changed():
    rows = [HEADER, ROWS[0], [None] * 6, ROWS[1], ["Total", 13100.5, *[""] * 4], [""] * 6]
    before = [list(row) for row in rows]
    catalogue = read_ranges(rows, settings=SHORTAGE)
    assert catalogue.blank.tolist() == [False, True, False, True, True]
    assert plan(catalogue).results["status"].tolist() == ["ok", "", "ok", "", ""]
    assert (rows, catalogue.problems) == (before, [])


def test_a_row_of_units_under_the_header_is_obeyed():
    rows = [["Item", "Demand", "Lead time"], [None, "per month", "(weeks)"], ["A", 50, 8]]
    assert rows_of(read_ranges(rows, settings=COSTS | DEMAND | {"annual_demand": 1})) == [["A", *ROWS[0][1:]]]


def test_progress_runs_up_to_one(tmp_path):
    shares = []
    read(write(tmp_path / "a.xlsx", ITEMS), progress=shares.append)
    assert shares == sorted(shares) and len(shares) > 1 and shares[-1] == 1


ODD_CELLS = [
    None,
    "",
    " ",
    0,
    -1,
    0.5,
    3,
    45356,
    202401,
    1e308,
    np.nan,
    np.inf,
    True,
    "x",
    "A",
    "Sea",
    "Total",
]
ODD_CELLS += ["#N/A", "1,234", "50%", "2024-03", "W5", "01/02/2024", date(2024, 1, 9), date(1900, 1, 1), "\0"]


@pytest.mark.parametrize("seed", range(4))
def test_any_cells_give_a_plan_or_a_table_error(seed):
    rng, planned = random.Random(seed), 0
    more = [
        "unit_cost",
        "Holding rate %",
        "backorder_rate",
        "alpha_low",
        "days_per_week",
        "profile",
        "demand_model",
    ]
    tables = [
        [
            [*HEADER[:4], "LT (weeks)", *more],
            *(["AB"[n], *[None] * 4, 9, 20, *[None] * 3, "Sea", None] for n in (0, 1)),
        ],
        PROFILES,
        [["sku", "lost_rate"], ["A", 0.2], ["A", 0.4], ["B", 0.3], ["B", 0.3]],
        [["sku", "date", "qty"], *(["AB"[n % 2], date(2024, 1, 1 + n), n] for n in range(6))],
        [["sku", "2024-01", "2024-02", "2024-03"], ["A", 1, 2, 3], ["B", 4, 0, 6]],
    ]
    for _ in range(150):
        rate = rng.choice([0.02, 0.1, 0.4])
        items, profiles, lost, *histories = (
            [[rng.choice(ODD_CELLS) if rng.random() < rate else cell for cell in row] for row in table]
            for table in tables
        )
        with suppress(TableError):
            result = plan(read_ranges(items, profiles, PLAIN, lost, rng.choice(histories)))
            refused = {problem.item for problem in result.problems} - {None}
            assert set(np.flatnonzero(result.results["status"] == "error")) == refused
            planned += 1
    assert planned > 30
