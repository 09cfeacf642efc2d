"""What moves demand off its normal course: promotions, moving holidays, and stockouts that sales hide."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, Policy

PROMOTION, HOLIDAY, STOCKOUT = "Promotion", "Holiday", "Out of stock"


@dataclass(frozen=True)
class DemandEvents:
    """An entry for each event and item. Days count from today, and are NaN if the history has no dates."""

    item: Ints
    event: Any  # one of the three above
    kind: Any  # of a promotion, or the name of a holiday
    first: Floats
    last: Floats
    discount: Floats
    normal: Floats  # what its days on record would have sold without it
    sold: Floats
    expected: Floats  # as a multiple of normal demand
    extra: Floats  # the units over normal that are still to come
    given: Bools  # whether `expected` is the planner's

    @classmethod
    def of(cls, policy: Policy, today: date) -> "DemandEvents":
        found = policy.findings
        sales, days, gaps = found.promotions, found.holidays, found.stockouts
        parts: dict[str, dict[str, Any]] = {
            PROMOTION: vars(sales) | {"first": sales.start, "last": sales.end},
            HOLIDAY: vars(days) | {"kind": days.name},
            STOCKOUT: vars(gaps) | {"normal": gaps.missed, "sold": 0 * gaps.missed},
        }

        def joined(name: str) -> Any:
            lacking = {"kind": "", "given": False}.get(name, np.nan)
            columns = (
                np.broadcast_to((part | {"event": event}).get(name, lacking), part["item"].shape)
                for event, part in parts.items()
            )
            column = np.concatenate(list(columns))
            is_date = column.dtype.kind == "M"
            return (column - np.datetime64(today)) / np.timedelta64(1, "D") if is_date else column

        events = cls(*(joined(each.name) for each in fields(cls)))
        # A promotion for every location also reaches those that sell nothing, such as a warehouse.
        return events.take((events.normal > 0) | (events.sold > 0) | (np.abs(events.extra) > 0))

    @property
    def on_record(self) -> Floats:
        """1 for an event with some of its days in the history, and otherwise NaN."""
        return np.where(self.normal + self.sold > 0, 1.0, np.nan)

    def take(self, places: Ints | Bools) -> "DemandEvents":
        return DemandEvents(*(column[places] for column in vars(self).values()))

    @property
    def coming(self) -> "DemandEvents":
        """Those that have not ended, the soonest first, and then the largest."""
        some = self.take((self.last >= 0) & (self.event != STOCKOUT))
        return some.take(np.lexsort((-np.nan_to_num(some.extra), np.maximum(some.first, 0))))

    @property
    def past(self) -> "DemandEvents":
        """The latest first."""
        some = self.take(~(self.last >= 0) | (self.event == STOCKOUT))
        return some.take(np.argsort(-some.last, kind="stable"))

    def spread(self, items: Ints, edges: Floats, amounts: Floats) -> Floats:
        """Each entry's amount, shared evenly among its days and added up from each edge to the next."""
        rows = np.full(max(self.item.max(initial=0), items.max(initial=0)) + 1, -1)
        rows[items] = np.arange(items.size)
        kept = (rows[self.item] >= 0) & (self.last + 1 > edges[0]) & (self.first < edges[-1])
        row, first, days = rows[self.item[kept]], self.first[kept], (self.last + 1 - self.first)[kept]
        amounts = np.nan_to_num(amounts[kept])
        by_then = [
            np.bincount(row, amounts * np.clip((edge - first) / days, 0, 1), items.size) for edge in edges
        ]
        return np.diff(by_then, axis=0).T.astype(float)
