"""Promotions, on made-up demand whose true uplift is known."""

from datetime import date, timedelta

import numpy as np
import pytest

from fuzzyinv import History, InputError, Promotions, forecast

from .test_forecast import plan, random

END = date(2024, 6, 30)
WEEKS = 104


def day(number):
    """Day 0 is the first after the history."""
    return END + timedelta(1 + int(number))


def promoted(listed, items, level=100, days=7, seed=0):
    """Sales, and their promotions. Each is (item, first week, weeks, true uplift, discount, kind)."""
    truth = np.full((items, 7 * WEEKS), level / 7)
    for item, week, weeks, uplift, *_ in listed:
        if week < 0:
            truth[item, 7 * (WEEKS + week) : 7 * (WEEKS + week + weeks)] *= uplift
    item, week, weeks, _, discount, kind = zip(*listed, strict=True)
    start, end = [day(7 * w) for w in week], [day(7 * w - 1) for w in np.add(week, weeks)]
    sold = random(seed).poisson(truth).reshape(items, -1, days).sum(axis=2)
    return sold, Promotions(item, start, end, kind, discount)


def expected(sold, promotions, periods=4, days=7, **more):
    return forecast(History(sold, days, END), periods, promotions=promotions, **more).expected


@pytest.mark.parametrize("days", [1, 7, 28])
def test_a_promotion_is_taken_out_of_the_past_and_put_into_the_days_to_come(days):
    listed = [(0, week, 2, 4, 0.25, None) for week in (-80, -51, -27, -2, 4)]
    sold, promotions = promoted(listed, 6, days=days)
    policy = plan(sold, days, END, promotions=promotions)
    assert policy.forecast([0, 28, 42, 56]).expected[0] == pytest.approx([400, 800, 200], rel=0.1)
    assert ["coming promotion" in note for note in policy.note] == [True] + [False] * 5
    found = policy.findings.promotions
    assert found.measured[:4] == pytest.approx([4] * 4, rel=0.15) and np.isnan(found.measured[4])
    assert found.extra == pytest.approx([0, 0, 0, 0, 600], rel=0.12)


def test_each_kind_and_depth_has_its_own_effect():
    rng, listed = random(), []
    for item in range(8):
        for week in range(-100 + item, -3, 9):
            discount, leaflet = rng.choice([0.1, 0.2, 0.3]), rng.random() < 0.5
            listed += [(item, week, 1, (1 - discount) ** -3, discount, "cut")]
            listed += [(item, week, 1, 2, None, "Leaflet")] * leaflet
    listed += [(0, 0, 1, 1, 0.1, "cut"), (0, 1, 2, 1, 0.3, "cut"), (0, 2, 1, 1, None, "leaflet")]
    assert expected(*promoted(listed, 8))[0] == pytest.approx([137, 292, 583, 100], rel=0.1)


def test_a_first_promotion_borrows_from_its_sku_then_its_group_then_all():
    uplifts = [6, 6, 6, 3, 3, 3, 1.5, 1.5, 1.5]
    listed = [(n, week + n, 1, up, 0.3, None) for n, up in enumerate(uplifts) for week in range(-99, -9, 10)]
    listed += [(item, 0, 1, 1, 0.3, None) for item in (9, 10, 11)]
    skus, groups = [*"aaabcdefg", "a", "h", "i"], [*"xxxxxxyyy", "x", "y", None]
    same_sku, same_group, other = expected(*promoted(listed, 12), skus=skus, groups=groups)[9:, 0]
    assert same_sku == pytest.approx(600, rel=0.15)
    assert 150 < same_group < 0.85 * other and 200 < other < 400


def test_the_planners_uplift_wins_and_part_of_a_week_gets_its_days():
    promotions = Promotions([0, 0], [day(-70), day(3)], [day(-64), day(4)], uplift=[None, 5])
    policy = plan(np.where(np.arange(60) == 50, 140, 70), end=END, promotions=promotions)
    assert policy.forecast([0, 3, 5, 7]).expected == pytest.approx([30, 100, 20], rel=0.02)
    assert policy.findings.promotions.given.tolist() == [False, True]


def test_a_steady_model_says_that_it_leaves_promotions_out():
    promotions = Promotions([0, 1], day(0), day(6), uplift=3)
    policy = plan(
        [[9] * 9] * 3, end=END, promotions=promotions, demand_model=["normal", "forecast", "normal"]
    )
    assert ["promotions are not used" in note for note in policy.note] == [True, False, False]
    assert policy.findings.promotions.item.tolist() == [1]
    assert policy.take([2, 1, 1]).findings.promotions.item.tolist() == [1, 2]


def test_a_bad_promotion_refuses_only_its_own_item():
    promotions = Promotions([0, 1, 2], day(5), [day(1), day(6), day(6)], discount=[0.1, 1, 0.1])
    policy = plan([[9] * 9] * 3, end=END, promotions=promotions)
    assert policy.status.tolist() == ["error", "error", "ok"]
    assert "must not be before start" in policy.note[0] and "discount" in policy.note[1]
    with pytest.raises(InputError, match="needs its end"):
        plan([9] * 9, promotions=Promotions(0, day(0), day(1)))


def test_a_promotion_that_sometimes_runs_away_is_still_stocked_for_its_usual_sales():
    """It sells six times the normal 100, and one time in eight thirty times. The newsvendor would buy 600."""
    chance, weeks = random(1), range(-100, 1, 5)
    listed = [
        (item, week, 1, chance.choice([6] * 7 + [30]), 0.3, None) for item in range(20) for week in weeks
    ]
    sold, promotions = promoted(listed, 20)
    costs = {"holding_cost": 52, "shortage_cost": 0, "lost_margin": 1.5, "fill_rate_target": None}
    policy = plan(sold, 7, END, promotions=promotions, lead_time=0, on_hand=0, **costs)
    assert np.median(policy.order_today) == pytest.approx(600, rel=0.1)
