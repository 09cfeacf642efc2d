"""The forecast of normal demand: learns from a sample of the catalogue, then forecasts it block by block."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, blocks
from .candidates import Candidates
from .combination import Combination, fit_weights
from .record import Record
from .season import CatalogueIndex, catalogue_index, seasonal_indices
from .variance import Errors, VarianceModel, fit_variance

# A catalogue above the first size learns its season and errors from a sample of the second, and the third
# is how many items fit the weights. They bound the time, and were chosen with benchmarks.weekly.
_AT_ONCE, _SAMPLE, _FITTED = 4000, 1500, 800
# Forecasts are judged from this many past periods: a year of weeks, or over four of months. Tuned.
_ORIGINS = 56


@dataclass
class Fit(Columns):
    """A row for each item, and in `mean` a column for each period to come. `Outlook` explains the rest."""

    mean: Floats
    dispersion: Floats
    measured: Floats  # the dispersion before its calibration
    correlation: Floats
    level: Floats
    error: Floats
    one_off: Bools


def fit_items(record: Record, groups: Ints, year: int, years: int) -> Fit:
    """Forecast so many `years`, of `year` periods each. `groups` numbers them from 0, with -1 for none."""
    # Sorted by group and then by sales, so that the order in which the items were given changes nothing.
    order = np.lexsort((np.arange(len(record.sold)) @ record.sold, record.sold.sum(axis=0), groups))
    # Rows with no record, such as a template's empty ones, must not change what is learned.
    on_record = (record.periods[order] > 0) | ~record.periods.any()
    listed = order[on_record]
    sample = listed if len(listed) <= _AT_ONCE else listed[:: -(-len(listed) // _SAMPLE)]
    uncut = record.take(sample)
    index = catalogue_index(usual := uncut.without_one_offs(), year)
    candidates = _candidates(usual, index, groups[sample], year)
    weights = fit_weights(candidates, year, slice(None, None, -(-len(sample) // _FITTED)))
    combination = Combination(candidates, weights)
    model = fit_variance(combination, uncut.sold[-len(candidates.sold) :])
    found = _forecast(combination, model, uncut, usual, years * year)
    places = np.zeros(len(order), dtype=np.intp)
    places[sample] = np.arange(len(sample))
    found, rest = found.take(places), order[~on_record] if len(sample) == len(listed) else order
    for block in blocks(len(rest), 1024):
        rows = rest[block]
        usual = (uncut := record.take(rows)).without_one_offs()
        combination = Combination(_candidates(usual, index, groups[rows], year), weights)
        found.put(rows, _forecast(combination, model, uncut, usual, years * year))
    return found


def _candidates(record: Record, index: CatalogueIndex, groups: Ints, year: int) -> Candidates:
    seasons = seasonal_indices(record, index, groups, year)
    return Candidates(record, index, seasons, min(len(record.sold), _ORIGINS))


def _forecast(
    combination: Combination, model: VarianceModel, uncut: Record, usual: Record, periods: int
) -> Fit:
    errors, largest = Errors(combination, 1), uncut.sold.max(axis=0)
    measured = errors.dispersion(model.power_law)[0]
    return Fit(
        mean=(combination.coming(periods) * ~usual.stopped).T,
        # No demand varies more than one that is either nothing or its largest.
        dispersion=np.minimum(measured * model.factor(errors.level[0]), largest),
        measured=measured,
        # The mean of n periods is itself off by 1/n of a period's variance, in every period to come.
        correlation=np.maximum(model.correlation @ combination.classes, 1 / (usual.periods + 1)),
        level=errors.level[0],
        error=errors.relative,
        one_off=usual.sold.max(axis=0) < largest,
    )
