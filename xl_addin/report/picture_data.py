"""What Item picture can show: a row of figures for each item, from which its formulas pick."""

from datetime import timedelta
from typing import Any

import numpy as np

from fuzzyinv.face import MONTH_DAYS, MOST_DEPTH, Floats, Ints, Policy, Prospect

from .actions import reasons
from .events import PROMOTION, STOCKOUT
from .findings import Findings
from .orders import dates_from
from .stock import ranked

MOST_FIGURES = 1_300_000  # More would slow the writing and the opening of every report.
STOCK_BARS = 52  # weeks
STOCK_SERIES = (
    "In stock",
    "Open orders",
    "Today's order",
    "Later orders",
    "Short",
    "Stock plus on order",
    "Reorder point ahead",
)
PROMOTED, MISSED, PLANNED = "Sales on promotion", "Missed, out of stock", "Range on promotion"
SHOWN = {"week": (78, 52), "month": (36, 12)}  # periods back and ahead


def _bands(policy: Policy, items: Ints, edges: Floats) -> Floats:
    return Prospect(policy).band(items, edges)


class PictureData:
    """`facts` has a value, and `series` a row, for each of `items`. They are in the order of their names."""

    def __init__(self, findings: Findings) -> None:
        self.findings, catalogue = findings, findings.catalogue
        self.period = "month" if (catalogue.period_days or 1) > 7 else "week"
        history, (back, self.ahead) = catalogue.history, SHOWN[self.period]
        self._merged = 7 if history is not None and history.period_days == 1 else 1
        self.back = 0 if history is None else min(back, history.demand.shape[-1] // self._merged)
        width = 12 + self.back + 3 * self.ahead + len(STOCK_SERIES) * STOCK_BARS * findings.has_stock
        candidates = self._most_important()
        self.left_out = max(len(candidates) - MOST_FIGURES // width, 0)
        chosen = candidates[: MOST_FIGURES // width].tolist()
        names = self._names(chosen)
        self.items: Ints = np.array(sorted(chosen, key=lambda item: names[item].casefold()), dtype=np.intp)
        self.first = self.items.tolist().index(chosen[0])
        self.facts: dict[str, list[Any]] = {"Item": [names[item] for item in self.items.tolist()]}
        self.facts["SKU"] = [catalogue.skus[item] for item in self.items.tolist()]
        self.series: dict[str, Floats] = {}
        self._add_calendar()
        self._bands = findings.second_core.begin(_bands, self.items, self._edges)

    def fill(self) -> None:
        """Call it late, so that the second core has had time for the bands."""
        self._add_facts()
        if self.findings.has_stock:
            self._add_stock()
        self._add_demand()

    def _most_important(self) -> Ints:
        """Those that call for action today come first, and then those with the most demand."""
        findings = self.findings
        wanted = findings.stock.known.copy()
        wanted[findings.planned] = True
        rows, year = np.flatnonzero(wanted), np.zeros(findings.rows)
        year[rows] = findings.prospect.demand(rows).year()
        urgent = (findings.orders.quantity + findings.orders.moved > 0) | findings.stock.is_at_risk
        size = np.fmax(year, findings.stock.excess)
        return ranked(wanted, 1.0 * urgent, size * findings.unit_costs, findings.results["annual_cost"], size)

    def _names(self, items: list[int]) -> dict[int, str]:
        catalogue, names, taken = self.findings.catalogue, {}, set()
        for item in items:
            name = catalogue.skus[item]
            if catalogue.by_location and catalogue.locations and catalogue.locations[item]:
                name += f" at {catalogue.locations[item]}"
            while not name or name in taken:
                name += f" (item {item + 1})"
            names[item] = name
            taken.add(name)
        return names

    def _add_facts(self) -> None:
        findings, items = self.findings, self.items
        described = [each for each in (findings.descriptions, findings.catalogue.suppliers) if each]
        self.facts["Title"] = [
            "  |  ".join(str(part) for part in (name, *(each[item] for each in described)) if part)
            for name, item in zip(self.facts["Item"], items.tolist(), strict=True)
        ]
        self.facts["Why"] = reasons(findings, items)
        stock, results = findings.stock, findings.results
        figures = {"Reorder point": results["reorder_point"]}
        if findings.has_stock:
            order = np.where(stock.known, findings.orders.quantity + findings.orders.moved, np.nan)
            figures |= {"On hand": stock.on_hand, "On order": stock.on_order, "Order today": order}
            figures["Days of cover"] = stock.cover
        else:
            names = {
                "Order quantity": "order_quantity",
                "Safety stock": "safety_stock",
                "Lead time": "lead_time_days",
            }
            figures |= {label: results[name] for label, name in names.items()}
        self.facts |= {label: values[items].tolist() for label, values in figures.items()}
        self.facts["Fill rate"] = results["fill_rate"][items].tolist()

    def _add_calendar(self) -> None:
        """The forecast starts with the first of the history's periods that is wholly ahead."""
        summary, today = self.findings.catalogue.history_summary, self.findings.today
        length = 7 if self.period == "week" else MONTH_DAYS
        end = summary.last_day + timedelta(1) if summary and summary.last_day else today
        periods = np.arange(-self.back, self.ahead + 2 + max((today - end).days, 0) / length).astype(int)
        starts = periods * length + (end - today).days
        if self.period == "month" and end.day == 1:
            months = np.datetime64(end, "M") + periods
            starts = (months.astype("datetime64[D]") - np.datetime64(today)).astype(float)
        self._past = starts[: self.back + 1]
        self._edges = starts[self.back :][starts[self.back :] >= 0][: self.ahead + 1].astype(float)
        self.ahead, shape = len(self._edges) - 1, "%d %b %y" if self.period == "week" else "%b %y"
        days = dates_from(today, np.append(self._past[:-1], self._edges[:-1]))
        self.labels = [f"{day:{shape}}".lstrip("0") for day in days]
        if summary and not summary.last_day:
            self.labels = [f"{period + (period >= 0):+}" for period in range(-self.back, self.ahead)]

    def _add_demand(self) -> None:
        if self.back:
            sales = self.findings.prospect.sales(self.back * self._merged)[self.items]
            sales = sales.reshape(len(self.items), self.back, self._merged)
            self.series["Sales"] = np.where(np.isnan(sales).all(axis=2), np.nan, np.nansum(sales, axis=2))
        expected, low, high = self._bands()
        self.series |= {"Forecast": expected, "Low": low, "Likely range": high - low}
        self._mark_events(self._past, self._edges)

    def _mark_events(self, past: Floats, ahead: Floats) -> None:
        """The bars of periods with a promotion move to series of their own, which have another colour."""
        events, series = self.findings.events, self.series
        promotions, gaps = (events.take(events.event == name) for name in (PROMOTION, STOCKOUT))
        for name, marked, edges in (("Sales", PROMOTED, past), ("Likely range", PLANNED, ahead)):
            within = promotions.spread(self.items, edges, np.ones(promotions.item.size)) > 1e-9
            if within.any():
                series[marked], series[name] = (np.where(w, series[name], np.nan) for w in (within, ~within))
        if (missed := gaps.spread(self.items, past, gaps.normal)).any():
            series[MISSED] = np.where(missed > 1e-9, missed, np.nan)

    def _add_stock(self) -> None:
        known = self.findings.stock.known[self.items]
        bars = np.full((len(STOCK_SERIES), len(self.items), STOCK_BARS), np.nan)
        rows, ahead = self.items[known], self.findings.prospect.stock
        path, points = ahead.weekly, ahead.reorder_points(rows, 7.0 * np.arange(STOCK_BARS))
        points[~self.findings.prospect.bought[rows]] = np.nan
        tables = np.maximum(path.opening, 0.0), *path.arriving, -path.short, self._of_chain(path.position)
        bars[:, known] = [*(table[rows] for table in tables), points]
        self.series |= dict(zip(STOCK_SERIES, bars, strict=True))

    def _of_chain(self, table: Floats) -> Floats:
        """A source's reorder point is for all the locations below it, so their stock is added to its own."""
        source, found = self.findings.prospect.source, table.astype(float)
        below, above = np.flatnonzero(source >= 0), source[source >= 0]
        for _ in range(MOST_DEPTH):
            np.add.at(found, above, np.nan_to_num(table[below]))
            below, above = (each[source[above] >= 0] for each in (below, source[above]))
        return found
