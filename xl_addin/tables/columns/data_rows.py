"""Tells a table's data from its empty rows, totals, repeated headers and footnotes."""

import re
from collections.abc import Hashable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fuzzyinv.face import Bools
from xl_addin.wording import listed

from ..declaration import FIELDS, ITEMS
from ..grid import Grid
from ..problems import Caution
from ..values.cells import as_text, is_error
from ..values.numbers import read_numbers, spelling
from .headers import is_sku, read_header
from .table import InputTable

_TOTAL = r"(?:grand |sub ?-?)?totals?"
_SURELY_TOTAL = re.compile(rf"{_TOTAL} ?:?", re.IGNORECASE)
_MAYBE_TOTAL = re.compile(
    rf"(?:{_TOTAL}|sum|summe|gesamt\w*|totaal|totale|average)(?![\w-]).*|.* {_TOTAL}:?", re.IGNORECASE
)
_SUMMARY = re.compile(
    r"\b(?:summary|zusammenfassung|r[eé]sum[eéo]n?|riepilogo|samenvatting|legend)\b", re.IGNORECASE
)
_STATISTIC = re.compile(
    r"(?:total|sum|average|mean|median|count|number of|min(?:imum)?|max(?:imum)?)(?![\w-])", re.IGNORECASE
)
_SUMMARY_ROWS = 40
_HINT = re.compile("tota|sum|gesamt|average")


def with_data_rows(table: InputTable, header: int, first: int, cuts: dict[Hashable, Grid]) -> InputTable:
    """Cut the table's grid to its data. A range of items keeps the other rows, empty, so results line up."""
    grid = table.grid
    width = None if grid.widths is None else int(grid.widths[header])
    is_emptied, key = table.options.in_cells and table.kind == ITEMS, (first, *table.headers)
    _keep(table, np.arange(len(grid.rows)) >= first, {} if is_emptied else cuts, key)
    table.blank = _not_data(table)
    if is_emptied:
        for row in np.flatnonzero(table.blank).tolist():
            for column in table.grid.columns:
                column[row] = None  # type: ignore[index]
            table.grid.texts.clear()
    else:
        if table.blank.any():
            _keep(table, ~table.blank, cuts, (key, np.flatnonzero(table.blank).tobytes()))
        table.blank = np.zeros(len(table), bool)
    if width is not None:
        _check_widths(table, width)
    return table


def _keep(table: InputTable, keep: Bools, cuts: dict[Hashable, Grid], key: Hashable) -> None:
    if key not in cuts:
        cuts[key] = table.grid.keeping(keep)
    table.grid = replace(cuts[key], contents=table.grid.contents)
    table.grid.texts = cuts[key].texts


def _suspects(table: InputTable, keys: list[int]) -> list[int]:
    """The few rows worth a close look: those with an empty or telling key, and the last ones."""
    suspect = np.arange(len(table)) >= len(table) - 10
    for key in keys:
        texts, codes = table.texts_at(key)
        lower = "\0".join(texts).lower()
        hinted, header = _HINT.search(lower) is not None, table.headers[key].lower()
        odd = [
            not text or text == header or (hinted and bool(_HINT.search(text))) for text in lower.split("\0")
        ]
        suspect |= np.array(odd, bool)[codes]
    return np.flatnonzero(suspect).tolist()


def _not_data(table: InputTable) -> Bools:
    read = sorted([index for index, _ in table.fields.values()] + table.periods)
    keys = [table.index(name) for name in ("sku", "profile", "component") if name in table] or read[:1] or [0]
    columns, rows = table.grid.columns, table.grid.rows
    left_out, blank = [], np.zeros(len(table), bool)
    last = len(table) - 1  # the last row that may be data

    def gaps(row: int) -> int:
        return sum(not as_text(columns[index][row]) for index in read)

    def is_no_line(cells: list[str]) -> bool:
        """Such as a payment, or the name of a customer above their lines."""
        return "quantity" in table and not (cells[keys[0]] or cells[table.index("quantity")])

    fullest = min(map(gaps, range(min(len(table), 20))), default=0)
    if (summary := _summary_start(table)) is not None:
        blank[summary:], last = True, summary - 1
        span = f"rows {rows[summary]} to {rows[-1]}" if summary < len(table) - 1 else f"row {rows[-1]}"
        table.warnings.append(
            Caution(f"{table.grid.place}: left out as a summary under the table: {span}.", share=0)
        )
    for row in reversed([row for row in _suspects(table, keys) if not blank[row]]):
        cells = [as_text(column[row]) for column in columns]
        filled = [cell for cell in cells if cell]
        labels = [cells[key] for key in keys if cells[key]] or filled[:1]
        if not filled:
            blank[row] = True
        elif (
            any(map(_SURELY_TOTAL.fullmatch, labels))
            or is_no_line(cells)
            or (
                any(map(_MAYBE_TOTAL.fullmatch, labels))
                and (
                    gaps(row) > fullest or _is_last_total(labels, row, last) or _is_subtotal(table, row, keys)
                )
            )
            or (row == last and "sku" in table and not cells[keys[0]] and _adds_up(table, row))
            or all(cells[index].lower() == table.headers[index].lower() for index in read or keys)
            or (row == last and len(filled) == 1 and len(columns) > 1 and _is_footnote(table, row, filled[0]))
        ):
            blank[row] = True
            left_out.append(f'{rows[row]} ("{labels[0][:40]}")')
        if blank[row] and row == last:
            last -= 1
    if left_out:
        which = listed(reversed(left_out))
        text = f"{table.grid.place}: left out as totals, headers or notes: row {which}."
        table.warnings.append(Caution(text, share=0))
    return blank


def _summary_start(table: InputTable) -> int | None:
    """Where other matter starts under the data: after an empty row, with a title or a header of its own."""
    if "sku" not in table:
        return None
    numbers, start = table.grid.rows, max(len(table) - _SUMMARY_ROWS, 0)
    columns = table.grid.columns
    filled = [at for at in range(start, len(table)) if any(as_text(column[at]) for column in columns)]
    figures = [i for name, (i, _) in table.fields.items() if FIELDS[name].unit] + table.periods
    key = table.index("sku")

    def is_header(cells: list[str]) -> bool:
        texts = list(filter(None, cells))
        worded = all(spelling(text)[:2] == (None, None) and not is_error(text) for text in texts)
        own = is_sku(cells[key]) and any(
            read_header(cells[i], table.kind) or i in table.periods for i in figures
        )
        over_figures = any(len(cells[i]) > 3 for i in figures)
        coded = any(map(str.isdigit, cells[key]))
        return worded and over_figures and len(set(texts)) == len(texts) > 1 and not (own or coded)

    for above, at in pairwise(filled):
        if numbers[at] - numbers[above] > 1:
            rest = [[as_text(column[row]) for column in columns] for row in filled if row >= at]
            first = list(filter(None, rest[0]))
            titled = len(first) == 1 and len(rest) > 1 and (_SUMMARY.search(first[0]) or is_header(rest[1]))
            keyless = len(rest) > 1 and not any(cells[key] for cells in rest)
            labelled = len(rest) > 1 and all(_STATISTIC.match(next(filter(None, cells))) for cells in rest)
            if titled or keyless or labelled or is_header(rest[0]):
                return at
    return None


def _is_last_total(labels: list[str], row: int, last: int) -> bool:
    """A last row called "Sum" is a total even if it is full. One called "Total 5W30" may be an item."""
    return row == last and any(_MAYBE_TOTAL.fullmatch(text) and text.rstrip(":").isalpha() for text in labels)


def _adds_up(table: InputTable, row: int) -> bool:
    """AutoSum leaves a total with no label."""
    for index in range(len(table.headers)):
        if row > 1 and as_text(table.grid.columns[index][row]):
            values = read_numbers(table.grid.columns[index], "total")[0]
            with np.errstate(all="ignore"):
                if values[row] > 0 and np.isclose(np.nansum(values[:row]), values[row], rtol=1e-4):
                    return True
    return False


def _is_subtotal(table: InputTable, row: int, keys: list[int]) -> bool:
    """Whether a row's figures add up the rows above it, back to the last total, within its profile."""
    if "date" in table:  # A total of sales lines has no date, and is known by that gap.
        return False
    columns, start = table.grid.columns, row
    while start > 0 and not any(_MAYBE_TOTAL.fullmatch(as_text(columns[key][start - 1])) for key in keys):
        start -= 1
    if "profile" in table:
        profile = columns[table.index("profile")]
        start = next(at for at in range(start, row + 1) if as_text(profile[at]) == as_text(profile[row]))
    if "normal_days" in table:
        columns = [columns[table.index("normal_days")]]
    adds_up = False
    for column in columns:
        if read_numbers([column[row]], "total", "point")[0][0] > 0:
            values = read_numbers(column[start : row + 1], "total", table.options.decimal)[0]
            if not (adds_up := bool(np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-4))):
                break
    return adds_up


def _is_footnote(table: InputTable, row: int, text: str) -> bool:
    """A lone text at the end is a note if it reads like a sentence, or has words and stands apart."""
    if row == 0:
        return False
    above = any(as_text(column[row - 1]) for column in table.grid.columns)
    apart = not above or table.grid.rows[row] - table.grid.rows[row - 1] > 1
    first = as_text(table.grid.columns[table.index("sku")][0]) if "sku" in table else ""
    wordy = text.count(" ") > first.count(" ") + (0 if apart or ":" in text else 1)
    return wordy or text.startswith(("# ", "*")) or not any(map(str.isalnum, text))


def _check_widths(table: InputTable, width: int) -> None:
    """In a text file, a line with more cells than the header has an unquoted separator somewhere."""
    widths, columns = table.grid.widths, table.grid.columns
    assert widths is not None
    long = np.flatnonzero(widths > width).tolist()
    usual = int(np.bincount(widths).argmax()) if long else width
    for row in long:
        if widths[row] > usual or any(as_text(column[row]) for column in columns[width:]):
            table.shifted[row] = (
                f"this line has {widths[row]} cells and the header has {width}, so its values may be in the "
                "wrong columns: put quotes around any text or number that holds the separator"
            )
    table.headers = table.headers[:width]
    named = max(index for index, text in enumerate(table.headers) if text) + 1
    if len(short := table.grid.rows[widths < named]):
        table.warnings.append(
            f"{table.grid.place}: fewer cells than the header in row {listed(short.tolist())}. "
            "The missing cells were taken to be the last ones, and empty."
        )
