"""The answer that `solve` and `evaluate` give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, given_or
from ..forecasting.bands import Forecast, bands
from ..forecasting.findings import DemandFindings
from ..fuzzy import Triangular
from ..inputs.checks import has_target
from ..inputs.faults import Fault, InputError, numbers, raise_any
from ..inputs.fields import CODES, LONGEST_DAYS
from ..inputs.stock_lists import StockLots
from ..inputs.suppliers import Suppliers
from ..ordering.chain import Transfers
from ..search.optimiser import optimise_at
from ..search.solution import by_supplier
from . import ahead, learned, supply
from .figures import TODAY, Figures
from .notes import NO_DEMAND, ONLY_OWED, notes, split_orders
from .purchases import PurchaseOrder, purchase_orders
from .regret import Range, best_range
from .result_fields import APPENDED, OPTIONAL, RESULTS, STANDARD
from .schedule import Schedule, StockAhead

# An item with no demand has none of these. Its other results are 0, and its lead time is the normal one.
_NONE_WHEN_IDLE = {"safety_factor", "fill_rate", "cycle_service", "planning_rate", *OPTIONAL, *APPENDED}
_DECIDED = ("order_today", "to_order", "expedite_days", "expedite_cost", "expedite_saving")

# One value for a single item, and otherwise an array with an entry for each.
Numbers = float | Floats
Texts = str | NDArray[np.object_]


@dataclass(frozen=True)
class Table:
    """The paper's table for one item: the best policy at each breakpoint, longest lead time first."""

    lead_time_days: Floats
    crash_cost: Floats
    order_quantity: Floats
    reorder_point: Floats
    safety_factor: Floats
    annual_cost: Floats
    best: int


class Policy:
    """Has an attribute for each result field: a number for one item, or an array with an entry for each.

    An item with a fault has the status "error", NaN for numbers, and its entries in `faults`.
    """

    status: Texts
    note: Texts
    order_quantity: Numbers
    reorder_point: Numbers
    lead_time_days: Numbers
    safety_factor: Numbers
    safety_stock: Numbers
    annual_cost: Numbers
    cost_low: Numbers
    cost_likely: Numbers
    cost_high: Numbers
    fill_rate: Numbers
    cycle_service: Numbers
    annual_ordering_cost: Numbers
    annual_holding_cost: Numbers
    annual_shortage_cost: Numbers
    annual_lost_margin: Numbers
    annual_crash_cost: Numbers
    crash_saving: Numbers
    normal_lead_time_days: Numbers
    max_regret: Numbers
    target_cost: Numbers
    caution_cost: Numbers
    current_cost: Numbers
    current_saving: Numbers
    order_today: Numbers
    lead_time_forecast: Numbers
    annual_forecast: Numbers
    forecast_error: Numbers
    days_of_cover: Numbers
    days_to_stockout: Numbers
    expedite_days: Numbers
    expedite_cost: Numbers
    expedite_saving: Numbers
    price_paid: Numbers
    price_saving: Numbers
    budget_saving: Numbers
    to_order: Numbers
    supplier_cycle_days: Numbers
    supplier_terms_cost: Numbers
    min_stock_cost: Numbers
    next_order_days: Numbers
    last_order_days: Numbers
    chosen_supplier: Texts
    next_best_supplier: Texts
    next_best_cost: Numbers
    bridge_quantity: Numbers
    bridge_supplier: Texts
    bridge_saving: Numbers
    kits_possible: Numbers
    limiting_part: Texts
    expiring: Numbers
    measured_lost_rate: Numbers
    measured_lost_rate_low: Numbers
    measured_lost_rate_high: Numbers
    crash_cost: Numbers
    expected_shortage: Numbers
    orders_per_year: Numbers
    planning_rate: Numbers
    crisp_cost: Numbers
    variation: Numbers
    stock_value: Numbers

    def __init__(self, figures: Figures, faults: list[Fault]) -> None:
        self.faults = faults
        self._figures, self._inputs = figures, figures.inputs

    def __len__(self) -> int:
        return self._inputs.count

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Each of `columns` as an array, ready for `pandas.DataFrame`."""
        return {name: np.atleast_1d(getattr(self, name)) for name in self.columns}

    def _result(self, name: str) -> Any:
        if name not in RESULTS:
            raise AttributeError(f"a Policy has no result {name}")
        if name in ("status", "note"):
            value = self._shaped(self._status() if name == "status" else self._notes())
        elif name in _DECIDED:
            value = self._shaped(self._decided(name))
        elif name in supply.RESULTS:
            value = self._shaped(getattr(self._supply, name)())
        elif name in ahead.RESULTS:
            value = self._shaped(self._ahead(name))
        elif name in learned.RESULTS:
            value = self._shaped(learned.measured_rate(self._inputs, name))
        elif name.endswith("lead_time_days"):
            value = self._spread(getattr(self._figures, name)(), None)
        else:
            value = self._spread(getattr(self._figures, name)(), np.nan if name in _NONE_WHEN_IDLE else 0.0)
        setattr(self, name, value)
        return value

    if not TYPE_CHECKING:  # so that a type checker finds a misspelt result
        __getattr__ = _result

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *RESULTS})

    def __repr__(self) -> str:
        shown = ("order_quantity", "reorder_point", "lead_time_days", "annual_cost")
        return f"Policy({', '.join(f'{name}={np.round(getattr(self, name), 2)}' for name in shown)})"

    @property
    def columns(self) -> tuple[str, ...]:
        """The standard results, then the optional ones whose input was given."""
        inputs = self._inputs
        current = all(name in inputs.values for name in TODAY)
        foreseen, stocked = inputs.outlook is not None, "on_hand" in inputs.values
        given = {
            "max_regret": np.any(inputs.values["lost_rate_low"] < inputs.values["lost_rate_high"]),
            "target_cost": has_target(inputs).any(),
            "caution_cost": np.any(inputs.model == CODES["distribution_free"]),
            "current_cost": current,
            "current_saving": current,
            "order_today": stocked,
        }
        with np.errstate(all="ignore"):
            can_crash = np.any(inputs.lead_time.minimum_days < inputs.lead_time.normal_days)
        given |= dict.fromkeys(("lead_time_forecast", "annual_forecast", "forecast_error"), foreseen)
        given |= dict.fromkeys(("days_of_cover", "days_to_stockout"), foreseen and stocked)
        given |= dict.fromkeys(
            ("expedite_days", "expedite_cost", "expedite_saving"), foreseen and stocked and can_crash
        )
        given |= dict.fromkeys(("price_paid", "price_saving"), inputs.tiers and inputs.tiers.listed.any())
        given["budget_saving"] = inputs.budget() is not None
        terms = inputs.suppliers is not None and inputs.suppliers.has_terms.any()
        given |= {"to_order": stocked, "supplier_cycle_days": terms, "supplier_terms_cost": terms}
        given |= self._supply.given() | {"min_stock_cost": np.any(inputs.values.get("min_stock", 0) > 0)}
        given |= dict.fromkeys(learned.RESULTS, learned.has_measured_rate(inputs))
        return (*STANDARD, *(name for name in OPTIONAL | APPENDED if given[name]))

    @property
    def fuzzy_cost(self) -> Triangular:
        """The policy's cost as a fuzzy number: equations (8) and (20). Its centroid is `annual_cost`."""
        return Triangular(self.cost_low, self.cost_likely, self.cost_high)

    @property
    def findings(self) -> DemandFindings:
        """What the forecast found: the effects of promotions and holidays, and stockouts that sales hide."""
        return learned.findings(self._inputs)

    def table(self, item: int = 0) -> Table:
        """One item's best policy at each breakpoint, and at its best lead time if that lies between."""
        alone = self.take([item])
        raise_any(alone.faults)
        items = alone._figures.items
        points = np.ravel(alone._inputs.lead_time.breakpoints()[0])
        days = np.unique(np.append(points, alone.lead_time_days))[::-1]
        best = int(np.flatnonzero(days == alone.lead_time_days)[0])
        if not len(items):
            crash = alone._inputs.lead_time.crash_cost(days)
            return Table(days, crash, *np.zeros((4, days.size)), best=best)  # type: ignore[misc]
        many = items.take(np.zeros(days.size, dtype=np.intp))
        rows = optimise_at(many, days)
        reorder = rows.reorder_point(many)
        return Table(days, rows.crash, rows.quantity, reorder, rows.safety_factor(), rows.cost, best)

    def range(self, level: ArrayLike = 0.0) -> Range:
        """How far the best policy moves over the lost rates whose membership is at least `level`."""
        level = given_or(numbers("level", level), 0.0)
        if level.size not in (1, self._inputs.count):
            raise InputError(f"give one level, or one for each item, not {level.size}")
        items = self._figures.items
        with np.errstate(all="ignore"):
            low, high = self._inputs.rate().cut(level)
        return Range(*(self._spread(row, 0.0) for row in best_range(items, low[items.row], high[items.row])))

    def forecast(self, edges: ArrayLike) -> Forecast:
        """The forecast that the plan rests on, from each of the days in `edges` to the next. Today is 0."""
        outlook, days = self._inputs.outlook, np.atleast_1d(numbers("edges", edges))
        if outlook is None:
            raise InputError('this policy has no forecast: plan with demand_model="forecast"')
        if days.size < 2 or not (days[0] >= 0 and (np.diff(days) > 0).all() and days[-1] <= LONGEST_DAYS):
            raise InputError(f"edges must be two or more rising days from 0 to {LONGEST_DAYS:,}")
        with np.errstate(all="ignore"):
            found = bands(outlook, np.arange(len(self)), days, self._inputs.whole)
        return Forecast(*(each[0] for each in vars(found).values())) if self._inputs.single else found

    def purchase_orders(
        self, suppliers: ArrayLike = "", min_order_value: Mapping[str, float] | None = None
    ) -> list[PurchaseOrder]:
        """Today's orders by supplier, the most money first. Arguments replace those of `solve`."""
        inputs = self._inputs
        named = not isinstance(suppliers, str) or suppliers != ""
        if not named and min_order_value is None:
            return purchase_orders(inputs, self._supply.decision)
        if not named and inputs.suppliers is not None:
            terms, sourcing = inputs.suppliers.with_minimums(min_order_value), inputs.sourcing
            if sourcing is not None and (theirs := sourcing.offered.suppliers) is not None:
                offered = replace(sourcing.offered, suppliers=theirs.with_minimums(min_order_value))
                sourcing = replace(sourcing, offered=offered)
        else:
            terms = Suppliers.of(suppliers, min_order_value, inputs.column("supplier_order_cost"))
            terms, sourcing = terms.without(np.flatnonzero(inputs.source >= 0)), None
        inputs = replace(inputs, suppliers=terms, sourcing=sourcing)
        return Policy(
            Figures(inputs, by_supplier(inputs, self._figures.solution)), self.faults
        ).purchase_orders()

    def schedule(self, weeks: int = 52) -> Schedule:
        """The orders of the coming weeks if demand comes as expected, starting with today's."""
        if not (isinstance(weeks, int | np.integer) and 1 <= weeks <= LONGEST_DAYS // 7):
            raise InputError(f"weeks must be a whole number from 1 to {LONGEST_DAYS // 7}, not {weeks}")
        if "on_hand" not in self._inputs.values:
            raise InputError("a schedule starts from the stock: give on_hand")
        return (self._year if weeks == 52 else self._ahead_for(weeks)).schedule

    def transfers(self) -> Transfers:
        """Today's moves between our own locations."""
        return self._supply.decision.transfers

    def expiring_lots(self) -> StockLots:
        """What will expire unsold, an entry for each lot."""
        return self._supply.waste

    @cached_property
    def _supply(self) -> supply.Supply:
        return supply.Supply(self._figures, [fault.item for fault in self.faults])

    @cached_property
    def _year(self) -> StockAhead:
        return self._ahead_for(52)

    def _ahead_for(self, weeks: int) -> StockAhead:
        return StockAhead(self._figures, self._supply.stock, self._supply.expected, 7 * weeks)

    def take(self, items: ArrayLike) -> "Policy":
        """The policy of some items, by their positions."""
        rows = np.arange(self._inputs.count)[np.atleast_1d(np.asarray(items, dtype=np.intp))]
        whole = self._figures
        place = np.full(self._inputs.count, -1)
        place[whole.items.row] = np.arange(len(whole.items))
        planned = np.flatnonzero(place[rows] >= 0)
        inputs, kept = self._inputs.take(rows), place[rows[planned]]
        by_item = self._faults_by_item()
        faults = [
            replace(fault, item=new)
            for new, old in enumerate(rows.tolist())
            for fault in by_item.get(old, ())
        ]
        solution = replace(whole.solution.take(kept), items=inputs.items(planned))
        return Policy(Figures(inputs, solution), faults)

    def _spread(self, values: Floats, idle: float | None) -> Any:
        """The planned items' values among all items. `idle` is for no demand: None is the normal days."""
        if len(values) == self._inputs.count:
            return self._shaped(values.copy())
        column = self._figures.spread(values, self._figures.lead_days if idle is None else idle)
        column[[fault.item for fault in self.faults]] = np.nan
        return self._shaped(column)

    def _shaped(self, column: NDArray[Any]) -> Any:
        return column.item() if self._inputs.single else column

    def _status(self) -> NDArray[Any]:
        code = np.ones(self._inputs.count, dtype=np.intp)
        code[self._figures.items.row] = 0
        code[~self._inputs.bought & (self._inputs.values["annual_demand"] > 0)] = 0
        code[[fault.item for fault in self.faults]] = 2
        return np.array(["ok", "no_demand", "error"], dtype=object)[code]

    def _ahead(self, name: str) -> Floats:
        """An item with no demand now has a forecast all the same."""
        column = np.full(len(self), np.nan)
        wanted = self._inputs.foreseen & (self._status() != "error")
        rows = np.flatnonzero(wanted & self._inputs.bought if name.startswith("days") else wanted)
        if rows.size:
            items, days = self._inputs.items(rows), self._figures.lead_days[rows]
            column[rows] = ahead.RESULTS[name](
                items, days, self._supply.stock.take(rows), self._supply.expected.take(rows)
            )
        return column

    def _decided(self, name: str) -> Floats:
        """An item with no demand has an order only if it owes something."""
        found, inputs = self._supply.decision, self._inputs
        planned = self._figures.spread(np.ones(len(self._figures.items)), 0.0) > 0
        planned = (planned | ~inputs.bought) & ~np.isnan(found.need)
        if name in ("order_today", "to_order"):
            return np.where(
                planned | (found.need > 0), found.need if name == "order_today" else found.quantity, np.nan
            )
        with np.errstate(all="ignore"):
            normal = inputs.lead_time.normal_days
            days = np.where((found.need > 0) | (found.quantity > 0), found.days, normal)
            figures = {
                "expedite_days": normal - days,
                "expedite_saving": np.where(days < normal, found.saving, 0.0),
            }
            column = figures[name] if name in figures else inputs.lead_time.crash_cost(days)
        return np.where(
            planned & inputs.foreseen & inputs.bought & (inputs.column("discontinued") != 1), column, np.nan
        )

    def _notes(self) -> NDArray[Any]:
        column = np.empty(self._inputs.count, dtype=object)
        column[:] = NO_DEMAND
        orders = self._decided("order_today") if "on_hand" in self._inputs.values else np.zeros(len(self))
        column[orders > 0] = ONLY_OWED
        column[~self._inputs.bought] = ""
        column[self._figures.items.row] = notes(self._figures)
        found = ahead.forecast_notes(self._inputs, orders, self._status() == "ok")
        for text, rows in (found | learned.learned_notes(self._inputs)).items():
            column[rows] = [f"{note} {text}".strip() for note in column[rows]]
        for item, text in chain(self._supply.notes(), split_orders(self._inputs, orders).items()):
            column[item] = f"{column[item]} {text}".strip()
        for item, faults in self._faults_by_item().items():
            column[item] = "; ".join(fault.message for fault in faults)
        return column

    def _faults_by_item(self) -> dict[int, list[Fault]]:
        by_item: dict[int, list[Fault]] = {}
        for fault in self.faults:
            by_item.setdefault(fault.item, []).append(fault)
        return by_item
