"""The terms on which several suppliers offer one item."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .faults import InputError, day_numbers, listed_by_item, out_of_limits, raise_any
from .fields import INPUTS

TERMS = (
    "lead_time_days",
    "lead_time_sd_days",
    "pack_size",
    "min_order",
    "max_order",
    "order_cost",
    "review_days",
    "supplier_order_cost",
    "next_order_date",
)


class Offers:
    """One entry a price of one supplier for one item: the item's position, the supplier's name and the price.

    Entries for one item and supplier are price breaks, each from its `min_quantity`. The supplier that is
    `preferred` is taken, or else the cheapest in total cost. A term that is left out is the item's own:
    lead_time_days, lead_time_sd_days, pack_size, min_order, max_order, order_cost, review_days,
    supplier_order_cost or next_order_date.

    >>> Offers(0, ["Near", "Far", "Far"], [10, 8, 7], [0, 100, 500], lead_time_days=[14, 60, 60]).supplier
    ['Near', 'Far']
    """

    def __init__(
        self,
        item: ArrayLike,
        supplier: ArrayLike,
        unit_cost: ArrayLike,
        min_quantity: ArrayLike = 0.0,
        preferred: ArrayLike = False,
        **terms: Any,
    ) -> None:
        for name in terms.keys() - set(TERMS):
            raise InputError(f"an offer has no term {name}: use {', '.join(TERMS)}")
        names = dict[str, int]()
        codes = [names.setdefault(str(name), len(names)) for name in np.ravel(np.asarray(supplier, object))]
        if "next_order_date" in terms:
            terms["next_order_date"] = day_numbers("next_order_date", terms["next_order_date"])
        columns = {"supplier": codes, "unit_cost": unit_cost, "min_quantity": min_quantity} | terms
        rows, liked, code, self.unit_cost, sizes, *given = listed_by_item(
            "offer", item, preferred=preferred, **columns
        )
        self.min_quantity = np.nan_to_num(sizes)
        checked = dict(zip(terms, given, strict=True)) | {"unit_cost": self.unit_cost, "min_quantity": sizes}
        for name in checked.keys() - {"next_order_date"}:
            raise_any(out_of_limits(INPUTS[name], checked[name], optional=True))
        # From here on, an offer is one item at one supplier, and `offer` gives each entry's.
        key = rows.astype(np.int64) * len(names) + code.astype(np.int64)
        _, first, offer = np.unique(key, return_index=True, return_inverse=True)
        self.offer, self.item, listed = offer, rows[first], list(names)
        self.supplier = [listed[each] for each in code[first].astype(int).tolist()]
        self.preferred = np.bincount(offer, liked > 0, first.size) > 0
        self.terms = {name: np.full(first.size, np.nan) for name in terms}
        for name, column in self.terms.items():
            known = np.flatnonzero(~np.isnan(checked[name]))[::-1]
            column[offer[known]] = checked[name][known]
