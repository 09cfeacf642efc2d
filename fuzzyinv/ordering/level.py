"""The reorder point under a forecast, from the stock as it will be when an order lands."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, blocks, ratio
from ..demand.cost import Choice
from ..demand.discrete.forecast import Foreseen
from ..demand.discrete.policy import DiscreteDemand
from ..inputs.items import Items
from ..search.breaks import Deal
from ..stock.state import Stock
from .projection import Projection

# Where sales are lost, a unit left over is held longer than to the next delivery, since the orders that are
# already placed cannot allow for it. This share is added to its holding cost. Chosen by benchmarks/ordering.
_LINGERING = 0.15
# Where demand is about to fall by more than this factor, a unit left over waits that much longer. Chosen
# by benchmarks/ordering, as a fall that the forecast's own noise does not give.
_FALL = 1.5


def reorder_level(items: Items, choice: Deal, stock: Stock, start: Floats, end: Floats) -> Floats:
    """The supply that must have come for the days from `start` to `end`. If nothing is lost, the plan's r."""
    most = np.full(len(items), np.inf)
    if choice.charge_rate.any():
        # A budget was shared out by what each policy holds. So the order aims at its fill rate, within its r.
        target = (
            choice.fill if items.fill_rate_target is None else np.fmax(items.fill_rate_target, choice.fill)
        )
        items = replace(items, fill_rate_target=target, shortage_cost=0 * target, lost_margin=0 * target)
        most = choice.reorder_point(items)
    # A large lot is judged over all the positions that it passes through, and today's losses are those of
    # the lowest alone. So that share of them is projected, and the rest is taken at expected demand.
    share = np.minimum(ratio(np.maximum(items.ahead.between(start, end), 1.0), choice.quantity), 1.0)
    rest = items.lost_rate * np.where(choice.quantity > 0, 1 - share, 0.0)
    level = -rest * stock.short(items.ahead, start) if rest.any() else np.zeros(len(items))
    for block in blocks(len(items), 2048):
        some = items.take(block)
        losing = replace(some, lost_rate=some.lost_rate - rest[block])
        landing = Projection.of(losing, stock.take(np.arange(block.start, block.stop)), start[block])
        level[block] += _level(some, choice.take(block), landing, end[block])
    return np.minimum(level, most)


def _level(items: Items, choice: Choice, landing: Projection, end: Floats) -> Floats:
    outlook, span = landing.outlook, end - landing.day
    rate = np.maximum(outlook.demand(items.row, landing.day, end) / span, 1e-30)
    moments = landing.moments(landing.day), landing.moments(end), outlook.moments(items.row, landing.day, end)
    overlap = np.minimum(ratio(items.daily_demand * choice.days, choice.lot), 1.0)
    # At the end of a season, what is left over waits for the next. A promotion's own variance is mostly that
    # of runaway successes, which leave nothing over.
    left = np.sqrt(np.maximum(moments[1][1] - outlook.of_events(items.row, landing.day, end), 0.0))
    wait = np.fmin(outlook.days_until(items.row, left, end), 364) - _FALL * left / rate
    waiting, held = np.maximum(wait / span - 1, 0.0) / 2, items.holding_cost * span / 364
    # Only a unit that is left over waits, and this is the chance of that for the last unit worth ordering.
    unsold = np.maximum(items.penalty() - held, 0.0) / (items.penalty() + waiting * held + 1e-100)
    longer = 1 + _LINGERING * items.lost_rate * overlap + waiting * unsold
    # What the projection has left out is not lost again.
    window = replace(
        items,
        annual_demand=rate * 7 * items.weeks_per_year,
        holding_cost=items.holding_cost * longer,
        shortage_cost=items.penalty(),
        lost_margin=0 * rate,
        lost_rate=items.lost_rate - landing.lost_rate,
        review_days=span * items.days_per_week / 7,
        outlook=None,
        daily_demand=rate * 7 / items.days_per_week,
    )
    # Given as days of demand, what is taken before landing sets the floor of the safety stock.
    before = ratio(landing.mean, window.daily_demand)
    demand = DiscreteDemand(lambda items, _: Foreseen(items, *moments), window, before)
    # An item that is ordered up to a level need not be stocked for sales that are cheap to lose.
    spared = items.lost_rate * (items.least_factor() <= 0) * (rate * span / 2 + items.is_whole())
    demand.lower_floor(spared * (choice.quantity <= np.maximum(rate * span, 1)))
    demand.aim_at_fill_rate(landing.lost_rate > 0)
    return window.demand_to_cover(before) + demand.best_stock(choice.quantity)
