"""Holidays that move, on made-up demand that follows one or none."""

from datetime import date

import numpy as np
import pytest
from dateutil.easter import EASTER_ORTHODOX, easter
from pandas.tseries.holiday import USThanksgivingDay

from fuzzyinv.forecasting.holiday_dates import holiday_dates

from .test_forecast import plan, random

FIRST = np.datetime64("2021-01-04")
DATES = {
    "Easter": ["2021-04-04", "2022-04-17", "2023-04-09", "2024-03-31", "2025-04-20"],
    "Chinese New Year": ["2021-02-12", "2022-02-01", "2023-01-22", "2024-02-10", "2025-01-29"],
    "the end of Ramadan": ["2021-05-13", "2022-05-02", "2023-04-21", "2024-04-10", "2025-03-30"],
    "Diwali": ["2021-11-04", "2022-10-24", "2023-11-12", "2024-10-31", "2025-10-20"],
}
PAST, END = 4 * 364, date(2024, 12, 29)


def around(dates, first, last):
    """For each day of five years, whether it lies so many days from one of the dates."""
    apart = (FIRST + np.arange(PAST + 364))[:, None] - np.array(dates, "M8[D]")
    return ((apart.astype(int) >= first) & (apart.astype(int) <= last)).any(axis=1)


def planned(truth, days=7, **more):
    sold = random().poisson(truth[:, :PAST]).reshape(len(truth), -1, days).sum(axis=2)
    return plan(sold, days, END, **more)


def weeks(truth):
    return truth[..., PAST:].reshape(*truth.shape[:-1], 52, 7).sum(axis=-1)


def test_the_rules_agree_with_other_implementations():
    found, years = holiday_dates(), range(1901, 2100)
    assert found["Easter"].tolist() == [easter(year) for year in years]
    assert found["Orthodox Easter"].tolist() == [easter(year, EASTER_ORTHODOX) for year in years]
    assert found["Thanksgiving"].tolist() == [*USThanksgivingDay.dates("1901", "2100").date]


@pytest.mark.parametrize("days", [1, 7])
@pytest.mark.parametrize("name", DATES)
def test_a_peak_moves_with_its_holiday_and_other_items_keep_none(name, days):
    truth = np.full((6, PAST + 364), 10.0)
    truth[2] *= 1 + 3 * around(DATES[name], -13, 0)
    policy = planned(truth, days)
    assert policy.forecast(7 * np.arange(53)).expected[2] == pytest.approx(weeks(truth)[2], rel=0.15)
    found = policy.findings.holidays
    assert (found.item.tolist(), found.name.tolist(), str(found.date[0])) == ([2], [name], DATES[name][-1])
    assert found.extra[0] == pytest.approx(420, rel=0.12) and f"moves with {name}" in policy.note[2]


def test_a_peak_that_is_fixed_in_the_calendar_earns_no_holiday():
    truth = np.full((40, PAST + 364), 10.0)
    for item, row in enumerate(truth):
        row *= 1 + 3 * around(
            [np.datetime64(f"{year}-01-10") + 8 * item for year in range(2021, 2026)], -9, 0
        )
    assert not planned(truth).findings.holidays.item.size
