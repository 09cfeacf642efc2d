"""Computers differ in their last digits, and no order may hang on those."""

import numpy as np
import pytest

from fuzzyinv import solve
from fuzzyinv.numerics.golden import first_least, least_point


def test_the_last_digit_of_a_cost_changes_no_policy():
    random = np.random.default_rng(0)
    demand = np.exp(random.uniform(3, 9, 200))
    items = {
        "annual_demand": demand,
        "weekly_sd": demand / 52 * random.uniform(0.2, 1, 200),
        "review_days": 7,
    }
    items |= {"order_cost": 25, "shortage_cost": 1, "lost_margin": 5, "lost_rate": 0.5, "lead_time": 14}
    first, second = (solve(**items, holding_cost=cost) for cost in (2.5, 2.5 * (1 + 4e-15)))
    assert first.order_quantity == pytest.approx(second.order_quantity, rel=1e-9)
    assert first.reorder_point == pytest.approx(second.reorder_point, rel=1e-9)


def test_the_least_point_is_found_anywhere_in_the_range_and_is_the_first_on_a_level():
    least, low, high = np.linspace(-1, 4, 51), np.zeros(51), np.full(51, 3.0)
    assert least_point(lambda x: abs(x - least), low, high, 5, 30) == pytest.approx(
        least.clip(0, 3), abs=1e-5
    )
    assert not least_point(lambda x: (0.1 + x) - x, low, high, 5, 9).any()


def test_a_cost_that_failed_is_not_passed_over():
    assert first_least(np.array([[1, np.inf, 2], [np.nan, np.inf, -np.inf]])).tolist() == [1, 0, 1]
