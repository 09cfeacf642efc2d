"""Promotions, past and coming, as the caller lists them."""

from copy import copy
from datetime import date
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Ints, ranges
from .faults import Fault, day_numbers, listed_by_item, out_of_limits
from .fields import Field, by_name

PROMOTION = by_name(
    Field("discount", "Discount", "share, 0 to 1", "The share taken off the price.", high=1, below=True),
    Field("uplift", "Uplift", "times normal demand", "Your own figure, which replaces ours.", high=1000),
)


class Promotions:
    """One entry a promotion of one item: the item's position, and the first and last day, as dates.

    `kind` is any name, such as "leaflet". `discount` is the share off the price. `uplift` is your own
    multiple of normal demand for the days to come. Each may be left out, and promotions may overlap.

    >>> Promotions(item=[0, 2], start="2027-03-01", end="2027-03-14", discount=[0.2, 1.5]).faults()[0].item
    2
    """

    def __init__(
        self,
        item: ArrayLike,
        start: ArrayLike | date,
        end: ArrayLike | date,
        kind: ArrayLike | None = None,
        discount: ArrayLike | None = None,
        uplift: ArrayLike | None = None,
    ) -> None:
        names, codes = named(kind)
        given: Any = {"kind": codes, "discount": discount, "uplift": uplift}
        rows, first, last, kinds, self.discount, self.uplift = listed_by_item(
            "promotion", item, start=day_numbers("start", start), end=day_numbers("end", end), **given
        )
        self.item: Ints = rows
        self.start, self.end = first.astype("datetime64[D]"), last.astype("datetime64[D]")
        self.kind = np.array([*names, ""], dtype=object)[kinds.astype(np.intp)]

    def faults(self) -> list[Fault]:
        """What is wrong with the entries. `solve` refuses their items, and plans the others."""
        return [
            Fault(int(self.item[each.item]), each.field, each.value, f"promotion {each.item}: {each.message}")
            for each in entry_faults(self)
        ]

    def take(self, rows: Ints) -> "Promotions":
        """The promotions of some items, numbered as in `rows`."""
        order = np.argsort(self.item, kind="stable")
        item, places = ranges(*(np.searchsorted(self.item[order], rows, side) for side in ("left", "right")))
        part = self._entries(order[places])
        part.item = item
        return part

    def sound(self) -> "Promotions":
        """The entries with no fault, by item and then by start."""
        order = np.lexsort((self.start, self.item))
        return self._entries(order[~np.isin(order, [fault.item for fault in entry_faults(self)])])

    def _entries(self, places: Ints) -> "Promotions":
        part = copy(self)
        part.__dict__ = {name: column[places] for name, column in vars(self).items()}
        return part


def entry_faults(promotions: Promotions) -> list[Fault]:
    """Each fault's `item` is the position of the entry."""
    start, end = promotions.start, promotions.end
    faults = [
        fault
        for name, field in PROMOTION.items()
        for fault in out_of_limits(field, getattr(promotions, name), optional=True)
    ]
    for name, days in (("start", start), ("end", end)):
        missing = np.flatnonzero(np.isnat(days)).tolist()
        faults += [Fault(at, name, "", f"{name} is missing: give a date") for at in missing]
    for at in np.flatnonzero(end < start).tolist():
        message = f"end ({end[at]}) must not be before start ({start[at]}): correct one of them"
        faults.append(Fault(at, "end", str(end[at]), message))
    return faults


def named(names: Any) -> tuple[list[str], Ints]:
    """The different names in order, whatever their case, and each entry's place among them, or -1."""
    entries = np.ravel(np.asarray(names, dtype=object)).tolist()
    texts = {
        name: "" if name is None or name != name else normalize("NFKC", str(name)).strip().casefold()
        for name in set(entries)
    }
    found = sorted(set(texts.values()) - {""})
    places = {text: place for place, text in enumerate(found)}
    return found, np.array([places.get(texts[name], -1) for name in entries], dtype=np.intp)
