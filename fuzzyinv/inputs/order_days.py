"""The days on which each item can be ordered."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Columns, Floats, ranges
from .faults import InputError, day_numbers
from .suppliers import Suppliers


class Closures:
    """One entry a time in which a supplier takes no orders: its name, and the first and last date."""

    def __init__(self, supplier: ArrayLike, start: ArrayLike | date, end: ArrayLike | date) -> None:
        columns = np.asarray(supplier, object), day_numbers("start", start), day_numbers("end", end)
        try:
            self.supplier, self.start, self.end = np.broadcast_arrays(*map(np.ravel, columns))
        except ValueError:
            raise InputError("supplier, start and end must have one entry for each closure") from None
        for at in np.flatnonzero(~(self.start <= self.end))[:1]:
            raise InputError(
                f"the closure of {self.supplier[at]} needs a start, and an end that is not before it"
            )


@dataclass
class OrderDays(Columns):
    """Calendar days from today. There is a chance to order on the day `first` and every `every` days from it,
    unless the item's supplier is closed. `closed` and `opens` have a column for each closure to come.
    """

    first: Floats
    every: Floats
    closed: Floats
    opens: Floats

    @classmethod
    def of(
        cls,
        first: Floats,
        every: Floats,
        closures: Closures | None,
        suppliers: Suppliers | None,
        today: float,
    ) -> "OrderDays":
        spans = np.zeros((2, first.size, 0))
        if closures is not None and suppliers is not None:
            names = suppliers.names
            places = {name: place for place, name in enumerate(names) if name}
            owner = np.array([places.get(name, -1) for name in closures.supplier], dtype=np.intp)
            order = np.lexsort((closures.start, owner))
            order = order[((owner >= 0) & (closures.end >= today))[order]]
            sizes = np.bincount(owner[order], minlength=len(names))
            spans = np.full((2, len(names), sizes.max(initial=0)), np.inf)
            spans[:, *ranges(0 * sizes, sizes)] = (
                closures.start[order] - today,
                closures.end[order] + 1 - today,
            )
            spans = spans[:, suppliers.code]
        return cls(np.nan_to_num(first), np.fmax(every, 1.0), *spans)

    def later(self, days: int) -> "OrderDays":
        return OrderDays(self.first - days, self.every, self.closed - days, self.opens - days)

    def last_before(self, day: Floats) -> Floats:
        return self._chance(day, -1)

    def is_open(self, day: float) -> Bools:
        return self.next_from(day) == day

    def next_from(self, day: Floats | float) -> Floats:
        """The first day on which an order can be placed, from `day` on."""
        found = self._chance(day, 0)
        for closed, opens in zip(self.closed.T, self.opens.T, strict=True):
            found = self._chance(np.where((closed <= found) & (found < opens), opens, found), 0)
        return found

    def missed(self, day: float) -> Floats:
        """The days by which closures put off the next chance after `day`."""
        if not self.closed.size:
            return np.zeros(self.first.size)
        return self.next_from(day + 1) - self._chance(day + 1, 0)

    def last_before_closure(self) -> Floats:
        """The last day to order before the next chance that a closure takes away. NaN if there is none."""
        last = np.full(self.first.size, np.nan)
        for closed, opens in zip(self.closed.T[::-1], self.opens.T[::-1], strict=True):
            ahead = np.isfinite(closed) & (closed > self.next_from(0))
            start = np.where(ahead, closed, 0.0)
            last = np.where(ahead & (self._chance(start, 0) < opens), self.last_before(start), last)
        return last

    def _chance(self, day: Floats | float, later: int) -> Floats:
        """The first chance from `day` on, closures aside, or the one that is `later` chances after it."""
        count = np.floor((day - 1 - self.first + 1e-9) / self.every) + 1
        return np.ceil(self.first + (count + later) * self.every - 1e-9)
