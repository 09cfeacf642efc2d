"""The figures of a policy, for the items that were planned. Each is worked out only when asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, Rows, given_or, ratio, rows_of
from ..demand.cost import Choice, CostParts
from ..fuzzy import centroid
from ..inputs.arguments import Inputs
from ..inputs.checks import has_target
from ..inputs.fields import CODES, RATES
from ..inputs.items import Items
from ..inputs.rules import whole_policy
from ..search.breaks import Deal, priced
from ..search.optimiser import assess, measured, optimise, optimise_at
from ..search.shelves import valued
from ..search.solution import Solution
from .regret import best_at_rate, cost_at_rate, max_regret

TODAY = ("current_order_quantity", "current_reorder_point")


def given_policy(
    inputs: Inputs, items: Items, quantity: Floats, reorder_point: Floats, days: Floats
) -> Choice:
    """A policy that the user names. Where `days` is NaN, nothing is crashed."""
    days = given_or(days, items.lead_times().normal_days)
    if items.whole_units is not None:
        quantity, reorder_point = whole_policy(items.whole_units, quantity, reorder_point)
    choice = assess(items, days, quantity, reorder_point - items.demand_to_cover(days))
    return choice if inputs.tiers is None else priced(items, inputs.tiers.take(items.row), choice)


@dataclass
class Figures:
    """Has a method for each result that follows from the policy alone. `result_fields` explains them."""

    inputs: Inputs
    solution: Solution

    def __post_init__(self) -> None:
        self.choice, self.uncrashed = self.solution.choice, self.solution.uncrashed
        items = self.solution.items
        self.items: Items = self.choice.terms(items) if isinstance(self.choice, Deal) else items

    @property
    def optimised(self) -> bool:
        return self.uncrashed is not None

    def take(self, rows: Rows) -> "Figures":
        return Figures(self.inputs, self.solution.take(rows))

    def spread(self, values: Floats, others: Floats | float = np.nan) -> Floats:
        """The planned items' values among all items."""
        column = np.full(self.inputs.count, others)
        column[self.items.row] = values
        return column

    @cached_property
    def lead_days(self) -> Floats:
        """For all items."""
        with np.errstate(all="ignore"):
            return self.spread(self.choice.days, self.inputs.lead_time.normal_days)

    def top_position(self) -> Floats:
        """For all items, the most that stock and open orders come to under the policy."""
        top, joint = self.reorder_point() + self.choice.quantity, self.solution.joint
        if joint is not None:
            top = np.maximum(top, joint.reorder_point(self._together) + joint.quantity)
        return self.spread(np.maximum(top, 0.0), 0.0)

    def lost_rate(self) -> Floats:
        """For all items."""
        return np.nan_to_num(centroid(*(self.inputs.values[name] for name in RATES)))

    def input(self, name: str) -> Floats:
        return self.inputs.column(name)[self.items.row]

    def order_quantity(self) -> Floats:
        return self.choice.quantity

    def reorder_point(self) -> Floats:
        return self.choice.reorder_point(self.items)

    def lead_time_days(self) -> Floats:
        return self.choice.days

    def normal_lead_time_days(self) -> Floats:
        return self.items.normal_days()

    def safety_factor(self) -> Floats:
        return self.choice.safety_factor()

    def safety_stock(self) -> Floats:
        return self.choice.stock

    def annual_cost(self) -> Floats:
        return self.choice.cost

    def cost_low(self) -> Floats:
        return cost_at_rate(self.items, self.choice, self.input("lost_rate_low"))

    def cost_likely(self) -> Floats:
        return cost_at_rate(self.items, self.choice, self.input("lost_rate"))

    def cost_high(self) -> Floats:
        return cost_at_rate(self.items, self.choice, self.input("lost_rate_high"))

    def fill_rate(self) -> Floats:
        fill, joint = self._own_fill(), self.solution.joint
        return fill if joint is None else np.where(self.served_less, joint.fill, fill)

    @cached_property
    def served_less(self) -> Bools:
        """The items whose supplier's longer cycle gives a fill rate over a point below their own policy's."""
        if (joint := self.solution.joint) is None:
            return np.zeros(len(self.items), dtype=bool)
        return (self.solution.cycle != self.items.review()) & (joint.fill < self._own_fill() - 0.01)

    def _own_fill(self) -> Floats:
        fill = np.maximum(1 - ratio(self.choice.short, self.choice.lot), 0.0)
        # Only where demand is a table does the fill rate allow for the sales that are lost.
        rows, tabled, _ = self._tabled
        fill[rows] = np.where(self.items.lost_rate[rows] > 0, tabled, fill[rows])
        return fill

    @cached_property
    def _tabled(self) -> tuple[Ints, Floats, Floats]:
        """The items whose demand is a table, with their fill rate and cycle service from one build of it."""
        rows = rows_of(self.items.is_discrete())
        fill, service = measured(self.items.take(rows), self.choice.take(rows), "fill", "service")
        return rows, fill, service

    def cycle_service(self) -> Floats:
        rows, _, tabled = self._tabled
        rest = ~self.items.is_discrete() if rows.size else slice(None)
        found = self._only(rows, tabled)
        found[rest] = measured(self.items.take(rest), self.choice.take(rest), "service")[0]
        return found

    @cached_property
    def _parts(self) -> CostParts:
        return self.choice.parts(self.items)

    def annual_ordering_cost(self) -> Floats:
        return self._parts.ordering

    def annual_holding_cost(self) -> Floats:
        return self._parts.holding

    def annual_shortage_cost(self) -> Floats:
        return self._parts.shortage

    def annual_lost_margin(self) -> Floats:
        return self._parts.lost_margin

    def annual_crash_cost(self) -> Floats:
        return self._parts.crashing

    def crash_cost(self) -> Floats:
        return self.choice.crash

    def crash_saving(self) -> Floats:
        if self.uncrashed is None:
            return optimise_at(self.items, self.normal_lead_time_days()).cost - self.choice.cost
        return self.uncrashed - self.choice.cost

    def expected_shortage(self) -> Floats:
        return self.choice.short

    def orders_per_year(self) -> Floats:
        return self.items.annual_demand / np.where(self.choice.lot > 0, self.choice.lot, np.nan)

    def planning_rate(self) -> Floats:
        return self.items.lost_rate

    def crisp_cost(self) -> Floats:
        return best_at_rate(self.items, self.input("lost_rate")).cost

    def variation(self) -> Floats:
        crisp = self.crisp_cost()
        return ratio(np.abs(self.choice.cost - crisp), np.abs(crisp))

    def max_regret(self) -> Floats:
        low, high = self.input("lost_rate_low"), self.input("lost_rate_high")
        rows = np.flatnonzero((low < high) | (not self.optimised))
        regret = max_regret(
            self.items.take(rows), self.choice.take(rows), low[rows], high[rows], self.optimised
        )
        return self._only(rows, regret, elsewhere=0.0)

    def target_cost(self) -> Floats:
        rows = np.flatnonzero(has_target(self.inputs)[self.items.row])
        free = replace(self.items.take(rows), fill_rate_target=None, cycle_service_target=None)
        return self._only(rows, _excess(free, self.choice.take(rows)))

    def min_stock_cost(self) -> Floats:
        return self.floor[0]

    @cached_property
    def floor(self) -> tuple[Floats, Floats]:
        """What min_stock adds to the annual cost, and to the safety stock."""
        rows = np.flatnonzero(self.input("min_stock") > 0)
        free, choice = replace(self.items.take(rows), min_stock=None), self.choice.take(rows)
        best = optimise(free)[0]
        added = choice.stock - best.stock
        added = np.where(added > 1e-9 * np.abs(choice.stock), added, 0.0)
        cost = np.maximum(choice.cost - best.cost, 0.0) * (added > 0)
        return self._only(rows, cost), self._only(rows, added)

    def caution_cost(self) -> Floats:
        rows = np.flatnonzero(self.items.is_model("distribution_free"))
        normal, choice = replace(self.items.take(rows), model=CODES["normal"]), self.choice.take(rows)
        cautious = assess(normal, choice.days, choice.quantity, choice.stock)
        return self._only(rows, _excess(normal, cautious))

    @cached_property
    def today(self) -> tuple[Ints, Choice]:
        """The items that have a policy in use, and what it comes to."""
        quantity, point = map(self.input, TODAY)
        rows = np.flatnonzero(~np.isnan(quantity + point))
        days = self.input("current_lead_time_days")[rows]
        return rows, given_policy(self.inputs, self.items.take(rows), quantity[rows], point[rows], days)

    def current_cost(self) -> Floats:
        rows, today = self.today
        return self._only(rows, today.cost)

    def current_saving(self) -> Floats:
        rows, today = self.today
        if isinstance(today, Deal) and isinstance(self.choice, Deal):
            some = self.items.take(rows)
            return self._only(rows, today.outlay(some) - self.choice.take(rows).outlay(some))
        return self.current_cost() - self.choice.cost

    @cached_property
    def deal(self) -> Deal:
        with np.errstate(all="ignore"):
            return self.solution.deal(self.inputs)

    def price_paid(self) -> Floats:
        return self.deal.price

    def price_saving(self) -> Floats:
        return self.deal.price_saving

    def budget_saving(self) -> Floats:
        return self.deal.charge_rate

    def stock_value(self) -> Floats:
        deal = self.solution.joint or self.deal
        with np.errstate(all="ignore"):
            return (valued(self._together, deal) if np.isnan(deal.held).any() else deal).value()

    @property
    def _together(self) -> Items:
        cycle = self.solution.cycle
        return self.items if cycle is None else replace(self.items, review_days=cycle)

    def supplier_cycle_days(self) -> Floats:
        suppliers, cycle = self.inputs.suppliers, self.solution.cycle
        if suppliers is None or cycle is None:
            return np.full(len(self.items), np.nan)
        days = np.maximum(self.items.calendar_days(cycle), 1.0)
        return np.where(suppliers.has_terms[suppliers.code[self.items.row]], days, np.nan)

    def supplier_terms_cost(self) -> Floats:
        items, joint, days = self.items, self.solution.joint, self.supplier_cycle_days()
        if self.inputs.suppliers is None or joint is None:
            return days
        theirs = self.inputs.suppliers.take(items.row)
        freight = theirs.order_cost / theirs.least(np.nan_to_num(days, nan=1.0))
        share = theirs.shares(items.holding_cost * items.annual_demand) * 7 * items.weeks_per_year
        return joint.outlay(items) - self.deal.outlay(items) + share * freight[theirs.code] + 0 * days

    def _only(self, rows: Ints, values: Floats, elsewhere: float = np.nan) -> Floats:
        column = np.full(len(self.items), elsewhere)
        column[rows] = values
        return column


def _excess(items: Items, choice: Choice) -> Floats:
    """What a policy costs above the best, without the rounding noise that would show as a tiny saving."""
    cost, least = (each.cost + each.charge(items) for each in (choice, optimise(items)[0]))
    return np.where(cost - least <= 1e-12 * np.abs(least), 0.0, cost - least)
