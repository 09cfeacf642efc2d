"""The forecast, on made-up demand whose true mean is known."""

from datetime import date

import numpy as np
import pytest

from fuzzyinv import History, InputError, forecast, solve
from fuzzyinv.face import MONTH_DAYS
from fuzzyinv.forecasting import fit

COSTS = {"order_cost": 0, "holding_cost": 5, "lost_rate": 1, "fill_rate_target": 0.95, "review_days": 7}


def plan(demand, period_days=7, end=None, **more):
    settings = {"lead_time": 14, "demand_model": "forecast"} | COSTS | more
    return solve(history=History(demand, period_days, end), **settings)


def random(seed=0):
    return np.random.default_rng(seed)


def wave(periods, year, height=0.6):
    return 1 + height * np.sin(np.arange(periods) * 2 * np.pi / year)


@pytest.mark.parametrize("periods", [1, 2, 5, 60, 400])
@pytest.mark.parametrize("days", [1, 7, MONTH_DAYS, 91, 364])
def test_constant_demand_is_forecast_exactly(periods, days):
    assert forecast(History([8.5] * periods, days), 3).expected == pytest.approx([8.5] * 3)


@pytest.mark.parametrize(
    ("truth", "days", "tolerance"),
    [
        (100 + 5 * np.arange(42), MONTH_DAYS, 0.03),
        (100 * wave(30, 12), MONTH_DAYS, 0.06),
        (100 * wave(42, 12) * (1 + 0.02 * np.arange(42)), MONTH_DAYS, 0.06),
        (200 * wave(175, 52.18), 7, 0.05),
        (np.tile([100, 100, 100, 100, 200, 0, 0], 30), 1, 0.08),
    ],
    ids=["trend", "season", "both", "weekly season", "weekdays"],
)
def test_one_item_keeps_its_own_pattern(truth, days, tolerance):
    sold = truth * random().normal(1, 0.02, truth.size)
    found = forecast(History(sold[:-6], days), 6).expected
    assert found == pytest.approx(truth[-6:], rel=tolerance, abs=0.1 * truth.mean() * (days == 1))


def test_a_clear_pattern_survives_among_lumpy_items():
    sold = 1.0 * random().poisson(1, (200, 42)) * random(1).integers(1, 5, (200, 42))
    sold[:3] = 100 * wave(42, 12), 100 + 5 * np.arange(42), np.full(42, 7)
    assert forecast(History(sold[:, :36], MONTH_DAYS), 6).expected[:3] == pytest.approx(
        sold[:3, 36:], rel=0.08
    )


def test_slow_items_show_a_season_together_that_none_shows_alone():
    truth = 0.7 * wave(117, 52.18, 0.8)
    sold = random().poisson(truth[:104], (200, 104)).astype(float)
    sold[0, :-8] = np.nan
    together = forecast(History(sold, 7), 13).expected
    alone = np.array([forecast(History(row, 7), 13).expected for row in sold[1:21]])
    assert np.abs(together - truth[104:]).mean() < 0.6 * np.abs(alone - truth[104:]).mean()
    # A new item takes the season of the others.
    assert together[0, -1] / together[0, 0] == pytest.approx(truth[-1] / truth[104], rel=0.25)


def test_groups_help_where_they_differ_and_do_no_harm_where_they_do_not():
    side = np.arange(120) % 2
    truth = 2 * np.where(side[:, None], wave(117, 52.18, 0.8), wave(117, 52.18, -0.8))
    history = History(random().poisson(truth[:, :104]), 7)
    none, right, wrong = (
        np.abs(forecast(history, 13, groups=groups).expected - truth[:, 104:]).mean()
        for groups in (None, side, np.arange(120) // 30)
    )
    assert right < 0.6 * none and wrong < 1.1 * none


@pytest.mark.parametrize(("mean", "size"), [(30, 1), (3, 1), (2, 6)])
def test_the_band_holds_about_eight_periods_in_ten(mean, size):
    sold = random().negative_binomial(mean / (size - 0.999), 1 / (size + 0.001), (200, 84))
    found = forecast(History(sold[:, :80], 7), 4)
    assert np.mean(sold[:, 80:] > found.high) == pytest.approx(0.08, abs=0.04)
    assert np.mean(sold[:, 80:] < found.low) < 0.12
    assert found.expected.mean() == pytest.approx(mean, rel=0.1)


def test_the_recent_error_is_that_of_chance():
    # The mean absolute deviation of a large Poisson count is √(2·mean/π).
    error = forecast(History(random().poisson(100, (100, 80)), 7), 1).error
    assert error.mean() == pytest.approx(np.sqrt(200 / np.pi) / 100, rel=0.1)


@pytest.mark.parametrize(
    ("change", "weekly", "note"),
    [
        ((slice(70, 71), 3000), 50, "one-off"),
        ((slice(-1, None), 3000), 55, "one-off"),
        ((slice(0, 72), 0), 50, None),
        ((slice(60, 78), np.nan), 50, None),
        ((slice(-30, None), 0), 0, "stopped selling"),
        ((slice(-12, None), 0), 1, None),
        ((slice(-8, None), 150), 150, None),
        ((slice(0, 78), np.nan), 50, "too little history"),
    ],
    ids=["spike", "last spike", "new", "no record", "ended", "ending", "step", "two weeks"],
)
def test_awkward_histories(change, weekly, note):
    sold = random().poisson(50, 80).astype(float)
    sold[change[0]] = change[1]
    policy = plan(sold)
    assert policy.lead_time_forecast / 2 == pytest.approx(weekly, rel=0.2, abs=2)
    said = [words for words in ("one-off", "stopped selling", "too little history") if words in policy.note]
    assert said == ([note] if note else [])


def test_with_no_history_the_given_demand_stands_in_or_the_item_is_refused():
    policy = plan(np.full((2, 9), np.nan), annual_demand=[520, None], weekly_sd=[3, None])
    assert policy.status.tolist() == ["ok", "error"]
    assert policy.lead_time_forecast[0] == pytest.approx(20)
    assert "too little history" in policy.note[0] and "annual_demand is missing" in policy.note[1]


def test_the_planners_forecast_replaces_ours_only_where_it_is_given():
    own = [[np.nan, 40, np.nan], [np.nan] * 3, [5, 7, np.nan]]
    policy = plan([[10] * 30, [10] * 30, [np.nan] * 30], forecast=own)
    expected = np.array([[10, 40, 10], [10, 10, 10], [5, 7, 6]])
    assert policy.forecast([0, 7, 14, 21]).expected == pytest.approx(expected)
    assert ["Your forecast" in note for note in policy.note] == [True, False, True]
    daily = plan([2] * 70, 1, forecast=[np.nan, 9], lead_time=3)
    assert daily.lead_time_forecast == pytest.approx(13)


def test_months_have_their_own_lengths_and_today_can_be_later():
    history = {"demand": [100] * 6, "period_days": MONTH_DAYS, "end": date(2023, 1, 31), "forecast": [28, 62]}
    assert plan(**history, lead_time=28).lead_time_forecast == pytest.approx(28)
    assert plan(**history, lead_time=10, today=date(2023, 2, 25)).lead_time_forecast == pytest.approx(4 + 12)


def test_a_large_catalogue_learns_from_a_sample_and_the_order_of_rows_does_not_matter(monkeypatch):
    truth = random().lognormal(2, 1, (90, 1)) * wave(40, 12)
    sold, order = random().poisson(truth[:, :36]), random(1).permutation(90)
    monkeypatch.setattr(fit, "_AT_ONCE", 30)
    monkeypatch.setattr(fit, "_SAMPLE", 30)
    found, shuffled = (forecast(History(rows, MONTH_DAYS), 4).expected for rows in (sold, sold[order]))
    assert shuffled == pytest.approx(found[order])
    assert np.abs(found - truth[:, 36:]).sum() < 0.1 * truth[:, 36:].sum()


@pytest.mark.parametrize("seed", range(12))
def test_any_history_gives_a_finite_plan(seed):
    rng = random(seed)
    shape = rng.integers(1, 12), rng.choice([1, 2, 3, 4, 7, 12, 13, 30, 53, 130])
    sold = rng.lognormal(0, rng.uniform(0, 3), shape) * 10.0 ** rng.integers(-6, 9, (shape[0], 1))
    sold = np.where(rng.random(shape) < rng.random(), 0, sold.round() if seed % 2 else sold)
    sold[rng.random(shape) < 0.3 * rng.random()] = np.nan
    settings = {"order_cost": rng.choice([0, 30]), "review_days": rng.choice([None, 1, 30]), "on_hand": 3}
    policy = plan(sold, rng.choice([1, 7, MONTH_DAYS]), lead_time=rng.choice([0, 9, 400]), **settings)
    known, planned = ~np.isnan(sold).all(axis=1), policy.status == "ok"
    assert (policy.status[known] != "error").all(), policy.note
    assert (policy.annual_forecast[known] >= 0).all()
    for name in ("order_quantity", "reorder_point", "annual_cost", "fill_rate", "order_today"):
        assert np.isfinite(getattr(policy, name)[planned]).all(), name


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: forecast([1, 2, 3], 2), "must be a History"),
        (lambda: forecast(History([1, 2]), 0), "periods must be a whole number from 1 to 3,650, not 0"),
        (lambda: forecast(History([1, 2]), 2, groups=["a", "b"]), "a name for each of the 1 items"),
        (lambda: plan([1, 2], forecast=[-1]), "0 or more"),
        (lambda: plan([1, 2], end=date(2024, 1, 7), today=date(2024, 1, 3)), "after the history ends"),
        (lambda: plan([1, 2], annual_demand=-5), "annual_demand must be 0 or more"),
        (lambda: plan([1, 2], demand_model="normal").forecast([0, 7]), "no forecast"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()
