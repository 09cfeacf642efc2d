"""A sheet that reads like a page: headings, sentences, short tables and charts on one grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

from openpyxl import Workbook
from openpyxl.chart import BarChart, ScatterChart
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from ..look import ALERT_FILL, ALERT_INK, GREY, MARKED, MIST, NAVY, PAPER
from .cell_styles import (
    LINE_POINTS,
    LINK,
    REMARK,
    TALLEST_ROW,
    TITLE,
    Style,
    body_style,
    header_style,
    line_count,
    number_width,
)
from .columns import GENERAL, Column
from .stream import Formula, StreamedSheet

GRID = 10
GRID_WIDTH = 14
ROW_POINTS = LINE_POINTS + 2
# The printed height for each character of width, on A4 or Letter with a little to spare.
PAGE_POINTS = 6.8

HEADING = Style(size=13, bold=True, color=NAVY, vertical="bottom")
LEAD = Style(size=13, bold=True, wrap=True)
ALERT = Style(fill=ALERT_FILL, color=ALERT_INK, wrap=True, indent=1)
PLAIN = Style(wrap=True)

Chart: TypeAlias = BarChart | ScatterChart
_Cell = tuple[Any, Style, int]  # value, style, span


@dataclass(frozen=True)
class Link:
    text: str
    sheet: str


class Tile(NamedTuple):
    """A large figure, with its name above and a few words below."""

    label: str
    value: Any
    number_format: str
    caption: Any = ""
    color: str = NAVY


@dataclass(frozen=True)
class ChartData:
    """A column of a table that was written, for a chart to draw."""

    label: str
    values: list[Any]
    number_format: str
    sheet: str
    letter: str
    row: int

    @property
    def reference(self) -> str:
        return f"'{self.sheet}'!${self.letter}${self.row}:${self.letter}${self.row + len(self.values) - 1}"

    def first(self, count: int) -> "ChartData":
        return self.part(0, count)

    def part(self, start: int, stop: int) -> "ChartData":
        return replace(self, values=self.values[start:stop], row=self.row + start)


class Page:
    """Gathers rows, and on leaving the `with` block writes them at widths and heights that fit."""

    def __init__(
        self,
        book: Workbook,
        name: str,
        subtitle: str,
        title: str = "",
        grid: int = GRID,
        width: float = GRID_WIDTH,
    ) -> None:
        self.sheet, self.grid, self.width = StreamedSheet(book, name), grid, width
        self.rows: list[list[_Cell]] = []
        self.sections: list[int] = []  # rows before which a page may end
        self.least_heights: dict[int, float] = {}  # for rows whose text can change
        self.text(title or name, TITLE)
        self.remark(subtitle)

    def __enter__(self) -> "Page":
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        if kind is None:
            self._write()

    def text(self, text: str | Formula, style: Style = PLAIN) -> None:
        if text:
            self.rows.append([(text, style, self.grid)])

    def remark(self, text: str) -> None:
        self.text(text, replace(REMARK, wrap=True))

    def gap(self) -> None:
        self.rows.append([])

    def heading(self, text: str, more: str = "") -> None:
        """`more` names the sheet that has the rest."""
        self.gap()
        self.sections.append(len(self.rows))
        link = replace(LINK, align="right", vertical="bottom")
        if more:
            self.rows.append([(text, HEADING, self.grid - 3), (Link(f"See {more}", more), link, 3)])
        else:
            self.text(text, HEADING)

    def links(self, sheets: Sequence[str]) -> None:
        """A bar that leads to other sheets."""
        style = Style(bold=True, color=NAVY, fill=MIST, align="center", apart=True, underline=True)
        spans = _even_spans(len(sheets))
        self.rows.append([(Link(name, name), style, span) for name, span in zip(sheets, spans, strict=True)])

    def tiles(self, tiles: Sequence[Tile]) -> None:
        small = Style(color=GREY, fill=PAPER, align="center", apart=True, wrap=True)
        large = replace(small, size=22, bold=True, wrap=False)
        placed = list(zip(tiles, _even_spans(len(tiles)), strict=True))
        self.rows.append(
            [(tile.label, replace(small, bold=True, vertical="bottom"), n) for tile, n in placed]
        )
        self.least_heights[len(self.rows)] = 34
        self.rows.append(
            [(t.value, replace(large, number_format=t.number_format, color=t.color), n) for t, n in placed]
        )
        self.rows.append([(tile.caption, replace(small, size=10, vertical="top"), n) for tile, n in placed])

    def figure(self, label: str, value: Any, number_format: str = GENERAL, remark: str = "") -> None:
        """A line with one figure and what it means."""
        style = Style(ruled=True, wrap=True, align="left", indent=1)
        self.rows.append(
            [
                (label, style, 3),
                (value, replace(style, number_format=number_format, bold=True, align="right", indent=0), 2),
                (remark, replace(style, color=GREY, indent=2), GRID - 5),
            ]
        )

    def table(
        self, columns: Sequence[Column], marked: int | None = None, wide: bool = False
    ) -> list[ChartData]:
        """A table from the left edge, with one row picked out if `marked`. A `wide` one fills the page."""
        columns = _fitted(columns, wide, self.grid)
        self.rows.append([(column.header, header_style(column), column.span) for column in columns])
        first, left, blocks = len(self.rows) + 1, 1, []
        for column in columns:
            place = self.sheet.title, get_column_letter(left), first
            stored = [cell.value if isinstance(cell, Formula) else cell for cell in column.cells()]
            blocks.append(ChartData(column.label, stored, column.number_format, *place))
            left += column.span
        styles = [replace(body_style(column), wrap=not column.is_numeric) for column in columns]
        for number, values in enumerate(zip(*(column.cells() for column in columns), strict=True)):
            shown = (
                [replace(style, bold=True, fill=MARKED) for style in styles] if number == marked else styles
            )
            self.rows.append(list(zip(values, shown, (column.span for column in columns), strict=True)))
        return blocks

    def chart(self, chart: Chart, top: int, rows: int, left: int = 0, right: int = 0) -> None:
        """Place a chart under `top` rows of the page, between two lines of the grid."""
        margin = 120_000 if left else 0  # a third of a centimetre
        chart.anchor = TwoCellAnchor(
            _from=AnchorMarker(col=left, colOff=margin, row=top),
            to=AnchorMarker(col=right or self.grid, row=top + rows),
        )
        self.sheet.add_chart(chart)
        self.rows += [[] for _ in range(top + rows - len(self.rows))]

    def _write(self) -> None:
        sheet, widths = self.sheet, self._widths()
        sheet.set_widths(widths)
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation = "portrait" if self.grid == GRID else "landscape"
        heights = [max(_height(row, widths), self.least_heights.get(n, 0)) for n, row in enumerate(self.rows)]
        self._break_pages(heights, sum(widths) * PAGE_POINTS / (1 if self.grid == GRID else 2))
        for number, (row, height) in enumerate(zip(self.rows, heights, strict=True), 1):
            cells: list[tuple[Any, int]] = []
            for value, style, span in row:
                if isinstance(value, Link):
                    sheet.link(f"{get_column_letter(len(cells) + 1)}{number}", value.sheet)
                    value = value.text
                sheet.merge(len(cells) + 1, len(cells) + span)
                cells += [(each, sheet.style_number(style)) for each in [value] + [None] * (span - 1)]
            sheet.append(cells, height)

    def _widths(self) -> list[float]:
        widths: list[float] = [self.width] * max(
            self.grid, *(sum(cell[2] for cell in row) for row in self.rows)
        )
        for row in self.rows:
            left = 0
            for value, style, span in row:
                if isinstance(value, int | float):
                    lacking = number_width(value, style.number_format) * style.size / 11 - sum(
                        widths[left : left + span]
                    )
                    widths[left] += max(0, lacking)
                left += span
        return widths

    def _break_pages(self, heights: list[float], room: float) -> None:
        """Start a new page before a section that would be cut in two."""
        top = 0
        for start, stop in zip(self.sections, [*self.sections[1:], len(heights)], strict=False):
            if sum(heights[top:stop]) > room >= sum(heights[start:stop]):
                self.sheet.row_breaks.append(Break(id=start))
                top = start


def _even_spans(count: int) -> list[int]:
    return [GRID // count + (place < GRID % count) for place in range(count)]


def _fitted(columns: Sequence[Column], wide: bool, grid: int) -> list[Column]:
    """Narrow the widest columns of a table that overflows the grid, or widen those of text to fill it."""
    spans = [column.span for column in columns]
    while sum(spans) > grid and max(spans) > 1:
        spans[spans.index(max(spans))] -= 1
    roomy = [place for place, column in enumerate(columns) if column.span > 1] or range(len(columns))
    for turn in range((grid - sum(spans)) * wide):
        spans[roomy[turn % len(roomy)]] += 1
    return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]


def _height(row: list[_Cell], widths: list[float]) -> float:
    height: float = ROW_POINTS
    left = 0
    for value, style, span in row:
        value = value.text if isinstance(value, Link) else value
        if isinstance(value, str):
            scale = style.size / 11
            width = sum(widths[left : left + span]) - style.indent
            lines = line_count(value, width / scale / (1.2 if value.isupper() else 1))
            height = max(height, lines * LINE_POINTS * scale + (6 if style.fill not in ("", MARKED) else 2))
        left += span
    return min(height, TALLEST_ROW)
