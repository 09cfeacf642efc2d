"""From the arguments as they were given to the items as they are searched."""

from dataclasses import replace

import numpy as np

from .arrays import given_or
from .demand.rates import with_forecast, with_rates
from .forecasting.lost_rate import measure_lost_rate, observed_rates
from .inputs.arguments import Inputs
from .inputs.fields import RATES
from .network.echelon import with_echelon_terms
from .network.histories import with_histories
from .network.rollup import rolled_up
from .search.sourcing import chosen, on_terms, two_preferred


def prepared(given: Inputs) -> Inputs:
    """The inputs with their demand and lost rate filled in, their links followed and an offer chosen."""
    if given.links is None and given.offers is None:
        return _with_lost_rate(with_forecast(_from_history(given)))
    with np.errstate(all="ignore"):
        inputs = with_histories(given, given.links) if given.links else given
        inputs = _from_history(inputs)
        links, steady = inputs.links, inputs.values
        inputs = _with_lost_rate(replace(with_forecast(inputs), values=steady))
        inputs = _with_rates(rolled_up(inputs, links) if links else inputs)
        if (offers := given.offers) is not None:
            sourcing = chosen(inputs, offers)
            given, inputs = on_terms(given, sourcing), _with_rates(on_terms(inputs, sourcing))
            inputs.refused = inputs.refused + two_preferred(offers)
        if links is not None:
            inputs = _not_purchased(with_echelon_terms(inputs, links.sources))
    return replace(inputs, given=given)


def _with_rates(inputs: Inputs) -> Inputs:
    return inputs if inputs.outlook is None else with_rates(inputs, inputs.outlook)


def _from_history(inputs: Inputs) -> Inputs:
    if (history := inputs.history) is None:
        return inputs
    values = dict(inputs.values)
    if np.isnan(values["annual_demand"]).any():
        found = history.annual_demand(inputs.column("weeks_per_year"))
        values["annual_demand"] = given_or(values["annual_demand"], found)
    if np.isnan(values["weekly_sd"]).any():
        values["weekly_sd"] = given_or(values["weekly_sd"], history.weekly_sd())
    return replace(inputs, values=values)


def _with_lost_rate(inputs: Inputs) -> Inputs:
    """The lost rate is measured wherever stockouts are known, and planned with where that was asked for."""
    asked, history = inputs.measured, inputs.history
    if inputs.outlook is not None:
        observed = inputs.outlook.findings.lost_rates
    elif asked is not None or (history and history.time_out):
        with np.errstate(all="ignore"):
            observed = observed_rates(history, inputs.known)
    else:
        return inputs
    if asked is None and not observed.item.size:
        return inputs
    rate = measure_lost_rate(observed, inputs.known.groups, *map(inputs.column, ("alpha_low", "alpha_high")))
    values = dict(inputs.values)
    if asked is not None:
        for name, column in zip(RATES, (rate.low, rate.likely, rate.high), strict=True):
            values[name] = np.where(asked, column, values[name])
    return replace(inputs, values=values, measured_rate=rate)


def _not_purchased(inputs: Inputs) -> Inputs:
    """A supplier's terms and price breaks do not hold for a move between our own locations."""
    rows, suppliers, tiers = np.flatnonzero(inputs.source >= 0), inputs.suppliers, inputs.tiers
    if tiers is not None and rows.size:
        plain = tiers.take(rows)
        plain = replace(plain, start=plain.start[:, :1], price=plain.price[:, :1], listed=rows < 0)
        tiers = tiers.with_rows(rows, plain)
    return replace(inputs, tiers=tiers, suppliers=suppliers and suppliers.without(rows))
