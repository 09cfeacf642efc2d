"""Reads a plain table, a template or a planning workbook, with the files that options name."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..catalogue import Catalogue
from ..columns.layout import no_table
from ..columns.sighting import is_history_alone
from ..columns.table import InputTable
from ..declaration import HISTORY, ITEMS, KINDS, LEAD_TIMES, ORDER_HEADERS, SETTINGS_TABLE, kind_named
from ..join import join_tables
from ..kinds import SIDE_TABLES
from ..known import Terms
from ..lacking import lacking
from ..options import Options
from ..problems import TableError
from ..questions import settled
from ..settings import COST_SHARE, SHARES, Settings, merged, read_settings, read_share, with_choices
from ..values.cells import Cell
from ..values.units import CALENDAR
from .planning_workbook import plan_format, read_workbook
from .recipe import Shelf, joined_to
from .sheets import required_table, settings_sheet, sheet_choice, sheet_named, table_in, with_rows

if TYPE_CHECKING:
    from ..formats import Book


def read_files(
    items: Path | str | None,
    *,
    lead_times: Path | str | None = None,
    lost_sales: Path | str | None = None,
    history: Path | str | None = None,
    settings: Mapping[str, Cell] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    period: str | None = None,
    encoding: str | None = None,
    progress: Callable[[float], None] | None = None,
    open_orders: Path | str | None = None,
    in_stock: Path | str | None = None,
    forecast: Path | str | None = None,
    keep: str | Sequence[str] = (),
    drop: str | Sequence[str] = (),
    prices: Path | str | None = None,
    suppliers: Path | str | None = None,
    **others: Path | str | None,
) -> Catalogue:
    """Read a catalogue. The keywords are the options of `fuzzyinv plan`; `progress` is told 0 to 1.

    A table with no file of its own is looked for in the workbook `items`. Raises `TableError`.
    """
    files = {"items": items, "lead_times": lead_times, "lost_sales": lost_sales, "history": history}
    files |= {"open_orders": open_orders, "in_stock": in_stock, "forecast": forecast, "prices": prices}
    if unknown := [name for name in others if kind_named(name) not in SIDE_TABLES]:
        raise TypeError(f"read_files() got an unexpected keyword argument {unknown[0]!r}")
    paths = {
        kind_named(name) or "": Path(path)
        for name, path in (files | {"suppliers": suppliers} | others).items()
        if path
    }
    if ITEMS not in paths and HISTORY not in paths:
        raise TableError(
            "Name a file of items, as in: fuzzyinv plan items.xlsx. Or give sales with --history."
        )
    choices: Any = {
        "decimal": decimal,
        "date_order": date_order,
        "period": period,
        "keep": keep,
        "drop": drop,
    }
    given = given_settings(settings or {}, columns or {}, **choices)
    shelf, main = Shelf(with_choices(Options(), given), progress), ITEMS if ITEMS in paths else HISTORY
    shelf.expect(paths.values())
    books = {
        kind: shelf.open(path, encoding, [k for k in paths if paths[k] == path])
        for kind, path in paths.items()
    }
    sheets = {
        kind or main: name
        for kind, name in map(sheet_choice, [sheet] if isinstance(sheet, str) else sheet or [])
    }
    if main == ITEMS and plan_format(books[ITEMS]):
        catalogue, _ = settled(
            lambda more: (read_workbook(books, sheets, merged(given, more), encoding, shelf), None)
        )
    else:
        for name in given.keys() & set(SHARES):
            instead = "unit_cost" if name == COST_SHARE else "weekly_sd"
            raise TableError(f"{name} is only for fuzzyinv start and its workbook. Give {instead} instead.")
        on_sheet = settings_sheet(books[main], sheets.get(SETTINGS_TABLE), shelf.options)
        calendar = {name: on_sheet[name] for name in CALENDAR if name in on_sheet and name not in given}
        given = merged(on_sheet, given_settings({**(settings or {}), **calendar}, columns or {}, **choices))
        catalogue, _ = settled(
            lambda more: (_plain(books, books[main], sheets, merged(given, more), shelf), None)
        )
    shelf.progress(1.0)
    return catalogue


def given_settings(
    settings: Mapping[str, Cell],
    columns: Mapping[str, str],
    keep: str | Sequence[str],
    drop: str | Sequence[str],
    **choices: str | None,
) -> Settings:
    """The command's options, as a Settings sheet would hold them."""
    for name in (name for name, value in settings.items() if value == ""):
        raise TableError(f"--set {name} has no value: write {name}=VALUE")
    pairs = [*choices.items(), *(pair for pair in settings.items() if pair[0] not in SHARES)]
    for name, rules in {"keep": keep, "drop": drop, "column": list(map("=".join, columns.items()))}.items():
        pairs += [(name, rule) for rule in ([rules] if isinstance(rules, str) else rules)]
    return read_settings(pairs) | {
        name: read_share(name, settings[name], "--set") for name in SHARES if name in settings
    }


def _plain(
    books: dict[str, Book], main: Book, sheets: dict[str, str], settings: Settings, shelf: Shelf
) -> Catalogue:
    """Each file is the table that it was given as, though one given as items may turn out to be a history."""
    options, tables = with_choices(Options(), settings), dict[str, InputTable]()
    for kind, book in sorted(books.items(), key=lambda pair: pair[0] != ORDER_HEADERS):
        book = joined_to(book, [tables[ORDER_HEADERS]] if ORDER_HEADERS in tables else [], options)
        named, table = sheet_named(book, sheets.get(kind, kind)), None
        if kind == ITEMS and book.version and not named:
            raise TableError(f"{book.path.name} has no Items sheet. The addin and lite templates have one.")
        if kind == ITEMS and HISTORY not in books:
            table = table_in(book, kind, sheets.get(kind), options, search=True)
            if table is None or is_history_alone(table):
                sales = table_in(book, HISTORY, named or sheets.get(HISTORY), options, search=True)
                table = table if sales is None else sales
        table = required_table(book, kind, sheets.get(kind), options) if table is None else with_rows(table)
        tables[table.kind] = table
    for kind in SIDE_TABLES:
        if (
            kind not in tables
            and (table := _on_another_sheet(main, kind, sheets.get(kind), tables, settings)) is not None
        ):
            tables[kind] = table
    return join_tables(list(tables.values()), Terms(settings, warnings=shelf.warnings))


def _on_another_sheet(
    book: Book, kind: str, chosen: str | None, tables: dict[str, InputTable], settings: Settings
) -> InputTable | None:
    """A table in the main workbook: by its sheet's name, or by its headers if it is needed."""
    lists, supplies = [tables[ITEMS]] if ITEMS in tables else [], KINDS[kind].supplies
    options = with_choices(Options(), settings)
    needed = not set(supplies[-1:]).isdisjoint(
        lacking(lists, settings, {k: t for k, t in tables.items() if k != ITEMS})
    )
    needed |= kind == LEAD_TIMES and "lead_time_profile" in tables.get(ITEMS, ())
    taken = [table.grid.sheet for table in tables.values() if table.grid.path == book.path]
    named = sheet_named(book, chosen or kind)
    try:
        table = table_in(book, kind, chosen, options, search=needed, taken=taken)
        if table is None and named is not None and named not in taken and len(book.grid(named).rows):
            raise no_table(book.grid(named), kind, options)
    except TableError as doubt:
        if needed or chosen:
            raise
        book.warnings.append(f"{doubt} The sheet was not read.")  # It may only share the name.
        return None
    return table if table is not None and len(table) else None
