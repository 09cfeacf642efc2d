"""The least value of a function of one variable, on whole arrays.

Computers differ in the last digits of exp, log and the like. No choice here may hang on those digits, or a
Mac and a PC would order differently.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, Ints

_GOLDEN = (3 - 5**0.5) / 2
# Costs within this share of each other are equal. The rounding in a tabled cost is about 1e-13.
_TIE = 1e-11


def is_less(cost: Floats, than: Floats) -> Bools:
    """Less by more than rounding."""
    return cost < than * (1 - _TIE * np.sign(than))


def first_least(costs: Floats, axis: int = 0) -> Ints:
    """`argmin`, for which costs that differ only by rounding are equal.

    >>> int(first_least(np.array([0.5, 0.1 + 0.2, 0.3])))
    1
    """
    least = costs.min(axis, keepdims=True)
    return ((costs <= least * (1 + _TIE * np.sign(least))) | np.isnan(costs)).argmax(axis)


def least_point(
    cost: Callable[[Floats], Floats], low: Floats, high: Floats, points: int, narrowings: int
) -> Floats:
    """Search a grid, then by golden sections around its best point. The grid is a new first axis."""
    step = np.maximum(high - low, 0.0) / (points - 1)
    costs = cost(low + step * np.arange(points).reshape(-1, *[1] * low.ndim))
    top, least = first_least(costs), costs.min(axis=0)
    # Counted in steps from the grid's best point, so that two sides of one length are exactly equal.
    start, best = low + step * top, np.zeros(top.shape)
    left, right = -1.0 * (top > 0), 1.0 * (top < points - 1)
    for _ in range(narrowings):
        point = best + _GOLDEN * (np.where(right - best > best - left, right, left) - best)
        tried = cost((start + step * point)[None])[0]
        better = is_less(tried, least)
        best, worse = np.where(better, point, best), np.where(better, best, point)
        left, right = np.where(worse < best, worse, left), np.where(worse > best, worse, right)
        least = np.where(better, tried, least)
    return start + step * best
