"""The cost of not knowing the lost rate."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, blocks
from ..demand.cost import Choice
from ..inputs.items import Items
from ..search.optimiser import optimise, optimise_at

_POINTS = 17
_ZOOM_POINTS = 7
_ZOOMS = 5


@dataclass(frozen=True)
class Range:
    """The least and greatest best order quantity, reorder point and cost, over a range of lost rates."""

    order_quantity_low: Floats
    order_quantity_high: Floats
    reorder_point_low: Floats
    reorder_point_high: Floats
    cost_low: Floats
    cost_high: Floats


def cost_at_rate(items: Items, choice: Choice, rate: Floats) -> Floats:
    """What the chosen policy costs if the true lost rate is `rate`."""
    return choice.parts(replace(items, lost_rate=rate)).total()


def best_at_rate(items: Items, rate: Floats) -> Choice:
    return optimise(replace(items, lost_rate=rate))[0]


def max_regret(items: Items, choice: Choice, low: Floats, high: Floats, is_best: bool) -> Floats:
    """The most that the chosen policy costs above the best one, for a true rate from `low` to `high`.

    A policy's cost is linear in the rate and the best cost is concave, so the gap is widest at an end.
    """

    def gap(rate: Floats) -> Floats:
        best = _best_from(items, choice, rate) if is_best else best_at_rate(items, rate)
        return cost_at_rate(items, choice, rate) + choice.charge(items) - (best.cost + best.charge(items))

    return np.maximum(np.maximum(gap(low), gap(high)), 0.0)


def _best_from(items: Items, choice: Choice, rate: Floats) -> Choice:
    """The best policy at another rate. Where the search is slow, it starts from the chosen lead time.

    It then tries that, and the next breakpoint on the side to which the rate pushes the lead time.
    """
    items, slow = replace(items, lost_rate=rate), items.is_discrete()
    if not slow.any():
        return optimise(items)[0]
    best, some, days = Choice.empty(len(items)), items.take(slow), choice.days[slow]
    best.put(~slow, optimise(items.take(~slow))[0])
    found, points = optimise_at(some, days), np.atleast_2d(some.lead_times().breakpoints()[0])
    dearer = (found.cost > choice.cost[slow])[:, None]
    steps = np.where(dearer, days[:, None] - points, points - days[:, None])
    step = np.where(steps > 1e-9, steps, np.inf).min(axis=1)
    rows = np.flatnonzero(np.isfinite(step))
    other = optimise_at(some.take(rows), (days + np.where(dearer[:, 0], -step, step))[rows])
    better = other.cost + other.charge(some.take(rows)) < (found.cost + found.charge(some))[rows]
    found.put(rows[better], other.take(better))
    best.put(slow, found)
    return best


def best_range(items: Items, low: Floats, high: Floats) -> Floats:
    """The six figures of `Range`, as rows, for true rates from `low` to `high`."""
    found = np.empty((6, len(items)))
    for rows in blocks(len(items), 4096):
        found[:, rows] = _block_range(items.take(rows), low[rows], high[rows])
    return found


def _block_range(items: Items, low: Floats, high: Floats) -> Floats:
    # The best Q and r jump where the best lead time changes, so their extremes can lie between the ends.
    # A grid of rates finds each roughly, then closes in on it. The best cost only rises with the rate.
    rates, days, scores = _scan(items, low, high, _POINTS)
    best = scores.max(axis=2)
    figure, rows = np.nonzero(best[:4] > scores[:4].min(axis=2))
    rates, days, score = rates[rows], days[rows], scores[figure, rows]
    for _ in range(_ZOOMS):
        top, end, each = score.argmax(axis=1), score.shape[1] - 1, np.arange(rows.size)
        left, right = (each, np.maximum(top - 1, 0)), (each, np.minimum(top + 1, end))
        hidden = (top % end > 0) | (days[left] != days[right])
        figure, rows = figure[hidden], rows[hidden]
        rates, days, scores = _scan(items.take(rows), rates[left][hidden], rates[right][hidden], _ZOOM_POINTS)
        score = scores[figure, np.arange(rows.size)]
        best[figure, rows] = np.maximum(best[figure, rows], score.max(axis=1))
    return best * np.array([-1, 1] * 3)[:, None]


def _scan(items: Items, low: Floats, high: Floats, points: int) -> tuple[Floats, Floats, Floats]:
    """A grid of rates for each item, its best lead times, and the six figures, signed so more is further."""
    rates = np.linspace(low, high, points, axis=1)
    many = items.take(np.repeat(np.arange(len(items)), points))
    choice = best_at_rate(many, rates.ravel())
    figures = choice.quantity, choice.reorder_point(many), choice.cost
    scores = np.array([sign * each for each in figures for sign in (-1, 1)])
    return rates, choice.days.reshape(rates.shape), scores.reshape(6, *rates.shape)
