"""The choices that settle how a table is read."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

# Each is an option of the command, with hyphens, and a name in a block of settings.
CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "period": ("day", "week", "month"),
}
# Settings that hold a day.
DAYS = {
    "history_start": "The first day that the history covers. Each item counts from then, or its launch.",
    "history_end": "The last day that the history covers, which settles whether its last period is whole.",
    "today": "The day of planning. If left out, it is the clock's date for a planning workbook, and "
    "otherwise the day after the history ends.",
}
# Options of the command that may be repeated. Among settings, each takes a row, written as HEADER=VALUE.
RULES = {
    "keep": "Only the lines of the history with this value count.",
    "drop": "The lines of the history with this value do not count.",
    "column": "Reads the column with this header as the field after the = sign.",
}


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the evidence in the table."""

    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    period: str | None = None
    history_end: date | None = None
    in_cells: bool = False  # a worksheet function asks, so there is no command line to point to
    history_start: date | None = None
    today: date | None = None
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    now: date | None = None  # the clock's date, for a planning workbook only

    @property
    def exported(self) -> bool:
        """Whether the tables are a system's exports, as those of a planning workbook are."""
        return self.now is not None

    def ignores(self, header: str) -> bool:
        """Whether the planner has said that this column is not to be read."""
        ignored = (theirs for theirs, ours in self.columns.items() if loosely(ours) == "ignore")
        return loosely(header) in map(loosely, ignored)

    def cure(self, name: str, *values: str) -> str:
        """How to give a choice or a setting, for the end of a message."""
        values = values or CHOICES[name]
        if self.in_cells:
            return f"add {name} to the settings, with {' or '.join(values)}"
        if name in RULES:
            return "use " + " or ".join(f"--{name} {quoted(value)}" for value in values)
        option = f"--{name.replace('_', '-')} " if name in CHOICES else f"--set {name}="
        return "use " + " or ".join(option + value for value in values)

    def renaming(self, header: str, name: str) -> str:
        """How to say what a column holds."""
        if not self.in_cells:
            return self.cure("column", f"{header}={name}")
        return "give it another header" if name == "ignore" else f"change its header to {name}"


def answers(name: str, *values: str) -> list[list[str]]:
    """The words that each value of a choice would add to the command."""
    return [[f"--{name.replace('_', '-')}", value] for value in values or CHOICES[name]]


def loosely(text: str) -> str:
    """A header as it is compared with one that was typed: its letters and digits."""
    return "".join(filter(str.isalnum, text.casefold()))


def quoted(word: str, windows: bool = os.name == "nt") -> str:
    """One word of a command, which the shell passes on as text whatever a file has put in it.

    >>> print(quoted("Sales=ignore"), quoted("$(x)=sku", windows=False), quoted('$(x)"=sku', windows=True))
    "Sales=ignore" '$(x)=sku' "$ (x) =sku"
    """
    word = re.sub("[\x00-\x1f\x7f-\x9f]", " ", word)
    if not windows:
        return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
    # No one quoting suits both cmd and PowerShell. Headers and values match without their spaces and quotes.
    word = re.sub(r"\$(?=[\w({$?^:])|%(?=[^ =].*%)", r"\g<0> ", re.sub('["`“”„]', " ", word))
    return f'"{word} "' if word.endswith("\\") else f'"{word}"'
