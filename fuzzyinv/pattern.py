"""The history model: the best stock and quantity against a table of the item's own demand."""

import numpy as np

from .arrays import Floats, given_or
from .cost import cost_parts, eoq_cost
from .items import Items
from .rules import order_limits
from .windows import CELLS, loss_table

_GRID = 10
_NARROWINGS = 14
_HALVINGS = 30
_GOLDEN = (3 - 5**0.5) / 2


class PatternDemand:
    """The position is spread evenly from r to r + Q, so a cycle's shortage is loss(r) − loss(r + Q).

    See `models.Demand` for the methods.
    """

    def __init__(self, items: Items, days: Floats) -> None:
        self.items, self.table = items, loss_table(items, days)
        self.sd, self.mean = self.table.sd, items.daily_demand * days
        self.nodes = self.table.nodes()
        self.tail = -np.diff(self.table.loss) / np.diff(self.nodes)
        self._intercept = self.table.loss[:, :-1] + self.tail * self.nodes[:, :-1]
        self._first_cell = np.arange(len(items))[:, None] * CELLS
        self._least = self.mean + items.least_factor() * self.sd
        if items.cycle_service_target is not None:
            missed = np.sum(self.tail > 1 - items.cycle_service_target[:, None], axis=1)
            needed = self.nodes[np.arange(len(items)), missed]
            self._least = np.maximum(self._least, np.where(items.cycle_service_target > 0, needed, -np.inf))

    def shortage(self, stock: Floats, quantity: Floats) -> Floats:
        return self._short(self.mean + stock, quantity)

    def service(self, stock: Floats, quantity: Floats) -> Floats:
        # Nudged, so that a reorder point on a node counts in the cell above it.
        x = (self.mean + stock + 1e-9 * self.table.width)[:, None]
        tail = self.tail.ravel()[self._first_cell + self.table.cell(x)]
        return np.clip((x >= self.nodes[:, :1]) * (1 - tail * (x < self.nodes[:, -1:])), 0.0, 1.0)[:, 0]

    def best_stock(self, quantity: Floats) -> Floats:
        """The cost is not convex in r, but it is least at a node or at the lowest r allowed: try them all."""
        items, each = self.items, np.arange(len(self.items))
        least = self._least if items.fill_rate_target is None else self._meeting_target(quantity)
        weight = items.penalty() * items.annual_demand / (items.holding_cost * quantity) + items.lost_rate
        if not weight.any():
            return least - self.mean
        short = self.table.loss - self._loss(self.nodes + quantity[:, None])
        cost = np.where(self.nodes > least[:, None], self.nodes + weight[:, None] * short, np.inf)
        node = cost.argmin(axis=1)
        pays = cost[each, node] < least + weight * self._short(least, quantity)
        return np.where(pays, self.nodes[each, node], least) - self.mean

    def propose(self, crash: Floats) -> tuple[list[Floats], Floats | None]:
        """Search Q on a grid, then by golden sections around the grid's best point."""
        items = self.items

        def cost(log_quantity: Floats) -> Floats:
            quantity = np.exp(log_quantity)
            stock = self.best_stock(quantity)
            return cost_parts(items, crash, quantity, stock, self.shortage(stock, quantity)).total()

        smallest, largest = order_limits(items.pack_size, items.min_order, items.max_order)
        eoq = eoq_cost(items, items.order_cost + crash) / items.holding_cost
        low = np.log(np.clip(np.maximum(0.8 * eoq, 1e-3 * self.sd), smallest, largest))
        # Past this quantity, holding alone costs more than the whole policy at the low end.
        high = np.log(np.minimum(2 * (cost(low) / items.holding_cost + self.mean - self._least), largest))
        grid, each = np.linspace(low, np.maximum(high, low), _GRID), np.arange(len(items))
        costs = np.array([cost(point) for point in grid])
        top = costs.argmin(axis=0)
        left, right = grid[np.maximum(top - 1, 0), each], grid[np.minimum(top + 1, _GRID - 1), each]
        best, least = grid[top, each], costs[top, each]
        for _ in range(_NARROWINGS):
            point = best + _GOLDEN * (np.where(right - best > best - left, right, left) - best)
            tried = cost(point)
            better = tried < least
            best, worse = np.where(better, point, best), np.where(better, best, point)
            left, right = np.where(worse < best, worse, left), np.where(worse > best, worse, right)
            least = np.minimum(least, tried)
        return [np.exp(best)], None

    def _meeting_target(self, quantity: Floats) -> Floats:
        """The lowest reorder point that meets the fill-rate target as well as the floors."""
        assert self.items.fill_rate_target is not None
        most = given_or(1 - self.items.fill_rate_target, np.inf) * quantity
        low, high = self._least, np.maximum(self.nodes[:, -1], self._least)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            met = self._short(middle, quantity) <= most
            low, high = np.where(met, low, middle), np.where(met, middle, high)
        return np.where(self._short(self._least, quantity) <= most, self._least, high)

    def _short(self, reorder_point: Floats, quantity: Floats) -> Floats:
        loss = self._loss(np.stack([reorder_point, reorder_point + quantity], axis=1))
        return loss[:, 0] - loss[:, 1]

    def _loss(self, x: Floats) -> Floats:
        """E(X − x)⁺, in straight lines between the nodes. x has a row for each item."""
        inside = np.maximum(x, self.nodes[:, :1])
        cell = self._first_cell + self.table.cell(inside)
        return np.maximum(self._intercept.ravel()[cell] - self.tail.ravel()[cell] * inside, 0.0) + (
            inside - x
        )


def least_cost(items: Items, first: Floats, last: Floats, crash: Floats) -> Floats:
    """A cost that no day from `first` to `last` goes below: the plain EOQ's, if stock is never negative."""
    return np.where(items.least_factor() < 0, -np.inf, eoq_cost(items, items.order_cost + crash))
