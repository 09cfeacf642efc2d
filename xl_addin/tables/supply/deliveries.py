"""Lead times and their spread, from how long past orders took."""

from dataclasses import dataclass

import numpy as np

from fuzzyinv.face import Floats, Ints

# A judgment. With fewer receipts of its own, an item goes by all those of its supplier.
ENOUGH = 3


def _moments(codes: Ints, days: Floats, size: int) -> tuple[Floats, Floats, Ints]:
    """The mean, the sum of squares about it, and the count."""
    count = np.bincount(codes, minlength=size)
    mean = np.bincount(codes, days, size) / np.where(count, count, np.nan)
    return mean, np.bincount(codes, (days - mean[codes]) ** 2, size).astype(float), count


@dataclass(frozen=True)
class Deliveries:
    days: Floats  # of each row, NaN if it does not count
    supplier: Ints  # of each row, or -1
    rows: Ints  # each paired with one of `items`
    items: Ints
    suppliers: int

    def of(self, items: Ints, suppliers: Ints) -> tuple[Floats, Floats, Ints]:
        """The mean, standard deviation and receipts of each item from each supplier, which may be -1.

        A few receipts say little of a spread, so an item's is pooled with that of its supplier's other items,
        which counts as ENOUGH more.
        """
        size, whose = self.suppliers + 1, self.supplier[self.rows] + 1
        whose[np.isin(self.items, items[suppliers < 0])] = 0
        keys = np.append(self.items, items).astype(np.int64) * size + np.append(whose, suppliers + 1)
        pairs, codes = np.unique(keys, return_inverse=True)
        mean, squares, count = _moments(codes[: len(whose)], self.days[self.rows], len(pairs))
        free, of_pair, asked = np.maximum(count - 1, 0), (pairs % size).astype(np.intp), codes[len(whose) :]
        within = np.bincount(of_pair, squares, size) / np.maximum(np.bincount(of_pair, free, size), 1)
        variance = (squares + ENOUGH * within[of_pair]) / (free + ENOUGH)
        known = (self.supplier >= 0) & ~np.isnan(self.days)
        usual, all_squares, all_count = _moments(self.supplier[known] + 1, self.days[known], size)
        spread, theirs = all_squares / np.maximum(all_count - 1, 1), suppliers + 1
        own = count[asked] >= np.minimum(ENOUGH, np.maximum(all_count[theirs], 1))
        return (
            np.where(own, mean[asked], usual[theirs]),
            np.sqrt(np.where(own, variance[asked], spread[theirs])),
            np.where(own, count[asked], all_count[theirs]),
        )
