"""The Prices table: the price of every unit of an order of at least some size."""

import re
from functools import reduce
from typing import Any

import numpy as np

from fuzzyinv.face import MOST_BREAKS, Bools, Floats, Ints, Prices, given_or
from xl_addin.wording import listed

from ..columns.layout import find_table, likeliest_table
from ..columns.reshaping import as_lines, melted
from ..columns.sighting import Sighting
from ..columns.spellings import in_english, known_words
from ..columns.table import InputTable
from ..declaration import FIELDS, PRICES, SUPPLIERS, Kind
from ..faults import RowFault, checked, shifted_rows
from ..grid import Grid
from ..item_cells import cells_of, is_preferred
from ..known import Known, Part
from ..layers import Layer, Tier
from ..options import Options
from ..supply.buying import PURCHASE_TERMS, item_factors
from ..supply.currencies import currencies, currency_codes
from ..supply.directory import Directory, directory
from ..supply.offers import TERMS, Quotes, in_own_units
from ..supply.packaging import factors_of, is_purchased
from ..values.cells import as_text, paired

_FROM = re.compile(
    r"(?:[^\W\d]+[ _]*)?(?:(\d+) ?(?:\+|- ?\d+)|(?:>=|≥|@|\bfrom|\bab) ?(\d+))(?: ?[^\W\d]+)?", re.I
)


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    owners, book = known.keys.find(table), directory(known)
    figures, faults = _figures(table)
    rows, items = owners.pairs()
    rows, items = (each[~owners.spoiled(faults + shifted_rows(table))[items]] for each in (rows, items))
    own, supplier, preferred, wrong = _suppliers(table, known, book, rows, items)
    quotes = _quotes(table, known, book, figures, rows, items, supplier, preferred, supplier == own[items])
    order = np.lexsort((quotes.min_quantity, supplier, items))
    quotes, rows = quotes.take(order), rows[order]
    same = (np.diff(quotes.item, prepend=-1) == 0) & (np.diff(quotes.supplier, prepend=-2) == 0)
    again = same & (np.diff(quotes.min_quantity, prepend=-1) == 0)
    for at in np.flatnonzero(again & (np.abs(np.diff(quotes.unit_cost, prepend=0)) > 0)).tolist():
        other = table.problem(rows[at - 1], None, "").row
        wrong.append((rows[at], "unit_cost", f"row {other} has another price for this quantity: keep one"))
    quotes, rows, same = quotes.take(~again), rows[~again], same[~again]
    places = np.arange(len(rows))
    for row in rows[places - np.maximum.accumulate(places * ~same) == MOST_BREAKS].tolist():
        wrong.append((row, "min_quantity", f"an item may have at most {MOST_BREAKS} breaks: remove some"))
    quotes = quotes.take(~owners.spoiled(wrong)[quotes.item])
    part = _of_own_supplier(table, known, quotes.take(quotes.supplier == own[quotes.item]))
    names = [Layer(Tier.OFFER, {"supplier": np.array([*book.names, ""], object)[own]})] * (
        "supplier" in table
    )
    return part + Part(names, {"quotes": quotes}, owners.problems(faults + wrong, shared=True))


def _figures(table: InputTable) -> tuple[dict[str, Floats], list[RowFault]]:
    """A list of suppliers may leave the quantity and the price empty."""
    table.check_units()
    figures, faults = {}, []
    for name in (name for name in table.fields if FIELDS[name].unit):
        needed = name in ("min_quantity", "unit_cost") and "supplier" not in table
        figures[name], more = checked(table, name, needed)
        # Systems write 0 where nothing is set.
        unset = table.options.exported and "supplier" in table and name not in PURCHASE_TERMS
        zeros = table.numbers(name)[0] == 0 if more and unset else np.zeros(len(table), bool)
        faults += [fault for fault in more if not zeros[fault[0]]]
    return figures, faults


def _suppliers(
    table: InputTable, known: Known, book: Directory, rows: Ints, items: Ints
) -> tuple[Ints, Ints, Bools, list[RowFault]]:
    """Each item's own supplier, the preferred or else the first; each entry's; and if that is preferred."""
    (texts, codes), (marks, marked) = table.texts("supplier"), table.texts("preferred")
    supplier, own = book.codes(texts)[codes[rows]], book.codes(known.layers.get("supplier"))
    liked = np.array([is_preferred(text) for text in marks])[marked[rows]] & (supplier >= 0)
    own[items[liked][::-1]] = np.where(own[items[liked]] < 0, supplier[liked], own[items[liked]])[::-1]
    faults: list[RowFault] = []
    for at in np.flatnonzero(liked & (supplier != own[items])).tolist():
        both = f"{book.names[supplier[at]]} and {book.names[own[items[at]]]}"
        faults.append((rows[at], "preferred", f"{both} are both preferred, here or in Items: keep one"))
    chosen, named = own >= 0, (supplier >= 0) & (own[items] < 0)
    own[items[named][::-1]] = supplier[named][::-1]
    supplier = np.where(supplier < 0, own[items], supplier)
    return own, supplier, chosen[items] & (supplier == own[items]), faults


def _quotes(
    table: InputTable,
    known: Known,
    book: Directory,
    figures: dict[str, Floats],
    rows: Ints,
    items: Ints,
    supplier: Ints,
    preferred: Bools,
    is_own: Bools,
) -> Quotes:
    """A row's unit and currency are its own, else the item's from this supplier, else the supplier's."""
    layers, none, suppliers = known.layers, np.full(len(table), np.nan), known.tables.get(SUPPLIERS)
    terms: dict[str, Any] = {}
    for name in PURCHASE_TERMS:
        empty = np.nan if FIELDS[name].unit else ""
        sources = [figures.get(name, none)[rows] if FIELDS[name].unit else cells_of(table, name)[0][rows]]
        sources.append(np.where(is_own, layers.get(name, Tier.SETTING)[items], empty))
        if suppliers is not None and name in suppliers:
            sources.append(np.append(cells_of(suppliers, name)[0], empty)[book.rows[supplier]])
        sources.append(known.settings.get(name, empty) if name != "exchange_rate" else empty)
        terms[name] = reduce(given_or if FIELDS[name].unit else lambda a, b: np.where(a == "", b, a), sources)
    terms["currency"] = currency_codes(terms["currency"])
    terms["exchange_rate"] = currencies(known, book).rate(terms["currency"], terms["exchange_rate"])
    factors = given_or(
        factors_of(terms["purchase_factor"], terms["purchase_unit"]),
        np.where(is_own, item_factors(known)[items], np.nan),
    )
    terms["purchase_factor"] = factors = given_or(factors, 1.0)
    # Beside its own unit, a supplier's price is for that unit, and so are the quantities of its row.
    price = "purchase_price" if "purchase_price" in table else "unit_cost"
    bare = "cost" not in table.words_of(price)
    in_theirs = is_purchased(table, price) or (
        bare and ("purchase_factor" in table or "purchase_unit" in table)
    )
    times = factors if in_theirs else 1.0
    for name in TERMS.keys() & figures.keys():
        terms[name] = in_own_units(table, name, figures[name][rows], known, items)
        if name in ("min_order", "max_order") or is_purchased(table, name):
            terms[name] = terms[name] * (factors if is_purchased(table, name) else times)
    sizes = np.nan_to_num(figures.get("min_quantity", none)[rows])
    # From one box on is from the first unit on.
    sizes = np.where(sizes > 1, sizes * (factors if is_purchased(table, "min_quantity") else times), sizes)
    costs = figures[price][rows] * given_or(terms["exchange_rate"], 1.0) / times
    return Quotes(items, supplier, preferred, sizes, costs, terms)


def _of_own_supplier(table: InputTable, known: Known, quotes: Quotes) -> Part:
    keys, values, priced = known.keys, {}, quotes.take(quotes.unit_cost > 0)
    for name, each in quotes.terms.items():
        given = ~np.isnan(each) if FIELDS[name].unit else each != ""
        if name in table and given.any():
            values[name] = np.full(len(keys), np.nan if FIELDS[name].unit else "", each.dtype)
            values[name][quotes.item[given][::-1]] = each[given][::-1]
    prices = Prices(priced.item, priced.min_quantity, priced.unit_cost)
    bought = priced.take(~known.linked("supplied_by")[0][priced.item])
    first, opening = np.diff(prices.item, prepend=-1) > 0, np.full(len(keys), np.nan)
    opening[prices.item[first]] = prices.unit_cost[first]
    # A unit_cost that is set for all items serves for a small order, unless it is under the first break's.
    opening[known.settings.get("unit_cost", 0) >= opening] = np.nan
    if len(rising := np.unique(prices.item[~first & (np.diff(prices.unit_cost, prepend=0) > 0)])):
        text = f"rises with the quantity for {listed(map(keys.label, rising), 3)}."
        table.warn(table.index("unit_cost"), f"{text} It was read as the price of one unit.", rising)
    prices = Prices(bought.item, bought.min_quantity, bought.unit_cost)
    return Part([Layer(Tier.OFFER, values | {"unit_cost": opening})], {"prices": prices})


def _of_breaks_or_suppliers(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """An SKU and a price alone may as well be a list of selling prices."""
    table = find_table(grid, kind, options)
    if table is None or is_purchased(table, "unit_cost"):
        return table
    return table if table.fields.keys() & {"min_quantity", "supplier", "purchase_factor"} else None


def _a_column_a_break(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """Prices under headers such as 1+, 150+ and 500+."""
    top = (as_text(cell) for column in grid.columns for cell in column[:10])
    if not any(map(_FROM.fullmatch, top)) or (table := likeliest_table(grid, kind, options)) is None:
        return None
    found = {at: int(m[1] or m[2]) for at, text in enumerate(table.headers) if (m := _FROM.fullmatch(text))}
    others = {word for at in found for word in in_english(table.headers[at])} & known_words()
    if (
        len(found) < 2
        or "sku" not in table
        or others - {"price", "cost", "qty", "unit", "from", "ab", "currency"}
    ):
        return None
    if (
        not any(re.search(r"(?i)[+>≥@]|from|ab", table.headers[at]) for at in found)
        or min(found.values()) < 1
    ):
        return None  # Bare ranges may be weeks, and those from 0 are ages of stock.
    table.fields = {
        name: each for name, each in table.fields.items() if name not in ("min_quantity", "unit_cost")
    }
    table.doubt, table.reshaped = None, dict.fromkeys(found, "unit_cost")
    table.told.append(f"It has a column for each break: {listed(table.headers[at] for at in found)}.")
    columns, origins = melted(table, list(found), "min_quantity", list(found.values()), "unit_cost")
    lines = as_lines([table], columns, origins, ("min_quantity", "unit_cost"))
    return lines.rows_where(np.array([bool(as_text(cell)) for cell in columns["unit_cost"][1]], bool))


def _lists_suppliers(table: InputTable, of_quantity: set[str]) -> bool:
    """Whether an item has several, and the rows are no purchases."""
    if of_quantity == {"qty"} and any(contents.is_plainly_dates for contents in table.contents):
        return False
    if table.doubt:
        return False
    items = paired(table.texts("sku")[1], table.sites()[1])
    return "preferred" in table or paired(items, table.texts("supplier")[1]).max(initial=0) > items.max(
        initial=0
    )


def _recognise(seen: Sighting) -> bool:
    """Items have a minimum order and a price too, and sales a quantity and a price."""
    if "on_hand" in seen.listed or (table := seen.table(PRICES)) is None:
        return False
    if table.sources or seen.is_by_period:
        return bool(table.sources)
    header = table.headers[table.index("min_quantity")] if "min_quantity" in table else ""
    said = set(in_english(header))
    if "supplier" in table and "annual_demand" not in seen.listed and _lists_suppliers(table, said):
        return True
    if not header:
        return False
    if header == "min_quantity" or said & {"break", "from", "staffelmenge", "ab"}:
        return True
    held = (table.contents[table.index(name)].texts for name in ("sku", "location") if name in table)
    keys = list(zip(*held, strict=True))
    if len(set(keys)) < len(keys):
        return "minimum" in said or ("price" in seen.title and seen.sales is None)
    # With one row an item, "Min qty" is a break only if it is no minimum order and there is no other figure.
    return (
        "minimum" in said
        and "min_order" not in seen.listed
        and not any(table.contents[i].is_numeric for i in table.unread)
    )


KIND = Kind(
    PRICES,
    "price breaks and several suppliers: sku, supplier, min_quantity and unit_cost",
    fields=(
        "sku",
        "min_quantity",
        "unit_cost",
        "location",
        "supplier",
        "preferred",
        *TERMS,
        *PURCHASE_TERMS,
        "purchase_price",
    ),
    required=("sku", "unit_cost"),
    read=_read,
    recognise=_recognise,
    headers={
        "min_quantity": """min qty, minimum qty, min order qty, minimum order qty, moq, from qty, qty from,
            break qty, qty break, price break qty, staffelmenge, ab menge, qty, from""",
        "unit_cost": "unit price, price, price per unit, net price, cost, rate?",
        "purchase_unit": "uom, unit of measure, unit?",
    },
    layouts=(_a_column_a_break, _of_breaks_or_suppliers),
    offers=True,
    most_rows=2_000_000,
)
