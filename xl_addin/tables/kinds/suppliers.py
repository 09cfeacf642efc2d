"""The Suppliers table: each supplier's minimum, and settings for the items that are bought from it."""

import numpy as np

from fuzzyinv.face import COSTS, ITEM, SETTINGS, Field, Ints
from xl_addin.wording import counted, listed

from ..columns.sighting import Sighting
from ..columns.spellings import WEAK, in_english
from ..columns.table import InputTable
from ..declaration import FIELDS, ITEMS, KINDS, LEAD_TIMES, SUPPLIERS, DayField, Kind
from ..faults import RowFault, checked, faults_of, shifted_rows
from ..item_cells import cells_of
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution, TableError
from ..supply.directory import directory
from ..values.cells import as_text
from ..values.matching import folded
from ..vocabulary import says

# What a supplier's items cannot have in common: their demand, their stock, and the one budget.
_NOT_SHARED = (
    *COSTS[:2],
    "on_hand",
    "on_order",
    "allocated",
    "stock_budget",
    "min_stock",
    "like_share",
    "history_has_kits",
)
_SHARED = tuple(
    name for name in (*ITEM, "lead_time_profile", *SETTINGS, "holding_rate") if name not in _NOT_SHARED
)
_NOT_OF_ITEMS = ("address", "closed_from", "closed_until")


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    if (suppliers := known.layers.labels("supplier")) is None:
        cure = f"If it has one, {known.options.renaming('Their header', 'supplier')}."
        return Part(warnings=[f"{table.grid.place} was not used, since Items has no supplier column. {cure}"])
    _refuse_unclear_minimum(table)
    table.check_units()
    book = directory(known)
    codes, (first, faults) = book.codes(suppliers), _first_rows(table, book.key)
    rows, offered = book.rows[codes], {}
    if book.named is not None:
        key, named = table.headers[book.key], table.headers[book.named]
        table.told.append(f'Items name each by "{key}", and orders by "{named}".')
    for name in [name for name in table.fields if name not in ("supplier", *_NOT_OF_ITEMS)]:
        if FIELDS[name].unit:
            values, wrong = checked(table, name)
        else:
            values, allowed = cells_of(table, name)[0], ("", *FIELDS[name].choices)
            bad = {
                r: FIELDS[name].complaint(t) for r, t in enumerate(values) if allowed[1:] and t not in allowed
            }
            values[list(bad)], wrong = "", faults_of(table, name, bad)
        faults += wrong
        offered[name] = np.append(values, np.nan if FIELDS[name].unit else "")
    faults += shifted_rows(table)
    wrong_rows = np.array([fault[0] for fault in faults], np.intp)
    places, items = known.keys.members(np.where(known.keys.blank, -1, rows), first[wrong_rows])
    problems = known.keys.refusing_rows(table, faults, wrong_rows[places], items)
    listed_at = {name: row for name, row in zip(book.names, book.rows.tolist(), strict=False) if row >= 0}
    least, addresses = offered.pop("min_order_value", np.zeros(len(table))), _addresses(table)
    facts = {
        "min_order_values": {name: float(least[row]) for name, row in listed_at.items() if least[row] > 0},
        "supplier_addresses": {name: addresses[row] for name, row in listed_at.items() if addresses[row]},
    }
    if unknown := [name for name in book.names if name not in listed_at]:
        which = f"{counted(len(unknown), 'supplier')} in Items: {listed(unknown)}"
        text = f"{table.grid.place} has no row for {which}."
        table.warnings.append(Caution(text, np.flatnonzero(rows < 0)))
    shared = {name: each[rows] for name, each in offered.items()}
    names = Layer(Tier.DETAIL, {"supplier": np.array([*book.names, ""], object)[codes]})
    return Part([names, Layer(Tier.OFFER, shared, table, dict.fromkeys(shared, rows))], facts, problems)


def _first_rows(table: InputTable, key: int) -> tuple[Ints, list[RowFault]]:
    """The first row of each row's supplier, and the faults in the names."""
    texts, codes = table.texts_at(key)
    names, known = [texts[code] for code in codes.tolist()], dict[str, int]()
    first = [known.setdefault(folded(name), row) for row, name in enumerate(names)]
    faults: list[RowFault] = []
    for row, name in enumerate(names):
        if not name and not table.blank[row]:
            faults.append((row, key, "supplier is empty: give the name that Items uses"))
        elif name and first[row] != row:
            faults.append((row, key, f'"{name}" is on row {table.grid.rows[first[row]]} too: keep one'))
    return np.array(first, np.intp), faults


def _addresses(table: InputTable) -> list[str]:
    """Its address, with a line for each further part of one that has a column."""
    parts = [
        index for index in table.unread[:200] if says(table.headers[index], "of_address", "address_filler")
    ]
    columns = (
        [table.grid.columns[index] for index in [table.index("address"), *parts]]
        if "address" in table
        else []
    )
    return [
        "\n".join(filter(None, (as_text(column[row]) for column in columns))) for row in range(len(table))
    ]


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
    of_items = {"item", "sku"} & items.words_of("sku")
    return not of_items and (
        bool(table.fields.keys() & {"min_order_value", "supplier_order_cost", "address"})
        or bool(seen.title & {"supplier", "suppliers", "vendors"})
    )


KIND = Kind(
    SUPPLIERS,
    "each supplier's min_order_value, and settings for its items",
    fields=(
        "supplier",
        "min_order_value",
        *_SHARED,
        "next_order_date",
        "currency",
        "exchange_rate",
        *_NOT_OF_ITEMS,
    ),
    required=("supplier",),
    read=_read,
    recognise=_recognise,
    headers={
        "supplier": "supplier, name?, company?",
        "min_order_value": """min order value, min order amount, min order currency, minimum spend,
            minimum purchase value, mov""",
        "supplier_order_cost": """freight, freight cost, freight charge, delivery charge, delivery fee,
            delivery cost, shipping cost, shipping charge, shipping fee, carriage, order fee, frachtkosten,
            fracht, versandkosten, frais de port, portes, flete, frete, spese di trasporto, verzendkosten,
            shipping, freight per order, fixed cost per order""",
        "address": """address line 1, address 1, street, street address, postal address, supplier address,
            adresse, anschrift, direccion, endereco, indirizzo, adres""",
        "closed_from": "closed start, closed start date, holiday from, holiday start",
        "closed_until": "closed to, closed end, closed end date, holiday until, holiday to, holiday end",
    },
    columns=(
        Field("address", "Address", "", "For its purchase orders. Columns such as City are added to it."),
        DayField("closed_from", "Closed from", "", "The first day on which it takes no orders."),
        DayField("closed_until", "Closed until", "", "The last day on which it takes no orders."),
    ),
    offers=True,
    most_rows=100_000,
)
