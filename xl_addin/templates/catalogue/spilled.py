"""A table that one call spills under the heading of a sheet. Its columns may depend on the inputs."""

from collections.abc import Iterable, Mapping

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import Field

from ..drawing import styles
from ..drawing.checks import Check
from ..drawing.formula import quote, text_or
from ..drawing.sheet import Sheet
from ..drawing.working import Working
from .layout import HEADER, LAST_ROW

# The rows of such a table in an application that cannot spill.
ROWS = 200


def set_column(sheet: Sheet, index: int, field: Field, width: float = 0) -> styles.Look:
    """Give a column the width and look of a field, and return the look."""
    # A formula in a cell that is formatted as text turns into text when it is edited.
    look = styles.side(field) | ({} if field.is_text else styles.of(field))
    width = width or max(len(field.name), len(field.unit), 10) + 1
    sheet.worksheet.set_column(index, index, width, sheet.format(look))
    return look


def spill(sheet: Sheet, left: int, call: str, looks: list[styles.Look]) -> None:
    corner, last = f"{xl_col_to_name(left)}{HEADER}", xl_col_to_name(left + len(looks) - 1)
    header = styles.HEADER | {"text_wrap": False, "bg_color": styles.WHITE}
    sheet.spill(f"{corner}:{last}{HEADER + ROWS}", call, header, looks)
    sheet.highlight(f"{corner}:{last}{HEADER}", f"ISTEXT({corner})", styles.BEST)


def format_by_header(sheet: Sheet, first: str, last: str, fields: Iterable[Field]) -> None:
    """Give each of these columns the number format of whichever field lands in it."""
    tests: dict[str, list[str]] = {}
    for field in fields:
        if not field.is_text:
            shown = styles.of(field)["num_format"]
            tests.setdefault(shown, []).append(f'TRIM({first}${HEADER})="{field.name}"')
    for shown, any_of in tests.items():
        cells = f"{first}{HEADER + 1}:{last}{LAST_ROW}"
        sheet.highlight(cells, f"OR({','.join(any_of)})", {"num_format": shown})


def column_cells(sheet: Sheet, column: str, last: str = "") -> str:
    return sheet.ref(f"{column}{HEADER}:{last or column}{LAST_ROW}")


def listing(
    sheet: Sheet, call: str, fields: Mapping[str, Field], widths: Mapping[str, int]
) -> dict[str, str]:
    """A sheet that is one such table with fixed columns. Returns each column's cells."""
    looks, columns = [], {}
    for index, (name, field) in enumerate(fields.items()):
        column = xl_col_to_name(index)
        looks.append(set_column(sheet, index, field, widths.get(name, 14)))
        sheet.put(f"{column}{HEADER - 1}", field.unit, styles.NOTE | styles.RIGHT)
        columns[name] = column_cells(sheet, column)
    spill(sheet, 0, call, looks)
    sheet.worksheet.freeze_panes(HEADER, 0)
    sheet.worksheet.repeat_rows(HEADER - 2, HEADER - 1)
    sheet.worksheet.set_landscape()
    sheet.worksheet.fit_to_pages(1, 0)
    sheet.worksheet.print_area(f"A1:{column}{LAST_ROW}")
    return columns


def corner_check(corner: str, header: str, message: str) -> Check:
    """The check that a table starts with this header. A refusal in its place is shown, or else `message`."""
    return f'NOT(IFERROR(TRIM({corner})="{header}",FALSE))', text_or(corner, quote(message))


def fill_check(sheet: Sheet, header: str) -> Check:
    """The check that a listing starts with this header."""
    message = "The list did not fill. For #SPILL!, clear the cells under its headers."
    return corner_check(sheet.ref(f"A{HEADER}"), header, message)


def total_value(sheet: Sheet, working: Working, prefix: str, problem: str, units: str, values: str) -> str:
    """Names a listing's total value, and returns the sentence on it."""
    total = working.line(f"{sheet.name}, total value", f'IF({problem}="",SUMIF({values},">0"),"")')
    sheet.book.name(f"{prefix}_total_value", total)
    priced = f'COUNTIF({units},">0")=COUNTIF({values},">0")'
    whose = f'IF({priced}," Together they are"," The purchases with a price are")'
    return f'IF({total}=0,"",{whose}&" worth "&FIXED({total},2)&".")'


def answer(sheet: Sheet, prefix: str, last_column: str, sentence: str, problem: str) -> None:
    """The line above a listing, which is the `problem` while there is one."""
    cells, problem = f"A3:{last_column}3", sheet.book.name(f"{prefix}_problem", problem)
    sheet.worksheet.set_row(2, 56, sheet.format({}))
    sheet.book.name(
        f"{prefix}_answer", sheet.put(cells, f'=IF({problem}="",{sentence},{problem})', styles.ANSWER)
    )
    sheet.highlight(cells, f'{problem}<>""', styles.BAD)
