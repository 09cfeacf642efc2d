"""The Forecast table: the planner's own figures, in the periods that follow the history."""

from dataclasses import replace
from datetime import date

import numpy as np

from fuzzyinv.face import LONGEST_DAYS, Bools, Floats
from xl_addin.clock import current_day
from xl_addin.wording import counted, listed

from ..columns.layout import find_table
from ..columns.table import InputTable
from ..declaration import FORECAST, Kind
from ..faults import RowFault, checked
from ..history.aligned import ByPeriod, by_period, resampled
from ..history.periods import PERIOD_DAYS, Calendar, Clock
from ..history.sales import refuse_too_large
from ..history.turned import turned
from ..known import Known, Part
from ..options import Options
from ..problems import Caution, TableError
from ..values.dates import meanings


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    keys, users, part = known.keys, known.layers.chose("demand_model", "forecast"), Part()
    try:
        part = _coming(table, known, users)
    except TableError as error:
        if users.any():
            raise
        table.warnings.append(f"{error} The forecast was not read.")
    if not users.any():
        cure = table.options.cure("demand_model", "forecast")
        table.warnings.append(f"{table.grid.place}: no item is planned from this forecast. For that, {cure}.")
    elif len(unused := np.flatnonzero(~users & ~np.isnan(part.facts["forecast"]).all(axis=1))):
        text = f"was not used for {counted(len(unused), 'item')} whose demand_model is not forecast"
        table.warnings.append(
            Caution(f"{table.grid.place} {text}: {listed(map(keys.label, unused.tolist()), 3)}.", unused)
        )
    return part


def _figures(table: InputTable, index: int) -> tuple[Floats, list[RowFault]]:
    values, faults = checked(table, index)
    for row in np.flatnonzero(values < 0).tolist():
        faults.append((row, index, f"a forecast must be 0 or more, not {values[row]:g}"))
    return np.where(values < 0, np.nan, values), faults


def _coming(table: InputTable, known: Known, users: Bools) -> Part:
    owners, clock = known.keys.find(table), known.clock
    given = by_period(table, owners.items, len(known.keys), _figures, clock.calendar)
    if given.skips > 1:
        period = given.calendar.period
        raise TableError(
            f"{table.grid.place}: the dates are {given.skips} {period}s apart. Give a figure for each "
            "day, week or month."
        )
    _close_weekends(given)
    clock = clock if clock.calendar else _up_to_today(given.calendar, known.options)
    assert clock.calendar is not None
    coming = replace(clock.calendar, first=clock.calendar.first + clock.calendar.count, count=0)
    edges = _edges(table, given.calendar, coming, clock.today)
    days = min(edges[-1] - coming.edges()[0], LONGEST_DAYS + clock.days_since_history)
    coming.count = max(int(days // PERIOD_DAYS[coming.period]) + 2, 0)
    refuse_too_large(table, len(known.keys), coming)
    total, covered = resampled(given.totals, edges, coming.edges())
    # A period that the figures cover for the most part goes on at their rate.
    forecast = np.where(covered >= 0.5, total / np.maximum(covered, 0.5), np.nan)
    periods = np.flatnonzero(~np.isnan(forecast).all(axis=0))
    if not len(periods):
        table.warnings.append(f"{table.grid.place} has no figure for any {coming.period} after the history.")
    forecast = forecast[:, : periods.max(initial=-1) + 1]
    return Part(facts={"forecast": forecast}, problems=owners.problems(given.faults, users), clock=clock)


def _close_weekends(given: ByPeriod) -> None:
    """A daily forecast that never lists a Sunday means that nothing sells on Sundays."""
    if given.calendar.period == "day" and given.calendar.count >= 12:
        filled = ~np.isnan(given.totals).all(axis=0)
        weekdays = np.arange(given.calendar.count) % 7
        if len(open_days := np.unique(weekdays[filled])) >= 5:
            for day in np.flatnonzero(~np.isin(weekdays, open_days)).tolist():
                given.totals[:, day] = 0 * given.totals[:, day - 1]


def _up_to_today(calendar: Calendar, options: Options) -> Clock:
    """With no history, the forecast's own periods serve, from the one that today is in."""
    if not calendar.dated:
        return Clock(options.today or options.now, replace(calendar, count=0))
    now, first = current_day(), calendar.start(0)
    today = options.today or (now if first <= now < calendar.start(calendar.count) else first)
    return Clock(
        today, replace(calendar, first=int(calendar.number(np.array([today.toordinal()]))[0]), count=0)
    )


def _edges(table: InputTable, given: Calendar, coming: Calendar, today: date | None) -> Floats:
    """Where the forecast's periods begin and end, on the scale of the coming ones."""
    if given.dated and coming.dated:
        return given.edges()
    if given.dated:
        first = today.toordinal() if today else given.edges()[0]
        if not today:
            table.warnings.append(
                f"{table.grid.place} was taken to start where the history, with no dates, ends."
            )
        return given.edges() - first
    label = table.headers[table.periods[0]] if table.periods else table.texts("date")[0][0]
    stamp = meanings(label, given.period).get("")
    if coming.dated and today and stamp and not any(map(str.isdigit, label)):
        # "Mar" is the March nearest to today, and a forecast looks more ahead than back.
        now = (today.year - 1970) * 12 + today.month - 1
        first = now + (stamp.value - today.month + 5) % 12 - 5
        if given.count >= 12 and first > now + 1:
            first -= 12
        given = replace(given, dated=True, first=first)
        table.warnings.append(f'{table.grid.place} gives no year, so "{label}" was read as {given.label(0)}.')
        return given.edges()
    if coming.dated and not (stamp and stamp.value == 1):
        raise TableError(
            f'{table.grid.place}: "{label}" has no year, and the history has dates. Give whole dates.'
        )
    table.warnings.append(
        f'{table.grid.place}: "{label}" was taken to be the first {given.period} after the history.'
    )
    if given.period == coming.period:
        return replace(coming, count=given.count).edges()
    return given.edges() + coming.edges()[0]


KIND = Kind(
    FORECAST,
    "your own forecast of the coming periods, shaped like the history",
    fields=("sku", "date", "quantity", "location"),
    required=("sku", "date", "quantity"),
    read=_read,
    recognise=lambda seen: (
        (seen.is_like_sales and "forecast" in seen.title) or seen.has_only_lines_of(FORECAST)
    ),
    headers={"quantity": "forecast, forecast demand, planned qty"},
    layouts=(find_table, turned),
    by_period=True,
    stacks=True,
)
