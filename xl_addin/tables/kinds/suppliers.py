"""The Suppliers table: each supplier's minimum, and settings for the items that are bought from it."""

import numpy as np

from fuzzyinv.face import COSTS, ITEM, SETTINGS, Ints
from xl_addin.wording import counted, listed

from ..columns.sighting import Sighting
from ..columns.spellings import WEAK, in_english
from ..columns.table import InputTable
from ..declaration import FIELDS, ITEMS, KINDS, LEAD_TIMES, Kind
from ..faults import RowFault, checked, faults_of, shifted_rows
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution, TableError
from ..values.matching import folded
from .items import cells_of

SUPPLIERS = "Suppliers"
# What a supplier's items may have in common: not their demand or their stock, and not the one budget.
_OWN = (*COSTS[:2], "on_hand", "on_order", "allocated", "stock_budget")
_SHARED = tuple(name for name in (*ITEM, "lead_time_profile", *SETTINGS, "holding_rate") if name not in _OWN)
_NAMING = {"supplier", "name", "company", "code", "id", "no", "of"}


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    if (suppliers := known.layers.labels("supplier")) is None:
        cure = f"If it has one, {known.options.renaming('Their header', 'supplier')}."
        return Part(warnings=[f"{table.grid.place} was not used, since Items has no supplier column. {cure}"])
    _refuse_unclear_minimum(table)
    table.check_units()
    key, named = _key_and_name(table, suppliers)
    rows, first, faults = _rows_of(table, key, suppliers)
    layers, offered = [], {}
    if named is not None:
        texts, codes = table.texts_at(named)
        names = np.array([*(texts[code] for code in codes.tolist()), ""], object)[rows]
        layers.append(Layer(Tier.DETAIL, {"supplier": names}))
        suppliers = np.where(names != "", names, suppliers).tolist()
        table.told.append(
            f'Items name each by "{table.headers[key]}", and orders by "{table.headers[named]}".'
        )
    for name in [name for name in table.fields if name != "supplier"]:
        if FIELDS[name].unit:
            values, wrong = checked(table, name)
        else:
            values, allowed = cells_of(table, name)[0], ("", *FIELDS[name].choices)
            bad = {
                r: FIELDS[name].complaint(t) for r, t in enumerate(values) if allowed[1:] and t not in allowed
            }
            values[list(bad)], wrong = "", faults_of(table, name, bad)
        faults += wrong
        offered[name] = np.append(values, np.nan if FIELDS[name].unit else "")[rows]
    least, problems = offered.pop("min_order_value", np.zeros(0)), []
    for row, column, message in sorted(faults + shifted_rows(table), key=lambda fault: fault[0]):
        theirs = np.flatnonzero((rows == first[row]) & ~known.keys.blank)
        problems += known.keys.refusing(table.problem(row, column, f"in Suppliers, {message}"), theirs)
    minimums = {suppliers[item]: float(least[item]) for item in np.flatnonzero(least > 0).tolist()}
    return Part([*layers, Layer(Tier.OFFER, offered, table)], {"min_order_values": minimums}, problems)


def _key_and_name(table: InputTable, suppliers: list[str]) -> tuple[int, int | None]:
    """The column that has the items' suppliers, and that of their names if it is another."""
    said = {
        index: set(in_english(table.headers[index])) for index in (table.index("supplier"), *table.unread)
    }
    own, *others = said
    columns = [
        own,
        *(at for at in others if said[at] <= _NAMING and not table.options.ignores(table.headers[at])),
    ]
    wanted = set(map(folded, set(suppliers))) - {""}
    key = max(columns, key=lambda index: len(wanted.intersection(map(folded, table.texts_at(index)[0]))))
    is_code = said[key] & {"code", "id", "no"}
    names = (at for at in columns if is_code and not said[at] & {"code", "id", "no"})
    return key, next((at for at in names if len(table.texts_at(at)[0]) == len(table.texts_at(key)[0])), None)


def _rows_of(table: InputTable, key: int, suppliers: list[str]) -> tuple[Ints, list[int], list[RowFault]]:
    """Each item's row, or -1; the first row of each row's supplier; and the faults in the names."""
    texts, codes = table.texts_at(key)
    names, known = [texts[code] for code in codes.tolist()], dict[str, int]()
    first = [known.setdefault(folded(name), row) for row, name in enumerate(names)]
    faults: list[RowFault] = []
    for row, name in enumerate(names):
        if not name and not table.blank[row]:
            faults.append((row, key, "supplier is empty: give the name that Items uses"))
        elif name and first[row] != row:
            faults.append((row, key, f'"{name}" is on row {table.grid.rows[first[row]]} too: keep one'))
    places = {name: known.get(folded(name), -1) if name else -1 for name in dict.fromkeys(suppliers)}
    rows = np.array([places[name] for name in suppliers], np.intp)
    if unknown := [name for name, row in places.items() if name and row < 0]:
        text = (
            f"{table.grid.place} has no row for {counted(len(unknown), 'supplier')} in Items: "
            f"{listed(unknown)}."
        )
        table.warnings.append(Caution(text, np.flatnonzero(rows < 0)))
    return rows, first, faults


def _refuse_unclear_minimum(table: InputTable) -> None:
    if "min_order" not in table or "min_order_value" in table or table.fields["min_order"][1].rank < 0:
        return
    index = table.index("min_order")
    header = table.headers[index]
    if header != "min_order" and {"qty", "unit", "moq"}.isdisjoint(in_english(header)):
        money, units = (table.options.renaming(header, name) for name in ("min_order_value", "min_order"))
        raise TableError(
            f"{table.column_place(index)} may be money or units. If it is the least that an order may be "
            f"worth, {money}. If it is the fewest units of each item, {units}."
        )


def _recognise(seen: Sighting) -> bool:
    """A list of suppliers may have a bare "Code", which a list of items would have too."""
    if seen.is_by_period or (table := seen.table(SUPPLIERS)) is None or KINDS[LEAD_TIMES].recognise(seen):
        return False
    items = seen.table(ITEMS)
    if items is None or "sku" not in items:
        return items is None or table.fields["supplier"][1].rank < WEAK
    of_items = {"item", "sku"} & set(in_english(items.headers[items.index("sku")]))
    return not of_items and (
        "min_order_value" in table or bool(seen.title & {"supplier", "suppliers", "vendors"})
    )


KIND = Kind(
    SUPPLIERS,
    "each supplier's min_order_value, and settings for its items",
    fields=("supplier", "min_order_value", *_SHARED),
    required=("supplier",),
    read=_read,
    recognise=_recognise,
    headers={
        "supplier": "supplier, name?, company?",
        "min_order_value": """min order value, min order amount, min order currency, minimum spend,
            minimum purchase value, mov""",
        "supplier_order_cost": """freight, freight cost, freight charge, delivery charge, delivery fee,
            delivery cost, shipping cost, shipping charge, shipping fee, carriage, order fee, frachtkosten""",
    },
    offers=True,
    most_rows=100_000,
)
