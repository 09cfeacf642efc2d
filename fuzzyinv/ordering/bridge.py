"""An order from a faster supplier, for stock that will run out before the usual one can deliver."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats, Ints, given_or, ratio, rows_of, totals
from ..inputs.arguments import Inputs
from ..inputs.items import Items
from ..inputs.rules import placeable
from ..numerics.gamma import Gamma
from ..numerics.roots import least_that
from ..stock.state import Stock


@dataclass
class Bridges(Columns):
    """An entry for each bridging order."""

    item: Ints
    offer: Ints
    quantity: Floats
    lands: Floats
    cost: Floats  # above buying the same from the usual supplier
    saving: Floats  # the shortage that it prevents, less that cost

    @classmethod
    def none(cls) -> "Bridges":
        return cls(*np.zeros((2, 0), dtype=np.intp), *np.zeros((4, 0)))


def bridges(
    offered: Inputs, offers: Ints, items: Items, stock: Stock, price: Floats, relief: Floats, day: int
) -> Bridges:
    """The best of the `offers` for each item that needs one.

    `items`, `stock`, `price` and `relief` have an entry for each offer: its item, that item's stock and usual
    price, and the days until the usual supplier could deliver.
    """
    fast = offered.items(offers)
    lands, ahead = fast.lands(fast.normal_days()), items.ahead
    # It can wait if the stock is likely to last until an order at the next chance would land.
    later = np.minimum(lands + offered.order_days.next_from(day + 1)[offers] - day, relief)
    # No order can prevent a shortage before it lands.
    then = stock.landed(lands)
    _, supply, moment = then.lowest(ahead, later)
    urgent = ahead.between(0.0, moment) + np.sqrt(ahead.variance(moment)) > supply
    rows = rows_of(urgent & (then.lowest(ahead, relief)[0] > 0))
    if not rows.size:
        return Bridges.none()
    offers, fast, items, stock = offers[rows], fast.take(rows), items.take(rows), stock.take(rows)
    lands, relief, price, ahead = lands[rows], relief[rows], price[rows], items.ahead
    _, supply, moment = then.take(rows).lowest(ahead, relief)
    # Sales that are lost before it lands take nothing from it.
    supply = supply + items.lost_rate * stock.short(ahead, lands)
    demand, window = Gamma(ahead.between(0.0, moment), ahead.variance(moment)), ahead.between(lands, relief)
    assert offered.suppliers is not None
    tiers, suppliers = offered.priced.take(offers), offered.suppliers.take(offers)

    def short(order: Floats | float) -> Floats:
        have = supply + order
        return np.minimum(demand.loss(np.maximum(have, 0.0)) + np.maximum(-have, 0.0), window)

    # A unit is held for half of the gap on average, and a year has 364 days.
    premium = np.nan_to_num(tiers.price[:, 0] - price) + items.holding_cost * (relief - lands) / 728
    chance = np.clip(1 - ratio(premium, items.penalty()), 0.0, 0.99)
    paying = np.where(chance > 0, demand.quantile(chance) - supply, 0.0)
    # The plan counts on some shortage, so a target is at stake only if all of a lead time's is used up.
    allowed = np.fmin(*(1 - given_or(each, 0.0) for each in items.targets()))
    at_stake = short(0.0) > allowed * ahead.between(0.0, relief)
    most = demand.quantile(0 * chance + 0.999) - supply
    enough = least_that(lambda part: short(part * most) <= allowed * window, rows.size, 1, 12)
    order = np.maximum(paying, at_stake * np.minimum(enough, 1) * most)

    def lines(order: Floats) -> tuple[Floats, Floats]:
        order = placeable(fast, order)
        return order, np.nan_to_num(order * tiers.price_of(order))

    # Its lines are raised together to a supplier's minimum.
    order, value = lines(order)
    order, value = lines(
        order * np.maximum(ratio(suppliers.minimum, suppliers.total(value)), 1)[suppliers.code]
    )
    freight = suppliers.order_cost[suppliers.code] * suppliers.shares(order)
    cost = np.nan_to_num(order * (tiers.price_of(order) - price)) + fast.order_cost + freight
    saving = items.penalty() * (short(0.0) - short(order)) - cost
    wanted = rows_of((order > 0) & (at_stake | (saving > 0)))
    wanted = wanted[
        np.lexsort((-saving[wanted], short(order)[wanted] > (allowed * window)[wanted], items.row[wanted]))
    ]
    found = Bridges(items.row, offers, order, lands, cost, saving).take(wanted)
    found = found.take(np.diff(found.item, prepend=-1) != 0)
    code = offered.suppliers.code[found.offer]
    worth = np.nan_to_num(
        found.quantity * offered.priced.take(found.offer).price_of(found.quantity), nan=np.inf
    )
    return found.take(totals(code, worth, suppliers.minimum.size)[code] >= suppliers.minimum[code] - 1e-9)
