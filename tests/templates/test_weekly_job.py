"""History, Open orders, Prices, Order today and Item forecast, calculated by LibreOffice."""

from datetime import date, timedelta

import numpy as np
import pytest

import fuzzyinv
from xl_addin.templates.catalogue import samples
from xl_addin.templates.catalogue.layout import ITEM_COLUMNS
from xl_addin.templates.values import serial

from .expected import load
from .tables import NO_WEEKLY, PAPER, assert_same, planned, records, results_in, rows

MONDAYS = [serial(date(2025, 1, 6) + timedelta(weeks=week)) for week in range(30)]
TODAY = MONDAYS[-1] + 7
WEEKLY = {"order_cost": 0, "holding_cost": 5, "shortage_cost": 20, "lost_margin": 10, "lost_rate": 0.5}
WEEKLY |= {"lead_time_days": 14, "demand_model": "forecast", "review_days": 7, "pack_size": 50}
LINES = [["Part no", "Date", "Qty"]] + [[sku, day, 70] for sku in "ABCD" for day in MONDAYS]


@pytest.fixture
def book(calc, template):
    return calc.open(template("addin"))


def start_afresh(book, *items, **tables):
    book.fill(NO_WEEKLY | {"Items!A7": rows(*[{}] * 5), "Lost sales!A7": [[None] * 2] * 5})
    book.fill({"Items!A7": rows(*items)} | tables)


def orders(book):
    return records(book.rows("Order today!A6:J206"))


def line(book, template, index):
    """The distinct points of one line of the chart."""
    series = load(template("addin"))["Item forecast"]._charts[0].series[index]
    x, y = (book.column(values.numRef.f.replace("$", "")) for values in (series.xVal, series.yVal))
    return list(dict.fromkeys(zip(x, y, strict=True)))


def test_a_week_s_orders_from_sales_lines(book, tmp_path):
    """Each item sells 70 a week, so 210 last until the next order has come."""
    start_afresh(
        book,
        WEEKLY | {"sku": "A", "supplier": "West", "unit_cost": 20, "on_hand": 150},
        WEEKLY | {"sku": "B", "supplier": "East", "unit_cost": 30, "on_hand": 200, "allocated": 50},
        {},
        WEEKLY | {"sku": "C", "supplier": "East", "unit_cost": 40, "on_hand": 150},
        WEEKLY | {"sku": "D", "supplier": "East", "on_hand": 150, "discontinued": "yes"},
        **{"History!A6": LINES, "Open orders!A7": [["C", 150, TODAY + 3]], "all_today": TODAY},
    )
    found = [(row["supplier"], row["sku"], row["order_today"], row["order_value"]) for row in orders(book)]
    assert found == [("East", "B", 100, 3000), ("West", "A", 100, 2000)]
    assert book["orders_answer"] == (
        "Items to order today: 2, of 4 with their stock given. Together they are worth 5,000.00."
    )
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))


def test_a_price_break_a_most_cover_and_a_budget(book, tmp_path):
    """At 600 a year, 2 off each unit saves more than orders of 200 cost in place of the paper's 121."""
    item = PAPER | {"unit_cost": 100, "on_hand": 10}
    breaks = [[sku, 200, 98] for sku in "AB"]
    start_afresh(
        book, item | {"sku": "A"}, item | {"sku": "B", "max_cover_days": 100}, **{"Prices!A7": breaks}
    )
    first, second = orders(book)
    assert (first["order_today"], first["unit_cost"], first["order_value"]) == (200, 98, 19_600)
    assert second["order_today"] < 600 * 100 / 364 and second["unit_cost"] == 100
    book.fill({"all_stock_budget": 15_000})
    results = results_in(book)
    stock = sum(row["price_paid"] * (row["order_quantity"] / 2 + row["safety_stock"]) for row in results)
    assert 14_000 < stock <= 15_000.01
    assert_same(results, planned(book.save(tmp_path / "saved.xlsx")))


def test_on_order_counts_while_open_orders_is_empty(book, tmp_path):
    start_afresh(book, PAPER | {"sku": "A", "on_hand": 10, "on_order": 500})
    assert book["orders_answer"] == "Items to order today: 0, of 1 with their stock given."
    assert orders(book) == []
    assert_same(results_in(book), planned(book.save(tmp_path / "saved.xlsx")))


@pytest.mark.parametrize(
    ("item", "message"),
    [({}, "Fill in on_hand"), ({"on_hand": 1, "order_cost": "x"}, "Orders may be missing here")],
)
def test_the_orders_say_what_is_lacking(book, item, message):
    start_afresh(book, PAPER | {"sku": "A"} | item)
    assert message in book["orders_answer"] and book["orders_total_value"] == ""
    assert book["forecast_answer"] == "Paste your sales into History."


def test_orders_beyond_the_list_are_not_dropped_in_silence(calc, template):
    book = calc.open(template("addin"), spill=("A6:J206", "A6:J7"))
    book.fill({"Order today!A8": [[None] * 10]})
    assert book["orders_answer"].startswith("Only 1 of the 2 orders are listed")


def test_the_chart_shows_the_chosen_item_s_sales_and_python_s_forecast(book, template):
    book.fill(
        {"forecast_sku": "Growing", "forecast_periods": 4, "forecast_past_periods": 9, "History!CY8": None}
    )
    sales = np.array([samples.HISTORY.get(item["sku"], [None] * 104) for item in samples.ITEMS[::-1]], float)
    sales[1, -3] = np.nan
    expected = fuzzyinv.forecast(fuzzyinv.History(sales, 7, date(2025, 12, 28)), 4)
    past = [(serial(day), sold) for day, sold in zip(samples.WEEKS, sales[1], strict=True) if sold == sold]
    assert line(book, template, 0) == past[-8:]
    days = [serial(date(2025, 12, 29)) + 7 * week for week in range(4)]
    assert book.column("forecast_table_day") == days
    for index, (name, values) in enumerate(
        {"forecast": expected.expected, "low": expected.low, "high": expected.high}.items(), 1
    ):
        assert book.column(f"forecast_table_{name}") == pytest.approx(values[1])
        assert np.array(line(book, template, index)) == pytest.approx(np.c_[days, values[1]])
    assert book["forecast_answer"].startswith(f"Growing: expect {expected.expected[1, 0]:.0f} in the next")


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("forecast_sku", "Nothing", 'sku must name one of the items, such as "Case 1", not "Nothing"'),
        ("forecast_sku", None, "Case 1: The history has no record of this item"),
        ("forecast_periods", 27, "Forecast to show must be from 1 to 26, not 27."),
        ("History!D7", "lots", '"lots"'),
    ],
)
def test_no_forecast_shows_with_a_message(book, place, value, message):
    book.fill({place: value})
    assert message in book["forecast_answer"] and book.column("forecast_table_forecast") == []
    assert not any(None in row for row in book.sheet("Item forecast"))


def test_one_location_at_a_time_in_a_history_with_no_dates(book, template):
    sales = [["sku", "location", *(f"Week {week}" for week in range(1, 13))]]
    sales += [["A", "North", *[10] * 12], ["A", "South", *[70] * 12]]
    start_afresh(book, *(WEEKLY | {"sku": "A", "supplier": site} for site in ("North", "South")))
    header = [["location" if name == "supplier" else name for name in ITEM_COLUMNS]]
    book.fill({"Items!A6": header, "History!A6": sales, "forecast_sku": "A", "forecast_periods": 2})
    assert book["forecast_answer"].startswith("A at North: expect 10")
    assert line(book, template, 0) == [(week, 10) for week in range(1, 13)]
    book.fill({"forecast_sku": "A at South"})
    assert book["forecast_answer"].startswith("A at South: expect 70")
    assert book.column("forecast_table_day") == [13, 14]
