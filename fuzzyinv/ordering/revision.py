"""Policies are made for the demand of the coming weeks. Further ahead, they are made again as it moves."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools
from ..demand.rates import with_rates
from ..inputs.arguments import Inputs
from ..search.solution import Solution, searched

# An order quantity that was made for half or twice the demand costs 6% too much, by the EOQ formula. A
# supplier's cycle and a budget are shared by many items, and follow their demand more closely.
_ALONE, _SHARED = 2.0, 1.25


def revised(inputs: Inputs, solution: Solution, day: int) -> tuple[Inputs, Solution, Bools]:
    """The plan as it would be made on a later day, and the items of the solution whose policy is new."""
    items, rows = solution.items, solution.items.row
    if (outlook := items.later(day).outlook) is None:
        return inputs, solution, np.zeros(rows.size, dtype=bool)
    later = with_rates(inputs, outlook)
    later.whole = inputs.whole  # It takes a pass over the whole history, and does not change.
    # Items that are planned together are revised together.
    group, shared = np.arange(rows.size), np.full(rows.size, inputs.budget() is not None)
    if shared.any():
        group[:] = 0
    elif inputs.suppliers is not None:
        code = inputs.suppliers.code[rows]
        shared = inputs.suppliers.has_terms[code]
        group = np.where(shared, rows.size + code, group)
    rate = later.values["annual_demand"][rows]
    then, now = (np.bincount(group, items.holding_cost * each)[group] for each in (items.annual_demand, rate))
    moved = (np.maximum(then, now) > np.where(shared, _SHARED, _ALONE) * np.minimum(then, now)) & (rate > 0)
    if not moved.any():
        return inputs, solution, moved
    found = searched(later, later.items(rows[moved]))[0]
    changed = np.isin(np.arange(inputs.count), found.items.row)
    rates = {
        name: np.where(changed, later.values[name], inputs.values[name])
        for name in ("annual_demand", "weekly_sd")
    }
    inputs, moved = replace(inputs, values=inputs.values | rates), changed[rows]
    inputs.whole = later.whole
    kept = replace(solution, choice=solution.deal(inputs)).take(np.arange(rows.size))
    kept.choice.put(moved, found.deal(later))
    if kept.joint is not None and kept.cycle is not None and found.joint is not None:
        kept.joint.put(moved, found.joint)
        kept.cycle[moved] = found.cycle
    return inputs, replace(kept, items=inputs.items(rows)), moved
