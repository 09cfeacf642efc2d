"""The schedule by calendar month: in money for the finance manager, and in quantities for each supplier."""

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import Floats, Ints, Schedule
from xl_addin.number_formats import TEXT
from xl_addin.wording import counted

from ...look import BLUE, ORANGE
from ...purchasing import terms_of
from ...tables.values.cells import numbered
from ..charts import time_chart
from ..columns import WHOLE, Column, item_names, units_format
from ..findings import Findings, money
from ..listing import write_listing
from ..orders import NO_SUPPLIER
from ..page import LEAD, Page

NAME, FOR_SUPPLIERS = "Buying plan", "Supplier forecast"
DAYS = 364
_GRID, _WIDTH = 16, 11  # The supplier takes two columns, then come 13 months and the total.


class _Purchases:
    """The schedule's lines. Its 52 weeks touch 12 or 13 calendar months."""

    def __init__(self, findings: Findings) -> None:
        self.findings, catalogue, schedule = findings, findings.catalogue, findings.prospect.stock.schedule
        lines = Schedule(*(column[schedule.source < 0] for column in vars(schedule).values()))
        today = np.datetime64(findings.today)
        months = np.arange(today.astype("datetime64[M]"), (today + DAYS - 1).astype("datetime64[M]") + 1)
        self.ends: Ints = np.minimum(((months + 1).astype("datetime64[D]") - today).astype(np.intp), DAYS)
        self.labels = [f"{month:%b %Y}" for month in months.tolist()]
        self.item, self.quantity = lines.item, lines.quantity
        self.month, self.due_month = (
            np.searchsorted(self.ends, days, "right") for days in (lines.order_days, lines.due_days)
        )
        names, self.supplier = numbered(lines.supplier.tolist())
        self.suppliers = np.array(names, dtype=object)
        self.lacks_rate = bool(findings.orders.unconverted[lines.item].any())
        hidden = findings.orders.estimated & catalogue.unit_cost_is_price
        self.value = np.where(hidden[lines.item], np.nan, lines.quantity * lines.price)
        self.costs = np.where(hidden, np.nan, findings.unit_costs)

    def by_month(self, rows: Ints, count: int, amounts: Floats, months: Ints) -> Floats:
        """A table of `count` rows. What falls after the last month is left out."""
        width = len(self.labels) + 1
        return (
            np.bincount(rows * width + months, np.nan_to_num(amounts), count * width)
            .astype(float)
            .reshape(count, width)[:, :-1]
        )


def write(book: Workbook, findings: Findings) -> None:
    if findings.has_stock and findings.stock.known.any() and (purchases := _Purchases(findings)).item.size:
        _plan(book, purchases)
        _for_suppliers(book, purchases)


def _plan(book: Workbook, purchases: _Purchases) -> None:
    findings, is_priced = purchases.findings, not (np.isnan(purchases.value).all() or purchases.lacks_rate)
    amounts, unit = (purchases.value, "at cost") if is_priced else (purchases.quantity, "units")
    costs = np.nan_to_num(purchases.costs) if is_priced else np.ones(findings.rows)
    table = purchases.by_month(purchases.supplier, len(purchases.suppliers), amounts, purchases.month)
    (delivered,) = purchases.by_month(0 * purchases.item, 1, amounts, purchases.due_month)
    stock = np.nan_to_num(findings.prospect.stock.on_hand[np.append(0, purchases.ends)]) @ costs
    last = np.datetime64(findings.today) + DAYS - 1
    subtitle = (
        f"The 52 weeks from {findings.today} to {last}, if demand comes as expected. The first and last "
        "months may be parts."
    )
    with Page(book, NAME, subtitle, grid=_GRID, width=_WIDTH) as page:
        total = f"{money(table.sum())} {unit}"
        page.text(
            f"The plan orders {total}, and the stock goes from {money(stock[0])} to {money(stock[-1])}.", LEAD
        )
        page.gap()
        top = len(page.rows)
        columns = [
            Column("Month", [*purchases.labels, "Total"], TEXT),
            Column("Orders placed", np.append(table.sum(axis=0), table.sum()), WHOLE, unit, 2),
            Column("Deliveries", np.append(delivered, delivered.sum()), WHOLE, unit, 2),
            Column("Stock at its end", np.append(stock[1:], np.nan), WHOLE, unit, 2),
        ]
        months, placed, _, held = (
            each.first(len(purchases.labels)) for each in page.table(columns, marked=len(purchases.labels))
        )
        chart = time_chart(months, [(placed, BLUE)], [(held, ORANGE, "solid")], unit.capitalize(), WHOLE)
        page.chart(chart, top, len(purchases.labels) + 2, 7)
        unpriced = np.unique(purchases.item[np.isnan(purchases.value)]).size * is_priced
        lacking = "every exchange_rate" if purchases.lacks_rate else "unit_cost"
        page.remark(
            "Today's orders are counted as advised. What was already on order is in the stock, but not in "
            "the deliveries."
            + f" The amounts leave out {counted(unpriced, 'item')} with no cost." * bool(unpriced)
            + f" Give {lacking} to see the plan in money." * (not is_priced)
        )
        if any(purchases.suppliers):
            page.heading(f"Orders placed with each supplier ({unit})", FOR_SUPPLIERS)
            order = np.argsort(-table.sum(axis=1), kind="stable")
            rows = np.vstack([table[order], table.sum(axis=0)])
            names = [name or NO_SUPPLIER for name in purchases.suppliers[order].tolist()]
            columns = [
                Column(label, values, WHOLE) for label, values in zip(purchases.labels, rows.T, strict=True)
            ]
            columns = [
                Column("Supplier", [*names, "Total"], TEXT, span=2),
                *columns,
                Column("Total", rows.sum(axis=1), WHOLE),
            ]
            page.table(columns, marked=len(names), wide=True)


def _for_suppliers(book: Workbook, purchases: _Purchases) -> None:
    findings, count = purchases.findings, purchases.findings.rows
    pairs, row = np.unique(purchases.supplier.astype(np.int64) * count + purchases.item, return_inverse=True)
    items, names = (pairs % count).astype(np.intp), purchases.suppliers[pairs // count].tolist()
    terms = terms_of(findings.catalogue, items, names)
    factors = np.array([each.factor for each in terms])
    table = purchases.by_month(row, pairs.size, purchases.quantity / factors[row], purchases.month)
    shown, unit = units_format(table), "" if any(each.unit for each in terms) else "units"
    texts = {
        "Supplier": names,
        "Supplier's code": [each.supplier_sku for each in terms],
        "Unit": [each.unit for each in terms],
    }
    columns = [
        *item_names(findings, items),
        *(Column(label, values, TEXT) for label, values in texts.items() if any(values)),
        Column("Total", table.sum(axis=1), shown, unit),
        *(
            Column(label, np.where(v > 0, v, np.nan), shown, unit)
            for label, v in zip(purchases.labels, table.T, strict=True)
        ),
    ]
    intro = [
        f"What we expect to order in each month, as of {findings.today}. It is a forecast, and not an order.",
        "Filter on a supplier, and print or copy its part. It shows no prices and no stock." * any(names),
    ]
    write_listing(book, FOR_SUPPLIERS, columns, intro)
