"""Today's order under a forecast: from the stock as it will be when the order lands, and at what speed."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Columns, Floats, Ints, blocks, given_or, ratio
from ..demand.cost import Choice
from ..demand.discrete.forecast import Foreseen
from ..demand.discrete.policy import DiscreteDemand
from ..inputs.items import Items
from ..inputs.open_orders import OpenOrders
from ..inputs.rules import allowed_around, order_due, searched_limits
from ..ordering.projection import Projection
from .breaks import Deal
from .ceiling import is_over

# Where sales are lost, a unit left over is held longer than to the next delivery, since the orders that are
# already placed cannot allow for it. This is the share by which that raises its holding cost.
_LINGERING = 0.15
# Where demand is about to fall by more than this factor, a unit left over waits that much longer.
_FALL = 1.5
_DAYS_TRIED = 8


@dataclass
class Today(Columns):
    """`saving` is net of `crash`, against the same item's order at the normal lead time."""

    order: Floats
    days: Floats
    crash: Floats
    saving: Floats
    # The order that would do if it were not for the price breaks.
    needed: Floats


@dataclass
class Stock:
    """Net stock, and what is on its way. `orders` are sorted by item and day, and none is overdue."""

    net: Floats
    orders: OpenOrders

    @classmethod
    def of(cls, net: Floats, orders: OpenOrders, undated_days: Floats) -> "Stock":
        days = np.maximum(given_or(orders.due_days, undated_days[orders.item]), 0.0)
        order = np.lexsort((days, orders.item))
        return cls(net, OpenOrders(orders.item[order], orders.quantity[order], days[order]))

    def take(self, rows: Ints) -> "Stock":
        return Stock(self.net[rows], self.orders.take(rows))

    def due(self, after: Floats, before: Floats) -> Floats:
        days, item = self.orders.due_days, self.orders.item
        between = (days > after[item]) & (days < before[item])
        return np.bincount(item, self.orders.quantity * between, self.net.size).astype(float)


def decide_today(items: Items, choice: Choice, stock: Stock) -> Today:
    """For items under the forecast model, with `choice` as the policy that later orders will follow."""
    found = Today(*np.empty((5, len(items))))
    for block in blocks(len(items), 2048):
        with np.errstate(all="ignore"):
            found.put(
                block,
                _decide(
                    items.take(block), choice.take(block), stock.take(np.arange(block.start, block.stop))
                ),
            )
    return found


def _decide(items: Items, choice: Choice, stock: Stock) -> Today:
    lead_time = items.lead_times()
    normal, least = (np.full(len(items), days) for days in (lead_time.normal_days, lead_time.minimum_days))
    order = order_landing(items, choice, stock, choice.days)
    days = np.where(order > 0, choice.days, normal)
    # With no price on a shortage there is nothing to weigh, and the order keeps the plan's lead time.
    saving = np.where(days < normal, np.nan, 0.0)
    rows = np.flatnonzero((least < normal) & (items.penalty() > 0))
    if rows.size:
        some, theirs, held = items.take(rows), choice.take(rows), stock.take(rows)
        # A target rests on the plan's lead time, so under one the order is never slower.
        slowest = np.where(some.has_target(), days[rows], normal[rows])
        best = _best_days(some, theirs, held, least[rows], slowest)
        quick, slow = (order_landing(some, theirs, held, each) for each in (best, normal[rows]))
        gain = _cost(some, held, quick, normal[rows]) - _cost(some, held, quick, best)
        pays = (quick > 0) & (best < normal[rows]) & ((gain > 0) | (slowest < normal[rows]))
        order[rows], days[rows] = np.where(pays, quick, slow), np.where(pays, best, normal[rows])
        saving[rows] = np.where(pays, gain, 0.0)
    needed = order.copy()
    if isinstance(choice, Deal):
        rows = np.flatnonzero((order > 0) & (choice.plain_quantity < choice.quantity))
        plain = replace(choice.take(rows), quantity=choice.plain_quantity[rows])
        needed[rows] = order_landing(items.take(rows), plain, stock.take(rows), days[rows])
    return Today(order, days, lead_time.crash_cost(days), saving, needed)


def order_landing(items: Items, choice: Choice, stock: Stock, days: Floats) -> Floats:
    """What to order today if it lands in `days`. It must last until the next order can land."""
    start, end = (
        items.calendar_days(each) for each in (days, np.maximum(days, choice.days) + items.chance())
    )
    ahead = _projected(items, stock, start)
    landed = ahead.supply + stock.due(start, end)
    below = _level(items, choice, ahead, days, end) - landed
    # A delivery in between is no help until it comes.
    first = end.copy()
    later = stock.orders.due_days > start[stock.orders.item]
    np.minimum.at(first, stock.orders.item[later], stock.orders.due_days[later])
    rows = np.flatnonzero(first < end)
    if rows.size:
        level = _level(items.take(rows), choice.take(rows), ahead.take(rows), days[rows], first[rows])
        below[rows] = np.maximum(below[rows], level - ahead.supply[rows])
    order = order_due(below, choice.quantity)
    return order if items.max_cover_days is None else _within_cover(items, choice, ahead, days, end, order)


def _within_cover(
    items: Items, choice: Choice, ahead: Projection, days: Floats, end: Floats, order: Floats
) -> Floats:
    """The order, cut so that the stock on landing is sold within max_cover_days."""
    left, smallest = ahead.supply - ahead.mean, searched_limits(items)[0]
    room = items.most_position(days) - items.demand_over(days) - left
    cut = allowed_around(replace(items, max_order=None), np.minimum(order, room) * (1 + 1e-12))[0]
    # If not even the smallest order fits, it is placed only to keep the item from running out.
    cut = np.where((room >= smallest) | (left < ahead.outlook.demand(items.row, ahead.day, end)), cut, 0.0)
    # Where the plan itself cannot keep the cover, its targets come first here too.
    return np.where((order <= room) | is_over(items, choice), order, np.clip(cut, 0.0, order))


def _projected(items: Items, stock: Stock, day: Floats) -> Projection:
    return Projection.today(items.foreseen(), items.row, stock.net, items.lost_rate).until(day, stock.orders)


def _level(items: Items, choice: Choice, ahead: Projection, days: Floats, end: Floats) -> Floats:
    """The reorder point for the days from landing to `end`. Where nothing is lost it is the plan's own."""
    outlook, span = ahead.outlook, end - ahead.day
    rate = np.maximum(outlook.demand(items.row, ahead.day, end) / span, 1e-30)
    moments = ahead.moments(ahead.day), ahead.moments(end), outlook.moments(items.row, ahead.day, end)
    overlap = np.minimum(ratio(items.daily_demand * days, choice.lot), 1.0)
    # At the end of a season, what is left over waits for the next.
    left = np.sqrt(moments[1][1])
    wait = np.fmin(outlook.days_until(items.row, left, end), 364) - _FALL * left / rate
    waiting, held = np.maximum(wait / span - 1, 0.0) / 2, items.holding_cost * span / 364
    # Only a unit that is left over waits, and this is the chance of that for the last unit worth ordering.
    unsold = np.maximum(items.penalty() - held, 0.0) / (items.penalty() + waiting * held + 1e-100)
    longer = 1 + _LINGERING * items.lost_rate * overlap + waiting * unsold
    # The projection has already left out the sales that are lost.
    window = replace(
        items,
        annual_demand=rate * 7 * items.weeks_per_year,
        holding_cost=items.holding_cost * longer,
        shortage_cost=items.penalty(),
        lost_rate=0 * rate,
        review_days=span * items.days_per_week / 7,
        outlook=None,
        daily_demand=rate * 7 / items.days_per_week,
    )
    # Given as days of demand, what is taken before landing sets the floor of the safety stock.
    before = ratio(ahead.mean, window.daily_demand)
    demand = DiscreteDemand(lambda items, _: Foreseen(items, *moments), window, before)
    # An item that is ordered up to a level need not be stocked for sales that are cheap to lose.
    spared = items.lost_rate * (items.least_factor() <= 0) * (rate * span / 2 + items.is_whole())
    demand.lower_floor(spared * (choice.quantity <= np.maximum(rate * span, 1)))
    level = window.demand_to_cover(before) + demand.best_stock(choice.quantity)
    return np.where(items.is_whole(), np.round(level), level)


def _cost(items: Items, stock: Stock, order: Floats, days: Floats) -> Floats:
    """What the speed of an order changes: shortage and holding up to its normal day, and the fee."""
    lead_time, each = items.lead_times(), np.arange(len(items))
    lands, normal = (items.calendar_days(np.full(len(items), d)) for d in (days, lead_time.normal_days))
    orders = stock.orders.joined(OpenOrders(each, order, lands))
    short = _projected(items, Stock.of(stock.net, orders, lands), normal).short
    early = (normal - lands) / (7 * items.weeks_per_year)
    return items.penalty() * short + items.holding_cost * order * early + lead_time.crash_cost(days)


def _best_days(items: Items, choice: Choice, stock: Stock, least: Floats, slowest: Floats) -> Floats:
    """The breakpoints and a grid of whole days, then finer grids around the best. Of equals, the longest."""
    count = len(items)
    quantity = np.maximum(order_landing(items, choice, stock, least), choice.quantity)
    points = np.atleast_2d(items.lead_times().breakpoints()[0]) + np.zeros((count, 1))
    low, high, open_ = least.copy(), slowest.copy(), np.arange(count)
    best = slowest.copy()
    while open_.size:
        grid = np.round(np.linspace(low[open_], high[open_], _DAYS_TRIED + 1, axis=1))
        tried = np.clip(
            np.hstack([grid, points[open_], best[open_, None]]), least[open_, None], slowest[open_, None]
        )
        tried = -np.sort(-tried, axis=1)
        place, column = np.nonzero(np.diff(tried, prepend=np.inf) < 0)
        rows, costs = open_[place], np.full(tried.shape, np.inf)
        costs[place, column] = _cost(items.take(rows), stock.take(rows), quantity[rows], tried[place, column])
        best[open_] = tried[np.arange(open_.size), costs.argmin(axis=1)]
        step = (high - low)[open_] / _DAYS_TRIED
        low[open_], high[open_] = best[open_] - step, best[open_] + step
        open_, points = open_[step > 1], points[:, :0]
    return best
