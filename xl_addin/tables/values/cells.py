"""Cells, and columns of them."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import datetime, time
from itertools import accumulate, chain, compress, count
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Ints

Cell = Any  # text, a number, a date, a boolean or None; an error is its text
CellColumn = Sequence[Cell]

NO_VALUE = "#UNCALCULATED!"  # stands for a formula with no stored value
_PLACEHOLDERS = ("", "na", "tba", "tbc", "tbd", "none", "null", "unknown", "notstocked")
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/ ]*[!?]|#(N/[AD]|N/B|NV|NOM|GETTING_DATA)|Err:\d{3}")


class Packed(Sequence[str]):
    """A column of text, held as blocks joined by NUL: a tenth of the memory of a list."""

    def __init__(self, blocks: list[str], sizes: list[int]) -> None:
        self.blocks, self.sizes = blocks, sizes
        self._starts = [0, *accumulate(sizes)]
        self._open: tuple[int, list[str]] = (-1, [])

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\0") for block in self.blocks)

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        block = bisect_right(self._starts, rows) - 1
        if self._open[0] != block:
            self._open = block, self.blocks[block].split("\0")
        return self._open[1][rows - self._starts[block]]

    def keeping(self, keep: Bools) -> "Packed":
        blocks, sizes = [], []
        for block, start, size in zip(self.blocks, self._starts, self.sizes, strict=False):
            wanted = keep[start : start + size]
            if kept := int(np.count_nonzero(wanted)):
                blocks.append(block if kept == size else "\0".join(compress(block.split("\0"), wanted)))
                sizes.append(kept)
        return Packed(blocks, sizes)


def keeping(columns: Iterable[CellColumn], keep: Bools) -> list[CellColumn]:
    """The columns with only the rows marked."""
    marks = keep.tobytes()
    return [c.keeping(keep) if isinstance(c, Packed) else list(compress(c, marks)) for c in columns]


def as_text(cell: Cell) -> str:
    """A cell as Excel would show it, less the spaces around it.

    >>> as_text(417.0), as_text(" 00417 "), as_text(None)
    ('417', '00417', '')
    """
    if isinstance(cell, str):
        text = cell.strip().replace("\0", "")
        # Exports write ="00417" to keep Excel from dropping the zeros.
        return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    return str(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)


def is_error(cell: Cell) -> bool:
    """Whether a cell holds one of Excel's errors, such as #N/A."""
    return isinstance(cell, str) and _ERROR.fullmatch(cell.strip()) is not None


def is_placeholder(text: str) -> bool:
    """Whether a text only says that there is no figure, as "n/a" and "-" do."""
    return bool(text) and not is_error(text) and "".join(filter(str.isalnum, text.lower())) in _PLACEHOLDERS


def error_message(name: str, cell: str) -> str:
    if cell == NO_VALUE:
        return (
            f"{name} is a formula with no stored value: open the workbook in Excel, calculate it and save it"
        )
    return f"{name} holds the error {cell.strip()}: mend that cell"


def numbered(keys: Iterable[Hashable]) -> tuple[list[Any], Ints]:
    """The distinct keys in order of appearance, and each key's place among them."""
    places: dict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, keys), np.intp)
    return list(places), codes


def distinct(column: CellColumn) -> tuple[list[Cell], Ints]:
    """`numbered` for cells, so that each spelling is read once however often it comes."""
    if not isinstance(column, Packed) and bool in set(map(type, column)):  # Python holds that True == 1
        column = [as_text(cell) if isinstance(cell, bool) else cell for cell in column]
    return numbered(column)


def distinct_texts(column: CellColumn) -> tuple[list[str], Ints]:
    cells, codes = distinct(column)
    plain = isinstance(column, Packed) and not any('="' in block for block in column.blocks)
    texts = list(map(str.strip if plain else as_text, cells))
    if texts == cells:
        return texts, codes
    texts, merged = numbered(texts)
    return texts, merged[codes]


def faults_by_row(messages: dict[int, str], codes: Ints) -> dict[int, str]:
    """Spread what was found of distinct cells over the rows that hold them."""
    rows = np.flatnonzero(np.isin(codes, list(messages))) if messages else codes[:0]
    return dict(zip(rows.tolist(), map(messages.__getitem__, codes[rows].tolist()), strict=True))


def letter(index: int) -> str:
    """A column's name.

    >>> letter(0), letter(26), letter(16383)
    ('A', 'AA', 'XFD')
    """
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def first_rows(codes: Ints) -> Ints:
    """The first row of each code, for codes numbered in order of appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def paired(first: Ints, second: Ints) -> Ints:
    """A code for each distinct pair, in order of appearance."""
    pairs = first.astype(np.int64, copy=False) * (second.max(initial=0) + 1) + second
    if pairs.max(initial=0) >= 4 * len(pairs):  # too sparse for a table of them all
        pairs = np.unique(pairs, return_inverse=True)[1]
    rows = np.full(pairs.max(initial=0) + 1, len(pairs))
    np.minimum.at(rows, pairs, np.arange(len(pairs)))
    firsts = np.sort(rows[rows < len(pairs)])
    rows[pairs[firsts]] = np.arange(len(firsts))
    return rows[pairs]
