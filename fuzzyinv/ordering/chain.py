"""A warehouse and its shops: what to move today, and the stock that the chain's purchase must allow for."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, ratio, totals
from ..inputs.items import Items
from ..inputs.rules import placeable, placeable_within
from ..numerics.gamma import Gamma
from ..numerics.roots import least_that

_ROUNDS = 3


@dataclass
class Transfers(Columns):
    """An entry for each move of today: from and to which item, and the calendar days until it is there."""

    source: Ints
    item: Ints
    quantity: Floats
    due_days: Floats

    @classmethod
    def none(cls) -> "Transfers":
        return cls(*np.zeros((2, 0), dtype=np.intp), *np.zeros((2, 0)))


@dataclass
class Shops:
    """Items that draw from a source. `items` has the day of the decision as its today."""

    items: Items
    source: Ints  # numbered from 0 among the sources
    need: Floats  # 0 without a chance to order
    above: Floats  # how far the supply is above the reorder point
    quantity: Floats  # Q
    unfilled: Floats  # the share of demand that its policy leaves unserved
    on_hand: Floats
    position: Floats  # with the sales that will be lost before a move lands, since those take nothing
    end: Floats  # when the next move could land
    last_draw: Floats  # the last day on which it draws from the source's purchase of today
    source_end: Floats  # when the source's next purchase could land

    def moved(
        self, available: Floats, kept: tuple[Floats, Floats]
    ) -> tuple[Floats, list[tuple[Ints, Floats]]]:
        """What each shop gets from its source, and from which other shops it gets what.

        `kept` is the mean and spread of what each source will sell itself.
        """
        sent = self._shared(available, kept)
        self._receive(sent)
        sideways = []
        for _ in range(_ROUNDS):
            excess, giver = self._excess(), np.full(available.size, -1)
            order = np.argsort(excess, kind="stable")
            giver[self.source[order]] = order
            if not (self.need * excess[giver[self.source]]).any():
                break
            more = self._shared(excess[giver], (0 * available, 0 * available))
            sideways.append((giver[self.source], more))
            given = totals(giver[self.source], more, more.size)
            self._receive(more - given)
            self.on_hand = self.on_hand - given
        return sent, sideways

    def credit(self) -> Floats:
        """For each source: its shops' demand until its next purchase lands, less what they will draw by then.

        A purchase is for the demand of the whole chain, so this counts as the source's stock.
        """
        ahead, whole = self.items.ahead, self.items.is_whole()
        # A shop among many stands half way through its lot on average. A single one must get all of it.
        share = ratio(ahead.daily, self._total(ahead.daily)[self.source])
        spare = self.above - whole - (1 - share) * (self.quantity - whole) / 2
        mean = ahead.between(self.end, self.end + self.last_draw) * (1 - self.items.lost_rate * self.unfilled)
        draw = Gamma(mean, mean * ahead.dispersion()).loss(np.maximum(spare, 0.0)) + np.maximum(-spare, 0.0)
        # An excess counts if it will still be one when it is needed, and for no more than the others can use.
        movable = np.minimum(self._total(self._excess(2)), 2 * self._total(draw))
        return self._total(ahead.between(0.0, self.source_end) - draw) + movable

    def _total(self, values: Floats) -> Floats:
        return totals(self.source, values)

    def _receive(self, units: Floats) -> None:
        self.above, self.position = self.above + units, self.position + units
        self.need = np.where(self.above > 0, 0.0, np.maximum(self.need - units, 0.0))

    def _excess(self, times: int = 1) -> Floats:
        """What a shop has above its own top, less `times` its demand until a purchase could come."""
        demand, spare = self.items.ahead.between(0.0, self.source_end), self.above - self.quantity
        kept = times * np.maximum(demand, self.position - spare)
        return np.maximum(np.floor(np.minimum(self.on_hand, spare - kept)), 0.0)

    def _shared(self, available: Floats, kept: tuple[Floats, Floats]) -> Floats:
        """Where the needs are above what is there, each shop is left with the same chance of running out."""
        sent = self.need.copy()
        rows = np.flatnonzero((self._total(sent) + kept[0] > available)[self.source] & (sent > 0))
        if not rows.size:
            return sent
        items, source, need, position = (
            self.items.take(rows),
            self.source[rows],
            sent[rows],
            self.position[rows],
        )
        mean, sd = items.ahead.between(0.0, self.end[rows]), np.sqrt(items.ahead.variance(self.end[rows]))
        lack, sd = mean - position, np.maximum(sd, 1e-3 * mean + 1e-9)

        def total(values: Floats) -> Floats:
            return totals(source, values, available.size)

        def shares(turn: Floats) -> tuple[Floats, Floats]:
            factor = np.sinh(12 - turn)
            own = np.clip(kept[0] + factor * kept[1], 0.0, kept[0])
            return np.clip(lack + factor[source] * sd, 0.0, need), own

        def fits(turn: Floats) -> Bools:
            theirs, own = shares(turn)
            return total(theirs) + own <= available

        found, own = shares(np.minimum(least_that(fits, available.size, 48, 28), 48))
        found = placeable_within(items, found)
        # What whole packs leave over goes to those who are nearest to running out.
        for _ in range(_ROUNDS):
            left = available - own - total(found)
            step = placeable(items, np.minimum(found * (1 + 1e-6) + 1e-6, need)) - found
            step = np.where(step <= left[source] + 1e-9, step, 0.0)
            order = np.lexsort(((found - lack) / sd, source))
            running = np.cumsum(step[order])
            running -= (running - step[order])[np.searchsorted(source[order], source[order])]
            found[order] += step[order] * (running <= left[source[order]] + 1e-9)
        # What the search's tolerance leaves over is no move.
        sent[rows] = found * (found > np.minimum(1e-3 * need, 0.01))
        return sent
