"""The buyer's week, four times over: plan, change the orders in LibreOffice, send them, and export again."""

from pathlib import Path

import pytest
from pytest import approx

from tests.report.support import read_report, records, words
from tests.tables.support import write
from tests.templates.calc import Calc

from .firm import ITEMS, REPORT, cell_of, counted, logged, printed

SHEET = "Purchase orders"


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    calc = Calc(tmp_path_factory.mktemp("calc"))
    calc.has_add_in = False
    yield calc
    calc.stop()


def edited(calc, cells):
    calc.copies.clear()
    book = calc.open(Path(REPORT).resolve(), add_in=False)
    book.fill({f"{SHEET}!{place}": value for place, value in cells.items()})
    book.save(Path(REPORT).resolve())
    return book


def test_four_mondays_order_nothing_twice_and_lose_nothing(firm, calc):
    firm.start()
    sheets, numbers, sent = read_report(REPORT), [], 0
    for week in range(4):
        assert counted(sheets) == firm.on_order()
        lines = printed()
        numbers += {line["order"] for line in lines}
        edited(calc, {cell_of(lines[week % len(lines)]["SKU"]): lines[week % len(lines)]["Quantity"] + 25})
        sent += sum(line["Quantity"] for line in lines) + 25
        firm.send(delays={"00417": 3} if week == 0 else {"5012345678900": -2})
        assert sum(float(row["quantity"]) for row in logged()) == sent
        again = firm.plan()
        assert SHEET not in again and counted(again) == firm.on_order()
        firm.trade(7)
        firm.export()
        sheets = firm.plan()
        assert f"since the plan of {firm.day.fromordinal(firm.day.toordinal() - 7)}" in words(
            sheets["Summary"]
        )
        assert counted(sheets) == firm.on_order() and "to check" not in words(sheets["Summary"])
    assert counted(sheets) == firm.on_order() and len(set(numbers)) == len(numbers) == 8


def test_everything_on_the_sheet_follows_a_quantity(firm, calc):
    write(
        Path("prices.csv"), [["sku", "min_quantity", "unit_cost"], ["00417", 5000, 1.5], ["00417", 9000, 1]]
    )
    write(Path("suppliers.csv"), [["supplier", "min_order_value"], ["Mill", 500]])
    firm.start("--prices", "prices.csv", "--suppliers", "suppliers.csv", "--set", "pack_size=10")
    stored, first = read_report(REPORT)[SHEET], next(line for line in printed() if line["SKU"] == "00417")
    # Calculated afresh, every formula gives what was stored for Protected View.
    edited(calc, {})
    for ours, theirs in zip(stored, read_report(REPORT)[SHEET], strict=True):
        assert theirs == [approx(cell) if isinstance(cell, float) else cell for cell in ours]
    forge = sum(line["Amount"] for line in printed() if ITEMS[line["SKU"]][0] == "Forge")
    for quantity, price, check, short in [
        (5000, 1.5, "", ""),
        (4999, 2, "Not in whole packs", ""),
        (9000, 1, "", ""),
        (100, 2, "", "300.00 under the minimum"),
        (0, 2, "Left out", "500.00 under the minimum"),
    ]:
        book = edited(calc, {cell_of("00417"): quantity, cell_of("=A1"): 0, "B4": "Us & Co"})
        line, rows = next(line for line in printed() if line["SKU"] == "00417"), read_report(REPORT)[SHEET]
        assert (line["Unit price"], line["Amount"], line["Check"]) == (price, quantity * price, check)
        assert (
            line["Days of cover"] == approx((60 + quantity) / 10, rel=0.03)
            and line["Advised"] == first["Quantity"]
        )
        listed = {row["Supplier"].split("\n")[0] or row["Order"]: row for row in records(rows, "Order")}
        assert (listed["Mill"]["Value"], listed["Mill"]["Check"]) == (quantity * price, short)
        assert listed["All orders"]["Value"] == forge + quantity * price
        total = next(row for row in rows[line["row"] :] if row[0] == "Total")
        assert total[line["header"].index("Amount")] == quantity * price
    assert words(book.sheet(SHEET)).count("From: Us & Co") == 2
