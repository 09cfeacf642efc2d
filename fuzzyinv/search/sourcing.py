"""Which of its suppliers each item is bought from."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, given_or
from ..demand.rates import with_rates
from ..inputs.arguments import Inputs, Sourcing
from ..inputs.checks import find_faults
from ..inputs.faults import Fault
from ..inputs.offers import TERMS, Offers
from ..inputs.prices import Prices, Tiers
from ..inputs.suppliers import Suppliers
from ..leadtime import LeadTime
from .breaks import best_deal


def chosen(inputs: Inputs, offers: Offers) -> Sourcing:
    """The preferred supplier, or else the least annual cost with the goods. No minimum value is weighed."""
    offered = _offered(inputs, offers)
    assert offered.tiers is not None and offered.suppliers is not None
    sound = offered.values["annual_demand"] > 0
    sound[[fault.item for fault in find_faults(offered)]] = False
    rows, outlay = np.flatnonzero(sound), np.full(offered.count, np.inf)
    if rows.size:
        items, theirs = offered.items(rows), offered.suppliers.take(rows)
        lines = theirs.total(None)
        freight = (theirs.order_cost / np.maximum(lines, 1))[theirs.code]
        items = replace(items, order_cost=items.order_cost + freight)
        deal = best_deal(items, offered.tiers.take(rows))
        # A forecast's rate is that of the weeks after landing, so all offers are scaled to the same year.
        outlay[rows] = (
            (deal.cost + deal.price * items.annual_demand) * items.ahead.year() / items.annual_demand
        )
    outlay = given_or(outlay, np.inf)
    lead = np.full(offered.count, offered.lead_time.normal_days)
    order = np.lexsort((lead, offered.tiers.price[:, 0], outlay, ~offers.preferred, offers.item))
    firsts = np.flatnonzero(np.diff(offers.item[order], prepend=-1))
    best = order[firsts]
    second = order[np.minimum(firsts + 1, order.size - 1)]
    has_second = (offers.item[second] == offers.item[best]) & (second != best)
    taken, runner_up = np.full((2, inputs.count), -1)
    taken[offers.item[best]], runner_up[offers.item[best]] = best, np.where(has_second, second, -1)
    extra = np.where(runner_up >= 0, outlay[runner_up] - outlay[taken], np.nan)
    return Sourcing(offered, offers.item, taken, runner_up, np.where(np.isfinite(extra), extra, np.nan))


def two_preferred(offers: Offers) -> list[Fault]:
    message = "two of its suppliers are preferred: mark only one"
    items = np.flatnonzero(np.bincount(offers.item, offers.preferred) > 1)
    return [Fault(item, "preferred", "", message) for item in items.tolist()]


def _offered(inputs: Inputs, offers: Offers) -> Inputs:
    """An item for each offer, on that offer's terms."""
    some, terms = replace(inputs, links=None, given=None).take(offers.item), dict(offers.terms)
    days = terms.pop("lead_time_days", np.full(some.count, np.nan))
    dates = dict(some.dates)
    if (next_order := terms.pop("next_order_date", None)) is not None:
        dates["next_order_date"] = given_or(next_order, dates.get("next_order_date", np.nan))
    values = some.values | {name: given_or(column, some.column(name)) for name, column in terms.items()}
    some = replace(some, values=values, dates=dates, lead_time=_lead_times(some.lead_time, days))
    known = ~np.isnan(offers.unit_cost)
    prices = Prices(offers.offer[known], offers.min_quantity[known], offers.unit_cost[known])
    base = np.where(np.bincount(prices.item, minlength=some.count) > 0, np.nan, some.priced.price[:, 0])
    tiers = Tiers.of(prices, base, some.priced.holding_rate, some.column("max_order"))
    tiers.listed = np.isfinite(tiers.start).sum(axis=1) > 1
    values["unit_cost"] = tiers.price[:, 0]
    values["holding_cost"] = tiers.holding_cost(tiers.price[:, 0], values["holding_cost"])
    values["min_order"] = np.fmax(some.column("min_order"), tiers.least)
    usual = inputs.suppliers or Suppliers.of("", None, np.full(inputs.count, np.nan))
    suppliers = usual.with_names(offers.supplier, some.column("supplier_order_cost"))
    some = replace(some, tiers=tiers, suppliers=suppliers)
    return some if some.outlook is None else with_rates(some, some.outlook)


def _lead_times(own: LeadTime, days: Floats) -> LeadTime:
    """A supplier with another lead time than the item's own has none of its components."""
    parts = np.array(np.broadcast_to(own.components, (days.size, *own.components.shape[-2:])))
    other = ~np.isnan(days) & (days != own.normal_days)
    parts[other] = 0.0
    parts[other, 0, :2] = days[other, None]
    return LeadTime(parts)


def on_terms(inputs: Inputs, sourcing: Sourcing) -> Inputs:
    """The items, each on the terms of the offer that was taken."""
    rows: Ints = np.flatnonzero(sourcing.taken >= 0)
    offered = sourcing.offered.take(sourcing.taken[rows])
    assert offered.suppliers is not None

    def merged(own: ArrayLike, theirs: np.ndarray) -> np.ndarray:
        found = np.array(np.broadcast_to(own, (inputs.count, *theirs.shape[1:])))
        found[rows] = theirs
        return found

    names = sourcing.offered.values.keys() & {*TERMS, "unit_cost", "holding_cost"}
    values = inputs.values | {name: merged(inputs.column(name), offered.values[name]) for name in names}
    dates = {name: merged(inputs.dates.get(name, np.nan), each) for name, each in offered.dates.items()}
    code = merged(inputs.suppliers.code if inputs.suppliers else 0, offered.suppliers.code)
    return replace(
        inputs,
        values=values,
        dates=dates,
        lead_time=LeadTime(merged(inputs.lead_time.components, offered.lead_time.components)),
        tiers=inputs.priced.with_rows(rows, offered.priced),
        suppliers=replace(offered.suppliers, code=code),
        offers=None,
        sourcing=sourcing,
    )
