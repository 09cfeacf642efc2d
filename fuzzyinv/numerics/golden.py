"""The least value of a function of one variable, on whole arrays."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats

_GOLDEN = (3 - 5**0.5) / 2


def least_point(
    cost: Callable[[Floats], Floats], low: Floats, high: Floats, points: int, narrowings: int
) -> Floats:
    """Search a grid, then by golden sections around its best point. The grid is a new first axis."""
    step = np.maximum(high - low, 0.0) / (points - 1)
    costs = cost(low + step * np.arange(points).reshape(-1, *[1] * low.ndim))
    top, least = costs.argmin(axis=0), costs.min(axis=0)
    best, left, right = (low + step * np.clip(top + side, 0, points - 1) for side in (0, -1, 1))
    for _ in range(narrowings):
        point = best + _GOLDEN * (np.where(right - best > best - left, right, left) - best)
        tried = cost(point[None])[0]
        better = tried < least
        best, worse = np.where(better, point, best), np.where(better, best, point)
        left, right = np.where(worse < best, worse, left), np.where(worse > best, worse, right)
        least = np.minimum(least, tried)
    return best
