"""The loss function of an item's own demand, as a table.

Stock is looked at once a day. A unit sold on some day is short if the demand ahead of it, over the lead time
before that day and earlier on that day, is more than the stock position was. That demand, X, is the
lead-time demand plus the undershoot of the reorder point. The table holds E(X − x)⁺.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Columns, Floats, Ints, ratio
from ...inputs.history import day_by_day, in_whole_units
from ...inputs.items import Items
from ...numerics.gamma import Gamma

CELLS = 128
# Closer together at the low end, so that one huge order does not coarsen the rest.
_SPACING = np.linspace(0, 1, CELLS + 1) ** 2

# What an item needs for its own pattern to say more than its mean and spread do.
_ENOUGH_DAYS = 56
_ENOUGH_LEAD_TIMES = 3
_ENOUGH_SALES = 10
_LONGEST_PERIOD = 7


@dataclass
class LossTable(Columns):
    """`loss` at nodes from `bottom` to `bottom + width`, a row an item; `sd` is the spread of X."""

    bottom: Floats
    width: Floats
    sd: Floats
    loss: Floats

    def nodes(self) -> Floats:
        return _nodes(self.bottom, self.width)

    def cell(self, x: Floats) -> Ints:
        """The cell of each x, where x has a row for each item."""
        return _cell(x, self.bottom, self.width)


def loss_table(items: Items, days: Floats) -> LossTable:
    bottom, width, sd = np.empty((3, len(items)))
    table = LossTable(bottom, width, sd, np.empty((len(items), CELLS + 1)))
    own = has_own_pattern(items)
    for build, rows in ((_observed, own), (_gamma, ~own)):
        if rows.any():
            some = items.take(rows)
            table.put(rows, build(some, *some.on_calendar(days[rows])))
    return table


def has_own_pattern(items: Items) -> Bools:
    return ~np.any(list(_stand_ins(items).values()), axis=0) & (items.annual_demand > 0)


def history_notes(items: Items) -> dict[str, Bools]:
    """Texts for the items' notes, and the items that each is for."""
    stand_ins = _stand_ins(items)
    # The negative binomial is a gamma distribution of rates, counted in whole units.
    shapes = {"": ~items.is_whole(), " in whole units": items.is_whole()}
    notes = {
        f"{why}, so a gamma distribution{shape} stands in for its own pattern.": rows & theirs
        for why, rows in stand_ins.items()
        for shape, theirs in shapes.items()
    }
    scaled = items.far_from_history() & ~np.any(list(stand_ins.values()), axis=0)
    return notes | {"Its history is scaled to annual_demand, which is over 10% away from it.": scaled}


def _stand_ins(items: Items) -> dict[str, Bools]:
    """Each reason not to use an item's own pattern, and its items. An item has one reason at most."""
    if items.history is None:
        return {"It has no history": np.ones(len(items), dtype=bool)}
    history = items.history.take(items.row)
    none = history.periods == 0
    if history.period_days > _LONGEST_PERIOD:
        return {"It has no history": none, "Its history is by the month": ~none}
    longest, _ = items.on_calendar(items.lead_times().normal_days + items.review())
    short = history.periods * history.period_days < np.maximum(_ENOUGH_DAYS, _ENOUGH_LEAD_TIMES * longest)
    return {
        "It has no history": none,
        "It has little history": short & ~none,
        "It is a slow mover": (history.selling_periods < _ENOUGH_SALES) & ~short,
    }


def _observed(items: Items, days: Floats, lead_sd: Floats) -> LossTable:
    """X from every recorded day: uniform between the window before the day and that plus the day's sales."""
    assert items.history is not None
    sold, count = day_by_day(items.history.take(items.row))
    share = sold / sold.sum(axis=1, keepdims=True)
    so_far = np.pad(np.cumsum(share, axis=1), ((0, 0), (1, 0)))
    # In units of the whole history's demand, which is scaled to the item's annual demand.
    unit = items.annual_demand / (7 * items.weeks_per_year) * count
    item, day = np.nonzero(share)
    factor = widening(count, days)

    def window(length: Floats) -> Floats:
        # The history is taken as a ring, so that the first days have a window too.
        laps, start = np.divmod(day - length[item], count[item])
        whole = np.minimum(start.astype(np.intp), count[item] - 1)
        seen = so_far[item, day] - so_far[item, whole] - (start - whole) * share[item, whole] - laps
        mean = (length / count)[item]
        return mean + (seen - mean) * factor[item]

    lengths, chances = three_lead_times(days, lead_sd)
    starts = np.concatenate([window(length) for length in lengths])
    weight = np.concatenate([chance[item] for chance in chances])
    size, item = np.tile(share[item, day], len(lengths)), np.tile(item, len(lengths))

    bottom, top = np.full(len(items), np.inf), np.zeros(len(items))
    np.minimum.at(bottom, item, starts)
    np.maximum.at(top, item, starts + size)
    starts, width = starts - bottom[item], top - bottom
    nodes = _nodes(np.zeros(len(items)), width)

    def squares_above(x: Floats) -> Floats:
        """The sum of ((x − node)⁺)² at each node, from three running sums."""
        place = item * (CELLS + 1) + _cell(x[:, None], np.zeros(x.size), width[item])[:, 0]
        sums = [
            np.bincount(place, weight * power, nodes.size).reshape(nodes.shape) for power in (1, x, x * x)
        ]
        ones, firsts, seconds = (np.cumsum(each[:, ::-1], axis=1)[:, ::-1] for each in sums)
        return seconds - nodes * (2 * firsts - nodes * ones)

    loss = np.maximum(squares_above(starts + size) - squares_above(starts), 0.0) / 2
    middle = starts + size / 2 - loss[item, 0]
    variance = np.bincount(item, weight * size * (middle**2 + size**2 / 12))
    return LossTable(bottom * unit, width * unit, np.sqrt(variance) * unit, loss * unit[:, None])


def widening(count: Ints, days: Floats) -> Floats:
    """Windows of L days in a history of n vary less about its own mean than about the true one, by 1 − L/n,
    and the days to come vary more about it, by 1 + L/n.
    """
    return np.sqrt((count + days) / (count - days))


def three_lead_times(days: Floats, lead_sd: Floats) -> tuple[list[Floats], list[Floats]]:
    """Three lead times, none below 0, and their chances, with the given mean and standard deviation."""
    if not lead_sd.any():
        return [days], [np.ones(days.size)]
    early = np.minimum(np.sqrt(3) * lead_sd, days)
    after = np.where(early > 0, ratio(3 * lead_sd**2, early), 0.0)
    chance = ratio(after, 3 * (early + after))
    return [days - early, days, days + after], [chance, np.full(days.size, 2 / 3), 1 / 3 - chance]


def _gamma(items: Items, days: Floats, lead_sd: Floats) -> LossTable:
    """A gamma distribution with the mean and variance that X has when days are independent."""
    daily = np.maximum(items.annual_demand / (7 * items.weeks_per_year), 1e-30)
    lump = items.daily_variance * items.days_per_week / 7 / daily
    undershoot = (daily + lump) / 2
    varies = undershoot * (daily + 5 * lump) / 6
    variance = daily * lump * days + (daily * lead_sd) ** 2
    if items.history is not None:
        history = items.history.take(items.row)
        # Sales in whole units are negative binomial, whose third moment is less than the gamma's.
        varies = np.maximum(varies - in_whole_units(history.demand) * lump / 3, undershoot**2 / 3)
        # A short history leaves doubt about the mean itself.
        recorded = np.where(history.periods > 0, history.periods * history.period_days, np.inf)
        variance += daily * lump * days**2 / recorded
    mean, variance = daily * days + undershoot, variance + varies
    sd, scale = np.sqrt(variance), variance / mean
    bottom = np.maximum(mean - 5 * sd, 0.0)
    width = mean + 6 * sd + 12 * scale - bottom
    loss = Gamma(mean[:, None], variance[:, None]).loss(_nodes(bottom, width))
    return LossTable(bottom, width, sd, np.maximum(loss - loss[:, -1:], 0.0))


def _nodes(bottom: Floats, width: Floats) -> Floats:
    return bottom[:, None] + width[:, None] * _SPACING


def _cell(x: Floats, bottom: Floats, width: Floats) -> Ints:
    along = x - bottom[:, None]
    along *= (CELLS**2 / width)[:, None]
    np.clip(along, 0.0, (CELLS - 1.0) ** 2, out=along)
    # The mask keeps a NaN inside the table.
    return np.sqrt(along, out=along).astype(np.intp) & (CELLS - 1)
