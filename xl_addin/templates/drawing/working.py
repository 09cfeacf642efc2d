"""The Working sheet: the steps between the inputs and the answers, added block by block."""

from collections.abc import Iterable, Sequence

from xlsxwriter.utility import xl_col_to_name

from . import styles
from .checks import Check
from .formula import nested_if
from .sheet import Sheet, Template

# Ten components have eleven breakpoints, and under a service target the best may lie between two.
MOST_COMPONENTS = 10
BREAKPOINTS = MOST_COMPONENTS + 1
COLUMNS = [xl_col_to_name(1 + index) for index in range(BREAKPOINTS + 1)]
NUMBER = {"num_format": "#,##0.0000", "shrink": True}


class Working(Sheet):
    """Labels go in column A, and each block takes the next free rows."""

    def __init__(self, book: Template) -> None:
        super().__init__(book, "Working")
        self.heading("A", "Working", "The steps behind the other sheets. There is nothing to fill in here.")
        self.worksheet.set_column("A:A", 36)
        self.worksheet.set_column(1, len(COLUMNS), 11)
        self.worksheet.set_tab_color(styles.GREY)
        self.worksheet.freeze_panes(2, 1)
        self.worksheet.fit_to_pages(1, 0)
        self.row = 3

    def take(self, rows: int = 1) -> int:
        """Reserve rows, and return the first."""
        self.row += rows
        return self.row - rows

    def section(self, title: str) -> None:
        row = self.take(2) + 1
        self.band(f"A{row}:{COLUMNS[-1]}{row}", title, styles.SECTION)

    def header(self, labels: Sequence[str]) -> None:
        row = self.take()
        self.worksheet.set_row(row - 1, 28)
        for column, label in zip(["A", *COLUMNS], labels, strict=False):
            self.put(f"{column}{row}", label, styles.HEADER | ({} if column == "A" else styles.RIGHT))

    def line(self, label: str, formula: str | float, style: styles.Look = NUMBER) -> str:
        """One labelled value. Returns its reference."""
        row = self.take()
        self.put(f"A{row}", label)
        return self.put(f"B{row}", f"={formula}" if isinstance(formula, str) else formula, style)

    def across(self, label: str, formulas: Iterable[str]) -> int:
        """One labelled row of values. Returns its number."""
        row = self.take()
        self.put(f"A{row}", label)
        for column, formula in zip(COLUMNS, formulas, strict=False):
            self.put(f"{column}{row}", f"={formula}", NUMBER)
        return row

    def first_problem(self, title: str, checks: Iterable[tuple[str, list[Check]]]) -> str:
        """A line for each named check, which hands an earlier message down. Returns the last line."""
        self.section(f"{title}: the first problem found, if any")
        problem = ""
        for label, cases in checks:
            earlier = [(f'{problem}<>""', problem)] if problem else []
            problem = self.line(label, nested_if(earlier + cases), {})
        return problem

    def points(self, label: str, cells: Sequence[str]) -> str:
        """A chart's coordinates. Unused cells repeat the last point, since text would plot as 0."""
        fallbacks = ["NA()", *(f"{column}{self.row}" for column in COLUMNS)]
        formulas = (
            f"IF(ISNUMBER({cell}),{cell},{other})" for cell, other in zip(cells, fallbacks, strict=False)
        )
        row = self.across(label, formulas)
        return self.ref(f"B{row}:{COLUMNS[len(cells) - 1]}{row}")
