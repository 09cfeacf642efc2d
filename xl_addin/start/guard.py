"""Keeps a planning workbook from being replaced, unless nobody has touched it."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZipFile

from ..output import OutputError

SEAL, UNSEALED = "fuzzyinv_untouched", "0" * 64  # a custom property, and its value before `sealed`
_PROPERTIES = "docProps/custom.xml"


def sealed(parts: dict[str, bytes]) -> dict[str, bytes]:
    """A workbook's parts, with a digest of them among its properties."""
    return parts | {_PROPERTIES: parts[_PROPERTIES].replace(UNSEALED.encode(), _seal(parts))}


def _seal(parts: Mapping[str, bytes]) -> bytes:
    digests = (hashlib.sha256(parts[name]).digest() for name in sorted(parts) if name != _PROPERTIES)
    return hashlib.sha256(b"".join(digests)).hexdigest().encode()


def _is_untouched(path: Path) -> bool:
    """Any saving breaks the seal, since a colour or a comment is the planner's work too."""
    try:
        with ZipFile(path) as archive:
            if SEAL.encode() not in archive.read(_PROPERTIES):
                return False
            parts = {name: archive.read(name) for name in archive.namelist()}
        return _seal(parts) in parts[_PROPERTIES]
    except Exception:  # Any other file can fail in many ways.
        return False


def refuse_if_filled_in(path: Path) -> None:
    if path.exists() and not _is_untouched(path):
        raise OutputError(
            f"Will not replace {path}: it may hold your work. If it is your planning workbook, plan it with "
            "fuzzyinv plan. To start afresh, choose another name with -o."
        )


def refuse_if_planning_workbook(path: Path) -> None:
    """A report must not take the place of one."""
    try:
        with ZipFile(path) as archive:
            if b'"Exports"' not in archive.read("xl/workbook.xml"):
                return
        from ..tables.files.planning_workbook import plan_format
        from ..tables.formats import open_book

        found = plan_format(open_book(path, None, lambda _: 0, lambda _: None))
    except Exception:
        return
    if found:
        raise OutputError(f"Will not replace {path}: it is a planning workbook. Choose another name with -o.")
