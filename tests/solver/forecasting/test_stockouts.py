"""Stockouts that only the sales show, and the lost rate, on made-up sales whose truth is known."""

from datetime import date

import numpy as np
import pytest

from fuzzyinv import History, solve

from .test_forecast import COSTS, plan, random

END = date(2024, 6, 30)


def hidden(sold, days=1, **more):
    found = plan(sold, days, END, **more).findings.stockouts
    return list(zip(found.item.tolist(), found.periods.tolist(), strict=True))


def test_a_run_of_zeros_is_listed_and_does_not_lower_the_forecast():
    sold = random().poisson(8, (6, 200))
    sold[1, -15:-3] = 0
    policy = plan(sold, 1, END)
    found = policy.findings.stockouts
    assert (found.item.tolist(), str(found.first[0]), str(found.last[0])) == ([1], "2024-06-16", "2024-06-27")
    assert found.missed[0] == pytest.approx(96, rel=0.15) and "out of stock" in policy.note[1]
    assert policy.lead_time_forecast[1] == pytest.approx(112, rel=0.1)


def test_a_run_that_reaches_today_is_a_stockout_only_with_no_stock():
    sold = random().poisson(8, (6, 200))
    sold[:2, -9:] = 0
    assert hidden(sold, on_hand=[0, 5, 0, 0, 0, 0]) == [(0, 9)]


def test_a_run_that_all_items_share_or_that_comes_every_year_is_no_stockout():
    sold = random().poisson(40, (8, 156))
    sold[:, 70:73] = 0
    sold[0, np.arange(156) % 52 // 4 == 8] = 0
    sold[1, 32:36] = 0
    assert hidden(sold, 7) == [(1, 4)]


def test_a_long_silence_with_no_stock_is_an_item_that_was_dropped():
    sold = random().poisson(40, (6, 80))
    sold[0, -20:] = sold[1, -6:] = 0
    assert hidden(sold, 7, on_hand=0) == [(1, 6)]


@pytest.mark.parametrize("days", [1, 7])
def test_the_zeros_of_slow_or_lumpy_items_stay_zeros(days):
    rng, shape = random(), (100, 546 if days == 1 else 156)
    slow = rng.poisson(np.geomspace(0.05, 4, 100)[:, None], shape)
    assert hidden(np.vstack([slow, 24 * rng.poisson(0.6, shape)]), days, on_hand=0) == []


def test_sales_that_are_cut_short_week_after_week_still_give_the_demand():
    rng, weekly = random(), np.geomspace(30, 200, 24)
    wanted = rng.poisson(weekly[:, None, None] / 7, (24, 60, 7)).cumsum(axis=2)
    stock = np.round(weekly[:, None, None] * rng.normal(1.02, 0.15, (24, 60, 1)))
    sold = np.diff(np.minimum(wanted, stock), prepend=0).reshape(24, -1)
    assert sold.sum() < 0.95 * wanted[..., -1].sum()
    assert plan(sold, 1, END).lead_time_forecast.sum() == pytest.approx(2 * weekly.sum(), rel=0.025)


def with_stockouts(lost, items, each, seed, days=1, level=12):
    """Daily sales with `each` marked stockouts an item. Those who wait buy on the day that stock returns."""
    rng = random(seed)
    sold, out = rng.poisson(level, (items, 70 * each + 70)), np.zeros((items, 70 * each + 70))
    for item, rate in enumerate(np.broadcast_to(lost, items)):
        for first in 35 + 70 * np.arange(each) + rng.integers(30, size=each):
            stop = first + rng.integers(4, 12)
            sold[item, stop] += rng.binomial(sold[item, first:stop].sum(), 1 - rate)
            sold[item, first:stop], out[item, first:stop] = 0, 1
    sold, out = (each.reshape(items, -1, days).sum(axis=2) for each in (sold, out))
    return History(sold, days, END, out_of_stock=out / days)


def measured(history, lost_rate="measured", **more):
    return solve(history=history, lead_time=14, **COSTS | {"lost_rate": lost_rate} | more)


@pytest.mark.parametrize(("lost", "days", "alpha"), [(0.3, 1, 0.05), (0.7, 7, 0.05), (0.5, 1, 0.2)])
def test_the_triangle_holds_the_true_rate_as_often_as_it_claims(lost, days, alpha):
    policy = measured(with_stockouts(lost, 400, 12, 0, days), alpha_low=alpha, alpha_high=alpha)
    margin = 3 * np.sqrt(alpha * (1 - alpha) / 400)
    assert np.mean(policy.measured_lost_rate_low > lost) == pytest.approx(alpha, abs=margin)
    assert np.mean(policy.measured_lost_rate_high < lost) == pytest.approx(alpha, abs=margin)
    assert policy.measured_lost_rate.mean() == pytest.approx(lost, abs=0.01)


@pytest.mark.parametrize("model", ["normal", "forecast"])
def test_items_with_few_stockouts_pool_them_and_plan_with_the_triangle(model):
    history = with_stockouts([0.2] * 8 + [0.8] * 9, 17, 4, 0)
    policy = measured(history, groups=[*"aaaaaaaabbbbbbbb", None], demand_model=model)
    assert policy.measured_lost_rate[[0, 8, 16]] == pytest.approx([0.2, 0.8, 0.52], abs=0.06)
    assert "of its group" in policy.note[0] and "of all items" in policy.note[16]
    ends = policy.measured_lost_rate_low, policy.measured_lost_rate, policy.measured_lost_rate_high
    assert policy.planning_rate == pytest.approx(np.mean(ends, axis=0))
    assert policy.take([8]).measured_lost_rate == policy.measured_lost_rate[8]


def test_the_measured_rate_stands_beside_an_assumed_one():
    policy = measured(with_stockouts(0.3, 5, 6, 0), lost_rate=0.9)
    assert policy.planning_rate == pytest.approx(0.9) and "measured_lost_rate" in policy.columns
    assert policy.measured_lost_rate == pytest.approx(0.3, abs=0.07)


def test_with_too_few_stockouts_the_triangle_is_wide_and_says_so():
    policy = measured(with_stockouts(0.1, 1, 2, 0), lost_margin=9)
    assert policy.planning_rate == pytest.approx(0.5) and np.isnan(policy.measured_lost_rate).all()
    assert "anything from 0 to 1" in policy.note[0]
