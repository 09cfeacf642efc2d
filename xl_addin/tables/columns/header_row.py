"""Which row of a grid is the header of a table."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import islice, pairwise

from fuzzyinv.face import ITEM

from ..declaration import ITEMS, KINDS
from ..grid import Grid
from ..limits import HEADER_WITHIN
from ..options import Options
from ..values.cells import Cell, as_text
from ..values.dates import meanings
from .choice import header_for
from .headers import is_spelled
from .spellings import squashed


def filled_rows(grid: Grid) -> Iterator[tuple[int, list[Cell]]]:
    """The rows that may be a header, each with its place."""
    rows = ((at, [column[at] for column in grid.columns]) for at in range(len(grid.rows)))
    return islice(((at, row) for at, row in rows if _filled(row)), HEADER_WITHIN)


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count(None) - row.count("")


def _texts(row: list[Cell]) -> list[str]:
    return [as_text(cell) for cell in row if isinstance(cell, str) and cell.strip("0123456789.,-/: ")]


def named_fields(row: list[Cell], kind: str, options: Options, strictly: bool = False) -> set[str]:
    """The fields that a row's cells name. `strictly` counts only --column and the released spellings."""
    texts = [text for text in _texts(row) if not strictly or options.columns or is_spelled(text, kind)]
    headers = filter(None, (header_for(text, kind, options, partial=not strictly) for text in texts))
    return {each.field for each in headers if not strictly or each.released or each.rank < 0}


def score(row: list[Cell], options: Options) -> int:
    """How much a row looks like the header of any table. A whole line may be one cell, so none is partial."""
    found = ({header_for(text, kind, options) for text in _texts(row)} for kind in KINDS)
    return max(len({header.field for header in headers if header}) for headers in found)


def period_columns(row: list[Cell], options: Options) -> list[int]:
    ignored = {squashed(theirs) for theirs in options.columns}
    return [
        index
        for index, cell in enumerate(row)
        if (meanings(cell) or meanings(cell, "week")) and squashed(as_text(cell)) not in ignored
    ]


def suffices(kind: str, named: set[str], row: list[Cell], options: Options) -> bool:
    """Whether a header with these fields makes a table of this kind."""
    if named.issuperset(KINDS[kind].required):
        return kind == ITEMS or len(KINDS[kind].required) > 1 or len(named - {"location"}) > 1
    if KINDS[kind].by_period:
        return "sku" in named and len(period_columns(row, options)) > 1
    return kind == ITEMS and len(named & ITEM.keys()) > 1


def by_names(grid: Grid, kind: str, options: Options) -> int | None:
    """The row that names the most fields."""
    best, most, fewest, worded = None, (0, 0), 0, False
    for at, row in filled_rows(grid):
        if best is not None and most[0] > 2 and at > best + 10:
            break
        # Under a row of words, a row with figures is likely to be data, where "SKU 12" names no field.
        figures = _filled(row) - len(_texts(row))
        is_data = figures > fewest if best is not None else worded and figures > 0 and not _in_order(row)
        worded = worded or (not figures and _filled(row) > 2)
        named = named_fields(row, kind, options, strictly=is_data)
        if "sku" in named and figures and _is_like_the_next(grid, at):
            continue
        # "Item" may be only a title, so the fuller row wins a tie. Labels may stand over a row of names.
        under_labels = best == at - 1 and len(named_fields(row, kind, options, True)) == most[0] > 1
        if (
            named
            and ((len(named), _filled(row)) > most or under_labels)
            and suffices(kind, named, row, options)
        ):
            best, most, fewest = at, (len(named), _filled(row)), figures
    return best


def _is_like_the_next(grid: Grid, at: int) -> bool:
    """Whether a row starts with a code like the one below it, as SKU_1 is like SKU_2."""
    cells = next((column[at : at + 2] for column in grid.columns if as_text(column[at])), [])
    shapes = [re.sub(r"\d+", "0", as_text(cell)) for cell in cells]
    return (
        len(shapes) == 2 and shapes[0] == shapes[1] and "0" in shapes[0] and any(map(str.isalpha, shapes[0]))
    )


def is_headless(grid: Grid, at: int) -> bool:
    """Whether a row has figures, and in just the columns where the next has them."""
    figured = [[any(map(str.isdigit, as_text(c))) for c in column[at : at + 2]] for column in grid.columns]
    return sum(each == [True, True] for each in figured) > 1 and all(len(set(each)) == 1 for each in figured)


def _in_order(row: list[Cell]) -> bool:
    """Whether a row counts periods: 1, 2, 3, 4 or 202401, 202402, or holds several dates."""
    numbers = [int(text) for text in map(as_text, row) if text.isdecimal() and len(text) < 9]
    steps = [after - before for before, after in pairwise(numbers)]
    counts = len(steps) > (2 if as_text(row[0]) else 1) and all(
        step == 1 or (numbers[0] > 9999 < numbers[-1] and step > 0) for step in steps
    )
    return counts or sum(isinstance(cell, date) or as_text(cell).count("-") == 2 for cell in row) > 2


def by_periods(grid: Grid, options: Options) -> int | None:
    """A row of periods after a cell such as a pivot table's "Row Labels", or an empty one."""

    def is_periods(row: list[Cell]) -> bool:
        spelled = [cell for cell in row if as_text(cell).strip("0123456789.,")]
        return len(period_columns(spelled, options)) > max(2, len(spelled) / 2)

    rows, first = list(filled_rows(grid)), True
    for (at, row), (_, below) in pairwise(rows):
        if is_periods(row):
            return None if is_periods(below) else at  # Row upon row of dates is no header.
        if first and _filled(row) - len(_texts(row)) > 2:  # Bare numbers count only above all other figures.
            if _in_order(row) and len(period_columns(row, options)) > 2:
                return at
            first = False
    return None


def by_shape(grid: Grid, options: Options) -> int | None:
    """The likeliest header whatever its words: the row with the most known ones, or the most words."""

    def merit(found: tuple[int, list[Cell]]) -> tuple[int, bool, int]:
        row = found[1]
        worded = len(_texts(row)) == _filled(row) > 1
        return score(row, options) * worded, worded, _filled(row) if worded else _filled(row) > 1

    return max(islice(filled_rows(grid), 30), key=merit, default=(None,))[0]
