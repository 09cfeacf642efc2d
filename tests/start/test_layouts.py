"""Exports in the layouts of other systems and languages. Three items each sell 10 a day on average."""

from datetime import date, datetime, timedelta

import pytest
from pytest import approx

from xl_addin.cli import main
from xl_addin.tables import TableError, read_files

from ..tables.columns.exports import columns
from ..tables.support import typed, write
from .support import by_sku, exported, started

TODAY = date(2026, 12, 21)
ITEMS = [("A100", "Hinge", 4.5), ("B200", "Latch", 12.25), ("C300", "Bracket", 7.8)]
PLAIN = "SKU={sku} | Date={day} | Quantity={units}"


@pytest.fixture(autouse=True)
def _today(set_clock):
    set_clock(TODAY)


def lines(pattern, other=None, every=14):
    """Four weeks of lines. Now and then each has a second one, which differs in the cells of `other`."""
    cells, rows = columns(pattern), []
    for back in range(28, 0, -1):
        for at, (sku, name, price) in enumerate(ITEMS):
            day, units = TODAY - timedelta(back), 7 + (back + at) % 7
            known = {"sku": sku, "name": name, "price": price, "day": day, "units": units, "n": len(rows)}
            known |= {"amount": round(units * price, 2), "buyer": "VWXYZ"[(back * 7 + at * 3) % 5] * 4}
            known["unix"] = int(
                (datetime(day.year, day.month, day.day) - datetime(1970, 1, 1)).total_seconds()
            )
            for own in [cells, *([cells | columns(other)] if other and back % every == 0 else [])]:
                rows.append([text.format(**known) for text in own.values()])
    return [list(cells), *rows]


def read(folder, **files):
    rows = {name: typed(each) if isinstance(each, str) else each for name, each in files.items()}
    return exported(*(write(folder / f"{name}.csv", each) for name, each in rows.items()))


@pytest.mark.parametrize(
    ("pattern", "other"),
    [
        ("Year={day.year} | Month={day.month} | Day={day.day} | Product={sku} | Units={units}", None),
        ("timestamp={unix}000 | product_id={sku} | quantity={units}", None),
        ("date={day} | shop_id=59 | item_id={sku} | item_price={price} | item_cnt_day={units}.0", None),
        ("วันที่={day.day}/{day.month}/2569 | รหัสสินค้า={sku} | จำนวน={units}", None),
        ("Ημερομηνία={day} | Πελάτης={buyer} | Κωδικός={sku} | Ποσότητα={units} | Αξία={amount}", None),
        ("Date={day} | Zorp={buyer} | Blip={sku} | Qty={units} | Quux={amount}", None),
        ("Tanggal={day} | Kode Barang={sku} | Masuk=0 | Keluar={units}", "Masuk=140 | Keluar=0"),
        (
            "Date={day} | Particulars={buyer} | Vch Type=Sales | Stock Item={sku} | Inwards Qty="
            "| Outwards Qty={units} Nos",
            "Vch Type=Purchase | Inwards Qty=140 Nos | Outwards Qty=",
        ),
        (
            "Date={day} | Product={sku} | From=WH/Stock | To=Partners/Customers | Quantity={units}",
            "From=Partners/Vendors | To=WH/Stock | Quantity=140",
        ),
    ],
)
def test_lines_that_need_no_question(here, pattern, other):
    catalogue = read(here, export=lines(pattern, other))
    assert by_sku(catalogue, "annual_demand") == approx({sku: 3640 for sku, *_ in ITEMS})
    assert not catalogue.warnings and not catalogue.problems


def test_a_till_that_lists_each_unit(here):
    catalogue = read(here, till=lines("Transaction={n} | Item={name} | Date={day} | Price={price}"))
    assert catalogue.values["annual_demand"] == approx([364] * 3)
    assert "each line was counted as one unit" in catalogue.warnings[0]
    with pytest.raises(TableError, match="number of units"):
        read(here, till=lines("Transaction={n} | Item={name} | Date={day} | Amount={amount}"))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (lines(PLAIN)[1:], "seems to have no header row"),
        (lines("date={day} | family={name} | sales={units}"), "family=sku"),
        (
            lines("Date={day} | Zorp={buyer} | Qty={units} | Amount={amount}"),
            "No column plainly gives the SKU",
        ),
    ],
)
def test_what_is_not_taken_for_granted(here, rows, words):
    with pytest.raises(TableError, match=words):
        read(here, export=rows)


@pytest.mark.parametrize(
    "header", ["North, South, Total", "Current Quantity [North], Current Quantity [South], Stock Alert Count"]
)
def test_stock_with_a_column_for_each_location(here, header):
    sales = write(here / "sales.csv", lines(f"{PLAIN} | Store=North", "Store=South", every=1))
    stock = f"SKU, {header}, Incoming; A100, 1, 2, 3, ; B200, 4, not stocked, 4, ; C300, 5, 6, 11, "
    catalogue = started(sales, write(here / "stock.csv", typed(stock)))
    found = dict(
        zip(zip(catalogue.skus, catalogue.locations, strict=True), catalogue.values["on_hand"], strict=True)
    )
    assert [found[sku, site] for sku, *_ in ITEMS for site in ("North", "South")] == [1, 2, 4, 0, 5, 6]


def test_columns_of_stock_are_added_up_where_the_sales_name_no_location(here):
    stock = """SKU, Current Quantity Main, Current Quantity Pier, Incoming
        A100, 1, 2, 7; B200, 4, 0, 0; C300, 5, 6, 0"""
    values = read(here, sales=lines(PLAIN), stock=stock).values
    assert (values["on_hand"].tolist(), values["on_order"].tolist()) == ([3, 4, 11], [7, 0, 0])


def test_business_central_s_lead_times(here):
    items = """No., Inventory, Lead Time Calculation, Reorder Point
        A100, 5, 2W, 0; B200, 5, 10D, 0; C300, 5, 1M, 0"""
    catalogue = read(here, sales=lines(PLAIN), items=items)
    assert (catalogue.lead_time.normal_days.tolist(), catalogue.warnings) == ([14, 10, 30], [])


def test_sap_s_purchase_orders_are_no_sales(here):
    orders = """Purchasing Doc., Item, Document Date, Material, Order Quantity, Still to be delivered (qty)
        45001, 10, 2026-12-13, A100, 100, 60; 45002, 10, 2026-11-01, B200, 100, 0"""
    values = read(here, sales=lines(PLAIN), me2m=orders, mb52="Material, Unrestricted; A100, 1").values
    assert (values["annual_demand"], values["on_order"].tolist()) == (approx([3640] * 3), [60, 0, 0])


def test_notes_on_the_first_sheet_do_not_hide_the_others(here):
    notes = [["Ask marketing about May."], ["And about June."]]
    write(here / "book.xlsx", {"promotion notes": notes, "Sales": lines(PLAIN)})
    assert main(["start", "book.xlsx"]) == 0
    assert read_files("my-plan.xlsx").values["annual_demand"] == approx([3640] * 3)
