"""What the ribbon's buttons do. Ribbon.bas passes each press to `press`, and takes the steps it returns."""

import os
import re
import shutil
import tempfile
import textwrap
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, count
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZipFile

import xlwings as xw

from xl_addin.output import OutputError, atomic_output
from xl_addin.templates import template_path

from . import HostError
from .job import Job
from .places import copy_name, free_names, local_file, place_for_copy

# A verb that Ribbon.bas knows, and its text or path.
Steps = list[tuple[str, str]]

LONGEST_MESSAGE = 1000  # VBA's MsgBox cuts at about 1,024 characters.
MOST_MESSAGES = 3
NO_WORKBOOK = "Open the workbook that you want to plan. If it is in Protected View, choose Enable Editing."
NO_REPORT = (
    "Open the report whose orders you have sent, from the folder of its planning workbook. If it is in "
    "Protected View, choose Enable Editing."
)
ELSEWHERE = (
    "This workbook is not in a folder that fuzzyinv can write in on this computer. If it names exports, "
    "save it in such a folder together with them."
)


@dataclass
class Task:
    """A job, and what to do with its outcome."""

    title: str
    job: Job
    outputs: dict[Path, str] = field(default_factory=dict)  # each with the verb that opens it
    quiet: bool = False  # The output says it all, unless there is a warning.
    reworded: Callable[[str], str] = str

    def outcome(self) -> Steps:
        status, text = self.job.status, self.reworded(self.job.text)
        written = [(verb, str(path)) for path, verb in self.outputs.items() if path.exists()]
        # Python itself exits with 1 when it breaks down.
        if status not in (0, 1, 2) or not text or (status == 1 and self.outputs and not written):
            text = f"{self.title} stopped without finishing. Choose Check my set-up.\n\n{text}"
        steps = [("status", ""), *(written if status in (0, 1) else [])]
        if status == 0 and self.quiet and "Warning" not in text:
            return steps
        return steps + _messages("warn" if status else "say", text)


class Ribbon:
    """Runs one task at a time. Every path that Excel is told to open is one that we chose."""

    def __init__(self) -> None:
        self.task: Task | None = None
        self._has_begun_a_task = False
        self._when_copied: Callable[[], Task] | None = None
        self._scratch: Path | None = None
        self._open_names: set[str] = set()

    def press(self, action: str, *details: str) -> Steps:
        """After a button's name come those of the open workbooks, each behind a |."""
        action, *names = action.split("|")
        self._open_names = set(map(str.casefold, names))
        buttons: dict[str, Any] = {"start": self._start, "plan": self._plan, "sent": self._sent}
        buttons |= {"template": self._template, "check": self._check}
        replies = {"copied": self._copied, "watch": self._watch, "stop": self._stop}
        if self.task and action in buttons:
            return [("offer", f"{self.task.title} has not finished yet. Do you want to stop it?")]
        try:
            chosen: Any = (buttons | replies)[action]
            return chosen(*details)
        except HostError as error:
            message = str(error)
        except Exception as error:
            message = f"This could not be done: {error}\n\nChoose Check my set-up."
        return [("status", ""), *_messages("warn", message)]

    def _start(self, *chosen: str) -> Steps:
        exports = [file for file in map(local_file, chosen) if file]
        if len(exports) < len(chosen):
            raise HostError("Those exports are not on this computer. Download them to one folder first.")
        folder = Path(os.path.commonpath([file.parent for file in exports]))
        workbook, report = self._free_names(folder, "my-plan", ".xlsx", "-report.xlsx")
        job = Job(["start", *exports, "-o", workbook])
        return self._begin(Task("Starting from your exports", job, {workbook: "open", report: "open"}))

    def _plan(self, full_name: str, documents: str) -> Steps:
        """Excel saves a copy. It lies beside the workbook, which may name exports by relative paths."""
        if not full_name:
            raise HostError(NO_WORKBOOK)
        original = local_file(full_name)
        name = original or Path(re.split(r"[\\/]", full_name)[-1])
        suffix = name.suffix or ".xlsx"
        beside = original and place_for_copy(original.parent, suffix)
        # Otherwise in an empty folder, where no other file can be taken for one of its exports.
        copy = beside or self._empty_folder() / copy_name(suffix)
        folder = beside.parent if beside else Path(documents)
        [report] = self._free_names(folder, f"{name.stem}-report-{date.today()}", ".xlsx")

        def tidy() -> None:
            with suppress(OSError):
                copy.unlink()
            with suppress(OSError, OutputError):  # There may be no report.
                _rename_inside(report, copy.name, name.name)

        def reworded(text: str) -> str:
            text = text.replace(str(copy), str(name)).replace(copy.name, name.name)
            return text if beside or report.exists() else f"{text}\n\n{ELSEWHERE}"

        copy_of = ["--copy-of", str(original)] if beside else []
        words: list[str | Path] = ["plan", copy, *copy_of, "-o", report]
        self._when_copied = lambda: Task(
            f"Planning {name.name}", Job(words, tidy), {report: "open"}, quiet=True, reworded=reworded
        )
        return [("copy", str(copy))]

    def _sent(self, full_name: str, _: str) -> Steps:
        """The copy has the unsaved changes, and finds the planning workbook from the report's folder."""
        report = local_file(full_name)
        if not report or not (copy := place_for_copy(report.parent, report.suffix)):
            raise HostError(NO_REPORT)

        def tidy() -> None:
            with suppress(OSError):
                copy.unlink()

        self._when_copied = lambda: Task(
            f"Noting the orders of {report.name}",
            Job(["sent", copy], tidy),
            reworded=lambda text: text.replace(copy.name, report.name),
        )
        return [("copy", str(copy))]

    def _free_names(self, folder: Path, stem: str, *endings: str) -> list[Path]:
        """Free among the open workbooks too, since Excel cannot open two of one name."""
        choices = (free_names(folder, stem + f"-{number}" * (number > 1), *endings) for number in count(1))
        return next(
            paths for paths in choices if self._open_names.isdisjoint(p.name.casefold() for p in paths)
        )

    def _copied(self) -> Steps:
        begin, self._when_copied = self._when_copied, None
        return self._begin(begin()) if begin else []

    def _template(self) -> Steps:
        folder = self._empty_folder()
        job = Job(["template", "--edition", "addin", "-o", folder])
        return self._begin(Task("Making a new template", job, {template_path(folder, "addin"): "new"}, True))

    def _check(self) -> Steps:
        return self._begin(Task("Checking the set-up", Job(["addin", "doctor"])))

    def _begin(self, task: Task) -> Steps:
        self.task, self._has_begun_a_task = task, True
        return [("status", f"fuzzyinv: {task.title}"), ("wait", "")]

    def _watch(self) -> Steps:
        task = self.task
        if not self._has_begun_a_task:
            raise HostError("Python was ended before it had finished. Please try again.")
        if task is None:
            return []
        if task.job.status is None:
            return [("status", f"fuzzyinv: {task.title} ({task.job.progress})"), ("wait", "")]
        self.task = None
        return task.outcome()

    def _stop(self) -> Steps:
        if self.task:
            self.task.job.stop()
        self.task = None
        return [("status", "")]

    def _empty_folder(self) -> Path:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
        self._scratch = Path(tempfile.mkdtemp(prefix="fuzzyinv-"))
        return self._scratch


def _messages(verb: str, text: str) -> Steps:
    """The text in as many message boxes as it needs. Of a very long one, the beginning and the end."""
    pages = [""]
    for line in text.strip().splitlines():
        for piece in textwrap.wrap(line, LONGEST_MESSAGE - 1) or [""]:
            if len(pages[-1]) + len(piece) >= LONGEST_MESSAGE:
                pages.append("")
            pages[-1] += f"{piece}\n"
    if len(pages) > MOST_MESSAGES:
        pages[MOST_MESSAGES - 1 :] = [f"...\n{pages[-1]}"]
    return [(verb, page.strip()) for page in pages]


def _rename_inside(workbook: Path, old: str, new: str) -> None:
    """Make a report name the user's workbook where it names the copy."""
    replacement = escape(new, {'"': "&quot;"}).encode()
    with atomic_output(workbook) as temporary, ZipFile(workbook) as source, ZipFile(temporary, "w") as target:
        for part in source.infolist():
            target.writestr(part, source.read(part).replace(old.encode(), replacement), compresslevel=1)


_RIBBON = Ribbon()


@xw.func
def press(request: Any) -> Any:
    """The action and its details come a line each. The steps go back as one flat list."""
    return list(chain.from_iterable(_RIBBON.press(*request.split("\n")) or [("nothing", "")]))
