"""What it costs to buy more today than the policy calls for, or to put today's order off."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, given_or, ratio
from ..inputs.items import Items
from ..inputs.prices import Tiers
from ..inputs.rules import order_limits
from ..numerics.gamma import Gamma
from .breaks import Deal
from .optimiser import measured


@dataclass
class Buying:
    """Items with their plan and their position today. Orders have a row an item and a column an option."""

    items: Items
    tiers: Tiers
    deal: Deal
    position: Floats

    def take(self, rows: Ints) -> "Buying":
        return Buying(self.items.take(rows), self.tiers.take(rows), self.deal.take(rows), self.position[rows])

    def holding(self) -> Floats:
        """A year's holding of one unit, with a budget's charge."""
        return self.deal.holding_cost + np.nan_to_num(self.deal.charge_rate * self.deal.price)

    def rounded_up(self, order: Floats) -> Floats:
        """The next order that the pack size and the minimum allow."""
        items = self.items
        smallest = order_limits(items.pack_size, items.min_order, None)[0] + np.zeros(len(items))
        if items.pack_size is not None:
            pack = items.pack_size[:, None]
            order = given_or(np.ceil(order / pack - 1e-9) * pack, order)
        return np.maximum(order, smallest[:, None])

    def largest(self) -> Floats:
        """The largest order that max_order and max_cover_days allow."""
        items, days = self.items, self.deal.days
        # Sales that are lost before it lands take nothing from the order.
        lost = items.lost_rate * np.maximum(items.demand_over(days) - np.maximum(self.position, 0.0), 0.0)
        room = items.most_position(days) - self.position - lost * items.is_model("forecast")
        room = room if items.max_order is None else np.fmin(room, items.max_order)
        if items.pack_size is None:
            return room
        return given_or(np.floor(room / items.pack_size + 1e-9) * items.pack_size, room)

    def cost(self, order: Floats, due: Floats) -> Floats:
        """What an order costs above the one that is `due`, less what its further units would cost later.

        They are held until the stock that is ahead of them, above the reorder point, has been sold.
        """
        items, deal, holding = self.items, self.deal, self.holding()
        per_order = items.order_cost + deal.crash + items.penalty() * deal.short * (items.review() == 0)
        review = items.daily_demand * items.review()
        cycle = holding * (deal.quantity + review) / (2 * items.annual_demand)
        later = (ratio(per_order, deal.lot) + cycle + deal.price)[:, None]
        ahead, due = (self.above_point(due) + review)[:, None], due[:, None]
        more = order - due
        first, middle, last = (
            self._years_to_sell(np.maximum(ahead + part * more, 0.0)) for part in (0, 0.5, 1)
        )
        held = holding[:, None] * (first + 4 * middle + last) / 6
        paid = order * self.tiers.price_of(order) - due * self.tiers.price_of(due)
        return per_order[:, None] * (np.sign(order) - np.sign(due)) + paid + more * (held - later)

    def above_point(self, due: Floats) -> Floats:
        """How far today's order lifts the position above the reorder point. A forecast has its own point."""
        above = self.position + due - self.deal.reorder_point(self.items)
        return np.clip(above, 1e-9, np.where(due > 0, self.deal.quantity, np.inf))

    def _years_to_sell(self, units: Floats) -> Floats:
        items = self.items
        years = units / items.annual_demand[:, None]
        rows, columns = np.nonzero(items.is_model("forecast")[:, None] & np.isfinite(units))
        if items.outlook is not None and rows.size:
            lands = items.calendar_days(self.deal.days)[rows]
            days = items.outlook.days_until(items.row[rows], units[rows, columns], lands) + 0.5
            weeks = np.broadcast_to(items.weeks_per_year, len(items))[rows]
            years[rows, columns] = given_or(days, 1e6) / (7 * weeks)
        return years

    def at_best_break(self, due: Floats, needed: Floats) -> Floats:
        """Today's order, raised to a break where that pays. By a forecast it may fall to what is `needed`."""
        rows = np.flatnonzero((due > 0) & self.items.is_batched() & self.tiers.listed)
        some, order = self.take(rows), due[rows, None]
        least = np.where(needed[rows] > 0, np.minimum(needed, due)[rows], due[rows])[:, None]
        with np.errstate(all="ignore"):
            breaks = some.rounded_up(some.tiers.start[:, 1:])
            fits = np.isfinite(breaks) & (breaks > least) & (breaks <= some.largest()[:, None])
            fits &= some.tiers.price_of(breaks) < some.tiers.price_of(least)
            options = np.hstack([order, least, np.where(fits, breaks, order)])
            found = due.copy()
            found[rows] = options[np.arange(rows.size), some.cost(options, due[rows]).argmin(axis=1)]
        return found

    def demand(self, days: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of demand over the coming calendar days."""
        items = self.items
        own = days * items.days_per_week / 7
        mean, variance = items.demand_over(own), items.spread(own) ** 2
        if items.outlook is not None:
            foreseen = items.outlook.moments(items.row, 0.0, days)[1] + items.spread(0 * days) ** 2
            variance = np.where(items.is_model("forecast"), foreseen, variance)
        return mean, variance

    def cost_of_waiting(self, order: Floats, days: Floats) -> Floats:
        """The further shortage if the orders are placed some calendar days later, less the holding saved."""
        items, deal, holding = self.items, self.deal, self.holding()
        # A target sets a price on a shortage: the one at which its safety stock would just pay.
        risk = np.maximum(1 - measured(items, deal, "service"), 1e-6)
        implied = holding * deal.lot / (items.annual_demand * risk)
        penalty = np.maximum(items.penalty(), implied * items.has_target())
        lands = items.calendar_days(deal.days)
        now, later = (self._short(*self.demand(lands + wait)) for wait in (0.0, days))
        return penalty * np.maximum(later - now, 0.0) - holding * order * days / (7 * items.weeks_per_year)

    def _short(self, mean: Floats, variance: Floats) -> Floats:
        return Gamma(mean, variance).loss(np.maximum(self.position, 0.0))
