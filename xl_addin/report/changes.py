"""What has changed since the last plan, in order of money, and how its forecast did."""

from dataclasses import dataclass
from datetime import timedelta
from math import ceil

import numpy as np

from fuzzyinv.face import Floats, Ints

from ..start.memory import Memory
from ..start.record import PastPlan, locations_of
from ..wording import counted
from .findings import Findings, units
from .orders import dates_from

AHEAD_DAYS = 28  # Both plans' forecasts are compared for these coming days.
MOVED_SHARE = 0.2  # A smaller move is seldom worth a look, and nor is one of under a unit.


@dataclass(frozen=True)
class Change:
    kind: str
    sku: str
    location: str
    item: int  # -1 if it has vanished
    detail: str
    units: float
    value: float


class Changes:
    def __init__(self, findings: Findings, memory: Memory, last: PastPlan) -> None:
        self.findings, self.memory, self.last, self.all = findings, memory, last, list[Change]()
        self._rows = np.flatnonzero(findings.status != "error")
        self._coming = np.full(findings.rows, np.nan)
        if self._rows.size:
            self._coming[self._rows] = findings.prospect.demand(self._rows).between(0.0, float(AHEAD_DAYS))
        if findings.has_stock:
            self._at_risk()
            self._open_orders()
        self._forecasts()
        self._come_and_gone()
        self.all.sort(key=lambda change: (-np.nan_to_num(change.value), -np.nan_to_num(change.units)))

    @classmethod
    def since_last_plan(cls, findings: Findings) -> "Changes | None":
        memory = findings.memory
        return cls(findings, memory, memory.last) if memory and memory.last else None

    def _add(self, kind: str, items: Ints, amounts: Floats, details: list[str]) -> None:
        catalogue, values = self.findings.catalogue, amounts * self.findings.unit_costs
        sites = locations_of(catalogue)
        for item, detail in zip(items.tolist(), details, strict=True):
            self.all.append(
                Change(kind, catalogue.skus[item], sites[item], item, detail, amounts[item], values[item])
            )

    def _at_risk(self) -> None:
        stock = self.findings.stock
        items = np.flatnonzero(stock.is_at_risk & (self.memory.then(self.last.at_risk) == 0))
        days = dates_from(self.findings.today, stock.runs_out[items])
        details = [f"It runs out on {day}." if day else "Customers are waiting for it." for day in days]
        self._add("Newly at risk", items, stock.short, details)

    def _open_orders(self) -> None:
        findings, stock = self.findings, self.findings.stock
        if (coming := findings.catalogue.open_orders) is not None:
            late = (coming.due_days < 0) & (coming.due_days >= (self.last.day - findings.today).days)
            amounts, due = (
                np.bincount(coming.item, coming.quantity * late, findings.rows),
                np.zeros(findings.rows),
            )
            np.minimum.at(due, coming.item[late], coming.due_days[late])
            items = np.flatnonzero(amounts > 0)
            details = [f"It was due on {day}. Chase it." for day in dates_from(findings.today, due[items])]
            self._add("Order now late", items, amounts.astype(float), details)
        spare = np.minimum(stock.position - np.maximum(stock.most, 0.0), stock.on_order)
        items = np.flatnonzero((spare >= np.maximum(stock.on_order / 2, 1)) & (findings.orders.quantity == 0))
        details = [
            f"Of {units(total)} on order, cancel or put off this much." for total in stock.on_order[items]
        ]
        self._add("Order not needed", items, spare, details)

    def _forecasts(self) -> None:
        today, now = self.findings.today, self._coming
        before = self.memory.then(self.last.expected(today, today + timedelta(AHEAD_DAYS)))
        for kind, move in (("Forecast up", now - before), ("Forecast down", before - now)):
            items = np.flatnonzero(move >= np.maximum(MOVED_SHARE * before, 1))
            details = [
                f"From {units(before[i])} to {units(now[i])} in the next {AHEAD_DAYS} days."
                for i in items.tolist()
            ]
            self._add(kind, items, move, details)

    def _come_and_gone(self) -> None:
        last, places = self.last, self.memory.places
        items = np.flatnonzero(places < 0)
        self._add(
            "New item", items, self._coming, [f"Its demand in the next {AHEAD_DAYS} days."] * items.size
        )
        held = np.nan_to_num(last.on_hand) + last.on_order
        for at in np.setdiff1d(np.arange(len(last.skus)), places).tolist():
            detail = "It is in no export now. This is what it had in stock and on order."
            self.all.append(
                Change(
                    "Item gone",
                    last.skus[at],
                    last.locations[at],
                    -1,
                    detail,
                    held[at],
                    held[at] * last.unit_costs[at],
                )
            )

    def tally(self) -> str:
        kinds = [change.kind for change in self.all]
        counts = [f"{kind.lower()}: {kinds.count(kind):,}" for kind in dict.fromkeys(kinds)]
        return f"{'; '.join(counts).capitalize()}." if counts else "Nothing of note has changed."

    def forecast_outcome(self) -> str:
        """Over the whole periods of history since then, and the items that have a record in all of them."""
        catalogue, last = self.findings.catalogue, self.last
        if (history := catalogue.history) is None:
            return ""
        end, length = (
            self.findings.today - timedelta(max(catalogue.days_since_history, 0)),
            history.period_days,
        )
        # A month's first day is known only to within a few days.
        periods = min(int(((end - last.day).days + 3 * (length > 7)) / length), history.demand.shape[-1])
        if periods < 1:
            return "No whole period of sales has come in since, by which to judge the last forecast."
        start = max(end - timedelta(ceil(periods * length)), last.day)
        sold = np.atleast_2d(history.demand)[:, -periods:].sum(axis=1)
        expected = self.memory.then(last.expected(start, end))
        both = ~np.isnan(sold + expected)
        sold, expected = sold[both], expected[both]
        if not both.any():
            return ""
        text = (
            f"For the {counted((end - start).days, 'day')} from {start} the last plan forecast "
            f"{units(expected.sum())} units, and {units(sold.sum())} were sold."
        )
        if both.sum() > 1 and sold.sum() > 0:
            text += (
                f" Item by item, it was off by {np.abs(sold - expected).sum() / sold.sum():.0%} of the sales."
            )
        return text
