"""What the exports say that one unit costs or sells for, and what it is called."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzyinv.face import Floats, Ints
from xl_addin.wording import listed

from .columns.choice import header_for
from .columns.headers import Header
from .columns.spellings import in_english
from .columns.table import InputTable
from .declaration import FORECAST, HISTORY, ITEMS, OPEN_ORDERS
from .history.dating import line_days
from .keys import Keys
from .known import Known, Part
from .layers import Layer, Tier
from .problems import Caution, TableError
from .values.cells import first_rows, paired
from .values.numbers import Numbers, mark_for

RECENT_DAYS = 90
_COST = {"cost", "purchase", "buying", "valuation"}
_REPEATED = {"on_hand": {"stock", "hand", "balance"}, "supplier": {"supplier"}, "lead_time_days": {"lead"}}
_NAME, _OF_ITEM = {"name", "description", "title"}, {"item", "lineitem", "of", "short", "sku"}


def is_cost(table: InputTable, index: int) -> bool:
    return table.kind == OPEN_ORDERS or bool(_COST & set(in_english(table.headers[index])))


def _unit_prices(table: InputTable, index: int, keys: Keys) -> tuple[Floats, Floats]:
    """Each item's median price over its last 90 days of lines, and the last of those days."""
    column = Numbers(table.grid.columns[index], "unit_cost")
    prices, faults = column.read(
        mark_for(column, column.votes, table.options.decimal, table.grid.usual_decimal)
    )
    if faults:
        first = table.problem(min(faults), index, "")
        text = (
            f'{first.place}: "{first.value[:40]}" was not read as a price. Prices that cannot be read were '
        )
        table.warnings.append(
            Caution(f"{text}left out: {len(faults):,} in this column.", share=len(faults) / len(table))
        )
    if "unit_factor" in table:
        factors = table.numbers("unit_factor")[0]
        prices = prices / np.where(factors > 0, factors, 1)
    days = np.zeros(len(table))
    with suppress(TableError):  # The dates of one export may be clear only beside the others.
        days = np.nan_to_num(line_days(table)) if "date" in table else days
    rows, items = _pairs(table, keys)
    known = (prices[rows] > 0) & ~np.isin(rows, list(table.shifted))
    rows, items = rows[known], items[known]
    found, last = np.full(len(keys), np.nan), np.full(len(keys), -np.inf)
    np.maximum.at(last, items, days[rows])
    recent = days[rows] > last[items] - RECENT_DAYS
    rows, items = rows[recent], items[recent]
    order = np.lexsort((prices[rows], items))
    priced, starts, counts = np.unique(items[order], return_index=True, return_counts=True)
    found[priced] = prices[rows[order[starts + counts // 2]]]
    return found, last


def _pairs(table: InputTable, keys: Keys) -> tuple[Ints, Ints]:
    return keys.find(table, keys.by_location and "location" in table).pairs()


def unit_costs(known: Known, share: float | None) -> Part:
    """Costs, and this share of the selling prices for want of those. A list wins, then later lines."""
    size, layers, said = len(known.keys), list[Layer](), []
    lines = [
        part for kind in (OPEN_ORDERS, HISTORY) if kind in known.tables for part in known.tables[kind].parts
    ]
    priced = [
        (t, t.price_column())
        for t in (*known.lists, *lines)
        if len(t) and "sku" in t and "unit_cost" not in t
    ]
    for tier, what, times in ((Tier.LINES, "Unit costs", 1), (Tier.PRICE, "Selling prices", share)):
        found, latest, places = np.full(size, np.nan), np.full(size, -np.inf), []
        needy = known.layers.plus(*layers).tier("unit_cost") > tier
        for table, index in priced if times and needy.any() else ():
            if (
                index is None
                or is_cost(table, index) != (tier == Tier.LINES)
                or table.options.ignores(table.headers[index])
            ):
                continue
            values, days = _unit_prices(table, index, known.keys)
            days = np.full(size, np.inf) if table.kind == ITEMS else days
            if (better := ~np.isnan(values) & (days > latest)).any():
                found[better], latest[better] = values[better], days[better]
                places.append(f'"{table.headers[index]}" in {table.grid.place}')
        if places and (~np.isnan(found) & needy).any():
            layers.append(Layer(tier, {"unit_cost": found * (times or 1)}))
            said.append(f"{what} are from {listed(places, 2)}.")
    return Part(layers, chosen=said)


def is_description(header: str, in_list: bool = True) -> bool:
    """A bare Name in sales lines is the customer's, or the order's."""
    said = set(in_english(header))
    return bool(said & _NAME) and said <= _NAME | _OF_ITEM and (in_list or said != {"name"})


def descriptions(known: Known) -> Part:
    """The items' names from their sales, if no list has them."""
    sales = known.tables.get(HISTORY, known.tables.get(FORECAST))
    if sales is None or any(is_description(t.headers[i]) for t in known.lists for i in t.unread[:200]):
        return Part()
    for index in [index for index in sales.unread[:200] if is_description(sales.headers[index], False)][:1]:
        (texts, codes), (rows, items) = sales.texts_at(index), _pairs(sales, known.keys)
        named = np.array([bool(text) for text in texts])[codes[rows]]
        last = np.full(len(known.keys), -1)
        np.maximum.at(last, items[named], rows[named])
        return Part(
            facts={"carried": {"Description": [texts[codes[r]] if r >= 0 else None for r in last.tolist()]}}
        )
    return Part()


def from_latest_lines(known: Known) -> Part:
    """Some exports repeat an item's stock, supplier and lead time on each line. The latest line counts."""
    sales, size = known.tables.get(HISTORY), len(known.keys)
    if sales is None or sales.periods:
        return Part()
    columns: dict[str, tuple[int, Header]] = {}
    for index in sales.unread[:200]:
        text, header = sales.headers[index], header_for(sales.headers[index], ITEMS, sales.options)
        if header is None or header.weak or header.field not in _REPEATED or known.list_with(header.field):
            continue
        # A delivery time on a sale is the customer's.
        if sales.could_hold(index, header.field) and _REPEATED[header.field] & set(in_english(text)):
            columns.setdefault(header.field, (index, header))
    if not columns:
        return Part()
    table = replace(sales, fields=sales.fields | columns)
    days, (rows, items) = np.nan_to_num(line_days(sales)), _pairs(sales, known.keys)
    step = -1 if days[0] > days[-1] else 1  # the order of the lines within a day
    order = np.lexsort((step * rows, days[rows]))[::-1]
    rows, items, values = rows[order], items[order], {}
    latest = first_rows(paired(items, sales.sites()[1][rows]))
    rows, items = rows[latest][::-1], items[latest][::-1]
    for name in columns:
        if name == "supplier":
            (texts, codes), values[name] = table.texts(name), np.full(size, "", object)
            values[name][items] = np.array(texts, object)[codes[rows]]
        else:
            figures, values[name] = table.numbers(name)[0][rows], np.full(size, np.nan)
            values[name][items] = np.bincount(items, figures)[items] if name == "on_hand" else figures
    taken = ", ".join(f'{name} from "{sales.headers[index]}"' for name, (index, _) in columns.items())
    said = f"Each item's latest line in {sales.grid.place} gives {taken}."
    return Part([Layer(Tier.LINES, values, table)], chosen=[said])
