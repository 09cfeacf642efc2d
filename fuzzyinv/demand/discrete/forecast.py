"""The forecast as the search sees it: the demand over a lead time and up to the next chance to order."""

import numpy as np

from ...arrays import Bools, Floats
from ...inputs.items import Items
from ...numerics.gamma import Gamma
from .exposure import Lots, Tabled
from .fitted import SLOW, Fitted

MeanAndVariance = tuple[Floats, Floats]


class Foreseen(Fitted):
    """Counts for slow movers in whole units, and otherwise gamma distributions.

    `lead` is what is taken from stock before an order lands, `both` what is taken before the next can land,
    and `review` the demand in between.
    """

    def __init__(
        self, items: Items, lead: MeanAndVariance, both: MeanAndVariance, review: MeanAndVariance
    ) -> None:
        Tabled.__init__(self, items)
        late = items.spread(np.zeros(len(items))) ** 2
        self._lead, self._both, self._review = (
            (np.maximum(mean, 1e-30)[:, None], (variance + more)[:, None])
            for (mean, variance), more in ((lead, late), (both, late), (review, 0.0))
        )
        self._watched = np.zeros((len(items), 1), dtype=bool)
        self.sd = np.sqrt((self._lead[1] + self._both[1]) / 2 + self._review[0] ** 2 / 12)
        self._tabulate(items.is_whole() & (both[0] < SLOW) & (review[1] >= review[0] / 2))

    @classmethod
    def at(cls, items: Items, days: Floats) -> "Foreseen":
        assert items.outlook is not None
        lands, next_lands = items.calendar_days(days), items.calendar_days(days + items.chance())
        spans = (0.0, lands), (0.0, next_lands), (lands, next_lands)
        return cls(items, *(items.outlook.moments(items.row, *span) for span in spans))

    def unfilled(self, point: Floats, lots: Lots) -> Floats:
        """Lost sales leave stock for later customers. Today's order counts on that, so the plan does too."""
        return 1 - self.fill(point, lots) if self._lost.any() else super().unfilled(point, lots)

    def _loss(self, x: Floats, mean: Floats, variance: Floats, counts: Bools) -> Floats:
        # Stock that is sure to sell out varies less than any count does, so the sure part is set aside.
        sure = np.clip(np.round(mean - variance), 0.0, np.floor(mean)) * counts
        return super()._loss(x - sure, mean - sure, variance, counts)

    @staticmethod
    def _gamma_loss(x: Floats, mean: Floats, variance: Floats) -> Floats:
        return Gamma(mean, variance).loss_along(x)
