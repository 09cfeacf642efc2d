"""A workbook may come by mail, so it can name only files in its own folder or below."""

import filecmp
import os
import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from ..problems import TableError

_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\..*)?")
_MOST_LINKS = 40


def _parts(name: str) -> list[str] | None:
    """The steps of a plain relative path, judged alike on every system. None for any other name."""
    parts = [part for part in re.split(r"[\\/]", name) if part not in ("", ".")]
    # Windows drops the dots and spaces at the end of a step, and a colon names a drive or a stream.
    odd = any(not part.strip(". ") or _DEVICE.fullmatch(part) for part in parts)
    return None if odd or not parts or re.search(r"^[\\/]|[:\x00-\x1f]", name) else parts


def _stays_within(root: Path, parts: list[str]) -> bool:
    """Links are followed by their text alone, so that nothing outside the folder is touched."""
    here, links = root, 0
    while parts:
        here, parts = here / parts[0], parts[1:]
        try:
            target = str(here.readlink()).removeprefix("\\\\?\\")
        except (OSError, ValueError):  # It is no link.
            continue
        led, links = Path(os.path.normpath(here.parent / target)), links + 1
        # After another link, ".." leads elsewhere than its text says.
        backs_out = ".." in Path(re.sub(r"^(?:\.\.(?:[\\/]|$))+", "", target)).parts
        if links > _MOST_LINKS or backs_out or not led.is_relative_to(root):
            return False
        here, parts = root, [*led.relative_to(root).parts, *parts]
    return True


def named_file(folder: Path, name: str, place: str) -> Path:
    """The file that a workbook in `folder` names at `place`."""
    parts = _parts(name)
    if parts is None or not _stays_within(folder.resolve(), parts):
        what = "is not the name of a file in" if parts is None else "is a link that leads out of"
        raise TableError(
            f'{place}: "{name}" {what} the workbook\'s folder. A workbook can name only files in its own '
            "folder or below. Put the file there, and name it as in sales.csv or exports/sales.csv."
        )
    return folder.joinpath(*parts)


def _name_within(folder: Path, path: Path) -> str | None:
    root = folder.resolve()
    for whole in (path.parent.resolve() / path.name, path.resolve()):
        name = whole.relative_to(root).as_posix() if whole.is_relative_to(root) else ""
        parts = _parts(name)
        if parts and "/".join(parts) == name == name.strip() and _stays_within(root, parts):
            return name
    return None


def names_for(workbook: Path, paths: Iterable[Path]) -> tuple[dict[Path, str], list[Path]]:
    """How the workbook names each export, and those that must first be copied to that name."""
    folder, names, outside = workbook.parent, dict[Path, str](), []
    for path in dict.fromkeys(paths):
        if (name := _name_within(folder, path)) is None:
            name = _name_for_copy(workbook, path, {each.casefold() for each in names.values()})
            outside.append(path)
        names[path] = name
    return names, outside


def _name_for_copy(workbook: Path, path: Path, taken: set[str]) -> str:
    """A name that replaces no other file."""
    home, stem = (re.sub(r"[\\:\x00-\x1f]|^ ", "-", each.stem) for each in (workbook, path))
    for number in count(1):
        name = f"{home}-exports/{stem}{f'-{number}' * (number > 1)}{path.suffix}"
        copy = named_file(workbook.parent, name, f"Cannot copy {path}")
        is_free = not os.path.lexists(copy) or (copy.is_file() and filecmp.cmp(path, copy, shallow=False))
        if is_free and name.casefold() not in taken:
            break
    return name
