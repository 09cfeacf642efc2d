"""The loss function, triangles, lead times and demand figures."""

import statistics

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from fuzzyinv import History, InputError, LeadTime, Triangular, psi, psi_inv
from fuzzyinv.inputs.history import MONTH_DAYS, day_by_day
from fuzzyinv.numerics.gamma import Gamma

from . import brute


@pytest.mark.parametrize("k", [-6, -1, 0, 0.5, 2, 5, 10, 20, 37])
def test_psi_matches_its_integral_far_into_the_tail(k):
    scaled = quad(lambda u: u * np.exp(-k * u - u * u / 2), 0, np.inf, epsabs=0, epsrel=1e-13)[0]
    assert psi(k) == pytest.approx(scaled * stats.norm.pdf(k), rel=1e-11, abs=0)


def test_psi_and_its_inverse_at_the_extremes():
    assert psi([-1e300, 50, np.inf]).tolist() == [1e300, 0, 0]
    assert psi_inv([1e300, 0]).tolist() == [-1e300, np.inf]
    assert np.isnan(psi_inv([-1, np.nan])).all()
    k = np.random.default_rng(0).uniform(-40, 37, (50, 40))
    assert psi_inv(psi(k)) == pytest.approx(k, abs=1e-9)


def test_triangles_with_an_upright_side_or_no_width():
    x = [0.1, 0.2, 0.4, 0.6, 0.7]
    assert Triangular(0.2, 0.2, 0.6).membership(x) == pytest.approx([0, 1, 0.5, 0, 0])
    assert Triangular(0.2, 0.6, None).membership(x) == pytest.approx([0, 0, 0.5, 1, 0])
    assert Triangular(None, 0.4, None).membership(x).tolist() == [0, 0, 1, 0, 0]
    assert Triangular(0.4, 0.5, 0.9).cut(0.5) == pytest.approx((0.45, 0.7))


def test_observations_give_the_confidence_interval_cut_to_0_and_1():
    rate = Triangular.from_observations([[0.4, 0.5, 0.45, 0.6], [0.1, 0.9, np.nan, np.nan]], 0.05, 0.05)
    first = [0.4, 0.5, 0.45, 0.6]
    assert (rate.low[0], rate.high[0]) == pytest.approx(stats.t.interval(0.9, 3, 0.4875, stats.sem(first)))
    assert (rate.low[1], rate.likely[1], rate.high[1]) == (0, 0.5, 1)
    assert rate.clipped.tolist() == [False, True]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Triangular.from_observations([0.5], 0.1, 0.1), "at least two"),
        (lambda: Triangular.from_observations([0.5, 50], 0.1, 0.1), "not 50"),
        (lambda: Triangular.from_stats(0.5, 0.1, 2.5, 0.1, 0.1), "whole number, not 2.5"),
        (lambda: Triangular.from_stats(0.5, 0.1, 6, 0.95, 0.1), "alpha_low"),
        (lambda: LeadTime([(20, 6)]), "three numbers"),
        (lambda: LeadTime([(20, 6, 1), (20, 6)]), "three numbers"),
        (lambda: Triangular(0, 0.5, 1).cut(2), "level must be from 0 to 1, not 2"),
        (lambda: LeadTime([]), "three numbers"),
        (lambda: History([1, -2]), "not -2"),
    ],
)
def test_bad_parts_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_crash_cost_at_any_lead_time_with_components_in_any_order():
    rng = np.random.default_rng(1)
    items = [brute.random_item(rng)["components"] for _ in range(200)]
    lead_time = LeadTime(items)
    days = rng.uniform(lead_time.minimum_days, lead_time.normal_days)
    assert lead_time.crash_cost(days) == pytest.approx(list(map(brute.crash_cost, items, days)))
    for item, points, costs in zip(items, *lead_time.breakpoints(), strict=True):
        assert costs == pytest.approx([brute.crash_cost(item, day) for day in points])
        assert (points[0], points[-1]) == tuple(np.sum(item, axis=0)[:2])


def test_days_saved_follow_the_order_given():
    lead_time = LeadTime([(16, 9, 5.0), (20, 6, 0.4), (20, 6, 1.2)])
    assert lead_time.days_saved(35).tolist() == [0, 14, 7]
    assert np.isnan(lead_time.crash_cost([20, 57])).all()


def test_demand_figures_from_days_weeks_and_months():
    days = np.random.default_rng(2).poisson(3, 73).astype(float)
    weeks = [sum(days[start : start + 7]) for start in range(3, 73, 7)]
    assert History(days).annual_demand() == pytest.approx(days.mean() * 364)
    assert History(days).weekly_sd() == pytest.approx(statistics.stdev(weeks))
    assert History(days[:10]).weekly_sd() == pytest.approx(statistics.stdev(days[:10]) * 7**0.5)
    months = History([[10, None, 20, 30], [None] * 3 + [5]], MONTH_DAYS)
    assert months.annual_demand() == pytest.approx([240, 60])
    assert months.weekly_sd() == pytest.approx([10 * (7 / MONTH_DAYS) ** 0.5, np.nan], nan_ok=True)


def test_months_split_into_days_keep_their_totals_and_lumps():
    sold, count = day_by_day(History([[0, 60, None, 0], [900, 901, 899, 900]], MONTH_DAYS))
    assert sold.sum(axis=1) == pytest.approx([60, 3600])
    assert count.tolist() == [91, 121]
    assert np.count_nonzero(sold, axis=1).tolist() == [1, 121]


def test_the_gamma_loss_along_a_row_is_scipy_s():
    random = np.random.default_rng(0)
    mean, shape = np.exp(random.uniform(-5, 9, (2, 400, 1)))
    sd = mean / np.sqrt(shape)
    levels = (
        np.linspace(0, 1, 129) ** 2 * (mean + 7 * sd + 16 * mean / shape) * random.uniform(1, 9, (400, 1))
    )
    above = (stats.gamma.sf(levels, each, scale=mean / shape) for each in (shape + 1, shape))
    exact = mean * next(above) - levels * next(above)
    assert (np.abs(Gamma(mean, sd**2).loss_along(levels) - exact) < 1e-4 * np.maximum(mean, sd)).all()
