"""The Promotions table: past and coming ones, each of an item or of a group."""

from typing import Any

import numpy as np

from fuzzyinv.face import PROMOTION, Field, Floats, Ints, Promotions
from xl_addin.wording import listed

from ..columns.headers import stated_period
from ..columns.layout import find_table, likeliest_table
from ..columns.sighting import Sighting, title
from ..columns.table import InputTable
from ..days import as_dates, spans
from ..declaration import DayField, Kind
from ..faults import RowFault, checked, faults_of, outside_limits
from ..grid import Grid
from ..history.periods import spacing_of
from ..history.promoted import is_unpromoted
from ..keys import Keys
from ..known import Known, Part
from ..options import Options
from ..problems import Problem, TableError
from ..values.cells import numbered
from ..values.matching import match
from ..vocabulary import mentions

PROMOTIONS = "Promotions"
MOST_ENTRIES = 20_000_000  # once each group and location has been turned into its items
_FIGURES = ("discount", "uplift", "uplift_rate", "promotion_price")


def _read(table: InputTable, known: Known) -> Part:
    """Promotions that the sales lines showed serve the items for which the table has no past one."""
    seen, users = known.said.arguments.get("promotions"), known.layers.chose("demand_model", "forecast")
    if not len(table):
        return Part()
    if not users.any():
        cure = table.options.cure("demand_model", "forecast")
        return Part(
            warnings=[
                f"{table.grid.place} was not used: only a forecast knows of promotions. For that, {cure}."
            ]
        )
    start, end, faults = _spans(table)
    (discount, more), (uplift, others) = _discounts(table), _uplifts(table)
    rows, items, problems = _entries(table, known)
    faults += more + others
    wrong = np.isin(rows, [fault[0] for fault in faults])
    problems += known.keys.refusing_rows(
        table, faults, rows[wrong & users[items]], items[wrong & users[items]]
    )
    rows, items, (kinds, codes) = rows[~wrong], items[~wrong], table.texts("kind")
    columns: list[Any] = [
        items,
        as_dates(start[rows]),
        as_dates(end[rows]),
        np.array(kinds, object)[codes[rows]],
    ]
    columns += [discount[rows], uplift[rows]]
    if seen is not None:
        kept = ~np.isin(seen.item, items[start[rows] < known.today])
        own = (seen.item, seen.start, seen.end, seen.kind, seen.discount, seen.uplift)
        columns = [np.append(column, each[kept]) for column, each in zip(columns, own, strict=True)]
    found = {"promotions": Promotions(*columns)} if len(columns[0]) else {}
    return Part(problems=problems, clock=known.dated_clock, arguments=found)


def _spans(table: InputTable) -> tuple[Floats, Floats, list[RowFault]]:
    """With no end, each lasts for the day, week or month that it names."""
    if "end" in table:
        return spans(table, ("start", "end"))
    start, _, faults = spans(table, ("start", "start"))
    days = np.unique(start[~np.isnan(start)]).astype(np.intp)
    period = stated_period(table.headers[table.index("start")]) or (
        spacing_of(days) if len(days) > 3 else "day"
    )
    table.told.append(f"Each was taken to last a {period}.")
    if period != "month":
        return start, start + 6 * (period == "week"), faults
    following = (as_dates(start).astype("datetime64[M]") + 1).astype("datetime64[D]")
    return start, start + (following - as_dates(start)) / np.timedelta64(1, "D") - 1, faults


def _discounts(table: InputTable) -> tuple[Floats, list[RowFault]]:
    values, faults = np.full(len(table), np.nan), dict[int, str]()
    if "promotion_price" in table and "regular_price" in table:
        (cut, faults), (usual, more) = table.numbers("promotion_price"), table.numbers("regular_price")
        values, faults = np.round(1 - cut / np.where(usual > 0, usual, np.nan), 9), faults | more
    if "discount" in table:
        own, more = table.numbers("discount")
        given = np.abs(own[np.abs(own) > 0])
        if len(given) and given.min() > 1 and 5 <= np.median(given) < 100:
            table.told.append(f'"{table.headers[table.index("discount")]}" was read as percentages.')
            own = own / 100
        own = -own if not (own > 0).any() else own  # as in -20%
        values, faults = np.where(np.isnan(own), values, own + 0.0), faults | more
    column = "discount" if "discount" in table else "promotion_price"
    return values, faults_of(table, column, outside_limits("discount", values) | faults)


def _uplifts(table: InputTable) -> tuple[Floats, list[RowFault]]:
    if "uplift_rate" in table and "uplift" not in table:
        table.told.append(f'"{table.headers[table.index("uplift_rate")]}" is on top of normal demand.')
        rates, faults = checked(table, "uplift_rate")
        return 1 + rates, faults
    return checked(table, "uplift") if "uplift" in table else (np.full(len(table), np.nan), [])


def _entries(table: InputTable, known: Known) -> tuple[Ints, Ints, list[Problem]]:
    """Each row with each of its items. A row that has an SKU is not for its whole group."""
    keys, (skus, codes), (groups, grouped) = known.keys, table.texts("sku"), table.texts("group")
    has_sku = np.array([bool(name) for name in skus])[codes]
    rows, items, problems = np.zeros(0, np.intp), np.zeros(0, np.intp), list[Problem]()
    if has_sku.any():
        owners = keys.find(table.rows_where(has_sku))
        (rows, items), problems = owners.pairs(), owners.strays(shared=True)
        rows = np.flatnonzero(has_sku)[rows]
    if has_sku.all():
        return rows, items, problems
    names, own = numbered(known.layers.labels("group") or [""] * len(keys))
    places = np.where(has_sku, -1, match(groups, names)[grouped])
    if np.bincount(own)[places[places >= 0]].sum(dtype=np.int64) > MOST_ENTRIES:
        raise TableError(
            f"{table.grid.place} gives its items over {MOST_ENTRIES:,} promotions. Leave out the oldest."
        )
    cure = f"use one of {listed(filter(None, names))}" if any(names) else "give Items a group column"
    for row in np.flatnonzero(~has_sku & (places < 0)).tolist():
        group = groups[grouped[row]]
        text = (
            f'group "{group}" is not among the items: {cure}'
            if group
            else "sku is empty: give an SKU or a group"
        )
        problems.append(table.problem(row, "group" if group else "sku", f"in Promotions, {text}"))
    more = keys.at_their_sites(table, *Keys.members(own, places))
    return np.append(rows, more[0]), np.append(items, more[1]), problems


def _of_skus_or_groups(grid: Grid, kind: str, options: Options) -> InputTable | None:
    table = find_table(grid, kind, options)
    return table if table is not None and table.fields.keys() & {"sku", "group"} else None


def _a_row_a_period(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """A calendar with one date a row. It may list the periods with no promotion too."""
    table = likeliest_table(grid, kind, options)
    if table is None or table.doubt or "start" not in table or not table.fields.keys() & {"sku", "group"}:
        return None
    marks = [table.index(name) for name in ("kind", *_FIGURES) if name in table]
    if any(table.contents[index].is_numeric for index in table.unread) or "promotion" not in title(grid):
        return None
    promoted = np.full(len(table), not marks)
    for texts, codes in map(table.texts_at, marks):
        promoted |= ~np.array(list(map(is_unpromoted, texts)), bool)[codes]
    return table.rows_where(promoted)


def _recognise(seen: Sighting) -> bool:
    """Prices and contracts have a first and a last day too, and so has a time out of stock."""
    if (
        seen.has_figures
        or (table := seen.table(PROMOTIONS)) is None
        or mentions(table.grid.place, "out_of_stock")
    ):
        return False
    said = seen.title | table.all_words
    if said & {"qty", "sold"} and "promotion" not in seen.title:
        return False
    return (
        "promotion" in said
        or any(name in table for name in _FIGURES)
        or not (table.unread or "stockout" in said)
    )


KIND = Kind(
    PROMOTIONS,
    "past and coming promotions: sku or group, start, end and discount",
    fields=("sku", "group", "location", "start", "end", "kind", *_FIGURES, "regular_price"),
    required=("start", "end"),
    read=_read,
    recognise=_recognise,
    headers={
        "start": "start date, start, date?, day?, week?, week starting?, week commencing?, month?",
        "kind": """type, promotion type, promotion kind, mechanic, promotion mechanic, discount type,
            promotion, on promotion""",
        "discount": "discount rate, promotion discount, price cut, price reduction, off, off rate, depth",
        "uplift": "lift, uplift factor, expected uplift, multiplier, demand multiplier",
        "uplift_rate": "lift rate, expected uplift rate, sales uplift rate",
        "promotion_price": "offer price, special price, discount price, discounted price",
        "regular_price": "normal price, list price, usual price, base price, original price",
    },
    columns=(
        DayField("start", "Start", "", "The first day."),
        DayField("end", "End", "", "The last day."),
        Field("kind", "Kind", "", "Any name, such as leaflet. Promotions of one kind learn from each other."),
        *PROMOTION.values(),
        Field(
            "uplift_rate",
            "Uplift rate",
            "share of normal demand",
            "Stands in for uplift: 50% is 1.5.",
            high=999,
        ),
        Field(
            "promotion_price", "Promotion price", "per unit", "With regular_price, stands in for discount."
        ),
        Field("regular_price", "Regular price", "per unit", "The selling price with no promotion."),
    ),
    titles=frozenset({"promotion"}),
    layouts=(_of_skus_or_groups, _a_row_a_period),
    leaves_out=("unplaced",),
    stacks=True,
    most_rows=2_000_000,
)
