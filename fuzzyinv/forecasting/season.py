"""What items have in common, and each one's season: the catalogue's, then its group's, then its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .averages import other_years, over, winsorised, yearly_level
from .record import Record

# Fewer items than this are not taken to move together: a judgment.
_FEWEST_ITEMS = 5
# The smoothing constant of an item's share of the whole. Tuned.
_SHARE_SMOOTHING = 0.05
# Before any evidence, how much of last year's pattern comes again: the catalogue's, and an item's. Tuned.
_CATALOGUE_PRIOR, _ITEM_PRIOR = 0.85, 0.3
# The evidence that counts as much as that. A smoothed pattern's periods are not independent. Tuned.
_PRIOR_WEIGHT, _SMOOTHED_PRIOR_WEIGHT = 16, 60


@dataclass
class CatalogueIndex:
    """How all items moved together in each period, and the season in that, which runs on a year ahead."""

    actual: Floats
    season: Floats


def catalogue_index(record: Record, year: int) -> CatalogueIndex:
    sold, known = record.sold, record.known
    actual, flat = np.ones(len(sold)), np.ones((len(sold) + 2 * year, 1))
    if np.count_nonzero(sold[-year:].any(axis=0)) < _FEWEST_ITEMS:
        return CatalogueIndex(actual, flat[:, 0])
    noise = np.zeros(len(sold))
    total, exposure, age = np.zeros((3, sold.shape[1]))
    # Counted in sales of its usual size, each item has a say, and no large order has much.
    counts = np.minimum(sold * _per_sale(sold), 8)
    for now, (sales, share) in enumerate(zip(counts, known, strict=True)):
        settled = (age >= min(now, 4)) & (share > 0)
        expected, items = over(total, exposure) * share, np.flatnonzero(total * settled)
        if items.size:
            uncut = sales[items]
            for _ in range(2):
                alike = expected[items] * sales[items].sum() / expected[items].sum()
                sales[items] = np.maximum(alike + winsorised(sales[items] - alike), 0.0)
            # Drawn towards 1, so that a few items do not pass their noise to each other.
            share_of = items.size / (items.size + 3) / expected[items].sum()
            actual[now] = share_of * (sales @ settled) + 3 / (items.size + 3)
            noise[now] = share_of**2 * np.sum((uncut - alike) ** 2)
        total += _SHARE_SMOOTHING * (sales - total)
        exposure += _SHARE_SMOOTHING * (share * actual[now] - exposure)
        age += share
    level, blur = yearly_level(actual[:, None], flat[: len(sold)], year), 0.6 if year > 13 else 0
    # Only what the items truly share can come again, and not the mean of their noise.
    prior = _CATALOGUE_PRIOR * max(1 - noise.sum() / (np.sum((actual - level[:, 0]) ** 2) + 1e-30), 0.0)
    season = _refined(flat, actual[:, None], level, year, blur, prior, _PRIOR_WEIGHT)
    season[-year:] = season[:year]
    return CatalogueIndex(actual, season[:, 0])


def local_index(sold: Floats, known: Floats, around: Callable[[Floats], Floats]) -> Floats:
    """How all items sold in each period, over their levels `around` it. Periods not `known` do not count."""
    sold = sold * (known > 0)
    sold = sold * _per_sale(sold)
    expected = known * over(around(sold), around(known))
    # In sales of its usual size, no item counts for more than one, and no large order for much.
    came = np.minimum(sold, 3) * over(np.minimum(expected, 1), expected)
    return (came.sum(axis=1) + 3) / (np.minimum(expected, 1).sum(axis=1) + 3)


def seasonal_indices(record: Record, index: CatalogueIndex, groups: Ints, year: int) -> Floats:
    """Each item's season on top of the catalogue's, with rows as in `other_years`."""
    sold, exposure = record.sold, record.known * index.actual[:, None]
    season: Floats = np.ones((len(sold) + 2 * year, sold.shape[1]))
    level = exposure * yearly_level(sold, exposure, year)
    named = np.flatnonzero(groups >= 0)
    if named.size:
        # The items come sorted by group. As in the catalogue's index, each counts in sales of its usual size.
        new = np.diff(groups[named], prepend=-1) != 0
        weight, firsts, group = _per_sale(sold)[named], np.flatnonzero(new), np.cumsum(new) - 1
        theirs, usual = sold[:, named] * weight, level[:, named] * weight
        # A rise that one item has alone is not its group's.
        rise = np.maximum(theirs - usual, 0.0)
        others = np.add.reduceat(rise, firsts, axis=1)[:, group] - rise
        theirs -= np.maximum(rise - others, 0.0) * (np.bincount(group)[group] > 1)
        theirs, usual = (np.add.reduceat(each, firsts, axis=1) for each in (theirs, usual))
        season[:, named] = _with_own_pattern(season[:, : firsts.size], theirs, usual, year)[:, group]
    return _with_own_pattern(season, sold, level, year)


def _per_sale(sold: Floats) -> Floats:
    """For each item, 1 over the size of its usual sale."""
    return over(sold.sum(axis=0), np.sum(sold**2, axis=0))


def _with_own_pattern(season: Floats, sold: Floats, level: Floats, year: int) -> Floats:
    """Weeks show a broad season through their noise before they show a sharp one."""
    if year > 13:
        season = _refined(season, sold, level, year, year / 30, _ITEM_PRIOR, _SMOOTHED_PRIOR_WEIGHT)
    return _refined(season, sold, level, year, 0, _ITEM_PRIOR, _PRIOR_WEIGHT)


def _refined(
    season: Floats, sold: Floats, level: Floats, year: int, blur: float, prior: float, prior_weight: float
) -> Floats:
    """Move a season towards what earlier years show, by the slope of each year's pattern on the last's."""
    periods = len(sold)
    if periods < year or year < 2:
        return season
    years = other_years(periods, year, blur)
    expected = years @ level
    slack = 0.02 * expected.mean(axis=0)
    step = over(years @ sold + slack * season, expected + slack, np.nan) - season
    step[np.isnan(step)] = 0.0
    later, usual = slice(year, periods), level[year:]
    miss, foretold = sold[later] - usual * season[later], step[later] * usual
    weight = over(1.0, usual)
    both, squares, misses = (
        np.einsum("ti,ti,ti->i", a, b, weight)
        for a, b in ((miss, foretold), (foretold, foretold), (miss, miss))
    )
    count = np.count_nonzero(np.abs(foretold) > 1e-9 * usual, axis=0)
    noise = np.where(count > 3, over(misses - over(both**2, squares), count - 1.0), np.inf)
    credibility, slope = over(squares, squares + prior_weight * np.maximum(noise, 0)), over(both, squares)
    pooled = (credibility @ np.clip(slope, -1, 2) + prior) / (credibility.sum() + 1)
    return np.maximum(season + np.clip(pooled + credibility * (slope - pooled), 0, 1) * step, 0.01)
