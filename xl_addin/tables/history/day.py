"""The day of planning, from the clock and the end of the sales."""

from datetime import date, timedelta
from math import inf

import numpy as np

from xl_addin.clock import current_day

from ..columns.table import InputTable
from ..known import Part
from ..problems import Caution
from .periods import PERIOD_DAYS, Clock
from .sales import Sales

OLDEST_DAYS = 62  # Past two months, the sales say too little of today, and the stock is likely as old.
_FRESH_DAYS = 7  # beyond one period: exports are made at least once a week


def day_of_planning(table: InputTable, sales: Sales) -> Part:
    calendar, options, place = sales.calendar, table.options, table.grid.place
    last = options.history_end or (date.fromordinal(sales.last_day) if sales.last_day else None)
    after = last + timedelta(1) if last else calendar.start(calendar.count) if calendar.dated else None
    today, warnings, facts = options.today or options.now or after, list[str](), {}
    if not calendar.dated and options.history_start:
        warnings.append(f"{place} has no dates, so history_start left nothing out.")
    if after and not options.today:
        now, end = current_day(), after - timedelta(1)
        age, cure = (now - end).days, options.cure("today", str(now))
        if options.now and age > OLDEST_DAYS:
            today = after
            facts["outdated"] = (
                f"The sales end on {end}, {age:,} days ago, so this plan is for {after} and not for today. "
                f"Export them again. To plan for today all the same, {cure}."
            )
            warnings.append(Caution(facts["outdated"], share=inf))
        elif options.now and age > PERIOD_DAYS[calendar.period] + _FRESH_DAYS:
            text = (
                f"The sales end on {end}, {age} days ago. The stock was taken to be today's: if it is "
                "as old, export both again."
            )
            warnings.append(Caution(text, share=inf))
        elif calendar.dated and calendar.start(calendar.count - 1) > now and not options.history_end:
            today = after
            text = f"{place} has sales up to {end}, which is still to come, so this plan is for {after}."
            warnings.append(Caution(f"{text} To leave out what is dated after today, {cure}.", share=inf))
    if today and calendar.dated and not options.history_end:
        warnings += _later_lines(table, sales, today)
    return Part(facts=facts, warnings=warnings, clock=Clock(today, calendar))


def _later_lines(table: InputTable, sales: Sales, today: date) -> list[str]:
    ahead = sales.places > sales.calendar.number(np.array([today.toordinal()]))[0] - sales.calendar.first
    at = np.nonzero(ahead & (sales.values > 0)) if ahead.any() else (np.zeros(0),)
    share = len(at[0]) / sales.values.size
    # To replay the past, much is left out on purpose.
    if not share or (table.options.today and share > 0.05):
        return []
    place = table.problem(at[-1][0], table.periods[at[0][0]] if table.periods else "quantity", "").place
    when, others = sales.calendar.label(int(sales.places.ravel()[at[0][0]])), len(at[0]) - 1
    text = f"{place} is dated {when}, after the day of planning, {today}. It is no history, and was left out"
    return [Caution(text + f", with {others:,} more." if others else f"{text}.", share=share)]
