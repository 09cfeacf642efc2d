"""What the tables read so far have said, and what one more adds. Neither changes once it is made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Kits
from xl_addin.clock import current_day

from .columns.table import InputTable
from .history.periods import Clock
from .keys import Keys
from .layers import Layer, Layers
from .options import Options
from .problems import Problem
from .settings import Settings


@dataclass(frozen=True)
class Terms:
    """What goes with the tables. All but the first and the last come from a planning workbook."""

    settings: Settings  # the planner's own, and the starter values that they have confirmed
    starters: Settings = field(default_factory=dict)  # those that nobody has confirmed or changed
    entries: InputTable | None = None  # the rows of its Items sheet in which something was typed
    listed: set[str] | None = None  # all the SKUs on that sheet
    warnings: Sequence[str] = ()  # of the files


@dataclass(frozen=True)
class Part:
    """What one table adds to the catalogue."""

    layers: Sequence[Layer] = ()  # fields of the items
    facts: Mapping[str, Any] = field(default_factory=dict)  # other fields of `Catalogue`, by their names
    problems: Sequence[Problem] = ()
    notes: Sequence[tuple[int, str]] = ()  # each for one item
    warnings: Sequence[str] = ()
    chosen: Sequence[str] = ()  # lines for the terminal on how it was read
    clock: Clock | None = None  # if it has moved the day of planning
    arguments: Mapping[str, Any] = field(default_factory=dict)  # of `solve`

    def __add__(self, other: "Part") -> "Part":
        lists = ("layers", "problems", "notes", "warnings", "chosen")
        joined: Any = {name: [*getattr(self, name), *getattr(other, name)] for name in lists}
        joined |= {name: {**getattr(self, name), **getattr(other, name)} for name in ("facts", "arguments")}
        return Part(**joined, clock=other.clock or self.clock)


@dataclass(frozen=True, eq=False)
class Known:
    keys: Keys
    tables: Mapping[str, InputTable]  # by kind, all but Items
    lists: Sequence[InputTable]  # of Items
    settings: Settings  # the planner's own
    options: Options
    said: Part = field(default_factory=Part)

    def after(self, part: Part) -> "Known":
        return replace(self, said=self.said + part)

    @property
    def layers(self) -> Layers:
        return Layers(self.keys).plus(*self.said.layers)

    @property
    def clock(self) -> Clock:
        return self.said.clock or Clock(self.options.today or self.options.now)

    @property
    def dated_clock(self) -> Clock:
        """For a table with dates, which need a day to count from."""
        return Clock(self.clock.today or current_day(), self.clock.calendar)

    @property
    def today(self) -> int:
        return (self.clock.today or current_day()).toordinal()

    def linked(self, name: str) -> tuple[Bools, Bools]:
        """The items that have this link, and those to which one leads."""
        ends, link = np.zeros((2, len(self.keys)), bool), self.said.arguments.get(name)
        if isinstance(link, Kits):
            ends[0, link.kit], ends[1, link.item] = True, True
        elif link is not None:
            ends[0], ends[1, link[link >= 0].astype(np.intp)] = link >= 0, True
        return ends[0], ends[1]

    @property
    def unbought(self) -> Bools:
        """Kits and old codes."""
        return self.linked("kits")[0] | self.linked("replaced_by")[0]

    @property
    def derived(self) -> Bools:
        """The items that get demand from others, and so need no sales of their own."""
        ends = [self.linked(name)[1] for name in ("kits", "replaced_by", "supplied_by")]
        return np.logical_or.reduce([*ends, self.linked("like")[0]])

    @property
    def refused(self) -> Bools:
        return np.isin(np.arange(len(self.keys)), [p.item for p in self.said.problems if p.item is not None])

    def list_with(self, name: str) -> InputTable | None:
        """The first list that has a column for this field."""
        return next((table for table in self.lists if name in table), None)
