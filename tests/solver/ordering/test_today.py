"""Today's order under a forecast, against counting by hand and a simulation of its own."""

import numpy as np
import pytest

from fuzzyinv import History, LeadTime, OpenOrders, solve

STEADY = History([70] * 30, 7)
SETTINGS = {"demand_model": "forecast", "order_cost": 0, "holding_cost": 2, "review_days": 7, "lead_time": 14}
COSTS = {"shortage_cost": 1, "lost_margin": 4, "lost_rate": 1}
PARTS = [(10, 4, 5.0), (4, 2, 200.0)]


def certain(on_hand, orders=(), **more):
    """Ten a day, for sure. An order lands on day 14, and must last until day 21."""
    coming = OpenOrders(0, *np.reshape(orders, (-1, 2)).T)
    return solve(history=STEADY, on_hand=on_hand, open_orders=coming, **SETTINGS | COSTS | more)


@pytest.mark.parametrize(
    ("on_hand", "orders", "more", "order"),
    [
        (300, [], {}, 0),
        (160, [], {}, 50),
        (20, [], {}, 70),
        (20, [], {"lost_rate": 0}, 190),
        (20, [], {"lost_rate": 0.5}, 130),
        (-30, [], {}, 100),
        (160, [], {"allocated": 15}, 65),
        (20, [(150, 1)], {}, 40),
        (20, [(150, -9)], {}, 40),
        (20, [(100, 10)], {}, 10),
        (20, [(500, 40)], {}, 70),
        (20, [(500, 17)], {}, 0),
        (20, [(500, 18)], {}, 40),
        (20, [(500, 18)], {"min_order": 200}, 0),
        (20, [(500, 30)], {"min_order": 800}, 800),
        (160, [], {"pack_size": 24}, 72),
        (160, [], {"discontinued": "yes"}, 0),
        (160, [], {"forecast": [70, 70, 300]}, 280),
        (160, [], {"lead_time": 10, "review_days": 5, "days_per_week": 5}, 50),
    ],
)
def test_the_order_covers_what_the_stock_will_not(on_hand, orders, more, order):
    assert certain(on_hand, orders, **more).order_today == pytest.approx(order, abs=1)


@pytest.mark.parametrize(
    ("on_hand", "orders", "cover", "runs_out"),
    [
        (95, [], 9, 9),
        (95, [(50, 9)], 9, 14),
        (95, [(50, 10)], 9, 9),
        (0, [(20, 0), (30, 2)], 0, 5),
        (-5, [], 0, 0),
    ],
)
def test_when_stock_runs_out(on_hand, orders, cover, runs_out):
    policy = certain(on_hand, orders)
    assert (policy.days_of_cover, policy.days_to_stockout) == (cover, runs_out)
    assert (policy.lead_time_forecast, policy.annual_forecast) == pytest.approx((140, 3640))


@pytest.mark.parametrize(("on_hand", "days", "cost"), [(300, 0, 0), (150, 0, 0), (110, 3, 15), (0, 6, 30)])
def test_expediting_buys_just_the_days_that_would_be_short(on_hand, days, cost):
    # A day short costs 50. The first six days cost 5 each, and the last two 200.
    policy = certain(on_hand, lead_time=LeadTime(PARTS))
    assert (policy.expedite_days, policy.expedite_cost) == (days, cost)
    held = 2 * policy.order_today * days / 364
    assert policy.expedite_saving == pytest.approx(50 * days - cost - held, abs=1)


def simulated_cost(sales, on_hand, arrivals, lost_rate, penalty):
    """Shortage and holding, a day at a time, averaged over the rows of `sales`."""
    net, cost = np.full(len(sales), float(on_hand)), 0.0
    for day, demand in enumerate(sales.T):
        net += sum(units for units, due in arrivals if due == day)
        short = np.maximum(demand - np.maximum(net, 0), 0)
        net += lost_rate * short - demand
        cost += penalty * short.mean() + 2 / 364 * np.maximum(net, 0).mean()
    return cost


@pytest.mark.parametrize("lost_rate", [0, 0.5, 1])
@pytest.mark.parametrize(("on_hand", "orders"), [(60, []), (100, []), (40, [(50, 6)])])
def test_no_other_speed_is_clearly_cheaper_in_a_simulation(on_hand, orders, lost_rate):
    # With no history the forecast is the given demand, so the simulation can draw from the very same.
    given = {"annual_demand": 3640, "weekly_sd": 25, "lost_rate": lost_rate, "lead_time": LeadTime(PARTS)}
    coming = OpenOrders(0, *np.reshape(orders, (-1, 2)).T)
    policy = solve(on_hand=on_hand, open_orders=coming, **SETTINGS | COSTS | given)
    scale = 25**2 / 70
    sales = np.random.default_rng(0).gamma(10 / scale, scale, (20_000, 14))
    costs = {
        cut: simulated_cost(
            sales, on_hand, [*orders, (policy.order_today, 14 - cut)], lost_rate, 1 + 4 * lost_rate
        )
        + 5 * min(cut, 6)
        + 200 * max(cut - 6, 0)
        for cut in range(9)
    }
    assert costs[policy.expedite_days] <= min(costs.values()) + 1.5
    assert policy.expedite_saving == pytest.approx(costs[0] - costs[policy.expedite_days], rel=0.1, abs=1.5)


def test_where_nothing_is_lost_the_order_follows_the_reorder_point():
    sold = np.random.default_rng(0).poisson([[2], [20], [300]], (3, 60)).repeat(8, axis=0)
    stock = np.round(sold.mean(axis=1) * np.tile(np.arange(8), 3))
    policy = solve(history=History(sold, 7), on_hand=stock, **SETTINGS | COSTS | {"lost_rate": 0})
    assert policy.order_today == pytest.approx(np.maximum(policy.reorder_point + 1 - stock, 0), abs=1)


def test_less_is_ordered_for_the_last_week_of_a_season():
    given = SETTINGS | COSTS | {"weekly_sd": 30, "on_hand": 0, "holding_cost": 20}
    going_on, ending = (solve(forecast=[100] * 3 + [after] * 49, **given) for after in (100, 0))
    assert 50 < ending.order_today < going_on.order_today - 30


def test_a_late_supplier_raises_the_order():
    assert certain(160, lead_time_sd_days=3).order_today > 50 + 30


def test_an_item_that_is_not_worth_stocking_says_so_unless_it_has_a_target():
    # One sale a year is worth 5, and a unit in stock costs 20.
    given = SETTINGS | COSTS | {"annual_demand": 1, "weekly_sd": 0.14, "holding_cost": 20, "on_hand": 0}
    policy = solve(**given, whole_units="yes", fill_rate_target=[None, 0.9])
    assert policy.order_today.tolist() == [0, 1]
    assert ["out of stock" in note for note in policy.note] == [True, False]


@pytest.mark.parametrize("more", [{}, {"fill_rate_target": 0.95}, {"max_cover_days": 9}, {"order_cost": 20}])
def test_placing_the_orders_and_planning_again_orders_nothing(more):
    random = np.random.default_rng(0)
    weekly, lost = random.uniform(2, 200, 60), random.choice([0, 0.5, 1], 60)
    given = SETTINGS | COSTS | {"history": History(random.poisson(weekly[:, None], (60, 40)), 7)} | more
    given |= {"lead_time": LeadTime([(25, 8, 0.3), (10, 5, 9)]), "lost_rate": lost}
    given |= {"on_hand": np.round(weekly * random.uniform(0, 6, 60))}
    first = solve(**given)
    placed = OpenOrders(np.arange(60), first.order_today, 35 - first.expedite_days)
    assert len(set(first.expedite_days)) > 2 and not solve(**given, open_orders=placed).order_today.any()


def test_a_slow_lumpy_item_is_not_taken_to_be_at_the_end_of_its_season():
    given = SETTINGS | {"shortage_cost": 6, "lost_margin": 0, "lost_rate": 0, "whole_units": "yes"}
    policy = solve(104, 9, **given, on_hand=0)
    assert policy.order_today == pytest.approx(policy.reorder_point + 1, abs=1)


def test_an_empty_shelf_forgets_the_errors_of_the_sales_that_it_loses():
    random = np.random.default_rng(0)
    drifting = random.poisson(200 * np.exp(random.normal(0, 0.08, (30, 80)).cumsum(axis=1)))
    given = SETTINGS | COSTS | {"history": History(drifting, 7), "forecast": [200] * 30, "on_hand": 0}
    soon, late = (solve(**given | {"lead_time": days}).order_today.sum() for days in (7, 91))
    assert late == pytest.approx(soon, rel=0.03)
