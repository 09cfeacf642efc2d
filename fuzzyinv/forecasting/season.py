"""What items have in common, and each one's season: the catalogue's, then its group's, then its own."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .averages import other_years, over, yearly_level
from .record import Record

_FEWEST_ITEMS = 5
# How quickly an item's share of the whole follows its sales.
_SHARE_SPEED = 0.05
# Before any evidence, how much of last year's pattern is expected again: the catalogue's, and an item's.
_TIDE_TRUST, _OWN_TRUST = 0.85, 0.3
# How much evidence it takes to move that. A blurred pattern needs more, as its periods are not independent.
_DOUBT, _BLURRED_DOUBT = 16, 60


@dataclass
class Tide:
    """How all items moved together in each period, and the season in that, which runs on a year ahead."""

    actual: Floats
    season: Floats
    typical: float  # the middle item's demand in a period


def find_tide(record: Record, year: int) -> Tide:
    sold, known = record.sold, record.known
    actual = np.ones(len(sold))
    total, exposure, age = np.zeros((3, sold.shape[1]))
    means = over(sold[-year:].sum(axis=0), known[-year:].sum(axis=0))
    if np.count_nonzero(means) < _FEWEST_ITEMS:
        return Tide(actual, np.ones(len(sold) + year), 0.0)
    # Counted in sales of its usual size, each item has a say, and no large order has much.
    counts = np.minimum(sold * _per_sale(sold), 8)
    for now, (sales, share) in enumerate(zip(counts, known, strict=True)):
        settled = (age >= min(now, 4)) & (share > 0)
        expected, items = (over(total, exposure) * share) @ settled, np.count_nonzero(total * settled)
        if items:
            # Drawn towards 1, so that a few items do not pass their noise to each other.
            actual[now] = (items * (sales @ settled) / expected + 3) / (items + 3)
        total += _SHARE_SPEED * (sales - total)
        exposure += _SHARE_SPEED * (share * actual[now] - exposure)
        age += share
    column, flat = actual[:, None], np.ones((len(sold) + year, 1))
    level = yearly_level(column, flat[: len(sold)], year)
    blur = 0.6 if year > 13 else 0
    return Tide(
        actual,
        _refined(flat, column, level, year, blur, _TIDE_TRUST, _DOUBT)[:, 0],
        float(np.median(means[means > 0])),
    )


def own_seasons(record: Record, tide: Tide, groups: Ints, year: int) -> Floats:
    """Each item's season on top of the catalogue's, for each period and a year ahead."""
    sold, exposure = record.sold, record.known * tide.actual[:, None]
    season: Floats = np.ones((len(sold) + year, sold.shape[1]))
    level = exposure * yearly_level(sold, exposure, year)
    named = np.flatnonzero(groups >= 0)
    if named.size:
        # The items come sorted by group. As in the tide, each counts in sales of its usual size.
        new = np.diff(groups[named], prepend=-1) != 0
        weight, firsts = _per_sale(sold)[named], np.flatnonzero(new)
        theirs, usual = (np.add.reduceat(each[:, named] * weight, firsts, axis=1) for each in (sold, level))
        season[:, named] = _own(season[:, : firsts.size], theirs, usual, year)[:, np.cumsum(new) - 1]
    return _own(season, sold, level, year)


def _per_sale(sold: Floats) -> Floats:
    return over(sold.sum(axis=0), np.sum(sold**2, axis=0))


def _own(season: Floats, sold: Floats, level: Floats, year: int) -> Floats:
    """Weeks show a broad season through their noise before they show a sharp one."""
    if year > 13:
        season = _refined(season, sold, level, year, year / 30, _OWN_TRUST, _BLURRED_DOUBT)
    return _refined(season, sold, level, year, 0, _OWN_TRUST, _DOUBT)


def _refined(
    season: Floats, sold: Floats, level: Floats, year: int, blur: float, trust: float, doubt: float
) -> Floats:
    """Move a season towards what earlier years show, as far as one year has foretold the next."""
    periods = len(sold)
    if periods < year or year < 2:
        return season
    years = other_years(periods, year, year, blur)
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
    count = np.count_nonzero(foretold, axis=0)
    noise = np.where(count > 3, over(misses - over(both**2, squares), count - 1.0), np.inf)
    sure = over(squares, squares + doubt * np.maximum(noise, 0))
    own = over(both, squares)
    trust = (sure @ np.clip(own, -1, 2) + trust) / (sure.sum() + 1)
    return np.maximum(season + np.clip(trust + sure * (own - trust), 0, 1) * step, 0.01)
