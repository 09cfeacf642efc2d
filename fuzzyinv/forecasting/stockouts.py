"""Stockouts in a history: those that only a run of zeros shows, and what customers did about each."""

from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, blocks, ranges, totals
from ..inputs.history import History, in_whole_units, period_edges
from ..inputs.knowledge import Knowledge
from .averages import exact_year, moving, over, running
from .findings import HiddenStockouts, ObservedRates
from .record import STOPPED_DAYS, Record, periods_a_year
from .season import local_index
from .spans import Spans, dates

# A run of zeros is a stockout if chance would give one like it less often than this. Chosen with the firm
# "sales-only" in benchmarks.year, and with the slow items of benchmarks.ordering.
_CHANCE = 0.001
# A long history has such runs all the same. At most this share of those that are kept should be false.
_FALSE_DISCOVERIES = 0.1
# An item that falls silent after more than this share of its selling periods is intermittent by nature. A
# stockout every week, in daily sales, is just below it.
_INTERMITTENT = 0.15
# The days on either side that give the level at a run of zeros, and at a stockout that is measured. A
# judgment: the first must follow a season that is ending, and the second must have little noise.
_NEAR_DAYS, _LEVEL_DAYS = 56, 91
# A run that reaches today must be shorter than this. Chosen on the retail data of benchmarks.ordering.
_STILL_OUT_DAYS = 92
# In daily sales, each stockout of at most the first number of days stands for others that no run of zeros
# shows, which lose the sales of the second number. Chosen with the firm "sales-only" in benchmarks.year.
_SHORT_DAYS, _UNSEEN_DAYS = 5, 5
# Below this share of the usual trade, a period is closed or an item is out of season. A judgment.
_QUIET = 0.25
# Customers who wait are counted for this many days after the stock returns, or for one longer period.
_CATCH_UP_DAYS = 7
# Sales that are this many standard deviations over normal on those days are not new demand. A judgment.
_CAUGHT_UP = 2
# A lost rate whose standard error is above this says nothing. A judgment.
_NOISIEST = 1.0
# The items that give the catalogue's trade in each period, and the cells in a block. They bound the work.
_SAMPLE, _BLOCK_CELLS = 500, 1 << 17


@dataclass
class Runs(Columns):
    """From the period `first` to the one before `stop`."""

    item: Ints
    first: Ints
    stop: Ints

    @classmethod
    def of(cls, flags: Bools) -> "Runs":
        item, period = np.nonzero(np.diff(flags, prepend=False, append=False))
        return cls(item[::2], period[::2], period[1::2])

    def total(self, sums: Floats, first: Ints | None = None, stop: Ints | None = None) -> Floats:
        """From running sums, over these runs or over other periods of their items."""
        ends = self.first if first is None else first, self.stop if stop is None else stop
        earlier, later = (sums[self.item, np.clip(end, 0, sums.shape[1] - 1)] for end in ends)
        return later - earlier

    def sides(self, sums: Floats, reach: int) -> Floats:
        """The totals before the runs and after them."""
        spans = (self.first - reach, self.first), (self.stop, self.stop + reach)
        return np.array([self.total(sums, *span) for span in spans])

    def cells(self) -> tuple[Ints, Ints]:
        run, period = ranges(self.first, self.stop)
        return self.item[run], period


@dataclass
class Silences(Runs):
    chance: Floats  # of a run like it
    missed: Floats  # what would have sold in it


class Stockouts:
    """`history` has no record where `hidden` lists a stockout, nor where waiting customers caught up."""

    def __init__(self, history: History, known: Knowledge, weekdays: Floats | None) -> None:
        self.history = self._given = history
        self._demand, self._weekdays = np.atleast_2d(history.demand), weekdays
        count, periods = self._demand.shape
        self._edges = period_edges(history, -periods, 0)
        self._promoted = np.zeros(self._demand.shape, dtype=bool)
        if known.promotions and history.end:
            self._promoted = Spans.of(known.promotions, history.end).touch(count, self._edges)
        self._empty = np.zeros(count, dtype=bool) if known.on_hand is None else known.on_hand <= 0
        self.hidden, self.observed = HiddenStockouts.none(), ObservedRates.none()
        self._firsts = np.zeros(0, np.intp)
        if history.time_out is None and not (self._demand == 0).any():
            return
        self._trade, size = self._catalogue_trade(), _BLOCK_CELLS // periods + 1
        runs = reduce(
            Silences.joined, (self._silences(np.arange(count)[rows]) for rows in blocks(count, size))
        )
        runs = runs.take(_discoveries(runs.chance, int(np.sum(self._demand > 0))))
        first, last = (
            dates(history.end, day) for day in (self._edges[runs.first], self._edges[runs.stop] - 1)
        )
        self.hidden = HiddenStockouts(runs.item, first, last, runs.stop - runs.first, runs.missed)
        self._firsts = runs.first
        items = np.union1d(runs.item, history.time_out.item if history.time_out else runs.item)
        found = (self._take_out_and_measure(items[rows], runs) for rows in blocks(items.size, size))
        self.observed = reduce(ObservedRates.joined, found, self.observed)

    def made_up(self, record: Record) -> Record:
        """With the sales that were lost in stockouts too short to show, as many as the short ones suggest."""
        short = self._firsts[self.hidden.periods <= _SHORT_DAYS]
        if self._given.period_days != 1 or not short.size:
            return record
        selling = np.sum(self._demand > 0, axis=0) * 1.0
        counts = totals(short, np.ones(short.size), selling.size)
        found, chances = (moving(each, _LEVEL_DAYS) for each in (counts, selling))
        # One or two stockouts are no habit.
        rate = over(np.maximum(found - 2, 0), chances)[::-7][: len(record.sold)][::-1]
        return replace(record, sold=record.sold * (1 + _UNSEEN_DAYS * rate[:, None]))

    def _periods(self, days: float, least: int = 1) -> int:
        return max(round(days / self._given.period_days), least)

    def _usual(self, rows: Ints) -> Floats:
        """Each period's share of trade by its weekday or its length, with a mean of 1."""
        periods = self._demand.shape[1]
        if self._weekdays is None:
            return np.broadcast_to(np.diff(self._edges) / self._given.period_days, (rows.size, periods))
        return 7 * self._weekdays[rows][:, np.arange(-periods, 0) % 7]

    def _catalogue_trade(self) -> Floats:
        """How busy each period was beside those around it, and 0 where hardly any item sold."""
        demand, around = self._demand, partial(moving, reach=self._periods(_LEVEL_DAYS, 6))
        rows = np.arange(len(demand))
        if rows.size > _SAMPLE:
            rows = np.argsort(np.nansum(demand, axis=1), kind="stable")[:: -(-rows.size // _SAMPLE)]
        sold, known = demand[rows].T, ~np.isnan(demand[rows].T)
        selling, listed = np.sum(sold > 0, axis=1) * 1.0, known.sum(axis=1) * 1.0
        usual = listed * over(around(selling), around(listed))
        closed = (selling < _QUIET * usual) & (usual > 1.5)
        exposure = self._usual(rows).T * (known & ~self._promoted[rows].T & ~closed[:, None])
        # The zeros of an item that nearly always sells are what is being looked for, and are no guide.
        silent = (sold == 0) & (np.sum(sold > 0, axis=0) >= 0.75 * known.sum(axis=0))
        # Nor are the sales to customers who waited.
        marked = _marks(self._given.take(rows))[0] > 0
        exposure *= ~(_with_next(silent.T, 1) | _with_next(marked, self._periods(_CATCH_UP_DAYS))).T
        return local_index(np.nan_to_num(sold), exposure, around) * ~closed

    def _silences(self, rows: Ints) -> Silences:
        (out, sold), exposure = _marks(self._given.take(rows)), self._usual(rows) * self._trade
        # Where the planner has said when an item was out, its other zeros are real.
        zero = (sold == 0) & (exposure > _QUIET) & ~out.any(axis=1, keepdims=True)
        runs, most = self._suspects(rows, sold, zero)
        some, runs.item = np.unique(runs.item, return_inverse=True)
        plain = ~(np.isnan(sold[some]) | self._promoted[rows[some]])
        found = self._unlikely(runs, most, sold[some], exposure[some], plain)
        return replace(found, item=rows[some][found.item])

    def _take_out_and_measure(self, rows: Ints, hidden: Runs) -> ObservedRates:
        """Takes these items' stockouts out of the history, and measures them."""
        (out, sold), exposure = _marks(self._given.take(rows)), self._usual(rows) * self._trade
        runs = hidden.take(np.isin(hidden.item, rows))
        runs.item, blank = np.searchsorted(rows, runs.item), np.zeros(sold.shape, dtype=bool)
        cells = runs.cells()
        out[cells] = blank[cells] = (sold[cells] == 0) & (self._trade[cells[1]] > 0)
        # The stock ran out part of the way through the period before, and may have come late in the next.
        blank[runs.item, runs.first - 1] = True
        if self._given.period_days > 1:
            blank[runs.item, np.minimum(runs.stop, sold.shape[1] - 1)] = True
        unusable = np.isnan(sold) | self._promoted[rows]
        observed, caught_up = self._measured(sold, exposure, ~unusable & (out == 0) & ~blank, unusable, out)
        if (blank | caught_up).any():
            if self.history is self._given:
                self.history = self._given.take(np.arange(len(self._demand)))
            self.history.demand[rows] = np.where(blank | caught_up, np.nan, self._demand[rows])
        return replace(observed, item=rows[observed.item])

    def _suspects(self, rows: Ints, sold: Floats, zero: Bools) -> tuple[Runs, Floats]:
        """The runs that could be stockouts, and how surprising each is at most, by its item's other runs."""
        selling, periods = sold > 0, sold.shape[1]
        runs = Runs.of(~selling)
        zeros = runs.total(running(zero))
        inner = (runs.first > 0) & (zeros > 0)
        count, sales = np.bincount(runs.item, inner, len(sold)), selling.sum(axis=1)
        often = ((count - 1) / np.maximum(sales, 1))[runs.item]
        # An intermittent item has many silences, and this one is judged as the longest among them.
        others = np.bincount(runs.item, zeros * inner, len(sold))[runs.item] - zeros
        goes_on = (others + 1) / (others + sales[runs.item] + 2)
        most = np.where(often > _INTERMITTENT, -np.log(goes_on**zeros * count[runs.item] + 1e-300), np.inf)
        # An item that has been silent for long, and has no stock, has more often been dropped.
        longest = np.where(runs.stop < periods, STOPPED_DAYS, _STILL_OUT_DAYS * self._empty[rows][runs.item])
        wanted = (
            inner & (most > -np.log(_CHANCE)) & ((runs.stop - runs.first) * self._given.period_days < longest)
        )
        return runs.take(wanted), most[wanted]

    def _unlikely(self, runs: Runs, most: Floats, sold: Floats, exposure: Floats, plain: Bools) -> Silences:
        """The runs that neither chance nor the season explains.

        Sales come in lots of the size of the dispersion. If n were seen nearby and m are expected in the run,
        the chance of none is (1 + m/n)^−n.
        """
        sums, times = running(np.where(plain, sold, 0.0)), running(exposure * plain)
        reach, lot = self._periods(_NEAR_DAYS, 6), _dispersion(sold, exposure * plain)[runs.item]
        near, time = runs.sides(sums, reach), runs.sides(times, reach)
        level = over(near.sum(axis=0), time.sum(axis=0))
        # A season that fades on one side explains a silence. A side with few periods counts for little.
        lower = np.min(level * over(near + 3 * lot, time * level + 3 * lot), axis=0)
        length = runs.total(running(exposure * ~np.isnan(sold)))
        lots = near.sum(axis=0) / lot
        surprise = np.minimum(lots * np.log1p(over(np.minimum(level, lower) * length / lot, lots)), most)
        year = 365.25 if self._given.period_days == 1 else exact_year(periods_a_year(self._given))
        kept = surprise > -np.log(_CHANCE)
        found = Silences(runs.item, runs.first, runs.stop, np.exp(-surprise), level * length).take(kept)
        runs, level, length, (seen, quiet) = found, level[kept], length[kept], np.zeros((2, found.item.size))
        for lap in range(1, int(sold.shape[1] / year) + 2):
            for shift in (round(-lap * year), round(lap * year)):
                # The same days of the week, or a week that is numbered otherwise, may be one period off.
                spans = [
                    (runs.first + shift + off, runs.stop + shift + off)
                    for off in ((0, -1, 1) if year > 13 else (0,))
                ]
                then, time = (np.array([runs.total(each, *span) for span in spans]) for each in (sums, times))
                on_record = time > length / 2
                seen += on_record[0]
                quiet += on_record[0] & np.any(on_record & (then <= _QUIET * level * time), axis=0)
        return found.take((seen == 0) | (quiet < seen))

    def _measured(
        self, sold: Floats, exposure: Floats, plain: Bools, unusable: Bools, out: Floats
    ) -> tuple[ObservedRates, Bools]:
        """The lost rate of each stockout, and the periods in which waiting customers clearly caught up.

        It is the sales missing from the stockout and the days after it, over the demand expected during it.
        Stockouts within those days of each other count as one.
        """
        wait = self._periods(_CATCH_UP_DAYS)
        affected = _with_next(out > 0, wait)
        runs, calm = Runs.of(affected), plain & ~affected
        lot, reach = _dispersion(sold, exposure * calm)[runs.item], self._periods(_LEVEL_DAYS, 6)
        near, time = (
            runs.sides(running(np.where(calm, each, 0.0)), reach).sum(axis=0) for each in (sold, exposure)
        )
        # With one more lot, it is the reciprocal of the level that is free of bias.
        level = over(near + lot, time)
        expected, unmet = (level * runs.total(running(each)) for each in (exposure, exposure * out))
        after = level * runs.total(running(exposure * (1 - out)))
        came = runs.total(running(np.nan_to_num(sold)))
        noise = np.sqrt(lot * after * (1 + over(after, near)))
        whole = runs.total(running(unusable)) == 0
        whole &= (near > 0) & (out[runs.item, runs.stop - wait] == 0)
        usable = whole & (noise < _NOISIEST * unmet)
        later = runs.total(running(np.where(out > 0, 0.0, np.nan_to_num(sold))))
        later -= level * runs.total(running(exposure * (out == 0) * ~np.isnan(sold)))
        caught_up = np.zeros(out.shape, dtype=bool)
        caught_up[runs.take((near > 0) & (later > _CAUGHT_UP * noise)).cells()] = True
        return ObservedRates(runs.item, over(expected - came, unmet)).take(usable), caught_up & plain


def _discoveries(chances: Floats, trials: int) -> Bools:
    """Benjamini and Hochberg's rule (1995). A run can begin after every period with a sale."""
    ordered = np.sort(chances)
    passed = ordered * trials <= _FALSE_DISCOVERIES * np.arange(1, ordered.size + 1)
    return chances <= ordered[passed].max(initial=-1.0)


def _marks(history: History) -> tuple[Floats, Floats]:
    """The share of each period that is marked as out of stock, and the sales as they were."""
    out, sold = np.zeros(history.demand.shape), history.demand.copy()
    if (marks := history.time_out) is not None:
        out[marks.item, marks.period], sold[marks.item, marks.period] = marks.share, marks.sold
    return out, sold


def _with_next(flags: Bools, periods: int) -> Bools:
    found = flags.copy()
    for lag in range(1, periods + 1):
        found[:, lag:] |= flags[:, :-lag]
    return found


def _dispersion(sold: Floats, exposure: Floats) -> Floats:
    """Variance over mean, from neighbouring periods, so that a season adds little. Counts have at least 1."""
    sales, pair = np.nan_to_num(sold), exposure[:, 1:] * exposure[:, :-1]
    steps = (sales[:, 1:] * exposure[:, :-1] - sales[:, :-1] * exposure[:, 1:]) * (pair > 0)
    found = over(
        np.einsum("it,it->i", steps, steps), np.einsum("it,it->i", pair, sales[:, 1:] + sales[:, :-1]), np.inf
    )
    return np.clip(found, np.maximum(in_whole_units(sold), 1e-3 * sales.mean(axis=1)) + 1e-30, 1e30)
