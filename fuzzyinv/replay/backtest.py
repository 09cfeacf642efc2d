"""Plans again and again through the later history, each time from what was known then."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, given_or, ratio
from ..demand.cost import Choice
from ..demand.rates import with_forecast
from ..inputs.arguments import Inputs
from ..inputs.faults import InputError, checked
from ..inputs.fields import CODES, SETTINGS
from ..inputs.history import History, by_day, in_whole_units, period_starts
from ..inputs.items import Items
from ..inputs.rules import order_limits
from ..results.figures import TODAY, Figures
from ..results.policy import Policy
from ..search.optimiser import optimise, optimise_at
from ..search.today import Stock, order_landing
from .chance import keys_of
from .comparison import Comparison
from .simulator import Replay
from .stockroom import Stockroom

# The simple rule orders up to the lead time, the review period and this many days of recent sales.
COVER_DAYS, _RECENT_DAYS = 14, 91
_LONGEST_DAYS = 364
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
    for name in set(models) - CODES.keys():
        raise InputError(SETTINGS["demand_model"].complaint(name))
    periods = history.demand.shape[-1]
    if split is None:
        split = max(round(periods * 2 / 3), periods - round(_LONGEST_DAYS / history.period_days))
    if not (0 <= split <= periods and items >= 1 and plans >= 1):
        raise InputError(f"split must be from 0 to {periods}, and items and plans must be 1 or more")
    # Chosen by the earlier sales alone. An item that has since stopped is part of the test.
    earlier = History(history.demand[:, :split], history.period_days)
    sound = np.setdiff1d(np.flatnonzero(earlier.selling_periods > 0), [fault.item for fault in policy.faults])
    sound = sound[np.argsort(earlier.annual_demand()[sound], kind="stable")] if split < periods else sound[:0]
    rows = np.sort(
        sound[((np.arange(items) + 0.5) * sound.size / items).astype(int)] if sound.size > items else sound
    )
    starts = period_starts(periods, history.period_days)
    step = max(-(-(periods - split) // plans), round(_WEEK / history.period_days), 1)
    turns = {int(starts[period] - starts[split]): period for period in range(split, periods, step)}
    if not rows.size:
        return Backtest(rows, int(starts[-1] - starts[split]), len(turns), {}, {})

    test = _Test(figures.inputs.take(rows), turns)
    with np.errstate(all="ignore"):
        runs = {"plan": test.planned(test.inputs.model)}
        runs |= {name: test.planned(CODES[name]) for name in models}
        runs["cover"] = test.covered()
        if all(name in test.inputs.values for name in TODAY):
            runs["today"] = test.as_today()
        scores = test.scores(runs)
    return Backtest(rows, test.sales.shape[1], len(turns), runs, scores)


class _Test:
    """Every run starts from the simple rule's stock, and counts from the day that its orders can land."""

    def __init__(self, inputs: Inputs, turns: dict[int, int]) -> None:
        assert inputs.history is not None
        self.inputs, self.history, self.turns = inputs, inputs.history, turns
        self.count, self.every = inputs.count, np.arange(inputs.count)
        first = period_starts(turns[0], self.history.period_days)[-1]
        self._days = by_day(self.history)
        self.sales, self._first = self._days[:, first:], first
        self.items = self._known(turns[0], CODES["normal"]).items(self.every)
        self.normal = np.full(self.count, self.items.lead_times().normal_days)
        self.cover = self.items.calendar_days(self.normal + self.items.review()) + COVER_DAYS

    def planned(self, model: Ints | int) -> Comparison:
        """The lead time is chosen at the first plan and then kept, and no order is expedited."""
        now: dict[str, Figures] = {}
        promised, days, planned_on = np.zeros((4, self.count)), np.full(self.count, np.nan), [0]

        def plan(day: int) -> None:
            inputs = self._known(self.turns[day], model)
            items = inputs.items(np.flatnonzero(inputs.values["annual_demand"] > 0))
            choice = optimise_at(items, given_or(days, self.normal)[items.row]) if day else optimise(items)[0]
            figures = now["figures"] = Figures(inputs, items, choice, None).take(np.isfinite(choice.cost))
            rows, weight, planned_on[0] = figures.items.row, figures.items.annual_demand, day
            days[rows] = figures.choice.days
            promised[:, rows] += [
                weight,
                weight * figures.fill_rate(),
                weight * figures.cycle_service(),
                figures.annual_cost(),
            ]

        def decide(room: Stockroom) -> None:
            latest = max(day for day in self.turns if day <= room.day)
            if not now or latest > planned_on[0]:
                plan(latest)
            items, choice = now["figures"].items, now["figures"].choice
            if items.outlook is not None:
                items = replace(items, outlook=replace(items.outlook, gap=room.day - latest))
            _order(room, items, choice, self.items.calendar_days(given_or(days, self.normal)))

        replay = self._run(decide, lambda: given_or(days, self.normal))
        fill, service = promised[1:3] / promised[0]
        return Comparison.of(replay, fill, promised[3] / len(self.turns), service)

    def covered(self) -> Comparison:
        """In lots of the plain EOQ, as the ordering rules allow."""
        items = self.items
        smallest, largest = order_limits(self.inputs.packs(), items.min_order, items.max_order)
        pack = self.inputs.packs()

        def decide(room: Stockroom) -> None:
            daily = self._recent(room.day)
            eoq = np.sqrt(2 * daily * 7 * items.weeks_per_year * items.order_cost / items.holding_cost)
            quantity = np.clip(given_or(np.round(eoq / pack) * pack, eoq), smallest, largest)
            room.reorder(quantity, np.where(daily > 0, daily * self.cover, -1e-9))

        return Comparison.of(self._run(decide, lambda: self.normal))

    def as_today(self) -> Comparison:
        quantity, point = map(self.inputs.column, TODAY)
        days = given_or(self.inputs.column("current_lead_time_days"), self.normal)
        replay = self._run(
            lambda room: room.reorder(quantity, point, self.items.calendar_days(days)), lambda: days
        )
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
        earlier, inputs = History(self.history.demand[:, :period], self.history.period_days), self.inputs
        demand = {
            "annual_demand": earlier.annual_demand(inputs.column("weeks_per_year")),
            "weekly_sd": earlier.weekly_sd(),
        }
        known, values = inputs.known.earlier(), inputs.values | demand
        inputs = replace(inputs, history=earlier, known=known, values=values, model=model, outlook=None)
        inputs = with_forecast(inputs)
        inputs.values["weekly_sd"] = given_or(inputs.values["weekly_sd"], 0.0)
        return inputs

    def _recent(self, day: int) -> Floats:
        recent = self._days[:, max(self._first + day - _RECENT_DAYS, 0) : self._first + day]
        return ratio(np.nansum(recent, axis=1), np.sum(~np.isnan(recent), axis=1))

    def _run(self, decide: Callable[[Stockroom], object], days: Callable[[], Floats]) -> Replay:
        items, whole = self.items, in_whole_units(self.history.demand)
        lead, late = items.on_calendar(self.normal)
        opening = self._recent(0) * self.cover
        room = Stockroom(
            np.where(whole, np.ceil(opening), opening),
            lead_days=lead,
            lead_sd_days=late,
            lost_rate=items.lost_rate,
            whole=whole & self.inputs.whole,
            review_days=items.calendar_review(),
            keys=keys_of(items.annual_demand, items.daily_variance),
        )
        counted = ~np.isnan(self.sales) & (np.arange(self.sales.shape[1]) >= lead[:, None])
        tally = room.run(self.sales, decide, counted)
        return Replay.of(tally, items, items.lead_times().crash_cost(days()))


def _order(room: Stockroom, items: Items, choice: Choice, lead_days: Floats) -> None:
    """Stock that is looked at more often than weekly follows the reorder point, moved with the forecast."""
    quantity, point = np.zeros((2, room.net.size))
    quantity[items.row], point[items.row] = choice.quantity, choice.reorder_point(items)
    ahead = np.flatnonzero(
        items.is_model("forecast") & (items.calendar_review() >= _WEEK) & room.can_order[items.row]
    )
    rows = items.row[ahead]
    point[rows] = np.nan
    ordered = room.reorder(quantity, point, lead_days)
    if rows.size:
        stock = Stock.of(room.net, room.open_orders(), lead_days).take(rows)
        ordered[:] = 0.0
        ordered[rows] = order_landing(items.take(ahead), choice.take(ahead), stock, choice.days[ahead])
        room.order(ordered, lead_days)
