"""`fuzzyinv start`: any exports in, a planning workbook and a first report out."""

import shutil
import sys
from argparse import Namespace
from pathlib import Path

from ..output import OutputError, atomic_output, check_output
from ..report import write_report
from ..report.findings import Findings
from ..start.guard import refuse_if_filled_in, refuse_if_planning_workbook
from ..start.starters import STARTERS
from ..start.workbook import workbook_bytes
from ..tables.declaration import ITEMS, KINDS
from ..tables.files.exports import read_exports
from ..tables.files.folder import names_for
from ..tables.files.reading import given_settings
from ..tables.kinds import SIDE_TABLES
from ..tables.known import Terms
from ..tables.problems import TableError
from .plan import planned, reading_options, run_and_tell
from .progress import ProgressLine
from .telling import command


def run_start(arguments: Namespace) -> int:
    return run_and_tell(_start, arguments, sys.stdout)


def _start(arguments: Namespace, progress: ProgressLine) -> tuple[Findings, list[str]]:
    files: list[tuple[str | None, Path]] = [(None, path) for path in arguments.files]
    files += [
        (kind, path) for kind in (ITEMS, *SIDE_TABLES) for path in getattr(arguments, KINDS[kind].argument)
    ]
    inputs, workbook = [path for _, path in files], Path(arguments.output)
    report = workbook.with_name(f"{workbook.stem}-report.xlsx")
    for path in (workbook, report):
        check_output(path, inputs)  # before the work, not after it
    refuse_if_filled_in(workbook)
    refuse_if_planning_workbook(report)
    if not files:
        raise TableError("Name your exports, as in: fuzzyinv start sales.csv stock.xlsx")
    settings = given_settings(**reading_options(arguments))
    terms = Terms(settings, STARTERS)
    catalogue, (terms, tables) = read_exports(
        files, terms, arguments.sheet or [], arguments.encoding, progress.done
    )
    names, outside = names_for(workbook, (export.path for export in tables))

    # The workbook takes its place last, so that there is none if anything else fails.
    with planned(catalogue, progress, workbook) as (findings, lines), atomic_output(workbook) as temporary:
        temporary.write_bytes(workbook_bytes(terms, catalogue, tables, names))
        write_report(findings.plan, report, progress=progress.done)
        for path in outside:
            _copy(path, workbook.parent / names[path])
        refuse_if_filled_in(workbook)
    lines += [
        f"Copied {path} to {workbook.parent / names[path]}, as a workbook reads only from its own folder."
        for path in outside
    ]
    again = command(["plan", str(workbook), "-o", str(report)])
    over = "the copies" if len(outside) == len(names) else "those that it names"
    lines.append(
        f"Fill in the workbook's yellow cells. Each week, save new exports over {over} and run: {again}"
    )
    return findings, [*lines, f"Wrote {workbook}", f"Wrote {report}"]


def _copy(source: Path, target: Path) -> None:
    try:
        target.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot make the folder {target.parent}: {error.strerror}.") from error
    if not target.exists():  # If it does, it is the same.
        with atomic_output(target) as temporary:
            shutil.copyfile(source, temporary)
