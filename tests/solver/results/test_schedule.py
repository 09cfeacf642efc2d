"""The schedule and the stock ahead, against a count of the stock day by day."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import gamma

from fuzzyinv import History, InputError, LeadTime, OpenOrders, Prices, solve
from fuzzyinv.results.prospect import Prospect

COUNT, LEAD = 60, 21


@pytest.fixture(scope="module", params=["normal", "forecast"])
def case(request):
    draw = np.random.default_rng(2)
    season = 1 + 0.6 * np.sin(np.arange(156) * 2 * np.pi / 52)
    sales = draw.poisson(draw.uniform(20, 90, (COUNT, 1)) * season)
    orders = OpenOrders(draw.integers(0, COUNT, 70), draw.integers(5, 90, 70), draw.integers(0, LEAD, 70))
    on_hand = draw.integers(-20, 300, COUNT)
    policy = solve(
        None, None, 30, 2, 3, 5, lead_time=LEAD, lost_rate=0, history=History(sales, 7), on_hand=on_hand,
        open_orders=orders, demand_model=request.param,
    )  # fmt: skip
    daily = np.tile(sales.mean(axis=1, keepdims=True) / 7, 200)
    if request.param == "forecast":
        daily = policy.forecast(np.arange(201)).expected
    arriving = np.zeros((COUNT, 200))
    np.add.at(arriving, (orders.item, orders.due_days.astype(int)), orders.quantity)
    evening = on_hand[:, None] + np.cumsum(arriving - daily, axis=1)
    return policy, daily, arriving, evening


def test_what_runs_out_is_what_a_count_of_the_days_gives(case):
    policy, daily, arriving, evening = case
    found, short = Prospect(policy).stock, np.clip(-evening, 0, daily)[:, :LEAD].sum(axis=1)
    chosen = (policy.order_today > 0) & (evening[:, 0] >= 0)
    assert found.short[chosen] == approx(short[chosen], abs=1e-6) and 10 < np.count_nonzero(short) < 50
    for item in np.flatnonzero(chosen & (short > 0)):
        assert found.runs_out[item] == (evening[item] < -1e-6).argmax()
        later = [day for day in np.flatnonzero(arriving[item]) if day > found.runs_out[item]]
        assert found.relief[item] == min([*later, LEAD])


def test_the_schedule_starts_with_today_and_keeps_the_shelves_stocked(case):
    policy, daily, arriving, evening = case
    lines, later = policy.schedule(), np.zeros((COUNT, 400))
    today = lines.order_days == 0
    assert np.bincount(lines.item[today], lines.quantity[today], COUNT) == approx(policy.to_order)
    assert (np.diff(lines.order_days) >= 0).all() and (lines.due_days - lines.order_days == LEAD).all()
    np.add.at(later, (lines.item, lines.due_days.astype(int)), lines.quantity)
    net = evening + later[:, :200].cumsum(axis=1)
    assert net[:, LEAD + 7 :].min() > 0 and (net[:, 120:].min(axis=1) < 14 * daily.max(axis=1)).mean() > 0.9
    ahead = Prospect(policy).stock
    come = np.reshape([arriving[:, :196], later[:, :196]], (2, COUNT, 28, 7)).sum(axis=3)
    assert ahead.weekly.arriving[0, :, :28] == approx(come[0])
    assert ahead.weekly.arriving[1:, :, :28].sum(axis=0) == approx(come[1], rel=1e-5)
    assert ahead.weekly.opening[:, 1:29] == approx(net[:, 6::7], rel=1e-5, abs=1e-3)
    assert approx(np.maximum(net, 0), rel=1e-5, abs=1e-3) == ahead.on_hand[1:201].T


SEASON = np.round(100 + 70 * np.sin(np.arange(104) * 2 * np.pi / 52))
SEASONAL = {
    "demand_model": "forecast",
    "weekly_sd": 10,
    "order_cost": 0,
    "holding_rate": 0.2,
    "unit_cost": 10,
}
SEASONAL |= {"lead_time": 14, "review_days": 7, "lost_rate": 0.5, "fill_rate_target": 0.97, "pack_size": 1}


@pytest.mark.parametrize("more", [{}, {"order_cost": 20}, {"min_order_value": {"": 3000}}], ids=str)
def test_the_schedule_is_what_planning_every_week_would_order(more):
    lines = solve(**SEASONAL | more, forecast=SEASON, on_hand=330).schedule()
    net, coming, ordered = 330.0, np.zeros(55), []
    for week in range(52):
        orders = OpenOrders(0, coming[week : week + 2], [0, 7])
        coming[week + 2] = solve(
            **SEASONAL | more, forecast=SEASON[week:], on_hand=net, open_orders=orders
        ).to_order
        net += coming[week] - SEASON[week]
        net *= 1 - 0.5 * (net < 0)
        ordered.append(coming[week + 2])
    scheduled = np.bincount((lines.order_days // 7).astype(int), lines.quantity, 52)
    assert np.abs(np.cumsum(scheduled - ordered)).max() <= (max(ordered) if more else 25)
    assert np.count_nonzero(scheduled) == approx(np.count_nonzero(ordered), abs=2)


def test_the_schedule_keeps_every_rule():
    rules = {
        "min_order": 24,
        "max_order": 120,
        "pack_size": 12,
        "review_days": 14,
        "discontinued": [None, None, "yes"],
    }
    rules |= {
        "lead_time": LeadTime([(30, 10, 0.1)]),
        "prices": Prices(0, 96, 9.5),
        "min_order_value": {"": 9000},
    }
    lines = solve(**SEASONAL | rules, forecast=SEASON, on_hand=[0, 300, 50]).schedule()
    assert set(lines.item) == {0, 1} and not (lines.order_days % 14).any() and not (lines.quantity % 12).any()
    assert lines.quantity.min() >= 24 and lines.quantity.max() <= 120
    assert lines.price == approx(np.where((lines.item == 0) & (lines.quantity >= 96), 9.5, 10))
    values = np.bincount(lines.order_days.astype(int), lines.quantity * lines.price)
    assert values[values > 0].min() >= 9000 and lines.quantity.sum() == approx(2 * 5200, rel=0.15)


def test_lots_grow_with_the_season():
    lines = solve(**SEASONAL | {"order_cost": 50}, forecast=[10] * 12 + [400] * 92, on_hand=0).schedule()
    # The EOQ of 400 a week is 1,020.
    assert lines.quantity[lines.order_days > 120] == approx(1020, rel=0.1)


def test_stock_for_a_season_or_a_minimum_is_accounted_for():
    coming, steady = [10] * 20 + [200] * 8 + [10] * 76, [10] * 104
    given = SEASONAL | {
        "forecast": [coming, steady, steady],
        "on_hand": [300] * 3,
        "suppliers": ["A", "A", "B"],
    }
    most = Prospect(solve(**given, min_order_value={"B": 3000})).stock.most
    assert (most > 300).tolist() == [True, False, True]


def test_a_schedule_needs_stock_and_whole_weeks():
    with pytest.raises(InputError, match="give on_hand"):
        solve(**SEASONAL, forecast=SEASON).schedule()
    with pytest.raises(InputError, match="weeks must be"):
        solve(**SEASONAL, forecast=SEASON, on_hand=0).schedule(0)


def test_a_steady_band_holds_eight_weeks_in_ten_and_working_days_stretch():
    policy = solve([520, 52], [4, 0], 30, 2, 3, 5, lead_time=10, lost_rate=0, days_per_week=5)
    prospect, rows = Prospect(policy), np.arange(2)
    found = prospect.band(rows, np.array([0.0, 7.0]))[..., 0]
    assert found[:, 0] == approx([10, *gamma.ppf([0.1, 0.9], 100 / 16, scale=1.6)])
    assert found[:, 1] == approx(1, abs=1e-3)
    assert prospect.today.lands.tolist() == [14, 14]
    assert prospect.variation(rows) == approx([0.4, 0])
