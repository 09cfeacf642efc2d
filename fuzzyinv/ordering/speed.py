"""How fast one order should come, given the stock as it stands."""

import numpy as np

from ..arrays import Floats
from ..inputs.items import Items
from ..stock.state import Stock
from .projection import Projection

_DAYS_TRIED = 8


def saving(items: Items, stock: Stock, order: Floats, days: Floats) -> Floats:
    """What an order that takes `days` saves against the normal lead time, net of its fee."""
    return _cost(items, stock, order, items.normal_days()) - _cost(items, stock, order, days)


def _cost(items: Items, stock: Stock, order: Floats, days: Floats) -> Floats:
    """What the speed of an order changes: shortage and holding up to its normal day, and the fee."""
    lands, normal = items.lands(days), items.lands(items.normal_days())
    short = Projection.of(items, stock.with_orders(order, lands), normal).short
    early = (normal - lands) / (7 * items.weeks_per_year)
    return items.penalty() * short + items.holding_cost * order * early + items.lead_times().crash_cost(days)


def best_days(items: Items, stock: Stock, order: Floats, slowest: Floats) -> Floats:
    """The breakpoints and a grid of whole days, then finer grids around the best. Of equals, the longest."""
    points = np.atleast_2d(items.lead_times().breakpoints()[0]) + np.zeros((len(items), 1))
    least, open_ = points[:, -1], np.arange(len(items))
    low, high, best = least.copy(), slowest.copy(), slowest.copy()
    while open_.size:
        grid = np.round(np.linspace(low[open_], high[open_], _DAYS_TRIED + 1, axis=1))
        tried = np.clip(
            np.hstack([grid, points[open_], best[open_, None]]), least[open_, None], slowest[open_, None]
        )
        tried = -np.sort(-tried, axis=1)
        place, column = np.nonzero(np.diff(tried, prepend=np.inf) < 0)
        rows, costs = open_[place], np.full(tried.shape, np.inf)
        costs[place, column] = _cost(items.take(rows), stock.take(rows), order[rows], tried[place, column])
        best[open_] = tried[np.arange(open_.size), costs.argmin(axis=1)]
        step = (high - low)[open_] / _DAYS_TRIED
        low[open_], high[open_] = best[open_] - step, best[open_] + step
        open_, points = open_[step > 1], points[:, :0]
    return best
