"""Putting the add-in where Excel loads it for this user, and taking it away."""

import os
import sys
from pathlib import Path

from . import HostError
from .addin import FILE_NAME, build, read_target, this_target

_GET_PYTHON = (
    "Get the x64 Python, even on an ARM computer: with the Python install manager from python.org, type "
    '"py install 3.15-64". Then double-click install-windows.cmd.'
)


def installed_path() -> Path:
    """Excel opens whatever is in XLSTART, and trusts that folder unless told otherwise."""
    profile = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(profile, "Microsoft", "Excel", "XLSTART", FILE_NAME)


def install() -> str:
    if "windowsapps" in sys.base_prefix.lower():
        raise HostError(
            "This Python came from the Microsoft Store, and Windows hides the files that it writes from "
            f"Excel. {_GET_PYTHON}"
        )
    path, target = installed_path(), this_target()
    if target.missing_dlls:
        raise HostError(
            f"Nothing was installed: Excel would need {' and '.join(target.missing_dlls)}, which this "
            f"Python's xlwings lacks. {_GET_PYTHON}"
        )
    upgrading = _is_installed(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HostError(f"Cannot create {path.parent}: {error.strerror}.") from error
    build(path, target)
    return (
        f"{'Upgraded' if upgrading else 'Installed'} {path}, which runs {target.interpreter}.\n"
        "Start Excel afresh and type =PSI(0) in a cell: it should give 0.39894."
    )


def uninstall() -> str:
    path = installed_path()
    if not _is_installed(path):
        return f"There is nothing to remove: {path} does not exist."
    try:
        path.unlink()
    except OSError as error:
        raise HostError(f"Cannot remove {path}: {error.strerror}. Close Excel and try again.") from error
    return f"Removed {path}."


def _is_installed(path: Path) -> bool:
    if path.exists() and read_target(path) is None:
        raise HostError(
            f"{path} is damaged, or was not made by fuzzyinv, so it was left alone. "
            "Delete it or move it away yourself, and try again."
        )
    return path.exists()
