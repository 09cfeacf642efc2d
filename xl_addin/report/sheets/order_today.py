"""The items at or below their reorder point, and how much of each to order."""

from openpyxl import Workbook

from ..columns import inputs, item_names, results, suppliers
from ..findings import Findings
from ..listing import write_listing


def write(book: Workbook, findings: Findings) -> None:
    if not findings.has_stock:
        return
    plan, items = findings.plan, findings.to_order
    columns = [
        *item_names(findings, items),
        *results(plan, items, "order_today"),
        *suppliers(findings, items),
        *inputs(plan, items, "on_hand", "on_order", "allocated"),
        *results(plan, items, "reorder_point", "order_quantity", "lead_time_days", "lead_time_forecast"),
    ]
    # The note says when an order must be split, or is only what is owed.
    if any(plan.results["note"][items]):
        columns += results(plan, items, "note")
    adjusted = ""
    if findings.orders.top_up.any() or findings.orders.held.any():
        adjusted = "These are the items' own needs. Purchase orders also allows for the suppliers' terms."
    write_listing(book, "Order today", columns, [findings.ordering(), adjusted, findings.left_out()])
