"""The stock as it stands: which items will run out, and which have too much."""

from functools import cached_property

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, Prospect, given_or

from ..planning import Plan
from ..start.sold import serves_others

DEAD_DAYS = 364


def ranked(wanted: Bools, *measures: Floats) -> Ints:
    """The wanted items, largest first by the first measure, and among equals by the next."""
    items = np.flatnonzero(wanted)
    return items[np.lexsort([-np.nan_to_num(measure[items]) for measure in reversed(measures)])]


class StockHealth:
    """Each array has an entry for each item, and NaN where its stock is unknown."""

    def __init__(self, plan: Plan, prospect: Prospect, unit_costs: Floats) -> None:
        self.plan, self.unit_costs, results = plan, unit_costs, plan.results
        self._status = np.asarray(results["status"], dtype=object)
        self.on_hand, self.on_order = self._given("on_hand"), given_or(self._given("on_order"), 0.0)
        self.known: Bools = ~np.isnan(self.on_hand) & np.isin(self._status, ["ok", "no_demand"])
        self.discontinued = np.full(self.known.size, plan.catalogue.values.get("discontinued", "") == "yes")
        self.cover, self.runs_out, self.relief, self.short, most = np.full((5, self.known.size), np.nan)
        self.free, self.position = np.full((2, self.known.size), np.nan)
        if (rows := np.flatnonzero(self.known)).size:
            ahead, opening = prospect.stock, prospect.opening
            self.free[rows], self.position[rows] = opening.net[rows], opening.position[rows]
            self.runs_out, self.relief, self.short, most = (
                ahead.runs_out,
                ahead.relief,
                ahead.short,
                ahead.most,
            )
            self.cover[rows] = prospect.demand(rows).days_until(self.free[rows])
        # Stock that is counted in whole units is not short, or over, by a fraction of one.
        self._least = np.where(self.free % 1 == 0, 0.5, 1e-9)
        self.is_at_risk = (self.short >= self._least) & ~(self.discontinued & (self.free >= 0))

        self.is_dead = (self.free > 0) & ((self._status == "no_demand") | self._unsold()) & prospect.bought
        self.most = np.where(self.is_dead, 0.0, most)
        over = self.free - np.maximum(self.most, 0.0)
        self.excess = np.where(self.is_dead | (over >= self._least), over, 0.0)

    def _given(self, name: str) -> Floats:
        return self.plan.catalogue.values.get(name, np.full(self._status.size, np.nan))

    def _unsold(self) -> Bools:
        """The items with a year on record and no sale in it, for which the planner gave no demand."""
        catalogue = self.plan.catalogue
        history, summary = catalogue.history, catalogue.history_summary
        if history is None or summary is None:
            return np.zeros(self._status.size, dtype=bool)
        periods = round(DEAD_DAYS / history.period_days)
        year = np.atleast_2d(history.demand)[:, -periods:]
        foreseen = False if catalogue.forecast is None else (catalogue.forecast > 0).any(axis=1)
        return np.where(
            foreseen | serves_others(catalogue), False, ((year == 0).sum(axis=1) == periods) & summary.used
        )

    @cached_property
    def shortage_cost(self) -> Floats:
        """NaN where a shortage has no price, or only a starter value."""
        cost, margin = (given_or(self._given(name), 0.0) for name in ("shortage_cost", "lost_margin"))
        penalty = cost + margin * np.nan_to_num(self.plan.policy.planning_rate)
        return np.where(
            (penalty > 0) & ~np.isnan(self.plan.results["annual_cost"]), penalty * self.short, np.nan
        )

    @cached_property
    def at_risk(self) -> Ints:
        return ranked(self.is_at_risk, self.short * self.unit_costs, self.shortage_cost, self.short)

    @cached_property
    def in_excess(self) -> Ints:
        """Dead stock included."""
        return ranked(self.excess > 0, self.excess * self.unit_costs, self.excess_holding, self.excess)

    @cached_property
    def excess_holding(self) -> Floats:
        """What a year of keeping the excess costs."""
        return np.where(
            np.isnan(self.plan.results["annual_cost"]), np.nan, self.excess * self._given("holding_cost")
        )
