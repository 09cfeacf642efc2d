"""What to order, what runs out and what is in excess. Every item sells 10 a day, for easy sums."""

import csv
from datetime import date

import numpy as np
import openpyxl
import pytest
from pytest import approx

from xl_addin.planning import plan
from xl_addin.report import write_orders, write_report
from xl_addin.report.findings import Findings
from xl_addin.tables import read_files

from .support import GARDEN, read_report, records, report_of, tiles, words, write_table

# With no spread the plan is the EOQ: 280 at a time, when stock falls to the 140 that sell in a lead time.
ITEM = {"annual_demand": 3640, "weekly_sd": 0, "order_cost": 28, "holding_cost": 2.6, "lead_time_days": 14}
SETTINGS = {"shortage_cost": 1, "lost_margin": 4, "lost_rate": 0.5, "today": "2026-01-05", "pack_size": 10}
ITEMS = [
    {"sku": "fine", "description": "Bolt", "supplier": "Mill", "unit_cost": 2, "on_hand": 300},
    {"sku": "late", "description": "Nut", "supplier": "Mill", "unit_cost": 2, "on_hand": 50},
    {"sku": "=gap", "description": "Pin", "supplier": "Forge", "unit_cost": 9, "on_hand": 100},
    {
        "sku": "due",
        "description": "Rod",
        "supplier": "Forge",
        "unit_cost": 5,
        "on_hand": 150,
        "allocated": 10,
    },
    {"sku": "much", "description": "Cap", "supplier": "Mill", "unit_cost": 3, "on_hand": 1000},
    {
        "sku": "dead",
        "description": "Key",
        "supplier": "Mill",
        "unit_cost": 50,
        "on_hand": 40,
        "annual_demand": 0,
    },
    {
        "sku": "wrong",
        "description": "Tap",
        "supplier": "Mill",
        "unit_cost": 50,
        "on_hand": 0,
        "order_cost": -1,
    },
]


def planned(folder, items=ITEMS, without=(), **settings):
    rows = [{name: value for name, value in (ITEM | item).items() if name not in without} for item in items]
    coming = write_table(folder / "open.csv", [{"sku": "=gap", "quantity": 280, "due_date": "2026-01-25"}])
    return plan(
        read_files(write_table(folder / "items.csv", rows), open_orders=coming, settings=SETTINGS | settings)
    )


def report(folder, made):
    write_report(made, folder / "plan.xlsx")
    return read_report(folder / "plan.xlsx")


def order_lines(folder, made):
    write_orders(made, folder / "orders.csv")
    with (folder / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("today")
    return report(folder, planned(folder))


def test_the_summary_opens_on_action(sheets):
    assert tiles(sheets["Summary"]) == {
        "To order today": 280 * (2 + 5),
        "Will run out": 2,
        "In stock": 600 + 100 + 900 + 700 + 3000 + 2000,
        "Excess stock": approx(3 * (1000 - 420)),
        "Dead stock": 2000,
    }
    labels = [row[0] for row in sheets["Summary"]]
    assert labels.index("Where you hold too much") < labels.index("What the plan costs")
    assert list(sheets)[:3] == ["Summary", "Purchase orders", "At risk"]


def test_an_open_order_that_comes_too_late_is_a_risk_and_the_most_money_is_first(sheets):
    assert [list(row.values())[2:7] for row in records(sheets["At risk"])] == [
        [date(2026, 1, 15), date(2026, 1, 25), approx(100), approx(900), approx(300)],
        [date(2026, 1, 10), date(2026, 1, 19), approx(90), approx(180), approx(270)],
    ]


def test_excess_and_dead_stock(sheets):
    rows = [
        (r["SKU"], r["Kind"], r["Stock lasts (days)"], r["Too much by (units)"])
        for r in records(sheets["Excess stock"])
    ]
    assert rows == [("dead", "Dead stock", "", 40), ("much", "Excess", 100, approx(580))]


def test_results_begin_with_what_to_do(sheets):
    assert sheets["Results"][0][:3] == ["SKU", "Description", "What to do"]
    assert [row[2] for row in sheets["Results"][1:]] == [
        "Nothing today",
        "Order 280 today",
        "Chase the open order",
        "Order 280 today",
        "Use up the excess",
        "Clear the dead stock",
        "Mend the input: see the note",
    ]


def test_classes_go_by_value_and_by_spread(tmp_path):
    spreads = {70: 7, 15: 50, 9: 80, 4: 30, 2: 71}  # The first is the share of the value; a week sells 70.
    items = [{"sku": f"s{cost}", "unit_cost": cost, "weekly_sd": sd} for cost, sd in spreads.items()]
    sheets = report(tmp_path, planned(tmp_path, items))
    assert [row["Class (ABC and XYZ)"] for row in records(sheets["Results"])] == [
        "AX",
        "AY",
        "BZ",
        "BX",
        "CZ",
    ]
    table = records(sheets["Summary"], "Class")
    assert [row["A year's demand (at cost)"] / 3640 for row in table] == approx([85, 13, 2, 100])
    assert [row["Z: erratic (items)"] for row in table] == [0, 1, 1, 2]


def test_each_supplier_gets_a_page_and_the_csv_has_the_same_lines(tmp_path):
    made = planned(tmp_path)
    rows = report(tmp_path, made)["Purchase orders"]
    assert [[cell for name, cell in records(rows, nth=n)[0].items() if name] for n in (0, 1)] == [
        ["due", "Rod", date(2026, 1, 19), 280, 5, 1400, 280, 42, ""],
        ["late", "Nut", date(2026, 1, 19), 280, 2, 560, 280, 33, ""],
    ]
    breaks = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Purchase orders"].row_breaks.brk
    assert [rows[each.id + 1][0] for each in breaks] == ["To: Forge", "To: Mill"]
    assert [",".join(line) for line in order_lines(tmp_path, made)] == [
        "order,supplier,sku,location,description,quantity,unit_cost,value,order_date,due_date,purchase_unit,purchase_quantity,currency",
        "PO-20260105-01,Forge,due,,Rod,280,5,1400,2026-01-05,2026-01-19,,280,",
        "PO-20260105-02,Mill,late,,Nut,280,2,560,2026-01-05,2026-01-19,,280,",
    ]


def test_a_long_order_repeats_its_heading_and_disarms_formulas(tmp_path):
    made = planned(tmp_path, [{"sku": f"=a{n}", "supplier": "@Mill", "on_hand": 0} for n in range(50)])
    text = words(report(tmp_path, made)["Purchase orders"])
    assert "PO-20260105-01, page 2" in text and all(f"=a{n} " in text for n in range(50))
    assert order_lines(tmp_path, made)[1][1:3] == ["'@Mill", "'=a0"]


def test_an_order_that_should_wait_is_not_sent_and_a_top_up_is(tmp_path):
    # Each sells 70 a week. Acme's A has only just fallen due. Bolt's C has nothing, and D will soon be due.
    stock = {"A": ("Acme", 205), "B": ("Acme", 230), "C": ("Bolt", 0), "D": ("Bolt", 230)}
    same = {"weekly_sd": 8, "order_cost": 0, "unit_cost": 10, "review_days": 7, "fill_rate_target": 0.95}
    rows = [ITEM | same | {"sku": sku, "supplier": name, "on_hand": n} for sku, (name, n) in stock.items()]
    terms = [{"supplier": name, "min_order_value": 5600} for name in ("Acme", "Bolt")]
    files = write_table(tmp_path / "items.csv", rows), write_table(tmp_path / "terms.csv", terms)
    made = plan(read_files(files[0], suppliers=files[1], settings={"lost_rate": 0, "whole_units": "yes"}))
    sheets, lines = report(tmp_path, made), order_lines(tmp_path, made)[1:]
    assert [line[2] for line in lines] == ["C", "D"] and "To: Acme" not in words(sheets["Purchase orders"])
    assert tiles(sheets["Summary"])["To order today"] == sum(float(line[7]) for line in lines) >= 5600
    assert "Wait about" in words(sheets["Summary"]) and sheets["Results"][1][1].startswith("Wait")
    assert "with the supplier's other items" in sheets["Results"][4][1]


def test_the_summary_says_how_much_of_a_budget_is_used(tmp_path):
    summary = report(tmp_path, planned(tmp_path, ITEMS[:3], stock_budget=1300))["Summary"]
    (point,) = [row for row in records(summary, "Policy") if row["Policy"] == "The plan"]
    assert "of a budget of 1,300.00" in words(summary) and 1200 < point["Stock value"] <= 1300


def test_a_selling_price_never_reaches_a_supplier(tmp_path):
    made = planned(tmp_path)
    made.catalogue.unit_cost_is_price, made.catalogue.estimated_costs = True, np.ones(len(ITEMS), bool)
    sheets = report(tmp_path, made)
    assert "Unit price" not in words(sheets["Purchase orders"]) and "at selling prices" in words(
        sheets["Summary"]
    )
    assert {line[6] for line in order_lines(tmp_path, made)[1:]} == {""}


def test_a_cost_estimated_from_a_selling_price_is_for_the_buyer_alone(tmp_path):
    made = planned(tmp_path, [ITEMS[1], ITEMS[1] | {"sku": "guess", "unit_cost": 7}, ITEMS[2]])
    made.catalogue.estimated_costs = np.array([False, True, False])
    assert [line[5:8] for line in order_lines(tmp_path, made)[1:]] == [["280", "2", "560"], ["280", "", ""]]
    sheets = report(tmp_path, made)
    assert tiles(sheets["Summary"])["To order today"] == 280 * (2 + 7)
    assert [row[5] for row in sheets["Purchase orders"] if row and row[0] == "Total"] == [560]
    assert "leaves out 1 line with no price" in words(sheets["Purchase orders"])


@pytest.mark.parametrize(("minimum", "lines"), [(500, 1), (1000, 2), (1500, 2)])
def test_the_items_to_order_are_counted_as_the_orders_have_them(tmp_path, minimum, lines):
    items = write_table(tmp_path / "items.csv", [ITEM | item | {"max_order": 280} for item in ITEMS[:2]])
    suppliers = write_table(tmp_path / "mill.csv", [{"supplier": "Mill", "min_order_value": minimum}])
    made = plan(read_files(items, suppliers=suppliers, settings=SETTINGS))
    ordered = order_lines(tmp_path, made)[1:]
    assert len({line[2] for line in ordered}) == lines and sum(float(line[7]) for line in ordered) >= minimum
    assert max(float(line[5]) for line in ordered) <= 280
    said = Findings(made).ordering()
    assert said.startswith(f"{lines} item") and ("it would be 1 item" in said) == (lines != 1)


def test_parts_whose_inputs_were_not_given_are_left_out(tmp_path):
    sheets = report(tmp_path, planned(tmp_path, without=["unit_cost"]))
    assert tiles(sheets["Summary"])["Excess stock"] == 1 and "at cost" not in str(sheets)
    assert "What less stock would cost" not in words(sheets["Summary"])
    made = planned(tmp_path, without=["on_hand"])
    sheets = report(tmp_path, made)
    assert not sheets.keys() & {"Purchase orders", "At risk", "Excess stock", "Item picture", "Order today"}
    assert sheets["Results"][1][2] == "Order 280 when stock falls to 140"
    assert "What less stock would cost" in words(sheets["Summary"]) and len(order_lines(tmp_path, made)) == 1


def test_starter_values_come_first_and_no_cost_rests_on_them(tmp_path):
    catalogue = planned(
        tmp_path, ITEMS[:4], lost_rate_high=0.9, current_order_quantity=9, current_reorder_point=9
    ).catalogue
    catalogue.assumed, catalogue.invented_costs = ["An order is taken to cost 28."], np.ones(4, dtype=bool)
    sheets = report(tmp_path, plan(catalogue))
    assert sheets["Summary"][3][0] == "An order is taken to cost 28."
    assert not sheets.keys() & {"Item details", "Savings", "Lost-rate doubt"}
    assert not [text for text in ("Annual cost", "plan costs", "Cost of the shortage") if text in str(sheets)]


def test_a_steady_plan_expedites_todays_order_as_the_paper_crashes_it(tmp_path):
    (row,) = records(report_of(tmp_path, {"on_hand": 0}, {"on_hand": 150})["Expedite"])
    assert row["What to shorten"] == "Making by 14 days, Freight by 14 days"
    assert (row["Extra cost"], row["Saving"]) == (
        approx(22.4),
        approx((3090.09 - 2941.68) * 121 / 600, rel=0.005),
    )


@pytest.mark.parametrize("model", ["normal", "distribution_free", "history", "forecast"])
def test_the_second_sample_has_every_part_under_every_model(tmp_path, monkeypatch, model):
    monkeypatch.setattr("xl_addin.planning.Plan.reality", None)  # The replays are slow, and tested apart.
    made = plan(read_files(GARDEN, settings={"demand_model": model}))
    sheets = report(tmp_path, made)
    assert not made.problems and not made.catalogue.warnings
    leading = ["Purchase orders", "At risk", "Buying plan", "Item picture", "Results"]
    for name in ("At risk", "Excess stock", "Results", "Order today", "Savings"):
        assert list(records(sheets[name])[0])[:2] == ["SKU", "Location"]
    assert {row["SKU"] for row in records(sheets["Excess stock"]) if row["Kind"] == "Dead stock"} == {
        "HT-900"
    }
    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    links = [(cell.value, cell.hyperlink.location) for row in summary.rows for cell in row if cell.hyperlink]
    assert links[:5] == [(name, f"'{name}'!A1") for name in leading]
    assert {place[1:-4] for _, place in links} == sheets.keys() - {
        "Summary",
        "Picture data",
        "Picture working",
    }
    assert "by supplier, else 40" in words(sheets["Assumptions"])
    assert records(sheets["Summary"], "Policy")[-1]["Policy"] == "Today's policy"
    assert "2026-03-16" in words(sheets["Assumptions"]) and f"Demand model {model}" in words(
        sheets["Assumptions"]
    )
