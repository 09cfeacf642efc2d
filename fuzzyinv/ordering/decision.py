"""The decision itself. Purchase orders, the schedule and the backtest all come from `Buyer.decide`."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, rows_of
from ..inputs.arguments import Inputs
from ..inputs.rules import owed
from ..search.solution import Solution
from ..stock.state import Stock
from .revision import revised
from .rule import ReorderRule
from .together import JointOrder


@dataclass
class Decision:
    """An entry for each item. `need` is NaN where the stock is unknown, and 0 without a chance to order."""

    need: Floats  # what the item would order for itself
    quantity: Floats  # what is ordered
    days: Floats  # the lead time
    lands: Floats  # the calendar day from which it can be sold
    saving: Floats  # what that speed saves against the normal one, where it was weighed
    wait: Floats  # the days for which its supplier's order is put off
    forced: Bools  # whether it is put off only because the rules allow no top-up


class Buyer:
    """Follows a solution. An item that has no policy, or is discontinued, orders only what it owes.

    `life` is the days for which a reorder point under a forecast is kept before it is solved again.
    """

    def __init__(self, inputs: Inputs, solution: Solution, life: float = 0) -> None:
        if "discontinued" in inputs.values:
            solution = solution.take(inputs.column("discontinued")[solution.items.row] != 1)
        items, self.inputs, self._solution, self._life = solution.items, inputs, solution, life
        self.rows, self._tiers = items.row, inputs.priced
        self._normal_days = np.full(inputs.count, inputs.lead_time.normal_days)
        tiers = self._tiers.take(self.rows)
        with np.errstate(all="ignore"):
            self.rules = [ReorderRule.of(items, solution.deal(inputs), tiers, life)]
        if solution.joint is not None:
            together = replace(items, review_days=solution.cycle)
            self.rules.append(ReorderRule.of(together, solution.joint, tiers, life))

    def decide(self, stock: Stock, day: int = 0, can_order: Bools | bool = True) -> Decision:
        """What to order on a day, counted from the one for which the solution was made."""
        with np.errstate(all="ignore"):
            need = owed(stock.position, self.inputs.line_limits[0]) * can_order
            days, saving = self._normal_days.copy(), np.full(need.size, np.nan)
            place = rows_of((can_order & ~np.isnan(need))[self.rows])
            rows = self.rows[place]
            own = self.rules[0].need(place, stock.take(rows), day)
            need[rows], days[rows], saving[rows] = own.order, own.days, own.saving
            found = Decision(
                need,
                np.nan_to_num(need),
                days,
                days,
                saving,
                np.zeros(need.size),
                np.zeros(need.size, dtype=bool),
            )
            if len(self.rules) > 1:
                self._gather(found, place, stock, day)
            found.lands = np.ceil(found.days * 7 / self.inputs.column("days_per_week") - 1e-9)
        return found

    def revised(self, day: int) -> "Buyer":
        """With new policies for the items whose demand will have moved by then."""
        with np.errstate(all="ignore"):
            inputs, solution, changed = revised(self.inputs, self._solution, day)
        if not changed.any():
            return self
        buyer = Buyer(inputs, solution, self._life)
        for new, old in zip(buyer.rules, self.rules, strict=True):
            new.safety.put(~changed, old.safety.take(~changed))
        return buyer

    def _gather(self, found: Decision, place: Ints, stock: Stock, day: int) -> None:
        """Let the items of each supplier that has terms, and from whom something is due, order together."""
        suppliers, (own, joint) = self.inputs.suppliers, self.rules
        assert suppliers is not None
        due = found.quantity > 0
        value = np.where(due, self._tiers.value_of(found.quantity, *self.inputs.line_limits), 0.0)
        # With a line that has no price, the minimum may be met after all.
        suppliers = replace(suppliers, minimum=suppliers.minimum * ~np.isnan(suppliers.total(value)))
        under = suppliers.total(value) < suppliers.minimum * (1 - 1e-12)
        open_ = (suppliers.total(due) > 0) & (under | (suppliers.order_cost > 0))
        place = place[open_[suppliers.code[self.rows[place]]]]
        if not place.size:
            return
        rows = self.rows[place]
        pack, largest = self.inputs.line_limits
        theirs, value[rows] = stock.take(rows), 0.0
        need, chance = (
            joint.need(place, theirs, day, False),
            own.items.calendar_days(own.items.chance())[place],
        )
        order = JointOrder(
            joint.take(place, day),
            suppliers.take(rows),
            need,
            found.quantity[rows],
            theirs.position,
            chance,
            (pack[rows], largest[rows]),
            suppliers.total(np.nan_to_num(value)),
        )
        lines, wait, forced = order.decide()
        found.quantity[rows] = lines
        # What is owed for an item with no policy waits with the rest of its order.
        found.wait, found.forced = np.where(open_, wait, 0.0)[suppliers.code], forced[suppliers.code]
        found.quantity[found.wait > 0] = 0.0
