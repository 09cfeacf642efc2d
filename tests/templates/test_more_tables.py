"""The Schedule and the tables at the back, calculated by LibreOffice. Each item sells 70 a week."""

import pytest

from xl_addin.tables.kinds import SIDE_TABLES
from xl_addin.templates.catalogue.layout import AT_THE_BACK, TABLES

from .expected import load
from .tables import RESULTS, assert_same, planned, records, results_in, rows
from .test_weekly_job import LINES, MONDAYS, TODAY, WEEKLY, orders, start_afresh

ITEM = WEEKLY | {"supplier": "West", "unit_cost": 20, "on_hand": 150, "pack_size": 10}


@pytest.fixture
def book(calc, template):
    """With 150 on hand and 210 to last until the next order has come, A and B each need about 60."""
    book = calc.open(template("addin"))
    sales = [line for line in LINES if line[0] not in "CD"]
    start_afresh(book, ITEM | {"sku": "A"}, ITEM | {"sku": "B"}, **{"History!A6": sales, "all_today": TODAY})
    return book


def ordered(book):
    return {row["sku"]: row["to_order"] for row in orders(book)}


def schedule(book):
    header, *lines = book.rows("Schedule!A6:G206")
    return [dict(zip(header, line, strict=True)) for line in lines if line[0]]


def test_empty_tables_change_nothing_and_warn_of_nothing(book, tmp_path, capsys):
    assert ordered(book) == pytest.approx({"A": 60, "B": 60}, abs=10)
    assert [name for name in AT_THE_BACK if book[f"{TABLES[name].name}_in_use"]] == ["Lead times"]
    assert "warning" not in book["items_answer"] and book["forecast_note"] == ""
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))
    assert "warning" not in "".join(capsys.readouterr()).lower()


@pytest.mark.parametrize(
    ("sheet", "cells", "low", "high"),
    [
        # 6,000 at 20 each is 300 units, shared by the two.
        ("Suppliers", {"A7": [["West", 6000]]}, 150, 200),
        # Three weeks at 140, less the 150 on hand and the 65 that are lost before it comes.
        ("Forecast", {"A7": [["A", TODAY + 7 * week, 140] for week in range(26)]}, 205, 250),
        # Three times the usual 70 in the week before the next order comes, and stock for the doubt in that.
        ("Promotions", {"A7": [["A", None, TODAY + 14, TODAY + 20, None, None, 3]]}, 200, 500),
        # 300 in that week, in place of its 70.
        ("Customer orders", {"A7": [["A", 300, TODAY + 16]]}, 285, 340),
        # B's 210 take two of A each, and its own 150 are already made.
        ("Kits", {"A7": [["B", "A", 2]]}, 170, 220),
        # Its stock expires after a week, so none is left for the third.
        ("Lots", {"A7": [["A", 150, TODAY + 6], ["B", 150, TODAY + 400]]}, 70, 145),
        # Two order days are missed, so it must last five weeks.
        ("Closures", {"A7": [["West", TODAY + 1, TODAY + 20]]}, 200, 230),
        # The user's own headers, wider than ours.
        ("Suppliers", {"A6": [[*"uvwxyz", "Vendor", "Minimum spend"], [*"uvwxyz", "West", 6000]]}, 150, 200),
    ],
)
def test_a_table_moves_the_order_and_the_command_agrees(book, tmp_path, sheet, cells, low, high):
    book.fill({f"{sheet}!{place}": rows for place, rows in cells.items()})
    assert low <= ordered(book)["A"] <= high, book["items_answer"]
    assert book[f"{TABLES[sheet].name}_in_use"] == "in use"
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))


def test_weeks_out_of_stock_do_not_count_as_low_demand(book, tmp_path):
    book.fill({"History!C25": [[10]] * 9})
    assert ordered(book).get("A", 0) != pytest.approx(60, abs=10)
    book.fill({"In stock!A7": [["A", day, "no"] for day in MONDAYS[18:27]], "forecast_sku": "A"})
    assert ordered(book)["A"] == pytest.approx(60, abs=10)
    assert book.column("forecast_table_forecast") == pytest.approx([70] * 26, rel=0.02)
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))


def test_the_schedule_starts_with_today_s_orders_and_buys_a_year_s_demand(book):
    lines = schedule(book)
    assert {row["sku"]: row["quantity"] for row in lines if row["order_date"] == TODAY} == ordered(book)
    assert sum(row["quantity"] for row in lines) == pytest.approx(2 * 52 * 70, rel=0.02)
    assert book["schedule_total_value"] == 20 * sum(row["quantity"] for row in lines)
    assert book["schedule_answer"].startswith(f"Order lines in the next 52 weeks: {len(lines)}. Together")


@pytest.mark.parametrize(
    ("cells", "message", "count"),
    [
        ({"schedule_most_items": 1}, "Items has 2 items. For their schedule, raise", 0),
        ({"schedule_most_items": "all"}, "must be a number", 0),
        ({"Items!O7": [[None]] * 2}, "Fill in on_hand in Items", 0),
        ({"Items!O7": "x"}, "Orders may be missing here", 0),
        ({"Items!AB7": [[1]] * 2}, "The list stops at row 206", 200),
    ],
)
def test_the_schedule_says_why_it_is_not_whole(book, cells, message, count):
    book.fill(cells)
    assert message in book["schedule_answer"] and book["schedule_total_value"] == ""
    assert len(schedule(book)) == count


def test_every_table_that_the_command_reads_has_a_sheet(template):
    assert set(SIDE_TABLES) - {"Order headers"} <= set(load(template("addin")).sheetnames)


def test_receipts_give_the_lead_time(book, tmp_path):
    receipts = [[None, "West", TODAY - 100 + 20 * at, TODAY - 93 + 20 * at] for at in range(4)]
    book.fill({"Items!H7": [[None]] * 2, "Receipts!A7": receipts})
    assert [row["lead_time_days"] for row in results_in(book)] == [7, 7]
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))


def test_the_chart_shows_a_promotion_and_names_what_it_leaves_out(book):
    book.fill({"Promotions!A7": [["A", None, TODAY + 7, TODAY + 13, None, None, 3]], "forecast_sku": "A"})
    assert book.column("forecast_table_forecast")[:3] == pytest.approx([70, 210, 70], rel=0.02)
    book.fill({"Kits!A7": [["B", "A", 2]]})
    assert book["forecast_note"].startswith("The plan also uses Kits, which this leaves out.")


def test_a_chain_that_buys_in_another_currency(book, tmp_path):
    """The shop's 65 or so are a move, so only the warehouse's order counts, at 20 dollars of 0.80 each."""
    shop = ITEM | {"sku": "A", "on_hand": 25, "lead_time_days": None}
    book.fill({"Items!A7": rows(ITEM | {"sku": "A", "on_hand": 100}, shop), "History!A6": [[None] * 3] * 61})
    book.ask("insert_column", "Items!B1")
    book.fill(
        {
            "Items!B6": [["location"], ["Depot"], ["Shop"]],
            "History!A6": [["sku", "location", *MONDAYS], ["A", "Shop", *[69, 72, 69] * 10]],
            "Locations!A7": [["Shop", "Depot", 2]],
            "Suppliers!A7": [["West", *[None] * 5, "USD"]],
            "Exchange rates!A7": [["USD", 0.8]],
            "all_home_currency": "EUR",
        }
    )
    move, purchase = orders(book)
    assert (move["supplier"], move["location"], move["order_value"]) == ("Depot", "Shop", "")
    assert move["to_order"] == pytest.approx(65, abs=10) and purchase["supplier"] == "West"
    assert book["orders_total_value"] == pytest.approx(16 * purchase["to_order"])
    assert book["orders_answer"].startswith("Items to order today: 2, of 2")
    results = records([row[1:] for row in book.rows(f"Items!{RESULTS}")])
    assert_same(results, planned(book.save(tmp_path / "saved.xlsx")))
