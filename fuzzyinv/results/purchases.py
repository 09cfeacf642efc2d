"""Today's decision, as a purchase order for each supplier."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Columns, Floats, Ints, rows_of, totals
from ..inputs.arguments import Inputs
from ..inputs.prices import Tiers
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
    due_days: Floats = field(init=False)  # calendar days
    bridging: Bools = field(init=False)  # the lines of items that usually come from a slower supplier
    _tiers: Tiers = field(init=False, repr=False)

    @property
    def breaks(self) -> list[tuple[Floats, Floats]]:
        """For each line, the rising least quantities from 0, and their prices."""
        tiers = zip(self._tiers.start, self._tiers.price, strict=True)
        return [(start[start < np.inf], price[start < np.inf]) for start, price in tiers]


@dataclass
class Lines(Columns):
    """An entry for each line of one day's purchase orders and transfers."""

    item: Ints
    quantity: Floats
    due_days: Floats
    price: Floats
    supplier: NDArray[np.object_]
    code: Ints  # of the supplier
    source: Ints
    offer: Ints  # of a bridging line, and otherwise -1


def order_lines(inputs: Inputs, decision: Decision, quantity: Floats) -> Lines:
    """By item, with `quantity` bought from each one's usual supplier."""

    def bought(terms: Inputs, rows: Ints, units: Floats, due: Floats, items: Ints | None) -> Lines:
        row, size = split_lines(rows, units, *terms.line_limits)
        place, none = np.searchsorted(rows, row), np.full(row.size, -1)
        names, code = (
            (terms.suppliers.names, terms.suppliers.code[row]) if terms.suppliers else ([""], 0 * row)
        )
        price, named = terms.priced.take(row).price_of(size), np.array(names, dtype=object)[code]
        item, offer = (row, none) if items is None else (items[place], row)
        return Lines(item, size, due[place], price, named, code, none, offer)

    rows, moves = rows_of((quantity > 0) & (inputs.source < 0)), decision.transfers
    lines = bought(inputs, rows, quantity[rows], decision.lands[rows], None)
    if inputs.sourcing is not None:
        more = decision.bridges.take(np.argsort(decision.bridges.offer))
        lines = lines.joined(
            bought(inputs.sourcing.offered, more.offer, more.quantity, more.lands, more.item)
        )
    if moves.item.size:
        none, names = np.full(moves.item.size, -1), np.full(moves.item.size, "", dtype=object)
        parts = moves.item, moves.quantity, moves.due_days, np.nan * none, names, none, moves.source, none
        lines = lines.joined(Lines(*parts))
    return lines if lines.item.size == rows.size else lines.take(np.argsort(lines.item, kind="stable"))


def purchase_orders(inputs: Inputs, decision: Decision) -> list[PurchaseOrder]:
    suppliers = inputs.suppliers or Suppliers.of("", None, np.full(inputs.count, np.nan))
    due = np.nan_to_num(decision.need) * (inputs.source < 0)
    total = np.where(decision.wait > 0, due, decision.quantity)
    lines = order_lines(inputs, decision, total)
    lines = lines.take(rows_of(lines.source < 0))
    lines = lines.take(np.argsort(lines.code, kind="stable"))
    item, quantity, usual = lines.item, lines.quantity, lines.offer < 0
    # What is due fills an item's first lines.
    before = np.cumsum(quantity) - quantity
    firsts = (np.diff(item, prepend=-1) != 0) | (np.diff(lines.code, prepend=-1) != 0)
    before -= before[np.maximum.accumulate(np.where(firsts, np.arange(item.size), 0))]
    extra = np.clip(before + quantity - due[item], 0.0, quantity) * (total > due)[item] * usual
    orders, worth = [], suppliers.total(np.nan_to_num(inputs.priced.value_of(due, *inputs.line_limits)))
    tiers = inputs.priced.take(item)
    if inputs.sourcing is not None:
        tiers = tiers.with_rows(rows_of(~usual), inputs.sourcing.offered.priced.take(lines.offer[~usual]))
        worth += totals(lines.code, np.nan_to_num(quantity * lines.price) * ~usual, worth.size)
    starts = np.flatnonzero(np.diff(lines.code, prepend=-1))
    for span in map(slice, starts, np.append(starts[1:], item.size)):
        some, at = lines.take(span), lines.code[span.start]
        wait, forced = (
            each[some.item] @ usual[span] / max(usual[span].sum(), 1)
            for each in (decision.wait, 1.0 * decision.forced)
        )
        value, least = float(np.nansum(some.quantity * some.price)), suppliers.minimum[at] or np.nan
        parts = some.item, some.quantity, extra[span], some.price
        order = PurchaseOrder(suppliers.names[at], *parts, value, float(least), bool(wait > 0))
        order.order_cost, order.due_days = float(suppliers.order_cost[at]), some.due_days
        order.bridging, order._tiers = ~usual[span], tiers.take(span)
        order.advice = _advice(order, float(worth[at]), float(wait), bool(forced))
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
