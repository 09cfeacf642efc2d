"""A table that one call spills under the heading of a sheet. Its columns may depend on the inputs."""

from collections.abc import Iterable

from xlsxwriter.utility import xl_col_to_name

from fuzzyinv.face import Field

from ..drawing import styles
from ..drawing.sheet import Sheet
from .tables import HEADER, LAST_ROW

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


def down(sheet: Sheet, column: str, last: str = "") -> str:
    return sheet.ref(f"{column}{HEADER}:{last or column}{LAST_ROW}")
