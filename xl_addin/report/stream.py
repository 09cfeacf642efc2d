"""A worksheet that streams styled cells and never mistakes text for a formula, a number or an error.

openpyxl writes all but the rows, which take it most of its time. This is the only module that uses its
private parts, and the speed benchmark shows what they save.
"""

import math
import re
import shutil
import tempfile
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from ..look import MARGINS, NAVY, PAGE_NUMBER, PALE, WHITE
from .cell_styles import TALLEST_ROW, Style
from .contents import LEADING_SHEETS, PURPOSES

CELL_CHARACTERS = 32_767

# What XML cannot hold, and an underscore that Excel would take for the start of an escape.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SURROGATE = re.compile("[\ud800-\udfff]")
_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}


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


def _opaque(color: str) -> str:
    return color.replace("#", "FF")


@dataclass(frozen=True)
class Formula:
    """Ours, never a user's text. `value` is stored with it, for Protected View and previews."""

    text: str
    value: Any


def _markup(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def _formula_cell(formula: Formula) -> str:
    value, text = formula.value, f"<f>{_markup(formula.text)}</f>"
    if isinstance(value, str):
        return f' t="str">{text}<v>{_markup(escaped(value))}</v></c>'
    number = to_excel(value) if isinstance(value, date) else value
    return f">{text}<v>{number:.16g}</v></c>" if math.isfinite(number) else f' t="str">{text}<v></v></c>'


def _text_cell(text: str) -> str:
    return (
        f' t="inlineStr"><is><t xml:space="preserve">{_markup(escaped(text))}</t></is></c>' if text else "/>"
    )


def _number_cell(number: float) -> str:
    return f"><v>{number:.16g}</v></c>" if math.isfinite(number) else "/>"


@lru_cache(4096)
def _time_cell(moment: date | time | timedelta) -> str:
    return _number_cell(to_excel(moment))


@cache
def _openings(count: int) -> list[str]:
    return [f'<c r="{get_column_letter(number)}' for number in range(1, count + 1)]


class StreamedSheet(WriteOnlyWorksheet):
    """`row` is the number of the last row written."""

    _writer: Any

    def __init__(self, book: Workbook, name: str) -> None:
        super().__init__(book, name)
        book._add_sheet(self)
        self.row, self._links = 0, list[Hyperlink]()
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (`close` and `discard` close it.)
        self._style_numbers: dict[Style, int] = {}
        self._texts = lru_cache(256)(_text_cell)
        self._styles: dict[int, Style] = {}
        self._time_styles: dict[tuple[int, type], int] = {}
        self.sheet_properties.tabColor = _opaque(NAVY if name in LEADING_SHEETS else PALE)
        self.page_margins = PageMargins(**MARGINS, footer=0.3)
        self.oddFooter.left.text = "&A"
        self.oddFooter.right.text = PAGE_NUMBER
        self.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        self.page_setup.fitToHeight = 0

    def set_widths(self, widths: Iterable[float]) -> None:
        for number, width in enumerate(widths, 1):
            self.column_dimensions[get_column_letter(number)].width = width

    def link(self, place: str, sheet: str, cell: str = "A1") -> None:
        """Make a cell lead to one of our sheets."""
        self._links.append(Hyperlink(place, location=f"'{sheet}'!{cell}"))

    def merge(self, first: int, last: int) -> None:
        """Join these columns of the next row."""
        if last > first:
            self.merged_cells.ranges.add(CellRange(None, first, self.row + 1, last, self.row + 1))

    def style_number(self, style: Style) -> int:
        if style not in self._style_numbers:
            cell = Cell(self)
            cell.number_format = style.number_format
            cell.font = Font(
                name="Calibri",
                size=style.size,
                bold=style.bold,
                color=_opaque(style.color),
                u="single" if style.underline else None,
            )
            cell.alignment = Alignment(style.align, style.vertical, wrap_text=style.wrap, indent=style.indent)
            if style.fill:
                cell.fill = PatternFill("solid", fgColor=_opaque(style.fill))
            if style.ruled:
                rule = Side("thin", color=_opaque(PALE))
                cell.border = Border(bottom=rule, right=rule if style.fill == NAVY else None)
            if style.frame:
                cell.border = Border(*[Side("thin", color=_opaque(style.frame))] * 4)
            if style.apart:
                cell.border = Border(*[Side("thick", color=_opaque(WHITE))] * 2)
            self._style_numbers[style], self._styles[cell.style_id] = cell.style_id, style
        return self._style_numbers[style]

    def _time_style(self, number: int, kind: type) -> int:
        """The same style, with a format that shows a date or a time."""
        if (number, kind) not in self._time_styles:
            style = self._styles[number]
            if "yy" not in style.number_format:
                style = replace(style, number_format=_TIME_FORMATS[kind])
            self._time_styles[number, kind] = self.style_number(style)
        return self._time_styles[number, kind]

    def append(self, cells: list[tuple[Any, int]], height: float = 0) -> None:
        """A row of (value, style number). None and NaN leave a cell empty."""
        self.row += 1
        row = str(self.row)
        size = f' ht="{min(height, TALLEST_ROW):g}" customHeight="1"' if height else ""
        parts, texts, middle = [f'<row r="{row}"{size}>'], self._texts, f'{row}" s="'
        for opening, (value, style) in zip(_openings(len(cells)), cells, strict=True):
            kind = type(value)
            if kind is float:
                rest = f"><v>{value:.16g}</v></c>" if value - value == 0 else "/>"
            elif value is None:
                rest = "/>"
            elif isinstance(value, str):
                rest = texts(value)
            elif kind is Formula:
                rest = _formula_cell(value)
            elif kind is bool:
                rest = f' t="b"><v>{value:d}</v></c>'
            elif kind in _TIME_FORMATS:
                rest, style = _time_cell(value), self._time_style(style, kind)
            else:
                rest = _number_cell(value)
            parts.append(f'{opening}{middle}{style}"{rest}')
        self._file.write(f"{''.join(parts)}</row>".encode())

    def close(self) -> None:
        """Puts the rows into the empty sheet that openpyxl writes."""
        self._get_writer()
        self._hyperlinks = self._links
        super().close()
        path = Path(self._writer.out)
        head, tail = path.read_bytes().split(b"</sheetData>")
        with self._file as rows, path.open("wb") as file:
            file.write(head)
            rows.seek(0)
            shutil.copyfileobj(rows, file)
            file.write(b"</sheetData>" + tail)

    def discard(self) -> None:
        self._file.close()


def define_name(book: Workbook, name: str, cells: str) -> None:
    book.defined_names[name] = DefinedName(name, attr_text=cells)


def arrange(book: Workbook) -> None:
    """Put the sheets in the order of the contents. One that is not listed follows the one before it."""
    places, last, names = {}, 0, ["Summary", *PURPOSES]
    for name in book.sheetnames:
        places[name] = last = names.index(name) if name in names else last
    book._sheets.sort(key=lambda sheet: places[sheet.title])


def order_fonts(book: Workbook) -> None:
    """openpyxl writes a font's parts in an order that strict readers refuse."""
    fonts = [copy(font) for font in book._fonts]
    for font in fonts:
        font.__elements__ = ("b", "u", "sz", "color", "name", "family", "scheme")
    book._fonts = IndexedList(fonts)
