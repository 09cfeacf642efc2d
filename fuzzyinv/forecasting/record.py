"""History as the forecast reads it: weeks or longer periods, a row a period and a column an item."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..inputs.history import History

YEARS_KEPT = 6
# A sale this many times the next largest is taken for a one-off, in an item with enough sales to tell.
_ONE_OFF, _ENOUGH_SALES = 4, 6
# A run of zeros that chance would give less often than this is before the launch, or after the end.
_UNBORN, _ENDED = 0.005, 0.001
# A shorter silence is often a gap in supply, and the quicker averages follow it in any case.
_LEAST_SILENCE_DAYS = 182
# An item's own weekdays count as much as the catalogue's once it has sold on this many days.
_WEEKDAY_SALES = 60


@dataclass
class Record:
    """`sold` is 0 where there is no record, and `known` is the share of each period that has one."""

    sold: Floats
    uncut: Floats  # with its one-offs
    known: Floats
    one_off: Bools
    stopped: Bools


def period_days(history: History) -> float:
    """The length of the periods that are forecast. Days are added up into weeks."""
    return 7.0 if history.period_days == 1 else history.period_days


def periods_a_year(history: History) -> int:
    return max(round(364 / period_days(history)), 1)


def recorded(history: History, weekdays: Floats) -> Record:
    """`weekdays` has each item's shares of a week, for daily history."""
    demand = np.atleast_2d(history.demand)
    if history.period_days == 1:
        days = _by_weekday(demand)
        sold, known = np.nansum(days, axis=2), np.einsum("iwd,id->iw", ~np.isnan(days), weekdays)
    else:
        sold, known = np.nan_to_num(demand), 1.0 * ~np.isnan(demand)
    kept = slice(-YEARS_KEPT * periods_a_year(history), None)
    sold, known = np.ascontiguousarray(sold[:, kept].T), np.ascontiguousarray(known[:, kept].T)
    selling = sold > 0
    started, goes_on = (np.logical_or.accumulate(selling[::step])[::step] for step in (1, -1))
    sales, idle = selling.sum(axis=0), (known > 0) & ~selling
    gaps = np.sum(idle & started & goes_on, axis=0)

    def unlikely(zeros: Ints, chance: float) -> Bools:
        return (sales > 2) & (zeros * np.log((gaps + 1) / (gaps + sales + 2)) < np.log(chance))

    known *= started | ~unlikely(np.sum(idle & ~started, axis=0), _UNBORN)
    # An item with an off-season has been this silent before.
    so_far = np.cumsum(idle & started, axis=0)
    runs: Ints = so_far - np.maximum.accumulate(so_far * selling)
    silence = runs[-1]
    stopped = unlikely(silence, _ENDED) & (silence > 2 * np.max(runs * goes_on, axis=0))
    stopped &= silence >= max(round(_LEAST_SILENCE_DAYS / period_days(history)), 3)
    usual = np.minimum(sold, _ceiling(sold, sales >= _ENOUGH_SALES))
    return Record(usual, sold, known, (usual < sold).any(axis=0), stopped)


def _ceiling(sold: Floats, judged: Bools) -> Floats:
    """The most that a period counts for. One that dwarfs all the others is lowered to near the next."""
    second, first = np.partition(np.pad(sold, ((1, 0), (0, 0))), -2, axis=0)[-2:]
    return np.where(judged & (first > _ONE_OFF * second), 1.5 * second, first)


def _by_weekday(demand: Floats) -> Floats:
    """Items by weeks by seven days. The last week ends on the last day."""
    padded = np.pad(demand, ((0, 0), (-demand.shape[1] % 7, 0)), constant_values=np.nan)
    return padded.reshape(len(demand), -1, 7)


def weekday_shares(history: History, usual: Floats | None = None) -> tuple[Floats, Floats]:
    """Each item's share of a week on each of the next seven days, and the catalogue's `usual` shares."""
    demand = np.atleast_2d(history.demand)
    even = np.full(7, 1 / 7)
    if history.period_days != 1:
        return np.broadcast_to(even, (len(demand), 7)), even
    days = _by_weekday(demand[:, -364:])
    seen, sales = np.sum(~np.isnan(days), axis=1), np.sum(days > 0, axis=(1, 2))[:, None]
    means = ratio(np.nansum(days, axis=1), seen)
    means = np.where(seen > 0, means, ratio(means.sum(axis=1), np.sum(seen > 0, axis=1))[:, None])
    own = ratio(means, means.sum(axis=1, keepdims=True))
    if usual is None:
        usual = (np.sum(own * sales, axis=0) + 28 * even) / (sales.sum() + 28)
    return (own * sales + _WEEKDAY_SALES * usual) / (sales + _WEEKDAY_SALES), usual
