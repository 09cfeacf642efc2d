"""Advice, followed week after week by a firm that shares no code with the product."""

from itertools import product

import numpy as np
import pytest

from fuzzyinv import LeadTime, Prices, solve

from .firm import follow

WEEKLY, PRICE = np.geomspace(10, 200, 6), np.array([9.0, 30, 4, 18, 40, 6])
VALUE = WEEKLY @ PRICE
BASE = {"order_cost": 0, "holding_rate": 0.25, "lead_time": 14, "lost_rate": 0.5, "review_days": 7}
BASE |= {"whole_units": "yes", "suppliers": "Acme"}
TARGET = BASE | {"fill_rate_target": 0.95}


def mixed(seed):
    """Each rule is drawn by itself."""
    random = np.random.default_rng(seed)

    def one(*options):
        return options[random.integers(len(options))]

    settings = TARGET | {"demand_model": one("forecast", "forecast", "normal"), "lost_rate": one(0, 0.5, 1)}
    settings |= one({}, {"order_cost": 8}) | one({}, {"pack_size": 6}) | one({}, {"min_order": 2 * WEEKLY})
    settings |= one({}, {"max_order": np.ceil(2.5 * WEEKLY) + 6}) | one({}, {"supplier_order_cost": 120})
    settings |= one({}, {"min_order_value": {"Acme": one(1, 3, 6) * VALUE}})
    settings |= one({}, {"prices": Prices(np.arange(6), 2 * WEEKLY, 0.98 * PRICE)})
    settings |= one(
        {},
        {"lead_time": 35},
        {"lead_time": 10, "review_days": 5, "days_per_week": 5},
        {"lead_time": LeadTime([(30, 9, 0.2)]), "shortage_cost": 1, "lost_margin": 3},
    )
    return settings, one(0, 0, 0.2)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_any_mix_of_rules_keeps_the_promise_and_the_rules(seed):
    settings, late = mixed(seed)
    year = follow(WEEKLY, PRICE, settings | {"lead_time_sd_days": 15 * late}, late=late, seed=seed, weeks=22)
    assert year.fill.mean() > 0.925 and year.fill.min() > 0.85
    assert year.again == 0
    assert year.stock @ PRICE < 7 * VALUE
    for order in year.orders:
        least, most = (
            np.broadcast_to(settings.get(*rule), 6) for rule in (("min_order", 0), ("max_order", 1e9))
        )
        assert (least[order.items] <= order.quantities).all() and (
            order.quantities <= most[order.items]
        ).all()
        assert not (order.quantities % settings.get("pack_size", 1)).any()
        assert order.quantities @ order.prices >= settings.get("min_order_value", {}).get("Acme", 0) - 1e-6


@pytest.mark.parametrize("model", ["normal", "forecast"])
def test_a_minimum_of_four_weeks_holds_little_more_than_half_of_it(model):
    year = follow(WEEKLY, PRICE, TARGET | {"demand_model": model, "min_order_value": {"Acme": 4 * VALUE}})
    assert 0.94 < year.fill.mean() < 0.985 and year.stock @ PRICE < 2.5 * VALUE


def test_one_empty_item_does_not_wait_for_the_others_to_run_down():
    weekly, price = np.full(30, 70.0), np.full(30, 10.0)
    stock = np.append(0, np.full(29, 1400))
    year = follow(weekly, price, TARGET | {"min_order_value": {"Acme": 9000}}, stock=stock, weeks=16)
    assert year.orders[0].day == 0 and year.fill[0] > 0.93


@pytest.mark.parametrize(("freight", "line"), [(60, 0), (400, 5)])
@pytest.mark.slow
def test_freight_costs_no_more_than_under_the_best_fixed_cycle_and_levels(freight, line):
    weekly, price = np.array([20.0, 90, 150]), np.array([30.0, 12, 20])

    def cost(year):
        orders = sum(freight + line * len(order.items) for order in year.orders) / year.years
        return orders + 0.25 * price @ year.stock + 3 * year.short.sum()

    def fixed(weeks, factor):
        level = np.round(weekly * (2 + weeks) + factor * np.sqrt(weekly * (2 + weeks)))
        buyer = lambda net, coming: np.maximum(level - net - coming, 0)  # noqa: E731
        return cost(follow(weekly, price, settings, weeks=80, every=7 * weeks, buyer=buyer))

    settings = BASE | {
        "order_cost": line,
        "supplier_order_cost": freight,
        "shortage_cost": 3,
        "lost_margin": 0,
    }
    best = min(fixed(*each) for each in product((2, 3, 4, 6, 8), (0, 0.7, 1.4)))
    assert cost(follow(weekly, price, settings, weeks=80)) < 1.05 * best


@pytest.mark.parametrize(
    ("lead_time", "weeks", "more"),
    [
        (14, 0.5, {}),
        (90, 0.8, {}),
        (90, 0.8, {"lost_rate": 0}),
        (14, 1.8, {"min_order_value": {"Acme": 3 * VALUE}}),
    ],
)
def test_a_budget_bounds_the_stock_on_the_shelves(lead_time, weeks, more):
    settings = BASE | {"shortage_cost": 2, "lost_margin": 4, "lead_time": lead_time} | more
    settings |= {"stock_budget": weeks * VALUE}
    plan = solve(52 * WEEKLY, np.sqrt(WEEKLY), **settings, unit_cost=PRICE)
    if "min_order_value" in more:
        year = follow(WEEKLY, PRICE, settings, weeks=30)
        assert (year.fill > plan.fill_rate - 0.04).all()
    else:
        buyer = lambda net, coming: np.maximum(plan.reorder_point + 1 - net - coming, 0)  # noqa: E731
        year = follow(WEEKLY, PRICE, settings, weeks=600, buyer=buyer)
    assert 0.8 < year.stock @ PRICE / (weeks * VALUE) < 1.1
