"""Reads exports that nobody has sorted yet, as `fuzzyinv start` gets them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..catalogue import Catalogue
from ..known import Terms
from ..options import CHOICES, Options
from ..questions import settled
from ..settings import Settings, merged, with_choices
from .recipe import Export, Shelf, follow
from .sorting import sort_exports

# What a planning workbook must record, and how each export was read.
Sorted = tuple[Terms, dict[Export, str]]


def read_exports(
    files: Sequence[tuple[str | None, Path]],
    terms: Terms,
    sheets: Sequence[str] = (),
    encoding: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> tuple[Catalogue, Sorted]:
    """`files` pairs each path with its kind, if the planner has said."""
    shelf = Shelf(with_choices(Options(), terms.settings), progress)

    def read(tacit: Settings) -> tuple[Catalogue, Sorted]:
        answered = replace(terms, settings=merged(terms.settings, tacit))
        recipe = sort_exports(files, answered, sheets, encoding, shelf)
        catalogue, tables = follow(recipe, shelf)
        told = {export: table.parts[0].chosen() for export, table in tables.items()}
        # A choice that makes no difference today is not recorded, since it may next week.
        settings, idle = recipe.terms.settings, tacit.keys() & CHOICES
        kept = {name: value for name, value in settings.items() if name not in idle}
        return catalogue, (replace(recipe.terms, settings=kept), told)

    return settled(read)
