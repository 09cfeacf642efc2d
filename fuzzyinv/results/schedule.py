"""The decision, run forward on expected demand: the orders to come, and the stock ahead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, rows_of, totals
from ..inputs.stock_lists import Dated
from ..ordering.decision import Buyer
from ..stock.ledger import Ledger
from ..stock.state import Stock
from .figures import Figures
from .purchases import Lines, order_lines

# The days between revisions of the policies, and the most for which a reorder point is kept.
_REVISION, _LIFE = 28, 364


@dataclass(frozen=True)
class Schedule:
    """An entry for each order line, by day and then by item. Days are calendar days, and today is 0."""

    item: Ints
    order_days: Floats
    due_days: Floats
    quantity: Floats
    price: Floats  # of one unit; NaN if unknown, and for a move between our own locations
    supplier: NDArray[np.object_]
    source: Ints  # the item that a move is taken from, and -1 for a purchase


@dataclass(frozen=True)
class StockPath:
    """A row for each item, and a column for each week from today."""

    opening: Floats  # on its first morning, before deliveries; negative is owed to customers
    position: Floats  # once that day's order is placed
    arriving: Floats  # three such tables: open orders, today's order and later orders
    short: Floats


class StockAhead:
    """What the schedule shows. Each array has an entry for each item, and is NaN where its stock is unknown.

    `runs_out` is the first day of a shortage, `relief` the day of the next delivery, and `short` the units
    that go unserved until the open orders and the first new one have come. `most` is the most stock that the
    plan accounts for. `on_hand` has a row for each morning, and for the one after the last day. It includes
    what is on its way between our own locations.
    """

    def __init__(self, figures: Figures, stock: Stock, expected: Dated, days: int) -> None:
        self._figures, self._stock, inputs = figures, stock, figures.inputs
        self.rows = rows = rows_of(~np.isnan(stock.net))
        self.items, count = inputs.items(rows), inputs.count
        buyer, shops = Buyer(inputs, figures.solution, expected, _LIFE), rows_of(inputs.source >= 0)
        # Nobody is kept waiting for an item that is no longer bought, and a kit is assembled when it is sold.
        lost = np.ones(count)
        lost[rows] = np.where(
            (inputs.column("discontinued") == 1) | ~inputs.bought, 1.0, figures.lost_rate()
        )[rows]
        ledger, ahead = Ledger(stock, lost_rate=lost), inputs.items(np.union1d(rows, shops)).ahead
        self.runs_out, self.relief, self.first_due = np.full((3, count), np.nan)
        self.short, last_open = np.maximum(-stock.net, 0.0), np.zeros(count)
        np.maximum.at(last_open, stock.item, stock.due)
        restocked = buyer.restocked(last_open)
        self.on_hand = np.zeros((days + 1, count), np.float32)
        opening, position, short_by_week = np.zeros((3, days // 7, count), np.float32)
        demand, pace, surplus, season, most = np.zeros((5, count))
        pace[ahead.rows], lines = np.nan_to_num(ahead.between(0.0, 28.0)) / 28, []

        def held() -> Floats:
            found = np.maximum(ledger.net, 0.0)
            found[shops] += ledger.on_order[shops]
            return found

        for day in range(days):
            if day % _REVISION == 0:
                buyer = buyer.revised(day) if day else buyer
                so_far = ahead.between(0.0, day + np.arange(_REVISION + 1.0)[:, None])
                daily = np.maximum(np.nan_to_num(np.diff(so_far, axis=0)), 0.0)
            self.on_hand[day], cycles = held(), ledger.tally.cycles.copy()
            if day % 7 == 0:
                opening[day // 7] = ledger.net
            if day:
                ledger.receive()
            if not day or buyer.can_order(day):
                decision = buyer.decide(ledger.stock() if day else stock, day)
                placed = order_lines(inputs, decision, decision.quantity)
                lines.append((day, placed))
                decision.carry_out(ledger, inputs.source)
                # A shop's next move is no relief once its source has run dry.
                last_open = np.where(decision.unmet > 1e-6, restocked, last_open)
                np.fmin.at(self.first_due, placed.item, day + placed.due_days)
                most[placed.item] = np.maximum(most[placed.item], ledger.position[placed.item])
            if day % 7 == 0:
                position[day // 7] = ledger.position
            demand[ahead.rows] = daily[day % _REVISION]
            surplus += demand - pace
            if expected.item.size:
                ledger.receive()
                moved, before = expected.only(expected.days == day).totals(count), ledger.net.copy()
                ledger.net += moved
                surplus -= np.minimum(moved, 0.0)
                late = np.maximum(np.minimum(before, 0.0) - ledger.net, 0.0)
            own = demand - totals(inputs.source[shops], demand[shops], count) if shops.size else demand
            short = ledger.sell(np.where(own > 1e-9 * demand, own, 0.0) if shops.size else own)
            short = (short + late if expected.item.size else short) * inputs.bought
            self.relief[(ledger.tally.cycles > cycles) & (self.runs_out < day) & np.isnan(self.relief)] = day
            self.runs_out[(short > 1e-6 * demand + 1e-9) & np.isnan(self.runs_out)] = day
            self.short += short * ~(day >= np.maximum(self.first_due, last_open))
            short_by_week[day // 7] += short
            np.maximum(season, surplus, out=season)
        self.on_hand[days] = held()
        # What will sell above today's pace has been bought for a season, and is no excess.
        most = np.maximum(most, figures.top_position() + season)
        self.schedule, today = _schedule(lines), lines[0][1]
        # Nor is it excess if a warehouse sends it on today.
        sent = (today.source >= 0) & (today.source == inputs.source[today.item])
        most += totals(today.source[sent], today.quantity[sent], count)
        self.most = np.where(inputs.bought, most, np.inf) + 0 * stock.net
        self.weekly = StockPath(opening.T, position.T, self._arriving(days // 7), short_by_week.T)

    def reorder_points(self, rows: Ints, days: Floats) -> Floats:
        """A row for each item and a column for each day, as the policy's safety stock would put them."""
        figures = self._figures
        items, lead = figures.inputs.items(rows), figures.lead_days[rows]
        points = np.array([items.later(int(day)).demand_to_cover(lead) for day in days])
        return np.nan_to_num(points + figures.spread(figures.safety_stock())[rows]).T

    def _arriving(self, weeks: int) -> Floats:
        stock, lines = self._stock, self.schedule
        found = np.zeros((3, stock.net.size, weeks + 1), np.float32)
        kind = np.append(np.zeros(stock.item.size, dtype=np.intp), np.where(lines.order_days > 0, 2, 1))
        week = np.minimum(np.append(np.round(stock.due), lines.due_days) // 7, weeks).astype(np.intp)
        np.add.at(
            found, (kind, np.append(stock.item, lines.item), week), np.append(stock.quantity, lines.quantity)
        )
        return found[:, :, :-1]


def _schedule(days: list[tuple[int, Lines]]) -> Schedule:
    def column(name: str) -> Any:
        return np.concatenate([getattr(lines, name) for _, lines in days])

    placed = np.repeat([float(day) for day, _ in days], [lines.item.size for _, lines in days])
    others = map(column, ("quantity", "price", "supplier", "source"))
    return Schedule(column("item"), placed, placed + column("due_days"), *others)
