"""Which table to read from which file, and the reading of them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from xl_addin.clock import current_day

from ..catalogue import Catalogue
from ..columns.header_row import score
from ..columns.table import InputTable
from ..declaration import KINDS, ORDER_HEADERS
from ..join import join_tables
from ..kinds.order_headers import with_order_headers
from ..known import Terms
from ..options import Options
from ..problems import TableError
from ..settings import Settings, with_choices
from .row_limits import row_guard
from .sheets import required_table

if TYPE_CHECKING:
    from ..formats import Book

FORMAT_VERSION = 3  # of the template workbooks


@dataclass(frozen=True)
class Export:
    """One table in one file."""

    kind: str
    path: Path
    sheet: str = ""  # empty if the file shows only one
    encoding: str | None = None


@dataclass(frozen=True)
class Recipe:
    """What a planning workbook says."""

    exports: list[Export]
    terms: Terms


class Shelf:
    """Opens each file once. `progress` is told how much of the work is done."""

    def __init__(self, options: Options, progress: Callable[[float], None] | None = None) -> None:
        self.options, self.progress = options, progress or (lambda _: None)
        self.books: dict[Path, Book] = {}
        self._sizes: dict[Path, int] = {}

    def expect(self, paths: Iterable[Path]) -> None:
        self._sizes |= {path: max(path.stat().st_size, 1) if path.is_file() else 1 for path in paths}

    def open(self, path: Path, encoding: str | None, kinds: Collection[str | None]) -> Book:
        """`kinds` are the tables that the file was given as. None stands for whatever it holds."""
        from ..formats import open_book

        if path not in self.books:
            before, total = sum(self._sizes[each] for each in self.books), sum(self._sizes.values())

            def report(share: float) -> None:  # Reading is about half of the work.
                self.progress(0.5 * (before + share * self._sizes[path]) / total)

            book = open_book(
                path, encoding, lambda row: score(row, self.options), report, row_guard(kinds, self.options)
            )
            if book.version > FORMAT_VERSION:
                raise TableError(
                    f"{path.name} is a template of format {book.version:g}, and this version of fuzzyinv "
                    f"reads up to format {FORMAT_VERSION}. Upgrade fuzzyinv."
                )
            self.books[path] = book
        return self.books[path]

    @property
    def warnings(self) -> list[str]:
        return [text for book in self.books.values() for text in book.warnings]


def joined_to(book: Book, heads: Sequence[InputTable], options: Options) -> Book:
    """The same book, where lines that have no dates get the columns of their order headers."""
    joined = copy(book)
    joined.grid = cache(lambda sheet: with_order_headers(book.grid(sheet), heads, options))
    return joined if heads else book


def exported_options(settings: Settings) -> Options:
    return with_choices(Options(now=current_day()), settings)


def follow(recipe: Recipe, shelf: Shelf) -> tuple[Catalogue, dict[Export, InputTable]]:
    """The catalogue, and the table that each export gave. The first plan and all later ones come this way."""
    options, found = exported_options(recipe.terms.settings), dict[Export, InputTable]()
    if not recipe.exports:
        raise TableError("A plan needs sales. Name their export on the Exports sheet.")
    shelf.expect(export.path for export in recipe.exports)
    for export in sorted(recipe.exports, key=lambda export: export.kind != ORDER_HEADERS):
        book = shelf.open(export.path, export.encoding, [export.kind])
        if KINDS[export.kind].leaves_out:
            book = joined_to(
                book, [table for table in found.values() if table.kind == ORDER_HEADERS], options
            )
        # An export may name its only sheet after the day on which it was made.
        found[export] = required_table(
            book, export.kind, export.sheet if len(book.sheets) > 1 else None, options
        )
    found = {export: found[export] for export in recipe.exports}
    terms = replace(recipe.terms, warnings=[*recipe.terms.warnings, *shelf.warnings])
    catalogue = join_tables(list(found.values()), terms)
    return replace(catalogue, named_files=[export.path for export in recipe.exports]), found
