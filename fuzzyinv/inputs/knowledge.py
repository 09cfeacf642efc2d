"""What the planner knows of demand besides the history, checked."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from .faults import InputError, numbers
from .fields import LARGEST


@dataclass(frozen=True)
class Knowledge:
    today: date | None = None
    # The planner's own figures, items by the periods after the history. NaN where there is none.
    forecast: Floats | None = None
    # Each item's group, numbered from 0, with -1 for none.
    groups: Ints | None = None

    @classmethod
    def of(cls, count: int, today: Any, forecast: Any, groups: Any) -> "Knowledge":
        if today is not None and not isinstance(today, date):
            raise InputError(f"today must be a datetime.date, not {today!r}")
        if forecast is not None:
            own = np.atleast_2d(numbers("forecast", forecast, dimensions=2))
            if len(own) not in (1, count) or ((own < 0) | (own > LARGEST)).any():
                raise InputError(
                    f"forecast must have a row for each of the {count} items, of 0 or more a period"
                )
            forecast = np.broadcast_to(own, (count, own.shape[1]))
        return cls(today, forecast, None if groups is None else group_codes(groups, count))

    def take(self, rows: Ints) -> "Knowledge":
        forecast = None if self.forecast is None else self.forecast[rows]
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, forecast=forecast, groups=groups)

    def earlier(self) -> "Knowledge":
        """What a backtest may use. The planner's forecast is of the days after the whole history."""
        return replace(self, today=None, forecast=None)


def group_codes(groups: Any, count: int) -> Ints:
    """Numbers in the order of the names, with -1 for an item that has none."""
    if groups is None:
        return np.full(count, -1)
    texts = [
        "" if name is None or name != name else str(name).strip().casefold() for name in np.ravel(groups)
    ]
    if len(texts) != count:
        raise InputError(f"groups must have a name for each of the {count} items, not {len(texts)}")
    return np.unique(["", *texts], return_inverse=True)[1][1:] - 1
