"""Sheets that are laid out for the eye: tables side by side, and values given once for a group."""

from dataclasses import replace
from itertools import accumulate, islice

from fuzzyinv.face import RESULTS

from ..declaration import ITEMS
from ..grid import Grid
from ..options import Options
from ..problems import NoInput
from ..values.cells import Cell, CellColumn, as_text
from .contents import sample_rows
from .header_row import filled_rows, named_fields
from .headers import is_sku
from .spellings import in_english, squashed, words

# Headers that only our results have. Their labels are plainer, and so may be a planner's own.
_TELLING = {"cost_low", "cost_high", "crash_saving", "max_regret", "target_cost", "normal_lead_time_days"}
_RESULT_NAMES = _TELLING | {name for name in RESULTS if name.startswith("annual_")}
_RESULT_LABELS = {squashed(f"{RESULTS[name].label} {RESULTS[name].unit}") for name in _RESULT_NAMES}


def refuse_results(grid: Grid, kind: str, options: Options) -> None:
    """Our own report or results would pass for a list of items, with a year's holding cost for a unit's."""
    top = [row for _, row in islice(filled_rows(grid), 6)]
    lines = ["".join(map(as_text, row)) for row in top[:2]]
    is_ours = len(lines) > 1 and lines[0] == "Inventory plan" and lines[1].startswith("Planned on ")
    for row in top if kind == ITEMS or not grid.sheet else ():  # Results may be kept beside other sheets.
        texts = [cell for cell in row[: _before_results(list(map(as_text, row)))] if isinstance(cell, str)]
        if sum(text in _RESULT_NAMES or squashed(text) in _RESULT_LABELS for text in texts) > 1:
            is_ours = is_ours or "annual_demand" not in named_fields(texts, ITEMS, options, strictly=True)
    if is_ours:
        raise NoInput(
            f"{grid.place} holds the results of a plan that fuzzyinv made, not its input. "
            "Give the items or the sales that the plan was made from."
        )


def _before_results(headers: list[str]) -> int:
    """The width of a table without the results that a template shows to its right, after an empty column."""
    for index in range(2, len(headers)):
        if not headers[index - 1] and any(headers[:index]):
            first, *rest = (squashed(text) for text in headers[index : index + 3])
            broken = headers[index].startswith(("#", "Err:")) and len(headers[index]) > 3
            if broken or (first == "sku" and "status" in rest):
                return index - 1
    return len(headers)


def own_columns(grid: Grid, at: int, headers: list[str], kind: str, options: Options) -> range:
    """The columns of the table, without another that stands beside it after an empty column."""
    width = _before_results(headers)
    rows = sample_rows(at, len(grid.rows))
    gaps = [i for i in range(width) if not headers[i] and not any(as_text(grid.columns[i][r]) for r in rows)]
    blocks = [range(a + 1, b) for a, b in zip([-1, *gaps], [*gaps, width], strict=True) if b > a + 1]
    if len(blocks) < 2:
        return range(width)

    def size(block: range) -> tuple[int, int]:
        named = named_fields([headers[i] for i in block], kind, options)
        return len(named) * ("sku" in named), sum(bool(as_text(grid.columns[block[0]][r])) for r in rows)

    main = max(blocks, key=size)
    own = {squashed(headers[i]) for i in main if is_sku(headers[i])} | {"rowlabels"}
    apart = [b for b in blocks if b is not main and any(squashed(headers[i]) in own for i in b)]
    start = max((block.stop for block in apart if block.stop < main.start), default=0)
    return range(start, min((block.start - 1 for block in apart if block.start > main.stop), default=width))


def _filled_down(column: CellColumn, first: int) -> list[Cell]:
    cells = list(column)
    return cells[:first] + list(
        accumulate(cells[first:], lambda above, cell: cell if as_text(cell) else above)
    )


def with_order_dates(grid: Grid, at: int, headers: list[str]) -> Grid:
    """Beside columns such as "Order Lines/Quantity", an order's own cells are on its first line only."""
    lines = [i for i, text in enumerate(headers) if "/" in text and in_english(text)[:1] == ("lineitem",)]
    own = [i for i in range(len(headers)) if i not in lines and headers[i]]
    if not lines or not own:
        return grid
    columns = list(grid.columns)
    starts = [any(map(as_text, cells)) for cells in zip(*(columns[i] for i in own), strict=True)]
    is_line = [any(map(as_text, cells)) for cells in zip(*(columns[i] for i in lines), strict=True)]
    rows = [row if starts[row] or not is_line[row] or row <= at + 1 else 0 for row in range(len(starts))]
    sources = list(accumulate(rows, max))
    for index in own:
        cells = list(columns[index])
        columns[index] = [cells[row] for row in sources]
    return replace(grid, columns=columns)


def with_headings(grid: Grid, at: int, headers: list[str], dated: int) -> Grid | None:
    """A report by product names each on a row of its own, in a column with no header, above its lines."""
    titles = {word for column in grid.columns for cell in column[:at] for word in in_english(as_text(cell))}
    if headers[0] or "item" not in titles:
        return None
    names, dates = list(map(as_text, grid.columns[0])), list(map(as_text, grid.columns[dated]))
    if any(name and day for name, day in zip(names[at + 1 :], dates[at + 1 :], strict=True)):
        return None
    totals = [name if "total" in words(name)[:1] else "" for name in names]
    headings = ["" if total else name for name, total in zip(names, totals, strict=True)]
    if not any(headings[at + 1 :]):
        return None
    down = _filled_down(headings, at + 1)
    column = [heading if day else total for total, heading, day in zip(totals, down, dates, strict=True)]
    return replace(grid, columns=[column, *grid.columns[1:]])
