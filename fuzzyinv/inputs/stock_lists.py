"""Quantities with a day: orders on their way in, orders of customers, and lots that expire."""

from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, Rows, entries_of, totals
from .faults import listed_by_item, out_of_limits, raise_any
from .fields import SETTINGS


class Dated:
    """One entry a quantity of an item, with its day counted from today."""

    def __init__(self, item: Ints, quantity: Floats, days: Floats) -> None:
        self.item, self.quantity, self.days = item, quantity, days

    @staticmethod
    def none() -> "Dated":
        return Dated(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))

    def only(self, kept: Rows) -> "Dated":
        return Dated(self.item[kept], self.quantity[kept], self.days[kept])

    def joined(self, more: "Dated") -> "Dated":
        return Dated(
            *(np.append(*pair) for pair in zip(vars(self).values(), vars(more).values(), strict=True))
        )

    def held_by(self, holder: Ints) -> "Dated":
        """With each entry at its item's holder, by item and then by day."""
        item = holder[self.item]
        return Dated(item, self.quantity, self.days).only(np.lexsort((self.days, item)))

    def before(self, items: Ints, days: Floats) -> Floats:
        """For each of `items`, the total of its entries before its day."""

        def keys(item: Ints, day: Floats | float) -> Floats:
            return item * 2.0**22 + np.clip(day, -(2**20), 2**20)

        order = np.argsort(own := keys(self.item, self.days))
        so_far = np.append(0.0, np.cumsum(self.quantity[order]))
        last, first = (np.searchsorted(own[order], keys(items, day)) for day in (days, -np.inf))
        return so_far[last] - so_far[first]

    def totals(self, count: int) -> Floats:
        return totals(self.item, self.quantity, count)

    def take(self, rows: Ints) -> Self:
        """The entries of some items, numbered as in `rows`, and item by item in the order that they had."""
        order = np.argsort(self.item, kind="stable")
        item, kept = entries_of(self.item[order], rows, int(np.max(rows, initial=0)) + 1)
        part = object.__new__(type(self))
        Dated.__init__(part, item, self.quantity[order[kept]], self.days[order[kept]])
        return part

    def _check(self, entry: str, field: str, item: ArrayLike, **columns: ArrayLike) -> None:
        Dated.__init__(self, *listed_by_item(entry, item, **columns))
        raise_any(out_of_limits(replace(SETTINGS["on_order"], name=field), self.quantity))


class OpenOrders(Dated):
    """One entry an order: its item's position, its quantity, and the days until it can first be sold.

    0 days is today, and an order with fewer is overdue. NaN is an order with no due date.

    >>> OpenOrders(item=[0, 0, 2], quantity=[10, 5, 40], due_days=[0, 7, -3]).on_order(3).tolist()
    [15.0, 0.0, 40.0]
    """

    def __init__(self, item: ArrayLike, quantity: ArrayLike, due_days: ArrayLike) -> None:
        self._check("order", "on_order", item, quantity=quantity, due_days=due_days)

    @property
    def due_days(self) -> Floats:
        return self.days

    def on_order(self, count: int) -> Floats:
        """The total on order for each of `count` items."""
        return self.totals(count)


class CustomerOrders(Dated):
    """One entry an order that is not yet shipped: its item's position, its quantity, and the days until it is
    due. It uses up the forecast of its week. One that is overdue or has no day is owed now, on top of that.
    """

    def __init__(self, item: ArrayLike, quantity: ArrayLike, due_days: ArrayLike) -> None:
        self._check("order", "quantity", item, quantity=quantity, due_days=due_days)


class StockLots(Dated):
    """One entry a part of on_hand: its item's position, its quantity, and the days until the last one on
    which it can be sold.
    """

    def __init__(self, item: ArrayLike, quantity: ArrayLike, expiry_days: ArrayLike) -> None:
        self._check("lot", "quantity", item, quantity=quantity, expiry_days=expiry_days)

    @property
    def expiry_days(self) -> Floats:
        return self.days
