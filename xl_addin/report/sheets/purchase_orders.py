"""A first page for the buyer, and then each order on pages of its own, with only what a supplier may see."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break

from xl_addin.number_formats import MONEY, PRICE, TEXT
from xl_addin.wording import counted

from ...look import MIST
from ...purchasing import PurchaseOrder
from ..cell_styles import (
    INPUT,
    LINE_POINTS,
    REMARK,
    TITLE,
    Style,
    body_style,
    header_style,
    line_count,
    number_width,
)
from ..columns import GENERAL, WHOLE, Column, dates, item_names, units_format
from ..findings import Findings, units
from ..orders import NO_SUPPLIER
from ..page import ALERT, PAGE_POINTS, ROW_POINTS
from ..stream import Formula, StreamedSheet

NAME = "Purchase orders"
MOST_BREAKS = 1023  # the most that a file may hold
WIDTHS = {"SKU": 19, "Deliver to": 14, "Description": 30, "Wanted by": 14, "Remark": 24}
LEAST_WIDTH = 115
NOT_WHOLE = "Some quantities are not whole. For goods that are counted, set whole_units or give pack_size."
NO_PRICES = (
    "An order shows no price for an item of which only the selling price is known. Give its unit_cost."
)
UNCONFIRMED = "These quantities rest on starter values. Confirm those first: the Summary lists them."


def write(book: Workbook, findings: Findings) -> None:
    if not findings.orders.all:
        return
    form = _Form(StreamedSheet(book, NAME), _columns(findings))
    _overview(form, findings)
    start = 0
    for number, order in enumerate(findings.orders.placed, 1):
        _order(form, findings, order, findings.orders.reference(number), start)
        start += len(order.items)


def _columns(findings: Findings) -> list[Column]:
    """The lines of all the orders, one order after another."""
    orders = findings.orders
    items, quantity, prices = orders.line_items, orders.line_units, orders.line_prices
    names = [
        replace(c, label="Deliver to") if c.label == "Location" else c for c in item_names(findings, items)
    ]
    columns = [*names, dates(findings, "Wanted by", orders.lands[items])]
    remarks = dict.fromkeys(items.tolist(), "")
    for item, text in zip(orders.expedited.tolist(), orders.what_to_expedite(orders.expedited), strict=True):
        remarks[item] = f"Please shorten {text}. "
    if (most := findings.catalogue.values.get("max_order")) is not None:
        for item in items[quantity > most[items] * (1 + 1e-9)].tolist():
            remarks[item] += f"In lots of at most {units(most[item])}."
    if any(remarks.values()):
        columns.append(Column("Remark", [remarks[item].strip() for item in items.tolist()]))
    columns.append(Column("Quantity", quantity, WHOLE if units_format(quantity) == WHOLE else "#,##0.00"))
    if not np.isnan(prices).all():
        columns += [
            Column("Unit price", prices, PRICE),
            Column("Amount", quantity * prices, MONEY),
        ]
    return columns


class _Form:
    """Writes rows straight to the sheet, and keeps count of how full the page is."""

    def __init__(self, sheet: StreamedSheet, columns: list[Column]) -> None:
        self.sheet, self.columns, self.row, self.used = sheet, columns, 0, 0.0
        self.sender = ""  # the cell that says who orders
        self.widths = [
            float(WIDTHS.get(c.label) or max(number_width(np.nansum(c.values), c.number_format), 13))
            for c in columns
        ]
        self.widths[-1] += 3  # for the value of an order that is held back
        stretch = max(LEAST_WIDTH / sum(self.widths), 1)
        self.widths = [width * stretch for width in self.widths]
        self.room = sum(self.widths) * PAGE_POINTS
        self.styles = [sheet.style_number(replace(body_style(c), wrap=not c.is_numeric)) for c in columns]
        self.lines = list(zip(*(column.cells() for column in columns), strict=True))
        sheet.set_widths(self.widths)
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation = "portrait"
        sheet.oddFooter.right.text = ""  # A supplier gets some pages only, so each order counts its own.

    def add(self, cells: list[tuple[Any, int]], height: float = ROW_POINTS) -> None:
        self.row, self.used = self.row + 1, self.used + height
        self.sheet.append(cells, height)

    def spread(self, left: list[Any], text: Any, right: list[Any], style: Style, lines: int = 1) -> None:
        """A row in which `text` takes all the columns between the cells to its left and right."""
        last, number = len(self.widths) - len(right), self.sheet.style_number(style)
        if last > len(left) + 1:
            self.sheet.merged_cells.ranges.add(
                CellRange(None, len(left) + 1, self.row + 1, last, self.row + 1)
            )
        cells = [*left, (text, number), *[(None, number)] * (last - len(left) - 1), *right]
        self.add(cells, lines * LINE_POINTS * style.size / 11 + 5)

    def text(self, text: str, style: Style) -> None:
        lines = line_count(text, sum(self.widths) * 11 / style.size - 2)
        self.spread([], text, [], replace(style, wrap=True), lines)

    def height(self, line: tuple[Any, ...]) -> float:
        texts = [
            (c, w) for c, w in zip(line, self.widths, strict=True) if type(c) is str and len(c) * 1.2 > w - 2
        ]
        lines = max((line_count(c, (w - 2) / (1.2 if c.isupper() else 1)) for c, w in texts), default=1)
        return lines * LINE_POINTS + 4

    def new_page(self) -> None:
        self.add([])
        if len(self.sheet.row_breaks) < MOST_BREAKS:
            self.sheet.row_breaks.append(Break(id=self.row))
        self.used = 0


def _overview(form: _Form, findings: Findings) -> None:
    orders = findings.orders
    form.text(NAME, TITLE)
    form.text(
        "This page is for you. Each order follows on a page of its own, ready to print and send.", REMARK
    )
    form.add([])
    number, words = form.sheet.style_number, Column("", [], TEXT)
    form.spread([("From", number(Style(bold=True)))], None, [], replace(INPUT, size=11))
    form.sender = f"$B${form.row}"
    form.spread(
        [(None, number(REMARK))], "Type your name and address here, and every order shows them.", [], REMARK
    )
    form.add([])
    priced = form.columns[-1].label == "Amount"
    last, plain = Column("Value" if priced else "Lines", [], MONEY if priced else WHOLE), body_style(words)
    form.spread(
        [("Order", number(header_style(words)))],
        "Supplier",
        [(last.label, number(header_style(last)))],
        header_style(words),
    )
    numbers = {id(order): place for place, order in enumerate(orders.placed, 1)}
    for order in orders.all:
        reference = "Held back" if order.wait else orders.reference(numbers[id(order)])
        size = orders.value(order) if priced else len(order.items)
        text = "\n".join(filter(None, [order.supplier or NO_SUPPLIER, order.advice]))
        lines = line_count(text, sum(form.widths[1:-1]) - 2)
        wrapped = replace(plain, number_format=GENERAL, wrap=True)
        form.spread([(reference, number(plain))], text, [(size, number(body_style(last)))], wrapped, lines)
    applies = (
        units_format(orders.quantity) != WHOLE,
        orders.estimated[orders.items].any(),
        findings.catalogue.assumed,
    )
    for note in compress((NOT_WHOLE, NO_PRICES, UNCONFIRMED), applies):
        form.add([], 6)
        form.text(note, replace(ALERT, align="left"))


def _order(form: _Form, findings: Findings, order: PurchaseOrder, reference: str, start: int) -> None:
    number, pages = form.sheet.style_number, 0
    for line in form.lines[start : start + len(order.items)]:
        height = form.height(line)
        if not pages or form.used + height > form.room - 3 * ROW_POINTS:
            pages += 1
            form.new_page()
            form.text(f"Purchase order {reference}" + (f", page {pages}" if pages > 1 else ""), TITLE)
            form.text(f"To: {order.supplier}", Style(size=13, bold=True))
            form.spread([], Formula(f'IF({form.sender}="","","From: "&{form.sender})', ""), [], Style())
            form.text(f"Date: {findings.today}", REMARK)
            form.add([], 8)
            form.add([(column.label, number(header_style(column))) for column in form.columns], 22)
        form.add(list(zip(line, form.styles, strict=True)), height)
    cells: list[Any] = ["Total", *[None] * (len(form.columns) - 1)]
    unpriced = int(np.isnan(findings.orders.line_prices[start : start + len(order.items)]).sum())
    priced = form.columns[-1].label == "Amount"
    cells[-1] = findings.orders.total(order) if priced else float(order.quantities.sum())
    styles = [replace(body_style(c), bold=True, fill=MIST) for c in (Column("", [], TEXT), *form.columns[1:])]
    form.add([(cell, number(style)) for cell, style in zip(cells, styles, strict=True)], 22)
    if priced and 0 < unpriced < len(order.items):
        form.text(f"The total leaves out {counted(unpriced, 'line')} with no price.", REMARK)
