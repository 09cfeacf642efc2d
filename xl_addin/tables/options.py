"""The choices that settle how a table is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

# Each is an option of the command, with hyphens, and a name in a block of settings.
CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "period": ("day", "week", "month"),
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

    def cure(self, name: str, *values: str) -> str:
        """How to give a choice or a setting, for the end of a message."""
        values = values or CHOICES[name]
        if self.in_cells:
            return f"add {name} to the settings, with {' or '.join(values)}"
        option = f"--{name.replace('_', '-')} " if name in CHOICES else f"--set {name}="
        return "use " + " or ".join(option + value for value in values)

    def renaming(self, header: str, name: str) -> str:
        """How to say what a column holds."""
        if not self.in_cells:
            return f'use --column "{header}={name}"'
        return "give it another header" if name == "ignore" else f"change its header to {name}"
