"""How wrong the forecast has been.

A period's variance is the item's `dispersion` times its forecast. The errors of two periods share a
`correlation`, since a level that is wrong stays wrong.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..numerics.gamma import Gamma
from .averages import fading, over, winsorised
from .combination import Combination

# The smoothing of an item's errors, for lately and for the long run. Tuned.
_LATELY, _LONG_RUN = 0.08, 0.02
# What the other items count for beside an item's own errors, in periods. Tuned.
_OTHERS = 16
# The periods whose total is checked: two of lead time and one of review, as in benchmarks.ordering.
_SPAN = 3
# The correlation before any evidence. Tuned.
_PRIOR_CORRELATION = 0.1
# Shortages are checked near the stock for a fill rate of 95%. Under a gamma distribution its safety factor
# is about the first figure plus the second times the log of the coefficient of variation, up to the third.
_SAFETY_FACTOR = (2.35, 0.75, 2.5)
# The factors on the variance that are tried, and the sales that it takes to go half way to one. Tuned.
_FACTORS, _CALIBRATION_SALES = np.geomspace(0.5, 4, 4), 300
# The error that is reported is that of this many periods: a quarter of weeks.
_RECENT = 13
# The factor is found for so many sizes of item, since slow ones have the longer tails. Tuned.
_SIZES = 3


class Errors:
    """Each item's own errors one period ahead, as they stood at each of the last `origins` periods."""

    def __init__(self, combination: Combination, origins: int) -> None:
        candidates, made = combination.candidates, combination.past(1)
        known = candidates.known[1:] * (candidates.age[:-1] > 2)
        sold = candidates.sold[1:] * (known > 0)
        miss, expected = sold - made * known, np.maximum(made, 0.2 * candidates.mean[:-1]) * known
        fast, slow, all_ = (fading(len(made), origins, each) for each in (_LATELY, _LONG_RUN, 0))
        recent, usual = (over(fade @ miss**2, fade @ expected) for fade in (fast, slow))
        self.own = recent**0.7 * usual**0.3
        self.cases, self.sales = fast @ known, all_ @ (sold > 0)
        self.level = np.where(self.cases > 1, over(fast @ expected, self.cases), candidates.mean[-origins:])
        # With no errors to go by: the sales' own variance over their mean, and a margin for their being few.
        self.guess = candidates.size[-origins:] - 0.9 * candidates.mean[-origins:]
        self.relative = over(np.abs(miss[-_RECENT:]).sum(axis=0), sold[-_RECENT:].sum(axis=0), np.nan)

    def power_law(self) -> Floats | None:
        """Log dispersion as a line in log level, which is Taylor's law. None with too few items."""
        own, level = self.own[-1], self.level[-1]
        judged = (self.cases[-1] > 3) & (own > 1e-9 * level) & (level > 0)
        if np.count_nonzero(judged) < 8:
            return None
        x, y = np.log(level[judged]), winsorised(np.log(own[judged]))
        slope = np.clip(((x - x.mean()) @ y + 0.5) / (np.sum((x - x.mean()) ** 2) + 1), 0, 1)
        rest = y - slope * x
        return np.array([slope, rest.mean() + np.log(np.minimum(np.exp(rest - rest.mean()), 5).mean())])

    def dispersion(self, line: Floats | None) -> Floats:
        """An item's own, drawn towards that of items of its level. The more sales it has, the less far."""
        usual = self.guess if line is None else np.exp(line[1]) * self.level ** line[0]
        prior = 1.0 if line is None else _OTHERS
        limit = np.exp(12 / np.sqrt(np.maximum(self.sales, 1)))
        pull = np.clip(over(usual, self.own, 1.0), 1 / limit, limit)
        return np.where(self.sales < 3, usual, self.own * pull ** (prior / (prior + self.cases)))


@dataclass
class VarianceModel:
    """What the errors of all items show."""

    power_law: Floats | None
    correlation: Floats  # for each class of item
    levels: Floats  # the log demand of a small, a middling and a large item
    calibration: Floats  # for each, the factor on the variance at which shortages came out as predicted

    def factor(self, level: Floats) -> Floats:
        return np.interp(np.log(level + 1e-30), self.levels, self.calibration)


def fit_variance(combination: Combination, uncut: Floats) -> VarianceModel:
    """From how the totals of a few periods were missed. `uncut` is the sales with their one-offs."""
    candidates, span = combination.candidates, _SPAN
    errors = Errors(combination, len(candidates.sold))
    origins = max(len(candidates.sold) - span, 0)
    made, sold, came, singly = np.zeros((4, origins, candidates.sold.shape[1]))
    counts = (candidates.age[:origins] > 2) * 0.96 ** np.arange(origins)[::-1, None]
    for step in range(1, span + 1):
        then = slice(step, step + origins)
        known = candidates.known[then]
        made += combination.past(step)[:origins] * known
        sold += candidates.sold[then]
        came += uncut[then]
        singly += (candidates.sold[then] - combination.past(1)[step - 1 :][:origins] * known) ** 2
        counts *= known > 0
    together, apart = np.sum(counts * (sold - made) ** 2, axis=0), np.sum(counts * singly, axis=0)
    weight = combination.classes * counts.sum(axis=0) * (apart > 0)
    found = winsorised(np.minimum((over(together, apart) - 1) / (span - 1), 2))
    correlation = np.clip((weight @ found + 40 * _PRIOR_CORRELATION) / (weight.sum(axis=1) + 40), 0.02, 1.0)
    line = errors.power_law()
    variance = made * errors.dispersion(line)[:origins] * (1 + (span - 1) * correlation @ combination.classes)
    counts *= errors.cases[:origins] > 2
    some = np.s_[:, :: 1 + made.size // 24_000]
    level = np.log(errors.level[:origins][some] + 1e-30)
    return VarianceModel(
        line, correlation, *_calibrated(level, *(a[some] for a in (made, variance, came, counts)))
    )


def _calibrated(
    level: Floats, mean: Floats, variance: Floats, came: Floats, counts: Floats
) -> tuple[Floats, Floats]:
    """The factor on the variance at which the average item of each size ran as short as expected."""
    mean = np.maximum(mean, 1e-20)
    variance = np.maximum(variance, 1e-6 * mean**2)
    sd, demand = np.sqrt(variance), np.sum(counts * came, axis=0)
    stock = mean + sd * np.clip(
        _SAFETY_FACTOR[0] + _SAFETY_FACTOR[1] * np.log(sd / mean), 0, _SAFETY_FACTOR[2]
    )
    counts = counts * (demand > 0)
    if not counts.any():
        return np.zeros(1), np.ones(1)
    short = over(counts, demand) * np.maximum(came - stock, 0)
    short *= np.minimum(over(winsorised(short.sum(axis=0)), short.sum(axis=0)), 1)
    shares = over(counts, np.sum(counts * mean, axis=0))
    expected = [shares * Gamma(mean, factor * variance).loss(stock) for factor in _FACTORS]
    levels, factors = np.unique(np.quantile(level[counts > 0], (np.arange(_SIZES) + 0.5) / _SIZES)), []
    for size in np.eye(levels.size):
        near = np.interp(level, levels, size)
        cases = np.sum(near * counts * (came > 0))
        factor = np.interp(np.sum(near * short), [np.sum(near * each) for each in expected], _FACTORS)
        factors.append(factor ** (cases / (cases + _CALIBRATION_SALES)))
    return levels, np.array(factors)
