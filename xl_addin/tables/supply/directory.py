"""The suppliers that the items have, each under one name, whether a table gives its code or its name."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fuzzyinv.face import Ints

from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import PRICES, SUPPLIERS
from ..known import Known
from ..layers import Tier
from ..values.cells import numbered
from ..values.matching import folded

_CODED = {"code", "id", "no"}
_NAMING = {"supplier", "name", "company", "of", *_CODED}


@dataclass(frozen=True)
class Directory:
    names: list[str]  # as purchase orders give them
    rows: Ints  # of each in the Suppliers table, or -1; and a last -1 for no supplier
    key: int  # the column of that table by which the items name them
    named: int | None  # that of their names, if the key is a code
    _places: dict[str, int]

    def codes(self, texts: Iterable[str]) -> Ints:
        """The place among `names` of each, or -1."""
        distinct, codes = numbered(texts)
        return np.array([self._places.get(folded(text), -1) for text in distinct], np.intp)[codes]


def directory(known: Known) -> Directory:
    """The same whenever it is asked for, so it leaves out the names that Prices and Suppliers give items."""
    listed = known.layers.without(Tier.DETAIL).without(Tier.OFFER)
    texts = list(dict.fromkeys(listed.get("supplier"))) if "supplier" in listed else []
    texts += known.tables[PRICES].texts("supplier")[0] if PRICES in known.tables else []
    table, key, named = known.tables.get(SUPPLIERS), -1, None
    spellings: list[list[str]] = []  # each row's, by column
    if table is not None and len(table):
        key, named, columns = _naming(table, set(map(folded, texts)) - {""})
        spellings = [np.array(cells, object)[codes].tolist() for cells, codes in map(table.texts_at, columns)]
    row_of = {folded(text): row for column in spellings[::-1] for row, text in [*enumerate(column)][::-1]}
    names, rows, places = list[str](), [], dict[str, int]()
    for text in texts:
        if text and folded(text) not in places:
            row = row_of.get(folded(text), -1)
            others = [column[row] for column in spellings if column[row]] if row >= 0 else []
            places |= {folded(each): len(names) for each in others if row_of[folded(each)] == row}
            places[folded(text)] = len(names)
            names.append((spellings[1][row] if named is not None and row >= 0 else "") or text)
            rows.append(row)
    return Directory(names, np.array([*rows, -1], np.intp), key, named, places)


def _naming(table: InputTable, wanted: set[str]) -> tuple[int, int | None, list[int]]:
    """The column that has the items' suppliers; that of their names, if another; and all that name them."""
    said = {
        index: set(in_english(table.headers[index])) for index in (table.index("supplier"), *table.unread)
    }
    own, *others = said
    columns = [
        own,
        *(at for at in others if said[at] <= _NAMING and not table.options.ignores(table.headers[at])),
    ]
    key = max(columns, key=lambda index: len(wanted.intersection(map(folded, table.texts_at(index)[0]))))
    columns = [
        at for at in columns if at != key and len(table.texts_at(at)[0]) == len(table.texts_at(key)[0])
    ]
    named = next((at for at in columns if said[key] & _CODED and not said[at] & _CODED), None)
    return key, named, [key, *sorted(columns, key=lambda at: at != named)]
