"""What will leave the stock or join it, besides the forecast and our own orders."""

import numpy as np

from ..arrays import Bools, Floats, Ints, given_or, totals
from ..demand.ahead import DemandAhead
from ..inputs.arguments import Inputs
from ..inputs.links import Links
from ..inputs.stock_lists import Dated, StockLots
from .state import Stock

# Assembled kits are followed for this many weeks, which is the schedule and a year's lead time.
_WEEKS = 104


def movements(inputs: Inputs, stock: Stock) -> Dated:
    """Customers' orders above the forecast and lots that expire are negative. Assembled kits, for their
    parts, and what is left of an old code, for its successor, are positive.
    """
    found = Dated.none()
    if inputs.customer_orders is inputs.lots is inputs.links is None:
        return found
    with np.errstate(all="ignore"):
        ahead = inputs.items(np.arange(inputs.count)).ahead
        found = found.joined(booked(inputs, ahead))
        waste = expiring(inputs, ahead, stock, found)
        found = found.joined(Dated(waste.item, -waste.quantity, np.maximum(waste.days + 1, 0.0)))
        if inputs.links is not None:
            found = _passed_on(inputs, inputs.links, ahead, stock, found)
    return found.only(np.abs(found.quantity) > 1e-9)


def booked(inputs: Inputs, ahead: DemandAhead) -> Dated:
    """Each order uses up what is left of its week's forecast. A week starts on Monday, or else today."""
    if (listed := inputs.customer_orders) is None:
        return Dated.none()
    orders = listed.only(listed.days >= 0).held_by(inputs.holder)
    today = inputs.known.today
    into = today.weekday() if today else 0
    week = (orders.days + into) // 7
    first = np.maximum(7 * week - into, 0.0)
    forecast = np.nan_to_num(ahead.take(orders.item).between(first, 7 * week + 7 - into))
    starts = (np.diff(orders.item, prepend=-1) != 0) | (np.diff(week, prepend=-1) != 0)
    over = np.clip(_running(orders.quantity, starts) - forecast, 0.0, orders.quantity)
    return Dated(orders.item, -over, np.floor(orders.days))


def expiring(inputs: Inputs, ahead: DemandAhead, stock: Stock, ordered: Dated) -> StockLots:
    """The part of each lot that is unsold on its last day, if the first to expire is sold first."""
    if inputs.lots is None:
        return StockLots([], [], [])
    lots = inputs.lots.only(~np.isnan(inputs.lots.days)).held_by(inputs.holder)
    starts = np.diff(lots.item, prepend=-1) != 0
    owed = np.maximum(
        totals(inputs.holder, np.nan_to_num(inputs.column("on_hand")), inputs.count) - stock.net, 0
    )
    sold = np.nan_to_num(ahead.take(lots.item).between(0.0, np.maximum(lots.days + 1, 0.0)) + owed[lots.item])
    sold = (sold - ordered.before(lots.item, lots.days + 1)) * (lots.days >= 0)
    left, wasted = _running(lots.quantity, starts) - sold, np.zeros(inputs.count)
    turns, waste = np.arange(starts.size) - np.searchsorted(lots.item, lots.item), np.zeros(starts.size)
    for turn in range(turns.max(initial=-1) + 1):
        rows = np.flatnonzero(turns == turn)
        waste[rows] = np.maximum(left[rows] - wasted[lots.item[rows]], 0.0)
        wasted[lots.item[rows]] += waste[rows]
    waste = np.where(inputs.whole[lots.item], np.round(waste), waste)
    return StockLots(*(each[waste > 1e-9] for each in (lots.item, waste, lots.days)))


def _passed_on(inputs: Inputs, links: Links, ahead: DemandAhead, stock: Stock, found: Dated) -> Dated:
    position, edges = np.nan_to_num(stock.position), 7.0 * np.arange(_WEEKS + 1)
    for stage in links.kits.stages(inputs.count):
        kits, place = np.unique(stage.lower, return_inverse=True)
        # A kit's customer orders fall on its parts on their own days, and its stock covers week after week.
        own = found.take(kits)
        taken = own.only(own.quantity < 0).take(place)
        rows, days = np.repeat(np.arange(kits.size), _WEEKS), np.tile(edges[1:], kits.size)
        gained, lost = (own.only(side * own.quantity > 0).before(rows, days) for side in (1, -1))
        wanted = np.nan_to_num(ahead.take(kits[rows]).between(0.0, days)) - lost
        covered = np.minimum(wanted, position[kits[rows]] + gained).reshape(kits.size, _WEEKS)
        week, link = (steps := np.diff(covered, prepend=0.0)[place].T).nonzero()
        found = found.joined(Dated(stage.upper[link], stage.factor[link] * steps[week, link], edges[week]))
        link = taken.item
        found = found.joined(Dated(stage.upper[link], stage.factor[link] * taken.quantity, taken.days))
    old, new = links.successors.lower, links.successors.upper
    day = inputs.days_to("replaced_on")[old]
    left = position[old] + found.before(old, day) - given_or(ahead.take(old).between(0.0, day), 0.0)
    left = np.maximum(left, 0.0) * ahead.foreseen[old]
    return found.joined(Dated(np.append(new, old), np.append(left, -left), np.append(day, day)))


def _running(quantity: Floats, starts: Bools) -> Floats:
    """Running totals, from each of the `starts`."""
    running = np.cumsum(quantity)
    first: Ints = np.maximum.accumulate(np.where(starts, np.arange(starts.size), 0))
    return running - (running - quantity)[first]
