"""What each item needs for itself: its policy, applied to its stock on a given day."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Columns, Floats, Ints, ratio, rows_of
from ..inputs.items import Items
from ..inputs.prices import Tiers
from ..inputs.rules import order_due, placeable, placeable_within
from ..search.breaks import Deal
from ..stock.state import Stock
from .discounts import at_best_break
from .level import reorder_level
from .speed import best_days, saving

# An open order that is due soon after a new one would land is chased, and not bought again. Soon is the
# longest of three days, twice the spread of the lead time, and a quarter of the time that a lot lasts, up to
# two weeks. These are a buyer's rules of thumb, checked by the firm "late" in benchmarks/year.
_SOON, _SOON_SHARE, _SOON_AT_MOST = 3, 0.25, 14
# A safety stock is carried on by the square-root law only until its demand has moved by this factor.
_MOVED = 2
_ROUNDS = 6


@dataclass
class Need(Columns):
    order: Floats
    days: Floats  # its lead time
    saving: Floats  # by that speed, against the normal one. NaN if that was not weighed.
    below: Floats  # how far the supply is below the reorder point
    room: Floats  # the largest order that max_cover_days allows


@dataclass
class Safety(Columns):
    """Each item's safety stock as it was last solved, the demand that it then covered, and its last day."""

    units: Floats
    demand: Floats
    expires: Floats

    @classmethod
    def unsolved(cls, count: int) -> "Safety":
        return cls(np.zeros(count), np.zeros(count), np.full(count, -np.inf))


@dataclass
class ReorderRule:
    """Items with their policies. The holding cost includes a budget's charge.

    A steady policy has its reorder point. Under a forecast it is solved from the stock as it stands. That is
    too slow for every day of a year, so for `life` days its safety stock moves with the forecast.
    """

    items: Items
    deal: Deal
    tiers: Tiers
    safety: Safety
    life: float = 0

    @classmethod
    def of(cls, items: Items, deal: Deal, tiers: Tiers, life: float) -> "ReorderRule":
        # One order may be smaller or larger than the policy's price tier.
        terms = replace(deal.terms(items).charged(), min_order=items.min_order, max_order=items.max_order)
        return cls(terms, deal, tiers, Safety.unsolved(len(items)), life)

    def take(self, rows: Ints, day: int = 0) -> "ReorderRule":
        """Some items, with `day` as their today."""
        parts = self.items.take(rows).later(day), self.deal.take(rows), self.tiers.take(rows)
        safety = self.safety.take(rows)
        return ReorderRule(*parts, replace(safety, expires=safety.expires - day), self.life)

    def lasting(self, until: Floats) -> "ReorderRule":
        """For orders that must last `until` some calendar days from now, where that is over a review."""
        if not until.any():
            return self
        items, deal = self.items, self.deal
        review = np.maximum(items.review(), until * items.days_per_week / 7)
        more = review - items.review()
        # The safety stock grows with the square root of the time that it covers.
        spreads = (items.spread(deal.days + each) for each in (review, items.review()))
        growth = np.clip(deal.safety_factor(), 0.0, 3.0) * np.subtract(*spreads)
        end = deal.days + review
        usual = items.demand_to_cover(deal.days) + items.demand_over(end) - items.demand_over(end - more)
        # Whatever the target allows, the expected demand is covered: there is no second chance.
        floor = np.fmax(1e-9 * (more > 0), np.nan if items.min_stock is None else items.min_stock)
        items = replace(items, review_days=review, min_stock=floor)
        deal = replace(deal, stock=deal.stock + growth + usual - items.demand_to_cover(deal.days))
        safety = replace(self.safety, expires=np.where(more > 0, -1.0, self.safety.expires))
        return ReorderRule(items, deal, self.tiers, safety, self.life)

    def need(self, rows: Ints, stock: Stock, day: int, until: Floats, expedite: bool = True) -> Need:
        """`stock` and `until` are those of the items in `rows`."""
        some = self.take(rows, day).lasting(until)
        found = some._need(stock, expedite)
        self.safety.put(
            rows, replace(some.safety, expires=np.where(until > 0, -1.0, some.safety.expires + day))
        )
        # An order at another speed than the plan's changes what is lost before the plan's day. So it takes
        # on whatever would be ordered next, and planning again orders nothing.
        open_ = rows_of((found.order > 0) & (found.days != some.deal.days))
        for _ in range(_ROUNDS):
            if not open_.size:
                break
            again = replace(some.take(open_), safety=Safety.unsolved(open_.size))
            placed = stock.take(open_).with_orders(found.order[open_], again.items.lands(found.days[open_]))
            more = again._need(placed, expedite).order
            found.order[open_] += more
            open_ = open_[more > 0]
        return found

    def _need(self, stock: Stock, expedite: bool) -> Need:
        items, deal = self.items, self.deal
        below = deal.reorder_point(items) - stock.position
        room = items.most_position(deal.days) - stock.position
        found = Need(order_due(below, deal.quantity), deal.days.copy(), np.nan * below, below, room)
        if (rows := rows_of(items.is_foreseen())).size:
            some = self.take(rows)
            found.put(rows, some._by_forecast(stock.take(rows), expedite))
            self.safety.put(rows, some.safety)
        # An order that may hold several Q varies in size, so each is weighed against the breaks.
        if (rows := rows_of((found.order > 0) & items.is_batched() & self.tiers.listed)).size:
            some, due = self.take(rows), found.take(rows)
            found.order[rows] = at_best_break(
                some.items, some.tiers, some.deal, due.order, due.below, due.room
            )
        return found

    def _by_forecast(self, stock: Stock, expedite: bool) -> Need:
        items, deal, safety = self.items, self.deal, self.safety
        span = _Span(items, deal, stock, deal.days)
        moved = np.maximum(span.demand, safety.demand) > _MOVED * np.minimum(span.demand, safety.demand)
        solved = (safety.expires < 0) | moved
        if (rows := rows_of(solved)).size:
            start, end = span.start[rows], span.end[rows]
            level = reorder_level(items.take(rows), deal.take(rows), span.stock.take(rows), start, end)
            # What is solved before a stockout holds only until that is over.
            life = np.where(span.short[rows] > 0, np.minimum(end, self.life), self.life)
            safety.put(rows, Safety(level - (span.demand - span.lost)[rows], span.demand[rows], life - 1))
        found = span.need(safety)
        found.saving[deal.days == items.normal_days()] = 0.0
        # With no price on a shortage there is nothing to weigh, and the order keeps the plan's lead time.
        weighed = (found.order > 0) & (items.penalty() > 0) & (solved | (span.short > 0)) & expedite
        rows = rows_of(weighed & (items.lead_times().minimum_days < items.normal_days()))
        if rows.size:
            some, theirs = items.take(rows), stock.take(rows)
            # A target rests on the plan's lead time, so under one the order is never slower.
            slowest = np.where(some.has_target(), deal.days[rows], some.normal_days())
            fastest = _Span(some, deal.take(rows), theirs, some.lead_times().minimum_days + 0 * slowest)
            order = np.maximum(fastest.need(safety.take(rows)).order, found.order[rows])
            days = best_days(some, theirs, order, slowest)
            best = _Span(some, deal.take(rows), theirs, days).need(safety.take(rows))
            best.saving = saving(some, theirs, best.order, days)
            found.put(rows, best)
        return found


class _Span:
    """The days that an order must last if it takes `days`, and what happens in them on expected demand."""

    def __init__(self, items: Items, deal: Deal, stock: Stock, days: Floats) -> None:
        self.items, self.deal, self.days, ahead = items, deal, days, items.ahead
        self.start = items.lands(days)
        self.end = items.lands(np.maximum(days, deal.days)) + items.calendar_days(items.chance())
        lot = np.minimum(_SOON_SHARE * ratio(deal.quantity, ahead.daily), _SOON_AT_MOST)
        soon = np.maximum(np.maximum(lot, _SOON), 2 * items.on_calendar(days)[1])
        self.stock = stock.chased(self.start, soon)
        self.demand = ahead.between(0.0, self.end)

    @cached_property
    def short(self) -> Floats:
        return self.stock.short(self.items.ahead, self.start)

    @property
    def lost(self) -> Floats:
        return self.items.lost_rate * self.short

    def need(self, safety: Safety) -> Need:
        items, deal, stock = self.items, self.deal, self.stock

        def level(demand: Floats) -> Floats:
            growth = np.sqrt(np.where(demand == safety.demand, 1.0, ratio(demand, safety.demand)))
            found = demand - self.lost + safety.units * np.minimum(growth, _MOVED)
            found = np.where(items.is_whole(), np.round(found), found)
            return (
                found if items.min_stock is None else np.maximum(found, items.kept_above(demand - self.lost))
            )

        supply = stock.supply(stock.due < self.end[stock.item])
        below = level(self.demand) - supply
        # A delivery in between is no help until it comes.
        if (later := stock.due > self.start[stock.item]).any():
            first = self.end.copy()
            np.minimum.at(first, stock.item[later], stock.due[later])
            below = np.maximum(below, level(items.ahead.between(0.0, first)) - stock.supply(~later))
        order, room = order_due(below, deal.quantity), items.most_position(self.days) - self.lost - supply
        order[(self.demand <= 1e-9) & (below <= 1e-5)] = 0.0  # The search leaves a crumb of safety stock.
        if items.max_cover_days is not None:
            # The cover gives way only to keep the item from running out, or to a plan that cannot keep it.
            least = placeable(items, self.demand - self.lost - supply)
            cut = np.minimum(order, np.maximum(placeable_within(items, room), least))
            order = np.where(deal.over, order, cut)
        return Need(order, self.days.copy(), np.nan * below, below, room)
