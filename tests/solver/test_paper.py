"""The paper's examples, and the textbook problem that stockpyl solves."""

import csv

import numpy as np
import pytest
from scipy.integrate import quad
from stockpyl.rq import r_q_eil_approximation

from fuzzyinv import LeadTime, Triangular, evaluate, solve
from fuzzyinv.fuzzy import t_point
from tests.paper import COMPONENTS, PAPER, TABLES

from . import brute
from .brute import paper


def test_all_sixteen_rows_of_tables_2_and_3():
    rows = list(csv.DictReader(TABLES.read_text().splitlines()))
    assert len(rows) == 16
    for row in rows:
        if row["example"] == "1":
            rate = Triangular(
                *(float(row[name]) for name in ("lost_rate_low", "lost_rate", "lost_rate_high"))
            )
        else:
            rate = Triangular.from_stats(0.5, 0.195, 6, 0.10, 0.05)
        table = paper(lost_rate=rate).table()
        step = table.lead_time_days.tolist().index(float(row["lead_time_days"]))
        assert table.crash_cost[step] == pytest.approx(float(row["crash_cost"]))
        assert round(table.order_quantity[step]) == int(row["order_quantity"])
        assert round(table.reorder_point[step]) == int(row["reorder_point"])
        assert table.safety_factor[step] == pytest.approx(float(row["safety_factor"]), abs=1e-4)
        assert table.annual_cost[step] == pytest.approx(float(row["annual_cost"]), abs=0.01)
        assert table.lead_time_days[table.best] == 28


@pytest.mark.parametrize(
    ("rate", "reorder_point", "cost", "uncrashed", "variation"),
    [
        ((0.3, 0.5, 0.7), 72, 2941.68, 3090.09, 0.0),
        ((0.4, 0.5, 0.9), 73, 2954.09, 3107.57, 0.42),
        ((0.1, 0.5, 0.6), 71, 2927.42, 3070.01, 0.48),
    ],
)
def test_example_1(rate, reorder_point, cost, uncrashed, variation):
    policy = paper(lost_rate=Triangular(*rate))
    assert (round(policy.order_quantity), round(policy.reorder_point)) == (121, reorder_point)
    assert policy.lead_time_days == 28
    assert policy.annual_cost == pytest.approx(cost, abs=0.01)
    assert policy.crash_saving == pytest.approx(uncrashed - cost, abs=0.02)
    assert policy.crisp_cost == pytest.approx(2941.68, abs=0.01)
    assert round(100 * policy.variation, 2) == variation


def test_example_2_from_observations():
    assert t_point([0.1, 0.05], 6).round(3).tolist() == [1.476, 2.015]
    raw = np.array([1.0, 4, 2, 8, 5, 7])
    observed = 0.5 + (raw - raw.mean()) / raw.std(ddof=1) * 0.195
    policy = paper(lost_rate=Triangular.from_observations(observed, 0.1, 0.05))
    assert policy.annual_cost == pytest.approx(2943.56, abs=0.01)


def centroid_by_integration(number):
    span = {"a": float(number.low), "b": float(number.high), "points": [float(number.likely)]}
    return quad(lambda x: x * number.membership(x), **span)[0] / quad(number.membership, **span)[0]


@pytest.mark.parametrize("ends", [(0.4, 0.5, 0.9), (0.1, 0.5, 0.6), (0, 0, 1), (0.2, 1, 1)])
def test_centroids_match_the_integral_of_the_membership(ends):
    rate = Triangular(*ends)
    assert rate.centroid() == pytest.approx(centroid_by_integration(rate), rel=1e-9)
    policy = paper(lost_rate=rate)
    assert policy.annual_cost == pytest.approx(centroid_by_integration(policy.fuzzy_cost), rel=1e-9)


def test_cost_membership_follows_the_extension_principle():
    rate = Triangular(0.4, 0.5, 0.9)
    policy = evaluate(130, 70, **PAPER, lead_time=LeadTime(COMPONENTS), lost_rate=rate, crashed_to_days=35)
    k = (70 - 600 * 5 / 52) / (7 * np.sqrt(5))
    for x, membership in [(0.3, 0), (0.45, 0.5), (0.5, 1), (0.8, 0.25), (0.95, 0)]:
        cost = brute.cost(PAPER | {"components": COMPONENTS, "rate": (x, x, x)}, 130, k, 35)
        assert policy.fuzzy_cost.membership(cost) == pytest.approx(membership, abs=1e-9)


def test_parts_of_the_cost_are_the_terms_of_equation_1():
    policy = evaluate(
        100, 600 * 4 / 52, **PAPER, lead_time=LeadTime(COMPONENTS), lost_rate=0.4, crashed_to_days=28
    )
    short = 14 / np.sqrt(2 * np.pi)
    assert policy.annual_ordering_cost == pytest.approx(200 * 6)
    assert policy.annual_holding_cost == pytest.approx(20 * (50 + 0.4 * short))
    assert policy.annual_shortage_cost == pytest.approx(6 * 50 * short)
    assert policy.annual_lost_margin == pytest.approx(6 * 150 * 0.4 * short)
    assert policy.annual_crash_cost == pytest.approx(6 * 22.4)
    assert (policy.fill_rate, policy.cycle_service) == pytest.approx((1 - short / 100, 0.5))


def test_snyder_and_shen_example_5_2():
    policy = solve(1300, 150 / np.sqrt(52), 8, 0.225, 7.5, 0, lead_time=364 / 12, lost_rate=0)
    found = policy.reorder_point, policy.order_quantity, policy.annual_cost
    assert found == pytest.approx((213.9704, 318.5902, 95.4511), abs=1e-4)


def test_agrees_with_stockpyl_when_nothing_is_lost():
    rng = np.random.default_rng(5)
    for _ in range(25):
        h, p, a, demand, sd, years = rng.uniform([0.1, 10, 5, 500, 20, 0.02], [2, 50, 100, 5000, 300, 0.3])
        policy = solve(demand, sd / np.sqrt(52), a, h, p, 99, lead_time=364 * years, lost_rate=0)
        expected = r_q_eil_approximation(h, p, a, demand, sd, years, tol=1e-10)
        assert (policy.reorder_point, policy.order_quantity, policy.annual_cost) == pytest.approx(
            expected, 1e-9
        )
