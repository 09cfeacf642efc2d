"""Which tables a template has, and their columns. `fuzzyinv plan` reads the same sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fuzzyinv.face import ALPHAS, COSTS, INPUTS, RATES, SETTINGS, YES_NO, Field, by_name
from xl_addin.functions.cells import SHEET_ROWS
from xl_addin.tables.declaration import FIELDS
from xl_addin.tables.options import CHOICES, DAYS

from ..engines.interface import CURRENT, MY_ITEM_SETTINGS, PAPER_SETTINGS
from . import samples
from .samples import Row

HEADER, LAST_ROW = 6, SHEET_ROWS

_STOCK = ("on_hand", "on_order", "allocated")
# New columns go last, so that rows copied from an earlier format land under their own headers.
RULES = [
    *(name for name in MY_ITEM_SETTINGS if name not in (*PAPER_SETTINGS, *_STOCK)),
    *("review_days", "whole_units", "max_cover_days", "discontinued", "min_stock"),
]
ITEM_COLUMNS = [
    *("sku", *COSTS, "lead_time_days", "lead_time_profile", *RATES),
    *("supplier", "unit_cost", *_STOCK, *RULES),
]

_PERIOD = "The periods of History. Choose week or month to add daily sales up. If left out, the dates decide."
_NOT_FOR_ALL = (*CURRENT, "allocated", "discontinued", "like_share")
_FOR_ALL = (
    *SETTINGS,
    "order_cost",
    "holding_rate",
    "lead_time_days",
    "lost_rate",
    *ALPHAS,
    "next_order_date",
    "home_currency",
)
SETTING_ROWS = {"today": replace(INPUTS["date"], label="Today", help=DAYS["today"])} | by_name(
    Field("period", "Period", "", _PERIOD, choices=CHOICES["period"]),
    *(FIELDS[name] for name in _FOR_ALL if name not in _NOT_FOR_ALL),
)


@dataclass(frozen=True)
class TableSheet:
    name: str  # of its range. Keep it short: VBA enters an array formula only up to 255 characters.
    about: str
    columns: Sequence[str] = ()
    rows: Sequence[Row] = ()
    own: Mapping[str, Field] = field(default_factory=dict)  # columns that have their own help here
    filled_column: int = 0  # the column that every row fills

    @property
    def fields(self) -> dict[str, Field]:
        return {name: self.own.get(name) or FIELDS[name] for name in self.columns}


def _with_help(**helps: str) -> dict[str, Field]:
    """These fields with a help of their own, and with no value below 0 allowed."""
    return {
        name: replace(FIELDS[name], help=text, low=max(FIELDS[name].low, 0)) for name, text in helps.items()
    }


_SUPPLIER = "Its name, as Items has it."
# In the order of FUZZY_PLAN's arguments. It takes those after Suppliers in any order.
TABLES = {
    "Items": TableSheet(
        "items",
        "Paste your items over the samples, as values. The results stand to the right.",
        ITEM_COLUMNS,
        samples.ITEMS,
        _with_help(on_order="Units ordered and not yet received. Leave it empty if you use Open orders."),
    ),
    "Lead times": TableSheet(
        "lead_times",
        "The parts of a lead time that can be cut at a price. Items name theirs in lead_time_profile.",
        samples.LEAD_TIME_COLUMNS,
        samples.LEAD_TIMES,
        filled_column=2,
    ),
    "Settings": TableSheet(
        "settings", "Today's date, and the rules for every item that has none of its own."
    ),
    "Lost sales": TableSheet(
        "lost_sales",
        "Observed lost rates, a row for each, for items with no lost_rate.",
        ("sku", "lost_rate"),
        samples.LOST_SALES,
        filled_column=1,
    ),
    "History": TableSheet(
        "history", "Units sold, with a column for each period, or as lines of sku, date and quantity."
    ),
    "Open orders": TableSheet(
        "open_orders",
        "What suppliers have still to deliver, and when. It stands in for on_order.",
        ("sku", "quantity", "due_date"),
        samples.OPEN_ORDERS,
        _with_help(quantity="Units still to come."),
    ),
    "In stock": TableSheet(
        "in_stock",
        "When an item could not be sold, so that those periods of History do not count as low demand.",
        ("sku", "date", "in_stock"),
        own=_with_help(date="A day in that period of History.")
        | by_name(Field("in_stock", "In stock", "", "no if it was out of stock then.", choices=YES_NO)),
    ),
    "Forecast": TableSheet(
        "own_forecast",
        "Your own figures for coming periods, for items whose demand_model is forecast.",
        ("sku", "date", "quantity"),
        own=_with_help(
            date="The first day of that week or month.", quantity="Units that you expect to sell."
        ),
    ),
    "Prices": TableSheet(
        "prices",
        "Price breaks, and the terms of each supplier of an item that has several.",
        ("sku", "min_quantity", "unit_cost", "supplier", "preferred", "lead_time_days", "pack_size"),
        samples.PRICES,
        _with_help(unit_cost="The price of each unit of an order of at least min_quantity."),
    ),
    "Suppliers": TableSheet(
        "suppliers",
        "A row for every supplier: its minimum and freight, and the terms for all its items.",
        (
            *("supplier", "min_order_value", "supplier_order_cost"),
            *("lead_time_days", "review_days", "next_order_date", "currency"),
        ),
        own=_with_help(supplier=_SUPPLIER),
    ),
    "Promotions": TableSheet(
        "promotions",
        "Past and coming promotions. The past ones show what a discount does to sales.",
        ("sku", "group", "start", "end", "kind", "discount", "uplift"),
        own=_with_help(group="In place of an SKU: all the items with this in a group column of Items."),
        filled_column=2,
    ),
    "Customer orders": TableSheet(
        "customer_orders",
        "What customers have ordered and not yet been sent. It stands in for allocated.",
        ("sku", "quantity", "due_date"),
        own=_with_help(quantity="Units still to be sent.", due_date="The day on which they must be sent."),
    ),
    "Kits": TableSheet(
        "kits",
        "The parts of each kit. Both need a row in Items.",
        ("kit", "sku", "quantity"),
        own=_with_help(sku="The SKU of the part.", quantity="Units of the part in one kit."),
        filled_column=1,
    ),
    "Lots": TableSheet(
        "lots",
        "The stock by lot, with its expiry dates. It stands in for on_hand.",
        ("sku", "quantity", "expiry_date", "status"),
        own=_with_help(quantity="Units of this lot in stock."),
    ),
    "Closures": TableSheet(
        "closures",
        "When a supplier takes no orders, as over a holiday.",
        ("supplier", "start", "end"),
        own=_with_help(supplier=_SUPPLIER),
    ),
    "Receipts": TableSheet(
        "receipts",
        "Past deliveries, which give a lead time to the items that have none.",
        ("sku", "supplier", "order_date", "received_date"),
        own=_with_help(supplier="With no SKU, the delivery counts for all this supplier's items."),
        filled_column=2,
    ),
    "Locations": TableSheet(
        "locations",
        "The warehouse that each shop draws from. Items and History then need a location column.",
        ("location", "supplied_by", "lead_time_days"),
        own=_with_help(lead_time_days="Days that a move takes."),
    ),
    "Exchange rates": TableSheet(
        "exchange_rates",
        "What one of each currency on Suppliers costs in yours.",
        ("currency", "exchange_rate"),
    ),
}
# The tables of a simple catalogue stand in front, and the others behind the sheets for one item.
IN_FRONT = ("Items", "History", "Open orders", "Settings")
_MOST_USED = ("Suppliers", "Prices", "Promotions", "Customer orders", "Kits", "Lots", "Closures", "Receipts")
AT_THE_BACK = (*_MOST_USED, *(name for name in TABLES if name not in (*IN_FRONT, *_MOST_USED)))
