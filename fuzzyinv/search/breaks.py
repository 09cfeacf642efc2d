"""The best policy where the price depends on the size of the order, or money in stock has a price."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, given_or
from ..demand.cost import Choice
from ..demand.models import by_model
from ..inputs.items import Items
from ..inputs.prices import Tiers
from ..inputs.rules import order_limits
from .ceiling import is_over
from .optimiser import optimise


@dataclass
class Deal(Choice):
    """A policy with the mean price that it pays, and the terms on which it was chosen."""

    price: Floats
    holding_cost: Floats
    # The ordering rules, narrowed to its tier.
    min_order: Floats
    max_order: Floats
    # The yearly charge on one unit of money in stock: a budget's multiplier.
    charge_rate: Floats
    crash_saving: Floats
    price_saving: Floats
    # What Q would be if the breaks were ignored.
    plain_quantity: Floats
    # The mean stock on the shelves, and the fill rate that it gives. NaN until `shelves.valued` is called.
    held: Floats
    fill: Floats

    def terms(self, items: Items) -> Items:
        """The items as they were searched, so that a search on other assumptions is comparable."""
        charge = np.nan_to_num(self.charge_rate * self.price)
        return replace(
            items,
            holding_cost=self.holding_cost,
            min_order=self.min_order,
            max_order=self.max_order,
            charge=charge if charge.any() else None,
        )

    def value(self) -> Floats:
        return self.price * self.held

    def charged_value(self) -> Floats:
        """The part of the value on which the search puts a budget's charge."""
        return self.price * (self.quantity / 2 + self.stock)

    def outlay(self, items: Items) -> Floats:
        """The annual cost with the goods."""
        return self.cost + np.nan_to_num(self.price) * items.annual_demand


def priced(items: Items, tiers: Tiers, choice: Choice, rate: float = 0.0) -> Deal:
    """Given policies, with their cost at the price that they pay."""
    price, count = mean_price(items, tiers, choice), len(items)
    holding = tiers.holding_cost(price, items.holding_cost)
    cost = choice.parts(replace(items, holding_cost=holding)).total()
    rules = (np.full(count, np.nan if rule is None else rule) for rule in (items.min_order, items.max_order))
    columns = [
        *(np.array(each) for each in vars(replace(choice, cost=cost)).values()),
        price,
        holding,
        *rules,
    ]
    return Deal(
        *columns,
        np.full(count, rate),
        *np.zeros((2, count)),
        choice.quantity.copy(),
        *np.full((2, count), np.nan),
    )  # type: ignore[call-arg]


def mean_price(items: Items, tiers: Tiers, choice: Choice) -> Floats:
    """Where one order may hold several Q, its size varies, and some orders reach a break that Q does not."""
    price = tiers.price_of(choice.quantity)
    above = np.isfinite(tiers.start) & (tiers.start > choice.quantity[:, None] * (1 + 1e-9))
    rows = np.flatnonzero(items.is_batched() & above.any(axis=1))
    for model, block in by_model(items.take(rows)):
        own = rows[block]
        with np.errstate(all="ignore"):
            demand = model.demand(items.take(own), choice.days[own])
            shares = demand.bought_in(
                choice.quantity[own], np.where(above[own], tiers.start[own], 1.0)[:, 1:]
            )
        price[own] += np.sum(np.diff(tiers.price[own]) * shares, axis=1, where=above[own, 1:])
    return price


def best_deal(items: Items, tiers: Tiers, rate: float = 0.0, money: Floats | None = None) -> Deal:
    """The least cost with the goods, and with `rate` a year on the value of stock. `money` limits that value.

    Ignores the breaks first. Then tries each tier that a bound cannot rule out, from the largest down.
    """
    best = _at_price(items, tiers, tiers.price[:, 0], rate, money)
    if tiers.start.shape[1] == 1:
        return best
    quantity, first, plain = best.quantity.copy(), tiers.price[:, 0], _charged_outlay(items, best)
    least, over = plain.copy(), _is_over(items, best, money)
    plain_cost, plain_holding = best.cost + rate * best.charged_value(), best.holding_cost + rate * best.price
    for tier in reversed(range(tiers.start.shape[1])):
        later = np.isfinite(tiers.start[:, tier + 1 :])
        end = tiers.start[:, tier + 1 :].min(axis=1, initial=np.inf)
        # An order that outgrows its tier only gains by it, unless a later tier is dearer.
        rises = np.any(later & (tiers.price[:, tier + 1 :] > tiers.price[:, tier, None]), axis=1)
        low = np.fmax(tiers.start[:, tier], np.nan if items.min_order is None else items.min_order)
        high = np.where(rises, end * (1 - 1e-6), np.nan)
        high = high if items.max_order is None else np.fmin(high, items.max_order)
        smallest, largest = order_limits(items.pack_size, low, high)
        price = tiers.price_of(np.maximum(low, np.where(rises, 0.0, items.daily_demand * items.review())))
        holding = tiers.holding_cost(price, items.holding_cost) + rate * price
        same = (low <= quantity) & (quantity < end) & (holding == items.holding_cost + rate * first)
        scaled = plain_cost * np.minimum(holding / plain_holding, 1.0) * 0.99
        bound = np.maximum(scaled, holding * (smallest / 2 - 1))
        bound += items.annual_demand * np.where(items.is_batched(), tiers.price.min(axis=1), price)
        hopeful = (bound < least) | (items.least_factor() < 0)
        wanted = (hopeful & ~same & (rises | (quantity < end))) | (money is not None)
        rows = np.flatnonzero(wanted & tiers.listed & np.isfinite(low) & (smallest <= largest))
        if not rows.size:
            continue
        some, theirs = replace(items, min_order=low, max_order=high).take(rows), tiers.take(rows)
        limit = None if money is None else money[rows]
        tried = _at_price(some, theirs, price[rows], rate, limit)
        total, spills = _charged_outlay(some, tried), _is_over(some, tried, limit)
        allowed = ~spills | (over[rows] & (tried.quantity <= quantity[rows]))
        better = (allowed & (total < least[rows])) | (over[rows] & ~spills)
        best.put(rows[better], tried.take(better))
        least[rows[better]], over[rows[better]] = total[better], spills[better]
    best.price_saving, best.plain_quantity = np.maximum(plain - least, 0.0), quantity
    return best


def _at_price(items: Items, tiers: Tiers, price: Floats, rate: float, money: Floats | None) -> Deal:
    terms = replace(
        items,
        holding_cost=tiers.holding_cost(price, items.holding_cost),
        charge=rate * price if rate else None,
        most_held=None if money is None else money / price,
    )
    choice, uncrashed = optimise(terms)
    deal = priced(items, tiers, choice, rate)
    deal.crash_saving = uncrashed - choice.cost
    deal.cost[np.isnan(choice.cost)] = np.nan
    return deal


def _charged_outlay(items: Items, deal: Deal) -> Floats:
    return deal.outlay(items) + deal.charge_rate * given_or(deal.charged_value(), 0.0)


def _is_over(items: Items, deal: Deal, money: Floats | None) -> Bools:
    return is_over(items if money is None else replace(items, most_held=money / deal.price), deal)
