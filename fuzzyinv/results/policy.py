"""The answer that `solve` and `evaluate` give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, given_or
from ..forecasting.bands import Forecast, bands
from ..fuzzy import Triangular
from ..inputs.checks import has_target
from ..inputs.faults import Fault, InputError, numbers, raise_any
from ..inputs.fields import CODES, LONGEST_DAYS
from ..search.optimiser import optimise_at
from . import ahead
from .figures import TODAY, Figures, order_owed
from .notes import NO_DEMAND, ONLY_OWED, notes, split_orders
from .purchases import PurchaseOrder, purchase_orders
from .regret import Range, best_range
from .result_fields import OPTIONAL, RESULTS, STANDARD

# An item with no demand has none of these. Its other results are 0, and its lead time is the normal one.
_NONE_WHEN_IDLE = {"safety_factor", "fill_rate", "cycle_service", "planning_rate", *OPTIONAL}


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

    status: Any
    note: Any
    order_quantity: Any
    reorder_point: Any
    lead_time_days: Any
    safety_factor: Any
    safety_stock: Any
    annual_cost: Any
    cost_low: Any
    cost_likely: Any
    cost_high: Any
    fill_rate: Any
    cycle_service: Any
    annual_ordering_cost: Any
    annual_holding_cost: Any
    annual_shortage_cost: Any
    annual_lost_margin: Any
    annual_crash_cost: Any
    crash_saving: Any
    normal_lead_time_days: Any
    max_regret: Any
    target_cost: Any
    caution_cost: Any
    current_cost: Any
    current_saving: Any
    order_today: Any
    lead_time_forecast: Any
    annual_forecast: Any
    forecast_error: Any
    days_of_cover: Any
    days_to_stockout: Any
    expedite_days: Any
    expedite_cost: Any
    expedite_saving: Any
    price_paid: Any
    price_saving: Any
    budget_saving: Any
    crash_cost: Any
    expected_shortage: Any
    orders_per_year: Any
    planning_rate: Any
    crisp_cost: Any
    variation: Any
    stock_value: Any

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
        elif name == "order_today":
            value = self._shaped(self._orders())
        elif name in ahead.RESULTS:
            value = self._shaped(self._ahead(name))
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
        given = {
            "max_regret": np.any(inputs.values["lost_rate_low"] < inputs.values["lost_rate_high"]),
            "target_cost": has_target(inputs).any(),
            "caution_cost": np.any(inputs.model == CODES["distribution_free"]),
            "current_cost": current,
            "current_saving": current,
            "order_today": "on_hand" in inputs.values,
        }
        foreseen, stocked = inputs.outlook is not None, "on_hand" in inputs.values
        with np.errstate(all="ignore"):
            can_crash = np.any(inputs.lead_time.minimum_days < inputs.lead_time.normal_days)
        given |= dict.fromkeys(("lead_time_forecast", "annual_forecast", "forecast_error"), foreseen)
        given |= dict.fromkeys(("days_of_cover", "days_to_stockout"), foreseen and stocked)
        given |= dict.fromkeys(
            ("expedite_days", "expedite_cost", "expedite_saving"), foreseen and stocked and can_crash
        )
        given |= dict.fromkeys(("price_paid", "price_saving"), inputs.tiers and inputs.tiers.listed.any())
        given["budget_saving"] = inputs.budget() is not None
        return (*STANDARD, *(name for name in OPTIONAL if given[name]))

    @property
    def fuzzy_cost(self) -> Triangular:
        """The policy's cost as a fuzzy number: equations (8) and (20). Its centroid is `annual_cost`."""
        return Triangular(self.cost_low, self.cost_likely, self.cost_high)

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
        """Today's orders by supplier, the most money first. `suppliers` has a name for each item."""
        return purchase_orders(
            self._figures, np.atleast_1d(self.order_today), suppliers, min_order_value or {}
        )

    def take(self, items: ArrayLike) -> "Policy":
        """The policy of some items, by their positions."""
        rows = np.arange(self._inputs.count)[np.atleast_1d(np.asarray(items, dtype=np.intp))]
        whole = self._figures
        place = np.full(self._inputs.count, -1)
        place[whole.items.row] = np.arange(len(whole.items))
        planned = np.flatnonzero(place[rows] >= 0)
        inputs, kept = self._inputs.take(rows), place[rows[planned]]
        uncrashed = None if whole.uncrashed is None else whole.uncrashed[kept]
        by_item = self._faults_by_item()
        faults = [
            replace(fault, item=new)
            for new, old in enumerate(rows.tolist())
            for fault in by_item.get(old, ())
        ]
        figures = Figures(inputs, inputs.items(planned), whole.choice.take(kept), uncrashed)
        return Policy(figures, faults)

    def _spread(self, values: Floats, idle: float | None) -> Any:
        """The planned items' values among all items. `idle` is for no demand: None is the normal days."""
        if len(values) == self._inputs.count:
            return self._shaped(values.copy())
        with np.errstate(all="ignore"):
            column = np.full(self._inputs.count, self._inputs.lead_time.normal_days if idle is None else idle)
        column[[fault.item for fault in self.faults]] = np.nan
        column[self._figures.items.row] = values
        return self._shaped(column)

    def _shaped(self, column: NDArray[Any]) -> Any:
        return column.item() if self._inputs.single else column

    def _status(self) -> NDArray[Any]:
        code = np.ones(self._inputs.count, dtype=np.intp)
        code[self._figures.items.row] = 0
        code[[fault.item for fault in self.faults]] = 2
        return np.array(["ok", "no_demand", "error"], dtype=object)[code]

    def _ahead(self, name: str) -> Floats:
        """An item with no demand now has a forecast all the same."""
        column = np.full(len(self), np.nan)
        rows = np.flatnonzero((self._inputs.model == CODES["forecast"]) & (self._status() != "error"))
        if rows.size:
            items, days = self._inputs.items(rows), np.atleast_1d(self.lead_time_days)[rows]
            column[rows] = ahead.RESULTS[name](items, days, ahead.stock_of(self._inputs, items, days))
        return column

    def _orders(self) -> Floats:
        """An item with no demand orders what it owes, if anything."""
        owed = order_owed(self._inputs)
        column = np.where(owed > 0, owed, np.nan)
        column[[fault.item for fault in self.faults]] = np.nan
        column[self._figures.items.row] = self._figures.order_today()
        return column

    def _notes(self) -> NDArray[Any]:
        column = np.empty(self._inputs.count, dtype=object)
        column[:] = NO_DEMAND
        orders = np.atleast_1d(self.order_today) if "on_hand" in self._inputs.values else np.zeros(len(self))
        column[orders > 0] = ONLY_OWED
        column[self._figures.items.row] = notes(self._figures)
        for text, rows in ahead.forecast_notes(self._inputs, orders, self._status() == "ok").items():
            column[rows] = [f"{note} {text}".strip() for note in column[rows]]
        for item, text in split_orders(self._inputs, orders).items():
            column[item] = f"{column[item]} {text}".strip()
        for item, faults in self._faults_by_item().items():
            column[item] = "; ".join(fault.message for fault in faults)
        return column

    def _faults_by_item(self) -> dict[int, list[Fault]]:
        by_item: dict[int, list[Fault]] = {}
        for fault in self.faults:
            by_item.setdefault(fault.item, []).append(fault)
        return by_item
