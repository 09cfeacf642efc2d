"""Demand from its mean and spread: counts for slow movers, and otherwise a normal or gamma distribution."""

from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, ratio
from ...inputs.items import Items
from ...numerics.gamma import Gamma
from ..normal import psi
from .curve import Nodes
from .exposure import Tabled

_CELLS = 128
# Above this mean, the normal distribution is within a point of the Poisson.
SLOW = 45
# Above this mean, a variance of under half the mean is believed, and is not raised to the Poisson's.
_RARE = 10
_LARGEST_COUNT = 512


class Fitted(Tabled):
    """The normal model, and the stand-in for an item that has too little history."""

    def __init__(self, items: Items, days: Floats) -> None:
        super().__init__(items)
        daily, review = items.daily_demand, items.review()
        stands_in = items.is_model("history")
        # History says nothing of the hours, so stock is looked at once a day at most.
        review = np.where(stands_in, np.maximum(review, items.days_per_week / 7), review)
        longest = daily * (items.lead_times().normal_days + review)
        slow = items.is_whole() & (longest < np.where(items.daily_variance < daily / 2, _RARE, SLOW))
        each_day = np.where(slow, np.maximum(items.daily_variance, daily), items.daily_variance)
        # `late` is the variance that an uncertain lead time adds.
        late, doubt = items.spread(0 * days) ** 2, _doubt(items, stands_in)

        def moments(length: Floats, late: Floats | float) -> tuple[Floats, Floats]:
            return (daily * length)[:, None], (each_day * length * (1 + doubt * length) + late)[:, None]

        self._lead, self._both = moments(days, late), moments(days + review, late)
        self._review, self._watched = moments(review, 0.0), (review == 0)[:, None]
        self.sd = np.sqrt(moments(days + review / 2, late)[1] + self._review[0] ** 2 / 12)
        self._tabulate(slow)

    def _tabulate(self, slow: Bools) -> None:
        self.lead_demand = self._lead[0]
        self.review_demand = np.where(self._watched, 1.0, self._review[0])
        self.spread = np.sqrt(self._both[1])
        self._normal = self._watched & ~slow[:, None]
        top = np.where(self._normal, self._both[0] + 7 * self.spread, _top(*self._both)) + self.whole
        self._counts = slow[:, None] & (top < _LARGEST_COUNT)
        bottom = self.lead_demand - 6 * np.sqrt(self._lead[1])
        bottom = np.where(self._normal, bottom, np.maximum(bottom, 0.0))
        self.nodes = Nodes(bottom, top, self._both[0], 2 * self.spread, self.whole, _CELLS)

    def short_in_a_review(self) -> Floats:
        return self._loss(self.nodes.x - self._watched, *self._both, self._counts) - self._lead_loss

    def lead_loss(self) -> Floats:
        return self._lead_loss

    @cached_property
    def _lead_loss(self) -> Floats:
        return self._loss(self.nodes.x, *self._lead, self._counts)

    def review_loss(self) -> tuple[Nodes, Floats]:
        mean, variance = self._review
        scale = np.minimum(np.sqrt(variance), mean)
        nodes = Nodes(0 * mean, _top(mean, variance) + self._watched, mean, scale, self.whole, _CELLS // 4)
        loss = np.maximum(1 - nodes.x, 0.0)
        if not self._watched.all():
            # Even a fast mover sells few units in a short review period.
            counts = self._counts | (self.whole & (variance >= mean / 2) & (nodes.top < _LARGEST_COUNT))
            loss = np.where(self._watched, loss, self._loss(nodes.x, mean, variance, counts))
        return nodes, loss

    def _loss(self, x: Floats, mean: Floats, variance: Floats, counts: Bools) -> Floats:
        loss, counts, normal = np.empty(x.shape), counts[:, 0], self._normal[:, 0]
        below = np.maximum(-x, 0.0) * ~self._normal
        # Counts are summed one by one up to the highest, so the many small ones are done apart.
        small, rest = counts & (x[:, -1] <= _CELLS), ~counts & ~normal
        shapes = _count_loss, _count_loss, _normal_loss, self._gamma_loss
        for shape, rows in zip(shapes, (small, counts & ~small, normal, rest), strict=True):
            if rows.any():
                loss[rows] = shape((x + below)[rows], mean[rows], variance[rows])
        return loss + below

    @staticmethod
    def _gamma_loss(x: Floats, mean: Floats, variance: Floats) -> Floats:
        return Gamma(mean, variance).loss(x)


def _doubt(items: Items, stands_in: Bools) -> Floats | float:
    """1 over the days on record: a short history leaves doubt about the mean itself."""
    if items.history is None or not stands_in.any():
        return 0.0
    days = items.history.take(items.row).periods * items.history.period_days * items.days_per_week / 7
    return np.where(stands_in & (days > 0), ratio(np.ones(days.size), days), 0.0)


def _top(mean: Floats, variance: Floats) -> Floats:
    return mean + 7 * np.sqrt(variance) + 16 * np.minimum(ratio(variance, mean), 1e6 * np.sqrt(variance))


def _count_loss(x: Floats, mean: Floats, variance: Floats) -> Floats:
    """E(N − x)⁺ at whole x: N is negative binomial, or Poisson if the variance is not above the mean."""
    extra = np.clip(ratio(variance, mean) - 1, 1e-14, 1e14)
    x = np.minimum(x, _LARGEST_COUNT)
    count = np.arange(int(x.max()) + 1)
    # The chance of each count, one place late, so that two running sums give E(x − N)⁺.
    chances = np.zeros((len(x), count.size + 2))
    chances[:, 1:2] = np.exp(-mean * np.log1p(extra) / extra)
    chances[:, 2:] = (mean / (1 + extra)) * (1 / (count + 1)) + (extra / (1 + extra)) * (count / (count + 1))
    np.cumprod(chances[:, 1:], axis=1, out=chances[:, 1:])
    for _ in range(2):
        np.cumsum(chances, axis=1, out=chances)
    left_over = np.take_along_axis(chances, x.astype(np.intp), axis=1)
    return np.maximum(mean - x + left_over, 0.0)


def _normal_loss(x: Floats, mean: Floats, variance: Floats) -> Floats:
    sd = np.maximum(np.sqrt(variance), 1e-9)
    return sd * psi((x - mean) / sd)
