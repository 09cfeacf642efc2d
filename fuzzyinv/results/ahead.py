"""What the forecast says of each item, and of its stock in the days ahead."""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, given_or
from ..forecasting.outlook import ASSUMED_SPREAD
from ..inputs.arguments import Inputs
from ..inputs.fields import CODES
from ..inputs.items import Items
from ..inputs.open_orders import OpenOrders
from ..search.today import Stock


def stock_of(inputs: Inputs, items: Items, days: Floats) -> Stock:
    """What is on order with no due date is taken to be half way through its lead time of `days`."""
    on_hand, on_order, allocated = (
        inputs.column(name)[items.row] for name in ("on_hand", "on_order", "allocated")
    )
    listed = (inputs.open_orders or OpenOrders([], [], [])).take(items.row)
    others = np.flatnonzero((on_order > 0) & (listed.on_order(len(items)) == 0))
    orders = listed.joined(OpenOrders(others, on_order[others], np.nan))
    return Stock.of(on_hand - given_or(allocated, 0.0), orders, np.round(items.calendar_days(days) / 2))


def _cover(items: Items, _: Floats, stock: Stock) -> Floats:
    return items.foreseen().days_until(items.row, np.maximum(stock.net, 0.0)) + 0 * stock.net


def _stockout(items: Items, days: Floats, stock: Stock) -> Floats:
    """The first day that the stock cannot serve, counting the open orders that have come by then."""
    outlook, orders = items.foreseen(), stock.orders
    # Each order, with the supply that comes before it.
    before = np.cumsum(orders.quantity) - orders.quantity
    before += stock.net[orders.item] - before[np.searchsorted(orders.item, orders.item)]
    lasts = outlook.days_until(items.row[orders.item], np.maximum(before, 0.0))
    found = _cover(items, days, Stock(stock.net + orders.on_order(len(items)), orders))
    late = lasts < orders.due_days
    np.fmin.at(found, orders.item[late], lasts[late])
    return found


# Each takes the items, their lead times and their stock.
RESULTS: dict[str, Callable[[Items, Floats, Stock], Floats]] = {
    "lead_time_forecast": lambda items, days, _: items.foreseen().demand(
        items.row, 0.0, items.calendar_days(days)
    ),
    "annual_forecast": lambda items, *_: items.foreseen().year(items.row),
    "forecast_error": lambda items, *_: np.where(
        items.foreseen().flat, np.nan, items.foreseen().learned.error
    )[items.row],
    "days_of_cover": _cover,
    "days_to_stockout": _stockout,
}


def forecast_notes(inputs: Inputs, orders: Floats, planned: Bools) -> dict[str, Bools]:
    """Texts for the items' notes, and the items that each is for."""
    if (outlook := inputs.outlook) is None:
        return {}
    theirs, learned = np.full(inputs.count, inputs.model == CODES["forecast"]), outlook.learned
    ours = theirs & ~outlook.flat
    stopped, overruled = ours & learned.stopped, ours & outlook.overruled
    on_hand, on_order = inputs.column("on_hand"), given_or(inputs.column("on_order"), 0.0)
    unstocked = planned & (on_hand + on_order <= 0) & (orders == 0) & (inputs.column("discontinued") != 1)
    notes = {
        "It is out of stock, but an order would cost more than the sales that it would save now. To stock "
        "it all the same, give a service target": unstocked,
        "It has too little history to forecast, so its demand is taken as steady, at annual_demand or else "
        "at its average so far": outlook.flat & ~outlook.own,
        "Your forecast is used for the periods that it covers": outlook.own,
        f"With no weekly_sd, a period is taken to be about {ASSUMED_SPREAD:.0%} off": outlook.assumed,
        "It seems to have stopped selling. If it was only out of stock, give the In stock table, and if it "
        "will sell again, the Forecast table": stopped,
        "One period far above all others was counted as a one-off": ours & learned.one_off,
        "Its annual_demand is not used. To replace our forecast, give the Forecast table": overruled,
    }
    return {f"{text}.": rows & theirs for text, rows in notes.items()}
