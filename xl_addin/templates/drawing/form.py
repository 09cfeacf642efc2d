"""The grid of the one-page sheets: the answer on top, inputs on the left and results on the right."""

from collections.abc import Mapping, Sequence

from fuzzyinv.face import RESULTS, Field

from . import styles
from .checks import Check, number_checks, validate
from .formula import ColumnRefs, Refs
from .sheet import Sheet, Template
from .working import Working

FIRST_ROW = 6
LABEL_PIXELS, NARROW_PIXELS, ROW_PIXELS = 180, 72, 20
# The label, value and unit columns of the two panels, and their last columns.
LEFT, RIGHT = "BCDF", "HKLQ"
TABLE_FIELDS = RESULTS | {"lead_time_weeks": Field("lead_time_weeks", "Lead time", "weeks", "")}


class Form(Sheet):
    """Inputs are named `prefix_field`. While one is bad, `prefix_problem` says why and no result shows."""

    def __init__(self, book: Template, name: str, prefix: str) -> None:
        super().__init__(book, name)
        self.prefix, self.problem = prefix, f"{prefix}_problem"
        self.checks: list[tuple[str, list[Check]]] = []
        self.worksheet.set_column_pixels("A:A", 12)
        self.worksheet.set_column_pixels("B:B", LABEL_PIXELS)
        self.worksheet.set_column_pixels("C:Q", NARROW_PIXELS)
        self.worksheet.set_row(2, 6)
        self.worksheet.set_row(3, 48)
        self.worksheet.set_row(4, 8)
        self.worksheet.freeze_panes(FIRST_ROW - 1, 0)
        self.worksheet.fit_to_pages(1, 1)

    def answer(self, sentence: str, last_column: str = "Q") -> None:
        cells = f"B4:{last_column}4"
        self.put(cells, f'=IF({self.problem}="",{sentence},{self.problem})', styles.ANSWER)
        self.book.name(f"{self.prefix}_answer", self.ref("B4"))
        self.highlight(cells, f'{self.problem}<>""', styles.BAD)

    def section(self, panel: str, row: int, title: str) -> int:
        """Start a panel, and return its first free row."""
        self.band(f"{panel[0]}{row}:{panel[-1]}{row}", None, styles.SECTION)
        # A white edge parts it from a panel to its left.
        self.put(f"{panel[0]}{row}", title, styles.SECTION | {"left": 5, "left_color": styles.WHITE})
        return row + 1

    def caption(self, panel: str, row: int, field: Field) -> None:
        """A field's label and unit, on either side of the place for its value."""
        label, value, unit, last = list(panel)
        self.band(f"{label}{row}:{value}{row}", field.label, styles.RULE)
        self.band(f"{unit}{row}:{last}{row}", field.unit, styles.RULE | styles.UNIT)

    def input(self, cells: str, field: Field, value: float | None, optional_if: str = "") -> str:
        """A marked, named and checked cell. Returns its name."""
        reference = self.put(cells, value, styles.entry(field))
        name = self.book.name(f"{self.prefix}_{field.name}", reference)
        validate(self, cells, field)
        if not field.is_text:
            self.checks.append((field.label, number_checks(field, name, optional_if)))
        return name

    def inputs(
        self,
        panel: str,
        row: int,
        fields: Sequence[Field],
        values: Mapping[str, float],
        optional_if: Mapping[str, str] | None = None,
    ) -> Refs:
        """A row for each field. Those not in `optional_if` must be filled in."""
        names = {}
        for at, field in enumerate(fields, row):
            self.caption(panel, at, field)
            cells = f"{panel[1]}{at}" + (f":{panel[2]}{at}" if field.is_text else "")
            optional = (optional_if or {}).get(field.name, "")
            names[field.name] = self.input(cells, field, values.get(field.name), optional)
        return names

    def result(self, cell: str, field: Field, formula: str, name: str = "") -> str:
        """A named result, which is empty while there is a problem."""
        shown = f'=IF({self.problem}="",{formula},"")'
        reference = self.put(cell, shown, styles.RULE | styles.RIGHT | styles.of(field))
        return self.book.name(f"{self.prefix}_{name or f'plan_{field.name}'}", reference)

    def results(self, panel: str, row: int, formulas: Refs, fields: Mapping[str, Field] = RESULTS) -> Refs:
        names = {}
        for at, (name, formula) in enumerate(formulas.items(), row):
            self.caption(panel, at, fields[name])
            names[name] = self.result(f"{panel[1]}{at}", fields[name], formula)
        return names

    def table(
        self, row: int, columns: str, source: ColumnRefs, lead_times: Sequence[str] = (), name: str = "table"
    ) -> ColumnRefs:
        """A header row, and below it the rows of `source` that have a lead time. Columns are named."""
        shown: ColumnRefs = {}
        self.worksheet.set_row(row - 1, 42)
        for column, (key, cells) in zip(columns, source.items(), strict=True):
            field = TABLE_FIELDS[key]
            unit = "" if key == "safety_factor" else f"\n({field.unit})"
            self.put(f"{column}{row}", field.label + unit, styles.NUMBER_HEADER)
            pairs = zip(cells, lead_times or source["lead_time_days"], strict=True)
            formulas = (f'=IF(AND({self.problem}="",ISNUMBER({days})),{cell},"")' for cell, days in pairs)
            style = styles.RIGHT | styles.of(field)
            shown[key] = [self.put(f"{column}{at}", text, style) for at, text in enumerate(formulas, row + 1)]
            self.book.name(
                f"{self.prefix}_{name}_{key}", self.ref(f"{column}{row + 1}:{column}{row + len(cells)}")
            )
        return shown

    def mark_best(self, header: int, columns: str, rows: int, best: str) -> None:
        """Colour the row of a table whose lead time, in column C, is `best`."""
        top = header + 1
        cells = f"{columns[0]}{top}:{columns[-1]}{header + rows}"
        self.highlight(cells, f'AND($C{top}<>"",$C{top}={best})', styles.BEST)

    def check(self, problem: str, label: str = "The calculation") -> None:
        """Take over a problem that is found elsewhere."""
        self.checks.append((label, [(f'{problem}<>""', problem)]))

    def finish(self, working: Working, *problems: str) -> None:
        """Gather the checks of the inputs, then the `problems` of the calculation."""
        for problem in problems:
            self.check(problem)
        self.book.name(self.problem, working.first_problem(self.name, self.checks))
