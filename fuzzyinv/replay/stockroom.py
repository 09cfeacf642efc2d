"""The stock of many items, moved on one day at a time. Every replay runs on this, whatever its policy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from ..arrays import Bools, Columns, Floats, Ints, floats, given_or, rows_of
from ..inputs.fields import LONGEST_DAYS
from ..inputs.open_orders import OpenOrders
from ..inputs.rules import order_due
from .chance import Keys, uniform


@dataclass
class Tally(Columns):
    """Each item's totals over its counted days."""

    days: Floats
    demand: Floats
    short: Floats
    stock_days: Floats  # the sum of each day's mean stock on hand
    orders: Floats
    stockouts: Floats  # runs of days in which demand went unserved
    cycles: Floats  # deliveries
    failed_cycles: Floats  # deliveries that found a backlog, or demand unserved since the one before


class Stockroom:
    """Stands between two days. `day` is the next one, and an order placed now with a lead time of L can be
    sold from the morning of `day` + L. All days are calendar days, and any argument may be one for all.

    Arguments:
        net: Stock on hand less backorders, one value an item.
        lead_days, lead_sd_days: The lead time of an order that names none, and the spread of every one.
        lost_rate: The share of a shortage that is lost. The rest waits.
        whole: Whether sales are lost in whole units.
        review_days, first_review: There is a chance to order before the day `first_review`, and every
            `review_days` before and after it. Up to 1, or NaN, is every day.
        open_orders: What is on its way. Overdue orders come first thing, and undated ones in a lead time.
        keys: Each item's source of chance, from `chance.keys_of`. One key and day give one lead time.
        day: The number of the first day.

    >>> room = Stockroom([5], lead_days=1)
    >>> room.run(np.full((1, 4), 3.0), lambda room: room.reorder(quantity=6, point=2)).short.tolist()
    [2.0]
    """

    def __init__(
        self,
        net: ArrayLike,
        *,
        lead_days: ArrayLike,
        lead_sd_days: ArrayLike = 0.0,
        lost_rate: ArrayLike = 0.0,
        whole: ArrayLike = False,
        review_days: ArrayLike = 1.0,
        first_review: ArrayLike = 0.0,
        open_orders: OpenOrders | None = None,
        keys: Keys | None = None,
        day: int = 0,
    ) -> None:
        self.net: Floats = np.array(net, dtype=float, ndmin=1)
        self.day, count = day, self.net.size
        self.on_order: Floats = np.zeros(count)
        self.tally = Tally(*np.zeros((8, count)))
        # Whose orders, sales and stock go into the tally.
        self.counting: Bools | bool = True
        self._lead, self._late, self._lost_rate = map(self._each, (lead_days, lead_sd_days, lost_rate))
        self._whole = self._each(whole) > 0
        self._review, self._first_review = np.fmax(self._each(review_days), 1.0), self._each(first_review)
        self._loses = bool(self._lost_rate.any())
        self._daily = bool((self._review == 1).all())
        self._keys = np.zeros(count, dtype=np.uint64) if keys is None else keys
        # The part of a unit that is yet to be lost.
        self._to_lose = uniform(self._keys, -(2**40))
        self._in_stockout, self._cycle_failed = np.zeros((2, count), dtype=bool)
        # A ring, with a row for each coming day.
        self._due = np.zeros((1, count))
        if open_orders is not None:
            wait = given_or(open_orders.due_days, self._lead[open_orders.item])
            self._expect(open_orders.item, open_orders.quantity, np.maximum(wait, 0.0))

    @property
    def position(self) -> Floats:
        return self.net + self.on_order

    @property
    def can_order(self) -> Bools:
        """The items that have a chance to order now."""
        if self._daily:
            return np.ones(self.net.size, dtype=bool)
        return (self.day - self._first_review + 1e-9) % self._review < 1

    def due(self) -> Floats:
        """What is on order: a row an item, and a column for each day from `day` on. It is a copy."""
        return np.roll(self._due, -self.day, axis=0).T

    def open_orders(self) -> OpenOrders:
        """The same as a list. It holds the true days, even where the lead time was left to chance."""
        due = self.due()
        item, days = np.nonzero(due)
        return OpenOrders(item, due[item, days], days)

    def order(self, units: ArrayLike, lead_days: ArrayLike | None = None) -> Floats:
        """Place the orders of the items that have a chance to order now, and give what was ordered."""
        placed = (floats(units) > 0) & self.can_order
        ordered, rows = np.where(placed, units, 0.0), rows_of(placed)
        if rows.size:
            wait, late = (self._lead if lead_days is None else self._each(lead_days))[rows], self._late[rows]
            varies = (wait > 0) & (late > 1e-6 * wait)
            if varies.any():
                scale, chance = late[varies] ** 2 / wait[varies], uniform(self._keys[rows[varies]], self.day)
                wait[varies] = scale * gammaincinv(wait[varies] / scale, chance)
            self._expect(rows, ordered[rows], wait)
            self.tally.orders += placed & self.counting
        return ordered

    def reorder(self, quantity: ArrayLike, point: ArrayLike, lead_days: ArrayLike | None = None) -> Floats:
        """Order as many `quantity` as lift the position above `point`. With a quantity of 0, up to it."""
        below = floats(point) - self.position
        rows, units = rows_of(below >= 0), np.zeros(below.size)
        units[rows] = order_due(below[rows], self._each(quantity)[rows])
        return self.order(units, lead_days)

    def sell(self, demand: Floats) -> Floats:
        """Live through one day: take in what is due, then serve the demand. Gives the units short."""
        tally, counting, arriving = self.tally, self.counting, self._due[self.day % len(self._due)]
        counted = np.full(demand.shape, counting) if isinstance(counting, bool) else counting
        # Few items have a delivery or a shortage on one day, so those rows are picked out.
        rows = rows_of(arriving > 0)
        if rows.size:
            tally.cycles[rows] += counted[rows]
            tally.failed_cycles[rows] += counted[rows] & self._cycle_failed[rows]
            self.net += arriving
            self.on_order -= arriving
            arriving[:] = 0.0
            # Sums of fractions leave crumbs, which are no backlog.
            self._cycle_failed[rows] = self.net[rows] < -1e-9
            self._in_stockout &= self.net <= 0

        before = np.maximum(self.net, 0.0)
        served = np.minimum(demand, before)
        short = demand - served
        self.net -= demand
        rows = rows_of(short > 1e-9 * demand)
        if rows.size:
            tally.short[rows] += short[rows] * counted[rows]
            tally.stockouts[rows] += counted[rows] & ~self._in_stockout[rows]
            self._in_stockout[rows] = self._cycle_failed[rows] = True
            if self._loses:
                self.net[rows] += self._lost(rows, short[rows])

        if not counted.all():
            before, served, demand = before * counted, served * counted, demand * counted
        tally.days += counting
        tally.demand += demand
        tally.stock_days += before - served / 2
        self.day += 1
        return short

    def run(self, sales: Floats, decide: Callable[["Stockroom"], Any], counted: Bools | None = None) -> Tally:
        """Live through `sales`, a row an item and a column a day. NaN is a day that sells nothing.

        `decide` is called before each day on which some item can order, and calls `order` or `reorder`.
        `counted`, shaped like `sales`, marks the days that go into the tally.
        """
        for step, demand in enumerate(np.nan_to_num(sales).T):
            self.counting = True if counted is None else counted[:, step]
            if self.can_order.any():
                decide(self)
            self.sell(demand)
        return self.tally

    def _lost(self, rows: Ints, short: Floats) -> Floats:
        lost = self._lost_rate[rows] * short
        in_units, self._to_lose[rows] = np.divmod(self._to_lose[rows] + lost, 1.0)
        return np.where(self._whole[rows], np.minimum(in_units, short), lost)

    def _each(self, values: ArrayLike) -> Floats:
        values = floats(values)
        return values if values.shape == self.net.shape else np.full(self.net.shape, values)

    def _expect(self, rows: Ints, units: Floats, wait: Floats) -> None:
        days = np.minimum(np.round(wait), 2 * LONGEST_DAYS).astype(np.intp)
        if days.max(initial=0) >= len(self._due):
            coming = np.pad(self.due().T, ((0, days.max() * 5 // 4 + 1 - len(self._due)), (0, 0)))
            self._due = np.ascontiguousarray(np.roll(coming, self.day, axis=0))
        np.add.at(self._due, ((self.day + days) % len(self._due), rows), units)
        np.add.at(self.on_order, rows, units)
