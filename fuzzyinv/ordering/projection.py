"""How uncertain the stock is on a day to come, which the decision needs where sales are lost."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats, Ints, ratio
from ..forecasting.outlook import Outlook
from ..inputs.items import Items
from ..numerics.gamma import Gamma
from ..stock.state import Stock


@dataclass
class Projection(Columns):
    """Items on a day to come. Their net stock is `supply` less a gamma amount with `mean` and `variance`."""

    outlook: Outlook
    rows: Ints
    lost_rate: Floats
    day: Floats
    supply: Floats
    mean: Floats
    variance: Floats
    # The share of an error in the level of demand that still shows in the stock.
    memory: Floats
    backlog: Floats
    short: Floats  # expected units short since today

    @classmethod
    def of(cls, items: Items, stock: Stock, day: Floats) -> "Projection":
        """On the morning of `day`, once its deliveries are in."""
        assert items.outlook is not None
        today, mean, variance, short = np.zeros((4, len(items)))
        start = stock.net, mean, variance, np.ones(len(items)), np.maximum(-stock.net, 0.0), short
        state = cls(items.outlook, items.row, items.lost_rate, today, *start).take(np.arange(len(items)))
        due = np.flatnonzero(stock.due <= day[stock.item])
        turns = np.arange(due.size) - np.searchsorted(stock.item[due], stock.item[due])
        for turn in range(turns.max(initial=-1) + 1):
            next_ = due[turns == turn]
            rows = stock.item[next_]
            state.put(rows, state.take(rows)._sell(stock.due[next_])._receive(stock.quantity[next_]))
        return state._sell(day)

    def moments(self, day: Floats) -> tuple[Floats, Floats]:
        """What will have been taken from `supply` by a later day, if no more is lost."""
        mean, variance = self.outlook.moments(self.rows, self.day, day)
        so_far, in_all = (self.outlook.moments(self.rows, 0.0, end)[1] for end in (self.day, day))
        shared = np.maximum(in_all - so_far - variance, 0.0)
        return self.mean + mean, self.variance + variance + self.memory * shared

    def _sell(self, day: Floats) -> "Projection":
        mean, variance = self.moments(day)
        taken = Gamma(mean, variance)
        short = np.clip(taken.excess(self.supply)[0] - self.backlog, 0.0, mean - self.mean)
        # Those who already wait are not lost again.
        level = self.supply + self.backlog
        first, second = taken.excess(level)
        together = np.clip(second + (level - mean) * first, 0.0, variance)
        alone = np.clip(second - first**2, 0.0, together)
        lost = self.lost_rate * (mean > self.mean)
        before, by_then = (self.outlook.demand(self.rows, 0.0, end) for end in (self.day, day))
        memory = 1 - (1 - self.memory) * ratio(before, by_then)
        return Projection(
            self.outlook,
            self.rows,
            self.lost_rate,
            day,
            self.supply,
            mean - lost * short,
            np.maximum(variance - 2 * lost * together + lost**2 * alone, 0.0),
            memory * (1 - lost * ratio(together, variance)),
            self.backlog + (1 - lost) * short,
            self.short + short,
        )

    def _receive(self, units: Floats) -> "Projection":
        self.supply = self.supply + units
        self.backlog = np.minimum(self.backlog, Gamma(self.mean, self.variance).excess(self.supply)[0])
        return self
