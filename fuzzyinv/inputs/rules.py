"""Ordering rules: which quantities can be placed."""

import numpy as np

from ..arrays import Bools, Floats, given_or, ratio
from .items import Items

# So that a minimum of 0.3 is three packs of 0.1.
_SLACK = 1e-9


def has_rules(items: Items) -> bool:
    return not (items.pack_size is None and items.min_order is None and items.max_order is None)


def order_limits(
    pack: Floats | None, least: Floats | None, most: Floats | None
) -> tuple[Floats | float, Floats | float]:
    """The smallest and the largest quantity allowed. Rules that contradict leave the first above the last."""
    low = 0.0 if least is None else given_or(least, 0.0)
    high = np.inf if most is None else given_or(most, np.inf)
    if pack is None:
        return low, high
    first = np.maximum(np.ceil(low / pack - _SLACK), 1) * pack
    return given_or(first, low), given_or(np.floor(high / pack + _SLACK) * pack, high)


def searched_limits(items: Items) -> tuple[Floats, Floats]:
    """`order_limits`. Without packs, a round figure that is small beside a review's demand serves as one."""
    smallest, largest = order_limits(items.pack_size, items.min_order, items.max_order)
    with np.errstate(divide="ignore"):
        grain = np.minimum(10 ** np.floor(np.log10(items.daily_demand * items.review() / 50)), 1.0)
    packed = False if items.pack_size is None else items.pack_size > 0
    smallest = np.where(packed, smallest, np.minimum(np.maximum(smallest, grain), largest))
    return smallest, largest + np.zeros(len(items))


def allowed_around(items: Items, quantity: Floats) -> list[Floats]:
    """The nearest allowed quantities, below and then above. With no pack sizes they are one."""
    pack = items.pack_size
    near = [quantity]
    if pack is not None:
        near = [given_or(whole(quantity / pack) * pack, quantity) for whole in (np.floor, np.ceil)]
    low, high = order_limits(pack, items.min_order, items.max_order)
    return [np.minimum(np.maximum(each, low), high) for each in near]


def whole_policy(whole: Bools, quantity: Floats, point: Floats) -> tuple[Floats, Floats]:
    """A policy as it acts on whole stock, which falls to 0.8 only when it falls to 0."""
    quantity = np.where(whole, np.maximum(np.round(quantity), 1.0), quantity)
    return quantity, np.where(whole, np.floor(point + _SLACK), point)


def owed(position: Floats, pack: Floats) -> Floats:
    """The least order in whole packs that lifts a position to 0."""
    short = np.maximum(-position, 0.0)
    return given_or(np.ceil(short / pack - _SLACK) * pack, short) + 0.0


def orders_needed(order: Floats, pack: Floats, most: Floats) -> Floats:
    """How many orders of at most `most` an order must be split into."""
    return np.ceil(order / order_limits(pack, None, most)[1] - _SLACK)


def order_due(below: Floats, quantity: Floats) -> Floats:
    """As many order quantities as lift a position that is `below` the reorder point above it."""
    lift = np.where(quantity > 0, (np.floor(ratio(below, quantity)) + 1) * quantity, below)
    return np.where(below < 0, 0.0, lift)
