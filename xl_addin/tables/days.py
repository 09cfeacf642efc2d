"""Dates that are not those of sales: an item's own, and the first and last day of a span."""

from datetime import date
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Floats, given_or
from xl_addin.clock import current_day

from .columns.table import InputTable
from .faults import RowFault, faults_of, shifted_rows
from .history.dating import days_in
from .known import Known
from .problems import Problem
from .values.cells import is_placeholder
from .vocabulary import weekday

_NEVER = ("0000", "9999", "00.00.", "00/00/")  # as systems write that there is no date


def as_dates(days: Floats) -> Any:
    """Ordinals as numpy's dates, with NaT for NaN."""
    return np.datetime64("0001-01-01") + (days - 1).astype("timedelta64[D]")


def optional_days(table: InputTable, name: str) -> tuple[Floats, dict[int, str]]:
    """A column that may be missing, or may say in any way that a row has no date."""
    if name not in table:
        return np.full(len(table), np.nan), {}
    (days, faults), (texts, codes) = days_in(table, name), table.texts(name)
    none = np.array([is_placeholder(text) or any(word in text for word in _NEVER) for text in texts], bool)
    days = np.where(none[codes], np.nan, days)
    if name == "next_order_date" and faults:  # An order day may be given as Thursday.
        today = table.options.today or current_day()
        ahead = (np.array(list(map(weekday, texts)), float) - today.weekday()) % 7
        days = given_or(days, today.toordinal() + ahead[codes])
    return days, {row: text for row, text in faults.items() if np.isnan(days[row]) and not none[codes[row]]}


def item_days(known: Known, name: str, depends: Bools | bool = True) -> tuple[Floats, list[Problem]]:
    """Each item's date as an ordinal, NaN if it has none, and the refusals of those with a faulty one."""
    days, problems = np.full(len(known.keys), np.nan), []
    for layer, wins in known.layers.winners(name):
        if layer.table is None:
            days[wins] = date.fromisoformat(layer.values[name]).toordinal()
        elif wins.any():
            (own, faults), rows = optional_days(layer.table, name), layer.rows[name]
            days[wins] = own[rows[wins]]
            for item in np.flatnonzero(wins & depends & np.isin(rows, list(faults))).tolist():
                row = rows[item]
                problems.append(layer.table.problem(row, name, faults[row], item, known.keys.names[item]))
    return days, problems


def spans(
    table: InputTable, names: tuple[str, str], needed: bool = True
) -> tuple[Floats, Floats, list[RowFault]]:
    """Each row's first and last day, both NaN where either is faulty. Unless `needed`, both may be empty."""
    (start, first), (end, last) = (optional_days(table, name) for name in names)
    faults, given = shifted_rows(table), needed | ~np.isnan(start) | ~np.isnan(end)
    for name, days, unread in zip(names, (start, end), (first, last), strict=True):
        missing = np.flatnonzero(np.isnan(days) & given).tolist()
        message = f"{name} is missing: give a day such as 2024-03-31"
        faults += faults_of(table, name, dict.fromkeys(missing, message) | unread)
    for row in np.flatnonzero(end < start).tolist():
        begins, ends = (date.fromordinal(int(days[row])) for days in (start, end))
        faults.append(
            (row, names[1], f"{names[1]} ({ends}) is before {names[0]} ({begins}): mend one of them")
        )
    wrong = [fault[0] for fault in faults]
    start[wrong], end[wrong] = np.nan, np.nan
    return start, end, faults
