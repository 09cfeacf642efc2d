"""Puts the sheets together."""

import errno
import os
from contextlib import suppress
from pathlib import Path

from lxml.etree import SerialisationError
from openpyxl import Workbook

from .. import __version__
from ..output import Progress
from ..planning import Plan
from .findings import Findings
from .sheets import (
    assumptions,
    at_risk,
    crashing,
    details,
    excess,
    expedite,
    history,
    order_today,
    picture,
    problems,
    purchase_orders,
    reality,
    regret,
    results,
    savings,
    summary,
)
from .stream import order_fonts

# Each of these writes nothing if the plan gives it nothing to show.
_LEADING = (purchase_orders, at_risk, excess, picture)
_DETAIL = (order_today, expedite, details, savings, crashing, regret, reality, history, problems, assumptions)


def save_workbook(plan: Plan, path: Path, progress: Progress | None) -> None:
    book, findings = Workbook(write_only=True), Findings(plan)
    book.properties.title, book.properties.creator = "Inventory plan", f"fuzzyinv {__version__}"
    try:
        for module in _LEADING:
            module.write(book, findings)
        results.write(book, findings, progress)
        for module in _DETAIL:
            module.write(book, findings)
        summary.write(book, findings)  # last, since it links to the sheets that there are
        book.move_sheet("Summary", 1 - len(book.sheetnames))
        order_fonts(book)
        book.save(path)
    except SerialisationError as error:  # lxml's name for a failed write, such as IO_ENOSPC
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error
    finally:
        # A sheet left half written prints a traceback when Python exits.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()
