"""Today's orders, gathered by supplier, the orders to come, and the sentences on them and on the budget."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, PurchaseOrder

from .clock import current_day
from .planning import Plan
from .tables.catalogue import Catalogue, PurchaseTerms
from .wording import counted, listed

__all__ = ["PurchaseOrder", "budget_outcome", "orders_outcome", "purchase_orders", "schedule_table"]


def purchase_orders(plan: Plan) -> list[PurchaseOrder]:
    """An order for each supplier from whom something is due today, the most money first."""
    return plan.orders


def terms_of(catalogue: Catalogue, items: Ints, suppliers: Iterable[str]) -> list[PurchaseTerms]:
    """How each of some items is bought from one supplier."""
    find, home = catalogue.purchase_terms, catalogue.home_currency
    if find is None:
        return [PurchaseTerms(currency=home)] * items.size
    found = map(find, items.tolist(), suppliers)
    return [each if each.currency or each.rate != 1 else replace(each, currency=home) for each in found]


def currency_of(catalogue: Catalogue, order: PurchaseOrder) -> tuple[str | None, float]:
    """The order's currency and its exchange rate, which is NaN if not known.

    Lines in several currencies give None, with a rate of 1 if every line's is known.
    """
    items = order.items[:1] if catalogue.purchase_terms is None else order.items
    terms = terms_of(catalogue, items, repeat(order.supplier))
    if len({each.currency for each in terms}) > 1:
        return None, 1 + 0 * sum(each.rate for each in terms)
    return terms[0].currency, terms[0].rate


def unconverted(catalogue: Catalogue) -> Bools:
    """The items whose money is not ours, for want of an exchange rate."""
    found = catalogue.unconverted
    return np.zeros(len(catalogue.skus), bool) if found is None else found


def schedule_table(plan: Plan) -> dict[str, Any]:
    """The lines of 52 weeks' orders. A move between locations names its source as the supplier.

    A move has no value. Nor has a line whose cost is estimated from a selling price or has no exchange rate.
    """
    catalogue, lines = plan.catalogue, plan.policy.schedule()
    today, estimated = np.datetime64(catalogue.today or current_day()), catalogue.estimated_costs

    def texts(column: list[str] | None) -> Any:
        return np.array(column or [""] * len(catalogue.skus), dtype=object)[lines.item]

    def dates(days: Floats) -> Any:
        return today + days.astype("timedelta64[D]")

    hidden = unconverted(catalogue) | (False if estimated is None else estimated)
    price = np.where(hidden[lines.item], np.nan, lines.price)
    sites = np.array(catalogue.locations or [""] * len(catalogue.skus), dtype=object)
    return {
        "sku": texts(catalogue.skus),
        "location": texts(catalogue.locations if catalogue.by_location else None),
        "supplier": np.where(lines.source < 0, lines.supplier, sites[lines.source]),
        "order_date": dates(lines.order_days),
        "due_date": dates(lines.due_days),
        "quantity": np.round(lines.quantity, 6),
        "value": np.round(lines.quantity * price, 6),
    }


def orders_outcome(plan: Plan) -> str:
    """Empty if nothing that is due has a price."""
    placed = [order for order in plan.orders if not order.wait]
    if not any(order.value for order in plan.orders):
        return ""
    text = f"Today's orders are worth {sum(order.value for order in placed):,.2f}"
    text += " at selling prices" * plan.catalogue.unit_cost_is_price
    currencies = (currency_of(plan.catalogue, order) for order in placed)
    if lacking := dict.fromkeys(name or "some lines" for name, rate in currencies if np.isnan(rate)):
        text = f"With no exchange_rate for {listed(lacking)} there is no total of today's orders"
    if named := sum(bool(order.supplier) for order in placed):
        text += f", from {counted(named, 'supplier')}"
    if unpriced := sum(len(set(order.items[np.isnan(order.prices)])) for order in placed):
        text += f", without {counted(unpriced, 'item')} whose cost is not known"
    if topped := sum(bool(order.top_ups.any()) for order in placed):
        text += f". Top up {counted(topped, 'order')} for the supplier's minimum or order cost"
        if added := int(
            np.count_nonzero((plan.results["to_order"] > 0) & (plan.results["order_today"] == 0))
        ):
            text += f", which adds {counted(added, 'item')} not yet due"
    if waiting := len(plan.orders) - len(placed):
        held = counted(sum(len(set(order.items)) for order in plan.orders if order.wait), "item")
        text += f". Hold back {counted(waiting, 'order')}, of {held}, until more is due from the supplier"
    return f"{text}."


def budget_outcome(plan: Plan) -> str:
    """Empty with no stock_budget."""
    planned = plan.results["status"] == "ok"
    if "budget_saving" not in plan.results or not planned.any():
        return ""
    budget, saving = (
        np.nanmax(plan.catalogue.values["stock_budget"]),
        plan.results["budget_saving"][planned][0],
    )
    value = np.asarray(plan.policy.stock_value)[planned].sum()
    text = f"The planned stock is worth {value:,.2f} of a budget of {budget:,.2f}"
    text += " at selling prices" * plan.catalogue.unit_cost_is_price
    if not saving:
        return f"{text}, so the budget changes nothing."
    invented = plan.catalogue.invented_costs
    if invented is not None and invented[planned].any():
        return f"{text}, and would be more without it."
    if value < 0.99 * budget:
        step = "The rest is too little for the next step up, such as a price break"
        return f"{text}. {step}, which would save about {100 * saving:,.2f} a year for each 100."
    return f"{text}. Each 100 more would save about {100 * saving:,.2f} a year."
