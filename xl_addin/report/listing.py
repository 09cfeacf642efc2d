"""A sheet that is one long table: frozen header, filter, fitted widths, set up for print."""

import math
from collections.abc import Sequence

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from . import Progress
from .columns import GENERAL, Column
from .sheet import LINE_POINTS, REMARK, TITLE, Sheet, Style, header_style, line_count, number_width

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CHUNK_ROWS = 2_000
WIDEST = 70  # Longer text wraps.
PAGE_WIDTH = 215  # characters that still print legibly across a page
FILTER_BUTTON = 3  # characters that it covers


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
        sheet = Sheet(book, name if number == 1 else f"{name} {number}")
        stop = min(start + room, count)
        styles = _write_top(sheet, top, part, stop - start)
        for first in range(start, stop, CHUNK_ROWS):
            for row in zip(*(c.cells(first, min(first + CHUNK_ROWS, stop)) for c in part), strict=True):
                sheet.append(list(zip(row, styles, strict=True)))
            if progress:
                progress(first / count)


def _write_top(sheet: Sheet, top: list[tuple[str, Style]], columns: list[Column], rows: int) -> list[int]:
    """Lay out the sheet, write down to the header, and return the style of each column."""
    needed = [_content_width(column) for column in columns]
    widths = [min(max(width, _header_width(c)), WIDEST) for width, c in zip(needed, columns, strict=True)]
    header = len(top) + 1
    sheet.set_widths(widths)
    sheet.freeze_panes = f"B{header + 1}"
    sheet.auto_filter.ref = f"A{header}:{get_column_letter(len(columns))}{header + rows}"
    sheet.print_title_rows = f"{header}:{header}"
    sheet.print_title_cols = "A:A"
    sheet.print_options.gridLines = True
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.pageOrder = "overThenDown"
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / PAGE_WIDTH)
    lines = max(line_count(c.header, width - FILTER_BUTTON) for c, width in zip(columns, widths, strict=True))
    sheet.row_dimensions[header].height = min(lines, 8) * LINE_POINTS + 6
    for text, style in top:
        sheet.append([(text, sheet.style_number(style))])
    # Headers stand to the left, clear of the filter buttons.
    sheet.append([(column.header, sheet.style_number(header_style(numeric=False))) for column in columns])
    return [
        sheet.style_number(
            # Excel may show long text in the Text format as ####.
            Style(GENERAL, wrap=True) if width > WIDEST and not c.is_numeric else Style(c.number_format)
        )
        for c, width in zip(columns, needed, strict=True)
    ]


def _content_width(column: Column) -> float:
    if column.is_numeric:
        values = np.asarray(column.values, dtype=float)
        ends = (end(values, initial=0, where=np.isfinite(values)) for end in (np.min, np.max))
        return max(number_width(end, column.number_format) for end in ends)
    longest = max(map(str, column.values), key=len, default="")
    return len(longest) * (1.25 if longest.isupper() else 1) + 2


def _header_width(column: Column) -> float:
    """Room for the label, and for the unit, on two lines at most."""
    parts = column.header.split("\n")
    words = max(map(len, column.header.split()), default=0)
    return max(words, *(len(part) * 0.6 for part in parts), 7) + FILTER_BUTTON + 1
