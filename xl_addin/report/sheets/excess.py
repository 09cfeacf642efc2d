"""Stock above what the plan would hold, and stock that does not sell, the most money first."""

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import Floats, Ints

from ..columns import DATE, WHOLE, Column, amounts, inputs, item_names, quantities, suppliers
from ..findings import Findings
from ..listing import write_listing
from ..orders import dates_from

NAME = "Excess stock"


class WastedLots:
    """What will expire unsold, and what cannot be sold now, the most money first."""

    def __init__(self, findings: Findings) -> None:
        self.findings, today = findings, findings.today
        rows = [(lot.item, lot.quantity, lot.reason, lot.expiry) for lot in findings.catalogue.unusable_lots]
        if "expiring" in findings.results:
            waste = findings.plan.policy.expiring_lots()
            found = zip(
                waste.item.tolist(),
                waste.quantity.tolist(),
                dates_from(today, waste.expiry_days),
                strict=True,
            )
            rows += [(item, units, "Will expire", day) for item, units, day in found if units >= 0.05]
        costs = np.nan_to_num(findings.unit_costs)
        rows.sort(key=lambda row: (-row[1] * costs[row[0]], -row[1]))
        self.item, self.quantity = (
            np.array([row[0] for row in rows], np.intp),
            np.array([row[1] for row in rows]),
        )
        self.kinds, self.days = [row[2] for row in rows], [row[3] for row in rows]
        self.value = self.quantity * findings.unit_costs[self.item]

    def columns(self, count: int) -> list[Column]:
        return [
            *item_names(self.findings, self.item[:count]),
            Column("Kind", self.kinds[:count]),
            Column("Expires on", self.days[:count], DATE),
            quantities("Quantity", self.quantity[:count]),
            *amounts("Value", self.value[:count], self.findings.valued_at),
        ]


def write(book: Workbook, findings: Findings) -> None:
    """Lots come after the items, in the same columns."""
    if not findings.has_stock:
        return
    stock, lots = findings.stock, WastedLots(findings)
    if not len(items := np.append(stock.in_excess, lots.item)):
        return
    first, nothing = len(stock.in_excess), np.full(lots.item.size, np.nan)

    def own(values: Floats, of_lots: Floats = nothing) -> Floats:
        return np.append(values[stock.in_excess], of_lots)

    columns = [
        *item_names(findings, items),
        Column("Kind", [*_kinds(findings, stock.in_excess), *lots.kinds]),
        Column("Stock lasts", own(np.where(stock.is_dead, np.nan, stock.cover)), WHOLE, "days"),
        quantities("Too much by", own(stock.excess, lots.quantity)),
        *amounts("Value", own(stock.excess * findings.unit_costs, lots.value), findings.valued_at),
        *amounts("Cost of keeping it", own(stock.excess_holding), "a year"),
        *inputs(findings.plan, items, "on_hand", "allocated"),
        quantities("The plan holds at most", own(stock.most)),
        *inputs(findings.plan, items, "on_order"),
        *suppliers(findings, items),
        *[Column("Expires on", [None] * first + lots.days, DATE)] * bool(lots.item.size),
    ]
    intro = [
        "Excess is stock on hand, less what is allocated, above the most that the coming year's orders would "
        "bring it to. Stock that a coming season will sell is not excess.",
        "Dead stock has no demand, or has not sold for a year."
        + " At the end are the lots that will expire unsold, and those that are not counted as on hand."
        * bool(lots.item.size),
    ]
    write_listing(book, NAME, columns, [*intro, findings.left_out()])


def _kinds(findings: Findings, items: Ints) -> list[str]:
    return ["Dead stock" if dead else "Excess" for dead in findings.stock.is_dead[items].tolist()]


def main_columns(findings: Findings, items: Ints) -> list[Column]:
    stock = findings.stock
    dead = stock.is_dead[items]
    return [
        *item_names(findings, items),
        Column("Kind", _kinds(findings, items)),
        Column("Stock lasts", np.where(dead, np.nan, stock.cover[items]), WHOLE, "days"),
        quantities("Too much by", stock.excess[items]),
        *amounts("Value", (stock.excess * findings.unit_costs)[items], findings.valued_at),
    ]
