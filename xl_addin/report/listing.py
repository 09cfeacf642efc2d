"""A sheet that is one long table: frozen header, filter, fitted widths, set up for print."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ..output import Progress
from .cell_styles import (
    LINE_POINTS,
    REMARK,
    TITLE,
    Style,
    body_style,
    header_style,
    line_count,
    number_width,
)
from .columns import GENERAL, Column
from .stream import StreamedSheet

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CHUNK_ROWS = 2_000
WIDEST = 75  # Longer text wraps.
PAGE_WIDTH = 245  # characters that still print legibly across a page


def write_listing(
    book: Workbook,
    name: str,
    columns: Sequence[Column],
    intro: Sequence[str] = (),
    progress: Progress | None = None,
) -> None:
    """A title and the `intro`, if any, stand above the table. What does not fit goes on in "name 2"."""
    lines = [line for line in intro if line]
    top = [(name, TITLE), *((line, REMARK) for line in lines)] if lines else []
    count, room = len(columns[0].values), SHEET_ROWS - len(top) - 1
    parts = [
        (start, [columns[0], *columns[left : left + SHEET_COLUMNS - 1]])
        for left in range(1, len(columns), SHEET_COLUMNS - 1)
        for start in range(0, max(count, 1), room)
    ]
    for number, (start, part) in enumerate(parts, 1):
        sheet = StreamedSheet(book, name if number == 1 else f"{name} {number}")
        stop = min(start + room, count)
        styles = _write_top(sheet, top, part, stop - start)
        for first in range(start, stop, CHUNK_ROWS):
            cells = [column.cells(first, min(first + CHUNK_ROWS, stop)) for column in part]
            _write_rows(sheet, cells, styles)
            if progress:
                progress(first / count)


def _write_rows(sheet: StreamedSheet, columns: list[list[Any]], styles: list[Style]) -> None:
    numbers = [sheet.style_number(style) for style in styles]
    wrapped = [place for place, style in enumerate(styles) if style.wrap]
    for row in zip(*columns, strict=True):
        lines = max((line_count(str(row[place]), WIDEST) for place in wrapped if row[place]), default=1)
        sheet.append(list(zip(row, numbers, strict=True)), lines * LINE_POINTS * (lines > 1))


def _write_top(
    sheet: StreamedSheet, top: list[tuple[str, Style]], columns: list[Column], rows: int
) -> list[Style]:
    """Lay out the sheet, write down to the header, and return the style of each column."""
    needed = [_content_width(column) for column in columns]
    widths = [min(max(width, _header_width(c)), WIDEST) for width, c in zip(needed, columns, strict=True)]
    header = len(top) + 1
    sheet.set_widths(widths)
    keys = 2 if columns[1].label == "Location" else 1
    sheet.freeze_panes = f"{get_column_letter(keys + 1)}{header + 1}"
    sheet.auto_filter.ref = f"A{header}:{get_column_letter(len(columns))}{header + rows}"
    sheet.print_title_rows = f"{header}:{header}"
    sheet.print_title_cols = f"A:{get_column_letter(keys)}"
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.pageOrder = "overThenDown"
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / PAGE_WIDTH)
    lines = max(line_count(c.header, width) for c, width in zip(columns, widths, strict=True))
    for number, (text, style) in enumerate(top, 1):
        height = style.size * 1.5 + (8 if number == len(top) else 0)
        sheet.append([(text, sheet.style_number(replace(style, vertical="top")))], height)
    headers = [(c.header, sheet.style_number(replace(header_style(c), vertical="top"))) for c in columns]
    sheet.append(headers, (min(lines, 8) + 1) * LINE_POINTS)  # The extra line keeps the filter buttons clear.
    return [
        # Excel may show long text in the Text format as ####.
        replace(body_style(c), number_format=GENERAL, wrap=True) if width > WIDEST else body_style(c)
        for c, width in zip(columns, needed, strict=True)
    ]


def _content_width(column: Column) -> float:
    if column.is_numeric:
        values = np.asarray(column.values, dtype=float)
        ends = (end(values, initial=0, where=np.isfinite(values)) for end in (np.min, np.max))
        return max(number_width(end, column.number_format) for end in ends)
    texts = set(map(str, column.values))
    return max((len(text) * (1.2 if text.isupper() else 1) for text in texts), default=0) + 3


def _header_width(column: Column) -> float:
    """Room for the label, and for the unit, on two lines at most."""
    parts = column.header.split("\n")
    words = max(map(len, column.header.split()), default=0)
    return max(words + 1, *(len(part) * 0.65 for part in parts), 7) + 4
