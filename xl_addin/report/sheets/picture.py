"""Any item at a glance. Formulas pick its row from a hidden sheet, and the charts draw what they pick."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from fuzzyinv.face import Floats
from xl_addin.number_formats import SHARE, TEXT

from ...look import BLUE, GREEN, GREY, LEAF, MIST, NAVY, ORANGE, RED, SKY
from ...start.sold import serves_others
from ..cell_styles import INPUT, LINE_POINTS, Style, line_count
from ..charts import time_chart
from ..columns import WHOLE, Column, units_format
from ..findings import Findings
from ..page import GRID, GRID_WIDTH, LEAD, ChartData, Page, Tile
from ..picture_data import MISSED, PLANNED, PROMOTED, STOCK_BARS, STOCK_SERIES, PictureData
from ..stream import Formula, StreamedSheet, define_name

NAME, DATA, WORKING = "Item picture", "Picture data", "Picture working"
CHART_ROWS = 16
# The bars of the first chart, and their colours
_PAST = {"Sales": BLUE, PROMOTED: GREEN, MISSED: RED}
_AHEAD = {"Low": "", "Likely range": MIST, PLANNED: LEAF}
WIDTH = 6  # of a packed figure: its sign and five digits
# Under the header of the data comes the row that is shown when no item is found, and then the items.
NOT_FOUND_ROW = 2
NOT_FOUND = {"Title": "No such item here. Choose one from the list."}
# EXACT, since MATCH would take * ? and ~ in an SKU for wildcards. Letter case counts only between two SKUs.
_ROW_OF = "SUMPRODUCT(MAX(EXACT({},{})*ROW(picture_items)))"
_EXACT = _ROW_OF.format("picture_items", "picture_choice")
# An SKU typed without its location finds one of its locations.
_LOOSE = ",".join(
    _ROW_OF.format(f"UPPER({names})", "UPPER(TRIM(picture_choice))")
    for names in ("picture_items", "picture_skus")
)
FIND_ROW = f"IF({_EXACT}>0,{_EXACT},MAX({_LOOSE},ROW('{DATA}'!$A${NOT_FOUND_ROW})))"


def _packed(values: Floats) -> tuple[list[str], Floats, Floats]:
    """Each row as a text of whole numbers, the power of ten that made them whole, and their values.

    A cell for each figure took most of a report's time. Digits alone read alike in every language of Excel.

    >>> texts, scales, _ = _packed(np.array([[12.5, np.nan, -3]]))
    >>> texts, scales.tolist()
    (['012500xxxxxx-03000'], [1000.0])
    """
    values = np.where(np.isfinite(values), values, np.nan)
    largest = np.fmax.reduce(np.abs(values), axis=1, initial=1e-4)
    scales = 10.0 ** np.floor(np.log10((10 ** (WIDTH - 1) - 1) / largest))
    whole = np.round(values * scales[:, None])
    sizes = np.abs(np.nan_to_num(whole)).astype(np.int32)
    letters = np.stack([sizes // 10**power % 10 + ord("0") for power in reversed(range(WIDTH))], axis=2)
    letters[whole < 0, 0], letters[np.isnan(whole)] = ord("-"), ord("x")
    return [row.tobytes().decode() for row in letters.astype(np.uint8)], scales, whole / scales[:, None]


class _Picker:
    """Writes the data, and makes the formulas that read the chosen row of it."""

    def __init__(self, book: Workbook, data: PictureData) -> None:
        self.columns, self.chosen = dict(data.facts), dict[str, list[float]]()
        for name, values in data.series.items():
            texts, scales, stored = _packed(values)
            self.columns |= {name: texts, f"{name} scale": scales.tolist()}
            self.chosen[name] = stored[data.first].tolist()
        self.letters = {name: get_column_letter(number) for number, name in enumerate(self.columns, 1)}
        self.first, self.last_row = data.first, NOT_FOUND_ROW + len(data.items)
        sheet = StreamedSheet(book, DATA)
        sheet.sheet_state, plain = "hidden", sheet.style_number(Style())
        sheet.append([(name, plain) for name in self.columns])
        sheet.append([(NOT_FOUND.get(name), plain) for name in self.columns])
        for row in zip(*self.columns.values(), strict=True):
            sheet.append([(value, plain) for value in row])

    def _cell(self, name: str) -> str:
        return f"INDEX('{DATA}'!${self.letters[name]}$1:${self.letters[name]}${self.last_row},picture_row)"

    def pick(self, name: str) -> Formula:
        return Formula(
            f'IF(ISBLANK({self._cell(name)}),"",{self._cell(name)})', self.columns[name][self.first]
        )

    def _figure(self, name: str, place: int) -> Formula:
        digits = f"MID({self._cell(name)},{1 + WIDTH * place},{WIDTH})"
        return Formula(f'IFERROR(VALUE({digits})/{self._cell(f"{name} scale")},"")', self.chosen[name][place])

    def column(self, name: str, count: int, before: int = 0, after: int = 0) -> Column:
        """The cells before and after are truly empty, so that a line leaves them out."""
        return Column(name, [None] * before + [self._figure(name, n) for n in range(count)] + [None] * after)


def begin(findings: Findings) -> PictureData | None:
    """None if there is nothing to draw."""
    catalogue = findings.catalogue
    has_past_or_future = catalogue.history is not None or "annual_forecast" in findings.results
    is_drawn = len(findings.planned) and (has_past_or_future or findings.has_stock)
    return PictureData(findings) if is_drawn else None


def write(book: Workbook, data: PictureData) -> None:
    data.fill()
    findings, covers = data.findings, ""
    if data.left_out:
        covers = (
            f" It covers the {len(data.items):,} items that matter most, and leaves out {data.left_out:,}. "
            f"First come {'those to order or at risk, then ' * findings.has_stock}the largest."
        )
    with Page(book, NAME, f"Choose an item from the list in the yellow cell, or type it.{covers}") as page:
        picker = _Picker(book, data)
        _chooser(book, page, data, picker)
        _figures(page, data, picker)
        with Page(book, WORKING, f"The chosen item, as the charts of {NAME} draw it.") as working:
            working.sheet.sheet_state = "hidden"
            working.figure("Row of the item", Formula(FIND_ROW, NOT_FOUND_ROW + 1 + data.first))
            define_name(book, "picture_row", f"'{WORKING}'!$D${len(working.rows)}")
            _demand(page, working, data, picker)
            if findings.has_stock:
                _stock(page, working, data, picker)


def _chooser(book: Workbook, page: Page, data: PictureData, picker: _Picker) -> None:
    page.gap()
    page.rows.append([("Item", Style(size=12, bold=True), 1), (data.facts["Item"][data.first], INPUT, 4)])
    define_name(book, "picture_choice", f"'{NAME}'!$B${len(page.rows)}")
    for name, fact in (("picture_items", "Item"), ("picture_skus", "SKU")):
        letter = picker.letters[fact]
        define_name(book, name, f"'{DATA}'!${letter}${NOT_FOUND_ROW + 1}:${letter}${picker.last_row}")
    choices = DataValidation("list", "picture_items", sqref=f"B{len(page.rows)}", showErrorMessage=False)
    page.sheet.data_validations.append(choices)
    for view in page.sheet.sheet_view.selection:
        view.activeCell = view.sqref = f"B{len(page.rows)}"
    page.gap()
    for name, style in (("Title", replace(LEAD, color=NAVY)), ("Why", Style(wrap=True, vertical="top"))):
        scale = style.size / 11
        lines = line_count(max(data.facts[name], key=len), GRID * GRID_WIDTH / scale)
        page.least_heights[len(page.rows)] = min(lines, 6) * LINE_POINTS * scale + 6
        page.text(picker.pick(name), style)


def _figures(page: Page, data: PictureData, picker: _Picker) -> None:
    captions = {"On hand": "units", "On order": "units", "Reorder point": "units", "Order today": "units"}
    captions["Days of cover"] = "from the stock on hand"
    if not data.findings.has_stock:
        captions = dict.fromkeys(("Order quantity", "Reorder point", "Safety stock"), "units")
        captions |= {"Lead time": "days", "Fill rate": "expected"}
    whole = {name: units_format(np.array(data.facts[name])) == WHOLE for name in captions}
    formats = {name: WHOLE if whole[name] else "[>=100]#,##0;#,##0.0" for name in captions}
    formats |= {"Fill rate": SHARE, "Days of cover": WHOLE}
    page.tiles([Tile(name, picker.pick(name), formats[name], text) for name, text in captions.items()])


def _table(working: Page, columns: list[Column]) -> dict[str, ChartData]:
    working.gap()
    return {block.label: block for block in working.table(columns)}


def _demand(page: Page, working: Page, data: PictureData, picker: _Picker) -> None:
    columns = [Column("Period", data.labels, TEXT)]
    columns += [
        picker.column(name, data.ahead, data.back) for name in (*_AHEAD, "Forecast") if name in data.series
    ]
    columns += [picker.column(name, data.back, after=data.ahead) for name in _PAST if name in data.series]
    drawn = _table(working, columns)
    page.heading("Sales and forecast" if data.back else "Forecast")
    steady = ""
    if not data.findings.prospect.foreseen[data.items].all():
        steady = " Unless its demand_model is forecast, an item's forecast is its steady rate."
    if serves_others(data.findings.catalogue).any():
        steady += " Its sales include those of any item that it replaces or is like, or that draws from it."
    page.remark(
        f"Demand should fall within the likely range in about eight {data.period}s out of ten.{steady}"
    )
    bars = [(drawn[name], color) for name, color in (_PAST | _AHEAD).items() if name in drawn]
    chart = time_chart(
        drawn["Period"], bars, [(drawn["Forecast"], ORANGE, "solid")], f"Units a {data.period}"
    )
    page.chart(chart, len(page.rows), CHART_ROWS)


def _stock(page: Page, working: Page, data: PictureData, picker: _Picker) -> None:
    days = [data.findings.today + timedelta(weeks=bar) for bar in range(STOCK_BARS)]
    columns = [picker.column(name, STOCK_BARS) for name in STOCK_SERIES]
    labels, *bars, position, point = _table(working, [Column("From", days, "d mmm yy"), *columns]).values()
    page.heading("Stock in the year ahead")
    page.remark(
        "If demand comes as forecast, and orders are placed as in the Buying plan. Each bar is the stock on "
        "its date, with what arrives, or is short, in that week. "
        + "The lines of a location that supplies others include theirs. "
        * bool(data.findings.is_source.any())
        + data.findings.undated()
    )
    colored = list(zip(bars, (SKY, NAVY, GREEN, LEAF, RED), strict=True))
    lines = [(position, GREY, "solid"), (replace(point, label="Reorder point"), ORANGE, "dash")]
    page.chart(time_chart(labels, colored, lines, "Units"), len(page.rows), CHART_ROWS)
