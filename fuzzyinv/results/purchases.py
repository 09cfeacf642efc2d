"""Today's decision, as a purchase order for each supplier."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..inputs.arguments import Inputs
from ..inputs.rules import split_lines
from ..inputs.suppliers import Suppliers
from ..ordering.decision import Decision


@dataclass
class PurchaseOrder:
    """One supplier's order, an entry a line. If it is better to wait, it holds what is due and no top-up.

    An item whose order is above its max_order has several lines.
    """

    supplier: str  # "" for the items that name none
    items: Ints
    quantities: Floats  # what to put on the order, top-ups included
    top_ups: Floats  # the part of each quantity that is there for the supplier's minimum or order cost
    prices: Floats  # of one unit in that quantity; NaN if unknown
    value: float  # of the lines that have a price
    min_order_value: float = np.nan
    wait: bool = False  # whether the order is put off
    advice: str = ""  # empty if the order is just what is due
    order_cost: float = 0.0  # paid once for the whole order


def purchase_orders(inputs: Inputs, decision: Decision) -> list[PurchaseOrder]:
    suppliers = inputs.suppliers or Suppliers.of("", None, np.full(inputs.count, np.nan))
    due = np.nan_to_num(decision.need)
    total = np.where(decision.wait > 0, due, decision.quantity)
    rows = np.flatnonzero(total > 0)
    rows = rows[np.argsort(suppliers.code[rows], kind="stable")]
    item, quantity = split_lines(rows, total[rows], *inputs.line_limits)
    prices, code = inputs.priced.take(item).price_of(quantity), suppliers.code[item]
    # What is due fills an item's first lines.
    before = np.cumsum(quantity) - quantity
    before -= before[np.maximum.accumulate(np.where(np.diff(item, prepend=-1), np.arange(item.size), 0))]
    extra = np.clip(before + quantity - due[item], 0.0, quantity) * (total > due)[item]
    orders, worth = [], suppliers.total(np.nan_to_num(inputs.priced.value_of(due, *inputs.line_limits)))
    starts = np.flatnonzero(np.diff(code, prepend=-1))
    for lines in map(slice, starts, np.append(starts[1:], item.size)):
        at, wait = code[lines.start], float(decision.wait[item[lines.start]])
        value, least = float(np.nansum(quantity[lines] * prices[lines])), suppliers.minimum[at] or np.nan
        parts = item[lines], quantity[lines], extra[lines], prices[lines]
        order = PurchaseOrder(suppliers.names[at], *parts, value, float(least), wait > 0)
        order.order_cost = float(suppliers.order_cost[at])
        order.advice = _advice(order, float(worth[at]), wait, bool(decision.forced[item[lines.start]]))
        orders.append(order)
    return sorted(orders, key=lambda order: -order.value)


def _advice(order: PurchaseOrder, due: float, wait: float, forced: bool) -> str:
    least, days = order.min_order_value, f"about {wait:.0f} day{'s' * (round(wait) != 1)}"
    under = due < least * (1 - 1e-9)
    parts = [f"What is due is {least - due:,.2f} under the supplier's minimum of {least:,.2f}."] * under
    if order.wait and forced:
        parts.append(
            f"Stock may run out, but no top-up within your rules reaches it for {days}. Wait, or ask for a "
            "smaller order."
        )
    elif order.wait:
        why = (
            "until more is due"
            if under
            else f"to share the order cost of {order.order_cost:,.2f} among more goods"
        )
        parts.append(f"Wait {days}, {why}. The service that was planned allows for that.")
    elif under and np.isnan(order.prices).any():
        parts.append("Some lines have no unit_cost, so it may be met after all.")
    elif order.value < least * (1 - 1e-9):
        parts.append(
            "No top-up within your rules reaches it, nor would a year's wait. Ask for a smaller order."
        )
    elif order.top_ups.any():
        added = f" by {order.value - due:,.2f}" * (order.value > due)
        parts.append(
            f"It is topped up{added}, so that all of this supplier's items last until the next order."
        )
    return " ".join(parts)
