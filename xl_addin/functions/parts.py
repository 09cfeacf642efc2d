"""The functions that show one part of the model: the loss function, the lead time and the triangle."""

from dataclasses import replace

import numpy as np

from fuzzyinv.face import ITEM, Fault, Floats, InputError, LeadTime, Triangular, out_of_limits, psi, psi_inv
from xl_addin.tables import read_numbers

from .batch import Batch
from .cells import Cells, block, series, to_cells, to_rows
from .components import read_components
from .declaration import worksheet_function


def _checked(**arguments: Cells) -> Batch:
    rows = Batch(arguments, optional=("low", "high"))
    rows.check_limits()
    return rows


@worksheet_function
def PSI(k: Cells) -> Cells:
    """The standard normal loss function: the expected shortage, in standard deviations, at a given k."""
    return _checked(k=k).apply(lambda k: [psi(k)])


@worksheet_function
def PSI_INV(loss: Cells) -> Cells:
    """The safety factor k at which PSI(k) equals loss."""
    return _checked(loss=loss).apply(lambda loss: [psi_inv(loss)])


def _lead_time(components: Cells) -> LeadTime:
    lead_time = read_components(block(components), "components", {})
    if lead_time is None:
        raise InputError("components is empty: give rows of normal days, minimum days and cost a day")
    return lead_time


@worksheet_function
def LEAD_TIME_TABLE(components: Cells) -> Cells:
    """A table with headers of the lead-time breakpoints, longest first, and each one's cost per order."""
    days, cost = _lead_time(components).breakpoints()
    # A component that cannot be shortened repeats the breakpoint before it.
    distinct = np.diff(days, prepend=np.inf) < 0
    return [["lead_time_days", "crash_cost"], *to_rows([to_cells(days[distinct]), to_cells(cost[distinct])])]


@worksheet_function
def CRASH_COST(days: Cells, components: Cells) -> Cells:
    """The least extra cost per order of cutting the lead time to the days given: the paper's R(L)."""
    lead_time, rows = _lead_time(components), _checked(days=days)
    span = f"from {lead_time.minimum_days:g} to {lead_time.normal_days:g}, as the components allow"
    wanted = rows.array("days")
    rows.refuse(
        Fault(row, "days", wanted[row], f"days must be {span}, not {wanted[row]:.12g}")
        for row in np.flatnonzero(np.isnan(lead_time.crash_cost(wanted))).tolist()
    )
    return rows.apply(lambda days: [lead_time.crash_cost(days)])


def _corners(rate: Triangular) -> list[Floats]:
    return list(np.broadcast_arrays(rate.low, rate.likely, rate.high))


@worksheet_function
def FUZZY_RATE(observations: Cells, alpha_low: Cells, alpha_high: Cells) -> Cells:
    """One row, the low, likely and high lost rate, from observed rates. An end that would reach outside
    0 to 1 is cut to 0 or 1.
    """
    rates, unread = read_numbers(series(observations, "observations"), "observations")
    outside = out_of_limits(replace(ITEM["lost_rate"], name="observations"), rates, optional=True)
    if messages := unread | {fault.item: fault.message for fault in outside}:
        raise InputError(f"cell {min(messages) + 1}: {messages[min(messages)]}")
    rows = _checked(alpha_low=alpha_low, alpha_high=alpha_high)
    if rows.count == 1 and np.isnan(rates).all():
        return [["", "", ""]]
    rows.blank = [] if rows.count == 1 else rows.blank  # With observations, empty alphas are missing.
    return rows.apply(lambda *alphas: _corners(Triangular.from_observations(rates, *alphas)))


@worksheet_function
def FUZZY_RATE_STATS(mean: Cells, sd: Cells, count: Cells, alpha_low: Cells, alpha_high: Cells) -> Cells:
    """One row an item, the low, likely and high lost rate, from a summary of observed rates. An end that
    would reach outside 0 to 1 is cut to 0 or 1.
    """
    rows = _checked(mean=mean, sd=sd, count=count, alpha_low=alpha_low, alpha_high=alpha_high)
    size = rows.array("count")
    rows.refuse(
        Fault(row, "count", size[row], f"count must be a whole number, not {size[row]:.12g}")
        for row in np.flatnonzero(size != np.floor(size)).tolist()
    )
    return rows.apply(lambda *sample: _corners(Triangular.from_stats(*sample)))


def _triangles(**arguments: Cells) -> Batch:
    rows = _checked(**arguments)
    faults = Triangular(*map(rows.array, ("low", "likely", "high"))).faults()
    # The triangle may be a cost, so its corners go by these arguments' names.
    rows.refuse(
        replace(fault, message=fault.message.replace("lost_rate_", "").replace("lost_rate", "likely"))
        for fault in faults
    )
    return rows


@worksheet_function
def FUZZY_CENTROID(low: Cells, likely: Cells, high: Cells) -> Cells:
    """The centroid of a triangle, (low + likely + high) / 3: the one value to plan with."""
    return _triangles(low=low, likely=likely, high=high).apply(lambda *ends: [Triangular(*ends).centroid()])


@worksheet_function
def FUZZY_MEMBERSHIP(x: Cells, low: Cells, likely: Cells, high: Cells) -> Cells:
    """How believable x is in a triangle: 1 at likely, falling to 0 at low and at high."""
    rows = _triangles(x=x, low=low, likely=likely, high=high)
    return rows.apply(lambda x, *ends: [Triangular(*ends).membership(x)])
