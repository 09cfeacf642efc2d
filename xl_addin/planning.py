"""From a catalogue to result columns: the one path that formulas and the command line share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyinv.face import (
    APPENDED,
    INPUTS,
    ITEM,
    RATES,
    RESULTS,
    Floats,
    History,
    Ints,
    Policy,
    PurchaseOrder,
    RealityCheck,
    Triangular,
    reality_check,
    solve,
)

from .number_formats import MONEY, number_format
from .tables import Catalogue, Problem

__all__ = ["Plan", "plan"]

# A user's column with one of these headers is always renamed. Other results' names clash only when given.
_ALWAYS_TAKEN = """max_regret target_cost caution_cost current_cost current_saving order_today cost_likely
    crash_cost expected_shortage orders_per_year planning_rate crisp_cost variation"""
_MONEY = {name for name, field in RESULTS.items() if number_format(field) == MONEY} | {"budget_saving"}
# An order cost that makes the solver refuse the rows that the reader refused.
_UNREAD = -np.inf


@dataclass
class Plan:
    """`results` and `carried` have an entry for each row of the catalogue. NaN is an empty cell.

    `results` has no money for the items whose costs are only starter values. `policy` still does.
    """

    catalogue: Catalogue
    policy: Policy
    results: dict[str, Any]
    carried: dict[str, Sequence[Any]]
    problems: list[Problem]

    @property
    def table(self) -> dict[str, Any]:
        """Every column of a results table, in its order."""
        last = {name: column for name, column in self.results.items() if name in APPENDED}
        return {name: self.results[name] for name in self.results if name not in last} | self.carried | last

    @cached_property
    def orders(self) -> list[PurchaseOrder]:
        if "order_today" not in self.results:
            return []
        return self.policy.purchase_orders()

    @cached_property
    def reality(self) -> RealityCheck | None:
        """The items under steady models, replayed against the history if there is one."""
        return None if self.catalogue.history is None else reality_check(self.policy)


def plan(catalogue: Catalogue, solved: Callable[[Policy], None] | None = None) -> Plan:
    """Plan every row that can be planned, and say what is wrong with the others.

    `solved` is given the policy before its results are worked out.
    """
    unread = catalogue.blank.copy()
    unread[[problem.item for problem in catalogue.problems if problem.item is not None]] = True
    policy = _solve(catalogue, unread)
    if solved:
        solved(policy)
    # A cell that could not be read is not also "missing".
    faults = [each for each in policy.faults if not unread[each.item] or each.value == each.value != _UNREAD]
    found = [catalogue.problem(fault.item, fault.field, fault.message) for fault in faults]
    problems = sorted(catalogue.problems + found, key=lambda each: (each.item is None, each.item or 0))

    results = {"sku": catalogue.skus} | {name: getattr(policy, name) for name in policy.columns}
    results |= _in_words(catalogue, results)
    results["status"] = np.where(catalogue.blank, "", policy.status)
    results["note"] = np.where(catalogue.blank, "", _notes(catalogue, policy, problems))
    if catalogue.invented_costs is not None:
        for name in results.keys() & _MONEY:
            results[name] = np.where(catalogue.invented_costs, np.nan, results[name])
    if "chosen_supplier" in results:
        catalogue = replace(catalogue, suppliers=list(results["chosen_supplier"]))
    planned = Plan(catalogue, policy, results, {}, problems)
    if (catalogue.min_order_values or "supplier_cycle_days" in results) and "order_today" in results:
        advice = np.full(len(unread), "", object)
        for order in planned.orders:
            advice[order.items[~order.bridging]] = order.advice
        top_ups = np.maximum(np.subtract(policy.to_order, policy.order_today), 0.0)
        results |= {"top_up": top_ups, "supplier_advice": advice}
    if "order_today" in results and ("price_paid" in results or _has_other_prices(catalogue)):
        prices = np.full(len(unread), np.nan)
        for order in planned.orders:
            prices[order.items[~order.bridging]] = order.prices[~order.bridging]
        results["price_today"] = prices
        if catalogue.unconverted is not None:
            prices[catalogue.unconverted] = np.nan
    results |= {name: results.pop(name) for name in APPENDED if name in results}
    planned.carried = _carried(catalogue, results)
    return planned


def _has_other_prices(catalogue: Catalogue) -> bool:
    """Whether the unit_cost that Items gives may not be what a stock unit costs in our money."""
    if "offers" in catalogue.arguments or catalogue.purchase_terms is None:
        return "offers" in catalogue.arguments
    suppliers = catalogue.suppliers or [""] * len(catalogue.skus)
    terms = map(catalogue.purchase_terms, range(len(suppliers)), suppliers)
    return any((each.rate, each.factor) != (1, 1) for each in terms)


def _solve(catalogue: Catalogue, unread: Any) -> Policy:
    missing = np.full(len(catalogue.skus), np.nan)
    values: dict[str, Any] = dict.fromkeys(ITEM.keys() - {"lead_time_days"}, missing) | catalogue.values
    values["order_cost"] = np.where(unread, _UNREAD, values["order_cost"])
    values |= _priced(catalogue, values["holding_cost"])
    rate = Triangular(*map(values.pop, RATES))
    if catalogue.arguments:
        values |= catalogue.arguments | {"skus": catalogue.skus}
    return solve(**values, lead_time=catalogue.lead_time, lost_rate=rate, **_over_time(catalogue))


def _priced(catalogue: Catalogue, holding_cost: Any) -> dict[str, Any]:
    """The solver's arguments on buying. What the reader took from Prices, the solver works out for itself."""
    costs, prices, rates = catalogue.unit_costs, catalogue.prices, catalogue.holding_rates
    found: dict[str, Any] = {"prices": prices}
    if catalogue.suppliers:
        found |= {"suppliers": catalogue.suppliers, "min_order_value": catalogue.min_order_values}
    if costs is not None:
        unfit = catalogue.inherited.get("unit_cost", False) | ~INPUTS["unit_cost"].allows(costs)
        found["unit_cost"] = np.where(unfit, np.nan, costs)
    lists = [each.item for each in (prices, catalogue.arguments.get("offers")) if each]
    if lists and rates is not None:
        follows = np.isin(np.arange(len(rates)), np.concatenate(lists)) & INPUTS["holding_rate"].allows(rates)
        found["holding_rate"] = np.where(follows, rates, np.nan)
        found["holding_cost"] = np.where(follows, np.nan, holding_cost)
    return found


def _over_time(catalogue: Catalogue) -> dict[str, Any]:
    """The solver's arguments that have a place in time. Periods with no dates need only the gap to today."""
    history, today = catalogue.history, catalogue.today or date(2000, 1, 15)
    if history is None and catalogue.forecast is not None and catalogue.period_days:
        history = History(np.full((len(catalogue.skus), 1), np.nan), catalogue.period_days)
    end = today - timedelta(1 + max(catalogue.days_since_history, 0))
    return {
        "history": history and history.ending(end),
        "today": today,
        "open_orders": catalogue.open_orders,
        "forecast": catalogue.forecast,
        "groups": catalogue.groups,
    }


def _in_words(catalogue: Catalogue, results: dict[str, Any]) -> dict[str, Any]:
    """The results that need the calendar, or the names of components and locations."""
    found: dict[str, Any] = {}
    if "days_to_stockout" in results and catalogue.today:
        days = results["days_to_stockout"]
        found["stockout_date"] = (np.datetime64(catalogue.today) + days.astype("timedelta64[D]")).tolist()
    if "expedite_days" in results:
        found["expedite_components"] = texts = [""] * len(catalogue.skus)
        items = np.flatnonzero(results["expedite_days"] > 0)
        days = (results["normal_lead_time_days"] - results["expedite_days"])[items]
        for item, text in zip(items.tolist(), what_to_shorten(catalogue, items, days), strict=True):
            texts[item] = text
    if "supplied_by" in catalogue.arguments and catalogue.locations:
        sources = catalogue.arguments["supplied_by"].tolist()
        found["move_from"] = [catalogue.locations[int(at)] if at >= 0 else "" for at in sources]
    return found


def what_to_shorten(catalogue: Catalogue, items: Ints, days: Floats) -> list[str]:
    """For each item, the cuts that bring its lead time down to `days`, as in "Transport by 2 days"."""
    saved = catalogue.lead_time.take(items).days_saved(days).tolist()
    return [
        ", ".join(
            f"{name} by {cut:g} day{'s' * (cut != 1)}"
            for name, cut in zip(catalogue.component_names(item), cuts, strict=False)
            if cut > 1e-9
        )
        for item, cuts in zip(items.tolist(), saved, strict=True)
    ]


def _notes(catalogue: Catalogue, policy: Policy, problems: list[Problem]) -> Any:
    notes = np.array(policy.note)
    for item, note in catalogue.notes.items():
        notes[item] = f"{notes[item]} {note}".strip()
    refusals: dict[int, list[str]] = {}
    for problem in problems:
        if problem.item is not None:
            refusals.setdefault(problem.item, []).append(problem.message)
    for item, messages in refusals.items():
        notes[item] = "; ".join(dict.fromkeys(messages))
    return notes


def _carried(catalogue: Catalogue, results: dict[str, Any]) -> dict[str, Sequence[Any]]:
    """The user's other columns, renamed where a header would be taken for one of the results."""
    taken, carried = {*results, *_ALWAYS_TAKEN.split()}, {}
    for header, column in catalogue.carried.items():
        while header.casefold() in taken:
            header += " (input)"
        taken.add(header.casefold())
        carried[header] = column
    # It comes last, so that no released column moves. One that is already headed Location will do.
    if catalogue.by_location and catalogue.locations and "location" not in taken:
        carried["location"] = catalogue.locations
    return carried
