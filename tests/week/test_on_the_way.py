"""When a sent order counts as on its way, and what the next report says has changed."""

import random
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.report.support import records, words
from tests.tables.support import write
from xl_addin.cli import main
from xl_addin.start.memory import recall
from xl_addin.tables import TableError, read_files

from .firm import LOG, MONDAY, RECORD, WORKBOOK, correct, counted, logged, printed

HERE = Path(__file__).parent


def recalled():
    """What is on order, and the doubts, by SKU. It keeps no record."""
    catalogue, memory = recall(read_files(WORKBOOK), Path(WORKBOOK))
    on_order = catalogue.values.get("on_order", [0] * len(catalogue.skus))
    doubts = {catalogue.skus[item]: order.doubt for item, order in memory.doubts}
    return dict(zip(catalogue.skus, on_order, strict=True)), doubts


@pytest.fixture
def sent(firm):
    firm.start()
    firm.send()
    return firm


@pytest.mark.parametrize("seed", range(1))
def test_deliveries_early_late_and_in_parts_are_each_counted_once(firm, seed):
    chance = random.Random(seed)
    firm.start()
    for _ in range(8):
        before = len(firm.coming)
        if printed():
            firm.send(delays={sku: chance.choice([-3, 0, 0, 2, 9]) for sku in firm.items})
        for at in range(before, len(firm.coming)):
            sku, units, due = firm.coming[at]
            if units > 60 and chance.random() < 0.3:
                firm.coming[at] = sku, units - units // 2, due
                firm.coming.append((sku, units // 2, due + timedelta(7)))
        firm.trade(chance.choice([4, 7, 7, 10]))
        firm.export()
        # A delivery within a tenth of an order is taken for it, so one item may be off by that much.
        assert counted(firm.plan()) == pytest.approx(firm.on_order(), abs=20)


def test_an_order_that_does_not_come_is_doubted_and_at_last_left_out(sent):
    ordered, sent.coming = sent.on_order(), []
    sent.trade(8)
    sent.export()
    assert recalled() == (
        ordered,
        {"5012345678900": "is 1 day overdue, and not seen in the stock. It still counts"},
    )
    sheets = sent.plan()
    assert [row["SKU"] for row in records(sheets["Problems"])] == ["5012345678900"]
    assert "Sent orders to check" in words(sheets["Summary"])
    sent.trade(90)
    sent.export()
    on_order, doubts = recalled()
    assert (
        on_order == ordered | {"5012345678900": 0}
        and "91 days overdue. It no longer" in doubts["5012345678900"]
    )


def test_the_planner_has_the_last_word(sent):
    ordered = sent.on_order()
    correct("00417", status="Received")
    correct("=A1", status="cancelled")
    correct("5012345678900", status="open")
    sent.trade(7)
    sent.export()
    assert recalled() == (ordered | {"00417": 0, "=A1": 0}, {})


def test_an_order_marked_received_is_not_taken_for_the_next_one_too(sent):
    first = sent.on_order()["00417"]
    with Path(LOG).open("a") as log:
        log.write(f"by phone,Mill,417,,,{first},{MONDAY + timedelta(14)}\n")
    correct("00417", status="received")
    sent.trade(14)
    sent.export()
    assert recalled()[0]["00417"] == first


def test_old_stock_beside_new_sales_is_no_delivery(sent):
    ordered = sent.on_order()
    sent.trade(14)
    sent.export(stock=False)
    sheets = sent.plan()
    assert counted(sheets) == ordered and "The stock is the same as on 2026-03-02" in words(
        sheets["Assumptions"]
    )
    sent.trade(1)
    sent.export()
    assert recalled() == (sent.on_order(), {})


def test_new_stock_beside_old_sales_still_shows_a_delivery(sent):
    sent.trade(7)
    sent.export(sales=False)
    assert recalled() == (sent.on_order(), {})


def test_an_export_wins_for_the_orders_sent_before_it_was_saved(firm):
    firm.start(on_order={"00417": 30})
    firm.send()
    ordered = firm.on_order()
    assert recalled() == (ordered | {"00417": ordered["00417"] + 30}, {})
    firm.export(on_order=ordered | {"slow": 0})
    on_order, doubts = recalled()
    assert (
        on_order == ordered | {"slow": 0}
        and list(doubts) == ["slow"]
        and "not in the export" in doubts["slow"]
    )
    # The orders were entered and exported first, and only then noted.
    assert main(["sent", "my-plan-report.xlsx", "--undo"]) == 0
    firm.export(on_order=ordered | {"00417": ordered["00417"] + 30})
    assert main(["sent", "my-plan-report.xlsx"]) == 0
    assert recalled() == (ordered | {"00417": ordered["00417"] + 30}, {})


def test_an_export_of_open_orders_is_joined_by_later_ones(firm):
    header = ["sku", "open quantity", "due date"]
    write(Path("open.csv"), [header, ["slow", 5, MONDAY + timedelta(3)]])
    firm.start("--open-orders", "open.csv")
    firm.send()
    assert recalled()[0] == firm.on_order() | {"slow": firm.on_order()["slow"] + 5}
    write(Path("open.csv"), [header, *firm.coming])
    assert recalled() == (firm.on_order(), {})


def test_a_log_that_a_spreadsheet_has_saved_reads_the_same(sent):
    rows = logged()
    for row in rows:
        row |= {name: f"{date.fromisoformat(row[name]):%d.%m.%Y}" for name in ("due_date", "order_date")}
        row |= {"quantity": f"{row['quantity']},5", "Notiz": "später"}
    lines = [";".join(rows[0]), *(";".join(row.values()) for row in reversed(rows))]
    Path(LOG).write_text("\r\n".join(lines), encoding="cp1252")
    catalogue, _ = recall(read_files(WORKBOOK), Path(WORKBOOK))
    found = zip(
        catalogue.open_orders.item,
        catalogue.open_orders.quantity,
        catalogue.open_orders.due_days,
        strict=True,
    )
    assert {(catalogue.skus[item], units, days) for item, units, days in found} == {
        (sku, units + 0.5, (due - MONDAY).days) for sku, units, due in sent.coming
    }
    assert main(["sent", "my-plan-report.xlsx", "Mill", "--undo"]) == 0
    assert [(row["Notiz"], row["order_date"]) for row in logged()] == [("später", "2026-03-02")] * 2


def test_a_fault_in_the_log_stops_only_its_item_and_a_damaged_record_says_the_cure(sent):
    correct("slow", quantity="some")
    correct("00417", sku="nothing")
    rows = records(sent.plan(status=1)["Problems"])
    assert [(row["SKU"], row["File"], row["Effect"]) for row in rows] == [
        ("slow", LOG, "Item not planned"),
        ("nothing", LOG, "Not used"),
    ]
    Path(RECORD).write_text(Path(RECORD).read_text()[:200])
    with pytest.raises(TableError, match="is damaged. Put back a copy, or delete it"):  # noqa: RUF043
        recalled()


def test_a_renamed_workbook_is_told_of_its_log(sent, capsys):
    Path(WORKBOOK).rename("shop.xlsx")
    assert (
        main(["plan", "shop.xlsx", "-o", "r.csv"]) == 0
        and "rename that to shop-sent.csv" in capsys.readouterr().out
    )


def test_what_changed_is_listed_by_money_against_the_last_earlier_day(sent):
    sent.coming = [order for order in sent.coming if order[0] != "5012345678900"]
    forecast = sum(line[2] for line in sent.sales if line[0] != "full") / 84 * 8
    sent.items |= {"=A1": ("Mill", 40, 14, 5, 0), "new": ("Mill", 4, 7, 10, 0)}
    sent.stock |= {"=A1": 400, "new": 500, "slow": 900}
    del sent.items["full"]
    sent.trade(8)
    sent.sales = [line for line in sent.sales if line[0] != "full"]
    sold = sum(units for sku, day, units in sent.sales if day >= MONDAY and sku != "new")
    correct("slow", status="open")
    correct("=A1", status="open")
    sent.export()
    sent.plan()
    sheets = sent.plan()  # A rerun does not become the last plan.
    rows = records(sheets["Changes"])
    assert {(row["SKU"], row["Change"]) for row in rows} == {
        ("slow", "Order not needed"),
        ("=A1", "Forecast up"),
        ("new", "New item"),
        ("full", "Item gone"),
        ("5012345678900", "Order now late"),
        ("5012345678900", "Newly at risk"),
    }
    values = [row["Value (at cost)"] for row in rows]
    assert values == sorted(values, reverse=True) and values[0] == 40 * sent.on_order()["slow"]
    assert (
        f"8 days from 2026-03-02 the last plan forecast {round(forecast, 1):g} units, and {sold:g} were"
        in words(sheets["Summary"])
    )


def test_an_item_is_newly_at_risk_also_after_a_plan_that_wrote_no_report(sent):
    assert main(["plan", WORKBOOK, "-o", "results.csv"]) == 0
    sent.trade(1)
    sent.stock["full"] = 3
    sent.export()
    sheets = sent.plan()
    assert len(records(sheets["At risk"])) > 1
    assert [row["SKU"] for row in records(sheets["Changes"]) if row["Change"] == "Newly at risk"] == ["full"]


def test_the_first_formats_of_the_log_and_the_record_are_still_read(firm):
    """These two files were written on the firm's second Monday, and must never be changed."""
    firm.start()
    shutil.copy(HERE / "log-format-1.csv", LOG)
    shutil.copy(HERE / "record-format-1.json", RECORD)
    firm.coming = [
        (row["sku"].lstrip("'"), int(row["quantity"]), date.fromisoformat(row["due_date"]))
        for row in logged()
    ]
    firm.trade(14)
    firm.export()
    sheets = firm.plan()
    assert counted(sheets) == firm.on_order() and sum(firm.on_order().values()) > 0
    assert "since the plan of 2026-03-09" in words(sheets["Summary"]) and "to check" not in words(
        sheets["Summary"]
    )


@pytest.mark.parametrize("has_come", [False, True])
def test_a_warehouse_is_judged_with_what_its_shop_sold_and_put_into_kits(firm, has_come):
    def export(days, central, shop):
        sold = [[sku, "Shop", MONDAY + timedelta(day), 5] for day in range(-84, days) for sku in ("A", "Kit")]
        write(Path("sales.csv"), [["sku", "location", "date", "quantity"], *sold])
        rows = [["A", "Central", "", 7, central], ["A", "Shop", "Central", 1, shop]]
        rows += [["Kit", "Central", "", 7, 0], ["Kit", "Shop", "Central", 1, 0]]
        write(Path("stock.csv"), [["sku", "location", "supplied_by", "lead_time_days", "on_hand"], *rows])
        firm.set_clock(MONDAY + timedelta(days))

    export(0, 120, 40)
    write(Path("kits.csv"), [["kit", "sku", "quantity"], ["Kit", "A", 2]])
    assert main(["start", "stock.csv", "sales.csv", "kits.csv"]) == 0
    firm.send()
    [(_, ordered, _)] = firm.coming
    # 90 were moved, and the shop has used 15 a day.
    export(7, 120 - 90 + ordered * has_come, 40 + 90 - 7 * 15)
    catalogue, memory = recall(read_files(WORKBOOK), Path(WORKBOOK))
    assert sum(catalogue.values.get("on_order", [0])) == ordered * (not has_come) and not memory.doubts
