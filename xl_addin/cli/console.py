"""Writing to a terminal that may be old, or a pipe that may close."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from ..output import OutputError

FAILED = 2  # the exit status when nothing was written


class Answered(Exception):
    """The user has answered the open questions, so the command is to run again with these further words."""

    def __init__(self, words: list[str]) -> None:
        self.words = words


# Text from a file must not move the cursor or recolour the terminal.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_CONTROL_IN_DATA = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f](?<!\r(?=\n))")


def prepare_streams() -> None:
    """Let a console show ? for a letter that it lacks, rather than fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def say(text: str, stream: TextIO) -> None:
    """Print a message. That nobody is reading it does not fail the run."""
    try:
        print(_CONTROL.sub(" ", text), file=stream, flush=True)
    except OSError:
        discard_output(stream)


def discard_output(stream: TextIO) -> None:
    """Keep Python from complaining at exit about what a broken stream still holds."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def write_data(chunks: Iterable[str]) -> None:
    """Write to standard output in UTF-8, with the line ends as they are. A pipe may end in a terminal."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    try:
        sys.stdout.writelines(_CONTROL_IN_DATA.sub("\ufffd", chunk) for chunk in chunks)
        sys.stdout.flush()
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second for a closed pipe.
            raise BrokenPipeError from error
        discard_output(sys.stdout)
        raise OutputError(f"Cannot write to standard output: {error.strerror}.") from error
