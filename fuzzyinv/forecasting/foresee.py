"""The way in: a history and what the planner knows, to an Outlook."""

from datetime import timedelta

import numpy as np

from ..arrays import Floats, given_or, ratio
from ..inputs.faults import InputError
from ..inputs.history import History, in_whole_units, period_edges
from ..inputs.knowledge import Knowledge
from .averages import running
from .events import Events
from .findings import DemandFindings, PromotionEffects
from .fit import fit_items
from .holidays import Holidays
from .outlook import ASSUMED_SPREAD, Outlook, Timeline
from .promoted import Promoted
from .record import Periods, period_days, periods_a_year, recorded, weekday_shares
from .stockouts import Stockouts

# With fewer periods on record than this there is no forecast of our own: no error could be measured.
ENOUGH_PERIODS = 3
# A year of orders needs a year and a lead time of forecast. After that the trend is left out.
_YEARS_AHEAD = 2


def foresee(history: History | None, known: Knowledge, weekly: Floats, weekly_sd: Floats) -> Outlook:
    """Forecast every item. `weekly` and `weekly_sd` stand in for an item that has too little history.

    An item with no history, no such figure and no forecast of the planner's has NaN for its demand.
    """
    history, known = history or History(np.full((weekly.size, 1), np.nan), 7), known.sound()
    if known.promotions and not history.end:
        if not known.today:
            raise InputError("promotions have dates, so the history needs its end: give History an end")
        history = history.ending(known.today - timedelta(1))
    gap = known.today.toordinal() - history.end.toordinal() - 1 if known.today and history.end else 0
    if gap < 0:
        raise InputError(f"today ({known.today}) must be after the history ends ({history.end})")
    year, days, daily = periods_a_year(history), period_days(history), history.period_days == 1
    own = np.empty((weekly.size, 0)) if known.forecast is None else known.forecast
    years = max(_YEARS_AHEAD, -(-own.shape[1] // (364 if daily else year)))
    periods, weekdays = period_edges(history, 0, years * year, days), weekday_shares(history)
    groups = np.full(weekly.size, -1) if known.groups is None else known.groups

    # What is not normal demand is taken out of the record, and the rest is forecast.
    stockouts = Stockouts(history, known, weekdays)
    if stockouts.history is not history:
        weekdays = weekday_shares(stockouts.history)
    record = stockouts.made_up(recorded(stockouts.history, weekdays))
    past, events = Periods.of(stockouts.history, weekdays, record), Events.none()
    if promoted := known.promotions and Promoted(record, past, known, periods[-1]):
        record, events = promoted.taken_out(), promoted.events
    holidays = Holidays(record, past, groups)
    record = holidays.taken_out()
    fit = fit_items(record, groups, year, years)
    flat = record.periods < ENOUGH_PERIODS
    mean = np.where(flat[:, None], (weekly * days / 7)[:, None], fit.mean)
    holiday_events, holiday_effects = holidays.coming(record, mean, gap, periods[-1])
    events = events.joined(holiday_events)

    starts = np.union1d(periods, np.arange(-(-own.shape[1] // 7) * 7 * daily))
    starts = np.union1d(starts, events.steps(periods, gap, daily))
    steps = _in_steps(mean, periods, starts, weekdays)
    given, ours = np.sum(~np.isnan(own), axis=1) > 0, np.ones(steps.shape, dtype=bool)
    if given.any():
        edges = period_edges(history, 0, own.shape[1])
        covered = np.searchsorted(starts, edges[-1])
        average = np.where(given, ratio(np.nansum(own, axis=1), np.sum(~np.isnan(own), axis=1)), np.nan)
        steps = given_or(
            steps, average[:, None] * np.diff(starts) / (1 if daily else _lengths(periods, starts))
        )
        theirs = _in_steps(own, edges, starts[: covered + 1])
        steps[:, :covered], ours[:, :covered] = given_or(theirs, steps[:, :covered]), np.isnan(theirs)
    per_period = ratio(np.einsum("is,is,s->i", steps, steps, days / np.diff(starts)), steps.sum(axis=1))
    variance, extra = events.add(steps, starts, days, gap, ours)
    findings = DemandFindings(
        promoted.effects(extra) if promoted else PromotionEffects.none(),
        holiday_effects,
        stockouts.hidden,
        stockouts.observed,
    )
    unmeasured = flat | (fit.level == 0)
    stated = (weekly_sd > 0) | ((weekly_sd == 0) & (record.periods == 0))
    guess = np.where(stated, ratio(weekly_sd**2 * days / 7, per_period), ASSUMED_SPREAD**2 * per_period + 1)
    dispersion = np.where(unmeasured, guess, fit.dispersion)
    # Whole sales that vary nearly as much as chance would make them are taken to vary that much.
    by_chance = in_whole_units(np.atleast_2d(history.demand)) & (
        np.where(unmeasured, guess, fit.measured) > 0.5
    )
    dispersion[by_chance & (dispersion < 1)] = 1.0
    average = history.annual_demand(1)
    return Outlook(
        timeline=Timeline(periods, starts, year),
        gap=gap,
        period=days,
        totals=running(steps),
        event_variance=variance,
        weekdays=None if weekdays is None else running(weekdays),
        dispersion=dispersion,
        level=np.where(unmeasured, per_period, fit.level),
        correlation=np.where(record.periods == 0, 0.0, fit.correlation),
        error=np.where(flat, np.nan, fit.error),
        one_off=fit.one_off,
        stopped=record.stopped,
        flat=flat,
        own=given,
        assumed=unmeasured & ~stated & (per_period > 0),
        overruled=np.abs(weekly - average) > 0.1 * average,
        findings=findings,
        origin=np.arange(weekly.size),
    )


def _in_steps(amounts: Floats, periods: Floats, starts: Floats, weekdays: Floats | None = None) -> Floats:
    """Each period's amount, shared among its steps."""
    if len(starts) == len(periods):
        return amounts
    place, lengths = np.searchsorted(periods, starts[:-1], "right") - 1, np.diff(starts)
    steps = amounts[:, place]
    if weekdays is None:
        steps *= lengths / _lengths(periods, starts)
    else:
        steps[:, lengths == 1] *= weekdays[:, starts[:-1][lengths == 1].astype(np.intp) % 7]
    return steps


def _lengths(periods: Floats, starts: Floats) -> Floats:
    """The length of the period that each step is in."""
    return np.diff(periods)[np.searchsorted(periods, starts[:-1], "right") - 1]
