"""The decision, run forward on expected demand: the orders to come, and the stock ahead."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, rows_of
from ..inputs.arguments import Inputs
from ..inputs.rules import split_lines
from ..ordering.decision import Buyer, Decision
from ..stock.ledger import Ledger
from ..stock.state import Stock
from .figures import Figures

# The days between revisions of the policies, and the most for which a reorder point is kept.
_REVISION, _LIFE = 28, 364


@dataclass(frozen=True)
class Schedule:
    """An entry for each order line, by day and then by item. Days are calendar days, and today is 0."""

    item: Ints
    order_days: Floats
    due_days: Floats
    quantity: Floats
    price: Floats  # of one unit; NaN if unknown


@dataclass(frozen=True)
class StockPath:
    """A row for each item and a column for each day from today."""

    opening: Floats  # in the morning, before deliveries; negative is owed to customers
    arriving: Floats  # three such tables: open orders, today's order and later orders
    short: Floats
    position: Floats  # once the day's order is placed
    reorder_point: Floats


class StockAhead:
    """What the schedule shows. Each array has an entry for each item, and is NaN where its stock is unknown.

    `runs_out` is the first day of a shortage, `relief` the day of the next delivery, and `short` the units
    that go unserved until the open orders and the first new one have come. `most` is the most stock that the
    plan accounts for.
    """

    def __init__(self, figures: Figures, stock: Stock, days: int) -> None:
        self._figures, self._stock, inputs = figures, stock, figures.inputs
        self.rows = rows = rows_of(~np.isnan(stock.net))
        self.items, count = inputs.items(rows), inputs.count
        ahead, buyer = self.items.ahead, Buyer(inputs, figures.solution, _LIFE)
        ledger, most = self._ledger(np.arange(count)), np.zeros(count)
        self.runs_out, self.relief, self.first_due = np.full((3, count), np.nan)
        self.short, last_open = np.maximum(-stock.net, 0.0), np.zeros(count)
        np.maximum.at(last_open, stock.item, stock.due)
        demand, surplus, season = np.zeros((3, count))
        pace, lines = ahead.between(0.0, 28.0) / 28, []
        for day in range(days):
            if day % _REVISION == 0 and day:
                buyer = buyer.revised(day)
            if ledger.can_order.any():
                decision = buyer.decide(ledger.stock() if day else stock, day, ledger.can_order)
                placed = rows_of(decision.quantity > 0)
                lines.append(_lines(inputs, decision, placed, day))
                ledger.order(decision.quantity, decision.lands)
                self.first_due[placed] = np.fmin(self.first_due[placed], day + decision.lands[placed])
                most[placed] = np.maximum(most[placed], ledger.position[placed])
            demand[rows], cycles = ahead.between(float(day), day + 1.0), ledger.tally.cycles.copy()
            short = ledger.sell(demand)
            self.relief[(ledger.tally.cycles > cycles) & (self.runs_out < day) & np.isnan(self.relief)] = day
            self.runs_out[(short > 1e-6 * demand) & np.isnan(self.runs_out)] = day
            self.short += short * ~(day >= np.maximum(self.first_due, last_open))
            surplus[rows] += demand[rows] - pace
            np.maximum(season, surplus, out=season)
        # What will sell above today's pace has been bought for a season.
        self.most = np.maximum(most, figures.top_position() + season) + 0 * stock.net
        self.schedule = Schedule(*map(np.concatenate, zip(*lines, strict=True)))

    def _ledger(self, rows: Ints) -> Ledger:
        inputs, known = self._figures.inputs, np.zeros((2, self._stock.net.size))
        # Nobody is kept waiting for an item that is no longer bought.
        lost = np.where(inputs.column("discontinued")[self.rows] == 1, 1.0, self.items.lost_rate)
        known[:, self.rows] = lost, self.items.calendar_review()
        return Ledger(self._stock.take(rows), lost_rate=known[0, rows], review_days=known[1, rows])

    def path(self, rows: Ints, days: int) -> StockPath:
        """The stock of some items day by day, for no longer than the schedule. Their stock must be known."""
        items = self._figures.inputs.items(rows)
        ledger, stock, lines = self._ledger(rows), self._stock.take(rows), self.schedule
        place = np.full(self._stock.net.size, -1)
        place[rows] = np.arange(rows.size)
        theirs = rows_of((place[lines.item] >= 0) & (lines.order_days < days))
        item, ordered = place[lines.item[theirs]], lines.order_days[theirs].astype(np.intp)
        orders, lead = np.zeros((2, days, rows.size))
        np.add.at(orders, (ordered, item), lines.quantity[theirs])
        lead[ordered, item] = lines.due_days[theirs] - ordered
        arriving = np.zeros((3, rows.size, days + 1))
        np.add.at(
            arriving[0], (stock.item, np.minimum(np.round(stock.due), days).astype(np.intp)), stock.quantity
        )
        due = np.minimum(lines.due_days[theirs], days).astype(np.intp)
        np.add.at(arriving, (np.where(ordered > 0, 2, 1), item, due), lines.quantity[theirs])
        lead_days, safety = (
            self._figures.lead_days[rows],
            self._figures.spread(self._figures.safety_stock())[rows],
        )
        opening, short, position, points = np.empty((4, rows.size, days))
        for day in range(days):
            ledger.order(orders[day], lead[day])
            opening[:, day], position[:, day] = ledger.net, ledger.position
            points[:, day] = np.nan_to_num(items.later(day).demand_to_cover(lead_days) + safety)
            short[:, day] = ledger.sell(items.ahead.between(float(day), day + 1.0))
        return StockPath(opening, arriving[:, :, :-1], short, position, points)


def _lines(inputs: Inputs, decision: Decision, placed: Ints, day: int) -> tuple[np.ndarray, ...]:
    item, quantity = split_lines(placed, decision.quantity[placed], *inputs.line_limits)
    price = inputs.priced.take(item).price_of(quantity)
    return item, np.full(item.size, float(day)), day + decision.lands[item], quantity, price
