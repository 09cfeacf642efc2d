"""How items hang together: kits and their parts, successors, like items, and locations that supply others."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, Ints, totals
from .faults import Fault, InputError, listed_by_item, numbers, out_of_limits, raise_any
from .fields import Field

# The most links in a row: kits within kits, one successor after another, or locations behind a warehouse.
MOST_DEPTH = 50
_PER_KIT = Field(
    "quantity", "Quantity", "units in one kit", "How many of the part one kit holds.", above=True
)


class Kits:
    """One entry a part of a kit: the kit's position, the part's, and how many one kit holds.

    A part may be a kit itself.
    """

    def __init__(self, kit: ArrayLike, item: ArrayLike, quantity: ArrayLike) -> None:
        self.item, kits, self.quantity = listed_by_item("part", item, kit=kit, quantity=quantity)
        self.kit: Ints = listed_by_item("part", kits)[0]
        raise_any(out_of_limits(_PER_KIT, self.quantity))


@dataclass(frozen=True)
class Flow:
    """Links along which demand passes from the item `lower` to the item `upper`, times `factor`."""

    lower: Ints
    upper: Ints
    factor: Floats

    @classmethod
    def of(cls, name: str, given: Any, count: int) -> "Flow":
        """From a Kits, or from a position for each item."""
        if isinstance(given, Kits):
            flow = cls(given.kit, given.item, given.quantity)
        else:
            places = np.zeros(0) if given is None else numbers(name, given).ravel()
            if given is not None and (places.size != count or name == "kits"):
                what = "be a Kits" if name == "kits" else f"have an entry for each of the {count} items"
                raise InputError(f"{name} must {what}")
            lower = np.flatnonzero(places >= 0)
            flow = cls(lower, listed_by_item(name, places[lower])[0], np.ones(lower.size))
        if max(flow.lower.max(initial=-1), flow.upper.max(initial=-1)) >= count:
            raise InputError(f"{name} must hold positions of items, from 0 to {count - 1}")
        return flow

    def __len__(self) -> int:
        return self.lower.size

    def only(self, kept: Bools) -> "Flow":
        return Flow(self.lower[kept], self.upper[kept], self.factor[kept])

    def joined(self, more: "Flow") -> "Flow":
        return Flow(
            *(np.append(*pair) for pair in zip(vars(self).values(), vars(more).values(), strict=True))
        )

    def take(self, rows: Ints, count: int) -> "Flow":
        """The links among some items, numbered as in `rows`."""
        place = np.full(count, -1)
        place[rows] = np.arange(rows.size)
        flow = Flow(place[self.lower], place[self.upper], self.factor)
        return flow.only((flow.lower >= 0) & (flow.upper >= 0))

    def leads(self, count: int) -> Bools:
        """The items whose demand passes on."""
        return np.bincount(self.lower, minlength=count) > 0

    def receives(self, count: int) -> Bools:
        return np.bincount(self.upper, minlength=count) > 0

    def total(self, values: Any, count: int) -> Floats:
        """The sum at each upper item of a value for each link."""
        return totals(self.upper, values, count)

    def stages(self, count: int) -> list["Flow"]:
        """The links in turn, so that all that flows into an item has come before it flows on."""
        depth = depths(count, self.lower, self.upper)[self.upper]
        return [self.only(depth == each) for each in range(1, depth.max(initial=0) + 1)]


def depths(count: int, lower: Ints, upper: Ints) -> Ints:
    """The most links in a row that lead up to each item. -1 in or above a circle, or past MOST_DEPTH."""
    depth = np.zeros(count, dtype=np.intp)
    for _ in range(MOST_DEPTH + 1):
        before = depth.copy()
        np.maximum.at(depth, upper, before[lower] + 1)
        if (depth == before).all():
            break
    return np.where(depth > MOST_DEPTH, -1, depth)


# The arguments of `solve` that `Links.of` takes, in its order.
LINKED = ("kits", "replaced_by", "like", "supplied_by")


@dataclass(frozen=True)
class Links:
    """The links that are sound. In `like`, the new item is the upper one."""

    count: int
    kits: Flow
    successors: Flow
    like: Flow
    sources: Flow
    faults: list[Fault]
    # The item that each one's stock counts for: itself, or the successor that has taken over.
    holder: Ints
    # The items whose history held their issues to kits or shops, and the figures that were given for those.
    issued: Bools
    totals: dict[str, Floats]

    @classmethod
    def of(cls, count: int, *given: Any) -> "Links | None":
        if all(each is None for each in given):
            return None
        flows = {name: Flow.of(name, each, count) for name, each in zip(LINKED, given, strict=True)}
        flows["like"] = Flow(flows["like"].upper, flows["like"].lower, flows["like"].factor)
        faults = []
        for name, flow in flows.items():
            # A circle has no end in either direction.
            ends = flow.lower, flow.upper
            above, below = (depths(count, *each) < 0 for each in (ends, ends[::-1]))
            message = (
                f"{name} runs in a circle here, or over {MOST_DEPTH} links deep: remove one of the links"
            )
            faults += [Fault(item, name, "", message) for item in np.flatnonzero(above | below).tolist()]
            flows[name] = flow.only(~(above | below)[flow.lower])
        kits, successors, like, sources = flows.values()
        return cls(
            count, kits, successors, like, sources, faults, np.arange(count), np.zeros(count, bool), {}
        )

    @property
    def flows(self) -> tuple[Flow, ...]:
        return self.kits, self.successors, self.like, self.sources

    @property
    def source(self) -> Ints:
        """The location that each item draws from, or -1."""
        found = np.full(self.count, -1)
        found[self.sources.lower] = self.sources.upper
        return found

    @property
    def alone(self) -> Bools:
        """The items that no link touches."""
        found = self.holder == np.arange(self.count)
        found[self.holder[~found]] = False
        for flow in self.flows:
            found[flow.lower] = found[flow.upper] = False
        return found

    def take(self, rows: Ints) -> "Links":
        kits, successors, like, sources = (flow.take(rows, self.count) for flow in self.flows)
        held = Flow(np.arange(self.count), self.holder, np.ones(self.count)).take(rows, self.count)
        holder = np.arange(rows.size)
        holder[held.lower] = held.upper
        return Links(rows.size, kits, successors, like, sources, [], holder, self.issued[rows], {})

    def families(self) -> Ints:
        """For each item, the first one to which any links join it."""
        first = np.arange(self.count)
        lower, upper = (
            np.concatenate([getattr(each, end) for each in self.flows]) for end in ("lower", "upper")
        )
        while (first[lower] != first[upper]).any():
            ends = first[lower], first[upper]
            np.minimum.at(first, np.maximum(*ends), np.minimum(*ends))
            first = first[first]
        return first
