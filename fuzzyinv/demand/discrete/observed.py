"""Demand from the item's own sales: every recorded day is taken as the last of a review period."""

import numpy as np

from ...arrays import Floats
from ...inputs.history import day_by_day
from ...inputs.items import Items
from ..history.loss_table import three_lead_times, widening
from .curve import Nodes
from .exposure import Tabled

_CELLS = 128


class Observed(Tabled):
    def __init__(self, items: Items, days: Floats) -> None:
        super().__init__(items)
        assert items.history is not None
        sold, recorded = day_by_day(items.history.take(items.row))
        count, day = recorded[:, None], np.arange(sold.shape[1])
        daily = (items.annual_demand / (7 * items.weeks_per_year))[:, None]
        sold = sold * (daily * count / sold.sum(axis=1, keepdims=True))
        # The history is taken as a ring, so that the first days have a window too.
        so_far = np.cumsum(sold, axis=1) - sold
        row = np.arange(len(sold))[:, None] * day.size

        def since(length: Floats) -> Floats:
            """The demand in the `length` days before each day."""
            if not length.any():
                return np.zeros(sold.shape)
            laps, back = np.divmod(np.ceil(length).astype(np.intp), count)
            wraps = day < back
            first = day + (row - back) + count * wraps
            seen = so_far - so_far.take(first) + (wraps + laps) * (daily * count)
            part = np.ceil(length) - length
            return seen - part * sold.take(first) if part.any() else seen

        def widened(seen: Floats, length: Floats) -> Floats:
            factor = widening(count, np.minimum(length, 0.9 * count))
            return np.maximum(seen * factor + daily * length * (1 - factor), 0.0)

        lead, lead_sd = items.on_calendar(days)
        more = np.maximum(items.calendar_review(), 1.0)[:, None] - 1
        in_review, each_day = since(more), (day < count) / count
        starts, ends, weights = [], [], []
        for length, chance in zip(*three_lead_times(lead, lead_sd), strict=True):
            length = length[:, None]
            seen = since(length + more)
            starts.append(widened(seen - in_review, length))
            ends.append((widened(seen, length + more) if more.any() else starts[-1]) + sold)
            weights.append(each_day * chance[:, None])
        self._starts, self._weights = np.hstack(starts), np.hstack(weights)
        self._ends, self._sizes, self._each_day = np.hstack(ends), in_review + sold, each_day

        self.lead_demand, self.review_demand = daily * lead[:, None], daily * (more + 1)
        mean = self._mean(self._ends)
        self.spread = np.sqrt(self._mean((self._ends - mean) ** 2))
        counted = self._weights > 0
        bottom = np.minimum(self._starts, self._ends).min(
            axis=1, keepdims=True, where=counted, initial=np.inf
        )
        top = np.maximum(self._starts, self._ends).max(axis=1, keepdims=True, where=counted, initial=0.0)
        self.nodes = Nodes(bottom, top, mean, np.minimum(self.spread, mean), self.whole, _CELLS)
        self._lead_loss = self.nodes.mean_excess(self._starts, self._weights)
        self._in_a_review = self.nodes.mean_excess(self._ends, self._weights) - self._lead_loss
        self.sd = self._sd_of_demand_ahead()

    def short_in_a_review(self) -> Floats:
        return self._in_a_review

    def lead_loss(self) -> Floats:
        return self._lead_loss

    def review_loss(self) -> tuple[Nodes, Floats]:
        mean, top = self.review_demand, (self._sizes * (self._each_day > 0)).max(axis=1, keepdims=True)
        nodes = Nodes(0 * mean, top, mean, mean / 2, self.whole, _CELLS // 2)
        return nodes, nodes.mean_excess(self._sizes, self._each_day)

    def _mean(self, values: Floats) -> Floats:
        return np.einsum("ij,ij->i", values, self._weights)[:, None]

    def _sd_of_demand_ahead(self) -> Floats:
        """The spread of the demand ahead of a unit sold, whose tail is the share that is short."""
        x = self.nodes.x - self.nodes.bottom
        chances = np.maximum(-np.diff(self._in_a_review), 0.0)
        chances /= np.maximum(chances.sum(axis=1, keepdims=True), 1e-200)
        middles = (x[:, 1:] + x[:, :-1]) / 2
        gaps = middles - np.sum(chances * middles, axis=1, keepdims=True)
        return np.sqrt(np.sum(chances * (gaps**2 + np.diff(x) ** 2 / 12), axis=1, keepdims=True))
