"""What a module in `kinds` states about its kind of table. Everything else about the kind follows from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fuzzyinv.face import INPUTS, Field

from . import limits
from .options import loosely

# The kinds that code outside their own module has to know of.
ITEMS, HISTORY, SETTINGS_TABLE = "Items", "History", "Settings"
LEAD_TIMES, IN_STOCK, FORECAST = "Lead times", "In stock", "Forecast"
OPEN_ORDERS, ORDER_HEADERS = "Open orders", "Order headers"
PRICES, SUPPLIERS, KITS, LOTS, LOCATIONS = "Prices", "Suppliers", "Kits", "Lots", "Locations"

# What lost_rate may say in place of a figure, and the argument of `solve` that it becomes.
MEASURED, MEASURE = "measured", "measure_lost_rate"

# Fields that say what an item is. They are carried into the results too.
LABELS = ("location", "group", "supplier")
STOCK = ("on_hand", "on_order", "allocated")
# Each lost rate is 1 minus a backorder rate, which a table may give in its place.
BACKORDER_RATES = {
    "lost_rate": "backorder_rate",
    "lost_rate_low": "backorder_rate_high",
    "lost_rate_high": "backorder_rate_low",
}


class DayField(Field):
    """A date whose name does not say so."""

    @property
    def is_date(self) -> bool:
        return True


@dataclass(frozen=True)
class Kind:
    name: str  # that of its sheet, and with hyphens of its option
    help: str
    fields: tuple[str, ...]
    required: tuple[str, ...]  # One alone does not make a table, except of Items: it needs a second field.
    read: Callable[..., Any] | None = None  # (InputTable, Known) to a Part
    recognise: Callable[..., bool] = lambda _: False  # whether a Sighting that nobody has named is this kind
    headers: Mapping[str, str] = field(default_factory=dict)  # spellings that come first, as in words.toml
    columns: tuple[Field, ...] = ()  # the fields that no other table has
    layouts: tuple[Callable[..., Any], ...] = ()  # each is like `find_table`, which serves if there are none
    titles: frozenset[str] = frozenset()  # A file named so is no list of items, unless it has their figures.
    leaves_out: tuple[str, ...] = ()  # lists in vocabulary.toml: a line with such a status does not count
    supplies: tuple[str, ...] = ()  # If Items lacks the last of these, any sheet may be this table.
    always: bool = False  # Other tables may say the same, so it is read as None if it is not there.
    offers: bool = False  # Its columns fill the empty cells of Items.
    by_period: bool = False  # A column a period may stand for the date and the quantity.
    stacks: bool = False  # Several exports of it are read as one.
    may_be_empty: bool = True  # A header with no rows then says that there are none.
    released: bool = False  # The first release had it, so users rely on the order of its spellings.
    most_rows: int = limits.TEXT_ROWS

    @property
    def argument(self) -> str:
        """Its keyword in `read_files` and `read_ranges`."""
        return self.name.lower().replace(" ", "_")

    @property
    def option(self) -> str:
        return f"--{self.argument.replace('_', '-')}"


KINDS: dict[str, Kind] = {}  # in the order in which they are recognised and read
FIELDS = dict(INPUTS)  # every field that a table may hold


def declare(*kinds: Kind) -> None:
    for kind in kinds:
        KINDS[kind.name] = kind
        FIELDS.update({column.name: column for column in kind.columns})


def kind_named(text: str) -> str | None:
    """The kind that a sheet's name, a keyword or a cell names, whatever its spaces and letter case."""
    letters = loosely(text)
    return next((name for name in KINDS if loosely(name) == letters), None)
