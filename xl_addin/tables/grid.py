"""Cells before any table is found among them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fuzzyinv.face import Bools, Ints

from .columns.contents import Contents
from .problems import Problem
from .values.cells import CellColumn, first_rows, keeping, paired


@dataclass(eq=False)
class Grid:
    """The cells of a sheet, a text file or a range, by column."""

    name: str
    columns: list[CellColumn]
    rows: Ints  # the number that each row has on the sheet
    sheet: str = ""
    format: str = "range"
    path: Path | None = None
    usual_decimal: str | None = None
    widths: NDArray[np.int32] | None = None  # in a text file, the cells on each line
    warnings: list[str] = field(default_factory=list)
    shown: dict[int, str] = field(default_factory=dict)  # the columns formatted as "money" or "percent"
    contents: list[Contents] | None = None  # once a header is found; it outlasts any cutting of the rows
    # For cells that were put together from others: where the cell of a row number and a column came from.
    origin: Callable[[int, int | None], Problem] | None = None
    texts: dict[int, tuple[list[str], Ints]] = field(default_factory=dict, init=False)  # a cache
    # The same without its header or its totals. Each kind of table that is tried would cut it again.
    cuts: dict[Hashable, "Grid"] = field(default_factory=dict, init=False)

    @property
    def place(self) -> str:
        return f"{self.name}, sheet {self.sheet}" if self.sheet else self.name

    def keeping(self, wanted: Bools) -> "Grid":
        """The same with only these rows."""
        widths = None if self.widths is None else self.widths[wanted]
        grid = replace(self, columns=keeping(self.columns, wanted), rows=self.rows[wanted], widths=widths)
        for index, (texts, codes) in self.texts.items():  # Numbering a column again would cost more.
            kept = codes[wanted]
            fresh = paired(kept, np.zeros_like(kept))
            grid.texts[index] = [texts[at] for at in kept[first_rows(fresh)].tolist()], fresh
        return grid


@dataclass(frozen=True)
class Glance:
    """What can quickly be told of a sheet or a text file."""

    place: str
    sheet: str  # "" if the file has no other
    exceeds: Callable[[int], bool]  # whether it surely has more filled rows than this
    head: Callable[[], Grid | None] = lambda: None  # its first rows


RowGuard = Callable[[Glance], None]
