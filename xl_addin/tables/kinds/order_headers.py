"""The Order headers table: a row for each order, with the date and the status that its lines lack.

It is joined to the lines before they are read, by the key that both have.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzyinv.face import Ints

from ..columns.choice import header_for
from ..columns.layout import likeliest_table
from ..columns.relations import products
from ..columns.spellings import in_english, squashed
from ..columns.table import InputTable
from ..declaration import HISTORY, ORDER_HEADERS, Kind
from ..grid import Grid
from ..options import Options
from ..problems import Problem
from ..values.cells import CellColumn
from ..values.matching import match

_OF_ORDERS = {"order", "invoice", "document", "transaction", "sales", "receipt", "purchase", "po"}


def _headers_in(grid: Grid, kind: str, options: Options) -> InputTable | None:
    table = likeliest_table(grid, kind, options)
    if table is None or not any(contents.is_plainly_dates for contents in table.contents):
        return None
    table.fields, table.doubt = {}, None
    return table


def _shared_key(lines: InputTable, heads: InputTable) -> tuple[int, int] | None:
    """A column of the lines whose values are those of a column that names each order once."""
    found = []
    for key in [
        at
        for at, each in enumerate(heads.contents[:50])
        if each.distinct == len(each.texts) and not each.is_plainly_dates
    ]:
        names = heads.texts_at(key)[0]
        for index in lines.unread[:50] if len(names) == len(heads) else ():
            own, theirs = (set(in_english(text)) for text in (lines.headers[index], heads.headers[key]))
            # Small numbers are in any column of small numbers, so for those the headers must agree too.
            agrees = (own == theirs and own != {"id"}) or bool(
                own & _OF_ORDERS and theirs <= {"id", "no", "code"}
            )
            contents = lines.contents[index]
            if contents.filled and (agrees or not contents.is_numeric or contents.numbers.min() > 999):
                share = np.mean(match(contents.filled, names) >= 0)
                found += [(agrees, share, index, key)] if share > 0.8 else []
    return max(found)[2:] if found else None


def with_order_headers(grid: Grid, heads: Sequence[InputTable], options: Options) -> Grid:
    """Lines that have no dates, with their orders' columns to the right. Any other grid is left as it is."""
    lines = likeliest_table(grid, HISTORY, options) if heads else None
    if lines is None or lines.shifted or not ("quantity" in lines or products(lines.contents)):
        return grid
    if "date" in lines:
        return grid
    lines.doubt = None
    for head in heads:
        if (shared := _shared_key(lines, head)) is None:
            continue
        (texts, codes), width = lines.texts_at(shared[0]), len(lines.headers)
        rows = match(texts, head.texts_at(shared[1])[0])[codes]
        own = set(map(squashed, lines.headers))
        # An order's own number and totals would pass for a line's SKU and quantity.
        meant = (header_for(text, HISTORY, options, partial=True) for text in head.headers)
        taken = [at for at, each in enumerate(meant) if not each or each.field not in ("sku", "quantity")]
        taken = [at for at in taken if at != shared[1] and squashed(head.headers[at]) not in own]
        columns: list[CellColumn] = [
            [text, *cells] for text, cells in zip(lines.headers, lines.grid.columns, strict=False)
        ]
        for at in taken:
            cells = [*head.grid.columns[at], None, None]
            columns.append([head.headers[at], *(cells[row] for row in rows.tolist())])
        head.told.append(f'It was joined to {grid.place} by "{lines.headers[shared[0]]}".')
        head.reshaped = {shared[1]: "order"} | dict.fromkeys(taken, "order")
        origin = partial(_origin, lines, head, rows, dict(enumerate(taken, width)), shared[0])
        return replace(
            grid,
            columns=columns,
            rows=np.append(lines.header_row, lines.grid.rows),
            widths=None,
            origin=origin,
        )
    return grid


def _origin(
    lines: InputTable,
    head: InputTable,
    rows: Ints,
    taken: dict[int, int],
    key: int,
    number: int,
    index: int | None,
) -> Problem:
    row = int(np.searchsorted(lines.grid.rows, number))
    if index in taken and rows[row] >= 0:
        return head.problem(rows[row], taken[index], "")
    return lines.problem(row, key if index in taken else index, "")


KIND = Kind(
    ORDER_HEADERS,
    "a row for each order, if its lines have no date",
    fields=(),
    required=("date",),
    layouts=(_headers_in,),
)
