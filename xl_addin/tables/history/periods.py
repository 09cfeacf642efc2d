"""Lays a history's dates out as days, weeks or months, and finds the periods that are only part of one."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from fuzzyinv.face import MONTH_DAYS, Floats, Ints
from xl_addin.wording import counted

from ..options import DAYS, Options, answers
from ..problems import TableError
from ..values.dates import Stamp

PERIOD_DAYS = {"day": 1.0, "week": 7.0, "month": MONTH_DAYS}
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass
class Calendar:
    """Periods `first` to `first + count`. Each has a number, so that the next period has the next one."""

    period: str
    dated: bool
    first: int
    count: int
    weekday: int = 0  # the ordinal, modulo 7, of the day that starts a week

    def number(self, days: Ints) -> Ints:
        if self.period == "day" or not self.dated:
            return days
        return _months(days) if self.period == "month" else (days - self.weekday) // 7

    def start(self, place: int) -> date:
        """The first day of a period, counted from 0."""
        number = self.first + place
        if self.period == "month":
            return date(1970 + number // 12, number % 12 + 1, 1)
        return date.fromordinal(number * 7 + self.weekday if self.period == "week" else number)

    def edges(self) -> Floats:
        """The first day of each period, and the day after the last, as ordinals if they are dated."""
        if not self.dated:
            return np.arange(self.count + 1) * PERIOD_DAYS[self.period]
        return np.array([self.start(place).toordinal() for place in range(self.count + 1)], float)

    def label(self, place: int) -> str:
        if not self.dated:
            return f"{self.period} {place + 1}"
        forms = {"day": "%Y-%m-%d", "week": "the week of %Y-%m-%d", "month": "%Y-%m"}
        return self.start(place).strftime(forms[self.period])


@dataclass(frozen=True)
class Clock:
    """Where today stands among the periods."""

    today: date | None
    calendar: Calendar | None = None  # of the history; the forecast goes on from its end

    @property
    def days_since_history(self) -> int:
        if not (self.today and self.calendar and self.calendar.dated):
            return 0
        return (self.today - self.calendar.start(self.calendar.count)).days


def _months(days: Ints) -> Ints:
    return (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)


def spacing_of(days: Ints) -> str:
    """The period that distinct dates, in order, stand for."""
    gaps, months = np.diff(days), _months(days)
    if not len(gaps):
        return "day"
    into_month = (days - _EPOCH).astype("datetime64[D]") - months.astype("datetime64[M]")
    anchored = (into_month == into_month[0]).all() or (_months(days + 1) > months).all()
    steady = len(gaps) > 1 and (gaps >= 26).all() and (np.diff(months) == 1).all() and (gaps != 28).any()
    if anchored or steady:
        return "month"
    return "week" if not (gaps % 7).any() and (len(gaps) > 1 or gaps[0] == 7) else "day"


def lay_out(stamps: list[Stamp], options: Options, place: str) -> tuple[Calendar, Ints, list[str]]:
    """The calendar, each stamp's place in it, and the part periods at its ends, which are outside it."""
    days = np.array([stamp.value for stamp in stamps], np.intp)
    named = {stamp.period for stamp in stamps if stamp.period}
    if len({stamp.dated for stamp in stamps}) > 1 or len(named) > 1:
        raise TableError(f"{place} mixes kinds of period. Give all as days, all as weeks or all as months.")
    dated, distinct = stamps[0].dated, np.unique(days)
    today = (options.today or options.now) if dated else None
    if today and np.count_nonzero(distinct < today.toordinal()) > 1:
        distinct = distinct[distinct <= today.toordinal()]  # Later dates must not shape the periods.
    else:  # With no history before the clock's date, it is the clock that is not believed.
        today = options.today if dated else None
    cut_short = False
    if named or not dated:
        spacing = min(named, default=options.period or "")
    elif (spacing := spacing_of(distinct)) == "day" and len(distinct) > 4:
        spacing = spacing_of(distinct[:-1])  # Periods named by their last day may end with "today".
        cut_short = spacing != "day" and distinct[-1] - distinct[-2] < PERIOD_DAYS[spacing]
        spacing = spacing if cut_short else "day"
    if not spacing:
        raise TableError(
            f"{place}: the periods are numbered, but their length is not given: {options.cure('period')}.",
            answers=answers("period"),
            samples=[f"it covers {counted(len(distinct), each)}" for each in PERIOD_DAYS],
        )
    period = options.period or spacing
    if named and period != spacing:
        raise TableError(f"{place}: the periods are {spacing}s, so they cannot be read as {period}s.")

    # Days are added up into weeks that end on the last day.
    summed = spacing == "day" and period != "day"
    calendar = Calendar(period, dated, 0, 0, int(distinct[-1] + 1 if summed else distinct[0]) % 7)
    numbers = calendar.number(days)
    if cut_short and period == spacing:
        numbers[days == distinct[-1]] = calendar.number(distinct[-2:-1])[0] + 1
    used = np.unique(numbers[days <= distinct[-1]])
    first, last, steps = int(used[0]), int(used[-1]), np.diff(used)
    if (
        len(steps) > 2
        and steps[0] > 1
        and (steps == steps[0]).all()
        and period != "day"
        and not options.period
    ):
        raise TableError(
            f"{place}: the dates are {steps[0]} {period}s apart, and history is read by day, week or month. "
            f"If nothing sold between them, {options.cure('period', period)}."
        )

    end, partial = last, [int(n) for n, stamp in zip(numbers, stamps, strict=True) if stamp.partial]
    start = first + (summed and calendar.number(distinct[:1] - 1)[0] == first)
    if options.history_start and dated:
        start = int(calendar.number(np.array([options.history_start.toordinal() - 1]))[0]) + 1
    if options.history_end and dated:
        end = int(calendar.number(np.array([options.history_end.toordinal() + 1]))[0]) - 1
    elif cut_short or (summed and calendar.number(distinct[-1:] + 1)[0] == last):
        end -= 1
    end = min([end, *(number - 1 for number in partial)])
    if today:  # Nothing is known yet of today and after.
        end = min(end, int(calendar.number(np.array([today.toordinal()]))[0]) - 1)
    if end < start:
        given = [f"{name} is {day}" for name in DAYS if dated and (day := getattr(options, name))]
        raise TableError(
            f"{place} holds no whole {period} of history{', as ' * any(given)}{' and '.join(given)}."
        )
    calendar.first, calendar.count = int(start), int(end - start + 1)
    outside = [first] * bool(start > first and not options.history_start) + list(range(end + 1, last + 1))
    return calendar, numbers - start, [calendar.label(number - start) for number in outside]


def unfinished(demand: Floats) -> int:
    """How many of the last weeks or months sold so little, over all items, that they cannot be whole."""
    recorded = ~np.isnan(demand)
    totals = np.sum(demand, axis=0, where=recorded)
    # Columns for periods still to come hold zeros, or nothing.
    last = len(totals) - 1
    while last > 0 and not totals[last]:
        last -= 1
    earlier = np.nansum(demand[recorded[:, last], max(last - 12, 0) : last], axis=0)
    few = last < len(totals) - 1 and np.count_nonzero(demand[:, last] > 0) < 3  # A few items may all stop.
    if len(earlier) < 5 or earlier.min() <= 0 or few:
        return 0
    slump = totals[last] < min(0.75 * earlier.min(), earlier.mean() - 2.5 * earlier.std(ddof=1))
    return len(totals) - 1 - last + int(slump)
