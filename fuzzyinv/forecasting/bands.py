"""A forecast to look at: each coming period, with a low and a high figure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nbdtrik

from ..arrays import Floats, Ints
from ..inputs.faults import InputError, checked, raise_any
from ..inputs.fields import LONGEST_DAYS
from ..inputs.history import History, in_whole_units
from ..inputs.knowledge import Knowledge
from ..inputs.promotions import Promotions
from ..numerics.gamma import Gamma
from .foresee import foresee
from .outlook import Outlook

# Demand is expected below the band one time in ten, and above it one time in ten.
_ENDS = np.array([0.1, 0.9])[:, None, None]


@dataclass(frozen=True)
class Forecast:
    """A row for each item and a column for each period. `error` has one figure an item, as forecast_error."""

    expected: Floats
    low: Floats
    high: Floats
    error: Floats


def forecast(
    history: History,
    periods: int,
    *,
    groups: ArrayLike | None = None,
    promotions: Promotions | None = None,
    skus: ArrayLike | None = None,
) -> Forecast:
    """The demand in the periods after a history, with a band that should hold it eight times in ten.

    Arguments:
        history: A History. Items learn from each other, so give them all at once.
        periods: How many of the history's periods to forecast.
        groups: A name for each item. Items of one name may share a season.
        promotions: A Promotions, past and coming. The history needs its `end`.
        skus: A name for each item. Items of one name, as at several locations, respond alike to promotions.

    An item with fewer than three weeks or months on record gets its average, and one with none gets NaN.

    >>> forecast(History([10, 20, 40, 10] * 5, period_days=91), 4).expected.round().tolist()
    [10.0, 20.0, 40.0, 10.0]
    """
    demand = np.atleast_2d(checked(history, History, "history").demand)
    most = int(LONGEST_DAYS / history.period_days)
    if not (isinstance(periods, int | float | np.number) and 1 <= periods <= most and periods % 1 == 0):
        raise InputError(f"periods must be a whole number from 1 to {most:,}, not {periods}")
    if not demand.size:
        raise InputError("history must hold at least one item and one period")
    whole, known = history.take(slice(None)), Knowledge.of(len(demand), None, None, groups, promotions, skus)
    raise_any(known.faults())
    with np.errstate(all="ignore"):
        outlook = foresee(whole, known, whole.annual_demand(1), whole.weekly_sd())
        edges = np.arange(periods + 1.0) if history.period_days == 1 else outlook.edges(int(periods))
        found = bands(outlook, np.arange(len(demand)), edges, in_whole_units(demand))
    return Forecast(*(each[0] if history.demand.ndim == 1 else each for each in vars(found).values()))


def bands(outlook: Outlook, rows: Ints, edges: Floats, whole: ArrayLike) -> Forecast:
    """The forecast from each of the days in `edges` to the next."""
    spans = [np.tile(each, rows.size) for each in (edges[:-1], edges[1:])]
    mean, variance = (
        each.reshape(rows.size, -1) for each in outlook.moments(rows.repeat(edges.size - 1), *spans)
    )
    # The further ahead, the further the level may have moved.
    variance *= 1 + outlook.correlation[rows, None] * np.sqrt(edges[:-1] / outlook.period)
    demand = Gamma(mean, variance)
    scale, ends = demand.scale, np.where(mean > 0, demand.quantile(_ENDS), mean)
    counts = np.reshape(whole, (-1, 1)) & (mean > 0) & (mean < 20) & (scale >= 1 - 1e-9)
    extra = np.maximum(scale[counts] - 1, 1e-3)
    ends[:, counts] = np.ceil(nbdtrik(_ENDS[:, 0], mean[counts] / extra, 1 / (1 + extra)))
    return Forecast(mean, np.minimum(ends[0], mean), np.maximum(ends[1], mean), outlook.error[rows])
