"""Plans again and again through the later history, each time from what was known then."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, given_or, ratio, totals
from ..inputs.arguments import Inputs
from ..inputs.faults import InputError, checked
from ..inputs.fields import CODES, SETTINGS
from ..inputs.history import History, by_day, in_whole_units, period_starts
from ..inputs.rules import lines_needed, order_limits
from ..network.histories import summed, with_demand
from ..ordering.chain import Transfers
from ..ordering.decision import Buyer, Decision
from ..preparation import prepared
from ..results.figures import TODAY, Figures
from ..results.policy import Policy
from ..search.solution import searched
from ..stock.chance import keys_of
from ..stock.ledger import Ledger
from ..stock.state import Stock
from .comparison import Comparison
from .simulator import Replay, reorder

# The simple rule orders up to the lead time, the review period and this many days of recent sales.
COVER_DAYS, _RECENT_DAYS = 14, 91
_MOST_TEST_DAYS = 364
_WEEK = 7


@dataclass(frozen=True)
class Backtest:
    """Ways of ordering, each run on the same `days` of the `items` chosen, and planned `plans` times.

    `runs` has a Comparison with an entry for each of those items: under "plan" for the policy's own models,
    under its name for each other model asked for, under "cover" for a weeks-of-cover rule, and under "today"
    for today's policy if it was given. `scores` ranks them: the average item's cost, over that of "plan".
    Where a target stands in for a shortage cost, the score prices a shortage as the target implies.
    """

    items: Ints
    days: int
    plans: int
    runs: dict[str, Comparison]
    scores: dict[str, float]


def backtest(
    policy: Policy, *, models: Sequence[str] = (), split: int | None = None, items: int = 400, plans: int = 13
) -> Backtest:
    """Order through the later history as the policy's settings would have, knowing only the days before.

    Arguments:
        policy: A Policy that was planned with a history.
        models: Other values of demand_model to run beside it.
        split: How many periods come before the test. If None it is the last third, and a year at most.
        items: The most items to run. From more, a sample is taken evenly from the slowest to the fastest.
        plans: The most times to plan, which is at most once a week or a period.
    """
    figures = checked(policy, Policy, "policy")._figures
    if (history := figures.inputs.history) is None:
        raise InputError("a backtest needs history: give it to solve")
    models = [models] if isinstance(models, str) else models
    for name in set(models) - CODES.keys():
        raise InputError(SETTINGS["demand_model"].complaint(name))
    periods = history.demand.shape[-1]
    if split is None:
        split = max(round(periods * 2 / 3), periods - round(_MOST_TEST_DAYS / history.period_days))
    if not (0 <= split <= periods and items >= 1 and plans >= 1):
        raise InputError(f"split must be from 0 to {periods}, and items and plans must be 1 or more")
    # Chosen by the earlier sales alone. An item that has since stopped is part of the test.
    earlier = History(history.demand[:, :split], history.period_days)
    refused = [fault.item for fault in policy.faults]
    sound = np.setdiff1d(np.flatnonzero(earlier.selling_periods > 0), refused)
    sound = sound[np.argsort(earlier.annual_demand()[sound], kind="stable")] if split < periods else sound[:0]
    rows = np.sort(
        sound[((np.arange(items) + 0.5) * sound.size / items).astype(int)] if sound.size > items else sound
    )
    rows = _with_families(figures.inputs, rows, items, refused)
    starts = period_starts(periods, history.period_days)
    step = max(-(-(periods - split) // plans), round(_WEEK / history.period_days), 1)
    turns = {int(starts[period] - starts[split]): period for period in range(split, periods, step)}
    if not rows.size:
        return Backtest(rows, int(starts[-1] - starts[split]), len(turns), {}, {})

    test = _Test(_sample(figures, rows, earlier), turns)
    with np.errstate(all="ignore"):
        runs = {"plan": test.planned(test.inputs.model)}
        runs |= {name: test.planned(CODES[name]) for name in models}
        runs["cover"] = test.covered()
        if all(name in test.inputs.values for name in TODAY):
            runs["today"] = test.as_today()
        scores = test.scores(runs)
    return Backtest(rows, test.sales.shape[1], len(turns), runs, scores)


def _with_families(inputs: Inputs, rows: Ints, most: int, refused: list[int]) -> Ints:
    """Linked items are tested together: whole families, as evenly chosen, up to about `most` items."""
    if inputs.given is None or inputs.given.links is None or not rows.size:
        return rows
    family = inputs.given.links.families()
    wanted = np.setdiff1d(family[rows], family[refused])
    step = np.isin(family, wanted).sum() / most
    return np.flatnonzero(np.isin(family, wanted[np.arange(0, wanted.size, max(step, 1)).astype(int)]))


def _sample(figures: Figures, rows: Ints, earlier: History) -> Inputs:
    """Some items, with their share of the budget, and of their suppliers' minimums and order costs."""
    inputs, chosen = figures.inputs, np.isin(np.arange(figures.inputs.count), rows)
    some = inputs.take(rows)
    some = replace(some.given or some, customer_orders=None, lots=None)
    some.values.pop("discontinued", None)  # It was still bought then.
    # An old code and its successor are one item all through the test, unless that is yet to take over.
    if some.links is not None:
        some.dates["replaced_on"] = np.where((inputs.holder == np.arange(inputs.count))[rows], 1e6, np.nan)
    if inputs.budget() is not None:
        value = np.nan_to_num(figures.spread(figures.stock_value()))
        some.values["stock_budget"] = some.values["stock_budget"] * ratio(value @ chosen, value.sum())
    if (suppliers := (inputs.given or inputs).suppliers) is not None:
        size = np.nan_to_num(earlier.annual_demand() * given_or(inputs.priced.price[:, 0], 1.0))
        share = suppliers.total(suppliers.shares(size) * chosen)
        minimum, cost = suppliers.minimum * share, suppliers.order_cost * share
        some.suppliers = replace(suppliers.take(rows), minimum=minimum, order_cost=cost)
    return some


class _Test:
    """Every run starts from the simple rule's stock, and counts from the day that its orders can land."""

    def __init__(self, inputs: Inputs, turns: dict[int, int]) -> None:
        assert inputs.history is not None
        self.inputs, self.history, self.turns = inputs, inputs.history, turns
        first = period_starts(turns[0], self.history.period_days)[-1]
        # A part is asked for its kits too. A warehouse is asked only by its own customers.
        whole = prepared(replace(inputs, model=CODES["normal"], measured=None, outlook=None))
        assert whole.history is not None
        self._days, self._source = by_day(whole.history), whole.source
        self.sales, self._first = self._days[:, first:] * np.where(whole.bought, 1.0, np.nan)[:, None], first
        if whole.links is not None and len(flow := whole.links.sources):
            own = np.maximum(2 * whole.history.demand - summed(whole.history.demand, flow), 0.0)
            self.sales[flow.upper] = by_day(with_demand(whole.history, own).take(flow.upper))[:, first:]
        start = self._known(turns[0], CODES["normal"])
        self.items, self._order_days = start.items(np.arange(inputs.count)), start.order_days
        self.normal = self.items.normal_days()
        self.cover = self.items.calendar_days(self.normal + self.items.review()) + COVER_DAYS

    def planned(self, model: Ints | int) -> Comparison:
        """Each order is the decision that the latest plan would have advised on that day."""
        buyers: dict[int, Buyer] = {}
        promised = np.zeros((4, self.inputs.count))

        def plan(day: int) -> Buyer:
            inputs = self._known(self.turns[day], model)
            solution = searched(
                inputs, inputs.items(np.flatnonzero((inputs.values["annual_demand"] > 0) & inputs.bought))
            )[0]
            figures, weight = Figures(inputs, solution), solution.items.annual_demand
            cost = figures.annual_cost() + np.nan_to_num(figures.supplier_terms_cost())
            service = weight * figures.fill_rate(), weight * figures.cycle_service()
            promised[:, solution.items.row] += [weight, *service, cost]
            return Buyer(inputs, solution, None, _WEEK, self._order_days.later(day))

        def decide(ledger: Ledger) -> Decision:
            latest = max(day for day in self.turns if day <= ledger.day)
            if latest not in buyers:
                buyers[latest] = plan(latest)
            return buyers[latest].decide(ledger.stock(), ledger.day - latest)

        replay = self._run(decide)
        fill, service = promised[1:3] / promised[0]
        return Comparison.of(replay, fill, promised[3] / max(len(buyers), 1), service)

    def covered(self) -> Comparison:
        """In lots of the plain EOQ, as the item's own ordering rules allow."""
        items, pack = self.items, self.inputs.packs()
        smallest, largest = order_limits(pack, items.min_order, items.max_order)

        def decide(ledger: Ledger) -> Decision:
            daily = self._recent(ledger.day)
            eoq = np.sqrt(2 * daily * 7 * items.weeks_per_year * items.order_cost / items.holding_cost)
            quantity = np.clip(given_or(np.round(eoq / pack) * pack, eoq), smallest, largest)
            return self._fixed(ledger, quantity, np.where(daily > 0, daily * self.cover, -1e-9), self.normal)

        return Comparison.of(self._run(decide))

    def as_today(self) -> Comparison:
        quantity, point = map(self.inputs.column, TODAY)
        days = given_or(self.inputs.column("current_lead_time_days"), self.normal)
        replay = self._run(lambda ledger: self._fixed(ledger, quantity, point, days))
        replay.fill_rate[np.isnan(quantity + point)] = np.nan
        return Comparison.of(replay)

    def scores(self, runs: dict[str, Comparison]) -> dict[str, float]:
        own, items = runs["plan"], self.items
        yearly = own.demand * 7 * items.weeks_per_year / self.sales.shape[1]
        # A plan with this cycle service is the cheapest one at this price of a unit short.
        cycle = np.maximum(
            np.sqrt(ratio(2 * items.order_cost, yearly * items.holding_cost)), items.calendar_review() / 364
        )
        implied = (
            items.holding_cost * np.clip(cycle, 1 / 52, 1) / np.clip(1 - own.promised_cycle_service, 0.01, 1)
        )
        extra = np.where(items.has_target(), np.maximum(implied - items.penalty(), 0.0), 0.0)
        costs = {
            name: run.replayed_cost + extra * yearly * (1 - run.replayed_fill) for name, run in runs.items()
        }
        scores = {}
        for name, cost in costs.items():
            # As shares of the two together, so that no one item decides.
            share = cost / (cost + costs["plan"])
            mean = float(share[np.isfinite(share)].mean()) if np.isfinite(share).any() else np.nan
            scores[name] = mean / (1 - mean)
        return scores

    def _known(self, period: int, model: Ints | int) -> Inputs:
        """The inputs as they were. Demand figures that the user gave may know the later days, so they go."""
        inputs, unknown = self.inputs, np.full(self.inputs.count, np.nan)
        known, values = (
            inputs.known.earlier(),
            inputs.values | {"annual_demand": unknown, "weekly_sd": unknown},
        )
        earlier = self.history.before(period)
        inputs = prepared(
            replace(inputs, history=earlier, known=known, values=values, model=model, outlook=None)
        )
        inputs.values["weekly_sd"] = given_or(inputs.values["weekly_sd"], 0.0)
        return inputs

    def _recent(self, day: int) -> Floats:
        recent = self._days[:, max(self._first + day - _RECENT_DAYS, 0) : self._first + day]
        return ratio(np.nansum(recent, axis=1), np.sum(~np.isnan(recent), axis=1))

    def _fixed(self, ledger: Ledger, quantity: Floats, point: Floats, days: Floats) -> Decision:
        """Each item by its own reorder point. A source that is short gives each shop the same share."""
        units = np.nan_to_num(reorder(ledger, quantity, point)) * self._order_days.is_open(ledger.day)
        found, shops = Decision.of(units, days, self.items.lands(days)), np.flatnonzero(self._source >= 0)
        if shops.size:
            source = self._source[shops]
            share = ratio(np.maximum(ledger.net, 0.0), totals(source, units[shops], units.size))
            sent = units[shops] * np.minimum(share, 1.0)[source]
            found.transfers = Transfers(source, shops, sent, found.lands[shops])
        return found

    def _run(self, decide: Callable[[Ledger], Decision]) -> Replay:
        items, whole, none = self.items, in_whole_units(self.history.demand), np.zeros(0)
        lead, late = items.on_calendar(self.normal)
        opening = self._recent(0) * self.cover
        ledger = Ledger(
            Stock(np.where(whole, np.ceil(opening), opening), none.astype(np.intp), none, none),
            lead_sd_days=late,
            lost_rate=items.lost_rate,
            whole=whole & self.inputs.whole,
            keys=keys_of(items.annual_demand, items.daily_variance),
        )
        for day, sales in enumerate(self.sales.T):
            ledger.counting = ~np.isnan(sales) & (day >= lead)
            if self._order_days.is_open(day).any():
                ledger.receive()
                decision = decide(ledger)
                decision.carry_out(ledger, self._source, self._fees(decision.quantity, decision.days))
            ledger.sell(np.nan_to_num(sales))
        return Replay.of(ledger.tally, items)

    def _fees(self, units: Floats, days: Floats) -> Floats:
        """For speed, for the further lines of a large order, and a share of the supplier's order cost."""
        items, suppliers = self.items, self.inputs.suppliers
        lines = np.maximum(lines_needed(units, self.inputs.line_limits[1]), 1)
        fees = (lines - 1) * items.order_cost
        if (days < self.normal).any():
            fees = fees + lines * items.lead_times().crash_cost(days)
        if suppliers is not None:
            fees = fees + suppliers.order_cost[suppliers.code] * suppliers.shares(
                units * items.holding_cost * (self._source < 0)
            )
        return fees
