"""The two ways in: find the best policy, or cost a given one."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools
from .fuzzy import Triangular
from .inputs.arguments import Inputs, gather
from .inputs.checks import find_faults
from .inputs.faults import Fault, InputError, raise_any
from .inputs.fields import COSTS, GIVEN_POLICY, ITEM, SETTINGS, described
from .inputs.history import History
from .inputs.items import Items
from .inputs.links import Kits
from .inputs.offers import Offers
from .inputs.order_days import Closures
from .inputs.prices import Prices
from .inputs.promotions import Promotions
from .inputs.stock_lists import CustomerOrders, OpenOrders, StockLots
from .leadtime import LeadTime
from .preparation import prepared
from .results.figures import Figures, given_policy
from .results.policy import Policy
from .search.solution import Solution, by_supplier, searched

_UNSETTLED = "the search did not converge to 1e-9: check this item's figures for a mistake in size or unit"


def solve(
    annual_demand: ArrayLike | None = None,
    weekly_sd: ArrayLike | None = None,
    order_cost: ArrayLike | None = None,
    holding_cost: ArrayLike | None = None,
    shortage_cost: ArrayLike | None = None,
    lost_margin: ArrayLike | None = None,
    lead_time: LeadTime | ArrayLike | None = None,
    lost_rate: Triangular | ArrayLike | None = None,
    *,
    history: History | None = None,
    open_orders: OpenOrders | None = None,
    forecast: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    today: date | None = None,
    unit_cost: ArrayLike | None = None,
    holding_rate: ArrayLike | None = None,
    prices: Prices | None = None,
    promotions: Promotions | None = None,
    skus: ArrayLike | None = None,
    suppliers: ArrayLike | None = None,
    min_order_value: Mapping[str, float] | None = None,
    kits: Kits | None = None,
    replaced_by: ArrayLike | None = None,
    replaced_on: ArrayLike | date | None = None,
    like: ArrayLike | None = None,
    customer_orders: CustomerOrders | None = None,
    lots: StockLots | None = None,
    offers: Offers | None = None,
    next_order_date: ArrayLike | date | None = None,
    closures: Closures | None = None,
    supplied_by: ArrayLike | None = None,
    **settings: Any,
) -> Policy:
    """The order quantity, reorder point and lead time of least expected annual cost.

    Minimises Ouyang and Chang's equation (11). Any number may be an array, one value an item, and None
    or NaN is a value not given. With plain numbers, bad input raises InputError. With arrays, the bad
    items get the status "error" and the rest are planned.

    Arguments:
        {item}
        lead_time: Days from placing an order to having it in stock, or a LeadTime that can be shortened.
        lost_rate: The share of a shortage that is lost, from 0 to 1, or a Triangular if it is uncertain.
            With "measured", it is taken from the history's stockouts, between alpha_low and alpha_high.
        history: A History of sales. It gives annual_demand and weekly_sd where they are left out.
        open_orders: An OpenOrders, with the days on which they are due. It stands in for on_order.
        forecast: Your own figures for the periods after the history, a row an item, and NaN where you have
            none. Under demand_model="forecast" they replace ours. With no history, the periods are weeks.
        groups: A name for each item. Under demand_model="forecast", items of one name may share a season.
        today: The day of planning, if it is later than the day after the history's `end`.
        unit_cost: The price of one unit, which stock_budget and purchase orders need.
        holding_rate: The share of the price that a year in stock costs. It stands in for holding_cost.
        prices: A Prices, with lower prices for larger orders. The search then counts the goods too.
        promotions: A Promotions, past and coming, for demand_model="forecast". The history needs its `end`.
        skus: A name for each item. Items of one name, as at several locations, respond alike to promotions.
        suppliers: A name for each item. One supplier's items share a purchase order.
        min_order_value: The least that an order may be worth, by the supplier's name.
        kits: A Kits. A kit is not bought, and its demand falls on its parts.
        replaced_by: For each item, the position of the one that takes its history and stock, or None.
        replaced_on: For each item, the date from which it is replaced. None is already.
        like: For each item, the position of one whose demand it borrows while it is new, or None.
        customer_orders: A CustomerOrders. It stands in for allocated.
        lots: A StockLots, with the days on which parts of on_hand expire.
        offers: An Offers, for the items that have several suppliers.
        next_order_date: With review_days, one of the dates on which orders are placed. None is today.
        closures: A Closures. The last order before a closure covers it.
        supplied_by: For each item, the position of the one that it draws from, as a warehouse, or None.

    Settings, each given by name:
        {settings}

    >>> solve(600, 7, 200, 20, 50, 150, LeadTime([(20, 6, 0.4), (20, 6, 1.2), (16, 9, 5.0)]),
    ...       Triangular(0.4, 0.5, 0.9))
    Policy(order_quantity=120.92, reorder_point=72.84, lead_time_days=28.0, annual_cost=2954.09)
    """
    values = (annual_demand, weekly_sd, order_cost, holding_cost, shortage_cost, lost_margin)
    beside = {
        "open_orders": open_orders, "forecast": forecast, "groups": groups, "today": today, "prices": prices,
        "unit_cost": unit_cost, "holding_rate": holding_rate, "promotions": promotions, "skus": skus,
        "suppliers": suppliers, "min_order_value": min_order_value, "kits": kits, "replaced_by": replaced_by,
        "replaced_on": replaced_on, "like": like, "customer_orders": customer_orders, "lots": lots,
        "offers": offers, "next_order_date": next_order_date, "closures": closures,
        "supplied_by": supplied_by,
    }  # fmt: skip
    settings |= {name: each for name, each in beside.items() if each is not None}
    inputs = gather(dict(zip(COSTS, values, strict=True)), lead_time, lost_rate, history, settings)
    inputs = prepared(inputs)
    items, faults = _sound_items(inputs, (inputs.values["annual_demand"] > 0) & inputs.bought)
    solution, unsettled = searched(inputs, items)
    figures = Figures(inputs, solution)
    if inputs.tiers is not None and (budget := inputs.budget()):
        _refuse_if_over(budget, float(figures.stock_value().sum()))
    faults += [Fault(item, "", "", _UNSETTLED) for item in unsettled.tolist()]
    faults.sort(key=lambda fault: fault.item)
    if inputs.single:
        raise_any(faults)
    return Policy(figures, faults)


def evaluate(
    order_quantity: ArrayLike,
    reorder_point: ArrayLike,
    annual_demand: ArrayLike | None = None,
    weekly_sd: ArrayLike | None = None,
    order_cost: ArrayLike | None = None,
    holding_cost: ArrayLike | None = None,
    shortage_cost: ArrayLike | None = None,
    lost_margin: ArrayLike | None = None,
    lead_time: LeadTime | ArrayLike | None = None,
    lost_rate: Triangular | ArrayLike | None = None,
    *,
    crashed_to_days: ArrayLike | None = None,
    history: History | None = None,
    **settings: Any,
) -> Policy:
    """The cost and service of a given policy: equations (1) and (9).

    Arguments, besides those of `solve`:
        {policy}

    >>> round(evaluate(150, 100, 600, 7, 200, 20, 50, 150, lead_time=28, lost_rate=0.5).annual_cost, 2)
    3377.02
    """
    values = (annual_demand, weekly_sd, order_cost, holding_cost, shortage_cost, lost_margin)
    given = {
        "order_quantity": order_quantity,
        "reorder_point": reorder_point,
        "crashed_to_days": crashed_to_days,
    }
    inputs = gather(given | dict(zip(COSTS, values, strict=True)), lead_time, lost_rate, history, settings)
    inputs = prepared(inputs)
    items, faults = _sound_items(inputs, np.ones(inputs.count, dtype=bool))
    if inputs.single:
        raise_any(faults)
    choice = given_policy(inputs, items, *(inputs.values[name][items.row] for name in given))
    return Policy(Figures(inputs, by_supplier(inputs, Solution(items, choice, None))), faults)


solve.__doc__ = str(solve.__doc__).format(
    item=described(ITEM[name] for name in COSTS), settings=described(SETTINGS.values())
)
evaluate.__doc__ = str(evaluate.__doc__).format(policy=described(GIVEN_POLICY.values()))


def _refuse_if_over(budget: float, least: float) -> None:
    if least > budget * (1 + 1e-9):
        raise InputError(
            f"stock_budget ({budget:,.2f}) is too small for the service targets, ordering rules and least "
            f"safety stock: the least that would do is {np.ceil(least * 100) / 100:,.2f}. Raise it to that"
        )


def _sound_items(inputs: Inputs, wanted: Bools) -> tuple[Items, list[Fault]]:
    faults = find_faults(inputs)
    if faults:
        wanted[[fault.item for fault in faults]] = False
    return inputs.items(slice(None) if wanted.all() else np.flatnonzero(wanted)), faults
