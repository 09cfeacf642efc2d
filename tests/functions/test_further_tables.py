"""The tables after FUZZY_PLAN's named ones. Each item sells 70 a week, and 210 last until the next order."""

import random
from datetime import date, timedelta

import pytest

from xl_addin.functions import DEMAND_FORECAST, FUZZY_PLAN, ORDER_SCHEDULE, ORDERS_TODAY
from xl_addin.functions.declaration import DECLARATIONS
from xl_addin.tables.declaration import kind_named
from xl_addin.tables.kinds import SIDE_TABLES


def day(ahead):
    return date(2025, 8, 4) + timedelta(ahead)


def records(table):
    assert isinstance(table, list), table
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


WEEKS = [day(-7 * week) for week in range(30, 0, -1)]
SETTINGS = {"order_cost": 0, "holding_cost": 5, "shortage_cost": 20, "lost_margin": 10, "lost_rate": 0}
SETTINGS |= {"demand_model": "forecast", "review_days": 7, "today": day(0), "home_currency": "EUR"}
ITEMS = [["sku", "supplier", "unit_cost", "on_hand", "lead_time_days"]]
ITEMS += [[sku, f"Firm {sku}", 20, 150, None if sku == "F" else 14] for sku in "ABCDEFK"]
HISTORY = [["sku", *WEEKS], *([sku, *[70] * 30] for sku in "ABCDEFK")]
FURTHER = {
    "Promotions": [["sku", "start", "end", "uplift"], ["A", day(14), day(20), 3]],
    "Customer orders": [["customer", "sku", "quantity", "due_date"], ["Inn", "B", 300, day(16)]],
    "Kits": [["kit", "sku", "quantity"], ["K", "C", 2]],
    "Lots": [["sku", "quantity", "expiry_date"], *([s, 150, day(6 if s == "D" else 999)] for s in "ABCDEFK")],
    "Closures": [["supplier", "start", "end"], ["Firm E", day(1), day(20)]],
    "Receipts": [
        ["sku", "order_date", "received_date"],
        *(["F", day(at), day(at + 21)] for at in (-90, -60)),
    ],
}
# The demand until the next order has come, less the stock that will be sold.
NEEDS = {
    "A": 350 - 150,
    "B": 440 - 150,
    "C": 210 + 2 * 60 - 150,
    "D": 210 - 70,
    "E": 350 - 150,
    "F": 280 - 150,
}


def call(function, *tables, items=ITEMS, history=HISTORY, **named):
    further = {f"table_{number}": rows for number, rows in enumerate(tables, 1)}
    return function(items, settings=SETTINGS, history=history, **further, **named)


def test_each_table_moves_its_own_item_in_whatever_order_and_place():
    plan = call(FUZZY_PLAN, *FURTHER.values())
    orders = {row["sku"]: row["to_order"] for row in records(ORDERS_TODAY(plan)) if row["sku"] != "K"}
    assert NEEDS["A"] <= orders["A"] < 500  # Only the promotion's figure is in doubt, and needs safety stock.
    assert orders | {"A": NEEDS["A"]} == pytest.approx(NEEDS, abs=12)
    for seed in range(3):
        tables = random.Random(seed).sample([*FURTHER.values(), None, "", [[None] * 2] * 2, None], 10)
        assert call(FUZZY_PLAN, *tables) == plan
    today = [row for row in records(call(ORDER_SCHEDULE, *tables)) if row["order_date"] == day(0)]
    assert {row["sku"]: row["quantity"] for row in today if row["sku"] != "K"} == orders


def test_a_title_tells_customers_orders_from_open_orders():
    lines = [["sku", "quantity", "due_date"], ["B", 300, day(3)]]
    coming, going = (
        records(call(FUZZY_PLAN, FURTHER["Receipts"], title + lines))[1]["to_order"]
        for title in ([], [["Customer orders", None, None]])
    )
    assert (coming, going) == (0, pytest.approx(NEEDS["B"], abs=12))


@pytest.mark.parametrize("function", [FUZZY_PLAN, ORDER_SCHEDULE])
@pytest.mark.parametrize(
    ("table", "message"),
    [([["colour", "size"], ["red", 3]], "table_2 has the headers of none"), ("#REF!", "#REF!")],
)
def test_a_range_that_is_no_table_is_refused(function, table, message):
    found = call(function, FURTHER["Receipts"], table)
    assert found.startswith("#INPUT! ") and "table_2" in found and message in found


@pytest.mark.parametrize("name", ["FUZZY_PLAN", "ORDER_SCHEDULE"])
def test_every_kind_of_table_can_be_given_at_once(name):
    names = [argument.name for argument in DECLARATIONS[name].arguments]
    assert len(set(SIDE_TABLES) - set(map(kind_named, names))) <= sum("table_" in each for each in names)


def test_the_forecast_knows_of_promotions_and_of_weeks_out_of_stock():
    history = [HISTORY[0], ["A", *[70] * 20, *[10] * 10]]
    in_stock = [["sku", "date", "in_stock"], *(["A", week, "no"] for week in WEEKS[20:])]
    found = records(DEMAND_FORECAST(history, 4, in_stock=in_stock, promotions=FURTHER["Promotions"]))
    assert [row["forecast"] for row in found] == pytest.approx([70, 70, 210, 70], rel=0.03)
    assert "need a History table" in DEMAND_FORECAST([70] * 9, 4, {"period": "week"}, in_stock=in_stock)


def orders_and_schedule(*tables, **named):
    """Today's lines by ORDERS_TODAY, and by ORDER_SCHEDULE."""
    orders = records(ORDERS_TODAY(call(FUZZY_PLAN, *tables, **named)))
    today = [row for row in records(call(ORDER_SCHEDULE, *tables, **named)) if row["order_date"] == day(0)]
    return orders, today


def test_an_order_goes_to_the_chosen_supplier_and_a_bridging_one_has_its_own_line():
    items = [["sku", "on_hand"], ["A", 80]]
    prices = [["sku", "supplier", "unit_cost", "lead_time_days"], ["A", "Far", 10, 56], ["A", "Near", 14, 7]]
    (far, near), today = orders_and_schedule(items=items, history=HISTORY[:2], prices=prices)
    assert (far["supplier"], far["unit_cost"], near["supplier"], near["unit_cost"]) == ("Far", 10, "Near", "")
    assert far["to_order"] + near["to_order"] == pytest.approx(9 * 70 - 80, abs=15)
    assert sorted(row["quantity"] for row in today) == sorted([far["to_order"], near["to_order"]])


@pytest.mark.parametrize(
    ("rates", "price"), [([["currency", "exchange_rate"], ["USD", 0.8]], 16), (None, "")]
)
def test_a_move_is_no_purchase_and_a_price_is_in_our_money(rates, price):
    items = [["sku", "location", "supplier", "unit_cost", "on_hand", "lead_time_days"]]
    items += [["A", "Depot", "West", 20, 200, 14], *(["A", shop, "West", 20, 10, None] for shop in "NS")]
    orders, today = orders_and_schedule(
        [["location", "supplied_by", "lead_time_days"], ["N", "Depot", 2], ["S", "Depot", 2]],
        rates,
        items=items,
        history=[["sku", "location", *WEEKS], *(["A", shop, *[70] * 30] for shop in "NS")],
        suppliers=[["supplier", "currency"], ["West", "USD"]],
    )
    assert [(row["supplier"], row["location"], row["unit_cost"]) for row in orders] == [
        ("Depot", "N", ""),
        ("Depot", "S", ""),
        ("West", "Depot", price),
    ]
    assert {(row["supplier"], row["to_order"], row["order_value"]) for row in orders} == {
        (row["supplier"], row["quantity"], row["value"]) for row in today
    }


def test_empty_rows_under_the_items_change_no_result():
    """A template always passes some."""
    history = [HISTORY[0], ["A", *[60, 81, 66, 70, 77, 59, 71, 90, 64, 68] * 3]]
    alone, padded = (call(FUZZY_PLAN, items=ITEMS[:2] + [[None]] * n, history=history) for n in (0, 20))
    assert padded[1] == [pytest.approx(cell) if type(cell) is float else cell for cell in alone[1]]
