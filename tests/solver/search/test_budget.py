"""stock_budget: the least total cost within it, against optimisers that know nothing of multipliers."""

import re
from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from fuzzyinv import History, InputError, LeadTime, Prices, reality_check, solve
from tests.paper import COMPONENTS, PAPER

from .. import brute, grid

UNIT_COSTS = np.array([100.0, 30.0])
PAIR = [
    PAPER | {"components": COMPONENTS, "rate": (0.5, 0.5, 0.5), "unit_cost": 100},
    PAPER | {"components": [(21, 21, 0)], "rate": (0.9, 0.9, 0.9), "unit_cost": 30, "annual_demand": 2000},
]


def value(policy, prices):
    return np.sum(prices * (policy.order_quantity / 2 + policy.safety_stock))


def by_slsqp(items, budget):
    least = np.inf
    for days in product([56, 42, 28, 21, 24, 35], [21]):
        spreads = np.array([brute.spread(*pair) for pair in zip(items, days, strict=True)])
        free = [{name: each for name, each in item.items() if "target" not in name} for item in items]

        def cost(x, days=days, free=free):
            return sum(brute.cost(free[i], 100 * x[i], x[2 + i], days[i], 1e-3) for i in (0, 1)) / 1000

        def spare(x, spreads=spreads):
            short = spreads * brute.loss_and_service(items[0], x[2:])[0] / (100 * x[:2])
            left = 1 - UNIT_COSTS @ (50 * x[:2] + x[2:] * spreads) / budget
            return [left, *(100 * (1 - short - items[0].get("fill_rate_target", -9)))]

        rules = {"bounds": [(0.05, 9)] * 2 + [(0, 9)] * 2, "constraints": {"type": "ineq", "fun": spare}}
        found = minimize(cost, [0.5, 1, 1, 1], method="SLSQP", tol=1e-11, **rules)
        least = min(least, 1000 * found.fun if min(spare(found.x)) > -1e-7 else np.inf)
    return least


@pytest.mark.parametrize("more", [{}, {"demand_model": "distribution_free"}, {"fill_rate_target": 0.99}])
@pytest.mark.parametrize("share", [0.9, 0.6])
def test_two_items_with_crashing(more, share):
    items = [item | more for item in PAIR]
    budget = share * value(brute.solve_all(items), UNIT_COSTS)
    policy, larger = (
        brute.solve_all([item | {"stock_budget": budget + d} for item in items]) for d in (0, 1)
    )
    assert value(policy, UNIT_COSTS) == pytest.approx(budget, rel=1e-6)
    assert value(policy, UNIT_COSTS) <= budget
    assert np.all(policy.fill_rate >= more.get("fill_rate_target", 0) - 1e-9)
    assert policy.annual_cost.sum() == pytest.approx(by_slsqp(items, budget), rel=1e-4)
    assert policy.budget_saving == pytest.approx(
        [(policy.annual_cost - larger.annual_cost).sum()] * 2, rel=5e-3
    )
    assert np.all(policy.crash_saving >= 0)


@pytest.mark.parametrize("kind", grid.KINDS)
def test_whole_units_against_every_pair_of_policies(kind):
    first, second = (grid.item(kind, seed) for seed in (0, 1))
    differing = ("order_cost", "lost_margin", "annual_demand", "weekly_sd")
    both = first | {name: [first[name], second[name]] for name in differing} | {"unit_cost": [16, 25]}
    if "history" in first:
        both["history"] = History([first["history"].demand, second["history"].demand], 1)
    budget = 0.7 * value(solve(**both), np.array([16, 25]))
    policy = solve(**both, stock_budget=budget)
    (values, costs), (others, theirs) = (
        (price * (quantity / 2 + stock), cost)
        for price, seed in ((16, 0), (25, 1))
        for quantity, stock, _, _, cost, _ in [grid.policies(kind, seed)]
    )
    order = np.argsort(others)
    # The shelves hold a little more than Q/2 and the safety stock: see ordering/test_following.py.
    used = value(policy, np.array([16, 25])) + 1e-9
    fits = np.searchsorted(others[order], used - values, "right")
    least = np.min(costs + np.append(np.inf, np.minimum.accumulate(theirs[order]))[fits])
    assert 0.85 * budget < used <= budget
    assert policy.annual_cost.sum() == pytest.approx(least, rel=5e-3)


def test_a_large_catalogue_spends_its_budget_where_it_saves_most():
    rng = np.random.default_rng(0)
    demand, price = brute.log_uniform(rng, 50, 5000, 600), brute.log_uniform(rng, 1, 100, 600)
    given = {"weekly_sd": 0, "order_cost": 50, "shortage_cost": 0, "lost_margin": 0, "lost_rate": 0}
    given |= {"annual_demand": demand, "unit_cost": price, "holding_rate": 0.25, "lead_time": 0}
    budget = 0.6 * np.sum(price * np.sqrt(400 * demand / price) / 2)
    policy = solve(**given, whole_units="yes", stock_budget=budget)
    # With certain demand, every EOQ shrinks by the same factor.
    assert budget * 0.999 < value(policy, price) <= budget
    assert policy.order_quantity == pytest.approx(0.6 * np.sqrt(400 * demand / price), abs=1, rel=0.02)
    assert policy.budget_saving[0] == pytest.approx(0.25 / 0.36 - 0.25, rel=0.02)


@pytest.mark.parametrize("budget", [2400, 2300, 1500, 900])
def test_with_price_breaks(budget):
    given = {"annual_demand": 5000, "weekly_sd": 0, "order_cost": 49, "shortage_cost": 0, "lost_margin": 0}
    given |= {"lead_time": 7, "lost_rate": 0, "unit_cost": 5, "holding_rate": 0.2}
    policy = solve(**given, prices=Prices(0, 1000, 4.8), stock_budget=budget)
    quantity = np.arange(1.0, 3000)
    price = np.where(quantity >= 1000, 4.8, 5)
    total = np.where(
        price * quantity / 2 <= budget, 49 * 5000 / quantity + price * (5000 + quantity / 10), np.inf
    )
    assert policy.order_quantity == pytest.approx(quantity[total.argmin()], rel=1e-5)


def test_money_that_cannot_buy_a_break_is_shared_among_the_other_items():
    given = {
        "annual_demand": [5000] * 9,
        "weekly_sd": 0,
        "order_cost": 49,
        "shortage_cost": 0,
        "lost_margin": 0,
    }
    given |= {"lead_time": 7, "lost_rate": 0, "unit_cost": 5, "holding_rate": 0.2}
    # The break would take 20,000 of stock, so it is out of reach, and each item gets a ninth.
    policy = solve(**given, prices=Prices(0, 10_000, 4), stock_budget=15_300)
    assert policy.annual_cost.sum() == pytest.approx(9 * (49 * 5000 / 680 + 340), rel=1e-3)


@pytest.mark.parametrize("more", [{}, {"whole_units": "yes"}])
def test_a_budget_that_the_targets_rule_out_is_refused_with_the_least_that_would_do(more):
    given = (
        PAPER
        | more
        | {"lead_time": 21 if more else LeadTime(COMPONENTS), "lost_rate": 0.5, "unit_cost": [10, 20]}
    )
    given |= {"cycle_service_target": 0.95, "min_order": 50}
    with pytest.raises(InputError, match="too small") as error:
        solve(**given, stock_budget=1000)
    least = float(re.findall(r"would do is ([\d,]+\.\d\d)", str(error.value))[0].replace(",", ""))
    assert least == pytest.approx(30 * (25 + 1.64485 * 7 * 3**0.5), abs=45 if more else 0.02)
    assert np.all(solve(**given, stock_budget=least).cycle_service >= 0.95 - 1e-9)
    with pytest.raises(InputError, match="too small"):
        solve(**given, stock_budget=least - 0.02)


def test_a_budget_that_is_not_reached_changes_nothing():
    policy = brute.paper(unit_cost=100, stock_budget=1e6)
    assert (policy.order_quantity, policy.budget_saving) == (brute.paper().order_quantity, 0)


def test_what_a_budget_needs():
    policy = brute.paper(unit_cost=[100, None], stock_budget=5000)
    assert policy.status.tolist() == ["ok", "error"] and "unit_cost is missing" in policy.note[1]
    with pytest.raises(InputError, match="one figure for all items"):
        brute.paper(unit_cost=100, stock_budget=[5000, 6000])


def test_today_s_order_under_a_forecast_is_leaner_too():
    given = grid.item("forecast") | {"order_cost": 0, "review_days": 7, "on_hand": 10, "unit_cost": 16}
    free = solve(**given)
    held = solve(**given, stock_budget=0.5 * free.stock_value)
    assert free.order_today - held.order_today == pytest.approx(
        free.reorder_point - held.reorder_point, abs=2
    )
    assert held.order_today < free.order_today - 1


def test_the_reality_check_plans_again_within_the_budget():
    given = grid.item("history") | {"unit_cost": [16]}
    free, held = (reality_check(solve(**given, stock_budget=budget)) for budget in (None, 200))
    assert held.later.average_stock < 0.7 * free.later.average_stock
