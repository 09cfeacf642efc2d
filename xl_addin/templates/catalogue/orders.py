"""The Order today sheet: the results of Items, cut down to what is to be ordered."""

from dataclasses import replace

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import IN_WORDS, INPUTS, RESULTS
from xl_addin.functions.orders import COLUMNS

from ..drawing.sheet import Sheet
from ..drawing.working import Working
from ..engines.calls import Calls
from . import spilled
from .layout import HEADER, LAST_ROW
from .results import Results

_VALUE = replace(RESULTS["annual_cost"], unit="this order")
FIELDS = {name: (INPUTS | RESULTS | IN_WORDS).get(name, _VALUE) for name in COLUMNS}
WIDTHS = {"supplier": 20, "sku": 20, "expedite_components": 22, "note": 50}


def draw(sheet: Sheet, working: Working, calls: Calls, results: Results) -> None:
    hint = "Order the bold quantities at the right, which include any top-up. ORDERS_TODAY fills the list."
    sheet.heading("A", sheet.name, hint)
    sheet.worksheet.set_row(3, 8, sheet.format({}))
    columns = spilled.listing(sheet, calls.formula("ORDERS_TODAY", results.table), FIELDS, WIDTHS)
    need, order = (xl_col_to_name(COLUMNS.index(name)) for name in ("order_today", "to_order"))
    top = HEADER + 1
    sheet.highlight(f"{order}{top}:{order}{LAST_ROW}", f"ISNUMBER({order}{top})", {"bold": True})
    sheet.highlight(f"{need}{top}:{need}{LAST_ROW}", f"{need}{top}<>{order}{top}", {"font_strikeout": True})

    working.section(f"{sheet.name}: the counts")
    due = working.line("Items to order", f'IFERROR(COUNTIF({results.to_order},">0"),0)', {})
    listed = working.line("Items listed", f'COUNTIF({columns["to_order"]},">0")', {})
    short = (
        f'"Only "&{listed}&" of the "&{due}&" orders are listed. Enter the ORDERS_TODAY formula over '
        'more rows, or run fuzzyinv plan on this file."'
    )
    checks = [
        *results.checks("what to order today"),
        ("The call", [spilled.fill_check(sheet, COLUMNS[0])]),
        ("Orders with no row", [(f"{listed}<{due}", short)]),
    ]
    problem = working.first_problem(sheet.name, checks)
    worth = spilled.total_value(
        sheet, working, "orders", problem, columns["to_order"], columns["order_value"]
    )
    sentence = (
        f'"Items to order today: "&FIXED({due},0)&", of "&FIXED({results.stocked},0)&" with their stock '
        f'given."&{worth}&IF({results.warning}="",""," There is a warning at the top of Items.")'
    )
    spilled.answer(sheet, "orders", "H", sentence, problem)
