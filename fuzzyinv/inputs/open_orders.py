"""Orders that have been placed and have not yet come in."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, entries_of
from .faults import InputError, listed_by_item, out_of_limits, raise_any
from .fields import SETTINGS


class OpenOrders:
    """One entry an order: its item's position, its quantity, and the days until it can first be sold.

    0 days is today, and an order with fewer is overdue. NaN is an order with no due date.

    >>> OpenOrders(item=[0, 0, 2], quantity=[10, 5, 40], due_days=[0, 7, -3]).on_order(3).tolist()
    [15.0, 0.0, 40.0]
    """

    def __init__(self, item: ArrayLike, quantity: ArrayLike, due_days: ArrayLike) -> None:
        rows, self.quantity, self.due_days = listed_by_item(
            "order", item, quantity=quantity, due_days=due_days
        )
        raise_any(out_of_limits(SETTINGS["on_order"], self.quantity))
        self.item: Ints = rows

    def on_order(self, count: int) -> Floats:
        """The total on order for each of `count` items."""
        return np.bincount(self.item, self.quantity, count).astype(float)

    def take(self, rows: Ints) -> "OpenOrders":
        """The orders of some items, numbered as in `rows`, and item by item in the order that they had."""
        order = np.argsort(self.item, kind="stable")
        item, kept = entries_of(self.item[order], rows, int(np.max(rows, initial=0)) + 1)
        return OpenOrders(item, self.quantity[order[kept]], self.due_days[order[kept]])


def check_open_orders(orders: object, count: int) -> None:
    if not isinstance(orders, OpenOrders) or orders.item.max(initial=-1) >= count:
        raise InputError(f"open_orders must be an OpenOrders whose items are from 0 to {count - 1}")
