"""The Order today sheet: the results of Items, cut down to what is to be ordered."""

from dataclasses import replace

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import IN_WORDS, INPUTS, RESULTS
from xl_addin.functions.orders import COLUMNS

from ..drawing import styles
from ..drawing.formula import first, quote
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from ..engines.calls import Calls
from . import spilled
from .results import Results
from .tables import HEADER, LAST_ROW

_VALUE = replace(RESULTS["annual_cost"], unit="this order")
FIELDS = {name: (INPUTS | RESULTS | IN_WORDS).get(name, _VALUE) for name in COLUMNS}
WIDTHS = {"supplier": 20, "sku": 20, "location": 12, "order_value": 13, "expedite_components": 28, "note": 60}


def draw(sheet: Sheet, working: Working, calls: Calls, results: Results) -> None:
    hint = "One call of ORDERS_TODAY fills this table from the results of Items. Type nothing in it."
    sheet.heading("A", sheet.name, hint)
    looks = []
    for index, (name, field) in enumerate(FIELDS.items()):
        looks.append(spilled.set_column(sheet, index, field, WIDTHS.get(name, 14)))
        sheet.put(f"{xl_col_to_name(index)}{HEADER - 1}", field.unit, styles.NOTE | styles.RIGHT)
    spilled.spill(sheet, 0, calls.formula("ORDERS_TODAY", results.table), looks)

    units, values = (
        spilled.down(sheet, xl_col_to_name(COLUMNS.index(name))) for name in ("to_order", "order_value")
    )
    place = f'MATCH("to_order*",{results.headers},0)'
    working.section(f"{sheet.name}: the totals")
    ordered = f"INDEX({results.area},0,{place})"
    stocked = working.line("Items with their stock given", f"IFERROR(COUNT({ordered}),0)", {})
    due = working.line("Items to order", f'IFERROR(COUNTIF({ordered},">0"),0)', {})
    unpriced = working.line("Of those, with no price", f"COUNT({units})-COUNT({values})", {})
    corner = sheet.ref(f"A{HEADER}")
    failed = quote("The list did not fill. For #SPILL!, clear the cells under its headers.")
    short = (
        f'"Only "&COUNT({units})&" of the "&{due}&" orders are listed. Enter the ORDERS_TODAY formula over '
        'more rows, or run fuzzyinv plan on this file."'
    )
    checks = [
        (
            "Items",
            [(f'{results.problem}<>""', f'"Orders may be missing here. Items says: "&{results.problem}')],
        ),
        ("The stock", [(f"{stocked}=0", quote("Fill in on_hand in Items, to see what to order today."))]),
        ("The call", [(f'NOT(IFERROR(TRIM({corner})="{COLUMNS[0]}",FALSE))', failed)]),
        ("Orders with no row", [(f"COUNT({units})<{due}", short)]),
    ]
    problem = sheet.book.name("orders_problem", working.first_problem(sheet.name, checks))
    total = working.line("Value of today's orders", f'IF({problem}="",SUMIF({values},">0"),"")')
    sheet.book.name("orders_total_value", total)
    worth = first(
        [
            (f"{total}=0", '""'),
            (f"{unpriced}=0", f'" Together they are worth "&FIXED({total},2)&"."'),
        ],
        f'" Those with a unit_cost are worth "&FIXED({total},2)&"."',
    )
    answer = (
        f'"Items to order today: "&FIXED({due},0)&", of "&FIXED({stocked},0)&" with their stock given."'
        f'&{worth}&IF({results.warning}="",""," There is a warning at the top of Items.")'
    )
    for index, height in ((2, 56), (3, 8)):
        sheet.worksheet.set_row(index, height, sheet.format({}))
    sheet.put("A3:H3", f'=IF({problem}="",{answer},{problem})', styles.ANSWER)
    sheet.highlight("A3:H3", f'{problem}<>""', styles.BAD)
    sheet.book.name("orders_answer", sheet.ref("A3"))
    sheet.worksheet.freeze_panes(HEADER, 0)
    sheet.worksheet.repeat_rows(HEADER - 2, HEADER - 1)
    sheet.worksheet.set_landscape()
    sheet.worksheet.fit_to_pages(1, 0)
    sheet.worksheet.print_area(f"A1:{xl_col_to_name(len(COLUMNS) - 1)}{LAST_ROW}")
