"""Demand passes from a kit to its parts, from an old code to the next, and from a shop to its source."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats, given_or, ratio
from ..forecasting.outlook import Outlook
from ..inputs.arguments import Inputs
from ..inputs.links import Flow, Links
from .histories import summed, with_demand


def rolled_up(inputs: Inputs, links: Links) -> Inputs:
    count = inputs.count
    to_kits = links.kits.leads(count)[links.sources.upper]
    for stage in links.kits.joined(links.sources.only(to_kits)).stages(count):
        inputs = _gained(inputs, stage, links)
    for stage in links.successors.stages(count):
        inputs = _handed_over(inputs, stage)
    for stage in links.sources.only(~to_kits).stages(count):
        inputs = _gained(inputs, stage, links)
    return inputs


def _gained(inputs: Inputs, flow: Flow, links: Links) -> Inputs:
    history, values = inputs.history, dict(inputs.values)
    together: Floats = np.ones(inputs.count)
    if history is not None:
        apart = np.atleast_2d(history.demand)
        history = with_demand(history, summed(apart, flow))
        together = _together(apart, history.demand, flow)
    # A figure that is wrong in itself refuses its own item, and does not pass on.
    mean, sd = (np.where(values[name] >= 0, values[name], np.nan) for name in ("annual_demand", "weekly_sd"))
    found = {"annual_demand": summed(mean, flow), "weekly_sd": np.sqrt(summed(sd**2, flow, 2) * together)}
    for name, column in found.items():
        gains = flow.receives(inputs.count) & ~(values[name] < 0)
        values[name] = np.where(gains, given_or(links.totals.get(name, column), column), values[name])
    outlook = inputs.outlook and _summed_outlook(inputs.outlook, flow, together)
    return replace(inputs, values=values, history=history, outlook=outlook)


def _together(apart: Floats, pooled: Floats, flow: Flow) -> Floats:
    """The variance of each sum over the sum of the variances: shops have their good weeks together."""
    found, rows = np.ones(len(apart)), np.unique(flow.upper)
    spread, linked = np.zeros(len(apart)), np.union1d(flow.lower, rows)
    spread[linked] = np.nansum(np.diff(apart[linked]) ** 2, axis=1)
    found[rows] = ratio(np.nansum(np.diff(pooled[rows]) ** 2, axis=1), summed(spread, flow, 2)[rows])
    return np.clip(found, 1.0, 1 + flow.total(None, len(apart)))


def _summed_outlook(outlook: Outlook, flow: Flow, together: Floats | float) -> Outlook:
    """The other figures are means, weighted by demand or its variance."""
    count, gains = len(outlook.totals), flow.receives(len(outlook.totals))
    demand = np.nan_to_num(outlook.totals[:, -1])
    variance = demand * np.nan_to_num(outlook.dispersion)

    def mean(column: Floats, weight: Floats, power: int = 1) -> Floats:
        top, bottom = summed(np.nan_to_num(column.T * weight).T, flow, power), summed(weight, flow, power)
        return np.where(gains & (bottom > 0), ratio(top.T, bottom), column.T).T

    pooled, spread = summed(demand, flow), summed(variance, flow, 2) * together
    found: dict[str, Any] = {
        "totals": summed(outlook.totals, flow),
        "level": summed(outlook.level, flow),
        "dispersion": np.where(gains & (pooled > 0), ratio(spread, pooled), outlook.dispersion),
        "correlation": mean(outlook.correlation, variance, 2),
        "error": mean(outlook.error, demand * ~np.isnan(outlook.error)),
    }
    if outlook.weekdays is not None:
        found["weekdays"] = mean(outlook.weekdays, demand)
    if outlook.event_variance is not None:
        found["event_variance"] = summed(outlook.event_variance, flow, 2)
    fed = flow.total(demand[flow.lower], count) > 0
    found |= {name: getattr(outlook, name) & ~fed for name in ("flat", "stopped", "assumed", "overruled")}
    return replace(outlook, **found)


def _handed_over(inputs: Inputs, flow: Flow) -> Inputs:
    """From its day on, an old code's forecast is its successor's. A steady model has no days: until the
    old code is last ordered, the successor has only its own demand.
    """
    values, outlook = dict(inputs.values), inputs.outlook
    for name in ("annual_demand", "weekly_sd"):
        values[name] = np.where(flow.receives(inputs.count), np.nan_to_num(values[name]), values[name])
    if outlook is None:
        return replace(inputs, values=values)
    old, day = flow.lower, inputs.days_to("replaced_on")[flow.lower]
    until = outlook.demand(old, -outlook.gap, day)[:, None]
    before, later = np.minimum(outlook.totals[old], until), np.array(outlook.totals)
    later[old] -= before
    found = _summed_outlook(replace(outlook, totals=later), flow, 1.0)
    found.totals[old] = before
    return replace(inputs, values=values, outlook=found)
