"""The log of sent orders: a CSV file beside the planning workbook, which a planner may open and correct.

So it is read as a spreadsheet may have saved it: with other separators, decimal marks, dates and columns.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..output import atomic_output
from ..report.csv_text import plain_numbers, rearmed, table_chunks
from ..tables import Problem, TableError, read_numbers
from ..tables.values.cells import as_text, letter
from ..tables.values.dates import meanings
from ..wording import listed

LOG_FORMAT = 1  # A new layout needs a new number, and the older ones must still be read.
SENT, OPEN, RECEIVED, CANCELLED = STATUSES = "sent", "open", "received", "cancelled"
_TEXTS = ("order", "supplier", "sku", "location", "description")
_NUMBERS = ("quantity", "as_sent", "on_hand_then", "on_order_then")
_DATES = ("due_date", "order_date")
_HEADERS = (*_TEXTS, "quantity", "due_date", "status", "order_date", "sent_at", *_NUMBERS[1:], "format")
_NEEDED = ("sku", "quantity", "due_date", "status")
_SPELLINGS = {"": SENT, "canceled": CANCELLED}
_NUMBERED = re.compile(r"PO-(\d{8})-(\d+)")
# Codes that a spreadsheet would save as another number, or as a date. They get an apostrophe in front.
_FRAGILE = re.compile(
    r"(?i)'.*|(?![1-9]\d{0,10}$)\d[\d.,:/e -]*"
    r"|\d*[ -]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[ -]?\d*"
)


@dataclass
class SentLine:
    """One item of one order. Quantities are in stock units."""

    order: str
    supplier: str
    sku: str
    location: str
    description: str
    quantity: float
    due_date: date
    order_date: date
    sent_at: datetime
    as_sent: float  # the quantity in the report, by which a planner's correction is told from a buyer's
    on_hand_then: float  # as the exports had it when the order was planned
    on_order_then: float
    status: str = SENT
    row: int = 0
    others: dict[str, str] = field(default_factory=dict)  # the planner's own columns


def log_path(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem}-sent.csv")


def order_number(day: date, count: int) -> str:
    return f"PO-{day:%Y%m%d}-{count:02}"


def last_count(lines: Sequence[SentLine], day: date) -> int:
    """The highest count among the order numbers of one day."""
    numbers = filter(None, map(_NUMBERED.fullmatch, {line.order for line in lines}))
    return max((int(number[2]) for number in numbers if number[1] == f"{day:%Y%m%d}"), default=0)


def write_log(path: Path, lines: Sequence[SentLine]) -> None:
    table: dict[str, Any] = {name: [getattr(line, name, LOG_FORMAT) for line in lines] for name in _HEADERS}
    table |= {name: plain_numbers(np.array(table[name], float)) for name in _NUMBERS}
    for name in ("sku", "location"):
        table[name] = ["'" * bool(_FRAGILE.fullmatch(text)) + text for text in table[name]]
    # With its T and its time zone, a spreadsheet leaves the moment as text.
    table["sent_at"] = [moment.isoformat(timespec="milliseconds") for moment in table["sent_at"]]
    for name in dict.fromkeys(name for line in lines for name in line.others):
        table[name] = [line.others.get(name, "") for line in lines]
    with atomic_output(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        file.writelines(table_chunks(table))


def read_log(path: Path) -> tuple[list[SentLine], list[tuple[SentLine, Problem]]]:
    """The sound lines, and the others, each with a fault. Raises `TableError` if the file is no log."""
    if not path.exists():
        return [], []
    columns, letters, rows, decimal = _columns(path)
    values: dict[str, list[Any]] = {name: list(map(rearmed, columns[name])) for name in _TEXTS}
    faults: dict[int, tuple[str, str]] = {}
    for name in _NUMBERS:
        numbers, unread = read_numbers(columns[name], "quantity", decimal)
        values[name] = numbers.tolist()
        faults |= dict.fromkeys(unread, (name, f"{name} must be a number"))
    for at in np.flatnonzero(~(np.array(values["quantity"]) >= 0)).tolist():
        faults[at] = "quantity", "quantity must be a number, 0 or more: give the units that were ordered"
    values |= _dates(columns)
    for name in _DATES:
        wrong = [
            at for at, day in enumerate(values[name]) if not day and (columns[name][at] or name in _NEEDED)
        ]
        faults |= dict.fromkeys(wrong, (name, f"{name} must be a day such as 2024-03-31"))
    values["status"] = [_SPELLINGS.get(text.lower(), text.lower()) for text in columns["status"]]
    wrong = [at for at, status in enumerate(values["status"]) if status not in STATUSES]
    faults |= dict.fromkeys(wrong, ("status", f"status must be one of {listed(STATUSES)}"))
    moments = {text: _moment(text, path) for text in set(columns["sent_at"])}
    values["sent_at"] = [moments[text] for text in columns["sent_at"]]
    wrong = [at for at, moment in enumerate(values["sent_at"]) if not moment]
    faults |= dict.fromkeys(wrong, ("sent_at", "sent_at must be empty, or as in 2024-03-31T09:30"))
    others = [name for name in columns if name not in _HEADERS]
    sound, faulty = [], []
    for at, cells in enumerate(zip(*values.values(), strict=True)):
        line = SentLine(**dict(zip(values, cells, strict=True)), row=rows[at])
        line.others = {name: columns[name][at] for name in others}
        if at in faults:
            name, message = faults[at]
            place = path.name, "", line.row, name, columns[name][at]
            faulty.append((line, Problem(*place, message, None, line.sku, letters[name])))
        else:
            line.order_date = line.order_date or min(line.sent_at.date(), line.due_date)
            sound.append(line)
    return sound, faulty


def _columns(path: Path) -> tuple[dict[str, list[str]], dict[str, str], list[int], str | None]:
    """The texts and the letter of each column, the numbers of the filled rows, and the decimal mark."""
    from ..tables.formats import open_book

    grid = open_book(path, None, lambda row: len(set(_HEADERS) & set(row)), lambda _: None).grid("")
    texts = [list(map(as_text, column)) for column in grid.columns]
    kept = [at for at, cells in enumerate(zip(*texts, strict=True)) if any(cells)]
    columns, letters = dict[str, list[str]](), {}
    for index, column in enumerate(texts if kept else ()):
        header, *cells = (column[at] for at in kept)
        name = header.lower() if header.lower() in _HEADERS else header
        if name or any(cells):
            name = name if name and name not in columns else f"{name} {letter(index)}".strip()
            columns[name], letters[name] = cells, letter(index)
    if lost := [name for name in _NEEDED if name not in columns]:
        raise TableError(
            f"{path.name}, the log of sent orders, has lost its headers. Put back {listed(lost)} in row 1."
        )
    columns |= {name: [""] * (len(kept) - 1) for name in _HEADERS if name not in columns}
    if newer := set(columns["format"]) - {"", str(LOG_FORMAT)}:
        raise TableError(
            f"{path.name} is a log of format {min(newer)}, and this version of fuzzyinv reads format "
            f"{LOG_FORMAT}. Upgrade fuzzyinv."
        )
    return columns, letters, grid.rows[kept[1:]].tolist(), grid.usual_decimal


def _moment(text: str, path: Path) -> datetime | None:
    """None if it cannot be read. A line typed in with no sent_at was sent when the file was saved."""
    with suppress(ValueError, OverflowError, OSError):
        return (
            datetime.fromisoformat(text) if text else datetime.fromtimestamp(path.stat().st_mtime)
        ).astimezone()
    return None


def _dates(columns: dict[str, list[str]]) -> dict[str, list[Any]]:
    """Day and month are taken in the order that fits the order numbers, which hold their dates."""
    known = {text: meanings(text) for name in _DATES for text in set(columns[name]) if text}
    cases = set(zip(columns["order"], *(columns[name] for name in _DATES), strict=True))

    def read(order: str) -> dict[str, date]:
        stamps = {text: found.get("") or found.get(order) for text, found in known.items()}
        return {
            text: date.fromordinal(s.value) for text, s in stamps.items() if s and s.dated and not s.period
        }

    def misfit(days: dict[str, date]) -> tuple[int, int, int]:
        """The dates that cannot be read, those that differ from their number, and the days to wait."""
        differing = waits = 0
        for order, due, placed in cases:
            if placed in days and (number := _NUMBERED.fullmatch(order)):
                differing += f"{days[placed]:%Y%m%d}" != number[1]
            if placed in days and due in days:
                differing, waits = (
                    differing + (days[due] < days[placed]),
                    waits + (days[due] - days[placed]).days,
                )
        return -len(days), differing, waits

    days = min(map(read, ("dmy", "mdy", "ymd")), key=misfit)
    return {name: list(map(days.get, columns[name])) for name in _DATES}
