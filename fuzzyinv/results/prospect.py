"""The demand and the stock to expect under any demand model. A steady model's forecast is its rate."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, ratio
from ..forecasting.bands import bands
from ..forecasting.outlook import HORIZON
from ..inputs.fields import CODES
from ..inputs.open_orders import OpenOrders
from ..inputs.rules import order_due
from ..numerics.gamma import Gamma
from ..search.today import Stock
from .ahead import stock_of
from .policy import Policy

_BAND = np.array([0.1, 0.9])[:, None, None]


@dataclass(frozen=True)
class Shortfall:
    """What happens if demand comes as expected, before any order after today's can land."""

    runs_out: Floats  # the first day that the stock and the open orders cannot serve
    relief: Floats  # the day of the first delivery after that, today's order included
    short: Floats  # the most by which stock falls short before a later order could help


@dataclass(frozen=True)
class StockPath:
    """A row for each item and a column for each day from today."""

    opening: Floats  # in the morning, before deliveries; negative is owed to customers
    arriving: Floats  # three such tables: open orders, today's order and later orders
    short: Floats
    position: Floats  # once the day's order is placed
    reorder_point: Floats


class Prospect:
    """Days are calendar days from the morning of today. `rows` are items that have no fault."""

    def __init__(self, policy: Policy) -> None:
        self._policy, self._inputs, self._outlook = policy, policy._inputs, policy._inputs.outlook
        column = self._inputs.column
        self.foreseen = np.full(len(policy), self._inputs.model == CODES["forecast"])
        with np.errstate(all="ignore"):
            # Under a forecast, this is the rate of the time in which today's order would be sold.
            self.annual_rate = column("annual_demand")
            self._daily = self.annual_rate / (7 * column("weeks_per_year"))
            self._stretch = 7 / column("days_per_week")

    def calendar_days(self, rows: Ints, days: Floats) -> Floats:
        return days * self._stretch[rows]

    def demand(self, rows: Ints, until: Floats | float) -> Floats:
        found, theirs = self._daily[rows] * until, self.foreseen[rows]
        if self._outlook is not None:
            found[theirs] = self._outlook.demand(rows[theirs], 0.0, (until + np.zeros(rows.size))[theirs])
        return found

    def year(self, rows: Ints) -> Floats:
        found, theirs = self.annual_rate[rows], self.foreseen[rows]
        if self._outlook is not None:
            found[theirs] = self._outlook.year(rows[theirs])
        return found

    def variation(self, rows: Ints) -> Floats:
        """The standard deviation of an average week over its demand. A foreseen season is no variation."""
        weekly = self.year(rows) / self._inputs.column("weeks_per_year")[rows]
        sd = self._inputs.column("weekly_sd")[rows]
        if self._outlook is not None:
            sd = np.where(self.foreseen[rows], np.sqrt(weekly * self._outlook.learned.dispersion[rows]), sd)
        return ratio(sd, weekly)

    def days_until(self, rows: Ints, units: Floats) -> Floats:
        """How many whole days `units` will serve. NaN if that is more than some ten years."""
        units, theirs = np.maximum(units, 0.0), self.foreseen[rows]
        with np.errstate(all="ignore"):
            found = np.floor(units * (1 + 1e-9) / self._daily[rows])
        if self._outlook is not None:
            found[theirs] = self._outlook.days_until(rows[theirs], units[theirs])
        return np.where(found < HORIZON, found, np.nan)

    def band(self, rows: Ints, edges: Floats) -> Floats:
        """Expected, low and high demand from each edge to the next. Steady demand is taken as gamma."""
        mean, theirs = np.outer(self._daily[rows], np.diff(edges)), self.foreseen[rows]
        variance = np.outer(self._inputs.column("weekly_sd")[rows] ** 2 / 7, np.diff(edges))
        low, high = Gamma(mean, variance).quantile(_BAND)
        found = np.array([mean, np.minimum(low, mean), np.maximum(high, mean)])
        if self._outlook is not None and theirs.any():
            with np.errstate(all="ignore"):
                own = bands(self._outlook, rows[theirs], edges, self._inputs.whole[rows[theirs]])
            found[:, theirs] = own.expected, own.low, own.high
        return found

    def stock(self, rows: Ints) -> Stock:
        return stock_of(self._inputs, self._inputs.items(rows), self._result("lead_time_days", rows))

    def later_order(self, rows: Ints, order: Floats) -> Floats:
        """The day on which an order would land that is placed when the position next falls to r."""
        stock = self.stock(rows)
        above = stock.net + stock.orders.on_order(rows.size) + order - self._result("reorder_point", rows)
        lead_time = self.calendar_days(rows, self._result("lead_time_days", rows))
        return np.nan_to_num(self.days_until(rows, above), nan=HORIZON) + lead_time

    def shortfall(self, rows: Ints, order: Floats, lands: Floats) -> Shortfall:
        """`order` is placed today, and can be sold from the day `lands`."""
        stock = self.stock(rows)
        open_, count = stock.orders, rows.size
        runs_out = self.days_until(rows, stock.net + open_.on_order(count))
        lasts = self.days_until(rows[open_.item], _supply_before(stock))
        np.fmin.at(runs_out, open_.item[lasts < open_.due_days], lasts[lasts < open_.due_days])

        stock = Stock.of(stock.net, open_.joined(OpenOrders(np.arange(count), order, lands)), lands)
        item, due = stock.orders.item, stock.orders.due_days
        # A forecast orders by the stock as it will be. A steady plan waits for the reorder point.
        last = np.where(self.foreseen[rows], lands, np.maximum(self.later_order(rows, order), lands))
        short, relief = np.zeros(count), np.full(count, np.nan)
        np.maximum.at(
            short, item, self.demand(rows[item], np.minimum(due, last[item])) - _supply_before(stock)
        )
        helps = (due > runs_out[item]) & (stock.orders.quantity > 0)
        np.fmin.at(relief, item[helps], due[helps])
        return Shortfall(runs_out, relief, short)

    def path(self, rows: Ints, order: Floats, lands: Floats, days: int) -> StockPath:
        """The stock if demand comes as expected. Of what is short, the planned share is lost.

        Later orders keep today's quantity and safety stock, with a reorder point that follows the forecast.
        """
        stock, items, each = self.stock(rows), self._inputs.items(rows), np.arange(rows.size)
        quantity, point, lead = (
            self._result(n, rows) for n in ("order_quantity", "reorder_point", "lead_time_days")
        )
        bought = (quantity > 0) & (self._inputs.column("discontinued")[rows] != 1)
        review, covered = (
            np.maximum(items.calendar_review(), 1.0),
            items.calendar_days(lead + items.review() / 2),
        )
        safety = point - self.demand(rows, covered)

        def on(day: Floats) -> Ints:
            return np.minimum(np.ceil(day - 1e-9), days).astype(np.intp)

        arriving = np.zeros((3, rows.size, days + 1))
        np.add.at(arriving[0], (stock.orders.item, on(stock.orders.due_days)), stock.orders.quantity)
        arriving[1, each, on(lands)] = order
        opening, short, position, points = np.empty((4, rows.size, days))
        net, coming, sold = stock.net, arriving.sum(axis=(0, 2)), self.demand(rows, 0.0)
        for day in range(days):
            points[:, day] = np.where(bought, safety + self.demand(rows, day + covered) - sold, 0.0)
            chance = bought & (day > 0) & (day // review > (day - 1) // review)
            later = np.where(chance, order_due(points[:, day] - net - coming, quantity), 0.0)
            arriving[2, each, on(day + items.calendar_days(lead))] += later
            opening[:, day], position[:, day] = net, net + coming + later
            landed, wanted = arriving[:, :, day].sum(axis=0), self.demand(rows, day + 1.0) - sold
            short[:, day] = np.maximum(wanted - np.maximum(net + landed, 0.0), 0.0)
            net = net + landed - wanted + items.lost_rate * short[:, day]
            coming, sold = coming + later - landed, sold + wanted
        return StockPath(opening, arriving[:, :, :-1], short, position, points)

    def _result(self, name: str, rows: Ints) -> Floats:
        return np.atleast_1d(getattr(self._policy, name))[rows]


def _supply_before(stock: Stock) -> Floats:
    """For each order, its item's net stock and earlier orders."""
    item, quantity = stock.orders.item, stock.orders.quantity
    before = np.cumsum(quantity) - quantity
    return stock.net[item] + before - before[np.searchsorted(item, item)]
