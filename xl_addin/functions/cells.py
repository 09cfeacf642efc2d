"""All conversion between a host's cells and plain Python values."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain
from math import isfinite
from typing import Any

import numpy as np

from fuzzyinv.face import InputError

# xlwings takes a type hint for a converter, and this is the one that converts nothing.
Cells = Any
Block = Sequence[Sequence[Any]]

# VBA can fail a whole array over one longer text.
LONGEST_TEXT = 255
SHEET_ROWS = 1_048_576
REFUSED = "#INPUT! "  # How the answer to a bad input starts.

# COM sends an error cell as an integer. xlwings names the seven oldest and passes on the rest as numbers.
_ERROR_BASE = -2146828288
_NEWER_ERRORS = {2043: "#GETTING_DATA", 2045: "#SPILL!", 2046: "#CONNECT!", 2047: "#BLOCKED!",
                 2049: "#FIELD!", 2050: "#CALC!", 2051: "#BUSY!"}  # fmt: skip
_PLAIN = {float, str, type(None)}
_SEQUENCES = (list, tuple, range)


def block(cells: Cells) -> Block:
    """Rows of equal length. One value is a block of one cell, and a flat list is a column."""
    if hasattr(cells, "__array__"):
        cells = np.asarray(cells).tolist()
    if not isinstance(cells, _SEQUENCES):
        return [[_plain(cells)]]
    rows = [row if isinstance(row, _SEQUENCES) else np.ravel(row).tolist() if isinstance(row, np.ndarray)
            else (row,) for row in cells]  # fmt: skip
    widths = set(map(len, rows))
    if not any(widths):
        return [[None]]
    if len(widths) > 1:
        rows = [[*row, *[None] * (max(widths) - len(row))] for row in rows]
    if not _PLAIN.issuperset(map(type, chain.from_iterable(rows))):
        rows = [[cell if type(cell) in _PLAIN else _plain(cell) for cell in row] for row in rows]
    return rows


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        return cell.item()
    if type(cell) is int and 2000 <= cell - _ERROR_BASE < 2100:
        return _NEWER_ERRORS.get(cell - _ERROR_BASE, "#UNKNOWN!")
    return float(cell) if isinstance(cell, Decimal) else cell  # COM's type for a currency cell


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and cell != cell)


def is_blank(rows: Block) -> bool:
    return all(is_empty(cell) for row in rows for cell in row)


def shape(rows: Block) -> str:
    """The size of a block in words, for messages."""
    if len(rows) == len(rows[0]) == 1:
        return f'the one value "{rows[0][0]}"'
    if len(rows) == 1:
        return f"a row of {len(rows[0])} cells"
    if len(rows[0]) == 1:
        return f"a column of {len(rows)} cells"
    return f"a block of {len(rows)} rows and {len(rows[0])} columns"


def one_cell(cells: Cells, name: str) -> Any:
    """The value of an argument that takes a single cell, or None if it is empty."""
    rows = block(cells)
    if len(rows) > 1 or len(rows[0]) > 1:
        raise InputError(f"{name} must be one value, not {shape(rows)}")
    return None if is_empty(rows[0][0]) else rows[0][0]


def column(cells: Cells, name: str) -> list[Any]:
    rows = block(cells)
    if len(rows[0]) > 1:
        cure = ": put TRANSPOSE() around it" if len(rows) == 1 else ""
        raise InputError(f"{name} must be one value or a column, not {shape(rows)}{cure}")
    return [row[0] for row in rows]


def series(cells: Cells, name: str) -> list[Any]:
    """The cells of one row or one column."""
    rows = block(cells)
    if len(rows) > 1 and len(rows[0]) > 1:
        raise InputError(f"{name} must be one row or one column, not {shape(rows)}")
    return list(chain.from_iterable(rows))


def shortened(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…"


def refusal(message: str) -> str:
    return shortened(REFUSED + message)


def to_cells(values: Any) -> list[Any]:
    """One result column as cells. What does not apply is empty text, since a formula cannot give a blank."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        finite = np.isfinite(values)
        return (values if finite.all() else np.where(finite, values.astype(object), "")).tolist()
    return [cell if type(cell) is str and len(cell) <= LONGEST_TEXT else to_cell(cell) for cell in values]


def to_cell(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if isfinite(value) else ""
    if isinstance(value, np.generic | np.ndarray):
        return to_cell(value.item())
    if isinstance(value, int | date):
        return value
    return "" if value is None else shortened(str(value))


def to_rows(columns: Iterable[list[Any]]) -> list[list[Any]]:
    return list(map(list, zip(*columns, strict=True)))
