"""A planning workbook's starter values: which still stand, whom they serve, and what is said of each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xl_addin.wording import counted

from .columns.table import InputTable
from .costs import descriptions, from_latest_lines, unit_costs
from .declaration import FORECAST, HISTORY, LEAD_TIMES, MEASURE
from .known import Known, Part
from .layers import Layer, Tier, standing
from .settings import COST_SHARE, SHARES, SPREAD_SHARE, Settings

_SENTENCES = {
    "lead_time_days": "The lead time is taken to be {:g} days",
    "review_days": "Orders are taken to be placed every {:g} days",
    "fill_rate_target": "The aim is taken to be serving {:.0%} of demand straight from stock",
    "demand_model": "Demand is planned with the {} model",
    "order_cost": "Placing an order is taken to cost {:g}",
    "holding_rate": "A year in stock is taken to cost {:.0%} of the unit cost",
    COST_SHARE: "The unit cost is taken to be {:.0%} of the selling price",
    "unit_cost": "With no cost or price given, a unit is taken to cost {:g}",
    SPREAD_SHARE: "A week's demand is taken to vary by {:.0%} of its mean, or by chance if that is more",
    "lost_rate": "Of the demand that finds no stock, {:.0%} is taken to be lost while the rest waits",
}
_COSTS = ("order_cost", "holding_rate", COST_SHARE, "unit_cost")


def in_force(starters: Settings, settings: Settings, tables: Mapping[str, InputTable]) -> Settings:
    """The starter values that nothing else settles for all items."""
    settled = {SPREAD_SHARE if tables.keys() & {HISTORY, FORECAST} else "demand_model"}
    if LEAD_TIMES in tables and "" in tables[LEAD_TIMES].texts("profile")[0]:
        settled.add("lead_time_days")
    return {name: value for name, value in standing(starters, settings).items() if name not in settled}


def stand_ins(known: Known, starters: Settings) -> Part:
    """What the exports give, or the shares make, in place of a cost, a name or a spread."""
    if not known.options.exported:
        return Part()
    shares = starters | known.settings
    by_price = COST_SHARE in known.settings or "unit_cost" not in known.settings
    part = unit_costs(known, shares.get(COST_SHARE) if by_price else None) + descriptions(known)
    part += from_latest_lines(known)
    if SPREAD_SHARE in shares and HISTORY not in known.tables:
        weekly = np.maximum(known.layers.get("annual_demand"), 0) / known.layers.or_default("weeks_per_year")
        spread = np.maximum(shares[SPREAD_SHARE] * weekly, np.sqrt(weekly))  # Random sales vary by the root.
        part += Part([Layer(Tier.STARTER, {"weekly_sd": spread})])
    return part


def assumptions(known: Known, starters: Settings) -> Part:
    """Say what is assumed, and mark the items whose costs are therefore not known."""
    if not known.options.exported:
        return Part()
    layers, size = known.layers, len(known.keys)
    rated, priced = layers.holds_at_a_rate(), layers.tier("unit_cost") == Tier.PRICE
    served, sentences, invented = dict[str, Any](), [], np.zeros(size, bool)
    for name, value in starters.items():
        items = (
            priced
            if name == COST_SHARE
            else layers.tier("weekly_sd" if name in SHARES else name) == Tier.STARTER
        )
        items = items & ~known.unbought
        if name == "lost_rate":
            items = items & ~layers.chose(MEASURE, "yes")
        elif name == "lead_time_days":
            items = items & ~layers.takes_profile()
        elif name in _COSTS[1:]:  # They matter only where the holding cost comes from them.
            items = items & rated
        if count := int(np.count_nonzero(items)):
            some = f" for {count:,} of {counted(size, 'item')}" if count < size else ""
            sentences.append(
                _SENTENCES.get(name, f"{name} is taken to be {{}}").format(value) + f"{some} ({name})."
            )
        served[name] = items
        invented |= items & (layers.get("lost_margin") > 0 if name == "lost_rate" else name in _COSTS)
    facts = {"assumed": sentences, "starter_items": served, "invented_costs": invented}
    at_par = bool(priced.any()) and (starters | known.settings).get(COST_SHARE) == 1
    return Part(
        facts=facts | {"estimated_costs": priced if priced.any() else None, "unit_cost_is_price": at_par}
    )
