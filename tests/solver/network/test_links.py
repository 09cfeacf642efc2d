"""Kits, successors and like items, by hand. An item needs three weeks of its demand, less its stock."""

from datetime import date, timedelta
from functools import partial

import numpy as np
import pytest

from fuzzyinv import CustomerOrders, History, Kits, Promotions, backtest, solve

TODAY = date(2026, 12, 21)
SURE = {"order_cost": 0, "holding_cost": 2, "lost_rate": 0, "review_days": 7, "lead_time": 14}
SURE |= {"demand_model": "forecast", "fill_rate_target": 0.999}
NAN, near = np.nan, partial(pytest.approx, abs=3)


def plan(sold, on_hand, **more):
    rows = [np.broadcast_to(row, 40) for row in sold] if np.ndim(sold[0]) == 0 or len(sold[0]) == 40 else sold
    return solve(history=History(rows, 7, end=TODAY - timedelta(1)), on_hand=on_hand, **SURE | more)


def orders(*arguments, **more):
    return np.nan_to_num(plan(*arguments, **more).to_order)


@pytest.mark.parametrize("model", ["forecast", "normal"])
@pytest.mark.parametrize(
    ("on_hand", "wanted"), [([0, 0, 50, 0], [0, 0, 220, 120]), ([10, 5, 50, 0], [0, 0, 170, 95])]
)
def test_nested_kits_fall_on_their_parts_and_assembled_ones_are_used_first(model, on_hand, wanted):
    # A hamper holds two sets, and a set two mugs and a tea. So 40 sets a week take 80 mugs.
    kits = Kits([0, 1, 1], [1, 2, 3], [2, 2, 1])
    assert orders([10, 20, 10, 0], on_hand, kits=kits, demand_model=model) == near(wanted)


def test_how_many_kits_can_be_made_and_what_limits_them():
    policy = plan([1] * 4, [0, 3, 21, 50], kits=Kits([0, 1, 1], [1, 2, 3], [2, 2, 1]), skus=list("HSMT"))
    assert policy.kits_possible[:2].tolist() == [6, 10] and policy.limiting_part[:2].tolist() == ["M", "M"]


def test_a_kit_s_uncertainty_passes_to_its_part():
    given = SURE | {"demand_model": "normal", "on_hand": 0}
    kit = solve([520, 1040], [4, 3], **given, kits=Kits(0, 1, 3))
    alone = solve(3 * 520 + 1040, np.hypot(3 * 4, 3), **given)
    assert kit.reorder_point[1] == pytest.approx(alone.reorder_point)


@pytest.mark.parametrize(("issued", "said"), [(0, None), (2, None), (2, "yes")])
def test_issues_to_assembly_are_counted_once(issued, said):
    kits, own = np.random.default_rng(0).poisson([[50], [20]], (2, 40))
    policy = plan([kits, own + issued * kits], 0, kits=Kits(0, 1, 2), history_has_kits=said)
    assert policy.annual_forecast[1] == pytest.approx(52 * 120, rel=0.06)


def test_a_kit_s_customer_order_is_bought_as_parts():
    booked = CustomerOrders(0, 110, 16)
    assert orders([10, 0], 0, kits=Kits(0, 1, 2), customer_orders=booked) == near([0, 260])


@pytest.mark.parametrize("model", ["forecast", "normal"])
def test_a_chain_of_successors_inherits_the_history_and_uses_up_the_old_stock(model):
    week = np.arange(40)
    sold = [70.0 * (week < 20), 70.0 * (week >= 20) * (week < 38), np.where(week >= 38, 70, NAN)]
    assert orders(sold, [30, 100, 20], replaced_by=[1, 2, None], demand_model=model) == near([0, 0, 60])


def test_a_successor_inherits_the_season():
    truth = 100 + 80 * np.sin(np.arange(208) * 2 * np.pi / 52)
    old = np.random.default_rng(0).poisson(truth[:156])
    policy = plan([old, 0 * old], 0, replaced_by=[1, None])
    quarters = policy.forecast([0, 91, 182, 273, 364]).expected[1]
    assert quarters == pytest.approx(truth[156:].reshape(4, 13).sum(axis=1), rel=0.2)


def test_an_old_code_is_bought_until_its_successor_takes_over():
    policy = plan([70, 0], [150, 0], replaced_by=[1, None], replaced_on=TODAY + timedelta(70))
    lines = policy.schedule()
    assert lines.quantity[lines.item == 0].sum() == pytest.approx(700 - 150, abs=10)
    assert lines.due_days[lines.item == 1].min() in range(63, 71)


def test_a_new_item_borrows_until_its_own_sales_say_more():
    new, launched = np.full(40, NAN), np.where(np.arange(40) < 14, NAN, 20)
    policy = plan([np.full(40, 100), new, new, launched], 0, like=[None, 0, 1, 0], like_share=0.5)
    assert policy.annual_forecast / 52 == pytest.approx([100, 50, 25, 20], abs=2)


@pytest.mark.parametrize(
    "links", [{"kits": Kits([0, 1], [1, 0], 1)}, {"replaced_by": [1, 0, None]}, {"like": [1, 0, None]}]
)
def test_a_circle_refuses_its_own_items_alone(links):
    policy = plan([70] * 3, 0, **links)
    assert policy.status.tolist() == ["error", "error", "ok"] and "circle" in policy.note[0]


def test_the_backtest_serves_the_kits_from_their_parts():
    sold = np.random.default_rng(0).poisson([[40], [10]], (2, 90))
    test = backtest(plan(sold, 0, kits=Kits(0, 1, 3), fill_rate_target=0.95), split=52, plans=3)
    run = test.runs["plan"]
    assert run.demand[1] == pytest.approx((3 * sold[0] + sold[1])[54:].sum(), rel=0.01)
    assert run.replayed_fill[1] > 0.92


def test_a_promotion_at_the_shops_or_of_a_kit_is_bought_for():
    soon = Promotions([0, 1], TODAY + timedelta(14), TODAY + timedelta(20), uplift=3)
    for links, times in (({"supplied_by": [None, 0]}, 1), ({"kits": Kits(1, 0, 2)}, 2)):
        policy = plan([NAN, 70], 0, promotions=soon, **links)
        assert policy.forecast([0, 14, 21]).expected[0] == near([140 * times, 210 * times])
        assert policy.order_today[0] > 350 * times
