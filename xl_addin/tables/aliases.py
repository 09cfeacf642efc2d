"""Exports that name the items in different ways, as by an ID, a code or a name, where one list has both."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .columns.headers import is_sku
from .columns.table import InputTable
from .costs import is_description
from .declaration import ITEMS
from .values.matching import match


def _other_names(table: InputTable) -> Iterator[int]:
    """The columns of a list that name each of its items once."""
    for index in table.unread[:50]:
        header = table.headers[index]
        names = (is_sku(header) or is_description(header)) and not table.options.ignores(header)
        if names and len(table.texts_at(index)[0]) == len(table.texts("sku")[0]):
            yield index


def _translated(table: InputTable, lists: Sequence[InputTable]) -> InputTable:
    names, codes = table.texts("sku")
    if any((match(names[:200], each.texts("sku")[0]) >= 0).any() for each in lists):
        return table
    for each in lists:
        for index in _other_names(each):
            (others, theirs), (skus, own) = each.texts_at(index), each.texts("sku")
            if np.mean((places := match(names, others)) >= 0) > 0.5:
                meant = dict(zip(theirs.tolist(), own.tolist(), strict=True))
                found = [skus[meant[at]] if at >= 0 else name for at, name in zip(places, names, strict=True)]
                columns = list(table.grid.columns)
                columns[table.index("sku")] = np.array(found, object)[codes].tolist()
                table.told.append(f'Its items were found by "{each.headers[index]}" in {each.grid.place}.')
                return replace(table, grid=replace(table.grid, columns=columns))
    return table


def with_one_code(tables: Sequence[InputTable]) -> list[InputTable]:
    """The same tables, where one that shares no SKU with the lists has their codes in place of its own."""
    sound = [table for table in tables if "sku" in table and len(table) and not table.doubt]
    lists = [table for table in sound if table.kind == ITEMS and next(_other_names(table), None) is not None]
    return [
        _translated(table, lists) if lists and table in sound and table not in lists else table
        for table in tables
    ]
