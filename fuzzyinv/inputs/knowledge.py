"""What the planner knows of demand besides the history, checked."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from .faults import Fault, InputError, check_list, numbers
from .fields import LARGEST
from .promotions import Promotions, named

# The arguments of `solve` that `Knowledge.of` takes, in its order.
KNOWN = ("today", "forecast", "groups", "promotions", "skus")


@dataclass(frozen=True)
class Knowledge:
    today: date | None = None
    # The planner's own figures, items by the periods after the history. NaN where there is none.
    forecast: Floats | None = None
    # Each item's group and SKU, numbered from 0, with -1 for none.
    groups: Ints | None = None
    skus: Ints | None = None
    promotions: Promotions | None = None
    # Today's stock. Zeros that reach today are a stockout only where there is none.
    on_hand: Floats | None = None

    @classmethod
    def of(
        cls,
        count: int,
        today: Any,
        forecast: Any,
        groups: Any,
        promotions: Any,
        skus: Any,
        *,
        on_hand: Any = None,
    ) -> "Knowledge":
        if today is not None and not isinstance(today, date):
            raise InputError(f"today must be a datetime.date, not {today!r}")
        if forecast is not None:
            own = np.atleast_2d(numbers("forecast", forecast, dimensions=2))
            if len(own) not in (1, count) or ((own < 0) | (own > LARGEST)).any():
                raise InputError(
                    f"forecast must have a row for each of the {count} items, of 0 or more a period"
                )
            forecast = np.broadcast_to(own, (count, own.shape[1]))
        if promotions is not None:
            check_list("promotions", promotions, Promotions, count)
        codes = _codes("groups", groups, count), _codes("skus", skus, count)
        return cls(today, forecast, *codes, promotions, on_hand)

    def faults(self) -> list[Fault]:
        return self.promotions.faults() if self.promotions else []

    def sound(self) -> "Knowledge":
        """With only the promotions that have no fault, in the order of their items."""
        promotions = self.promotions and self.promotions.sound()
        return replace(self, promotions=promotions if promotions and promotions.item.size else None)

    def take(self, rows: Ints) -> "Knowledge":
        parts: Any = {name: each[rows] for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return replace(self, promotions=self.promotions and self.promotions.take(rows), **parts)

    def earlier(self) -> "Knowledge":
        """What a backtest may use, with `History.before`.

        The calendar of promotions is set in advance. The planner's figures may know what came of them.
        """
        if promotions := copy(self.promotions):
            promotions.uplift = np.full(promotions.item.size, np.nan)
        return replace(self, today=None, forecast=None, on_hand=None, promotions=promotions)


def _codes(argument: str, names: Any, count: int) -> Ints | None:
    if names is None:
        return None
    codes = named(names)[1]
    if codes.size != count:
        raise InputError(f"{argument} must have a name for each of the {count} items, not {codes.size}")
    return codes
