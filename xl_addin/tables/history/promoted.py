"""Past promotions, from a flag, a discount or a clearly cut price in the sales lines."""

from itertools import compress
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, Promotions
from xl_addin.wording import counted, listed

from ..columns.prices import is_unit_price, price_rank
from ..columns.spellings import JOINING, in_english
from ..columns.table import InputTable
from ..costs import is_cost
from ..days import as_dates
from ..known import Part
from ..values.numbers import read_numbers, spelling
from ..vocabulary import says, truth
from .periods import PERIOD_DAYS
from .sales import Sales

# Judgments. A smaller cut is as often a rounding or a customer's terms, and a longer one is a new price.
CLEAR_CUT, LONGEST_CUT_DAYS = 0.1, 56
_CLEARLY = CLEAR_CUT - 1e-6  # whatever the last digit
_AT_ONCE = 400_000  # lines, and items times periods
_SHORTEST_DAYS = 3  # A cut for a day or two of lines is more likely one customer's.
_MOST_KINDS = 40
_PERCENT = {"%", "pct", "percent", "percentage"}
# Words that may stand beside "promotion" in a header, and further ones beside "discount".
_BESIDE = {"is", "on", "flag", "type", "name", "code", "id", "ids", "applied", "holiday", "yes", "no"}
_OF_LINES = {"item", "lineitem", "line", "order", "rate", "amount", "value", "unit", "price", *_PERCENT}


def _column(table: InputTable, word: str, beside: set[str]) -> int | None:
    for index in table.unread[:200]:
        said = set(in_english(table.headers[index])) - JOINING
        fits = word in said and said - {word} <= beside and not table.options.ignores(table.headers[index])
        if fits and len(table.texts_at(index)[0]) > 1:
            return index
    return None


def _figures(table: InputTable, index: int) -> Floats:
    return read_numbers(table.grid.columns[index], "discount", table.options.decimal)[0]


def _prices(table: InputTable, units: Floats) -> tuple[int, Floats] | None:
    """What one unit sold for on each line: from its price, or else from its amount."""
    own = table.contents[table.index("sku")], table.contents[table.index("quantity")]
    usable = [
        i for i in table.unread[:200] if not (is_cost(table, i) or table.options.ignores(table.headers[i]))
    ]
    ranked = sorted((rank, i) for i in usable if (rank := price_rank(table.headers[i])) is not None)
    for index in [index for _, index in ranked if is_unit_price(table.contents[index], *own)][:1]:
        return index, _figures(table, index)
    for index in usable:
        said = set(in_english(table.headers[index])) - {"net", "total", "line"}
        if said and said <= {"sales", "amount", "value"} and table.contents[index].is_numeric:
            return index, _figures(table, index) / np.where(units > 0, units, np.nan)
    return None


def is_unpromoted(text: str) -> bool:
    return not text or truth(text) is False or says(text, "unpromoted") or 0 in spelling(text)[:2]


def _flags(table: InputTable, index: int) -> tuple[list[str], Ints]:
    """The kinds of promotion, and each line's among them from 1 on, or 0."""
    texts, codes = table.texts_at(index)
    named = [text for text in texts if truth(text) is None and spelling(text).point is None]
    kinds = ["", "", *(named if len(named) <= _MOST_KINDS else ())]
    places = [0 if is_unpromoted(text) else kinds.index(text) if text in kinds else 1 for text in texts]
    return kinds, np.array(places)[codes]


def _discounts(table: InputTable, index: int, amounts: Floats | None) -> Floats:
    """Each line's share off. It is inf where there is some, but how much is not known."""
    values, said = np.abs(np.nan_to_num(_figures(table, index))), set(in_english(table.headers[index]))
    is_money = bool(said & {"amount", "value"}) or table.contents[index].is_money
    if not is_money and values.max() < 1:
        return values
    steps = np.unique(values)
    if not is_money and steps[-1] < 100 and (said & _PERCENT or len(steps) <= 20):
        return values / 100
    return np.where(values > 0, np.inf, 0.0) if amounts is None else np.nan_to_num(values / amounts)


def _rolling(values: Floats, width: int, pick: Any) -> Floats:
    """The largest or least of each value and those in the `width` - 1 periods before it."""
    values, done = values.copy(), 1
    while done < min(width, values.shape[1]):
        step = min(done, width - done)
        values[:, step:] = pick(values[:, step:], values[:, :-step])
        done += step
    return values


def _cuts(prices: Floats, width: int) -> Floats:
    """How far each period's price is below the one that held both before and after it."""
    rows, known = np.arange(len(prices))[:, None], ~np.isnan(prices)
    prices = prices[rows, np.maximum.accumulate(known * np.arange(prices.shape[1]), axis=1)]
    # A cut that has not ended yet is closed by the price before it.
    usual = _rolling(_rolling(prices, width, np.fmax)[:, ::-1], width, np.fmin)[:, ::-1]
    cuts = np.where(known, 1 - prices / usual, 0.0)
    cuts[cuts < _CLEARLY] = 0
    # A price that is always on the move has no usual level.
    held = np.sum(known[:, 1:] & (np.abs(np.diff(prices, axis=1)) < 0.01 * prices[:, 1:]), axis=1)
    return (
        cuts
        * ((2 * held > known.sum(axis=1)) & (2 * np.count_nonzero(cuts, axis=1) < known.sum(axis=1)))[:, None]
    )


def _price_cuts(cells: Ints, starts: Ints, prices: Floats, sales: Sales) -> Floats:
    """The cut in each cell, by its highest price, so that it was one for every customer."""
    items, places = np.divmod(cells, sales.calendar.count)
    rows = np.cumsum(np.diff(items, prepend=items[0]) > 0)
    highest = np.full((rows[-1] + 1, sales.calendar.count), np.nan)
    highest[rows, places] = np.fmax.reduceat(prices, starts)
    return _cuts(highest, round(LONGEST_CUT_DAYS / PERIOD_DAYS[sales.calendar.period]) + 1)[rows, places]


def promotions_in(table: InputTable, sales: Sales, wanted: Bools) -> Part:
    if table.periods or not sales.calendar.dated or not wanted.any():
        return Part()
    flag, off = _column(table, "promotion", _BESIDE), _column(table, "discount", _BESIDE | _OF_LINES)
    if off is not None and table.contents[off].is_flags and not table.contents[off].is_numeric:
        flag, off = off if flag is None else flag, None
    priced = _prices(table, sales.values)
    if flag is None and off is None and priced is None:
        return Part()
    prices = None if priced is None else np.where(priced[1] > 0, priced[1], np.nan)
    shares = None
    if off is not None:
        amounts = None if prices is None else prices * np.where(sales.values > 0, sales.values, np.nan)
        shares = _discounts(table, off, amounts)
    kinds, marks = ([""], None) if flag is None else _flags(table, flag)
    marks = marks if marks is not None and marks.any() else None
    telling = wanted & _may_be_promoted(sales.owners, len(wanted), prices, shares, marks)
    # A part of the items at a time, since each step holds several figures for each of their lines.
    found, used = list[list[Any]](), np.zeros(3, bool)
    size = len(table) + int(telling.sum()) * sales.calendar.count
    for items in np.array_split(np.flatnonzero(telling), 1 + size // _AT_ONCE):
        chosen = np.isin(sales.owners, items, kind="table") & (sales.values > 0)
        if len(items) and (lines := sales.figures(chosen)[3][0]).size:
            cells, kind, depth, told = _by_cell(sales, lines, prices, shares, marks)
            found, used = [*found, _runs(cells, kind, depth, sales)], used | told
    if not any(len(runs[0]) for runs in found):
        return Part()
    item, start, end, kind, depth = map(np.concatenate, zip(*found, strict=True))
    columns = compress((flag, priced and priced[0], off), used)
    edges, headers = sales.calendar.edges(), listed(f'"{table.headers[index or 0]}"' for index in columns)
    days = as_dates(edges[start]), as_dates(edges[end] - 1)
    promotions = Promotions(
        item, *days, np.array(kinds, object)[kind], np.where((depth > 0) & (depth < 1), depth, np.nan)
    )
    text = (
        f"By {headers}, {table.grid.place} has {counted(len(item), 'past promotion')}. "
        "Normal demand is without them, so list the coming ones in a Promotions table."
    )
    return Part(chosen=[text], arguments={"promotions": promotions})


def _may_be_promoted(
    owners: Ints, size: int, prices: Floats | None, shares: Floats | None, marks: Ints | None
) -> Bools:
    """The items with a marked line, a clear discount, or two prices that clearly differ."""
    found = np.zeros(size + 1, bool)
    owners = np.where(owners < 0, size, owners)
    for figures, least in ((shares, _CLEARLY), (marks, 1)):
        if figures is not None:
            found[owners[figures >= least]] = True
    if prices is not None:
        low, high = np.full((2, size + 1), np.nan)
        np.fmin.at(low, owners, prices)
        np.fmax.at(high, owners, prices)
        found |= low <= (1 - _CLEARLY) * high
    return found[:size]


def _by_cell(
    sales: Sales, lines: Ints, prices: Floats | None, shares: Floats | None, marks: Ints | None
) -> tuple[Ints, Ints, Floats, Bools]:
    """The cells, each an item in a period in which it sold, with their kind of promotion and their discount.

    Last comes whether the flag, the price and the discount each showed any.
    """
    order = np.argsort(
        cells := sales.owners[lines] * sales.calendar.count + sales.places[lines], kind="stable"
    )
    lines, starts = lines[order], np.flatnonzero(np.diff(cells[order], prepend=-1))
    cells, none = cells[order[starts]], np.zeros(len(starts))
    cuts = none if prices is None else _price_cuts(cells, starts, prices[lines], sales)
    off = none if shares is None else np.minimum.reduceat(shares[lines], starts)
    depth, kind = np.where((cuts == 0) & (off >= _CLEARLY), off, cuts), np.zeros(len(cells), np.intp)
    if marks is not None:
        units = sales.values[lines]
        mostly = 2 * np.add.reduceat(units * (marks[lines] > 0), starts) > np.add.reduceat(units, starts)
        # Where the lines are marked, a cut price alone is no promotion.
        kind, depth = np.maximum.reduceat(marks[lines], starts) * mostly, depth * mostly
    return cells, kind, depth, np.array([kind.any(), cuts.any(), (off >= _CLEARLY).any()])


def _runs(cells: Ints, kind: Ints, depth: Floats, sales: Sales) -> list[Any]:
    """The item, first period, period after the last, kind and discount of each promotion.

    A period with no sale goes with the nearest that has one. Otherwise a slow item would seem to sell only
    when it is promoted.
    """
    count, depth = sales.calendar.count, np.round(depth, 2)
    items, places = np.divmod(cells, count)
    same = np.diff(items, prepend=-1) == 0
    reach = max(round(LONGEST_CUT_DAYS / 4 / PERIOD_DAYS[sales.calendar.period]), 1)
    before = np.where(same, (np.roll(places, 1) + places) // 2 + 1, 0)
    after = np.where(np.roll(same, -1), np.roll(before, -1), count)
    before, after = np.maximum(before, places - reach), np.minimum(after, places + 1 + reach)
    goes_on = same & (before == np.roll(after, 1)) & (kind == np.roll(kind, 1)) & (depth == np.roll(depth, 1))
    first = np.flatnonzero(~goes_on)
    last = np.append(first[1:], len(cells)) - 1
    days = (places[last] - places[first] + 1) * PERIOD_DAYS[sales.calendar.period]
    kept = (kind[first] > 0) | ((depth[first] > 0) & (days >= _SHORTEST_DAYS))
    first, last = first[kept], last[kept]
    return [items[first], before[first], after[last], kind[first], depth[first]]
