"""Lines in boxes and lines in pieces, brought to the unit that stock is kept in."""

import numpy as np

from fuzzyinv.face import Floats, Ints, given_or

from ..columns.table import InputTable
from ..faults import RowFault, faults_of, outside_limits
from ..values.cells import as_text, numbered
from ..vocabulary import is_unit, mentions, says, unit_name

MOST_UNITS = 500
_SAMPLE = 500


def in_stock_units(
    table: InputTable, owners: Ints, known: Floats | None = None
) -> tuple[Floats | float, list[RowFault]]:
    """What each row's quantity is multiplied by, and a fault for each item whose units cannot be added.

    The factors that are `known` from elsewhere serve the rows that give none.
    """
    header = table.headers[table.index("quantity")] if "quantity" in table else ""
    if mentions(header, "in_stock_units"):
        if "unit_factor" in table:
            table.remark(table.index("unit_factor"), f'not applied, as "{header}" is in stock units')
        return 1.0, []
    factors, faults = known, []
    if "unit_factor" in table:
        factors, unread = table.numbers("unit_factor")
        faults = faults_of(table, "unit_factor", outside_limits("unit_factor", factors) | unread)
        factors = factors if known is None else given_or(factors, known)
        table.remark(table.index("unit_factor"), "each quantity is multiplied by this")
    for index in unit_columns(table):
        faults += _mixed(table, index, owners, factors)
    return 1.0 if factors is None else np.where((factors > 0) & np.isfinite(factors), factors, 1.0), faults


def unit_columns(table: InputTable) -> list[int]:
    return [index for index in table.unread if _holds_units(table, index)]


def _holds_units(table: InputTable, index: int) -> bool:
    header = table.headers[index]
    if table.options.ignores(header):
        return False
    if says(header, "unit", "unit_filler"):  # A bare "Unit" may be a part of the business.
        return not says(header, "vague_unit") or any(map(is_unit, table.texts_at(index)[0][:MOST_UNITS]))
    texts = set(map(as_text, table.grid.columns[index][:_SAMPLE])) - {""}
    return 1 < len(texts) < 10 and all(map(is_unit, texts)) and "each" in map(unit_name, texts)


def _mixed(table: InputTable, index: int, owners: Ints, factors: Floats | None) -> list[RowFault]:
    texts, codes = table.texts_at(index)
    if len(texts) > MOST_UNITS or not any(map(str.isalpha, "".join(texts))):
        return []
    names, units = numbered(map(unit_name, texts))
    if factors is None and sum(map(bool, names)) < 2:
        return []
    units = units[codes]
    known = (owners >= 0) & np.array([bool(name) for name in names])[units]
    factors = np.full(len(table), np.nan) if factors is None else factors
    bare, kinds = known & np.isnan(factors), owners * len(names) + units
    # With no factor a line counts as stock units, so it must be in the same unit as all others that do.
    plain = np.unique(kinds[bare | (known & (factors == 1))]) // len(names)
    unsure = np.isin(owners, plain[1:][np.diff(plain) == 0]) | np.isin(
        kinds, kinds[known & ~bare & (factors != 1)]
    )
    rows = np.flatnonzero(bare & unsure)
    # The rarest unit of each item is the one to point at.
    _, same, counts = np.unique(kinds[rows], return_inverse=True, return_counts=True)
    rows = rows[np.argsort(counts[same], kind="stable")]
    cure = (
        "fill in its conversion factor" if "unit_factor" in table else "add a column headed Conversion factor"
    )
    cure += (
        f". If the quantities are all in one unit, {table.options.renaming(table.headers[index], 'ignore')}"
    )
    return [
        (row, index, f'this SKU is counted in "{texts[codes[row]]}" and in another unit: {cure}')
        for row in rows[np.unique(owners[rows], return_index=True)[1]].tolist()
    ]
