"""The search for the cheapest policy: Ouyang and Chang's Algorithms 1 and 2, for any model and rules."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, blocks, ratio, rows_of
from ..demand.cost import Choice, cost_parts, eoq_bound, eoq_cost
from ..demand.models import Model, by_model
from ..inputs.items import Items
from ..inputs.rules import allowed_around, has_rules
from .ceiling import is_over, under_ceiling
from .days import best_day

# Costs this close are equal, and the longer lead time is kept.
_TIE = 1e-13
# Up to this many items times breakpoints, one search of them all is quicker than ruling some out.
_FEW = 256


def optimise(items: Items) -> tuple[Choice, Floats]:
    """Each item's best policy, and its best cost at the normal lead time.

    Under a budget's charge, the second is the policy's cost plus what crashing saves, the charge counted.
    """
    searched = items.charged()
    best, uncrashed = Choice.empty(len(items)), np.empty(len(items))
    for model, rows in by_model(items):
        block = searched.take(rows)
        with np.errstate(all="ignore"):
            choice, uncrashed[rows] = _best_lead_time(model, block)
        if len(block) == len(items):
            best = choice
        else:
            best.put(rows, choice)
    if searched is not items:
        weighed, best.cost = best.parts(searched).total(), _real_cost(items, best)
        uncrashed = np.where(
            best.days < items.lead_times().normal_days, best.cost + (uncrashed - weighed), best.cost
        )
    return best, uncrashed


def _real_cost(items: Items, choice: Choice) -> Floats:
    return np.where(np.isnan(choice.cost), np.nan, choice.parts(items).total())


def optimise_at(items: Items, days: Floats) -> Choice:
    """Each item's best policy at a given lead time."""
    best, crash = Choice.empty(len(items)), items.lead_times().crash_cost(days)
    for model, rows in by_model(items):
        with np.errstate(all="ignore"):
            best.put(rows, _best_at(model, items.take(rows).charged(), days[rows], crash[rows]))
    best.cost = _real_cost(items, best)
    return best


def assess(items: Items, days: Floats, quantity: Floats, stock: Floats) -> Choice:
    """What given policies cost."""
    lot, sd, short = np.empty((3, len(items)))
    for model, rows in by_model(items):
        with np.errstate(all="ignore"):
            demand = model.demand(items.take(rows), days[rows])
            sd[rows], short[rows] = demand.sd, demand.shortage(stock[rows], quantity[rows])
            lot[rows] = demand.lot(quantity[rows])
    crash = items.lead_times().crash_cost(days)
    cost = cost_parts(items, crash, quantity, stock, short, lot, days).total()
    return Choice(days, crash, quantity, stock, lot, sd, short, cost, np.zeros(len(items), dtype=bool))


def measured(items: Items, choice: Choice, *names: Literal["fill", "service"]) -> Floats:
    """The fill rate or the cycle service of given policies: a row for each name."""
    found = np.empty((len(names), len(items)))
    for model, rows in by_model(items):
        with np.errstate(all="ignore"):
            demand = model.demand(items.take(rows), choice.days[rows])
            found[:, rows] = [
                getattr(demand, name)(choice.stock[rows], choice.quantity[rows]) for name in names
            ]
    return found


def _best_at(model: Model, items: Items, days: Floats, crash: Floats, near: Floats | None = None) -> Choice:
    """The best policy, or the best whose quantity is the allowed one just above `near`."""
    demand = model.demand(items, days)

    def costed(quantity: Floats, stock: Floats) -> Choice:
        short, lot = demand.shortage(stock, quantity), demand.lot(quantity)
        cost = cost_parts(items, crash, quantity, stock, short, lot, days).total()
        return Choice(
            days, crash, quantity, stock, lot, demand.sd, short, cost, np.zeros(len(items), dtype=bool)
        )

    stock: Floats | None
    if near is not None:
        quantity = allowed_around(items, near * (1 - 1e-12))[-1]
        quantities, stock = [quantity], demand.best_stock(quantity)
    else:
        quantities, stock = demand.propose(crash)
    if stock is not None and (near is not None or model.keeps_rules or not has_rules(items)):
        best = costed(quantities[0], stock)
    else:
        allowed = (each for quantity in quantities for each in allowed_around(items, quantity))
        best, *others = (costed(quantity, demand.best_stock(quantity)) for quantity in allowed)
        for other in others:
            better = rows_of((other.cost < best.cost) | np.isnan(other.cost))
            best.put(better, other.take(better))
    if items.has_ceiling():
        best = under_ceiling(demand, items, best, costed, 44 if model.bound else 18)
    if items.min_stock is not None:
        floor = items.kept_above(items.demand_over(days + items.review())) - items.demand_to_cover(days)
        best = replace(costed(best.quantity, np.maximum(best.stock, floor)), over=best.over)
    return best


def _best_lead_time(model: Model, items: Items) -> tuple[Choice, Floats]:
    if model.bound is None:
        return best_day(items, partial(_best_on_days, model, items))
    free = replace(items, max_cover_days=None, most_held=None) if items.has_ceiling() else items
    choice, uncrashed = _best_breakpoint(model, free)
    if items.fill_rate_target is not None:
        _try_whole_days(model, free, choice)
    if free is not items:
        # Under a ceiling the cost is not concave in L, so any day can be best.
        over = is_over(items, choice)
        if over.any():
            some = items.take(over)
            found, uncrashed[over] = best_day(some, partial(_best_on_days, model, some))
            choice.put(over, found)
        rows = rows_of(~over & (choice.crash > 0))
        normal = items.normal_days()[rows]
        uncrashed[rows] = _best_on_days(model, items, rows, normal, None).cost
    return choice, uncrashed


def _best_on_days(model: Model, items: Items, rows: Ints, days: Floats, near: Floats | None) -> Choice:
    found = Choice.empty(rows.size)
    for block in blocks(rows.size, model.block):
        some = items.take(rows[block])
        crash = some.lead_times().crash_cost(days[block])
        found.put(block, _best_at(model, some, days[block], crash, None if near is None else near[block]))
    return found


def _best_breakpoint(model: Model, items: Items) -> tuple[Choice, Floats]:
    """Start from the normal lead time, then try the other breakpoints that a bound cannot rule out."""
    count = len(items)
    days, crash = (values.T for values in items.lead_times().breakpoints())
    if days.ndim == 1:
        days, crash = (values[:, None].repeat(count, axis=1) for values in (days, crash))
    if days.size <= _FEW:
        each = np.arange(count)
        tried = _best_at(model, items.take(np.tile(each, len(days))), days.ravel(), crash.ravel())
        costs = tried.cost.reshape(days.shape)
        least = costs.min(axis=0)
        first = ((costs <= least + _TIE * np.abs(least)) | np.isnan(costs)).argmax(axis=0)
        return tried.take(first * count + each), costs[0]
    best = _best_at(model, items, days[0].copy(), crash[0].copy())
    uncrashed = best.cost.copy()
    # A component that cannot be shortened repeats the breakpoint before it.
    repeated = days[1:] >= days[:-1]
    days, crash = days[1:], crash[1:]
    bound = _breakpoint_bound(items, best, days, crash)
    bound[repeated] = np.inf
    for _ in range(len(bound)):
        rows = rows_of(bound.min(axis=0) < best.cost)
        if not rows.size:
            break
        place = bound[:, rows].argmin(axis=0), rows
        bound[place] = np.inf
        _keep_better(best, rows, _best_at(model, items.take(rows), days[place], crash[place]))
    return best, uncrashed


def _breakpoint_bound(items: Items, uncrashed: Choice, days: Floats, crash: Floats) -> Floats:
    """A cost that the best policy at each shorter lead time cannot go below.

    For one Q and k, the cost at a spread of λS is λ times the cost at S, plus an EOQ cost of what is left.
    Each part is at least its own minimum. Where the policy does not scale with S, only λ = 0 holds.
    """
    if items.fill_rate_target is not None or items.min_stock is not None:
        return eoq_bound(items, crash)
    share = ratio(items.spread(days), uncrashed.sd)
    rest = np.maximum(1 - share, 0.0)
    return share * uncrashed.cost + eoq_cost(items, rest * (rest * items.order_cost + crash))


def _keep_better(best: Choice, rows: Ints, tried: Choice) -> None:
    held = best.cost[rows]
    margin = np.where(tried.days > best.days[rows], _TIE, -_TIE) * np.abs(held)
    better = rows_of((tried.cost < held + margin) | np.isnan(tried.cost))
    best.put(rows[better], tried.take(better))


def _try_whole_days(model: Model, items: Items, best: Choice) -> None:
    """Improve `best` wherever a whole day between the breakpoints is cheaper."""
    rows, days = _promising_days(model, items, best.cost)
    for block in blocks(rows.size, model.block):
        some = items.take(rows[block])
        tried = _best_at(model, some, days[block], some.lead_times().crash_cost(days[block]))
        # Each item's cheapest day comes first, and of equals the longest.
        order = np.lexsort((-tried.days, np.nan_to_num(tried.cost, nan=-np.inf), rows[block]))
        owners, firsts = np.unique(rows[block][order], return_index=True)
        _keep_better(best, owners, tried.take(order[firsts]))


def _promising_days(model: Model, items: Items, to_beat: Floats) -> tuple[Ints, Floats]:
    """Halve each item's range of days down to single days, dropping the ranges that the bound rules out."""
    assert model.bound is not None
    lead_time, rows = items.lead_times(), np.arange(len(items))
    first = np.broadcast_to(np.floor(lead_time.minimum_days) + 1, rows.shape)
    last = np.broadcast_to(np.ceil(lead_time.normal_days) - 1, rows.shape)
    found_rows, found_days = [rows[:0]], [first[:0]]
    while rows.size:
        some = items.take(rows)
        lead_time = some.lead_times()
        crash = lead_time.crash_cost(np.minimum(last + 1, lead_time.normal_days))
        open_ = (first <= last) & (model.bound(some, first, last, crash) < to_beat[rows])
        single, wide = open_ & (first == last), open_ & (first < last)
        found_rows.append(rows[single])
        found_days.append(first[single])
        rows, first, last = np.tile(rows[wide], 2), first[wide], last[wide]
        middle = np.floor((first + last) / 2)
        first, last = np.concatenate([first, middle + 1]), np.concatenate([middle, last])
    return np.concatenate(found_rows), np.concatenate(found_days)
