"""The value to store with each formula, for Protected View, previews and programs that do not calculate."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import partial

import formualizer

from .drawing.sheet import Place


def calculate(
    draft: bytes, places: Iterable[Place], functions: Mapping[str, Callable[..., object]]
) -> dict[Place, object]:
    """Calculate a workbook whose formulas may call `functions`, and read these cells."""
    workbook = formualizer.Workbook.from_bytes(draft)
    for name, function in functions.items():
        workbook.register_function(name, partial(as_cells, function))
    workbook.evaluate_all()
    values = {
        (sheet, row, column): workbook.get_value(sheet, row + 1, column + 1) for sheet, row, column in places
    }
    if errors := {place: value for place, value in values.items() if isinstance(value, dict)}:
        raise RuntimeError(f"formulas of the template gave errors: {list(errors.items())[:3]}")
    return values


def as_cells(function: Callable[..., object], *arguments: object) -> list[list[object]]:
    """A worksheet function's result as rows of cells. As in Excel, a date becomes a number."""
    result = function(*arguments)
    rows = result if isinstance(result, list) else [[result]]
    return [[serial(cell) if isinstance(cell, date) else cell for cell in row] for row in rows]


def serial(day: date) -> int:
    """
    >>> serial(date(2024, 5, 1))
    45413
    """
    return day.toordinal() - date(1899, 12, 30).toordinal()
