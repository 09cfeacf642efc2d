"""Orders by supplier, and what to do about one that is under the supplier's minimum."""

import numpy as np
import pytest

from fuzzyinv import InputError, Prices, solve

from .. import grid

# Ten a day, an EOQ of 100 and a reorder point of 70.
STEADY = {"annual_demand": 3640, "weekly_sd": 0, "order_cost": 5, "holding_cost": 3.64, "lead_time": 7}
STEADY |= {"shortage_cost": 2, "lost_margin": 0, "lost_rate": 0, "unit_cost": 10}


def test_orders_are_gathered_by_supplier_with_the_most_money_first():
    policy = solve(**STEADY | {"unit_cost": [10, 30, 10, None, 10]}, on_hand=[70, 70, 70, 70, 500])
    orders = policy.purchase_orders(["A", "B", "A", None, "C"], {"A": 2000})
    found = [(each.supplier, each.items.tolist(), round(each.value), each.advice) for each in orders]
    assert found == [("B", [1], 3000, ""), ("A", [0, 2], 2000, ""), ("", [3], 0, "")]
    with pytest.raises(InputError, match="a name for each"):
        policy.purchase_orders(["A", "B"])


def test_a_top_up_makes_the_items_run_out_together():
    # Ten, twenty and five a day. The first is due, and the others have 3 and 40 days in hand.
    given = STEADY | {"annual_demand": [3640, 7280, 1820], "order_cost": 0, "shortage_cost": 500}
    policy = solve(**given, on_hand=[70, 200, 235], pack_size=0.01)
    [order] = policy.purchase_orders("A", {"A": 5400})
    assert order.items.tolist() == [0, 1] and not order.wait
    assert order.quantities == pytest.approx([200, 340], abs=0.05)


@pytest.mark.parametrize(("on_hand", "wait"), [(285, True), (245, False), (0, False)])
def test_waiting_is_advised_only_where_the_target_survives_it(on_hand, wait):
    # A minimum of four weeks allows 20 units short. Waiting a week needs 300, for the lead time and the week.
    given = {"annual_demand": 5200, "weekly_sd": 10, "order_cost": 0, "holding_cost": 2, "unit_cost": 10}
    policy = solve(**given, lead_time=14, review_days=7, lost_rate=1, fill_rate_target=0.95, on_hand=on_hand)
    [order] = policy.purchase_orders("A", {"A": 4000})
    assert order.wait == wait == ("Wait about 7 days" in order.advice) and (
        wait or order.value >= 4000 - 1e-6
    )


def test_suppliers_given_to_solve_are_planned_as_those_given_later():
    given = STEADY | {"on_hand": [70, 90, 70], "shortage_cost": 500, "pack_size": 1}
    policy = solve(**given, suppliers=["A", "A", "B"], min_order_value={"A": 3000})
    later = solve(**given).purchase_orders(["A", "A", "B"], {"A": 3000})
    assert [order.quantities.tolist() for order in later] == [policy.to_order[:2].tolist(), [100]]
    assert policy.order_today == pytest.approx([100, 0, 100]) and sum(policy.to_order[:2]) >= 300
    assert policy.supplier_cycle_days == pytest.approx([15, 15, np.nan], nan_ok=True)


def test_with_certain_demand_freight_gives_the_cycle_of_the_joint_eoq():
    given = STEADY | {"order_cost": 0, "shortage_cost": 500, "annual_demand": [3640, 7280]}
    policy = solve(**given, supplier_order_cost=60)
    # The EOQ of 10,920 a year at 3.64 is 600, which lasts 20 days and costs 2,184 a year.
    assert policy.supplier_cycle_days.tolist() == [20, 20]
    assert np.sum(policy.annual_cost + policy.supplier_terms_cost) == pytest.approx(2184, rel=0.02)


@pytest.mark.parametrize(
    ("rules", "lines"),
    [({"max_order": 40}, [40] * 7), ({"max_order": 110, "min_order": 90, "pack_size": 10}, [100] * 3)],
)
def test_a_need_above_the_largest_order_is_split(rules, lines):
    [order] = solve(**STEADY | rules, on_hand=-200).purchase_orders()
    assert order.quantities == pytest.approx(lines) and not order.items.any()


def test_a_top_up_keeps_the_rules():
    given = STEADY | {"on_hand": [70, 80, 80, None], "shortage_cost": 500}
    policy = solve(**given, discontinued=["no", "yes", "no", "no"], max_cover_days=12, pack_size=10)
    [order] = policy.purchase_orders("A", {"A": 2300})
    assert (order.items.tolist(), order.quantities.tolist()) == ([0, 2], [120, 110])
    [order] = policy.purchase_orders("A", {"A": 2301})
    assert order.wait and "no top-up within your rules" in order.advice
    [order] = policy.purchase_orders("A", {"A": 1e9})
    assert not order.wait and "nor would a year's wait" in order.advice


def test_a_top_up_counts_the_lower_price_that_it_earns():
    policy = solve(**STEADY | {"shortage_cost": 500}, on_hand=70, prices=Prices(0, 500, 9.99))
    [order] = policy.purchase_orders("A", {"A": 6000})
    assert (order.prices[0], order.value) == pytest.approx((9.99, 6000))


@pytest.mark.parametrize("kind", grid.KINDS)
def test_every_model_reaches_the_minimum_in_whole_units(kind):
    policy = solve(**grid.item(kind), on_hand=[0, 35, 90], unit_cost=10)
    [order] = policy.purchase_orders("A", {"A": 800})
    assert not order.wait and not (order.quantities % 1).any()
    # An item joins the order with a whole lot of its own.
    assert 800 <= order.value < 800 + 10 * policy.order_quantity.max()
    assert 2 not in order.items and order.top_ups.any()


def test_a_minimum_is_not_judged_without_prices():
    [order] = solve(**STEADY | {"unit_cost": [10, None]}, on_hand=70).purchase_orders("A", {"A": 1500})
    assert not order.top_ups.any() and "no unit_cost" in order.advice


def test_a_supplier_s_code_may_be_a_number():
    item = [600, 600], 7, 200, 20, 50, 150, 28, 0.5
    policy = solve(*item, suppliers=[101, 102], min_order_value={101: 2000}, unit_cost=10, on_hand=0)
    values = {order.supplier: order.value for order in policy.purchase_orders()}
    assert values.keys() == {"101", "102"} and values["102"] < 2000 <= values["101"] + 1e-6
