"""When each item went on sale. The periods before that are no record, rather than no demand."""

import numpy as np
from scipy.special import gammaln

from fuzzyinv.face import Bools, Floats, Ints

from ..days import item_days
from ..known import Known, Part
from ..layers import Tier
from ..options import Options
from .periods import Calendar

# A wait for the first sale that chance would give less often than this is the time before the item existed.
_CHANCE = 0.01
_FEW = 2  # One or two sales show no rate.


def launch_days(known: Known, dated: bool, depends: Bools) -> tuple[Floats, Part]:
    """Each item's launch date as an ordinal, NaN if it has none, and what is wrong with those."""
    if not dated and (known.layers.tier("launch_date") < Tier.NONE).any():
        text = "The history has no dates, so launch_date was not used."
        return np.full(len(known.keys), np.nan), Part(warnings=[text])
    days, problems = item_days(known, "launch_date", depends)
    return days, Part(problems=problems)


def blank_before_start(
    demand: Floats, calendar: Calendar, first_lines: Ints | None, launches: Floats, options: Options
) -> None:
    """`first_lines` is the period of each item's first line, for a table of lines."""
    unknown = np.isnan(launches) & (options.history_start is None)
    if first_lines is None:
        without_unborn(demand, unknown)
        starts = np.zeros(len(demand), np.intp)
    else:
        # A first sale in the last days says little of a year: count at least a week, or two periods.
        latest = calendar.count - (7 if calendar.period == "day" else 2)
        starts = np.where(unknown & _is_new(demand, first_lines), np.minimum(first_lines, latest), 0)
        starts[first_lines == calendar.count] = calendar.count
    if not np.isnan(launches).all():  # The period of the launch counts if most of it came after.
        edges = calendar.edges()
        starts = np.maximum(starts, np.searchsorted((edges[:-1] + edges[1:]) / 2, np.nan_to_num(launches)))
    if starts.any():
        demand[np.arange(calendar.count) < starts[:, None]] = np.nan


def _is_new(demand: Floats, firsts: Ints) -> Bools:
    """Whether periods with a sale, placed at random, would so rarely all fall after the first line."""
    recorded, selling = ~np.isnan(demand), np.sum(demand > 0, axis=1)
    whole = recorded.sum(axis=1)
    since = np.sum(recorded & (np.arange(demand.shape[1]) >= firsts[:, None]), axis=1)
    since, whole = (gammaln(count + 1) - gammaln(count - selling + 1) for count in (since, whole))
    return np.asarray((selling > _FEW) & (since - whole < np.log(_CHANCE)))


def without_unborn(demand: Floats, rows: Bools | bool = True) -> Floats:
    """Blank a run of leading zeros that is too long for how often the item has sold since."""
    started = np.logical_or.accumulate(demand > 0, axis=1)
    zeros = demand <= 0
    before, since = np.sum(zeros & ~started, axis=1), np.sum(zeros & started, axis=1)
    idle = (since + 1) / (np.sum(started & ~np.isnan(demand), axis=1) + 2)
    unborn = rows & started[:, -1] & (before * np.log(idle) < np.log(_CHANCE))
    unborn &= np.sum(demand > 0, axis=1) > _FEW
    demand[unborn[:, None] & ~started] = np.nan
    return demand
