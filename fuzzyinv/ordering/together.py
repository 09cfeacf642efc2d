"""One supplier's items together: whether to order now or to wait, and how much of each.

An order is placed once the items' needs reach the supplier's minimum and its usual order, or sooner if
waiting for that would break the promised service. A top-up to the minimum makes all items run out together.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..inputs.rules import placeable, placeable_within
from ..inputs.suppliers import Suppliers
from ..numerics.gamma import Gamma
from ..numerics.roots import least_that
from .rule import Need, ReorderRule

# The longest wait that is looked at, and the most days that a topped-up order lasts.
_LONGEST_WAIT, _LONGEST_TOP_UP = 512, 1024
# Among hundreds of items some are always out, and to order for each would pile up stock without end. So a
# year's target must be at stake for this share of the items or of their value: any one item of up to fifty.
_AT_STAKE = 0.02


@dataclass
class JointOrder:
    """Items of suppliers from whom something is due. `rule` has their cycle as its review period."""

    rule: ReorderRule
    suppliers: Suppliers
    need: Need
    own: Floats  # what each needs for itself
    position: Floats
    chance: Floats  # the calendar days to its next chance to order
    line_limits: tuple[Floats, Floats]
    owed: Floats  # for each supplier, the value of the lines that are not weighed

    def decide(self) -> tuple[Floats, Floats, Bools]:
        """Each item's order. For each supplier, the days to wait, and whether its minimum forces that."""
        code, freight = self.suppliers.code, self.suppliers.order_cost > 0
        lines = self._lines(self.need.order, 0.0)
        usual = self._is_usual(lines)
        early, wait = ~self._reaches(lines) | (freight & ~usual), np.zeros(freight.size)
        if (rows := np.flatnonzero(early[code])).size:
            wait = np.where(early, self._take(rows)._wait(usual), wait)
        # Where an order costs nothing of itself, there is no reason to go beyond the minimum.
        lines = np.where(freight[code], lines, self.own)
        under = (wait == 0) & ~self._reaches(lines)
        if (rows := np.flatnonzero(under[code])).size:
            lines[rows], until = self._take(rows)._topped_up(lines[rows])
            wait = np.where(under, until, wait)
        return np.where(wait[code] > 0, 0.0, lines), wait, under & (wait > 0)

    def _take(self, rows: Ints) -> "JointOrder":
        parts = self.rule.take(rows), self.suppliers.take(rows), self.need.take(rows)
        limits = self.line_limits[0][rows], self.line_limits[1][rows]
        return JointOrder(*parts, self.own[rows], self.position[rows], self.chance[rows], limits, self.owed)

    def _lines(self, least: Floats, more: Floats | float, sold: Floats | float = 0.0) -> Floats:
        """The orders that last for a cycle and `more` units, once `sold` units have left the stock."""
        items, below = self.rule.items, self.need.below + more + sold
        lines = np.maximum(
            least, np.where(below > 0, placeable(items, np.maximum(below, self.rule.deal.quantity)), 0)
        )
        if items.max_cover_days is not None:
            lines = np.minimum(lines, placeable_within(items, self.need.room + sold))
        return np.maximum(lines, self.own)

    def _reaches(self, lines: Floats) -> Bools:
        value = self.suppliers.total(np.nan_to_num(self.rule.tiers.value_of(lines, *self.line_limits)))
        return self.owed + value >= self.suppliers.minimum * (1 - 1e-12)

    def _after_landing(self, first: Floats | float, last: Floats) -> Floats:
        lands = self.rule.items.lands(self.rule.deal.days)
        return self.rule.items.ahead.between(lands + first, lands + last)

    def _sold(self, days: Floats) -> Floats:
        """How far each position falls in a wait. A sale that is lost does not lower it."""
        items, days = self.rule.items, days[self.suppliers.code]
        demand, before = self._after_landing(0.0, days), items.demand_over(self.rule.deal.days)
        return demand - items.lost_rate * np.maximum(demand - np.maximum(self.position - before, 0.0), 0.0)

    @cached_property
    def _allowed(self) -> Floats:
        """The share of its demand that each item's plan leaves unserved."""
        return np.clip(ratio(self.rule.deal.short, self.rule.deal.lot), 1e-6, 0.5)

    @cached_property
    def _cycle_demand(self) -> Floats:
        items = self.rule.items
        demand = self._after_landing(0.0, items.calendar_days(items.chance()) - self.chance / 2)
        return demand * (1 - items.lost_rate * self._allowed)

    def _is_usual(self, lines: Floats) -> Bools:
        """Whether an order holds a cycle's demand, to the nearest chance to order."""
        return self.suppliers.total(self.rule.items.holding_cost * (lines - self._cycle_demand)) >= 0

    def _wait(self, usual: Bools) -> Floats:
        """The days until the order has its usual size, or if it has, until it reaches the minimum.

        They are 0 unless the service that was planned survives them.
        """
        suppliers, items = self.suppliers, self.rule.items
        chance, code, total = suppliers.least(self.chance), suppliers.code, suppliers.total

        def is_ready(days: Floats) -> Bools:
            lines = self._lines(self.need.order, 0.0, self._sold(days))
            return np.where(usual, self._reaches(lines), self._is_usual(lines))

        days = least_that(is_ready, chance.size, _LONGEST_WAIT, 9)
        days = np.ceil(days / chance - 1e-9) * chance
        # The average item may be no shorter by the next chance than a cycle allows. The plan counts on bad
        # cycles as well as good ones, so one that has not run its course may take twice that.
        cycle = np.maximum(
            self._after_landing(0.0, items.calendar_days(items.chance())), self.rule.deal.quantity
        )
        soon = self._short(self.chance)
        survives = total(ratio(soon, cycle) - self._allowed * np.where(usual, 1, 2)[code]) <= 0
        # Nor may the whole wait take an item's allowance for the year, once that has begun to be used.
        spent = self._short(np.minimum(days, _LONGEST_WAIT)[code]) > self._allowed * np.maximum(
            items.ahead.year(), cycle
        )
        begun = soon - self._short(0 * soon) > self._allowed * self._after_landing(0.0, self.chance)
        share = np.maximum(suppliers.shares(np.ones(code.size)), suppliers.shares(items.holding_cost * cycle))
        survives &= total(share * (spent & begun)) < _AT_STAKE
        return np.where(survives, np.where(total(spent) > 0, chance, np.minimum(days, _LONGEST_WAIT)), 0.0)

    def _short(self, wait: Floats) -> Floats:
        """The units expected to be short before an order lands that is placed after a wait."""
        items = self.rule.items
        end = items.lands(self.rule.deal.days) + wait
        demand = Gamma(items.ahead.between(0.0, end), items.ahead.variance(end) + items.spread(0 * end) ** 2)
        return demand.loss(np.maximum(self.position, 0.0)) + np.maximum(-self.position, 0.0)

    def _topped_up(self, least: Floats) -> tuple[Floats, Floats]:
        """The lines that reach the minimum. If none do, the days until they can, or else the items' own."""
        suppliers, count = self.suppliers, len(self.owed)
        cycle, priced = self.rule.items.calendar_days(self.rule.items.chance()), self.rule.deal.price > 0
        in_a_cycle = self._after_landing(0.0, cycle)

        def lines(days: Floats, sold: Floats | float = 0.0) -> Floats:
            more = self._after_landing(0.0, days[suppliers.code]) - in_a_cycle
            return self._lines(least, more * priced, sold)

        days = least_that(lambda days: self._reaches(lines(days)), count, _LONGEST_TOP_UP, 30)
        stuck, most = days == np.inf, np.full(count, float(_LONGEST_TOP_UP))
        wait: Floats = np.zeros(count)
        if stuck[suppliers.code].any():
            wait = least_that(
                lambda days: self._reaches(lines(most, self._sold(days))), count, _LONGEST_WAIT, 9
            )
        found = np.where(stuck[suppliers.code], self.own, lines(np.minimum(days, most)))
        return found, np.where(stuck & (wait < np.inf), wait, 0.0)
