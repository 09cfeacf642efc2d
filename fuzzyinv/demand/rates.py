"""Puts the forecast in the place of annual_demand and weekly_sd, for the items that ask for it."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, given_or, ratio
from ..forecasting.foresee import foresee
from ..forecasting.outlook import Outlook
from ..inputs.arguments import Inputs
from ..inputs.fields import CODES, LARGEST, LONGEST_DAYS

# The rate of demand is taken over at least the first and at most the second number of days.
_SHORTEST, _LONGEST = 7, 364


def with_forecast(inputs: Inputs) -> Inputs:
    """Fit the forecast, if any item asks for one."""
    if not (inputs.count and np.count_nonzero(inputs.model == CODES["forecast"])):
        return inputs
    with np.errstate(all="ignore"):
        weekly = inputs.column("annual_demand") / inputs.column("weeks_per_year")
        return with_rates(inputs, foresee(inputs.history, inputs.known, weekly, inputs.column("weekly_sd")))


def with_rates(inputs: Inputs, outlook: Outlook) -> Inputs:
    """The rate is that of the time in which an order placed today would be sold."""
    rows, weeks = np.arange(inputs.count), inputs.column("weeks_per_year")
    stretch = 7 / np.clip(inputs.column("days_per_week"), 1, 7)

    def calendar(days: Floats) -> Floats:
        return np.clip(given_or(days, 0.0), 0, LONGEST_DAYS) * stretch

    lands = calendar(inputs.lead_time.normal_days)
    shortest = np.maximum(calendar(inputs.column("review_days")), _SHORTEST)
    # An order of the plain EOQ lasts √(this / the daily demand) days.
    lasting = given_or(2 * 7 * weeks * inputs.column("order_cost") / inputs.column("holding_cost"), 0.0)
    least = np.fmax(given_or(inputs.column("min_order"), 0.0), inputs.column("pack_size"))
    span = shortest
    for _ in range(4):
        rate = outlook.demand(rows, lands, lands + span) / span
        lasts = np.fmax(np.sqrt(ratio(lasting, rate)), ratio(least, rate))
        span = np.sqrt(span * np.maximum(np.minimum(given_or(lasts, 0.0), _LONGEST), shortest))
    # What sells before the order lands still counts, or an item at the end of its sales would have no plan.
    rate = np.maximum(
        outlook.demand(rows, lands, lands + span) / span,
        1e-6 * outlook.demand(rows, 0.0, lands + _LONGEST) / _LONGEST,
    )
    found = {"annual_demand": rate * 7 * weeks, "weekly_sd": np.sqrt(rate * 7 * outlook.dispersion)}
    theirs = (inputs.model == CODES["forecast"]) & np.isfinite(rate)
    values = dict(inputs.values)
    for name, column in found.items():
        # A figure that is wrong in itself stays, to be refused.
        sound = ~((values[name] < 0) | (values[name] > LARGEST))
        values[name] = np.where(theirs & sound, np.minimum(column, LARGEST), values[name])
    return replace(inputs, values=values, outlook=outlook)
