"""The items that have several suppliers, with each one's terms."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from fuzzyinv.face import LARGEST, Bools, Floats, Ints, Offers, given_or

from ..columns.table import InputTable
from ..days import as_dates, optional_days
from ..declaration import SUPPLIERS
from ..faults import checked
from ..known import Known
from ..layers import Tier
from ..values.units import CALENDAR, converted
from .currencies import currency_codes
from .directory import Directory
from .packaging import whole_packs

# What a supplier may set. Where the item's figure is another supplier's and nothing else says, these hold.
TERMS = {
    "lead_time_days": np.nan,
    "lead_time_sd_days": 0.0,
    "pack_size": 1.0,
    "min_order": 0.0,
    "max_order": LARGEST,
    "order_cost": np.nan,
    "review_days": np.nan,
    "supplier_order_cost": 0.0,
}


@dataclass(frozen=True)
class Quotes:
    """The rows of Prices, one entry for each item that a row serves, in stock units and our money."""

    item: Ints
    supplier: Ints  # in the directory, or -1
    preferred: Bools
    min_quantity: Floats
    unit_cost: Floats
    terms: dict[str, Any]  # those in TERMS, and the fields of purchase units and currencies

    def take(self, kept: Any) -> "Quotes":
        *arrays, terms = vars(self).values()
        return Quotes(*(each[kept] for each in arrays), {name: each[kept] for name, each in terms.items()})  # type: ignore[call-arg]


def in_own_units(table: InputTable, name: str, values: Floats, known: Known, items: Ints) -> Floats:
    period = table.period(name)
    return (
        converted(name, values, period, [known.layers.or_default(each)[items] for each in CALENDAR])
        if period
        else values
    )


def offers(quotes: Quotes, known: Known, book: Directory, rates: Floats) -> Offers | None:
    """`rates` are those of the items' own suppliers. Without a rate, two currencies are not compared."""
    layers, size = known.layers, len(known.keys)
    own = book.codes(layers.labels("supplier") or [""] * size)
    is_own = quotes.supplier == own[quotes.item]
    alike = quotes.terms["currency"] == currency_codes(layers.get("currency"))[quotes.item]
    comparable = alike | ~np.isnan(quotes.terms["exchange_rate"] + rates[quotes.item])
    costs = layers.get("unit_cost", Tier.PRICE)
    several = np.isin(np.arange(size), quotes.item[~is_own & comparable & (quotes.unit_cost > 0)]) & (
        costs > 0
    )
    several &= ~(known.linked("supplied_by")[0] | known.unbought)
    kept = several[quotes.item] & (is_own | comparable) & (quotes.unit_cost > 0)
    if not several.any():
        return None
    quotes, is_own = quotes.take(kept), is_own[kept]
    named = layers.without(Tier.DETAIL).tier("supplier") <= Tier.LIST
    # The item's own cost serves below its supplier's first break.
    opened = np.isin(np.arange(size), quotes.item[is_own & (quotes.min_quantity <= 1)])
    plain = np.flatnonzero(several & ~opened & (layers.tier("unit_cost") != Tier.OFFER))
    found = {name: _term(name, quotes, known, book) for name in TERMS} | _order_days(quotes, known, book)
    terms = {}
    for name, values in found.items():
        values = np.where(is_own & named[quotes.item], np.nan, values)
        if not np.isnan(values).all():
            values = np.append(values, np.full(len(plain), np.nan))
            terms[name] = as_dates(values) if name == "next_order_date" else values
    return Offers(
        np.append(quotes.item, plain),
        np.array(book.names, object)[np.append(quotes.supplier, own[plain])],
        np.append(quotes.unit_cost, costs[plain]),
        np.append(quotes.min_quantity, 0 * plain),
        np.append(quotes.preferred, named[plain]),
        **terms,
    )


def _term(name: str, quotes: Quotes, known: Known, book: Directory) -> Floats:
    """From the row, or else from Suppliers, the receipts or the settings."""
    layers, table, items = known.layers, known.tables.get(SUPPLIERS), quotes.item
    sources = [quotes.terms.get(name, np.full(len(items), np.nan))]
    if table is not None and name in table:
        values = np.append(checked(table, name)[0], np.nan)[book.rows[quotes.supplier]]
        sources.append(in_own_units(table, name, values, known, items))
    record = known.said.facts.get("deliveries")
    theirs = np.isin(layers.tier(name), (Tier.DETAIL, Tier.OFFER, Tier.MEASURED))[items]
    if record is not None and name.startswith("lead_time") and name not in known.settings:
        days = (
            record.of(items, quotes.supplier)[name != "lead_time_days"]
            * layers.or_default("days_per_week")[items]
            / 7
        )
        sources.append(
            np.where(
                layers.tier("lead_time_days")[items] > Tier.LIST,
                np.round(days, int(name != "lead_time_days")),
                np.nan,
            )
        )
    shared = (
        layer.values[name] for layer in layers.stack if layer.tier >= Tier.SETTING and name in layer.values
    )
    sources.append(
        np.where(theirs, next((each for each in shared if not np.ndim(each)), TERMS[name]), np.nan)
    )
    found = reduce(given_or, sources)
    if name == "pack_size":
        return given_or(whole_packs(found, quotes.terms["purchase_factor"]), found)
    return found


def _order_days(quotes: Quotes, known: Known, book: Directory) -> dict[str, Floats]:
    table = known.tables.get(SUPPLIERS)
    if table is None or "next_order_date" not in table:
        return {}
    days = np.append(optional_days(table, "next_order_date")[0], np.nan)[book.rows[quotes.supplier]]
    return {"next_order_date": given_or(days, known.today)}
