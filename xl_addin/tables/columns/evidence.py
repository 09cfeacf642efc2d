"""Whether a column's contents bear out its header."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..declaration import FIELDS, HISTORY, IN_STOCK, ITEMS, KINDS
from ..values.numbers import takes_money, takes_percent
from .contents import Contents
from .headers import Header
from .relations import products
from .spellings import JOINING, PARTIAL, in_english

_COUNTS = ("quantity", "annual_demand", "on_hand", "on_order", "allocated", "min_order")
_SITES = ("warehouse", "store", "site", "plant", "branch", "location")
MIXES_ITEMS = "gives one value to several items"


class Misfit(NamedTuple):
    """Why a column is unlikely to hold a field. Any rival comes first, and if `fatal` it is never read."""

    reason: str = ""
    fatal: bool = False


FITS = Misfit()


@dataclass(eq=False)
class Claim:
    """A column that may hold a field."""

    index: int
    text: str
    header: Header
    contents: Contents
    misfit: Misfit = FITS

    @property
    def field(self) -> str:
        return self.header.field

    @property
    def words(self) -> set[str]:
        return set(in_english(self.text)) - JOINING

    @property
    def is_trusted(self) -> bool:
        """A plain header is read even over bad cells, so that each of those is reported at its place."""
        return self.text == self.field or (self.header.released and not self.header.weak)

    @property
    def order(self) -> tuple[bool, bool, int, int]:
        """The lowest is read."""
        extra = 0 if self.header.released else len(self.words)
        return self.header.rank >= 0, bool(self.misfit.reason), self.header.rank, extra


class Evidence:
    """All the columns of one table."""

    def __init__(self, kind: str, headers: list[str], columns: Sequence[Contents]) -> None:
        self.kind, self.headers, self.columns = kind, headers, columns
        self.dates: Contents | None = None  # in sales lines, once they are chosen

    def having(self, *wanted: str) -> list[int]:
        return [at for at, text in enumerate(self.headers) if not set(wanted).isdisjoint(in_english(text))]

    @cached_property
    def _prices(self) -> list[Contents]:
        named = self.having("price", "cost", "rate")
        return [each for at, each in enumerate(self.columns) if at in named or each.shown == "money"]

    @cached_property
    def products(self) -> list[tuple[Contents, Contents, Contents]]:
        return products(self.columns)

    def misfit(self, claim: Claim, rivals: Sequence[Claim] = ()) -> Misfit:
        contents, field = claim.contents, FIELDS.get(claim.field)
        if field is None or claim.header.rank < 0:
            return FITS
        if field.unit and (reason := self._other_unit(claim)):
            return Misfit(reason, True)
        if claim.is_trusted and not rivals:
            return FITS
        if not contents.filled:
            # A template's column is there before anything is typed in it.
            return Misfit("is empty", bool(contents.texts) and claim.header.rank > 1 and not claim.is_trusted)
        if reason := self._other_type(claim):
            return Misfit(reason, not claim.is_trusted)
        fullest = max((len(rival.contents.filled) for rival in rivals), default=0)
        required = KINDS[self.kind].required
        if "quantity" in required and claim.field in (*required, "location"):
            fullest = len(contents.texts) if claim.field == "location" else fullest
            if 2 * len(contents.filled) < fullest:
                return Misfit("is mostly empty", claim.field == "location" and not claim.is_trusted)
        if claim.field == "date" and not (contents.is_dated if claim.header.released else contents.is_days):
            return Misfit("holds no whole dates")
        return self._as_key(claim, rivals) if claim.field == "sku" else FITS

    def _other_type(self, claim: Claim) -> str:
        contents, field = claim.contents, FIELDS[claim.field]
        if self.kind == ITEMS and (field.is_date or field.choices) and contents.has_placeholders:
            return "has cells that give no answer, such as n/a"
        if claim.field == "unit_factor" and claim.header.weak:
            units = (self.columns[index] for index in self.having("uom", "unit"))
            if all(each.is_numeric for each in units):
                return "stands beside no unit of measure"
        if claim.field == "next_order_date" and contents.is_weekdays:
            return ""
        if field.is_date:
            vague = claim.header.weak or claim.header.rank >= PARTIAL
            fits = contents.is_plainly_dates if vague else contents.is_periods
            return "" if fits else "holds no dates"
        if field.unit:
            flags = self.kind == IN_STOCK and contents.is_flags
            if claim.text.endswith("?") and not flags:
                return "holds yes or no"
            timed = claim.field == "lead_time_days" and contents.is_durations
            return "" if contents.is_numeric or flags or timed else "holds no numbers"
        if "yes" in field.choices and claim.field != "preferred":
            return "" if contents.is_flags else "holds neither yes nor no"
        if (
            claim.field in ("currency", "purchase_unit", "supplied_by")
            and claim.header.weak
            and contents.is_numeric
        ):
            return "holds numbers"
        if claim.field in ("like", "replaced_by") and contents.is_flags and not contents.is_numeric:
            return "holds yes or no"
        if claim.field == "location" and claim.header.weak and contents.is_addresses:
            return "holds places within a site"
        if claim.field == "sku" and any("@" in text and "." in text for text in contents.filled[:3]):
            return "holds e-mail addresses"
        return ""

    def _other_unit(self, claim: Claim) -> str:
        """Why its figures are not in the field's unit: money for units, say, or a percentage for money."""
        contents, doubted = claim.contents, not claim.is_trusted
        if claim.text == claim.field:
            return ""
        if (
            (takes_money(claim.field) or doubted)
            and not takes_percent(claim.field)
            and (contents.is_percent if doubted else contents.shown == "percent")
        ):
            return "holds percentages"
        if claim.field == "unit_cost" and claim.header.weak and contents.is_numeric:
            prices = [self.columns[at] for at in self.having("price") if self.columns[at].is_numeric]
            if any(
                np.median(contents.numbers) > 3 * np.median(price.numbers) > 0
                for price in prices
                if len(price.numbers)
            ):
                return "is far above the price, so it is not for one unit"
        if claim.field not in _COUNTS:
            return ""
        said = in_english(claim.text)
        if claim.field == "quantity" and self.kind == HISTORY and "in" in (*said[:1], *said[-1:]):
            return "counts what came in"
        if doubted and contents.is_money and not contents.shown:
            return "holds money"
        if {"qty", "unit", "kg"} & claim.words:
            return ""
        if contents.shown == "money":
            return "is formatted as money"
        prices = [price for price in self._prices if price is not contents]
        factors = [each for each in self.columns if each is not contents and each not in prices][:100]
        if any(contents.is_product(factor, price) for price in prices for factor in factors):
            return "is money: another column times the price"
        if claim.header.weak:
            priced = not claim.header.released or self.having("price", "cost", "margin", "discount")
            if (
                any(map(contents.is_multiple, prices))
                or any(map(contents.goes_with, factors))
                or (priced and contents.has_fractions)
            ):
                return "looks like money"
        return ""

    def _as_key(self, claim: Claim, rivals: Sequence[Claim]) -> Misfit:
        contents, said, weak = claim.contents, claim.words, claim.header.weak
        named = bool(said & {"name", "description", "title"})
        if weak and not claim.header.released and self.kind == ITEMS:
            repeats = contents.distinct < len(contents.filled) and not self.having(*_SITES)
            if (repeats and named) or (
                contents.is_counter and not named and contents.numbers[0] == 1 and rivals
            ):
                return Misfit("does not name the items", True)
        if "sku" in said or named:
            return FITS
        if self._is_line_id(claim):
            return Misfit("never comes again on another date, so it numbers the lines", "item" not in said)
        if len(said) == 1 or contents.is_counter:
            others = (r for r in rivals if not r.contents.is_counter and not self._is_line_id(r))
            if any(contents.spans(r.contents) for r in others if not r.header.weak or len(r.words) > 1):
                return Misfit(MIXES_ITEMS)
        return FITS

    def _is_line_id(self, claim: Claim) -> bool:
        dates, enough = self.dates, 2 if claim.header.weak else 10
        if dates is None or dates.distinct < 2 or len(claim.contents.filled) < enough:
            return False
        return not claim.contents.recurs(dates)
