"""A first page for the buyer, and then each order on pages of its own, as its supplier may see it."""

import os
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation

from xl_addin.number_formats import MONEY, TEXT
from xl_addin.wording import counted

from ....look import GREY, MIST
from ... import order_keys as keys
from ...cell_styles import INPUT, LINK, REMARK, TITLE, Style, body_style, header_style, line_count
from ...columns import GENERAL, WHOLE, Column, units_format
from ...findings import Findings
from ...orders import NO_SUPPLIER
from ...page import ALERT, ROW_POINTS
from ...stream import Formula, StreamedSheet
from .form import MOST_BREAKS, FormRow, OrderForm
from .lines import AMOUNT, CHECK, SIDE, WORTH, LineWriter, printed_columns, widths_of

NAME = keys.SHEET
NOT_WHOLE = "Some quantities are not whole. For goods that are counted, set whole_units or give pack_size."
NO_PRICES = (
    "An order shows no price for an item of which only the selling price is known. Give its unit_cost."
)
UNCONFIRMED = "These quantities rest on starter values. Confirm those first: the Summary lists them."
NO_BREAKS = (
    "A sheet has room for only so many page breaks, so the last orders share their pages. Print those singly."
)
_TEXT_COLUMN = Column("", [], TEXT)


def write(book: Workbook, findings: Findings, folder: Path) -> None:
    if findings.orders.all:
        _OrderSheet(StreamedSheet(book, NAME), findings).write(folder)


class _OrderSheet:
    def __init__(self, sheet: StreamedSheet, findings: Findings) -> None:
        self.findings, self.orders, self.columns = findings, findings.orders, printed_columns(findings)
        self.form = OrderForm(sheet, widths_of(self.columns))
        self.lines = LineWriter(self.form, findings, self.columns)
        self.numbers, self.listed = self.orders.numbers, list[tuple[int, FormRow]]()
        self.is_priced = any(self.orders.value(order) > 0 for order in self.orders.all)
        self.sender = ", ".join(filter(None, map(str.strip, findings.catalogue.sender.splitlines())))
        self.sender_cell, self.quantity_ranges = "", list[str]()

    def _key(self, *facts: Any) -> str:
        return keys.key(*facts) if self.findings.memory else ""

    def write(self, folder: Path) -> None:
        form, orders = self.form, self.orders
        self._overview(folder)
        notes_at, ends = form.add([], 6), np.cumsum([len(order.items) for order in orders.placed]).tolist()
        for place, (order, end) in enumerate(zip(orders.placed, ends, strict=True)):
            self._order(place, range(end - len(order.items), end))
        if len(form.sheet.row_breaks) >= MOST_BREAKS:
            notes_at.printed, notes_at.merged = [(NO_BREAKS, form.style(ALERT))], (1, len(form.widths))
            notes_at.height = 2 * ROW_POINTS
        self._rules()
        form.write()

    def _overview(self, folder: Path) -> None:
        form, findings, memory = self.form, self.findings, self.findings.memory
        title = form.text(NAME, TITLE)
        how = "This page is for you. Each order follows on a page of its own, ready to print and send. "
        how += "Change a yellow quantity there, or make it 0, and all else on this sheet follows."
        if memory:
            place = Path(memory.workbook.name)
            with suppress(ValueError):  # On another drive there is no such path.
                place = Path(os.path.relpath(memory.workbook.parent.resolve() / place, folder))
            facts = memory.identity, place.as_posix(), str(findings.today), memory.orders_saved or 0.0
            title.key = keys.key(keys.MARK, keys.KEYS_FORMAT, *facts, len(self.numbers))
            how += (
                " Then choose Note as sent, or save and run fuzzyinv sent on this report, so that later "
                "plans know."
            )
        form.text(how, REMARK)
        form.add([], 8)
        lines = line_count(self.sender, sum(form.widths[1:]) - 2)
        style = replace(INPUT, number_format=GENERAL if lines > 1 else TEXT, size=11, wrap=True)
        form.spread([("From", form.style(Style(bold=True)))], self.sender, [], style, lines)
        self.sender_cell = f"$B${form.row}"
        if not self.sender:
            hint = (
                "Type your name and address here, or set company_name and company_address once for all "
                "reports."
            )
            form.spread([(None, form.style(REMARK))], hint, [], REMARK)
        form.add([], 8)
        self._list()
        applies = (
            units_format(self.orders.lines.quantity) != WHOLE,
            not self.orders.lines.is_shown.all(),
            findings.catalogue.assumed,
        )
        for note in compress((NOT_WHOLE, NO_PRICES, UNCONFIRMED), applies):
            form.add([], 6)
            form.text(note, replace(ALERT, align="left"))

    def _list(self) -> None:
        """The values are given their formulas when the orders have found their rows."""
        form, orders, style = self.form, self.orders, self.form.style
        last = Column("Value" if self.is_priced else "Lines", [], MONEY if self.is_priced else WHOLE)
        head, plain = header_style(_TEXT_COLUMN), body_style(_TEXT_COLUMN)
        row = form.spread(
            [("Order", style(head))], "Supplier", [(last.label, style(header_style(last)))], head
        )
        row.side = [
            (keys.SEND if self.findings.memory else None, style(head)),
            ("Its minimum", style(header_style(last))),
            ("Check", style(head)),
        ]
        row.key, first = self._key(keys.HEAD, ""), form.row + 1
        held = [order for order in orders.all if order.wait]
        for number, order in [
            *zip(self.numbers, orders.placed, strict=True),
            *(("Held back", each) for each in held),
        ]:
            if held and order is held[0]:
                self._total(first, last)
            text = "\n".join(filter(None, [order.supplier or NO_SUPPLIER, self.findings.order_advice(order)]))
            size = orders.value(order) if self.is_priced else len(order.items)
            left = number, style(plain if order.wait else replace(LINK, ruled=True, indent=1))
            wrapped, lines = (
                replace(plain, number_format=GENERAL, wrap=True),
                line_count(text, sum(form.widths[1:-1]) - 2),
            )
            row = form.spread([left], text, [(size, style(body_style(last)))], wrapped, lines)
            if not order.wait:
                row.key = self._key(keys.ORDER, number, order.supplier, len(order.items))
                self.listed.append((form.row, row))
        if not held:
            self._total(first, last)

    def _total(self, first: int, last: Column) -> None:
        form, values = self.form, [row.printed[-1][0] for _, row in self.listed]
        if len(values) > 1 and all(rate == rate for _, rate in map(self.orders.currency, self.orders.placed)):
            letter, marked = (
                self.lines.letters[self.columns[-1].label],
                replace(body_style(_TEXT_COLUMN), bold=True, fill=MIST),
            )
            total = Formula(f"SUM({letter}{first}:{letter}{form.row})", float(np.nansum(values)))
            right = total, form.style(replace(body_style(last), bold=True, fill=MIST))
            form.spread([], "All orders", [right], marked)

    def _order(self, place: int, lines: range) -> None:
        form, number, pages, first = self.form, self.numbers[place], 0, 0
        column = self.lines.letters[keys.QUANTITY]
        for line in lines:
            if not pages or form.used + form.height(self.lines.cells[line]) > form.room - 3 * ROW_POINTS:
                pages += 1
                self._heading(place, pages)
                first = first or form.row + 1
                self.quantity_ranges.append(f"{column}{form.row + 1}")
            self.lines.write(line, number)
            self.quantity_ranges[-1] = f"{self.quantity_ranges[-1].partition(':')[0]}:{column}{form.row}"
        label = AMOUNT if AMOUNT in self.lines.at else keys.QUANTITY
        at, letter = self.lines.at[label], self.lines.letters[label]
        amounts, rows = self.columns[at].values[lines.start : lines.stop], (first, form.row)
        currency = self.orders.currency(self.orders.placed[place])[0] if label == AMOUNT else ""
        cells: list[Any] = [
            f"Total in {currency}" if currency else "Total",
            *[None] * (len(self.columns) - 1),
        ]
        if currency is not None and not np.isnan(amounts).all():
            cells[at] = Formula(f"SUM({letter}{first}:{letter}{form.row})", float(np.nansum(amounts)))
        styles = [replace(body_style(c), bold=True, fill=MIST) for c in (_TEXT_COLUMN, *self.columns[1:])]
        total = form.add(list(zip(cells, map(form.style, styles), strict=True)), 22)
        total.key = self._key(keys.END, number)
        self._link_to_lines(place, lines, rows, total)
        if 0 < (unpriced := int(np.isnan(amounts).sum())) < len(lines):
            form.text(f"The total leaves out {counted(unpriced, 'line')} with no price.", REMARK)

    def _heading(self, place: int, page: int) -> None:
        form, order, number = self.form, self.orders.placed[place], self.numbers[place]
        form.new_page().key = self._key(keys.END, number)
        form.text(f"Purchase order {number}" + (f", page {page}" if page > 1 else ""), TITLE)
        if page == 1:
            form.sheet.link(f"A{self.listed[place][0]}", NAME, f"A{form.row}")
        form.text(f"To: {order.supplier}", Style(size=13, bold=True))
        if page == 1 and (address := self.findings.catalogue.supplier_addresses.get(order.supplier)):
            form.text(address, Style(vertical="top", align="left"))
        sender = Formula(
            f'IF({self.sender_cell}="","","From: "&{self.sender_cell})',
            self.sender and f"From: {self.sender}",
        )
        form.spread([], sender, [], Style(wrap=True), line_count(sender.value, sum(form.widths) - 2))
        currency = self.orders.currency(order)[0]
        form.text(f"Date: {self.findings.today}" + f". Prices are in {currency}." * bool(currency), REMARK)
        form.add([], 8)
        head = form.add([(column.label, form.style(header_style(column))) for column in self.columns], 22)
        head.side = [(column.label, form.style(replace(header_style(column), fill=GREY))) for column in SIDE]
        head.key = self._key(keys.HEAD, number)

    def _link_to_lines(self, place: int, lines: range, rows: tuple[int, int], total: FormRow) -> None:
        """Make the order's row on the first page, and the check of its minimum, follow its lines."""
        form, order, (at, listed) = self.form, self.orders.placed[place], self.listed[place]
        letter, rate = form.hidden_letter(WORTH), self.orders.currency(order)[1]
        rate = rate if rate == rate else 1.0
        summed, worth = (
            f"SUM({letter}{rows[0]}:{letter}{rows[1]})",
            float(np.nansum(self.lines.worth[lines.start : lines.stop])),
        )
        listed.hidden, (value, style) = [rate], listed.printed[-1]
        if not self.is_priced:
            column = self.lines.letters[keys.QUANTITY]
            listed.printed[-1] = Formula(f'COUNTIF({column}{rows[0]}:{column}{rows[1]},">0")', value), style
        elif value == value:
            listed.printed[-1] = Formula(summed, value), style
        least, cell, check = (
            order.min_order_value / rate,
            f"{form.side_letter(1)}{at}",
            None,
        )
        if least > 0:
            short, summed = round(least - worth / rate, 2), f"{summed}/{letter}{at}"
            text = f'IF(ROUND({cell}-{summed},2)>0,FIXED({cell}-{summed},2)&" under the minimum","")'
            check = Formula(text, f"{short:,.2f} under the minimum" * (short > 0))
            total.side = [(None, form.style(Style()))] * 2 + [(check, form.style(replace(CHECK, bold=True)))]
        send = (
            (keys.YES, form.style(replace(INPUT, size=11)))
            if self.findings.memory
            else (None, form.style(body_style(_TEXT_COLUMN)))
        )
        listed.side = [
            send,
            (least, form.style(body_style(Column("", [], MONEY)))),
            (check, form.style(CHECK)),
        ]

    def _rules(self) -> None:
        form, sheet, column = self.form, self.form.sheet, self.lines.letters[keys.QUANTITY]
        if not self.listed:
            return
        number = DataValidation(
            "decimal",
            "0",
            operator="greaterThanOrEqual",
            sqref=" ".join(self.quantity_ranges),
            showErrorMessage=True,
        )
        number.error = "Type a number, or 0 to leave the line out."
        sheet.data_validations.append(number)
        if self.findings.memory:
            cells = ":".join(f"{form.side_letter(0)}{self.listed[end][0]}" for end in (0, -1))
            sheet.data_validations.append(
                DataValidation("list", f'"{",".join(keys.CHOICES)}"', sqref=cells, showErrorMessage=True)
            )
        top = self.listed[-1][0] + 2
        left_out = FormulaRule(
            [f"AND(ISNUMBER(${column}{top}),${column}{top}=0)"], font=Font(strike=True, color=GREY[1:])
        )
        sheet.conditional_formatting.add(
            f"A{top}:{self.lines.letters[self.columns[-1].label]}{form.row}", left_out
        )
