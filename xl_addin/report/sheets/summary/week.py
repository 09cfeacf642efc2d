"""What a planning workbook remembers: sent orders that need checking, and what has changed."""

import numpy as np

from xl_addin.number_formats import TEXT

from ....start.log import log_path
from ...changes import Changes
from ...columns import Column, item_names, quantities
from ...findings import Findings
from ...page import Page
from .. import changes as changes_sheet
from .today import TOP, titled


def write(page: Page, findings: Findings, changes: Changes | None) -> None:
    if findings.memory and (doubts := findings.doubtful_orders):
        page.heading(titled("Sent orders to check", len(doubts)), "Problems")
        items, orders = zip(*doubts[:TOP], strict=True)
        columns = [
            *item_names(findings, np.array(items)),
            Column("Order", [order.line.order for order in orders], TEXT, span=2),
            quantities("Open", np.array([order.left for order in orders])),
            Column("Why", [f"It {order.doubt}." for order in orders], span=4),
        ]
        page.table(columns, wide=True)
        log = log_path(findings.memory.workbook).name
        page.remark(
            f"In {log}, set the status of each to received, cancelled or open, or give its new due_date."
        )
    if changes:
        title = titled(f"What changed since the plan of {changes.last.day}", len(changes.all))
        page.heading(title, changes_sheet.NAME * bool(changes.all))
        page.text(f"{changes.tally()} {changes.forecast_outcome()}".strip())
        if changes.all:
            page.table(changes_sheet.main_columns(changes, TOP), wide=True)
