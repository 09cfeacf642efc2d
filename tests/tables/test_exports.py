"""Habits of ERP exports and pivot tables that would pass for other figures."""

import re

import pytest

from tests.paper import PAPER
from xl_addin.tables import TableError, read_files, read_ranges

from .support import COSTS, places, write

GIVEN = COSTS | {"annual_demand": 600, "weekly_sd": 7}
PARTS = ["Stage", "Normal", "Minimum", "Crash cost"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@pytest.fixture
def items(tmp_path):
    def from_rows(rows, parts=None, settings=None, **options):
        given = GIVEN | (settings or {})
        if parts:
            options["lead_times"] = write(tmp_path / "parts.csv", parts)
            del given["lead_time_days"]
        return read_files(write(tmp_path / "items.xlsx", rows), settings=given, **options)

    return from_rows


@pytest.fixture
def history(tmp_path):
    return lambda rows: read_files(None, history=write(tmp_path / "sales.xlsx", rows), settings=COSTS)


def warned(catalogue, text):
    return any(text in warning for warning in catalogue.warnings)


@pytest.mark.parametrize(
    ("header", "demand", "unapplied"),
    [
        ("Usage last 12 months", 300, None),
        ("52 week usage", 300, None),
        ("Avg monthly usage (last 52 weeks)", 3600, None),
        ("Usage 6 months", 300, "6 months"),
        ("Usage year to date", 300, "year to date"),
        ("Annual demand (000s)", 300, "000s"),
    ],
)
def test_a_span_in_a_named_header_is_not_its_unit(items, header, demand, unapplied):
    catalogue = items([["sku", header], ["A", 300]], columns={header: "annual_demand"})
    assert catalogue.values["annual_demand"].tolist() == [demand]
    assert re.findall('no regard to "(.*?)"', " ".join(catalogue.warnings)) == [unapplied] * bool(unapplied)


@pytest.mark.parametrize(
    ("unit", "week", "given", "days"),
    [("calendar", 5, 14, 10), ("calendar", 7, 14, 14), ("working", 7, 10, 14)],
)
def test_kinds_of_day(items, unit, week, given, days):
    catalogue = items([["sku", f"Lead time ({unit} days)"], ["A", given]], settings={"days_per_week": week})
    assert catalogue.lead_time.normal_days.tolist() == [days]


def following_the_first_cures(read):
    columns = {}
    for _ in range(3):
        try:
            return read(columns), list(columns)
        except TableError as error:
            theirs, ours = re.search('--column "(.*?)=(.*?)"', str(error)).groups()
            columns[theirs] = ours
    pytest.fail(f"{columns} did not settle it")


def test_a_bare_header_beside_one_in_weeks_is_asked_about(items):
    rows = [["sku", "Lead time (weeks)", "Lead time SD", "Current lead time"], ["A", 4, 1, 4]]
    catalogue, asked = following_the_first_cures(lambda columns: items(rows, columns=columns))
    assert asked == ["Lead time SD", "Current lead time"]
    assert [catalogue.values[name][0] for name in ("lead_time_sd_days", "current_lead_time_days")] == [7, 28]

    parts = [["Stage", "Normal (weeks)", "Minimum", "Crash cost"], ["Make", 3, 2, 70]]
    catalogue, asked = following_the_first_cures(lambda c: items([["sku"], ["A"]], parts, columns=c))
    assert asked == ["Minimum", "Crash cost"]
    assert catalogue.lead_time.components.tolist() == [[[21, 14, 10]]]


def test_a_unit_beside_a_setting_is_obeyed(tmp_path):
    settings = [["name", "value", "unit"], ["Lead time", 2, "weeks"], ["days_per_week", 7, "days"]]
    path = write(tmp_path / "book.xlsx", {"Items": [["sku"], ["A"]], "Settings": settings})
    given = {name: value for name, value in GIVEN.items() if name != "lead_time_days"}
    assert read_files(path, settings=given).lead_time.normal_days.tolist() == [14]


@pytest.mark.parametrize(
    ("header", "cell", "warns"),
    [
        ("Lead time UOM", "weeks", True),
        ("Price unit", 100, True),
        ("Price unit", 1, False),
        ("UOM", "EA", False),
    ],
)
def test_a_column_of_units(items, header, cell, warns):
    assert warned(items([["sku", "Unit cost", header], ["A", 80, cell]]), "not applied") == warns


def test_a_rate_under_the_header_of_a_cost(items):
    header = ["sku", "Unit cost", "Carrying cost"]
    assert warned(items([header, ["A", 4, 0.25], ["B", 9, 0.25]]), "Holding rate")
    assert not warned(items([header, ["A", 1, 0.25], ["B", 2, 0.5]]), "Holding rate")


def test_a_share_among_whole_percentages_is_refused(items):
    catalogue = items([["sku", "Lost rate %"], ["A", 0.4], ["B", 30], ["C", "0.5%"], ["D", 0]])
    assert places(catalogue) == [(0, "Sheet1", "B2", "0.4")]
    assert catalogue.values["lost_rate"][1:].tolist() == [0.3, 0.005, 0]


def test_money_is_not_a_quantity(items):
    catalogue = items([["sku", "MOQ", "Order cost"], ["A", "$500", 5], ["B", "500 ft", "$5"]])
    assert places(catalogue) == [(0, "Sheet1", "B2", "$500")]
    assert catalogue.values["min_order"][1] == 500


def test_a_total_of_components_is_not_another(items):
    parts = [["Sea", "Make", 20, 6, 1], ["Sea", "Ship", 20, 6, 1], ["Sea", "Total lead time", 40, 12, 9]]
    parts = [["Profile", *PARTS], *parts, ["Air", "Total lead time", 40, 40, 0]]
    catalogue = items([["sku", "Profile"], ["A", "Sea"], ["B", "Air"]], parts)
    assert catalogue.lead_time.normal_days.tolist() == [40, 40]


def test_components_by_sku(items):
    parts = [["SKU", *PARTS], ["A", "Make", 20, 6, 1], ["A", "Ship", 20, 6, 1], ["B", "Make", 10, 6, 1]]
    catalogue, _ = following_the_first_cures(lambda c: items([["sku"], ["B"], ["A"]], parts, columns=c))
    assert (catalogue.skus, catalogue.lead_time.normal_days.tolist()) == (["B", "A"], [10, 40])


def test_a_pivot_table_with_subtotals_both_ways(history):
    rows = [
        [None, 2023, None, "2023 Total", 2024, "Grand Total"],
        ["Row Labels", "Nov", "Dec", None, "Jan", None],
        ["A", 10, 10, 20, 10, 30],
        ["B", 1, 2, 3, 3, 6],
        ["Bolts Total", 11, 12, 23, 13, 36],
        ["C", 5, 5, 10, 5, 15],
        ["Paste Total", 5, 1, 6, 3, 9],
    ]
    catalogue = history(rows)
    assert catalogue.skus == ["A", "B", "C", "Paste Total"]
    assert catalogue.values["annual_demand"] == pytest.approx([120, 24, 60, 36])


@pytest.mark.parametrize(
    ("header", "periods"), [("Month", range(1, 13)), ("Month", MONTHS), ("Week", range(1, 53))]
)
def test_a_year_column_dates_months_and_weeks(history, header, periods):
    lines = [["A", year, period, sold] for year, sold in ((2023, 10), (2024, 30)) for period in periods]
    catalogue = history([["Item", "Year", header, "Qty"], *lines])
    assert catalogue.history.demand.tolist() == [[10] * len(periods) + [30] * len(periods)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["Item", "Month", "Qty"], *(["A", m, 1] for m in MONTHS[9:] + MONTHS[:3])], "over a new year"),
        ([["Item", "Week", "Qty"], *(["A", week, 1] for week in (51, 52, 1, 2))], "over a new year"),
        ([["Item", "Year", "Jan", "Feb"], ["A", 2023, 1, 1], ["A", 2024, 1, 1]], "a row for each year"),
        ([["Item", "Jan", "Feb", "Mar", "12M"], ["A", 1, 1, 1, 12]], '"12M" is not like'),
        ([["Item", "W1", "W2", "W3", 2024], ["A", 1, 1, 1, 3]], '"2024" is not like'),
        ([["Item", "Jan Qty", "Jan Sales", "Feb Qty", "Feb Sales"], ["A", 1, 9, 1, 9]], "same period"),
        ([["Item", 2022, 2023, 2024], ["A", 1, 1, 1]], "a column a year"),
    ],
)
def test_periods_that_are_not_what_they_seem(history, rows, cause):
    with pytest.raises(TableError, match=cause):
        history(rows)


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        (["Qty"], [[-5], [-4], [1]], "most quantities are negative"),
        (["Sales"], [[10.5], [4], [1]], "If it is money"),
        (["Qty", "Movement type"], [[5, "Issue"], [4, "Scrap"], [1, "Issue"]], "holds Issue, Scrap"),
        (["Qty", "Customer type"], [[5.5, "Trade"], [-4, "Shop"], [1, "Trade"]], None),
    ],
)
def test_lines_that_may_not_be_demand(history, header, cells, warning):
    lines = [["A", f"2024-0{month}", *rest] for month, rest in enumerate(cells, 1)]
    catalogue = history([["Item", "Date", *header], *lines])
    assert warned(catalogue, warning) if warning else not catalogue.warnings


@pytest.mark.parametrize(("header", "warned"), [("Crash cost", True), ("Crash cost per day", False)])
def test_a_crash_cost_that_may_be_a_total_is_questioned(header, warned):
    items = [["sku", *PAPER, "lost_rate"], ["A", *PAPER.values(), 0.5]]
    catalogue = read_ranges(items, [["normal_days", "minimum_days", header], [20, 6, 5.6]])
    assert any("one day saved" in warning for warning in catalogue.warnings) == warned


@pytest.mark.parametrize("price", [0, None])
@pytest.mark.parametrize(("week", "days"), [(7, 14), (5, 10)])
def test_an_empty_minimum_is_the_normal_duration_whatever_their_units(price, week, days):
    items = [["sku", *PAPER, "lost_rate", "days_per_week"], ["A", *PAPER.values(), 0.5, week]]
    catalogue = read_ranges(items, [["Normal (weeks)", "Minimum (days)", "Cost per day"], [2, None, price]])
    assert catalogue.problems == []
    assert catalogue.lead_time.components.tolist() == [[[days, days, 0]]]


def test_words_that_say_there_is_no_stock_are_0(items):
    rows = [["SKU", "On hand", "Incoming"], ["A", 12, 3], ["B", "not stocked", "not stocked"]]
    rows += [["C", "Sold out", 5], ["D", 7, 0], ["E", 9, 0], ["F", "some", 0]]
    catalogue = items(rows)
    assert catalogue.values["on_hand"][:3].tolist() == [12, 0, 0]
    assert catalogue.values["on_order"][:3].tolist() == [3, 0, 5]
    assert [each.item for each in catalogue.problems] == [5]
