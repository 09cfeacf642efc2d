"""Tables as a worksheet function gets them: lists of rows."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from xl_addin.wording import listed

from .catalogue import Catalogue
from .columns.headers import Header
from .columns.layout import no_table, table_of
from .columns.sighting import Sighting, is_sales_lines
from .columns.table import InputTable
from .declaration import HISTORY, ITEMS, LOTS, kind_named
from .grid import Grid
from .join import join_tables
from .kinds import SIDE_TABLES
from .known import Terms
from .lacking import lacking
from .options import Options
from .problems import TableError
from .settings import Pairs, Settings, read_settings, with_choices
from .values.cells import Cell, as_text, error_message, is_error

RangeRows = Sequence[Sequence[Cell]]
_ABOUT_SALES = ("sku", "location", "group", "launch_date", "days_out_of_stock", "discontinued")
# The order of FUZZY_PLAN's tables after its settings.
_IN_ORDER = ("lost_sales", "history", "open_orders", "in_stock", "forecast", "prices", "suppliers")


def read_ranges(
    items: RangeRows,
    lead_times: RangeRows | None = None,
    settings: Pairs | None = None,
    *ranges: RangeRows | None,
    **named: RangeRows | None,
) -> Catalogue:
    """Read ranges by the same rules as files. Empty rows of `items` are kept, and marked as blank.

    >>> costs = {"order_cost": 200, "holding_cost": 20, "fill_rate_target": "95%", "lost_rate": 0.5}
    >>> rows = [["Part no", "Monthly demand", "Weekly SD", "Lead time (weeks)"], [417, "50", 7, 8]]
    >>> catalogue = read_ranges(rows, settings=costs)
    >>> catalogue.skus, catalogue.values["annual_demand"].tolist(), catalogue.lead_time.normal_days.tolist()
    (['417'], [600.0], [56.0])
    """
    checked = read_settings(settings or {})
    given = {"items": items, "lead_times": lead_times} | dict(zip(_IN_ORDER, ranges, strict=False)) | named
    tables = _tables_in(
        given | {f"table_{n}": rows for n, rows in enumerate(ranges[len(_IN_ORDER) :], 1)}, checked, ITEMS
    )
    if all(table.kind != HISTORY for table in tables) and is_sales_lines(tables[0]):
        raise TableError("items holds sales lines: give a list of SKUs as items, and the sales as history")
    return join_tables(tables, Terms(checked))


def read_history(
    history: RangeRows, settings: Pairs, items: RangeRows | None = None, **others: RangeRows
) -> Catalogue:
    """A catalogue that is good only for its history: of each SKU at each location, or else of `items`."""
    checked = read_settings(settings)
    *lists, sales = _tables_in({"items": items, "history": history}, checked, HISTORY)
    if not len(sales):
        raise TableError("history has a header and no sales: give its rows too")
    if lists:
        table = lists[0]
        for name in table.fields.keys() - _ABOUT_SALES:  # as if their columns were not there
            table.headers[table.fields.pop(name)[0]] = ""
    elif "location" in sales:  # as if the planner had named this column
        sales.fields["location"] = sales.index("location"), Header("location", rank=-1)
    unneeded = dict.fromkeys(lacking([], {}, {HISTORY: sales}), 1.0)
    kept = {name: value for name, value in checked.items() if name in _ABOUT_SALES}
    sides = _tables_in(dict(others), checked, HISTORY)
    return join_tables([*lists, sales, *sides], Terms(kept | unneeded | {"demand_model": "forecast"}))


def _tables_in(given: dict[str, RangeRows | None], settings: Settings, required: str) -> list[InputTable]:
    """The table in each argument. One that is not named after a kind is known by its headers."""
    options, tables = with_choices(Options(in_cells=True), settings), []
    for name, rows in given.items():
        if kind_named(name) != required and not any(as_text(cell) for row in rows or () for cell in row):
            continue
        if name.startswith("table_") and rows and is_error(rows[0][0]):
            raise TableError(error_message(name, rows[0][0]))
        grid = Grid(name, list(zip_longest(*rows or ())), np.arange(1, len(rows or ()) + 1))
        title = [text for cell in (rows or [()])[0] if (text := as_text(cell))]
        kind = (
            kind_named(name) or (len(title) == 1 and kind_named(title[0])) or Sighting(grid, options).kind()
        )
        if kind == ITEMS and name != "items" and "expiry_date" in Sighting(grid, options).listed:
            kind = LOTS
        if kind is None or (kind not in SIDE_TABLES and name != "items"):
            raise TableError(f"{name} has the headers of none of these tables: {listed(SIDE_TABLES, 20)}.")
        if (table := table_of(grid, kind, options)) is None:
            raise no_table(grid, kind, options)
        tables.append(table)
    return tables
