"""What can go wrong in reading: with everything, with one row, or only perhaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self


class TableError(Exception):
    """Nothing could be done. The text names the cause and the cure.

    `options` holds the words that would settle a doubt if added to the command, where there are any.
    Where no answer is the likeliest, `answers` holds the words for each, and `samples` what each would read.
    """

    def __init__(
        self,
        message: str,
        options: Sequence[str] = (),
        answers: Sequence[list[str]] = (),
        samples: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.options, self.answers, self.samples = list(options), list(answers), list(samples)


class NoInput(TableError):
    """A file or sheet that is something else than an input, such as a picture or a report."""


class Caution(str):
    """A warning that knows what it concerns: some items, or a share of a table. Any other concerns all."""

    items: Any
    share: float

    def __new__(cls, text: str, items: Any = None, share: float = 1.0) -> Self:
        caution = super().__new__(cls, text)
        caution.items, caution.share = items, share
        return caution


@dataclass(frozen=True)
class Problem:
    """A fault at one place. `item` is the row of the catalogue that it refuses, if any."""

    source: str  # the file's name, or the argument's for a range
    sheet: str  # "" for a text file or a range
    row: int  # as the sheet numbers it
    column: str  # the header as typed, "" if no one column is at fault
    value: str  # as typed
    message: str
    item: int | None = None
    sku: str = ""
    letter: str = ""  # of the column

    @property
    def place(self) -> str:
        """Such as "items.xlsx, sheet Items, cell F12"."""
        cell = f"cell {self.letter}{self.row}" if self.letter else f"row {self.row}"
        return ", ".join(filter(None, [self.source, self.sheet and f"sheet {self.sheet}", cell]))
