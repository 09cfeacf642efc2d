"""A worksheet that writes each formula with its value, and the habits that all our sheets share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol

from xl_addin.look import MARGINS, PAGE_NUMBER

from . import styles
from .styles import Look

# Sheet name, row and column counted from 0.
Place = tuple[str, int, int]
A4 = 9


@dataclass
class Template:
    """A workbook being written. With no `values` it is the draft from which they are calculated."""

    workbook: Workbook
    values: Mapping[Place, object] | None
    calculated: list[Place] = field(default_factory=list)

    def name(self, name: str, reference: str) -> str:
        self.workbook.define_name(name, f"={reference}")
        return name

    def computed_range(self, name: str, formula: str) -> str:
        """A name for a range that a formula finds. The draft's engine needs the formula written out."""
        return formula if self.values is None else self.name(name, formula)


def corners(cells: str) -> tuple[int, int, int, int]:
    start, _, end = cells.partition(":")
    return (*xl_cell_to_rowcol(start), *xl_cell_to_rowcol(end or start))


class Sheet:
    """Cells are addressed as in Excel: "B4", or "B4:D5" for a block."""

    def __init__(self, book: Template, name: str) -> None:
        self.book, self.name = book, name
        self.worksheet = book.workbook.add_worksheet(name)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(A4)
        self.worksheet.set_margins(**MARGINS)
        self.worksheet.set_footer(f"&L&F, &A&R{PAGE_NUMBER}")
        self._format = cache(lambda items: book.workbook.add_format(dict(items)))

    def format(self, style: Look) -> Any:
        return self._format(tuple((styles.PLAIN | style).items()))

    def ref(self, cells: str) -> str:
        """The absolute reference by which another sheet reads these cells."""
        parts = [(cell.rstrip("0123456789"), cell) for cell in cells.split(":")]
        absolute = ":".join(f"${column}${cell.removeprefix(column)}" for column, cell in parts)
        return f"{quote_sheetname(self.name)}!{absolute}"

    def put(self, cells: str, content: str | float | date | None, style: Look | None = None) -> str:
        """Write a number, a date, a text or an "=formula", merging a block, and return its reference."""
        top, left, bottom, right = corners(cells)
        look = self.format(style or {})
        if (top, left) != (bottom, right):
            self.worksheet.merge_range(cells, "", look)
        if isinstance(content, str) and content.startswith("="):
            self.worksheet.write_formula(top, left, self._local(content), look, self._value(top, left))
        else:
            self.worksheet.write(top, left, content, look)
        return self.ref(cells.partition(":")[0])

    def band(self, cells: str, text: str | None, style: Look) -> None:
        """Style a block without merging it, with a text in its first cell."""
        top, left, bottom, right = corners(cells)
        for row in range(top, bottom + 1):
            self.worksheet.write_row(row, left, [None] * (right - left + 1), self.format(style))
        self.put(cells.partition(":")[0], text, style)

    def spill(self, cells: str, formula: str, header: Look, body: list[Look]) -> None:
        """Write a dynamic array formula. An application that cannot spill fills just these cells."""
        top, left, bottom, right = corners(cells)
        look, value = self.format(body[0] | header), self._value(top, left)
        if self.book.values is None:  # The draft's engine spills from a plain formula.
            self.worksheet.write_formula(top, left, formula)
        else:
            self.worksheet.write_dynamic_array_formula(cells, self._local(formula), look, value)
        for row in range(top, bottom + 1):
            for column in range(left + (row == top), right + 1):
                look = self.format(body[column - left] | (header if row == top else {}))
                self.worksheet.write(row, column, self._value(row, column), look)
        if (top, left) != (bottom, right):
            # Such an application pads a smaller result with #N/A.
            self.highlight(cells, f"ISNA({cells.partition(':')[0]})", styles.UNSEEN)

    def highlight(self, cells: str, condition: str, style: Look) -> None:
        look = self.book.workbook.add_format(style)
        self.worksheet.conditional_format(
            cells, {"type": "formula", "criteria": f"={condition}", "format": look}
        )

    def heading(self, column: str, title: str, subtitle: str) -> None:
        self.worksheet.set_row(0, 30, self.format({}))
        self.put(f"{column}1", title, styles.TITLE)
        self.put(f"{column}2", subtitle, styles.NOTE)

    def _local(self, formula: str) -> str:
        return formula.replace(f"{quote_sheetname(self.name)}!", "")

    def _value(self, row: int, column: int) -> object:
        place = (self.name, row, column)
        self.book.calculated.append(place)
        return None if self.book.values is None else self.book.values[place]
