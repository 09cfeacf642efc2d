"""Reads a planning workbook, of this format or any earlier one."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from xl_addin.clock import current_day
from xl_addin.wording import listed

from ..catalogue import Catalogue
from ..columns.layout import find_table
from ..columns.spellings import squashed
from ..columns.table import InputTable
from ..declaration import ITEMS, SETTINGS_TABLE, kind_named
from ..grid import Grid
from ..kinds import SIDE_TABLES
from ..known import Terms
from ..options import Options
from ..problems import TableError
from ..settings import SHARES, Settings, merged, read_share
from ..values.cells import Cell, as_text, keeping, letter
from ..vocabulary import truth
from .folder import named_file
from .recipe import Export, Recipe, Shelf, follow
from .sheets import settings_in, sheet_named

if TYPE_CHECKING:
    from ..formats import Book

PLAN_FORMAT = 1  # A new layout needs a new number, and the older ones must still be read.
MARK = "fuzzyinv planning workbook, format"
EXPORTS = "Exports"
EXPORT_HEADERS = ("Holds", "File", "Sheet", "Encoding")
CONFIRMED, STARTER = "confirmed", "starter value"
# The columns of the Items sheet, and the field of each. Those with none are only there to be looked at.
ITEM_HEADERS = {
    "SKU": "sku",
    "Location": "location",
    "Item": "",
    "Yearly sales at the start (units)": "",
    "Lead time (days)": "lead_time_days",
    "Unit cost": "unit_cost",
    "On hand": "on_hand",
    "Pack size": "pack_size",
    "Minimum order": "min_order",
    "Fill rate target": "fill_rate_target",
    "Discontinued": "discontinued",
}


def plan_format(book: Book) -> int:
    """0 for any other workbook. The mark is in a cell, which every program keeps when it saves."""
    name = sheet_named(book, EXPORTS)
    cells = (cell for column in (book.grid(name).columns if name else ()) for cell in column[:20])
    marks = (re.fullmatch(rf"{MARK} (\d{{1,6}})", as_text(cell)) for cell in cells)
    return next((int(mark[1]) for mark in marks if mark), 0)


def read_workbook(
    books: Mapping[str, Book],
    sheets: Mapping[str, str],
    given: Settings,
    encoding: str | None,
    shelf: Shelf,
) -> Catalogue:
    """Books beside that of Items stand in for the exports of their kind. `given` comes before Settings."""
    book, files = books[ITEMS], {kind: each.path for kind, each in books.items() if kind != ITEMS}
    if (version := plan_format(book)) > PLAN_FORMAT:
        raise TableError(
            f"{book.path.name} is a planning workbook of format {version}, and this version of fuzzyinv "
            f"reads up to format {PLAN_FORMAT}. Upgrade fuzzyinv."
        )
    named = _exports(book)
    exports = [export for export, _ in named if export.kind not in files]
    for export, place in named:
        if export.kind not in files and not export.path.exists():
            raise TableError(
                f"{place}: there is no file {export.path}. Save the export there, or mend the name."
            )
    exports += [Export(kind, path, sheets.get(kind, "")) for kind, path in files.items()]
    exports = [replace(export, encoding=encoding or export.encoding) for export in exports]
    for kind in SIDE_TABLES:  # The planner may have added a table as a sheet.
        if kind not in files and (sheet := sheet_named(book, kind)) and len(book.grid(sheet).rows):
            exports.append(Export(kind, book.path, sheet))
    settings, starters = _settings(book)
    recipe = Recipe(list(dict.fromkeys(exports)), Terms(merged(settings, given), starters, *_entries(book)))
    catalogue = follow(recipe, shelf)[0]
    paths = [*catalogue.named_files, *(export.path for export, _ in named)]
    return replace(catalogue, named_files=paths, workbook=book.path)


def _find_headers(book: Book, sheet: str, headers: Sequence[str]) -> tuple[Grid, int, dict[str, int]]:
    """A sheet, the place of the row that has these headers, and the column of each of its texts."""
    if (name := sheet_named(book, sheet)) is None:
        raise TableError(f"{book.path.name} has lost its {sheet} sheet. Give that sheet its name back.")
    grid = book.grid(name)
    for at in range(min(len(grid.rows), 100)):
        texts = {squashed(as_text(column[at])): i for i, column in reversed(list(enumerate(grid.columns)))}
        if all(squashed(header) in texts for header in headers):
            return grid, at, texts
    raise TableError(f"{grid.place} has lost its headers. Put back {listed(headers)}.")


def _cells(grid: Grid, texts: dict[str, int], row: int, headers: Sequence[str]) -> list[Cell]:
    return [grid.columns[texts[key]][row] if key in texts else None for key in map(squashed, headers)]


def _exports(book: Book) -> list[tuple[Export, str]]:
    """Each with the place of its name. Every name is checked before any file is opened."""
    grid, at, texts = _find_headers(book, EXPORTS, EXPORT_HEADERS[:2])
    found = []
    for row in range(at + 1, len(grid.rows)):
        kind, name, sheet, encoding = map(as_text, _cells(grid, texts, row, EXPORT_HEADERS))
        place = f"{grid.place}, cell {letter(texts['file'])}{grid.rows[row]}"
        if name and kind_named(kind) in (None, SETTINGS_TABLE):
            raise TableError(
                f'{place}: say what "{name}" holds, as one of {listed((ITEMS, *SIDE_TABLES), 20)}.'
            )
        if name:
            path = named_file(book.path.parent, name, place)
            found.append((Export(kind_named(kind) or "", path, sheet, encoding or None), place))
    return found


def _settings(book: Book) -> tuple[Settings, Settings]:
    """The planner's own, and the starter values that still stand."""
    grid, at, texts = _find_headers(book, SETTINGS_TABLE, ("name", "value"))
    pairs: list[tuple[Cell, Cell]] = []
    places, starters, shares = [], set[int | str](), {}
    for row in range(at + 1, len(grid.rows)):
        name, value, said, starter = _cells(grid, texts, row, ("name", "value", CONFIRMED, STARTER))
        place = f"{grid.place}, cell {letter(texts['value'])}{grid.rows[row]}"
        if as_text(said) and truth(as_text(said)) is None:
            place = f"{grid.place}, cell {letter(texts[CONFIRMED])}{grid.rows[row]}"
            raise TableError(f'{place}: confirmed must be yes, no or empty, not "{as_text(said)}".')
        if not as_text(value):
            continue
        if as_text(value) == as_text(starter) and not truth(as_text(said)):
            starters.add(as_text(name) if as_text(name) in SHARES else len(pairs))
        if as_text(name) in SHARES:
            shares[as_text(name)] = read_share(as_text(name), value, place)
        else:
            pairs.append((name, value))
            places.append(place)
    own = [row for row in range(len(pairs)) if row not in starters]
    settings, standing = (
        settings_in([pairs[row] for row in rows], [places[row] for row in rows].__getitem__, None)
        for rows in (own, [row for row in range(len(pairs)) if row in starters])
    )
    for name, share in shares.items():
        (standing if name in starters else settings)[name] = share
    return settings, standing


def _entries(book: Book) -> tuple[InputTable | None, set[str]]:
    """The rows and columns in which the planner has typed something, and all the SKUs."""
    grid, at, texts = _find_headers(book, ITEMS, ("sku",))
    ours = {texts[key]: name for header, name in ITEM_HEADERS.items() if (key := squashed(header)) in texts}
    keys = [index for index, name in ours.items() if name in ("sku", "location")]
    typed = {
        index: np.array([cell not in (None, "") for cell in column]) & (np.arange(len(column)) > at)
        for index, column in enumerate(grid.columns)
        if index not in keys and ours.get(index) != ""
    }
    used = [index for index, rows in typed.items() if rows.any()]
    skus = set(map(as_text, grid.columns[texts["sku"]][at + 1 :]))
    if not used:
        return None, skus
    rows = np.logical_or.reduce([typed[index] for index in used])
    rows[at] = True
    # The other columns are emptied, not taken out, so that each cell keeps its address.
    columns = [c if i in keys or i in used else [None] * len(c) for i, c in enumerate(grid.columns)]
    grid = replace(grid, columns=keeping(columns, rows), rows=grid.rows[rows], shown={})
    named = {as_text(grid.columns[i][0]): name for i, name in ours.items() if i in keys or i in used}
    return find_table(grid, ITEMS, Options(named, now=current_day())), skus
