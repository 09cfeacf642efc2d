"""A made-up firm with a storeroom and suppliers of its own, which shares no code with the product."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

import openpyxl

from xl_addin.cli import main

from ..report.support import read_report, records
from ..tables.support import write

MONDAY = date(2026, 3, 2)
WORKBOOK, REPORT, LOG, RECORD = (
    "my-plan.xlsx",
    "my-plan-report.xlsx",
    "my-plan-sent.csv",
    "my-plan-record.json",
)
# Supplier, units a day, lead time, unit cost and stock. Spreadsheets would change the first three codes.
ITEMS = {
    "00417": ("Mill", 10, 14, 2, 60),
    "=A1": ("Mill", 6, 14, 5, 70),
    "5012345678900": ("Forge", 20, 7, 3, 150),
    "slow": ("Forge", 3, 21, 40, 20),
    "full": ("Forge", 5, 7, 1, 400),
}
SETTINGS = ["--set", "demand_model=normal", "--set", "whole_units=yes"]


class Firm:
    def __init__(self, set_clock, seed=0):
        self.set_clock, self.random, self.day = set_clock, random.Random(seed), MONDAY
        self.items, self.stock = dict(ITEMS), {sku: facts[-1] for sku, facts in ITEMS.items()}
        self.sales = [
            [sku, MONDAY - timedelta(ago), self.demand(sku)] for ago in range(84, 0, -1) for sku in ITEMS
        ]
        self.coming = []  # SKU, units and the day on which they really come
        set_clock(MONDAY)

    def demand(self, sku):
        return self.items[sku][1] + self.random.randint(-2, 2)

    def on_order(self):
        return {sku: sum(units for each, units, _ in self.coming if each == sku) for sku in self.items}

    def trade(self, days):
        for _ in range(days):
            for sku in self.items:
                sold = min(self.demand(sku), self.stock[sku])
                self.stock[sku] -= sold
                self.sales.append([sku, self.day, sold])
            self.day += timedelta(1)
            for sku, units, due in self.coming:
                self.stock[sku] += units * (due <= self.day)
            self.coming = [order for order in self.coming if order[2] > self.day]
        self.set_clock(self.day)

    def export(self, stock=True, sales=True, on_order=None):
        if sales:
            write(Path("sales.csv"), [["SKU", "Date", "Qty"], *self.sales])
        rows = [["sku", "supplier", "lead_time_days", "unit_cost", "on_hand"]]
        rows += [
            [sku, name, days, cost, self.stock[sku]] for sku, (name, _, days, cost, _) in self.items.items()
        ]
        if on_order is not None:
            rows = [[*row, on_order.get(row[0], 0) if n else "on_order"] for n, row in enumerate(rows)]
        if stock:
            write(Path("stock.csv"), rows)

    def start(self, *more, **exports):
        self.export(**exports)
        assert main(["start", "stock.csv", "sales.csv", *more, *SETTINGS]) == 0

    def plan(self, status=0):
        """The report's sheets."""
        assert main(["plan", WORKBOOK, "-o", REPORT]) == status
        return read_report(REPORT)

    def send(self, *words, report=REPORT, delays=()):
        """The suppliers get the printed pages, and the log is told."""
        for line in printed(report):
            due = line["Wanted by"] + timedelta(dict(delays).get(line["SKU"], 0))
            self.coming += [(line["SKU"], line["Quantity"], due)] * (not words or line["order"] in words)
        assert main(["sent", str(report), *words]) == 0


def printed(report=REPORT):
    """Each line of the purchase orders, with its order's number and its row."""
    lines, header = [], None
    for number, row in enumerate(read_report(report).get("Purchase orders", []), 1):
        if str(row[0]).startswith("Purchase order PO-"):
            order = row[0].split()[2].rstrip(",")
        if row[0] == "" or str(row[0]).startswith("Total"):
            header = None
        if header:
            lines.append(
                dict(zip(header, row, strict=True)) | {"order": order, "row": number, "header": header}
            )
        header = row if row[0] == "SKU" else header
    return lines


def cell_of(sku, header="Quantity", report=REPORT):
    line = next(line for line in printed(report) if line["SKU"] == sku)
    return f"{openpyxl.utils.get_column_letter(line['header'].index(header) + 1)}{line['row']}"


def edit(cells, report=REPORT):
    book = openpyxl.load_workbook(report)
    for place, value in cells.items():
        book["Purchase orders"][place] = value
    book.save(report)


def counted(sheets):
    """What a report takes to be on order."""
    return {
        row["SKU"]: row["On order"]
        for row in records(sheets["Picture data"][:1] + sheets["Picture data"][2:], "Item")
    }


def logged():
    with Path(LOG).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def correct(code, **cells):
    """Change an item's first line in the log."""
    rows = logged()
    next(row for row in rows if row["sku"].lstrip("'") == code).update(cells)
    write(Path(LOG), [list(rows[0]), *(list(row.values()) for row in rows)])
