"""`fuzzyinv sent`: a report's purchase orders, as edited, go into the log beside their planning workbook."""

import os
import sys
from argparse import Namespace
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePosixPath

from ..output import alone_with
from ..report.order_keys import NO, TAKE_BACK, YES
from ..report.read_back import EditedReport
from ..start.log import RECEIVED, SENT, SentLine, log_path, read_log, write_log
from ..start.record import read_record, record_path
from ..tables import TableError
from ..wording import counted, listed
from .console import FAILED, say

_FAULTS_SHOWN = 10


def run_sent(arguments: Namespace) -> int:
    try:
        report = EditedReport(arguments.report)
        choices = _choices(report, arguments)
        log = log_path(_workbook(report, arguments.report, arguments.workbook))
        with alone_with(log):
            lines, faulty = read_log(log)
            _refuse([f"{problem.place}: {problem.message}." for _, problem in faulty])
            changed, said = _noted(lines, report, choices, arguments.received)
            if changed is not None:
                write_log(log, changed)
    except TableError as error:
        say(f"{error}\nNothing was noted.", sys.stderr)
        return FAILED
    say("\n".join([*said, f"{log} is unchanged." if changed is None else f"Wrote {log}"]), sys.stdout)
    return 0


def _refuse(faults: list[str]) -> None:
    more = len(faults) - _FAULTS_SHOWN
    if faults:
        raise TableError("\n".join(faults[:_FAULTS_SHOWN] + [f"And {more:,} more."] * (more > 0)))


def _choices(report: EditedReport, arguments: Namespace) -> dict[str, str]:
    """What to do with each order. One that is named is meant, whatever the sheet says."""
    named = dict.fromkeys(number for name in arguments.orders for number in _numbers(report, name))
    choices = {number: YES if named else report.orders[number].choice for number in named or report.orders}
    if arguments.undo:
        return dict.fromkeys(choices, TAKE_BACK)
    _refuse(
        [
            fault
            for number, choice in choices.items()
            if choice == YES
            for fault in report.orders[number].faults
        ]
    )
    return choices


def _numbers(report: EditedReport, name: str) -> list[str]:
    wanted = name.strip().casefold()
    found = [
        n for n, order in report.orders.items() if wanted in (n.casefold(), order.supplier.casefold() or None)
    ]
    if not found:
        raise TableError(f'The report has no order "{name}". Its orders are {listed(report.orders, 10)}.')
    return found


def _workbook(report: EditedReport, path: Path, given: Path | None) -> Path:
    """Only a workbook whose record has the report's mark will do, so a report cannot choose the file."""
    stored = PurePosixPath(report.workbook)
    places = [path.resolve().parent.joinpath(*stored.parts), path.with_name(stored.name), Path(stored.name)]
    is_plain = not any(":" in part or "\\" in part or part.startswith("/") for part in stored.parts)
    found = [each for each in ([given] if given else places * is_plain) if each.is_file()]
    for workbook in found:
        if read_record(record_path(workbook)).identity == report.identity:
            return Path(os.path.normpath(workbook))
    cure = "Name the workbook that it was planned from with --workbook, or put the report beside it."
    if not found:
        raise TableError(
            f"{path.name} was planned from {stored.name}, but {given or 'that'} is not there. {cure}"
        )
    if not (record := record_path(found[0])).exists():
        cure += f" If it is this one, put back {record.name}, or plan again."
    raise TableError(f"{path.name} belongs to another workbook than {os.path.normpath(found[0])}. {cure}")


def _noted(
    lines: list[SentLine], report: EditedReport, choices: dict[str, str], received: bool
) -> tuple[list[SentLine] | None, list[str]]:
    """The new log, or None if nothing changes, and a sentence for each order."""
    by_order, said = defaultdict[str, list[SentLine]](list), []
    for line in lines:
        by_order[line.order].append(line)
    # The clock of a shared drive may be ahead of ours, and the plan's own export must not seem newer.
    moment = datetime.fromtimestamp(max(datetime.now().timestamp(), report.orders_saved + 0.001)).astimezone()
    changes: dict[str, list[SentLine]] = {}
    for number, choice in choices.items():
        order, old = report.orders[number], by_order[number]
        if choice == NO:
            new = old
        elif choice == TAKE_BACK:
            new = []
        else:
            new = _updated(old, _lines_of(report, number, moment))
        if received and choice == YES:
            new = [replace(line, status=RECEIVED if line.status == SENT else line.status) for line in new]
        is_same = len(new) == len(old) and all(
            one is other or repr(one) == repr(other) for one, other in zip(new, old, strict=True)
        )
        if not is_same:
            changes[number] = new
        fate = f"noted as {'received' if received else 'sent'}, {counted(len(new), 'line')}"
        fate = ("was already " * is_same + fate) if new else "taken back" if old else "not sent"
        said.append(f"{number}{f' to {order.supplier}' * bool(order.supplier)}: {fate}.")
    if not changes:
        return None, said
    kept = [line for line in lines if line.order not in changes]
    added = [line for new in changes.values() for line in new]
    return kept + added, said + _warn_of_repeats(kept, added, report)


def _lines_of(report: EditedReport, number: str, moment: datetime) -> list[SentLine]:
    """An item's lines with one due date are one line in the log."""
    order, found = report.orders[number], dict[tuple[object, ...], SentLine]()
    for each in (each for each in order.lines.values() if each.quantity > 0):
        names = number, order.supplier, each.sku, each.location, each.description
        blank = SentLine(*names, 0.0, each.due_date, report.day, moment, 0.0, each.on_hand, each.on_order)
        line = found.setdefault((each.sku, each.location, each.due_date), blank)
        line.quantity = line.as_sent = round(line.quantity + each.quantity, 6)
    return list(found.values())


def _updated(old: list[SentLine], new: list[SentLine]) -> list[SentLine]:
    """What the planner has corrected or added in the log stands, unless the report's quantity has changed."""
    ours, found = defaultdict[tuple[str, str], list[SentLine]](list), []
    for line in new:
        ours[line.sku, line.location].append(line)
    for line in old:
        if fresh := ours[line.sku, line.location]:
            now = fresh.pop(0)
            same = line.as_sent == now.as_sent
            found.append(
                line
                if same
                else replace(line, quantity=now.quantity, as_sent=now.as_sent, due_date=now.due_date)
            )
        elif line.as_sent != line.as_sent:  # It was typed in.
            found.append(line)
    return found + [line for lines in ours.values() for line in lines]


def _warn_of_repeats(kept: list[SentLine], added: list[SentLine], report: EditedReport) -> list[str]:
    """Two reports may advise the same order, if the second was made before the first was noted."""
    items = {(line.sku, line.location) for line in added}
    others = [line for line in kept if line.order_date >= report.day and line.order not in report.orders]
    if numbers := dict.fromkeys(line.order for line in others if (line.sku, line.location) in items):
        return [
            f"Warning: some of these items are in {listed(numbers)} too, from another report. If only one "
            "order was sent, take the other back."
        ]
    return []
