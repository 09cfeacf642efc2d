"""Which encoding a text file is in."""

import codecs
import re
from pathlib import Path
from typing import BinaryIO

from ..problems import TableError

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF8: "UTF-8",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_WESTERN = "Windows-1252"
ENCODING_CURE = "Save it as CSV UTF-8, or name its code page, as in --encoding cp1250."
_READ = 1 << 18  # bytes at a time


def encoding_of(path: Path, given: str | None) -> tuple[str, list[str]]:
    """A byte-order mark is believed first, then the user, then the bytes. The warnings come with it."""
    try:
        "".encode(given or "ascii")
    except (LookupError, UnicodeError):
        raise TableError(
            f'--encoding "{given}" is not known. Use a name such as utf-8, cp1252 or cp1250.'
        ) from None
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, name in _MARKS.items():
            if head.startswith(mark):
                return name, []
        even, odd = head[::2].count(0), head[1::2].count(0)
        if not given and abs(even - odd) > len(head) / 8:
            return "UTF-16BE" if even > odd else "UTF-16LE", []
        if given:
            return given, []
        file.seek(0)
        good, bad, sample = _utf8_census(file)
    if not bad:
        return "UTF-8", []
    # A run of such bytes is a word in another alphabet, which a Western code page would turn to nonsense.
    if bad > good and re.search(rb"[\x80-\xff]{4}", sample):
        raise TableError(f"{path.name} is neither UTF-8 nor Western European text. {ENCODING_CURE}")
    shown = re.search(rb"[^\r\n,;\t]{0,20}[\x80-\xff][^\r\n,;\t]{0,20}", sample)
    word = shown[0].decode(_WESTERN, "replace") if shown else ""
    if bad <= good:
        return "UTF-8", [f"{path.name} is UTF-8 but for {bad:,} bytes, which were read as {_WESTERN}."]
    warning = f'{path.name} is not UTF-8, so it was read as {_WESTERN}. If "{word}" looks wrong: '
    return _WESTERN, [warning + ENCODING_CURE]


def _utf8_census(file: BinaryIO) -> tuple[int, int, bytes]:
    """Count the sound characters beyond ASCII and the bytes that are not UTF-8, and sample the latter."""
    good, bad, sample = 0, 0, b""
    while block := file.read(_READ) + file.readline(_READ):
        if not block.isascii():
            text = block.decode(errors="ignore")
            good += len(text) - len(text.encode("ascii", "ignore"))
            bad += len(block) - len(text.encode())
            sample = sample or (block if bad else b"")
    return good, bad, sample


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Text pasted into a UTF-8 file from a Windows program keeps its own bytes."""
    if not isinstance(error, UnicodeDecodeError) or error.encoding != "utf-8":
        raise error
    return error.object[error.start : error.end].decode(_WESTERN, "replace"), error.end


codecs.register_error("fuzzyinv.western", _as_western)
