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
from .stream import arrange, order_fonts

_ZIP_LEVEL = 2  # about a third of the time of the usual level 6, for a file a sixth larger
# Each of these writes nothing if the plan gives it nothing to show.
_WORK = (transfers, at_risk, buying_plan, excess, events, order_today, expedite)
_DETAIL = (details, savings, crashing, regret, history, problems, assumptions, reality)


def save_workbook(findings: Findings, path: Path, progress: Progress | None) -> None:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = "Inventory plan", f"fuzzyinv {__version__}"
    try:
        drawn = picture.begin(findings)
        purchase_orders.write(book, findings, path.parent)
        changes.write(book, changed := Changes.since_last_plan(findings))
        results.write(book, findings, progress)
        for module in (*_WORK, *_DETAIL):
            module.write(book, findings)
        if drawn:
            picture.write(book, drawn)
        arrange(book)
        summary.write(book, findings, changed)  # last, since it links to the sheets that there are
        arrange(book)
        order_fonts(book)
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=_ZIP_LEVEL) as archive:
            ExcelWriter(book, archive).write_data()
    except SerialisationError as error:  # lxml's name for a failed write, such as IO_ENOSPC
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error
    finally:
        for sheet in book.worksheets:
            with suppress(OSError):
                sheet.discard()
