"""The whole search: each item's own policy, and the one that it follows among its supplier's other items."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Rows
from ..demand.cost import Choice
from ..inputs.arguments import Inputs
from ..inputs.items import Items
from ..leadtime import LeadTime
from .breaks import Deal, best_deal, priced
from .budget import within_budget
from .cycles import with_cycles
from .optimiser import optimise
from .shelves import valued


@dataclass
class Solution:
    items: Items
    choice: Choice
    # The best cost at the normal lead time. Only a search has it: None marks a policy that was given.
    uncrashed: Floats | None
    # Where a supplier has terms: the policies with its cycle as their review period, and those periods.
    joint: Deal | None = None
    cycle: Floats | None = None

    def take(self, rows: Rows) -> "Solution":
        uncrashed, cycle = (None if each is None else each[rows] for each in (self.uncrashed, self.cycle))
        joint = self.joint and self.joint.take(rows)
        return Solution(self.items.take(rows), self.choice.take(rows), uncrashed, joint, cycle)

    def deal(self, inputs: Inputs) -> Deal:
        if isinstance(self.choice, Deal):
            return self.choice
        return priced(self.items, inputs.priced.take(self.items.row), self.choice)


def searched(inputs: Inputs, items: Items) -> tuple[Solution, Ints]:
    """The best policies, and the rows of the items that are left out because the search did not converge."""
    found = _alone(inputs, items, inputs.budget())
    settled = np.isfinite(found.choice.cost)
    unsettled = items.row[~settled]
    return by_supplier(inputs, found.take(settled) if unsettled.size else found), unsettled


def by_supplier(inputs: Inputs, own: Solution) -> Solution:
    items, budget = own.items, inputs.budget()
    if inputs.suppliers is None or not len(items) or not inputs.suppliers.has_terms.any():
        return Solution(items, own.choice, own.uncrashed)
    with np.errstate(all="ignore"):
        joint = own.deal(inputs).take(np.arange(len(items)))
        theirs = inputs.suppliers.take(items.row)
        together = with_cycles(items, joint, theirs)
    longer = together.review() != items.review()
    if own.uncrashed is None or not longer.any():  # A policy that was given stays as it is.
        return replace(own, joint=joint, cycle=items.review().copy())
    # The lead time stays the item's own.
    days, crash = np.zeros(inputs.count), joint.crash.copy()
    days[items.row] = joint.days
    together = replace(together, lead_time=LeadTime.fixed(days), order_cost=items.order_cost + crash)
    # A minimum is seldom just what a cycle sells, and what is over stays for half a chance to order.
    spare = items.daily_demand * items.chance() / 2 * (longer & (theirs.minimum[theirs.code] > 0))
    if budget is None:
        joint.put(longer, _alone(inputs, together.take(longer), None).deal(inputs))
    else:
        # It is the stock of the longer cycles that must fit, so they set the charge on money.
        dearest = np.nanmax(inputs.priced.take(items.row).price, axis=1, initial=0.0)
        joint = _alone(inputs, together, max(budget - spare @ dearest, 1e-9)).deal(inputs)
        own = _alone(inputs, items, None, float(joint.charge_rate[0]))
    with np.errstate(all="ignore"):
        joint = valued(together, joint)
    joint.crash, joint.held = crash, joint.held + spare
    return replace(own, joint=joint, cycle=together.review().copy())


def _alone(inputs: Inputs, items: Items, budget: float | None, charge: float = 0.0) -> Solution:
    if inputs.tiers is None or not len(items):
        return Solution(items, *optimise(items))
    tiers = inputs.tiers.take(items.row)
    with np.errstate(all="ignore"):
        deal = best_deal(items, tiers, charge) if budget is None else within_budget(items, tiers, budget)
        deal = valued(items, deal) if charge else deal
    return Solution(items, deal, deal.cost + deal.crash_saving)
