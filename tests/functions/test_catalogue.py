"""FUZZY_PLAN and DEMAND_STATS."""

import csv
import statistics
import subprocess
import sys
from collections import Counter

import pytest

from tests.shared_data import shared_file
from xl_addin.functions import DEMAND_STATS, FUZZY_EOQ, FUZZY_PLAN, FUZZY_RATE

from .examples import COSTS, CRISP_COST, ITEM, ITEMS, LEAD_TIMES

HEADER, ROW = ITEMS


def records(table):
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


def test_a_row_out_for_each_row_in():
    bad, idle = ["B", 600, 7, 200, -20, 50, 150, 0.5], ["C", 0, *ROW[2:]]
    table = FUZZY_PLAN([HEADER, ROW, [None] * 8, bad, idle, [None] * 8], LEAD_TIMES)
    assert " ".join(table[0][:13]) == (
        "sku status order_quantity reorder_point lead_time_days safety_factor safety_stock annual_cost "
        "cost_low cost_high fill_rate cycle_service note"
    )
    rows = records(table)
    assert [row["status"] for row in rows] == ["ok", "", "error", "no_demand", ""]
    assert rows[0]["annual_cost"] == pytest.approx(CRISP_COST, abs=0.01)
    assert set(table[2]) == set(table[5]) == {""}
    assert set(table[3]) == {"B", "error", "", "#INPUT! holding_cost must be above 0, not -20"}


def test_settings_fill_gaps_and_other_columns_are_carried():
    items = [[*HEADER, "pack_size", "Buyer"], [*ROW, 7, "x" * 300], ["B", *ROW[1:], None, None]]
    first, second = records(FUZZY_PLAN(items, LEAD_TIMES, [["pack_size", 50], ["min_order", None]]))
    assert (first["order_quantity"] % 7, second["order_quantity"] % 50) == (0, 0)
    assert (first["Buyer"], second["Buyer"]) == ("x" * 254 + "…", "")
    assert "set twice" in FUZZY_PLAN(items, LEAD_TIMES, [["pack_size", 50], ["pack_size", 60]])


def test_lost_sales_and_history_agree_with_the_single_functions():
    rates, sales = [0.3, 0.5, 0.6], [40, 70, 35, 55]
    items = [["sku", *list(COSTS)[2:]], ["A", *list(COSTS.values())[2:]]]
    lost_sales = [["sku", "lost_rate"], *(["A", rate] for rate in rates)]
    history = [["sku", "2024-01", "2024-02", "2024-03", "2024-04"], ["A", *sales]]
    [row] = records(FUZZY_PLAN(items, LEAD_TIMES, {"alpha_low": 0.1}, lost_sales, history))
    [[low, likely, high]], [[demand, spread]] = FUZZY_RATE(rates, 0.1, 0.05), DEMAND_STATS(sales, "month")
    item = ITEM | {"annual_demand": demand, "weekly_sd": spread, "lost_rate": likely}
    assert row["order_quantity"] == pytest.approx(FUZZY_EOQ(**item, lost_rate_low=low, lost_rate_high=high))


def test_a_misspelt_header_is_not_passed_over_in_silence():
    [row] = records(FUZZY_PLAN([[*HEADER, "fill_rate_targt"], [*ROW, 0.999]], LEAD_TIMES))
    assert row["status"] == "ok" and row["note"].startswith("Warning") and "fill_rate_target" in row["note"]


def test_a_range_without_headers_is_refused():
    assert FUZZY_PLAN([ROW], LEAD_TIMES).startswith("#INPUT! items has no Items table")


def test_the_retail_catalogue():
    def cells(name):
        with shared_file(name).open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))

    rows = records(FUZZY_PLAN(cells("retail-items.csv"), cells("retail-lead-times.csv")))
    assert Counter(row["status"] for row in rows) == {"ok": 3811, "no_demand": 17, "error": 130}


@pytest.mark.parametrize(("period", "a_year"), [(None, 52), ("Weekly", 52), ("month", 12), ("day", 364)])
def test_demand_stats_scale_the_mean_to_a_year(period, a_year):
    sales = [12, 0, 15, 9, 20, 4, 10] * 3 + [3, 30, 1, 8, 8, 2, 25]
    assert DEMAND_STATS(sales, period) == DEMAND_STATS([sales], period)
    assert DEMAND_STATS(sales, period)[0][0] == pytest.approx(statistics.mean(sales) * a_year, rel=0.004)


def test_demand_stats_skip_blanks_and_take_the_calendar_from_settings():
    expected = [pytest.approx([48 * 11, statistics.stdev([10, 0, 23])])]
    assert DEMAND_STATS([None, 10, 0, None, 23], settings={"weeks_per_year": 48}) == expected
    assert DEMAND_STATS([None, None]) == [["", ""]]
    assert 'period must be day, week or month, not "year"' in DEMAND_STATS([1, 2, 3], "year")
    assert DEMAND_STATS([5]).startswith("#INPUT! ")
    assert "must be calendar days" in DEMAND_STATS([4, 5, 6, 7, 8], "day", {"days_per_week": 5})


def test_importing_the_functions_adds_no_library_to_numpy_scipy_and_xlwings():
    code = (
        "import sys, numpy, scipy.special, xlwings; before = set(sys.modules); import xl_addin.functions;"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    added = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert sorted(added.split()) == ["fuzzyinv", "xl_addin"]
