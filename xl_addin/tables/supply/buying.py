"""From the suppliers' units and currencies to stock units and our money. Their orders keep their own."""

from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyinv.face import Floats, Prices, given_or
from xl_addin.wording import listed

from ..catalogue import PurchaseTerms
from ..declaration import SUPPLIERS
from ..faults import checked
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution, TableError
from ..values.cells import numbered
from ..vocabulary import unit_name
from .currencies import Currencies, currencies, currency_codes, currency_column
from .directory import Directory, directory
from .offers import Quotes, offers
from .packaging import PACKAGES, factors_of, is_purchased, whole_packs

PURCHASE_TERMS = ("purchase_unit", "purchase_factor", "currency", "exchange_rate", "supplier_sku")


def item_factors(known: Known) -> Floats:
    """The stock units in each item's purchase unit, NaN if none is given."""
    layers, units = known.layers, known.layers.get("purchase_unit")
    factors = factors_of(layers.get("purchase_factor"), units)
    for layer, wins in layers.winners("pack_size", Tier.LINES) if "purchase_unit" in layers else ():
        # "Units per case" is the factor of what is bought by the case.
        if (table := layer.table) is not None:
            said = set(map(unit_name, table.words_of("pack_size"))) - {"each"}
            named = np.isin(units, [unit for unit in set(units) if unit_name(unit) in said])
            factors = np.where(wins & named, given_or(factors, layer.values["pack_size"]), factors)
    return factors


def in_our_terms(known: Known) -> Known:
    layers, quotes = known.layers, known.said.facts.get("quotes")
    if quotes is None and not any(
        name in layers for name in (*PURCHASE_TERMS, "purchase_price", "home_currency")
    ):
        return known
    book, factors = directory(known), given_or(item_factors(known), 1.0)
    money, names = currencies(known, book), currency_codes(layers.get("currency"))
    rates = money.rate(names, layers.get("exchange_rate", Tier.SETTING if (names != "").any() else Tier.NONE))
    times, paid = given_or(rates, 1.0), layers.get("purchase_price")
    scaled = [_scaled(layer, factors, np.where(paid > 0, 1.0, times)) for layer in known.said.layers]
    known = replace(known, said=replace(known.said, layers=scaled))
    part = Part(facts={"home_currency": money.home}) + _priced(known, paid * times / factors)
    if not np.isnan(packs := whole_packs(known.layers.get("pack_size"), factors)).all():
        packs[known.linked("supplied_by")[0]] = np.nan  # A warehouse may open the boxes.
        part += Part([Layer(Tier.DETAIL, {"pack_size": packs})])
    own = [layers.get("purchase_unit"), factors, names, rates, layers.get("supplier_sku")]
    if any(name in layers for name in PURCHASE_TERMS) or (quotes is not None and _has_terms(quotes)):
        part += Part(facts={"purchase_terms": _terms(known, book, own, quotes)})
    part += (
        _without_factor(known)
        + _minimums(known, book, money, times)
        + _without_rate(known, names, rates, money.home)
    )
    known = known.after(part)
    found = None if quotes is None else offers(quotes, known, book, rates)
    return known if found is None else known.after(Part(arguments={"offers": found}))


def _scaled(layer: Layer, factors: Floats, rates: Floats) -> Layer:
    """A list's prices and minimums. Those of Prices were converted by their own rows."""
    if layer.table is None or layer.tier > Tier.OFFER:
        return layer
    values = dict(layer.values)
    if "unit_cost" in values:
        values["unit_cost"] = (
            values["unit_cost"] * rates / (factors if is_purchased(layer.table, "unit_cost") else 1)
        )
    for name in ("min_order", "max_order", "pack_size"):
        if name in values and is_purchased(layer.table, name):
            values[name] = values[name] * factors
    return replace(layer, values=values)


def _priced(known: Known, paid: Floats) -> Part:
    """A purchase_price beside a unit_cost is a price from the first unit on."""
    if not (paid > 0).any():
        return Part()
    prices = known.said.facts.get("prices") or Prices([], [], [])
    items = np.setdiff1d(np.flatnonzero(paid > 0), prices.item[prices.min_quantity <= 1])
    columns = (prices.item, prices.min_quantity, prices.unit_cost), (items, 0 * items, paid[items])
    facts = {"prices": Prices(*map(np.concatenate, zip(*columns, strict=True))), "valued_apart": paid > 0}
    return Part([Layer(Tier.LINES, {"unit_cost": paid})], facts)


def _has_terms(quotes: Quotes) -> bool:
    texts = (quotes.terms[name] for name in ("purchase_unit", "currency", "supplier_sku"))
    return any((each != "").any() for each in texts) or bool((quotes.terms["purchase_factor"] != 1).any())


def _terms(known: Known, book: Directory, own: list[Any], quotes: Quotes | None) -> Any:
    usual, entries = known.layers.labels("supplier"), dict[tuple[int, str], int]()
    theirs = [] if quotes is None else [quotes.terms[name] for name in PURCHASE_TERMS]
    if quotes is not None and usual is not None:
        others = np.flatnonzero(quotes.supplier != book.codes(usual)[quotes.item])[::-1].tolist()
        entries = {(int(quotes.item[at]), book.names[quotes.supplier[at]]): at for at in others}

    def terms(item: int, supplier: str) -> PurchaseTerms:
        columns, at = (theirs, entries[item, supplier]) if (item, supplier) in entries else (own, item)
        unit, factor, currency, rate, code = (column[at] for column in columns)
        return PurchaseTerms(unit, float(factor), currency, float(rate), code)

    return terms


def _minimums(known: Known, book: Directory, money: Currencies, rates: Floats) -> Part:
    """Each is in its supplier's currency, or else in that of its first item."""
    if not (minimums := known.said.facts.get("min_order_values")):
        return Part()
    table, suppliers = known.tables[SUPPLIERS], known.layers.labels("supplier") or []
    of_items = dict(zip(suppliers[::-1], rates[::-1].tolist(), strict=True))
    given = checked(table, "exchange_rate")[0] if "exchange_rate" in table else np.full(len(table), np.nan)
    stated = currency_column(table)
    theirs = np.where((stated != "") | (given > 0), money.rate(stated, given), np.nan)
    rows = dict(zip(book.names, book.rows.tolist(), strict=False))
    found = {
        name: value * float(given_or(theirs[rows[name]], of_items.get(name, 1.0)))
        for name, value in minimums.items()
    }
    return Part(facts={"min_order_values": found})


def _without_factor(known: Known) -> Part:
    """Where others have a factor, a box with none is more likely a slip than the unit of the stock."""
    lacks, (units, codes) = np.isnan(item_factors(known)), numbered(known.layers.get("purchase_unit"))
    items = np.flatnonzero(lacks & np.array([unit_name(unit) in PACKAGES for unit in units])[codes])
    text = (
        f"There is no purchase_factor for {known.keys.listed(items)}, so one {units[codes[items[0]]]} was "
        "taken to be one stock unit, at its whole price. Give the stock units in one."
        if len(items) and not lacks.all()
        else ""
    )
    return Part(warnings=[Caution(text, items)] * bool(text))


def _without_rate(known: Known, names: Any, rates: Floats, home: str) -> Part:
    if not (unconverted := np.isnan(rates) & ~known.keys.blank).any():
        return Part()
    cure = "Give Suppliers or Items an exchange_rate column"
    cure += "." if home else f", and {known.options.cure('home_currency', 'YOURS')}."
    text = f"There is no exchange rate for {listed(sorted(set(names[unconverted])))}"
    if "stock_budget" in known.layers:
        raise TableError(f"{text}, so stock_budget cannot be kept. {cure}")
    text += f", so each order is in its own currency and there is no total. {cure}"
    return Part(facts={"unconverted": unconverted}, warnings=[Caution(text, np.flatnonzero(unconverted))])
