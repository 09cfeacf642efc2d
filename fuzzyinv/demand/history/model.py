"""The history model: the best stock and quantity against a table of the item's own demand."""

import numpy as np

from ...arrays import Floats
from ...inputs.items import Items
from ...inputs.rules import order_limits
from ...numerics.golden import least_point
from ..continuous import Continuous
from ..cost import cost_parts, eoq_cost
from .loss_table import CELLS, loss_table

_GRID = 10
_NARROWINGS = 12
_NEWTON_STEPS = 3


class HistoryDemand(Continuous):
    """The position is spread evenly from r to r + Q, so a cycle's shortage is loss(r) − loss(r + Q).

    See `models.Demand` for the methods.
    """

    def __init__(self, items: Items, days: Floats) -> None:
        self.items, self.table = items, loss_table(items, days)
        self.sd, self.mean = self.table.sd, items.daily_demand * days
        self.nodes = self.table.nodes()
        self.tail = -np.diff(self.table.loss) / np.diff(self.nodes)
        self._intercept = self.table.loss[:, :-1] + self.tail * self.nodes[:, :-1]
        self._each = np.arange(len(items))
        self._least = self.mean + items.least_factor() * self.sd
        if items.cycle_service_target is not None:
            missed = np.sum(self.tail > 1 - items.cycle_service_target[:, None], axis=1)
            needed = self.nodes[self._each, missed]
            self._least = np.maximum(self._least, np.where(items.cycle_service_target > 0, needed, -np.inf))

    def shortage(self, stock: Floats, quantity: Floats) -> Floats:
        return self._at(self.mean + stock)[0] - self._at(self.mean + stock + quantity)[0]

    def service(self, stock: Floats, quantity: Floats) -> Floats:
        # Nudged, so that a reorder point on a node counts in the cell above it.
        return np.clip(1 - self._at(self.mean + stock + 1e-9 * self.table.width)[1], 0.0, 1.0)

    def best_stock(self, quantity: Floats) -> Floats:
        """The cost is not convex in r, but it is least at a node or at the lowest r allowed: try them all."""
        items, each = self.items, self._each
        ends = self.nodes + quantity[:, None]
        cell = self.table.cell(ends) + (each * CELLS)[:, None]
        short = self.table.loss - np.maximum(self._intercept.take(cell) - self.tail.take(cell) * ends, 0.0)
        least = self._least
        if items.fill_rate_target is not None:
            least = np.fmax(least, self._meeting_target(items.fill_rate_target, quantity, short))
        weight = items.penalty() * items.annual_demand / (items.holding_cost * quantity) + items.lost_held()
        cost = np.where(self.nodes > least[:, None], self.nodes + weight[:, None] * short, np.inf)
        node = cost.argmin(axis=1)
        pays = cost[each, node] < least + weight * self.shortage(least - self.mean, quantity)
        return np.where(pays, self.nodes[each, node], least) - self.mean

    def propose(self, crash: Floats) -> tuple[list[Floats], Floats | None]:
        """Search Q on a grid, then by golden sections around the grid's best point."""
        items = self.items

        def cost(log_quantity: Floats) -> Floats:
            quantity = np.exp(log_quantity)
            stock = self.best_stock(quantity)
            return cost_parts(items, crash, quantity, stock, self.shortage(stock, quantity), quantity).total()

        smallest, largest = order_limits(items.pack_size, items.min_order, items.max_order)
        eoq = eoq_cost(items, items.order_cost + crash) / items.holding_cost
        low = np.log(np.clip(np.maximum(0.8 * eoq, 1e-3 * self.sd), smallest, largest))
        # Past this quantity, holding alone costs more than the whole policy at the low end.
        high = np.log(np.minimum(2 * (cost(low) / items.holding_cost + self.mean - self._least), largest))
        best = least_point(lambda grid: np.array([cost(row) for row in grid]), low, high, _GRID, _NARROWINGS)
        return [np.exp(best)], None

    def _meeting_target(self, target: Floats, quantity: Floats, short: Floats) -> Floats:
        """The lowest reorder point that meets the fill-rate target, given the shortage at each node.

        Within a cell the shortage is concave, so Newton's steps down from the node above never overshoot.
        """
        most = (1 - target) * quantity
        node = np.minimum(np.count_nonzero(short > most[:, None], axis=1), CELLS)
        point = self.nodes[self._each, node]
        tail = np.where(node > 0, self.tail[self._each, node - 1], 1.0)
        on_node = self.table.loss[self._each, node] + tail * point
        for _ in range(_NEWTON_STEPS):
            beyond, far_tail = self._at(point + quantity)
            spare = most - (on_node - tail * point - beyond)
            point = point - np.maximum(spare, 0.0) / np.maximum(tail - far_tail, 1e-12)
        return point

    def _at(self, x: Floats) -> tuple[Floats, Floats]:
        """E(X − x)⁺, in straight lines between the nodes, and the chance that X is above x."""
        cell = self.table.cell(x[:, None])[:, 0] + self._each * CELLS
        inside, tail = np.maximum(x, self.table.bottom), self.tail.take(cell)
        loss = np.maximum(self._intercept.take(cell) - tail * inside, 0.0)
        return loss + (inside - x), np.where(x < inside, 1.0, tail * (loss > 0))
