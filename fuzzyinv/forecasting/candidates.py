"""Simple forecasts of every item from each recent period: smoothed levels, seasons and damped trends."""

import numpy as np

from ..arrays import Floats, Ints
from .averages import ages, fading, over
from .record import Record
from .season import CatalogueIndex

# Smoothing constants: the share of an average that goes to the newest period. All in this file are tuned.
_SMOOTHING = (0.5, 0.25, 0.12, 0.06, 0.02)
_INDEX_SMOOTHING = (0.6, 0.15)
# The smoothing of a trend's level and of its slope, the share of the slope that is used, and its damping.
# The last two are like the Theta method: a recent level, with part of the slope of the whole history.
_TRENDS = ((0.2, 0.2, 1.0, 0.9), (0.06, 0.06, 1.0, 0.97), (0.8, 0.005, 0.8, 0.99), (0.25, 0.005, 0.6, 0.99))


class Candidates:
    """Each of the last `origins` periods is an origin. Arrays are candidates by origins by items.

    There are three families: with no season, with the catalogue's, and with the item's own on top of that.
    """

    def __init__(self, record: Record, index: CatalogueIndex, own: Floats, origins: int) -> None:
        sold, known, periods = record.sold, record.known, len(record.sold)
        self._first, self._year = periods - origins, (len(own) - periods) // 2
        self.sold, self.known = sold[self._first :], known[self._first :]
        self.age = np.cumsum(known, axis=0)[self._first :]
        season = index.season[:, None]
        self._seasons = np.ones(season.shape), season, own * season

        def sums(values: Floats, smoothing: tuple[float, ...]) -> Floats:
            return np.stack([fading(periods, origins, each) for each in smoothing]) @ values

        total = sums(sold, _SMOOTHING)
        plain = over(total, sums(known, _SMOOTHING))
        # The long-run demand of a period, and the size of the period in which the average unit sells.
        self.mean, self.size = plain[-1], over(sums(over(sold**2, known), _SMOOTHING[-1:])[0], total[-1])

        # An item's share of the whole changes slowly, and the whole can be followed quickly.
        came, usual = (sums(each, _INDEX_SMOOTHING) for each in (index.actual, index.season[:periods]))
        fast, slow = over(came, usual)[..., None]
        indexed = known * index.actual[:, None]
        shared = over(total[2::2], sums(indexed, _SMOOTHING[2::2])) * slow

        exposure = indexed * own[:periods]
        exposed = sums(exposure, _SMOOTHING[1:])
        share = over(total[1:], exposed)
        # An average of roots, which spikes move less.
        ordinary = over(sums(np.sqrt(sold * exposure), _SMOOTHING[2::2]), exposed[1::2]) ** 2
        self._levels = plain, shared, np.concatenate([share * slow, share[::2] * fast, ordinary * slow])
        self._lines = _lines(sold, known * self._seasons[2][:periods], origins)
        self.count = sum(map(len, self._levels)) + len(_TRENDS)

    def ahead(self, origins: slice, steps: Ints, items: slice = slice(None)) -> Floats:
        """The forecasts one step from several origins, or several steps from one."""
        season_of = (steps - 1) % self._year + 1
        targets = self._first + np.arange(len(self.sold))[origins] + season_of
        # A season that has seen the period that it forecasts would hide the errors.
        targets = np.where(targets < self._year, targets - self._year, targets)
        found = np.empty((self.count, len(targets), self.sold[:, items].shape[1]))
        *parts, trends = np.split(found, np.cumsum([len(level) for level in self._levels]))
        seasons = [*(each[targets] for each in self._seasons[:2]), self._seasons[2][targets, items]]
        for part, level, season in zip(parts, self._levels, seasons, strict=True):
            np.multiply(level[:, origins, items], season, out=part)
        for row, (level, slope), (*_, damping) in zip(trends, self._lines, _TRENDS, strict=True):
            reach = damping * (1 - damping**steps) / (1 - damping)
            row[:] = (
                np.maximum(level[origins, items] + slope[origins, items] * reach[:, None], 0) * seasons[2]
            )
        return found


def _lines(sold: Floats, weight: Floats, origins: int) -> list[tuple[Floats, Floats]]:
    """The level and slope of each trend, by discounted least squares."""
    age, centres, slopes = ages(len(sold), origins), {}, {}
    for smoothing in {each for trend in _TRENDS for each in trend[:2]}:
        fade = fading(len(sold), origins, smoothing)
        count, first = fade @ weight, fade * age @ weight
        mean, middle = centres[smoothing] = over(fade @ sold, count), over(first, count)
        if any(trend[1] == smoothing for trend in _TRENDS):
            # The added term keeps a few points from setting a steep slope.
            spread = fade * age**2 @ weight - middle * first + (count > 0) / smoothing
            limit = over(mean, np.maximum(middle, 3))
            slopes[smoothing] = np.clip(over(mean * first - fade * age @ sold, spread), -limit, limit)
    used = [(*centres[level], share * slopes[slope]) for level, slope, share, _ in _TRENDS]
    return [(mean + slope * middle, slope) for mean, middle, slope in used]
