"""What a column holds, judged on a sample of its rows."""

import re
from datetime import date
from functools import cached_property

import numpy as np

from fuzzyinv.face import Floats

from ..values.cells import CellColumn, as_text, is_error, is_placeholder
from ..values.dates import Stamp, meanings
from ..values.numbers import Spelling, calendar_days, spelling
from ..vocabulary import truth, weekday

_RUN = 60  # rows from each of the start, the middle and the end
_ADDRESS = re.compile(
    r"[a-z]{1,2}-?\d+[-./ ]?[a-z]\d*|[a-z]{1,2}[-./ ]?\d+[-./ ][a-z]?\d+[a-z]?|\w{1,3}(?:[-./]\w{1,3}){2,}"
    r"|.*\b(?:aisle|bay|bin|rack|shelf|row|regal|fach)\b.*",
    re.IGNORECASE,
)


def sample_rows(first: int, end: int) -> list[int]:
    if end - first <= 3 * _RUN:
        return list(range(first, end))
    return [start + row for start in (first, (first + end - _RUN) // 2, end - _RUN) for row in range(_RUN)]


class Contents:
    """A column under a header. Each finding is worked out only when it is asked for."""

    def __init__(self, column: CellColumn, first: int, rows: list[int], shown: str = "") -> None:
        self.column, self.first, self._rows = column, first, rows
        self.shown = shown  # "money" or "percent", if a workbook formats it so

    @cached_property
    def texts(self) -> list[str]:
        return [as_text(self.column[row]) for row in self._rows]

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.texts if text and not is_error(text)]

    @cached_property
    def distinct(self) -> int:
        return len(set(self.filled))

    @property
    def sample(self) -> str:
        """A few of its values, for a question."""
        return ", ".join(text[:24] for text in list(dict.fromkeys(self.filled))[:3])

    def _most(self, count: int) -> bool:
        return 2 * count > len(self.filled)

    @cached_property
    def _spellings(self) -> dict[str, Spelling]:
        return {text: spelling(text) for text in set(self.filled)}

    @cached_property
    def values(self) -> Floats:
        """Each row's number, NaN where it has none."""
        comma = any(each.point is None and each.comma is not None for each in self._spellings.values())
        read = {text: each.comma if comma else each.point for text, each in self._spellings.items()}
        return np.array([read.get(text) for text in self.texts], float)

    @cached_property
    def numbers(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def is_numeric(self) -> bool:
        given = [self._spellings[text][:2] for text in self.filled if not is_placeholder(text)]
        return 2 * given.count((None, None)) < len(given)

    @property
    def has_placeholders(self) -> bool:
        return any(map(is_placeholder, self.filled))

    @property
    def has_fractions(self) -> bool:
        return 4 * int(np.count_nonzero(self.numbers % 1)) > len(self.numbers)

    @property
    def is_money(self) -> bool:
        typed = sum(self._spellings[text].is_money for text in self.filled)
        return self.shown == "money" or self._most(typed)

    @property
    def is_percent(self) -> bool:
        return self.shown == "percent" or self._most(sum(text.endswith("%") for text in self.filled))

    @property
    def is_flags(self) -> bool:
        return self._most(sum(truth(text) is not None for text in self.filled))

    @property
    def is_weekdays(self) -> bool:
        return self._most(sum(weekday(text) is not None for text in self.filled))

    @property
    def is_durations(self) -> bool:
        return self._most(sum(calendar_days(text) is not None for text in self.filled))

    @property
    def is_addresses(self) -> bool:
        return self._most(sum(_ADDRESS.fullmatch(text[:60]) is not None for text in self.filled))

    @property
    def is_counter(self) -> bool:
        """Whether it numbers rows or the lines of a document: 1, 2, 3 or 10, 20, 30."""
        steps = np.unique(self.numbers)
        return self.is_numeric and len(steps) > 1 and bool(np.median(np.diff(steps)) == max(steps[0], 1))

    @cached_property
    def _stamps(self) -> list[Stamp]:
        found = {text: meanings(text) or meanings(text, "week") for text in set(self.filled)}
        return [next(iter(found[text].values())) for text in self.filled if found[text]]

    @cached_property
    def days(self) -> list[date | None]:
        """Each row's day, in the first order of day and month that suits them all."""
        found = [meanings(text) for text in self.texts]
        order = next((o for o in ("dmy", "mdy", "ymd") if all(o in m or "" in m for m in found if m)), "")
        stamps = (each.get("") or each.get(order) for each in found)
        return [date.fromordinal(stamp.value) if stamp and stamp.dated else None for stamp in stamps]

    @property
    def is_periods(self) -> bool:
        """Whether it could be dates, or the names or numbers of periods."""
        return self._most(len(self._stamps))

    @property
    def is_dated(self) -> bool:
        return self._most(sum(stamp.dated for stamp in self._stamps))

    @property
    def is_days(self) -> bool:
        return self._most(sum(stamp.dated and not stamp.period for stamp in self._stamps))

    @property
    def is_plainly_dates(self) -> bool:
        """Whether it is dates whatever its header. An order's number may pass for Excel's serial number."""
        if self.is_numeric:
            return self.is_days and bool(np.median(self.numbers) > 19_000_000)
        return self.is_days or (self.is_dated and len({stamp.value // 3660 for stamp in self._stamps}) < 3)

    def spans(self, other: "Contents") -> bool:
        """Whether each of its values goes with several of the other's."""
        pairs = {pair for pair in zip(self.texts, other.texts, strict=True) if all(pair)}
        return len(pairs) >= 1.5 * len({mine for mine, _ in pairs}) > 0

    def recurs(self, dates: "Contents", places: "Contents | None" = None) -> bool:
        """Whether a value comes again on another date, as an SKU does and an order's number does not."""
        seen: dict[object, object] = {}
        keys = zip(self.column, (places or self).column, dates.column, strict=True)
        for row, (key, place, day) in enumerate(keys):
            if (
                row >= self.first
                and day
                and key not in (None, "")
                and seen.setdefault((key, place), day) != day
            ):
                return True
            if len(seen) > 200_000:
                break
        return False

    def is_product(self, factor: "Contents", price: "Contents") -> bool:
        """Whether it is one column times another."""
        with np.errstate(all="ignore"):
            product = factor.values * price.values
            known = np.isfinite(self.values + product) & (product != 0) & (price.values != 1)
            near = np.isclose(np.abs(self.values), np.abs(product), rtol=0.005, atol=0.01)[known]
        return len(near) > 1 and bool(near.mean() > 0.7) and bool((factor.values[known] != 1).any())

    def goes_with(self, units: "Contents") -> bool:
        """Whether it is another column times a few prices that are not given."""
        with np.errstate(all="ignore"):
            prices = (self.values / units.values).round(2)
        prices = prices[np.isfinite(prices)]
        enough = len(prices) > max(7, 0.9 * len(self.numbers)) and units.distinct > 2
        return enough and 2 * len(np.unique(prices)) <= self.distinct and bool(np.median(prices) > 1)

    def is_multiple(self, price: "Contents") -> bool:
        """Whether it is a whole number of times the price on every row."""
        with np.errstate(all="ignore"):
            times = (self.values / price.values)[price.values > 1]
        times = times[np.isfinite(times) & (times != 0)]
        return len(times) > 3 and bool(np.allclose(times, times.round(), rtol=0, atol=0.001))
