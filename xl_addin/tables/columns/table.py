"""The table that was found in a grid."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, given_or
from xl_addin.wording import listed

from ..catalogue import Reading, Source
from ..declaration import FIELDS, ITEMS, KINDS, STOCK
from ..grid import Grid
from ..options import Options, answers
from ..problems import Caution, Problem, TableError
from ..values.cells import as_text, distinct_texts, first_rows, is_placeholder, letter, numbered
from ..values.matching import folded
from ..values.numbers import Numbers, calendar_days, is_duration, mark_for, total_votes
from ..values.units import FOLLOWS, TIMED, conversion, in_doubt
from ..vocabulary import says
from .contents import Contents
from .evidence import Claim, Evidence
from .headers import Header, nearest
from .prices import is_unit_price, price_rank
from .relations import products
from .spellings import LATER, in_english, is_released, known_words

_VAGUE_PRICE_WORDS = {"unit", "value", "amount", "of", "per"}


@dataclass(eq=False)
class InputTable:
    """The rows under a header, less totals and other rows that are not data."""

    kind: str
    grid: Grid
    options: Options
    header_row: int
    headers: list[str]  # as typed
    fields: dict[str, tuple[int, Header]]  # each field's column
    periods: list[int]  # the columns of a history with one column a period
    blank: Bools
    shifted: dict[int, str] = field(default_factory=dict)  # rows whose cells do not line up with the header
    warnings: list[str] = field(default_factory=list)
    remarks: dict[int, list[str]] = field(default_factory=dict)  # on how each column was read
    added: list[int] = field(default_factory=list)  # more columns of incoming stock
    passed_over: dict[int, tuple[str, str]] = field(default_factory=dict)  # a field, and why it is not there
    doubt: TableError | None = None  # about its columns; raised when any of them is read
    guessed: bool = False  # whether only its contents told which column is the SKU or the quantity
    told: list[str] = field(default_factory=list)  # sentences on how it was read
    reshaped: dict[int, str] = field(default_factory=dict)  # columns that were turned into lines, as a field
    sources: list["InputTable"] = field(default_factory=list)  # if it was put together from others
    whole: "InputTable | None" = None  # if lines were left out for their status, the table with them

    def __len__(self) -> int:
        return len(self.grid.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.fields

    @property
    def parts(self) -> list["InputTable"]:
        """The tables in the planner's files. One that was put together from several has more."""
        return [part for source in self.sources for part in source.parts] or [self]

    @property
    def contents(self) -> list[Contents]:
        """What each column held when the table was found."""
        return self.grid.contents or []

    def _contents_of(self, name: str) -> Contents | None:
        return self.contents[self.index(name)] if name in self else None

    def index(self, name: str) -> int:
        return self.fields[name][0]

    def period(self, name: str) -> str | None:
        return self.fields[name][1].period if name in self else None

    def texts(self, name: str) -> tuple[list[str], Ints]:
        """A column's distinct texts, and each row's place among them."""
        if name not in self:
            return [""], np.zeros(len(self), np.intp)
        return self.texts_at(self.index(name))

    def texts_at(self, index: int) -> tuple[list[str], Ints]:
        if self.doubt:
            raise self.doubt
        if index not in self.grid.texts:
            self.grid.texts[index] = distinct_texts(self.grid.columns[index])
        return self.grid.texts[index]

    def sites(self) -> tuple[list[str], Ints]:
        """Its distinct locations, whatever their letter case and spaces, and each row's among them."""
        texts, codes = self.texts("location")
        _, same = numbered(map(folded, texts))
        return [texts[at] for at in first_rows(same).tolist()], same[codes]

    def rows_where(self, wanted: Bools) -> "InputTable":
        """The same table with only these rows."""
        if wanted.all():
            return self
        grid, places = self.grid.keeping(wanted), np.cumsum(wanted) - 1
        shifted = {int(places[row]): text for row, text in self.shifted.items() if wanted[row]}
        return replace(self, grid=grid, blank=self.blank[wanted], shifted=shifted)

    @cached_property
    def _numbers(self) -> dict[int, Numbers]:
        if self.doubt:
            raise self.doubt
        names = {i: name for name, (i, _) in self.fields.items() if FIELDS[name].unit}
        names |= dict.fromkeys(self.periods, "quantity") | dict.fromkeys(self.added, "on_order")
        return {index: Numbers(self.grid.columns[index], name) for index, name in names.items()}

    @cached_property
    def _votes(self) -> Counter[str]:
        return total_votes(self._numbers.values())

    @property
    def _forgiven(self) -> list[int]:
        """A column that a plan could once do without must not refuse an item for a mere "n/a"."""
        return [i for i in self.newly_read if self.headers[i] not in self] if self.kind == ITEMS else []

    def numbers_at(self, index: int) -> tuple[Floats, dict[int, str]]:
        """A column's values and its faults by row."""
        column = self._numbers[index]
        mark = mark_for(column, self._votes, self.options.decimal, self.grid.usual_decimal)
        values, faults = column.read(mark)
        if mark is None:
            doubt = next((item for item in faults.items() if " could be " in item[1]), None)
            cause = doubt[1].rpartition(":")[0] if doubt else "it mixes decimal points and decimal commas"
            place = self.problem(doubt[0], index, "").place if doubt else self.column_place(index)
            raise TableError(
                f"{place}: {cause}, and no other cell settles it: {self.options.cure('decimal')}.",
                answers=answers("decimal"),
                samples=[
                    "1,234.5 is over a thousand, and 1.234 about one",
                    "1.234,5 is over a thousand, and 1,234 about one",
                ],
            )
        if mark == "comma" or column.doubts.total():
            self.remark(index, f"decimal {mark}")
        if column.name in STOCK and faults:
            texts, codes = self.texts_at(index)
            empty = np.array([says(text, "none_in_stock") for text in texts])[codes]
            values, faults = np.where(empty, 0.0, values), {r: f for r, f in faults.items() if not empty[r]}
        if index in self._forgiven:
            cells = self.grid.columns[index]
            if none := [row for row in faults if is_placeholder(as_text(cells[row]))]:
                self.warn(
                    index,
                    f"has no figure in row {listed(self.grid.rows[none])}, and was read as empty there.",
                    share=len(none) / len(self),
                )
                faults = {row: faults[row] for row in faults.keys() - none}
        if len(column.currencies) > 1:
            self.warn(index, f"mixes the currencies {listed(sorted(column.currencies))}. None was converted.")
        return values, faults

    def numbers(self, name: str) -> tuple[Floats, dict[int, str]]:
        """A field's values, with percentages made shares, and its faults by row."""
        index, header = self.fields[name]
        values, faults = self.numbers_at(index)
        for other in self.added if name == "on_order" else ():
            more, found = self.numbers_at(other)
            found = found | {
                row: FIELDS[name].complaint(more[row]) for row in np.flatnonzero(more < 0).tolist()
            }
            faults = {row: f'in "{self.headers[other]}", {text}' for row, text in found.items()} | faults
            values = np.where(np.isnan(values), more, values + np.nan_to_num(more))
        if header.period == "calendar day" and faults:
            texts, codes = self.texts_at(index)
            values = given_or(values, np.array(list(map(calendar_days, texts)), float)[codes])
            faults = {row: text for row, text in faults.items() if np.isnan(values[row])}
        bare = self._numbers[index].bare
        if header.percent and self._in_percent(name):
            self.remark(index, "percentages, divided by 100")
            # A sheet stores 40% as 0.4, so among whole percentages such a figure has two readings.
            mixed = bare & (values > 0) & (values < 1)
            faults = faults | {
                row: f"{name} could be {values[row] * 100:g}% or {values[row]:g}%, as others in its column "
                "have no % sign: give them all one"
                for row in np.flatnonzero(mixed).tolist()
            }
            values = np.where(mixed, np.nan, np.where(bare, values / 100, values))
        elif header.percent and (values[bare] > 0).any():
            self.remark(index, "shares, as no figure is above 1")
            if self.grid.widths is not None:  # a workbook stores 50% as 0.5, so there it is no surprise
                self.warn(index, "has no figure above 1, so 0.5 was read as 50%. For 0.5%, type the % sign.")
        return values, faults

    def _in_percent(self, name: str) -> bool:
        """Under a header with %, a sheet may hold 50 or 0.5. The ends of a triangle are judged together."""
        stem = name.removesuffix("_low").removesuffix("_high")
        alike = [i for other, (i, header) in self.fields.items() if header.percent and other.startswith(stem)]
        figures = np.concatenate([self.numbers_at(i)[0][self._numbers[i].bare] for i in alike])
        # Where nearly all are below 1, a stray 50 is the slip, and its row is refused for it.
        return bool(np.sum(figures > 1) > np.sum((figures > 0) & (figures < 1)) / 4)

    def check_units(self) -> None:
        """Beside "Monthly demand", a bare "SD" may be for a month, and not for our usual week."""
        for name, leader in FOLLOWS.items():
            theirs, usual = self.period(leader), TIMED[name][0]
            if name in self and in_doubt(name, self.period(name), theirs):
                index = self.index(name)
                stem = name.removeprefix("weekly_").removesuffix("_days").removesuffix("_per_day")
                form = "in {}s" if TIMED[name][1] < 0 else "per {}"
                units = [form.format(unit) for unit in (theirs, usual)]
                cures = (self.options.renaming(self.headers[index], f"{stem} {unit}") for unit in units)
                raise TableError(
                    f"{self.column_place(index)} does not say whether it is {units[0]}, like "
                    f'"{self.headers[self.index(leader)]}", or {units[1]}: {", or ".join(cures)}.'
                )

    def remark(self, index: int, text: str) -> None:
        if text not in self.remarks.setdefault(index, []):
            self.remarks[index].append(text)

    def column_place(self, index: int) -> str:
        where = "" if self.grid.origin else f"{letter(index)} "
        return f'{self.grid.place}, column {where}"{self.headers[index]}"'

    def warn(self, index: int, text: str, items: Any = None, share: float = 1.0) -> None:
        self.warnings.append(Caution(f"{self.column_place(index)} {text}", items, share))

    def problem(
        self, row: int, column: int | str | None, message: str, item: int | None = None, sku: str = ""
    ) -> Problem:
        """A fault at a row, and at a column given by its place or its field if the table has it."""
        index = (self.index(column) if column in self else None) if isinstance(column, str) else column
        if self.grid.origin:
            return replace(self.grid.origin(self.grid.rows[row], index), message=message, item=item, sku=sku)
        place = self.grid.name, self.grid.sheet, int(self.grid.rows[row])
        if index is None:
            return Problem(*place, str(column or ""), "", message, item, sku)
        value = as_text(self.grid.columns[index][row])
        return Problem(*place, self.headers[index], value, message, item, sku, letter(index))

    @property
    def unread(self) -> list[int]:
        """The columns that hold something, but no field and no period."""
        read = {index for index, _ in self.fields.values()}.union(self.periods, self.added, self.reshaped)
        rest = (index for index in range(len(self.headers)) if index not in read)
        return [i for i in rest if self.headers[i] or any(map(as_text, self.grid.columns[i]))]

    @cached_property
    def near_misses(self) -> dict[int, str]:
        """The field that each unread header nearly names, if the table lacks that field."""
        near = {index: nearest(self.headers[index], self.kind) for index in self.unread[:200]}
        held = {*self.fields, *self.reshaped.values(), *(("date", "quantity") if self.periods else ())}
        lacking = {
            i: name for i, name in near.items() if name and name not in held and i not in self.passed_over
        }
        return {index: name for index, name in lacking.items() if self.could_hold(index, name)}

    @property
    def newly_read(self) -> list[int]:
        """The columns that give a field, and that the first release carried into the results."""
        found = [
            index
            for name, (index, header) in self.fields.items()
            if not header.released and (header.rank >= 0 or not is_released(self.kind, name))
        ]
        return sorted(found + self.added)

    def words_of(self, name: str) -> set[str]:
        """The words of a field's header, in English."""
        return set(in_english(self.headers[self.index(name)]))

    @property
    def all_words(self) -> set[str]:
        """The words of every header, in English."""
        return {word for text in self.headers for word in in_english(text)}

    @property
    def is_sure(self) -> bool:
        """Whether no column is in doubt, and none was guessed from its contents."""
        return not (self.doubt or self.guessed)

    @property
    def is_plain(self) -> bool:
        """Whether plain English headers make it this kind of table. Such a sheet beats others."""
        headers = (self.fields[name][1] for name in KINDS[self.kind].required if name in self)
        return not (self.doubt or self.sources) and all(
            header.released or header.rank <= 0 for header in headers
        )

    def sku_recurs(self) -> bool:
        """Whether an item comes again on another date, as in sales lines and not in a list of items."""
        sku, date, place = map(self._contents_of, ("sku", "date", "location"))
        return sku is not None and date is not None and sku.recurs(date, place)

    def could_hold(self, index: int, name: str) -> bool:
        """Whether nothing in a column's contents speaks against a field, so that it may be suggested."""
        if name.endswith("_days") and any(map(is_duration, self.contents[index].filled[:20])):
            return True
        claim = Claim(index, self.headers[index], Header(name, rank=LATER), self.contents[index])
        return not Evidence(self.kind, self.headers, self.contents).misfit(claim).reason

    def price_column(self) -> int | None:
        """The column of a unit's cost, or else of its selling price."""
        if "unit_cost" in self:
            return self.index("unit_cost")
        ranks = {index: price_rank(self.headers[index]) for index in self.unread}
        found = [(rank, self.headers[i], i) for i, rank in ranks.items() if rank is not None]
        skus, units = self._contents_of("sku"), self._contents_of("quantity")
        for *factors, _ in products(self.contents) if units and not found else ():
            for index in (
                self.contents.index(each) for each in factors if units in factors and each is not units
            ):
                if set(in_english(self.headers[index])) & known_words() <= _VAGUE_PRICE_WORDS:
                    found.append((0, self.headers[index], index))  # The quantity times it is the amount.
        return next((i for *_, i in sorted(found) if is_unit_price(self.contents[i], skus, units)), None)

    def source(self) -> Source:
        grid, rows = self.grid, int(np.count_nonzero(~self.blank))
        place = grid.name, grid.sheet, self.header_row
        return Source(self.kind, *place, rows, grid.format, grid.path, tuple(self.fields))

    def chosen(self) -> str:
        """One line on which column was taken for what."""
        parts = []
        for name, (index, _) in sorted(self.fields.items(), key=lambda pair: pair[1][0]):
            columns = sorted([index, *self.added]) if name == "on_order" else [index]
            headers = " + ".join(
                f'"{self.headers[i]}"' if self.headers[i] else f"column {letter(i)}" for i in columns
            )
            parts.append(name if headers == f'"{name}"' else f"{name} from {headers}")
        if self.periods:
            first, last = (self.headers[self.periods[end]] for end in (0, -1))
            parts.append(f'{len(self.periods):,} periods from "{first}" to "{last}"')
        return " ".join(
            [f"{self.kind} in {self.grid.place}{': ' * bool(parts)}{', '.join(parts)}.", *self.told]
        )

    def readings(self, unread: str, leave_out: Collection[int] = ()) -> list[Reading]:
        """How each column was read. `unread` is said of those that hold no field."""
        how = dict.fromkeys(set(self.unread).difference(leave_out), ("", unread))
        for name, (index, header) in self.fields.items():
            remarks = filter(None, [conversion(name, header.period), *self.remarks.get(index, [])])
            how[index] = name, "; ".join(remarks) or ("as text" if FIELDS[name].is_text else "as it stands")
        how |= dict.fromkeys(self.added, ("on_order", "added to the other incoming stock"))
        how |= {index: (name, " ".join(self.told)) for index, name in list(self.reshaped.items())[:1]}
        if self.periods:
            span = f"{len(self.periods):,} columns, one a period, up to column {letter(self.periods[-1])}"
            remarks = filter(None, dict.fromkeys(t for i in self.periods for t in self.remarks.get(i, [])))
            how[self.periods[0]] = "quantity", "; ".join([span, *remarks])
        return [Reading(self.kind, letter(i), self.headers[i], *how[i]) for i in sorted(how)]
