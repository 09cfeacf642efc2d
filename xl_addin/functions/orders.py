"""Today's orders, picked out of a results table."""

from collections import defaultdict
from typing import Any

import numpy as np

from fuzzyinv.face import INPUTS, Floats, InputError
from xl_addin.tables import is_error, read_numbers
from xl_addin.tables.columns.headers import read_header
from xl_addin.tables.kinds import ITEMS
from xl_addin.tables.values.cells import as_text, error_message
from xl_addin.tables.values.matching import folded

from .cells import REFUSED, Block, Cells, block, to_cell
from .declaration import worksheet_function

COLUMNS = (
    *("supplier", "sku", "location", "order_today", "unit_cost", "order_value"),
    *("stockout_date", "expedite_components", "note", "to_order"),
)
NOTHING = "Nothing is to be ordered today."
BRIDGING = "A bridging order, because the stock will not last until the usual supplier can deliver."

Columns = defaultdict[str, list[Any]]  # One that the results lack reads as empty.
Line = dict[str, Any]


@worksheet_function
def ORDERS_TODAY(results: Cells) -> Cells:
    """A table with headers of the items to order today and what each order is worth, sorted by supplier. A
    move between your own locations has its source for a supplier, and no value.
    """
    given = _by_field(block(results))
    lines = _usual_lines(given) + _bridging_lines(given)
    lines.sort(key=lambda line: (not line["supplier"], folded(line["supplier"])))
    # An Excel that cannot spill would repeat a lone header in every row.
    rows = ([to_cell(line.get(name)) for name in COLUMNS] for line in lines or [{"note": NOTHING}])
    return [list(COLUMNS), *rows]


def _usual_lines(given: Columns) -> list[Line]:
    need, top_ups = _quantities(given, "order_today"), np.nan_to_num(_quantities(given, "top_up"))
    # Results that were pasted from an earlier release have no to_order.
    placed = _quantities(given, "to_order") if "to_order" in given else need + top_ups
    price = read_numbers(given["price_today" if "price_today" in given else "unit_cost"], "unit_cost")[0]
    price = np.where(INPUTS["unit_cost"].allows(price), price, np.nan)
    price[[bool(as_text(cell)) for cell in given["move_from"]]] = np.nan
    value = np.where(INPUTS["on_order"].allows(placed), placed, np.nan) * price
    figures = {"order_today": need, "to_order": placed, "unit_cost": price, "order_value": value}
    lines = []
    for row in np.flatnonzero(placed > 0).tolist():
        sources = (as_text(given[name][row]) for name in ("move_from", "chosen_supplier", "supplier"))
        notes = [f"Add {top_ups[row]:g} as a top-up, as to_order does."] if top_ups[row] > 0 else []
        notes += [as_text(given[name][row]) for name in ("supplier_advice", "note")]
        lines.append(
            {name: (figures[name] if name in figures else given[name])[row] for name in COLUMNS}
            | {"supplier": next(filter(None, sources), ""), "note": " ".join(filter(None, notes))}
        )
    return lines


def _bridging_lines(given: Columns) -> list[Line]:
    """The results do not hold the faster supplier's price, so these have no value."""
    units = _quantities(given, "bridge_quantity")
    return [
        {name: given[name][row] for name in ("sku", "location", "stockout_date")}
        | {"supplier": as_text(given["bridge_supplier"][row]), "note": BRIDGING}
        | {"order_today": units[row], "to_order": units[row]}
        for row in np.flatnonzero(units > 0).tolist()
    ]


def _quantities(given: Columns, name: str) -> Floats:
    units, unread = read_numbers(given[name], name)
    if unread:
        raise InputError(f"results, row {min(unread) + 2}: {unread[min(unread)]}")
    return units


def _by_field(rows: Block) -> Columns:
    """The columns by their headers. Those carried from Items keep the planner's own, such as Vendor."""
    headers = [as_text(cell) for cell in rows[0]]
    if is_error(headers[0]):
        raise InputError(error_message("results", headers[0]))
    if headers[0].startswith(REFUSED):
        raise InputError(headers[0].removeprefix(REFUSED))
    if headers[:2] != ["sku", "status"]:
        raise InputError("results must be the whole table that FUZZY_PLAN gives, with its header row")
    if "order_today" not in headers:
        raise InputError("results has no order_today: fill in on_hand among the items")
    carried = {
        known.field: at for at, text in reversed([*enumerate(headers)]) if (known := read_header(text, ITEMS))
    }
    places = carried | {text: at for at, text in enumerate(headers)}
    columns = list(zip(*rows, strict=True))
    return defaultdict(
        lambda: [None] * (len(rows) - 1), {name: [*columns[at][1:]] for name, at in places.items()}
    )
