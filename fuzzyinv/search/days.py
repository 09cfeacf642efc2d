"""The lead time, where any whole day can be best and no formula says which: a search from coarse to fine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..demand.cost import Choice
from ..inputs.items import Items

# How many spans of days are halved for an item in one round.
_SPANS = 3
# A day between two others is taken to cost at most this share less than the cheaper of them.
_DIP = 0.02
# Where one unit more in stock costs under this share of the whole, Q moves smoothly with the lead time.
_SMOOTH = 0.01

# From rows, their days, and a quantity for each or None: the best policies with those.
Search = Callable[[Ints, Floats, Floats | None], Choice]


def best_day(items: Items, best_at: Search) -> tuple[Choice, Floats]:
    """Each item's best policy, and its cost at the normal lead time.

    Tries the breakpoints, then halves the few spans between tried days that could hold a cheaper one.
    Between two days Q is guessed from theirs, and is searched for only on the day that wins.
    """
    count = len(items)
    points = items.lead_times().breakpoints()[0]
    points = np.broadcast_to(points, (count, points.shape[-1]))
    distinct = np.diff(points, prepend=np.inf) < 0
    rows = np.nonzero(distinct)[0]
    tried = best_at(rows, points[distinct], None)
    uncrashed = tried.cost[np.searchsorted(rows, np.arange(count))]
    guessed = np.zeros(rows.size, dtype=bool)
    # Enough rounds to come down to single days, and a few to spare.
    rounds = np.log2(points[:, 0] - points[:, -1] + 1) + 2
    for done in range(int(rounds.max()) + 1):
        # Longest first within each item, so that of equal costs the longer lead time is kept.
        order = np.lexsort((-tried.days, rows))
        rows, tried, guessed = rows[order], tried.take(order), guessed[order]
        spans = _worth_halving(items.take(rows), rows, tried)
        spans = spans[done <= rounds[rows[spans]]]
        if not spans.size:
            break
        longer, shorter, owners = tried.take(spans), tried.take(spans + 1), rows[spans]
        middle, found = np.round((longer.days + shorter.days) / 2), Choice.empty(spans.size)
        smooth = _smooth(items.take(owners), longer, shorter)
        guess = np.sqrt((longer.quantity**2 + shorter.quantity**2) / 2)[smooth]
        for some, quantity in ((smooth, guess), (~smooth, None)):
            found.put(some, best_at(owners[some], middle[some], quantity))
        rows, tried, guessed = np.append(rows, owners), tried.joined(found), np.append(guessed, smooth)
    winners = _cheapest(rows, tried, count)
    rough = np.flatnonzero(guessed[winners])
    rows = np.append(rows[~guessed], rough)
    tried = tried.take(~guessed).joined(best_at(rough, tried.days[winners[rough]], None))
    return tried.take(_cheapest(rows, tried, count)), uncrashed


def _cheapest(rows: Ints, tried: Choice, count: int) -> Ints:
    """Each item's cheapest entry within its ceilings, and of equals the longest. NaN comes first."""
    order = np.lexsort((-tried.days, np.nan_to_num(tried.cost, nan=-np.inf), tried.over, rows))
    return order[np.searchsorted(rows[order], np.arange(count))]


def _smooth(items: Items, longer: Choice, shorter: Choice) -> Bools:
    alike = np.abs(longer.quantity - shorter.quantity) < np.minimum(longer.quantity, shorter.quantity)
    return alike & (items.holding_cost * items.is_whole() < _SMOOTH * longer.cost)


def _worth_halving(items: Items, rows: Ints, tried: Choice) -> Ints:
    """Each item's most promising spans. Span n runs from the tried day n to the next."""
    firsts = np.flatnonzero(np.diff(rows, prepend=-1))
    # A day that is over a ceiling cannot win against one that is not.
    beaten = tried.over & np.logical_or.reduceat(~tried.over, firsts)[rows]
    tried = replace(tried, cost=np.where(beaten, np.inf, tried.cost))
    best = np.minimum.reduceat(tried.cost, firsts)[rows]
    longer, shorter, span = tried.take(slice(None, -1)), tried.take(slice(1, None)), -np.diff(tried.days)
    items, middle = items.take(slice(1, None)), np.round((longer.days + shorter.days) / 2)
    # A whole r holds less stock as the lead time grows, until it must go up by one.
    tooth = items.holding_cost * np.minimum(items.daily_demand * span, 1.0) * items.is_whole()
    # No day is cheaper than the shorter end would be at the longer end's price.
    bound = shorter.cost - (shorter.crash - longer.crash) * ratio(items.annual_demand, shorter.lot)
    ends = np.minimum(longer.cost, shorter.cost)
    hope = np.maximum(bound - tooth, ends - 2 * tooth) - _DIP * np.abs(ends) * (1 - 1 / np.maximum(span, 1))
    inside = (rows[1:] == rows[:-1]) & (shorter.days < middle) & (middle < longer.days)
    spans = np.flatnonzero(inside & (hope < best[1:]))
    spans = spans[np.lexsort((hope[spans], rows[spans]))]
    owners = rows[spans]
    first = np.arange(spans.size) - np.searchsorted(owners, owners) < _SPANS
    return spans[first]
