"""Numbers, however they are typed. The decimal mark is decided for a column, never for one cell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from fuzzyinv.face import Floats, Ints
from xl_addin.number_formats import MONEY, PRICE, number_format

from ..declaration import FIELDS
from ..problems import TableError
from .cells import Cell, CellColumn, Packed, as_text, distinct, error_message, faults_by_row, is_error

CURRENCIES = (
    "usd eur gbp chf jpy cny rmb cad aud nzd inr sek nok dkk pln czk huf ron brl mxn zar sgd hkd krw aed "
    "kr zł kč ft rs fr lei"
)
_MONEY = rf"(?:[a-z]{{0,2}}\$|[¢-¥₠-⃀฿]|(?:{CURRENCIES.replace(' ', '|')})\.?)"
_TYPED_NUMBER = re.compile(
    rf"(?P<a>[-+(]?) ?(?P<money>{_MONEY})? ?(?P<b>[-+(]?) ?(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?|(?<=\S) ?-)"
    rf"(?P<power>e[-+]?\d{{1,3}})? ?(?P<percent>%?) ?(?P<c>[-)]?) ?(?P<money2>{_MONEY})?(?P<d>\)?)",
    re.IGNORECASE,
)
_PIECES = re.compile(r"(?i)(?<=\d) (?:pcs?|nos|ea|stk|uds|units?)\.?$")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_TIDY = str.maketrans("−–’`", "--''", "\u200b\u200e\u200f\ufeff")


def _digits(decimal: str, other: str) -> re.Pattern[str]:
    """Digits grouped in thousands or the Indian way, or not at all, then any decimals."""
    groups = rf"[1-9]\d{{0,2}}(?P<mark>[{other} '])(?:\d{{3}}(?P=mark))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    if decimal == ",":
        groups = groups.partition("|")[0]
    return re.compile(rf"(?:{groups}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+")


_BY_POINT, _BY_COMMA = _digits(".", ","), _digits(",", ".")
_TO_POINT = str.maketrans("", "", ", '"), str.maketrans(",", ".", ". '")
# In plain text, a mark that could as well be a thousands separator.
_DOUBTFUL = re.compile(r"\.(?=\d{3}(?![\deE]))(?:(?<=\b[1-9]\.)|(?<=\b[1-9]\d\.)|(?<=\b[1-9]\d\d\.))")
_PROOF_ENOUGH = 1000
_DURATION = re.compile(r"\d[\d.,\- ]*(?:working |business )?(?:[dwm]|(?:day|wk|week|month)s?)", re.IGNORECASE)


class Spelling(NamedTuple):
    """What a cell means with a decimal point and with a decimal comma. None if it cannot be read so."""

    point: float | None
    comma: float | None
    percent: bool = False
    currency: str = ""

    @property
    def is_money(self) -> bool:
        return self.currency not in ("", "ft")  # The forint is Ft, and ft is feet.

    @property
    def doubtful(self) -> bool:
        return self.point is not None and self.comma is not None and abs(self.point - self.comma) > 0


_EMPTY, _JUNK = Spelling(np.nan, np.nan), Spelling(None, None)


def spelling(cell: Cell) -> Spelling:
    """
    >>> spelling("1,234")[:2], spelling("(1.234,50 €)")[:2]
    ((1234.0, 1.234), (None, -1234.5))
    """
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return Spelling(float(cell), float(cell))
    if not isinstance(cell, str):
        return _EMPTY if cell is None else _JUNK
    text = as_text(cell)
    if not text.isascii():  # NFKC would make 10² into 102
        text = "".join(c if c.isnumeric() else unicodedata.normalize("NFKC", c) for c in text).translate(
            _TIDY
        )
    if not (text := " ".join(text.split())):
        return _EMPTY
    match = _TYPED_NUMBER.fullmatch(_PIECES.sub("", text.removeprefix("'"))) if len(text) < 60 else None
    sign = match and _SIGNS.get("".join(match.group("a", "b", "c", "d")))
    if not match or not sign:
        return _JUNK
    currency, digits = match["money"] or match["money2"] or "", match["digits"]
    if digits.endswith("-"):  # the accounting format shows 0 as "$ -"
        return Spelling(0.0, 0.0, False, currency) if currency else _JUNK
    power = int((match["power"] or "e0")[1:]) - 2 * bool(match["percent"])
    point, comma = (
        sign * float(f"{digits.translate(tidy)}e{power}") if pattern.fullmatch(digits) else None
        for pattern, tidy in zip((_BY_POINT, _BY_COMMA), _TO_POINT, strict=True)
    )
    if match["power"] and point is not None and comma is not None and point != comma:
        point, comma = (point, None) if "." in digits else (None, comma)  # 1.234E+05 has no thousands
    return Spelling(point, comma, bool(match["percent"]), currency)


def is_duration(text: str) -> bool:
    """A time with its unit in the cell, such as 2W or "3-4 weeks"."""
    return _DURATION.fullmatch(text) is not None


def calendar_days(text: str) -> float | None:
    """The days in a plain duration, as Business Central writes its lead times.

    >>> calendar_days("2W"), calendar_days("10 days"), calendar_days("3-4 weeks")
    (14.0, 10.0, None)
    """
    found = re.fullmatch(r"(?i)(\d{1,4}) ?(d|w|m|days?|wks?|weeks?|months?)", text)
    return found and int(found[1]) * {"d": 1.0, "w": 7.0, "m": 30.0}[found[2][0].lower()]


def takes_percent(name: str) -> bool:
    return name not in FIELDS or FIELDS[name].is_share or name in ("level", "like_share")


def takes_money(name: str) -> bool:
    return name not in FIELDS or number_format(FIELDS[name]) in (MONEY, PRICE)


class Numbers:
    """One column, read as far as it can be before its decimal mark is known.

    `votes` counts the cells that prove each mark. `doubts` counts those like 1,234, by the mark in them.
    """

    def __init__(self, column: CellColumn, name: str) -> None:
        self.name, self._column = name, column
        self.votes: Counter[str] = Counter()
        self.doubts: Counter[str] = Counter()
        self.currencies: set[str] = set()
        self.bare = np.ones(len(column), bool)  # typed with no percent sign
        self._plain_mark = "point"
        self._plain = self._plain_text(column) if isinstance(column, Packed) else _plain_cells(column)
        if self._plain is None:
            cells, codes, spellings = self._spelled
            self.bare = ~np.array([each.percent for each in spellings], bool)[codes]
            self.currencies = {each.currency.lower() for each in spellings} - {""}
            for cell, each, count in zip(cells, spellings, np.bincount(codes).tolist(), strict=True):
                if each.doubtful:
                    self.doubts["comma" if "," in cell else "point"] += count
                elif (each.point is None) != (each.comma is None):
                    self.votes["comma" if each.point is None else "point"] += count

    @cached_property
    def _spelled(self) -> tuple[list[Cell], Ints, list[Spelling]]:
        cells, codes = distinct(self._column)
        return cells, codes, list(map(spelling, cells))

    def _plain_text(self, column: Packed) -> Floats | None:
        """The fast path: nothing but digits and one kind of mark, taken for the decimal one."""
        marks = b"".join(block.encode().translate(None, b"0123456789eE+-\0") for block in column.blocks)
        if marks.strip(b".") and marks.strip(b","):
            return None
        blocks = [block.replace(",", ".") for block in column.blocks]
        try:
            values = np.concatenate([np.empty(0), *map(_block_values, blocks)])
        except ValueError:
            return None
        mark = self._plain_mark = "comma" if marks.startswith(b",") else "point"
        for block in blocks if marks else ():
            doubts = len(_DOUBTFUL.findall(block))
            self.doubts[mark] += doubts
            self.votes[mark] += block.count(".") - doubts
            if self.votes[mark] > _PROOF_ENOUGH:
                break
        return values

    def read(self, mark: str | None) -> tuple[Floats, dict[int, str]]:
        """The values, NaN where empty or faulty, and the faults by row. With no mark, doubts are faults."""
        if self._plain is not None and (mark == self._plain_mark or not self.votes + self.doubts):
            return self._plain, {}
        cells, codes, spellings = self._spelled
        values, messages = np.full(len(cells), np.nan), {}
        allows_money = takes_money(self.name)
        for place, each in enumerate(spellings):
            value = each.comma if mark == "comma" else each.point
            misfit = (each.percent and not takes_percent(self.name)) or (each.is_money and not allows_money)
            if value is None or (mark is None and each.doubtful) or misfit:
                messages[place] = self._complaint(cells[place], mark)
            else:
                values[place] = value
        return values[codes], faults_by_row(messages, codes)

    def _complaint(self, cell: Cell, mark: str | None) -> str:
        if is_error(cell):
            return error_message(self.name, cell)
        found, text = spelling(cell), as_text(cell)[:60]
        start = f'{self.name} must be a number, not "{text}"'
        if is_duration(text) and self.name.endswith("_days"):
            return f"{start}: type the number of days alone, or of weeks under a header that says weeks"
        if found.point is None and found.comma is None:
            return start
        if found.percent and self.name == "holding_cost":
            return f"{start}: give a yearly percentage as holding_rate, with unit_cost"
        if mark is None and found.doubtful:
            either = f"{found.point:.12g} or {found.comma:.12g}"
            return f'{self.name} "{text}" could be {either}: retype it with no thousands mark, or 4 decimals'
        if (found.comma if mark == "comma" else found.point) is None:
            return f"{start}: its column is read with a decimal {mark or 'point'}, so retype it that way"
        return (
            f"{start}: its unit is {FIELDS[self.name].unit}, not {'money' if found.currency else 'percent'}"
        )


def _block_values(block: str) -> Floats:
    cells = block.split("\0")
    return np.fromiter(
        map(float, [cell or "nan" for cell in cells] if "" in cells else cells), float, len(cells)
    )


def _plain_cells(column: CellColumn) -> Floats | None:
    """The fast path for a column of real numbers and empty cells."""
    kinds = set(map(type, column))
    if str in kinds and kinds <= {float, int, str, type(None)}:
        if any(cell for cell in column if type(cell) is str):
            return None
        column = [None if cell == "" else cell for cell in column]
    elif not kinds <= {float, int, type(None)}:
        return None
    return np.array(column, float)


def leading(votes: Counter[str]) -> str | None:
    """The mark with more votes, if either."""
    return None if votes["point"] == votes["comma"] else max(votes, key=votes.__getitem__)


def mark_for(column: Numbers, table: Counter[str], given: str | None, usual: str | None) -> str | None:
    """A column's decimal mark: as `given`, or its own cells prove, or its table's, or the `usual` one."""
    own = leading(column.votes)
    if not column.doubts.total() and not (column.votes["point"] and column.votes["comma"]):
        return own or "point"  # no cell depends on the choice
    others = leading(table - column.votes)
    if own and others and own != others and column.votes[own] < column.doubts.total():
        return given
    # Even where points are usual, nothing says that 1,234 has no decimal comma.
    return given or own or others or (None if column.doubts["comma"] else usual)


def total_votes(columns: Iterable[Numbers]) -> Counter[str]:
    return sum((column.votes for column in columns), Counter())


def read_numbers(cells: CellColumn, name: str, decimal: str | None = None) -> tuple[Floats, dict[int, str]]:
    """A column's values, NaN where empty or faulty, and the faults by position.

    >>> read_numbers(["1.234", "0,5", None], "order_cost")[0].tolist()
    [1234.0, 0.5, nan]
    """
    column = Numbers(cells, name)
    return column.read(mark_for(column, column.votes, decimal, None))


def read_number(cell: Cell, name: str, decimal: str | None = None) -> float:
    """One cell's value, NaN if it is empty. `decimal` settles only what the cell leaves in doubt.

    >>> read_number("95 %", "fill_rate_target")
    0.95
    """
    if type(cell) is float:
        return cell
    values, faults = read_numbers([cell], name, decimal)
    if faults:
        raise TableError(faults[0])
    return float(values[0])
