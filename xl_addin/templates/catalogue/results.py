"""The results beside the Items table, from one call, and their total.

Text from a function is matched through TRIM or a wildcard, as LibreOffice finds it equal to nothing else.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import APPENDED, IN_WORDS, INPUTS, OPTIONAL, STANDARD, TABLE_ONLY, by_name
from xl_addin.tables.columns.spellings import is_released

from ..drawing import styles
from ..drawing.checks import Check
from ..drawing.formula import NO_FUNCTIONS, quote
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from ..engines.calls import Calls
from . import spilled
from .layout import HEADER, ITEM_COLUMNS, LAST_ROW
from .spilled import column_cells
from .tables import InputArea

FIXED_COLUMNS = by_name(TABLE_ONLY["sku"]) | STANDARD
CARRIED = [name for name in ITEM_COLUMNS if name == "unit_cost" or not is_released("Items", name)]
# Which of these lands in which column depends on the inputs that are given.
OPTIONAL_COLUMNS = OPTIONAL | APPENDED | IN_WORDS | {name: INPUTS[name] for name in CARRIED}
GAP, LEFT = xl_col_to_name(len(ITEM_COLUMNS)), len(ITEM_COLUMNS) + 1
COLUMNS = {name: xl_col_to_name(index) for index, name in enumerate(FIXED_COLUMNS | OPTIONAL_COLUMNS, LEFT)}
FIRST, *_, LAST = COLUMNS.values()
CORNER = f"{FIRST}{HEADER}"
# Columns of the planner's own make the results wider.
FURTHEST = xl_col_to_name(LEFT + 300)


@dataclass(frozen=True)
class Results:
    """References for the sheets that draw on the results."""

    table: str  # as much as the call has filled
    to_order: str  # that column, or an error if there is none
    count: str
    stocked: str  # how many items have their stock given
    problem: str
    warning: str

    def checks(self, wanted: str) -> list[tuple[str, list[Check]]]:
        """Why a list of orders could not be trusted."""
        return [
            (
                "Items",
                [(f'{self.problem}<>""', f'"Orders may be missing here. Items says: "&{self.problem}')],
            ),
            ("The stock", [(f"{self.stocked}=0", quote(f"Fill in on_hand in Items, to see {wanted}."))]),
        ]


def draw(sheet: Sheet, working: Working, calls: Calls, tables: Mapping[str, InputArea]) -> Results:
    hint = "One call of FUZZY_PLAN fills this table. Type nothing in it. Widen a note to read it all."
    sheet.heading(FIRST, "Results", hint)
    ranges = (table.argument for table in tables.values())
    spilled.spill(sheet, LEFT, calls.formula("FUZZY_PLAN", *ranges), _columns(sheet, working))
    spilled.format_by_header(
        sheet, xl_col_to_name(LEFT + len(FIXED_COLUMNS)), LAST, OPTIONAL_COLUMNS.values()
    )
    refused = f'TRIM(${COLUMNS["status"]}{HEADER + 1})="error"'
    for left, right in (("A", "A"), (FIRST, COLUMNS["note"])):
        sheet.highlight(f"{left}{HEADER + 1}:{right}{LAST_ROW}", refused, styles.BAD)
    problem = sheet.book.name("items_problem", working.first_problem(sheet.name, _checks(sheet, tables)))
    count = working.line("Items planned", f"COUNT({column_cells(sheet, COLUMNS['annual_cost'])})", {})
    warning = _total(sheet, working, count, problem)
    link, look = f"internal:{sheet.name}!{COLUMNS['annual_cost']}{HEADER}", styles.LINK | {"indent": 1}
    sheet.worksheet.write_url("I3", link, sheet.format(look), "Go to the results")
    sheet.worksheet.set_landscape()
    sheet.worksheet.print_area(f"{FIRST}1:{COLUMNS['note']}{LAST_ROW}")

    # Where it cannot spill, the call is padded with #N/A, which must not be passed on.
    area, headers = column_cells(sheet, FIRST, FURTHEST), sheet.ref(f"{CORNER}:{FURTHEST}{HEADER}")
    skus = f"INDEX({area},1,1):INDEX({area},{tables['Items'].rows},1)"
    rows, width = (
        working.line(f"{label} of the results", f"MAX(1,COUNTA({cells})-SUMPRODUCT(ISNA({cells})*1))", {})
        for label, cells in (("Rows", skus), ("Columns", headers))
    )
    table = sheet.book.computed_range("items_results", f"INDEX({area},1,1):INDEX({area},{rows},{width})")
    to_order = f'INDEX({area},0,MATCH("to_order*",{headers},0))'
    stocked = working.line("Items with their stock given", f"IFERROR(COUNT({to_order}),0)", {})
    return Results(table, to_order, count, stocked, problem, warning)


def _columns(sheet: Sheet, working: Working) -> list[styles.Look]:
    """Set each column's width, unit and look. Returns the looks."""
    working.section("Items: the unit of each result")
    top = working.row
    for name, field in (FIXED_COLUMNS | OPTIONAL_COLUMNS).items():
        working.line(name, quote(field.unit), {})
    units = working.ref(f"A{top}:B{working.row - 1}")
    for column in COLUMNS.values():
        unit = f'=IFERROR(VLOOKUP(TRIM({column}{HEADER}),{units},2,FALSE),"")'
        sheet.put(f"{column}{HEADER - 1}", unit, styles.NOTE | styles.RIGHT | {"shrink": True})
    sheet.worksheet.set_column(f"{GAP}:{GAP}", 3)
    looks = [
        spilled.set_column(sheet, index, field, {"sku": 18, "note": 50}.get(field.name, 0))
        for index, field in enumerate(FIXED_COLUMNS.values(), LEFT)
    ]
    moving = styles.RIGHT | {"shrink": True}
    sheet.worksheet.set_column(LEFT + len(FIXED_COLUMNS), LEFT + len(COLUMNS) - 1, 19, sheet.format(moving))
    return looks + [moving] * len(OPTIONAL_COLUMNS)


def _total(sheet: Sheet, working: Working, count: str, problem: str) -> str:
    """Returns the warning that follows the total."""
    status, cost, low, notes = (
        column_cells(sheet, COLUMNS[n]) for n in ("status", "annual_cost", "cost_low", "note")
    )
    total = working.line("Total annual cost", f'IF({problem}="",SUMIF({status},"ok*",{cost}),"")')
    sheet.book.name("items_total_cost", total)
    negative = working.line("Items with a cost below 0", f'MAX(COUNTIF({cost},"<0"),COUNTIF({low},"<0"))', {})
    doubt = (
        f'" Warning: this counts a negative cost for "&{negative}&" of them, so do not rely on it. '
        'See their notes."'
    )
    # The notes are out of sight, far to the right.
    noted = f'IF(COUNTIF({notes},"*Warning*")>0," Read the warning in the first note of the results.","")'
    warning = working.line("Warning", f'IF({negative}>0,{doubt},"")&{noted}', {})
    answer = f'"Items planned: "&FIXED({count},0)&". Their total annual cost is "&FIXED({total},2)&"."'
    sheet.worksheet.set_row(2, 56, sheet.format({}))
    for cells in ("A3:H3", f"{FIRST}3:{COLUMNS['annual_cost']}3"):
        sheet.put(cells, f'=IF({problem}="",{answer}&{warning},{problem})', styles.ANSWER)
        sheet.highlight(cells, f'OR({problem}<>"",items_negative>0)', styles.BAD)
    sheet.book.name("items_negative", negative)
    sheet.book.name("items_answer", sheet.ref("A3"))
    return warning


def _checks(sheet: Sheet, tables: Mapping[str, InputArea]) -> list[tuple[str, list[Check]]]:
    """Why there can be no total: every row that was pasted must have been planned."""
    corner, status = sheet.ref(CORNER), column_cells(sheet, COLUMNS["status"])
    errors, answered = f'COUNTIF({status},"error*")', f"COUNTA({status})"
    silent = f"{NO_FUNCTIONS} For #SPILL!, clear the cells of the results."
    left_out = "No total: the last rows of {} are left out. Fill in or delete the empty rows above them."
    in_gap = "No total: the column left of the results must stay empty. Insert new columns among the inputs."
    short = (
        f'"No total: the results stop at row "&(ROW({corner})+{answered}-1)&", before the items do. '
        'Enter the FUZZY_PLAN formula over more rows, or run fuzzyinv plan on this file."'
    )
    refused = (
        f'"No total while rows are in error: "&{errors}&" of them, marked in red. '
        'The note in the results gives the cure."'
    )
    return [
        ("The call", [spilled.corner_check(corner, "sku", silent)]),
        *((name, [(table.leaves_out(), quote(left_out.format(name)))]) for name, table in tables.items()),
        ("The empty column", [(f"COUNTA({column_cells(sheet, GAP)})>0", quote(in_gap))]),
        ("Rows with no result", [(tables["Items"].leaves_out(answered), short)]),
        ("Rows in error", [(f"{errors}>0", refused)]),
    ]
