"""The simulator, on cases worked out on paper and against the model."""

import numpy as np
import pytest

from fuzzyinv import History, InputError, LeadTime, OpenOrders, evaluate, replay, solve
from fuzzyinv.inputs.history import day_by_day
from fuzzyinv.stock.ledger import Ledger
from fuzzyinv.stock.state import Stock

from ..shop import shop


def given(quantity, reorder_point, lost_rate, **more):
    costs = {"order_cost": 10, "holding_cost": 2, "shortage_cost": 3, "lost_margin": 4}
    inputs = {"annual_demand": 1456, "weekly_sd": 0, "lead_time": 2} | costs | more
    return evaluate(quantity, reorder_point, **inputs, lost_rate=lost_rate)


def test_a_week_with_half_of_each_shortage_lost():
    # day      1    2    3    4    5     6    7
    # opening  8    5    3    0   7.5   7.5  1.5
    # sales    3    2    5    3    0     6    4
    # closing  5    3   -1  -2.5  7.5   1.5 -1.25     orders on day 2 and day 6; the first arrives after day 4
    found = replay(given(10, 4, 0.5), History([3, 2, 5, 3, 0, 6, 4]), start_stock=8)
    stock = (6.5 + 4 + 1.5 + 0 + 7.5 + 4.5 + 0.75) / 7
    assert found.fill_rate == pytest.approx(1 - (2 + 3 + 2.5) / 23)
    assert (found.orders, found.stockouts, found.average_stock) == pytest.approx((2 * 52, 2 * 52, stock))
    assert found.annual_cost == pytest.approx(52 * (2 * 10 + 7.5 * (3 + 4 * 0.5)) + 2 * stock)


def test_one_large_sale_orders_several_lots_at_once():
    # 35 wanted with 5 on hand: the position is -30, so 40 is ordered, and 10 are there for the last day.
    found = replay(given(10, 4, 0, lead_time=1), History([35, 0, 10]), start_stock=5)
    assert found.fill_rate == pytest.approx(15 / 45)
    assert found.orders == pytest.approx(2 * 364 / 3)


def test_crashing_is_paid_on_each_order():
    history, lead_time = History([4] * 10), LeadTime([(5, 2, 1.5)])
    plain = replay(given(20, 12, 0), history, start_stock=20)
    crashed = replay(given(20, 12, 0, lead_time=lead_time, crashed_to_days=2), history, start_stock=20)
    assert crashed.annual_cost - plain.annual_cost == pytest.approx(2 * 36.4 * 4.5)


def test_days_with_no_record_are_passed_over_and_items_do_not_mix():
    demand = np.random.default_rng(0).poisson(4, (2, 60)).astype(float)
    demand[0, :20] = demand[0, 30] = np.nan
    both = replay(given(15, 8, 0.3, lead_time=[2, 9]), History(demand))
    alone = replay(given(15, 8, 0.3), History(demand[0][~np.isnan(demand[0])]))
    assert (both.fill_rate[0], both.annual_cost[0]) == pytest.approx((alone.fill_rate, alone.annual_cost))
    assert alone.fill_rate < 1


@pytest.mark.parametrize("rate", [0, 0.5, 1])
def test_the_model_cost_is_met_where_its_assumptions_hold(rate):
    # Smooth daily demand, a long lead time, and one order out at a time.
    policy = solve(3640 + np.arange(12) / 100, 20, 3000, 2, 8, 10, lead_time=100, lost_rate=rate)
    found = replay(policy, days=9100, seed=1)
    assert found.annual_cost.mean() == pytest.approx(policy.annual_cost[0], rel=0.01)
    assert found.orders.mean() == pytest.approx(policy.orders_per_year[0], rel=0.01)
    # A daily review and skewed demand leave a little more short than the model expects.
    assert 1 < (1 - found.fill_rate.mean()) / (1 - policy.fill_rate[0]) < 1.6


def test_a_sale_a_month_is_always_served_by_one_on_the_shelf():
    history = History(([1] + [0] * 29) * 24)
    same = replay(given([1, 1, 4, 4, 4.2], [0, 0.8, 0, 0.94, 0], 0, lead_time=7), history.take([0] * 5))
    assert same.fill_rate.tolist() == same.cycle_service.tolist() == [1] * 5
    assert same.annual_cost[0] == same.annual_cost[1] and len(set(same.annual_cost[2:])) == 1


@pytest.mark.parametrize("rate", [0, 1])
@pytest.mark.parametrize(
    ("quantity", "point", "lead", "review"), [(1, 9, 5, 1), (12, 7, 3, 7), (5, 30, 16, 4)]
)
def test_the_replay_is_that_of_serving_one_unit_at_a_time(quantity, point, lead, review, rate):
    sales = np.random.default_rng(quantity).negative_binomial(0.5, 0.25, 500)
    sales[-1] = 0
    policy = given(quantity, point, rate, lead_time=lead, review_days=review, whole_units="yes")
    found = replay(policy, History(sales), start_stock=point, open_orders=OpenOrders(0, [3, 4], [-2, 9]))
    # The open orders lift the position above r, so that nothing is ordered before the first day.
    seen = shop(sales, quantity, point, lead, review, rate, stock=point, coming=[(3, 0), (4, 9)])
    for name in ("fill_rate", "cycle_service", "average_stock", "orders"):
        assert getattr(found, name) == pytest.approx(getattr(seen, name)), name
    assert found.fill_rate < 0.95


def test_part_of_a_shortage_is_lost_in_whole_units():
    sales = np.random.default_rng(1).poisson(0.3, 8000)
    found, seen = replay(given(1, 1, 0.4, lead_time=9), History(sales)), shop(sales, 1, 1, 9, lost=0.4)
    assert (found.fill_rate, found.average_stock) == pytest.approx(
        (seen.fill_rate, seen.average_stock), abs=0.02
    )


def test_today_is_a_chance_to_order():
    # Ordered before day 1, sold from day 3. The next review comes too late.
    found = replay(given(10, 4, 1, review_days=7), History([2, 2, 6, 6]), start_stock=1)
    assert found.fill_rate == 11 / 16


@pytest.mark.parametrize("on_history", [True, False])
def test_an_item_replays_the_same_among_any_others(on_history):
    sales = np.random.default_rng(2).poisson([[3], [9], [0.2]], (3, 200))
    more = {"annual_demand": [1100, 3300, 70], "lead_time": [6, 40, 2], "weekly_sd": [5, 9, 1]}
    more |= {
        "lead_time_sd_days": [3, 9, None],
        "review_days": [None, 14, 3],
        "whole_units": ["no", "no", "yes"],
    }

    def run(rows):
        policy = given(30, 20, 0.3, **{name: [values[row] for row in rows] for name, values in more.items()})
        return np.array(
            list(vars(replay(policy, History(sales[rows]) if on_history else None, days=200)).values())
        )

    assert run([2, 1, 0])[:, ::-1] == pytest.approx(np.hstack([run([row]) for row in range(3)]), rel=1e-12)


def test_lead_times_left_to_chance_are_those_of_the_shop():
    sales = np.random.default_rng(3).poisson(3, 6000)
    found = replay(given(40, 33, 0, lead_time=10, lead_time_sd_days=5), History(sales))
    assert found.fill_rate == pytest.approx(shop(sales, 40, 33, 10, late=5).fill_rate, abs=0.02)
    assert found.fill_rate < shop(sales, 40, 33, 10).fill_rate - 0.04


def test_the_ledger_takes_orders_only_at_a_review_and_shows_what_is_due():
    stock = Stock.of(np.array([4.0, 0]), np.arange(2), np.full(2, 5.0), np.ones(2))
    ledger, seen = Ledger(stock, review_days=[2, 3]), []
    for day in range(5):
        now = ledger.stock()
        seen.append((ledger.can_order.tolist(), now.net[0], now.due[now.item == 0].tolist()))
        ledger.order(np.full(2, 10.0 + day), 9 if day == 2 else [3, 1])
        ledger.sell(np.full(2, 3.0))
    assert seen == [
        ([True, True], 4, [1]),
        ([False, False], 1, [0, 2]),
        ([True, False], 3, [1]),
        ([False, True], 0, [0, 8]),
        ([True, False], 7, [7]),
    ]
    tally = ledger.tally
    assert (ledger.position.tolist(), tally.short.tolist(), tally.orders.tolist()) == (
        [30, 13],
        [0, 3],
        [3, 2],
    )


def test_open_orders_need_a_stock_and_a_known_item():
    with pytest.raises(InputError, match="need a start_stock"):
        replay(given(10, 4, 0), open_orders=OpenOrders(0, 1, 1))
    with pytest.raises(InputError, match="from 0 to 0"):
        replay(given(10, 4, 0), start_stock=1, open_orders=OpenOrders(1, 1, 1))


def test_weekly_totals_are_split_into_whole_sales():
    totals = np.random.default_rng(4).poisson(5, (3, 40))
    days, _ = day_by_day(History(totals, 7))
    assert (days == days.round()).all() and (days.reshape(3, 40, 7).sum(axis=2) == totals).all()


def test_random_demand_is_seeded():
    policy = given(30, 10, 0.5, weekly_sd=9)
    runs = [replay(policy, days=300, seed=seed).annual_cost for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_a_history_of_another_length_is_refused():
    with pytest.raises(InputError, match="a row for each of the 2 items"):
        replay(given([10, 20], 4, 0), History([1, 2, 3]))
