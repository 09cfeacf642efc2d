"""What the planner knows of demand and supply, as the report and the CSV files show it.

In the cases an item sells 70 a week, costs 10 and has a lead time of 14 days, unless its file says otherwise.
"""

import csv
import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.shared_data import ROOT
from tests.tables.support import write
from tests.week.firm import LOG, REPORT, WORKBOOK, cell_of, edit, printed
from xl_addin.cli import main

from .support import figure, read_report, records, tiles, words

CASES, TODAY = ROOT / "tests" / "cases" / "business", date(2026, 12, 21)


@pytest.fixture
def start(tmp_path, monkeypatch, set_clock):
    """Starts from some cases and files of the test's own, and gives the report's sheets."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("xl_addin.report.replays.Replays.forecast_test", None)  # slow, and tested apart
    set_clock(TODAY)

    def run(names, **settings):
        files = [f"{name}.csv" for name in names.split()]
        for name in (name for name in files if not Path(name).exists()):
            shutil.copy(CASES / name, name)
        assert main(["start", *files, *(f"--set={name}={value}" for name, value in settings.items())]) == 0
        return read_report(REPORT)

    return run


def rows_of(option):
    assert main(["plan", WORKBOOK, "-o", "results.csv", option, "rows.csv"]) == 0
    return list(csv.DictReader(Path("rows.csv").read_text(encoding="utf-8-sig").splitlines()))


def picture_of(sheets, name):
    return next(row for row in records(sheets["Picture data"], "Item") if row["Item"] == name)


def daily_sales(units):
    """Two years of eight items. `units` takes the SKU, the day and its normal sales of about 10."""
    random, days = np.random.default_rng(0), [TODAY - timedelta(ago) for ago in range(728, 0, -1)]
    lines = [[sku, day, units(sku, day, int(random.integers(9, 12)))] for sku in "ABCDEFGH" for day in days]
    write(Path("sales.csv"), [["sku", "date", "quantity"], *lines])
    write(Path("stock.csv"), [["sku", "unit_cost", "on_hand"], *([sku, 10, 150] for sku in "ABCDEFGH")])


def test_an_order_is_in_boxes_and_is_remembered_in_pieces(start):
    start("steady-sales purchase-unit-stock")
    line = next(line for line in printed() if line["SKU"] == "A")
    boxes = line["Quantity"]
    assert 5 <= boxes <= 7 and (line["Unit"], line["Unit price"]) == ("Box", 120)
    assert (line["Stock units"], line["Amount"]) == (12 * boxes, 120 * boxes)
    row = next(row for row in rows_of("--orders") if row["sku"] == "A")
    assert [float(row[name]) for name in ("purchase_quantity", "quantity", "unit_cost")] == [
        boxes,
        12 * boxes,
        10,
    ]
    edit({cell_of("A"): 10})
    assert main(["sent", REPORT]) == 0 and ",A,,,120," in Path(LOG).read_text(encoding="utf-8-sig")


def test_yen_are_never_added_to_euros(start, capsys):
    sheets = start("steady-sales currency-stock", order_cost=5, holding_rate=0.2, fill_rate_target=0.9)
    assert (
        "there is no total of today's orders" in (said := capsys.readouterr().out)
        and "The plan costs" not in said
    )
    assert "All orders" not in words(sheets["Purchase orders"]) and "Annual cost" not in words(
        sheets["Summary"]
    )
    assert "in several currencies" in words(sheets["Summary"]) and "to see the plan in money" in words(
        sheets["Buying plan"]
    )
    line = next(line for line in printed() if line["SKU"] == "C")
    assert line["Unit price"] == 1600 and "Total in JPY" in words(sheets["Purchase orders"])
    row = next(row for row in rows_of("--orders") if row["sku"] == "C")
    assert (row["currency"], float(row["value"])) == ("JPY", 1600 * line["Quantity"])


def test_with_a_rate_the_totals_are_ours_and_the_order_is_the_supplier_s(start):
    write(Path("suppliers.csv"), [["supplier", "currency", "exchange_rate"], ["Nippon", "JPY", 0.005]])
    sheets = start("steady-sales currency-stock suppliers", home_currency="EUR")
    ours = sum(line["Amount"] * (0.005 if line["Unit price"] == 1600 else 1) for line in printed())
    assert tiles(sheets["Summary"])["To order today"] == approx(ours)
    assert records(sheets["Purchase orders"], "Order")[-1]["Value"] == approx(ours)
    assert {(row["currency"], row["unit_cost"]) for row in rows_of("--orders")} == {
        ("EUR", "10"),
        ("JPY", "1600"),
    }


def test_a_chain_gets_a_pick_list_and_the_warehouse_is_drawn_with_its_shops(start):
    sheets = start("central-sales central-stock")
    moves = [
        (row["SKU"], row["From"], row["To"], row["Move (units)"]) for row in records(sheets["Transfers"])
    ]
    assert moves == [
        (row["sku"], row["from"], row["to"], float(row["quantity"])) for row in rows_of("--transfers")
    ]
    assert [move[1:3] for move in moves if move[0] == "A"] == [("Central", "North"), ("Central", "South")]
    assert not {"A", "B"} & {line["SKU"] for line in printed()}
    assert 0.9 < figure(sheets["Summary"], "Expected fill rate") <= 1
    central, north, south = (picture_of(sheets, f"A at {site}") for site in ("Central", "North", "South"))
    last_weeks = [int(row["Sales"][-6:]) / row["Sales scale"] for row in (central, north, south)]
    assert last_weeks[0] == approx(last_weeks[1] + last_weeks[2]) and last_weeks[0] > 100
    assert int(central["Stock plus on order"][:6]) / central["Stock plus on order scale"] == 900 + 40 + 40


def chain_of_one_shop(start, warehouse):
    """The shop has 60 and sells 10 a day. A purchase takes 21 days, and a move 5."""
    header = ["sku", "location", "supplied_by", "lead_time_days", "on_hand", "annual_demand", "weekly_sd"]
    rows = [["A", "Central", "", 21, warehouse, 0, 0], ["A", "Shop", "Central", 5, 60, 3640, 1]]
    write(Path("items.csv"), [header, *rows])
    return start("items", lost_rate=1, unit_cost=1, fill_rate_target=0.999)


def test_a_shop_is_at_risk_when_its_warehouse_will_run_dry(start):
    [row] = records(chain_of_one_shop(start, 50)["At risk"])
    assert (row["Location"], row["Runs out on"]) == ("Shop", TODAY + timedelta(11))
    assert row["Next delivery"] == TODAY + timedelta(21 + 5) and row["Short by (units)"] == approx(260 - 110)


def test_goods_on_the_road_are_stock_and_what_is_sent_on_is_no_excess(start):
    sheets = chain_of_one_shop(start, 290)
    assert "At risk" not in sheets and "Excess stock" not in sheets
    month = records(sheets["Buying plan"], "Month")[0]
    assert month["Stock at its end (at cost)"] == approx(
        290 + 60 - 11 * 10
    )  # The 28th's move is on the road.


def test_the_reason_counts_an_old_code_and_not_an_order_that_is_due_next_month(start):
    header = ["sku", "replaced_by", "on_hand", "annual_demand", "weekly_sd", "unit_cost"]
    rows = [["Old", "New", 100, 3640, 5, 1], ["New", "", 20, 0, 0, 1], ["Flour", "", 900, 3640, 5, 1]]
    write(Path("items.csv"), [header, *rows])
    orders = [["customer", "sku", "quantity", "due_date"], ["Bakery", "Flour", 1500, TODAY + timedelta(45)]]
    write(Path("customer-orders.csv"), orders)
    sheets = start("items customer-orders")
    assert "open orders come to 120," in picture_of(sheets, "New")["Why"]
    assert "open orders come to 900, above" in picture_of(sheets, "Flour")["Why"]
    assert picture_of(sheets, "New")["Days of cover"] == 12 and "Excess stock" not in sheets


def test_kits_say_how_many_can_be_made_and_have_no_cost_or_class(start):
    sheets = start("kit-sales kit-stock kit-bom")
    assert "The parts in stock make 130, and MUG limits that." in picture_of(sheets, "KIT")["Why"]
    assert ["KIT", 0, 130, "MUG"] in [[cell for cell in row if cell != ""] for row in sheets["Summary"]]
    assert 0.9 < figure(sheets["Summary"], "Expected fill rate") <= 1
    assert "Annual cost" not in words(sheets["Summary"])  # The parts' costs are starter values.


def test_a_bridging_order_and_the_next_best_supplier(start):
    sheets = start("steady-sales two-suppliers-stock two-suppliers-prices")
    assert {row["supplier"] for row in rows_of("--orders") if row["sku"] == "A"} == {"Far", "Near"}
    assert "What a faster supplier should bridge" in words(sheets["Summary"])
    assert "It bridges the gap" in words(sheets["Purchase orders"])
    assert "It is bought from Far. Near would cost" in picture_of(sheets, "A")["Why"]


def test_the_last_order_before_a_closure_is_announced(start, capsys):
    sheets, text = (
        start("steady-sales shutdown-stock shutdown-suppliers"),
        "The last day to order before that is today",
    )
    assert text in words(sheets["Summary"]) and text in capsys.readouterr().out
    assert "the last order before the supplier closes" in words(sheets["Purchase orders"])


def test_suppliers_days_are_those_of_the_receipts(start):
    [row] = records(start("steady-sales past-receipts-stock past-receipts")["Reality check"], "Supplier")
    receipts = list(csv.DictReader(Path("past-receipts.csv").read_text().splitlines()))
    days = [
        (date.fromisoformat(r["Receipt date"]) - date.fromisoformat(r["Order date"])).days for r in receipts
    ]
    assert (row["Supplier"], row["Actual (days)"]) == ("Acme", approx(np.mean(days), abs=0.5))


def test_lots_that_cannot_be_sold_are_listed_with_date_and_value(start):
    rows = {
        (row["SKU"], row["Kind"]): row for row in records(start("steady-sales lots-stock")["Excess stock"])
    }
    assert (rows["A", "Expired"]["Value (at cost)"], rows["A", "Expired"]["Expires on"]) == (
        4000,
        date(2026, 11, 21),
    )
    assert rows["B", "Rejected"]["Too much by (units)"] == 400
    assert rows["C", "Will expire"]["Too much by (units)"] == approx(350, abs=20)


def test_promotions_and_a_hidden_stockout_are_listed_drawn_and_explained(start):
    starts = [TODAY + timedelta(days) for days in (-400, -210, -70, 14)]
    gap = TODAY - timedelta(140), TODAY - timedelta(113)

    def units(sku, day, normal):
        promoted = sku == "A" and any(0 <= (day - first).days < 7 for first in starts)
        return 0 if sku == "B" and gap[0] <= day <= gap[1] else normal * (3 if promoted else 1)

    daily_sales(units)
    write(
        Path("promotions.csv"), [["sku", "start", "end"], *(["A", day, day + timedelta(6)] for day in starts)]
    )
    sheets = start("sales stock promotions")
    coming, latest, out, *older = records(sheets["Demand events"])
    assert (coming["From"], coming["Sold (units)"]) == (starts[3], "")
    assert coming["To come over normal (units)"] == approx(140, rel=0.15)
    assert [row["Sold (times normal)"] for row in (latest, *older)] == approx([3] * 3, rel=0.1)
    assert (out["SKU"], out["From"], out["To"], out["Normal demand (units)"]) == (
        "B",
        *gap,
        approx(280, rel=0.1),
    )
    assert "Promotions and holidays to come" in words(sheets["Summary"])
    first, second = picture_of(sheets, "A"), picture_of(sheets, "B")
    assert "The promotion from 2027-01-04 to 2027-01-10 should sell" in first["Why"]
    assert f"out of stock from {gap[0]} to {gap[1]}" in second["Why"]

    def marked(row, series):
        return [at // 6 for at in range(0, len(row[series]), 6) if row[series][at] != "x"]

    assert marked(first, "Range on promotion") == [2] and marked(second, "Range on promotion") == []
    assert marked(first, "Sales on promotion") == [78 - 58, 78 - 57, 78 - 30, 78 - 10]
    assert marked(second, "Missed, out of stock") == [58, 59, 60, 61]


def test_the_measured_lost_rate_stands_beside_the_assumed_one(start):
    """Each item is out for five days in every 60, and nobody waits."""

    def is_out(sku, day):
        return (day.toordinal() + 7 * ord(sku)) % 60 < 5

    daily_sales(lambda sku, day, normal: normal * (not is_out(sku, day)))
    days = [TODAY - timedelta(ago) for ago in range(728, 0, -1)]
    flags = [[sku, day, "no"] for sku in "ABCDEFGH" for day in days if is_out(sku, day)]
    write(Path("in-stock.csv"), [["sku", "date", "in_stock"], *flags])
    sheets = start("sales stock in-stock")
    row = records(sheets["Item history"])[0]
    assert row["Lost rate planned with (%)"] == 0.5 and row["Lost rate, measured (%)"] == approx(1, abs=0.1)
    assert "set lost_rate to measured" in words(sheets["Summary"])
    assert "takes 50% of a shortage to be lost, and stockouts measure" in picture_of(sheets, "A")["Why"]


def test_the_summary_says_what_min_stock_adds(start):
    costs = {"order_cost": 0, "holding_rate": 0.2, "fill_rate_target": 0.95, "lost_rate": 0.5}
    sheets = start("steady-sales steady-stock", min_stock=500, **costs)
    # The floor takes the place of a few units of safety stock, and each unit costs 2 a year.
    items = len(records(sheets["Results"]))
    assert figure(sheets["Summary"], "Cost of min_stock") == approx(items * 500 * 2, rel=0.1)
