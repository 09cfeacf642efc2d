"""A table of lines that is made out of the cells of others. A fault is told at the cell it came from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from fuzzyinv.face import Ints

from ..problems import Problem
from ..values.cells import Cell, CellColumn
from .contents import Contents, sample_rows
from .headers import Header
from .spellings import squashed
from .table import InputTable

# A column's header and cells, by its field, or by ? and its header if it has none.
NamedColumns = Mapping[str, tuple[str, CellColumn]]


def as_lines(
    sources: list[InputTable], columns: NamedColumns, origins: Ints, moved: Collection[str]
) -> InputTable:
    """`origins` gives each line's source and row, and the column of its `moved` fields or else -1."""
    first, keys = sources[0], list(columns)
    headers, cells = [header for header, _ in columns.values()], [each for _, each in columns.values()]

    def origin(line: int, index: int | None) -> Problem:
        which, row, column = origins[line].tolist()
        source, key = sources[which], "" if index is None else keys[index]
        if key in moved and column >= 0:
            return source.problem(row, column, "")
        own = (at for at, text in enumerate(source.headers) if f"?{squashed(text)}" == key)
        return source.problem(row, key if key in source else next(own, None), "")

    sample = sample_rows(0, len(origins))
    grid = replace(first.grid, columns=cells, rows=np.arange(len(origins)), widths=None, shown={})
    grid.origin, grid.contents = origin, [Contents(column, 0, sample) for column in cells]
    if len(sources) > 1:
        marks = {each.grid.usual_decimal for each in sources if each.grid.usual_decimal}
        others = sources[1].grid.place if len(sources) == 2 else f"{len(sources) - 1} more"
        grid.name, grid.sheet = f"{first.grid.place} and {others}", ""
        grid.usual_decimal = marks.pop() if len(marks) == 1 else None
    meant = {name: header for source in reversed(sources) for name, (_, header) in source.fields.items()}
    fields = {key: (at, meant.get(key, Header(key))) for at, key in enumerate(keys) if key[0] != "?"}
    blank = np.zeros(len(origins), bool)
    table = InputTable(first.kind, grid, first.options, first.header_row, headers, fields, [], blank)
    table.sources = sources
    for which, source in enumerate(sources):
        shifted = np.flatnonzero((origins[:, 0] == which) & np.isin(origins[:, 1], list(source.shifted)))
        table.shifted |= {line: source.shifted[origins[line, 1]] for line in shifted.tolist()}
    return table


def melted(
    table: InputTable, indexes: Sequence[int], label: str, labels: Sequence[Cell], value: str
) -> tuple[NamedColumns, Ints]:
    """A line for each cell of these columns, with its column's label as one field and itself as another."""
    cells, size, times = table.grid.columns, len(table), len(indexes)
    columns = {key: (header, list(own) * times) for key, (header, own) in named_columns(table).items()}
    columns[label] = label, [each for each in labels for _ in range(size)]
    columns[value] = value, list(chain.from_iterable(cells[index] for index in indexes))
    rows = np.tile(np.arange(size), times)
    return columns, np.stack([0 * rows, rows, np.repeat(indexes, size)], axis=1, dtype=np.int32)


def named_columns(table: InputTable) -> dict[str, tuple[str, CellColumn]]:
    keys = {f"?{squashed(table.headers[index])}": index for index in table.unread}
    keys |= {name: index for name, (index, _) in table.fields.items()}
    return {key: (table.headers[index], table.grid.columns[index]) for key, index in keys.items()}


def unmoved(size: int) -> Ints:
    """The origins of lines that are the rows of their source."""
    return np.stack([np.zeros(size, np.intp), np.arange(size), np.full(size, -1)], axis=1, dtype=np.int32)
