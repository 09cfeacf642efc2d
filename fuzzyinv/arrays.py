"""Array types and the few helpers that every part of the solver shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Rows = slice | Ints


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, where 0 / 0 is 0: an item that never orders pays for no orders."""
    return top / np.maximum(bottom, 1e-290)
