"""A table of lead-time components to fill in, and the order in which to cut them."""

from collections.abc import Sequence

from fuzzyinv.face import COMPONENT, LONGEST_DAYS, TABLE_ONLY

from ..drawing import styles
from ..drawing.checks import number_checks, validate
from ..drawing.form import Form
from ..drawing.formula import nested_if, quote
from ..drawing.working import COLUMNS, MOST_COMPONENTS, NUMBER, Working
from ..engines.interface import ComponentRefs

HEIGHT = MOST_COMPONENTS + 2
HINT = "Any order. Give only the normal duration of a part that cannot be cut."


def add_components(
    page: Form, working: Working, row: int, examples: Sequence[Sequence[str | float]]
) -> ComponentRefs:
    """Draw the table with its header in `row`."""
    top, bottom = row + 1, row + MOST_COMPONENTS
    page.worksheet.set_row(row - 1, 54)
    for index, (column, field) in enumerate(
        zip("BCDE", [TABLE_ONLY["component"], *COMPONENT.values()], strict=True)
    ):
        header = f"{field.label}\n({field.unit})" if field.unit else field.label
        page.put(f"{column}{row}", header, styles.NUMBER_HEADER if index else styles.HEADER)
        cells = f"{column}{top}:{column}{bottom}"
        page.band(cells, None, styles.entry(field))
        validate(page, cells, field)
        for at, example in enumerate(examples, top):
            page.put(f"{column}{at}", example[index], styles.entry(field))
    page.highlight(f"D{top}:D{bottom}", f"D{top}>C{top}", styles.BAD)
    page.put(f"B{bottom + 1}", HINT, styles.NOTE)
    name = page.book.name(f"{page.prefix}_components", page.ref(f"B{top}:E{bottom}"))
    parts = _cutting_order(working, page.name, name)
    page.check(parts.problem, "Components")
    return parts


def add_cuts(page: Form, row: int, parts: ComponentRefs, days: str, title: str) -> None:
    """Beside the table whose header is in `row`: by how much to cut each component to reach `days`."""
    page.put(f"F{row}", title, styles.NUMBER_HEADER)
    style = styles.RULE | styles.RIGHT | styles.of(COMPONENT["normal_days"])
    for at in range(row + 1, row + MOST_COMPONENTS + 1):
        index = f"ROWS(F${row}:F{at - 1})"
        spare, before = f"INDEX({parts.spare_days},{index})", f"INDEX({parts.days_before},{index})"
        cut = f"MAX(0,MIN({spare},{parts.normal_days}-{days}-N({before})))"
        page.put(f"F{at}", f'=IF(AND({page.problem}="",ISNUMBER({spare}),ISNUMBER({days})),{cut},"")', style)
    page.book.name(f"{page.prefix}_cuts", page.ref(f"F{row + 1}:F{row + MOST_COMPONENTS}"))


def _cutting_order(working: Working, title: str, table: str) -> ComponentRefs:
    working.section(f"{title}: components, to be cut cheapest first")
    labels = [field.label for field in COMPONENT.values()]
    steps = ["Days to spare", "Price, if it can be cut", "Turn", "Days saved before"]
    working.header(["Row", *labels, *steps, "Check normal", "Check minimum", "Check cost", "First problem"])
    top = working.take(MOST_COMPONENTS)
    bottom = top + MOST_COMPONENTS - 1
    normal, minimum, spare, price, turn, before = (working.ref(f"{c}{top}:{c}{bottom}") for c in "BCEFGH")
    for number, row in enumerate(range(top, bottom + 1), 1):
        working.put(f"A{row}", number, {"align": "left"})
        # INDEX keeps its place when rows of the table are cut and pasted.
        name, *given = (f"INDEX({table},A{row},{column})" for column in range(1, 5))
        formulas = [
            f'IF(ISNUMBER({given[0]}),{given[0]},"")',
            f'IF(B{row}="","",IF(ISNUMBER({given[1]}),{given[1]},B{row}))',
            f'IF(B{row}="","",IF(ISNUMBER({given[2]}),{given[2]},0))',
            f'IF(B{row}="","",B{row}-C{row})',
            f'IF(N(E{row})>0,D{row},"")',
            f'IF(F{row}="","",SUMPRODUCT(({price}<>"")*(({price}<F{row})'
            f"+({price}=F{row})*($A${top}:$A${bottom}<=A{row}))))",
            f'IF(F{row}="","",SUMIF({turn},"<"&G{row},{spare}))',
            *_row_checks(title, row, name, given),
        ]
        if row > top:
            formulas[-1] = nested_if([(f'L{row - 1}<>""', f"L{row - 1}")], formulas[-1])
        for column, formula in zip(COLUMNS, formulas, strict=False):
            working.put(f"{column}{row}", f"={formula}", NUMBER)
    normal_days = working.line("Normal lead time", f"SUM({normal})")
    minimum_days = working.line("Shortest lead time", f"SUM({minimum})")
    problems = [
        (f'L{bottom}<>""', f"L{bottom}"),
        (f"COUNT({normal})=0", quote(f"{title} has no component: give at least one normal duration.")),
        (
            f"{normal_days}>{LONGEST_DAYS}",
            quote(f"{title}: the components may total {LONGEST_DAYS} days at most."),
        ),
    ]
    problem = working.line("Problem", nested_if(problems), {})
    block = working.ref(f"B{top}:D{bottom}")
    return ComponentRefs(block, spare, price, turn, before, normal_days, minimum_days, problem)


def _row_checks(title: str, row: int, name: str, given: list[str]) -> list[str]:
    """A message for each of a component's three numbers, and the first problem of the row."""
    fixed = f"AND(ISBLANK({given[1]}),ISBLANK({given[2]}))"
    empty = f"AND(ISBLANK({name}),ISBLANK({given[0]}),{fixed})"
    each = zip(COMPONENT.values(), given, [empty, fixed, fixed], strict=True)
    place = f'{quote(f"{title}, component ")}&A{row}&": "'
    problems = [(f'{column}{row}<>""', f"{place}&{column}{row}") for column in "IJK"]
    too_long = f'"Minimum duration ("&C{row}&") must not be above the normal duration ("&B{row}&")."'
    problems.append((f"N(E{row})<0", f"{place}&{too_long}"))
    return [*(nested_if(number_checks(*number)) for number in each), nested_if(problems)]
