"""The lines of the purchase orders: a quantity to change, and formulas that follow it."""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.utils import get_column_letter

from fuzzyinv.face import given_or
from xl_addin.number_formats import MONEY, PRICE, TEXT

from ....look import BLUE, GREY, RED
from ... import order_keys as keys
from ...cell_styles import INPUT, body_style, number_width
from ...columns import WHOLE, Column, dates, item_names, units_format
from ...findings import Findings, units
from ...stream import Formula
from .form import FormCell, OrderForm

STOCK_UNITS, UNIT_PRICE, AMOUNT = "Stock units", "Unit price", "Amount"
SIDE = (Column("Advised", [], WHOLE), Column("Days of cover", [], WHOLE), Column("Check", []))
CHECK = replace(body_style(SIDE[-1]), color=RED)
_WIDTHS = {
    "SKU": 17,
    "Your code": 16,
    "Deliver to": 14,
    "Description": 30,
    keys.WANTED: 13,
    "Remark": 24,
    "Currency": 11,
    "Unit": 10,
}
# The hidden columns, of which WORTH is in our money. Then come the price breaks: quantities, and then prices.
WORTH, _EXCHANGE, _FACTOR, _POSITION, _RATE, _PACK, _LEAST, _ITEM, _BREAKS = range(9)


def printed_columns(findings: Findings) -> list[Column]:
    orders, lines = findings.orders, findings.orders.lines
    sku, *names = item_names(findings, lines.item)
    is_mixed = any(orders.currency(order)[0] is None for order in orders.placed)
    columns = [
        Column("Your code", [each.supplier_sku for each in lines.terms], TEXT),
        *(replace(column, label="Deliver to") if column.label == "Location" else column for column in names),
        dates(findings, keys.WANTED, lines.due_days),
        Column("Remark", _remarks(findings)),
        Column("Currency", [each.currency * is_mixed for each in lines.terms], TEXT),
        Column(keys.QUANTITY, lines.quantity, _format(lines.quantity)),
        Column("Unit", [each.unit for each in lines.terms], TEXT),
    ]
    columns = [sku, *(c for c in columns if any(c.values) or c.label in (keys.WANTED, keys.QUANTITY))]
    if (lines.factor != 1).any():
        columns.append(Column(STOCK_UNITS, lines.units, _format(lines.units)))
    if not np.isnan(prices := lines.shown_price).all():
        columns += [Column(UNIT_PRICE, prices, PRICE), Column(AMOUNT, lines.quantity * prices, MONEY)]
    return columns


def widths_of(columns: list[Column]) -> list[float]:
    """A column of numbers has room for ten times its total."""
    widths = [
        _WIDTHS.get(c.label) or max(number_width(10 * np.nansum(c.values), c.number_format), 12)
        for c in columns
    ]
    return [*widths[:-1], max(widths[-1], 16)]


def _format(quantities: Any) -> str:
    return WHOLE if units_format(quantities) == WHOLE else "#,##0.00"


def _remarks(findings: Findings) -> list[str]:
    orders, lines = findings.orders, findings.orders.lines
    remarks = dict.fromkeys(lines.item.tolist(), "")
    for item, text in zip(orders.expedited.tolist(), orders.what_to_expedite(orders.expedited), strict=True):
        remarks[item] = f"Please shorten {text}. "
    if (most := findings.catalogue.values.get("max_order")) is not None:
        for item in lines.item[lines.units > most[lines.item] * (1 + 1e-9)].tolist():
            remarks[item] += f"In lots of at most {units(most[item])} units."
    return [remarks[item].strip() for item in lines.item.tolist()]


class LineWriter:
    def __init__(self, form: OrderForm, findings: Findings, columns: list[Column]) -> None:
        self.form, self.findings, self.columns = form, findings, columns
        self.lines = lines = findings.orders.lines
        self.cells = [list(row) for row in zip(*(column.cells() for column in columns), strict=True)]
        self.at = {column.label: place for place, column in enumerate(columns)}
        self.letters = {label: get_column_letter(place + 1) for label, place in self.at.items()}
        styles = [replace(body_style(c), wrap=not c.is_numeric) for c in columns]
        typed = self.at[keys.QUANTITY]
        styles[typed] = replace(styles[typed], fill=INPUT.fill, color=BLUE, bold=True)
        self.styles = list(map(form.style, styles))
        advised, cover = (
            replace(styles[typed], fill="", color=GREY, bold=False),
            replace(body_style(SIDE[1]), color=GREY),
        )
        self.side_styles = list(map(form.style, (advised, cover, CHECK)))
        self.most_breaks = max((len(starts) for starts, _ in lines.breaks), default=1)
        self.hidden = [form.hidden_letter(place) for place in range(_BREAKS + 2 * self.most_breaks)]
        is_cost = lines.is_shown | (not findings.catalogue.unit_cost_is_price)
        self.worth = np.where(is_cost, lines.quantity * lines.price * lines.rate, np.nan)
        self._figures = np.transpose(
            [self.worth, lines.rate, lines.factor, *self._cover(), *self._rules()]
        ).tolist()
        self._is_split = np.bincount(lines.item, minlength=findings.rows) > 1

    def _cover(self) -> tuple[Any, Any, Any]:
        """The stock position, the mean rate of sale while it lasts with the order, and those days."""
        findings, items = self.findings, self.lines.item
        position = findings.stock.position[items]
        supply = position + np.bincount(items, self.lines.units, findings.rows)[items]
        ahead = findings.prospect.demand(items)
        days = np.maximum(np.nan_to_num(ahead.days_until(supply), nan=364), 1)
        rate = ahead.between(0.0, days) / days
        return position, rate, np.maximum(supply, 0) / np.where(rate > 0, rate, np.nan)

    def _rules(self) -> list[Any]:
        """The pack and the least quantity, where the advice keeps to them: they may be another supplier's."""
        values, nothing, ordered = (
            self.findings.catalogue.values,
            np.zeros(self.findings.rows),
            self.lines.units,
        )
        pack, least = (
            given_or(values.get(name, nothing), 0.0)[self.lines.item] for name in ("pack_size", "min_order")
        )
        packs = ordered / np.where(pack > 0, pack, 1.0)
        return [pack * (np.abs(packs - packs.round()) <= 1e-6), least * (ordered >= least - 1e-7)]

    def write(self, line: int, number: str) -> None:
        form, item, cells, row = self.form, int(self.lines.item[line]), self.cells[line], self.form.row + 1
        worth, exchange, factor, position, rate, cover, pack, least = self._figures[line]
        hidden, column = [f"{letter}{row}" for letter in self.hidden], self.letters[keys.QUANTITY]
        typed, advised, height = f"{column}{row}", cells[self.at[keys.QUANTITY]], form.height(cells)
        starts, prices = (each.tolist() for each in self.lines.breaks[line])
        price = hidden[_BREAKS + self.most_breaks]
        if (last := len(starts) - 1) > 0:
            spans = (
                f"{hidden[first]}:{hidden[first + last]}" for first in (_BREAKS, _BREAKS + self.most_breaks)
            )
            price = f"LOOKUP(MAX(N({typed}),0),{','.join(spans)})"
        formulas = {STOCK_UNITS: f"{typed}*{hidden[_FACTOR]}"}
        if self.lines.is_shown[line] and worth == worth:
            # A price that no break can change is a plain number, which the buyer may overtype.
            formulas |= {UNIT_PRICE: price} if last else {}
            price = f"{self.letters[UNIT_PRICE]}{row}"
            formulas[AMOUNT] = f"{typed}*{price}"
        for label in formulas.keys() & self.at.keys():
            cells[self.at[label]] = Formula(formulas[label], cells[self.at[label]])
        written = form.add(list(zip(cells, self.styles, strict=True)), height)

        ordered = units = f"{typed}*{hidden[_FACTOR]}"
        if self._is_split[item]:
            items, quantities = (f"${letter}:${letter}" for letter in (self.hidden[_ITEM], column))
            ordered = f"SUMIF({items},{hidden[_ITEM]},{quantities})*{hidden[_FACTOR]}"
        lasts = Formula(f"MAX({hidden[_POSITION]}+{ordered},0)/{hidden[_RATE]}", cover) if rate > 0 else None
        check = (
            f'IF(ABS({units}/{hidden[_PACK]}-ROUND({units}/{hidden[_PACK]},0))>1E-6,"Not in whole packs","")'
            if pack
            else '""'
        )
        check = (
            f'IF(ROUND({units}-{hidden[_LEAST]},6)<0,"Under the minimum order",{check})' if least else check
        )
        check = f'IF(NOT(ISNUMBER({typed})),"Type a number",IF({typed}=0,"Left out",{check}))'
        side: list[FormCell] = list(
            zip(
                (advised, lasts, Formula(check, "")),
                self.side_styles,
                strict=True,
            )
        )
        spare = [None] * (self.most_breaks - len(starts))
        written.side, written.key = side, self._key(line, item, number)
        written.hidden = [
            Formula(f"{typed}*{price}*{hidden[_EXCHANGE]}", worth) if worth == worth else None,
            *(exchange, factor, position, rate, pack, least, item),
            *([*starts, *spare, *prices] if worth == worth else ()),
        ]

    def _key(self, line: int, item: int, number: str) -> str:
        memory, catalogue, cells = self.findings.memory, self.findings.catalogue, self.cells[line]
        if memory is None:
            return ""
        site, description = (
            cells[self.at[name]] if name in self.at else "" for name in ("Deliver to", "Description")
        )
        stock = self.lines.factor[line], memory.on_hand[item], memory.on_order[item]
        return keys.key(
            keys.LINE, number, line, catalogue.skus[item], site, str(description or "")[:200], *stock
        )
