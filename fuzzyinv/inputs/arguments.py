"""The arguments of `solve`, as columns of one length, and what is wrong with them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Rows, given_or
from ..forecasting.outlook import Outlook
from ..fuzzy import Triangular, centroid
from ..leadtime import LeadTime
from .faults import Fault, InputError, checked, numbers
from .fields import CODES, INPUTS, SETTINGS, YES_NO
from .history import History, in_whole_units
from .items import Items
from .knowledge import KNOWN, Knowledge
from .open_orders import OpenOrders, check_open_orders
from .prices import Prices, Tiers
from .rules import order_limits
from .suppliers import Suppliers

# Settings that are yes or no. In `Inputs.values` they are 1 or 0.
_SWITCHES = [name for name, field in SETTINGS.items() if field.choices == YES_NO]
# The demand models that plan in whole units unasked, when every sale is whole.
_FROM_SALES = [CODES["history"], CODES["forecast"]]
_RULES = (
    "min_safety_factor",
    "lead_time_sd_days",
    "pack_size",
    "min_order",
    "max_order",
    "fill_rate_target",
    "cycle_service_target",
    "max_cover_days",
)


@dataclass
class Inputs:
    """`values` has a column for each numeric field that was given. `model` is -1 for an unknown name."""

    count: int
    single: bool
    values: dict[str, Floats]
    model: Ints | int
    lead_time: LeadTime
    history: History | None
    unknown_choices: list[Fault]
    known: Knowledge
    outlook: Outlook | None = None
    open_orders: OpenOrders | None = None
    # What the items cost, where the search needs that: with price breaks or a budget.
    tiers: Tiers | None = None
    suppliers: Suppliers | None = None

    def column(self, name: str) -> Floats:
        """A field for every item, with its default where it was not given."""
        default = INPUTS[name].default
        fill = np.nan if default is None else float(default)
        return given_or(self.values[name], fill) if name in self.values else np.full(self.count, fill)

    @cached_property
    def whole(self) -> Bools:
        """The items planned in whole units: by the setting, or else by their model and their sales."""
        whole = np.zeros(self.count, dtype=bool)
        if self.history is not None and (from_sales := np.isin(self.model, _FROM_SALES)).any():
            whole = from_sales & in_whole_units(np.atleast_2d(self.history.demand)) & self.allows_whole()
        if "whole_units" in self.values:
            whole = given_or(self.values["whole_units"], whole) == 1
        return whole

    def packs(self) -> Floats:
        """What orders are multiples of. NaN where they can be any size."""
        return given_or(self.column("pack_size"), np.where(self.whole, 1.0, np.nan))

    @cached_property
    def line_limits(self) -> tuple[Floats, Floats]:
        """The pack size, and the largest line allowed."""
        with np.errstate(all="ignore"):
            return self.packs(), order_limits(self.packs(), None, self.column("max_order"))[1] + np.zeros(
                self.count
            )

    @cached_property
    def foreseen(self) -> Bools:
        """The items whose demand moves with a forecast."""
        return np.full(self.count, self.model == CODES["forecast"])

    def allows_whole(self) -> Bools:
        """The items whose ordering rules can be kept in whole units."""
        pack = given_or(self.column("pack_size"), 1.0)
        with np.errstate(all="ignore"):
            low, high = order_limits(pack, self.column("min_order"), self.column("max_order"))
        return (pack == np.floor(pack)) & (low <= high)

    def rate(self) -> Triangular:
        values = self.values
        return Triangular(values["lost_rate_low"], values["lost_rate"], values["lost_rate_high"])

    def take(self, rows: Ints) -> "Inputs":
        return replace(
            self,
            count=rows.size,
            single=False,
            values={name: column[rows] for name, column in self.values.items()},
            model=self.model if isinstance(self.model, int) else self.model[rows],
            lead_time=self.lead_time.take(rows),
            history=self.history and self.history.take(rows),
            known=self.known.take(rows),
            outlook=self.outlook and self.outlook.take(rows),
            open_orders=self.open_orders and self.open_orders.take(rows),
            tiers=self.tiers and self.tiers.take(rows),
            suppliers=self.suppliers and self.suppliers.take(rows),
        )

    @cached_property
    def priced(self) -> Tiers:
        return self.tiers or Tiers.of(None, self.column("unit_cost"), *np.full((2, self.count), np.nan))

    def budget(self) -> float | None:
        given = self.values.get("stock_budget")
        return None if given is None or np.isnan(given).all() else float(np.nanmax(given))

    def items(self, rows: Rows) -> Items:
        """Rows that have no fault, in the solver's terms."""
        values = {name: column[rows] for name, column in self.values.items()}

        def setting(name: str) -> Any:
            default: Any = SETTINGS[name].default
            if name not in values:
                return default
            return values[name] if default is None else given_or(values[name], default)

        if "fill_rate_target" in values or "cycle_service_target" in values:
            for name in ("shortage_cost", "lost_margin"):
                values[name] = given_or(values[name], 0.0)
        whole = self.whole[rows] if self.whole.any() else None
        if whole is not None:
            values["pack_size"] = self.packs()[rows]
        days_per_week, weeks_per_year = setting("days_per_week"), setting("weeks_per_year")
        return Items(
            annual_demand=values["annual_demand"],
            order_cost=values["order_cost"],
            holding_cost=values["holding_cost"],
            shortage_cost=values["shortage_cost"],
            lost_margin=values["lost_margin"],
            lost_rate=centroid(values["lost_rate_low"], values["lost_rate"], values["lost_rate_high"]),
            daily_demand=values["annual_demand"] / (weeks_per_year * days_per_week),
            daily_variance=values["weekly_sd"] ** 2 / days_per_week,
            whole_units=whole,
            review_days=given_or(values["review_days"], 0.0) if "review_days" in values else None,
            model=self.model if isinstance(self.model, int) else self.model[rows],
            days_per_week=days_per_week,
            weeks_per_year=weeks_per_year,
            row=np.arange(self.count)[rows],
            lead_time=self.lead_time,
            history=self.history,
            outlook=self.outlook,
            **{name: setting(name) if name in values else None for name in _RULES},
        )


def gather(
    named: Mapping[str, Any],
    lead_time: Any,
    lost_rate: Any,
    history: History | None,
    settings: dict[str, Any],
) -> Inputs:
    """Bring the arguments to one length. Raises InputError for what is wrong with the call as a whole."""
    prices, open_orders, *known = (settings.pop(name, None) for name in ("prices", "open_orders", *KNOWN))
    suppliers, minimums = settings.pop("suppliers", None), settings.pop("min_order_value", None)
    for name in settings.keys() - SETTINGS.keys() - {"unit_cost", "holding_rate"}:
        near = get_close_matches(name, SETTINGS) or SETTINGS
        raise InputError(f"there is no setting {name}: use {', '.join(near)}")
    if not isinstance(lead_time, LeadTime):
        lead_time = LeadTime.fixed(lead_time)
    rate = lost_rate if isinstance(lost_rate, Triangular) else Triangular(None, lost_rate, None)
    values = {name: numbers(name, value) for name, value in named.items()}
    values |= {"lost_rate": rate.likely, "lost_rate_low": rate.low, "lost_rate_high": rate.high}
    names = np.asarray(settings.pop("demand_model", None), dtype=object)
    switches = {name: np.asarray(settings.pop(name), object) for name in _SWITCHES if name in settings}
    given = {name: numbers(name, value) for name, value in settings.items()}

    shapes = {name: column.shape for name, column in (values | given | switches).items()}
    shapes |= {"demand_model": names.shape, "lead_time": lead_time.components.shape[:-2]}
    if history is not None:
        shapes["history"] = checked(history, History, "history").demand.shape[:-1]
    count = _common_length(shapes)
    model, unknown = _codes("demand_model", names, count, 0)
    for name, texts in switches.items():
        code, faults = _codes(name, texts, count, 2)
        given[name], unknown = np.array([1, 0, np.nan])[code], unknown + faults
    values |= {name: column for name, column in given.items() if not np.isnan(column).all()}
    values = {name: _stretched(column, count) for name, column in values.items()}
    if shapes["lead_time"] == (1,):
        lead_time = LeadTime(lead_time.components[0])
    if history is not None and shapes["history"] != (count,):
        history = history.take(np.zeros(count, dtype=np.intp))

    single = not any(shapes.values())
    inputs = Inputs(count, single, values, model, lead_time, history, unknown, Knowledge.of(count, *known))
    if history is not None:
        _fill_from_history(inputs, history)
    if prices is not None or "holding_rate" in values or "stock_budget" in values:
        _fill_from_prices(inputs, prices)
    if "supplier_order_cost" in values or not (suppliers is minimums is None):
        inputs.suppliers = Suppliers.of(suppliers, minimums, inputs.column("supplier_order_cost"))
    if open_orders is not None:
        check_open_orders(open_orders, count)
        listed = np.bincount(open_orders.item, minlength=count) > 0
        values["on_order"] = np.where(listed, open_orders.on_order(count), inputs.column("on_order"))
        inputs.open_orders = open_orders
    return inputs


def _common_length(shapes: dict[str, tuple[int, ...]]) -> int:
    lengths = {shape[0]: name for name, shape in shapes.items() if shape and shape != (1,)}
    if len(lengths) > 1:
        found = ", ".join(f"{name} has {length}" for length, name in lengths.items())
        raise InputError(f"give one value, or one for each item: {found}")
    return next(iter(lengths), 1)


def _stretched(column: Floats, count: int) -> Floats:
    # A copy, because results are worked out when first asked for, and the caller may reuse the array.
    return np.array(column, ndmin=1) if column.size == count else np.broadcast_to(column.item(), count)


def _codes(name: str, texts: Any, count: int, empty: int) -> tuple[Ints | int, list[Fault]]:
    """Each item's place among a field's choices, or one place for all. An unknown text is -1 and a fault."""
    field, flat = SETTINGS[name], texts.ravel().tolist()
    known: dict[Any, int] = {choice: code for code, choice in enumerate(field.choices)}
    known |= {True: 0, False: 1} if field.choices == YES_NO else {}
    # None, NaN and empty text all leave the default.
    keys = {text: text.strip().lower() if isinstance(text, str) else text for text in set(flat)}
    codes = {
        text: empty if key in (None, "") or key != key else known.get(key, -1) for text, key in keys.items()
    }
    if len(set(codes.values())) == 1 and -1 not in codes.values():
        return codes[flat[0]], []
    flat = flat if len(flat) == count else flat * count
    found = np.array([codes[text] for text in flat], dtype=np.intp)
    bad = [(item, str(flat[item])) for item in np.flatnonzero(found < 0).tolist()]
    return found, [Fault(item, name, text, field.complaint(text)) for item, text in bad]


def _fill_from_prices(inputs: Inputs, prices: Prices | None) -> None:
    values, count, budget = inputs.values, inputs.count, inputs.budget()
    if prices is not None and (not isinstance(prices, Prices) or prices.item.max(initial=-1) >= count):
        raise InputError(f"prices must be a Prices whose items are from 0 to {count - 1}")
    if budget is not None and (least := np.nanmin(values["stock_budget"])) < budget:
        raise InputError(f"stock_budget is one figure for all items, not both {least:.12g} and {budget:.12g}")
    if budget is not None and not SETTINGS["stock_budget"].allows(budget):
        raise InputError(SETTINGS["stock_budget"].complaint(budget))
    rate = np.where(np.isnan(values["holding_cost"]), inputs.column("holding_rate"), np.nan)
    tiers = Tiers.of(prices, inputs.column("unit_cost"), rate, inputs.column("max_order"))
    with np.errstate(all="ignore"):
        values["holding_cost"] = tiers.holding_cost(tiers.price[:, 0], values["holding_cost"])
    if not np.isnan(tiers.least).all():
        values["min_order"] = np.fmax(inputs.column("min_order"), tiers.least)
    if prices is not None or budget is not None:
        inputs.tiers = tiers


def _fill_from_history(inputs: Inputs, history: History) -> None:
    values = inputs.values
    if np.isnan(values["annual_demand"]).any():
        found = history.annual_demand(inputs.column("weeks_per_year"))
        values["annual_demand"] = given_or(values["annual_demand"], found)
    if np.isnan(values["weekly_sd"]).any():
        values["weekly_sd"] = given_or(values["weekly_sd"], history.weekly_sd())
