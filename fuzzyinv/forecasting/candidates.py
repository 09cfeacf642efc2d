"""Simple forecasts of every item from each recent period: levels at several speeds, seasons and trends."""

import numpy as np

from ..arrays import Floats, Ints
from .averages import ages, fading, over
from .record import Record
from .season import Tide

# The share of an average that goes to the newest period.
_SPEEDS = (0.5, 0.25, 0.12, 0.06, 0.02)
_TIDE_SPEEDS = (0.6, 0.15)
# A trend's speed, and how much of it is left after each period to come.
_TRENDS = ((0.2, 0.9), (0.06, 0.97))


class Candidates:
    """Each of the last `origins` periods is an origin. Arrays are candidates by origins by items.

    There are three families: with no season, with the catalogue's, and with the item's own on top of that.
    """

    def __init__(self, record: Record, tide: Tide, own: Floats, origins: int) -> None:
        sold, known, periods = record.sold, record.known, len(record.sold)
        self._first = periods - origins
        self.sold, self.known, self.uncut = (each[self._first :] for each in (sold, known, record.uncut))
        self.age = np.cumsum(known, axis=0)[self._first :]
        flat = np.ones(own.shape)
        self._seasons = flat, flat * tide.season[:, None], own * tide.season[:, None]

        def sums(values: Floats, speeds: tuple[float, ...]) -> Floats:
            return np.stack([fading(periods, origins, speed) for speed in speeds]) @ values

        total = sums(sold, _SPEEDS)
        plain = over(total, sums(known, _SPEEDS))
        # The long-run demand of a period, and the size of the period in which the average unit sells.
        self.mean, self.size = plain[-1], over(sums(sold**2, _SPEEDS[-1:])[0], total[-1])

        # An item's share of the whole changes slowly, and the whole can be followed quickly.
        came, usual = (sums(each, _TIDE_SPEEDS) for each in (tide.actual, tide.season[:periods]))
        fast, slow = over(came, usual)[..., None]
        on_tide = known * tide.actual[:, None]
        shared = over(total[2::2], sums(on_tide, _SPEEDS[2::2])) * slow
        # Those that have sold least tend to sell more, and those that have sold most less.
        drawn = shared[-1:] * np.clip(np.sqrt(over(tide.typical, shared[-1:])), 1 / 3, 3) ** (
            tide.typical > 0
        )

        exposure = on_tide * own[:periods]
        exposed = sums(exposure, _SPEEDS[1:])
        share = over(total[1:], exposed)
        # An average of roots, which promotions move less.
        ordinary = over(sums(np.sqrt(sold * exposure), _SPEEDS[2::2]), exposed[1::2]) ** 2
        lines = np.array(
            [_line(sold, known * self._seasons[2][:periods], origins, speed) for speed, _ in _TRENDS]
        )
        seasonal = np.concatenate([share * slow, share[::2] * fast, ordinary * slow, lines[:, 0]])
        self._levels, self._slopes = (plain, np.concatenate([drawn, shared]), seasonal), lines[:, 1]
        self.count = sum(map(len, self._levels))

    def ahead(self, origins: slice, steps: Ints, items: slice = slice(None)) -> Floats:
        """The forecasts one step from several origins, or several steps from one."""
        targets = self._first + np.arange(len(self.sold))[origins] + steps
        found = np.empty((self.count, len(targets), self.sold[:, items].shape[1]))
        parts = np.split(found, np.cumsum([len(level) for level in self._levels[:-1]]))
        for part, level, season in zip(parts, self._levels, self._seasons, strict=True):
            np.multiply(level[:, origins, items], season[targets, items], out=part)
        for row, slope, (_, damping) in zip(found[-len(_TRENDS) :], self._slopes, _TRENDS, strict=True):
            reach = damping * (1 - damping**steps) / (1 - damping)
            row += slope[origins, items] * reach[:, None] * self._seasons[2][targets, items]
            np.maximum(row, 0.0, out=row)
        return found


def _line(sold: Floats, weight: Floats, origins: int, speed: float) -> tuple[Floats, Floats]:
    """The level and slope of a line through the recent past, by discounted least squares."""
    fade, age = fading(len(sold), origins, speed), ages(len(sold), origins)
    count, first, second = (fade * age**power @ weight for power in range(3))
    mean, middle = over(fade @ sold, count), over(first, count)
    # The added term keeps a few points from setting a steep slope.
    slope = over(mean * first - fade * age @ sold, second - middle * first + 5 * (count > 0))
    limit = over(mean, np.maximum(middle, 3))
    slope = np.clip(slope, -limit, limit)
    return mean + slope * middle, slope
