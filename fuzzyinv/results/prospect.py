"""What a report needs of a policy besides its results: today's decision, and the demand and stock ahead."""

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio
from ..demand.ahead import DemandAhead
from ..forecasting.bands import bands
from ..numerics.gamma import Gamma
from ..ordering.decision import Decision
from ..replay.reality import is_replanned
from ..stock.state import Stock
from .policy import Policy
from .schedule import StockAhead

_BAND = np.array([0.1, 0.9])[:, None, None]


class Prospect:
    """Days are calendar days from the morning of today. `rows` are items that have no fault."""

    def __init__(self, policy: Policy) -> None:
        self._policy, self._inputs = policy, policy._inputs
        self.foreseen: Bools = self._inputs.foreseen
        self.bought, self.source = self._inputs.bought, self._inputs.source
        self.replanned: Bools = is_replanned(self._inputs)
        # Under a forecast, this is the rate of the time in which today's order would be sold.
        self.annual_rate = self._inputs.column("annual_demand")

    @property
    def today(self) -> Decision:
        return self._policy._supply.decision

    @property
    def opening(self) -> Stock:
        """With an old code's stock under its successor, and less only what customers are owed by now."""
        return self._policy._supply.stock

    @property
    def stock(self) -> StockAhead:
        return self._policy._year

    def demand(self, rows: Ints) -> DemandAhead:
        return self._inputs.items(rows).ahead

    def sales(self, periods: int) -> Floats:
        """Each item's last periods, with what it inherits or borrows, and what its kits and shops took."""
        assert self._inputs.history is not None
        return np.atleast_2d(self._inputs.history.demand)[:, -periods:]

    def variation(self, rows: Ints) -> Floats:
        """The standard deviation of an average week over its demand."""
        ahead = self.demand(rows)
        return np.sqrt(ratio(ahead.dispersion(), ahead.year() / self._inputs.column("weeks_per_year")[rows]))

    def band(self, rows: Ints, edges: Floats) -> Floats:
        """Expected, low and high demand from each edge to the next. Steady demand is taken as gamma."""
        ahead = self.demand(rows)
        mean, variance = (np.outer(each, np.diff(edges)) for each in (ahead.daily, ahead.daily_variance))
        found, theirs, steady = np.array([mean] * 3), rows[ahead.foreseen], ~ahead.foreseen
        low, high = Gamma(mean[steady], variance[steady]).quantile(_BAND)
        found[1:, steady] = np.minimum(low, mean[steady]), np.maximum(high, mean[steady])
        if ahead.outlook is not None and theirs.size:
            with np.errstate(all="ignore"):
                own = bands(ahead.outlook, theirs, edges, self._inputs.whole[theirs])
            found[:, ahead.foreseen] = own.expected, own.low, own.high
        return found
