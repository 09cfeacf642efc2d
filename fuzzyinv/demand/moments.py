"""Lead-time demand known by its mean and spread: the paper's normal model, and the worst case."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats, given_or, ratio, rows_of
from ..inputs.items import Items
from ..inputs.rules import allowed_around
from ..numerics.roots import Equation, bisect, newton
from .continuous import Continuous
from .cost import eoq_cost

Terms = Callable[[Floats], tuple[Floats, Floats, Floats]]
# Below this many items, the overhead of a step outweighs its arithmetic.
_MANY = 256


class Shape(Protocol):
    """A loss function that depends on demand only through its mean and spread."""

    largest_factor: float

    def terms(self, k: Floats) -> tuple[Floats, Floats, Floats]:
        """The loss, its fall (the tail) and the tail's fall (the density), for k above −30."""

    def rough_terms(self, k: Floats) -> tuple[Floats, Floats, Floats]:
        """The same to about seven decimals, for k of 0 or more, and in the precision of k."""

    def loss(self, k: Floats) -> Floats: ...

    def inverse(self, loss: Floats) -> Floats: ...

    def rough_inverse(self, loss: Floats) -> Floats: ...

    def tail_inverse(self, tail: Floats) -> Floats: ...

    def service(self, k: Floats) -> Floats:
        """The chance of a cycle with no stockout."""

    def service_inverse(self, service: Floats) -> Floats: ...


class MomentDemand(Continuous):
    """The shortage in a cycle is S·Ψ(k), with Ψ from `shape`. See `models.Demand` for the methods."""

    def __init__(self, shape: Shape, items: Items, days: Floats) -> None:
        self.shape, self.items = shape, items
        self.sd = items.spread(days)
        # The stock that `propose` gave, and its shortage.
        self._proposed: tuple[Floats | None, Floats] = None, self.sd

    def shortage(self, stock: Floats, quantity: Floats) -> Floats:
        if stock is self._proposed[0]:
            return self._proposed[1]
        short = self.sd * self.shape.loss(stock / self.sd)
        return np.where(self.sd > 0, short, np.maximum(-stock, 0.0))

    def service(self, stock: Floats, quantity: Floats) -> Floats:
        return np.where(self.sd > 0, self.shape.service(ratio(stock, self.sd)), stock >= 0)

    def best_stock(self, quantity: Floats) -> Floats:
        """For one Q the cost is convex in k, so k is equation (13), raised to meet the floor and targets."""
        items, shape = self.items, self.shape
        held = items.holding_cost * quantity
        tail = held / (items.penalty() * items.annual_demand + items.lost_held() * held)
        k = np.fmax(_floor(shape, items), shape.tail_inverse(np.minimum(tail, 1.0)))
        if items.fill_rate_target is not None:
            most = (1 - items.fill_rate_target) * quantity / self.sd
            rows = rows_of(shape.terms(np.minimum(k, shape.largest_factor))[0] > most)
            k[rows] = shape.inverse(most[rows])
        return np.minimum(k, shape.largest_factor) * self.sd

    def propose(self, crash: Floats) -> tuple[list[Floats], Floats | None]:
        items, shape, sd = self.items, self.shape, self.sd
        floor = _floor(shape, items)
        # Equation (12) is Q² = base + gain·Ψ(k), and equation (13) is tail(k)·(reach/Q + δ*) = 1.
        scale = items.annual_demand / items.holding_cost
        base, reach = 2 * scale * (items.order_cost + crash), scale * items.penalty()
        gain = 2 * reach * sd
        # Q is never below the plain EOQ, so the k that goes with the EOQ is an upper bound.
        eoq = np.sqrt(base)
        start = shape.tail_inverse(np.minimum(eoq / (reach + items.lost_held() * eoq), 1.0))
        parameters, wanted = [base, gain, reach, items.lost_held()], start > floor
        if len(items) > _MANY:
            start = self._nearer(start, floor, parameters)
        k = self._root(partial(_balance, shape.terms), parameters, start, floor, wanted)
        loss = shape.terms(k)[0]
        quantity = np.sqrt(base + gain * loss)
        humped = items.min_safety_factor is not None and bool((floor < 0).any())
        others = []
        if humped:
            # Below k = 0 the cost is not convex: the floor itself can beat the inner minimum.
            floor_loss = shape.terms(floor)[0]
            others.append(np.sqrt(base + gain * floor_loss))
        if items.fill_rate_target is not None:
            gap = 1 - items.fill_rate_target
            missed = sd * loss > gap * quantity
            wanted = missed | ((floor < 0) & (gap > 0))
            start = shape.rough_inverse(gap * quantity / sd)
            parameters = [base * gap / (2 * sd * sd), 0.5 / gap + items.lost_held()]
            k_met = self._root(self._on_target, parameters, start, floor, wanted)
            met = sd * shape.terms(k_met)[0] / gap
            if humped:
                others += [given_or(met, quantity), given_or(sd * floor_loss / gap, quantity)]
            k, quantity = np.where(missed, k_met, k), np.where(missed, met, quantity)
        stock = k * sd
        if items.fill_rate_target is None:
            self._proposed = stock, sd * loss
        return [quantity, *others], None if humped else stock

    def _root(
        self, equation: Equation, parameters: list[Floats], start: Floats, floor: Floats, wanted: Bools
    ) -> Floats:
        """The k of at least `floor` that solves `equation` in the wanted rows, and the floor in the rest."""
        k, top = floor.copy(), self.shape.largest_factor
        wanted = wanted & (self.sd > 0)
        if self.items.min_safety_factor is not None and (rows := rows_of(wanted & (floor < 0))).size:
            k[rows] = bisect(equation, [values[rows] for values in parameters], floor[rows], top)
            wanted[rows] = False
        rows = rows_of(wanted)
        if rows.size < k.size:
            parameters, start, floor = [values[rows] for values in parameters], start[rows], floor[rows]
        k[rows] = newton(equation, parameters, np.minimum(np.maximum(start, floor), top), floor, top)
        return k

    def _nearer(self, start: Floats, floor: Floats, parameters: list[Floats]) -> Floats:
        """A better start, from Newton steps in single precision, which are several times as quick."""
        k, low, *rough = (each.astype(np.float32) for each in (np.fmax(start, floor), floor, *parameters))
        for _ in range(3):
            value, slope = _balance(self.shape.rough_terms, k, *rough)
            k = np.maximum(k - value / slope, low)
        return np.where((k <= start) & (floor >= 0), k, start)

    def _on_target(self, k: Floats, fixed: Floats, held: Floats) -> tuple[Floats, Floats]:
        """The cost is least along the fill-rate target where fixed/Ψ² + 1/tail = held."""
        loss, tail, density = self.shape.terms(k)
        first, second = fixed / loss / loss, 1 / tail
        both = first + second
        return np.log(held / both), -(2 * tail / loss * first + density * second * second) / both


def _balance(
    terms: Terms, k: Floats, base: Floats, gain: Floats, reach: Floats, lost_rate: Floats
) -> tuple[Floats, Floats]:
    """The logarithm of equation (13), with Q from equation (12). It is nearly straight in k."""
    loss, tail, density = terms(k)
    # In place, since this is where a large catalogue spends its time.
    squared = loss
    squared *= gain
    squared += base
    pull = reach / np.sqrt(squared)
    both = pull + lost_rate
    pull *= gain
    pull *= tail
    squared *= both
    pull /= squared
    both *= tail
    return np.log(both, out=both), 0.5 * pull - density / tail


def between_breakpoints(shape: Shape, items: Items, first: Floats, last: Floats, crash: Floats) -> Floats:
    """A lower bound on the cost of a day from `first` to `last` that beats every breakpoint.

    For one Q the cost is concave in L on each side of the lead time at which the floor and the fill-rate
    target both just hold. So a winning day is next to such a corner, and costs no less than the corner.
    """
    assert items.fill_rate_target is not None
    gap, floor = 1 - items.fill_rate_target, _floor(shape, items)
    per_spread = shape.terms(floor)[0] / gap
    widest = items.spread(last + 1)
    low, high = items.spread(np.maximum(first - 1, 0.0)) * per_spread, widest * per_spread
    fixed = (items.order_cost + crash) * items.annual_demand
    held = items.holding_cost * (0.5 + items.lost_held() * gap + floor / per_spread)
    quantity = np.minimum(np.maximum(np.sqrt(fixed / held), low), high)
    corner = ratio(fixed, quantity) + held * quantity + items.penalty() * items.annual_demand * gap
    allowed = allowed_around(items, low)[-1]
    corner = np.where((allowed >= low) & (allowed <= high), corner, np.inf)
    if not (floor < 0).any():
        return corner
    # Under a negative floor the cost need not be concave, and only the plain EOQ bounds it.
    plain = eoq_cost(items, items.order_cost + crash) + items.holding_cost * floor * widest
    return np.where((floor < 0) & (gap > 0), plain, corner)


def _floor(shape: Shape, items: Items) -> Floats:
    """The least safety factor: the setting, or what the cycle service target needs."""
    if items.cycle_service_target is None:
        return items.least_factor()
    return np.fmax(items.least_factor(), shape.service_inverse(items.cycle_service_target))
