"""Reads a report's purchase orders as the buyer has left them."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

from fuzzyinv.face import LARGEST

from ..tables import TableError
from ..tables.formats import open_book
from ..tables.values.cells import as_text, letter
from . import order_keys as keys
from .order_keys import SHEET, facts_in
from .stream import escaped

_AGAIN = "Undo the change, or plan again and make your changes in the new report."


@dataclass(frozen=True)
class EditedLine:
    sku: str
    location: str
    description: str
    quantity: float  # in stock units
    due_date: date
    on_hand: float
    on_order: float


@dataclass
class EditedOrder:
    supplier: str
    count: int  # of the lines that it was written with
    choice: str  # one of `order_keys.CHOICES`
    lines: dict[int, EditedLine] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # which matter only if it is to be noted


class EditedReport:
    """Raises `TableError` if it is no report of a planning workbook, or was damaged."""

    def __init__(self, path: Path) -> None:
        book = open_book(path, None, lambda _: 0, lambda _: None)
        if SHEET not in book.sheets:
            raise TableError(
                f"{path.name} has no sheet {SHEET}. Name the report that fuzzyinv plan wrote, and if you "
                "renamed that sheet, give it its name back. A report with nothing to order has none."
            )
        self._grid = grid = book.grid(SHEET)
        self._rows = list(zip(*grid.columns, strict=True))
        marks = ((at, facts_in(cell)) for row in self._rows[:20] for at, cell in enumerate(row))
        found = next(((at, facts) for at, facts in marks if facts and facts[0] == keys.MARK), None)
        if found is None:
            raise TableError(
                f"{grid.place} has no hidden column of order keys, or has lost its first row. Only the "
                f"report of a planning workbook from this version of fuzzyinv has them. {_AGAIN}"
            )
        self._keys, (_, version, *facts) = found
        if version > keys.KEYS_FORMAT:
            raise TableError(f"{path.name} was written by a later version of fuzzyinv. Upgrade fuzzyinv.")
        self.identity, self.workbook, day, self.orders_saved, count = facts
        self.day, self.orders = date.fromisoformat(day), dict[str, EditedOrder]()
        self._read()
        if len(self.orders) != count:
            raise TableError(f"{grid.place} has lost a row from its list of orders. {_AGAIN}")

    def _place(self, row: int, column: int) -> str:
        return f"{self._grid.place}, cell {letter(column)}{self._grid.rows[row]}"

    def _read(self) -> None:
        columns, within = dict[str, int](), None
        for row, cells in enumerate(self._rows):
            if cells[self._keys] in (None, ""):
                if within and (typed := [at for at, cell in enumerate(cells) if as_text(cell)]):
                    within.faults.append(
                        f"{self._place(row, typed[0])}: a row was added to the order. Delete it, and after "
                        "noting the order add that line to the log of sent orders."
                    )
                continue
            if (facts := facts_in(cells[self._keys])) is None:
                raise TableError(f"{self._place(row, self._keys)}, in a hidden column, was changed. {_AGAIN}")
            kind, number, *facts = facts
            if kind in (keys.ORDER, keys.LINE) and not columns:
                raise TableError(f"{self._place(row, 0)} has lost the header above it. {_AGAIN}")
            if kind == keys.ORDER:
                self.orders[number] = EditedOrder(*facts, self._choice(row, columns[keys.SEND]))  # type: ignore[call-arg]
            elif kind == keys.HEAD:
                columns, within = self._columns(row, bool(number)), self.orders.get(number)
            elif kind == keys.END:
                columns, within = {}, None
            elif kind == keys.LINE and number in self.orders:
                try:
                    self._line(self.orders[number], row, columns, facts)
                except TableError as fault:
                    self.orders[number].faults.append(str(fault))
        for number, order in self.orders.items():
            if len(order.lines) < order.count and not order.faults:
                order.faults.append(
                    f"{self._grid.place}: a row of {number} was deleted. Undo that, and type 0 as its "
                    "quantity."
                )

    def _columns(self, row: int, of_lines: bool) -> dict[str, int]:
        cells, wanted = self._rows[row], ("SKU", keys.QUANTITY, keys.WANTED) if of_lines else (keys.SEND,)
        for header in wanted:
            if cells.count(header) != 1:
                raise TableError(
                    f'{self._grid.place}, row {self._grid.rows[row]} must have one column headed "{header}". '
                    f"{_AGAIN}"
                )
        return {header: cells.index(header) for header in wanted}

    def _choice(self, row: int, column: int) -> str:
        if (text := as_text(self._rows[row][column]).lower()) in keys.CHOICES:
            return text
        raise TableError(f'{self._place(row, column)} must be yes, no or take back, not "{text}".')

    def _line(self, order: EditedOrder, row: int, columns: dict[str, int], facts: list[Any]) -> None:
        place, sku, location, description, factor, on_hand, on_order = facts
        shown, quantity, due = (self._rows[row][at] for at in columns.values())
        if as_text(shown) not in map(as_text, (sku, escaped(sku))) or place in order.lines:
            raise TableError(
                f'{self._place(row, columns["SKU"])} is "{as_text(shown)}", on a row that was copied from or '
                f'written for "{sku}". Only quantities and dates can be changed. {_AGAIN}'
            )
        if (
            isinstance(quantity, bool)
            or not isinstance(quantity, int | float)
            or not 0 <= quantity <= LARGEST / factor
        ):
            found = (
                f'"{as_text(quantity)}"' + ", as text" * isinstance(quantity, str)
                if as_text(quantity)
                else "empty"
            )
            raise TableError(
                f"{self._place(row, columns[keys.QUANTITY])}: the quantity of {sku} is {found}. Type a "
                "number, or 0 to leave the line out."
            )
        if isinstance(due, datetime):
            due = due.date()
        elif isinstance(due, str):
            with suppress(ValueError):
                due = date.fromisoformat(due)
        if not isinstance(due, date) or due < self.day:
            raise TableError(
                f'{self._place(row, columns[keys.WANTED])}: {sku} is wanted by "{as_text(due)}". Type a '
                f"date, {self.day} or later."
            )
        order.lines[place] = EditedLine(sku, location, description, quantity * factor, due, on_hand, on_order)
