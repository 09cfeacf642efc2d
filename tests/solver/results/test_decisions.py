"""What a target, caution, the doubt and today's policy cost."""

import numpy as np
import pytest
from scipy.stats import norm

from fuzzyinv import Triangular, evaluate
from fuzzyinv.results.result_fields import STANDARD
from tests.paper import COMPONENTS, PAPER

from .. import brute
from ..brute import paper

ITEM = PAPER | {"components": COMPONENTS, "rate": (0.5, 0.5, 0.5)}


def chosen(policy):
    return policy.order_quantity, policy.safety_factor, policy.lead_time_days


def test_optional_columns_appear_only_with_their_input():
    assert paper(pack_size=None, on_hand=np.nan).columns == tuple(STANDARD)
    assert paper(on_hand=3, fill_rate_target=0.9).columns[len(STANDARD) :] == (
        "target_cost",
        "order_today",
        "to_order",
    )


def test_the_cost_of_a_target():
    expected = brute.least_cost(ITEM | {"fill_rate_target": 0.9999}) - 2941.68
    policy = paper(fill_rate_target=[0.9999, 0.5, None])
    assert policy.target_cost == pytest.approx([expected, 0, np.nan], abs=0.5, nan_ok=True)
    assert expected > 100


def test_the_cost_of_caution_if_demand_is_normal():
    policy = paper(demand_model="distribution_free")
    assert policy.caution_cost == pytest.approx(brute.cost(ITEM, *chosen(policy)) - 2941.68, abs=0.01)


def test_no_demand_with_that_mean_and_spread_is_short_by_more_than_the_worst_case():
    policy = paper(demand_model="distribution_free", lead_time=28)
    chance = np.linspace(0.0001, 0.9999, 9999)
    two_point = chance * np.maximum(14 * np.sqrt((1 - chance) / chance) - policy.safety_stock, 0)
    assert policy.expected_shortage == pytest.approx(two_point.max(), rel=1e-5)


def test_regret_and_range_match_a_sweep_of_the_rate():
    rng = np.random.default_rng(8)
    items = [brute.random_item(rng) for _ in range(60)]
    # This item's best lead time changes inside its triangle.
    items.append(ITEM | {"components": [(20, 6, 0.4), (20, 6, 1.9)], "shortage_cost": 2, "rate": (0, 0.3, 1)})
    policy, jumps = brute.solve_all(items), 0
    found = policy.range(0.25)
    for row, item in enumerate(items):
        low, likely, high = item["rate"]
        rates = np.linspace(low, high, 2001)
        plain = {name: item[name] for name in PAPER} | {"lead_time": brute.LeadTime(item["components"])}
        ours = [
            brute.cost(item | {"rate": (x, x, x)}, *np.array(chosen(policy))[:, row]) for x in rates[::200]
        ]
        regret = np.max(np.array(ours) - paper(**plain, lost_rate=rates[::200]).annual_cost)
        assert policy.max_regret[row] == pytest.approx(regret, abs=1e-8 * policy.annual_cost[row])
        sweep = paper(**plain, lost_rate=0.75 * rates + 0.25 * likely)
        jumps += len(set(sweep.lead_time_days)) > 1
        for name in ("order_quantity", "reorder_point", "cost"):
            values = getattr(sweep, name.replace("cost", "annual_cost"))
            ends = getattr(found, name + "_low")[row], getattr(found, name + "_high")[row]
            assert ends == pytest.approx((values.min(), values.max()), rel=2e-4)
    assert jumps


def test_the_range_at_level_1_is_the_crisp_policy():
    found = paper(lost_rate=Triangular(0.1, 0.5, 0.6)).range(1)
    assert (found.cost_low, found.cost_high) == pytest.approx((2941.68, 2941.68), abs=0.01)


@pytest.mark.parametrize(("days", "weeks"), [(None, 8), (35, 5)])
def test_the_saving_on_todays_policy(days, weeks):
    policy = paper(current_order_quantity=200, current_reorder_point=110, current_lead_time_days=days)
    today = brute.cost(ITEM, 200, (110 - 600 * weeks / 52) / (7 * weeks**0.5), 7 * weeks)
    assert (policy.current_cost, policy.current_saving) == pytest.approx((today, today - 2941.68), abs=0.01)


def test_what_to_order_today():
    # The reorder point is 72.2, and orders are 120.
    policy = paper(pack_size=60, on_hand=[73, 72, 40, -50, None], on_order=[None, None, 40, 0, 5])
    assert policy.order_today == pytest.approx([0, 120, 0, 240, np.nan], nan_ok=True)


def test_the_regret_of_a_given_policy_with_a_certain_rate_is_its_whole_excess():
    given = evaluate(120, 70, **PAPER, lead_time=brute.LeadTime(COMPONENTS), lost_rate=0.5)
    assert given.max_regret == pytest.approx(given.annual_cost - 2941.68, abs=0.01)


def test_a_policy_that_is_mostly_out_of_stock_is_called_rough():
    notes = paper(current_order_quantity=[None, 120, 120], current_reorder_point=[None, -100, 90]).note
    assert ["Today's policy" in note for note in notes] == [False, True, False]
    assert "only rough" in evaluate(120, -200, **PAPER, lead_time=56, lost_rate=0).note


def test_half_of_todays_policy_does_not_stop_the_plan():
    policy = paper(current_order_quantity=[200, None, 200], current_reorder_point=[None, None, 110])
    assert policy.annual_cost == pytest.approx([2941.68] * 3, abs=0.01)
    assert np.isnan(policy.current_cost).tolist() == [True, True, False]
    assert ["give both" in note for note in policy.note] == [True, False, False]


def test_what_is_allocated_comes_off_the_position():
    policy = paper(pack_size=60, on_hand=100, on_order=[0, 0, 0, 50], allocated=[None, 27, 28, 200])
    assert policy.order_today.tolist() == [0, 0, 120, 240]


@pytest.mark.parametrize("ended", [{"discontinued": "yes"}, {"annual_demand": 0}])
def test_an_item_with_no_future_orders_only_what_is_owed(ended):
    stock = {
        "on_hand": [-7.5, -7.5, -7.5, 2, -7, 5],
        "allocated": [0, 0, 0, 14, 0, 0],
        "on_order": [0] * 4 + [7, 0],
    }
    rules = {"pack_size": [None, 6, None, 6, 6, 6], "whole_units": [None, None, "yes", None, None, None]}
    policy = paper(**ended, **stock, **rules)
    assert np.nan_to_num(policy.order_today).tolist() == [7.5, 12, 8, 12, 0, 0]
    assert "only what is owed" in policy.note[0]


def test_a_refused_item_orders_nothing():
    assert np.isnan(paper(holding_cost=[-1], on_hand=-5).order_today).all()


def test_an_order_above_the_maximum_says_how_many_orders_it_is():
    # Orders of 60 lift the position above a reorder point between 60 and 120.
    policy = paper(max_order=60, on_hand=[-240, 60])
    assert policy.order_today.tolist() == [360, 60]
    assert "as 6 orders" in policy.note[0] and "max_order" not in policy.note[1]


def test_a_fill_rate_that_is_far_out_keeps_its_number_and_gets_a_note():
    policy = evaluate(200, 3065, 36400, 264.6, 1, 2, 1, 1, 28, 0)
    assert policy.fill_rate == pytest.approx(0.477, abs=0.001) and "understates" in policy.note


def test_the_note_on_the_fill_rate_is_on_the_rows_that_are_a_point_out():
    rng = np.random.default_rng(9)
    quantity, point = brute.log_uniform(rng, 5, 500, 300), rng.uniform(400, 520, 300)
    policy = evaluate(quantity, point, 5200, 20, 1, 2, 1, 1, 28, 0)
    positions = point[:, None] + quantity[:, None] * (np.arange(400) + 0.5) / 400
    out = norm.cdf(positions, 400, 40).mean(axis=1) - policy.fill_rate > 0.01
    assert ["understates" in note for note in policy.note] == out.tolist() and 20 < out.sum() < 280
