"""Sheets that are laid out for the eye: tables side by side, and values given once for a group."""

from dataclasses import replace
from itertools import accumulate, islice

from fuzzyinv.face import RESULTS

from ..declaration import HISTORY, ITEMS
from ..grid import Grid
from ..options import Options
from ..problems import NoInput
from ..values.cells import as_text
from ..vocabulary import mentions, names_no_items, says
from .contents import Contents, sample_rows
from .header_row import filled_rows, named_fields
from .headers import is_sku
from .relations import settles
from .spellings import in_english, squashed, words
from .table import InputTable

# Headers that only our results have. Their labels are plainer, and so may be a planner's own.
_TELLING = {"cost_low", "cost_high", "crash_saving", "max_regret", "target_cost", "normal_lead_time_days"}
_RESULT_NAMES = _TELLING | {name for name in RESULTS if name.startswith("annual_")}
_RESULT_LABELS = {squashed(f"{RESULTS[name].label} {RESULTS[name].unit}") for name in _RESULT_NAMES}


def refuse_results(grid: Grid, kind: str, options: Options) -> None:
    """Our own report or results would pass for a list of items, with a year's holding cost for a unit's."""
    top = [row for _, row in islice(filled_rows(grid), 6)]
    lines = ["".join(map(as_text, row)) for row in top[:2]]
    is_ours = len(lines) > 1 and lines[0] == "Inventory plan" and lines[1].startswith("Planned on ")
    if lines and lines[0].startswith("ordersuppliersku") and lines[0].endswith("format"):
        raise NoInput(f"{grid.place} is the log of the orders that were sent, and no export.")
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
    if kind == HISTORY and (out := _block_of_issues(grid, at, headers[:width])):
        return out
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


def _block_of_issues(grid: Grid, at: int, headers: list[str]) -> range | None:
    """Under titles such as Stock In and Stock Out, side by side, the columns of what went out."""
    for row in range(max(at - 2, 0), at):
        titles = {index: text for index in range(len(headers)) if (text := as_text(grid.columns[index][row]))}
        out = [index for index, text in titles.items() if says(text, "went_out", "goods_filler")]
        if len(out) == 1 and any(says(text, "came_in", "goods_filler") for text in titles.values()):
            block = range(out[0], min((index for index in titles if index > out[0]), default=len(headers)))
            if any(is_sku(headers[index]) for index in block):
                return block
    return None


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


def headings(table: InputTable, at: int) -> list[str] | None:
    """Each row's item, in a report that names it on a row of its own above its lines. A total has "Total"."""
    grid, first = table.grid, next(index for index, text in enumerate(table.headers) if text)
    dates = grid.columns[table.index("date")]
    if at + 1 >= len(dates) or as_text(dates[at + 1]):
        return None
    names, heading = [""] * (at + 1), ""
    for row in range(at + 1, len(dates)):
        cells = [] if as_text(dates[row]) else [as_text(column[row]) for column in grid.columns]
        label = next(filter(None, cells[: first + 1]), "")
        if is_total := "total" in words(label)[:1]:
            heading = ""
        elif label and sum(map(bool, cells)) == 1:
            heading = label
        names.append("Total" if is_total else "" if cells else heading)
    # The headings may as well be customers, so the title or the contents must show that they are items.
    above = " ".join(
        [grid.name, grid.sheet, *(as_text(cell) for column in grid.columns for cell in column[:at])]
    )
    own = Contents(names, at + 1, sample_rows(at + 1, len(names)))
    telling = (
        each
        for text, each in zip(table.headers, table.contents, strict=False)
        if {"price", "description", "memo"} & set(in_english(text))
    )
    is_titled = any("item" in in_english(word) for word in above.replace(".", " ").split())
    are_items = is_titled or any(settles(own, each) for each in telling)
    named = [name for name in dict.fromkeys(names) if name not in ("", "Total")]
    return (
        names
        if named and are_items and not mentions(above, "customer") and not names_no_items(named)
        else None
    )
