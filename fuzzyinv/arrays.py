"""Array types and the few helpers that every part of the solver shares."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Rows = slice | Ints | Bools


def floats(values: ArrayLike | None) -> Floats:
    """Numbers as an array. None becomes NaN, which everywhere means "not given"."""
    return np.asarray(values, dtype=float)


def given_or(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, where 0 / 0 is 0: an item that never orders pays for no orders."""
    return top / np.maximum(bottom, 1e-200)


def rows_of(wanted: Bools) -> Ints:
    """np.flatnonzero of one row, without its overhead, which shows in a single worksheet call."""
    return wanted.nonzero()[0]


def totals(places: Ints, values: ArrayLike, count: int = 0) -> Floats:
    """The sum of the values at each of at least `count` places."""
    return np.bincount(places, values, count).astype(float, copy=False)


def entries_of(owners: Ints, rows: Ints, count: int) -> tuple[Ints, Ints]:
    """The entries of a sorted list that belong to `rows`: their places in `rows`, and in the list."""
    sizes = np.bincount(owners, minlength=count)
    firsts, sizes = (np.cumsum(sizes) - sizes)[rows], sizes[rows]
    place = np.repeat(np.arange(len(rows)), sizes)
    return place, (firsts - np.cumsum(sizes) + sizes)[place] + np.arange(place.size)


def blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Many ranges, one after another: the range that each number belongs to, and the number."""
    lengths = stop - first
    owner = np.repeat(np.arange(lengths.size), lengths)
    return owner, np.arange(owner.size) + (stop - np.cumsum(lengths))[owner]


class Columns:
    """Base of the dataclasses whose arrays all have one entry for each item."""

    def take(self, rows: Rows) -> Self:
        part = object.__new__(type(self))
        part.__dict__ = {
            name: value[rows] if type(value) is np.ndarray else value for name, value in vars(self).items()
        }
        return part

    def joined(self, more: Self) -> Self:
        both = object.__new__(type(self))
        both.__dict__ = {
            name: np.concatenate([value, getattr(more, name)]) for name, value in vars(self).items()
        }
        return both

    def put(self, rows: Rows, part: Self) -> None:
        for name, value in vars(self).items():
            if type(value) is np.ndarray:
                value[rows] = getattr(part, name)
