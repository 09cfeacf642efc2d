"""Random numbers that follow from an item's own figures and a seed, so that no other row can change them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, floats
from ..inputs.items import Items

Keys = NDArray[np.uint64]


def keys_of(*figures: ArrayLike, seed: int = 0) -> Keys:
    """A key for each item, from any of its figures. They broadcast."""
    keys = np.array([seed % 2**64], dtype=np.uint64)
    for values in figures:
        # In single precision, since the last digits of a sum depend on the zeros that pad it.
        keys = _mixed(_mixed(keys) + np.atleast_1d(floats(values)).astype(np.float32).view(np.uint32))
    return keys


def uniform(keys: Keys, turn: int) -> Floats:
    """Each key's number between 0 and 1 on this turn."""
    bits = _mixed(_mixed(keys) + np.uint64(turn % 2**64)) >> np.uint64(12)
    return (bits + 0.5) / 2**52


def random_sales(items: Items, keys: Keys, days: int) -> Floats:
    """Daily sales with each item's mean and spread: items by days by the columns of `keys`.

    They are gamma, or in whole units negative binomial or Poisson.
    """
    per_day = items.days_per_week / 7
    figures = items.daily_demand * per_day, items.daily_variance * per_day, items.is_whole()
    sales = np.empty((len(items), days, keys.shape[1]))
    for row, (mean, variance, whole) in enumerate(zip(*figures, strict=True)):
        random = np.random.default_rng(keys[row])
        # Counts add a variance of the mean. Demand that is much steadier is rounded as it adds up.
        counts = whole and variance >= mean / 2 and mean + variance < 1e12
        extra = variance - mean * counts
        sales[row] = mean
        if mean > 0 and extra > 1e-20 * mean**2:
            sales[row] = random.gamma(mean**2 / extra, extra / mean, sales[row].shape)
        if counts:
            sales[row] = random.poisson(sales[row])
        elif whole:
            sales[row] = np.diff(np.floor(np.cumsum(sales[row], axis=0) + 0.5), axis=0, prepend=0)
    return sales


def _mixed(bits: Keys) -> Keys:
    """The output function of SplitMix64."""
    bits = bits + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
