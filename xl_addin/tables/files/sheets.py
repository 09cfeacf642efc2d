"""Which sheet of a workbook holds a table."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from fuzzyinv.face import ITEM
from xl_addin.wording import listed

from ..columns.layout import no_table, own_history, table_of
from ..columns.sighting import is_sales_lines
from ..columns.spellings import squashed
from ..columns.table import InputTable
from ..declaration import ITEMS, KINDS, LABELS, SETTINGS_TABLE, kind_named
from ..options import Options
from ..problems import TableError
from ..settings import Settings, read_settings, with_unit
from ..values.cells import Cell

if TYPE_CHECKING:
    from ..formats import Book

# Names that a planner's sheet of items may well have too.
_EVERYDAY = ("In stock", "Forecast", "Open orders", "Prices", "Suppliers")


def reserved_for(sheet: str) -> str | None:
    """The kind that a sheet's name alone makes it. A newer kind's name may already be in use for sales."""
    kind = kind_named(sheet)
    return kind if kind and (KINDS[kind].released or kind in _EVERYDAY) else None


def sheet_choice(text: str) -> tuple[str | None, str]:
    """The kind, if any, and the sheet in a value such as "Stock" or "history=Sales 2024"."""
    kind, equals, name = text.partition("=")
    return (kind_named(kind), name) if equals and kind_named(kind) else (None, text)


def sheet_named(book: Book, name: str) -> str | None:
    alike = (sheet for sheet in book.sheets if sheet and squashed(sheet) == squashed(name))
    return name if name in book.sheets else next(alike, None)


def table_in(
    book: Book, kind: str, chosen: str | None, options: Options, search: bool, taken: Sequence[str] = ()
) -> InputTable | None:
    """A table on the sheet chosen, or the sheet of its name, or with `search` the one sheet that holds it."""
    named = sheet_named(book, chosen or kind)
    if chosen and named is None:
        sheets = f"Its sheets are {listed(book.sheets, 20)}" if any(book.sheets) else "It is a text file"
        raise TableError(f'{book.path.name} has no sheet "{chosen}". {sheets}.')
    if named is not None and named not in taken:
        table = table_of(book.grid(named), kind, options)
        if table is not None or chosen:
            return table
    others = [name for name in book.shown if name not in taken]
    if len(book.shown) > 1:
        others = [name for name in others if not reserved_for(name)]
    found = [table_of(book.grid(name), kind, options) for name in others] if search else []
    tables = [table for table in found if table is not None]
    if kind == ITEMS and all(map(is_sales_lines, tables)):
        tables += filter(
            None, (_items_after_all(book, name, options) for name in book.shown if name not in others)
        )
    if len(tables) > 1:
        tables = [table for table in tables if len(table)] or tables[:1]
    if kind == ITEMS and len(tables) > 1:
        tables = _likeliest_items(tables)
    tables = [t for t in tables if t.is_plain] or [t for t in tables if t.is_sure and not t.sources] or tables
    if len(tables) > 1:
        prefix = "" if kind == ITEMS else f"{kind.lower().replace(' ', '-')}="
        names = [table.grid.sheet for table in tables]
        raise TableError(
            f"{book.path.name} has more than one sheet that could be {kind}: {listed(names)}. "
            + (
                "Name one on the Exports sheet."
                if options.exported
                else f'Name it, as in --sheet "{prefix}{names[0]}".'
            )
        )
    return tables[0] if tables else None


def _items_after_all(book: Book, name: str, options: Options) -> InputTable | None:
    """A planner's items may well be on a sheet called "In stock"."""
    kind = kind_named(name)
    if kind not in _EVERYDAY or (table := table_of(book.grid(name), ITEMS, options)) is None:
        return None
    has_costs = len(table.fields.keys() & ITEM.keys()) > 1
    return table if has_costs or table_of(book.grid(name), kind, options) is None else None


def _likeliest_items(tables: list[InputTable]) -> list[InputTable]:
    """Other tables have an SKU column too. Those with costs or demand come first."""
    elsewhere = {"sku", "lost_rate", "backorder_rate", *LABELS}
    rich = [table for table in tables if table.fields.keys() - elsewhere and not is_sales_lines(table)]
    plain = [
        t for t in rich if any(i not in t.newly_read for n, (i, _) in t.fields.items() if n not in elsewhere)
    ]
    return plain or rich or [table for table in tables if own_history(table) is not None] or tables


def required_table(book: Book, kind: str, chosen: str | None, options: Options) -> InputTable:
    """The table that a file was given as."""
    table = table_in(book, kind, chosen, options, search=True)
    if table is None:
        raise _not_found(book, kind, chosen, options)
    return with_rows(table)


def with_rows(table: InputTable) -> InputTable:
    if not len(table) and not KINDS[table.kind].may_be_empty:
        raise TableError(f"{table.grid.place} has headers in row {table.header_row}, but no rows under them.")
    return table


def _not_found(book: Book, kind: str, chosen: str | None, options: Options) -> TableError:
    named = sheet_named(book, chosen or kind)
    grids = [book.grid(name) for name in ([named] if named else book.shown)]
    grid = max(grids, key=lambda each: len(each.rows))
    error = no_table(grid, kind, options)
    if named or len(grids) == 1:
        return error
    return TableError(f"{error} No other sheet has one either: {listed(book.shown, 20)}.")


def settings_sheet(book: Book, chosen: str | None, options: Options, search: bool = False) -> Settings:
    name = sheet_named(book, chosen or SETTINGS_TABLE)
    table = table_in(book, SETTINGS_TABLE, chosen, replace(options, columns={}), search)
    if table is None:
        if name is not None and len(book.grid(name).rows):
            book.warnings.append(
                f"{book.grid(name).place} was not read: it needs the headers name and value."
            )
        return {}
    names, values = (table.grid.columns[table.index(column)] for column in ("name", "value"))
    for index in table.unread:
        if squashed(table.headers[index]) in ("unit", "units", "uom"):
            names = list(map(with_unit, names, table.grid.columns[index]))
    pairs = list(zip(names, values, strict=True))
    return settings_in(pairs, lambda row: table.problem(row, "value", "").place, options.decimal)


def settings_in(pairs: list[tuple[Cell, Cell]], place: Callable[[int], str], decimal: str | None) -> Settings:
    """Rows of names and values. A fault is told with the place of its row."""
    try:
        return read_settings(pairs, decimal)
    except TableError as error:
        row = bisect_left(range(len(pairs)), True, key=lambda row: _is_refused(pairs[: row + 1], decimal))
        raise TableError(f"{place(row)}: {error}") from None


def _is_refused(pairs: list[tuple[Cell, Cell]], decimal: str | None) -> bool:
    with suppress(TableError):
        read_settings(pairs, decimal)
        return False
    return True
