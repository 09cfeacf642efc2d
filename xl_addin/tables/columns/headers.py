"""What a header says: the field, and the unit it is given in."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, lru_cache

from xl_addin.number_formats import MONEY, number_format

from ..declaration import FIELDS, ITEMS, KINDS
from ..values.numbers import CURRENCIES, takes_money
from ..values.units import CALENDAR, TIMED
from .spellings import (
    JOINING,
    LATER,
    FieldSpelling,
    beside,
    in_english,
    known_words,
    spellings,
    squashed,
    words,
)

_PERIODS = {
    "day": "day days daily d",
    "working day": "workday workdays",
    "calendar day": "calendarday calendardays",
    "week": "week weeks weekly wk wks w",
    "month": "month months monthly mo mos mth mths",
    "quarter": "quarter quarters quarterly qtr",
    "year": "year years yearly annual annum annually yr yrs pa",
}
_PERIOD = {word: period for period, words in _PERIODS.items() for word in words.split()}
# "Last 12 months" may be what a figure adds up, or only the time that it was measured over.
_SPAN = re.compile(rf"\b(?:(?!1 )\d{{1,3}} ?(?:m|{'|'.join(_PERIOD)})|(?:year|month) to date|[ym]td)\b")
_SCALE = re.compile(r"\b(?:000s?|1000s?|k|thousands?|millions?|hours?|hrs?|cents|pence|dozens?)\b")
_A_YEAR = ("12 month", "12m", "52 w", "365 d")
_PERCENT = {"%", "pct", "percent", "percentage"}
_FILLERS = {"per", "in", "of", "a", "an", "the", "avg", "average", "mean", "calendar", "optional", "required"}
_EACH = {"each", "ea", "unit", "units", "pc", "pcs", "piece", "pieces", "qty"}
_MONEY = {*CURRENCIES.split(), "currency", "dollars", "euros", "pounds"}
# Headers that may or may not mean a field: a service level has two kinds, and a margin may be a percentage.
_DOUBTFUL = {
    "fill_rate_target": ("servicelevel", "servicetarget", "targetservicelevel", "fillrate"),
    "current_order_quantity": ("orderquantity", "orderqty", "reorderquantity", "reorderqty", "lotsize"),
    "current_reorder_point": ("reorderpoint", "reorderlevel", "rop"),
    "lost_margin": ("margin",),
    "annual_demand": ("annualsales", "sales"),
    "on_hand": ("quantity",),
    "allocated": ("backorders", "backordered"),
}


@dataclass(frozen=True)
class Header:
    field: str
    period: str | None = None  # the unit of time that it names
    percent: bool = False
    rank: int = 0  # of two headers for one field, the lower is read; -1 if --column names it
    released: bool = False  # the first release read this header so
    weak: bool = False  # it may mean something else
    purchased: bool = False  # it is for the unit that is bought, such as a box, and not for a stock unit


@cache
def _by_letters(table: str) -> dict[str, FieldSpelling]:
    """Each whole spelling, without its spaces."""
    ordered = sorted(
        (each for each in spellings(table) if not each.partial), key=lambda each: not each.released
    )
    return {"".join(re.findall(r"[^\W_]+", each.text.lower())): each for each in reversed(ordered)}


@cache
def _by_meaning(table: str) -> list[tuple[frozenset[str], FieldSpelling]]:
    """Each spelling as a set of words, the fullest first. In "days per week", their order matters."""
    sets = [(frozenset(in_english(each.text)) - JOINING, each) for each in spellings(table)]
    usable = [pair for pair in sets if pair[1].field in FIELDS and pair[1].field not in CALENDAR]
    return sorted(usable, key=lambda pair: (pair[1].partial, -len(pair[0]), not pair[1].weak))


@lru_cache(maxsize=4096)
def read_header(text: str, table: str, partial: bool = False) -> Header | None:
    """A known spelling in any of our languages, with nothing around it but a unit or a harmless word.

    Any other word makes it someone else's column, unless `partial` allows the spellings marked for that.

    >>> read_header("Lead time (weeks)", ITEMS).period, read_header("Lead time (hours)", ITEMS)
    ('week', None)
    >>> read_header("Lieferzeit in Wochen", ITEMS).period, read_header("Réf. produit", ITEMS).field
    ('week', 'sku')
    """
    if len(text) >= 120:
        return None
    return _as_spelled(words(text), table) or _as_meant(in_english(text), table, partial)


def is_spelled(text: str, table: str) -> bool:
    """Whether a header is known letter by letter, which needs none of the other languages."""
    return _as_spelled(words(text[:120]), table) is not None


def _as_spelled(parts: list[str], table: str) -> Header | None:
    known = _by_letters(table)
    for size in range(min(len(parts), 8), 0, -1):
        for start in range(len(parts) - size + 1):
            # "Date (required)" is the date, but "Required date" is another.
            if (found := known.get("".join(parts[start : start + size]))) and "required" not in parts[:start]:
                own, rest = re.findall(r"[^\W_]+", found.text.lower()), parts[:start] + parts[start + size :]
                if (found.released or not _is_misleading(found, own, rest)) and (
                    header := _with_unit(found.field, found.rank, own, rest)
                ):
                    return replace(header, released=found.released, weak=found.weak)
    if "%" in parts and "rate" not in parts:  # "Backorder %" is a backorder rate
        return _as_spelled(" ".join(parts).replace("%", "rate %", 1).split(), table)
    return None


def _as_meant(meant: tuple[str, ...], table: str, partial: bool) -> Header | None:
    present = set(meant)
    for own, found in _by_meaning(table) if present & known_words() else ():
        if not own <= present or (found.partial and not partial):
            continue
        extra = present - own - JOINING
        rest = extra if found.weak and len(own) == 1 else extra - beside(found.field)
        if found.field == "sku" and extra - rest and "item" not in present and "sku" not in present:
            continue  # "Seller code" is no item's code
        if found.partial:  # "In transit, week 1" names a period that is not its unit
            numbered = found.field == "on_order" and any(word[-1].isdigit() for word in meant)
            rest = (rest & known_words()) - (_PERIOD.keys() if numbered else set())
        if _is_misleading(found, own, rest | (present - own) & {"per"}):
            continue
        rank = found.rank + LATER * (found.rank < LATER and found.released)
        if header := _with_unit(found.field, rank, list(own), list(rest)):
            return replace(header, weak=found.weak)
    return None


def _is_misleading(found: FieldSpelling, own: Collection[str], rest: Collection[str]) -> bool:
    """Whether words that are harmless elsewhere make this another figure, as in "Average stock"."""
    timed = any(word in _PERIOD for word in (*own, *rest))
    if found.field == "annual_demand":  # "Quantity sold" may be for any span
        return not timed and "demand" not in own
    if found.field in ("on_hand", "on_order", "allocated", "quantity"):
        return not timed and not {"avg", "average", "mean", "per"}.isdisjoint(rest)
    return False


def is_sku(text: str) -> bool:
    header = read_header(text, ITEMS)
    return header is not None and header.field == "sku"


def _with_unit(name: str, rank: int, own: list[str], rest: list[str]) -> Header | None:
    field = FIELDS.get(name)
    if field is None or field.is_text or field.is_date:
        return None if set(rest) - {"optional", "required", "text"} else Header(name, rank=rank)
    # Demand in money, or an order cost for each unit, is another figure than ours.
    usual = {*words(field.unit), *(_MONEY if takes_money(name) else ())}
    usual |= set() if number_format(field) == MONEY else _EACH
    usual |= {"demand", "sales", "usage"} if name == "weekly_sd" else set()
    periods = {_PERIOD[word] for word in rest if word in _PERIOD}
    percent = bool(_PERCENT.intersection(rest))
    if percent and name == "holding_cost":
        name, usual = "holding_rate", usual | {"cost", "value"}
    if set(rest) - usual - _FILLERS - _PERCENT - _PERIOD.keys() or len(periods) > 1:
        return None
    if percent and not FIELDS[name].is_share:
        return None
    if name not in TIMED:
        harmless = name == "quantity" or not set(rest) & _PERIOD.keys() - usual
        return Header(name, None, percent, rank) if harmless else None
    periods = periods or {_PERIOD[word] for word in own if word in _PERIOD}
    return Header(name, min(periods, default=None), percent, rank)


def stated_period(text: str) -> str | None:
    """The one unit of time that a header of any wording names.

    >>> stated_period("Monthly usage, last 52 weeks"), stated_period("Usage, last 12 months")
    ('month', None)
    """
    for parts in (words(text), in_english(text)):
        left = _SPAN.sub("", " ".join(parts)).split()
        if periods := {_PERIOD[word] for word in left if word in _PERIOD and len(word) > 1}:
            return periods.pop() if len(periods) == 1 else None
    return None


def unapplied_unit(text: str, header: Header) -> str | None:
    """What looks like a unit in a header that --column has named, and is not one that we convert."""
    spelled = " ".join(words(text))
    found = _SCALE.search(spelled)
    if not found and header.field == "annual_demand" and header.period in (None, "year"):
        found = _SPAN.search(spelled)
    return found[0] if found and not found[0].startswith(_A_YEAR) else None


@lru_cache(maxsize=1024)
def nearest(text: str, table: str) -> str | None:
    """The field that an unknown header is nearly a spelling of."""
    known = _by_letters(table)
    whole = "".join(word for word in words(text) if word not in _FILLERS | _PERCENT | _EACH | _MONEY)
    outside = squashed(re.split(r"[(\[]", text)[0])
    if outside in known and not known[outside].weak:
        return known[outside].field
    for name, texts in _DOUBTFUL.items():
        if whole in texts and name in KINDS[table].fields:
            return name
    # A slip is measured against long spellings only: many short words are one letter from each other.
    long = [key for key, each in known.items() if (len(key) > 7 and each.field != "sku") or not each.rank]
    close = get_close_matches(whole, long, 1, 0.84) or get_close_matches(outside, long, 1, 0.84)
    close = (
        close or sorted((k for k in long if len(k) > 7 and k in whole and known[k].released), key=len)[-1:]
    )
    return known[close[0]].field if close else None
