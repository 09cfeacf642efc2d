"""Writing a file whole or not at all."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

Progress = Callable[[float], None]  # is told the share that has been written
_LOCK_SECONDS = 60  # An older lock was left by a run that was killed.


class OutputError(Exception):
    """A file could not be written. The text is the whole message for the user."""


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raise OutputError if `path` is one of `inputs` or plainly cannot be written."""
    try:
        if not path.parent.is_dir():
            raise OutputError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
        if not path.exists():
            return
        # Comparing the files, not their names, sees through links and letter case.
        if same := [source for source in inputs if source.exists() and path.samefile(source)]:
            raise OutputError(
                f"Cannot write {path}: that would replace the input {same[0]}. Choose another name."
            )
        if not path.is_file():
            raise OutputError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
        # Windows refuses this for an open workbook. Elsewhere only a marker file tells.
        path.open("r+b").close()
        for marker in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
            if sys.platform != "win32" and os.path.lexists(marker):
                raise OutputError(
                    f"Cannot write {path}: it is open in Excel or another program. Close it and try again. "
                    f"If it is not open, delete the hidden file {marker.name} beside it."
                )
    except OSError as error:
        raise _explained(path, error) from error


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """Give a temporary path beside `path` that replaces it only if the block succeeds."""
    check_output(path)
    target = path.resolve()  # A link keeps pointing at the new file.
    temporary = target.with_name(f".fuzzyinv-{os.urandom(6).hex()}{target.suffix}")
    try:
        temporary.touch(exist_ok=False)
        if target.exists():
            with suppress(OSError):  # Some shared drives have no permissions to copy.
                temporary.chmod(target.stat().st_mode)
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise _explained(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def alone_with(path: Path) -> Iterator[None]:
    """Keep other runs from changing `path` during the block, which must be short."""
    lock, began = path.with_name(f".{path.name}.lock"), time.monotonic()
    while True:
        try:
            lock.touch(exist_ok=False)
            break
        except (FileExistsError, PermissionError) as error:
            # Windows gives the second while another run is deleting its lock.
            waited = time.monotonic() - began
            if waited > (2 * _LOCK_SECONDS if isinstance(error, FileExistsError) else 0.2):
                raise _explained(path, error) from error
            with suppress(OSError):
                if time.time() - lock.stat().st_mtime > _LOCK_SECONDS:
                    lock.unlink()
            time.sleep(0.02)
        except OSError as error:
            raise _explained(path, error) from error
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()


def _explained(path: Path, error: OSError) -> OutputError:
    if error.errno == errno.ENOSPC:
        reason = "the disk is full. Free some space or choose another folder."
    elif isinstance(error, FileExistsError):
        reason = f"another run is using it. If none is, delete the hidden file .{path.name}.lock beside it."
    elif not isinstance(error, PermissionError):
        reason = f"{error.strerror or error}. Choose another name or folder."
    elif os.path.lexists(path):
        reason = "it is open in Excel, or is read-only. Close it and try again, or choose another name."
    else:
        reason = "you may not write in that folder. Choose another."
    return OutputError(f"Cannot write {path}: {reason}")
