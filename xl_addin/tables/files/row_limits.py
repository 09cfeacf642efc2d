"""Refuses a table with too many rows from a glance at its file, before the rows are read."""

from collections.abc import Collection
from contextlib import suppress

from ..columns.layout import own_history, table_of
from ..columns.sighting import Sighting, is_history_alone
from ..declaration import ITEMS, KINDS, kind_named
from ..grid import Glance, RowGuard
from ..limits import HEADER_WITHIN
from ..options import Options
from ..problems import TableError


def row_guard(kinds: Collection[str | None], options: Options) -> RowGuard:
    """`kinds` are the tables that the file was given as. None stands for whatever it holds."""
    most = {name: kind.most_rows for name, kind in KINDS.items()}

    def guard(glance: Glance) -> None:
        # Titles and totals take rows too. A table that is only just too long is refused once it is read.
        if not glance.exceeds(min(most.values()) + HEADER_WITHIN):
            return
        kind = None
        with suppress(TableError):  # The reader will say what is wrong.
            kind = _kind(glance, kinds, options)
        if kind in most and glance.exceeds(most[kind] + HEADER_WITHIN):
            other = " If it holds sales, give it with --history." * (None in kinds or kind == ITEMS)
            raise TableError(
                f"{glance.place} has too many rows: the limit is {most[kind]:,} for {kind}. "
                f"Split it, or export less.{other}"
            )

    return guard


def _kind(glance: Glance, kinds: Collection[str | None], options: Options) -> str | None:
    if glance.sheet:
        return None if (named := kind_named(glance.sheet)) == ITEMS else named
    kind, *others = set(kinds)
    if others or kind not in (None, ITEMS):
        return None if others else kind
    if (head := glance.head()) is None:
        return None
    kind = kind or Sighting(head, options).kind()
    if kind == ITEMS:  # A file that is given as items may turn out to be sales.
        table = table_of(head, ITEMS, options)
        if table is None or is_history_alone(table) or own_history(table) is not None:
            return None
    return kind
