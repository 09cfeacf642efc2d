"""Finds a table in a grid."""

from dataclasses import replace

import numpy as np

from xl_addin.wording import listed

from ..declaration import HISTORY, ITEMS, KINDS
from ..grid import Grid
from ..options import Options
from ..problems import TableError
from ..values.cells import Cell, CellColumn, as_text
from .choice import choose_columns, find_the_rest, guesses, header_for, is_a_line_a_unit
from .contents import Contents, sample_rows
from .data_rows import with_data_rows
from .evidence import Evidence
from .header_row import by_names, by_periods, by_shape, is_headless, period_columns, suffices
from .headers import Header, read_header
from .outline import headings, own_columns, refuse_results, with_order_dates
from .spellings import words
from .table import InputTable


def find_table(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """The table of this kind in a grid, if there is one. A doubt about its columns is raised at first use."""
    refuse_results(grid, kind, options)
    at = by_names(grid, kind, options)
    if at is None and KINDS[kind].by_period:
        at = by_periods(grid, options)
    by_words = at is not None
    if at is None and KINDS[kind].by_period:
        at = by_shape(grid, options)
    if at is None:
        return None
    table, first = _table_under(grid, at, kind, options)
    row = [column[at] for column in table.grid.columns]
    if KINDS[kind].by_period:
        if not (by_words and _by_period(table, row)) and not _by_line(table, at):
            return None
    elif not suffices(kind, set(table.fields), row, options):
        return None
    return _cut_to_data(table, at, first, grid)


def table_of(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """The table of this kind in a grid, in the first of its layouts that leaves no doubt if any does."""
    doubtful = None
    for layout in KINDS[kind].layouts or (find_table,):
        table = layout(grid, kind, options)
        if table is not None and table.is_sure:
            return table
        doubtful = table if doubtful is None else doubtful
    return doubtful


def likeliest_table(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """The rows under the likeliest header, whatever fields they lack."""
    if (at := by_shape(grid, options)) is None:
        return None
    table, first = _table_under(grid, at, kind, options)
    return _cut_to_data(table, at, first, grid) if any(table.headers) else None


def own_history(items: InputTable) -> InputTable | None:
    """The same rows read as history: one sheet may hold both costs and a column for each period."""
    grid = items.grid
    probe = replace(
        grid, columns=[[text] for text in items.headers], rows=np.array([items.header_row]), widths=None
    )
    found = find_table(probe, HISTORY, items.options)
    return None if found is None else replace(found, grid=grid, blank=items.blank, shifted=items.shifted)


def _cut_to_data(table: InputTable, at: int, first: int, whole: Grid) -> InputTable:
    doubt, table.doubt = table.doubt, None
    with_data_rows(table, at, first, whole.cuts).doubt = doubt
    return table


def _table_under(grid: Grid, at: int, kind: str, options: Options) -> tuple[InputTable, int]:
    """The table under a header row, with its columns chosen, and its first row."""
    headers = [" ".join(as_text(column[at]).replace("_x000D_", " ").split()) for column in grid.columns]
    own = own_columns(grid, at, headers, kind, options)
    headers = [""] * own.start + headers[own.start : own.stop]
    columns = [[None] * len(grid.rows) for _ in range(own.start)] + grid.columns[own.start : own.stop]
    for index, column in enumerate(columns):
        if not headers[index]:  # A pivot table labels its totals higher up.
            above = map(as_text, column[max(at - 2, 0) : at])
            headers[index] = next((text for text in above if "total" in words(text)), "")
    grid = with_order_dates(replace(grid, columns=columns), at, headers)
    joined = _joined_with_units(grid, at, headers, kind, options)
    first = at + (2 if joined else 1)
    if grid.contents is None or first < len(grid.rows):
        rows = sample_rows(first, len(grid.rows))
        grid.contents = [Contents(c, first, rows, grid.shown.get(i, "")) for i, c in enumerate(grid.columns)]
    table = InputTable(kind, grid, options, int(grid.rows[at]), joined or headers, {}, [], np.zeros(0, bool))
    choose_columns(table)
    return table, first


def _joined_with_units(
    grid: Grid, at: int, headers: list[str], kind: str, options: Options
) -> list[str] | None:
    """The headers joined with the next row, if that holds only their units."""
    if at + 1 >= len(grid.rows):
        return None
    below = [as_text(column[at + 1]) for column in grid.columns]
    joined = [
        f"{text} ({unit.strip('()[]')})" if unit else text for text, unit in zip(headers, below, strict=True)
    ]
    known = [index for index, text in enumerate(headers) if below[index] and header_for(text, kind, options)]
    figures = any(character.isdigit() for i in known for character in below[i].replace("0 to 1", ""))
    read = (read_header(joined[index], kind) for index in known)
    return joined if known and not figures and all(read) else None


def _by_period(table: InputTable, row: list[Cell]) -> bool:
    """Read it as one column a period, unless it is plainly lines."""
    lines = [table.fields[name] for name in KINDS[table.kind].required if name in table]
    whole = len(lines) == len(KINDS[table.kind].required)
    if whole and all(header.released or header.rank < 1 for _, header in lines):
        return False
    periods = period_columns(row, table.options)
    if len(periods) < 2 or (whole and table.sku_recurs()):
        return False
    choose_columns(table, without=("date", "quantity"))
    if "sku" not in table:
        taken = {index for index, _ in table.fields.values()}
        left = [i for i in range(periods[0]) if i not in taken and any(table.contents[i].texts[:4])]
        if not left:
            return False
        table.fields["sku"] = left[0], Header("sku")
        table.warn(left[0], "was taken to hold the SKUs.")
    table.periods = periods
    if 2 * sum(table.contents[index].shown == "money" for index in periods) > len(periods):
        cure = "Export the units sold. If these are units, give the cells a plain number format."
        table.doubt = TableError(f"{table.grid.place} has its periods formatted as money. {cure}")
    return True


def _add_column(table: InputTable, at: int, name: str, header: str, cells: CellColumn) -> None:
    grid, contents = table.grid, Contents(cells, at + 1, sample_rows(at + 1, len(cells)))
    table.grid = replace(
        grid, columns=[*grid.columns, cells], widths=None, contents=[*table.contents, contents]
    )
    table.fields[name] = len(table.headers), Header(name)
    table.headers.append(header)


def _by_line(table: InputTable, at: int) -> bool:
    headless = "sku" not in table and "date" in table
    if headless and (names := headings(table, at)):
        _add_column(table, at, "sku", "the headings above the lines", names)
    if table.kind == HISTORY and is_a_line_a_unit(table):
        _add_column(table, at, "quantity", "the count of lines", [1] * len(table.grid.rows))
        table.guessed = True
        table.warnings.append(f"{table.grid.place} has no quantities, so each line was counted as one unit.")
    if not all(name in table for name in KINDS[table.kind].required):
        return find_the_rest(table)
    # A list of items may have a date too, such as the day on which each was created.
    skus, header = table.contents[table.index("sku")], table.fields["date"][1]
    like_items = len(skus.filled) > 4 or read_header(table.headers[table.index("quantity")], ITEMS)
    return header.released or header.rank < 1 or not like_items or table.sku_recurs()


def no_table(grid: Grid, kind: str, options: Options) -> TableError:
    """Say what was looked for, and what stands there instead."""
    declared = KINDS[kind]
    others = [name for name in declared.fields if name not in (*declared.required, "location")]
    wanted = listed(declared.required) + ", or sku and one column a period" * declared.by_period
    if kind == ITEMS:
        wanted = "sku, annual_demand, weekly_sd and the costs"
    elif len(declared.required) == 1:
        wanted += f" and one of {listed(others, 4)}"
    at = by_shape(grid, options)
    if at is None:
        return TableError(f"{grid.place} is empty. The {kind} table needs a header row with {wanted}.")
    table, _ = _table_under(grid, at, kind, options)
    if is_headless(grid, at):
        return TableError(
            f"{grid.place} seems to have no header row. Add one above its first line: {wanted}."
        )
    lines = [
        f"{grid.place} has no {kind} table: no row has the headers {wanted}. The likeliest is row "
        f"{table.header_row}, which holds {listed((text[:40] for text in table.headers if text), 12)}."
    ]
    lines += [f'"{table.headers[index]}" {reason}.' for index, (_, reason) in table.passed_over.items()]
    lacking = [name for name in declared.required if name not in table]
    evidence = Evidence(kind, table.headers, table.contents)
    found = {name: likely[0].text for name in lacking if (likely := guesses(table, evidence, name))}
    name = next(iter(found or lacking), "sku")
    if "date" in table and not lacking:
        lines.append("No SKU comes again on another date, so it looks like a list of items.")
    cure = options.renaming(
        found.get(name, "Their header")[:120] if options.in_cells else "Their header", name
    )
    lines.append(f"To say what a column holds, {cure} or the like.")
    whole = len(set(found.values())) == len(lacking)
    settling = [word for name, text in found.items() for word in ("--column", f"{text}={name}")]
    return TableError(" ".join(lines), settling if whole else [])
