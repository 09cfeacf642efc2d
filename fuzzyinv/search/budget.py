"""One budget for the value of all stock: the least charge on that value at which the plan keeps within it.

The search runs on u = 1/√(1 + charge / a typical holding rate), which an EOQ's value is proportional to.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, ratio
from ..inputs.items import Items
from ..inputs.prices import Tiers
from .breaks import Deal, best_deal
from .ceiling import is_over
from .shelves import valued

# The u at which nothing counts but the value of the stock.
_LEANEST = 1e-6
# The share of the cost that the search may leave unsaved: for the paper's formulas, and for the others.
_EXACT, _ROUGH = 1e-10, 1e-4
_SAMPLE = 128
_ROUNDS = 60
# The share of the budget that may be left over without a second search.
_UNSPENT = 0.005


def _deal_at(items: Items, tiers: Tiers, rate: float = 0.0, money: Floats | None = None) -> Deal:
    return valued(items, best_deal(items, tiers, rate, money))


@dataclass
class _Trial:
    u: float
    rate: float
    deal: Deal
    value: float


class _Search:
    """`weight` is how many of the catalogue's items each of these stands for."""

    def __init__(self, items: Items, tiers: Tiers, budget: float, weight: Floats) -> None:
        self.items, self.tiers, self.budget, self.weight = items, tiers, budget, weight
        self.typical = float(np.median(items.holding_cost / tiers.price[:, 0]))

    def rate(self, u: float) -> float:
        return self.typical * (1 / u**2 - 1)

    def trial(self, u: float, deal: Deal | None = None) -> _Trial:
        deal = _deal_at(self.items, self.tiers, self.rate(u)) if deal is None else deal
        return _Trial(u, self.rate(u), deal, float(np.nansum(self.weight * deal.value())))

    def between(self, u: float, over: _Trial, under: _Trial) -> _Trial:
        """An item with one policy at both ends has it all the way between."""
        deal = under.deal.take(np.arange(len(self.items)))
        rows = np.flatnonzero(over.deal.value() != under.deal.value())
        deal.put(rows, _deal_at(self.items.take(rows), self.tiers.take(rows), self.rate(u)))
        return self.trial(u, deal)

    def bracket(self, over: _Trial, u: float, tolerance: float) -> tuple[_Trial, _Trial]:
        """A plan over the budget and one within it, close together. If none is within, the leanest twice."""
        for tries in range(_ROUNDS):
            under = self.trial(max(u, _LEANEST) if tries < 4 else _LEANEST)
            if under.value <= self.budget:
                break
            if under.u == _LEANEST:
                return under, under
            slope = max((over.value - under.value) / (over.u - under.u), 1e-100)
            over, u = under, under.u - max((1.5 + tries) * (under.value - self.budget) / slope, 1e-9)
            u = max(u, under.u / 10)
        # The rule of false position. An end that stays is given less and less weight.
        pulls, last = [1.0, 1.0], -1
        for _ in range(_ROUNDS):
            above, below = over.value - self.budget, self.budget - under.value
            at_stake = max(
                (under.rate - over.rate) * min(above, below), over.rate * self.mixed(over, under)[1]
            )
            if at_stake <= tolerance * np.nansum(self.weight * np.abs(over.deal.cost)):
                break
            if over.u - under.u <= 50 * tolerance * under.u:
                break
            share = pulls[1] * below / (pulls[0] * above + pulls[1] * below)
            found = self.between(under.u + max(share, 1e-12) * (over.u - under.u), over, under)
            side = int(found.value <= self.budget)
            over, under = (over, found) if side else (found, under)
            pulls[side], pulls[1 - side], last = 1.0, pulls[1 - side] / (3 if side == last else 1), side
        return over, under

    def mixed(self, over: _Trial, under: _Trial) -> tuple[Ints, float]:
        """The items that get their policy from `over`, the best buys first, and the money that is left."""
        more = self.weight * (over.deal.value() - under.deal.value())
        saved = under.deal.outlay(self.items) - over.deal.outlay(self.items)
        rows, left = np.flatnonzero(saved > 0), self.budget - under.value
        rows, chosen = rows[np.argsort(-ratio(saved[rows], more[rows]), kind="stable")], [rows[:0]]
        for _ in range(_ROUNDS):
            rows = rows[more[rows] <= left]
            if not rows.size:
                break
            fit = np.count_nonzero(np.cumsum(more[rows]) <= left)
            chosen.append(rows[:fit])
            rows, left = rows[fit:], left - more[rows[:fit]].sum()
        return np.concatenate(chosen), left


def within_budget(items: Items, tiers: Tiers, budget: float, again: bool = True) -> Deal:
    """The policies of least total cost whose stock is worth at most `budget`, or else the leanest."""
    free = _deal_at(items, tiers)
    if np.nansum(free.value()) <= budget:
        return free
    search = _Search(items, tiers, budget, np.ones(len(items)))
    start = search.trial(1.0, free)
    slow = bool(np.any(items.is_discrete() | items.is_model("history")))
    tolerance, u = _ROUGH if slow else _EXACT, budget / start.value
    if slow and len(items) > 4 * _SAMPLE:
        u = _on_a_sample(search, start, u)
    over, under = search.bracket(start, u, tolerance)
    if over is under:
        return under.deal
    deal, (rows, left) = under.deal, search.mixed(over, under)
    deal.put(rows, over.deal.take(rows))
    rate = search.rate(float(np.interp(budget, [under.value, over.value], [under.u, over.u])))
    if rate * left > tolerance * np.nansum(np.abs(deal.cost)):
        wanting = over.deal.value() - deal.value()
        _spend(items, tiers, deal, left, wanting)
        rest, left = np.flatnonzero(wanting <= left), budget - float(np.nansum(deal.value()))
        if again and rest.size and left > _UNSPENT * budget:
            # A large item could not make its jump, so the others need not be so lean.
            some, held = items.take(rest), deal.take(rest)
            allowed = float(np.nansum(held.value())) + left
            eased = within_budget(some, tiers.take(rest), allowed, False) if allowed > 0 else held
            if np.nansum(eased.value()) <= allowed and np.sum(eased.outlay(some) - held.outlay(some)) < 0:
                deal.put(rest, eased)
                rate = float(eased.charge_rate[0])
    deal.charge_rate[:] = rate
    return deal


def _on_a_sample(search: _Search, start: _Trial, u: float) -> float:
    """A first u, from items drawn evenly along the running total of value."""
    value = np.nan_to_num(np.maximum(start.deal.value(), 0.0))
    order = np.argsort(value)
    marks = (np.arange(_SAMPLE) + 0.5) * value.sum() / _SAMPLE
    rows, draws = np.unique(order[np.searchsorted(np.cumsum(value[order]), marks)], return_counts=True)
    weight = draws * start.value / _SAMPLE / value[rows]
    sample = _Search(search.items.take(rows), search.tiers.take(rows), search.budget, weight)
    sample.typical = search.typical
    over, under = sample.bracket(sample.trial(1.0, start.deal.take(rows)), u, 100 * _ROUGH)
    return float(np.interp(search.budget, [under.value, over.value], [under.u, over.u]))


def _spend(items: Items, tiers: Tiers, deal: Deal, left: float, wanting: Floats) -> None:
    """Policies change in jumps, so money is left. It goes to the items that can save the most with it."""
    rows = np.lexsort((-deal.value(), -wanting))[:_SAMPLE]
    some, theirs = items.take(rows), tiers.take(rows)
    for _ in range(2):
        held = deal.take(rows)
        tried = _deal_at(some, theirs, money=held.charged_value() + left * (1 - 1e-9))
        more, saved = tried.value() - held.value(), held.outlay(some) - tried.outlay(some)
        sound = (more <= left) & ~is_over(some, tried) & (saved > 0)
        if not sound.any():
            return
        best = np.array([np.where(sound, saved, 0.0).argmax()])
        deal.put(rows[best], tried.take(best))
        left -= more[best].item()
