"""The Prices table: the price of every unit of an order of at least some size."""

import re
from dataclasses import replace

import numpy as np

from fuzzyinv.face import MOST_BREAKS, Ints, Prices
from xl_addin.wording import counted, listed

from ..columns.layout import find_table, likeliest_table
from ..columns.reshaping import as_lines, melted
from ..columns.sighting import Sighting
from ..columns.spellings import in_english, known_words
from ..columns.table import InputTable
from ..declaration import Kind
from ..faults import RowFault, checked, shifted_rows
from ..grid import Grid
from ..known import Known, Part
from ..layers import Layer, Tier
from ..options import Options
from ..values.cells import as_text, numbered
from ..values.matching import folded

PRICES = "Prices"
_FROM = re.compile(
    r"(?:[^\W\d]+[ _]*)?(?:(\d+) ?(?:\+|- ?\d+)|(?:>=|≥|@|\bfrom|\bab) ?(\d+))(?: ?[^\W\d]+)?", re.I
)


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    keys, owners = known.keys, known.keys.find(table)
    (sizes, faults), (costs, more) = (
        checked(table, name, needed=True) for name in ("min_quantity", "unit_cost")
    )
    faults, (rows, items) = faults + more, owners.pairs()
    sound = ~owners.spoiled(faults + shifted_rows(table))[items]
    items, rows, wrong = _of_own_supplier(table, known, items[sound], rows[sound])
    order = np.lexsort((sizes[rows], items))
    items, rows = items[order], rows[order]
    again = (np.diff(items, prepend=-1) == 0) & (np.diff(sizes[rows], prepend=-1) == 0)
    for at in np.flatnonzero(again & (np.diff(costs[rows], prepend=0) != 0)).tolist():
        other = table.problem(rows[at - 1], None, "").row
        wrong.append((rows[at], "unit_cost", f"row {other} has another price for this quantity: keep one"))
    items, rows = items[~again], rows[~again]
    for row in rows[np.arange(items.size) - np.searchsorted(items, items) == MOST_BREAKS].tolist():
        wrong.append((row, "min_quantity", f"an item may have at most {MOST_BREAKS} breaks: remove some"))
    kept = ~owners.spoiled(wrong)[items]
    prices = Prices(items[kept], sizes[rows[kept]], costs[rows[kept]])
    first, opening = np.diff(prices.item, prepend=-1) > 0, np.full(len(keys), np.nan)
    opening[prices.item[first]] = prices.unit_cost[first]
    # A unit_cost that is set for all items serves for a small order, unless it is under the first break's.
    opening[known.settings.get("unit_cost", 0) >= opening] = np.nan
    if len(rising := np.unique(prices.item[~first & (np.diff(prices.unit_cost, prepend=0) > 0)])):
        text = f"rises with the quantity for {listed(map(keys.label, rising), 3)}."
        table.warn(table.index("unit_cost"), f"{text} It was read as the price of one unit.", rising)
    problems = owners.problems(faults + wrong, shared=True)
    return Part([Layer(Tier.OFFER, {"unit_cost": opening})], {"prices": prices}, problems)


def _of_own_supplier(
    table: InputTable, known: Known, items: Ints, rows: Ints
) -> tuple[Ints, Ints, list[RowFault]]:
    """A list may hold several suppliers' prices for one SKU. Only those of the item's own supplier count."""
    if "supplier" not in table:
        return items, rows, []
    (texts, codes), size, layers = table.texts("supplier"), len(known.keys), known.layers
    by_code = replace(layers, stack=tuple(layer for layer in layers.stack if layer.tier != Tier.DETAIL))
    _, same = numbered(map(folded, ["", *texts, *layers.get("supplier"), *by_code.get("supplier")]))
    quoted, own, coded = same[1 + codes[rows]], same[-2 * size :][items], same[-size:][items]
    other = (quoted != own) & (quoted != coded) & (quoted > 0) & (own > 0)
    if other.any():
        left = counted(np.unique(rows[other]).size, "row")
        text = f"names another supplier than Items on {left}. They were left out."
        table.warn(table.index("supplier"), text, np.unique(items[other]))
    items, rows, quoted = items[~other], rows[~other], quoted[~other]
    one = np.zeros(size, np.intp)
    np.maximum.at(one, items, quoted)
    message = "this SKU has the prices of several suppliers: give its supplier in Items"
    return (
        items,
        rows,
        [(row, "supplier", message) for row in rows[(quoted > 0) & (quoted != one[items])].tolist()],
    )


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


def _recognise(seen: Sighting) -> bool:
    """Items have a minimum order and a price too, and sales a quantity and a price."""
    if "on_hand" in seen.listed or (table := seen.table(PRICES)) is None:
        return False
    header = table.headers[table.index("min_quantity")]
    said = set(in_english(header))
    if table.sources or seen.is_by_period:
        return bool(table.sources)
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
    "price breaks: sku, min_quantity and unit_cost",
    fields=("sku", "min_quantity", "unit_cost", "location", "supplier"),
    required=("sku", "min_quantity", "unit_cost"),
    read=_read,
    recognise=_recognise,
    headers={
        "min_quantity": """min qty, minimum qty, min order qty, minimum order qty, moq, from qty, qty from,
            break qty, qty break, price break qty, staffelmenge, ab menge, qty, from""",
        "unit_cost": "unit price, price, price per unit, net price, cost, rate?",
    },
    layouts=(_a_column_a_break, find_table),
    offers=True,
    most_rows=2_000_000,
)
