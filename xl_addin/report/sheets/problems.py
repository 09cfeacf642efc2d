"""Each fault in the input: where it is, what stands there and what to do."""

from openpyxl import Workbook

from xl_addin.number_formats import TEXT
from xl_addin.wording import counted

from ...start.log import log_path
from ...tables import Problem
from ..columns import Column
from ..findings import Findings
from ..listing import write_listing


def write(book: Workbook, findings: Findings) -> None:
    problems = findings.plan.problems
    intro = "No problems were found in the input."
    if problems:
        intro = (
            f"{counted(len(problems), 'problem')}; {counted(findings.refused, 'item')} not planned. "
            "Mend these cells in the input and plan again."
        )
    effects = ["Not used" if problem.item is None else "Item not planned" for problem in problems]
    if findings.memory and (doubts := [order for _, order in findings.doubtful_orders]):
        log, cure = log_path(findings.memory.workbook).name, "Set its status to received, cancelled or open."
        problems = problems + [
            Problem(
                log,
                "",
                each.line.row,
                "order",
                each.line.order,
                f"It {each.doubt}. {cure}",
                None,
                each.line.sku,
            )
            for each in doubts
        ]
        effects += ["Counted as on its way" if order.counted else "Not counted" for order in doubts]
        intro += f" Check {counted(len(doubts), 'line')} of the sent orders."
    columns = [
        Column("SKU", [problem.sku for problem in problems], TEXT),
        Column("File", [problem.source for problem in problems]),
        Column("Sheet", [problem.sheet for problem in problems]),
        Column("Row", [problem.row or None for problem in problems], "0"),
        Column("Column", [f"{p.column} ({p.letter})" if p.letter else p.column for p in problems]),
        Column("Value", [p.value or ("(empty)" if p.letter else "") for p in problems], TEXT),
        Column("What to do", [problem.message for problem in problems]),
        Column("Effect", effects),
    ]
    write_listing(book, "Problems", columns, [intro])
