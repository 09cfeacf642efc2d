"""What a plan comes to, in figures and sentences. The Summary sheet and the terminal both say these."""

import re
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, Prospect, given_or
from xl_addin.wording import counted

from ..clock import current_day
from ..planning import Plan
from ..purchasing import PurchaseOrder, unconverted
from ..start.arrivals import Awaited
from ..start.memory import Memory
from ..start.record import FORECAST_DAYS
from .classes import Classes
from .events import DemandEvents
from .orders import Orders, dates_from
from .replays import Replays
from .second_core import SecondCore
from .stock import StockHealth, ranked

WHOLE_FROM = 1000  # Larger amounts are told without cents.
CLOSURE_NOTICE = 91  # days: time to find the money and the room for a larger order
_DESCRIPTION = re.compile(r"descr|^desc$|^(item|product|part|article)?[ _]?name$", re.IGNORECASE)
_IN_USE = WeakValueDictionary[int, "Findings"]()  # Each keeps its plan, and so its key, alive.


def money(amount: float) -> str:
    return f"{amount:,.{0 if abs(amount) >= WHOLE_FROM else 2}f}"


def units(amount: float) -> str:
    return f"{amount:.2g}" if 1e-4 < abs(amount) < 0.1 else f"{amount:,.1f}".removesuffix(".0")


def largest_first(values: Floats, above: float = 0.0) -> Ints:
    """The positions of the values above a limit, largest first. NaN is left out."""
    kept = np.flatnonzero(values > above)
    return kept[np.argsort(-values[kept], kind="stable")]


class Findings:
    """Totals cover the rows that have the figure; `left_out` says which have none."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.catalogue, self.replays = plan.catalogue, Replays(plan)
        self.results: dict[str, Any] = plan.results
        self.status = status = np.asarray(self.results["status"], dtype=object)
        self.rows = len(status)
        self.planned: Ints = np.flatnonzero(status == "ok")
        self.refused = int(np.count_nonzero(status == "error"))
        self.no_demand = self.rows - len(self.planned) - self.refused
        self.today = self.catalogue.today or current_day()
        self.has_stock = "order_today" in self.results
        self.unconverted = unconverted(self.catalogue)
        self.second_core = SecondCore()
        self.second_core.give(plan.policy)
        self.memory: Memory | None = None  # of a planning workbook

    @classmethod
    def of(cls, plan: Plan) -> "Findings":
        """The plan's findings, shared while anything holds them, so that nothing is worked out twice."""
        return _IN_USE.get(id(plan)) or _IN_USE.setdefault(id(plan), cls(plan))

    @cached_property
    def unit_costs(self) -> Floats:
        """What a unit of stock is worth. NaN where that is unknown."""
        costs = self.catalogue.unit_costs
        costs = np.full(self.rows, np.nan) if costs is None else costs
        return np.where(self.unconverted, np.nan, given_or(self.results.get("price_paid", costs), costs))

    @cached_property
    def prospect(self) -> Prospect:
        return Prospect(self.plan.policy)

    @cached_property
    def orders(self) -> Orders:
        return Orders(self.plan, self.prospect, self.today)

    @cached_property
    def stock(self) -> StockHealth:
        return StockHealth(self.plan, self.prospect, self.unit_costs)

    @cached_property
    def events(self) -> DemandEvents:
        return DemandEvents.of(self.plan.policy, self.today)

    def remember(self, is_report: bool, numbered: bool) -> None:
        """Put the plan on record. Only a report waits for the schedule to say what runs out."""
        assert self.memory is not None
        rows = np.flatnonzero(self.status != "error")
        forecast, at_risk = np.full((self.rows, FORECAST_DAYS.size), np.nan), np.zeros(self.rows, bool)
        if rows.size:
            ahead = self.prospect.demand(rows)
            forecast[rows] = np.transpose([ahead.between(0.0, day) for day in FORECAST_DAYS])
        on_order = np.nan_to_num(self.catalogue.values.get("on_order", np.zeros(self.rows)))
        if self.has_stock and is_report:
            at_risk = self.stock.is_at_risk
        elif self.has_stock and rows.size:
            lead = self.results["lead_time_days"]
            soonest = lead.copy()
            if (coming := self.catalogue.open_orders) is not None:
                np.fmin.at(soonest, coming.item, coming.due_days)
            for supply, days in ((self.memory.on_hand, soonest), (self.memory.on_hand + on_order, lead)):
                at_risk[rows] |= ahead.days_until(supply[rows]) < days[rows]
        count = len(self.orders.placed) if numbered and self.has_stock else 0
        before = self.memory.keep(on_order, self.unit_costs, forecast, at_risk, count)
        if count:
            self.orders.count_before = before

    @cached_property
    def doubtful_orders(self) -> list[tuple[int, Awaited]]:
        """The sent orders to check, each with its item, the most money first."""
        costs = np.nan_to_num(self.unit_costs)
        return sorted(
            self.memory.doubts if self.memory else [], key=lambda each: -each[1].left * costs[each[0]]
        )

    @cached_property
    def is_source(self) -> Bools:
        return np.isin(np.arange(self.rows), self.prospect.source)

    @cached_property
    def classes(self) -> Classes:
        return Classes(self.prospect, self.planned, self.unit_costs)

    @cached_property
    def fill_rate(self) -> float:
        """Over all units demanded. A warehouse's demand is counted at its shops, and a kit's at its parts."""
        items = self.planned[(self.prospect.bought & ~self.is_source)[self.planned]]
        demand = self.prospect.annual_rate[items]
        return float(np.average(self.results["fill_rate"][items], weights=demand)) if items.size else np.nan

    @property
    def valued_at(self) -> str:
        return "at selling prices" if self.catalogue.unit_cost_is_price else "at cost"

    @property
    def bought(self) -> int:
        """How many planned items could have a cost."""
        return int(self.prospect.bought[self.planned].sum())

    def total(self, name: str) -> float:
        return float(np.nansum(self.money(name)))

    def known(self, name: str) -> int:
        """How many planned items are in that total."""
        return int(np.count_nonzero(~np.isnan(self.money(name)[self.planned]))) if name in self.results else 0

    def money(self, name: str) -> Floats:
        """A result that can be added up: NaN where it lacks an exchange rate, or the item is not bought."""
        return np.where(self.unconverted | ~self.prospect.bought, np.nan, self.results[name])

    @property
    def can_shorten(self) -> bool:
        """Whether any planned item's lead time could be cut, whether or not that pays."""
        lead_time = self.catalogue.lead_time.take(self.planned)
        return bool(np.any(lead_time.minimum_days < lead_time.normal_days))

    @cached_property
    def crashed(self) -> Ints:
        """The items whose lead time is cut, largest saving first."""
        cut = self.results["lead_time_days"] < self.results["normal_lead_time_days"]
        return ranked(cut, self.results["crash_saving"])

    @cached_property
    def to_order(self) -> Ints:
        """The items to order today."""
        return np.flatnonzero(self.results["order_today"] > 0)

    @cached_property
    def description_header(self) -> str | None:
        return next(filter(_DESCRIPTION.search, self.plan.carried), None)

    @cached_property
    def descriptions(self) -> list[Any]:
        """The carried column that describes the items, or nothing."""
        return list(self.plan.carried[self.description_header]) if self.description_header else []

    def tally(self) -> str:
        parts = [f"Planned {len(self.planned):,} of {counted(self.rows, 'item')}"]
        if self.no_demand:
            parts.append(f"{self.no_demand:,} with no demand")
        if self.refused:
            parts.append(f"{self.refused:,} with errors")
        return "; ".join(parts) + "."

    def cost(self) -> str:
        """Empty if every cost rests on starter values."""
        if not (known := self.known("annual_cost")):
            return ""
        basis = "in your currency" if self.unconverted.any() else "of your own"
        whose = f" for the {counted(known, 'item')} with costs {basis}" * (known < self.bought)
        cost, low, high = (money(self.total(name)) for name in ("annual_cost", "cost_low", "cost_high"))
        ends = f": between {low} and {high}, depending on how many sales are lost" if low != high else ""
        return f"The plan{whose} costs {cost} a year{ends}.{self._below_zero('annual_cost', 'cost_low')}"

    def _below_zero(self, *names: str) -> str:
        """A warning to follow a total, if any of these costs is negative for some item."""
        count = int(np.any([self.results[name] < 0 for name in names], axis=0).sum())
        if not count:
            return ""
        return (
            f" Warning: this counts a negative cost for {counted(count, 'item')}, so do not rely on it. "
            "The formula takes a large backlog for stock that earns money; see the notes."
        )

    def advice(self, item: int) -> str:
        """One item's policy as a sentence."""
        quantity, point, days, normal = (
            units(self.results[name][item])
            for name in ("order_quantity", "reorder_point", "lead_time_days", "normal_lead_time_days")
        )
        lead_time = (
            "keep the lead time at" if days == normal else f"pay to cut the lead time from {normal} to"
        )
        review = self.catalogue.values.get("review_days")
        rule = f"Order {quantity} when stock on hand and on order falls to {point}"
        if review is not None and review[item] > 0:
            every = "day" if review[item] == 1 else f"{units(review[item])} days"
            rule = (
                f"Every {every}, if stock on hand and on order is {point} or less, order as many lots of "
                f"{self.results['order_quantity'][item]:,.6g} as lift it above that"
            )
        return f"{rule}; {lead_time} {days} day{'s' * (days != '1')}."

    def crashing(self) -> str:
        if not len(self.crashed):
            if self.can_shorten:
                always = " on every order" if "expedite_days" in self.results else ""
                return f"No lead time is worth paying to shorten{always}."
            return "The lead times are fixed. To see whether a shorter one pays, give a Lead times table."
        items = self.crashed[~np.isnan(self.money("crash_saving")[self.crashed])]
        if not len(items):
            return f"The plan pays to shorten the lead time of {counted(len(self.crashed), 'item')}."
        saving = money(self.total("crash_saving"))
        return f"Paying to shorten the lead time of {counted(len(items), 'item')} saves {saving} a year."

    def saving(self) -> str:
        if not self.known("current_saving"):
            return ""
        saving, items = self.total("current_saving"), counted(self.known("current_saving"), "item")
        change = f"saves {money(saving)} a year" if saving >= 0 else f"costs {money(-saving)} a year more"
        warning = self._below_zero("current_cost")
        return f"Against today's policy, given for {items}, the plan {change}.{warning}"

    def ordering(self) -> str:
        due, lines = np.count_nonzero(self.prospect.source[self.to_order] < 0), len(self.orders.items)
        stocked = np.sum(~np.isnan(self.results["order_today"]))
        text = f"{counted(lines, 'item')} to order today, of {stocked:,} planned with their stock given."
        if lines != due:
            text += f" Without the suppliers' terms it would be {counted(int(due), 'item')}."
        if moves := self.orders.moves.item.size:
            text += f" Make {counted(moves, 'move')} between your locations."
        return text

    def order_advice(self, order: PurchaseOrder) -> str:
        """For the buyer. Empty if there is nothing to do but send it."""
        parts, (currency, rate) = [order.advice], self.orders.currency(order)
        if bridging := int(order.bridging.sum()):
            parts.append(
                f"It bridges the gap until the usual supplier can deliver, for {counted(bridging, 'line')}."
            )
        if (
            "last_order_days" in self.results
            and (self.results["last_order_days"][order.items[~order.bridging]] == 0).any()
        ):
            parts.append("This is the last order before the supplier closes, and covers that time.")
        if np.isnan(rate):
            parts.append(f"Its value is in {currency or 'several currencies'}: give an exchange_rate.")
        return " ".join(filter(None, parts))

    @cached_property
    def lost_rate(self) -> Floats:
        """The lost rate that each item was planned with."""
        return np.asarray(self.plan.policy.planning_rate)

    def measurement(self) -> str:
        """Empty unless stockouts on record tell of the lost rate."""
        if "measured_lost_rate" not in self.results:
            return ""
        items = self.planned[~np.isnan(self.results["measured_lost_rate"][self.planned])]
        if not items.size:
            return ""
        planned = self.lost_rate[items].mean()
        rate, low, high = (
            self.results[f"measured_lost_rate{end}"][items].mean() for end in ("", "_low", "_high")
        )
        stockouts = counted(self.plan.policy.findings.lost_rates.item.size, "stockout")
        text = (
            f"The plan takes {planned:.0%} of a shortage to be lost. Measured on {stockouts}, the average "
            f"item loses {rate:.0%}, or between {low:.0%} and {high:.0%}."
        )
        return text + " To plan with that, set lost_rate to measured." * (not low <= planned <= high)

    def closures(self) -> list[str]:
        """A warning for each supplier whose last order day before a closure is near, the soonest first."""
        days, found = self.results.get("last_order_days", np.zeros(0)), dict[str, float]()
        for item in largest_first(-days, -CLOSURE_NOTICE - 1).tolist():
            found.setdefault(self.catalogue.suppliers[item] if self.catalogue.suppliers else "", days[item])
        last = dates_from(self.today, np.array(list(found.values())))
        return [
            f"{name or 'The supplier'} will close. The last day to order before that is "
            f"{'today' if day == self.today else day}."
            for name, day in zip(found, last, strict=True)
        ]

    def undated(self) -> str:
        """Empty unless something is on order with no due date."""
        listed = self.catalogue.open_orders
        if np.isnan(listed.due_days).any() if listed else (self.stock.on_order > 0).any():
            return "What is on order with no due date is taken to be half way through its lead time."
        return ""

    def history(self) -> str:
        """Empty if no history was given."""
        found = self.catalogue.history_summary
        if found is None:
            return ""
        dates = f" from {found.first_day} to {found.last_day}" if found.first_day else ""
        used = int(np.count_nonzero(found.used))
        gave = f", and gave the demand of {counted(used, 'item')}" if used else ""
        return f"The history holds {counted(found.periods, found.period)}{dates}{gave}."

    def left_out(self) -> str:
        """Empty if no row was refused."""
        return f"The figures leave out {counted(self.refused, 'row')} with errors." if self.refused else ""
