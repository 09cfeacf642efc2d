"""The history model and the reality check."""

import numpy as np
import pytest

from fuzzyinv import History, LeadTime, evaluate, reality_check, replay, solve
from fuzzyinv.inputs.history import MONTH_DAYS

from .. import brute

COSTS = {"order_cost": 20, "holding_cost": 2, "lost_rate": 0}


def lumpy(seed, items, days):
    rng = np.random.default_rng(seed)
    return (rng.random((items, days)) < 0.25) * np.ceil(rng.lognormal(2, 1, (items, days)))


def plan(demand, period_days=1, **more):
    settings = {"lead_time": 14, "fill_rate_target": 0.95, "demand_model": "history"} | COSTS | more
    return solve(history=History(demand, period_days), **settings)


def shortage_by_counting(sold, days, reorder_points, quantity):
    """Units short in a cycle, day by day, with the position anywhere from r to r + Q."""
    before = sum(np.roll(sold, lag) for lag in range(1, days + 1))
    before = before.mean() + (before - before.mean()) * np.sqrt((sold.size + days) / (sold.size - days))
    position = np.add.outer(reorder_points, quantity * (np.arange(40) + 0.5) / 40)[..., None]
    on_hand = np.maximum(position - before[sold > 0], 0)
    return np.maximum(sold[sold > 0] - on_hand, 0).sum(axis=-1).mean(axis=-1) / sold.sum() * quantity


def test_the_shortage_is_that_of_counting_day_by_day():
    sold, points = lumpy(0, 1, 200)[0], np.array([0, 30, 60, 120, 900])
    policy = evaluate(70, points, lead_time=10, shortage_cost=1, lost_margin=1, **COSTS,
                      history=History(sold), demand_model="history", whole_units="no")  # fmt: skip
    assert policy.expected_shortage == pytest.approx(shortage_by_counting(sold, 10, points, 70), abs=0.02)


@pytest.mark.parametrize(
    "rules",
    [{}, {"fill_rate_target": 0.98}, {"pack_size": 50, "fill_rate_target": 0.9}, {"max_order": 60}],
    ids=str,
)
def test_no_brute_force_search_finds_a_cheaper_policy(rules):
    components, sold = [(6, 2, 0.3), (4, 3, 9)], lumpy(1, 3, 120)
    given = {"fill_rate_target": None, "shortage_cost": 1.5, "lost_margin": 2, "lost_rate": 0.4} | rules
    policy = plan(sold, lead_time=LeadTime(components), whole_units="no", **given)
    quantities = (
        np.arange(50, 400, 50) if "pack_size" in rules else np.geomspace(30, rules.get("max_order", 400), 20)
    )
    for row, item in enumerate(sold):
        least, stock = np.inf, np.linspace(0, 250, 126)
        for days in range(5, 11):
            for quantity in quantities:
                short = shortage_by_counting(item, days, item.mean() * days + stock, quantity)
                each_order = 20 + brute.crash_cost(components, days) + 2.3 * short
                cost = each_order * item.mean() * 364 / quantity + 2 * (quantity / 2 + stock + 0.4 * short)
                allowed = short <= (1 - rules.get("fill_rate_target", 0)) * quantity + 1e-9
                least = min(least, cost[allowed].min(initial=np.inf))
        assert 0.98 * least <= policy.annual_cost[row] <= 1.001 * least
    assert (policy.fill_rate >= rules.get("fill_rate_target", 0) - 1e-9).all()


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"lead_time_sd_days": 5},
        {"lost_rate": 0.6},
        {"lead_time": 10, "days_per_week": 5},
        {"lead_time": 0},
    ],
    ids=str,
)
def test_the_promise_is_kept_on_fresh_demand_of_the_same_kind(more):
    past, future = lumpy(2, 120, 1000), History(lumpy(3, 120, 1000))
    policy = plan(past, **more)
    assert replay(policy, future).fill_rate.mean() == pytest.approx(policy.fill_rate.mean(), abs=0.012)


def test_the_cycle_service_target_is_met():
    policy = plan(lumpy(4, 20, 300), fill_rate_target=None, cycle_service_target=0.9)
    assert ((policy.cycle_service >= 0.9) & (policy.cycle_service < 0.93)).all()


def test_the_stand_in_keeps_its_promise_on_gamma_demand():
    policy = solve(
        1000 + np.arange(20), 40, **COSTS, lead_time=14, fill_rate_target=0.95, demand_model="history"
    )
    assert "no history" in policy.note[0]
    assert replay(policy).fill_rate.mean() == pytest.approx(0.95, abs=0.006)


def test_the_note_says_when_a_distribution_stands_in():
    demand = np.tile(lumpy(5, 1, 200), (4, 1))
    demand[1, :160], demand[2, 15:] = np.nan, 0
    notes = plan(demand, annual_demand=[None, None, None, 9000]).note
    assert "gamma" not in notes[0]
    assert "little history" in notes[1] and "slow mover" in notes[2] and "scaled" in notes[3]
    assert "by the month" in plan([3, 0, 1, 0, 0, 2], MONTH_DAYS).note
    assert "gamma" not in plan(lumpy(5, 1, 700).reshape(100, 7).sum(axis=1), 7).note


def test_the_reality_check_catches_the_normal_model_on_lumpy_demand():
    demand = lumpy(6, 100, 400)
    assert reality_check(plan(demand, demand_model="normal")).misleads
    assert not reality_check(plan(demand)).misleads
    smooth = np.random.default_rng(6).poisson(3, (100, 400))
    assert not reality_check(plan(smooth, demand_model="normal", fill_rate_target=0.99)).misleads


@pytest.mark.parametrize("model", ["normal", "history"])
def test_nothing_from_the_later_days_informs_the_honest_test(model):
    demand = lumpy(7, 10, 300)
    surge = demand * np.where(np.arange(300) < 200, 1, 6)
    calm, stormy = (reality_check(plan(each, demand_model=model)) for each in (demand, surge))
    assert (calm.split_days, calm.later_days) == (200, 100)
    assert stormy.later.promised_cost == pytest.approx(plan(demand[:, :200], demand_model=model).annual_cost)
    assert stormy.later.demand == pytest.approx(surge[:, 200:].sum(axis=1))
    assert (stormy.later.replayed_fill < calm.later.replayed_fill).all()


def test_only_a_clear_shift_is_flagged():
    demand = np.random.default_rng(8).poisson(5, (4, 300)).astype(float)
    demand[1, 200:] *= 3
    demand[2, 200:] = 0
    demand[3, :250] = np.nan
    check = reality_check(plan(demand))
    assert check.shifted.tolist() == [False, True, True, False]
    assert check.later.tested.tolist() == [True, True, False, False]


@pytest.mark.parametrize("demand", [[5], [5, 0], [None, None], [0, 0, 0]])
def test_a_tiny_history_is_not_tested_on_later_days(demand):
    check = reality_check(plan(demand, annual_demand=100, weekly_sd=2))
    assert not check.later.tested.any()


def test_a_demand_figure_far_from_the_history_is_flagged():
    check = reality_check(plan(np.full((4, 70), 2.0), annual_demand=[None, 700, 300, 900]))
    assert check.far_from_history.tolist() == [False, False, True, True]


def test_the_honest_test_does_not_change_when_the_caller_reuses_the_array():
    demand = lumpy(9, 3, 300)
    sold, check = demand[:, 200:].sum(axis=1), reality_check(plan(demand, demand_model="normal"))
    demand *= 5
    assert check.later.demand == pytest.approx(sold)
