"""Counts a text file's rows without splitting them into cells."""

import codecs
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

_READ = 1 << 20
_CR_TO_LF, _NOT_CONTENT = bytes.maketrans(b"\r", b"\n"), b",;\t| "


class RowCount:
    def __init__(self, path: Path, encoding: str) -> None:
        self.path, self.encoding = path, encoding

    def exceeds(self, most: int) -> bool:
        """Whether more rows than this hold something. A line break in a quoted cell starts no row."""
        if self.path.stat().st_size <= most or self._lines <= most:
            return False
        rows, quoted, filled = 0, False, False
        for text in codecs.iterdecode(self._blocks(), self.encoding, "replace"):
            codes = np.frombuffer(text.encode(errors="replace").translate(_CR_TO_LF, _NOT_CONTENT), np.uint8)
            if quoted or '"' in text:
                quotes = codes == ord('"')
                inside = np.logical_xor.accumulate(np.append(quoted, quotes))
                quoted, codes = bool(inside[-1]), codes[~quotes & ~(inside[1:] & (codes == ord("\n")))]
            content = np.append(filled, codes != ord("\n"))
            rows, filled = rows + int(np.count_nonzero(content[1:] > content[:-1])), bool(content[-1])
            if rows > most:
                return True
        return False

    @cached_property
    def _lines(self) -> int:
        """Never fewer than the rows, unless the kinds of line end are mixed. This is the quicker count."""
        return 1 + sum(block.count(b"\n") or block.count(b"\r") for block in self._blocks())

    def _blocks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            while block := file.read(_READ):
                yield block
