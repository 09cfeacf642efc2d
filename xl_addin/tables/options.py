"""The choices that settle how a file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# Each is an option of the command, with hyphens, and a name in the settings of a worksheet function.
CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "period": ("day", "week", "month"),
}


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the evidence in the file."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    period: str | None = None
    encoding: str | None = None
