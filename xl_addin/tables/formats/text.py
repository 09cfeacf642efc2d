"""Delimited text: its separator and its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import TextIO

import numpy as np

from .. import limits
from ..grid import Glance, Grid, RowGuard
from ..problems import TableError
from ..values.cells import Cell, Packed
from .counting import RowCount
from .encodings import ENCODING_CURE, encoding_of

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_END = "\uffff"  # not a character, so in no text
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_READ = 1 << 18  # characters at a time
_ROWS = 512  # at a time: few enough to stay in the processor's cache, and young for the garbage collector


def read_text(
    path: Path,
    encoding: str | None,
    score: Callable[[list[Cell]], int],
    progress: Callable[[float], None],
    guard: RowGuard,
) -> Grid:
    size = path.stat().st_size
    if size > limits.FILE_BYTES:
        raise TableError(f"{path.name} has {size:,} bytes, and the limit is {limits.FILE_BYTES:,}. Split it.")
    encoding, warnings = encoding_of(path, encoding)
    try:
        errors = "fuzzyinv.western" if warnings else "strict"
        with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors, newline="") as file:
            blocks = _blocks(file, path.name, lambda: progress(raw.tell() / size))
            first = next(blocks, "").lstrip("\ufeff")
            declared = _SEP_LINE.match(first)
            first = first[declared.end() :] if declared else first
            separator = declared[1] if declared else _separator(first, score)
            _glance(path, encoding, first, separator, guard)
            grid = _cells(path.name, chain([first], blocks), separator)
    except UnicodeError:
        raise TableError(f"{path.name} is cut short, or is not {encoding} text. {ENCODING_CURE}") from None
    grid.format = f"{encoding} text, separated by {_SEPARATORS.get(separator, separator)}"
    grid.path, grid.warnings = path, warnings
    # Where commas separate the cells, they are seldom the decimal mark as well.
    grid.usual_decimal = "point" if separator == "," else None
    return grid


def _glance(path: Path, encoding: str, first: str, separator: str, guard: RowGuard) -> None:
    """Refuse too many rows now, rather than after splitting millions of them."""

    def head() -> Grid | None:
        with suppress(TableError):  # The first block may end inside a quoted cell.
            return _cells(path.name, iter([first]), separator)
        return None

    count = RowCount(path, encoding)
    guard(Glance(path.name, "", count.exceeds, head))
    if path.stat().st_size > limits.TEXT_ROWS:
        width = len(grid.columns) if (grid := head()) else 0
        if count.exceeds(most := min(limits.TEXT_ROWS, limits.TEXT_CELLS // max(width, 1))):
            _check_size(path.name, most + 1, width)


def _blocks(file: TextIO, name: str, report: Callable[[], None]) -> Iterator[str]:
    """Whole lines, many at a time."""
    while block := file.read(_READ):
        rest = file.readline(limits.LINE_LENGTH)
        if "\0" in block or "\0" in rest:
            raise TableError(
                f"{name} is damaged, or is not text: it holds empty bytes. Export or save it again."
            )
        if len(rest) >= limits.LINE_LENGTH:
            raise TableError(
                f"{name} is not a table: it has a line of over {limits.LINE_LENGTH:,} characters."
            )
        report()
        yield (block + rest).removesuffix("\x1a")


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _separator(text: str, score: Callable[[list[Cell]], int]) -> str:
    """The one that gives the best header, or else the most lines of one width."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = [row for row in islice(_rows(text, separator), limits.HEADER_WITHIN) if len(row) > 1]
        except csv.Error:
            return 0, 0
        widths = Counter(map(len, rows))
        headers = (row[:100] for row in rows if len(row) <= limits.COLUMNS)
        return max(map(score, islice(headers, 30)), default=0), max(widths.values(), default=0)

    present = [separator for separator in _SEPARATORS if separator in text] or [","]
    return max(present, key=merit) if len(present) > 1 else present[0]


def _cells(name: str, blocks: Iterator[str], separator: str) -> Grid:
    ending = ""

    def lines() -> Iterator[io.StringIO]:
        nonlocal ending
        for block in blocks:
            ending = block[-1:] or ending
            yield io.StringIO(block, newline="")
        # Only a quote that is still open makes the reader take this for part of a cell.
        yield io.StringIO(_END)

    reader = csv.reader(chain.from_iterable(lines()), delimiter=separator, skipinitialspace=True)
    columns: list[list[str]] = []
    sizes: list[int] = []
    numbers, widths = [np.zeros(0, np.intp)], [np.zeros(0, np.int32)]
    count = 0
    while True:
        line = reader.line_num
        try:
            rows = list(islice(reader, _ROWS))
        except csv.Error:
            raise TableError(
                f"{name}: a cell before line {reader.line_num:,} is too long. Look there for a quote that is "
                "never closed."
            ) from None
        if not rows:
            break
        if rows[-1] == [_END]:
            line += len(rows.pop())
        if reader.line_num - line != len(rows):
            _check_quotes(name, rows, count, separator)
        at = np.arange(count + 1, count + 1 + len(rows))
        count += len(rows)
        if not all(map(any, rows)):
            at, rows = at[list(map(any, rows))], list(filter(any, rows))
        lengths = np.fromiter(map(len, rows), np.int32, len(rows))
        width = max(len(columns), int(lengths.max(initial=0)))
        _check_size(name, count, width)
        if rows:
            columns += [["\0" * (size - 1) for size in sizes] for _ in range(width - len(columns))]
            packed = map("\0".join, zip_longest(*rows, fillvalue=""))
            for column, block in zip_longest(columns, packed, fillvalue="\0" * (len(rows) - 1)):
                column.append(block)  # type: ignore[union-attr]
            sizes.append(len(rows))
            numbers.append(at)
            widths.append(lengths)
    grid = Grid(name, [Packed(column, sizes) for column in columns], np.concatenate(numbers))
    grid.widths = last = np.concatenate(widths)
    if len(last) > 2 and ending not in "\r\n" and last[-1] < last[-6:-1].min() and _is_like_data(grid):
        raise TableError(
            f"{name} seems cut short: its last line, row {grid.rows[-1]:,}, stops after {last[-1]} of "
            f"{last[-2]} cells. Export or copy it again. If it is whole, end that line with Enter."
        )
    return grid


def _is_like_data(grid: Grid) -> bool:
    """A footnote or a total is short too."""
    start = grid.columns[0][-1].lower()
    return any(map(str.isalnum, start)) and " " not in start.strip() and "total" not in start


def _check_quotes(name: str, rows: list[list[str]], before: int, separator: str) -> None:
    """A cell may hold line breaks. One that holds whole rows follows a quote that was never closed."""
    for number, row in enumerate(rows, before + 1):
        for cell in row:
            first, *more = re.split(r"\r\n?|\n", cell)
            figures = re.search(rf"{re.escape(separator)}\d", cell)
            if cell.endswith(_END) or (more and figures and cell.count(separator) >= max(len(row) - 1, 2)):
                start = first.removesuffix(_END)[:30]
                raise TableError(
                    f'{name}, row {number:,}: the quote before "{start}" is not closed, so rows would be '
                    "lost. Close or remove it. If the file ends there, it is cut short."
                )


def _check_size(name: str, rows: int, columns: int) -> None:
    for size, limit, what in (
        (rows, limits.TEXT_ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.TEXT_CELLS, "cells"),
    ):
        if size > limit:
            raise TableError(f"{name} has more than the limit of {limit:,} {what}. Split it, or export less.")
