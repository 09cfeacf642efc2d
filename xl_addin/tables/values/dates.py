"""Columns of dates. The order of day and month is decided for a column, never guessed."""

import re
from collections.abc import Sequence
from datetime import date

from ..options import Options, answers
from ..problems import TableError
from .cells import Cell, as_text
from .stamps import FIRST_YEAR, Stamp, meanings, without_time

__all__ = ["FIRST_YEAR", "Stamp", "meanings", "read_dates"]

_PROOF = 3  # distinct dates


def read_dates(cells: Sequence[Cell], options: Options, place: str = "") -> tuple[list[Stamp | None], str]:
    """Each cell's stamp, None if it has none, and the order of day and month if one was needed."""
    cells = list(map(without_time, cells))  # A time of day makes every line distinct.
    known = {cell: meanings(cell, options.period) for cell in dict.fromkeys(cells)}
    _refuse_lookalikes(known, options, place)
    unsure = {cell: found for cell, found in known.items() if found and "" not in found}
    order = (_given_order(unsure, options) or _proven_order(unsure, options, place)) if unsure else ""
    real = [cell for cell in known if isinstance(cell, date)]
    texts = [date.fromordinal(found[order].value) for found in unsure.values() if order in found]
    if len(real) > 1 and len(texts) > 1 and max(d.day for d in real) <= 12 < min(d.day for d in texts):
        raise TableError(
            f"{place}: dates after the 12th are text and the others are real dates, so Excel has swapped day "
            "and month in those. Import the export again with the right date order, or plan from the export."
        )
    return [known[cell].get("") or known[cell].get(order) for cell in cells], order


def _given_order(unsure: dict[Cell, dict[str, Stamp]], options: Options) -> str | None:
    """Exports from two systems may differ, so the order that one needs does not bind one that proves another.

    A few dates that do not fit prove nothing: they may be slips.
    """
    given = options.date_order
    misfits = sum(given not in found for found in unsure.values())
    if given in ("dmy", "mdy") and misfits >= max(_PROOF, len(unsure) / 4):
        other = "mdy" if given == "dmy" else "dmy"
        if all(other in found for found in unsure.values()):
            return other
    return given


def _proven_order(unsure: dict[Cell, dict[str, Stamp]], options: Options, place: str) -> str:
    days = {order: [m[order].value for m in unsure.values() if order in m] for order in ("dmy", "mdy", "ymd")}
    fits = [order for order, found in days.items() if len(found) == len(unsure)]
    span = {order: max(days[order]) - min(days[order]) for order in fits}
    # Most dates with a short year can be read year first. That counts only if they then lie closer together.
    if "ymd" in fits and any(span[order] < span["ymd"] for order in fits):
        fits.remove("ymd")
    if not fits:
        firsts = [next(cell for cell, m in unsure.items() if order not in m) for order in ("mdy", "dmy")]
        raise TableError(
            f'{place}: the dates "{as_text(firsts[0])}" and "{as_text(firsts[1])}" put day and month in '
            f"different orders. Retype the wrong ones, or {options.cure('date_order', 'dmy', 'mdy')}."
        )
    for cell, found in unsure.items():
        readings = dict.fromkeys(f"{date.fromordinal(found[order].value):%d %B %Y}" for order in fits)
        if len(readings) > 1:
            raise TableError(
                f'{place}: the date "{as_text(cell)}" could be {" or ".join(readings)}, and no other date '
                f"settles it: {options.cure('date_order', *fits)}.",
                answers=answers("date_order", *fits),
                samples=[
                    f"{as_text(cell)} is {date.fromordinal(found[order].value):%d %B %Y}" for order in fits
                ],
            )
    return fits[0]


def _refuse_lookalikes(known: dict[Cell, dict[str, Stamp]], options: Options, place: str) -> None:
    """Jan-24 is a month and so is 202401, unless their neighbours show them to be days or weeks."""
    months = {cell: date.fromordinal(m[""].value) for cell, m in known.items() if _is_month(m.get(""))}
    short = {day for cell, day in months.items() if not re.search(r"\d{4}", as_text(cell))}
    years = {day.year for day in short}
    if len(years) > 2 and len(short) < 4 * len(years):
        raise TableError(f'{place}: dates such as "{as_text(next(iter(months)))}" need their year.')
    weeks = [cell for cell, found in known.items() if not found and _is_week(cell)]
    if weeks and not options.period and 12 * len(weeks) >= len(months):
        raise TableError(
            f'{place}: "{as_text(weeks[0])}" is not a year and a month. '
            f"If it is a year and a week, {options.cure('period', 'week')}."
        )


def _is_month(stamp: Stamp | None) -> bool:
    return stamp is not None and stamp.dated and stamp.period == "month"


def _is_week(cell: Cell) -> bool:
    return bool(meanings(cell, "week"))
