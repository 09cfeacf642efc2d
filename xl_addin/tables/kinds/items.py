"""The Items table: the planner's own, exported lists, or a planning workbook's entries."""

import re

from fuzzyinv.face import ITEM, SETTINGS, YES_NO, Field
from xl_addin.wording import listed

from ..columns.choice import header_for
from ..columns.layout import find_table
from ..columns.reshaping import as_lines, melted
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import ITEMS, LABELS, MEASURE, STOCK, DayField, Kind
from ..grid import Grid
from ..item_cells import STAND_INS
from ..options import Options
from ..values.cells import as_text, is_placeholder

COLUMNS = (
    Field("replaced_by", "Replaced by", "", "The SKU that takes over, with this item's history and stock."),
    DayField(
        "replaced_on", "Replaced on", "", "The day on which it takes over. If left out, it already has."
    ),
    Field("like", "Like", "", "The SKU whose demand a new item borrows, until its own sales say more."),
    Field(
        "supplied_by",
        "Supplied by",
        "",
        "The location that this one draws from. The lead time is the move's.",
    ),
    Field(
        "next_order_date",
        "Next order date",
        "",
        "With review_days, one of the days on which orders are placed.",
    ),
    Field(
        "max_stock",
        "Maximum stock",
        "units",
        "Beside this, min_stock is today's reorder point, and no floor.",
    ),
    Field("purchase_unit", "Purchase unit", "", "What is bought, such as a box."),
    Field(
        "purchase_factor",
        "Purchase factor",
        "stock units",
        "The stock units in one purchase unit.",
        above=True,
    ),
    Field(
        "purchase_price",
        "Purchase price",
        "per purchase unit",
        "It prices the order. A unit_cost beside it values the stock.",
        above=True,
    ),
    Field("currency", "Currency", "", "That of the supplier's prices and minimum order value."),
    Field(
        "exchange_rate",
        "Exchange rate",
        "in your currency",
        "What one of that currency costs in yours.",
        above=True,
    ),
    Field("home_currency", "Home currency", "", "Your own. If only one currency appears, it is that."),
    Field("supplier_sku", "Supplier's item code", "", "The supplier's own code, for its purchase orders."),
    Field(
        "preferred",
        "Preferred",
        "",
        "yes marks the supplier to buy from, where an item has several.",
        choices=YES_NO,
    ),
)
_OF_STOCK = {"current", "qty", "stock", "on", "hand", "available", "in"}


def _a_column_a_location(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """Stock under headers such as Current Quantity North, or that --column has all called on_hand."""
    table = find_table(grid, kind, options)
    if (
        table is None
        or options.in_cells
        or "on_hand" not in table
        or "sku" not in table
        or "location" in table
    ):
        return table
    if table.fields["on_hand"][1].rank < 0:
        meant = (header_for(text, kind, options) for text in table.headers)
        stocks = [at for at, each in enumerate(meant) if each and each.field == "on_hand" and each.rank < 0]
    else:  # as Square heads them
        stocks = [at for at, text in enumerate(table.headers) if in_english(text)[:2] == ("current", "qty")]
    sites = [place_in(table.headers[at]) for at in stocks]
    if len(stocks) < 2 or len(set(filter(None, sites))) < len(sites):
        return table
    del table.fields["on_hand"]
    table.doubt, table.reshaped = None, dict.fromkeys(stocks, "on_hand")
    table.told.append(f"It has a column of stock for each location: {listed(sites)}.")
    columns, origins = melted(table, stocks, "location", sites, "on_hand")
    stock = [0 if is_placeholder(as_text(cell)) else cell for cell in columns["on_hand"][1]]
    found = {**columns, "on_hand": ("on_hand", stock)}
    for name in found.keys() & STOCK[1:]:  # They are for all locations together, and must count once.
        found[name] = found[name][0], [*found[name][1][: len(table)], *[None] * (len(stock) - len(table))]
    return as_lines([table], found, origins, ("location", "on_hand"))


def place_in(header: str) -> str:
    """
    >>> place_in("Current Quantity [Main St]"), place_in("stock_north"), place_in("Leeds")
    ('Main St', 'north', 'Leeds')
    """
    parts = re.findall(r"[^\s_\[\]():]+", header)
    return " ".join(word for word in parts if not set(in_english(word)) <= _OF_STOCK)


KIND = Kind(
    ITEMS,
    "a list of items, or their stock",
    fields=(
        "sku",
        *ITEM,
        "lead_time_profile",
        *SETTINGS,
        *STAND_INS,
        *LABELS,
        "launch_date",
        "days_out_of_stock",
        *(each.name for each in COLUMNS),
        "expiry_date",
    ),
    columns=(*COLUMNS, Field(MEASURE, "Measure the lost rate", "", "", choices=YES_NO)),
    required=("sku",),
    recognise=lambda seen: seen.table(ITEMS) is not None,
    layouts=(_a_column_a_location,),
    may_be_empty=False,
    released=True,
    most_rows=2_000_000,
)
