"""The best Q and r at one lead time, where units are whole or orders are placed on fixed days.

Arrays have a row for each item and a column for each policy tried. Further axes come first.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Bools, Floats, floats, given_or, ratio
from ...inputs.items import Items
from ...inputs.rules import searched_limits
from ...numerics.golden import first_least, least_point
from ..cost import eoq_cost
from .exposure import Exposure, Lots
from .rhythm import falls_into_step, safe_around

# A target is met if it is missed by no more than rounding.
_SLACK = 1e-12
# The share of the cost that it is worth paying to keep Q out of step with the reviews.
_IN_STEP = 0.05
# The whole reorder points that are tried, from the best real one rounded down.
_NEIGHBOURS = np.arange(-1.0, 3.0)
# The share by which rounding may add to the shortage that a target allows: 94% for 95%.
_JUST_BELOW = 0.2


class DiscreteDemand:
    """See `models.Demand` for the methods. What it proposes keeps the ordering rules."""

    def __init__(self, build: Callable[[Items, Floats], Exposure], items: Items, days: Floats) -> None:
        self.items, self.exposure = items, build(items, days)
        self.sd = self.exposure.sd[:, 0]
        self._mean = items.demand_to_cover(days)[:, None]
        self._whole, self._reviewed = items.is_whole()[:, None], (items.review() > 0)[:, None]
        self._floor = items.least_point(days, self.sd)[:, None]
        self._top = np.maximum(self.exposure.top, self._floor)
        self._scale = np.maximum(self.exposure.sd, np.where(self._whole, 1.0, 1e-100))
        self._lost = items.lost_held()[:, None]
        self._lost_over = items.lost_over(days)[:, None]
        self._penalty = (items.penalty() * items.annual_demand / items.holding_cost)[:, None]
        targets = (
            (self.exposure.fill, items.fill_rate_target),
            (self.exposure.service, items.cycle_service_target),
        )
        self._targets = [
            (measure, given_or(target, -1.0)[:, None] - _SLACK)
            for measure, target in targets
            if target is not None and not np.isnan(target).all()
        ]
        self._rounded: Bools | None = None

    def lower_floor(self, units: Floats) -> None:
        self._floor = self._floor - np.where(self._whole, np.round(units[:, None]), units[:, None])

    def aim_at_fill_rate(self, rows: Bools) -> None:
        """Let a whole reorder point be the one nearest to the fill-rate target, even just below it.

        A point that is solved afresh for each order and always rounded up gives slow items 97% for 95%.
        """
        rounded = self._whole & (rows & ~np.isnan(floats(self.items.fill_rate_target)))[:, None]
        self._rounded = rounded if rounded.any() else None

    def lot(self, quantity: Floats) -> Floats:
        return self._lot(self.exposure.lots(quantity[:, None]))[:, 0]

    def bought_in(self, quantity: Floats, sizes: Floats) -> Floats:
        # An order holds n times Q or more if a review's demand and an even part of one Q reach that.
        count = np.maximum(np.ceil(sizes / quantity[:, None] - 1e-9), 1.0)
        ends = (n * quantity[:, None] for n in (count - 1, count))
        before, within = (np.nan_to_num(ratio(end, self.exposure.lots(end).size)) for end in ends)
        return np.clip(count * (within - before) + 1 - within, 0.0, 1.0)

    def shortage(self, stock: Floats, quantity: Floats) -> Floats:
        point, lots = self._policy(stock, quantity)
        return (self.exposure.unfilled(point, lots) * self._lot(lots))[:, 0]

    def fill(self, stock: Floats, quantity: Floats) -> Floats:
        return self.exposure.fill(*self._policy(stock, quantity))[:, 0]

    def service(self, stock: Floats, quantity: Floats) -> Floats:
        return self.exposure.service(*self._policy(stock, quantity))[:, 0]

    def best_stock(self, quantity: Floats) -> Floats:
        return (self._best_point(self.exposure.lots(quantity[:, None]), exact=True) - self._mean)[:, 0]

    def propose(self, crash: Floats) -> tuple[list[Floats], Floats | None]:
        """Find the best real Q and r roughly, then try the allowed policies around them."""
        items, lots_of = self.items, self.exposure.lots
        per_order = items.order_cost + crash
        fixed = (per_order * items.annual_demand / items.holding_cost)[:, None]
        smallest, largest = self._limits(per_order)
        if (smallest == largest).all():
            return [smallest[:, 0]], self.best_stock(smallest[:, 0])

        def rough(log_quantity: Floats) -> Floats:
            lots = lots_of(np.exp(log_quantity))
            return self._cost(fixed, self._best_point(lots, exact=False), lots)

        eoq = (eoq_cost(items, per_order) / items.holding_cost)[:, None]
        low = np.log(np.clip(0.7 * eoq, smallest, largest))
        # Past this quantity, holding alone costs more than the whole policy at the low end.
        high = np.log(np.clip(2 * (rough(low) + self._mean - self._floor), np.exp(low), largest))
        best = np.exp(least_point(rough, low, high, 5, 5))
        # Under reviews, ordering every time can beat the best larger quantity.
        tried = [smallest, *self._allowed(best, smallest, largest)]
        steered = self._reviewed & (self._lost > 0)
        if steered.any():
            for side, edge in zip((0, -1), safe_around(items, best), strict=True):
                tried.append(np.where(steered, self._allowed(edge, smallest, largest)[side], smallest))
        lots = lots_of(np.hstack(tried))
        quantity, point = lots.quantity, self._best_point(lots, exact=True)
        cost = self._cost(fixed, point, lots)
        if self._whole.any():
            # The cost of a whole r rises and falls with Q, so each r nearby gets its own best Q.
            near = np.floor(self._best_point(lots_of(best), exact=False)) + _NEIGHBOURS
            near = np.maximum(near, self._floor)
            for theirs in self._best_quantities(fixed, near, smallest, largest, (low, high)):
                lots = lots_of(theirs)
                fine = self._whole & (self._spare(near, lots) >= 0)
                cost = np.hstack([cost, np.where(fine, self._cost(fixed, near, lots), np.inf)])
                quantity, point = np.hstack([quantity, theirs]), np.hstack([point, near])
        if steered.any():
            in_step = falls_into_step(items, quantity, self.exposure.unfilled(point, lots_of(quantity)))
            cost = cost + _IN_STEP * np.where(in_step, np.abs(cost), 0.0)
        place = np.arange(len(items)), first_least(cost, axis=1)
        return [quantity[place]], point[place] - self._mean[:, 0]

    def _policy(self, stock: Floats, quantity: Floats) -> tuple[Floats, Lots]:
        point = self._mean + stock[:, None]
        return np.where(self._whole, np.round(point), point), self.exposure.lots(quantity[:, None])

    def _lot(self, lots: Lots) -> Floats:
        """With no reviews, each Q is costed as an order of its own, as in the paper."""
        return np.where(self._reviewed, lots.size, lots.quantity)

    def _weight(self, lots: Lots) -> Floats:
        """What being short all the time would cost, over the holding cost."""
        return self._penalty + self._lost * np.maximum(self._lot(lots), self._lost_over)

    def _cost(self, fixed: Floats, point: Floats, lots: Lots) -> Floats:
        """`cost_parts` over the holding cost, less a constant."""
        lot = self._lot(lots)
        short = self._weight(lots) * self.exposure.unfilled(point, lots)
        return fixed / lot + lots.quantity / 2 + (point - self._mean) + short

    def _limits(self, per_order: Floats) -> tuple[Floats, Floats]:
        items = self.items
        smallest, largest = searched_limits(items)
        # Free orders go up to a level. Only the worst case of the paper's formula gains by a larger Q.
        free = (per_order == 0) & (self._reviewed[:, 0] | ~items.is_model("distribution_free"))
        return smallest[:, None], np.where(free, smallest, largest)[:, None]

    def _allowed(self, quantity: Floats, smallest: Floats, largest: Floats) -> list[Floats]:
        near, pack = [quantity], self.items.pack_size
        if pack is not None:
            packs = quantity / pack[:, None]
            near = [given_or(whole(packs) * pack[:, None], quantity) for whole in (np.floor, np.ceil)]
        return [np.clip(each, smallest, largest) for each in near]

    def _spare(self, point: Floats, lots: Lots) -> Floats:
        """How far the nearer target is exceeded."""
        spare = np.ones(point.shape)
        for measure, target in self._targets:
            spare = np.minimum(spare, measure(point, lots) - target)
        return spare

    def _turn(self, point: Floats) -> Floats:
        """A scale on which equal steps serve a reorder point near the mean and one far above it alike."""
        return np.arcsinh((point - self._mean) / self._scale)

    def _point(self, turn: Floats) -> Floats:
        return self._mean + self._scale * np.sinh(turn)

    def _best_point(self, lots: Lots, exact: bool) -> Floats:
        """The cheapest r for each Q. Unless `exact`, it is rough, and need not be whole."""
        least = self._least_point(lots, exact) if self._targets else self._floor + 0 * lots.quantity
        weight = self._weight(lots)
        if not weight.any():
            return least

        def cost(point: Floats) -> Floats:
            return point - self._mean + weight * self.exposure.unfilled(point, lots)

        # Past this point, holding alone costs more than the shortage that it could prevent.
        at_least = cost(least)
        highest = np.minimum(at_least + self._mean, self._top)
        # Where little is short, the cost is convex. So if it rises from the targets on, they decide alone.
        if self._targets and (highest - least < 0.2 * weight + 1e-9).all():
            step = np.where(self._whole & exact, 1.0, 1e-3 * self._scale)
            if (cost(least + step) > at_least).all():
                return least
        effort = (8, 10) if exact else (5, 4)
        turn = least_point(
            lambda turn: cost(self._point(turn)), self._turn(least), self._turn(highest), *effort
        )
        point = np.maximum(self._point(turn), least)
        if not exact:
            return point
        tried = np.array([least, *(np.where(self._whole, to(point), point) for to in (np.floor, np.ceil))])
        costs = np.where((self._spare(tried, lots) >= 0) | (tried == least), cost(tried), np.inf)
        return np.take_along_axis(tried, first_least(costs)[None], axis=0)[0]

    def _least_point(self, lots: Lots, exact: bool) -> Floats:
        """The lowest r that meets the floor and the targets."""
        low, high = self._floor + 0 * lots.quantity, self._top + 0 * lots.quantity
        below, above = self._spare(low, lots), np.full(low.shape, np.nan)
        high = np.where(below >= 0, low, high)
        for _ in range(40 if exact else 5):
            middle = self._point((self._turn(low) + self._turn(high)) / 2)
            if exact:
                open_ = high - low > np.where(self._whole, 1.0, 1e-8 * self._scale)
                if not open_.any():
                    break
                middle = np.where(self._whole, np.clip(np.round(middle), low + 1, high - 1), middle)
                middle = np.where(open_, middle, high)
            spare = self._spare(middle, lots)
            met = spare >= 0
            low, high = np.where(met, low, middle), np.where(met, middle, high)
            below, above = np.where(met, below, spare), np.where(met, spare, above)
        if exact:
            return high if self._rounded is None else high - self._is_nearer_below(high, lots)
        return high - (high - low) * np.clip(np.nan_to_num(ratio(above, above - below)), 0.0, 1.0)

    def _is_nearer_below(self, point: Floats, lots: Lots) -> Bools:
        """Whether one unit less is nearer to the fill-rate target, and keeps the floor and any other."""
        (fill, target), *others = self._targets
        below, here = fill(np.array([point - 1, point]), lots)
        nearer = target - below <= np.minimum(here - target, _JUST_BELOW * (1 - target))
        for measure, other in others:
            nearer &= measure(point - 1, lots) >= other
        return nearer & self._rounded & (point - 1 >= self._floor)

    def _best_quantities(
        self, fixed: Floats, point: Floats, smallest: Floats, largest: Floats, span: tuple[Floats, Floats]
    ) -> list[Floats]:
        """Allowed quantities, of which one is the cheapest for each r that meets the targets.

        `span` holds the logarithms of the least and the greatest Q that can be best with no target.
        """
        lots_of, top = self.exposure.lots, self._allowed(2 * np.exp(span[1]), smallest, largest)[-1]
        least = smallest + 0 * point
        if self._targets:
            # Service rises with Q.
            low, high = least, np.where(self._spare(point, lots_of(least)) >= 0, least, top)
            for _ in range(9):
                middle = self._allowed(np.sqrt(low * high), smallest, largest)[0]
                middle = np.where(middle > low, middle, self._allowed(low * (1 + 1e-9), smallest, high)[-1])
                met = self._spare(point, lots_of(middle)) >= 0
                low, high = np.where(met, low, middle), np.where(met, middle, high)
            least = high

        def cost(log_quantity: Floats) -> Floats:
            return self._cost(fixed, point, lots_of(np.exp(log_quantity)))

        best = np.exp(least_point(cost, np.maximum(np.log(least), span[0]), span[1], 5, 9))
        return [least, *self._allowed(best, least, largest)]
