"""The stock on one morning: what is there, and what is on its way."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, entries_of, given_or, rows_of, totals
from ..demand.ahead import DemandAhead
from ..inputs.arguments import Inputs
from ..inputs.stock_lists import Dated, OpenOrders


@dataclass
class Stock:
    """`net` is on hand less what customers are owed, and NaN where that is unknown.

    The other arrays have an entry for each open order, by item and then by day. An overdue one is due now.
    """

    net: Floats
    item: Ints
    quantity: Floats
    due: Floats
    # What else will leave the stock while an order of today must last. It takes nothing before that lands.
    reserved: Floats | None = None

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
        if inputs.links is not None:
            # An old code's stock is its successor's.
            item, known = inputs.holder[item], totals(inputs.holder, ~np.isnan(net), net.size) > 0
            net = np.where(
                known | ~np.isnan(net), totals(inputs.holder, np.nan_to_num(net), net.size), np.nan
            )
        return cls.of(net, item, quantity, given_or(due, half))

    @cached_property
    def position(self) -> Floats:
        return self.supply(np.ones(self.item.size, dtype=bool))

    def supply(self, counted: Bools) -> Floats:
        """The net stock with some of the open orders."""
        free = self.net if self.reserved is None else self.net - self.reserved
        return free + totals(self.item, self.quantity * counted, self.net.size)

    def supply_before(self) -> Floats:
        """For each open order, its item's net stock and earlier orders."""
        before = np.cumsum(self.quantity) - self.quantity
        return self.net[self.item] + (before - before[np.searchsorted(self.item, self.item)])

    def take(self, rows: Ints) -> "Stock":
        item, kept = entries_of(self.item, rows, self.net.size)
        reserved = None if self.reserved is None else self.reserved[rows]
        return Stock(self.net[rows], item, self.quantity[kept], self.due[kept], reserved)

    def with_orders(self, units: Floats, due: Floats, items: Ints | None = None) -> "Stock":
        """With one more order for each of `items`, or of all."""
        item = np.append(self.item, np.arange(self.net.size) if items is None else items)
        found = Stock.of(self.net, item, np.append(self.quantity, units), np.append(self.due, due))
        found.reserved = self.reserved
        return found

    def facing(self, expected: Dated, day: int, lands: Floats, end: Floats) -> "Stock":
        """With the movements from `day` on: as stock until an order `lands`, and then as reserved."""
        ahead, item, count = expected.days - day, expected.item, self.net.size
        early = (ahead >= 0) & (ahead < np.maximum(lands, 1.0)[item])
        later = ~early & (ahead >= 0) & (ahead < end[item])
        gained, reserved = (totals(item, expected.quantity * each, count) for each in (early, later))
        return replace(self, net=self.net + gained, reserved=-reserved)

    def lowest(self, ahead: DemandAhead, until: Floats) -> tuple[Floats, Floats, Floats]:
        """The worst shortfall of supply on expected demand before a day: its size, the supply, and when."""
        early, demand = self.due < until[self.item], ahead.between(0.0, until)
        supply = self.net + totals(self.item, self.quantity * early, self.net.size)
        short, moment = demand - supply, until.copy()
        # Stock that outlasts the whole time cannot run out before an open order.
        if (orders := rows_of(early & (self.net < demand)[self.item])).size:
            item, before = self.item[orders], self.supply_before()[orders]
            theirs = ahead.take(item).between(0.0, self.due[orders]) - before
            np.maximum.at(short, item, theirs)
            worst = theirs == short[item]
            supply[item[worst]], moment[item[worst]] = before[worst], self.due[orders[worst]]
        return short, supply, moment

    def short(self, ahead: DemandAhead, until: Floats) -> Floats:
        """The most that the stock falls short before a day, besides what is owed already."""
        return np.maximum(self.lowest(ahead, until)[0] + np.minimum(self.net, 0.0), 0.0)

    def landed(self, day: Floats) -> "Stock":
        """As if the orders that are due by `day` were here already."""
        late = self.due > day[self.item]
        net = self.net + totals(self.item, self.quantity * ~late, self.net.size)
        return Stock(net, self.item[late], self.quantity[late], self.due[late], self.reserved)

    def chased(self, day: Floats, within: Floats) -> "Stock":
        """As if the orders that are due `within` some days after `day` came on that day."""
        day, latest = day[self.item], (day + within)[self.item]
        return replace(self, due=np.where(self.due <= latest, np.minimum(self.due, day), self.due))
