"""Customers' orders, lots, calendars, floors and several suppliers, by hand. An item sells ten a day."""

from datetime import date, timedelta

import numpy as np
import pytest

from fuzzyinv import Closures, CustomerOrders, InputError, Offers, OpenOrders, StockLots, solve

MONDAY = date(2026, 12, 21)
SURE = {"annual_demand": 3640, "weekly_sd": 0, "order_cost": 0, "holding_rate": 0.2, "unit_cost": 10}
SURE |= {"lost_rate": 0, "review_days": 7, "lead_time": 14, "fill_rate_target": 0.999, "today": MONDAY}
SURE |= {"suppliers": "Acme", "on_hand": 150, "demand_model": "forecast"}
both_models = pytest.mark.parametrize("model", ["forecast", "normal"])


def plan(**more):
    return solve(**SURE | more)


def day(number):
    return MONDAY + timedelta(number)


@both_models
@pytest.mark.parametrize(
    ("more", "order"),
    [
        ({}, 60),
        ({"customer_orders": CustomerOrders(0, [30, 40], [8, 10])}, 60),
        ({"customer_orders": CustomerOrders(0, [60, 60], [8, 10])}, 110),
        ({"customer_orders": CustomerOrders(0, 25, -3)}, 85),
        ({"customer_orders": CustomerOrders(0, 900, 45)}, 60),
        ({"lots": StockLots(0, [50, 100], [20, 300])}, 60),
        ({"on_hand": 600, "lots": StockLots(0, [500, 100], [9, 300])}, 10),
        ({"min_stock": 45}, 105),
        ({"next_order_date": day(3)}, 0),
        ({"next_order_date": day(-14)}, 60),
        ({"closures": Closures("Acme", day(5), day(39))}, 410),
        ({"closures": Closures("Acme", day(-2), day(3))}, 0),
        ({"closures": Closures("Acme", day(1), day(6))}, 60),
        ({"closures": Closures("Other", day(5), day(39))}, 60),
    ],
)
def test_today_s_order(model, more, order):
    assert plan(demand_model=model, **more).to_order == pytest.approx(order, abs=2)


@both_models
def test_a_large_customer_order_next_month_is_bought_just_in_time(model):
    lines = plan(demand_model=model, customer_orders=CustomerOrders(0, 900, 45)).schedule()
    assert lines.due_days[lines.quantity > 100].tolist() == [42]
    assert lines.quantity.max() == pytest.approx(900, abs=2)


def test_lots_are_sold_first_expired_first_out():
    waste = plan(on_hand=700, lots=StockLots(0, [200, 400, 100], [34, 19, 300])).expiring_lots()
    assert (waste.quantity.tolist(), waste.expiry_days.tolist()) == (pytest.approx([200, 50]), [19, 34])


@both_models
def test_the_schedule_keeps_to_the_calendar_and_never_runs_out(model):
    more = {"review_days": 14, "next_order_date": day(2), "on_hand": 170, "demand_model": model}
    policy = plan(**more, closures=Closures("Acme", day(50), day(90)))
    lines = policy.schedule()
    assert lines.order_days[:6].tolist() == [2, 16, 30, 44, 100, 114]
    assert (170 + np.cumsum(lines.quantity) - lines.quantity >= 10 * lines.due_days - 2).all()
    assert (policy.next_order_days, policy.last_order_days) == (2, 44) and str(day(44)) in policy.note


def test_a_closure_that_ends_before_it_starts_is_refused():
    with pytest.raises(InputError, match="closure of Acme"):
        Closures("Acme", day(5), day(1))


def test_the_floor_s_cost_is_that_of_holding_it():
    policy = plan(min_stock=45, demand_model="normal")
    assert policy.min_stock_cost == pytest.approx(45 * 2, abs=2) and "min_stock keeps 45" in policy.note


def sourced(price=(10, 8), preferred=False, on_hand=900, **more):
    offers = Offers(0, ["Near", "Far"], price, preferred=preferred, lead_time_days=[7, 56])
    return plan(offers=offers, suppliers="", on_hand=on_hand, **more)


@pytest.mark.parametrize(
    ("more", "taken", "other", "sign"),
    [({}, "Far", "Near", 1), ({"preferred": [True, False]}, "Near", "Far", -1)],
)
def test_the_preferred_supplier_is_taken_or_else_the_cheapest(more, taken, other, sign):
    policy = sourced(**more)
    assert (policy.chosen_supplier, policy.next_best_supplier) == (taken, other)
    assert policy.next_best_cost == pytest.approx(sign * 2 * 3640, rel=0.01)


def test_a_slightly_cheaper_supplier_loses_by_the_safety_stock_of_its_long_lead_time():
    assert sourced((10, 9.99), weekly_sd=40).chosen_supplier == "Near"


def test_two_preferred_suppliers_are_refused():
    with pytest.raises(InputError, match="mark only one"):
        sourced(preferred=True)


@pytest.mark.parametrize(
    ("more", "bridge"),
    [
        ({}, 480),
        ({"fill_rate_target": None, "shortage_cost": 9, "lost_margin": 0}, 480),
        ({"fill_rate_target": None, "shortage_cost": 1, "lost_margin": 0}, 0),
        ({"on_hand": 600}, 0),
    ],
    ids=["target", "pays", "does-not-pay", "lasts"],
)
def test_a_faster_supplier_bridges_the_gap(more, bridge):
    policy = sourced(**{"on_hand": 80} | more)
    assert policy.bridge_quantity == pytest.approx(bridge, abs=3)
    lines = [(order.quantities[0], order.due_days[0]) for order in policy.purchase_orders()]
    again = sourced(**{"on_hand": 80} | more, open_orders=OpenOrders(0, *np.transpose(lines)))
    assert not again.purchase_orders()


def test_other_minimums_keep_the_bridging_order():
    policy = sourced(on_hand=80)
    orders = {each.supplier: each.quantities.sum() for each in policy.purchase_orders(min_order_value={})}
    assert orders == {each.supplier: each.quantities.sum() for each in policy.purchase_orders()}
    assert orders.keys() == {"Near", "Far"}
