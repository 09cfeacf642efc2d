"""When each line or column of the History table is."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from fuzzyinv.face import Floats, Ints

from ..columns.headers import stated_period, words
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import HISTORY
from ..faults import RowFault, faults_of
from ..problems import TableError
from ..values.cells import Cell, as_text, distinct, error_message, faults_by_row, is_error, letter
from ..values.dates import FIRST_YEAR, Stamp, meanings, read_dates
from ..vocabulary import mentions
from .periods import PERIOD_DAYS

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_UNIX = re.compile(r"1\d{9}(?:\d{3})?")  # seconds or milliseconds, from 2001 to 2033
_IN_A_YEAR = {"week": 52, "month": 12}


def year_column(table: InputTable) -> int | None:
    return next((i for i in table.unread if {"year", "yr", "fy"} & set(in_english(table.headers[i]))), None)


def _whole_dates(table: InputTable, period: str | None) -> tuple[list[Cell], Ints]:
    """The distinct cells of the date column, each with the Year and the Month that stand beside it."""
    cells, codes = distinct(table.grid.columns[table.index("date")])
    if all(_UNIX.fullmatch(as_text(cell)) for cell in cells):
        table.remark(table.index("date"), "counted from 1970, in UTC")
        return [date(1970, 1, 1) + timedelta(seconds=int(as_text(cell)[:10])) for cell in cells], codes
    said = {"".join(in_english(table.headers[index])): index for index in table.unread}
    # A fiscal year does not start in January, so only the calendar's will do.
    beside = [said.get("month")] * (period == "day") + [said.get("year", said.get("calendaryear"))]
    if period is None or None in beside or any(s.dated for c in cells for s in meanings(c, period).values()):
        return cells, codes
    for index in beside:
        assert index is not None
        texts, which = table.texts_at(index)
        pairs, codes = np.unique(which.astype(np.int64) * len(cells) + codes, return_inverse=True)
        table.remark(table.index("date"), f"with column {letter(index)}")
        parts = [(texts[pair // len(cells)], as_text(cells[pair % len(cells)])) for pair in pairs.tolist()]
        cells = [" ".join(part) if all(part) else "" for part in parts]
    return cells, codes


def _refuse_new_year(stamps: list[Stamp], period: str | None, place: str) -> None:
    """October to March with no year would be read as one year with a dead summer."""
    numbers = np.unique([stamp.value for stamp in stamps])
    last = _IN_A_YEAR.get(stamps[0].period or period or "")
    if last and numbers[0] == 1 and numbers[-1] in (last, 53) and np.diff(numbers).max() > last / 6:
        raise TableError(f"{place} seems to run over a new year. Give whole dates, or add a Year column.")


def _strays(stamps: list[Stamp | None], lines: Ints) -> set[int]:
    """Dates more than a year from all the rest, on few lines. One such slip would add years of no demand."""
    known = sorted((stamp.value, at) for at, stamp in enumerate(stamps) if stamp and stamp.dated)
    days, places = np.array(known, np.intp).reshape(-1, 2).T
    runs = np.split(places, np.flatnonzero(np.diff(days) > 366) + 1)
    most = max(lines[run].sum() for run in runs)
    return {at for run in runs if lines[run].sum() <= most / 20 for at in run.tolist()}


def _from_first_day(stamps: list[Any], header: str) -> list[Any]:
    """Weeks that a header says are named by their last day, named by their first like all others."""
    days = sorted({stamp.value for stamp in stamps if stamp and stamp.dated and not stamp.period})
    if not mentions(header, "week_ending") or len({day % 7 for day in days[:-1]}) != 1:
        return stamps
    return [s._replace(value=s.value - 6) if s and s.dated and not s.period else s for s in stamps]


def _tell_order(table: InputTable, index: int, order: str) -> None:
    if order:
        table.remark(index, _ORDERS[order])
        if (given := table.options.date_order) and given != order:
            table.warn(
                index, f"was read {_ORDERS[order]}, since many of its dates cannot be {_ORDERS[given]}."
            )


def _warn_if_swapped(table: InputTable, index: int, stamps: list[Stamp | None], order: str) -> None:
    """A few days of one month, read in the wrong order, are the same day of several months."""
    if order in ("dmy", "mdy") and order == table.options.date_order:
        days = {date.fromordinal(stamp.value) for stamp in stamps if stamp and stamp.dated}
        (day, year), *others = {(each.day, each.year) for each in days} or [(0, 0)]
        if len(days) > 2 and not others and 1 < day <= 12:
            cure = table.options.cure("date_order", "mdy" if order == "dmy" else "dmy")
            table.warn(
                index,
                f"was read {_ORDERS[order]}, as day {day} of {len(days)} months of {year}. "
                f"If these are days of one month, {cure}.",
            )


def days_in(table: InputTable, column: str | int) -> tuple[Floats, dict[int, str]]:
    """A column of dates as ordinals, NaN where it is empty or faulty, and the faults by row."""
    index, name = (table.index(column), column) if isinstance(column, str) else (column, "date")
    cells, codes = distinct(table.grid.columns[index])
    stamps, order = read_dates(cells, replace(table.options, period=None), table.column_place(index))
    _tell_order(table, index, order)
    days = np.array([stamp.value if stamp and stamp.dated else np.nan for stamp in stamps], float)
    messages = {
        at: error_message(name, cell)
        if is_error(cell)
        else f'{name} must be a day such as 2024-03-31, not "{as_text(cell)[:60]}"'
        for at, cell in enumerate(cells)
        if np.isnan(days[at]) and as_text(cell)
    }
    return days[codes], faults_by_row(messages, codes)


def line_stamps(table: InputTable) -> tuple[list[Stamp | None], Ints, list[RowFault]]:
    """The distinct stamps of the date column, each line's place among them, and the faults."""
    index = table.index("date")
    options, place = table.options, table.column_place(index)
    stated = stated_period(table.headers[index])
    # "Week" over numbers says what they count. Over dates it says nothing that they do not.
    counted = replace(options, period=options.period or (stated if stated in PERIOD_DAYS else None))
    cells, codes = _whole_dates(table, counted.period)
    stamps, order = read_dates(cells, counted, place)
    _tell_order(table, index, order)
    _warn_if_swapped(table, index, stamps, order)
    lines = np.bincount(codes)
    dated = 2 * sum(
        n for n, stamp in zip(lines.tolist(), stamps, strict=True) if stamp and stamp.dated
    ) >= len(codes)
    if not dated and any(stamps):
        table.options = counted
        if year_column(table) is not None:
            raise TableError(f"{place} has its year in another column. Give one column of whole dates.")
        _refuse_new_year(list(filter(None, stamps)), counted.period, place)
        table.warn(index, "gives no year, so its periods were taken to run in the order of their numbers.")
    # What is dated after today is no history at all.
    today = (options.today or options.now or date.max).toordinal()
    past = [stamp if stamp and stamp.value <= today else None for stamp in stamps]
    messages, strays = {}, _strays(past, lines) if table.kind == HISTORY else set()
    of_sale = " of the sale" * (table.kind == HISTORY)
    for at, (cell, stamp) in enumerate(zip(cells, stamps, strict=True)):
        if at in strays:
            messages[at] = f"the date {as_text(cell)} is over a year from all others: mend or remove it"
        elif is_error(cell):
            messages[at] = error_message("date", cell)
        elif stamp is None or stamp.dated != dated:
            typed = f'must be a day such as 2024-03-31, not "{as_text(cell)[:60]}"'
            messages[at] = f"date {typed if as_text(cell) else 'is missing: give the day' + of_sale}"
    stamps = [None if at in messages else stamp for at, stamp in enumerate(stamps)]
    if not any(stamps):
        raise TableError(f"{place} holds no dates: {messages[0]}.")
    stamps = _from_first_day(stamps, table.headers[index])
    return stamps, codes, faults_of(table, index, faults_by_row(messages, codes))


def column_stamps(table: InputTable) -> list[Stamp]:
    headers = [table.headers[index] for index in table.periods]
    found, order = read_dates(headers, table.options, table.grid.place)
    _tell_order(table, table.periods[0], order)
    stamps = list(filter(None, found))
    # A column between two periods that is neither a period nor a total is a period misspelt.
    between = [i for i in table.unread if table.periods[0] < i < table.periods[-1]]
    unread = [i for i, stamp in zip(table.periods, found, strict=True) if stamp is None]
    for index in unread + [i for i in between if not {"total", "sum", "ytd"} & set(words(table.headers[i]))]:
        header = table.headers[index]
        cure = table.options.renaming(header, "ignore") if header else "delete the column"
        if index in unread or header not in table.options.columns:
            raise TableError(f"{table.column_place(index)} is not a period: mend the header, or {cure}.")
    # After Jan, Feb and Mar, a column headed 12M or 2024 is a total.
    forms = [
        stamp.dated or (stamp.period, text[0].isdigit(), any(map(str.isdigit, text)))
        for text, stamp in zip(headers, stamps, strict=True)
    ]
    if len(counts := Counter(forms)) > 1:
        index = table.periods[forms.index(counts.most_common()[-1][0])]
        cure = table.options.renaming(table.headers[index], "ignore")
        raise TableError(
            f"{table.column_place(index)} is not like the other periods: mend the header, or {cure}."
        )
    if not table.options.period and all(not m.dated and m.value >= FIRST_YEAR for m in stamps):
        raise TableError(f"{table.grid.place} has a column a year. Give history by day, week or month.")
    seen: dict[int, int] = {}
    for index, stamp in zip(table.periods, stamps, strict=True):
        if not stamp.dated and stamp.value not in seen:  # With no year, Jan may come again later.
            seen.clear()
        if seen.setdefault(stamp.value, index) != index:
            twin = letter(seen[stamp.value])
            raise TableError(f"{table.column_place(index)} is the same period as column {twin}: keep one.")
    stamps = _from_first_day(stamps, headers[0])
    return [stamp if stamp.dated else stamp._replace(value=at) for at, stamp in enumerate(stamps)]


def line_days(table: InputTable) -> Floats:
    """The ordinal of each line's date, NaN where it has none."""
    stamps, codes, _ = line_stamps(replace(table, warnings=[], remarks={}))
    return np.array([stamp.value if stamp and stamp.dated else np.nan for stamp in stamps])[codes]
