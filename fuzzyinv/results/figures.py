"""Every numeric result, for the items that were planned. Each is worked out only when asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Rows, given_or, ratio
from ..demand.cost import Choice, CostParts
from ..inputs.arguments import Inputs
from ..inputs.checks import has_target
from ..inputs.fields import CODES
from ..inputs.items import Items
from ..inputs.rules import order_due, owed, whole_policy
from ..search.breaks import Deal, best_deal, priced
from ..search.budget import within_budget
from ..search.early import Buying
from ..search.optimiser import assess, measured, optimise, optimise_at
from ..search.today import Today, decide_today
from .ahead import stock_of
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


def position(inputs: Inputs) -> Floats:
    """On hand and on order, less what is promised. NaN where the stock was not given."""
    coming, promised = (given_or(inputs.column(name), 0.0) for name in ("on_order", "allocated"))
    return inputs.column("on_hand") + coming - promised


def order_owed(inputs: Inputs) -> Floats:
    """For every item, the least order in whole packs that serves the customers who are waiting."""
    with np.errstate(all="ignore"):
        return owed(position(inputs), inputs.packs())


@dataclass
class Figures:
    """Has a method for each numeric field of `result_fields`, where the fields are explained."""

    inputs: Inputs
    items: Items
    choice: Choice
    # The best cost at the normal lead time. Only a search has it: None marks a policy that was given.
    uncrashed: Floats | None

    def __post_init__(self) -> None:
        if isinstance(self.choice, Deal):
            self.items = self.choice.terms(self.items)

    @property
    def optimised(self) -> bool:
        return self.uncrashed is not None

    def take(self, rows: Rows) -> "Figures":
        uncrashed = None if self.uncrashed is None else self.uncrashed[rows]
        return Figures(self.inputs, self.items.take(rows), self.choice.take(rows), uncrashed)

    def input(self, name: str) -> Floats:
        return self.inputs.column(name)[self.items.row]

    def order_quantity(self) -> Floats:
        return self.choice.quantity

    def reorder_point(self) -> Floats:
        return self.choice.reorder_point(self.items)

    def lead_time_days(self) -> Floats:
        return self.choice.days

    def normal_lead_time_days(self) -> Floats:
        return np.full(len(self.items), self.items.lead_times().normal_days)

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
        fill = np.maximum(1 - ratio(self.choice.short, self.choice.lot), 0.0)
        # Only there does the fill rate allow for the sales that are lost.
        rows = np.flatnonzero(self.items.is_discrete() & (self.items.lost_rate > 0))
        if rows.size:
            fill[rows] = measured(self.items.take(rows), self.choice.take(rows), "fill")
        return fill

    def cycle_service(self) -> Floats:
        return measured(self.items, self.choice, "service")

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
        if isinstance(self.choice, Deal):
            return self.choice
        return priced(self.items, self.inputs.priced().take(self.items.row), self.choice)

    def price_paid(self) -> Floats:
        return self.deal.price

    def price_saving(self) -> Floats:
        return self.deal.price_saving

    def budget_saving(self) -> Floats:
        return self.deal.charge_rate

    def stock_value(self) -> Floats:
        return self.deal.value()

    def buying(self) -> Buying:
        """The items under their own ordering rules, with what is needed to weigh another order today."""
        items, tiers = self.inputs.items(self.items.row), self.inputs.priced().take(self.items.row)
        return Buying(items, tiers, self.deal, position(self.inputs)[items.row])

    def order_today(self) -> Floats:
        rows = self.items.row
        due = order_due(self.reorder_point() - position(self.inputs)[rows], self.choice.quantity)
        foreseen, found = self._foreseen
        due[foreseen] = found.order
        if self.optimised and self.inputs.tiers is not None and self.inputs.tiers.start.shape[1] > 1:
            needed = due.copy()
            needed[foreseen] = found.needed
            due = self.buying().at_best_break(due, needed)
        return np.where(self.input("discontinued") == 1, order_owed(self.inputs)[rows], due)

    @cached_property
    def _foreseen(self) -> tuple[Ints, Today]:
        """The items whose order today comes from a forecast, and those orders."""
        wanted = self.items.is_model("forecast") & ~np.isnan(self.input("on_hand"))
        rows = np.flatnonzero(wanted & (self.input("discontinued") != 1))
        items, choice = self.items.take(rows), self.choice.take(rows)
        if isinstance(choice, Deal):
            # Today's order may be cut to less than its tier's smallest.
            items = replace(items.charged(), min_order=self.input("min_order")[rows])
        return rows, decide_today(items, choice, stock_of(self.inputs, items, choice.days))

    def expedite_days(self) -> Floats:
        rows, found = self._foreseen
        return self._only(rows, self.normal_lead_time_days()[rows] - found.days)

    def expedite_cost(self) -> Floats:
        return self._only(self._foreseen[0], self._foreseen[1].crash)

    def expedite_saving(self) -> Floats:
        return self._only(self._foreseen[0], self._foreseen[1].saving)

    def _only(self, rows: Ints, values: Floats, elsewhere: float = np.nan) -> Floats:
        column = np.full(len(self.items), elsewhere)
        column[rows] = values
        return column


def searched(inputs: Inputs, items: Items) -> tuple[Figures, Ints]:
    """The best policies, and the rows of the items that are left out because the search did not converge."""
    if inputs.tiers is None or not len(items):
        choice, uncrashed = optimise(items)
    else:
        tiers, budget = inputs.tiers.take(items.row), inputs.budget()
        with np.errstate(all="ignore"):
            deal = best_deal(items, tiers) if budget is None else within_budget(items, tiers, budget)
        choice, uncrashed = deal, deal.cost + deal.crash_saving
    settled = np.isfinite(choice.cost)
    unsettled = items.row[~settled]
    if unsettled.size:
        items, choice, uncrashed = items.take(settled), choice.take(settled), uncrashed[settled]
    return Figures(inputs, items, choice, uncrashed), unsettled


def _excess(items: Items, choice: Choice) -> Floats:
    """What a policy costs above the best, without the rounding noise that would show as a tiny saving."""
    cost, least = (each.cost + each.charge(items) for each in (choice, optimise(items)[0]))
    return np.where(cost - least <= 1e-12 * np.abs(least), 0.0, cost - least)
