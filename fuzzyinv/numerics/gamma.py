"""The gamma distribution, for amounts that are skewed and never negative."""

import numpy as np
from scipy.special import gammaincc, gammaincinv, gammaln

from ..arrays import Floats

# A certain amount has no gamma distribution, so one with this squared coefficient of variation serves.
_NARROWEST = 1e-9
# The first levels of a row that `loss_along` works out exactly.
_STEEP = 4


class Gamma:
    """The distribution with a given mean and variance. All arguments broadcast.

    >>> float(Gamma(np.array(1.0), np.array(1.0)).loss(np.array(1.0)).round(4))  # the exponential's 1/e
    0.3679
    """

    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean = np.maximum(mean, 1e-100)
        self.scale = np.maximum(variance / self.mean, _NARROWEST * self.mean)
        self.shape = np.maximum(self.mean / self.scale, 1e-200)

    def quantile(self, share: Floats) -> Floats:
        return self.scale * gammaincinv(self.shape, share)

    def loss(self, level: Floats) -> Floats:
        """E(X − level)⁺, for a level of 0 or more."""
        z = level / self.scale
        tail, density = self._next_shape(z)
        return self.scale * ((self.shape - z) * tail + z * density)

    def loss_along(self, levels: Floats) -> Floats:
        """`loss` for a row of rising levels for each distribution, several times as fast and within 1e-6.

        The tail is summed from the top by Simpson's rule. A row is done exactly if the sum misses its end.
        """
        z = levels / self.scale
        density, middle = self._density(z), self._density((z[:, 1:] + z[:, :-1]) / 2)
        cells = (density[:, 1:] + density[:, :-1] + 4 * middle) * (np.diff(z) / 6)
        # The density can rise from 0 too steeply for the rule.
        tail, exact = np.empty(z.shape), [*range(_STEEP), -1]
        ends = gammaincc(self.shape + 1, z[:, exact])
        tail[:, -2::-1] = np.cumsum(cells[:, ::-1], axis=1) + ends[:, -1:]
        missed = ~(np.abs(tail[:, _STEEP - 1] - ends[:, -2]) < 1e-6)
        tail[:, exact] = ends
        tail[missed] = gammaincc(self.shape[missed] + 1, z[missed])
        return self.scale * ((self.shape - z) * tail + z * density)

    def excess(self, level: Floats) -> tuple[Floats, Floats]:
        """The mean, and the mean square, of (X − level)⁺."""
        z = np.maximum(level, 0.0) / self.scale
        above, density = self._next_shape(z)
        tail, first = above - density, self.mean * above
        second = self.mean * (self.mean + self.scale) * (above + density * z / (self.shape + 1))
        squared = second - level * (2 * first - level * tail)
        return np.maximum(first - level * tail, 0.0), np.maximum(squared, 0.0)

    def _next_shape(self, z: Floats) -> tuple[Floats, Floats]:
        """The tail and the density at z of the shape one higher. scipy is far slower below a shape of 1."""
        return gammaincc(self.shape + 1, z), self._density(z)

    def _density(self, z: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.exp(self.shape * np.log(z) - z - gammaln(self.shape + 1))
