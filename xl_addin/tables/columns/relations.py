"""What the columns of a table say of each other, whatever language their headers are in."""

from collections.abc import Sequence
from itertools import combinations, islice, permutations

import numpy as np

from fuzzyinv.face import Floats, Ints

from ..values.cells import numbered
from .contents import Contents

_HOLDS = 0.9  # the share of rows on which a relation must hold, since real exports have slips
_RUNNING_ROWS = 3000  # enough for an item to come again in a ledger that is sorted by date
_MOST_FIGURES = 10  # columns that are tried against each other


def one_to_one(first: Contents, second: Contents) -> bool:
    """Whether two columns name the same things, as a code and a name do, on every row."""
    pairs = set(islice(zip(first.column, second.column, strict=True), first.first, None))
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})


def settles(key: Contents, value: Contents) -> bool:
    """Whether each of a column's values comes often, and nearly always with one value of another."""
    pairs = {pair for pair in zip(key.texts, value.texts, strict=True) if all(pair)}
    keys = len({own for own, _ in pairs})
    return value.distinct > 1 and 0 < len(pairs) <= 1.2 * keys <= 0.8 * len(key.filled)


def per_unit(amounts: Contents, units: Contents) -> Contents:
    with np.errstate(all="ignore"):
        prices = [f"{each:.3g}" if np.isfinite(each) else "" for each in amounts.values / units.values]
    return Contents(prices, 0, list(range(len(prices))))


def precedes(first: Contents, second: Contents) -> bool:
    """Whether one date is that of the other or shortly before it, as an order's is to its shipment's."""
    gaps = np.array([(b - a).days for a, b in zip(first.days, second.days, strict=True) if a and b])
    return 2 * len(gaps) > len(first.texts) and bool(np.mean(gaps >= 0) > _HOLDS and np.median(gaps) <= 62)


def products(columns: Sequence[Contents]) -> list[tuple[Contents, Contents, Contents]]:
    """Each two factors with their product, as a quantity and a price with their amount."""
    figures = [each for each in columns[:40] if each.is_numeric][:_MOST_FIGURES]
    return [
        (a, b, c)
        for a, b in combinations(figures, 2)
        for c in figures
        if c is not a and c is not b and (c.is_product(a, b) or c.is_product(b, a))
    ]


def changes(keys: Ints, balance: Floats, newest_first: bool) -> Floats:
    """How a balance has moved since the row before of the same key. NaN on a key's first row."""
    rows = np.arange(len(keys))[:: -1 if newest_first else 1]
    rows, moved = rows[np.argsort(keys[rows], kind="stable")], np.full(len(keys), np.nan)
    moved[rows[1:]] = np.where(np.diff(keys[rows]) == 0, np.diff(balance[rows]), np.nan)
    return moved


def is_newest_first(dates: Contents) -> bool:
    steps = np.diff([day.toordinal() for day in dates.days if day])
    return bool(np.sum(steps < 0) > np.sum(steps > 0))


def from_the_top(contents: Contents) -> Contents:
    """The same column, judged on rows that follow each other."""
    end = min(len(contents.column), contents.first + _RUNNING_ROWS)
    return Contents(contents.column, contents.first, list(range(contents.first, end)))


def explains(moved: Floats, by: Floats) -> bool:
    """Whether a balance that moves often does so by these figures."""
    telling = np.isfinite(moved) & ((moved != 0) | (by != 0))
    return telling.sum() >= 8 and bool(np.isclose(moved, by)[telling].mean() > _HOLDS)


def what_went_out(key: Contents, dates: Contents, columns: Sequence[Contents]) -> list[Contents]:
    """Where closing = opening + in - out, the column of what went out and then those of the others."""
    figures = [each for each in columns[:40] if each.is_numeric or each.has_placeholders][:_MOST_FIGURES]
    if len(figures) < 3:
        return []
    keys, values = numbered(from_the_top(key).texts)[1], [from_the_top(each).values for each in figures]
    for closing, balance in enumerate(values):
        moved = changes(keys, balance, is_newest_first(dates))
        for came, went in permutations(set(range(len(values))) - {closing}, 2):
            into, out = np.nan_to_num(values[came]), np.nan_to_num(values[went])
            if (into > 0).any() and (out > 0).any() and explains(moved, into - out):
                return [figures[went], *(each for at, each in enumerate(figures) if at != went)]
    return []
