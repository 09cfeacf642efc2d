"""Bounded root finding on whole arrays. A root that was not found to 1e-9 comes back as NaN."""

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Bools, Floats

# Takes x and the parameters. Gives a value that is positive left of the root, and its slope.
Equation = Callable[..., tuple[Floats, Floats]]

NEWTON_ROUNDS = 8
HALVINGS = 64
# A Newton step squares the error, so after a step this small about 1e-10 is left.
LAST_STEP = 1e-5
TOLERANCE = 1e-9


def newton(
    equation: Equation, parameters: Sequence[Floats], start: Floats, low: Floats, high: float
) -> Floats:
    """The root of a falling equation, or `low` where the root is below it. Bisection takes the stragglers."""
    root = np.empty(start.shape)
    rows = np.arange(start.size)
    x = start
    for _ in range(NEWTON_ROUNDS):
        value, slope = equation(x, *parameters)
        moved = np.minimum(np.maximum(x - value / slope, low), high)
        done = np.abs(moved - x) <= LAST_STEP
        x = moved
        finished = np.count_nonzero(done)
        if finished == x.size:
            root[rows] = x
            return root
        # Dropping the finished rows costs about as much as a round, so it waits until it pays.
        if 3 * finished > x.size > 256:
            root[rows] = x
            left = np.flatnonzero(~done)
            rows, x, low, done = rows[left], x[left], low[left], done[left]
            parameters = [values[left] for values in parameters]
    root[rows] = x
    late = np.flatnonzero(~done)
    root[rows[late]] = bisect(equation, [values[late] for values in parameters], low[late], high)
    return root


def bisect(equation: Equation, parameters: Sequence[Floats], low: Floats, high: float) -> Floats:
    """The last root of an equation with at most one hump: `low`, or the hump's top, if it has none."""
    # Halving on an asinh scale serves a root near 1 and a root near 1e30 alike.
    first = np.arcsinh(low)
    left, right = first, np.full(low.shape, np.arcsinh(high))
    for _ in range(HALVINGS):
        middle = (left + right) / 2
        value, slope = equation(np.sinh(middle), *parameters)
        onward = (value > 0) | (slope > 0)
        left, right = np.where(onward, middle, left), np.where(onward, right, middle)
    root = np.where(left == first, low, np.sinh(left))
    return np.where(right - left <= TOLERANCE, root, np.nan)


def least_that(enough: Callable[[Floats], Bools], count: int, most: float, halvings: int) -> Floats:
    """The least multiple of most / 2**halvings that is `enough`, above 0. Infinite where `most` is not."""
    found = np.full(count, float(most))
    reached = enough(found)
    for step in most / 2 ** np.arange(1.0, halvings + 1):
        found = np.where(enough(found - step), found - step, found)
    return np.where(reached, found, np.inf)
