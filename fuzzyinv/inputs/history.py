"""Sales history, and the demand figures that follow from it."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Columns, Floats, Ints, Rows, blocks, entries_of, floats
from .faults import InputError, numbers
from .fields import LARGEST, SMALLEST

# A twelfth of the 52-week year, so that 100 a month is 1,200 a year.
MONTH_DAYS = 364 / 12
# Daily history is added up into weeks once it has this many, so that weekday patterns cancel.
_ENOUGH_WEEKS = 4


@dataclass
class TimeOut(Columns):
    """The periods in which an item is known to have been out of stock, by item and then by period."""

    item: Ints
    period: Ints
    share: Floats  # of the period
    sold: Floats  # in it all the same


class History:
    """Demand in equal periods, oldest first: one row for each item. NaN is a period with no record.

    `end` is the last day that it covers. A forecast uses it for the lengths of months, and to place today.

    `out_of_stock`, shaped like `demand`, is the share of each period in which the item was out. Such a period
    is no record of demand, and the lost rate is measured from it. If your `demand` already allows for that
    time, give the sales as they were in `sold`.

    >>> history = History([10, 14, None, 12], period_days=7)
    >>> float(history.annual_demand()), float(history.weekly_sd())
    (624.0, 2.0)
    """

    def __init__(
        self,
        demand: ArrayLike,
        period_days: float = 1,
        end: date | None = None,
        out_of_stock: ArrayLike | None = None,
        sold: ArrayLike | None = None,
    ) -> None:
        if end is not None and not isinstance(end, date):
            raise InputError(f"end must be a datetime.date, not {end!r}")
        self.end = end and date.fromordinal(end.toordinal())
        self.demand = np.atleast_1d(numbers("history", demand, dimensions=2))
        self.period_days = float(period_days)
        if not 1 <= self.period_days <= 366:
            raise InputError(f"period_days must be from 1 to 366, not {period_days}")
        bad = (self.demand < 0) | (self.demand > LARGEST)
        if bad.any():
            place = np.argwhere(bad)[0].tolist()
            raise InputError(f"history must be from 0 to {LARGEST:g}, not {self.demand[bad][0]:g} at {place}")
        self.time_out: TimeOut | None = None
        if out_of_stock is not None:
            shares = self._shaped_like_demand("out_of_stock", out_of_stock, 1)
            sales = (
                np.atleast_2d(self.demand)
                if sold is None
                else self._shaped_like_demand("sold", sold, LARGEST)
            )
            item, period = np.nonzero(shares > 0)
            self.time_out = TimeOut(item, period, shares[item, period], np.nan_to_num(sales[item, period]))
            if sold is None:
                self.demand = np.where(shares > 0, np.nan, sales).reshape(self.demand.shape)

    def _shaped_like_demand(self, name: str, values: ArrayLike, most: float) -> Floats:
        found = np.atleast_1d(numbers(name, values, dimensions=2))
        if found.shape != self.demand.shape or ((found < 0) | (found > most)).any():
            raise InputError(f"{name} must be shaped like the history, with figures from 0 to {most:g}")
        return np.atleast_2d(found)

    def take(self, rows: Rows) -> "History":
        """The history of some items."""
        part, demand = copy(self), np.atleast_2d(self.demand)
        part.demand = demand[rows]
        if self.time_out is not None:
            item, places = entries_of(self.time_out.item, np.arange(len(demand))[rows], len(demand))
            part.time_out = replace(self.time_out.take(places), item=item)
        return part

    def before(self, period: int) -> "History":
        """The history as it stood when a period began."""
        days = period_edges(self, period - self.demand.shape[-1], 0)[0]
        part = self.ending(self.end and self.end + timedelta(round(days)))
        part.demand = self.demand[..., :period]
        part.time_out = self.time_out and self.time_out.take(self.time_out.period < period)
        return part

    def ending(self, end: date | None) -> "History":
        """The same history, with this as its last day."""
        dated = copy(self)
        dated.end = end
        return dated

    @property
    def periods(self) -> Ints:
        """How many periods each item has a record for."""
        return np.sum(~np.isnan(self.demand), axis=-1)

    @property
    def selling_periods(self) -> Ints:
        """In how many periods each item sold."""
        return np.sum(self.demand > 0, axis=-1)

    def annual_demand(self, weeks_per_year: ArrayLike = 52) -> Floats:
        """Mean demand in a year. NaN for an item with no record."""
        return _mean(self.demand) * (7 / self.period_days) * floats(weeks_per_year)

    def weekly_sd(self) -> Floats:
        """The standard deviation of a week's demand. NaN for an item with fewer than two records."""
        demand = np.atleast_2d(self.demand)
        sd = np.empty(len(demand))
        for rows in blocks(len(demand), 4096):
            sd[rows] = self._weekly_sd(demand[rows])
        return sd.reshape(self.demand.shape[:-1])[()]

    def _weekly_sd(self, demand: Floats) -> Floats:
        scaled = _sd(demand) * np.sqrt(7 / self.period_days)
        if self.period_days != 1:
            return scaled
        # Weeks are counted back from the last day. A week with a day unrecorded is left out.
        count = demand.shape[1] // 7
        weeks = demand[:, demand.shape[1] % 7 :].reshape(len(demand), count, 7).sum(axis=2)
        enough = np.sum(~np.isnan(weeks), axis=1) >= _ENOUGH_WEEKS
        # Sales that all fall in the odd days before the first whole week are not steady demand.
        return np.where(enough & (np.nansum(weeks, axis=1) > 0), _sd(weeks), scaled)


def by_day(history: History) -> Floats:
    demand = np.atleast_2d(history.demand)
    return demand if history.period_days == 1 else _as_sales(demand, history.period_days)


def day_by_day(history: History) -> tuple[Floats, Ints]:
    """Each item's recorded days, moved to the front of its row with zeros behind, and their count."""
    demand = by_day(history)
    unknown = np.isnan(demand)
    if not unknown.any():
        return demand, np.full(len(demand), demand.shape[1])
    order = np.argsort(unknown, axis=1, kind="stable")
    return np.take_along_axis(np.where(unknown, 0.0, demand), order, axis=1), np.sum(~unknown, axis=1)


def in_whole_units(demand: Floats) -> Bools:
    return np.asarray(~(np.floor(demand) < demand).any(axis=1) & (demand > 0).any(axis=1))


def period_starts(periods: int, period_days: float) -> Ints:
    """The first day of each period, and the day after the last."""
    return np.round(np.arange(periods + 1) * period_days).astype(np.intp)


def period_edges(history: History, first: int, last: int, days: float | None = None) -> Floats:
    """The first days of the periods `first` to `last`. Period 0, and day 0, come just after the history.

    Months have their own lengths where the dates are known. Other periods last `days`, or as the history's.
    """
    following, periods = history.end and history.end + timedelta(1), np.arange(first, last + 1)
    if not following or following.day > 1 or history.period_days != MONTH_DAYS:
        return periods * (days or history.period_days)
    months = np.datetime64(following, "M") + periods
    return (months.astype("datetime64[D]") - np.datetime64(following)).astype(float)


def _as_sales(demand: Floats, period_days: float) -> Floats:
    """Split each period's total into sales of the item's usual size, on days drawn with a fixed seed.

    An even spread would hide the lumps. For sales that come at random, variance / mean is their size.
    """
    lengths = np.diff(period_starts(demand.shape[1], period_days))
    random = np.random.default_rng(0)
    turn = np.concatenate([random.permutation(length) for length in lengths] or [lengths])
    whole = in_whole_units(demand)
    with np.errstate(invalid="ignore"):
        size = np.fmax(_sd(demand) ** 2 / _mean(demand), np.where(whole, 1.0, SMALLEST))
    sales = np.repeat(np.clip(np.round(demand / size[:, None]), 1, lengths), lengths, axis=1)
    totals = np.repeat(demand, lengths, axis=1)
    # Whole totals give whole sales, of which the first few are one larger.
    return np.where(whole[:, None], np.ceil((totals - turn) / sales), totals / sales) * (turn < sales) + 0.0


def _mean(values: Floats) -> Floats:
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.sum(values, axis=-1, where=known) / np.sum(known, axis=-1)


def _sd(values: Floats) -> Floats:
    count = np.sum(~np.isnan(values), axis=-1)
    squares = np.nansum((values - _mean(values)[..., None]) ** 2, axis=-1)
    return np.sqrt(squares / np.where(count > 1, count - 1, np.nan))
