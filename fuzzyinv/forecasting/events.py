"""Adds what promotions and holidays bring to the forecast of normal demand, with their own uncertainty."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, ratio, totals
from .averages import running
from .spans import Spans

# Periods are cut into days where an event starts or ends within so many days of today. It bounds the memory.
_EXACT_DAYS = 364
# The correlation between the errors of two periods of one event: a judgment.
_WITHIN_EVENT = 0.5


@dataclass
class Events(Spans):
    """Each adds `share` of normal demand and `units` a day. `error` is the squared relative error of that."""

    share: Floats
    units: Floats
    error: Floats

    @classmethod
    def none(cls) -> "Events":
        return cls(np.zeros(0, np.intp), *np.zeros((5, 0)))

    def steps(self, periods: Floats, today: float, daily: bool) -> Floats:
        """The days on which a step must start. Weeks of daily history are cut into days, or not at all."""
        days = np.unique([self.first, self.stop])
        days = np.setdiff1d(days[(days > 0) & (days < min(today + _EXACT_DAYS, periods[-1]))], periods)
        return np.add.outer(np.unique(days // 7 * 7), np.arange(7)).ravel() if daily else days

    def add(
        self, steps: Floats, starts: Floats, period: float, today: float, ours: Bools
    ) -> tuple[Floats | None, Floats]:
        """Adds to the `steps` that are `ours`, and not the planner's.

        Gives the running total of the added variance, and what each event adds from today on.
        """
        pieces, event, step = self.cut(starts)
        if not event.size:
            return None, np.zeros(self.item.size)
        days, at = pieces.stop - pieces.first, (pieces.item, step)
        extra = days * (self.share[event] * steps[at] / np.diff(starts)[step] + self.units[event]) * ours[at]
        extra = np.nan_to_num(extra)  # An item with no demand of its own, such as a warehouse, gains none.
        np.add.at(steps, at, extra)
        steps[at] = np.maximum(steps[at], 0.0)
        # An event's error is shared by its days, so its variance grows faster than its units.
        so_far = np.cumsum(np.abs(extra))
        firsts = np.searchsorted(event, event)
        so_far -= (so_far - np.abs(extra))[firsts]
        length = np.maximum((pieces.stop - pieces.first[firsts]) / period, 1)
        total = self.error[event] * so_far**2 * (1 + (length - 1) * _WITHIN_EVENT) / length
        variance = np.zeros(steps.shape)
        np.add.at(
            variance,
            at,
            np.maximum(total - np.where(firsts < np.arange(event.size), np.roll(total, 1), 0), 0),
        )
        coming = extra * np.clip(ratio(pieces.stop - today, days), 0, 1)
        return running(variance), totals(event, coming, self.item.size)
