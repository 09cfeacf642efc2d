"""What a warehouse's shortage costs: the induced penalty of Clark and Scarf (1960), "Optimal policies for a
multi-echelon inventory problem", with the shops balanced as in Eppen and Schrage (1981).

A unit that the warehouse lacks first uses up the shops' safety stock, so few customers feel it. The
warehouse is searched like any item, with the penalty and the fill rate that this leaves to it.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, given_or, ratio
from ..demand.normal import psi, psi_inv
from ..inputs.arguments import Inputs
from ..inputs.fields import RATES
from ..inputs.links import Flow

# The share of a shop's allowed shortage that is set aside for the days on which its source is short. A
# judgment. The tests follow a chain for some months, and check that its shops then get their target.
SET_ASIDE = 1 / 3
# A warehouse's shortage when it has one, in standard deviations: the middles of a half-normal's thirds.
_SHORTAGES = ndtri(0.5 + np.array([1, 3, 5]) / 12)[:, None]
_TARGETS = ("fill_rate_target", "cycle_service_target")


def with_echelon_terms(inputs: Inputs, sources: Flow) -> Inputs:
    for stage in sources.stages(inputs.count):
        inputs = _induced(inputs, stage)
    return inputs


def _induced(inputs: Inputs, flow: Flow) -> Inputs:
    count, lower, rows = inputs.count, flow.lower, np.unique(flow.upper)
    values = inputs.values | {name: inputs.column(name).copy() for name in (*_TARGETS, *RATES)}
    asked = [values[name][lower] for name in _TARGETS]
    for name, target in zip(_TARGETS, asked, strict=True):
        values[name][lower] = np.where((target > 0) & (target < 1), target + SET_ASIDE * (1 - target), target)
    items = replace(inputs, values=values).items(np.arange(count))
    review, daily = np.maximum(items.calendar_review(), 1.0), np.nan_to_num(items.ahead.daily)
    lands = np.nan_to_num(items.lands(items.normal_days()))
    cycle = np.fmax(review, np.sqrt(ratio(728 * items.order_cost, items.holding_cost * daily)))
    sd = np.sqrt(np.nan_to_num(items.ahead.variance(lands + review)))
    held, penalty = items.holding_cost * cycle / 364, np.nan_to_num(items.penalty())

    # Each shop's safety factor, for normal demand.
    lots = ratio(daily * cycle, sd)[lower]
    for_fill = psi_inv(np.clip(given_or((1 - values["fill_rate_target"][lower]) * lots, 1.0), 1e-12, 1.0))
    chance = np.fmax(ratio(penalty, penalty + held), values["cycle_service_target"])[lower]
    factor = np.fmax(np.fmax(for_fill, ndtri(np.clip(chance, 0.5, 1 - 1e-12))), 0.0)
    slack = np.fmin(1 - asked[0], ratio(psi(ndtri(np.clip(given_or(asked[1], 1e-9), 1e-9, 1 - 1e-9))), lots))
    slack = np.where(np.isnan(asked).all(axis=0), 1.0, slack - ratio(psi(factor), lots))

    def mean(of: Floats, weight: Floats) -> Floats:
        weight = weight[lower] * np.isfinite(of)
        return ratio(flow.total(np.nan_to_num(of) * weight, count), flow.total(weight, count))[rows]

    factor, spread = mean(factor, sd), flow.total(sd[lower], count)[rows]
    shift = np.clip(_SHORTAGES * ratio(sd[rows], spread), 1e-6, 1e6)
    # A warehouse is short for this share of a shop's cycle. Then the last unit is felt, and the mean one.
    lasts = np.maximum(mean(review[lower], daily), 0.63 * ratio(sd, daily)[rows])
    share = np.minimum(ratio(lasts, mean(cycle[lower], daily)), 1.0)
    last = ndtr(shift - factor).mean(axis=0)
    felt = (psi(factor - shift) - psi(factor)).sum(axis=0) / shift.sum(axis=0)
    # A sale that is lost leaves a unit that eases the shortage in each cycle of the warehouse's lead time.
    eased = mean(items.lost_rate[lower], daily) * ratio(lands[rows], mean(cycle[lower], daily))
    last = last / (1 + eased * last)
    induced = share * np.maximum(
        last * mean(penalty[lower], daily) - (1 - last) * mean(held[lower], daily), 0
    )
    allowed = ratio(mean(np.maximum(slack, 1e-9), daily), felt * share)

    # Its own customers feel every shortage, so they keep their part of its own terms.
    own = np.clip(1 - ratio(flow.total(items.ahead.year()[lower], count), items.ahead.year()), 0, 1)[rows]
    own = np.where(own > 1e-6, own, 0.0)
    fill, service = (np.where(own > 0, values[name][rows], np.nan) for name in _TARGETS)
    found = {
        "shortage_cost": own * penalty[rows] + (1 - own) * induced,
        "lost_margin": 0 * own,
        "fill_rate_target": np.fmax(fill, np.where(allowed < 0.5, 1 - np.maximum(allowed, 1e-6), np.nan)),
        # The penalty is worked out for a warehouse with no safety stock, and understates one with less.
        "cycle_service_target": np.fmax(service, 0.5),
    } | {name: own * np.nan_to_num(values[name][rows]) for name in RATES}
    for name, column in found.items():
        values[name] = np.array(values[name])
        values[name][rows] = column
    return replace(inputs, values=values)
