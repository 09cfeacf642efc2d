"""From a file's bytes to grids of cells. A file is known by its content, which must agree with its name."""

from collections.abc import Callable
from pathlib import Path

from ..grid import RowGuard
from ..problems import NoInput, TableError
from ..values.cells import Cell
from .book import Book

__all__ = ["Book", "open_book"]

_WORKBOOKS = {".xlsx", ".xlsm", ".xltx", ".xltm", ".xlsb", ".xls", ".ods"}
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OTHERS = {
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "a packed (gzip) file",
    b"7z\xbc\xaf": "a packed (7z) file",
    b"Rar!\x1a": "a packed (rar) file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a text document",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<!doctype": "a web page",
    b"<table": "a web page",
    b"MIME-Version": "a web page",
}


def open_book(
    path: Path,
    encoding: str | None,
    score: Callable[[list[Cell]], int],
    progress: Callable[[float], None],
    guard: RowGuard = lambda _: None,
) -> Book:
    """`score` says how much a row looks like a header, which settles a text file's separator.

    `guard` is shown each sheet before its rows are read.
    """
    try:
        if not path.is_file():
            what = "is a folder, or not a plain file" if path.exists() else "does not exist"
            raise TableError(f"{path} {what}. Check the name, and put quotes around one that has spaces.")
        with path.open("rb") as file:
            head = file.read(512)
        if not head:
            raise NoInput(f"{path.name} is empty (0 bytes). Export or save it again.")
        if path.suffix.lower() == ".json":
            raise NoInput(f"{path.name} is JSON, not a workbook or CSV. Save the table as .xlsx or .csv.")
        if head.startswith((_ZIP, _OLE)):
            from .workbook import open_workbook

            return open_workbook(path, head.startswith(_ZIP), progress, guard)
        start = head.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
        for mark, what in _OTHERS.items():
            if start.startswith(mark.lower()):
                raise NoInput(
                    f"{path.name} is {what}, not a workbook or CSV. Save the table as .xlsx or .csv."
                )
        if path.suffix.lower() in _WORKBOOKS:
            if b"\0\0" in head or len(head) < len(_OLE):
                raise TableError(f"{path.name} is damaged, or is not a workbook. Export or save it again.")
            raise TableError(f"{path.name} holds plain text, not a workbook. Rename it to {path.stem}.csv.")
        from .text import read_text

        grid = read_text(path, encoding, score, progress, guard)
        return Book(path, [""], [""], lambda _: grid)
    except OSError as error:
        raise TableError(
            f"{path} cannot be read: {error.strerror or error}. If it is open in Excel, close it."
        ) from None
