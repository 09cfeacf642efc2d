"""A grid that nobody has said anything about, and the kind of table that it most likely is."""

from functools import cache

from fuzzyinv.face import ITEM

from ..declaration import HISTORY, ITEMS, KINDS, LABELS, SETTINGS_TABLE, SUPPLIERS
from ..grid import Grid
from ..options import Options
from .layout import own_history, table_of
from .spellings import in_english
from .table import InputTable


class Sighting:
    """What each kind's `recognise` looks at. A table is found only when it is asked for, and only once."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self.grid, self.options, self.title = grid, options, title(grid)
        self.table = cache(lambda kind: table_of(grid, kind, options))

    @property
    def sales(self) -> InputTable | None:
        return self.table(HISTORY)

    @property
    def listed(self) -> set[str]:
        """The fields that it has as a list of items."""
        items = self.table(ITEMS)
        return set() if items is None else set(items.fields)

    @property
    def names_items(self) -> bool:
        """Whether it plainly has a column of SKUs."""
        items = self.table(ITEMS)
        return items is not None and "sku" in items and bool({"item", "sku"} & items.words_of("sku"))

    @property
    def has_figures(self) -> bool:
        """Whether it gives what only a list of items would: stock, costs or the like."""
        return bool(self.listed & {*ITEM, "on_hand"} - {"annual_demand"})

    @property
    def is_by_period(self) -> bool:
        return self.sales is not None and bool(self.sales.periods) and not self.sales.doubt

    @property
    def is_like_sales(self) -> bool:
        if self.sales is None or self.sales.periods:
            return self.sales is not None and not self.has_figures
        # A count of stock may give the day on which it was taken.
        is_count = self.title & STOCK_WORDS and not self.title & FLOW_WORDS
        if self.sales.sources:  # dates down the side
            return not self.title & STOCK_WORDS
        return self.sales.sku_recurs() or not (self.has_figures or is_count)

    def has_only_lines_of(self, kind: str) -> bool:
        """Whether its headers make it dated lines of this kind, and not of sales."""
        if self.sales is not None and self.sales.is_sure:
            return False
        table = self.table(kind)
        return table is not None and table.is_sure and not table.sources and table.sku_recurs()

    def kind(self) -> str | None:
        """Raises `TableError` for our own results. Other kinds look like sales too, so they go first."""
        last = (SUPPLIERS, HISTORY, ITEMS, SETTINGS_TABLE)
        names = [*(name for name in KINDS if name not in last), *last]
        return next((name for name in names if KINDS[name].recognise(self)), None)


STOCK_WORDS = {"stock", "inventory", "soh"}
FLOW_WORDS = {"sales", "sold", "movement", "movements", "issue", "issues", "ledger", "usage", "demand", "out"}


def title(grid: Grid) -> set[str]:
    """The words of its file's and its sheet's name."""
    return set(in_english(f"{grid.name} {grid.sheet}".replace(".", " ")))


def is_sales_lines(table: InputTable) -> bool:
    """Whether what was taken for an Items table is a list of sales."""
    figures = (table.fields.keys() & ITEM.keys()) - {"annual_demand"}
    history = None if figures or table.period("annual_demand") == "year" else own_history(table)
    return history is not None and not history.periods


def is_history_alone(table: InputTable) -> bool:
    """Whether it is a list of sales, or holds nothing but periods for SKUs that come several times."""
    if table.fields.keys() <= {"sku", *LABELS} and len(table.texts("sku")[0]) < len(table):
        return own_history(table) is not None
    return is_sales_lines(table)
