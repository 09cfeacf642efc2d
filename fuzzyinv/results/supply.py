"""The results and notes that come from links, suppliers, calendars and lots, for every item."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, rows_of
from ..demand.ahead import DemandAhead
from ..inputs.stock_lists import Dated, StockLots
from ..ordering.decision import Buyer, Decision
from ..stock.expected import booked, expiring, movements
from ..stock.state import Stock
from .figures import Figures

RESULTS = """next_order_days last_order_days chosen_supplier next_best_supplier next_best_cost bridge_quantity
    bridge_supplier bridge_saving kits_possible limiting_part expiring""".split()  # noqa: SIM905


class Supply:
    """Today's stock and decision. Has a method for each of `RESULTS`."""

    def __init__(self, figures: Figures, refused: list[int]) -> None:
        self.figures, self.inputs, self._refused = figures, figures.inputs, refused

    @cached_property
    def stock(self) -> Stock:
        with np.errstate(all="ignore"):
            stock = Stock.today(self.inputs, self.figures.lead_days)
        stock.net[self._refused] = np.nan
        return stock

    @cached_property
    def expected(self) -> Dated:
        return movements(self.inputs, self.stock)

    @cached_property
    def decision(self) -> Decision:
        solution = self.figures.solution
        stocked = solution if "on_hand" in self.inputs.values else solution.take(slice(0))
        return Buyer(self.inputs, stocked, self.expected).decide(self.stock)

    @cached_property
    def waste(self) -> StockLots:
        with np.errstate(all="ignore"):
            return expiring(self.inputs, self._ahead, self.stock, booked(self.inputs, self._ahead))

    @cached_property
    def _ahead(self) -> DemandAhead:
        return self.inputs.items(np.arange(self.inputs.count)).ahead

    def given(self) -> dict[str, bool]:
        """Which of the results apply."""
        inputs, stocked = self.inputs, "on_hand" in self.inputs.values
        closes, several = inputs.closures is not None, inputs.sourcing is not None
        kits = inputs.links is not None and len(inputs.links.kits) > 0 and stocked
        found = {"next_order_days": closes or "next_order_date" in inputs.dates, "last_order_days": closes}
        found |= dict.fromkeys(("chosen_supplier", "next_best_supplier", "next_best_cost"), several)
        found |= dict.fromkeys(("bridge_quantity", "bridge_supplier", "bridge_saving"), several and stocked)
        return found | {"kits_possible": kits, "limiting_part": kits, "expiring": inputs.lots is not None}

    def next_order_days(self) -> Floats:
        with np.errstate(all="ignore"):
            return np.where(self.inputs.bought, self.inputs.order_days.next_from(0) + 0.0, np.nan)

    def last_order_days(self) -> Floats:
        with np.errstate(all="ignore"):
            return np.where(self.inputs.bought, self.inputs.order_days.last_before_closure() + 0.0, np.nan)

    def chosen_supplier(self) -> Any:
        suppliers = self.inputs.suppliers
        return self._names(None) if suppliers is None else np.array(suppliers.names, object)[suppliers.code]

    def next_best_supplier(self) -> Any:
        return self._names(self.inputs.sourcing.next_best if self.inputs.sourcing else None)

    def next_best_cost(self) -> Floats:
        return self.inputs.sourcing.extra.copy() if self.inputs.sourcing else self._each(np.nan)

    def bridge_quantity(self) -> Floats:
        return self._bridged("quantity", 0.0)

    def bridge_supplier(self) -> Any:
        return self._names(self._bridged("offer", -1))

    def bridge_saving(self) -> Floats:
        return self._bridged("saving", np.nan)

    def kits_possible(self) -> Floats:
        return self._makeable[0]

    def limiting_part(self) -> Any:
        return np.array(
            [self._name(part) if part >= 0 else "" for part in self._makeable[1].tolist()], object
        )

    def expiring(self) -> Floats:
        return self.waste.totals(self.inputs.count)

    def notes(self) -> Iterator[tuple[int, str]]:
        """Sentences for single items."""
        inputs = self.inputs
        if inputs.links is not None:
            yield from self._link_notes()
        if inputs.sourcing is not None:
            names, others, extra = self.chosen_supplier(), self.next_best_supplier(), self.next_best_cost()
            for item in rows_of(~np.isnan(extra)).tolist():
                more = f"{abs(extra[item]):,.2f} a year {'more' if extra[item] >= 0 else 'less'}"
                yield item, f"It is bought from {names[item]}. {others[item]} would cost {more}."
            found = self.decision.bridges
            for item, units, name in zip(
                found.item, found.quantity, inputs.sourcing.names(found.offer), strict=True
            ):
                yield item, f"It would run out first, so order {units:,.0f} from {name} to bridge the gap."
        if self.given()["next_order_days"]:
            first, last = self.next_order_days(), self.last_order_days()
            for item in rows_of(first > 0).tolist():
                yield item, f"It cannot be ordered until {self._date(first[item])}."
            for item in rows_of(last == 0).tolist():
                opens = self._date(self._reopens[item])
                yield item, f"Its supplier takes no more orders until {opens}, so today's covers that time."
            for item in rows_of(last > 0).tolist():
                yield item, f"Its supplier will close: the last day to order is {self._date(last[item])}."
        if inputs.customer_orders is not None:
            with np.errstate(all="ignore"):
                over = -booked(inputs, self._ahead).totals(inputs.count)
            for item in rows_of(over >= 0.5).tolist():
                yield (
                    item,
                    f"Customers have ordered {over[item]:,.0f} above the forecast, bought as they fall due.",
                )
        if inputs.lots is not None:
            for item in rows_of((units := self.expiring()) >= 0.5).tolist():
                yield item, f"About {units[item]:,.0f} will expire unsold, and do not count as stock."
        if "min_stock" in inputs.values:
            cost, units = map(self.figures.spread, self.figures.floor)
            for item in rows_of(units >= 0.5).tolist():
                value = units[item] * inputs.priced.price[item, 0]
                worth = f", worth {value:,.2f}," * (not np.isnan(value))
                text = f"min_stock keeps {units[item]:,.0f} more in stock{worth} at {cost[item]:,.2f} a year."
                yield item, f"{text} To ignore it, set it to 0 or rename its column."

    def _link_notes(self) -> Iterator[tuple[int, str]]:
        inputs, links, name = self.inputs, self.inputs.links, self._name
        assert links is not None
        count, stocked = inputs.count, "on_hand" in inputs.values
        for old in rows_of(links.holder != np.arange(count)).tolist():
            new = int(links.holder[old])
            yield old, f"It is replaced by {name(new)} and no longer bought. Its stock counts there."
            yield new, f"It has the history of {name(old)}, whose stock is used first."
        days = inputs.days_to("replaced_on")
        for old, new in zip(links.successors.lower.tolist(), links.successors.upper.tolist(), strict=True):
            steady = " A steady model moves the demand only within a lead time of that day." * (
                not inputs.foreseen[old]
            )
            yield old, f"It is bought only until {name(new)} takes over on {self._date(days[old])}.{steady}"
            yield new, f"It takes over from {name(old)} on {self._date(days[old])}."
        for other, new in zip(links.like.lower.tolist(), links.like.upper.tolist(), strict=True):
            yield new, f"It borrows its demand from {name(other)} until its own sales say more, so watch it."
        texts = {
            "It is a kit, so its parts are bought in its place.": links.kits.leads(count),
            "Its demand includes that of its kits.": links.kits.receives(count),
            "It buys for the locations that draw from it, and their stock counts.": links.sources.receives(
                count
            ),
            "Its history seems to hold what it gave to them, which is counted once. If it does not, set "
            "history_has_kits to no.": links.issued & np.isnan(inputs.column("history_has_kits")),
            "Its order is a move from its source.": (inputs.source >= 0) & inputs.bought,
        }
        for text, applies in texts.items():
            yield from ((item, text) for item in rows_of(applies).tolist())
        if stocked:
            unmet = self.decision.unmet
            for item in rows_of(unmet > 0).tolist():
                yield item, f"The source is short, so {unmet[item]:,.0f} of its need must wait."

    @cached_property
    def _reopens(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.inputs.order_days.next_from(1)

    @cached_property
    def _makeable(self) -> tuple[Floats, Ints]:
        """How many of each kit can be made, and the part that limits it.

        A part that is itself a kit counts with what can be made of it.
        """
        inputs, made, limit = self.inputs, self._each(np.nan), self._each(-1)
        if not inputs.links:
            return made, limit
        for stage in inputs.links.kits.stages(inputs.count)[::-1]:
            # A kit has links in several stages if its parts do, so all of them are weighed again.
            kits = inputs.links.kits.only(np.isin(inputs.links.kits.lower, stage.lower))
            there = np.maximum(np.nan_to_num(self.stock.net), 0.0) + np.nan_to_num(made)
            allows = np.floor(there[kits.upper] / kits.factor + 1e-9)
            order = np.argsort(-allows, kind="stable")
            part = kits.upper[order]
            made[kits.lower[order]] = allows[order]
            limit[kits.lower[order]] = np.where(limit[part] >= 0, limit[part], part)
        return made, limit

    def _bridged(self, name: str, otherwise: float) -> Any:
        column, found = self._each(otherwise), self.decision.bridges
        column[found.item] = getattr(found, name)
        return column

    def _each(self, value: float) -> Any:
        return np.full(self.inputs.count, value)

    def _names(self, offers: Ints | None) -> Any:
        sourcing = self.inputs.sourcing
        return (
            np.full(self.inputs.count, "", object)
            if sourcing is None or offers is None
            else sourcing.names(offers)
        )

    def _name(self, item: int) -> str:
        return f"item {item}" if self.inputs.names is None else str(self.inputs.names[item])

    def _date(self, days: float) -> str:
        return str(np.datetime64(int(self.inputs.today + days), "D"))
