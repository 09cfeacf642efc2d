"""The lost rate, measured from the stockouts on record: Ouyang and Chang's Algorithm 2, step 1."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, totals
from ..fuzzy import t_point
from ..inputs.history import History
from ..inputs.knowledge import Knowledge
from .averages import over
from .findings import Names, ObservedRates
from .record import weekday_shares
from .stockouts import Stockouts

# The stockouts that an item or a group needs to stand alone, and the fewest that say anything. A judgment:
# with ten, an interval is typically as wide as a planner's guess.
_ALONE, _FEWEST = 10, 5
# What is known with no stockouts to go by.
_UNKNOWN = (0.0, 0.5, 1.0)


@dataclass
class MeasuredRate(Columns):
    """A triangle for each item. Where there are not `enough` stockouts it runs from 0 to 1."""

    low: Floats
    likely: Floats
    high: Floats
    enough: Bools
    stockouts: Ints  # that it rests on
    pool: Names  # whose they are: "item", "group" or "all", and "" if they are too few

    def notes(self) -> dict[str, Bools]:
        """Texts for the notes of the items that plan with it, and the items that each is for."""
        return {
            f"Fewer than {_FEWEST} stockouts could be measured, so its lost rate is taken as anything from 0 "
            "to 1. An In stock table may show more": ~self.enough,
            "It has few stockouts of its own, so its lost rate is that of its group": self.pool == "group",
            "It has few stockouts of its own, so its lost rate is that of all items": self.pool == "all",
        }


def observed_rates(history: History | None, known: Knowledge) -> ObservedRates:
    """For a plan with no forecast, which would have found them on its way."""
    if history is None or not history.demand.size:
        return ObservedRates.none()
    return Stockouts(history, known.sound(), weekday_shares(history)).observed


def measure_lost_rate(
    observed: ObservedRates, groups: Ints | None, alpha_low: Floats, alpha_high: Floats
) -> MeasuredRate:
    """The mean of the observed rates, between the ends of its t interval: equation (16).

    Single rates fall outside 0 to 1 by chance, so only the result is clipped.
    """
    count, item, rate = alpha_low.size, observed.item, observed.lost_rate
    with np.errstate(all="ignore"):
        figures, pool = np.zeros((3, count)), np.full(count, "", dtype=object)
        figures[0] = item.size
        groups = np.full(count, -1) if groups is None else groups
        pools = {"all": np.zeros(count, np.intp), "group": groups, "item": np.arange(count)}
        for name, code in pools.items():
            theirs = _summary(code[item] + 1, rate, code.max(initial=0) + 2)[:, code + 1]
            better = (theirs[0] >= (_FEWEST if name == "all" else _ALONE)) & (code >= 0)
            figures[:, better], pool[better] = theirs[:, better], name
        size, mean, error = figures
        ends = mean - t_point(alpha_low, size) * error, mean, mean + t_point(alpha_high, size) * error
    enough = pool != ""
    low, likely, high = (
        np.where(enough, np.clip(end, 0, 1), wide) for end, wide in zip(ends, _UNKNOWN, strict=True)
    )
    return MeasuredRate(low, likely, high, enough, size.astype(np.intp), pool)


def _summary(code: Ints, rate: Floats, codes: int) -> Floats:
    """The count, the mean and its standard error, for each code."""
    size = np.bincount(code, minlength=codes) * 1.0
    mean = over(totals(code, rate, codes), size)
    squares = totals(code, (rate - mean[code]) ** 2, codes)
    return np.array([size, mean, np.sqrt(over(squares, size * (size - 1)))])
