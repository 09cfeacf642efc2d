"""Weekly orders when every shortage is lost, against the optimum by dynamic programming.

This is the standard problem of Zipkin (2008), "Old and new methods for lost-sales inventory systems".
"""

import numpy as np
import pytest
from scipy.stats import poisson

from fuzzyinv import OpenOrders, solve

MEAN, SIZE, MOST = 5, 30, 9


def long_run_cost(penalty, orders=None):
    """A week's cost, if a unit left at its end costs 1. The state is the stock and two deliveries to come.

    With no `orders`, the best order is taken in each state.
    """
    stock, sold = np.arange(SIZE), np.arange(60)
    chance, left = poisson.pmf(sold, MEAN), np.maximum(stock[:, None] - sold, 0)
    cost = (left + penalty * np.maximum(sold - stock[:, None], 0)) @ chance
    moves = np.zeros((SIZE, MOST, SIZE))
    for coming in range(MOST):
        np.add.at(moves[:, coming], (stock[:, None], np.minimum(left + coming, SIZE - 1)), chance)
    value = np.zeros((SIZE, MOST, MOST))
    for _ in range(300):
        later = np.einsum("xay,ybq->xabq", moves, value)
        later = (
            later.min(axis=3) if orders is None else np.take_along_axis(later, orders[..., None], 3)[..., 0]
        )
        before, value = value, cost[:, None, None] + later
    return (value - before).mean()


@pytest.mark.parametrize("penalty", [4, 9, 19])
def test_the_advice_costs_under_one_percent_more_than_the_optimum(penalty):
    stock, first, second = np.indices((SIZE, MOST, MOST)).reshape(3, -1)
    rows = np.arange(stock.size)
    coming = OpenOrders(np.tile(rows, 2), np.append(first, second), np.repeat([7, 14], rows.size))
    policy = solve(
        52 * MEAN, MEAN**0.5, 0, 52, 0, penalty, 21, 1, demand_model="forecast", whole_units="yes",
        review_days=7, on_hand=stock, open_orders=coming,
    )  # fmt: skip
    orders = np.minimum(policy.order_today, MOST - 1).astype(int).reshape(SIZE, MOST, MOST)
    assert long_run_cost(penalty, orders) < 1.01 * long_run_cost(penalty)
