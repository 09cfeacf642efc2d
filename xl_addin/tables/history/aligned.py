"""Tables that are shaped like History, and how their periods fall on the history's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from fuzzyinv.face import Floats, Ints

from ..columns.headers import stated_period
from ..columns.table import InputTable
from ..declaration import FORECAST
from ..faults import RowFault
from ..problems import TableError
from ..values.dates import Stamp
from .dating import column_stamps, line_stamps
from .periods import PERIOD_DAYS, Calendar, spacing_of
from .sales import added_up, refuse_too_large

ColumnReader = Callable[[InputTable, int], tuple[Floats, list[RowFault]]]


@dataclass
class ByPeriod:
    totals: Floats  # keys by the table's own periods; NaN where it says nothing
    calendar: Calendar
    faults: list[RowFault]
    skips: int  # if its dates are always several periods apart, how many


def by_period(
    table: InputTable, owners: Ints, keys: int, read: ColumnReader, like: Calendar | None
) -> ByPeriod:
    """`like` is the history's calendar, which settles what a date stands for where the table does not."""
    faults: list[RowFault] = []
    if table.periods:
        stamps = column_stamps(table)
        codes = np.repeat(np.arange(len(stamps)), len(table))
        owners, indexes = np.tile(owners, len(stamps)), table.periods
    else:
        found, codes, faults = line_stamps(table)
        stamps, known = list(filter(None, found)), np.array([stamp is not None for stamp in found])
        owners, codes = np.where(known[codes], owners, -1), (np.cumsum(known) - 1)[codes]
        indexes = [table.index("quantity")]
    days = np.array([stamp.value for stamp in stamps], np.intp)
    calendar = Calendar(_period(table, stamps, like), stamps[0].dated, 0, 0, int(days.min()) % 7)
    numbers = calendar.number(days)
    calendar = replace(calendar, first=int(numbers.min()), count=int(np.ptp(numbers)) + 1)
    refuse_too_large(table, keys, calendar)
    columns = [read(table, index) for index in indexes]
    values = np.concatenate([figures for figures, _ in columns])
    totals, listed = added_up(owners, (numbers - calendar.first)[codes], values, (keys, calendar.count))
    totals[~listed] = np.nan
    faults += [fault for _, more in columns for fault in more]
    steps = np.diff(np.unique(numbers))
    return ByPeriod(totals, calendar, faults, int(steps[0]) if len(steps) > 1 and not np.ptp(steps) else 1)


def _period(table: InputTable, stamps: list[Stamp], like: Calendar | None) -> str:
    named = {stamp.period for stamp in stamps if stamp.period}
    if len(named) > 1 or len({stamp.dated for stamp in stamps}) > 1:
        raise TableError(
            f"{table.grid.place} mixes kinds of period. Give all as days, all as weeks or all as months."
        )
    if named:
        return min(named)
    stated = stated_period(table.headers[table.index("date")]) if "date" in table else None
    if not stamps[0].dated:
        if period := table.options.period or (like and like.period):
            return period
        cure = table.options.cure("period")
        raise TableError(
            f"{table.grid.place}: the periods are numbered, but their length is not given: {cure}."
        )
    days = np.unique([stamp.value for stamp in stamps])
    spacing, gaps = spacing_of(days), np.diff(days)
    if spacing != "day" and gaps.min() < PERIOD_DAYS[spacing] + 1:
        return spacing
    # One date, or a few with gaps between them, show nothing by their spacing.
    if stated in ("week", "month") and (spacing == stated or len(days) == 1):
        return stated
    if like and like.period == "week" and (days % 7 == like.weekday).all():
        return "week"
    ends = all(1 in (date.fromordinal(day).day, date.fromordinal(day + 1).day) for day in days.tolist())
    if like and like.period == "month" and (spacing == "month" or (ends and len(days) == 1)):
        return "month"
    return spacing if table.periods or table.kind == FORECAST else "day"


def resampled(totals: Floats, edges: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """Totals between `edges`, spread evenly and added up between the `wanted` ones, with the share covered.

    >>> total, covered = resampled(np.array([[6.0, np.nan]]), np.array([0, 3, 6]), np.array([0, 2, 4]))
    >>> total.tolist(), covered.tolist()
    ([[4.0, 2.0]], [[1.0, 0.5]])
    """
    cuts = np.union1d(edges, wanted)
    cuts = cuts[(cuts >= max(edges[0], wanted[0])) & (cuts <= min(edges[-1], wanted[-1]))]
    total, covered = np.zeros((2, len(totals), len(wanted) - 1))
    if len(cuts) > 1:
        source, target = (np.searchsorted(each, cuts[:-1], "right") - 1 for each in (edges, wanted))
        targets, starts = np.unique(target, return_index=True)
        pieces, lengths = totals[:, source], np.diff(cuts)
        shares = lengths / np.diff(edges)[source]
        total[:, targets] = np.add.reduceat(np.nan_to_num(pieces) * shares, starts, axis=1)
        covered[:, targets] = (
            np.add.reduceat(~np.isnan(pieces) * lengths, starts, axis=1) / np.diff(wanted)[targets]
        )
    return total, covered
