"""Warnings of figures that are allowed but look like mistakes, and the order of all warnings."""

from collections.abc import Sequence

import numpy as np

from fuzzyinv.face import LARGEST, Bools, Floats
from xl_addin.wording import listed

from .columns.headers import stated_period
from .columns.spellings import squashed, words
from .columns.table import InputTable
from .declaration import SUPPLIERS
from .known import Known
from .layers import Layers, Tier
from .problems import Caution

# A figure this many times the next lower one stands out. A misplaced decimal mark moves one by 100 or more.
_OUT_OF_LINE = 30
_OWED_DAYS = 28  # beyond the lead time: how long customers may well have been waiting


def in_order(warnings: Sequence[str], layers: Layers) -> list[str]:
    """By the share of the year's purchases that each concerns, or of the items where costs are not known."""
    demand, cost = (
        np.clip(layers.get(name, Tier.STARTER), 0, LARGEST) for name in ("annual_demand", "unit_cost")
    )
    worth = demand * cost
    known = np.isfinite(worth)
    worth = np.where(known, worth, worth[known].mean()) if worth[known].any() else np.ones(len(worth))

    def weight(text: str) -> float:
        if not isinstance(text, Caution):
            return 1.0
        return text.share if text.items is None else float(worth[text.items].sum() / worth.sum())

    return list(map(str, sorted(dict.fromkeys(warnings), key=weight, reverse=True)))


def implausible(known: Known) -> list[str]:
    for table in known.lists:
        _warn_of_unit_columns(table)
    return [*_wrong_units(known), *_odd_items(known), *_idle_minimums(known)]


def _far_above(values: Floats) -> Bools:
    """The few figures that stand apart at the top of at least three."""
    ordered = np.sort(values[np.isfinite(values) & (values > 0)])
    top = ordered[-2 - len(ordered) // 100 :] if len(ordered) > 2 else ordered[:0]
    steps = np.flatnonzero(top[1:] > _OUT_OF_LINE * top[:-1])
    return values > (top[steps[0]] if len(steps) else np.inf)


def _odd_items(known: Known) -> list[str]:
    layers, keys, found = known.layers, known.keys, list[str]()
    if "on_hand" not in layers and "unit_cost" not in layers:
        return []
    stock, demand = layers.get("on_hand"), layers.get("annual_demand")
    cost = layers.get("unit_cost", Tier.SETTING)
    with np.errstate(all="ignore"):
        table, days = known.list_with("on_hand"), known.said.facts["lead_time"].normal_days + _OWED_DAYS
        # Under our own header, the stock is less backorders.
        is_net = table is None or table.headers[table.index("on_hand")] == "on_hand"
        below = stock < (-np.nan_to_num(demand) * days / 364 if is_net else 0)
        checks = (
            (
                "on_hand",
                stock,
                below,
                "is below 0, and was read as owed to customers. It may be a booking error",
            ),
            (
                "on_hand",
                stock,
                _far_above(stock) & ~(stock < 2 * demand) & ~known.derived,
                "is far above every other stock, and years of sales. Check it",
            ),
            (
                "unit_cost",
                cost,
                _far_above(cost) & _far_above(cost * demand),
                "is far above every other price. Check its unit and its decimal mark",
            ),
            (
                "unit_cost",
                cost,
                _far_above(1 / cost) & _far_above(1 / (cost * demand)),
                "is far below every other price. Check its unit and its decimal mark",
            ),
        )
    for name, values, odd, text in checks:
        if len(items := np.flatnonzero(odd & ~keys.blank)):
            worst = int(items[np.argmax(np.abs(values[items]))])
            others = f" The same goes for {keys.listed(items[items != worst])}." * (len(items) > 1)
            place = layers.problem(worst, name, "").place
            found.append(
                Caution(f"{place}: {values[worst]:,.10g} for {keys.label(worst)} {text}.{others}", items)
            )
    return found


def _typical(values: Floats) -> float:
    """The median of a sample of the figures above 0. NaN, which passes every test, if there are none."""
    values = values[:: 1 + len(values) // 2000]
    values = np.sort(values[np.isfinite(values) & (values > 0)])
    return float(values[len(values) // 2]) if len(values) else np.nan


def _warn_of_unit_columns(items: InputTable) -> None:
    """An ERP may keep a figure's unit in a column of its own: weeks, or a price for 100 pieces."""
    for index in items.unread:
        header = items.headers[index]
        if {"unit", "units", "uom", "per", "basis"}.intersection(words(header)):
            texts = items.texts_at(index)[0][:20]
            for_many = squashed(header) in ("priceunit", "costunit", "priceper") and "unit_cost" in items
            units = [text for text in texts if stated_period(text) or (for_many and text not in ("", "1"))]
            if units:
                cure = "Convert the figures to one unit, and name any unit of time in their header."
                items.warn(index, f"gives units that were not applied: {listed(units)}. {cure}")


def _wrong_units(known: Known) -> list[str]:
    layers, facts = known.layers, known.said.facts
    days = np.broadcast_to(facts["lead_time"].normal_days, len(known.keys))
    from_history = "history" in facts and facts["history_summary"].used.any()

    def get(name: str) -> Floats:
        return layers.get(name, Tier.SETTING if name in ("unit_cost", "holding_rate") else Tier.NONE)

    demand, holding = get("annual_demand"), get("holding_cost")
    with np.errstate(all="ignore"):
        spread = np.nan if from_history else _typical(get("weekly_sd") / (demand / 52))
        cover = _typical(np.sqrt(2 * get("order_cost") / (holding * demand)))  # years in one plain order
        of_cost, of_margin = _typical(holding / get("unit_cost")), _typical(holding / get("lost_margin"))
        rate, lead = _typical(get("holding_rate")), _typical(days[~known.linked("supplied_by")[0]])

    # A workbook stores 25% as 0.25, which is also a fair cost. But a cost would vary with the unit cost.
    costs, prices = (np.unique(v[v > 0]) for v in (holding[:2000], get("unit_cost")[:2000]))
    like_rate = (
        known.list_with("holding_cost") is not None and 0 < 2 * len(costs) <= len(prices) and costs[-1] < 1
    )

    def unsaid(name: str) -> bool:
        return any(name in table and not table.period(name) for table in known.lists)

    relabel = "If it is not, say so in its header."
    checks = [
        (
            spread > 8,
            f"weekly_sd is typically {spread:,.0f} times a week's demand. Is annual_demand really for a "
            "year, and weekly_sd for a week?",
        ),
        (spread < 0.01, f"weekly_sd is typically {spread:.1%} of a week's demand. Is it in units a week?"),
        (cover > 10, f"A typical order would last {cover:,.0f} years. Are demand and holding_cost yearly?"),
        (cover < 1 / 365, "A typical order would last under a day. Is order_cost for a whole order?"),
        (
            of_cost > 1 or of_cost < 0.02,
            f"holding_cost is typically {of_cost:.1%} of unit_cost. Is it for one unit and a year?",
        ),
        (like_rate, "holding_cost was read as money. If it is a share of unit_cost, head it Holding rate."),
        (of_margin > 20, f"holding_cost is typically {of_margin:,.0f} times lost_margin. Are both money?"),
        (rate < 0.03, f"holding_rate is typically {rate:.1%}. Is it for a year?"),
        (lead > 365, f"The lead time is typically {lead:,.0f} days. Is it in days?"),
        (
            unsaid("lead_time_days") and lead <= 8,
            f"The lead time, typically {lead:g}, was taken to be in days. {relabel}",
        ),
        (unsaid("annual_demand"), f"Demand was taken to be for a year. {relabel}"),
        (unsaid("weekly_sd"), f"The spread of demand was taken to be for a week. {relabel}"),
    ]
    return [f"{known.keys.homes[0].grid.place}: {text}" for odd, text in checks if odd]


def _idle_minimums(known: Known) -> list[str]:
    if not (minimums := known.said.facts.get("min_order_values")):
        return []
    layers, start = known.layers, f"{known.tables[SUPPLIERS].grid.place}: the minimum order values"
    if np.isnan(layers.get("on_hand")).all():
        return [
            f"{start} change nothing, since no order is worked out without the stock. Give Items an "
            "on_hand column."
        ]
    priced = set(np.array(layers.labels("supplier"), object)[layers.get("unit_cost") > 0])
    unpriced = [name for name in minimums if name not in priced]
    return [f"{start} cannot be checked for {listed(unpriced, 3)}. Give their items a unit_cost."] * bool(
        unpriced
    )
