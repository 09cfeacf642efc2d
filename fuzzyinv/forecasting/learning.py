"""Makes the forecast: learns from a sample of the catalogue, then forecasts all items block by block."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, blocks
from ..inputs.history import History
from .blend import Blend, fit_weights
from .candidates import Candidates
from .record import Record, periods_a_year, recorded, weekday_shares
from .season import Tide, find_tide, own_seasons
from .spread import Errors, Law, fit_law

# The items that the catalogue's season and errors are learned from, and of those the ones that fit weights.
_SAMPLE, _FITTED = 4000, 800


@dataclass
class Learned(Columns):
    """A row for each item. `mean` has a column for each period of the coming year."""

    mean: Floats
    weekdays: Floats
    dispersion: Floats
    correlation: Floats
    level: Floats  # the demand of a period at which the dispersion was measured
    error: Floats
    periods: Floats  # on record
    one_off: Bools
    stopped: Bools


def learn(history: History, groups: Ints) -> Learned:
    """`groups` numbers each item's group from 0, with -1 for none."""
    demand, year = np.atleast_2d(history.demand), periods_a_year(history)
    # An order that the rows' own does not decide, and that keeps a group in one block.
    order = np.lexsort(
        (np.nansum(demand * np.arange(demand.shape[1]), axis=1), np.nansum(demand, axis=1), groups)
    )
    sample = order[:: -(-len(order) // _SAMPLE)]
    weekdays, usual_week = weekday_shares(history.take(sample))
    record = recorded(history.take(sample), weekdays)
    tide = find_tide(record, year)
    candidates = _candidates(record, tide, groups[sample], year)
    weights = fit_weights(candidates, year, slice(None, None, -(-len(sample) // _FITTED)))
    blend = Blend(candidates, weights)
    law = fit_law(blend)
    found = _forecast(blend, record, law, weekdays, year)
    if len(sample) == len(order):
        return found.take(np.argsort(order))
    found = found.take(np.zeros(len(order), dtype=np.intp))
    for block in blocks(len(order), 1024):
        rows = order[block]
        weekdays, _ = weekday_shares(history.take(rows), usual_week)
        record = recorded(history.take(rows), weekdays)
        blend = Blend(_candidates(record, tide, groups[rows], year), weights)
        found.put(rows, _forecast(blend, record, law, weekdays, year))
    return found


def _candidates(record: Record, tide: Tide, groups: Ints, year: int) -> Candidates:
    origins = min(len(record.sold), max(year, 24) + 4)
    return Candidates(record, tide, own_seasons(record, tide, groups, year), origins)


def _forecast(blend: Blend, record: Record, law: Law, weekdays: Floats, year: int) -> Learned:
    candidates, errors = blend.candidates, Errors(blend, 1)
    mean, periods = blend.coming(year) * ~record.stopped, candidates.age[-1]
    spread = errors.dispersion(law.line)[0] * law.widening
    return Learned(
        mean=mean.T,
        weekdays=weekdays,
        # No demand varies more than one that is either nothing or its largest.
        dispersion=np.minimum(spread, record.uncut.max(axis=0)),
        correlation=np.maximum(law.correlation @ blend.classes, 1 / (periods + 1)),
        level=errors.level[0],
        error=errors.relative,
        periods=periods,
        one_off=record.one_off,
        stopped=record.stopped,
    )
