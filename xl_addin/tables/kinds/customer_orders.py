"""The Customer orders table: what customers have ordered and not been sent. It stands in for allocated."""

import numpy as np

from fuzzyinv.face import CustomerOrders
from xl_addin.clock import current_day

from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..declaration import Kind
from ..known import Known, Part
from ..vocabulary import mentions
from .open_orders import LONG_OVERDUE_DAYS, OPEN_QUANTITY, looks_like_orders, open_lines, standing_in

CUSTOMER_ORDERS = "Customer orders"


def _read(table: InputTable, known: Known) -> Part:
    size, owners = len(known.keys), known.keys.find(table)
    if not len(table):
        return standing_in(table, known, "allocated", np.zeros(size))
    units, due, problems = open_lines(table, owners, "received", "shipped")
    lapsed = (units > 0) & (known.today - due > LONG_OVERDUE_DAYS)
    if lapsed.any():
        items = np.unique(owners.items[lapsed])
        text = (
            f"is over {LONG_OVERDUE_DAYS} days past on orders for {known.keys.listed(items)}. They "
            "were left out."
        )
        table.warn(table.index("due_date"), text, items)
    for stock in known.lists:
        if "on_hand" in stock and {"available", "free"} & stock.words_of("on_hand"):
            cure = "If it is less them already, give the stock on hand instead."
            stock.warn(stock.index("on_hand"), f"had the orders in {table.grid.place} taken off it. {cure}")
    owed = (units > 0) & ~lapsed
    totals = np.bincount(owners.items[owed], units[owed], size).astype(float)
    orders = CustomerOrders(owners.items[owed], units[owed], due[owed] - known.today)
    dated = not np.isnan(orders.days).all()
    part = Part(
        problems=problems,
        clock=known.dated_clock if dated else None,
        arguments={"customer_orders": orders} if dated else {},
    )
    return part + standing_in(table, known, "allocated", totals)


def _recognise(seen: Sighting) -> bool:
    """Orders that are awaited, with some word of customers and none of suppliers."""
    if "on_hand" in seen.listed or seen.is_by_period or (table := seen.table(CUSTOMER_ORDERS)) is None:
        return False
    said = seen.title | table.all_words
    sold = (
        any(mentions(text, "customer") for text in (*table.headers, table.grid.place))
        or {"sales", "order"} <= seen.title
        or "backorders" in seen.title
    )
    if not sold or "supplier" in said or seen.title & {"purchase", "po", "incoming"}:
        return False
    due = [day for day in table.contents[table.index("due_date")].days if day] if "due_date" in table else []
    if 2 * sum(day > current_day() for day in due) > len(due):
        return True
    return looks_like_orders(seen, table) and not ("sales" in seen.title and "order" not in seen.title)


KIND = Kind(
    CUSTOMER_ORDERS,
    "what customers have ordered and not yet been sent",
    fields=("sku", "quantity", "due_date", "location", "unit_factor"),
    required=("sku", "quantity"),
    read=_read,
    recognise=_recognise,
    headers={"quantity": OPEN_QUANTITY},
    leaves_out=("finished", "shipped", "unplaced"),
    stacks=True,
    most_rows=2_000_000,
)
