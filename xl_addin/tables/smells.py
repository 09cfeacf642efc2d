"""Warnings of figures that are allowed but look like a mistake of units."""

import numpy as np

from fuzzyinv.arrays import Floats

from .draft import Draft


def _typical(values: Floats) -> float:
    """The median of a sample of the figures above 0. NaN, which passes every test, if there are none."""
    values = values[:: 1 + len(values) // 2000]
    values = np.sort(values[np.isfinite(values) & (values > 0)])
    return float(values[len(values) // 2]) if len(values) else np.nan


def unit_smells(draft: Draft, days: Floats, from_history: bool) -> list[str]:
    items, get = draft.items, draft.get
    demand, holding = get("annual_demand"), get("holding_cost")
    with np.errstate(all="ignore"):
        spread = np.nan if from_history else _typical(get("weekly_sd") / (demand / 52))
        cover = _typical(np.sqrt(2 * get("order_cost") / (holding * demand)))  # years in one plain order
        of_cost, of_margin = _typical(holding / get("unit_cost")), _typical(holding / get("lost_margin"))
        rate, lead = _typical(get("holding_rate")), _typical(days)
    unsaid = "lead_time_days" in items and not items.period("lead_time_days")
    demand_unsaid = "annual_demand" in items and not items.period("annual_demand")
    spread_unsaid = "weekly_sd" in items and not items.period("weekly_sd")
    smells = {
        f"weekly_sd is typically {spread:,.0f} times a week's demand. Is annual_demand really for a year, and "
        "weekly_sd for a week?": spread > 8,
        f"weekly_sd is typically {spread:.1%} of a week's demand. Is it in units, and for a week?": spread
        < 0.01,
        f"A typical order would last {cover:,.0f} years. Are annual_demand and holding_cost both for a year?": cover
        > 10,
        "A typical order would last under a day. Is holding_cost for one unit, and order_cost for a whole "
        "order?": cover < 1 / 365,
        f"holding_cost is typically {of_cost:.1%} of unit_cost. Is it for one unit and a year?": of_cost > 1
        or of_cost < 0.02,
        f"holding_cost is typically {of_margin:,.0f} times lost_margin. Are both money for one unit, not "
        "percentages?": of_margin > 20,
        f"holding_rate is typically {rate:.1%}. Is it for a year?": rate < 0.03,
        f"The lead time has no unit, and was taken as days. It is typically {lead:g}: if that is weeks, say so "
        "in its header.": unsaid and lead <= 8,
        f"The lead time is typically {lead:,.0f} days. Is it in days?": lead > 365,
        "The demand column has no unit of time, and was taken as for a year. If it is not, say so in its header, "
        'as in "Monthly demand".': demand_unsaid,
        "The spread of demand has no unit of time, and was taken as for a week. If it is not, say so in its "
        'header, as in "Monthly SD".': spread_unsaid,
    }
    return [f"{items.grid.place}: {text}" for text, smelt in smells.items() if smelt]
