"""How much each candidate counts: weights fitted over all items' recent past, then moved item by item."""

import numpy as np

from ..arrays import Floats
from .averages import over, winsorised
from .candidates import Candidates

# The steps ahead for which weights are fitted. Others lie between. All in this file are tuned.
_STEPS = (1, 3, 8)
# A period counts as at most this many of the item's usual size.
_MOST_SIZES = 6
# The prior odds that one candidate alone is best for a steady, an uneven and a lumpy item.
_PRIOR_ODDS = (0.05, 0.003, 0.003)
# What a period with a sale counts as evidence for that, and the share of this that is left a period later.
_EVIDENCE, _EVIDENCE_FADE = 0.35, 0.99
# The squared coefficient of variation of a steady item, and of a lumpy one.
_STEADY, _LUMPY = 0.1, 5
# How hard the weights are always drawn towards those of the step before.
_RIDGE = 0.003
CLASSES = 3


def classes(candidates: Candidates, origins: slice) -> Floats:
    """How far each item is steady, uneven or lumpy: three shares that add up to 1."""
    variation = np.maximum(over(candidates.size[origins], candidates.mean[origins], 1.0) - 1, _STEADY)
    place = np.minimum(np.log(variation / _STEADY) / np.log(_LUMPY / _STEADY), 1) * (CLASSES - 1)
    return np.maximum(1 - np.abs(place - np.arange(CLASSES)[:, None, None]), 0.0)


def fit_weights(candidates: Candidates, year: int, items: slice) -> Floats:
    """Steps by classes by candidates. With little to learn from, a step keeps the weights before it."""
    origins, count = len(candidates.sold), candidates.count
    weights = [np.full((CLASSES, count), 1 / count)]
    for step in _STEPS:
        past = slice(max(origins - step, 0))
        made = candidates.ahead(past, np.array([step]), items)
        known, size = candidates.known[step:, items], candidates.size[past, items]
        average = made.mean(axis=0)
        level = np.maximum(average, candidates.mean[past, items] / 2)
        large = np.maximum(size, level)
        came = np.minimum(over(candidates.sold[step:, items], known), _MOST_SIZES * large)
        counts = known * np.minimum(candidates.age[past, items] / 8, 1) * (level > 0)
        counts *= (1 - 1 / max(year, 24)) ** np.arange(len(made[0]))[::-1, None]
        shares = (classes(candidates, past)[..., items] * counts).reshape(CLASSES, -1)
        # Large items count for more, as their errors cost more, but not for all.
        scale = over(1.0, level**0.75 * large**0.5)
        loss = np.sum(counts * scale * (came - average) ** 2, axis=0)
        scale = (scale * np.minimum(over(winsorised(loss), loss), 1)).ravel()
        rows = np.vstack([made.reshape(count, -1), came.ravel()])
        grams = []
        for share in shares:
            some = np.flatnonzero(share)
            scaled = rows[:, some] * np.sqrt(share[some] * scale[some])
            grams.append(scaled @ scaled.T)
        seen = shares.sum(axis=1)
        # A class with few cases borrows from the others.
        borrowed = 30 * over(np.sum(grams, axis=0), np.maximum(seen.sum(), 30))
        fitted = zip(grams, seen + min(seen.sum(), 30), weights[-1], strict=True)
        weights.append(np.array([_fitted(gram + borrowed, cases, prior) for gram, cases, prior in fitted]))
    return np.array(weights[1:])


def _fitted(gram: Floats, cases: float, prior: Floats) -> Floats:
    """Least squares with no weight below 0, drawn towards `prior` and towards adding up to 1."""
    size = np.trace(gram[:-1, :-1]) / len(prior)
    if not size > 0:
        return prior
    pull = 3 / cases + _RIDGE
    to_one = 0.1 + 100 / cases
    left = gram[:-1, :-1] / size + pull * np.eye(len(prior)) + to_one
    right = gram[:-1, -1] / size + pull * prior + to_one
    free, weights = np.ones(len(prior), dtype=bool), prior
    for _ in range(4 * len(prior)):
        tried = np.zeros(len(prior))
        tried[free] = np.linalg.solve(left[np.ix_(free, free)], right[free])
        if (tried < 0).any():
            free &= tried >= 0
            continue
        weights, gain = tried, np.where(free, 0.0, right - left @ tried)
        if gain.max() < 1e-7:
            break
        free[gain.argmax()] = True
    return weights


class Combination:
    """The weights for some items. A candidate that has clearly done better for an item takes over there."""

    def __init__(self, candidates: Candidates, weights: Floats) -> None:
        self.candidates, self.weights = candidates, weights
        self.classes = classes(candidates, slice(-1, None))[:, 0]
        past, step = slice(-1), np.array([1])
        made = candidates.ahead(past, step)
        pooled = np.einsum("kti,ki->ti", made, weights[0].T @ self.classes)
        known = candidates.known[1:] * (candidates.age[past] > 2)
        came = over(candidates.sold[1:], candidates.known[1:])
        counts = known * _EVIDENCE_FADE ** np.arange(len(known))[::-1, None]
        weight = over(counts, np.maximum(pooled, candidates.mean[past]))
        misses = made - came
        losses = np.einsum("kti,kti,ti->ki", misses, misses, weight)
        to_beat = np.sum((pooled - came) ** 2 * weight, axis=0)
        evidence = _EVIDENCE * np.sum(counts * (came > 0), axis=0)
        gain = np.log(over(to_beat, losses + 1e-6 * to_beat, 1.0))
        odds = np.exp(np.log(_PRIOR_ODDS) @ self.classes + np.minimum(evidence * gain, 200))
        self.own = odds / (1 + odds.sum(axis=0))
        self.next_periods = pooled * (1 - self.own.sum(axis=0)) + np.einsum("kti,ki->ti", made, self.own)

    def _at(self, step: float) -> Floats:
        between = [np.interp(step, _STEPS, row) for row in np.eye(len(self.weights))]
        pooled = np.tensordot(between, self.weights, 1).T @ self.classes
        return pooled * (1 - self.own.sum(axis=0)) + self.own

    def past(self, step: int) -> Floats:
        """What was forecast for each recent period, `step` periods before it."""
        if step == 1:
            return self.next_periods
        made = self.candidates.ahead(slice(max(len(self.candidates.sold) - step, 0)), np.array([step]))
        return np.einsum("kti,ki->ti", made, self._at(step))

    def coming(self, periods: int) -> Floats:
        made = self.candidates.ahead(slice(-1, None), np.arange(1, periods + 1))
        last = _STEPS[-1]
        near = [
            np.einsum("ki,ki->i", made[:, step], self._at(step + 1)) for step in range(min(last, periods))
        ]
        return np.vstack([*near, np.einsum("kti,ki->ti", made[:, last:], self._at(last))])
