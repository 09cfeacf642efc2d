"""Today's orders, picked out of a results table."""

from typing import Any

import numpy as np

from fuzzyinv.face import INPUTS, InputError
from xl_addin.tables import is_error, read_numbers
from xl_addin.tables.columns.headers import read_header
from xl_addin.tables.kinds import ITEMS
from xl_addin.tables.values.cells import as_text, error_message
from xl_addin.tables.values.matching import folded

from .cells import Block, Cells, block, to_cell
from .declaration import worksheet_function

COLUMNS = (
    *("supplier", "sku", "location", "order_today", "unit_cost", "order_value"),
    *("stockout_date", "expedite_components", "note", "to_order"),
)
NOTHING = "Nothing is to be ordered today."


@worksheet_function
def ORDERS_TODAY(results: Cells) -> Cells:
    """A table with headers of the items to order today and what each order is worth, sorted by supplier."""
    given = _by_field(block(results))
    empty = [None] * len(given["sku"])
    units, unread = read_numbers(given["order_today"], "order_today")
    if unread:
        raise InputError(f"results, row {min(unread) + 2}: {unread[min(unread)]}")
    paid, listed = (read_numbers(given.get(name, empty), name)[0] for name in ("price_today", "unit_cost"))
    allowed = INPUTS["unit_cost"].allows
    price = np.where(allowed(paid), paid, np.where(allowed(listed), listed, np.nan))
    top_ups = read_numbers(given.get("top_up", empty), "top_up")[0]
    # Results that were pasted from an earlier release have no to_order.
    placed = (
        read_numbers(given["to_order"], "to_order")[0]
        if "to_order" in given
        else units + np.nan_to_num(top_ups)
    )
    value = np.where(INPUTS["on_order"].allows(placed), placed, np.nan) * price
    given |= {"order_today": units, "to_order": placed, "unit_cost": price, "order_value": value}
    notes = zip(top_ups.tolist(), given.get("supplier_advice", empty), given.get("note", empty), strict=True)
    given["note"] = [
        " ".join(filter(None, (f"It includes a top-up of {extra:g}." * (extra > 0), *map(as_text, texts))))
        for extra, *texts in notes
    ]
    suppliers = [folded(as_text(cell)) for cell in given.get("supplier", empty)]
    due = np.flatnonzero(placed > 0).tolist()
    due.sort(key=lambda row: (not suppliers[row], suppliers[row]))
    rows = [[to_cell(given.get(name, empty)[row]) for name in COLUMNS] for row in due]
    # An Excel that cannot spill would repeat a lone header in every row.
    return [list(COLUMNS), *(rows or [[NOTHING * (name == "note") for name in COLUMNS]])]


def _by_field(rows: Block) -> dict[str, Any]:
    """The columns by their headers. Those carried from Items keep the planner's own, such as Vendor."""
    headers = [as_text(cell) for cell in rows[0]]
    if is_error(headers[0]):
        raise InputError(error_message("results", headers[0]))
    if headers[0].startswith("#INPUT! "):
        raise InputError(headers[0].removeprefix("#INPUT! "))
    if headers[:2] != ["sku", "status"]:
        raise InputError("results must be the whole table that FUZZY_PLAN gives, with its header row")
    if "order_today" not in headers:
        raise InputError("results has no order_today: fill in on_hand among the items")
    carried = {
        known.field: at for at, text in reversed([*enumerate(headers)]) if (known := read_header(text, ITEMS))
    }
    places = carried | {text: at for at, text in enumerate(headers)}
    wanted = places.keys() & {*COLUMNS, "price_today", "top_up", "supplier_advice"}
    return {name: [row[places[name]] for row in rows[1:]] for name in wanted}
