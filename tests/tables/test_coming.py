"""Open orders, the planner's forecast, and the day that both are counted from."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from xl_addin.tables import TableError, limits, read_ranges
from xl_addin.tables.kinds import KINDS

from .history.support import day, planned, refused, said, steady
from .support import COSTS, ITEMS, read, write

NAN = np.nan
ORDERS = ["sku", "quantity", "due_date"]
FORECASTING = [["sku", "demand_model"], ["A", "forecast"]]
MONTHLY = [["A", date(2024, month, 1), 30] for month in range(1, 9)]
WEEKLY = [["A", day(7 * n), 70] for n in range(10)]


def test_orders_are_counted_from_today_and_stand_in_for_on_order():
    orders = [
        ORDERS,
        ["a", 5, day(70)],
        ["A", 7, day(80)],
        ["A", 1, day(67)],
        ["A", 2, None],
        ["A", 0, day(1)],
    ]
    catalogue = planned(
        [*steady(), *steady(sku="B")], items=[["sku", "on_order"], ["B", 9], ["A", 15]], open_orders=orders
    )
    np.testing.assert_equal(catalogue.open_orders.due_days, [0, 10, -3, NAN])
    assert (catalogue.open_orders.item.tolist(), catalogue.values["on_order"].tolist()) == ([1] * 4, [0, 15])
    [overdue] = catalogue.problems
    assert (overdue.place, overdue.item, overdue.sku) == ("open_orders, cell C4", None, "A")
    assert "3 days overdue" in overdue.message and "another total than Items for 1 item" in said(catalogue)


@pytest.mark.parametrize(
    "order", [["A", -1, day(80)], ["A", None, day(80)], ["A", "x", day(80)], ["A", 1, "soon"]]
)
def test_a_bad_order_refuses_only_its_item(order):
    assert refused(
        planned([*steady(), *steady(sku="B")], open_orders=[ORDERS, order, ["B", 1, day(80)]])
    ) == [0]


def test_only_what_is_still_to_come_is_on_order():
    orders = [[*ORDERS, "Status", "Qty received"], ["A", 10, day(80), "Partly received", 4]]
    orders += [["A", 100, day(80), status, None] for status in ("Closed", "Cancelled", "Abgeschlossen")]
    assert planned(steady(), open_orders=orders).values["on_order"] == [6]


@pytest.mark.parametrize(
    ("lines", "settings", "periods", "today", "since"),
    [
        (steady(), {}, 70, day(70), 0),
        (steady(), {"today": day(75)}, 70, day(75), 5),
        (steady(), {"today": day(60)}, 60, day(60), 0),
        (steady(), {"period": "month"}, 2, day(70), 10),
        (MONTHLY, {}, 8, date(2024, 9, 1), 0),
        (MONTHLY, {"history_end": "2024-08-20"}, 7, date(2024, 8, 21), 20),
        ([*MONTHLY[:7], ["A", date(2024, 8, 1), 1]], {"history_end": "2024-08-31"}, 8, date(2024, 9, 1), 0),
    ],
)
def test_today(lines, settings, periods, today, since):
    catalogue = planned(lines, settings=settings.items())
    assert (catalogue.history.periods[0], catalogue.today, catalogue.days_since_history) == (
        periods,
        today,
        since,
    )


def test_with_no_history_today_is_the_real_date_only_if_needed():
    orders = [ORDERS, ["A1", 5, date.today() + timedelta(3)]]
    catalogue = read_ranges(ITEMS, None, COSTS, open_orders=orders)
    assert catalogue.today + timedelta(catalogue.open_orders.due_days[0]) == orders[1][2]
    assert read_ranges(ITEMS, None, COSTS).today is None


@pytest.mark.parametrize(
    ("lines", "forecast", "expected"),
    [
        (MONTHLY, [["sku", *(date(2024, n, 1) for n in (8, 9, 10, 11))], ["A", 1, 2, None, 4]], [2, NAN, 4]),
        (MONTHLY, [["sku", "date", "quantity"], ["A", "2024-10-01", 5]], [NAN, 5]),
        (MONTHLY, [["sku", "Oct", "Nov"], ["A", 5, 6]], [NAN, 5, 6]),
        (MONTHLY, [["sku", "Month 1", "Month 2"], ["A", 5, 6]], [5, 6]),
        (MONTHLY, [["sku", "date", "quantity"], *(["A", day(n), 2] for n in range(244, 280))], [60]),
        (steady(), [["sku", "2024-03", "2024-04"], ["A", 62, 90]], [2] * 21 + [3] * 30),
        (WEEKLY, [["sku", "2024-03", "2024-04"], ["A", 62, 90]], [14] * 3 + [21] * 4),
        (WEEKLY, [["sku", "date", "quantity"], ["A", day(77), 5], ["A", day(77), 1]], [NAN, 6]),
        (
            WEEKLY,
            [["sku", "date", "quantity"], *(["A", day(n), 1] for n in range(70, 89) if n % 7 < 5)],
            [5, 5, 7],
        ),
    ],
)
def test_a_forecast_is_put_into_the_historys_periods(lines, forecast, expected):
    np.testing.assert_allclose(planned(lines, items=FORECASTING, forecast=forecast).forecast, [expected])


@pytest.mark.parametrize("seed", range(3))
def test_a_weekly_forecast_by_month_agrees_with_adding_up_its_days(seed):
    rng = random.Random(seed)
    weeks = {day(240 + seed + 7 * n): rng.uniform(0, 99) for n in range(20)}
    days = [(start + timedelta(n), units / 7) for start, units in weeks.items() for n in range(7)]
    found = planned(MONTHLY, items=FORECASTING, forecast=[["sku", *weeks], ["A", *weeks.values()]]).forecast
    assert found[0, :4] == pytest.approx(
        [sum(n for when, n in days if when.month == m) for m in range(9, 13)]
    )


def test_faults_of_a_forecast():
    def given(*rows, items=FORECASTING):
        return planned(MONTHLY, items=items, forecast=rows)

    assert refused(given(["sku", "2024-09", "2024-10"], ["A", -1, 2])) == [0]
    assert "no figure for any month after" in said(given(["sku", "2023-09", "2023-10"], ["A", 1, 2]))
    assert "no item is planned from" in said(given(["sku", "2024-09", "2024-10"], ["A", 1, 2], items=None))
    with pytest.raises(TableError, match="3 months apart"):
        given(["sku", "2024-10-01", "2025-01-01", "2025-04-01"], ["A", 1, 2, 3])
    with pytest.raises(TableError, match="has no year"):
        given(["sku", "Week 40", "Week 41"], ["A", 1, 2])


def test_the_forecast_model_gets_items_with_no_history_but_not_with_a_faulty_one():
    items = [["sku", "demand_model", "annual_demand", "weekly_sd"], ["blank", "forecast", None, None]]
    items += [["absent", "forecast", None, None], ["bad", "forecast", 5, 1]]
    history = [["sku", "2024-01-01", "2024-02-01"], ["blank", None, None], ["bad", "x", 1]]
    assert refused(read_ranges(items, None, COSTS, None, history)) == [2]


def test_a_forecast_with_no_history_starts_in_todays_period():
    forecast = [["sku", "2024-01", "2024-02", "2024-03"], ["A", 1, 2, 3]]
    catalogue = read_ranges(FORECASTING, None, COSTS | {"today": "2024-02-11"}, forecast=forecast)
    assert (catalogue.forecast.tolist(), catalogue.days_since_history, catalogue.period_days) == (
        [[2, 3]],
        10,
        364 / 12,
    )


def test_sheets_and_files_give_the_same(tmp_path):
    sheets = {
        "Items": FORECASTING,
        "History": [["sku", "date", "quantity"], *WEEKLY],
        "Open orders": [ORDERS, ["A", 5, day(77)]],
        "In stock": [["sku", day(0), day(7)], ["A", True, False]],
        "Forecast": [["sku", day(70), day(77)], ["A", 8, 9]],
    }
    files = {
        name.lower().replace(" ", "_"): write(tmp_path / f"{name}.csv", rows) for name, rows in sheets.items()
    }
    for catalogue in (
        read(write(tmp_path / "all.xlsx", sheets), COSTS | {"on_hand": 0}),
        read(files.pop("items"), COSTS | {"on_hand": 0}, **files),
    ):
        found = (
            catalogue.open_orders.due_days.tolist(),
            catalogue.forecast.tolist(),
            catalogue.history.periods[0],
        )
        assert (found, said(catalogue)) == (([7], [[8, 9]], 9), "")


def test_a_header_alone_says_that_nothing_is_on_order(tmp_path):
    catalogue = read(write(tmp_path / "items.csv", ITEMS), open_orders=write(tmp_path / "open.csv", [ORDERS]))
    assert catalogue.values["on_order"].tolist() == [0, 0, 0] and not len(catalogue.open_orders.item)


@pytest.mark.parametrize("name", ["In stock", "Forecast", "Open orders"])
def test_items_may_still_be_on_a_sheet_with_one_of_these_names(tmp_path, name):
    assert len(read(write(tmp_path / "book.xlsx", {"Notes": [["Hello"]], name: ITEMS})).skus) == 3


def test_limits(monkeypatch):
    monkeypatch.setitem(KINDS, "Open orders", replace(KINDS["Open orders"], most_rows=1))
    with pytest.raises(TableError, match="limit for Open orders is 1"):
        planned(steady(), open_orders=[ORDERS, ["A", 1, day(80)], ["A", 1, day(81)]])
    monkeypatch.setattr(limits, "HISTORY_CELLS", 100)
    for name in ("in_stock", "forecast"):
        with pytest.raises(TableError, match=f"{name}: 1 items times 201 days"):
            planned(steady(), items=FORECASTING, **{name: [["sku", day(0), day(200)], ["A", 1, 1]]})
