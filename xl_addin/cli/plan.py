"""`fuzzyinv plan`: files in, a report or CSV out, and a few lines on what came of it."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, TextIO

from fuzzyinv.face import Policy

from ..output import OutputError, check_output
from ..planning import plan
from ..report import write_csv, write_orders, write_report, write_schedule, write_transfers
from ..report.findings import Findings
from ..report.replays import replanned_test
from ..report.second_core import SecondCore
from ..start.guard import refuse_if_planning_workbook
from ..start.log import log_path
from ..start.memory import recall
from ..start.record import record_path
from ..tables import Catalogue, TableError, read_files
from ..tables.declaration import KINDS
from ..tables.kinds import SIDE_TABLES
from ..tables.questions import Questions
from .console import FAILED, Answered, say, write_data
from .progress import ProgressLine
from .telling import ask, problems, refusal, summary

# The options that write one more file.
_FURTHER = {"orders": write_orders, "schedule": write_schedule, "transfers": write_transfers}
# A second process gains nothing for fewer items, and its copy of a longer history would be too large.
_LEAST_SHARED, _MOST_COPIED = 200, 5_000_000


def run_plan(arguments: Namespace) -> int:
    return run_and_tell(_plan, arguments, sys.stderr if arguments.output == "-" else sys.stdout)


def run_and_tell(
    work: Callable[[Namespace, ProgressLine], tuple[Findings, list[str]]],
    arguments: Namespace,
    stream: TextIO,
) -> int:
    """Nothing is said until the progress line has been wiped."""
    try:
        with ProgressLine() as progress:
            findings, lines = work(arguments, progress)
    except TableError as error:
        if isinstance(error, Questions) and (answers := ask(error)):
            raise Answered(answers) from None
        say(refusal(error, arguments.words), sys.stderr)
        return FAILED
    say("\n".join(lines), stream)
    return 1 if findings.refused else 0


def _plan(arguments: Namespace, progress: ProgressLine) -> tuple[Findings, list[str]]:
    given = (arguments.items, *_side_files(arguments).values())
    inputs, output = [path for path in given if path], arguments.output
    if output != "-":
        check_output(Path(output), inputs)  # before the work, not after it
        refuse_if_planning_workbook(Path(output))
    catalogue = _read(arguments, progress)
    if catalogue.workbook:
        catalogue.named_files.append(log_path(arguments.copy_of or catalogue.workbook))
    if output != "-":
        check_output(Path(output), catalogue.named_files)
    further = {option: path for option in _FURTHER if (path := getattr(arguments, option))}
    _check_further(further, output, [*inputs, *catalogue.named_files], catalogue)
    is_report = output.lower().endswith(".xlsx")
    workbook, numbered = catalogue.workbook and arguments.copy_of, is_report or "orders" in further
    with planned(catalogue, progress, workbook, is_report, numbered) as (findings, lines):
        if output == "-":
            from ..report.csv_text import csv_chunks

            if sys.stdout.isatty():
                progress.wipe()
            write_data(csv_chunks(findings.plan, progress.done))
        else:
            (write_report if is_report else write_csv)(findings.plan, output, progress=progress.done)
            lines.append(f"Wrote {output}")
    for option, path in further.items():
        _FURTHER[option](findings.plan, path)
        lines.append(f"Wrote {path}")
    return findings, lines


@contextmanager
def planned(
    catalogue: Catalogue,
    progress: ProgressLine,
    workbook: Path | None,
    is_report: bool = True,
    numbered: bool = True,
) -> Iterator[tuple[Findings, list[str]]]:
    """The plan for the block to write, and what the terminal says of it.

    Name the `workbook` if it is new, or a copy was read. `numbered` says whether order numbers are given out.
    """
    progress.stage("Planning")
    memory, tests, history = None, [], catalogue.history
    if workbook := workbook or catalogue.workbook:
        catalogue, memory = recall(catalogue, workbook)
    can_share = is_report and history is not None and history.demand.size <= _MOST_COPIED
    with SecondCore(can_share and len(catalogue.skus) >= _LEAST_SHARED) as second:

        def solved(policy: Policy) -> None:
            second.give(policy)
            tests.append(second.begin(replanned_test))

        findings = Findings.of(plan(catalogue, solved))
        findings.memory, findings.second_core, findings.replays.awaited_test = memory, second, tests[0]
        progress.stage("Checking the plan")
        lines = summary(findings) + findings.closures() + problems(findings, is_report)
        with _remembered(findings, lines, is_report, numbered):
            progress.stage("Writing")
            yield findings, lines


@contextmanager
def _remembered(findings: Findings, lines: list[str], is_report: bool, numbered: bool) -> Iterator[None]:
    """Put a planning workbook's plan on record before the block writes it, so that no number repeats."""
    if (memory := findings.memory) is None:
        yield
        return
    record = record_path(memory.workbook)
    is_first = not record.exists()
    try:
        findings.remember(is_report, numbered)
    except OutputError as error:
        findings.memory, findings.orders.count_before = None, 100 * int(f"{datetime.now():%H%M%S}")
        lines.append(f"Warning: this plan is not on record, so its orders cannot be noted as sent. {error}")
    try:
        yield
    except BaseException:
        if is_first:
            with suppress(OSError):
                record.unlink()
        raise


def _check_further(paths: dict[str, Path], output: str, inputs: list[Path], catalogue: Catalogue) -> None:
    taken = {str(Path(output).resolve()).casefold(): "-o"}
    for option, path in paths.items():
        check_output(path, inputs)
        if (other := taken.setdefault(str(path.resolve()).casefold(), f"--{option}")) != f"--{option}":
            raise OutputError(f"{other} and --{option} both name {path}. Choose another name for one.")
        if "on_hand" not in catalogue.values:
            raise OutputError(f"Cannot write {path}: orders need the stock. Give Items an on_hand column.")


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """The options that a Settings sheet can hold too."""
    same = {name: getattr(arguments, name) for name in ("keep", "drop", "decimal", "date_order", "period")}
    pairs = {"settings": ("--set", arguments.set), "columns": ("--column", arguments.column)}
    return same | {name: _each_once(*given) for name, given in pairs.items()}


def _side_files(arguments: Namespace) -> dict[str, Any]:
    return {KINDS[kind].argument: getattr(arguments, KINDS[kind].argument) for kind in SIDE_TABLES}


def _read(arguments: Namespace, progress: ProgressLine) -> Catalogue:
    return read_files(
        arguments.items,
        **_side_files(arguments),
        **reading_options(arguments),
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        progress=progress.done,
    )


def _each_once(option: str, pairs: list[tuple[str, str]]) -> dict[str, str]:
    values = dict(pairs)
    for name, value in pairs:
        if values[name] != value:
            raise TableError(f"{option} gives {name} twice, as {value} and as {values[name]}. Keep one.")
    return values
