"""The grid of Purchase orders: printed columns, the buyer's beside them, and hidden ones for the formulas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from ...cell_styles import LINE_POINTS, Style, line_count
from ...page import PAGE_POINTS, ROW_POINTS
from ...stream import StreamedSheet

MOST_BREAKS = 1023  # the most that a file may hold
LEAST_WIDTH = 112  # of the printed part
SIDE_WIDTHS = (2, 12, 14, 34)  # a gap, and the buyer's three columns

FormCell = tuple[Any, int]


@dataclass
class FormRow:
    printed: list[FormCell]
    height: float
    merged: tuple[int, int] = (0, 0)
    side: Sequence[FormCell] = ()
    key: str = ""
    hidden: Sequence[Any] = ()


class OrderForm:
    """Gathers rows, and keeps count of how full the page is. `row` is the number of the last."""

    def __init__(self, sheet: StreamedSheet, widths: list[float]) -> None:
        self.sheet, self.rows, self.used = sheet, list[FormRow](), 0.0
        self.widths = [width * max(LEAST_WIDTH / sum(widths), 1) for width in widths]
        self.room, self.style = sum(self.widths) * PAGE_POINTS, sheet.style_number

    @property
    def row(self) -> int:
        return len(self.rows)

    def side_letter(self, place: int) -> str:
        return get_column_letter(len(self.widths) + 2 + place)

    def hidden_letter(self, place: int) -> str:
        """After the column of keys."""
        return self.side_letter(len(SIDE_WIDTHS) + place)

    def add(self, cells: list[FormCell], height: float = ROW_POINTS) -> FormRow:
        self.used += height
        self.rows.append(FormRow(cells, height))
        return self.rows[-1]

    def spread(
        self, left: list[FormCell], text: Any, right: list[FormCell], style: Style, lines: int = 1
    ) -> FormRow:
        """A row in which `text` takes all the columns between the cells to its left and right."""
        last, number = len(self.widths) - len(right), self.style(style)
        cells = [*left, (text, number), *[(None, number)] * (last - len(left) - 1), *right]
        row = self.add(cells, lines * LINE_POINTS * style.size / 11 + 5)
        row.merged = len(left) + 1, last
        return row

    def text(self, text: str, style: Style) -> FormRow:
        lines = line_count(text, sum(self.widths) * 11 / style.size - 2)
        return self.spread([], text, [], replace(style, wrap=True), lines)

    def height(self, cells: Sequence[Any]) -> float:
        long = [
            (c, w - 2)
            for c, w in zip(cells, self.widths, strict=True)
            if type(c) is str and len(c) * 1.2 > w - 2
        ]
        lines = max((line_count(c, w / (1.2 if c.isupper() else 1)) for c, w in long), default=1)
        return lines * LINE_POINTS + 4

    def new_page(self) -> FormRow:
        """Returns the empty row that ends the page before."""
        row = self.add([])
        if len(self.sheet.row_breaks) < MOST_BREAKS:
            self.sheet.row_breaks.append(Break(id=self.row))
        self.used = 0
        return row

    def write(self) -> None:
        sheet, blank = self.sheet, [(None, self.style(Style()))]
        sheet.set_widths([*self.widths, *SIDE_WIDTHS])
        last = self.hidden_letter(max(len(row.hidden) for row in self.rows))
        sheet.column_dimensions.group(self.hidden_letter(-1), last, outline_level=0, hidden=True)
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation = "portrait"
        sheet.print_area = f"A1:{get_column_letter(len(self.widths))}{self.row}"
        sheet.oddFooter.right.text = ""  # A supplier gets some pages only, so each order counts its own.
        for row in self.rows:
            cells = row.printed
            if row.side or row.key:
                cells = [*cells, *blank * (len(self.widths) + 1 - len(cells)), *row.side]
                cells += blank * (len(SIDE_WIDTHS) - 1 - len(row.side))
                cells += [(value, blank[0][1]) for value in (row.key, *row.hidden)]
            sheet.merge(*row.merged)
            sheet.append(cells, row.height)
