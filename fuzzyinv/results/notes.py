"""What a planner should know about an item that was planned."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, ratio
from ..demand.cost import Choice
from ..demand.discrete.exposure import fill_with_losses
from ..demand.discrete.fitted import SLOW
from ..demand.discrete.rhythm import falls_into_step
from ..demand.history.loss_table import history_notes
from ..demand.normal import psi
from ..inputs.arguments import Inputs
from ..inputs.items import Items
from ..inputs.rules import lines_needed
from ..search.ceiling import is_over
from ..search.optimiser import measured
from .figures import TODAY, Figures

NO_DEMAND = "No demand: order nothing."
ONLY_OWED = "No demand: order only what is owed to customers."
_DISCONTINUED = "It is discontinued, so today's order is only what is owed to customers."
_FLOOR = "More safety stock would not pay, so the floor min_safety_factor holds."
_FREE = "Ordering is free, so order as demand comes. Set pack_size or min_order for a lot size."
_ROUGH = "It runs short so much that its cost is only rough."
_FILL = (
    "The paper's formula understates this fill rate by over a point, as the order quantity is small beside "
    "the spread of demand. For a truer figure, set review_days (1 if you can order every day)."
)
_FRACTION = (
    "If it is stocked in whole units, the fraction in the reorder point counts for nothing and the service "
    "is not as shown: set whole_units to yes."
)
_IN_STEP = (
    "Demand is steady and an order lasts about a whole number of reviews, so lost sales can repeat in "
    "every cycle, and the fill rate may be a few points from the one shown."
)
_ROUNDED = "The order quantity given is costed as the nearest whole number."
_HALF_TODAY = "To cost today's policy, give both current_order_quantity and current_reorder_point."
_ROUGH_TODAY = "Today's policy runs short so much that its cost is only rough."
_LONG = "An order lasts over a year. To limit that, set max_cover_days."
_OVER_COVER = (
    "Its smallest order, with the safety stock that its targets and min_safety_factor call for, lasts longer "
    "than max_cover_days."
)
_FIRST_BREAK = (
    "It has no unit_cost for a small order, so its first price break is taken as its minimum order."
)
_TOGETHER = (
    "Its fill rate is that of ordering with its supplier's other items, less often than it would alone."
)
# One percentage point of service.
_POINT = 0.01


def notes(figures: Figures) -> NDArray[Any]:
    items, choice, given = figures.items, figures.choice, figures.inputs.values
    cases = {
        _FLOOR: _at_floor(items, choice) & figures.optimised,
        _FREE: choice.quantity == 0,
        _ROUGH: _beyond_model(choice),
        _FILL: _fill_understated(items, choice),
        _FRACTION: _fraction_matters(items, choice),
        _TOGETHER: figures.served_less,
    }
    if figures.optimised:
        cases[_LONG] = _lasts_over_a_year(items, choice)
        cases[_OVER_COVER] = is_over(items, choice)
    if figures.inputs.tiers is not None:
        cases[_FIRST_BREAK] = figures.inputs.tiers.least[items.row] > 0
    if items.review_days is not None:
        unfilled = ratio(choice.short, choice.lot)[:, None]
        cases[_IN_STEP] = falls_into_step(items, choice.quantity[:, None], unfilled)[:, 0]
    if "discontinued" in given:
        cases = {_DISCONTINUED: figures.input("discontinued") == 1} | cases
    if items.whole_units is not None:
        parts = [figures.input(name) % 1 > 0 for name in ("order_quantity", TODAY[0])]
        cases[_ROUNDED] = items.whole_units & np.logical_or(*parts)
    if any(name in given for name in TODAY):
        cases[_HALF_TODAY] = np.not_equal(*(np.isnan(figures.input(name)) for name in TODAY))
        rows, today = figures.today
        cases[_ROUGH_TODAY] = np.isin(np.arange(len(items)), rows[_beyond_model(today)])
    from_history = items.is_model("history")
    if from_history.any():
        cases |= {text: applies & from_history for text, applies in history_notes(items).items()}
    # Items share their few texts, so each mix of cases is written once.
    cases = {text: applies for text, applies in cases.items() if applies.any()}
    code = np.zeros(len(items), dtype=np.intp)
    for place, applies in enumerate(cases.values()):
        code[applies] += 1 << place
    texts = np.empty(2 ** len(cases), dtype=object)
    for mix in np.flatnonzero(np.bincount(code)).tolist():
        texts[mix] = " ".join(text for place, text in enumerate(cases) if mix >> place & 1)
    return texts[code]


def split_orders(inputs: Inputs, orders: Floats) -> dict[int, str]:
    """A text for each item whose order today is above its max_order."""
    if "max_order" not in inputs.values:
        return {}
    with np.errstate(all="ignore"):
        count = lines_needed(orders, inputs.line_limits[1])
    return {
        item: f"Today's order is above max_order, so place it as {count[item]:,.0f} orders."
        for item in np.flatnonzero(count > 1).tolist()
    }


def _lasts_over_a_year(items: Items, choice: Choice) -> Bools:
    long = choice.quantity > items.ahead.year()
    return long if items.max_cover_days is None else long & np.isnan(items.max_cover_days)


def _at_floor(items: Items, choice: Choice) -> Bools:
    """A whole reorder point of 0 or less needs no excuse."""
    floor = (choice.sd > 0) & (np.abs(choice.safety_factor() - items.least_factor()) < 1e-12)
    if items.whole_units is None:
        return floor
    point = choice.reorder_point(items)
    whole = (choice.sd > 0) & (point > 0) & (point == items.least_point(choice.days, choice.sd))
    return np.where(items.whole_units, whole, floor)


def _beyond_model(choice: Choice) -> Bools:
    """Equation (1) counts a backlog as negative stock, and takes shortages to be small beside Q."""
    return (choice.short > choice.lot) | (choice.quantity / 2 + choice.stock < 0)


def _fill_understated(items: Items, choice: Choice) -> Bools:
    """1 − B/Q counts a backlog again in each cycle that it lasts, and lets a lost sale take stock."""
    found = items.is_model("normal") & ~items.is_discrete() & (choice.sd > 0)
    found &= choice.short > _POINT * choice.quantity
    items, choice = items.take(found), choice.take(found)
    width = np.maximum(choice.quantity, 1e-6 * choice.sd)
    first, middle, last = (choice.sd * psi((choice.stock + width * part) / choice.sd) for part in (0, 0.5, 1))
    point, lead_demand = choice.reorder_point(items), items.demand_to_cover(choice.days)
    short, backlog = np.clip((first - last) / width, 0.0, 1.0), (first + 4 * middle + last) / 6
    overlap = 1 - ratio(width, point)
    true = fill_with_losses(short, backlog, lead_demand, point + width / 2, overlap, items.lost_rate)
    found[found] = true - np.maximum(1 - first / width, 0.0) > _POINT
    return found


def _fraction_matters(items: Items, choice: Choice) -> Bools:
    """The slow movers whose cycle service is over a point lower once r is rounded down."""
    found = ~items.is_whole() & (choice.sd > 0) & (items.demand_to_cover(choice.days) < SLOW)
    if items.history is not None:
        sales = items.history.take(items.row[found]).demand
        found[found] = ~(np.floor(sales) < sales).any(axis=1)
    items, choice = items.take(found), choice.take(found)
    [stated] = measured(items, choice, "service")
    choice.stock = choice.stock - (choice.reorder_point(items) + 1e-9) % 1
    found[found] = stated - measured(items, choice, "service")[0] > _POINT
    return found
