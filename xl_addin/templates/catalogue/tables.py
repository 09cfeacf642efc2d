"""Draws the input tables, and finds how far each is filled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import INPUTS
from xl_addin.tables.kinds import KINDS

from ..drawing import styles
from ..drawing.checks import validate
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from . import samples
from .layout import AT_THE_BACK, HEADER, LAST_ROW, RULES, SETTING_ROWS, TABLES

LAST_COLUMN = 16_384
# The columns of a table that cannot have one for each period. LibreOffice is slow to watch whole sheets.
LIST_COLUMNS = 256
# How many empty rows, and how many empty headers, a table may have in it.
SPARE = 20


@dataclass(frozen=True)
class InputArea:
    """An input table, which reaches as far as it is filled."""

    area: str  # From its headers down to the sheet's last row.
    rows: str  # How many rows and columns of the area are in use.
    columns: str
    argument: str = ""  # What is passed to a function.
    has_rows: str = ""

    def cells(self, rows: str = "") -> str:
        return f"INDEX({self.area},1,1):{self.last_cell(rows)}"

    def last_cell(self, rows: str = "") -> str:
        return f"INDEX({self.area},{rows or self.rows},{self.columns})"

    def leaves_out(self, rows: str = "") -> str:
        return f"COUNTA({self.area})>COUNTA({self.cells(rows)})"


def draw(sheets: Mapping[str, Sheet], working: Working) -> dict[str, InputArea]:
    """Returns the tables in the order of FUZZY_PLAN's arguments."""
    working.section("The catalogue: how much of each table is passed to the functions")
    areas, special = {}, {"Items": _items, "History": _history, "Settings": _settings}
    for name, table in TABLES.items():
        sheet = sheets[name]
        sheet.heading("A", name, table.about)
        sheet.worksheet.fit_to_pages(1, 0)
        if name in AT_THE_BACK:
            sheet.worksheet.set_tab_color(styles.PALE)
        areas[name] = special.get(name, _side_table)(sheet, working)
    return areas


def _items(sheet: Sheet, working: Working) -> InputArea:
    _columns(sheet, frozen=1)
    return _with_argument(sheet, _area(sheet, working, HEADER, len(TABLES[sheet.name].columns)))


def _side_table(sheet: Sheet, working: Working) -> InputArea:
    """It is passed with its title, which says what table it is whatever headers are pasted.

    With no rows only empty cells are passed, since a header alone would say that there are none.
    """
    _columns(sheet, frozen=0)
    table = _area(sheet, working, HEADER)
    has_rows = working.line(f"{sheet.name}, has rows", f"IF({table.leaves_out('1')},1,0)", {})
    top = working.line(f"{sheet.name}, first row", f"IF({has_rows}=1,1,ROW(INDEX({table.area},2,1)))", {})
    cells = f"INDEX({sheet.ref(f'A1:A{LAST_ROW}')},{top},1):{table.last_cell()}"
    return _with_argument(sheet, replace(table, has_rows=f"{has_rows}=1"), cells)


def _columns(sheet: Sheet, frozen: int) -> None:
    table = TABLES[sheet.name]
    _top_rows(sheet, frozen)
    for index, (name, field) in enumerate(table.fields.items()):
        column, side = xl_col_to_name(index), styles.side(field)
        style = styles.entry(field) | styles.IN_TABLE | side
        width = max(len(name) + 1, len(field.unit) - 2, 18 if field.is_text and not field.choices else 12)
        # The rules can be folded away, to bring the results nearer.
        folds = sheet.name == "Items" and name in RULES
        sheet.worksheet.set_column(index, index, width, sheet.format(style), {"level": int(folds)})
        sheet.put(f"{column}{HEADER - 1}", field.unit, styles.NOTE | side | {"shrink": True})
        sheet.put(f"{column}{HEADER}", name, styles.HEADER | side)
        validate(sheet, f"{column}{HEADER + 1}:{column}{LAST_ROW}", field, mark=False)
        for at, row in enumerate(table.rows, HEADER + 1):
            sheet.put(f"{column}{at}", row.get(name), style)


def _top_rows(sheet: Sheet, frozen: int) -> None:
    sheet.worksheet.freeze_panes(HEADER, frozen)
    sheet.worksheet.repeat_rows(HEADER - 2, HEADER - 1)
    for index, height in enumerate((30, 15, 8, 8, 15)):
        sheet.worksheet.set_row(index, height, sheet.format({}))


def _history(sheet: Sheet, working: Working) -> InputArea:
    """It takes any shape, so no column has a format or a check of its own."""
    _top_rows(sheet, frozen=1)
    sheet.put(
        f"A{HEADER - 1}",
        f"Clear all from row {HEADER} down, and paste yours there with its headers.",
        styles.NOTE,
    )
    style, dated = styles.INPUT | styles.IN_TABLE, styles.of(INPUTS["date"])
    sheet.worksheet.set_column(0, 0, 18)
    sheet.worksheet.set_column(1, LAST_COLUMN - 1, 11)
    sheet.worksheet.fit_to_pages(0, 0)
    rows: list[Sequence[str | int | date]] = [["sku", *samples.WEEKS]]
    rows += [[sku, *sales] for sku, sales in samples.HISTORY.items()]
    for at, cells in enumerate(rows):
        for index, cell in enumerate(cells):
            look = style if at else styles.HEADER | (dated | styles.RIGHT if index else {})
            sheet.put(f"{xl_col_to_name(index)}{HEADER + at}", cell, look)
    return _with_argument(sheet, _area(sheet, working, HEADER))


def _settings(sheet: Sheet, working: Working) -> InputArea:
    for column, title, width in zip("ABCD", ("name", "value", "unit", "help"), (22, 17, 24, 78), strict=True):
        sheet.worksheet.set_column(f"{column}:{column}", width)
        sheet.put(f"{column}4", title, styles.HEADER)
    for row, (name, field) in enumerate(SETTING_ROWS.items(), 5):
        default = field.default if isinstance(field.default, str | None) else f"{field.default:g}"
        text = field.help + (f" If left empty: {default}." if default else "")
        sheet.put(f"A{row}", name, styles.RULE)
        sheet.book.name(f"all_{name}", sheet.put(f"B{row}", None, styles.entry(field)))
        validate(sheet, f"B{row}", field)
        sheet.put(f"C{row}", field.unit, styles.RULE | styles.UNIT)
        sheet.put(f"D{row}", text, styles.RULE | styles.NOTE | styles.WRAP)
        sheet.worksheet.set_row(row - 1, 28 if len(text) < 180 else 40)
    sheet.worksheet.set_landscape()
    return _with_argument(sheet, _area(sheet, working, 5, 2))


def _area(sheet: Sheet, working: Working, top: int, width: int = 0) -> InputArea:
    """With no `width`, it is as wide as the headers that are pasted."""
    table, by_period = TABLES[sheet.name], KINDS[sheet.name].by_period
    last = xl_col_to_name((width or (LAST_COLUMN if by_period else LIST_COLUMNS)) - 1)
    area = sheet.book.name(f"{table.name}_area", sheet.ref(f"A{top}:{last}{LAST_ROW}"))
    # By way of the area, which outlasts the deletion of its first rows.
    rows = working.line(
        f"{sheet.name}, rows", f"COUNTA(INDEX({area},0,{table.filled_column + 1}))+{SPARE}", {}
    )
    if width:
        return InputArea(area, rows, f"COLUMNS({area})")
    return InputArea(
        area, rows, working.line(f"{sheet.name}, columns", f"COUNTA(INDEX({area},1,0))+{SPARE}", {})
    )


def _with_argument(sheet: Sheet, table: InputArea, cells: str = "") -> InputArea:
    return replace(table, argument=sheet.book.computed_range(TABLES[sheet.name].name, cells or table.cells()))
