"""The interchangeable part of the solver: what each demand model must offer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from ..arrays import Floats, Rows, blocks
from ..inputs.fields import SETTINGS
from ..inputs.items import Items
from . import moments
from .discrete.exposure import Exposure
from .discrete.fitted import Fitted
from .discrete.forecast import Foreseen
from .discrete.observed import Observed
from .discrete.policy import DiscreteDemand
from .discrete.worst_case import Bounded
from .distribution_free import WORST_CASE
from .history.loss_table import has_own_pattern
from .history.model import HistoryDemand
from .normal import NORMAL


class Demand(Protocol):
    """The demand that each item faces over one lead time. `stock` is the safety stock."""

    sd: Floats

    def lot(self, quantity: Floats) -> Floats:
        """The mean size of an order. A cycle runs from one order to the next."""

    def bought_in(self, quantity: Floats, sizes: Floats) -> Floats:
        """The share of units bought in orders of at least each size. `sizes` has a row an item."""

    def fill(self, stock: Floats, quantity: Floats) -> Floats:
        """The share of demand served straight from stock."""

    def shortage(self, stock: Floats, quantity: Floats) -> Floats:
        """B, the expected units short in a cycle."""

    def service(self, stock: Floats, quantity: Floats) -> Floats:
        """The chance of a cycle with no stockout."""

    def best_stock(self, quantity: Floats) -> Floats:
        """The cheapest safety stock for this quantity that meets the floor and the targets."""

    def propose(self, crash: Floats) -> tuple[list[Floats], Floats | None]:
        """Quantities, next to one of which the best allowed one lies; and the stock, if there is only one."""


@dataclass(frozen=True)
class Model:
    demand: Callable[[Items, Floats], Demand]
    # Items to work on at once, so that the arrays stay in the processor's cache.
    block: int
    # From the first day, the last day and the least R(L): a cost that no such day goes below.
    # With none, any day can be best, and `search.days` looks for it.
    bound: Callable[[Items, Floats, Floats, Floats], Floats] | None = None
    # Whether the quantity that it proposes already keeps the ordering rules.
    keeps_rules: bool = False


def _from_moments(shape: moments.Shape) -> Model:
    return Model(partial(moments.MomentDemand, shape), 8192, partial(moments.between_breakpoints, shape))


def _discrete(build: Callable[[Items, Floats], Exposure]) -> Model:
    return Model(partial(DiscreteDemand, build), 1024, keeps_rules=True)


MODELS = {
    "normal": _from_moments(NORMAL),
    "distribution_free": _from_moments(WORST_CASE),
    "history": Model(HistoryDemand, 384),
    "forecast": _discrete(Foreseen.at),
}
# The same for items in whole units or with reviews. An item that has enough history gets _OWN_SALES.
_DISCRETE = {
    "normal": _discrete(Fitted),
    "distribution_free": _discrete(Bounded),
    "history": _discrete(Fitted),
    "forecast": _discrete(Foreseen.at),
}
_OWN_SALES = _discrete(Observed)


def by_model(items: Items) -> Iterator[tuple[Model, Rows]]:
    """The items in blocks that share a demand model."""
    if isinstance(items.model, int) and items.whole_units is None and items.review_days is None:
        model = MODELS[SETTINGS["demand_model"].choices[items.model]]
        yield from ((model, block) for block in blocks(len(items), model.block))
        return
    discrete = items.is_discrete()
    own = discrete & items.is_model("history")
    if own.any():
        own[own] = has_own_pattern(items.take(own))
    groups = [(_OWN_SALES, own)]
    for name, model in MODELS.items():
        theirs = items.is_model(name) & ~own
        groups += [(model, theirs & ~discrete), (_DISCRETE[name], theirs & discrete)]
    for model, wanted in groups:
        rows = np.flatnonzero(wanted)
        yield from ((model, rows[block]) for block in blocks(rows.size, model.block))
