"""What the forecast says of each item, and of its stock in the days ahead."""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, given_or
from ..forecasting.outlook import ASSUMED_SPREAD
from ..inputs.arguments import Inputs
from ..inputs.items import Items
from ..inputs.stock_lists import Dated
from ..stock.state import Stock


def _stockout(items: Items, _: Floats, stock: Stock, expected: Dated) -> Floats:
    """The first day that the stock cannot serve, counting the open orders that have come by then."""
    stock, last = stock.with_orders(expected.quantity, expected.days, expected.item), np.zeros(len(items))
    np.maximum.at(last, stock.item, stock.due)
    # What is taken out of the stock on a day cannot make it run out before that day.
    since = np.where(np.diff(stock.item, prepend=-1) == 0, np.roll(stock.due, 1), 0.0)
    found = np.maximum(items.ahead.days_until(stock.position), np.floor(last))
    lasts = np.maximum(items.ahead.take(stock.item).days_until(stock.supply_before()), np.floor(since))
    np.fmin.at(found, stock.item[lasts < stock.due], lasts[lasts < stock.due])
    return found


def _error(items: Items, *_: object) -> Floats:
    assert items.outlook is not None
    return np.where(items.outlook.flat, np.nan, items.outlook.error)[items.row]


# Each takes the items, their lead times, their stock and its other movements.
RESULTS: dict[str, Callable[[Items, Floats, Stock, Dated], Floats]] = {
    "lead_time_forecast": lambda items, days, *_: items.demand_over(days),
    "annual_forecast": lambda items, *_: items.ahead.year(),
    "forecast_error": _error,
    "days_of_cover": lambda items, _, stock, __: items.ahead.days_until(stock.net),
    "days_to_stockout": _stockout,
}


def forecast_notes(inputs: Inputs, orders: Floats, planned: Bools) -> dict[str, Bools]:
    """Texts for the items' notes, and the items that each is for."""
    if (outlook := inputs.outlook) is None:
        return {}
    theirs = inputs.foreseen
    ours = theirs & ~outlook.flat
    stopped, overruled = ours & outlook.stopped, ours & outlook.overruled
    on_hand, on_order = inputs.column("on_hand"), given_or(inputs.column("on_order"), 0.0)
    unstocked = planned & (on_hand + on_order <= 0) & (orders == 0) & (inputs.column("discontinued") != 1)
    if inputs.links is not None or inputs.dates or inputs.closures:
        alone = inputs.links is None or inputs.links.alone
        unstocked &= alone & inputs.order_days.is_open(0)
        theirs, stopped = theirs & (inputs.holder == np.arange(inputs.count)), stopped & inputs.bought
    notes = {
        "It is out of stock, but an order would cost more than the sales that it would save now. To stock "
        "it all the same, give a service target": unstocked,
        "It has too little history to forecast, so its demand is taken as steady, at annual_demand or else "
        "at its average so far": outlook.flat & ~outlook.own,
        "Your forecast is used for the periods that it covers": outlook.own,
        f"With no weekly_sd, a period is taken to be about {ASSUMED_SPREAD:.0%} off": outlook.assumed,
        "It seems to have stopped selling. If it was only out of stock, give the In stock table, and if it "
        "will sell again, the Forecast table": stopped,
        "One period far above all others was counted as a one-off": ours & outlook.one_off,
        "Its annual_demand is not used. To replace our forecast, give the Forecast table": overruled,
    }
    return {f"{text}.": rows & theirs for text, rows in notes.items()}
