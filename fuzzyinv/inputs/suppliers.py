"""Who each item is bought from, and on what terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, ratio, totals
from .faults import InputError, numbers, out_of_limits, raise_any
from .fields import TABLE_ONLY


@dataclass(frozen=True)
class Suppliers:
    """`code` has an entry for each item, and the others one for each supplier. A term that is absent is 0."""

    names: list[str]  # "" for the items that name none
    code: Ints
    minimum: Floats
    order_cost: Floats
    minimums: Mapping[str, float]  # also of the suppliers that no item names

    @classmethod
    def of(cls, names: Any, minimums: Mapping[str, float] | None, order_costs: Floats) -> "Suppliers":
        """`order_costs` has a figure for each item. A supplier's is the largest among its items."""
        count, places, minimums = order_costs.size, dict[str, int](), minimums or {}
        given = np.ravel(np.asarray(names, object)).tolist()
        if len(given) not in (1, count):
            raise InputError(f"suppliers must have a name for each of the {count} items, not {len(given)}")
        if not isinstance(minimums, Mapping):
            raise InputError('min_order_value must give each supplier its minimum, as in {"Acme": 500}')
        codes = [places.setdefault(_name(name), len(places)) for name in given]
        code = np.broadcast_to(np.array(codes, dtype=np.intp), count)
        amounts = numbers("min_order_value", list(minimums.values()))
        raise_any(out_of_limits(TABLE_ONLY["min_order_value"], amounts, optional=True))
        least, cost = (
            dict(zip(map(_name, minimums), np.nan_to_num(amounts), strict=True)),
            np.zeros(len(places)),
        )
        if not np.isnan(order_costs).all():
            np.fmax.at(cost, code, np.nan_to_num(order_costs, posinf=0.0))
        return cls(list(places), code, np.array([least.get(name, 0.0) for name in places]), cost, least)

    def with_names(self, names: list[str], order_costs: Floats) -> "Suppliers":
        """For other items. The suppliers that are known keep their places and terms."""
        both = Suppliers.of([*self.names, *names], self.minimums, np.append(self.order_cost, order_costs))
        return replace(both, code=both.code[len(self.names) :])

    def with_minimums(self, minimums: Mapping[str, float] | None) -> "Suppliers":
        new = Suppliers.of(self.names, minimums, self.order_cost)
        return replace(self, minimum=new.minimum[new.code], minimums=new.minimums)

    def without(self, rows: Ints) -> "Suppliers":
        """With some items under one more supplier, who has no name and no terms."""
        code = np.array(self.code)
        code[rows] = len(self.names)
        terms = np.append(self.minimum, 0.0), np.append(self.order_cost, 0.0)
        return Suppliers([*self.names, ""], code, *terms, self.minimums)

    def take(self, rows: Ints) -> "Suppliers":
        return replace(self, code=self.code[rows])

    @property
    def has_terms(self) -> Any:
        return (self.minimum > 0) | (self.order_cost > 0)

    def total(self, values: Any) -> Floats:
        """Each supplier's sum over its items."""
        return totals(self.code, values, len(self.names))

    def least(self, values: Floats) -> Floats:
        """Each supplier's least among its items."""
        found = np.full(len(self.names), np.inf)
        np.minimum.at(found, self.code, values)
        return found

    def shares(self, values: Floats) -> Floats:
        """Each item's share of its supplier's sum."""
        return ratio(values, self.total(values)[self.code])


def _name(given: Any) -> str:
    """A supplier's code may be a number. Anything else, such as None or NaN, names nobody."""
    if isinstance(given, str):
        return given
    return f"{given:.15g}" if isinstance(given, int | float | np.number) and given == given else ""
