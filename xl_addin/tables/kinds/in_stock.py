"""The In stock table: whether each item could be sold. History reads it, while it is being read itself."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np

from fuzzyinv.face import LONGEST_DAYS
from xl_addin.clock import current_day

from ..columns.layout import find_table, likeliest_table
from ..columns.reshaping import as_lines, named_columns
from ..columns.sighting import Sighting
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import HISTORY, IN_STOCK, Kind
from ..grid import Grid
from ..history.dating import days_in
from ..history.turned import turned
from ..known import Known, Part
from ..options import Options
from ..values.cells import Cell, as_text
from ..vocabulary import mentions, says, truth

_ENDS = {"from": 0, "start": 0, "since": 0, "to": 1, "until": 1, "end": 1}


def _read(table: InputTable, known: Known) -> Part:
    unused = HISTORY not in known.tables and len(table)
    return Part(
        warnings=[f"{table.grid.place} was not used: In stock needs a History table to go with."]
        if unused
        else []
    )


def _in_or_out_of_stock(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """Lines may say the opposite, under a header such as "Out of stock"."""
    rows = zip(*(column[:10] for column in grid.columns), strict=True)
    header: Iterable[Cell] = next((row for row in rows if sum(map(bool, row)) > 2), ())
    named = {text: "quantity" for text in map(as_text, header) if says(text, "out_of_stock", "flag_filler")}
    return find_table(grid, kind, replace(options, columns=named | dict(options.columns)))


def _spans(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """A row for each time out of stock, with its first and last day. One with no last day still lasts."""
    top = " ".join(as_text(cell) for column in grid.columns[:20] for cell in column[:1])
    is_named = any(mentions(text.replace("stockouts", "oos"), "out_of_stock") for text in (top, grid.place))
    if not is_named or (table := likeliest_table(grid, kind, options)) is None or "sku" not in table:
        return None
    ends = {
        _ENDS[word]: at for at, text in enumerate(table.headers) for word in in_english(text) if word in _ENDS
    }
    if len(set(ends.values())) < 2 or not table.contents[ends[0]].is_days:
        return None
    table.fields = {name: each for name, each in table.fields.items() if name in ("sku", "location")}
    table.doubt, table.reshaped = None, dict.fromkeys(ends.values(), "date")
    table.told.append(f'Each was out from "{table.headers[ends[0]]}" to "{table.headers[ends[1]]}".')
    (first, _), (last, unread) = (days_in(table, ends[end]) for end in (0, 1))
    last = np.where(np.isnan(last), np.maximum(first, (options.today or current_day()).toordinal()), last)
    last[list(unread)] = np.nan
    sound = (first <= last) & (last - first < LONGEST_DAYS)
    rows = np.repeat(np.arange(len(table)), np.where(sound, last - first + 1, 1).astype(np.intp))
    days = first[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
    dates = [
        date.fromordinal(int(day)) if ok else "a first and a later last day"
        for day, ok in zip(days, sound[rows], strict=True)
    ]
    columns = {
        key: (text, np.array(list(cells), object)[rows].tolist())
        for key, (text, cells) in named_columns(table).items()
    }
    columns |= {"date": ("date", dates), "quantity": ("in stock", [0] * len(rows))}
    origins = np.stack([0 * rows, rows, np.where(np.isnan(first), ends[0], ends[1])[rows]], axis=1)
    return as_lines([table], columns, origins, ("date",))


def _are_flags(table: InputTable, title: set[str]) -> bool:
    """Slow sellers have only 1 and 0 too, but mostly 0; and a till's lines may all be for one unit."""
    columns = table.periods[:: 1 + len(table.periods) // 20] or [table.index("quantity")]
    texts = [text for index in columns for text in table.contents[index].filled]
    flags = list(map(truth, texts))
    if not flags or None in flags:
        return False
    spelled = any(text.isalpha() for text in texts)
    return (
        spelled
        or bool(title & {"stock", "available", "availability"})
        or (len(flags) / 2 < sum(map(bool, flags)) < len(flags) and bool(table.periods))
    )


def _recognise(seen: Sighting) -> bool:
    if _spans(seen.grid, IN_STOCK, seen.options) is not None or seen.has_only_lines_of(IN_STOCK):
        return True
    sales = seen.sales
    return (
        sales is not None
        and not sales.sources
        and bool(sales.periods or seen.is_like_sales)
        and _are_flags(sales, seen.title)
    )


KIND = Kind(
    IN_STOCK,
    "whether each item was in stock, shaped like the history",
    fields=("sku", "date", "quantity", "location"),  # Its quantity is true or false, or the stock.
    required=("sku", "date", "quantity"),
    read=_read,
    recognise=_recognise,
    headers={"quantity": "in stock, available, on hand, stock, inventory"},
    layouts=(_spans, _in_or_out_of_stock, turned),
    by_period=True,
    stacks=True,
)
