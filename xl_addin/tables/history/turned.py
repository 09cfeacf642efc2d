"""Sales with the dates down the side: a column for each item, or one item and no SKU at all."""

import re
from pathlib import PurePath

import numpy as np

from xl_addin.wording import listed

from ..columns.headers import read_header
from ..columns.layout import likeliest_table
from ..columns.reshaping import as_lines, melted
from ..columns.spellings import in_english, known_words
from ..columns.table import InputTable
from ..declaration import ITEMS
from ..grid import Grid
from ..options import Options
from ..values.cells import as_text

_FEWEST_DATES = 4
# Known words that the name of a product may well have.
_NAMING = {"item", "sku", "no", "model", "of", "kit", "component", "promotion", "lot", "type", "like"}
_CALENDAR = {
    "hour",
    "hours",
    "weekday",
    "day",
    "week",
    "month",
    "quarter",
    "year",
    "time",
    "holiday",
    "season",
    "index",
    "unnamed",
}


def turned(grid: Grid, kind: str, options: Options) -> InputTable | None:
    table = likeliest_table(grid, kind, options)
    if table is None or "date" not in table or len(table) < _FEWEST_DATES or table.shifted:
        return None
    at, headers = table.index("date"), table.headers
    dates = table.contents[at]
    if dates.distinct < len(dates.texts) or len(set(map(as_text, table.grid.columns[at]))) < len(table):
        return None
    others = [i for i, text in enumerate(headers) if text and i != at and not options.ignores(text)]
    others = [i for i in others if not _is_calendar(table, i)]
    places = {headers[i]: i for i in others if _is_item(table, i)}
    # Beside a column of words, the figures are more likely to be those of lines.
    if len({headers[i] for i in others}) < len(others) or not all(
        table.contents[i].is_numeric or not table.contents[i].filled for i in others
    ):
        return None
    counts = (
        "quantity" in table
        and table.index("quantity") not in places.values()
        and "total" not in in_english(headers[table.index("quantity")])
    )
    header = "quantity"
    if len(places) > 1 and not counts and ("sku" not in table or table.index("sku") in places.values()):
        left = [headers[i] for i in table.unread if headers[i] and i not in places.values()]
        told = f"It has a column for each item: {listed(places, 3)}." + f" Not items: {listed(left)}." * bool(
            left
        )
    elif "quantity" in table and not table.doubt and "sku" not in table:
        index, meant = table.fields["quantity"]
        if meant.weak and table.contents[index].has_fractions:
            return None
        name = PurePath(grid.name).stem + f" {grid.sheet}" * bool(grid.sheet)
        places, header = {name: index}, headers[index]
        told = f'It has quantity from "{header}", and no SKU, so all is one item called "{name}".'
    else:
        return None
    table.fields, table.doubt = {"date": table.fields["date"]}, None
    table.reshaped, table.told = dict.fromkeys(places.values(), "quantity"), [told]
    columns, origins = melted(table, list(places.values()), "sku", list(places), "quantity")
    columns = {name: columns[name] for name in ("sku", "date")} | {
        "quantity": (header, columns["quantity"][1])
    }
    return as_lines([table], columns, origins, ("sku", "quantity"))


def _is_calendar(table: InputTable, index: int) -> bool:
    """By its header, or in any language by following from the date or counting the rows."""
    said = set(in_english(table.headers[index]))
    contents, dates = table.contents[index], table.contents[table.index("date")]
    if (
        said & _CALENDAR
        and not said & {"sales", "sold", "qty", "unit", "demand"}
        and not (said - known_words() - _CALENDAR and contents.is_numeric)
    ):
        return True
    days = [day for day in dates.days if day]
    if len(days) < max(len(dates.texts), 14) or not contents.filled:
        return False
    if not contents.is_numeric:  # the names of weekdays or months
        return any(
            len(set(zip(contents.texts, part, strict=True))) == len(set(part))
            for part in ([d.weekday() for d in days], [d.month for d in days])
        )
    parts = [
        (day.year, day.month, day.day, day.isoweekday(), day.weekday(), day.isocalendar().week)
        for day in days
    ]
    return bool(
        (contents.values == np.array(parts).T).all(axis=1).any()
        or np.mean(np.diff(contents.values) == 1) > 0.95
    )


def _is_item(table: InputTable, index: int) -> bool:
    """A column of units, under a header that says nothing else that we know."""
    text, contents = table.headers[index], table.contents[index]
    plain = read_header(text, ITEMS) is not None and not re.search(r"\d|\b[A-Za-z]$", text)
    named = not plain and set(in_english(text)) & known_words() <= _NAMING
    return (
        named
        and (contents.is_numeric or not contents.filled)
        and not (contents.is_money or contents.is_percent)
    )
