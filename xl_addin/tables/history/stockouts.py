"""Time out of stock is no record of demand: from the In stock table, or from a column of days."""

import numpy as np

from fuzzyinv.face import LARGEST, Bools, Floats, Ints
from xl_addin.wording import counted

from ..columns.table import InputTable
from ..declaration import IN_STOCK
from ..faults import RowFault, checked, faults_of, outside_limits
from ..keys import Owners
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Problem, TableError
from ..values.cells import error_message, faults_by_row, first_rows, is_error, paired
from ..values.numbers import read_numbers
from ..vocabulary import mentions, says, truth
from .aligned import by_period, resampled
from .sales import Sales, added_up

DAYS = "days_out_of_stock"
_DAYS_IN = {"day": 1, "week": 7, "month": 31}


def allow_for_stockouts(
    table: InputTable, known: Known, sales: Sales, sites: Ints, depends: Bools
) -> list[Problem]:
    """Raises `sales.demand`. `sites` counts the locations that were added up for each item."""
    shares, problems = [_from_days(table, sales)] if DAYS in table and not table.periods else [], []
    if len(known.tables.get(IN_STOCK, ())):
        owners = known.keys.find(known.tables[IN_STOCK])
        share, faults = _from_table(owners, sales, sites)
        shares, problems = [*shares, share], owners.problems(faults, depends)
    if shares:
        sales.out = np.maximum(shares[0], shares[-1])
        sales.sold = sales.demand.copy() if (sales.out > 0).any() else None
        _restore(sales.demand, sales.out)
    return problems


def _restore(demand: Floats, out: Floats) -> None:
    """A period mostly out of stock is no record. In the others, the days in stock give the rate."""
    rows = np.flatnonzero((out > 0).any(axis=1))
    sold, share = demand[rows], 1 - out[rows]
    seen = ~np.isnan(sold) & (share > 1e-9)
    mostly = seen & (share >= 0.5)
    # An item that is always short would be left with nothing.
    kept = np.where((2 * mostly.sum(axis=1) < seen.sum(axis=1))[:, None], seen, mostly)
    extra = np.where(kept, sold / np.maximum(share, 1e-9) - sold, 0.0)
    # Whole sales stay whole. What is rounded off in one period is carried to the next.
    whole = ~(np.floor(sold) < sold).any(axis=1)
    extra[whole] = np.diff(np.round(np.cumsum(extra[whole], axis=1)), prepend=0)
    demand[rows] = np.where(kept, np.minimum(sold + extra, LARGEST), np.nan)


def _is_out(table: InputTable, index: int) -> tuple[Floats, list[RowFault]]:
    """1 for out of stock and 0 for in. A number is the stock, so it is out at 0 or less."""
    texts, codes = table.texts_at(index)
    numbers = read_numbers([text.replace(",", ".") for text in texts], "quantity", "point")[0]
    out, messages = np.where(np.isnan(numbers), np.nan, numbers <= 0), {}
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        text = texts[at]
        if (answer := truth(text)) is not None or says(text, "in_stock") or says(text, "out_of_stock"):
            out[at] = answer is False or says(text, "out_of_stock")
        elif text:
            complaint = f'it must say true or false, or give the stock, not "{text[:60]}"'
            messages[at] = error_message("the cell", text) if is_error(text) else complaint
    if not table.periods and mentions(table.headers[index], "out_of_stock"):  # Then yes means out.
        worded = np.array([says(text, "in_stock") or says(text, "out_of_stock") for text in texts])
        out = np.where(worded, out, 1 - out)
    return out[codes], faults_of(table, index, faults_by_row(messages, codes))


def _from_table(found: Owners, sales: Sales, sites: Ints) -> tuple[Floats, list[RowFault]]:
    table, owners, calendar = found.table, found.items, sales.calendar
    given = by_period(table, owners, len(sites), _is_out, calendar)
    edges, ours = given.calendar.edges(), calendar.edges()
    if not (given.calendar.dated and calendar.dated):
        alike = (given.calendar.dated, given.calendar.period) == (calendar.dated, calendar.period)
        if not alike or (table.periods and given.calendar.count != calendar.count + len(sales.partial)):
            raise TableError(
                f"{table.grid.place} must name its periods as the history does, or both need dates."
            )
        edges += 0 if table.periods else (given.calendar.first - calendar.first) * (edges[1] - edges[0])
    if edges[-1] <= ours[0] or ours[-1] <= edges[0]:
        table.warnings.append(
            f"{table.grid.place} covers none of the history's periods, so it changed nothing."
        )
    # Where locations are added up, one that is out of stock takes only its share of the time.
    if "location" in table:
        known = owners >= 0
        rows = first_rows(paired(owners[known], table.sites()[1][known]))
        given.totals /= np.maximum(sites, np.bincount(owners[known][rows], minlength=len(sites)))[:, None]
    days = resampled(np.minimum(given.totals, 1) * np.diff(edges), edges, ours)[0]
    return days / np.diff(ours), given.faults


def _from_days(table: InputTable, sales: Sales) -> Floats:
    """Lines of one item and date tell of the same days, and lines of different dates of different ones."""
    days, unread = table.numbers(DAYS)
    period, lengths = sales.calendar.period, np.diff(sales.calendar.edges())
    faults = outside_limits(DAYS, days) | unread
    for row in np.flatnonzero(days > _DAYS_IN[period]).tolist():
        faults[row] = f"{DAYS} must be at most the days in a {period}, not {days[row]:g}"
    sales.faults += faults_of(table, DAYS, faults)
    rows = np.flatnonzero((days >= 0) & (days <= _DAYS_IN[period]) & (sales.owners >= 0))
    assert sales.dates is not None
    same = paired(sales.owners[rows], sales.dates[rows])
    shares = days[rows] / np.bincount(same)[same]
    out = added_up(sales.owners[rows], sales.places[rows], shares, sales.demand.shape)[0]
    table.remark(table.index(DAYS), "each period's sales are scaled to its days in stock")
    return np.minimum(out / lengths, 1)


def allow_for_total_days(table: InputTable, known: Known, sales: Sales) -> list[tuple[int, str]]:
    """Days out of stock over the whole history: in Items, or beside a column a period. Gives the notes."""
    days = known.layers.get(DAYS, Tier.SETTING).copy()
    if DAYS in table and not table.periods:
        return []
    if DAYS in table and all(table.grid.place != each.grid.place for each in known.lists):
        own, faults = checked(table, DAYS)
        sales.faults += faults
        rows = np.flatnonzero((own > 0) & (sales.owners >= 0))
        days[sales.owners[rows]] = own[rows]
    if len(known.tables.get(IN_STOCK, ())) or not len(items := np.flatnonzero(days > 0)):
        return []
    sold = sales.demand[items]
    recorded = ~np.isnan(sold) @ np.diff(sales.calendar.edges())
    _restore(sold, np.broadcast_to((days[items] / np.maximum(recorded, 1))[:, None], sold.shape))
    sales.demand[items] = sold
    return [
        (item, _raised_note(days[item]))
        for item in items[known.layers.lacks("annual_demand")[items]].tolist()
    ]


def allow_in_given_demand(known: Known) -> Part:
    """Beside a figure for demand, the days out of stock are among those that the figure is for."""
    table, sold = known.list_with(DAYS), known.list_with("annual_demand")
    if table is None or sold is None:
        return Part()
    period, layers = sold.period("annual_demand") or "year", known.layers
    # A daily or weekly figure is a mean over a time that the table does not give.
    length = {"year": 365, "quarter": 91, "month": 30}.get(period)
    if length is None:
        cure = "Give demand for a month or a year, or give a history."
        table.warn(table.index(DAYS), f"was not applied to a demand by the {period}. {cure}")
        return Part()
    days, demand = (layers.get(name, Tier.SETTING) for name in (DAYS, "annual_demand"))
    raised, over = ((days > 0) & (demand > 0) & fits for fits in (days < length, days >= length))
    demand = np.where(raised, demand * (length / np.where(raised, length - days, 1)), np.nan)
    cause = f"{DAYS} must be fewer than the days in a {period}"
    problems = layers.refusals(
        DAYS, {at: f"{cause}, not {days[at]:g}" for at in np.flatnonzero(over).tolist()}
    )
    notes = [(item, _raised_note(days[item])) for item in np.flatnonzero(raised).tolist()]
    return Part([Layer(Tier.DETAIL, {"annual_demand": demand})], {}, problems, notes)


def _raised_note(days: float) -> str:
    return f"Its demand was raised to allow for {counted(round(days), 'day')} out of stock."
