"""Whether the items are the rows of one table, or all that several tables name between them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .columns.table import InputTable
from .declaration import FORECAST, HISTORY
from .keys import Keys
from .options import Options


def _is_one_row_an_item(table: InputTable, sales: InputTable | None) -> bool:
    """A planner's own table is. An export of stock by lot, or by places that the sales lack, is not."""
    if table.options.in_cells or "on_hand" not in table or "annual_demand" in table or sales is None:
        return True
    keys = Keys.of_rows(table)
    return len(keys.firsts if keys.shares_sites(sales) else keys.skus) == len(table)


def roster(
    lists: Sequence[InputTable],
    entries: InputTable | None,
    tables: Mapping[str, InputTable],
    options: Options,
) -> tuple[Keys, dict[str, InputTable], list[InputTable] | None]:
    """The items; the tables, with their columns of locations found; and the lists that name locations.

    The last is None where each row of the one list is an item.
    """
    placed = {table: Keys.of_rows(table) for table in lists if "location" in table}
    for keys in placed.values():
        tables = {kind: keys.with_location(table) for kind, table in tables.items()}
    sold = [tables[kind] for kind in (HISTORY, FORECAST) if len(tables.get(kind, ()))]
    sales = sold[0] if sold else None
    if lists and not options.exported and _is_one_row_an_item(lists[0], sales):
        keys = placed.get(lists[0]) or Keys.of_rows(lists[0])
        shared = [keys.shares_sites(table) for table in tables.values()]
        return replace(keys, by_location=keys.by_location or any(shared)), dict(tables), None
    # A location is planned by itself only if both its sales and, where any is given, its stock are known.
    sited = [
        t for t, keys in placed.items() if (keys.by_location if sales is None else keys.shares_sites(sales))
    ]
    located = bool(sited) or (
        sales is not None and "location" in sales and sales.fields["location"][1].rank < 0
    )
    sold = sold if options.exported else [] if lists else sold[:1]
    others = [table for table in lists if table not in sited]
    homes = [*sited, *sold, *others] if located else [*others, *sold]
    if entries is not None and "annual_demand" in entries:  # items that no export has yet
        texts, codes = entries.texts("annual_demand")
        homes.append(entries.rows_where(np.array(list(map(bool, texts)))[codes]))
    with_sites = [table for table in homes if located and table not in others]
    # Where a list gives the locations, the sales of any other are not ours to plan.
    keys = Keys.of_tables(homes, with_sites, len(sited))
    tables = {kind: keys.with_location(table) for kind, table in tables.items()}
    return keys, tables, [*sited, entries] if located and entries is not None else sited
