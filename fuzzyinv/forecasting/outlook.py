"""The forecast by the day: the mean and variance of demand between any two days to come."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, given_or, ratio
from ..inputs.history import MONTH_DAYS, History, in_whole_units
from .learning import Learned
from .record import period_days

# With fewer periods on record than this there is no forecast of our own.
ENOUGH_PERIODS = 3
# With nothing to measure it by, a period's demand is taken to be off by this share.
ASSUMED_SPREAD = 0.5
# Nothing is looked for further ahead than this, in days.
HORIZON = 4096


@dataclass
class Outlook:
    """Days are calendar days from the morning of today. Past its last period the forecast starts over."""

    learned: Learned
    totals: Floats  # for each item, the demand from the end of the history up to each of `starts`
    starts: Floats  # the first day of each period, counted from the end of the history, and one more
    by_weekday: bool
    gap: float  # the days from the end of the history to today
    flat: Bools  # the items with too little history, whose annual_demand stands in
    own: Bools  # the items with figures of the planner's
    assumed: Bools  # the items whose spread is neither measured nor given
    overruled: Bools  # the items whose given annual_demand is not their history's
    period: float  # the days in a period whose errors were measured

    def take(self, rows: Ints) -> "Outlook":
        parts = {
            name: getattr(self, name)[rows] for name in ("totals", "flat", "own", "assumed", "overruled")
        }
        return replace(self, learned=self.learned.take(rows), **parts)

    def demand(self, rows: Ints, first: Floats | float, last: Floats | float) -> Floats:
        return np.maximum(self._total(rows, last + self.gap) - self._total(rows, first + self.gap), 0.0)

    def moments(self, rows: Ints, first: Floats | float, last: Floats | float) -> tuple[Floats, Floats]:
        learned, mean = self.learned, self.demand(rows, first, last)
        periods = np.broadcast_to((last - first) / self.period, rows.shape)
        # Errors grow faster than demand does, which tells in a peak.
        peak = np.clip(ratio(mean, periods * learned.level[rows]), 0.8, 4.0) ** 0.4
        shared = 1 + learned.correlation[rows] * np.maximum(periods - 1, 0.0)
        return mean, mean * learned.dispersion[rows] * peak * shared

    def edges(self, periods: int) -> Floats:
        """The first day of each of the periods after the history, and of the one after them."""
        laps, place = np.divmod(np.arange(periods + 1), len(self.starts) - 1)
        return laps * self.starts[-1] + self.starts[place] - self.gap

    def year(self, rows: Ints) -> Floats:
        """The demand over a whole turn of the seasons."""
        return self.demand(rows, 0.0, self.starts[np.abs(self.starts - 364).argmin()])

    def days_until(self, rows: Ints, units: Floats, first: Floats | float = 0.0) -> Floats:
        """How many whole days `units` will serve from the day `first`. NaN if they outlast the horizon."""
        days, first = np.zeros(rows.size), first + self.gap
        enough = self._total(rows, first) + units * (1 + 1e-9)
        for step in HORIZON >> np.arange(HORIZON.bit_length()):
            days += step * (self._total(rows, first + days + step) <= enough)
        return np.where(days < HORIZON, days, np.nan)

    def _total(self, rows: Ints, days: Floats | float) -> Floats:
        laps, days = np.divmod(np.broadcast_to(days, rows.shape), self.starts[-1])
        place = np.clip(np.searchsorted(self.starts, days, "right") - 1, 0, len(self.starts) - 2)
        into = days - self.starts[place]
        share = into / np.diff(self.starts)[place]
        if self.by_weekday:
            share = np.einsum(
                "id,id->i", self.learned.weekdays[rows], np.clip(into[:, None] - np.arange(7), 0, 1)
            )
        before, after = self.totals[rows, place], self.totals[rows, place + 1]
        return laps * self.totals[rows, -1] + before + share * (after - before)


def build_outlook(
    history: History, learned: Learned, own: Floats | None, weekly: Floats, weekly_sd: Floats, gap: float
) -> Outlook:
    """`own` is the planner's forecast, in the history's periods. `weekly` and `weekly_sd` stand in for ours.

    An item with none of the three has NaN for its demand.
    """
    weeks, flat = period_days(history) / 7, learned.periods < ENOUGH_PERIODS
    mean = np.where(flat[:, None], (weekly * weeks)[:, None], learned.mean)
    by_weekday, year = history.period_days == 1, mean.shape[1]
    starts = _starts(history, year)
    given: Any = np.zeros(len(mean), dtype=bool)
    if own is not None and own.size:
        # Over daily history the planner's figures are by the day, so ours are spread over the days too.
        days = 7 if by_weekday else 1
        years = -(-own.shape[1] // (year * days))
        own = np.pad(own, ((0, 0), (0, years * year * days - own.shape[1])), constant_values=np.nan)
        given = ~np.isnan(own).all(axis=1)
        mean = np.tile(mean, years)
        if by_weekday:
            mean = (mean[:, :, None] * learned.weekdays[:, None]).reshape(len(mean), -1)
        average = ratio(np.nansum(own, axis=1), np.sum(~np.isnan(own), axis=1))
        mean = given_or(own, given_or(mean, np.where(given, average, np.nan)[:, None]))
        starts = np.arange(mean.shape[1] + 1.0) if by_weekday else _starts(history, mean.shape[1])
        by_weekday = False
    totals = np.zeros((len(mean), mean.shape[1] + 1))
    np.cumsum(mean, axis=1, out=totals[:, 1:])
    # The demand of the period in which the average unit sells.
    each = (
        ratio(np.einsum("ip,ip->i", mean, mean), totals[:, -1])
        * period_days(history)
        * mean.shape[1]
        / starts[-1]
    )
    # With no sales to measure errors by, the spread that was given serves, or else an assumed one.
    unmeasured = flat | (learned.level == 0)
    stated = (weekly_sd > 0) | ((weekly_sd == 0) & (learned.periods == 0))
    guess = np.where(stated, ratio(weekly_sd**2 * weeks, each), ASSUMED_SPREAD**2 * each + 1)
    dispersion = np.where(unmeasured, guess, learned.dispersion)
    # Whole sales that vary nearly as much as chance would make them are taken to vary that much.
    dispersion[in_whole_units(np.atleast_2d(history.demand)) & (dispersion > 0.5) & (dispersion < 1)] = 1.0
    average = history.annual_demand(1)
    assumed, overruled = unmeasured & ~stated & (each > 0), np.abs(weekly - average) > 0.1 * average
    correlation = np.where(learned.periods == 0, 0.0, learned.correlation)
    level = np.where(unmeasured, each, learned.level)
    learned = replace(
        learned, mean=mean[:, :0].copy(), dispersion=dispersion, correlation=correlation, level=level
    )
    return Outlook(
        learned, totals, starts, by_weekday, gap, flat, given, assumed, overruled, period_days(history)
    )


def _starts(history: History, periods: int) -> Floats:
    """Months have their own lengths where the history's dates are known."""
    following = history.end and history.end + timedelta(1)
    if not following or following.day > 1 or history.period_days != MONTH_DAYS:
        return np.arange(periods + 1) * period_days(history)
    months = np.datetime64(following, "M") + np.arange(periods + 1)
    return (months.astype("datetime64[D]") - np.datetime64(following)).astype(float)


def days_since(history: History, today: date | None) -> int:
    return today.toordinal() - history.end.toordinal() - 1 if today and history.end else 0
