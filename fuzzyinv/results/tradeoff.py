"""The catalogue's stock against its fill rate, as the reorder points move and all else stays."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, given_or, ratio
from ..demand.cost import Choice
from ..demand.models import by_model
from ..inputs.items import Items
from ..search.breaks import Deal
from ..search.solution import Solution
from .figures import Figures
from .policy import Policy

# What is added to every safety factor.
SHIFTS = np.array([-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2])
SAMPLED = 2000


@dataclass(frozen=True)
class Tradeoff:
    """Stock is Σ unit cost × (Q/2 + safety stock). The fill rate is over all units demanded."""

    stock: Floats
    fill: Floats
    plan: int  # the point that is the plan itself
    today: tuple[float, float] | None  # items with no policy in use count as planned
    sampled: bool


def tradeoff(policy: Policy, unit_costs: Floats, most: int = SAMPLED) -> Tradeoff:
    """Of more than `most` items a sample gives the changes from the plan. The plan's own point is exact."""
    figures = policy._figures
    items, choice = figures.items, figures.choice
    costs, shares = given_or(unit_costs[items.row], 0.0), items.annual_demand / items.annual_demand.sum()
    held, fill = costs * _average(choice.quantity, choice.stock), np.atleast_1d(policy.fill_rate)[items.row]
    rows, weights = _sample(_shares(costs * choice.sd) + shares, most)
    units, fills = _moved(items.take(rows), choice.take(rows))
    plan = int(np.flatnonzero(SHIFTS == 0)[0])
    stock = held.sum() + (units - units[plan]) @ (costs[rows] * weights)
    curve = fill @ shares + (fills - fills[plan]) @ (shares[rows] * weights)

    today, (used, theirs) = None, figures.today
    if used.size:
        their_fill = Figures(figures.inputs, Solution(items.take(used), theirs, None)).fill_rate()
        # Today's quantity may earn another price break than the plan's.
        paid = (
            given_or(theirs.price, costs[used]) * (costs[used] > 0)
            if isinstance(theirs, Deal)
            else costs[used]
        )
        more = paid @ _average(theirs.quantity, theirs.stock) - held[used].sum()
        today = float(stock[plan] + more), float(curve[plan] + (their_fill - fill[used]) @ shares[used])
    return Tradeoff(np.maximum(stock, 0.0), np.clip(curve, 0.0, 1.0), plan, today, rows.size < len(items))


def _average(quantity: Floats, safety_stock: Floats) -> Floats:
    return np.maximum(quantity / 2 + safety_stock, 0.0)


def _shares(sizes: Floats) -> Floats:
    return ratio(sizes, np.full(sizes.size, sizes.sum()))


def _sample(sizes: Floats, most: int) -> tuple[Ints, Floats]:
    """Items drawn in proportion to their size, with the number of items that each stands for."""
    if sizes.size <= most:
        return np.arange(sizes.size), np.ones(sizes.size)
    order = np.argsort(-sizes, kind="stable")
    rest = np.cumsum(sizes[order][::-1])[::-1]
    # The largest are taken for certain, and the others at even steps through their running total.
    certain = int(np.sum(sizes[order][: most - 1] * (most - np.arange(most - 1)) >= rest[: most - 1]))
    step, others = rest[certain] / (most - certain), order[certain:]
    drawn = others[np.searchsorted(np.cumsum(sizes[others]), (np.arange(most - certain) + 0.5) * step)]
    return np.append(order[:certain], drawn), np.append(np.ones(certain), step / sizes[drawn])


def _moved(items: Items, choice: Choice) -> tuple[Floats, Floats]:
    """Each item's average stock and fill rate, with a row for each shift. No reorder point falls below 0."""
    change = np.maximum(SHIFTS[:, None] * choice.sd, -np.maximum(choice.reorder_point(items), 0.0))
    stocks = choice.stock + np.where(items.is_whole(), np.round(change), change)
    fills = np.empty(stocks.shape)
    for model, rows in by_model(items):
        with np.errstate(all="ignore"):
            demand = model.demand(items.take(rows), choice.days[rows])
            fills[:, rows] = [demand.fill(stock[rows], choice.quantity[rows]) for stock in stocks]
    return _average(choice.quantity, stocks), np.clip(fills, 0.0, 1.0)
