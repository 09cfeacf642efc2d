"""What has left the stock since a past day: sales, as far as the history tells, and what others drew."""

import numpy as np

from fuzzyinv.face import MOST_DEPTH, Bools, Floats, Ints

from ..tables import Catalogue

_RECENT_DAYS = 28  # The days after the history are taken to sell as these did.
# A guess may be off by this share, and by two deviations of a Poisson count.
_GUESS_SHARE, _GUESS_DEVIATIONS = 0.3, 2


def sold_since(catalogue: Catalogue, items: Ints, days: Floats, most: Floats) -> tuple[Floats, Floats]:
    """The units that each of `items` sold in its last `days`, and how far off that may be.

    `most` bounds what is guessed for the days that the history does not reach.
    """
    history, known, prorated = catalogue.history, np.zeros(items.size), np.zeros(items.size)
    rate, gap = np.nan_to_num(catalogue.values["annual_demand"][items]) / 364, days
    if history is not None and items.size:
        length, gap = history.period_days, np.minimum(days, max(catalogue.days_since_history, 0))
        periods = (days - gap) / length
        recent, whole = max(round(_RECENT_DAYS / length), 1), periods.astype(np.intp)
        sales = _latest_first(catalogue, items, max(recent, int(whole.max()) + 1))
        rows, part = np.arange(items.size), periods - whole
        known = np.cumsum(sales, axis=1)[rows, whole] - (1 - part) * sales[rows, whole]
        prorated = np.minimum(part, 1 - part) * sales[rows, whole]
        rate = sales[:, :recent].mean(axis=1) / length
    guessed = np.minimum(rate * gap, most)
    unsure = guessed + prorated
    return known + guessed, _GUESS_SHARE * unsure + _GUESS_DEVIATIONS * np.sqrt(unsure)


def draws(catalogue: Catalogue) -> tuple[Ints, Ints, Floats]:
    """Who takes from whom, and how many for one: kits from their parts, and locations from their sources."""
    arguments = catalogue.arguments
    source, kits = np.asarray(arguments.get("supplied_by", []), float), arguments.get("kits")
    # A kit is assembled where it is listed, so it draws on its parts alone.
    shops = np.setdiff1d(np.flatnonzero(source >= 0), kits.kit if kits else []).astype(np.intp)
    links = [(shops, source[shops].astype(np.intp), np.ones(shops.size))]
    links += [(kits.kit, kits.item, kits.quantity)] if kits else []
    takers, givers, factors = map(np.concatenate, zip(*links, strict=True))
    return takers, givers, factors


def serves_others(catalogue: Catalogue) -> Bools:
    """The items whose demand is not only their own sales."""
    arguments, rows = catalogue.arguments, np.arange(len(catalogue.skus))
    owed = arguments["customer_orders"].item if "customer_orders" in arguments else []
    others = np.concatenate([draws(catalogue)[1], arguments.get("replaced_by", []), owed])
    return np.isin(rows, others) | (np.asarray(arguments.get("like", np.nan)) >= 0)


def drawn_since(catalogue: Catalogue, gained: Floats, sold: Floats) -> tuple[Floats, Floats]:
    """What others took from each item, and its error. `gained` is each one's rise in stock plus sales."""
    (takers, givers, factors), drawn = draws(catalogue), np.zeros(gained.size)
    for _ in range(MOST_DEPTH if takers.size else 0):
        drawn = np.bincount(givers, factors * (gained + drawn)[takers], gained.size).astype(float)
    # Where an item's own sales are as large, they may be those very issues.
    unsure = np.where(sold >= 0.8 * drawn, np.maximum(drawn, 0.0) / 2, 0.0)
    return drawn - unsure, unsure


def _latest_first(catalogue: Catalogue, items: Ints, periods: int) -> Floats:
    """Sales as they were, where the history allows for a time out of stock."""
    assert catalogue.history is not None
    demand = np.atleast_2d(catalogue.history.demand)
    sales = np.zeros((len(demand), periods))
    sales[:, : demand.shape[1]] = demand[:, ::-1][:, :periods]
    if (out := catalogue.history.time_out) is not None:
        back = demand.shape[1] - 1 - out.period
        sales[out.item[back < periods], back[back < periods]] = out.sold[back < periods]
    return np.nan_to_num(sales[items])
