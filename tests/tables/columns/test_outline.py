"""Where the table is on its sheet, and what stands around it."""

import numpy as np
import pytest

from xl_addin.planning import plan
from xl_addin.report import write_csv, write_report

from ..support import COSTS, ITEMS, read, refusal, write
from .exports import NAMES, TOTALS, columns, lines

GIVEN = COSTS | {"weekly_sd": 7}
SALES = lines(columns("Date={day} | Product={sku} | Quantity={units}"))
PIVOT = [["Product", "Sum of Quantity"], ["LAMP-1", 32], ["DESK-2", 27]]
LIST = [["Part", "Unit cost", "Annual demand", "Class"], ["A1", 40, 1200, "B"], ["A2", 250, 600, "A"]]


def totals(catalogue):
    assert not catalogue.problems
    return np.nansum(catalogue.history.demand, axis=1).tolist()


def side_by_side(left, right):
    blank = [[None] * len(left[0])] * len(right), [[]] * len(left)
    return [[*a, None, *b] for a, b in zip(left + blank[0], right + blank[1], strict=True)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Data": SALES, "Analysis": side_by_side(PIVOT, PIVOT)},
        {"Data": side_by_side(SALES, PIVOT)},
        {"Data": side_by_side(PIVOT, SALES)},
    ],
)
def test_a_pivot_table_beside_the_sales(tmp_path, sheets):
    assert totals(read(write(tmp_path / "a.xlsx", sheets), COSTS)) == TOTALS


def test_a_report_with_each_product_as_a_heading(tmp_path):
    rows = [["Sales by Product/Service Detail"], [], ["", "Date", "Transaction Type", "Qty", "Amount"]]
    sales = lines(columns("a= | b={day} | c=Invoice | d={units} | e={amount}"))[1:]
    for at, name in enumerate(NAMES):
        rows += [[name, *[""] * 4], *sales[at::2], [f"Total for {name}", "", "", TOTALS[at], 1]]
    catalogue = read(write(tmp_path / "a.csv", rows), COSTS)
    assert (catalogue.skus, totals(catalogue)) == (list(NAMES), TOTALS)
    rows[0] = ["Sales by Customer Detail"]
    assert "No column plainly gives the SKU" in refusal(write(tmp_path / "a.csv", rows), COSTS)


def test_customers_names_and_payments_among_the_lines(tmp_path):
    rows = [["", *row] for row in SALES]
    rows[1:1] = [["Bistro", "", "", ""], ["", "2025-01-06", "", ""]] * 4
    assert totals(read(write(tmp_path / "a.csv", rows), COSTS)) == TOTALS


@pytest.mark.parametrize("corner", [None, "Towar"])
@pytest.mark.parametrize("periods", [range(1, 6), [202411, 202412, 202501, 202502, 202503]])
def test_numbered_periods_after_any_corner(tmp_path, corner, periods):
    rows = [[corner, *periods, "prices"], [1, 6, 3, 4, 7, 1, 10.5], [2, 1, 2, 3, 4, 5, 21]]
    catalogue = read(write(tmp_path / "a.xlsx", rows), COSTS, period="month")
    assert (catalogue.skus, totals(catalogue)) == (["1", "2"], [21, 15])


def test_data_is_not_taken_for_the_header(tmp_path):
    rows = [["Item", "Depth", "Width", "Demand"], *[[f"SKU {n}", "Store", "Supplier", 5] for n in (1, 2)]]
    assert read(write(tmp_path / "a.csv", rows), GIVEN).skus == ["SKU 1", "SKU 2"]


def test_the_likeliest_header_is_shown_however_far_down(tmp_path):
    rows = [*[[]] * 120, ["Raport"], ["Zorp", "Popyt"], ["A", 5], ["B", 6]]
    assert "row 122, which holds Zorp, Popyt" in refusal(write(tmp_path / "a.xlsx", rows))


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize(
    "summary",
    [
        [[None, "Count", "Share of value", "Class"], [None, 1, 76, "A"], [None, 1, 24, "B"]],
        [["Class", "Count", "Share"], ["A", 1, 76], ["B", 1, 24]],
        [["ABC summary"], [], ["A", 1, 76], ["B", 1, 24]],
        [["Number of parts", 2], ["Average cost", 145]],
        [[None, None, 1800], [None, None, 900]],
    ],
)
def test_a_summary_under_the_items(tmp_path, suffix, summary):
    catalogue = read(write(tmp_path / f"a{suffix}", [*LIST, [], *summary]), GIVEN)
    assert (catalogue.skus, catalogue.problems) == (["A1", "A2"], [])
    assert any("summary under the table: rows 5 to" in text for text in catalogue.warnings)


@pytest.mark.parametrize("first", [["A3", 9, 50, "C"], ["A3", "ask them", "unknown", "C"], LIST[0]])
def test_more_items_after_an_empty_row_are_no_summary(tmp_path, first):
    assert "A4" in read(write(tmp_path / "a.csv", [*LIST, [], first, ["A4", 9, 50, "C"]]), GIVEN).skus


@pytest.mark.parametrize(("name", "save"), [("plan.csv", write_csv), ("plan.xlsx", write_report)])
def test_our_own_results_are_no_input(tmp_path, name, save):
    items = write(tmp_path / "items.csv", ITEMS)
    save(plan(read(items)), tmp_path / name)
    assert "results of a plan" in refusal(tmp_path / name, GIVEN | {"annual_demand": 600})
    assert "results of a plan" in refusal(items, history=tmp_path / name)


def test_a_planners_own_figures_are_not_our_results(tmp_path):
    header = ["SKU", "Status", "Order quantity", "Reorder point", "Safety stock", "Annual cost"]
    path = write(tmp_path / "a.csv", [header, ["A", "ok", 1, 2, 3, 4]])
    assert read(path, GIVEN | {"annual_demand": 600}).skus == ["A"]
