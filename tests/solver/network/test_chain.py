"""A warehouse and its shops: by hand for one day, and followed for a year."""

import numpy as np
import pytest
from scipy.stats import poisson

from fuzzyinv import History, OpenOrders, solve

from .chain import follow

SURE = {"order_cost": 0, "holding_cost": 2, "lost_rate": 0, "review_days": 7, "fill_rate_target": 0.999}
SURE |= {"demand_model": "forecast", "whole_units": "yes"}
FREE = {"order_cost": 0, "lost_margin": 0}


def chain(on_hand, weekly=(0, 70, 70), source=(None, 0, 0), lead=(14, 7, 7), **more):
    """Sure demand. A shop must hold two weeks of it, and the whole chain four."""
    more |= {"lead_time": lead, "on_hand": on_hand, "supplied_by": source}
    return solve(np.multiply(weekly, 52), 0, **SURE | more)


def moves(policy):
    found = policy.transfers()
    return {(*pair,): units for *pair, units in zip(found.source, found.item, found.quantity, strict=True)}


@pytest.mark.parametrize(
    ("on_hand", "more", "orders"),
    [
        ([900, 40, 100], {}, [0, 100, 40]),
        ([300, 100, 100], {}, [60, 40, 40]),
        ([260, 100, 100], {"open_orders": OpenOrders(1, 40, 3)}, [60, 0, 40]),
        ([900, 40, 100], {"pack_size": [1, 24, 24]}, [0, 120, 48]),
        # Both shops are left with as much, and the chain is made up to four weeks.
        ([60, 70, 110], {}, [320, 50, 10]),
        ([0, 140, 140], {}, [280, 0, 0]),
    ],
    ids=["full", "buys", "on-the-road", "packs", "short", "empty"],
)
def test_moves_and_purchases_by_hand(on_hand, more, orders):
    policy = chain(on_hand, **more)
    assert policy.to_order == pytest.approx(orders, abs=3)
    assert all(order.items.tolist() == [0] for order in policy.purchase_orders())


def test_an_excess_is_moved_before_more_is_bought():
    policy = chain([0, 3000, 40])
    assert moves(policy) == {(1, 2): pytest.approx(100, abs=1)} and not policy.order_today.any()


def test_three_levels_buy_for_the_whole_way():
    policy = chain([100, 100, 100], (0, 0, 70), (None, 0, 1), (14, 7, 7))
    assert policy.to_order == pytest.approx([50, 10, 40], abs=3)


def test_a_short_warehouse_never_sends_more_than_it_has_nor_part_of_a_pack():
    random, source = np.random.default_rng(0), np.repeat(np.arange(0, 300, 6), 6).astype(float)
    source[::6] = np.nan
    shop = source >= 0
    stock, pack = random.integers(0, 120, 300), np.repeat(random.choice([1, 6, 20], 50), 6)
    weekly = random.uniform(1, 90, 300) * shop
    given = SURE | {"lead_time": 7, "on_hand": stock, "supplied_by": source, "pack_size": pack}
    found = solve(52 * weekly, np.sqrt(weekly), **given).transfers()
    sent = np.bincount(found.source, found.quantity, 300)
    assert (sent <= stock).all() and not (found.quantity % pack[found.item]).any()
    assert np.mean((stock - sent < pack)[~shop]) > 0.8


def test_a_circle_of_locations_refuses_its_own_items_alone():
    policy = chain([0, 0, 100], (70, 70, 70), (1, 0, None))
    assert policy.status.tolist() == ["error", "error", "ok"] and "circle" in policy.note[0]


@pytest.mark.parametrize(("near", "far", "penalty"), [(1, 3, 2.0), (2, 1, 0.6)])
def test_a_serial_chain_costs_little_more_than_the_exact_optimum(near, far, penalty):
    held = np.array([0.04, 0.06])  # a unit and week, at the warehouse and at the shop
    # Base stocks are optimal (Clark and Scarf, 1960), so every pair of them is costed.
    units, exact = np.arange(400), np.inf
    waited, sold = poisson.pmf(units, 50 * far), poisson.pmf(units, 50 * (near + 1))
    left = np.arange(300)[:, None] - units
    at_shop = held[1] * np.maximum(left, 0) + penalty * np.maximum(-left, 0)
    for level in range(250):
        lacking = np.convolve(np.bincount(np.maximum(units - level, 0), waited), sold)[:400]
        exact = min(exact, held[0] * np.maximum(level - units, 0) @ waited + (at_shop @ lacking).min())
    settings = FREE | {"holding_cost": 52 * held, "shortage_cost": penalty, "lost_rate": 0}
    year = follow([0, 50], [-1, 0], [far, near], settings, weeks=22, copies=150)
    assert 0.9 * exact < year.stock @ held + penalty * year.owed[1] < 1.12 * exact


@pytest.mark.parametrize(
    ("model", "lost", "more"),
    [("forecast", 1, {}), ("normal", 0, {"order_cost": [30, 0, 0, 0, 0], "pack_size": 6})],
)
def test_the_shops_get_their_target(model, lost, more):
    settings = FREE | {"holding_cost": 3, "fill_rate_target": 0.95, "demand_model": model, "lost_rate": lost}
    year = follow([0, 5, 20, 40, 90], [-1, 0, 0, 0, 0], [3, 1, 1, 1, 2], settings | more, weeks=32, copies=20)
    assert year.fill.min() > 0.93 and year.fill.mean() < 0.99 and year.again == 0


def test_a_warehouse_holds_less_where_its_shops_lose_the_sales_that_they_miss():
    given = FREE | {"holding_cost": [2.6, 5.2, 5.2], "shortage_cost": 1, "review_days": 7}
    given |= {"lead_time": [28, 7, 7], "supplied_by": [None, 0, 0]}
    waiting, lost = (solve([0, 2600, 2600], [0, 20, 20], **given, lost_rate=rate) for rate in (0, 1))
    assert lost.safety_stock[0] < 0.9 * waiting.safety_stock[0]


def test_a_warehouse_allows_for_shops_that_have_their_good_weeks_together():
    random = np.random.default_rng(0)
    sold = random.poisson(50 * random.gamma(9, 1 / 9, 300), (4, 300))
    history = History(np.vstack([np.full(300, np.nan), sold]), 7)
    given = SURE | {"lead_time": 7, "supplied_by": [None, 0, 0, 0, 0]}
    week = solve(history=history, **given).forecast([0, 7])
    low, high = np.quantile(sold.sum(axis=0), [0.1, 0.9])
    assert week.high[0, 0] - week.low[0, 0] == pytest.approx(high - low, rel=0.25)
