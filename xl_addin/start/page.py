"""One sheet of the planning workbook: a title, a few lines of help, and a table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from math import ceil
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from ..look import GREY, NAVY, PALE, WHITE
from ..report.cell_styles import LINE_POINTS, TITLE, Style
from ..report.stream import StreamedSheet

_TYPED = Style(color="#0000FF", frame=PALE, indent=1)  # blue, as in the templates
_LOOKS = {
    "title": TITLE,
    "help": Style(),
    "aside": Style(size=9, color=GREY),
    "header": Style(bold=True, color=WHITE, fill=NAVY, indent=1),
    "plain": Style(ruled=True, indent=1),
    "note": Style(size=10, color=GREY, ruled=True, indent=1),
    "marked": replace(_TYPED, fill="#FFF9E5"),
    "open": _TYPED,
}
FormCell = tuple[Any, int]  # a value, and the number of its style


class FormSheet:
    def __init__(self, book: Workbook, name: str, widths: Sequence[float], frozen: str | None = None) -> None:
        self.sheet, self.widths = StreamedSheet(book, name), widths
        self.sheet.sheet_view.showGridLines, self.sheet.freeze_panes = False, frozen
        self.sheet.page_setup.orientation, self.sheet.sheet_properties.tabColor = "landscape", None
        self.sheet.set_widths(widths)
        self._number = cache(self._style_number)

    @property
    def row(self) -> int:
        return self.sheet.row

    def _style_number(self, look: str, shown: str, side: str, wrap: bool) -> int:
        style = replace(_LOOKS[look], number_format=shown, align=side, wrap=wrap)
        return self.sheet.style_number(replace(style, indent=0) if side == "center" else style)

    def cell(
        self, value: Any, look: str, shown: str = "General", side: str = "left", wrap: bool = False
    ) -> FormCell:
        return value, self._number(look, shown, side, wrap)

    def add(self, cells: list[FormCell], height: float = 0) -> None:
        self.sheet.append(cells, height)

    def add_wrapped(self, cells: list[FormCell]) -> None:
        """A row as high as its longest text."""
        pairs = zip(cells, self.widths, strict=True)
        lines = max(len(str(value or "")) / (width - 2) for (value, _), width in pairs)
        self.add(cells, LINE_POINTS * max(ceil(lines), 1) + 5)

    def introduce(self, title: str, *lines: str) -> None:
        self.add([self.cell(title, "title")], 30)
        for line in lines:
            self.add([self.cell(line, "help")], LINE_POINTS + 2)

    def header(self, texts: Sequence[str], right: Sequence[int] = ()) -> None:
        sides = ["right" if index in right else "left" for index in range(len(texts))]
        self.add_wrapped(
            [self.cell(t, "header", "General", s, True) for t, s in zip(texts, sides, strict=True)]
        )
        self.sheet.print_title_rows = f"{self.row}:{self.row}"

    def offer(self, cells: str, choices: Sequence[str]) -> None:
        rule = DataValidation(type="list", formula1=f'"{",".join(choices)}"', allow_blank=True, sqref=cells)
        self.sheet.data_validations.append(rule)
