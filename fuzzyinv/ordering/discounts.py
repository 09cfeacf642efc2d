"""Whether to raise one order to a price break, or to let it fall below one."""

import numpy as np

from ..arrays import Floats, given_or, ratio
from ..inputs.items import Items
from ..inputs.prices import Tiers
from ..inputs.rules import order_due, placeable
from ..search.breaks import Deal


def at_best_break(items: Items, tiers: Tiers, deal: Deal, due: Floats, below: Floats, room: Floats) -> Floats:
    """The cheapest of the order that is `due` and the breaks within `room`.

    Under a forecast, the order that would do without the breaks is tried too, as a season may be ending.
    """
    plain = np.minimum(order_due(below, deal.plain_quantity), due)
    least = np.where(items.is_foreseen() & (plain > 0), plain, due)
    largest = room if items.max_order is None else np.fmin(room, items.max_order)
    options = [due, least]
    for start in tiers.start.T[1:]:
        size = placeable(items, start)
        fits = (size > least) & (size <= largest * (1 + 1e-9)) & np.isfinite(size)
        options.append(np.where(fits & (tiers.price_of(size) < tiers.price_of(least)), size, due))
    above = np.clip(due - below, 1e-9, deal.quantity)
    return np.choose(np.argmin([_cost(items, tiers, deal, each, due, above) for each in options], 0), options)


def _cost(items: Items, tiers: Tiers, deal: Deal, order: Floats, due: Floats, above: Floats) -> Floats:
    """What an order costs above the one that is `due`, less what its further units would cost later.

    They are held until the stock that is ahead of them, `above` the reorder point, has been sold.
    """
    per_order = items.order_cost + deal.crash + items.penalty() * deal.short * (items.review() == 0)
    review, more = items.daily_demand * items.review(), order - due
    cycle = items.holding_cost * (deal.quantity + review) / (2 * items.annual_demand)
    later = ratio(per_order, deal.lot) + cycle + deal.price
    first, middle, last = (
        given_or(items.ahead.days_until(above + review + part * more, items.lands(deal.days)) + 0.5, 1e6)
        for part in (0, 0.5, 1)
    )
    held = items.holding_cost * (first + 4 * middle + last) / (6 * 7 * items.weeks_per_year)
    return order * tiers.price_of(order) - due * tiers.price_of(due) + more * (held - later)
