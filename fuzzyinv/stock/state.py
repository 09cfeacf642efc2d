"""The stock on one morning: what is there, and what is on its way."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, entries_of, given_or
from ..inputs.arguments import Inputs
from ..inputs.open_orders import OpenOrders


@dataclass
class Stock:
    """`net` is on hand less what customers are owed, and NaN where that is unknown.

    The other arrays have an entry for each open order, by item and then by day. An overdue one is due now.
    """

    net: Floats
    item: Ints
    quantity: Floats
    due: Floats

    @classmethod
    def of(cls, net: Floats, item: Ints, quantity: Floats, due: Floats) -> "Stock":
        due = np.clip(due, 0.0, 1e6)
        order = np.argsort(item * (due.max(initial=0) + 1) + due, kind="stable")
        return cls(net, item[order], quantity[order], due[order])

    @classmethod
    def today(cls, inputs: Inputs, days: Floats) -> "Stock":
        """What is on order with no due date is taken to be half way through its lead time of `days`."""
        listed = inputs.open_orders or OpenOrders([], [], [])
        on_order = inputs.column("on_order")
        others = np.flatnonzero((on_order > 0) & (listed.on_order(inputs.count) == 0))
        item, quantity = np.append(listed.item, others), np.append(listed.quantity, on_order[others])
        due = np.append(listed.due_days, np.full(others.size, np.nan))
        half = np.nan_to_num(np.round(days[item] * 3.5 / inputs.column("days_per_week")[item]), posinf=0.0)
        net = inputs.column("on_hand") - given_or(inputs.column("allocated"), 0.0)
        return cls.of(net, item, quantity, given_or(due, half))

    @cached_property
    def position(self) -> Floats:
        return self.supply(np.ones(self.item.size, dtype=bool))

    def supply(self, counted: Bools) -> Floats:
        """The net stock with some of the open orders."""
        return self.net + np.bincount(self.item, self.quantity * counted, self.net.size)

    def supply_before(self) -> Floats:
        """For each open order, its item's net stock and earlier orders."""
        before = np.cumsum(self.quantity) - self.quantity
        return self.net[self.item] + (before - before[np.searchsorted(self.item, self.item)])

    def take(self, rows: Ints) -> "Stock":
        item, kept = entries_of(self.item, rows, self.net.size)
        return Stock(self.net[rows], item, self.quantity[kept], self.due[kept])

    def with_orders(self, units: Floats, due: Floats) -> "Stock":
        """With one more order for each item."""
        item = np.append(self.item, np.arange(self.net.size))
        return Stock.of(self.net, item, np.append(self.quantity, units), np.append(self.due, due))

    def chased(self, day: Floats, within: Floats) -> "Stock":
        """As if the orders that are due `within` some days after `day` came on that day."""
        day, late = day[self.item], (day + within)[self.item]
        return replace(self, due=np.where(self.due <= late, np.minimum(self.due, day), self.due))
