"""Replay a plan day by day, on history or on random demand."""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Columns, Floats, Ints, blocks, given_or, rows_of
from ..inputs.faults import InputError, check_list, checked, numbers
from ..inputs.history import History, day_by_day, in_whole_units
from ..inputs.items import Items
from ..inputs.rules import order_due, whole_policy
from ..inputs.stock_lists import OpenOrders
from ..results.figures import Figures
from ..results.policy import Policy
from ..stock.chance import Keys, keys_of, random_sales
from ..stock.ledger import Ledger, Tally
from ..stock.state import Stock

# Where in its cycle an item starts matters on a short history, so several starts are averaged.
_STARTS = 8
# Cycles are far fewer than sales, so it takes more starts to judge a target for them.
_STARTS_FOR_CYCLES = 32
_CELLS_AT_ONCE = 800_000


def not_known() -> Floats:
    """The default of a result that an older caller does not give."""
    return np.array(np.nan)


@dataclass
class Replay(Columns):
    """What happened to each item. NaN for an item that was not replayed."""

    fill_rate: Floats
    stockouts: Floats  # a year: runs of days in which demand went unserved
    average_stock: Floats
    orders: Floats  # a year
    annual_cost: Floats
    demand: Floats  # units, over the replayed days
    # The share of deliveries with no shortage before them. NaN where none came.
    cycle_service: Floats = field(default_factory=not_known)

    @classmethod
    def empty(cls, count: int) -> "Replay":
        return cls(*np.full((len(fields(cls)), count), np.nan))

    @classmethod
    def of(cls, tally: Tally, items: Items) -> "Replay":
        """The rates and costs that follow from a tally."""
        days = np.where(tally.days > 0, tally.days, np.nan)
        a_year, stock = 7 * items.weeks_per_year / days, tally.stock_days / days
        spent = items.order_cost * tally.orders + tally.fees + items.penalty() * tally.short
        return cls(
            fill_rate=1 - tally.short / np.where(tally.demand > 0, tally.demand, np.nan),
            stockouts=tally.stockouts * a_year,
            average_stock=stock,
            orders=tally.orders * a_year,
            annual_cost=spent * a_year + items.holding_cost * stock,
            demand=tally.demand + 0 * days,
            cycle_service=1 - tally.failed_cycles / np.where(tally.cycles > 0, tally.cycles, np.nan),
        )


def replay(
    policy: Policy,
    history: History | None = None,
    *,
    start_stock: ArrayLike | None = None,
    days: int = 3640,
    seed: int = 0,
    open_orders: OpenOrders | None = None,
) -> Replay:
    """Run a policy on `history`, or else on `days` of random demand with each item's mean and spread.

    Each day, what is due comes in and sales are served from stock. The planning rate of any shortage is
    lost and the rest waits. At a chance to order, whole order quantities are ordered until the position is
    above the reorder point. With no `start_stock`, the result is that of a system already running.
    With it, `open_orders` are on their way, and under `review_days` the first day starts with a review.

    >>> from fuzzyinv import evaluate
    >>> policy = evaluate(10, 2, 1456, 0, 1, 1, 1, 1, lead_time=1, lost_rate=1)
    >>> replay(policy, History([4, 4, 4, 4]), start_stock=6).fill_rate
    0.875
    """
    figures = checked(policy, Policy, "policy")._figures
    count = figures.inputs.count
    if history is not None and len(np.atleast_2d(checked(history, History, "history").demand)) != count:
        raise InputError(f"history must have a row for each of the {count} items")
    stock = None if start_stock is None else numbers("start_stock", start_stock)
    if stock is not None and (stock.size not in (1, count) or not np.isfinite(stock).all()):
        raise InputError(f"start_stock must be one number, or one for each of the {count} items")
    if days < 1:
        raise InputError(f"days must be 1 or more, not {days}")
    if open_orders is not None:
        if stock is None:
            raise InputError("open_orders need a start_stock: give the stock that is on hand beside them")
        check_list("open_orders", open_orders, OpenOrders, count)
    result = Replay.empty(count)
    span = days if history is None else history.demand.shape[-1] * history.period_days
    for block in blocks(len(figures.items), block_size(span)):
        some = figures.take(block)
        rows = some.items.row
        opening = None if stock is None else np.broadcast_to(stock, count)[rows]
        if history is None:
            keys = _keys(some.items, _STARTS if stock is None else 1, seed)
            sold, end = random_sales(some.items, keys, days), np.full(rows.size, days)
        else:
            sold, end = day_by_day(history.take(rows))
        coming = open_orders and open_orders.take(rows)
        result.put(rows, run(some, sold, 0 * end, end, seed, opening, coming))
    return Replay(*map(policy._shaped, vars(result).values()))


def reorder(ledger: Ledger, quantity: Floats, point: Floats) -> Floats:
    """What a fixed policy orders. Few items are due on one day, so those are picked out."""
    below = point - ledger.position
    rows, units = rows_of(below >= 0), np.zeros(below.size)
    units[rows] = order_due(below[rows], quantity[rows])
    return units


def block_size(days: float) -> int:
    """How many items to replay at once."""
    return max(int(_CELLS_AT_ONCE / max(days, 1)), 64)


def run(
    figures: Figures,
    sold: Floats,
    begin: Ints,
    end: Ints,
    seed: int = 0,
    opening: Floats | None = None,
    open_orders: OpenOrders | None = None,
) -> Replay:
    """Replay each item's days from `begin` up to `end`. A third axis of `sold` gives each start its own."""
    if opening is not None:
        return _from_starts(1, figures, sold, begin, end, seed, opening, open_orders)
    result = Replay.empty(len(sold))
    more = (figures.input("cycle_service_target") > 0) & (sold.ndim == 2)
    for starts, rows in ((_STARTS, ~more), (_STARTS_FOR_CYCLES, more)):
        if rows.any():
            result.put(
                rows, _from_starts(starts, figures.take(rows), sold[rows], begin[rows], end[rows], seed)
            )
    return result


def _from_starts(
    starts: int,
    figures: Figures,
    sold: Floats,
    begin: Ints,
    end: Ints,
    seed: int,
    opening: Floats | None = None,
    open_orders: OpenOrders | None = None,
) -> Replay:
    items, count, turn = figures.items, len(figures.items), np.arange(starts)
    sold = np.pad(np.atleast_3d(sold), ((0, 0), (0, 1), (0, 0)))
    lead, late = items.on_calendar(figures.choice.days)
    review = np.maximum(items.calendar_review(), 1.0)

    # Whole sales move whole stock. From a given stock, a policy in fractions is run as it stands.
    whole = in_whole_units(sold.reshape(count, -1)) & (items.is_whole() | (opening is None))
    quantity, point = figures.order_quantity(), figures.reorder_point()
    rounded, lowest = whole_policy(whole, quantity, point)
    in_fractions = (figures.input("whole_units") == 0) | ~figures.inputs.allows_whole()[items.row]
    whole &= ~in_fractions | (rounded == quantity)
    quantity, point = np.where(whole, rounded, quantity), np.where(whole, lowest, point)
    above = quantity[:, None] * (turn + 0.5) / starts
    net = point[:, None] + np.where(whole[:, None], np.ceil(above), above) if opening is None else opening

    # An uncounted run through the days before fills the pipeline. The history is taken as a ring.
    warm_up = np.ceil(lead + 3 * late + review).astype(np.intp) if opening is None else 0 * begin
    coming = open_orders or OpenOrders([], [], [])
    ledger = Ledger(
        Stock.of(net.ravel(), coming.item, coming.quantity, given_or(coming.due_days, lead[coming.item])),
        lead_sd_days=late.repeat(starts),
        lost_rate=items.lost_rate.repeat(starts),
        whole=whole.repeat(starts),
        review_days=review.repeat(starts),
        # In steps of five, so that where a start is between two reviews says nothing of its stock.
        first_review=np.floor(review[:, None] * (5 * turn % starts) / starts).ravel(),
        keys=_keys(items, starts, seed).ravel(),
        day=-int(warm_up.max()),
    )
    quantity, point, each = quantity.repeat(starts), point.repeat(starts), np.arange(count)
    lead, crash = lead.repeat(starts), figures.choice.crash.repeat(starts)
    if opening is not None:
        ledger.order(reorder(ledger, quantity, np.where(items.review() > 0, point, np.nan)), lead, crash)
    for day in range(ledger.day, int((end - begin).max())):
        demand = sold[each, (begin + day) % np.maximum(end, 1)] * (day >= -warm_up)[:, None]
        ledger.counting = ((day >= 0) & (day < end - begin)).repeat(starts)
        ledger.sell(demand.repeat(starts // demand.shape[1]))
        ledger.order(reorder(ledger, quantity, point), lead, crash)
    means = (total.reshape(count, starts).mean(axis=1) for total in vars(ledger.tally).values())
    return Replay.of(Tally(*means), items)


def _keys(items: Items, starts: int, seed: int) -> Keys:
    """A key for each item and start. It leaves out the policy, so that two policies meet the same chance."""
    figures = items.annual_demand, items.daily_variance, items.lead_times().normal_days
    return keys_of(*(np.reshape(each, (-1, 1)) for each in figures), np.arange(starts), seed=seed)
