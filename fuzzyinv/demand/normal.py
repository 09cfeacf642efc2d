"""demand_model=normal, the paper's. Its loss is the expected shortage in standard deviations."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr, ndtri

from ..arrays import Floats, floats
from ..numerics.roots import newton

_PEAK = 1 / np.sqrt(2 * np.pi)
_ROOT_HALF = np.sqrt(0.5)


def psi(k: ArrayLike) -> Floats:
    """The standard normal loss function, Ψ(k) = φ(k) − k(1 − Φ(k)), accurate far into the tail.

    >>> round(float(psi(0)), 5)
    0.39894
    """
    k = floats(k)
    # Ψ(−k) = Ψ(k) + k, and beyond 40 Ψ is below the least float.
    return NORMAL.terms(np.minimum(np.abs(k), 40.0))[0] + np.maximum(-k, 0.0)


def psi_inv(loss: ArrayLike) -> Floats:
    """The k at which Ψ(k) equals `loss`. It is infinite at 0 and NaN below.

    >>> round(float(psi_inv(0.0833154706)), 6)
    1.0
    """
    loss = floats(loss)
    flat = loss.ravel()
    k = np.where(flat > 0, -flat, np.where(flat == 0, np.inf, np.nan))
    # Above 10, Ψ(k) is −k to the last digit.
    rows = np.flatnonzero((flat > 0) & (flat < 10))
    wanted = flat[rows]
    start = NORMAL.rough_inverse(wanted)
    k[rows] = newton(_log_loss_gap, [np.log(wanted)], start, np.full(rows.size, -11.0), 40.0)
    return k.reshape(loss.shape)[()]


def _log_loss_gap(k: Floats, log_wanted: Floats) -> tuple[Floats, Floats]:
    tail = 0.5 * erfcx(k * _ROOT_HALF)
    loss = _PEAK - k * tail
    return np.log(loss) - 0.5 * k * k - log_wanted, -tail / loss


class _Normal:
    largest_factor = 25.0
    loss = staticmethod(psi)
    inverse = staticmethod(psi_inv)
    service = staticmethod(ndtr)
    service_inverse = staticmethod(ndtri)

    def terms(self, k: Floats) -> tuple[Floats, Floats, Floats]:
        # With the exponential factored out, the subtraction keeps its digits in the tail.
        bell = np.exp(-0.5 * k * k)
        tail = 0.5 * erfcx(k * _ROOT_HALF)
        return (_PEAK - k * tail) * bell, tail * bell, _PEAK * bell

    def rough_terms(self, k: Floats) -> tuple[Floats, Floats, Floats]:
        # Abramowitz and Stegun, 26.2.17.
        density, t = float(_PEAK) * np.exp(-0.5 * k * k), 1 / (1 + 0.2316419 * k)
        mills = t * (
            0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429)))
        )
        tail = density * mills
        return density - k * tail, tail, density

    def rough_inverse(self, loss: Floats) -> Floats:
        # Both branches have Ψ's own value and slope at k = 0.
        small, large = np.minimum(loss, _PEAK), np.maximum(loss, _PEAK)
        right = np.sqrt(np.pi / 2 - 2 * np.log(small / _PEAK)) - np.sqrt(np.pi / 2)
        return right + _PEAK**2 / large - large

    def tail_inverse(self, tail: Floats) -> Floats:
        return -ndtri(tail)


NORMAL = _Normal()
