"""Each part of the forecast, on made-up demand that needs it. A test here fails if its part is turned off."""

import numpy as np
import pytest

from fuzzyinv import History, forecast
from fuzzyinv.face import MONTH_DAYS
from fuzzyinv.forecasting.foresee import foresee
from fuzzyinv.inputs.knowledge import Knowledge
from fuzzyinv.numerics.gamma import Gamma

from .test_forecast import plan, random, wave


def moments(sold, first, last, days=7):
    """The mean and variance from one period to another."""
    history = History(sold, days)
    with np.errstate(all="ignore"):
        outlook = foresee(history, Knowledge(), history.annual_demand(1), history.weekly_sd())
    return outlook.moments(np.arange(len(sold)), days * first, days * last)


def test_a_trend_goes_on_beyond_a_year_and_then_levels_off():
    truth = (100 + 2 * np.arange(108)) * wave(108, 12, 0.3)
    found = forecast(History(random().poisson(truth[:60], (30, 60)), MONTH_DAYS), 48).expected.mean(axis=0)
    first, second, third, fourth = found.reshape(4, 12).sum(axis=1)
    rise = truth[72:84].sum() - truth[60:72].sum()
    assert first == pytest.approx(truth[60:72].sum(), rel=0.03)
    assert 0.4 * rise < second - first < rise
    assert third == pytest.approx(second) and fourth == pytest.approx(second)


def test_the_errors_of_a_wandering_level_add_up():
    level = 200 * np.exp(np.cumsum(random().normal(0, 0.06, (400, 84)), axis=1))
    sold = random(1).poisson(level)
    mean, variance = moments(sold[:, :80], 0, 4)
    assert 0.6 < np.mean((sold[:, 80:].sum(axis=1) - mean) ** 2 / variance) < 1.7


def test_a_short_history_leaves_doubt_about_the_mean_itself():
    sold = random().poisson(30, (600, 70)).astype(float)
    sold[:200, :36] = np.nan
    mean, variance = (each[:200] for each in moments(sold[:, :40], 0, 30))
    assert np.mean((sold[:200, 40:].sum(axis=1) - mean) ** 2) < 1.6 * variance.mean()


@pytest.mark.parametrize(("periods", "days"), [(52, 7), (54, 7), (12, MONTH_DAYS)])
def test_a_season_fitted_to_one_year_of_noise_hides_no_error(periods, days):
    sold = random().gamma(25, 4, (60, periods))
    mean, variance = moments(sold, 0, 3, days)
    assert 0.8 < variance.mean() / (3 * 400 + np.mean((mean - 300) ** 2)) < 1.4


def test_a_few_items_do_not_take_the_mean_of_their_noise_for_a_season():
    found = [forecast(History(random(seed).gamma(25, 4, (6, 52)), 7), 26).expected for seed in range(4)]
    assert np.std(np.diff(np.mean(found, axis=1))) < 2


def test_the_zeros_before_a_launch_are_no_record():
    sold = np.r_[np.zeros(40), 21, 18, 25, 16]
    found, truth = (forecast(History(each, 7), 4) for each in (sold, sold[40:]))
    assert found.expected == pytest.approx(truth.expected) and found.high == pytest.approx(truth.high)


def test_errors_in_proportion_to_demand_are_larger_in_a_peak():
    truth = np.where(np.isin(np.arange(165) % 52.18 // 1, range(6, 12)), 800, 200)
    sold = truth * random().gamma(25, 1 / 25, (100, 165))
    (usual, calm), (peak, busy) = moments(sold[:, :156], 2, 3), moments(sold[:, :156], 8, 9)
    assert np.mean(peak / usual) == pytest.approx(4, rel=0.15)
    # The truth is 16 times the variance. At a constant dispersion it would be 4.
    assert 6 < np.mean(busy / calm) < 16


@pytest.mark.parametrize("tails", ["long", "short"])
def test_shortages_come_out_as_predicted_where_demand_is_not_gamma(tails):
    rng, shape = random(), (500, 140)
    sold = 50 * (rng.lognormal(0, 1.1, shape) if tails == "long" else 2 * (rng.random(shape) < 0.5))
    demand = Gamma(*moments(sold[:, :80], 0, 3))
    stock = demand.quantile(np.array(0.97))
    came = sold[:, 80:].reshape(500, 20, 3).sum(axis=2)
    if tails == "long":
        assert np.maximum(came - stock[:, None], 0).mean() < 2.4 * demand.loss(stock).mean()
    else:
        # Three weeks never sell more than 300. The gamma of their true variance asks for 349.
        assert stock.mean() < 335


def test_items_of_one_size_lend_each_other_their_spread():
    sold = random().gamma(4, 10, (300, 16))
    together = moments(sold, 0, 1)[1]
    alone = np.array([moments(row[None], 0, 1)[1][0] for row in sold[:40]])
    assert np.abs(np.log(together / 400)).mean() < 0.75 * np.abs(np.log(alone / 400)).mean()


def test_whole_sales_that_vary_by_chance_are_not_planned_as_steadier_than_that():
    mean, variance = moments(random().poisson(4, (200, 60)), 0, 1)
    assert np.mean(variance < 0.9 * mean) < 0.05


def test_a_shift_that_all_items_share_is_followed_sooner_than_one_alone():
    truth = np.r_[np.full(40, 2.0), np.full(3, 4.0)]
    sold = random().poisson(truth, (300, 43))
    assert np.abs(forecast(History(sold, 7), 1).expected - 4).mean() < 0.65


@pytest.mark.parametrize("weeks", [slice(-3, None), slice(52, 55)], ids=["just now", "a year ago"])
@pytest.mark.parametrize("groups", [None, ["tea"] * 8], ids=["alone", "in a group"])
def test_an_unmarked_spike_does_not_move_the_other_items(weeks, groups):
    sold = random().poisson(np.linspace(40, 80, 8)[:, None], (8, 104)).astype(float)
    spiked = sold.copy()
    spiked[3, weeks] *= 5
    calm, moved = (plan(each, groups=groups, on_hand=0) for each in (sold, spiked))
    others = np.arange(8) != 3
    assert moved.lead_time_forecast[others] == pytest.approx(calm.lead_time_forecast[others], rel=0.04)
    assert moved.reorder_point[others] == pytest.approx(calm.reorder_point[others], rel=0.04)


def test_long_tails_among_small_items_do_not_widen_the_large_ones():
    rng, shape = random(), (300, 80)
    sold = np.vstack([5 * rng.lognormal(0, 1.3, shape), rng.gamma(4, 250, shape)])
    assert moments(sold, 0, 1)[1][300:].mean() < 1.25 * 4 * 250**2


def test_no_item_varies_more_than_all_or_nothing():
    rng = random()
    sold = 40.0 * (rng.random((100, 60)) < 0.03)
    sold[0] = np.arange(60) == 50
    mean, variance = moments(sold, 0, 1)
    assert variance[0] < 2 * mean[0]


def test_a_broad_season_shows_through_one_items_noise():
    truth = 6 * wave(208, 52.18, 0.7)
    found = [forecast(History(random(seed).poisson(truth[:156]), 7), 52).expected for seed in range(10)]
    assert np.abs(found - truth[156:]).mean() < 0.95


def test_steady_items_and_lumpy_ones_get_their_own_weights():
    rng = random()
    level = 200 * np.exp(np.cumsum(rng.normal(0, 0.1, (150, 40)), axis=1))
    sold = np.vstack([rng.poisson(level), 400 * (rng.random((150, 40)) < 0.2)])
    found = forecast(History(sold, 7), 1).expected[:, 0]
    assert np.abs(found[:150] / level[:, -1] - 1).mean() < 0.075
    assert np.abs(found[150:] / 80 - 1).mean() < 0.3


def test_an_item_in_its_off_season_has_not_stopped():
    sold = random().poisson(50 * (np.arange(150) % 52 < 15))
    policy = plan(sold)
    assert "stopped" not in policy.note and policy.annual_forecast == pytest.approx(750, rel=0.25)


def test_a_slow_item_takes_the_weekdays_of_the_catalogue():
    week = np.array([1, 1, 1, 1, 3, 0, 0])
    sold = random().poisson(np.r_[[20] * 5, [0.05] * 20][:, None] * np.tile(week, 20))
    found = forecast(History(sold), 7).expected[5:]
    assert np.abs(found / found.sum(axis=1, keepdims=True) - week / 7).mean() < 0.02


def test_the_band_widens_as_the_level_may_have_wandered():
    level = 200 * np.exp(np.cumsum(random().normal(0, 0.06, (400, 92)), axis=1))
    sold = random(1).poisson(level)
    found = forecast(History(sold[:, :80], 7), 12)
    assert np.mean((sold[:, -1] >= found.low[:, -1]) & (sold[:, -1] <= found.high[:, -1])) > 0.6
