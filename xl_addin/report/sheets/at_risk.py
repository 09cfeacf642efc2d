"""The items that will run out before their next delivery, the most money first."""

from openpyxl import Workbook

from fuzzyinv.face import Ints
from xl_addin.wording import counted

from ..columns import Column, amounts, dates, inputs, item_names, quantities, suppliers
from ..findings import Findings
from ..listing import write_listing

NAME = "At risk"


def write(book: Workbook, findings: Findings) -> None:
    if not findings.has_stock or not len(items := findings.stock.at_risk):
        return
    columns = [
        *main_columns(findings, items),
        *amounts("Cost of the shortage", findings.stock.shortage_cost[items]),
        *inputs(findings.plan, items, "on_hand", "allocated", "on_order"),
        quantities("Order today", (findings.orders.quantity + findings.orders.moved)[items]),
        *suppliers(findings, items),
    ]
    intro = [
        f"If demand comes as expected, {counted(len(items), 'item')} will run out before the next delivery.",
        "Today's orders are counted. Chase the open orders, borrow stock, or warn the customers.",
    ]
    write_listing(book, NAME, columns, [*intro, findings.undated(), findings.left_out()])


def main_columns(findings: Findings, items: Ints) -> list[Column]:
    stock = findings.stock
    return [
        *item_names(findings, items),
        dates(findings, "Runs out on", stock.runs_out[items]),
        dates(findings, "Next delivery", stock.relief[items]),
        quantities("Short by", stock.short[items]),
        *amounts("Value short", (stock.short * findings.unit_costs)[items], findings.valued_at),
    ]
