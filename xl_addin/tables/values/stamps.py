"""What one cell can mean as a date, or as the name of a period."""

import re
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from .cells import Cell, as_text, is_error

FIRST_YEAR, LAST_YEAR = 1950, 2099
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_LAST_NUMBERED = 9999
_BUDDHIST = 543  # the years by which Thailand's calendar is ahead

_MONTH_NAMES = """
    january jan januar janvier janv enero ene gennaio gen januari janeiro jän
    february feb februar février févr fév febrero febbraio februari fevereiro fev
    march mar märz mär mrz mars marzo maart mrt março
    april apr avril avr abril abr aprile
    may mai mayo maggio mag mei maio maj
    june jun juni juin junio giugno giu junho
    july jul juli juillet juil julio luglio lug julho
    august aug août agosto ago augustus
    september sep sept septembre septiembre settembre set setembro
    october oct oktober okt octobre octubre ottobre ott outubro out
    november nov novembre noviembre novembro
    december dec dezember dez décembre déc diciembre dic dicembre dezembro
"""
_MONTHS = {name: n for n, line in enumerate(_MONTH_NAMES.strip().splitlines(), 1) for name in line.split()}
_UNITS = {"d": "day", "day": "day", "m": "month", "month": "month", "p": None, "period": None}
_UNITS |= dict.fromkeys(
    ("w", "wk", "week", "kw", "cw", "woche", "semaine", "semana", "settimana", "sem"), "week"
)
_TIME = re.compile(
    r"(?:(?:t|[ ,]+(?:at )?)\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?"
    r"|(?<=\d)(?:t|[ ,]+)(?P<bare>(?:[01]\d|2[0-3])[0-5]\d(?:[0-5]\d)?))"
    r" ?(?:[ap]\.?m\.?|uhr|hrs?)? ?(?:z|utc|[a-z]{2,3}t)? ?(?:[-+][\d:]+)?$"
)
_MAY_HAVE_TIME = re.compile(r":|\d[ ,Tth]+\d{2}")
_DASH = re.compile(r" ?[-–—~] ?| (?:to|bis|au|al?|tot|t/m) ")
_YEARLESS = re.compile(  # 1-7 Jan, 29 Jan-4 Feb, Jan 1-7 or Jan 29-Feb 4
    r"(\d\d?)\.?(?: {0})? ?[-–] ?(\d\d?)\.? {0}|{0} (\d\d?) ?[-–] ?(?:{0} )?(\d\d?)".format(r"[^\W\d]+\.?")
)
_PARTIAL = re.compile(r"\b(?:[mw]td|to date|so far|part(?:ial)?)\b")
_NOISE = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|of|de|sales|sold|qty|quantity"
    r"|units|demand|usage|w/[ce]|week (?:ending|commencing|starting|of))\b|(?<=\d)(?:st|nd|rd|th)\b|[年月日]"
)


class Stamp(NamedTuple):
    """A day as its ordinal, or a period's bare number if not `dated`. Its spelling may imply `period`."""

    value: int
    period: str | None = None
    dated: bool = True
    partial: bool = False


def _day(year: int, month: int, day: int, period: str | None = None) -> Stamp | None:
    year += (2000 if year < 70 else 1900) * (year < 100)
    with suppress(ValueError, OverflowError):
        return Stamp(date(year, month, day).toordinal(), period) if FIRST_YEAR <= year <= LAST_YEAR else None
    return None


def _week(year: int, week: int) -> Stamp | None:
    with suppress(ValueError, OverflowError):
        monday = date.fromisocalendar(year + 2000 * (year < 100), week, 1)
        return _day(monday.year, monday.month, monday.day, "week")
    return None


def _from_number(number: int, period: str | None) -> Stamp | None:
    if number > 19_000_000:
        return _day(number // 10_000, number // 100 % 100, number % 100)
    if number > 190_000:
        return _week(*divmod(number, 100)) if period == "week" else _day(*divmod(number, 100), 1, "month")
    if number > _LAST_NUMBERED:
        day = date.fromordinal(_SERIAL_ZERO + number)
        return _day(day.year, day.month, day.day)
    return Stamp(number, dated=False) if number >= 0 else None


def _from_parts(parts: list[str], period: str | None) -> dict[str, Stamp | None]:
    words = [part for part in parts if not part.isdecimal()]
    digits = [part for part in parts if part.isdecimal()]
    n, long = [int(part[:10]) for part in digits], [len(part) == 4 for part in digits]
    month = _MONTHS.get(words[0]) if words else None
    if len(words) > 1 or (words and not month and words[0] not in _UNITS) or len(n) > 3:
        return {}
    if month and len(n) == 2:
        return {"": _day(n[0], month, n[1]) if long[0] else _day(n[1], month, n[0])}
    if month:
        stamp = _day(n[0], month, 1, "month") if n else Stamp(month, "month", dated=False)
        return {"": stamp} if len(n) < 2 else {}
    if words:
        period = _UNITS[words[0]] or period
    if len(n) == 1:
        only = _from_number(n[0], period)
        return {"": only._replace(period=period) if only and words and not only.dated else only}
    if len(n) == 2 and (long[0] != long[1] or words):
        year, number = n[::-1] if long[1] or (not long[0] and parts[0].isalpha()) else n
        return {"": _week(year, number) if period == "week" else _day(year, number, 1, "month")}
    if len(n) < 3 or words:
        return {}
    n = [each - _BUDDHIST * (FIRST_YEAR <= each - _BUDDHIST <= LAST_YEAR) for each in n]
    if long[0]:
        return {"": _day(n[0], n[1], n[2])}
    orders = {"dmy": _day(n[2], n[1], n[0]), "mdy": _day(n[2], n[0], n[1])}
    return orders if long[2] else orders | {"ymd": _day(n[0], n[1], n[2])}


def meanings(cell: Cell, period: str | None = None) -> dict[str, Stamp]:
    """What a cell can mean, by the order of its parts; under "" if the order is plain. Empty if nothing.

    >>> sorted(meanings("01/02/2024")), sorted(meanings("13/02/2024")), sorted(meanings("2 Jan 2024"))
    (['dmy', 'mdy'], ['dmy'], [''])
    """
    return _meanings(as_text(without_time(cell)).lower()[:60], period)


@lru_cache(maxsize=4096)
def _meanings(text: str, period: str | None) -> dict[str, Stamp]:
    if re.fullmatch(r"\d{5}[.,]\d+|\d{6,8}\.0+", text):  # a serial with a time of day
        text = re.split("[.,]", text)[0]
    partial = _PARTIAL.search(text) is not None
    text = _NOISE.sub(" ", _PARTIAL.sub("", text.replace("_", " ")))
    if text.startswith(("#", "-")):
        return {}
    parts = _parts(text)
    if ends := _YEARLESS.fullmatch(text.strip()):
        found = _without_year(_from_range(f"{text} 2024").get(""), *map(int, filter(None, ends.groups())))
    else:
        found = _from_range(text) if len(parts) > 3 else _from_parts(parts, period)
    return {order: stamp._replace(partial=partial) for order, stamp in found.items() if stamp}


def without_time(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _cut_time(cell) if _MAY_HAVE_TIME.search(cell) and not is_error(cell) else cell
    if isinstance(cell, float) and cell > _LAST_NUMBERED:
        return cell // 1
    return cell.date() if isinstance(cell, datetime) else cell


def _cut_time(text: str) -> str:
    """A time with no colon, such as 0930, counts only after a whole date, since it may be the year."""
    time = _TIME.search(lower := text.lower().strip())
    if time is None:
        return text
    parts = _parts(_NOISE.sub(" ", lower[: time.start()]))
    has_year = 4 in map(len, filter(str.isdecimal, parts)) or not (time["bare"] or "").startswith(
        ("19", "20")
    )
    whole = (len(parts) == 3 and has_year) or (len(parts) == 1 and len(parts[0]) == 8)
    return text if time["bare"] and not whole else lower[: time.start()]


def _parts(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d]+", text)


def _from_range(text: str) -> dict[str, Stamp | None]:
    """The first day of a week or month that is given by both its ends, as in 29 Jan - 4 Feb 2024."""
    found: dict[str, Stamp | None] = {}
    for dash in _DASH.finditer(text):
        first, last = _parts(text[: dash.start()]), _parts(text[dash.end() :])
        if len(last) == 2 and len(first) == 2 and first[0] in _MONTHS:  # Jan 1-7, 2024
            last = [first[0], *last]
        if len(last) != 3 or not 0 < len(first) <= 3:
            continue
        for order, end in _from_parts(last, None).items():
            if end and (start := _range_start(first, date.fromordinal(end.value))):
                found.setdefault(order, start)
    return found


def _without_year(start: Stamp | None, first: int, last: int) -> dict[str, Stamp | None]:
    """A range with no year is a numbered week or month."""
    if start is None:
        return {}
    day, is_month = date.fromordinal(start.value), first == 1 and last > 27
    return {
        "": Stamp(day.month, "month", False) if is_month else Stamp(day.isocalendar().week, "week", False)
    }


def _range_start(parts: list[str], end: date) -> Stamp | None:
    """The day within a month before `end` that has just these parts."""
    given = sorted(int(part[:10]) if part.isdecimal() else _MONTHS.get(part, -1) for part in parts)
    for days in range(31):
        day = date.fromordinal(end.toordinal() - days)
        forms = [
            [day.day],
            [day.day, day.month],
            *([day.day, day.month, y] for y in (day.year, day.year % 100)),
        ]
        if given in map(sorted, forms):
            return Stamp(day.toordinal()) if days < 7 or days > 26 else None
    return None
