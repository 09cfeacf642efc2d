"""Small files that once gave wrong advice, with the orders that were worked out for them."""

import csv
import shutil

import pytest

from tests.shared_data import ROOT
from xl_addin.cli import main
from xl_addin.functions import FUZZY_PLAN, ORDER_SCHEDULE, ORDERS_TODAY


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.fixture
def ordered(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests" / "cases" / "advice", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(*files, options=()):
        assert main(["start", "sales.csv", *files, "--set=today=2026-06-01", *options]) == 0
        assert main(["plan", "my-plan.xlsx", "-o", "r.csv", "--orders", "o.csv", "--schedule", "s.csv"]) == 0
        lines, schedule = rows(tmp_path / "o.csv"), rows(tmp_path / "s.csv")
        first = [
            (float(row["quantity"]), row["due_date"]) for row in schedule if row["order_date"] == "2026-06-01"
        ]
        assert first == [(float(row["quantity"]), row["due_date"]) for row in lines]
        assert float(rows(tmp_path / "r.csv")[0]["to_order"]) == sum(units for units, _ in first)
        return [units for units, _ in first], schedule

    return run


def test_an_empty_shelf_orders_the_minimum(ordered):
    today, schedule = ordered("empty-stock.csv", "minimum-suppliers.csv")
    assert today == [400] and min(float(row["value"]) for row in schedule) >= 4000
    assert list(schedule[0]) == ["sku", "location", "supplier", "order_date", "due_date", "quantity", "value"]


@pytest.mark.parametrize(
    ("orders", "options"), [("day-14", []), ("day-15", []), ("working-days", ["--set=days_per_week=5"])]
)
def test_a_large_lot_on_its_way_is_not_bought_again(ordered, orders, options):
    assert ordered("large-lot-stock.csv", f"open-orders-{orders}.csv", options=options)[0] == []


def test_a_need_above_the_largest_order_becomes_several_lines(ordered):
    today, schedule = ordered("max-order-stock.csv")
    assert len(today) == 4 and 185 <= sum(today) <= 200
    assert max(float(row["quantity"]) for row in schedule) <= 50


def test_the_formulas_leave_out_an_order_that_is_put_off():
    # Each sells 70 a week. A has just fallen due, and B has not. C has nothing.
    items = [
        ["sku", "supplier", "on_hand"],
        ["A", "Acme", 205],
        ["B", "Acme", 230],
        ["C", "Bolt", 0],
        ["D", "Bolt", "x"],
    ]
    settings = {"annual_demand": 3640, "weekly_sd": 8, "order_cost": 0, "unit_cost": 10, "holding_rate": 0.2}
    settings |= {"lead_time_days": 14, "review_days": 7, "lost_rate": 0, "fill_rate_target": 0.95}
    settings |= {"whole_units": "yes", "today": "2026-06-01"}
    given = {
        "settings": settings,
        "suppliers": [["supplier", "min_order_value"], ["Acme", 5600], ["Bolt", 3000]],
    }
    header, *results = table = FUZZY_PLAN(items, **given)
    need, placed = ([row[header.index(name)] for row in results] for name in ("order_today", "to_order"))
    assert need[0] > 0 and placed[:3] == [0, 0, 300]
    header, *lines = ORDERS_TODAY(table)
    assert [(line[1], line[header.index("to_order")]) for line in lines] == [("C", placed[2])]
    _, refused, first, *later = ORDER_SCHEDULE(items, **given)
    assert refused[0] == "D" and refused[5].startswith("#INPUT! ")
    assert (first[0], str(first[3]), str(first[4]), first[5]) == ("C", "2026-06-01", "2026-06-15", placed[2])
    assert [(line[0], str(line[3])) for line in later[:2]] == [("A", "2026-06-08"), ("B", "2026-06-08")]
