"""The Kits table: the parts of each kit."""

from dataclasses import replace

import numpy as np

from fuzzyinv.face import Bools, Field, Floats, Ints, Kits, depths
from xl_addin.wording import counted

from ..columns.headers import Header, is_sku
from ..columns.layout import find_table, likeliest_table
from ..columns.sighting import FLOW_WORDS, Sighting
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import KITS, Kind
from ..faults import checked, shifted_rows
from ..grid import Grid
from ..keys import Owners
from ..known import Known, Part
from ..layers import Layer, Tier
from ..links import circle_message, in_a_circle
from ..options import Options
from ..values.matching import match
from ..values.numbers import read_numbers
from ..vocabulary import mentions, says

_OF_KITS = {"kit", "component", "assembly"}


def _read(table: InputTable, known: Known) -> Part:
    if not len(table):
        return Part()
    keys, (kits, codes), (parts, held) = known.keys, table.texts("kit"), table.texts("sku")
    # A bill of materials may name its kit only on the first of its rows.
    named = np.array([bool(name) for name in kits])[codes]
    heads = np.maximum.accumulate(np.where(named, np.arange(len(table)), 0))
    codes = codes[heads]
    kit_sku, part_sku = match(kits, keys.skus)[codes], match(parts, keys.skus)[held]
    units, faults = checked(table, "quantity", needed=True)
    units = units / _batches(table)[heads]
    for row in np.flatnonzero(units <= 0).tolist():
        faults.append(
            (row, "quantity", f"quantity must be above 0, not {units[row]:g}: give the units in one kit")
        )
    for name, texts, places in (
        ("kit", np.array(kits, object)[codes], kit_sku),
        ("sku", np.array(parts, object)[held], part_sku),
    ):
        for row in np.flatnonzero(
            (places < 0) & ((kit_sku >= 0) | np.append(True, np.diff(codes) != 0))
        ).tolist():
            cause = f'"{texts[row]}" is not among the items: add it there, or mend its spelling'
            faults.append((row, name, f"{name} {cause if texts[row] else 'is empty: fill it in'}"))
    rows, kit = _kit_items(table, known, kit_sku)
    part = keys.nearest(part_sku[rows], keys.site[kit])
    for at in np.flatnonzero((part < 0) & (part_sku[rows] >= 0)).tolist():
        where = keys.sites[keys.site[kit[at]]]
        faults.append((rows[at], "sku", f"this part is not among the items at {where}: give it a row there"))
    rows, kit, part = (each[part >= 0] for each in (rows, kit, part))
    wrong = np.isin(rows, [fault[0] for fault in faults if fault[1] == "quantity"] + list(table.shifted))
    circling = in_a_circle(len(keys), kit, part)[kit]
    faults += [(row, "sku", circle_message("kit")) for row in rows[circling].tolist()]
    sound = ~(wrong | circling)
    layers = _stock_of_kits(known, np.isin(np.arange(len(keys)), kit))
    found = {"kits": Kits(kit[sound], part[sound], units[rows[sound]])} if sound.any() else {}
    problems = keys.refusing_rows(table, faults + shifted_rows(table), rows[~sound], part[~sound])
    return Part(layers, problems=problems, arguments=found)


def _batches(table: InputTable) -> Floats:
    """How many kits each row's quantity is for. A bill of materials may be for 10 or 100."""
    own = table.words_of("quantity")
    for index in table.unread if "per" not in own else ():
        said = set(in_english(table.headers[index]))
        if said in ({"base", "qty"}, {"output", "qty"}) or (said == {"qty"} and "lines" in own):
            sizes = read_numbers(table.grid.columns[index], "quantity", table.options.decimal)[0]
            table.told.append(f'Each quantity is for the number of kits in "{table.headers[index]}".')
            return np.where(sizes > 0, sizes, 1.0)
    return np.ones(len(table))


def _kit_items(table: InputTable, known: Known, skus: Ints) -> tuple[Ints, Ints]:
    """Rows and their kits. A row with no location serves all."""
    rows, items = known.keys.members(known.keys.sku, skus)
    return known.keys.at_their_sites(table, rows, items)


def _stock_of_kits(known: Known, are_kits: Bools) -> list[Layer]:
    """An export of stock leaves out the kits that are only put together for an order."""
    return [Layer(Tier.MEASURED, {"on_hand": np.where(are_kits, 0.0, np.nan)})] * ("on_hand" in known.layers)


def without_assembly(owners: Owners, known: Known) -> tuple[Owners, Part]:
    """Where a kit's sales are in the history, its parts' issues to assembly would count a second time."""
    table, kits, size = owners.table, known.said.arguments.get("kits"), len(known.keys)
    if kits is None or table.periods:
        return owners, Part()
    issued = np.zeros(len(table), bool)
    for index in (i for i in table.unread[:200] if mentions(table.headers[i], "kind")):
        texts, codes = table.texts_at(index)
        issued |= np.isin(
            codes, [at for at, text in enumerate(texts[:200]) if says(text, "assembled", "goods_filler")]
        )
    sold = np.bincount(owners.items[~issued & (owners.items >= 0)], minlength=size) > 0
    for _ in range(depths(size, kits.kit, kits.item).max()):
        sold[kits.item[sold[kits.kit] & np.isin(kits.item, kits.kit)]] = True
    # A part that also goes into what is not sold here keeps its issues.
    twice = np.isin(np.arange(size), kits.item) & ~np.isin(np.arange(size), kits.item[~sold[kits.kit]])
    if not (issued := issued & (owners.items >= 0) & twice[owners.items.clip(0)]).any():
        return owners, Part()
    marked = np.where(np.isin(np.arange(size), owners.items[issued]), "no", "").astype(object)
    lines = counted(int(issued.sum()), "issue")
    text = f"{lines} to assembly in {table.grid.place} gave way to the kits' sales."
    part = Part([Layer(Tier.DETAIL, {"history_has_kits": marked})], chosen=[text])
    return replace(owners, items=np.where(issued, -1, owners.items)), part


def _beside_components(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """Beside a column of components, a plain SKU is the kit's."""
    table = likeliest_table(grid, kind, options)
    if table is None or "quantity" not in table or "kit" in table:
        return None
    coded = [at for at, text in enumerate(table.headers) if is_sku(text)]
    if not coded or "sku" not in table or table.index("sku") in coded:
        return None
    table.fields["kit"], table.doubt, table.warnings = (coded[0], Header("kit")), None, []
    return table


def _recognise(seen: Sighting) -> bool:
    """A list of variants has a parent too, and sales may name the bundle that they were part of."""
    if "on_hand" in seen.listed or (table := seen.table(KITS)) is None:
        return False
    said = table.words_of("kit") | table.words_of("sku")
    dated = any(contents.is_plainly_dates for contents in table.contents)
    return bool(seen.title & _OF_KITS and not seen.title & FLOW_WORDS) or bool(said & _OF_KITS and not dated)


KIND = Kind(
    KITS,
    "the parts of each kit: kit, sku and quantity",
    fields=("kit", "sku", "quantity", "location"),
    required=("kit", "sku", "quantity"),
    read=_read,
    recognise=_recognise,
    headers={
        "kit": """kit, parent, assembly, finished good, finished item, top level item, parent part,
            kit name?, parent name?""",
        "sku": """component sku, component code, component id, component no, component item,
            component part no, component item code, component item no, component, bom lines component,
            bom lines component internal reference, component name?""",
        "quantity": """bom lines qty, qty per, quantity per,
            qty per kit, component qty, qty per assembly,
            per assembly qty, qty required, required qty, units per kit, qty per parent, kit qty""",
    },
    columns=(Field("kit", "Kit", "", "The SKU of the kit that holds this part. A part may be a kit too."),),
    titles=frozenset({"kit", "assembly"}),
    layouts=(find_table, _beside_components),
    stacks=True,
    most_rows=2_000_000,
)
