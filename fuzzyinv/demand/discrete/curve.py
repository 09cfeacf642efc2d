"""A function of stock for each item, held as a small table. Arrays have a row for each item."""

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints


class Spot(NamedTuple):
    """Where some x lie: the flat index of the cell, the way into it, and the way beyond the table's ends."""

    cell: Ints
    along: Floats
    beyond: Floats


class Nodes:
    """Nodes from `bottom` to `top`, closest together within `scale` of `centre`.

    For whole units the nodes are whole, and they are every whole number if there are few enough.
    """

    def __init__(
        self, bottom: Floats, top: Floats, centre: Floats, scale: Floats, whole: Bools, cells: int
    ) -> None:
        # A bottom that is whole but for rounding must not move the nodes.
        bottom, top = np.where(whole, np.floor(bottom + 1e-3), bottom), np.where(whole, np.ceil(top), top)
        every = whole & (top - bottom <= cells)
        top = np.where(every, bottom + cells, np.maximum(top, bottom + 1e-9 * np.abs(bottom) + 1e-100))
        self.bottom, self.top, self.whole, self.cells = bottom, top, whole, cells
        self._centre = np.clip(centre, bottom, top)
        self._scale = np.where(every, 1e15, np.maximum(scale, 1e-4 * (top - bottom)))
        self._first = _squeezed((bottom - self._centre) / self._scale)
        self._step = (_squeezed((top - self._centre) / self._scale) - self._first) / cells
        x = self._centre + self._scale * _stretched(self._first + self._step * np.arange(cells + 1))
        self.x = np.where(whole, np.round(x), x)
        self.x[:, :1], self.x[:, -1:] = bottom, top
        self._start = np.arange(len(x))[:, None] * (cells + 1)
        self._all_whole, self._any_whole = bool(whole.all()), bool(whole.any())

    def spacing(self, distance: Floats) -> Floats:
        """The width of a cell at this distance from the centre."""
        z = distance / self._scale
        return self._step * self._scale * (1 + z) ** 1.5 / (1 + z / 2)

    def find(self, x: Floats) -> Spot:
        inside = np.minimum(np.maximum(x, self.bottom), self.top)
        key = inside
        if self._any_whole:
            # Half way between two whole numbers, so that rounding the nodes keeps x in its cell.
            key = np.floor(inside) + 0.5
            key = key if self._all_whole else np.where(self.whole, key, inside)
        place = (_squeezed((key - self._centre) / self._scale) - self._first) / self._step
        cell = np.fmin(place, self.cells - 1).astype(np.intp) + self._start
        return Spot(cell, inside - self.x.take(cell), x - inside)

    def mean_excess(self, x: Floats, weight: Floats) -> Floats:
        """The sum of weight·(x − node)⁺ over each row of x, at each node."""
        cell, along, _ = self.find(x)
        weights, inside = (
            np.bincount(cell.ravel(), each.ravel(), self.x.size).astype(float).reshape(self.x.shape)
            for each in (weight, weight * along)
        )
        inside[:, :-1] += _from_the_top(weights)[:, 1:] * np.diff(self.x)
        return _from_the_top(inside)


class Curve:
    """Straight lines between the values at the nodes, and level beyond the ends."""

    def __init__(self, nodes: Nodes, values: Floats) -> None:
        self.nodes, self._values = nodes, values
        widths = np.diff(nodes.x)
        self._slopes, self._areas = np.zeros((2, *values.shape))
        np.divide(np.diff(values), widths, out=self._slopes[:, :-1], where=widths > 0)
        np.cumsum((values[:, 1:] + values[:, :-1]) * (widths / 2), axis=1, out=self._areas[:, 1:])

    def at(self, spot: Spot) -> Floats:
        return self._values.take(spot.cell) + self._slopes.take(spot.cell) * spot.along

    def area(self, spot: Spot, shift: Floats | float = 0.0) -> Floats:
        """The area from the first node. A shift of ½ makes its differences sums over whole numbers."""
        start = self._values.take(spot.cell)
        value = start + self._slopes.take(spot.cell) * spot.along
        return (
            self._areas.take(spot.cell) + (start + value) * (0.5 * spot.along) + value * (spot.beyond + shift)
        )


def _squeezed(z: Floats) -> Floats:
    """The scale on which the nodes are evenly spaced. Every look-up needs it, and a root is quick."""
    return z / np.sqrt(1 + np.abs(z))


def _stretched(u: Floats) -> Floats:
    return u * (np.abs(u) + np.sqrt(u * u + 4)) / 2


def _from_the_top(values: Floats) -> Floats:
    return np.cumsum(values[:, ::-1], axis=1)[:, ::-1]
