"""The cases that the paper leaves out, and bad input."""

import numpy as np
import pytest
from scipy.stats import norm

from fuzzyinv import InputError, LeadTime, Triangular, evaluate, solve
from fuzzyinv.numerics import roots
from fuzzyinv.results.result_fields import RESULTS, STANDARD
from tests.paper import COMPONENTS, PAPER

from .. import brute
from ..brute import log_uniform, paper

EOQ = np.sqrt(2 * 600 * 200 / 20)


@pytest.mark.parametrize("model", ["normal", "distribution_free"])
@pytest.mark.parametrize(
    "rules", [{}, {"fill_rate_target": 0.99, "cycle_service_target": 0.9, "min_order": 1}]
)
@pytest.mark.parametrize("certain", [{"weekly_sd": 0}, {"lead_time": 0}])
def test_certain_demand_gives_the_plain_eoq(certain, rules, model):
    policy = paper(**certain, **rules, demand_model=model)
    assert (policy.order_quantity, policy.annual_cost) == pytest.approx((EOQ, 20 * EOQ))
    assert (policy.safety_stock, policy.fill_rate, policy.cycle_service, policy.note) == (0, 1, 1, "")


def test_cheap_shortage_stops_at_the_floor_and_says_so():
    policy = paper(shortage_cost=0.1, lost_margin=0)
    assert policy.safety_factor == 0
    assert "floor" in policy.note
    assert paper().note == ""


def test_no_demand():
    policy = paper(annual_demand=0)
    assert (policy.status, policy.order_quantity, policy.annual_cost) == ("no_demand", 0, 0)
    assert policy.table().annual_cost.tolist() == [0] * 4


def test_free_ordering_and_free_shortage_order_as_demand_comes():
    policy = paper(order_cost=0, weekly_sd=0)
    assert (policy.order_quantity, policy.annual_cost, policy.lead_time_days) == (0, 0, 56)
    assert "Ordering is free" in policy.note
    assert paper(order_cost=0, weekly_sd=0, pack_size=6).order_quantity == 6


def test_free_crashing_is_taken_only_when_it_saves():
    free = LeadTime([(10, 10, 3), (20, 6, 0), (8, 4, 0)])
    assert paper(lead_time=free).lead_time_days == 20
    assert paper(lead_time=free, weekly_sd=0).lead_time_days == 38
    assert paper(lead_time=free).table().lead_time_days.tolist() == [38, 24, 20]


def test_working_days():
    calendar, working = paper(lead_time=28), paper(lead_time=20, days_per_week=5)
    assert working.reorder_point == pytest.approx(calendar.reorder_point)
    short_year = paper(lead_time=28, weeks_per_year=48)
    assert short_year.reorder_point - short_year.safety_stock == pytest.approx(50)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"holding_cost": -20}, "holding_cost must be above 0, not -20"),
        ({"holding_cost": 0}, "holding_cost must be above 0, not 0"),
        ({"weekly_sd": np.inf}, "weekly_sd must be a finite number, not inf"),
        ({"shortage_cost": None}, "shortage_cost is missing"),
        ({"lost_rate": 50}, r"^lost_rate must be from 0 to 1, not 50 \(for 50% write 0.5\)$"),
        (
            {"lost_rate": Triangular(0.6, 0.5, 0.9)},
            r"lost_rate_low \(0.6\) must not be above lost_rate \(0.5\)",
        ),
        ({"lead_time": -3}, "^lead_time_days must be from 0 to 3650, not -3$"),
        ({"lead_time": COMPONENTS}, "components written as LeadTime"),
        ({"lead_time": None}, "lead_time_days is missing"),
        (
            {"lead_time": LeadTime([(5, 2, 1), (6, 9, 1)])},
            r"component 2: minimum_days \(9\) .* normal_days \(6\)",
        ),
        ({"lead_time": LeadTime([(5, 2, -1)])}, "crash_cost_per_day must be 0 or more, not -1"),
        ({"min_order": 200, "max_order": 100}, r"min_order \(200\) must not be above max_order \(100\)"),
        ({"pack_size": 120, "max_order": 100}, r"pack_size \(120\) must not be above max_order \(100\)"),
        ({"pack_size": 50, "min_order": 60, "max_order": 90}, r"pack_size \(50\) .*min_order .*max_order"),
        ({"fill_rate_target": 1}, "fill_rate_target must be above 0 and below 1, not 1"),
        ({"demand_model": "poisson"}, 'normal, distribution_free, history or forecast, not "poisson"'),
        ({"max_order": 0}, r"max_order must be above 0, not 0 \(for none, leave it empty\)"),
        ({"current_lead_time_days": 5}, "current_lead_time_days must be from 21 to 56"),
        ({"packsize": 5}, "no setting packsize: use pack_size"),
        ({"order_cost": "lots"}, "order_cost must hold only numbers"),
        ({"order_cost": [1, 2], "weekly_sd": [1, 2, 3]}, "weekly_sd has 3, order_cost has 2"),
    ],
)
def test_bad_input_names_the_field_and_the_value(change, message):
    with pytest.raises(InputError, match=message):
        paper(**change)


def test_a_bad_item_does_not_stop_the_others():
    policy = paper(annual_demand=[600, 0, 600, 0], holding_cost=[-1, 20, 20, None])
    assert policy.status.tolist() == ["error", "no_demand", "ok", "error"]
    assert policy.annual_cost == pytest.approx([np.nan, 0, 2941.68, np.nan], abs=0.01, nan_ok=True)
    assert [(fault.item, fault.field) for fault in policy.faults] == [
        (0, "holding_cost"),
        (3, "holding_cost"),
    ]
    assert all(len(getattr(policy, name)) == 4 for name in RESULTS)
    part = policy.take([2, 0])
    assert part.crash_saving == pytest.approx([148.41, np.nan], abs=0.01, nan_ok=True)
    assert [fault.item for fault in part.faults] == [1]


@pytest.mark.parametrize("demand", [[], [-1], [0, 0]])
def test_nothing_to_plan(demand):
    policy = paper(annual_demand=demand, lost_rate=Triangular(0.3, 0.5, 0.8), pack_size=1, on_hand=0)
    assert all(len(getattr(policy, name)) == len(demand) for name in RESULTS)
    assert len(policy.range().cost_low) == len(demand)


def test_a_search_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(roots, "NEWTON_ROUNDS", 1)
    assert paper().annual_cost == pytest.approx(2941.68, abs=0.01)
    monkeypatch.setattr(roots, "HALVINGS", 5)
    policy = paper(weekly_sd=[7, 0])
    assert policy.status.tolist() == ["error", "ok"]
    assert "did not converge" in policy.note[0]


def test_equations_12_and_13_hold_to_1e_9_over_many_orders_of_magnitude():
    rng = np.random.default_rng(3)
    demand, sd, order, held, short, margin = log_uniform(rng, 1e-6, 1e9, (6, 30_000))
    rate = rng.choice([0, 0.3, 1], demand.size)
    policy = solve(demand, sd, order, held, short, margin, 14, rate)
    q, k, penalty = policy.order_quantity, policy.safety_factor, short + margin * rate
    loss = sd * np.sqrt(2) * (norm.pdf(k) - k * norm.sf(k))
    np.testing.assert_allclose(q, np.sqrt(2 * demand * (order + penalty * loss) / held), rtol=1e-9)
    wanted = norm.isf(np.minimum(held * q / (penalty * demand + rate * held * q), 0.5))
    np.testing.assert_allclose(k, wanted, atol=1e-9)


def test_every_allowed_input_gives_finite_results():
    rng = np.random.default_rng(4)
    count = 4000

    def sometimes(values, share=0.3, otherwise=np.nan):
        return np.where(rng.random(count) < share, values, otherwise)

    demand, sd, order, short, margin = (
        sometimes(0, 0.1, each) for each in log_uniform(rng, 1e-12, 1e15, (5, count))
    )
    policy = solve(
        *(demand, sd, order, log_uniform(rng, 1e-12, 1e15, count), short, margin),
        lead_time=LeadTime([(3, 0, 0.5), (2.5, 0, 40)]),
        lost_rate=Triangular(0, rng.choice([0, 0.5, 1], count), 1),
        demand_model=rng.choice(["normal", "distribution_free", "history"], count, p=[0.48, 0.48, 0.04]),
        min_safety_factor=sometimes(rng.uniform(-10, 10, count)),
        pack_size=sometimes(log_uniform(rng, 1e-6, 1e6, count)),
        fill_rate_target=sometimes(1 - log_uniform(rng, 1e-9, 0.999, count)),
        cycle_service_target=sometimes(1 - log_uniform(rng, 1e-9, 0.999, count)),
    )
    assert not policy.faults
    for name in [*STANDARD, "max_regret"]:
        if not RESULTS[name].is_text:
            assert np.isfinite(getattr(policy, name)[demand > 0]).all(), name


def test_an_item_is_planned_the_same_alone_and_among_others():
    rng = np.random.default_rng(5)
    items = [brute.random_item(rng) for _ in range(9000)]
    items[0] |= {"fill_rate_target": 0.9, "pack_size": 5, "min_safety_factor": -1}
    together = brute.solve_all(items)
    for row in (0, 1, 8191, 8192, 8999):
        alone = brute.solve_all([items[row]])
        assert alone.reorder_point[0] == pytest.approx(together.reorder_point[row], rel=1e-9)
        assert alone.order_quantity[0] == pytest.approx(together.order_quantity[row], rel=1e-9)


def test_results_do_not_change_when_the_caller_reuses_an_array():
    costs, components = np.array([200.0, 200.0]), np.array(COMPONENTS)
    policy = paper(order_cost=costs, lead_time=LeadTime(components))
    costs[:], components[:] = 1, 1
    assert policy.cost_low == pytest.approx([2941.68] * 2, abs=0.01)
    assert policy.normal_lead_time_days.tolist() == [56, 56]


def test_a_given_policy_must_have_a_lead_time_that_can_be_had():
    with pytest.raises(
        InputError, match="crashed_to_days must be from 21 to 56, as the lead time allows, not 7"
    ):
        evaluate(100, 50, **PAPER, lead_time=LeadTime(COMPONENTS), lost_rate=0.5, crashed_to_days=7)
