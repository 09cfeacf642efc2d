"""Limits on how much an item may hold: max_cover_days, and its share of a budget.

Where the best policy is over a limit, the best one within it lies on the limit or next to it. There the
safety stock follows from Q, so one search along Q serves every demand model.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, given_or, ratio
from ..demand.cost import Choice
from ..demand.models import Demand
from ..inputs.items import Items
from ..inputs.rules import allowed_around, searched_limits
from ..numerics.golden import least_point

_SLACK = 1e-9


def most_stock(items: Items, days: Floats, quantity: Floats) -> Floats:
    """The most safety stock that the limits allow beside an order quantity."""
    mean = items.demand_to_cover(days)
    point = items.most_position(days) - quantity
    if items.most_held is not None:
        point = np.minimum(point, mean + items.most_held - quantity / 2)
    return np.where(items.is_whole(), np.floor(point + _SLACK), point) - mean


def is_over(items: Items, choice: Choice) -> Bools:
    if not items.has_ceiling():
        return np.zeros(len(items), dtype=bool)
    slack = _SLACK * (choice.quantity + np.abs(choice.stock))
    return choice.stock > most_stock(items, choice.days, choice.quantity) + slack


def under_ceiling(
    demand: Demand, items: Items, free: Choice, costed: Callable[[Floats, Floats], Choice], narrowings: int
) -> Choice:
    """The best policies within the limits, from the best without them. The floor and targets come first."""
    over, days = is_over(items, free), free.days
    if not over.any():
        return free
    floor = items.least_point(days, demand.sd) - items.demand_to_cover(days)
    targets = ((demand.fill, items.fill_rate_target), (demand.service, items.cycle_service_target))

    def missed(quantity: Floats, stock: Floats) -> Floats:
        gap = ratio(floor - stock, demand.sd + free.quantity)
        for measure, target in targets:
            gap = gap if target is None else np.fmax(gap, target - measure(stock, quantity))
        return gap - 1e-12

    def score(quantity: Floats, stock: Floats) -> Floats:
        """Above 0 it is by how much a target is missed. Otherwise it is below 0, and rises with cost."""
        gap, unit = missed(quantity, stock), np.abs(free.cost) + 1e-100
        return np.where(
            gap > 0, gap, -unit / (unit + np.maximum(costed(quantity, stock).cost - free.cost, -unit / 2))
        )

    def on_the_limit(quantity: Floats) -> Floats:
        # A straight line between allowed quantities, since a search cannot find its way down steps.
        near = allowed_around(items, quantity)
        scores = [score(each, most_stock(items, days, each)) for each in near]
        along = np.clip(ratio(quantity - near[0], near[-1] - near[0]), 0.0, 1.0)
        return scores[0] * (1 - along) + scores[-1] * along

    smallest, largest = searched_limits(items)
    room = items.most_position(days) - items.demand_to_cover(days) - floor
    room = room if items.most_held is None else np.minimum(room, 2 * (items.most_held - floor))
    high = np.clip(np.where(over, room, free.quantity), np.maximum(smallest, 1e-100), largest)
    low = np.where(smallest > 0, smallest, 1e-6 * high)
    logs = least_point(
        lambda grid: np.array([on_the_limit(np.exp(row)) for row in grid]),
        np.log(low),
        np.log(high),
        8,
        narrowings,
    )
    quantities = np.array([low, *allowed_around(items, np.clip(np.exp(logs), low, high))])
    stocks = np.array([np.minimum(demand.best_stock(q), most_stock(items, days, q)) for q in quantities])
    scores = np.array([score(*policy) for policy in zip(quantities, stocks, strict=True)])
    place = scores.argmin(axis=0), np.arange(len(items))
    quantity, stock, stuck = quantities[place], stocks[place], over & (scores[place] > 0)
    if stuck.any():
        # The order alone is then kept within the cover, and the safety stock is no more than it must be.
        alone = np.minimum(free.quantity, items.most_position(days) - items.demand_over(days))
        alone = np.maximum(allowed_around(items, alone)[0], low)
        least = _least_stock(items, lambda stock: missed(alone, stock) <= 0, floor, demand.best_stock(alone))
        quantity, stock = np.where(stuck, alone, quantity), np.where(stuck, least, stock)
    found = costed(np.where(over, quantity, free.quantity), np.where(over, stock, free.stock))
    found.over = stuck
    return found


def _least_stock(items: Items, enough: Callable[[Floats], Bools], floor: Floats, high: Floats) -> Floats:
    low, high = floor, np.where(enough(floor), floor, given_or(high, floor))
    for _ in range(30):
        half = np.where(items.is_whole(), np.ceil((high - low) / 2 - 1e-6), (high - low) / 2)
        if np.all(half >= high - low - 1e-6 * items.is_whole()):
            break
        met = enough(low + half)
        low, high = np.where(met, low, low + half), np.where(met, low + half, high)
    return high
