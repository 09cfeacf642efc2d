from datetime import date

import pytest

from xl_addin.functions import FUZZY_PLAN, ORDERS_TODAY

from .examples import ITEMS, LEAD_TIMES

RULES = {"pack_size": 125}


def stocked(*rows):
    header = [*ITEMS[0], "Vendor", "Unit cost", "on_hand"]
    return FUZZY_PLAN([header, *([sku, *ITEMS[1][1:], *rest] for sku, *rest in rows)], LEAD_TIMES, RULES)


def test_only_what_is_due_is_listed_by_supplier_with_its_value():
    """The paper's item is ordered when its stock falls to about 72."""
    results = stocked(
        ("A", None, 1, 5),
        ("B", "west", 2, 5),
        ("C", "East", 3, 900),
        ("D", "East", None, -100),
        ("E", "West", 4, "?"),
    )
    header, *orders = ORDERS_TODAY(results)
    assert header[:6] == ["supplier", "sku", "location", "order_today", "unit_cost", "order_value"]
    assert [row[:6] for row in orders] == [
        ["East", "D", "", 250, "", ""],
        ["west", "B", "", 125, 2, 250],
        ["", "A", "", 125, 1, 125],
    ]


def test_locations_dates_and_notes_go_along():
    day = date(2025, 3, 1)
    results = [
        ["sku", "status", "note", "order_today", "stockout_date", "location"],
        ["A", "ok", "Split it.", 4, day, "North"],
    ]
    assert ORDERS_TODAY(results)[1] == ["", "A", "North", 4, "", "", day, "", "Split it.", 4]


def test_a_top_up_is_listed_though_nothing_is_due_and_the_price_today_comes_first():
    header = ["sku", "status", "order_today", "price_today", "top_up", "supplier_advice", "unit_cost"]
    _, due, extra = ORDERS_TODAY(
        [header, ["A", "ok", 10, 2, 0, "Top up.", 3], ["B", "ok", 0, "", 6, "Top up.", 3]]
    )
    assert (due[3:6], due[8]) == ([10, 2, 20], "Top up.")
    assert (extra[1], *extra[8:]) == ("B", "Add 6 as a top-up, as to_order does. Top up.", 6)


def test_to_order_decides_what_is_listed_and_what_it_is_worth():
    results = [["sku", "status", "order_today", "unit_cost", "to_order"]]
    results += [["Put off", "ok", 10, 2, 0], ["Raised", "ok", 10, 2, 25], ["Early", "ok", 0, 2, 5]]
    assert [(row[1], row[3], row[5], row[9]) for row in ORDERS_TODAY(results)[1:]] == [
        ("Raised", 10, 50, 25),
        ("Early", 0, 10, 5),
    ]


def test_several_lots_at_once_get_the_price_of_their_sum():
    items = [[*ITEMS[0], "unit_cost", "on_hand"], [*ITEMS[1], 100, -400]]
    prices = [["sku", "min_quantity", "unit_cost"], ["A", 500, 99.9]]
    assert ORDERS_TODAY(FUZZY_PLAN(items, LEAD_TIMES, RULES, prices=prices))[1][3:5] == [500, 99.9]


def test_with_nothing_due_one_row_says_so():
    assert ORDERS_TODAY(stocked(("A", "East", 1, 900)))[1:] == [
        [""] * 8 + ["Nothing is to be ordered today.", ""]
    ]


@pytest.mark.parametrize(
    ("results", "message"),
    [
        (ITEMS, "the whole table that FUZZY_PLAN gives"),
        (FUZZY_PLAN(ITEMS, LEAD_TIMES), "fill in on_hand"),
        (FUZZY_PLAN(ITEMS), "has no column for lead_time_days"),
        (
            [["sku", "status", "order_today"], ["A", "ok", "#REF!"]],
            "row 2: order_today holds the error #REF!",
        ),
    ],
)
def test_bad_results_are_named(results, message):
    assert ORDERS_TODAY(results).startswith("#INPUT! ") and message in ORDERS_TODAY(results)
