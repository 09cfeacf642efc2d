"""Puts the sheets together."""

import errno
import os
from contextlib import suppress
from copy import copy
from pathlib import Path

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.utils.indexed_list import IndexedList

from .. import __version__
from ..planning import Plan
from . import Progress
from .findings import Findings
from .sheets import (
    assumptions,
    crashing,
    details,
    doubt,
    history,
    order_today,
    problems,
    reality,
    results,
    savings,
    summary,
)


def save_workbook(plan: Plan, path: Path, progress: Progress | None) -> None:
    book, findings = Workbook(write_only=True), Findings(plan)
    book.properties.title, book.properties.creator = "Inventory plan", f"fuzzyinv {__version__}"
    try:
        summary.write(book, findings)
        results.write(book, findings, progress)
        # Each of these writes nothing if the plan gives it nothing to show.
        for sheet in (
            details,
            order_today,
            savings,
            crashing,
            doubt,
            reality,
            history,
            problems,
            assumptions,
        ):
            sheet.write(book, findings)
        _order_fonts(book)
        book.save(path)
    except SerialisationError as error:  # lxml's name for a failed write, such as IO_ENOSPC
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error
    finally:
        # A sheet left half written prints a traceback when Python exits.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()


def _order_fonts(book: Workbook) -> None:
    """openpyxl writes a font's parts in an order that strict readers refuse."""
    fonts = [copy(font) for font in book._fonts]
    for font in fonts:
        font.__elements__ = ("b", "sz", "color", "name", "family", "scheme")
    book._fonts = IndexedList(fonts)
