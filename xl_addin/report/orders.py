"""Today's purchase orders as the report shows them, and as a table for import."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyinv.face import Floats, Ints, Prospect, given_or

from ..planning import Plan, what_to_shorten
from ..purchasing import PurchaseOrder, currency_of, terms_of, unconverted
from ..start.log import order_number
from ..tables.catalogue import PurchaseTerms
from .csv_text import plain_numbers

NO_SUPPLIER = "No supplier named"


def dates_from(today: date, days: Floats) -> list[date | None]:
    """NaN gives None."""
    return (np.datetime64(today) + np.ceil(days - 1e-9).astype("timedelta64[D]")).tolist()


def texts_of(column: list[Any] | None, items: Ints) -> list[Any]:
    return [column[item] if column else "" for item in items.tolist()]


def known_total(amounts: Floats) -> float:
    """The sum of those that are known, or NaN if none is."""
    return np.nan if np.isnan(amounts).all() else float(np.nansum(amounts))


@dataclass(frozen=True)
class OrderLines:
    """The lines of all the orders that are placed, one order after another."""

    order: Ints  # the place of each line's order
    item: Ints
    units: Floats  # of stock
    due_days: Floats
    terms: list[PurchaseTerms]
    factor: Floats  # the stock units in what is bought
    rate: Floats  # what the line's currency costs in ours, and 1 where that is not known
    price: Floats  # of what is bought, in the line's currency
    breaks: list[tuple[Floats, Floats]]  # least quantities and their prices, in those terms
    is_shown: Any  # A supplier must never see a cost that is estimated from a selling price.

    @property
    def quantity(self) -> Floats:
        return np.round(self.units / self.factor, 9)

    @property
    def shown_price(self) -> Floats:
        return np.where(self.is_shown, self.price, np.nan)


class Orders:
    """`placed` leaves out the orders that are put off. The arrays have an entry for each item."""

    def __init__(self, plan: Plan, prospect: Prospect, today: date) -> None:
        self.plan, self.today, results, decision = plan, today, plan.results, prospect.today
        self.all = plan.orders
        self.placed = [order for order in self.all if not order.wait]
        self.count_before = 0  # of the order numbers that earlier plans of this day have taken
        need, estimated = np.nan_to_num(decision.need), plan.catalogue.estimated_costs
        self.top_up, self.held = np.maximum(decision.quantity - need, 0.0), need * (decision.wait > 0)
        self.lands, self.moves = decision.lands, decision.transfers
        self.moved = np.bincount(self.moves.item, self.moves.quantity, need.size)
        self.estimated = np.zeros(need.size, bool) if estimated is None else estimated
        self.unconverted = unconverted(plan.catalogue)
        self.quantity, self.worth = np.zeros((2, need.size))  # of what is bought, bridging lines included
        for order in self.placed:
            np.add.at(self.quantity, order.items, order.quantities)
            np.add.at(self.worth, order.items, order.quantities * self._costs(order))
        self.items: Ints = np.flatnonzero(self.quantity > 0)

        self.days_cut = np.where(decision.quantity > 0, results["normal_lead_time_days"] - decision.days, 0.0)
        self.expedited: Ints = np.flatnonzero(self.days_cut > 1e-9)
        self.fee, self.saving = np.full((2, need.size), np.nan)
        if (items := self.expedited).size:
            self.fee[items] = plan.catalogue.lead_time.take(items).crash_cost(decision.days[items])
            # A forecast picks the speed of each order. A steady plan pays for the same speed every time.
            with np.errstate(all="ignore"):
                usual = results["crash_saving"] / plan.policy.orders_per_year
            saving = np.where(prospect.foreseen, results.get("expedite_saving", usual), usual)
            self.saving[items] = saving[items]

    @cached_property
    def lines(self) -> OrderLines:
        def joined(name: str) -> Floats:
            return np.concatenate([np.zeros(0), *(getattr(order, name) for order in self.placed)])

        item, units, price = joined("items").astype(np.intp), joined("quantities"), joined("prices")
        order = np.repeat(np.arange(len(self.placed)), [len(order.items) for order in self.placed])
        terms = terms_of(self.plan.catalogue, item, texts_of([each.supplier for each in self.placed], order))
        factor, rate = (
            np.array([each.factor for each in terms]),
            given_or(np.array([each.rate for each in terms]), 1.0),
        )
        tiers = (tier for each in self.placed for tier in each.breaks)
        # Rounding takes out what converting to our units and money, and back, has left.
        breaks = [
            (starts, prices) if f == r == 1 else (np.round(starts / f, 9), np.round(prices * f / r, 9))
            for (starts, prices), f, r in zip(tiers, factor.tolist(), rate.tolist(), strict=True)
        ]
        price = np.round(price * factor / rate, 9)
        return OrderLines(
            order, item, units, joined("due_days"), terms, factor, rate, price, breaks, ~self.estimated[item]
        )

    def currency(self, order: PurchaseOrder) -> tuple[str | None, float]:
        return currency_of(self.plan.catalogue, order)

    def _costs(self, order: PurchaseOrder) -> Floats:
        """The buyer may see a cost that is estimated from a selling price, but not the price itself."""
        return np.where(
            self.estimated[order.items] & self.plan.catalogue.unit_cost_is_price, np.nan, order.prices
        )

    def value(self, order: PurchaseOrder) -> float:
        """For the buyer, in our currency unless it has no rate. NaN if no line has a cost."""
        return known_total(order.quantities * self._costs(order))

    @property
    def numbers(self) -> list[str]:
        return [order_number(self.today, self.count_before + 1 + at) for at in range(len(self.placed))]

    def what_to_expedite(self, items: Ints) -> list[str]:
        days = (self.plan.results["normal_lead_time_days"] - self.days_cut)[items]
        return what_to_shorten(self.plan.catalogue, items, days)

    def table(self, descriptions: list[Any]) -> dict[str, Any]:
        """A row for each line to place. The columns never change, so that an import is set up once."""
        catalogue, lines = self.plan.catalogue, self.lines
        return {
            "order": texts_of(self.numbers, lines.order),
            "supplier": texts_of([order.supplier for order in self.placed], lines.order),
            "sku": texts_of(catalogue.skus, lines.item),
            "location": texts_of(catalogue.locations if catalogue.by_location else None, lines.item),
            "description": texts_of(descriptions, lines.item),
            "quantity": plain_numbers(lines.units),
            "unit_cost": plain_numbers(lines.shown_price / lines.factor),
            "value": plain_numbers(lines.quantity * lines.shown_price),
            "order_date": [self.today] * lines.item.size,
            "due_date": dates_from(self.today, lines.due_days),
            "purchase_unit": [each.unit for each in lines.terms],
            "purchase_quantity": plain_numbers(lines.quantity),
            "currency": [each.currency for each in lines.terms],
        }

    def moves_table(self) -> dict[str, Any]:
        """A row for each move between our locations, in the order in which each source would pick them."""
        catalogue, moves = self.plan.catalogue, self.picked
        return {
            "sku": texts_of(catalogue.skus, moves.item),
            "from": texts_of(catalogue.locations, moves.source),
            "to": texts_of(catalogue.locations, moves.item),
            "quantity": plain_numbers(moves.quantity),
            "due_date": dates_from(self.today, moves.due_days),
        }

    @cached_property
    def picked(self) -> Any:
        """The moves by source and destination."""
        sites = np.array(self.plan.catalogue.locations or [""] * self.moved.size, dtype=str)
        return self.moves.take(
            np.lexsort((self.moves.item, sites[self.moves.item], sites[self.moves.source]))
        )
