"""DEMAND_FORECAST, against the Python call and against demand whose future is plain."""

from datetime import date, timedelta

import numpy as np
import pytest

from fuzzyinv import History, forecast
from xl_addin.functions import DEMAND_FORECAST
from xl_addin.functions import forecast as module

WEEKS = [date(2024, 1, 1) + timedelta(7 * week) for week in range(30)]
SALES = np.random.default_rng(3).poisson([[40], [6], [300]], (3, 30)).astype(float)
WIDE = [["sku", *WEEKS], *([sku, *row] for sku, row in zip("ABC", SALES.tolist(), strict=True))]
LINES = [["sku", "date", "quantity"]] + [
    [row[0], day, sold] for row in WIDE[1:] for day, sold in zip(WEEKS, row[1:], strict=True)
]
WEEKLY = {"period": "week"}


def columns(result):
    assert isinstance(result, list), result
    return {name: list(cells) for name, *cells in zip(*result, strict=True)}


@pytest.mark.parametrize("history", [WIDE, LINES])
def test_each_shape_of_table_gives_the_python_forecast_with_its_dates(history):
    found = columns(DEMAND_FORECAST(history, 2))
    expected = forecast(History(SALES, 7, date(2024, 7, 28)), 2)
    assert list(found) == ["sku", "period", "first_day", "forecast", "low", "high", "note"]
    assert (found["sku"], found["period"], found["note"]) == (list("AABBCC"), [1, 2] * 3, [""] * 6)
    assert found["first_day"] == [date(2024, 7, 29), date(2024, 8, 5)] * 3
    for name, values in (("forecast", expected.expected), ("low", expected.low), ("high", expected.high)):
        assert found[name] == pytest.approx(values.ravel())


def test_months_start_on_their_first_day_and_dates_may_be_serial_numbers():
    months = [date(2023, month, 1) for month in range(1, 13)]
    lines = [["A", float((day - date(1899, 12, 30)).days), 10 * day.month] for day in months]
    found = columns(DEMAND_FORECAST([LINES[0], *lines], 3, past_periods=1))
    assert found["first_day"] == [date(2023, 12, 1), date(2024, 1, 1), date(2024, 2, 1), date(2024, 3, 1)]
    assert (found["period"], found["sales"]) == ([0, 1, 2, 3], [120, "", "", ""])


def test_a_bare_row_or_column_is_one_item_and_may_have_room_to_spare():
    row = SALES[0].tolist()
    found = DEMAND_FORECAST([row], 4, WEEKLY)
    assert found == DEMAND_FORECAST([*row, None, ""], 4, WEEKLY)
    assert found[0] == ["period", "forecast", "low", "high", "note"]
    assert columns(found)["forecast"] == pytest.approx(forecast(History(row, 7), 4).expected)


def test_locations_are_forecast_apart_unless_items_lists_none():
    sites = {"North": 10, "South": 70}
    history = [["sku", "location", "date", "quantity"]]
    history += [["A", site, day, sold] for site, sold in sites.items() for day in WEEKS]
    found = columns(DEMAND_FORECAST(history, 1))
    assert dict(zip(found["location"], found["forecast"], strict=True)) == pytest.approx(sites, rel=0.02)
    assert columns(DEMAND_FORECAST(history, 1, sku="a at south"))["location"] == ["South"]
    together = columns(DEMAND_FORECAST(history, 1, items=[["sku", "holding_cost"], ["A", "unknown"]]))
    assert together["forecast"] == pytest.approx([80], rel=0.02) and "location" not in together
    assert "holding_cost" not in together["note"][0]


def test_one_sku_has_the_rows_that_it_has_among_all():
    everything, one = (DEMAND_FORECAST(WIDE, 3, sku=sku, past_periods=99) for sku in (None, "b"))
    assert one[1:] == [row for row in everything if row[0] == "B"]
    assert columns(one)["sales"] == [*SALES[1], "", "", ""]


def test_the_groups_of_items_reach_the_solver(monkeypatch):
    seen = []
    monkeypatch.setattr(module, "forecast", lambda *a, groups, **_: seen.append(groups) or forecast(*a))
    DEMAND_FORECAST(WIDE, 1, items=[["sku", "group"], ["C", "Toys"], ["A", "Tools"], ["B", "Toys"]])
    assert seen == [["Toys", "Tools", "Toys"]]


def test_an_item_that_cannot_be_forecast_says_why_and_spoils_no_other():
    history = [*WIDE, ["Bad", *SALES[0][:-1], "lots"], ["New", *[None] * 29, 8], ["None", *[None] * 30]]
    found = columns(DEMAND_FORECAST(history, 1))
    assert all(value > 0 for value in found["forecast"][:3]) and found["forecast"][3:] == ["", 8, ""]
    bad, new, none = found["note"][3:]
    assert bad.startswith("#INPUT! in History") and '"lots"' in bad
    assert "its average" in new and "no record" in none
    assert DEMAND_FORECAST([0] * 20, 1, WEEKLY)[1] == [1, 0, 0, 0, ""]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((WIDE, 0), "periods must be a whole number such as 13, and at least 1, not 0"),
        ((WIDE, None), "not empty"),
        ((WIDE, 2.5), "not 2.5"),
        ((WIDE, "soon"), 'periods must be a number, not "soon"'),
        ((WIDE, 9999), "periods must be a whole number from 1 to"),
        ((WIDE, 2, None, None, "Z"), 'sku must name one of the items, such as "A", not "Z"'),
        ((WIDE, 2, None, None, None, -1), "past_periods must be"),
        (([1, 2, 3], 2), "add period to the settings"),
        (([1, "#N/A", 3], 2, WEEKLY), "history, cell 2"),
        (([1, 2, 3], 2, WEEKLY, None, "A"), "need a History table"),
        ((None, 2, WEEKLY), "history is empty"),
        (([LINES[0], [None] * 3], 2), "no sales"),
        (([[1, 2], [3, 4]], 2), "history"),
    ],
)
def test_bad_input_is_named(arguments, message):
    found = DEMAND_FORECAST(*arguments)
    assert found.startswith("#INPUT! ") and message in found


def test_a_result_too_long_for_a_sheet_is_refused_before_any_forecasting(monkeypatch):
    monkeypatch.delattr(module, "forecast")
    history = [["sku", *WEEKS[:3]], *([f"S{item}", 1, 2, 3] for item in range(4096))]
    assert DEMAND_FORECAST(history, 256).startswith("#INPUT! 4,096 items times 256 periods will not fit")
