"""The demand in the calendar days from this morning. Every demand model answers the same questions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, ratio
from ..forecasting.outlook import HORIZON, Outlook


@dataclass
class DemandAhead(Columns):
    """Steady rates, and an outlook that takes their place where `foreseen`. `rows` point into it."""

    daily: Floats
    daily_variance: Floats
    annual: Floats
    outlook: Outlook | None
    rows: Ints
    foreseen: Bools

    def between(self, first: Floats | float, last: Floats | float) -> Floats:
        return self._either(
            self.daily * (last - first), lambda outlook: outlook.demand(self.rows, first, last)
        )

    def variance(self, last: Floats) -> Floats:
        """Of the demand before the day `last`."""
        return self._either(
            self.daily_variance * last, lambda outlook: outlook.moments(self.rows, 0.0, last)[1]
        )

    def year(self) -> Floats:
        return self._either(self.annual, lambda outlook: outlook.year(self.rows))

    def dispersion(self) -> Floats:
        """The variance of demand over its mean. A season that is foreseen adds nothing to it."""
        steady = ratio(self.daily_variance, self.daily)
        return self._either(steady, lambda outlook: outlook.dispersion[self.rows])

    def days_until(self, units: Floats, first: Floats | float = 0.0) -> Floats:
        """How many whole days `units` will serve from the day `first`. NaN if they outlast the horizon."""
        units = np.maximum(units, 0.0)
        with np.errstate(all="ignore"):
            steady = np.floor(units * (1 + 1e-9) / self.daily)
        found = self._either(steady, lambda outlook: outlook.days_until(self.rows, units, first))
        return np.where((found < HORIZON) & (units >= 0), found, np.nan)

    def _either(self, steady: Floats, forecast: Callable[[Outlook], Floats]) -> Floats:
        return steady if self.outlook is None else np.where(self.foreseen, forecast(self.outlook), steady)
