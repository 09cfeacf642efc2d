"""How wrong the forecast has been.

A period's variance is the item's `dispersion` times its forecast. The errors of two periods share a
`correlation`, since a level that is wrong stays wrong.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..numerics.gamma import Gamma
from .averages import fading, over
from .blend import Blend

# The speeds at which an item's errors are averaged, for lately and for the long run.
_LATELY, _LONG_RUN = 0.08, 0.02
# What the other items count for beside an item's own errors, in periods.
_OTHERS = 16
# The periods whose total is checked, and the correlation before any evidence.
_SPAN, _CORRELATION = 3, 0.1
# Shortages are checked at this many standard deviations above the forecast.
_FAIR_STOCK = 1.2
_RECENT = 13


@dataclass
class Law:
    """What the errors of all items show."""

    line: Floats | None  # log dispersion as a line in log level, if there are items enough
    correlation: Floats  # for each class of item
    widening: float = 1.0  # what the variance needs for shortages to come out as promised


class Errors:
    """Each item's own errors one period ahead, as they stood at each of the last `origins` periods."""

    def __init__(self, blend: Blend, origins: int) -> None:
        candidates, made = blend.candidates, blend.past(1)
        known = candidates.known[1:] * (candidates.age[:-1] > 2)
        sold = candidates.sold[1:] * (known > 0)
        miss, expected = sold - made * known, np.maximum(made, 0.2 * candidates.mean[:-1]) * known
        fast, slow, all_ = (fading(len(made), origins, speed) for speed in (_LATELY, _LONG_RUN, 0))
        recent, usual = (over(fade @ miss**2, fade @ expected) for fade in (fast, slow))
        self.own = recent**0.7 * usual**0.3
        self.cases, self.sales = fast @ known, all_ @ (sold > 0)
        self.level = np.where(self.cases > 1, over(fast @ expected, self.cases), candidates.mean[-origins:])
        # With no errors to go by: the sales' own variance over their mean, and a margin for their being few.
        self.guess = candidates.size[-origins:] - 0.9 * candidates.mean[-origins:]
        self.relative = over(np.abs(miss[-_RECENT:]).sum(axis=0), sold[-_RECENT:].sum(axis=0), np.nan)

    def line(self) -> Floats | None:
        own, level = self.own[-1], self.level[-1]
        judged = (self.cases[-1] > 3) & (own > 1e-9 * level) & (level > 0)
        if np.count_nonzero(judged) < 8:
            return None
        x, y = np.log(level[judged]), np.log(own[judged])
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


def fit_law(blend: Blend) -> Law:
    """From how the totals of a few periods were missed."""
    candidates, span = blend.candidates, _SPAN
    errors = Errors(blend, len(candidates.sold))
    origins = max(len(candidates.sold) - span, 0)
    made, sold, uncut, singly = np.zeros((4, origins, candidates.sold.shape[1]))
    counts = (candidates.age[:origins] > 2) * 0.96 ** np.arange(origins)[::-1, None]
    for step in range(1, span + 1):
        then = slice(step, step + origins)
        known = candidates.known[then]
        made += blend.past(step)[:origins] * known
        sold += candidates.sold[then]
        uncut += candidates.uncut[then]
        singly += (candidates.sold[then] - blend.past(1)[step - 1 :][:origins] * known) ** 2
        counts *= known > 0
    together, apart = np.sum(counts * (sold - made) ** 2, axis=0), np.sum(counts * singly, axis=0)
    weight = blend.classes * counts.sum(axis=0) * (apart > 0)
    found = np.minimum((over(together, apart) - 1) / (span - 1), 2)
    law = Law(
        errors.line(), np.clip((weight @ found + 40 * _CORRELATION) / (weight.sum(axis=1) + 40), 0.02, 1.0)
    )
    variance = (
        made * errors.dispersion(law.line)[:origins] * (1 + (span - 1) * law.correlation @ blend.classes)
    )
    some = np.s_[:, :: 1 + made.size // 12_000]
    counts *= errors.cases[:origins] > 2
    law.widening = _widening(made[some], variance[some], uncut[some], counts[some])
    return law


def _widening(mean: Floats, variance: Floats, came: Floats, counts: Floats) -> float:
    """The factor on the variance at which the average item ran as short, beyond a fair stock, as expected."""
    mean = np.maximum(mean, 1e-20)
    variance = np.maximum(variance, 1e-6 * mean**2)
    stock, demand = mean + _FAIR_STOCK * np.sqrt(variance), np.sum(counts * came, axis=0)
    shares = over(counts, demand) * (demand > 0)
    seen = np.sum(shares * np.maximum(came - stock, 0))
    shares = over(counts, np.sum(counts * mean, axis=0)) * (demand > 0)
    factors, expected = np.geomspace(1, 4, 3), []
    for factor in factors:
        expected.append(np.sum(shares * Gamma(mean, factor * variance).loss(stock)))
    cases = np.sum(counts * (came > 0))
    return float(np.interp(seen, expected, factors) ** (cases / (cases + 300)))
