"""Planning again and again through the later history."""

import numpy as np
import pytest

from fuzzyinv import History, InputError, LeadTime, Prices, backtest, reality_check, solve
from fuzzyinv.stock.ledger import Ledger

from ..ordering.firm import follow

SETTINGS = {
    "demand_model": "forecast",
    "order_cost": 0,
    "holding_cost": 10,
    "review_days": 7,
    "lead_time": 14,
}


def plan(sold, days=7, **more):
    return solve(history=History(sold, days), **SETTINGS | {"lost_rate": 1, "fill_rate_target": 0.95} | more)


WEEKLY, PRICE = np.geomspace(10, 100, 8), np.full(8, 10.0)


@pytest.mark.parametrize(
    "more",
    [
        {"lost_rate": 0},
        {"lost_rate": 0.5, "order_cost": 20, "pack_size": 6, "fill_rate_target": 0.98},
        {"fill_rate_target": None, "shortage_cost": 0, "lost_margin": 2, "stock_budget": 2200},
        {"min_order_value": {"": 14_000}, "demand_model": "normal", "whole_units": "yes"},
        {"prices": Prices(np.arange(8), 5 * WEEKLY, 8)},
        {"lead_time": LeadTime([(21, 14, 0.01)]), "shortage_cost": 3, "lost_margin": 3},
    ],
    ids=["waiting", "lots", "budget", "minimum", "breaks", "expediting"],
)
@pytest.mark.slow
def test_the_backtest_gives_what_a_firm_gets_by_following_the_advice(more):
    settings = SETTINGS | {"lost_rate": 1, "fill_rate_target": 0.95} | more
    sold = np.random.default_rng(0).poisson(WEEKLY[:, None] / 7, (8, 7 * 96))
    policy = solve(history=History(sold, 1), unit_cost=PRICE, **settings)
    run, firm = backtest(policy, split=364, plans=3).runs["plan"], follow(WEEKLY, PRICE, settings, weeks=22)
    assert run.replayed_fill.mean() == pytest.approx(firm.fill.mean(), abs=0.025)
    assert run.average_stock.sum() == pytest.approx(firm.stock.sum(), rel=0.2)


# Late orders cross, so the supply varies less than one lead time does, and the target is passed.
@pytest.mark.parametrize(
    ("more", "most"), [({"lead_time_sd_days": 4}, 0.985), ({"review_days": None, "order_cost": 20}, 0.97)]
)
def test_the_target_is_met_on_demand_that_was_not_seen(more, most):
    sold = np.random.default_rng(0).poisson(2, (60, 546))
    assert 0.945 < backtest(plan(sold, 1, **more), plans=3).runs["plan"].replayed_fill.mean() < most


def test_changing_later_demand_cannot_change_an_earlier_order(monkeypatch):
    place, placed = Ledger.order, []

    def recorded(ledger, units, *arguments):
        placed[-1].append((ledger.day, units.tolist()))
        place(ledger, units, *arguments)

    monkeypatch.setattr(Ledger, "order", recorded)
    calm = np.random.default_rng(1).poisson(3, (12, 210))
    for sold in (calm, calm * np.where(np.arange(210) < 175, 1, 7)):
        placed.append([])
        backtest(plan(sold, 1), models=["history"], split=140)
    early = [[order for order in orders if order[0] <= 35] for orders in placed]
    assert early[0] == early[1] and any(any(units) for _, units in early[0])
    assert placed[0] != placed[1]


def test_the_forecast_wins_on_seasonal_demand():
    truth = 30 * (1 + 0.8 * np.sin(np.arange(156) * 2 * np.pi / 52))
    policy = plan(np.random.default_rng(2).poisson(truth, (15, 156)), demand_model="normal")
    test = backtest(policy, models=["history", "forecast"], plans=4)
    assert min(test.scores, key=test.scores.get) == "forecast"
    assert test.runs["forecast"].replayed_fill.mean() > 0.93


def test_the_simple_rule_and_todays_policy_by_hand():
    # Ten a day. The rule lifts the position to 35 days, so stock runs from 210 down to 140 each week.
    # Today's policy lifts it to 150, and each week sells a third of that.
    test = backtest(plan([10] * 1092, 1, current_order_quantity=1, current_reorder_point=149), plans=1)
    cover, today = test.runs["cover"], test.runs["today"]
    assert (cover.replayed_fill[0], cover.average_stock[0]) == pytest.approx((1, 176), abs=1)
    assert today.replayed_fill[0] == pytest.approx(50 / 70, abs=0.03)


def test_the_reality_check_of_a_forecast_is_its_backtest():
    sold = np.random.default_rng(3).poisson(20, (4, 45))
    policy = plan(sold, demand_model=["forecast", "normal"] * 2)
    check = reality_check(policy)
    assert check.fitted.tested.tolist() == [False, True] * 2 and check.later.tested.all()
    assert check.later.demand == pytest.approx(sold[:, 32:].sum(axis=1), rel=0.2)
    assert not reality_check(plan(sold, demand_model="normal", supplier_order_cost=9)).fitted.tested.any()


def test_a_sample_runs_from_the_slowest_to_the_fastest():
    assert backtest(plan(np.arange(1, 31)[:, None] * np.ones(12)), items=3).items.tolist() == [5, 15, 25]


def test_what_cannot_be_tested():
    assert backtest(plan([5])).runs == {}
    with pytest.raises(InputError, match="needs history"):
        backtest(solve(520, 3, 1, 1, 1, 1, 7, 0))
    with pytest.raises(InputError, match='not "best"'):
        backtest(plan([5] * 9), models=["best"])


def test_a_tight_budget_holds_under_a_forecast_with_a_long_lead_time():
    sold = np.random.default_rng(0).poisson(WEEKLY[:, None], (8, 200))
    given = {
        "fill_rate_target": None,
        "shortage_cost": 2,
        "lost_margin": 4,
        "lost_rate": 0.5,
        "lead_time": 90,
    }
    policy = plan(sold, **given, unit_cost=PRICE, stock_budget=WEEKLY @ PRICE)
    held = backtest(policy, split=60, plans=2).runs["plan"].average_stock @ PRICE
    assert 0.8 < held / (WEEKLY @ PRICE) < 1.2
