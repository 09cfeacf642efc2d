"""What each export is taken for, and how several are put together."""

import shlex
from datetime import timedelta
from itertools import permutations

import pytest

from xl_addin.cli import main
from xl_addin.planning import plan
from xl_addin.tables import read_files

from ..tables.support import write
from .support import PLAIN, RATES, WEEKS, by_sku, lines, sales, start, started, weekly

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def test_the_order_of_the_files_changes_nothing(here, capsys):
    files = [
        sales(here / "a.csv"),
        write(here / "b.csv", [["Item", "On hand", "Lead time (weeks)"], *([sku, 7, 3] for sku in RATES)]),
        write(here / "c.csv", [["Item", "Open qty", "ETA"], ["417", 50, "2025-04-09"]]),
        write(
            here / "d.csv", [["SKU", "Date", "In stock"], *(["B-2", day, day != WEEKS[3]] for day in WEEKS)]
        ),
    ]
    said = set()
    for order in list(permutations(files))[::9]:
        catalogue = started(*order)
        said.add(capsys.readouterr().out)
    [text] = said
    for taken in ("History in a.csv", "Items in b.csv", "Open orders in c.csv", "In stock in d.csv"):
        assert taken in text
    assert text.endswith("Wrote my-plan.xlsx\nWrote my-plan-report.xlsx\n")
    assert by_sku(catalogue, "on_order") == {"00417": 50, "=A1": 0, "B-2": 0}
    assert by_sku(catalogue, "lead_time_days") == dict.fromkeys(RATES, 21)
    assert catalogue.history.periods.tolist() == [30, 30, 29]


@pytest.mark.parametrize("overlap", [0, 1, 6])
def test_sales_in_two_files_count_once(here, overlap):
    german = [[f"{day:%d.%m.%Y}", sku, units] for sku, day, units in lines(WEEKS[: 18 + overlap])]
    old = write(here / "old.csv", [["Datum", "Artikelnr", "Menge"], *german], delimiter=";")
    catalogue = started(old, sales(here / "new.csv", WEEKS[18:]))
    assert weekly(catalogue) == RATES
    assert any("with the same sales" in text for text in catalogue.warnings) == bool(overlap)


def test_two_shops_sales_are_added(here):
    catalogue = started(sales(here / "till.csv"), sales(here / "web.csv", rates={"00417": 3, "C": 5}))
    assert weekly(catalogue) == RATES | {"00417": 13, "C": 5}
    assert any("added together" in text for text in catalogue.warnings)


def test_a_fault_in_the_second_file_is_told_at_its_cell(here, capsys):
    bad = write(here / "b.csv", [["Qty", "Item", "Day"], [1, "B-2", WEEKS[-2]], ["many", "B-2", WEEKS[-1]]])
    assert start(sales(here / "a.csv", WEEKS[:-2]), bad, *PLAIN) == 1
    assert "b.csv, cell A3 (B-2)" in capsys.readouterr().out


def test_a_workbook_with_a_sheet_for_each_year(here, set_clock):
    set_clock("2026-01-05")
    sheets = {
        str(year): [["Product", *MONTHS], ["A", *[sold] * 12]] for year, sold in ((2025, 30), (2024, 10))
    }
    sheets |= {"Customers": [["Code", "Name"], ["C1", "Ltd"]], "Stock": [["Product", "Quantity"], ["A", 5]]}
    sheets |= {"Analysis": [["Product", "Sum of Qty"], ["A", 480]], "Notes": [["From accounts"]]}
    sheets |= {"Sums": [["Annual demand", "Order cost"], [600, 5]]}
    catalogue = started(write(here / "all.xlsx", sheets))
    assert catalogue.history.demand.tolist() == [[10] * 12 + [30] * 12]
    assert by_sku(catalogue, "on_hand") == {"A": 5}


def test_months_with_no_year_are_not_piled_up(here, capsys):
    sheets = dict.fromkeys(("This year", "Last year"), (["Product", *MONTHS], ["A", *[10] * 12]))
    assert start(write(here / "all.xlsx", sheets)) == 2
    assert "gives no year" in capsys.readouterr().err


def test_a_monthly_summary_is_not_added_to_its_lines(here, capsys):
    summary = [["SKU", "2024-09", "2024-10", "2024-11", "2024-12"], ["B-2", 9, 8, 8, 10]]
    book = write(
        here / "all.xlsx", {"Lines": [["SKU", "Date", "Qty"], *lines(rates={"B-2": 2})], "Sum": summary}
    )
    assert start(book) == 2
    assert "sheet Sum is by the month" in capsys.readouterr().err
    assert weekly(started(book, "--sheet", "Lines")) == {"B-2": 2}


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (["Week", "Product A", "00417"], {"Product A": 3, "00417": 8}),
        (["Week", "Units sold", "Price"], {"s": 3}),
    ],
)
def test_dates_down_the_side(here, header, expected):
    assert weekly(started(write(here / "s.csv", [header, *([day, 3, 8] for day in WEEKS)]))) == expected


@pytest.mark.parametrize("name", ["purchases.csv", "returns.csv"])
def test_other_lines_are_not_sales(here, name, capsys):
    other = write(here / name, [["Date", "SKU", "Quantity"], *([day, "B-2", 60] for day in WEEKS[::4])])
    assert weekly(started(sales(here / "sales.csv"), other)) == RATES
    assert f"{name} was left out" in capsys.readouterr().out


def test_stock_levels_and_a_budget_are_not_sales(here):
    levels = write(here / "stock by week.csv", [["SKU", *WEEKS], ["B-2", 0, *[40] * 29]])
    budget = write(here / "budget.csv", [["SKU", "2025-04", "2025-05"], ["B-2", 90, 90]])
    bought = [["Date", "Vendor", "Item", "Qty", "Cost"], *([day, "Ltd", "B-2", 60, 2] for day in WEEKS[::4])]
    catalogue = started(sales(here / "sales.csv"), levels, budget, write(here / "export.csv", bought))
    assert [source.table for source in catalogue.sources] == ["History", "In stock", "Forecast"]
    assert catalogue.history.periods.tolist() == [30, 30, 29]


def test_a_listed_item_that_never_sold_has_no_demand(here):
    stock = write(here / "stock.csv", [["SKU", "Stock"], ["DUSTY", 9], ["B-2", 1]])
    catalogue = started(sales(here / "sales.csv"), stock)
    assert weekly(catalogue) == {"DUSTY": 0} | RATES
    assert any("No export has a sale of 1 listed item" in text for text in catalogue.warnings)


def test_a_forecast_alone_gives_a_plan(here, capsys):
    assert start(write(here / "forecast.csv", [["SKU", "2025-04", "2025-05"], ["A", 90, 90]])) == 0
    assert "Planned 1 of 1 item" in capsys.readouterr().out


def located(here):
    rows = [[*line, site] for site, rate in (("N", 10), ("S", 2)) for line in lines(rates={"A": rate})]
    return write(here / "sales.csv", [["SKU", "Date", "Qty", "Store"], *rows])


def test_a_list_with_no_location_serves_them_all(here):
    stock = write(here / "stock.csv", [["SKU", "Store", "Stock"], ["A", "S", 1], ["A", "N", 90]])
    catalogue = started(located(here), stock, write(here / "t.csv", [["SKU", "Lead time (days)"], ["A", 30]]))
    assert catalogue.locations == ["S", "N"]
    assert catalogue.values["annual_demand"].tolist() == pytest.approx([104, 520])
    assert catalogue.lead_time.normal_days.tolist() == [30, 30]


def test_stock_is_never_given_to_several_locations(here, capsys):
    stock = write(here / "stock.csv", [["SKU", "Stock"], ["A", 90]])
    assert start(located(here), stock, "--column", "Store=location", *PLAIN) == 1
    assert "could be at any of this SKU's locations" in capsys.readouterr().out
    assert weekly(started(located(here), stock)) == {"A": 12}


def test_stock_in_lots_is_added_up_but_a_copied_row_is_not(here):
    rows = [["SKU", "Warehouse", "Stock"], ["B-2", "N", 5], ["B-2", "S", 5], ["=A1", "N", 3], ["=A1", "N", 3]]
    assert start(sales(here / "sales.csv"), write(here / "stock.csv", rows), *PLAIN) == 1
    catalogue = read_files("my-plan.xlsx")
    assert by_sku(catalogue, "on_hand")["B-2"] == 10
    assert [(each.place, each.sku) for each in plan(catalogue).problems] == [("stock.csv, cell C5", "=A1")]


def test_two_counts_of_stock_are_not_chosen_between(here, capsys):
    counts = [write(here / f"{n}.csv", [["SKU", "Stock"], ["B-2", n]]) for n in (1, 2)]
    assert start(sales(here / "sales.csv"), *counts, *PLAIN) == 1
    assert "2.csv, cell B2 (B-2): on_hand is also given in 1.csv, cell B2" in capsys.readouterr().out


DOUBTS = {
    "units": [["SKU", "Date", "Sales"], *([sku, day, units + 0.37] for sku, day, units in lines())],
    "dates": [["SKU", "Date", "Qty"], *(["A", f"0{n}/0{n + 1}/2024", n] for n in range(1, 8))],
    "periods": [["SKU", *range(1, 13)], ["A", *range(20, 32)]],
    "sku": [["Name", "Date", "Qty"], *lines()],
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_the_command_for_a_doubt_can_be_pasted_and_is_recorded(here, doubt, capsys):
    assert start(write(here / "my sales.csv", DOUBTS[doubt]), *PLAIN) == 2
    assert [path.name for path in here.iterdir()] == ["my sales.csv"]
    _, *words = shlex.split(capsys.readouterr().err.splitlines()[-1].replace("python -m ", ""))
    assert main(words) == 0
    assert main(["plan", "my-plan.xlsx", "-o", "-"]) == 0


def test_rules_are_recorded_and_files_may_follow_options(here):
    stock = write(here / "x.csv", [["SKU", "Zorp"], ["B-2", 4]])
    words = ["--drop", "SKU==A1", stock, "--column", "Zorp=on_hand", "--set", "lead_time_weeks=3"]
    catalogue = started(sales(here / "sales.csv"), *words, "--set", f"history_end={WEEKS[-2] - timedelta(1)}")
    assert by_sku(catalogue, "lead_time_days") == {"B-2": 21, "00417": 21}
    assert (by_sku(catalogue, "on_hand")["B-2"], catalogue.history.periods.tolist()) == (4, [28, 28])
    assert any("so later sales do not count" in text for text in catalogue.warnings)


def test_files_that_give_no_plan(here, capsys):
    stock = write(here / "stock.csv", [["SKU", "Stock"], ["Other", 4]])
    for files, cause in (
        ([], "Name your exports"),
        ([stock], "A plan needs sales"),
        ([stock, sales(here / "sales.csv")], "has none of the SKUs in sales.csv"),
        ([write(here / "people.csv", [["Who", "Age"], ["Me", 4]])], "neither sales nor a list of items"),
    ):
        assert start(*files) == 2
        assert cause in capsys.readouterr().err
    assert not list(here.glob("*.xlsx"))
