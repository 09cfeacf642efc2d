"""What is counted as demand but may not be: a steady seller's silence, and one line that dwarfs the rest."""

from functools import cache, partial

import numpy as np
from scipy.special import ndtr

from fuzzyinv.face import Bools, Floats, Ints
from xl_addin.wording import counted, listed

from ..columns.table import InputTable
from ..keys import Keys
from ..known import Part
from ..lines.rules import AND
from ..problems import Caution
from ..values.cells import as_text
from .periods import PERIOD_DAYS, Calendar
from .sales import Sales

_SILENT = {"day": 10, "week": 2, "month": 1}  # the fewest periods that make a silence
_SURELY_LONG = {"day": 14, "week": 3, "month": 2}
_CHANCE = 0.001  # that a steady seller would anywhere be silent for so long
_DOMINANT = 0.2  # of a year's demand
_BLOCK = 2_000_000  # cells looked through at once


def _silences(demand: Floats, closed: Bools, period: str) -> tuple[Ints, Ints, Ints]:
    """The row, first period and period after the last, of each run of zeros that chance does not explain."""
    selling = demand > 0
    zeros = (demand == 0) & np.logical_or.accumulate(selling, axis=1)
    rows, turns = np.nonzero(np.diff(zeros, axis=1, prepend=False, append=False))
    rows, starts, ends = rows[::2], turns[::2], turns[1::2]
    open_before = np.append(0, np.cumsum(~closed))
    lengths = open_before[ends] - open_before[starts]
    longest = np.zeros(len(demand), np.intp)
    np.maximum.at(longest, rows, lengths)
    # Runs much shorter than an item's longest show how often it is idle by chance.
    long = lengths >= np.clip(longest[rows] // 2 + 1, _SILENT[period], _SURELY_LONG[period])
    sold = selling.sum(axis=1)
    silent, idle = (np.bincount(rows, lengths * each, len(demand)) for each in (long, ~long))
    chance = (idle + 1) / (sold + idle + 2)
    # Where no period was idle, the size of the sales shows how far they are from 0.
    mean = np.sum(demand, axis=1, where=selling) / np.maximum(sold, 1)
    variance = np.sum((demand - mean[:, None]) ** 2, axis=1, where=selling) / np.maximum(sold - 1, 1)
    by_size = ndtr(-mean / np.sqrt(np.maximum(variance, np.maximum(mean, 1))))
    chance = np.where(idle == 0, np.minimum(chance, by_size), chance)
    often = sold >= idle if period == "day" else (sold >= 10 * idle) & (mean >= 4)
    steady = often & (sold >= 6) & (silent <= sold + idle)
    odd = long & steady[rows] & (chance[rows] ** lengths * (sold + idle)[rows] < _CHANCE)
    return rows[odd], starts[odd], ends[odd]


def _span(calendar: Calendar, start: int, end: int) -> str:
    first, last = calendar.label(start), calendar.label(end - 1)
    return f"in {first}" if first == last else f"from {first} to {last}"


def name_silences(table: InputTable, items: Keys, sales: Sales, watched: Bools, foreseen: Bools) -> Part:
    demand, calendar = sales.demand, sales.calendar
    selling = demand > 0
    sold, zeros = selling.sum(axis=1), np.sum(demand == 0, axis=1)
    # When none of many items sells, the shop is shut.
    closed = (selling.sum(axis=0) == 0) & (np.count_nonzero(sold >= 6) > 5)
    hopeless = zeros - selling.argmax(axis=1) - closed.sum() > 3 * sold  # too idle to be steady, at a glance
    keys = np.flatnonzero(watched & (sold >= 6) & (zeros > 0) & ~hopeless)
    spans: dict[int, list[tuple[int, int]]] = {}
    for block in np.array_split(keys, 1 + len(keys) * calendar.count // _BLOCK):
        rows, starts, ends = _silences(demand[block], closed, calendar.period)
        for key, start, end in zip(block[rows].tolist(), starts.tolist(), ends.tolist(), strict=True):
            spans.setdefault(key, []).append((start, end))
    if not spans:
        return Part()
    span = cache(partial(_span, calendar))
    when = {key: listed((span(*each) for each in found), 3) for key, found in spans.items()}
    notes = [
        (key, f"It sells steadily, but sold nothing {text}. Was it out of stock?")
        for key, text in when.items()
    ]
    worst = max(spans, key=lambda key: np.nansum(demand[key]))
    others = f" So did {counted(len(spans) - 1, 'more item')}: see the notes." * (len(spans) > 1)
    how = "an In stock table" + " (--in-stock FILE)" * (not table.options.in_cells)
    ended = " If it is no longer sold, mark it as discontinued." * (spans[worst][-1][1] == calendar.count)
    unless = ", unless the report's Demand events lists it" * bool(foreseen[worst])
    text = (
        f"{table.grid.place}: {items.label(worst)} sells steadily, but sold nothing {when[worst]}."
        f"{others} That counts as no demand{unless}. If it was out of stock, "
        f"mark those {calendar.period}s in {how}.{ended}"
    )
    return Part(notes=notes, warnings=[Caution(text, list(spans))])


def name_one_offs(table: InputTable, items: Keys, sales: Sales, watched: Bools) -> Part:
    demand, days = sales.demand, PERIOD_DAYS[sales.calendar.period]
    periods, selling = np.sum(~np.isnan(demand), axis=1), np.sum(demand > 0, axis=1)
    # An item that sells in few of its weeks has no usual size to stand out from.
    regular = watched & (selling >= np.maximum(8, periods * min(days / 7, 1) / 2))
    totals = np.sum(demand, axis=1, where=demand > 0)
    years = np.maximum(periods * days / 364, 1)
    least = np.where(regular, totals * _DOMINANT / (_DOMINANT + (1 - _DOMINANT) * years), np.inf)
    keys, places, units, at = sales.figures(sales.values >= least[np.maximum(sales.owners, 0)])
    if not len(keys):
        return Part()
    third = np.partition(np.nan_to_num(demand[keys]), -3, axis=1)[:, -3]
    # One that has since been returned is no longer in its period's demand.
    odd = np.flatnonzero((units >= 4 * third) & (demand[keys, places] >= 0.8 * units))
    shares = units / (units + np.maximum(totals[keys] - units, 0) / years[keys])
    said, notes = {}, []
    for line in odd.tolist():
        key, row = int(keys[line]), int(at[-1][line])
        index = table.periods[at[0][line]] if table.periods else table.index("quantity")
        cure = "empty that cell" if table.periods else table.options.cure("drop", _naming(table, row))
        sale = f"{units[line]:,.10g} units in {sales.calendar.label(int(places[line]))}"
        sale = sale.replace(" in ", " on ") if days == 1 else sale
        text = (
            f"One {'figure' if table.periods else 'line'} of {sale} is {shares[line]:.0%} of a year's demand"
        )
        notes.append((key, f"{text}. If it will not come again, {cure}."))
        said[line] = row, index, f"{text} for {items.label(key)}", cure
    if not said:
        return Part()
    row, index, text, cure = said[max(said, key=lambda line: units[line])]
    others = f" The notes name {len(said) - 1:,} more." * (len(said) > 1)
    text = f"{table.problem(row, index, '').place}: o{text[1:]}. If it will not come again, {cure}.{others}"
    return Part(notes=notes, warnings=[Caution(text, np.unique(keys[odd]))])


def _naming(table: InputTable, row: int) -> str:
    """A rule that picks out this line, in next week's export too."""
    indexes = (table.index(name) for name in ("sku", "location", "date", "quantity") if name in table)
    return AND.join(f"{table.headers[at]}={as_text(table.grid.columns[at][row])}" for at in indexes)
