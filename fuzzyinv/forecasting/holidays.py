"""Holidays that move, such as Easter. Each is tried, and kept only where the past bears it out.

A holiday adds a multiple of the item's yearly level over a window of days around it. It must explain what a
season that is fixed in the calendar cannot, so the evidence is that the sales moved when the date did. Items
are tried alone, and then the rest together: by group, and as a whole.
"""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from scipy.special import stdtrit

from ..arrays import Columns, Floats, Ints, blocks, ranges
from .averages import exact_year, over, yearly_level
from .events import Events
from .findings import HolidayEffects
from .holiday_dates import holiday_dates
from .record import Periods, Record, period_days, periods_a_year
from .spans import dates

# The first and the last days of the windows, from the holiday: a shop's run-up, a wholesaler's earlier one,
# and the days off. A judgment.
_WINDOWS = np.array(
    [[-3, -6, -13, -20, -29, -20, -34, -41, 0, 1, 0], [0, 0, 0, 0, 0, -7, -7, -14, 4, 7, 13]]
).T
# The windows that one item may have, such as a rush and then a lull.
_MOST_WINDOWS = 3
# The chance that noise alone earns an item some holiday, and the same for many items together. A judgment.
_ITEM_CHANCE, _POOL_CHANCE = 0.0003, 0.003
# An item is looked at closely if a quick look gives a t statistic above this. It bounds the work.
_WORTH_A_LOOK = 4
# What a window leaves unexplained beyond noise, over what it explains. An event of one year in two gives 1.
_UNEXPLAINED = 0.35
# A date that moved by a day or two can fit an effect far larger than the sales. So a fall is at most this
# many times the yearly level, and a rise this many times all that was sold in its window. A judgment.
_DEEPEST_FALL, _HIGHEST_RISE = 2, 1.3
# An item with spikes or silences at other times must show a holiday in so many periods, since fewer meet by
# chance. Its errors have a kurtosis above the second figure. Chosen on benchmarks.ordering, with false dates.
_FEWEST_SHOWN, _LUMPY_KURTOSIS = 4, 4.5
# The fewest items that are tried together, and the squared relative error of any effect. A judgment.
_FEWEST_ITEMS, _LEAST_ERROR = 5, 0.02


@dataclass
class Kept(Columns):
    """The windows that were kept, for an item or for a pool of items."""

    item: Ints
    window: Ints
    size: Floats  # what a whole period in it adds, over the yearly level
    error: Floats  # the squared relative error of that

    @classmethod
    def none(cls) -> "Kept":
        return cls(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))


class Holidays:
    def __init__(self, record: Record, periods: Periods, groups: Ints) -> None:
        self._record, self._end, self._kept = record, periods.history.end, Kept.none()
        self._year, self._days = periods_a_year(periods.history), period_days(periods.history)
        if not self._end or self._year < 12 or len(record.sold) < self._year + 2:
            return
        # For each holiday, the days on which it falls.
        self._falls = [
            (each - np.datetime64(self._end)).astype(float) - 1 for each in holiday_dates().values()
        ]
        self._shares = np.hstack([_shares(days, periods.edges) for days in self._falls])
        self._season = _hats(
            np.arange(len(record.sold)) % exact_year(self._year) / exact_year(self._year), self._year
        )
        if not self._shares.any():
            return
        alone = self._worth_a_look()
        found = [
            self._tried(alone[block], *self._relative(alone[block]), _ITEM_CHANCE)
            for block in blocks(alone.size, 128)
        ]
        self._kept = reduce(Kept.joined, found, self._kept)
        for pools in (groups, 0 * groups):
            apart = np.isin(np.arange(groups.size), self._kept.item) | (record.periods == 0)
            self._kept = self._kept.joined(self._together(np.where(apart, -1, pools)))
        self._kept = self._kept.take(np.argsort(self._kept.item, kind="stable"))

    def taken_out(self) -> Record:
        """The record without the holidays. The more one added to a period, the less that period counts."""
        record, kept = self._record, self._kept
        if not kept.item.size:
            return record
        items, firsts = np.unique(kept.item, return_index=True)
        added = np.add.reduceat(self._shares[:, kept.window] * kept.size, firsts, axis=1)
        sold, known, weight = record.sold.copy(), record.known.copy(), (1 + np.abs(added)) ** -2
        level = known[:, items] * yearly_level(sold[:, items], known[:, items], self._year)
        sold[:, items] = weight * np.maximum(sold[:, items] - added * level, 0.0)
        known[:, items] *= weight
        return replace(record, sold=sold, known=known)

    def coming(
        self, normal: Record, mean: Floats, today: float, horizon: float
    ) -> tuple[Events, HolidayEffects]:
        """`mean` is the forecast that was made from the `normal` record."""
        kept, year = self._kept, slice(-self._year, None)
        if not kept.item.size:
            return Events.none(), HolidayEffects.none()
        level, usual = (
            over(each.sold[year, kept.item].sum(axis=0), each.known[year, kept.item].sum(axis=0))
            for each in (self._record, normal)
        )
        # The effect grows with normal demand, unless the item sells only at the holiday.
        level *= over(mean[kept.item, : self._year].mean(axis=1) + 0.1 * level, usual + 0.1 * level)
        units = np.nan_to_num(kept.size * level * ~normal.stopped[kept.item] / self._days)
        holiday, window = np.divmod(kept.window, len(_WINDOWS))
        falls = [
            days[(days + _WINDOWS.max() >= 0) & (days + _WINDOWS.min() < horizon)] for days in self._falls
        ]
        firsts = np.cumsum([0, *map(len, falls)])
        entry, place = ranges(firsts[holiday], firsts[holiday + 1])
        day, item, holiday = np.concatenate(falls)[place], kept.item[entry], holiday[entry]
        first, last = day + _WINDOWS[window[entry]].T
        events = Events(item, first, last + 1, 0 * day, units[entry], kept.error[entry])
        # One entry for the next time that each holiday affects an item, whatever its windows.
        order = np.lexsort((day, holiday, item))
        order = order[last[order] >= today]
        _, starts, pair = np.unique(
            item[order] * len(falls) + holiday[order], return_index=True, return_inverse=True
        )
        order = order[day[order] == day[order[starts]][pair]]
        starts = np.unique(item[order] * len(falls) + holiday[order], return_index=True)[1]
        days = (
            day[order[starts]],
            np.minimum.reduceat(first[order], starts),
            np.maximum.reduceat(last[order], starts),
        )
        extra = np.add.reduceat((events.units * (last + 1 - first))[order], starts)
        names = np.array([*holiday_dates()], dtype=object)[holiday[order[starts]]]
        date, begins, ends = (dates(self._end, each) for each in days)
        return events, HolidayEffects(item[order[starts]], names, date, begins, ends, extra)

    def _relative(self, items: Ints) -> tuple[Floats, Floats]:
        """Periods by items: sales over the yearly level, and how much each period counts."""
        sold, known = self._record.sold[:, items], self._record.known[:, items]
        level = known * yearly_level(sold, known, self._year)
        return over(sold, level), known * (level > 0)

    def _worth_a_look(self) -> Ints:
        """By one projection for all items: of the roots of their sales, with gaps filled by their means."""
        periods, found = len(self._season), []
        trend = _hats(np.arange(periods) / (periods + self._year), 2 * periods // self._year + 2)
        fixed = _orthonormal(np.hstack([self._season, trend]))
        apart, count = self._shares - fixed @ (fixed.T @ self._shares), fixed.shape[1]
        moved = over(apart, np.linalg.norm(apart, axis=0) * (np.abs(apart).max(axis=0) > 1e-6))
        for block in blocks(self._record.sold.shape[1], 1024):
            sold, known = self._record.sold[:, block], self._record.known[:, block]
            roots = np.sqrt(over(sold, known))
            roots = (roots - over(roots.sum(axis=0), np.sum(known > 0, axis=0) * 1.0)) * (known > 0)
            best = np.max((moved.T @ roots) ** 2, axis=0)
            rest = np.einsum("ti,ti->i", roots, roots) - np.sum((fixed.T @ roots) ** 2, axis=0) - best
            found.append((best * (periods - count) > _WORTH_A_LOOK**2 * rest) & (best > 1e-9 * sold.max(0)))
        return np.flatnonzero(np.concatenate(found))

    def _tried(self, names: Ints, relative: Floats, weight: Floats, chance: float) -> Kept:
        """Forward selection for each column of `relative`, by least squares beside a fixed season.

        `names` has the number of the item or the pool that each column stands for.
        """
        season, shares, each = self._season, self._shares, np.arange(names.size)
        root = np.sqrt(weight.T)[..., None]
        fixed, columns = root * season, root * np.dstack([np.tile(shares, (names.size, 1, 1)), relative.T])
        hat = fixed @ np.linalg.inv(fixed.mT @ fixed + 1e-6 * np.eye(season.shape[1]))
        columns -= hat @ (fixed.mT @ columns)
        moved, miss = columns[..., :-1], columns[..., -1]
        free = (weight.T > 0) - np.sum(hat * fixed, axis=2)  # each period's degrees of freedom
        squares, freedom = np.einsum("stw,stw->sw", moved, moved), free.sum(axis=1) - 1
        seen, half = (weight.T > 0)[..., None] & (shares > 0), self._year // 2
        twice = np.any(seen[:, half:] & np.logical_or.accumulate(seen, axis=1)[:, :-half], axis=1)
        # A window must have been on record twice, and have moved by some days.
        open_ = twice & (squares > 0.05 * shares.max(axis=0) ** 2) & (freedom > 3)[:, None]
        sold_then = over((weight * relative).T @ shares, weight.T @ shares**2)
        least = stdtrit(np.maximum(freedom, 1), chance / 2 / shares.shape[1]) ** 2
        intermittent = np.sum(relative > 0, axis=0) < 0.75 * np.sum(weight > 0, axis=0)
        kept = Kept.none()
        for _ in range(_MOST_WINDOWS):
            sizes = over(np.einsum("stw,st->sw", moved, miss), squares)
            sizes *= open_ & (sizes > -_DEEPEST_FALL) & (sizes < _HIGHEST_RISE * sold_then)
            window = np.argmax(sizes**2 * squares * (1 - 1e-9 * np.arange(shares.shape[1])), axis=1)
            size, x = sizes[each, window], moved[each, :, window]
            explained, miss = size**2 * squares[each, window], miss - size[:, None] * x
            noise, unexplained, kurtosis = _left_over(miss, x, free, self._year)
            earned = (explained > least * noise) & (unexplained < _UNEXPLAINED * explained)
            shown = seen[each, :, window] & (np.sign(size)[:, None] * (relative.T - 1) > 0)
            earned &= ~(intermittent | (kurtosis > _LUMPY_KURTOSIS)) | (shown.sum(axis=1) >= _FEWEST_SHOWN)
            if not earned.any():
                break
            error = _LEAST_ERROR + over(noise + unexplained, explained)
            kept, open_ = kept.joined(Kept(names, window, size, error).take(earned)), open_ & earned[:, None]
        return kept

    def _together(self, pools: Ints) -> Kept:
        """What the items of each pool show together. Each one's share of that follows its own sales."""
        counts = np.bincount(pools + 1)
        items = np.flatnonzero((pools >= 0) & (counts[pools + 1] >= _FEWEST_ITEMS))
        if not items.size:
            return Kept.none()
        items = items[np.lexsort((self._record.sold.sum(axis=0)[items], pools[items]))]
        names, firsts, sizes = np.unique(pools[items], return_index=True, return_counts=True)
        # At most 200 items of a pool, from the slowest to the fastest, are enough to show its mean.
        step = np.repeat(-(-sizes // 200), sizes)
        sample = items[(np.arange(items.size) - np.repeat(firsts, sizes)) % step == step // 2]
        relative, weight = self._relative(sample)
        # An item counts by how steady it is, and no large order for much.
        variation = over(np.sum(weight * (relative - 1) ** 2, axis=0), weight.sum(axis=0))
        weight, starts = weight / (variation + 0.1), np.searchsorted(pools[sample], names)
        relative = np.minimum(relative, 1 + 4 * np.sqrt(variation))
        total = np.add.reduceat(weight, starts, axis=1)
        means, total = (
            over(np.add.reduceat(weight * relative, starts, axis=1), total),
            over(total, total.max(axis=0)),
        )
        tried = (
            self._tried(np.arange(names.size)[each], means[:, each], total[:, each], _POOL_CHANCE)
            for each in blocks(names.size, 128)
        )
        shared = reduce(Kept.joined, tried)
        entry, place = ranges(firsts[shared.item], (firsts + sizes)[shared.item])
        kept, fixed = shared.take(entry), _orthonormal(self._season)
        moved = self._shares - fixed @ (fixed.T @ self._shares)
        for block in blocks(entry.size, 1024):
            relative, weight = self._relative(items[place[block]])
            miss, x, size = (
                relative - means[:, kept.item[block]],
                moved[:, kept.window[block]],
                kept.size[block],
            )
            noise = over(np.sum(weight * miss**2, axis=0), weight.sum(axis=0) - 1, np.inf)
            # Before any evidence, an item's effect may differ from its pool's by as much again.
            own = over(np.sum(weight * x * miss, axis=0), np.sum(weight * x**2, axis=0) + noise / size**2)
            kept.size[block] = size * np.clip(1 + own / size, 0, 3)
        kept.item = items[place]
        return kept.take(np.abs(kept.size) > 0.25 * np.abs(shared.size[entry]))


def _left_over(miss: Floats, x: Floats, free: Floats, year: int) -> tuple[Floats, Floats, Floats]:
    """The variance of the errors, their excess where `x` moves, and their kurtosis elsewhere."""
    near = np.abs(x) > 0.1 * np.abs(x).max(axis=1, keepdims=True)
    others = miss**2 * ~near
    far = over(others.sum(axis=1), np.sum(free * ~near, axis=1))
    unexplained = np.maximum(np.sum((miss**2 - far[:, None] * free) * near, axis=1), 0.0)
    kurtosis = over(np.sum(others**2, axis=1) * np.sum(others > 1e-12, axis=1), others.sum(axis=1) ** 2)
    noise = np.maximum(np.sum(miss**2, axis=1) / np.maximum(free.sum(axis=1) - 1, 1), 1e-6)
    # Errors that run on, or a season that drifts, can look like a window that moves.
    noise *= 1 + 2 * sum(np.maximum(_lagged(miss, lag) * _lagged(x, lag), 0) for lag in (1, 2, year))
    return noise, unexplained, kurtosis


def _shares(days: Floats, edges: Floats) -> Floats:
    """Periods by windows: the share of each period that lies in the window."""
    first, last = _WINDOWS.T
    days = days[(days + last.max() >= edges[0]) & (days + first.min() < edges[-1])]
    before = np.clip(edges[:, None, None] - days[:, None] - first, 0, last + 1 - first).sum(axis=1)
    return np.diff(before, axis=0) / np.diff(edges)[:, None]


def _lagged(rows: Floats, lag: int) -> Floats:
    """Each row's autocorrelation."""
    return over(np.einsum("st,st->s", rows[:, lag:], rows[:, :-lag]), np.einsum("st,st->s", rows, rows))


def _hats(places: Floats, count: int) -> Floats:
    """The weights that interpolate among `count` points, set evenly round a circle of length 1."""
    apart = (places[:, None] * count - np.arange(count) + count / 2) % count - count / 2
    return np.maximum(1 - np.abs(apart), 0.0).round(12)


def _orthonormal(columns: Floats) -> Floats:
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, sizes > 1e-6]
