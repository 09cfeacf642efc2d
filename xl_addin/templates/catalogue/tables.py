"""The tables that describe a whole catalogue: Items, the tables beside it, and Settings.

`fuzzyinv plan` reads these sheets, in workbooks of every earlier release too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import ALPHAS, COSTS, INPUTS, RATES, Field, by_name
from xl_addin.tables.options import CHOICES, DAYS

from ..drawing import styles
from ..drawing.checks import validate
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from ..engines.interface import BASICS, SHOWN, TODAY
from . import samples
from .samples import Row

SHEETS = ("Items", "History", "Open orders", "Prices", "Lead times", "Lost sales", "Settings")
HEADER, LAST_ROW, LAST_COLUMN = 6, 1_048_576, 16_384
# How many empty rows a table may have in it, and how many empty headers History may have.
SPARE_ROWS = 20
STOCK = ("on_hand", "on_order", "allocated")
_LATER_RULES = ("review_days", "whole_units", "max_cover_days")
RULES = [name for name in (*SHOWN, *_LATER_RULES, "discontinued") if name not in (*BASICS, *STOCK)]
ITEM_COLUMNS = [
    *("sku", *COSTS, "lead_time_days", "lead_time_profile", *RATES),
    *("supplier", "unit_cost", *STOCK, *RULES),
]

_PERIOD = "The periods of History. Choose week or month to add daily sales up. If left out, the dates decide."
_FOR_ALL = ("stock_budget", "order_cost", "holding_rate", "lead_time_days", "lost_rate")
SETTINGS = {"today": replace(INPUTS["date"], label="Today", help=DAYS["today"])} | by_name(
    Field("period", "Period", "", _PERIOD, choices=CHOICES["period"]),
    *(INPUTS[name] for name in (*SHOWN, *_LATER_RULES, *_FOR_ALL, *ALPHAS) if name not in TODAY),
)
# Where a table means something of its own by a field.
_OWN = {
    ("Open orders", "quantity"): replace(INPUTS["quantity"], help="Units still to come.", low=0),
    ("Prices", "unit_cost"): replace(INPUTS["unit_cost"], help="The price of each unit of such an order."),
    ("Items", "on_order"): replace(
        INPUTS["on_order"], help="Units ordered and not yet received. Leave it empty if you use Open orders."
    ),
}
_SUBTITLES = {
    "Items": "Paste your items over these, as values. The results stand to the right.",
    "History": f"Units sold. Clear all from row {HEADER} down, and paste yours there with its headers: "
    "a column for each period, or lines of sku, date and quantity.",
    "Open orders": "A row for each order that a supplier has still to deliver.",
    "Prices": "A row for each price break: the price of every unit of an order of at least that size.",
    "Lead times": "A row for each component. Items name a profile in lead_time_profile.",
    "Lost sales": "A row for each observation, for items with no lost_rate.",
    "Settings": "For all of Items, wherever a row has no value of its own. My item has its own settings.",
}


@dataclass(frozen=True)
class InputArea:
    """An input table, which reaches as far as it is filled."""

    sheet: str
    area: str  # Its columns, down to the sheet's last row.
    rows: str  # How many rows and columns of the area are in use.
    columns: str
    argument: str = ""  # What is passed to a function.

    def cells(self, rows: str = "", top: str = "1") -> str:
        return f"INDEX({self.area},{top},1):INDEX({self.area},{rows or self.rows},{self.columns})"

    def leaves_out(self, rows: str = "") -> str:
        return f"COUNTA({self.area})>COUNTA({self.cells(rows)})"


def draw(sheets: Mapping[str, Sheet], working: Working) -> dict[str, InputArea]:
    for name in SHEETS:
        sheets[name].heading("A", name, _SUBTITLES[name])
    working.section("The catalogue: how much of each table is passed to the functions")
    tables = [
        _table(sheets["Items"], working, ITEM_COLUMNS, samples.ITEMS, "sku"),
        _history(sheets["History"], working),
        _table(sheets["Open orders"], working, ["sku", "quantity", "due_date"], samples.OPEN_ORDERS, "sku"),
        _table(sheets["Prices"], working, ["sku", "min_quantity", "unit_cost"], samples.PRICES, "sku"),
        _table(sheets["Lead times"], working, samples.LEAD_TIME_COLUMNS, samples.LEAD_TIMES, "normal_days"),
        _table(sheets["Lost sales"], working, ["sku", "lost_rate"], samples.LOST_SALES, "lost_rate"),
        _settings(sheets["Settings"], working),
    ]
    return {table.sheet: table for table in tables}


def _table(sheet: Sheet, working: Working, names: list[str], rows: Sequence[Row], counted: str) -> InputArea:
    for index, name in enumerate(names):
        field, column = _OWN.get((sheet.name, name), INPUTS[name]), xl_col_to_name(index)
        side = styles.side(field)
        style = styles.entry(field) | styles.IN_TABLE | side
        width = max(len(name) + 1, 18 if field.is_text and not field.choices else 12)
        # The rules can be folded away, to bring the results nearer.
        sheet.worksheet.set_column(index, index, width, sheet.format(style), {"level": int(name in RULES)})
        sheet.put(f"{column}{HEADER - 1}", field.unit, styles.NOTE | side | {"shrink": True})
        sheet.put(f"{column}{HEADER}", name, styles.HEADER | side)
        validate(sheet, f"{column}{HEADER + 1}:{column}{LAST_ROW}", field, mark=False)
        for at, row in enumerate(rows, HEADER + 1):
            sheet.put(f"{column}{at}", row.get(name), style)
    return _area(sheet, working, HEADER, len(names), names.index(counted))


def _history(sheet: Sheet, working: Working) -> InputArea:
    """It takes any shape, so no column has a format or a check of its own."""
    style, dated = styles.INPUT | styles.IN_TABLE, styles.of(INPUTS["date"])
    sheet.worksheet.set_column(0, 0, 18)
    sheet.worksheet.set_column(1, LAST_COLUMN - 1, 11)
    rows: list[Sequence[str | int | date]] = [["sku", *samples.WEEKS]]
    rows += [[sku, *sales] for sku, sales in samples.HISTORY.items()]
    for at, cells in enumerate(rows):
        for index, cell in enumerate(cells):
            look = style if at else styles.HEADER | (dated | styles.RIGHT if index else {})
            sheet.put(f"{xl_col_to_name(index)}{HEADER + at}", cell, look)
    # By way of the area, which outlasts the deletion of its first rows.
    width = working.line("History, columns", f"COUNTA(INDEX(history_area,1,0))+{SPARE_ROWS}", {})
    area = _area(sheet, working, HEADER, LAST_COLUMN, 0, width)
    sheet.worksheet.fit_to_pages(0, 0)
    return area


def _settings(sheet: Sheet, working: Working) -> InputArea:
    for column, title, width in zip("ABCD", ("name", "value", "unit", "help"), (22, 17, 24, 78), strict=True):
        sheet.worksheet.set_column(f"{column}:{column}", width)
        sheet.put(f"{column}4", title, styles.HEADER)
    for row, (name, field) in enumerate(SETTINGS.items(), 5):
        default = field.default if isinstance(field.default, str | None) else f"{field.default:g}"
        text = field.help + (f" If left empty: {default}." if default else "")
        sheet.put(f"A{row}", name, styles.RULE)
        sheet.book.name(f"all_{name}", sheet.put(f"B{row}", None, styles.entry(field)))
        validate(sheet, f"B{row}", field)
        sheet.put(f"C{row}", field.unit, styles.RULE | styles.UNIT)
        sheet.put(f"D{row}", text, styles.RULE | styles.NOTE | styles.WRAP)
        sheet.worksheet.set_row(row - 1, 28 if len(text) < 180 else 40)
    sheet.worksheet.set_landscape()
    return _area(sheet, working, 5, 2, 0)


def _area(sheet: Sheet, working: Working, top: int, width: int, counted: int, used: str = "") -> InputArea:
    name = sheet.name.lower().replace(" ", "_")
    area = sheet.book.name(f"{name}_area", sheet.ref(f"A{top}:{xl_col_to_name(width - 1)}{LAST_ROW}"))
    column = xl_col_to_name(counted)
    filled = f"COUNTA({sheet.ref(f'{column}{top}:{column}{LAST_ROW}')})"
    rows = working.line(f"{sheet.name}, rows", f"{filled}+{SPARE_ROWS}", {})
    table, start = InputArea(sheet.name, area, rows, used or f"COLUMNS({area})"), "1"
    if top == HEADER:
        sheet.worksheet.freeze_panes(HEADER, int(sheet.name in SHEETS[:2]))
        sheet.worksheet.repeat_rows(HEADER - 2, HEADER - 1)
        for index, height in enumerate((30, 15, 8, 8, 15)):
            sheet.worksheet.set_row(index, height, sheet.format({}))
    if sheet.name == "Open orders":
        # A header alone would say that nothing is on order, whatever Items says.
        headers_only = f"COUNTA({area})=COUNTA({table.cells('1')})"
        start = working.line(f"{sheet.name}, first row", f"IF({headers_only},2,1)", {})
    sheet.worksheet.fit_to_pages(1, 0)
    return replace(table, argument=sheet.book.computed_range(f"{name}_table", table.cells(top=start)))
