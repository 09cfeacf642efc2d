"""What a plan promises, against what it delivers on the history."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, blocks
from ..inputs.arguments import Inputs
from ..inputs.faults import InputError, checked
from ..inputs.fields import CODES
from ..inputs.history import History, day_by_day, period_starts
from ..results.figures import Figures
from ..results.policy import Policy
from ..search.solution import searched
from .backtest import backtest
from .comparison import Comparison, Deferred
from .simulator import Replay, block_size, run

# The normal model misleads when its items fall short of their promise by this much on average.
_MISLEADING_GAP = 0.02
# Demand has clearly shifted when it changes by this factor, and by this many standard errors.
_SHIFT_FACTOR = 1.5
_SHIFT_ERRORS = 3
_SHIFT_WEEKS = 4


@dataclass(frozen=True)
class RealityCheck:
    """`fitted` replays the plan on the whole history.

    `later` plans again from the first `split_days` alone, and replays that on the `later_days` after them.
    `shift` is each item's later demand over its earlier demand, and `shifted` marks the clear changes.
    `far_from_history` marks the replayed items whose given annual demand is over 10% away from the history.

    An item under a forecast, a supplier's terms or an offer, or in a chain of locations, follows no fixed
    policy, so it has no `fitted`. Its `later` is the "plan" of a backtest, if it is in that test's sample.
    """

    fitted: Comparison
    later: Comparison
    split_days: int
    later_days: int
    shift: Floats
    shifted: Bools
    far_from_history: Bools
    misleads: bool


def reality_check(policy: Policy, *, split: int | None = None) -> RealityCheck:
    """Replay a plan on its own history. The honest test plans on `split` periods: two thirds if None."""
    figures = checked(policy, Policy, "policy")._figures
    replanned = is_replanned(figures.inputs)
    figures = figures.take(~replanned[figures.items.row])
    history = figures.inputs.history
    if history is None:
        raise InputError("a reality check needs history: give it to solve")
    # A copy, because the honest test is run when first looked at, and the caller may reuse the array.
    history = History(history.demand.copy(), history.period_days)
    periods = history.demand.shape[-1]
    asked, split = split, round(periods * 2 / 3) if split is None else split
    if not 0 <= split <= periods:
        raise InputError(f"split must be from 0 to {periods}, not {split}")
    earlier, later = (History(part, history.period_days) for part in np.hsplit(history.demand, [split]))

    fitted = _compare(figures, history, 0)
    normal = fitted.tested & (figures.inputs.model == CODES["normal"])
    gaps = (fitted.promised_fill - fitted.replayed_fill)[normal]
    far = np.zeros(figures.inputs.count, dtype=bool)
    far[figures.items.row] = figures.items.far_from_history()
    starts = period_starts(periods, history.period_days)

    def honest() -> Comparison:
        found = _compare(_planned_on(earlier, figures.inputs, figures.items.row), history, split)
        if replanned.any() and (test := backtest(policy, split=asked)).runs:
            theirs = replanned[test.items]
            for name, column in vars(test.runs["plan"]).items():
                getattr(found, name)[test.items[theirs]] = column[theirs]
        return found

    shift, shifted = _shift(earlier, later)
    return RealityCheck(
        fitted,
        Deferred(honest),
        int(starts[split]),
        int(starts[-1] - starts[split]),
        shift,
        shifted & ~figures.inputs.foreseen,
        far_from_history=far & fitted.tested,
        misleads=bool(gaps.size and gaps.mean() > _MISLEADING_GAP),
    )


def is_replanned(inputs: Inputs) -> Bools:
    """The items whose orders follow no fixed policy of their own."""
    suppliers, found = inputs.suppliers, inputs.foreseen
    if suppliers is not None:
        found = found | suppliers.has_terms[suppliers.code]
    if inputs.links is not None:
        found = found | (inputs.source >= 0) | inputs.links.sources.receives(inputs.count)
    return found if inputs.sourcing is None else found | (inputs.sourcing.taken >= 0)


def _planned_on(earlier: History, inputs: Inputs, rows: Ints) -> Figures:
    """The same items planned again. Demand figures that the user gave may know the later days, so they go."""
    demand, sd = earlier.annual_demand(inputs.column("weeks_per_year")), earlier.weekly_sd()
    inputs = replace(
        inputs, history=earlier, values=inputs.values | {"annual_demand": demand, "weekly_sd": sd}
    )
    items = inputs.items(rows[(demand[rows] > 0) & (sd[rows] >= 0)])
    return Figures(inputs, searched(replace(inputs, suppliers=None), items)[0])


def _compare(figures: Figures, history: History, split: int) -> Comparison:
    items, count = figures.items, figures.inputs.count
    lengths = np.diff(period_starts(history.demand.shape[1], history.period_days))
    found = Replay.empty(count)
    for block in blocks(len(items), block_size(lengths.sum())):
        some = figures.take(block)
        theirs = history.take(some.items.row)
        sold, end = day_by_day(theirs)
        begin = ~np.isnan(theirs.demand[:, :split]) @ lengths[:split]
        found.put(some.items.row, run(some, sold, begin, end))
    fill, cost, service = np.full((3, count), np.nan)
    fill[items.row], cost[items.row] = figures.fill_rate(), figures.annual_cost()
    service[items.row] = figures.cycle_service()
    return Comparison.of(found, fill, cost, service)


def _shift(earlier: History, later: History) -> tuple[Floats, Bools]:
    before, after = earlier.annual_demand(1), later.annual_demand(1)
    weeks = [part.periods * part.period_days / 7 for part in (earlier, later)]
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(earlier.weekly_sd() ** 2 / weeks[0] + later.weekly_sd() ** 2 / weeks[1])
        shift = np.where(before > 0, after / before, np.nan)
    large = (shift > _SHIFT_FACTOR) | (shift < 1 / _SHIFT_FACTOR)
    clear = np.abs(after - before) > _SHIFT_ERRORS * error
    return shift, large & clear & (np.minimum(*weeks) >= _SHIFT_WEEKS)
