"""Purchase units, such as a box of 12, in the units that stock is kept in."""

import re
from typing import Any

import numpy as np

from fuzzyinv.face import Floats

from ..columns.table import InputTable
from ..values.cells import numbered

PACKAGES = ("box", "case", "carton", "pack", "pallet")
_HOLDING = re.compile(
    r"(?i)[^\W\d]+ ?(?:of|de|à|zu|da|van|x|/|\()? ?(\d+)\)?(?: ?(?:pcs|ea|units|stk))?|(\d+)[- ]?(?:pack|pk)"
)


def is_purchased(table: InputTable, name: str) -> bool:
    """Whether a column's header says that it is for a purchase unit."""
    return name in table and table.fields[name][1].purchased


def factors_of(factors: Floats, units: Any) -> Floats:
    """The factors given, or else those in the units' names. NaN with neither.

    >>> factors_of(np.array([np.nan, np.nan, 6, np.nan]), ["Box of 12", "24-pack", "Box", "m2"]).tolist()
    [12.0, 24.0, 6.0, nan]
    """
    names, codes = numbered(units)
    found = (_HOLDING.fullmatch(name) if len(name) > 3 else None for name in names)
    named = np.array([float(each[1] or each[2]) or np.nan if each else np.nan for each in found], float)[
        codes
    ]
    return np.where(factors > 0, factors, named)


def whole_packs(packs: Floats, factors: Floats) -> Floats:
    """The least order that is whole in both. NaN where a purchase unit asks nothing more than the pack.

    >>> whole_packs(np.array([np.nan, 24, 8, 5]), np.array([12, 12, 12, 1])).tolist()
    [12.0, nan, 24.0, nan]
    """
    with np.errstate(invalid="ignore"):
        asks = (factors > 1) & ~np.isclose(packs / factors, np.maximum(np.round(packs / factors), 1))
        whole = asks & (packs % 1 == 0) & (factors % 1 == 0) & (packs * factors < 1e15)
    found = np.where(asks, factors, np.nan)
    found[whole] = np.lcm(packs[whole].astype(np.int64), factors[whole].astype(np.int64))
    return found
