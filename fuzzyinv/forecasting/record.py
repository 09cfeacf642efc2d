"""History as the forecast reads it: weeks or longer periods, a row a period and a column an item."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, Rows, blocks, ratio
from ..inputs.history import History, period_edges
from .averages import over
from .spans import Spans

# Ten years of months did better than six in benchmarks.accuracy. Weeks stop at six years, to bound the work.
_MOST_YEARS, _MOST_PERIODS = 10, 312
# A sale this many times the next largest is taken for a one-off, in an item with enough sales. A judgment.
_ONE_OFF, _ENOUGH_SALES = 4, 6
# A run of zeros that chance would give less often than this is before the launch, or after the end.
# A judgment: the second is stricter, since it ends the buying.
_BEFORE_LAUNCH, _AFTER_END = 0.005, 0.001
# A shorter silence is often a gap in supply, and the quicker averages follow it in any case. A judgment.
STOPPED_DAYS = 182
# An item's own weekdays count as much as the catalogue's once it has sold on this many days. A judgment.
_WEEKDAY_SALES = 60


@dataclass(frozen=True)
class Record:
    """`sold` is 0 where there is no record, and `known` is the share of each period that counts."""

    sold: Floats
    known: Floats
    periods: Floats  # on record, for each item
    stopped: Bools

    def take(self, items: Rows) -> "Record":
        return Record(*(np.ascontiguousarray(each[..., items]) for each in vars(self).values()))

    def without_one_offs(self) -> "Record":
        """A period that dwarfs all the others is lowered to near the next."""
        second, first = np.partition(np.pad(self.sold, ((1, 0), (0, 0))), -2, axis=0)[-2:]
        dwarfs = (np.count_nonzero(self.sold, axis=0) >= _ENOUGH_SALES) & (first > _ONE_OFF * second)
        return replace(self, sold=np.minimum(self.sold, np.where(dwarfs, 1.5 * second, first)))


@dataclass(frozen=True)
class Periods:
    """Where the periods of a record lie in time, and in the history that it was made from."""

    history: History
    weekdays: Floats | None
    edges: Floats  # the first day of each, and the day after the last, which is 0

    @classmethod
    def of(cls, history: History, weekdays: Floats | None, record: Record) -> "Periods":
        return cls(history, weekdays, period_edges(history, -len(record.sold), 0, period_days(history)))

    def share(self, pieces: Spans, period: Ints, record: Record) -> Floats:
        """Each piece's share of what is on record of its period."""
        known = record.known[period, pieces.item]
        if self.weekdays is None:
            return (pieces.stop - pieces.first) / np.diff(self.edges)[period] * (known > 0)
        days, sold = self.daily(pieces)
        return over(np.sum(self.weekdays[pieces.item[:, None], days % 7] * ~np.isnan(sold), axis=1), known)

    def daily(self, pieces: Spans) -> tuple[Ints, Floats]:
        """From daily history, seven days from the start of each piece, and the sales on those that it has."""
        demand, days = (
            np.atleast_2d(self.history.demand),
            pieces.first.astype(np.intp)[:, None] + np.arange(7),
        )
        inside = (days < pieces.stop[:, None]) & (days >= -demand.shape[1])
        return days, np.where(inside, demand[pieces.item[:, None], np.where(inside, days, 0)], np.nan)


def period_days(history: History) -> float:
    """The length of the periods that are forecast. Days are added up into weeks."""
    return 7.0 if history.period_days == 1 else history.period_days


def periods_a_year(history: History) -> int:
    return max(round(364 / period_days(history)), 1)


def recorded(history: History, weekdays: Floats | None) -> Record:
    demand = np.atleast_2d(history.demand)
    kept = min(_MOST_YEARS * periods_a_year(history), _MOST_PERIODS)
    parts = []
    for rows in blocks(len(demand), 1024):
        if weekdays is None:
            sold, known = np.nan_to_num(demand[rows, -kept:]), 1.0 * ~np.isnan(demand[rows, -kept:])
        else:
            days = _by_weekday(demand[rows, -7 * kept :])
            sold, known = np.nansum(days, axis=2), np.einsum("iwd,id->iw", ~np.isnan(days), weekdays[rows])
        parts.append(vars(_from_launch(sold.T, known.T, period_days(history))).values())
    return Record(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def _from_launch(sold: Floats, known: Floats, days: float) -> Record:
    """The zeros before an item's launch are no record, and those after its end say that it has stopped."""
    selling = sold > 0
    started, goes_on = (np.logical_or.accumulate(selling[::step])[::step] for step in (1, -1))
    sales, idle = selling.sum(axis=0), (known > 0) & ~selling
    gaps = np.sum(idle & started & goes_on, axis=0)

    def unlikely(zeros: Ints, chance: float) -> Bools:
        return (sales > 2) & (zeros * np.log((gaps + 1) / (gaps + sales + 2)) < np.log(chance))

    known = known * (started | ~unlikely(np.sum(idle & ~started, axis=0), _BEFORE_LAUNCH))
    # An item with an off-season has been this silent before.
    so_far = np.cumsum(idle & started, axis=0)
    runs: Ints = so_far - np.maximum.accumulate(so_far * selling)
    silence = runs[-1]
    stopped = unlikely(silence, _AFTER_END) & (silence > 2 * np.max(runs * goes_on, axis=0))
    stopped &= silence >= max(round(STOPPED_DAYS / days), 3)
    return Record(sold, known, known.sum(axis=0), stopped)


def _by_weekday(demand: Floats) -> Floats:
    """Items by weeks by seven days. The last week ends on the last day."""
    padded = np.pad(demand, ((0, 0), (-demand.shape[1] % 7, 0)), constant_values=np.nan)
    return padded.reshape(len(demand), -1, 7)


def weekday_shares(history: History) -> Floats | None:
    """From daily history, each item's share of a week on each of the next seven days."""
    if history.period_days != 1:
        return None
    days = _by_weekday(np.atleast_2d(history.demand)[:, -364:])
    seen, sales = np.sum(~np.isnan(days), axis=1), np.sum(days > 0, axis=(1, 2))[:, None]
    means = ratio(np.sum(days, axis=1, where=days > 0), seen)
    means = np.where(seen > 0, means, ratio(means.sum(axis=1), np.sum(seen > 0, axis=1))[:, None])
    own = ratio(means, means.sum(axis=1, keepdims=True))
    usual = (np.sum(own * sales, axis=0) + 4) / (sales.sum() + 28)
    return (own * sales + _WEEKDAY_SALES * usual) / (sales + _WEEKDAY_SALES)
