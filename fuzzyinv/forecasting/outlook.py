"""The forecast by the day: the mean and variance of demand between any two days to come."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, ratio
from .findings import DemandFindings

# With nothing to measure it by, a period's demand is taken to be off by this share: a judgment.
ASSUMED_SPREAD = 0.5
# Nothing is looked for further ahead than this, in days: the first power of 2 above the longest lead time.
HORIZON = 4096
# The variance of a unit grows with this power of the demand over its usual level, within these bounds.
# Chosen on benchmarks.ordering.
_PEAK_POWER, _PEAK_BOUNDS = 0.4, (0.8, 4.0)


def peak(multiple: Floats) -> Floats:
    """The factor on the dispersion of demand that is this multiple of its usual level."""
    return np.clip(multiple, *_PEAK_BOUNDS) ** _PEAK_POWER


@dataclass(frozen=True)
class Timeline:
    """Days from the end of the history, over whole years. After them, the last year repeats."""

    periods: Floats  # the first day of each period, and one more
    starts: Floats  # the same, with the periods cut into steps wherever demand changes inside one
    year: int  # the periods in a year


@dataclass
class Outlook(Columns):
    """A row for each item. Days are calendar days from the morning of today."""

    timeline: Timeline
    gap: float  # the days from the end of the history to today
    period: float  # the days in a period whose errors were measured
    totals: Floats  # the demand up to each of the timeline's `starts`
    event_variance: Floats | None  # in the same way, the variance that promotions and holidays add
    weekdays: Floats | None  # from daily history, the share of a week that is over after 0 to 7 of its days
    dispersion: Floats  # the variance of a period's demand over its mean
    level: Floats  # the demand of a period at which that was measured
    correlation: Floats  # between the errors of two periods
    error: Floats  # the recent absolute error, as a share of demand
    one_off: Bools  # the items with a period that was counted for less than it sold
    stopped: Bools  # the items that are taken to sell no more
    flat: Bools  # the items with too little history, whose annual_demand stands in
    own: Bools  # the items with figures of the planner's
    assumed: Bools  # the items whose spread is neither measured nor given
    overruled: Bools  # the items whose given annual_demand is not their history's
    findings: DemandFindings  # for all the items that were forecast together
    origin: Ints  # each row's number among those

    def found(self) -> DemandFindings:
        """The findings for these rows."""
        return self.findings.of(self.origin)

    def demand(self, rows: Ints, first: Floats | float, last: Floats | float) -> Floats:
        return self._between(self.totals, rows, first, last)

    def moments(self, rows: Ints, first: Floats | float, last: Floats | float) -> tuple[Floats, Floats]:
        """The mean m over n periods, and the variance m · dispersion · peak · (1 + (n − 1)·correlation)."""
        mean, periods = self.demand(rows, first, last), (last - first) / self.period
        shared = 1 + self.correlation[rows] * np.maximum(periods - 1, 0.0)
        variance = mean * self.dispersion[rows] * peak(ratio(mean, periods * self.level[rows])) * shared
        return mean, variance + self.of_events(rows, first, last)

    def of_events(self, rows: Ints, first: Floats | float, last: Floats | float) -> Floats | float:
        """The part of the variance that promotions and holidays add."""
        return 0.0 if self.event_variance is None else self._between(self.event_variance, rows, first, last)

    def edges(self, periods: int) -> Floats:
        """The first day of each of the periods after the history, and of the one after them."""
        starts, year, places = self.timeline.periods, self.timeline.year, np.arange(periods + 1)
        laps = np.maximum((places - len(starts)) // year + 1, 0)
        return laps * (starts[-1] - starts[-1 - year]) + starts[places - laps * year] - self.gap

    def year(self, rows: Ints) -> Floats:
        """The demand over a whole turn of the seasons."""
        return self.demand(rows, 0.0, self.timeline.periods[self.timeline.year])

    def days_until(self, rows: Ints, units: Floats, first: Floats | float = 0.0) -> Floats:
        """How many whole days `units` will serve from the day `first`. NaN if they outlast the horizon."""
        days, first = np.zeros(rows.size), first + self.gap
        enough = self._up_to(self.totals, rows, first) + units * (1 + 1e-9)
        for step in HORIZON >> np.arange(HORIZON.bit_length()):
            days += step * (self._up_to(self.totals, rows, first + days + step) <= enough)
        return np.where(days < HORIZON, days, np.nan)

    def _between(self, totals: Floats, rows: Ints, first: Floats | float, last: Floats | float) -> Floats:
        later, earlier = (self._up_to(totals, rows, day + self.gap) for day in (last, first))
        return np.maximum(later - earlier, 0.0)

    def _up_to(self, totals: Floats, rows: Ints, days: Any) -> Floats:
        starts, repeated = self.timeline.starts, 0.0
        if np.count_nonzero(days > starts[-1]):
            again = self.timeline.periods[-1 - self.timeline.year]
            laps = np.maximum(np.ceil((days - starts[-1]) / (starts[-1] - again)), 0.0)
            days = days - laps * (starts[-1] - again)
            repeated = laps * (totals[rows, -1] - totals[rows, np.searchsorted(starts, again)])
        place = np.searchsorted(starts[1:-1], days, "right")
        into, length = days - starts[place], starts[place + 1] - starts[place]
        share = into / length
        if self.weekdays is not None:
            # A step is either a whole week or a single day.
            day = np.fmin(np.fmax(into, 0), 6).astype(np.intp)
            before, after = self.weekdays[rows, day], self.weekdays[rows, day + 1]
            share = np.where(length > 1, before + (into - day) * (after - before), share)
        before, after = totals[rows, place], totals[rows, place + 1]
        return repeated + before + share * (after - before)
