"""Where the ribbon's files go, so that none of the user's is replaced."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from urllib.parse import unquote

from .registry import read_key

_SYNCED = r"HKEY_CURRENT_USER\Software\SyncEngines\Providers\OneDrive"
_COPY = re.compile(r"\.fuzzyinv-[0-9a-f]{12}\.\w+")
_DAY = 24 * 60 * 60


def local_file(full_name: str) -> Path | None:
    """The file that Excel calls `full_name`, or None if it is not on this computer.

    Excel gives only a name for a workbook that was never saved, and a web address for one in OneDrive.
    """
    if not re.match("(?i)https?://", full_name):
        return Path(full_name) if Path(full_name).is_absolute() else None
    places = (place for address in (full_name, unquote(full_name)) for place in _synced_places(address))
    return next(filter(Path.is_file, places), None)


def _synced_places(address: str) -> Iterator[Path]:
    for key in read_key(_SYNCED)[1]:
        library = read_key(key)[0]
        start, mount = str(library.get("urlnamespace", "")).rstrip("/") + "/", library.get("mountpoint")
        if not (mount and address.lower().startswith(start.lower())):
            continue
        parts = address[len(start) :].split("/")
        # The mount stands for the library, a personal account's id, or the folder that it is named after.
        names = {str(library.get("cid")), Path(mount).name, Path(mount).name.partition(" - ")[2]}
        for at in reversed(range(len(parts))):
            if not at or parts[at - 1].lower() in map(str.lower, names):
                yield Path(mount, *parts[at:])


def free_names(folder: Path, stem: str, *endings: str) -> list[Path]:
    """A path for each ending, with a number after the stem if any of them is taken."""
    stems = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    choices = ([folder / f"{each}{ending}" for ending in endings] for each in stems)
    return next(paths for paths in choices if not any(map(os.path.lexists, paths)))


def copy_name(suffix: str) -> str:
    return f".fuzzyinv-{os.urandom(6).hex()}{suffix}"


def place_for_copy(folder: Path, suffix: str) -> Path | None:
    """A name for a short-lived copy, or None if the folder takes no new file."""
    path = folder / copy_name(suffix)
    try:
        path.touch(exist_ok=False)
        path.unlink()
    except OSError:
        return None
    # Closing Excel in the middle of a run leaves its copy behind.
    for old in folder.glob(".fuzzyinv-*"):
        with suppress(OSError):
            if _COPY.fullmatch(old.name) and old.stat().st_mtime < time.time() - _DAY:
                old.unlink()
    return path
