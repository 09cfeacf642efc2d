"""The Lost sales table: observed rates, which give a triangle to the items that have no lost rate."""

import numpy as np

from fuzzyinv.face import ALPHAS, ITEM, RATES, Triangular

from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..declaration import Kind
from ..faults import checked, shifted_rows
from ..known import Known, Part
from ..layers import Layer, Tier

LOST_SALES = "Lost sales"


def _read(table: InputTable, known: Known) -> Part:
    layers, size, owners = known.layers, len(known.keys), known.keys.find(table)
    name, wanted = "lost_rate" if "lost_rate" in table else "backorder_rate", layers.lacks("lost_rate")
    rates, faults = checked(table, name)
    rows, items = owners.pairs(np.flatnonzero(~np.isnan(rates)))
    rates = rates[rows] if name == "lost_rate" else 1 - rates[rows]
    count = np.bincount(items, minlength=size)
    mean = np.bincount(items, rates, size) / np.maximum(count, 1)
    sd = np.sqrt(np.bincount(items, (rates - mean[items]) ** 2, size) / np.maximum(count - 1, 1))
    problems = owners.problems(faults, wanted, shared=True)
    wanted &= ~owners.spoiled(faults + shifted_rows(table))
    once = "Lost sales has one observation for this SKU: give two or more, or a lost_rate"
    problems += layers.refusals(
        "lost_rate", dict.fromkeys(np.flatnonzero(wanted & (count == 1)).tolist(), once)
    )
    if not len(served := np.flatnonzero(wanted & (count > 1))):
        return Part(problems=problems)
    low, high = (layers.or_default(alpha)[served] for alpha in ALPHAS)
    rate = Triangular.from_stats(mean[served], sd[served], count[served], low, high)
    corners = np.full((3, size), np.nan)
    corners[:, served] = rate.low, rate.likely, rate.high
    cut = "The lost rate's triangle from observations was cut to 0 and 1."
    notes = [(item, cut) for item in served[rate.clipped].tolist()]
    return Part([Layer(Tier.MEASURED, dict(zip(RATES, corners, strict=True)))], {}, problems, notes)


def _recognise(seen: Sighting) -> bool:
    if (
        seen.listed & ITEM.keys() - {"annual_demand", "lost_rate"}
        or (table := seen.table(LOST_SALES)) is None
    ):
        return False
    skus = table.contents[table.index("sku")]
    return skus.distinct < len(skus.filled) and table.fields.keys() >= seen.listed - {"supplier", "group"}


KIND = Kind(
    LOST_SALES,
    "observed lost rates, for items with no lost_rate",
    fields=("sku", "lost_rate", "backorder_rate", "location"),
    required=("sku",),
    read=_read,
    recognise=_recognise,
    supplies=("lost_rate",),
    may_be_empty=False,
    released=True,
)
