"""What an input cell accepts, from its field's declaration.

Validation stops a value that is typed. One that is pasted gets past it, so formulas check again.
"""

from datetime import date

from fuzzyinv.face import LARGEST, Field

from . import styles
from .formula import quote
from .sheet import Sheet

# A condition and the message for it, both as formula text.
Check = tuple[str, str]


def within_limits(field: Field, cell: str) -> str:
    low, high = ">" if field.above else ">=", "<" if field.below else "<="
    return f"AND({cell}{low}{field.low:G},{cell}{high}{field.high:G})"


def number_checks(field: Field, cell: str, optional_if: str = "") -> list[Check]:
    """Checks to be tried in order. A blank passes, and ends them, when `optional_if` holds."""
    missing = quote(f"{field.label} is missing: give a number ({field.unit}).")
    blank = {"": missing, "TRUE": '""'}.get(optional_if, f'IF({optional_if},"",{missing})')
    limits = f"{field.limits} (0% to {field.high:.0%})" if field.is_share else field.limits
    complaint = quote(f"{field.label} must be {limits}, not ")
    if field.high == LARGEST:
        too_large = quote(f"{field.label} must be at most {LARGEST:G} in size, not ")
        complaint = f"IF(ABS({cell})>{LARGEST:G},{too_large},{complaint})"
    typed = f'IFERROR(""""&{cell}&"""","an error")'
    return [
        (f"ISBLANK({cell})", blank),
        (f"NOT(ISNUMBER({cell}))", f'{quote(f"{field.label} must be a number, not ")}&{typed}&"."'),
        (f"NOT({within_limits(field, cell)})", f'{complaint}&{cell}&"."'),
    ]


def validate(sheet: Sheet, cells: str, field: Field, *, mark: bool = True) -> None:
    """Show the field's help on these cells, refuse a bad entry and, with `mark`, colour a pasted one."""
    cell = cells.partition(":")[0]
    rule: dict[str, object]
    if field.choices:
        rule = {"validate": "list", "source": list(field.choices)}
    elif field.is_date:
        rule = {"validate": "date", "criteria": ">=", "value": date(1990, 1, 1)}
    elif field.is_text:
        rule = {"validate": "any"}
    else:
        allowed = f"IF(ISNUMBER({cell}),{within_limits(field, cell)},ISBLANK({cell}))"
        rule = {"validate": "custom", "value": f"={allowed}"}
        if mark:
            sheet.highlight(cells, f"NOT({allowed})", styles.BAD)
    messages = {"input_title": field.label, "input_message": field.help}
    if field.choices or not field.is_text:
        messages["error_message"] = f"{field.label} must be {'a date' if field.is_date else field.limits}."
    sheet.worksheet.data_validation(cells, rule | messages)
