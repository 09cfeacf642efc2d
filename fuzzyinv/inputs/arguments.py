"""The arguments of `solve`, as columns of one length, and what is wrong with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints, Rows, entries_of, given_or
from ..forecasting.lost_rate import MeasuredRate
from ..forecasting.outlook import Outlook
from ..fuzzy import Triangular, centroid
from ..leadtime import LeadTime
from .faults import Fault, InputError, check_list, checked, day_numbers, numbers
from .fields import CODES, INPUTS, SETTINGS, YES_NO
from .history import History, in_whole_units
from .items import Items
from .knowledge import KNOWN, Knowledge
from .links import LINKED, Links
from .offers import Offers
from .order_days import Closures, OrderDays
from .prices import Prices, Tiers
from .rules import order_limits
from .stock_lists import CustomerOrders, OpenOrders, StockLots
from .suppliers import Suppliers

# Settings that are yes or no. In `Inputs.values` they are 1 or 0.
_SWITCHES = [name for name, each in SETTINGS.items() if each.choices == YES_NO]
# The demand models that plan in whole units unasked, when every sale is whole.
_FROM_SALES = [CODES["history"], CODES["forecast"]]
_DATES = ("next_order_date", "replaced_on")
# The arguments that are lists of entries.
_LISTS = {
    "open_orders": OpenOrders,
    "customer_orders": CustomerOrders,
    "lots": StockLots,
    "offers": Offers,
    "prices": Prices,
    "closures": Closures,
}
# All the arguments that do not become a column of `Inputs.values`.
_NOT_COLUMNS = {*_LISTS, *_DATES, *KNOWN, *LINKED, "suppliers", "min_order_value", "measure_lost_rate"}
_RULES = (
    "min_safety_factor",
    "lead_time_sd_days",
    "pack_size",
    "min_order",
    "max_order",
    "fill_rate_target",
    "cycle_service_target",
    "max_cover_days",
    "min_stock",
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
    refused: list[Fault]  # what was found wrong while the arguments were gathered
    known: Knowledge
    outlook: Outlook | None = None
    open_orders: OpenOrders | None = None
    # What the items cost, where the search needs that: with price breaks or a budget.
    tiers: Tiers | None = None
    suppliers: Suppliers | None = None
    customer_orders: CustomerOrders | None = None
    lots: StockLots | None = None
    closures: Closures | None = None
    offers: Offers | None = None
    links: Links | None = None
    # The columns of dates, as days since 1970.
    dates: dict[str, Floats] = field(default_factory=dict)
    names: NDArray[np.object_] | None = None  # the SKUs, for notes
    measured: Bools | None = None  # the items whose lost rate is to be measured
    measured_rate: MeasuredRate | None = None
    sourcing: "Sourcing | None" = None
    # The inputs before links were followed and offers weighed, where there are any.
    given: "Inputs | None" = None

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
            largest = order_limits(self.packs(), None, self.column("max_order"))[1]
        return self.packs(), largest + np.zeros(self.count)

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

    @cached_property
    def source(self) -> Ints:
        """The location that each item draws from, or -1."""
        return np.full(self.count, -1) if self.links is None else self.links.source

    @cached_property
    def holder(self) -> Ints:
        return np.arange(self.count) if self.links is None else self.links.holder

    @cached_property
    def bought(self) -> Bools:
        """All but the kits, and the old codes whose successors have taken over."""
        if self.links is None:
            return np.ones(self.count, dtype=bool)
        return ~self.links.kits.leads(self.count) & (self.holder == np.arange(self.count))

    @cached_property
    def today(self) -> float:
        """As days since 1970, or NaN."""
        if self.known.today is not None:
            return float(day_numbers("today", self.known.today))
        return float(day_numbers("end", self.history and self.history.end)) + 1

    def days_to(self, name: str) -> Floats:
        return self.dates[name] - self.today if name in self.dates else np.full(self.count, np.nan)

    @cached_property
    def order_days(self) -> OrderDays:
        with np.errstate(all="ignore"):
            every = self.column("review_days") * 7 / self.column("days_per_week")
        first = self.days_to("next_order_date")
        return OrderDays.of(first, every, self.closures, self.suppliers, self.today)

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
            customer_orders=self.customer_orders and self.customer_orders.take(rows),
            lots=self.lots and self.lots.take(rows),
            links=self.links and self.links.take(rows),
            dates={name: column[rows] for name, column in self.dates.items()},
            measured=None if self.measured is None else self.measured[rows],
            measured_rate=self.measured_rate and self.measured_rate.take(rows),
            sourcing=self.sourcing and self.sourcing.take(rows),
            given=self.given and self.given.take(rows),
            names=None if self.names is None else self.names[rows],
            refused=[],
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


@dataclass(frozen=True)
class Sourcing:
    """`offered` has an item for each offer, and `item` says whose it is. The other arrays are by item."""

    offered: Inputs
    item: Ints
    taken: Ints  # an offer, or -1
    next_best: Ints
    extra: Floats  # what the next best would cost more in a year

    @cached_property
    def is_other(self) -> Bools:
        """The offers that were not taken."""
        return self.taken[self.item] != np.arange(self.item.size)

    def names(self, offers: Ints) -> NDArray[np.object_]:
        """The suppliers of some offers, and "" for -1."""
        suppliers = self.offered.suppliers
        assert suppliers is not None
        return np.array([*suppliers.names, ""], dtype=object)[np.append(suppliers.code, -1)[offers]]

    def take(self, rows: Ints) -> "Sourcing":
        item, kept = entries_of(self.item, rows, self.taken.size)
        place = np.full(self.item.size + 1, -1)
        place[kept] = np.arange(kept.size)
        chosen = place[self.taken[rows]], place[self.next_best[rows]]
        return Sourcing(self.offered.take(kept), item, *chosen, self.extra[rows])


def gather(
    named: Mapping[str, Any],
    lead_time: Any,
    lost_rate: Any,
    history: History | None,
    settings: dict[str, Any],
) -> Inputs:
    """Bring the arguments to one length. Raises InputError for what is wrong with the call as a whole."""
    more = {name: each for name in _NOT_COLUMNS & settings.keys() if (each := settings.pop(name)) is not None}
    lost_rate, measured = _split_measured(lost_rate, more.get("measure_lost_rate"))
    for name in settings.keys() - SETTINGS.keys() - {"unit_cost", "holding_rate", "alpha_low", "alpha_high"}:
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
    dates = {name: day_numbers(name, more[name]) for name in _DATES if name in more}
    # The space in "lost_rate " keeps the shape of its texts from replacing that of its numbers.
    shapes |= {name: column.shape for name, column in dates.items()} | {"lost_rate ": measured.shape}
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
    known = Knowledge.of(count, *map(more.get, KNOWN), on_hand=values.get("on_hand"))
    inputs = Inputs(count, single, values, model, lead_time, history, unknown, known)
    inputs.dates = {name: _stretched(column, count) for name, column in dates.items()}
    inputs.measured = np.broadcast_to(measured, count) if np.count_nonzero(measured) else None
    if more or given:
        _add_lists(inputs, more)
    return inputs


def _add_lists(inputs: Inputs, more: dict[str, Any]) -> None:
    count, values = inputs.count, inputs.values
    for name in _LISTS.keys() & more.keys():
        check_list(name, more[name], _LISTS[name], count)
        if name != "prices":
            setattr(inputs, name, more[name])
    if (inputs.dates or inputs.closures) and np.isnan(inputs.today):
        raise InputError(f"{next(iter(inputs.dates), 'closures')} needs the day of planning: give today")
    if "prices" in more or "holding_rate" in values or "stock_budget" in values:
        _fill_from_prices(inputs, more.get("prices"))
    if "supplier_order_cost" in values or "suppliers" in more or "min_order_value" in more:
        terms = more.get("min_order_value"), inputs.column("supplier_order_cost")
        inputs.suppliers = Suppliers.of(more.get("suppliers"), *terms)
    if (orders := inputs.open_orders) is not None:
        listed = np.bincount(orders.item, minlength=count) > 0
        values["on_order"] = np.where(listed, orders.on_order(count), inputs.column("on_order"))
    if (booked := inputs.customer_orders) is not None:
        listed = np.bincount(booked.item, minlength=count) > 0
        owed = booked.only(~(booked.days >= 0)).totals(count)
        values["allocated"] = np.where(listed, owed, inputs.column("allocated"))
    inputs.links = Links.of(count, *map(more.get, LINKED))
    if inputs.links is not None and "skus" in more:
        inputs.names = np.ravel(np.asarray(more["skus"], dtype=object))


def _split_measured(lost_rate: Any, asked: Any) -> tuple[Any, Bools]:
    """The lost rate without the text "measured", and where that stood."""
    if asked is None and (
        isinstance(lost_rate, str | list | tuple) or getattr(lost_rate, "dtype", 0) in ("O", "U8")
    ):
        texts = np.array(lost_rate, dtype=object)
        asked = texts == "measured"
        lost_rate = np.where(asked, np.nan, texts) if np.any(asked) else lost_rate
    return lost_rate, np.asarray(False if asked is None else asked, dtype=bool)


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
    setting, flat = SETTINGS[name], texts.ravel().tolist()
    known: dict[Any, int] = {choice: code for code, choice in enumerate(setting.choices)}
    known |= {True: 0, False: 1} if setting.choices == YES_NO else {}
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
    return found, [Fault(item, name, text, setting.complaint(text)) for item, text in bad]


def _fill_from_prices(inputs: Inputs, prices: Prices | None) -> None:
    values, budget = inputs.values, inputs.budget()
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
    if prices is not None or budget is not None or inputs.offers is not None:
        inputs.tiers = tiers
