"""What the forecast found besides normal demand, as plain values for a report.

Each part has arrays of one length, in the order of `item`. Dates are NaT if the history has none.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Columns, Floats, Ints, ranges

Dates = NDArray[np.datetime64]
Names = NDArray[np.object_]


@dataclass
class Entries(Columns):
    item: Ints

    @classmethod
    def none(cls) -> Self:
        kinds: dict[Any, Any] = {Ints: np.intp, Floats: float, Bools: bool, Dates: "M8[D]", Names: object}
        return cls(*(np.zeros(0, kinds[each.type]) for each in fields(cls)))

    def of(self, rows: Ints) -> Self:
        """The entries of some items, numbered as in `rows`."""
        item, places = ranges(*(np.searchsorted(self.item, rows, side) for side in ("left", "right")))
        return replace(self.take(places), item=item)


@dataclass
class PromotionEffects(Entries):
    """Promotions that overlap are each credited with all that was sold on their days."""

    start: Dates
    end: Dates
    kind: Names
    discount: Floats
    normal: Floats  # what its days on record would have sold without it
    sold: Floats  # what they did sell
    measured: Floats  # the one over the other. NaN with no day on record.
    expected: Floats  # the multiple of normal demand that is expected of it
    extra: Floats  # the units over normal that are still to come
    given: Bools  # whether `expected` is the planner's


@dataclass
class HolidayEffects(Entries):
    """An entry for each item and each holiday that was kept for it."""

    name: Names
    date: Dates  # when it next falls
    first: Dates  # the first and the last day that it then affects
    last: Dates
    extra: Floats  # the units over normal on those days, or below 0 for a fall


@dataclass
class HiddenStockouts(Entries):
    """The runs of zeros that were taken as no record."""

    first: Dates
    last: Dates
    periods: Ints
    missed: Floats  # what would have sold


@dataclass
class ObservedRates(Entries):
    """A lost rate for each stockout that could be measured. It is noisy, and may lie outside 0 to 1."""

    lost_rate: Floats


@dataclass(frozen=True)
class DemandFindings:
    """Each part has arrays of one length, in which `item` is the position of the item."""

    promotions: PromotionEffects
    holidays: HolidayEffects
    stockouts: HiddenStockouts
    lost_rates: ObservedRates

    @classmethod
    def none(cls) -> "DemandFindings":
        return cls(
            PromotionEffects.none(), HolidayEffects.none(), HiddenStockouts.none(), ObservedRates.none()
        )

    def of(self, rows: Ints) -> "DemandFindings":
        return DemandFindings(*(part.of(rows) for part in vars(self).values()))

    def notes(self, count: int) -> dict[str, Bools]:
        """Texts for the notes of `count` items, and the items that each is for."""
        promotions, holidays = self.promotions, self.holidays
        items = {
            "Its forecast includes a coming promotion": promotions.item[promotions.extra != 0],
            "Zeros that chance cannot explain were taken as time out of stock": self.stockouts.item,
        }
        for name in sorted(set(holidays.name)):
            items[f"Its demand moves with {name}"] = holidays.item[holidays.name == name]
        return {text: np.bincount(rows, minlength=count) > 0 for text, rows in items.items() if rows.size}
