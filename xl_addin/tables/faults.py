"""Faults in the rows of a table, before it is known which items they refuse."""

import numpy as np

from fuzzyinv.face import Floats

from .columns.table import InputTable
from .declaration import FIELDS

# A row, its column or field, and the message.
RowFault = tuple[int, int | str | None, str]


def faults_of(table: InputTable, column: int | str, faults: dict[int, str]) -> list[RowFault]:
    """A column's faults, less those that only follow from a shifted row."""
    return [(row, column, message) for row, message in faults.items() if row not in table.shifted]


def shifted_rows(table: InputTable) -> list[RowFault]:
    return [(row, None, message) for row, message in table.shifted.items()]


def outside_limits(name: str, values: Floats) -> dict[int, str]:
    """The complaint for each value that its field does not allow. Empty cells pass."""
    rows = np.flatnonzero(~np.isnan(values) & ~FIELDS[name].allows(values)).tolist()
    return {row: FIELDS[name].complaint(float(values[row])) for row in rows}


def checked(table: InputTable, name: str | int, needed: bool = False) -> tuple[Floats, list[RowFault]]:
    """The figures of a field or of a column of quantities, NaN where faulty, and their faults."""
    field = name if isinstance(name, str) else "quantity"
    values, unread = table.numbers(name) if isinstance(name, str) else table.numbers_at(name)
    empty = np.flatnonzero(np.isnan(values) & ~table.blank).tolist() if needed else []
    faults = dict.fromkeys(empty, FIELDS[field].complaint(np.nan)) | outside_limits(field, values) | unread
    values = values.copy()
    values[[*faults, *table.shifted]] = np.nan
    return values, faults_of(table, name, faults)
