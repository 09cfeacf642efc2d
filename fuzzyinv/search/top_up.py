"""An order under its supplier's minimum: the cheapest top-up, and the wait until enough is due."""

import numpy as np

from ..arrays import Floats, given_or
from ..inputs.rules import order_due
from .early import Buying

# The amounts tried for an item, the part orders kept while adding items, and the fewest and most items tried.
_STEPS = 24
_KEPT = 256
_FEWEST, _MOST = 12, 200
LONGEST_WAIT = 364


def cheapest_top_up(buying: Buying, due: Floats, gap: float) -> tuple[Floats, float]:
    """What to add to each order to raise their value by `gap`, and its cost: infinite if nothing does."""
    orders = _options(buying, due, gap)
    values, costs = orders * buying.tiers.price_of(orders), buying.cost(orders, due)
    values = values - values[:, :1]
    # A top-up is made for the minimum's sake, so it is never counted as a gain.
    costs = np.maximum(costs, 0.0) + 1e-9 * np.abs(values)
    rates = np.where(values > 0, costs / np.minimum(values, gap), np.inf)
    rows = np.argsort(rates.min(axis=1), kind="stable")[: np.count_nonzero((values > 0).any(axis=1))]
    enough = np.searchsorted(np.cumsum(values[rows, rates[rows].argmin(axis=1)]), 3 * gap) + 1
    rows = rows[: min(max(enough, _FEWEST), _MOST)]

    # Add one item at a time, keeping each part order that no other beats in both value and cost.
    value, cost, steps = np.zeros(1), np.zeros(1), []
    for row in rows.tolist():
        value = np.minimum(np.add.outer(value, values[row]), gap * (1 - 1e-9)).ravel()
        cost = np.add.outer(cost, costs[row]).ravel()
        kept = np.lexsort((cost, -value))
        kept = kept[np.diff(np.minimum.accumulate(cost[kept]), prepend=np.inf) < 0]
        if kept.size > _KEPT:
            kept = kept[np.diff(np.floor(value[kept] * _KEPT / (gap * (1 - 1e-9))), prepend=np.inf) < 0]
        value, cost = value[kept], cost[kept]
        steps.append(kept)
    extra, state = np.zeros(due.size), 0
    if value[0] < gap * (1 - 1e-9):
        return extra, np.inf
    for row, kept in zip(rows[::-1].tolist(), steps[::-1], strict=True):
        state, option = divmod(int(kept[state]), orders.shape[1])
        extra[row] = orders[row, option] - due[row]
    return extra, float(cost[0])


def _options(buying: Buying, due: Floats, gap: float) -> Floats:
    """Each item's order as it stands, and then larger ones, up to one that would close the gap alone."""
    tiers, largest, due = buying.tiers, buying.largest()[:, None], due[:, None]
    alone = (due * tiers.price_of(due) + gap) / tiers.price
    even = (
        due
        + (np.minimum(alone.max(axis=1, keepdims=True), largest) - due) * np.linspace(0, 1, _STEPS + 1)[1:]
    )
    usual = due + buying.deal.quantity[:, None] * np.array([0.5, 1.0])
    orders = buying.rounded_up(np.hstack([even, usual, alone, tiers.start[:, 1:]]))
    return np.hstack([due, np.where((orders > due) & (orders <= largest) & np.isfinite(orders), orders, due)])


def days_to_minimum(buying: Buying, due: Floats, least: float) -> float:
    """The calendar days until the orders that have fallen due are worth `least`. Infinite if over a year."""
    items, deal = buying.items, buying.deal
    below = due - buying.above_point(due)
    review = np.where(items.review() > 0, items.calendar_review(), np.nan)

    def reached(day: int) -> bool:
        chance = given_or(np.floor(day / review + 1e-9) * review, day)
        orders = np.maximum(order_due(below + buying.demand(chance)[0], deal.quantity), due)
        return bool(np.sum(orders * buying.tiers.price_of(orders)) >= least)

    low, high = 0, LONGEST_WAIT + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high if high <= LONGEST_WAIT else np.inf
