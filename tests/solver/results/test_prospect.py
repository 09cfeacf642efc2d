"""The stock ahead, against a count of the stock day by day."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import gamma

from fuzzyinv import History, OpenOrders, solve
from fuzzyinv.results.schedule import Prospect

COUNT, LEAD = 60, 21
ROWS = np.arange(COUNT)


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


def test_the_shortfall_is_the_deepest_that_stock_goes_before_todays_order_lands(case):
    policy, _, arriving, evening = case
    found = Prospect(policy).shortfall(ROWS, policy.order_today, np.full(COUNT, float(LEAD)))
    short = np.maximum(-evening[:, :LEAD].min(axis=1), 0)
    stocked = evening[:, 0] >= 0
    assert found.short[stocked] == approx(short[stocked]) and 10 < np.count_nonzero(short) < 50
    assert found.runs_out[stocked].tolist() == (evening < -1e-6).argmax(axis=1)[stocked].tolist()
    for item in np.flatnonzero((short > 0) & stocked & (policy.order_today > 0)):
        later = [day for day in np.flatnonzero(arriving[item]) if day > found.runs_out[item]]
        assert found.relief[item] == min([*later, LEAD])


def test_the_path_adds_up_and_later_orders_keep_the_position_above_the_reorder_point(case):
    policy, daily, arriving, evening = case
    path = Prospect(policy).path(ROWS, policy.order_today, np.full(COUNT, float(LEAD)), 200)
    assert path.arriving[0] == approx(arriving) and path.arriving[1, :, LEAD] == approx(policy.order_today)
    assert path.opening[:, 1:] == approx((evening + path.arriving[1:].sum(axis=0).cumsum(axis=1))[:, :-1])
    assert path.short[:, :LEAD] == approx(np.clip(-evening, 0, daily)[:, :LEAD])
    assert path.reorder_point[:, 0] == approx(policy.reorder_point)
    assert (path.position > path.reorder_point - 1e-6)[:, 1:].all() and path.arriving[2].any(
        axis=1
    ).mean() > 0.8


def test_a_steady_band_holds_eight_weeks_in_ten_and_working_days_stretch():
    policy = solve([520, 52], [4, 0], 30, 2, 3, 5, lead_time=10, lost_rate=0, days_per_week=5)
    prospect, rows = Prospect(policy), np.arange(2)
    found = prospect.band(rows, np.array([0.0, 7.0]))[..., 0]
    assert found[:, 0] == approx([10, *gamma.ppf([0.1, 0.9], 100 / 16, scale=1.6)])
    assert found[:, 1] == approx(1, abs=1e-3)
    assert prospect.calendar_days(rows, policy.lead_time_days).tolist() == [14, 14]
    assert prospect.variation(rows) == approx([0.4, 0])
