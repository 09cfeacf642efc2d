"""Ordering rules: which quantities can be placed."""

import numpy as np

from ..arrays import Bools, Floats, Ints, given_or, ratio
from .items import Items

# So that a minimum of 0.3 is three packs of 0.1.
_SLACK = 1e-9
# An order that would need more lines than this stays one, with a note.
MOST_LINES = 1000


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


def placeable(items: Items, order: Floats) -> Floats:
    """The least amount of at least `order` that lines within the ordering rules add up to. 0 stays 0."""
    smallest, largest = order_limits(items.pack_size, items.min_order, items.max_order)
    order = np.maximum(order, 0.0)
    if items.pack_size is not None:
        order = given_or(np.ceil(order / items.pack_size - _SLACK) * items.pack_size, order)
    return np.maximum(order, smallest * np.maximum(lines_needed(order, largest), order > _SLACK))


def placeable_within(items: Items, room: Floats) -> Floats:
    """The largest such amount that is at most `room`."""
    smallest, largest = order_limits(items.pack_size, items.min_order, items.max_order)
    if items.pack_size is not None:
        room = given_or(np.floor(room / items.pack_size + _SLACK) * items.pack_size, room)
    with np.errstate(all="ignore"):
        lines = np.floor(room / np.maximum(smallest, _SLACK) + _SLACK)
        return np.where(lines >= 1, np.fmin(room, lines * largest), 0.0)


def lines_needed(order: Floats, largest: Floats | float) -> Floats:
    return np.ceil(order / largest - _SLACK)


def lines_of(order: Floats, pack: Floats, largest: Floats) -> list[tuple[Floats, Floats]]:
    """An order as the fewest lines of at most `largest`, as even as whole packs allow.

    Gives the number and the size of its larger lines, and of its smaller ones.
    """
    count = lines_needed(order, largest)
    count = np.where((count > 1) & (count <= MOST_LINES), count, 1)
    packs, odd = np.divmod(np.round(order / pack), count)
    odd, size = np.nan_to_num(odd), np.where(count > 1, given_or(packs * pack, order / count), order)
    return [(odd, size + np.nan_to_num(pack)), (count - odd, size)]


def split_lines(rows: Ints, order: Floats, pack: Floats, largest: Floats) -> tuple[Ints, Floats]:
    """The item and the size of each line. `pack` and `largest` have an entry for every item."""
    if not (order > largest[rows]).any():
        return rows, order
    counts, sizes = np.transpose(lines_of(order, pack[rows], largest[rows]), (1, 2, 0)).reshape(2, -1)
    return rows.repeat(2).repeat(counts.astype(np.intp)), sizes.repeat(counts.astype(np.intp))


def order_due(below: Floats, quantity: Floats) -> Floats:
    """As many order quantities as lift a position that is `below` the reorder point above it."""
    lift = np.where(quantity > 0, (np.floor(ratio(below, quantity)) + 1) * quantity, below)
    return np.where(below < 0, 0.0, lift)
