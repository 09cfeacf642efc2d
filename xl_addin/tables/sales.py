"""From the History table's cells to demand by SKU and period."""

from dataclasses import dataclass, field, replace

import numpy as np

from fuzzyinv import History
from fuzzyinv.arrays import Bools, Floats, Ints

from . import limits
from .cells import Column, as_text, distinct, error_message, faults_by_row, is_error, letter
from .dates import Moment, read_dates
from .draft import Fault, faults_of, outside_limits, shifted_rows
from .numbers import read_numbers
from .options import CHOICES
from .periods import PERIOD_DAYS, Calendar, lay_out
from .problems import TableError
from .settings import choice
from .table import Table
from .vocabulary import stated_period, words

# Leading zeros that chance would give less often than this are the time before the item existed.
_CHANCE = 0.01
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass
class Sales:
    """Demand, a row for each SKU, before returns are floored. NaN is no record."""

    demand: Floats
    calendar: Calendar
    partial: list[str]  # the periods left out
    figures: int
    returns: int
    returned: float
    faults: list[Fault] = field(default_factory=list)


def _quantities(table: Table, index: int) -> tuple[Floats, list[Fault]]:
    values, unread = table.numbers_at(index)
    faults = outside_limits("quantity", values) | unread
    values = values.copy()
    values[[*faults, *table.shifted]] = np.nan
    return values, faults_of(table, index, faults)


def _sales(
    demand: Floats, calendar: Calendar, partial: list[str], values: Floats, faults: list[Fault]
) -> Sales:
    returns = values[values < 0]
    figures = int(np.count_nonzero(~np.isnan(values)))
    return Sales(demand, calendar, partial, figures, len(returns), float(-returns.sum()), faults)


def _added_up(owners: Ints, places: Ints, values: Floats, shape: tuple[int, int]) -> tuple[Floats, Bools]:
    """The total of each SKU and period, NaN where all its lines are blank, and whether it has a line."""
    size, blank = shape[0] * shape[1], np.isnan(values)
    cells = owners * shape[1] + places
    cells[(owners < 0) | (places < 0) | (places >= shape[1])] = size  # a spare cell, cut off below
    demand: Floats = np.bincount(cells, np.where(blank, 0.0, values), size + 1).astype(float, copy=False)
    has_line = np.zeros(size + 1, bool)
    has_line[cells[~blank]] = True
    demand[cells[blank & ~has_line[cells]]] = np.nan
    has_line[cells] = True
    return demand[:size].reshape(shape), has_line[:size].reshape(shape)


def _too_large(table: Table, skus: int, calendar: Calendar) -> None:
    if skus * calendar.count > limits.HISTORY_CELLS:
        longer = "month" if calendar.period == "week" else "week"
        raise TableError(
            f"{table.grid.place}: {skus:,} items times {calendar.count:,} {calendar.period}s is past the "
            f"limit of {limits.HISTORY_CELLS:,}. Plan fewer items at once, or "
            f"{table.options.cure('period', longer)}."
        )


def _strays(moments: list[Moment | None], lines: Ints) -> set[int]:
    """Dates more than a year from all the rest, on few lines. One such slip would add years of no demand."""
    known = sorted((moment.value, at) for at, moment in enumerate(moments) if moment and moment.dated)
    days, places = np.array(known, np.intp).reshape(-1, 2).T
    runs = np.split(places, np.flatnonzero(np.diff(days) > 366) + 1)
    most = max(lines[run].sum() for run in runs)
    return {at for run in runs if lines[run].sum() <= most / 20 for at in run.tolist()}


def _dates(table: Table) -> tuple[list[Moment | None], Ints, list[Fault]]:
    """The distinct moments of the date column, each line's place among them, and the faults."""
    index = table.index("date")
    cells, codes = distinct(table.grid.columns[index])
    options, place = table.options, table.column_place(index)
    stated = stated_period(table.headers[index])
    # "Week" over numbers says what they count. Over dates it says nothing that they do not.
    counted = replace(options, period=options.period or (stated if stated in PERIOD_DAYS else None))
    moments, order = read_dates(cells, counted, place)
    if order:
        table.remark(index, _ORDERS[order])
    lines = np.bincount(codes)
    dated = 2 * sum(
        n for n, moment in zip(lines.tolist(), moments, strict=True) if moment and moment.dated
    ) >= len(codes)
    if not dated and any(moments):
        table.options = counted
        if any("year" in words(table.headers[other]) for other in table.unread):
            raise TableError(f"{place} has its year in another column. Give one column of whole dates.")
        table.warn(index, "gives no year, so its periods were taken to run in the order of their numbers.")
    messages, strays = {}, _strays(moments, lines)
    for at, (cell, moment) in enumerate(zip(cells, moments, strict=True)):
        if at in strays:
            messages[at] = f"the date {as_text(cell)} is over a year from all others: mend or remove it"
        elif is_error(cell):
            messages[at] = error_message("date", cell)
        elif moment is None or moment.dated != dated:
            typed = f'must be a day such as 2024-03-31, not "{as_text(cell)[:60]}"'
            messages[at] = f"date {typed if as_text(cell) else 'is missing: give the day of the sale'}"
    moments = [None if at in messages else moment for at, moment in enumerate(moments)]
    if not any(moments):
        raise TableError(f"{place} holds no dates: {messages[0]}.")
    return moments, codes, faults_of(table, index, faults_by_row(messages, codes))


def from_lines(table: Table, owners: Ints, skus: int) -> Sales:
    """Lines of SKU, date and quantity. From an SKU's first line on, a period with no line had no demand."""
    moments, codes, faults = _dates(table)
    values, more = _quantities(table, table.index("quantity"))
    calendar, known, partial = lay_out(list(filter(None, moments)), table.options, table.grid.place)
    _too_large(table, skus, calendar)
    places = np.full(len(moments), -1)
    places[[moment is not None for moment in moments]] = known
    demand, has_line = _added_up(owners, places[codes], values, (skus, calendar.count))
    # A first sale in the last days says little of a year: count at least a week, or two periods.
    least = 7 if calendar.period == "day" else 2
    starts = np.minimum(has_line.argmax(axis=1), calendar.count - least)
    starts[~has_line.any(axis=1)] = calendar.count
    demand[np.arange(calendar.count) < starts[:, None]] = np.nan
    return _sales(demand, calendar, partial, values, faults + more + shifted_rows(table))


def _column_moments(table: Table) -> list[Moment]:
    headers = [table.headers[index] for index in table.periods]
    found, order = read_dates(headers, table.options, table.grid.place)
    if order:
        table.remark(table.periods[0], _ORDERS[order])
    moments = list(filter(None, found))
    # A column between two periods that is neither a period nor a total is a period misspelt.
    between = [i for i in table.unread if table.periods[0] < i < table.periods[-1]]
    unread = [i for i, moment in zip(table.periods, found, strict=True) if moment is None]
    for index in unread + [i for i in between if not {"total", "sum", "ytd"} & set(words(table.headers[i]))]:
        cure = table.options.renaming(table.headers[index], "ignore")
        if index in unread or table.headers[index] not in table.options.columns:
            raise TableError(f"{table.column_place(index)} is not a period: mend the header, or {cure}.")
    if len({moment.dated for moment in moments}) > 1:
        odd = min((True, False), key=[moment.dated for moment in moments].count)
        index = next(i for i, moment in zip(table.periods, moments, strict=True) if moment.dated == odd)
        cure = table.options.renaming(table.headers[index], "ignore")
        raise TableError(
            f"{table.column_place(index)} is not like the other periods: mend the header, or {cure}."
        )
    if not moments[0].dated:  # Jan to Dec and Jan again: only their order tells.
        return [moment._replace(value=place) for place, moment in enumerate(moments)]
    seen: dict[int, int] = {}
    for index, moment in zip(table.periods, moments, strict=True):
        if seen.setdefault(moment.value, index) != index:
            twin = letter(seen[moment.value])
            raise TableError(f"{table.column_place(index)} is the same period as column {twin}: keep one.")
    return moments


def from_columns(table: Table, owners: Ints, skus: int) -> Sales:
    """One column a period. A blank cell is no record. So is a week or month with no column."""
    calendar, places, partial = lay_out(_column_moments(table), table.options, table.grid.place)
    _too_large(table, skus, calendar)
    demand = np.full((calendar.count, skus), np.nan)
    faults, figures, known = shifted_rows(table), [], owners >= 0
    if (repeats := np.count_nonzero(known) - len(np.unique(owners[known]))) > 0:
        table.warn(
            table.index("sku"), f"repeats an SKU on {repeats:,} of its rows. Their sales were added up."
        )
    for index, place in zip(table.periods, places.tolist(), strict=True):
        values, found = _quantities(table, index)
        faults += found
        figures.append(values)
        if 0 <= place < calendar.count:
            seen = known & ~np.isnan(values)
            demand[place, owners[seen]] = np.nan_to_num(demand[place, owners[seen]])
            demand[place] += np.bincount(owners[seen], values[seen], skus)
    if _blank_may_be_zero(demand[np.isin(np.arange(calendar.count), places)]):
        table.warnings.append(
            f"{table.grid.place} has many blank periods and no 0. A blank counts as no record, which leaves "
            "demand too high if it means that nothing sold. If so, fill the blanks with 0."
        )
    if calendar.period == "day":  # as with lines, a day that is not listed had no demand
        for place in np.setdiff1d(np.arange(1, calendar.count), places).tolist():
            demand[place] = 0 * demand[place - 1]
    return _sales(without_unborn(demand.T.copy()), calendar, partial, np.concatenate(figures), faults)


def _blank_may_be_zero(by_period: Floats) -> bool:
    """A pivot table leaves a cell blank where nothing sold: then there are holes, and never a 0."""
    known = ~np.isnan(by_period)
    within = np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]
    return bool(np.sum(within & ~known) > np.sum(within) / 10 and not (by_period == 0).any())


def without_unborn(demand: Floats) -> Floats:
    """Blank a run of leading zeros that is too long for how often the item has sold since."""
    started = np.logical_or.accumulate(demand > 0, axis=1)
    zeros = demand <= 0
    before, since = np.sum(zeros & ~started, axis=1), np.sum(zeros & started, axis=1)
    idle = (since + 1) / (np.sum(started & ~np.isnan(demand), axis=1) + 2)
    unborn = started[:, -1] & (before * np.log(idle) < np.log(_CHANCE))
    unborn &= np.sum(demand > 0, axis=1) > 2  # One or two sales show no rate.
    demand[unborn[:, None] & ~started] = np.nan
    return demand


def demand_stats(
    cells: Column, period: str = "week", weeks_per_year: float = 52, decimal: str | None = None
) -> tuple[float, float]:
    """annual_demand and weekly_sd from one row or column of periods, oldest first.

    >>> demand_stats([10, 14, None, 12])
    (624.0, 2.0)
    """
    length = choice(period, CHOICES["period"])
    if length is None:
        raise TableError(f'period must be day, week or month, not "{period}"')
    values, unread = read_numbers(cells, "quantity", decimal)
    for place, message in (unread | outside_limits("quantity", values)).items():
        raise TableError(f"period {place + 1}: {message}")
    if (recorded := np.count_nonzero(~np.isnan(values))) < 2:
        raise TableError(f"periods must hold at least two numbers, not {recorded}")
    history = History(without_unborn(np.maximum(values, 0)[None])[0], PERIOD_DAYS[length])
    return float(history.annual_demand(weeks_per_year)), float(history.weekly_sd())
