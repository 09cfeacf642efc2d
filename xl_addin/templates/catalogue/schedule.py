"""The Schedule sheet: the orders of the coming 52 weeks."""

from collections.abc import Mapping
from dataclasses import replace

from fuzzyinv.face import INPUTS, RESULTS, Field

from ..drawing import styles
from ..drawing.checks import number_checks, validate
from ..drawing.formula import quote
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from ..engines.calls import Calls
from . import spilled
from .layout import HEADER
from .results import Results
from .tables import InputArea

FIELDS = {name: INPUTS[name] for name in ("sku", "location", "supplier")}
FIELDS |= {"order_date": INPUTS["date"], "due_date": INPUTS["due_date"], "quantity": INPUTS["quantity"]}
FIELDS["value"] = replace(RESULTS["annual_cost"], unit="this line")
# A schedule is made afresh at each change. This many items take from 1 to 20 seconds, by their rules.
MOST_ITEMS = 200
LIMIT = Field(
    "count",
    "Most items to schedule",
    "items",
    "With more items the list stays empty, which keeps changes quick.",
)


def draw(
    sheet: Sheet, working: Working, calls: Calls, tables: Mapping[str, InputArea], results: Results
) -> None:
    sheet.heading(
        "A", sheet.name, "One call of ORDER_SCHEDULE fills this table, as if demand came as expected."
    )
    sheet.worksheet.set_row(3, 20, sheet.format({}))
    sheet.put("A4", LIMIT.label)
    limit = sheet.book.name("schedule_most_items", sheet.put("B4", MOST_ITEMS, styles.entry(LIMIT)))
    validate(sheet, "B4", LIMIT)

    too_many = (
        f'"Items has "&FIXED({results.count},0)&" items. For their schedule, raise the number in the yellow '
        'cell, or run fuzzyinv plan with --schedule on this file."'
    )
    checks = [
        *results.checks("the schedule"),
        (LIMIT.label, [*number_checks(LIMIT, limit), (f"{results.count}>{limit}", too_many)]),
    ]
    barred = sheet.book.name(
        "schedule_barred", working.first_problem(f"{sheet.name}, before the call", checks)
    )
    call = calls.formula("ORDER_SCHEDULE", *(table.argument for table in tables.values()))
    columns = spilled.listing(sheet, f'=IF({barred}="",{call[1:]},"")', FIELDS, {"sku": 22, "supplier": 20})

    lines = working.line("Order lines", f"COUNT({columns['quantity']})", {})
    short = quote(
        f"The list stops at row {HEADER + spilled.ROWS}, and may go on. Enter its formula over more rows, or "
        "run fuzzyinv plan with --schedule on this file."
    )
    checks = [
        ("Before the call", [(f'{barred}<>""', barred)]),
        ("The call", [spilled.fill_check(sheet, "sku")]),
        ("Lines with no row", [(f"{lines}={spilled.ROWS}", short)]),
    ]
    problem = working.first_problem(sheet.name, checks)
    worth = spilled.total_value(sheet, working, "schedule", problem, columns["quantity"], columns["value"])
    sentence = f'"Order lines in the next 52 weeks: "&FIXED({lines},0)&"."&{worth}'
    spilled.answer(sheet, "schedule", "G", sentence, problem)
