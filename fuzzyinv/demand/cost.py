"""The expected annual cost of a policy: Ouyang and Chang, equation (1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Columns, Floats, ratio
from ..inputs.items import Items


class CostParts(NamedTuple):
    ordering: Floats
    holding: Floats
    shortage: Floats
    lost_margin: Floats
    crashing: Floats

    def total(self) -> Floats:
        return self.ordering + self.holding + self.shortage + self.lost_margin + self.crashing


@dataclass
class Choice(Columns):
    """A policy for each item. Its cost is NaN where the search did not converge."""

    days: Floats
    crash: Floats
    quantity: Floats
    stock: Floats
    # The mean size of an order. It is above Q where one review can call for several.
    lot: Floats
    sd: Floats
    short: Floats
    cost: Floats
    # Whether no policy could keep both the targets and the ceilings, so that this one is over a ceiling.
    over: Bools

    @classmethod
    def empty(cls, count: int) -> "Choice":
        return cls(*np.empty((8, count)), np.zeros(count, dtype=bool))  # type: ignore[call-arg]

    def reorder_point(self, items: Items) -> Floats:
        point = items.demand_to_cover(self.days) + self.stock
        return (
            point if items.whole_units is None else np.where(items.whole_units, np.round(point) + 0.0, point)
        )

    def parts(self, items: Items) -> CostParts:
        return cost_parts(items, self.crash, self.quantity, self.stock, self.short, self.lot, self.days)

    def charge(self, items: Items) -> Floats | float:
        """What a budget adds to the cost when policies are compared."""
        return 0.0 if items.charge is None else items.charge * (self.quantity / 2 + self.stock)

    def safety_factor(self) -> Floats:
        return np.where(self.sd > 0, ratio(self.stock, self.sd), 0.0)


def cost_parts(
    items: Items,
    crash: Floats,
    quantity: Floats,
    stock: Floats,
    short: Floats,
    lot: Floats,
    days: Floats | None = None,
) -> CostParts:
    """The cost with R(L) = `crash`, safety stock `stock`, orders of `lot`, and `short` units short a cycle.

    The cost is linear in the lost rate, so at the rate's centroid the parts add up to the centroid of
    the fuzzy cost: M of equation (9), or G of equation (21).
    """
    orders = ratio(items.annual_demand, lot)
    lost = items.lost_rate * short
    if items.whole_units is not None:
        # Whole stock moves from r + Q down to r + 1, and not down to r.
        stock = stock + 0.5 * items.whole_units
    kept = short
    if items.outlook is not None and days is not None:
        kept = short * np.maximum(ratio(items.lost_over(days), lot), 1.0)
    return CostParts(
        ordering=items.order_cost * orders,
        holding=items.holding_cost * (0.5 * quantity + stock + items.lost_held() * kept),
        shortage=items.shortage_cost * short * orders,
        lost_margin=items.lost_margin * lost * orders,
        crashing=crash * orders,
    )


def eoq_cost(items: Items, per_order: Floats) -> Floats:
    """The least cost of ordering and holding when demand is certain."""
    return np.sqrt(2 * items.annual_demand * items.holding_cost * per_order)


def eoq_bound(items: Items, crash: Floats) -> Floats:
    """A cost that no policy with R(L) = `crash` goes below, provided that safety stock is never negative."""
    return np.where(items.least_factor() < 0, -np.inf, eoq_cost(items, items.order_cost + crash))
