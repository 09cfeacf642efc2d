"""What promotions do, learned from past ones.

The log of a day's sales over normal is linear in the depth of its discount and a flag for each kind. The
coefficients are fitted by quasi-likelihood beside a normal level that moves slowly. Each location's are drawn
towards its SKU's, those towards its group's, and those towards the catalogue's.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, totals
from ..inputs.knowledge import Knowledge
from ..inputs.promotions import Promotions
from .averages import nearby, over
from .outlook import peak
from .record import Periods, Record, period_days
from .season import local_index
from .spans import Spans

# The kinds that get a flag: the most frequent. Others count as a promotion of no kind. It bounds the work.
_MOST_KINDS = 8
# For any promotion, for the depth of its discount, for one with no discount stated, and for a kind: the
# coefficient before any evidence, and how far a catalogue's may lie from that. A judgment, by which 20% off
# sells 1.7 times as much, and a promotion of which nothing is known 1.5 times.
_PRIOR, _PRIOR_SD = (0.1, 2.0, 0.3, 0.0), (0.3, 2.0, 0.7, 0.5)
# How far an SKU's coefficients may lie from those of its like. Tuned.
_SKU_SD = (0.1, 0.8, 0.3, 0.2)
# The same for a group and for a location, as shares of that. Tuned.
_GROUP_SHARE, _LOCATION_SHARE = 0.7, 0.5
# One SKU's promotions hit or miss in all its locations at once, with about this correlation. A judgment.
_ACROSS_LOCATIONS = 0.3
# The weeks on either side over which the normal level is averaged. Tuned.
_LEVEL_WEEKS = 8
# The squared relative error of a promotion's extra sales before any evidence, and the periods that this
# counts for. Then the same for a first promotion, on top of that. A judgment.
_PRIOR_ERROR, _ERROR_PERIODS, _FIRST_ERROR = 0.15, 8, 0.15
# A period that is more standard deviations off than this counts for less, as in Huber's estimator.
_OUTLYING = 3
# A discount deeper than this and than all on record counts as the deeper of the two. A judgment.
_DEEPEST = 0.5
_LARGEST_UPLIFT, _ROUNDS = 100, 6


@dataclass
class Uplift:
    """What was learned of the stretches of days in which an item's promotions do not change."""

    multiple: Floats  # of normal demand, for each stretch
    error: Floats  # for each item, the variance of a period's extra sales over their square
    # The items that had a promotion, and periods by those items:
    items: Ints
    normal: Floats  # what would have sold without promotions
    lift: Floats  # the multiple of that which was expected
    weight: Floats  # how much the period says about normal demand, beside one with no promotion


def terms(promotions: Promotions, past: Bools) -> Floats:
    """A row for each promotion: 1, the depth of its discount, 1 if it has none, and a flag for each kind."""
    discount = np.nan_to_num(promotions.discount)
    depth = -np.log1p(-np.minimum(discount, discount[past].max(initial=_DEEPEST)))
    names, kind = np.unique(promotions.kind.astype(str), return_inverse=True)
    counts = totals(kind, past) * (names != "")
    flagged = np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts), _MOST_KINDS)]
    return np.column_stack([np.ones(kind.size), depth, depth == 0, kind[:, None] == flagged])


def fit_uplift(record: Record, periods: Periods, stretches: Spans, x: Floats, known: Knowledge) -> Uplift:
    """`x` has the terms of each stretch."""
    items, owner = np.unique(stretches.item, return_inverse=True)
    pieces, stretch, period = stretches.cut(periods.edges)
    share = periods.share(pieces, period, record)
    stretch, period, share = stretch[share > 0], period[share > 0], share[share > 0]
    cells, cell = np.unique(owner[stretch] * len(record.sold) + period, return_inverse=True)
    at = cells % len(record.sold), cells // len(record.sold)
    unpromoted = record.known.copy()
    unpromoted[at[0], items[at[1]]] = 0.0
    around = nearby(len(unpromoted), _LEVEL_WEEKS * 7 / period_days(periods.history))
    sold = record.sold[:, items]
    exposure = record.known[:, items] * local_index(record.sold, unpromoted, around.__matmul__)[:, None]
    plain = unpromoted[:, items] > 0

    tree, prior = _Tree(known, items), _by_term(_PRIOR, x.shape[1])
    beta, error = np.tile(prior, (items.size, 1)), np.full(items.size, _PRIOR_ERROR)
    lift, weight = np.ones(sold.shape), np.ones(sold.shape)
    for turn in range(_ROUNDS + 1):
        multiple = np.exp(np.minimum(np.einsum("sk,sk->s", x, beta[owner]), np.log(_LARGEST_UPLIFT)))
        lift[at] = up = 1 + totals(cell, share * (multiple[stretch] - 1), cells.size)
        normal = exposure * over(around @ (weight * sold / lift), around @ (weight * exposure))
        miss = sold / lift - normal
        dispersion = _dispersion(miss, normal, plain)
        # Variances of sales over their lift: that which any sales of this size have, and the promotion's own.
        usual, extra = dispersion[at[1]] * normal[at] * peak(up) / up, (normal[at] * (1 - 1 / up)) ** 2
        error = _error(
            tree, at[1], _deviance(miss[at], normal[at] + dispersion[at[1]] / up), usual, extra, error
        )
        variance = usual + error[at[1]] * extra
        variance *= np.maximum(np.sqrt(over(miss[at] ** 2, variance)) / _OUTLYING, 1)
        weight[at] = over(dispersion[at[1]] * normal[at], variance, 1.0)
        if turn == _ROUNDS:
            break
        pulls = (totals(cell, share * multiple[stretch] * term, cells.size) for term in x[stretch].T)
        slopes = np.array([each / up for each in pulls])
        precision = weight * normal / dispersion
        beta += np.clip(tree.pooled(*_step(slopes, at, precision, over(miss, normal), beta)) - beta, -1, 1)
        if not cells.size:
            break
    seen = tree.by_sku(np.bincount(at[1], minlength=items.size))
    errors = np.zeros(record.sold.shape[1])
    errors[items] = error + _FIRST_ERROR / (1 + seen)
    return Uplift(multiple, errors, items, normal, lift, np.minimum(weight, 1.0))


def _by_term(values: tuple[float, ...], count: int) -> Floats:
    return np.array(values)[np.minimum(np.arange(count), len(values) - 1)]


def _dispersion(miss: Floats, normal: Floats, plain: Bools) -> Floats:
    """Of the periods with no promotion. An item with few of them is taken to vary as much as the others."""
    squares, total, count = (
        np.einsum("ti,ti,ti->i", miss, miss, plain),
        np.sum(normal * plain, axis=0),
        plain.sum(axis=0),
    )
    level = over(normal.sum(axis=0), np.count_nonzero(normal, axis=0) * 1.0)
    judged = (count > 3) & (total > 0)
    variation = np.median((squares * count / total**2)[judged]) if judged.any() else 0.1
    return np.maximum(over(squares + 3 * variation * level**2, total + 3 * level), 1e-4 * level + 1e-30)


def _deviance(miss: Floats, mean: Floats) -> Floats:
    """A squared error as the gamma's likelihood counts it, so that a rare runaway success counts less."""
    share = np.maximum(over(miss, mean), -0.99)
    return 2 * mean**2 * (share - np.log1p(share))


def _error(tree: "_Tree", item: Ints, squares: Floats, usual: Floats, extra: Floats, error: Floats) -> Floats:
    """One step of Fisher scoring for each SKU's error, drawn towards the catalogue's."""
    variance = usual + np.maximum(error[item], 0.02) * extra
    leverage = over(extra, variance)
    found = totals(item, leverage * np.minimum(over(squares - usual, variance), 25), error.size)
    evidence = totals(item, leverage**2, error.size)
    prior = _ERROR_PERIODS / (2 * np.maximum(error.mean(), 0.02)) ** 2
    overall = max((found.sum() + _PRIOR_ERROR / 0.3**2) / (evidence.sum() + 1 / 0.3**2), 0.0)
    return np.maximum((tree.by_sku(found) + prior * overall) / (tree.by_sku(evidence) + prior), 0.0)


def _step(
    slopes: Floats, at: tuple[Ints, Ints], precision: Floats, miss: Floats, beta: Floats
) -> tuple[Floats, Floats]:
    """Each item's normal equations. The slopes are centred, since its level moves with the coefficients."""
    item, count, weighed = at[1], len(beta), slopes * precision[at]
    sums = np.array([totals(item, each, count) for each in weighed]).T
    centre = over(sums, precision.sum(axis=0)[:, None])
    left = -sums[:, :, None] * centre[:, None, :]
    for row, column in zip(*np.triu_indices(len(slopes)), strict=True):
        left[:, row, column] += totals(item, weighed[row] * slopes[column], count)
        left[:, column, row] = left[:, row, column]
    right = np.array([totals(item, each * miss[at], count) for each in weighed]).T
    right = right - centre * np.einsum("ti,ti->i", precision, miss)[:, None]
    return left, right + np.einsum("ijk,ik->ij", left, beta)


class _Tree:
    """Locations within SKUs within groups. An item with no SKU is one of its own."""

    def __init__(self, known: Knowledge, items: Ints) -> None:
        skus, groups = (
            np.full(items.size, -1) if each is None else each[items] for each in (known.skus, known.groups)
        )
        self.sku = np.unique(np.where(skus < 0, -1 - items, skus), return_inverse=True)[1]
        self.locations = np.bincount(self.sku)
        highest = np.full(self.locations.size, -1)
        np.maximum.at(highest, self.sku, groups)
        self.group = np.unique(highest, return_inverse=True)[1]

    def by_sku(self, values: Floats | Ints) -> Floats:
        """For each item, the total of its SKU, as far as the locations are independent."""
        return (totals(self.sku, values) / self._overlap())[self.sku]

    def _overlap(self) -> Floats:
        """For each SKU, how many of its locations count as one independent one."""
        return 1 + (self.locations - 1) * _ACROSS_LOCATIONS

    def pooled(self, left: Floats, right: Floats) -> Floats:
        """The posterior mean of each item's coefficients: evidence is passed up the tree, and means down."""
        count = right.shape[1]
        sd, top = _by_term(_SKU_SD, count), np.zeros(self.group.max() + 1, dtype=np.intp)
        levels = (
            (self.sku, _LOCATION_SHARE * sd),
            (self.group, sd),
            (top, _GROUP_SHARE * sd),
            (top[:1], _by_term(_PRIOR_SD, count)),
        )
        both, passed = np.concatenate([left, right[..., None]], axis=2), []
        for parent, spread in levels:
            own = np.linalg.solve(np.eye(count) + both[..., :-1] * spread**2, both)
            passed.append((parent, spread, own))
            both = np.zeros((parent.max() + 1, count, count + 1))
            np.add.at(both, parent, own)
            if parent is self.sku:
                both /= self._overlap()[:, None, None]
        mean = _by_term(_PRIOR, count)[None]
        for parent, spread, own in reversed(passed):
            mean = mean[parent] + spread**2 * (
                own[..., -1] - np.einsum("ijk,ik->ij", own[..., :-1], mean[parent])
            )
        return mean
