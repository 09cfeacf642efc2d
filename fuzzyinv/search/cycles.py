"""How often to order from a supplier that has a minimum or a cost for each purchase order.

This is the joint replenishment problem. Each item is then planned as if it were reviewed once a cycle, and a
slow item skips cycles because its own order quantity lasts for several.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, ratio
from ..inputs.items import Items
from ..inputs.suppliers import Suppliers
from ..numerics.roots import least_that
from .breaks import Deal
from .optimiser import optimise_at

# Safety stock moves the best cycle away from the one for certain demand, so these multiples of that are
# costed. The cost is so flat that a cycle half way between two of them is at most 2% cheaper.
_MULTIPLES = (0.55, 0.75, 1.0, 1.3)
_LONGEST = 364


def with_cycles(items: Items, deal: Deal, suppliers: Suppliers) -> Items:
    """The items, with the days between their supplier's orders as their review period if that is longer."""
    chance = suppliers.least(items.calendar_days(items.chance()))
    cycle = _for_the_minimum(items, deal, suppliers, chance)
    if (rows := np.flatnonzero(suppliers.order_cost[suppliers.code] > 0)).size:
        some, theirs = deal.terms(items).take(rows), suppliers.take(rows)
        cheapest = _cheapest(some, deal.take(rows), theirs, chance, cycle)
        cycle = np.where(suppliers.order_cost > 0, cheapest, cycle)
    return _reviewed(items, cycle[suppliers.code])


def _reviewed(items: Items, cycle: Floats) -> Items:
    days = cycle * items.days_per_week / 7
    return replace(items, review_days=np.where(days > items.chance() * (1 + 1e-9), days, items.review()))


def _for_the_minimum(items: Items, deal: Deal, suppliers: Suppliers, chance: Floats) -> Floats:
    """The longest cycle, in days and of whole chances to order, that sells no more than the minimum."""
    price, lands, code = np.nan_to_num(deal.price), items.calendar_days(deal.days), suppliers.code

    def is_over(days: Floats) -> Bools:
        sold = items.ahead.between(lands, lands + days[code])
        return suppliers.total(price * sold) > suppliers.minimum * (1 + 1e-9)

    days = np.minimum(least_that(is_over, chance.size, 512, 9) - 1, _LONGEST)
    # A minimum that any one line reaches never binds. One that is in unknown prices cannot be planned for.
    binds = (suppliers.least(price * deal.quantity) < suppliers.minimum) & (suppliers.total(price) > 0)
    return np.maximum(np.floor(days / chance + 1e-9) * binds, 1) * chance


def _cheapest(items: Items, deal: Deal, suppliers: Suppliers, chance: Floats, least: Floats) -> Floats:
    """Starts from the cycle of Silver (1976), "A simple method of determining order quantities in joint
    replenishments under deterministic demand": the EOQ of the items that are in every order.
    """
    code, year = suppliers.code, 7 * items.weeks_per_year
    holding = items.charged().holding_cost * items.annual_demand / year**2
    lasts = ratio(deal.quantity, items.ahead.daily)
    cycle = np.full(chance.size, np.inf)
    for _ in range(8):
        always = lasts <= np.maximum(cycle, suppliers.least(lasts))[code]
        fixed = suppliers.order_cost + suppliers.total((items.order_cost + deal.crash) * always)
        cycle = np.sqrt(ratio(2 * fixed, suppliers.total(holding * always)))
    tried = np.round(np.outer(_MULTIPLES, np.minimum(cycle, _LONGEST)) / chance) * chance
    tried, costs = np.fmax(tried, least), []
    for days in tried:
        reviewed = replace(
            items, review_days=np.maximum(days[code] * items.days_per_week / 7, items.review())
        )
        choice = optimise_at(reviewed, deal.days)
        costs.append(
            suppliers.total((choice.cost + choice.charge(items)) / year) + suppliers.order_cost / days
        )
    return tried[np.argmin(costs, axis=0), np.arange(chance.size)]
