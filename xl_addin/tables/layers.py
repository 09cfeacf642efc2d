"""Which source wins where several give an item the same field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from fuzzyinv.face import COMPONENT, RATES, Bools, Floats, Ints, given_or

from .columns.table import InputTable
from .declaration import BACKORDER_RATES, FIELDS
from .keys import Keys
from .problems import Problem
from .settings import Settings
from .values.cells import first_rows, numbered
from .values.matching import folded
from .values.units import CALENDAR, TIMED, converted


class Tier(IntEnum):
    """The lower wins. Within a tier, the layer that came first does."""

    DETAIL = 0  # a table that stands in for a column, as Open orders does for on_order
    ENTRY = 1  # typed on a planning workbook's Items sheet
    LIST = 2  # the Items table, or the exported lists
    LINES = 3  # the costs in orders and sales
    OFFER = 4  # Suppliers and Prices
    MEASURED = 5  # worked out from History or Lost sales
    PRICE = 6  # a selling price, for want of a cost
    SETTING = 7
    STARTER = 8
    NONE = 9


# A starter value gives way to the planner's own setting of any of these.
_SAME_JOB = {
    "lead_time_days": "lead_time_profile",
    "fill_rate_target": "cycle_service_target",
    "holding_rate": "holding_cost",
    "unit_cost": "holding_cost",
    "lost_rate": "backorder_rate",
}
# The column that a fault points at, if the field was worked out from another.
_TYPED_AS = {"holding_cost": "unit_cost", "lead_time_days": "lead_time_profile", **BACKORDER_RATES}


def standing(starters: Settings, settings: Settings) -> Settings:
    """The starter values that no setting replaces."""
    return {
        name: value for name, value in starters.items() if not {name, _SAME_JOB.get(name)} & set(settings)
    }


@dataclass(frozen=True, eq=False)
class Layer:
    """What one source says of the items: an array for each field, or one value. NaN or "" is empty."""

    tier: Tier
    values: Mapping[str, Any]
    table: InputTable | None = None  # whose headers give the units of time
    rows: Mapping[str, Ints] = field(default_factory=dict)  # each item's row there, or -1
    faults: Mapping[str, dict[int, str]] = field(default_factory=dict)  # A bad cell hides the layers below.

    def gives(self, name: str, size: int) -> Bools:
        values = np.asarray(self.values.get(name, np.nan))
        given = np.broadcast_to(~np.isnan(values) if values.dtype.kind == "f" else values != "", size).copy()
        given[list(self.faults.get(name, ()))] = True
        return given


@dataclass(frozen=True, eq=False)
class Layers:
    keys: Keys
    stack: tuple[Layer, ...] = ()

    def plus(self, *more: Layer) -> "Layers":
        return Layers(self.keys, tuple(sorted((*self.stack, *more), key=lambda layer: layer.tier)))

    def without(self, tier: Tier) -> "Layers":
        return Layers(self.keys, tuple(layer for layer in self.stack if layer.tier != tier))

    def __contains__(self, name: str) -> bool:
        return any(name in layer.values for layer in self.stack)

    def winners(self, name: str, above: Tier = Tier.NONE) -> list[tuple[Layer, Bools]]:
        """The layers that give a field, each with the items for which it wins."""
        size, found = len(self.keys), []
        free = np.ones(size, bool)
        for layer in self.stack:
            if name in layer.values and layer.tier < above:
                wins = free & layer.gives(name, size)
                if name in RATES and layer.tier == Tier.OFFER:  # A supplier's triangle is taken whole.
                    wins &= np.all([self.tier(rate, Tier.OFFER) == Tier.NONE for rate in RATES], axis=0)
                found.append((layer, wins))
                free = free & ~wins
        return found

    def tier(self, name: str, above: Tier = Tier.NONE) -> Any:
        """Where each item has a field from."""
        tiers = np.full(len(self.keys), Tier.NONE, np.int8)
        for layer, wins in self.winners(name, above):
            tiers[wins] = layer.tier
        return tiers

    def get(self, name: str, above: Tier = Tier.NONE) -> Any:
        """Each item's value, in the field's own unit of time. Do not change the array."""
        found, is_figure = None, bool(FIELDS[name].unit)
        for layer, wins in self.winners(name, above):
            values = self.in_units(layer, name)
            if found is None and np.ndim(values) and not (name in RATES and layer.tier == Tier.OFFER):
                found = values
            elif wins.any():
                empty = np.array(np.nan if is_figure else "", float if is_figure else object)
                found = np.where(wins, values, empty if found is None else found)
        return (
            np.full(len(self.keys), *((np.nan,) if is_figure else ("", object))) if found is None else found
        )

    def in_units(self, layer: Layer, name: str) -> Any:
        period = None if layer.table is None else layer.table.period(name)
        if name not in TIMED or period in (None, TIMED[name][0]):
            return layer.values[name]
        return converted(name, layer.values[name], period, list(map(self.or_default, CALENDAR)))

    def or_default(self, name: str) -> Floats:
        return given_or(self.get(name), float(FIELDS[name].default or np.nan))

    def lacks(self, name: str) -> Bools:
        """The items for which only a setting could give a figure."""
        return np.isnan(self.get(name, Tier.SETTING)) & ~self.keys.blank

    def chose(self, name: str, choice: str) -> Bools:
        return self.get(name) == choice if name in self else np.zeros(len(self.keys), bool)

    def labels(self, name: str) -> list[str] | None:
        """Each item's location, group or supplier, spelt as it first was."""
        if name not in self:
            return None
        texts, codes = numbered(self.get(name))
        _, same = numbered(map(folded, texts))
        return np.array(texts, object)[first_rows(same)[same[codes]]].tolist()

    def takes_profile(self) -> Bools:
        """The items whose lead time is a profile. From one source the days win, except among the settings."""
        profile, days = self.tier("lead_time_profile"), self.tier("lead_time_days")
        return (profile < days) | ((profile == days) & (days == Tier.SETTING))

    def holds_at_a_rate(self) -> Bools:
        """The items whose holding cost is unit_cost times holding_rate, as one of those outranks it."""
        own, cost, rate = map(self.tier, ("holding_cost", "unit_cost", "holding_rate"))
        by_cost = (cost < own) & (own != Tier.OFFER) & (cost != Tier.OFFER)
        return (np.maximum(cost, rate) < Tier.NONE) & ((own == Tier.NONE) | (rate < own) | by_cost)

    def problem(self, item: int, name: str, message: str) -> Problem:
        """A fault of an item, at the cell that the field came from or that was left empty."""
        keys, name = self.keys, "lead_time_days" if name in (*COMPONENT, "lead_time") else name
        for typed in (name, _TYPED_AS.get(name, name)):
            for layer in self.stack:
                if (
                    layer.table is not None
                    and typed in layer.table
                    and typed in layer.rows
                    and (row := layer.rows[typed][item]) >= 0
                ):
                    return layer.table.problem(row, typed, message, item, keys.names[item])
        return keys.homes[keys.home[item]].problem(
            keys.row[item], name or None, message, item, keys.names[item]
        )

    def refusals(self, name: str, messages: Mapping[int, str]) -> list[Problem]:
        return [self.problem(item, name, message) for item, message in messages.items()]
