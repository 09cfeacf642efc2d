"""The stock of many items, moved on one day at a time. The schedule and every replay run on this."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Columns, Floats, Ints, floats, rows_of, totals
from ..numerics.gamma import Gamma
from .chance import Keys, uniform
from .state import Stock


@dataclass
class Tally(Columns):
    """Each item's totals over its counted days."""

    days: Floats
    demand: Floats
    short: Floats
    stock_days: Floats  # the sum of each day's mean stock on hand
    orders: Floats
    fees: Floats  # what its orders cost besides order_cost
    stockouts: Floats  # runs of days in which demand went unserved
    cycles: Floats  # deliveries
    failed_cycles: Floats  # deliveries that found a backlog, or demand unserved since the one before


@dataclass
class Pipeline(Columns):
    """An entry for each open order, with the day for which it was promised and the day on which it comes."""

    item: Ints
    quantity: Floats
    promised: Floats
    comes: Floats


class Ledger:
    """Stands between two days. `day` is the next one, and an order placed now with a lead time of L can be
    sold from the morning of `day` + L. All days are calendar days, and any argument may be one for all.

    Arguments:
        stock: As it is on the first morning.
        lead_sd_days: The spread of every lead time.
        lost_rate: The share of a shortage that is lost. The rest waits.
        whole: Whether sales are lost in whole units.
        review_days, first_review: There is a chance to order before the day `first_review`, and every
            `review_days` before and after it. Up to 1, or NaN, is every day.
        keys: Each item's source of chance, from `chance.keys_of`. One key and day give one lead time.
        day: The number of the first day.
    """

    def __init__(
        self,
        stock: Stock,
        *,
        lead_sd_days: ArrayLike = 0.0,
        lost_rate: ArrayLike = 0.0,
        whole: ArrayLike = False,
        review_days: ArrayLike = 1.0,
        first_review: ArrayLike = 0.0,
        keys: Keys | None = None,
        day: int = 0,
    ) -> None:
        self.net, self.day, count = stock.net.copy(), day, stock.net.size
        self.on_order = totals(stock.item, stock.quantity, count)
        self.tally = Tally(*np.zeros((9, count)))
        # Whose orders, sales and stock go into the tally.
        self.counting: Bools = np.ones(count, dtype=bool)
        self._lead_sd, self._lost_rate = self._each(lead_sd_days), self._each(lost_rate)
        self._whole = self._each(whole) > 0
        self._review, self._first_review = np.fmax(self._each(review_days), 1.0), self._each(first_review)
        self._loses, self._daily = bool(self._lost_rate.any()), bool((self._review == 1).all())
        self._keys = np.zeros(count, dtype=np.uint64) if keys is None else keys
        # The part of a unit that is yet to be lost.
        self._to_lose = uniform(self._keys, -(2**40))
        self._in_stockout, self._cycle_failed = np.zeros((2, count), dtype=bool)
        self._open = Pipeline(stock.item, stock.quantity, day + stock.due, day + np.round(stock.due))

    @property
    def position(self) -> Floats:
        return self.net + self.on_order

    @property
    def can_order(self) -> Bools:
        """The items that have a chance to order now."""
        if self._daily:
            return np.ones(self.net.size, dtype=bool)
        return (self.day - self._first_review + 1e-9) % self._review < 1

    def stock(self) -> Stock:
        """As a buyer sees it, who knows only what was promised."""
        return Stock.of(self.net.copy(), self._open.item, self._open.quantity, self._open.promised - self.day)

    def order(self, units: Floats, lead_days: ArrayLike, fees: ArrayLike = 0.0) -> None:
        """Place the orders of the items that have a chance to order now."""
        if not (rows := rows_of((units > 0) & self.can_order)).size:
            return
        promised, sd = self._each(lead_days)[rows], self._lead_sd[rows]
        wait, varies = promised.copy(), (promised > 0) & (sd > 1e-6 * promised)
        if varies.any():
            chance = uniform(self._keys[rows[varies]], self.day)
            wait[varies] = Gamma(promised[varies], sd[varies] ** 2).quantile(chance)
        self._open = self._open.joined(
            Pipeline(rows, units[rows], self.day + promised, self.day + np.round(wait))
        )
        self.on_order[rows] += units[rows]
        self.tally.orders[rows] += self.counting[rows]
        self.tally.fees[rows] += self.counting[rows] * self._each(fees)[rows]

    def receive(self) -> Floats | float:
        """Take in what is due this morning, if that is not yet done. Gives the units."""
        if not (come := self._open.comes <= self.day).any():
            return 0.0
        arriving = totals(self._open.item[come], self._open.quantity[come], self.net.size)
        self._open = self._open.take(rows_of(~come))
        # Few items have a delivery or a shortage on one day, so those rows are picked out.
        rows = rows_of(arriving > 0)
        self.tally.cycles[rows] += self.counting[rows]
        self.tally.failed_cycles[rows] += self.counting[rows] & self._cycle_failed[rows]
        self.net += arriving
        self.on_order -= arriving
        # Sums of fractions leave crumbs, which are no backlog.
        self._cycle_failed[rows] = self.net[rows] < -1e-9
        self._in_stockout &= self.net <= 0
        return arriving

    def sell(self, demand: Floats) -> Floats:
        """Live through one day: take in what is due, then serve the demand. Gives the units short."""
        tally, counted = self.tally, self.counting
        self.receive()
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
        tally.days += counted
        tally.demand += demand
        tally.stock_days += before - served / 2
        self.day += 1
        return short

    def _lost(self, rows: Ints, short: Floats) -> Floats:
        lost = self._lost_rate[rows] * short
        in_units, self._to_lose[rows] = np.divmod(self._to_lose[rows] + lost, 1.0)
        return np.where(self._whole[rows], np.minimum(in_units, short), lost)

    def _each(self, values: ArrayLike) -> Floats:
        values = floats(values)
        return values if values.shape == self.net.shape else np.full(self.net.shape, values)
