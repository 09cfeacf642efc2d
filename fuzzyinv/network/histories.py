"""Each item's history as its forecast should see it: with what it inherits or borrows, and no issues."""

from copy import copy
from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints, given_or, ratio
from ..inputs.arguments import Inputs
from ..inputs.history import History, in_whole_units
from ..inputs.links import Flow, Links
from ..inputs.promotions import Promotions

# A new item's own sales weigh as much as its like_share once it has been on sale for this many days. A
# judgment: the first weeks of a launch are often not typical.
_CREDIBLE_DAYS = 21
# Issues show in a history if their slope is this near 1, and this many standard errors from 0.
_SLOPE_WITHIN, _SLOPE_ERRORS = 0.4, 4


def with_histories(inputs: Inputs, links: Links) -> Inputs:
    waiting = _is_waiting(inputs, links.successors)
    holder = np.arange(inputs.count)
    for stage in links.successors.only(~waiting).stages(inputs.count)[::-1]:
        holder[stage.lower] = holder[stage.upper]
    old = np.flatnonzero(holder != np.arange(inputs.count))
    # Whatever led to an old code now leads to its successor. A kit is assembled where it is listed.
    kits, like = links.kits, links.like
    links = replace(
        links,
        kits=replace(kits, upper=holder[kits.upper]),
        like=replace(like, lower=holder[like.lower]).only(holder[like.lower] != holder[like.upper]),
        successors=replace(links.successors, upper=holder[links.successors.upper]).only(waiting),
        sources=links.sources.only(~kits.leads(inputs.count)[links.sources.lower]),
        holder=holder,
    )
    inputs = replace(inputs, links=links, values=inputs.values | _stated(inputs, links))
    if old.size:
        inputs = _inherited(inputs, Flow(old, holder[old], np.ones(old.size)))
    for stage in links.like.stages(inputs.count):
        inputs = _borrowed(inputs, stage)
    return _without_issues(inputs, links) if len(links.kits) or len(links.sources) else inputs


def _stated(inputs: Inputs, links: Links) -> dict[str, Floats]:
    """The figures of demand, without those that only repeat the history, which is about to change."""
    if inputs.history is None:
        return {}
    seen = inputs.history.annual_demand(inputs.column("weeks_per_year"))
    repeats = ~links.alone & np.isclose(inputs.values["annual_demand"], seen, 1e-9, 0)
    return {name: np.where(repeats, np.nan, inputs.values[name]) for name in ("annual_demand", "weekly_sd")}


def _is_waiting(inputs: Inputs, successors: Flow) -> Bools:
    """The old codes of which an order could still land before their successor takes over."""
    with np.errstate(all="ignore"):
        lead = inputs.lead_time.normal_days * 7 / inputs.column("days_per_week")
    return (inputs.days_to("replaced_on") > np.nan_to_num(lead))[successors.lower]


def with_demand(history: History, demand: Floats) -> History:
    changed = copy(history)
    changed.demand = demand
    return changed


def summed(table: Floats, flow: Flow, power: int = 1) -> Floats:
    """A copy in which the upper items have gained what flows in. It is NaN only where nothing is known."""
    order = np.argsort(flow.upper, kind="stable")
    rows, starts = np.unique(flow.upper[order], return_index=True)
    parts = (table[flow.lower[order]].T * flow.factor[order] ** power).T
    missing = np.isnan(parts)
    parts[missing] = 0.0
    found = np.array(table)
    unknown = np.logical_and.reduceat(missing, starts) & np.isnan(table[rows])
    found[rows] = np.where(unknown, np.nan, np.nan_to_num(table[rows]) + np.add.reduceat(parts, starts))
    return found


def _inherited(inputs: Inputs, flow: Flow) -> Inputs:
    def moved(table: Floats, power: int = 1) -> Floats:
        found = summed(table**power, flow) ** (1 / power)
        found[flow.lower] = 0.0
        return found

    values, history, known = dict(inputs.values), inputs.history, inputs.known
    for name, power in (("annual_demand", 1), ("weekly_sd", 2)):
        # A figure that the successor has of its own is already for the whole demand.
        own = np.where(values[name] > 0, values[name], moved(values[name], power))
        values[name] = np.where(flow.leads(inputs.count), 0.0, own)
    if history is not None:
        history = with_demand(history, moved(np.atleast_2d(history.demand)))
    if known.forecast is not None:
        known = replace(known, forecast=moved(known.forecast))
    if known.promotions is not None:
        known = replace(known, promotions=_shared(known.promotions, flow, inputs.count))
    return replace(inputs, values=values, history=history, known=known)


def _borrowed(inputs: Inputs, flow: Flow) -> Inputs:
    """The periods before a new item's first sale become the other's, at a share that its own sales revise."""
    new, other, history, known = flow.upper, flow.lower, inputs.history, inputs.known
    share, values = given_or(inputs.column("like_share"), 1.0)[new], dict(inputs.values)
    for name, scale in (("annual_demand", share), ("weekly_sd", np.maximum(share, np.sqrt(np.abs(share))))):
        values[name] = column = np.array(values[name])
        column[new] = np.where(column[new] > 0, column[new], scale * column[other])
    if history is None:
        return replace(inputs, values=values)
    demand = np.array(history.demand, ndmin=2)
    own, theirs = demand[new], demand[other]
    begun = np.logical_or.accumulate(own > 0, axis=1)
    both = begun & ~np.isnan(own + theirs)
    prior = np.nan_to_num(history.take(other).annual_demand(1)) * _CREDIBLE_DAYS / 7
    sold, beside = (np.sum(each, axis=1, where=both) for each in (own, theirs))
    scale = np.maximum(ratio(prior * share + sold, prior + beside), 0.0)
    totals = np.cumsum(np.nan_to_num(theirs), axis=1) * np.where(prior > 0, scale, 0.0)[:, None]
    totals = np.where(in_whole_units(theirs)[:, None], np.round(totals), totals)
    demand[new] = np.where(begun | np.isnan(theirs), own, np.maximum(np.diff(totals, prepend=0.0), 0.0))
    for name in ("annual_demand", "weekly_sd"):
        values[name][new[begun.any(axis=1)]] = inputs.values[name][new[begun.any(axis=1)]]
    if known.promotions is not None and history.end is not None:
        launch = np.full(inputs.count, np.datetime64(history.end))
        launch[new] -= np.round(begun.sum(axis=1) * history.period_days).astype("timedelta64[D]")
        known = replace(known, promotions=_shared(known.promotions, flow, inputs.count, launch))
    return replace(inputs, values=values, known=known, history=with_demand(history, demand))


def _shared(promotions: Promotions, flow: Flow, count: int, until: np.ndarray | None = None) -> Promotions:
    """With the lower items' promotions also at the upper ones, if they began by that item's day `until`."""
    theirs = promotions.take(flow.lower)
    theirs.item = flow.upper[theirs.item]
    wanted = np.ones(theirs.item.size, dtype=bool) if until is None else theirs.start <= until[theirs.item]

    def keys(each: Promotions) -> Ints:
        return each.start.astype(np.int64) * count + each.item

    wanted &= ~np.isin(keys(theirs), keys(promotions))
    both = copy(promotions)
    both.__dict__ = {
        name: np.append(column, getattr(theirs, name)[wanted]) for name, column in vars(promotions).items()
    }
    return both


def _without_issues(inputs: Inputs, links: Links) -> Inputs:
    """What a part gave to its kits, or a warehouse to its shops, is no demand of its own."""
    flow, said = links.kits.joined(links.sources), inputs.column("history_has_kits")
    values, history = dict(inputs.values), inputs.history
    held = flow.receives(inputs.count) & (said == 1)
    if history is not None:
        own, whole = np.array(history.demand, ndmin=2), np.array(history.demand, ndmin=2)
        for stage in flow.stages(inputs.count):
            rows, gained = np.unique(stage.upper), summed(whole, stage)
            theirs = np.nan_to_num(gained[rows]) - np.nan_to_num(whole[rows])
            at_once, in_batches = _holds_issues(np.nan_to_num(own[rows]), theirs)
            held[rows] = np.where(np.isnan(said[rows]), at_once | in_batches, said[rows] == 1)
            # Batches fall in other periods than the sales, so only their total can be taken off.
            rest = 1 - ratio(theirs.sum(axis=1), np.nansum(own[rows], axis=1))
            left = np.where(at_once[:, None], own[rows] - theirs, own[rows] * (rest * ~in_batches)[:, None])
            own[rows] = np.where(held[rows, None], np.maximum(left, 0.0), own[rows])
            whole[rows] = np.where(held[rows, None], own[rows] + theirs, gained[rows])
        history = with_demand(history, own)
    for name in ("annual_demand", "weekly_sd"):
        values[name] = np.where(held, np.nan, values[name])
    totals = {name: np.where(held, inputs.values[name], np.nan) for name in ("annual_demand", "weekly_sd")}
    return replace(inputs, values=values, history=history, links=replace(links, issued=held, totals=totals))


def _holds_issues(own: Floats, theirs: Floats) -> tuple[Bools, Bools]:
    """Whether a history moves with the issues one for one, and whether it is just those, in batches."""
    x, y = np.diff(theirs), np.diff(own)
    spread = np.sum(x * x, axis=1)
    slope = ratio(np.sum(x * y, axis=1), spread)
    error = np.sqrt(ratio(np.sum((y - slope[:, None] * x) ** 2, axis=1), spread * max(x.shape[1] - 1, 0)))
    total, covers = theirs.sum(axis=1), np.mean(own >= theirs * (1 - 1e-9), axis=1) >= 0.9
    follows = (
        (np.abs(slope - 1) < _SLOPE_WITHIN)
        & (slope > _SLOPE_ERRORS * error)
        & (np.count_nonzero(x, axis=1) >= 5)
    )
    lumpy = np.mean(own == 0, axis=1) > np.mean(theirs == 0, axis=1) + 0.25
    return covers & follows, lumpy & (np.abs(own.sum(axis=1) - total) < 0.15 * total)
