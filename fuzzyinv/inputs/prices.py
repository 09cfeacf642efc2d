"""Price breaks: as the caller lists them, and as a row of tiers for each item."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Columns, Floats, Ints, given_or
from .faults import InputError, listed_by_item, out_of_limits, raise_any
from .fields import TABLE_ONLY
from .rules import lines_of

MOST_BREAKS = 20


class Prices:
    """One entry a break: its item's position, and the price of every unit of an order of at least that size.

    A smaller order costs the item's unit_cost. If it has none, its first break is its smallest order.

    >>> Prices(item=0, min_quantity=[500, 100], unit_cost=[9.0, 9.5]).min_quantity.tolist()
    [100.0, 500.0]
    """

    def __init__(self, item: ArrayLike, min_quantity: ArrayLike, unit_cost: ArrayLike) -> None:
        rows, sizes, costs = listed_by_item("break", item, min_quantity=min_quantity, unit_cost=unit_cost)
        raise_any(out_of_limits(TABLE_ONLY["min_quantity"], sizes))
        raise_any(out_of_limits(TABLE_ONLY["unit_cost"], costs))
        order = np.lexsort((sizes, rows))
        self.item, self.min_quantity, self.unit_cost = rows[order], sizes[order], costs[order]
        twice = (np.diff(self.item) == 0) & (np.diff(self.min_quantity) == 0) & (np.diff(self.unit_cost) != 0)
        for at in np.flatnonzero(twice)[:1]:
            size = f"min_quantity of {self.min_quantity[at]:.12g}"
            raise InputError(f"item {self.item[at]} has two prices for a {size}: keep one")
        if self.item.size and np.unique(self.item, return_counts=True)[1].max() > MOST_BREAKS:
            raise InputError(f"an item may have at most {MOST_BREAKS} price breaks")


@dataclass
class Tiers(Columns):
    """A row an item and a column a tier. The first starts at 0, and one that is not there at infinity."""

    start: Floats
    price: Floats
    # NaN where the holding cost does not follow the price.
    holding_rate: Floats
    listed: Bools
    # The first break of an item that has no price below it, and otherwise NaN.
    least: Floats

    @classmethod
    def of(cls, prices: Prices | None, unit_cost: Floats, holding_rate: Floats, most: Floats) -> "Tiers":
        """`most` is the largest order allowed, which puts the breaks above it out of reach."""
        prices, count = prices or Prices([], [], []), unit_cost.size
        item, size, cost = prices.item, prices.min_quantity, prices.unit_cost
        place = np.arange(item.size) - np.searchsorted(item, item)
        first, least, base = place == 0, np.full(count, np.nan), unit_cost.copy()
        # A price list that starts at one unit is the price of any small order.
        opens = first & (size <= 1)
        bare = first & ~opens & np.isnan(unit_cost[item])
        base[item[opens | bare]], least[item[bare]] = cost[opens | bare], size[bare]
        place += 1 - np.isin(item, item[opens | bare])
        kept = (place > 0) & (size <= given_or(most, np.inf)[item])
        start = np.full((count, place[kept].max(initial=0) + 1), np.inf)
        price = base[:, None] + np.zeros(start.shape)
        start[:, 0], start[item[kept], place[kept]], price[item[kept], place[kept]] = (
            0.0,
            size[kept],
            cost[kept],
        )
        return cls(start, price, holding_rate, np.bincount(item, minlength=count) > 0, least)

    def with_rows(self, rows: Ints, others: "Tiers") -> "Tiers":
        width = max(self.start.shape[1], others.start.shape[1])

        def widened(tiers: Tiers) -> Tiers:
            more = (0, 0), (0, width - tiers.start.shape[1])
            start, price = (
                np.pad(tiers.start, more, constant_values=np.inf),
                np.pad(tiers.price, more, "edge"),
            )
            return replace(tiers, start=start, price=price)

        found = widened(self).take(np.arange(len(self.start)))
        found.put(rows, widened(others))
        return found

    def price_of(self, order: Floats) -> Floats:
        """The price in an order of this size. It has a row for each item, and may have columns."""
        sizes = order if order.ndim > 1 else order[:, None]
        tier = np.sum(self.start[:, None, 1:] <= sizes[:, :, None] * (1 + 1e-9), axis=2)
        return np.take_along_axis(self.price, tier, axis=1).reshape(order.shape)

    def value_of(self, order: Floats, pack: Floats, largest: Floats) -> Floats:
        """What an order is worth, each of its lines at its own price."""
        if self.start.shape[1] == 1:
            return order * self.price[:, 0]
        larger, smaller = (
            count * size * self.price_of(size) for count, size in lines_of(order, pack, largest)
        )
        return larger + smaller

    def holding_cost(self, price: Floats, otherwise: Floats) -> Floats:
        return given_or(self.holding_rate * price, otherwise)
