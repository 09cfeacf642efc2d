"""Takes promotions out of the record, and says what they add to the days to come."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, given_or, totals
from ..inputs.knowledge import Knowledge
from .averages import over
from .events import Events
from .findings import PromotionEffects
from .record import Periods, Record
from .spans import Spans
from .uplift import fit_uplift, terms


class Promoted:
    """`known.promotions` must be sound, and in the order of their items. Days end before `horizon`."""

    def __init__(self, record: Record, periods: Periods, known: Knowledge, horizon: float) -> None:
        assert known.promotions is not None and periods.history.end is not None
        self._listed, self._record = known.promotions, record
        self._spans = Spans.of(self._listed, periods.history.end).within(periods.edges[0], horizon)
        stretches, self._entry, self._stretch = self._spans.apart()
        each = terms(self._listed, self._spans.first < np.minimum(self._spans.stop, 0))
        # Of promotions that overlap, the deepest discount counts, and every kind.
        x, given = np.zeros((stretches.item.size, each.shape[1])), np.full(stretches.item.size, np.nan)
        np.maximum.at(x, self._stretch, each[self._entry])
        x[:, 2] = x[:, 1] == 0
        np.fmax.at(given, self._stretch, self._listed.uplift[self._entry])
        self._fit = fit_uplift(record, periods, stretches, x, known)
        multiple, error = given_or(given, self._fit.multiple), self._fit.error[stretches.item]
        self.events = Events(**vars(stretches), share=multiple - 1, units=0 * multiple, error=error)
        self._past = self._sold(periods)

    def taken_out(self) -> Record:
        fit, sold, known = self._fit, self._record.sold.copy(), self._record.known.copy()
        sold[:, fit.items] *= fit.weight / fit.lift
        known[:, fit.items] *= fit.weight
        return replace(self._record, sold=sold, known=known)

    def _sold(self, periods: Periods) -> tuple[Floats, Floats]:
        """What each stretch would normally have sold on its days on record, and what it did sell."""
        fit, record, count = self._fit, self._record, self.events.item.size
        pieces, stretch, period = self.events.cut(periods.edges)
        at = period, np.searchsorted(fit.items, pieces.item)
        normal = fit.normal[at] * periods.share(pieces, period, record)
        if periods.weekdays is not None:
            sold = np.nansum(periods.daily(pieces)[1], axis=1)
        else:
            # The period's other days are taken to have sold as normal.
            cell = np.unique(pieces.item * len(record.sold) + period, return_inverse=True)[1]
            rest = fit.normal[at] - totals(cell, normal)[cell]
            expected = normal * fit.multiple[stretch]
            sold = np.maximum(record.sold[period, pieces.item] - rest, 0) * over(
                expected, totals(cell, expected)[cell]
            )
        return totals(stretch, normal, count), totals(stretch, sold, count)

    def effects(self, extra: Floats) -> PromotionEffects:
        """`extra` is what each stretch adds from today on."""
        listed, days = self._listed, self.events.stop - self.events.first

        def total(values: Floats) -> Floats:
            return totals(self._entry, values[self._stretch], listed.item.size)

        normal, sold = map(total, self._past)
        expected = given_or(listed.uplift, 1 + over(total(self.events.share * days), total(days), np.nan))
        figures = (
            normal,
            sold,
            over(sold, normal, np.nan),
            expected,
            total(extra[: days.size]),
            ~np.isnan(listed.uplift),
        )
        return PromotionEffects(listed.item, listed.start, listed.end, listed.kind, listed.discount, *figures)
