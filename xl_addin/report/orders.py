"""Today's purchase orders as the report shows them, and as a table for import."""

from datetime import date
from typing import Any

import numpy as np

from fuzzyinv.face import Floats, Ints, Prospect

from ..planning import Plan
from ..purchasing import PurchaseOrder, purchase_orders

NO_SUPPLIER = "No supplier named"


def dates_from(today: date, days: Floats) -> list[date | None]:
    """NaN gives None."""
    return (np.datetime64(today) + np.ceil(days - 1e-9).astype("timedelta64[D]")).tolist()


def texts_of(column: list[Any] | None, items: Ints) -> list[Any]:
    return [column[item] if column else "" for item in items.tolist()]


def _total(amounts: Floats) -> float:
    return np.nan if np.isnan(amounts).all() else float(np.nansum(amounts))


class Orders:
    """`placed` leaves out the orders that are put off. The arrays have an entry for each item."""

    def __init__(self, plan: Plan, prospect: Prospect, today: date) -> None:
        self.plan, self.today, results, decision = plan, today, plan.results, prospect.today
        self.all = purchase_orders(plan)
        self.placed = [order for order in self.all if not order.wait]
        need, estimated = np.nan_to_num(decision.need), plan.catalogue.estimated_costs
        self.quantity, self.lands = decision.quantity, decision.lands
        self.top_up, self.held = np.maximum(self.quantity - need, 0.0), need * (decision.wait > 0)
        self.estimated = np.zeros(need.size, bool) if estimated is None else estimated
        self.items: Ints = np.flatnonzero(self.quantity > 0)
        # The lines of all the orders that are placed, one order after another.
        self.line_items: Ints = np.concatenate([self.items[:0], *(order.items for order in self.placed)])
        self.line_units = np.concatenate([need[:0], *(order.quantities for order in self.placed)])
        self.line_prices = np.concatenate([need[:0], *map(self._shown, self.placed)])
        worth = np.concatenate([need[:0], *(order.quantities * self._costs(order) for order in self.placed)])
        self.worth = np.bincount(self.line_items, worth, need.size).astype(float)

        self.days_cut = np.where(self.quantity > 0, results["normal_lead_time_days"] - decision.days, 0.0)
        self.expedited: Ints = np.flatnonzero(self.days_cut > 1e-9)
        self.fee, self.saving = np.full((2, need.size), np.nan)
        if (items := self.expedited).size:
            self.fee[items] = plan.catalogue.lead_time.take(items).crash_cost(decision.days[items])
            # A forecast picks the speed of each order. A steady plan pays for the same speed every time.
            with np.errstate(all="ignore"):
                usual = results["crash_saving"] / plan.policy.orders_per_year
            self.saving[items] = np.where(prospect.foreseen, results.get("expedite_saving", usual), usual)[
                items
            ]

    def _shown(self, order: PurchaseOrder) -> Floats:
        """The buyer may see a cost that is estimated from a selling price. A supplier must never see it."""
        return np.where(self.estimated[order.items], np.nan, order.prices)

    def _costs(self, order: PurchaseOrder) -> Floats:
        return self._shown(order) if self.plan.catalogue.unit_cost_is_price else order.prices

    def value(self, order: PurchaseOrder) -> float:
        """For the buyer. NaN if no line has a cost."""
        return _total(order.quantities * self._costs(order))

    def total(self, order: PurchaseOrder) -> float:
        """For the supplier. NaN if no line has a price."""
        return _total(order.quantities * self._shown(order))

    def reference(self, number: int) -> str:
        return f"PO-{self.today:%Y%m%d}-{number:02}"

    def what_to_expedite(self, items: Ints) -> list[str]:
        catalogue = self.plan.catalogue
        days = (self.plan.results["normal_lead_time_days"] - self.days_cut)[items]
        saved = np.atleast_2d(catalogue.lead_time.take(items).days_saved(days)).tolist()
        return [
            ", ".join(
                f"{name} by {cut:g} day{'s' * (cut != 1)}"
                for name, cut in zip(catalogue.component_names(item), cuts, strict=False)
                if cut > 1e-9
            )
            for item, cuts in zip(items.tolist(), saved, strict=False)
        ]

    def table(self, descriptions: list[Any]) -> dict[str, Any]:
        """A row for each line to place. The columns never change, so that an import is set up once."""
        catalogue, items = self.plan.catalogue, self.line_items
        orders = [(number, order) for number, order in enumerate(self.placed, 1) for _ in order.items]

        def plain(numbers: Floats) -> list[str]:
            """With no exponent, and no ".0" that an import of whole numbers would refuse."""
            return ["" if n != n else f"{n:.6f}".rstrip("0").rstrip(".") for n in numbers.tolist()]

        return {
            "order": [self.reference(number) for number, _ in orders],
            "supplier": [order.supplier for _, order in orders],
            "sku": texts_of(catalogue.skus, items),
            "location": texts_of(catalogue.locations if catalogue.by_location else None, items),
            "description": texts_of(descriptions, items),
            "quantity": plain(self.line_units),
            "unit_cost": plain(self.line_prices),
            "value": plain(self.line_units * self.line_prices),
            "order_date": [self.today] * len(items),
            "due_date": dates_from(self.today, self.lands[items]),
        }
