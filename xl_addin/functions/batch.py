"""Numeric arguments lined up as one row an item, and results lined up with them again."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fuzzyinv.face import Fault, Floats, InputError, out_of_limits
from xl_addin.tables import read_numbers

from .arguments import NUMBERS
from .cells import Cells, column, refusal, to_cells, to_rows


class Batch:
    """`values` has a number, or an array with one for each row, for each argument. NaN is empty or unread.

    A row is blank if all its cells are empty, not counting single values that serve every row.
    """

    def __init__(
        self, arguments: Mapping[str, Cells], optional: Collection[str], decimal: str | None = None
    ) -> None:
        self.values: dict[str, Any] = {}
        self.optional = optional
        unread: dict[str, dict[int, str]] = {}
        for name, cells in arguments.items():
            match cells:  # One plain number is the usual case, and skips the readers.
                case None | [[None]]:
                    self.values[name] = np.nan
                case float(number) | [[float(number)]]:
                    self.values[name] = float(number)
                case _:
                    self.values[name], unread[name] = _numbers(column(cells, name), name, decimal)
        lengths = {name: len(values) for name, values in self.values.items() if type(values) is not float}
        self.count = _row_count(lengths)
        self.refused = _joined_by_row(
            (row, message)
            for name, messages in unread.items()
            for at, message in messages.items()
            for row in ([at] if name in lengths else range(self.count))
        )
        self.blank = self._blank(lengths or self.values, unread)

    def _blank(self, own: Collection[str], unread: Mapping[str, Mapping[int, str]]) -> list[int]:
        if self.count == 1:
            return [] if self.refused or any(value == value for value in self.values.values()) else [0]
        if all(name in self.optional for name in own):
            return []
        empty: Any = np.isnan([self.values[name] for name in own]).all(axis=0)
        empty[[row for name in own for row in unread[name]]] = False
        return np.flatnonzero(empty).tolist()

    def array(self, name: str) -> Floats:
        return np.full(self.count, self.values[name])

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Record faults. A row that is already refused is not blamed again for what follows from that."""
        self.refused = _joined_by_row((fault.item, fault.message) for fault in faults) | self.refused

    def check_limits(self, *names: str) -> None:
        self.refuse(
            fault
            for name in names or self.values
            for fault in out_of_limits(NUMBERS[name], self.array(name), optional=name in self.optional)
        )

    def sound(self) -> Any:
        """Which rows are not refused."""
        return np.isin(np.arange(self.count), list(self.refused), invert=True)

    def apply(self, formula: Callable[..., Sequence[Floats]]) -> Cells:
        """The cells that `formula` gives, called once with an array of the sound rows for each argument."""
        sound = self.sound()
        found = formula(*(self.array(name)[sound] for name in self.values))
        results = np.full((len(found), self.count), np.nan)
        results[:, sound] = found
        return self.cells(list(results))

    def cells(self, results: Sequence[Any]) -> Cells:
        """A row for each item, from an array for each result. One result of one item is a bare value."""
        rows = to_rows(map(to_cells, results))
        for row, message in self.refused.items():
            rows[row] = [refusal(message), *[""] * (len(results) - 1)]
        for row in self.blank:
            rows[row] = [""] * len(results)
        return rows[0][0] if self.count == len(results) == 1 else rows


def _numbers(cells: list[Any], name: str, decimal: str | None) -> tuple[Any, dict[int, str]]:
    if len(cells) == 1 and type(cells[0]) is int:
        return float(cells[0]), {}
    values, messages = read_numbers(cells, name, decimal)
    return (values if len(cells) > 1 else float(values[0])), messages


def _row_count(lengths: Mapping[str, int]) -> int:
    named = {length: name for name, length in reversed(list(lengths.items()))}
    if len(named) > 1:
        found = " but ".join(f"{name} has {length} rows" for length, name in reversed(named.items()))
        raise InputError(f"{found}: give columns of one length, or one value for all rows")
    return next(iter(named), 1)


def _joined_by_row(messages: Iterable[tuple[int, str]]) -> dict[int, str]:
    joined: dict[int, str] = {}
    for row, message in messages:
        joined[row] = f"{joined[row]}; {message}" if row in joined else message
    return joined
