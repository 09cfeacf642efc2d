"""A table as CSV text. Not the csv module: it spends most of a large run printing floats."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import groupby
from typing import Any

import numpy as np
import orjson

from fuzzyinv.face import Floats

from ..output import Progress
from ..planning import Plan

CHUNK_ROWS = 20_000

# A spreadsheet would run such text as a formula. A signed number is harmless.
_FORMULA = re.compile(r"[\t\r]|\s*(?![+-][\d.,]*(?:[eE][+-]?\d+)?%?\Z)[=+\-@]")
# Opened with semicolons or tabs, a line is cut within our cells, and their quotes do not prevent it.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[ "]*(?![+-][\d.]+%?(?:;|\Z))[=+\-@])')
_APOSTROPHES = re.compile(r"""^'|(?<=[;\t\r\n])'(?=[ "]*[=+\-@])""")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_NEEDS_CARE = re.compile(r'[,";\t\r\n]')


def csv_chunks(plan: Plan, progress: Progress | None = None) -> Iterator[str]:
    return table_chunks(plan.table, progress)


def table_chunks(table: dict[str, Any], progress: Progress | None = None) -> Iterator[str]:
    """The header line, then the rows some thousands at a time."""
    yield ",".join(_texts(list(table))) + "\r\n"
    count = len(table["sku"])
    for start in range(0, count, CHUNK_ROWS):
        pieces: list[list[str]] = []
        for numeric, run in groupby((c[start : start + CHUNK_ROWS] for c in table.values()), _is_numeric):
            columns = list(run)
            pieces += [_numbers(columns)] if numeric else map(_texts, columns)
        yield "\r\n".join(map(",".join, zip(*pieces, strict=True))) + "\r\n"
        if progress:
            progress(min(1, (start + CHUNK_ROWS) / count))


def plain_numbers(numbers: Floats) -> list[str]:
    """With no exponent, and no ".0" that an import of whole numbers would refuse."""
    return ["" if n != n else f"{n:.6f}".rstrip("0").rstrip(".") for n in numbers.tolist()]


def rearmed(text: str) -> str:
    """A cell as it was before its apostrophes were put in.

    >>> rearmed("'=A1;'@b")
    '=A1;@b'
    """
    return _APOSTROPHES.sub("", text) if "'" in text else text


def _is_numeric(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind == "f"


def _numbers(columns: list[Any]) -> list[str]:
    """Neighbouring columns as one text a row, in the fewest digits that read back exactly. NaN is empty."""
    matrix = np.ascontiguousarray(np.column_stack(columns)) + 0.0  # Adding zero turns -0.0 into 0.0.
    text = orjson.dumps(matrix, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return text[2:-2].replace("null", "").split("],[")


def _texts(column: Sequence[Any]) -> list[str]:
    if isinstance(column, np.ndarray) and column.dtype.kind == "M":
        days, places = np.unique(column, return_inverse=True)
        return np.array(_texts(days.tolist()), dtype=object)[places].tolist()
    cells = [cell if type(cell) is str else _as_text(cell) for cell in column]
    changed = {text: _safe(text) for text in set(cells) if _FORMULA.match(text) or _NEEDS_CARE.search(text)}
    return [changed.get(text, text) for text in cells] if changed else cells


def _as_text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value).removesuffix(".0")


def _safe(text: str) -> str:
    """One cell as CSV holds it.

    >>> [_safe(text) for text in ("00417", "=A1", "-5", "a,b", "a;=1+1")]
    ['00417', "'=A1", '-5', '"a,b"', "a;'=1+1"]
    """
    if _FORMULA.match(text):
        text = "'" + text
    text = _INNER_FORMULA.sub("'", text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
