"""What the terminal says of a plan, or of why there is none."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from ..purchasing import budget_outcome, orders_outcome
from ..report.findings import Findings
from ..tables import TableError
from ..tables.options import quoted
from ..tables.questions import Questions
from ..wording import counted
from .console import say

PROBLEMS_SHOWN = 5
WARNINGS_APART = 3
_BARE = re.compile(r"[\w./][\w./:=-]*|-[\w=-]*")  # what no shell takes for anything but text


def command(words: Sequence[str]) -> str:
    """The command as it can be pasted into the user's shell."""
    program = "python -m xl_addin" if Path(sys.argv[0]).name == "__main__.py" else "fuzzyinv"
    return " ".join([program, *(word if _BARE.fullmatch(word) else quoted(word) for word in words)])


def refusal(error: TableError, words: Sequence[str]) -> str:
    """Where no answer is likelier than another, each has its own command."""
    commands = [f"  {command([*words, *more])}" for more in error.answers or [error.options] if more]
    how = ["To go on, run the one that is right:" if len(commands) > 1 else "To go on, run:"]
    return "\n".join([str(error), *(how + commands if commands else [])])


def ask(error: Questions) -> list[str] | None:
    """In a terminal, the words of the user's answer to each question. None if one is left open."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout and sys.stdout.isatty()):
        return None
    words: list[str] = []
    for question in error.questions:
        choices = {str(number): choice for number, choice in enumerate(question.choices, 1)}
        lines = [
            f"  {number}. {more[1]}" + f": {sample}" * bool(sample)
            for number, (more, sample) in choices.items()
        ]
        say(
            "\n".join([question.text, *lines, "Type the number of the right one, or only Enter to stop."]),
            sys.stdout,
        )
        while (typed := sys.stdin.readline().strip()) and typed not in choices:
            say(f"Type {' or '.join(choices)}.", sys.stdout)
        if not typed:
            return None
        words += choices[typed][0]
    return words


def summary(findings: Findings) -> list[str]:
    catalogue, lines = findings.catalogue, [findings.catalogue.outdated, findings.tally()]
    if len(findings.planned):
        lines.append(findings.advice(0) if findings.rows == 1 else "")
        invented = catalogue.invented_costs
        if invented is None or not invented[findings.planned].any():
            lines += [findings.cost(), findings.crashing()]
            lines.append(findings.saving() if "current_saving" in findings.results else "")
        if "order_today" in findings.results:
            lines.append(findings.ordering())
        lines += [orders_outcome(findings.plan), budget_outcome(findings.plan), findings.left_out()]
    lines += [findings.history(), *catalogue.chosen]
    if catalogue.today and "today" not in catalogue.settings and "order_today" in findings.results:
        lines.append(f"The plan is for {catalogue.today}. For another day, add --set today=DATE.")
    if catalogue.assumed:
        lines.append("Assumed, until you change or confirm each on the workbook's Settings sheet:")
        lines += [f"  {sentence}" for sentence in catalogue.assumed]
    warnings = [*catalogue.warnings, *findings.replays.warnings()]
    told = [f"Warning: {warning}" for warning in warnings if warning and warning != catalogue.outdated]
    if len(told) > WARNINGS_APART:  # They come in order of weight.
        told[: WARNINGS_APART + 1] = [f"\n{text}" for text in told[: WARNINGS_APART + 1]]
    return [*filter(None, lines), *told]


def problems(findings: Findings, is_report: bool) -> list[str]:
    found = findings.plan.problems
    if not found:
        return []
    lines = [f"{counted(len(found), 'problem')}:"]
    for problem in found[:PROBLEMS_SHOWN]:
        item = f" ({problem.sku})" if problem.sku else ""
        lines.append(f"  {problem.place}{item}: {problem.message}".replace("\n", " "))
    if len(found) > PROBLEMS_SHOWN:
        where = "The Problems sheet" if is_report else "A report (-o plan.xlsx)"
        lines.append(f"  and {len(found) - PROBLEMS_SHOWN:,} more. {where} lists them all.")
    return lines
