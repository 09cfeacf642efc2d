"""Averages over time, each as a matrix: times a row a period, it averages all items at once."""

from functools import lru_cache

import numpy as np

from ..arrays import Bools, Floats

# In a season, each year counts this share of the one after it. Tuned.
_YEARLY_FADE = 0.7
# So many items may have a spike at once without moving the others: a judgment.
_OUTLIERS = 2


def over(top: Floats | float, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """top / bottom, or `otherwise` where there is nothing to divide by."""
    if not otherwise:
        return top / np.where(bottom > 1e-30, bottom, np.inf)
    return np.where(bottom > 1e-30, top / np.maximum(bottom, 1e-30), otherwise)


def winsorised(values: Floats) -> Floats:
    """A figure for each item, with the few at either extreme moved in to the next one."""
    count = min(values.size // 4, _OUTLIERS)
    if not count:
        return values
    ordered = np.partition(values, (count, -1 - count))
    return np.clip(values, ordered[count], ordered[-1 - count])


def running(values: Floats | Bools) -> Floats:
    """For each row, the sum before each column, and the sum of them all."""
    totals = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=totals[:, 1:])
    return totals


def moving(values: Floats, reach: int) -> Floats:
    """Sums over each row and the `reach` rows on either side."""
    totals, places = np.cumsum(np.concatenate([0 * values[:1], values]), axis=0), np.arange(len(values))
    return totals[np.minimum(places + reach + 1, len(values))] - totals[np.maximum(places - reach, 0)]


def exact_year(year: int) -> float:
    """The periods after which a date comes round again."""
    return 365.25 / 7 if year == 52 else year


def ages(periods: int, origins: int) -> Floats:
    """How long before each of the last `origins` periods each period lies. Later ones are below 0."""
    return np.subtract.outer(np.arange(periods - origins, periods), np.arange(periods)).astype(float)


@lru_cache(64)
def fading(periods: int, origins: int, speed: float) -> Floats:
    """Exponential sums up to each of the last `origins` periods, which see nothing later."""
    age = ages(periods, origins)
    return np.where(age >= 0, (1 - speed) ** np.abs(age), 0.0)


@lru_cache(8)
def nearby(periods: int, reach: float) -> Floats:
    """Sums around each period, in which one that is `reach` away counts 1/e. They span 3 periods at least."""
    return np.exp(-np.abs(ages(periods, periods)) / max(reach, 3))


@lru_cache(8)
def _year_around(periods: int, year: int) -> tuple[Floats, Floats]:
    """Sums of the year around each period, and a matrix that carries their trend out to the ends."""
    places, spare = np.arange(periods), max(periods - year, 0)
    first = np.clip(places - year // 2, 0, spare)
    window = 1.0 * ((places >= first[:, None]) & (places < first[:, None] + year))
    outside, reach = places - year // 2 - first, min(spare, year)
    inner = np.clip(first + year // 2 - np.sign(outside) * reach, 0, periods - 1)
    slope = np.abs(outside)[:, None] * reach / max(reach, year // 2, 1) ** 2
    return window, np.eye(periods) * (1 + slope) - slope * (places == inner[:, None])


def yearly_level(sold: Floats, weight: Floats, year: int) -> Floats:
    """The level around each period, free of any season."""
    window, extension = _year_around(len(sold), year)
    level = over(window @ sold, window @ weight)
    return np.clip(extension @ level, level / 2, level * 2)


@lru_cache(16)
def other_years(periods: int, year: int, blur: float) -> Floats:
    """For each period and a year ahead, a sum of the same time in the years before it.

    The first year has none before it, so it takes all years. It comes again in further rows, in which each
    period is left out of its own sum. `blur` is the spread, in periods, of what counts as the same time.
    """
    exact, places = exact_year(year), np.arange(periods + year)
    gap = np.subtract.outer(places, np.arange(periods))
    years = np.round(gap / exact)
    off = gap - years * exact
    near = np.maximum(1 - np.abs(off), 0)
    if blur:
        near = np.exp(-0.5 * (off / blur) ** 2) * (np.abs(off) < 3 * blur)
    sums = near * ((years > 0) | (places[:, None] < year)) * _YEARLY_FADE ** np.abs(years)
    return np.vstack([sums, sums[:year] * (gap[:year] != 0)])
