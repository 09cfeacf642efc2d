"""Runs of days of single items, such as promotions. Day 0 is the first after the history."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, ranges
from ..inputs.promotions import Promotions
from .findings import Dates

# More days than lie between the first on record and the last that is forecast.
_FAR = 1 << 20


@dataclass
class Spans(Columns):
    item: Ints
    first: Floats
    stop: Floats  # the day after the last

    @classmethod
    def of(cls, promotions: Promotions, end: date) -> "Spans":
        first, last = (
            (each - np.datetime64(end)).astype(float) for each in (promotions.start, promotions.end)
        )
        return cls(promotions.item, first - 1, last)

    def within(self, first: float, stop: float) -> "Spans":
        """A span that lies outside is left with no days."""
        return Spans(self.item, np.clip(self.first, first, stop), np.clip(self.stop, first, stop))

    def cut(self, edges: Floats) -> tuple["Spans", Ints, Ints]:
        """The pieces between `edges`, with the span that each is of and the period that it is in."""
        inside = self.within(edges[0], edges[-1])
        start = np.searchsorted(edges, inside.first, "right") - 1
        span, period = ranges(
            start, np.where(inside.first < inside.stop, np.searchsorted(edges, inside.stop), start)
        )
        first, stop = (
            np.maximum(self.first[span], edges[period]),
            np.minimum(self.stop[span], edges[period + 1]),
        )
        return Spans(self.item[span], first, stop), span, period

    def apart(self) -> tuple["Spans", Ints, Ints]:
        """Stretches that do not overlap, by item and day, and each pair of a span and a stretch of it."""
        ends = self.item * 2.0 * _FAR + np.clip([self.first, self.stop], 1 - _FAR, _FAR - 1) + _FAR
        keys = np.unique(ends)
        span, place = ranges(*np.searchsorted(keys, ends))
        used, stretch = np.unique(place, return_inverse=True)
        item, first = np.divmod(keys[used], 2.0 * _FAR)
        return Spans(item.astype(np.intp), first - _FAR, keys[used + 1] % (2.0 * _FAR) - _FAR), span, stretch

    def touch(self, count: int, edges: Floats) -> Bools:
        """Items by periods: whether a span has a day in it."""
        pieces, _, period = self.cut(edges)
        found = np.zeros((count, len(edges) - 1), dtype=bool)
        found[pieces.item, period] = True
        return found


def dates(end: date | None, days: Floats) -> Dates:
    return np.datetime64(end or "NaT", "D") + 1 + np.round(days).astype("m8[D]")
