"""The stock that is really on the shelves, which is what a budget bounds.

The paper's Q/2 + safety stock counts a backlog as negative stock, and a sale that is lost as taken. That is
near enough at high service. A tight budget brings low service, and the shelves then hold far more.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, ratio
from ..demand.discrete.exposure import fill_with_losses
from ..demand.normal import psi
from ..inputs.items import Items
from .breaks import Deal
from .optimiser import measured

# For stock watched all the time, the paper's figure stands if the shelves hold at most this much more.
_NEAR = 1.1


def valued(items: Items, deal: Deal) -> Deal:
    """With `held` and `fill`. The backlog is for normal demand, with the position spread evenly over Q."""
    plain, sd = deal.quantity / 2 + deal.stock, np.maximum(deal.sd, 1e-100)
    width, covered = np.maximum(deal.quantity / sd, 1e-3), items.demand_to_cover(deal.days)
    low = np.clip((deal.stock + 0.5 * items.is_whole()) / sd, -1e6, 30)
    high = np.minimum(low + width, 30)
    short, backlog = (psi(low) - psi(high)) / width, sd * (_second_loss(low) - _second_loss(high)) / width
    overlap = 1 - ratio(deal.quantity, covered + deal.stock)
    fill = fill_with_losses(np.clip(short, 0, 1), backlog, covered, covered + plain, overlap, items.lost_rate)
    if (rows := np.flatnonzero(items.is_batched())).size:
        fill[rows] = measured(items.take(rows), deal.take(rows), "fill")[0]
    # By Little's law, what is lost is missing from the orders on their way, and so is on the shelves.
    lost = items.lost_rate * (1 - fill) * np.maximum(covered, deal.lot)
    waiting = (1 - items.lost_rate) * backlog * np.minimum(ratio(1 - fill, short), 1.0)
    shelves = plain + 0.5 * items.is_whole() + lost + waiting
    return replace(
        deal, held=np.where(items.is_batched(), shelves, np.maximum(plain, shelves / _NEAR)), fill=fill
    )


def _second_loss(k: Floats) -> Floats:
    """The integral of the normal loss function from k upwards."""
    return (ndtr(-k) - k * psi(k)) / 2
