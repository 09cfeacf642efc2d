"""Whole units must not lift a slow item's service far above its target."""

import numpy as np
from scipy.stats import poisson

from .test_forecast import plan


def test_orders_in_whole_units_meet_the_target_from_both_sides():
    weekly, counts = np.linspace(2, 12, 200), np.arange(60)
    none = np.full((200, 5), np.nan)
    orders = plan(
        none, annual_demand=52 * weekly, weekly_sd=weekly**0.5, whole_units="yes", lead_time=0, on_hand=0
    ).order_today
    fill = np.sum(poisson.pmf(counts, weekly[:, None]) * np.minimum(counts, orders[:, None]), axis=1) / weekly
    assert fill.min() > 0.939 and 0.948 < fill.mean() < 0.957
