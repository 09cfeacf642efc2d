"""From the History table's cells to demand by SKU and period."""

from dataclasses import dataclass

import numpy as np

from fuzzyinv.face import Bools, Floats, History, Ints

from .. import limits
from ..columns.headers import squashed
from ..columns.table import InputTable
from ..declaration import HISTORY
from ..faults import RowFault, checked, outside_limits
from ..lines.measures import in_stock_units
from ..lines.sifting import with_signs
from ..options import CHOICES
from ..problems import TableError
from ..settings import choice
from ..values.cells import CellColumn, paired
from ..values.dates import Stamp
from ..values.numbers import read_numbers
from .dating import column_stamps, line_stamps, year_column
from .periods import PERIOD_DAYS, Calendar, lay_out
from .starts import without_unborn


@dataclass
class Sales:
    """Units sold, by key and period, before returns are taken off. NaN is no record."""

    demand: Floats
    calendar: Calendar
    partial: list[str]  # the periods left out
    # Each figure's key, period and units. With a column a period, they broadcast to columns by rows.
    owners: Ints
    places: Ints
    values: Floats
    faults: list[RowFault]
    first_lines: Ints | None = None  # the period of each key's first line, for a table of lines
    dates: Ints | None = None  # a code for the date of each line
    last_day: int | None = None  # the ordinal of the last date, if days were added up
    out: Floats | None = None  # the share of each period that was out of stock, if any is known
    sold: Floats | None = None  # and `demand` before it allowed for that

    def figures(self, marked: Bools) -> tuple[Ints, Ints, Floats, tuple[Ints, ...]]:
        """The key, period, units and position of the marked figures that belong to an item and a period."""
        at = np.nonzero(
            marked & (self.owners >= 0) & (self.places >= 0) & (self.places < self.calendar.count)
        )
        return self.owners[at[-1]], self.places.ravel()[at[0]], self.values[at], at


def added_up(owners: Ints, places: Ints, values: Floats, shape: tuple[int, int]) -> tuple[Floats, Bools]:
    """The total of each key and period, NaN where all its lines are blank, and whether it has a line."""
    size, blank = shape[0] * shape[1], np.isnan(values)
    cells = owners * shape[1] + places
    cells[(owners < 0) | (places < 0) | (places >= shape[1])] = size  # a spare cell, cut off below
    demand: Floats = np.bincount(cells, np.where(blank, 0.0, values), size + 1).astype(float, copy=False)
    has_line = np.zeros(size + 1, bool)
    has_line[cells[~blank]] = True
    demand[cells[blank & ~has_line[cells]]] = np.nan
    has_line[cells] = True
    return demand[:size].reshape(shape), has_line[:size].reshape(shape)


def refuse_too_large(table: InputTable, skus: int, calendar: Calendar) -> None:
    if skus * calendar.count > limits.HISTORY_CELLS:
        longer = "month" if calendar.period == "week" else "week"
        cure = table.options.cure("period", longer) if table.kind == HISTORY else "give fewer periods"
        raise TableError(
            f"{table.grid.place}: {skus:,} items times {calendar.count:,} {calendar.period}s is past the "
            f"limit of {limits.HISTORY_CELLS:,}. Plan fewer items at once, or {cure}."
        )


def from_lines(table: InputTable, owners: Ints, skus: int) -> Sales:
    """Lines of SKU, date and quantity. A period with no line had no demand."""
    stamps, codes, faults = line_stamps(table)
    index = table.index("quantity")
    values, more = checked(table, index)
    if not more and not table.shifted and np.isnan(values).all():
        raise TableError(f"{table.column_place(index)} is empty. Give the units sold.")
    if has_doubtful_decimals(table, values):
        if _are_takings(owners, values):
            raise money_or_units(table, "looks like money: each SKU's figures are multiples of one price")
        table.warn(index, "has decimals, and was read as units. If it is money, export the quantities.")
    factors, mixed = in_stock_units(table, owners)
    values = with_signs(table, values * factors)
    dated = list(filter(None, stamps))
    calendar, known, partial = lay_out(dated, table.options, table.grid.place)
    refuse_too_large(table, skus, calendar)
    places = np.full(len(stamps), -1)
    places[[stamp is not None for stamp in stamps]] = known
    places = places[codes]
    demand, has_line = added_up(owners, places, np.maximum(values, 0), (skus, calendar.count))
    firsts = np.where(has_line.any(axis=1), has_line.argmax(axis=1), calendar.count)
    if table.options.history_start:  # An item that sold only before then has sold nothing since.
        firsts[owners[(owners >= 0) & (places < 0)]] = 0
    faults += more + mixed
    sales = Sales(demand, calendar, partial, owners, places, values, faults, firsts, codes)
    sales.last_day = _last_day(dated, known, calendar)
    return sales


def has_doubtful_decimals(table: InputTable, values: Floats) -> bool:
    """Under a bare "Sales", decimals may be money, or goods sold by weight."""
    index, header = table.fields["quantity"]
    is_bare = squashed(table.headers[index]) == "sales" and header.rank >= 0
    return is_bare and bool((values[np.isfinite(values)] % 1 > 0).any())


def _are_takings(owners: Ints, values: Floats) -> bool:
    """Weights have no common step but one such as 0.01 or 0.5. Takings go in steps of the price."""
    known = (owners >= 0) & (values > 0) & (values < 1e12)
    pairs = np.unique(np.stack([owners[known], (100 * values[known]).round().astype(np.int64)]), axis=1)
    _, starts, counts = np.unique(pairs[0], return_index=True, return_counts=True)
    steps = np.gcd.reduceat(pairs[1], starts)[counts > 3] if len(starts) else starts
    return bool(2 * np.sum(steps > 100) > len(steps) and (steps[steps > 100] % 100 > 0).any())


def money_or_units(table: InputTable, cause: str) -> TableError:
    index = table.index("quantity")
    cure = table.options.renaming(table.headers[index], "quantity")
    return TableError(
        f"{table.column_place(index)} {cause}. If it is money, export the quantities. "
        f"If it is units, {cure}.",
        ["--column", f"{table.headers[index]}=quantity"],
        samples=[f"{table.contents[index].sample} are units"],
    )


def _last_day(stamps: list[Stamp], places: Ints, calendar: Calendar) -> int | None:
    within = places <= calendar.count  # with the unfinished period that follows
    days = {stamp.value for stamp, kept in zip(stamps, within, strict=True) if stamp.dated and kept}
    return max(days) if len(days) > 2 * len(np.unique(places[within])) else None


def from_columns(table: InputTable, owners: Ints, skus: int) -> Sales:
    """One column a period. A blank cell is no record. So is a week or month with no column."""
    stamps = column_stamps(table)
    calendar, places, partial = lay_out(stamps, table.options, table.grid.place)
    refuse_too_large(table, skus, calendar)
    known = owners >= 0
    rows = paired(owners[known], table.sites()[1][known])
    if (repeats := len(rows) - len(np.unique(rows))) > 0:
        year = year_column(table)
        if year is not None and not calendar.dated and len(table.texts_at(year)[0]) > 1:
            raise TableError(
                f"{table.column_place(year)} gives an SKU a row for each year. Put the years side by side, "
                "or give lines of sku, date and quantity."
            )
        table.warn(
            table.index("sku"), f"repeats an SKU on {repeats:,} of its rows. Their sales were added up."
        )
    factors, faults = in_stock_units(table, owners)
    demand = np.full((calendar.count, skus), np.nan)
    figures = np.empty((len(places), len(table)))
    for values, index, place in zip(figures, table.periods, places.tolist(), strict=True):
        values[:], found = checked(table, index)
        values *= factors
        faults += found
        if 0 <= place < calendar.count:
            seen = known & ~np.isnan(values)
            demand[place, owners[seen]] = np.nan_to_num(demand[place, owners[seen]])
            demand[place] += np.bincount(owners[seen], np.maximum(values[seen], 0), skus)
    if _blank_may_be_zero(demand[np.isin(np.arange(calendar.count), places)]):
        table.warnings.append(
            f"{table.grid.place} has many blank periods and no 0. A blank counts as no record, which leaves "
            "demand too high if it means that nothing sold. If so, fill the blanks with 0."
        )
    if calendar.period == "day":  # as with lines, a day that is not listed had no demand
        for place in np.setdiff1d(np.arange(1, calendar.count), places).tolist():
            demand[place] = 0 * demand[place - 1]
    sales = Sales(demand.T.copy(), calendar, partial, owners, places[:, None], figures, faults)
    sales.last_day = _last_day(stamps, places, calendar)
    return sales


def _blank_may_be_zero(by_period: Floats) -> bool:
    """A pivot table leaves a cell blank where nothing sold: then there are holes, and never a 0."""
    known = ~np.isnan(by_period)
    within = np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]
    return bool(np.sum(within & ~known) > np.sum(within) / 10 and not (by_period == 0).any())


def demand_stats(
    cells: CellColumn, period: str = "week", weeks_per_year: float = 52, decimal: str | None = None
) -> tuple[float, float]:
    """annual_demand and weekly_sd from one row or column of periods, oldest first.

    >>> demand_stats([10, 14, None, 12])
    (624.0, 2.0)
    """
    length = choice(period, CHOICES["period"])
    if length is None:
        raise TableError(f'period must be day, week or month, not "{period}"')
    values, unread = read_numbers(cells, "quantity", decimal)
    for place, message in (unread | outside_limits("quantity", values)).items():
        raise TableError(f"period {place + 1}: {message}")
    if (recorded := np.count_nonzero(~np.isnan(values))) < 2:
        raise TableError(f"periods must hold at least two numbers, not {recorded}")
    history = History(without_unborn(np.maximum(values, 0)[None])[0], PERIOD_DAYS[length])
    return float(history.annual_demand(weeks_per_year)), float(history.weekly_sd())
