"""A worksheet that streams styled cells and never mistakes text for a formula, a number or an error."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from .columns import GENERAL, Column

NAVY, BLUE, ORANGE, GREY, PALE = "1F3864", "2F6DB5", "C9700A", "595959", "D9D9D9"
LINE_POINTS = 15  # the height of one line of ordinary text
TALLEST_ROW = 409
CELL_CHARACTERS = 32_767

# What XML cannot hold, and an underscore that Excel would take for the start of an escape.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SURROGATE = re.compile("[\ud800-\udfff]")
_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}


@dataclass(frozen=True)
class Style:
    number_format: str = GENERAL
    size: int = 11
    bold: bool = False
    color: str = "000000"
    fill: str = ""
    align: str = "general"
    vertical: str = "center"
    wrap: bool = False
    ruled: bool = False
    indent: int = 0


TITLE = Style(size=18, bold=True, color=NAVY)
REMARK = Style(color=GREY)


def body_style(column: Column) -> Style:
    align, indent = ("right", 0) if column.is_numeric else ("left", 1)
    return Style(column.number_format, align=align, ruled=True, indent=indent)


def header_style(column: Column) -> Style:
    return replace(body_style(column), number_format=GENERAL, bold=True, color="FFFFFF", fill=NAVY, wrap=True)


def escaped(text: str) -> str:
    r"""Text as a cell stores it. Excel turns the escapes back.

    >>> escaped("a\x07b _x0041_")
    'a_x0007_b _x005F_x0041_'
    """
    if len(text) > CELL_CHARACTERS:
        text = text[: CELL_CHARACTERS - 1] + "…"
    if text.isprintable() and "_x" not in text:
        return text
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", _SURROGATE.sub("\ufffd", text))


def number_width(number: float, number_format: str) -> int:
    """A column width at which the number shows, not ####."""
    decimals = len(number_format.partition(".")[2])
    return len(f"{number * (100 if '%' in number_format else 1):,.{decimals}f}") + 3


@lru_cache(1024)
def line_count(text: str, width: float) -> int:
    """The lines that wrapped text takes. Applications do not reliably fit a row's height on opening."""
    return sum(len(textwrap.wrap(line, max(1, int(width)))) or 1 for line in text.split("\n"))


class _StreamCell(Cell):
    """A cell that is told its style's number. A plain one looks it up each time, which is slow."""

    __slots__ = ("style_id",)
    has_style = True


class Sheet(WriteOnlyWorksheet):
    """`append` takes a list of (value, style number). Widths and panes must be set before the first row."""

    def __init__(self, book: Workbook, name: str) -> None:
        super().__init__(book, name)
        book._add_sheet(self)
        self._style_numbers: dict[Style, int] = {}
        self._cell = _StreamCell(self)
        self.page_margins = PageMargins(left=0.5, right=0.5, top=0.6, bottom=0.7, footer=0.3)
        self.oddFooter.left.text = "&A"
        self.oddFooter.right.text = "Page &P of &N"
        self.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        self.page_setup.fitToHeight = 0

    def set_widths(self, widths: Iterable[float]) -> None:
        for number, width in enumerate(widths, 1):
            self.column_dimensions[get_column_letter(number)].width = width

    def style_number(self, style: Style) -> int:
        if style not in self._style_numbers:
            cell = Cell(self)
            cell.number_format = style.number_format
            cell.font = Font(name="Calibri", size=style.size, bold=style.bold, color=f"FF{style.color}")
            cell.alignment = Alignment(style.align, style.vertical, wrap_text=style.wrap, indent=style.indent)
            if style.fill:
                cell.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
            if style.ruled:
                rule = Side("thin", color=f"FF{PALE}")
                cell.border = Border(bottom=rule, right=rule if style.fill == NAVY else None)
            self._style_numbers[style] = cell.style_id
        return self._style_numbers[style]

    def _values_to_row(self, values: Sequence[tuple[Any, int]], row: int) -> Iterator[Cell]:
        """Takes the place of openpyxl's guess at each value's type."""
        cell = self._cell
        cell.row = row
        for column, (value, style) in enumerate(values, 1):
            if isinstance(value, str):
                value, kind = (escaped(value), "s") if value else (None, "n")
            elif isinstance(value, bool):
                kind = "b"
            elif type(value) in _TIME_FORMATS:
                kind, style = "d", self.style_number(Style(_TIME_FORMATS[type(value)]))
            else:
                value, kind = value if value is not None and math.isfinite(value) else None, "n"
            cell.column, cell._value, cell.data_type, cell.style_id = column, value, kind, style
            yield cell
