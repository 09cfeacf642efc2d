"""Checked columns, ready for the solver, with the record of how they were read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .problems import Problem

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fuzzyinv.face import Bools, Floats, History, LeadTime, OpenOrders, Prices


@dataclass(frozen=True)
class Source:
    """Where one table was found."""

    table: str  # its kind, such as Items or History
    name: str  # of the file
    sheet: str
    header_row: int
    rows: int
    format: str  # such as "text, UTF-8, separated by semicolons"
    path: Path | None = None
    fields: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """How one column was read."""

    table: str
    letter: str
    header: str  # as typed
    field: str  # "" for a column that is carried or left out
    how: str  # such as "weeks, times 7; decimal comma"


@dataclass(frozen=True)
class HistorySummary:
    """What a History table held. The periods behind each item are in `Catalogue.history`."""

    period: str  # day, week or month
    periods: int
    first_day: date | None  # None if the periods are only numbered
    last_day: date | None
    facts: list[tuple[str, str]]  # label and text, ready to show
    used: Bools  # the items whose annual_demand or weekly_sd came from it


@dataclass(frozen=True)
class PurchaseTerms:
    """How a supplier sells an item. All else in a catalogue is in stock units and in our money."""

    unit: str = ""  # such as Box
    factor: float = 1.0  # the stock units in one
    currency: str = ""
    rate: float = 1.0  # what one of it costs in ours; NaN if not known, and then nothing was converted
    supplier_sku: str = ""


@dataclass(frozen=True)
class SupplierRecord:
    """How long a supplier's deliveries took, in calendar days."""

    supplier: str
    receipts: int
    promised_days: float  # by the orders' due dates, or else the lead times typed; NaN with neither
    actual_days: float
    sd_days: float


@dataclass(frozen=True)
class UnusableLot:
    """Stock that was left out of on_hand."""

    item: int
    lot: str
    quantity: float
    reason: str  # its status, or "Expired"
    expiry: date | None


@dataclass
class Catalogue:
    """One entry for each row of the Items table, in its order."""

    skus: list[str]
    values: dict[str, NDArray[Any]]  # keyword arguments of `solve`; NaN or "" is empty
    lead_time: LeadTime
    component_names: Callable[[int], list[str]]  # of an item, in the order given
    carried: dict[str, Sequence[Any]]  # None or "" is empty; an error cell is its text
    problems: list[Problem]
    notes: dict[int, str]
    warnings: list[str]  # the weightiest first
    readings: list[Reading]
    sources: list[Source]
    settings: dict[str, float | str]
    blank: Bools  # empty rows, which only ranges keep
    problem: Callable[[int, str, str], Problem]  # places the solver's (item, field, message)
    history: History | None = None
    history_summary: HistorySummary | None = None
    # A text for each item, or None if Items has no such column.
    locations: list[str] | None = None
    groups: list[str] | None = None
    suppliers: list[str] | None = None
    by_location: bool = False  # whether it takes the location to name an item; a shelf address does not
    today: date | None = None
    outdated: str = ""  # why `today` is not the clock's date, where a planning workbook's sales are too old
    period_days: float | None = None  # of a period of `history` and of `forecast`
    days_since_history: int = 0  # from the first day of `forecast`, which follows `history`, to today
    open_orders: OpenOrders | None = None
    forecast: Floats | None = None  # the planner's own, items by coming periods; NaN where not given
    chosen: list[str] = field(default_factory=list)  # which column was taken for what, a line a table
    assumed: list[str] = field(default_factory=list)  # a sentence for each starter value still unconfirmed
    starter_items: dict[str, Bools] = field(default_factory=dict)  # those that each starter value serves
    invented_costs: Bools | None = None  # the items whose cost figures rest on a starter value
    unit_costs: Floats | None = None  # NaN where an item has none
    unit_cost_is_price: bool = False  # whether some of them are selling prices, for want of a cost
    estimated_costs: Bools | None = None  # the items whose unit cost is worked out from a selling price
    prices: Prices | None = None
    holding_rates: Floats | None = None  # NaN where holding_cost does not follow the price
    min_order_values: dict[str, float] = field(default_factory=dict)  # by the names in `suppliers`
    inherited: dict[str, Bools] = field(default_factory=dict)  # who has a field from Suppliers or Prices
    named_files: list[Path] = field(default_factory=list)  # the exports that a planning workbook names
    workbook: Path | None = None  # the planning workbook that it was read from
    arguments: dict[str, Any] = field(default_factory=dict)  # of `solve`: promotions, kits and the like
    purchase_terms: Callable[[int, str], PurchaseTerms] | None = None  # of an item and its supplier's name
    home_currency: str = ""
    unconverted: Bools | None = None  # the items whose money is not ours, for want of a rate
    sender: str = ""  # the firm's name and address, for its purchase orders
    supplier_addresses: dict[str, str] = field(default_factory=dict)
    supplier_records: list[SupplierRecord] = field(default_factory=list)
    unusable_lots: list[UnusableLot] = field(default_factory=list)
