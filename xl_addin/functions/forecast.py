"""The forecast as a table: a row for each item and period."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from fuzzyinv.face import INPUTS, History, InputError, Ints, Promotions, forecast, out_of_limits
from xl_addin.tables import Catalogue, is_error, read_numbers
from xl_addin.tables.history.periods import PERIOD_DAYS
from xl_addin.tables.history.starts import without_unborn
from xl_addin.tables.ranges import read_history
from xl_addin.tables.values.cells import as_text, error_message
from xl_addin.tables.values.matching import match

from .cells import REFUSED, SHEET_ROWS, Cells, block, is_blank, one_cell, series, to_cells, to_rows
from .declaration import worksheet_function
from .notes import general_warnings, with_warning
from .settings import checked_settings, setting_cells

NO_RECORD = "The history has no record of this item, so it has no forecast."
TOO_SHORT = "Its history is too short to learn from, so the forecast is its average."


@dataclass
class _Request:
    """The history to forecast from, and which of its items to show."""

    history: History
    period: str
    shown: Ints
    labels: dict[str, list[str]] = field(default_factory=dict)
    groups: list[str] | None = None
    promotions: Promotions | None = None
    notes: dict[int, str] = field(default_factory=dict)
    refusals: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@worksheet_function
def DEMAND_FORECAST(
    history: Cells, periods: Cells, settings: Cells = None, items: Cells = None, sku: Cells = None,
    past_periods: Cells = None, in_stock: Cells = None, promotions: Cells = None,
) -> Cells:  # fmt: skip
    """A table with headers: the forecast for each item and coming period, between a low and a high figure
    that should hold the demand eight times in ten. Period 1 is the first after the history.
    """
    ahead, back = _count(periods, "periods", 1), _count(past_periods, "past_periods", 0)
    rows = block(history)
    tables = {"items": block(items), "in_stock": block(in_stock), "promotions": block(promotions)}
    if len(rows) == 1 or len(rows[0]) == 1:
        request = _one_item(series(rows, "history"), checked_settings(settings))
        if one_cell(sku, "sku") is not None or not all(map(is_blank, tables.values())):
            raise InputError(
                "in_stock, promotions, items and sku need a History table with headers, not one row or column"
            )
    else:
        request = _many_items(read_history(rows, setting_cells(settings), **tables), one_cell(sku, "sku"))
    back = min(back, request.history.demand.shape[1])
    if len(request.shown) * (back + ahead) >= SHEET_ROWS:
        raise InputError(
            f"{len(request.shown):,} items times {back + ahead:,} periods will not fit in a sheet's "
            f"{SHEET_ROWS:,} rows: ask for fewer periods, or for one sku"
        )
    columns = _columns(request, back, ahead)
    return [list(columns), *to_rows(map(to_cells, columns.values()))]


def _count(cells: Cells, name: str, least: int) -> int:
    [value], unread = read_numbers([one_cell(cells, name)], name)
    if unread:
        raise InputError(unread[0])
    if np.isnan(value) and least == 0:
        return 0
    if not (least <= value < SHEET_ROWS and value % 1 == 0):
        given = "empty" if np.isnan(value) else f"{value:.12g}"
        raise InputError(f"{name} must be a whole number such as 13, and at least {least}, not {given}")
    return int(value)


def _one_item(cells: list[Any], settings: dict[str, Any]) -> _Request:
    sales, unread = read_numbers(cells, "sales", settings.get("decimal"))
    outside = out_of_limits(replace(INPUTS["quantity"], name="sales"), sales, optional=True)
    if faults := unread | {fault.item: fault.message for fault in outside}:
        raise InputError(
            f"history, cell {min(faults) + 1}: {faults[min(faults)]}. Give one item's sales alone, or a "
            "table with its header row"
        )
    if np.isnan(sales).all():
        raise InputError("history is empty: give a History table, or one row or column of an item's sales")
    if "period" not in settings:
        raise InputError(
            "history does not say how long its periods are: add period to the settings, with day, week or "
            "month"
        )
    sales = sales[: np.flatnonzero(~np.isnan(sales))[-1] + 1]  # A range may have room for later sales.
    history = History(without_unborn(np.maximum(sales, 0)[None]), PERIOD_DAYS[settings["period"]])
    return _Request(history, settings["period"], np.zeros(1, np.intp))


def _many_items(catalogue: Catalogue, sku: Any) -> _Request:
    history, summary = catalogue.history, catalogue.history_summary
    if history is None or summary is None or catalogue.blank.all():
        raise InputError("items and history must each hold at least one row under their headers")
    labels = {"sku": catalogue.skus}
    if catalogue.by_location and catalogue.locations:
        labels["location"] = catalogue.locations
    refusals = {each.item: each.message for each in reversed(catalogue.problems) if each.item is not None}
    listed = np.flatnonzero(~catalogue.blank)
    return _Request(
        History(history.demand, history.period_days, summary.last_day),
        summary.period,
        listed if sku is None else _items_named(sku, labels, listed),
        labels,
        catalogue.groups,
        catalogue.arguments.get("promotions"),
        catalogue.notes,
        refusals,
        general_warnings(catalogue, catalogue.problems),
    )


def _items_named(sku: Any, labels: dict[str, list[str]], listed: Ints) -> Ints:
    """The items of this SKU, or the one that is named with its location."""
    if is_error(sku):
        raise InputError(error_message("sku", sku))
    for names in (labels["sku"], [" at ".join(each) for each in zip(*labels.values(), strict=True)]):
        known = list(dict.fromkeys(names))
        if (place := match([as_text(sku)], known)[0]) >= 0:
            return np.array([item for item in listed.tolist() if names[item] == known[place]])
    example = labels["sku"][listed[0]]
    raise InputError(f'sku must name one of the items, such as "{example}", not "{as_text(sku)}"')


def _columns(request: _Request, back: int, ahead: int) -> dict[str, Any]:
    history, shown = request.history, request.shown
    found = forecast(
        history,
        ahead,
        groups=request.groups,
        promotions=request.promotions,
        skus=request.labels.get("sku"),
    )
    numbers, refused = np.arange(1 - back, ahead + 1), np.isin(shown, list(request.refusals))
    columns: dict[str, Any] = {
        name: np.array(texts, object)[shown].repeat(len(numbers)) for name, texts in request.labels.items()
    }
    columns["period"] = np.tile(numbers.astype(float), len(shown))
    if history.end:
        columns["first_day"] = _first_days(history.end, request.period, numbers) * len(shown)
    figures = {"sales": (history.demand[:, -back:], slice(back))} if back else {}
    for name, values in (("forecast", found.expected), ("low", found.low), ("high", found.high)):
        figures[name] = values, slice(back, None)
    for name, (values, span) in figures.items():
        cells = np.full((len(shown), len(numbers)), np.nan)
        cells[~refused, span] = values[shown[~refused]]
        columns[name] = cells.ravel()
    columns["note"] = notes = [""] * len(columns["period"])
    notes[:: len(numbers)] = _notes(request)
    return columns


def _first_days(end: date, period: str, numbers: Ints) -> list[date]:
    first = np.datetime64(end) + 1
    if period == "month":
        return list((first.astype("datetime64[M]") + numbers - 1).astype("datetime64[D]").tolist())
    return list((first + (numbers - 1) * int(PERIOD_DAYS[period])).tolist())


def _notes(request: _Request) -> list[str]:
    """One for each item shown."""
    notes, recorded = [], request.history.periods
    enough = 21 if request.period == "day" else 3  # as `forecast` says: three weeks or months
    for item in request.shown.tolist():
        method = TOO_SHORT * bool(recorded[item] < enough) if recorded[item] else NO_RECORD
        refusal = request.refusals.get(item)
        notes.append(REFUSED + refusal if refusal else f"{method} {request.notes.get(item, '')}".strip())
    notes[0] = with_warning(notes[0], request.warnings)
    return notes
