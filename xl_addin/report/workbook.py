"""Puts the sheets together."""

import errno
import os
from contextlib import suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from .. import __version__
from ..output import Progress
from .changes import Changes
from .findings import Findings
from .sheets import (
    assumptions,
    at_risk,
    buying_plan,
    changes,
    crashing,
    details,
    events,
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
    transfers,
)
from .stream import order_fonts

_PACKING = 2  # about a third of the time of the usual level 6, for a file a sixth larger
# Each of these writes nothing if the plan gives it nothing to show.
_AHEAD = (buying_plan, excess, events, picture)
_DETAIL = (order_today, expedite, details, savings, crashing, regret, reality, history, problems, assumptions)


def save_workbook(findings: Findings, path: Path, progress: Progress | None) -> None:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = "Inventory plan", f"fuzzyinv {__version__}"
    try:
        purchase_orders.write(book, findings, path.parent)
        transfers.write(book, findings)
        at_risk.write(book, findings)
        changes.write(book, changed := Changes.since_last_plan(findings))
        for module in _AHEAD:
            module.write(book, findings)
        results.write(book, findings, progress)
        for module in _DETAIL:
            module.write(book, findings)
        summary.write(book, findings, changed)  # last, since it links to the sheets that there are
        book.move_sheet("Summary", 1 - len(book.sheetnames))
        order_fonts(book)
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=_PACKING) as archive:
            ExcelWriter(book, archive).write_data()
    except SerialisationError as error:  # lxml's name for a failed write, such as IO_ENOSPC
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error
    finally:
        for sheet in book.worksheets:
            with suppress(OSError):
                sheet.discard()
