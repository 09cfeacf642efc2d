"""Stock above what the plan would hold, and stock that does not sell, the most money first."""

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import Ints

from ..columns import WHOLE, Column, amounts, inputs, item_names, quantities, suppliers
from ..findings import Findings
from ..listing import write_listing

NAME = "Excess stock"


def write(book: Workbook, findings: Findings) -> None:
    if not findings.has_stock or not len(items := findings.stock.in_excess):
        return
    columns = [
        *main_columns(findings, items),
        *amounts("Cost of keeping it", findings.stock.excess_holding[items], "a year"),
        *inputs(findings.plan, items, "on_hand", "allocated"),
        quantities("The plan holds at most", findings.stock.most[items]),
        *inputs(findings.plan, items, "on_order"),
        *suppliers(findings, items),
    ]
    intro = [
        "Excess is stock on hand, less what is allocated, above the most that the coming year's orders would "
        "bring it to. Stock that a coming season will sell is not excess.",
        "Dead stock has no demand, or has not sold for a year.",
    ]
    write_listing(book, NAME, columns, [*intro, findings.left_out()])


def main_columns(findings: Findings, items: Ints) -> list[Column]:
    stock = findings.stock
    dead = stock.is_dead[items]
    return [
        *item_names(findings, items),
        Column("Kind", np.where(dead, "Dead stock", "Excess")),
        Column("Stock lasts", np.where(dead, np.nan, stock.cover[items]), WHOLE, "days"),
        quantities("Too much by", stock.excess[items]),
        *amounts("Value", (stock.excess * findings.unit_costs)[items], findings.valued_at),
    ]
