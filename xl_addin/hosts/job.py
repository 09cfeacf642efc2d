"""One run of the `fuzzyinv` command in a process of its own, which Excel need not wait for."""

import io
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Thread

from .server import GUARDS

COMMAND = (sys.executable, *GUARDS, "-u", "-X", "utf8", "-m", "xl_addin.hosts.job")
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_BAR = re.compile(r"\r(\w[^\r\n|]*?) +(?:(\d+%) \||\.\.\. )[^\r\n]*$")


class Job:
    """Starts at once. `afterwards` runs when the command has ended, however it did, in another thread."""

    def __init__(self, arguments: Sequence[str | Path], afterwards: Callable[[], None] | None = None) -> None:
        self._began, self._output = time.monotonic(), b""
        self._process = subprocess.Popen(
            [*COMMAND, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            creationflags=NO_WINDOW,
        )
        self._thread = Thread(target=self._follow, args=[afterwards], daemon=True)
        self._thread.start()

    def _follow(self, afterwards: Callable[[], None] | None) -> None:
        with self._process:
            while self._process.stdout and (chunk := self._process.stdout.read(io.DEFAULT_BUFFER_SIZE)):
                self._output += chunk
        if afterwards:
            afterwards()

    @property
    def status(self) -> int | None:
        """The exit status, or None while it runs."""
        return None if self._thread.is_alive() else self._process.returncode

    @property
    def progress(self) -> str:
        """What the command's progress bar shows, and the time so far."""
        bar = _BAR.search(self._output[-500:].decode(errors="replace"))
        stage = " ".join(filter(None, bar.groups())).lower() + ", " if bar else ""
        return f"{stage}{time.monotonic() - self._began:.0f} s"

    @property
    def text(self) -> str:
        """What a terminal would show once the bars are wiped."""
        lines = self._output.decode(errors="replace").replace("\r\n", "\n").split("\n")
        return "\n".join(line.rpartition("\r")[2] for line in lines).strip()

    def stop(self) -> None:
        self._process.kill()
        self._thread.join(timeout=5)


class _PretendTerminal(io.TextIOWrapper):
    def isatty(self) -> bool:
        """The command draws its progress only on a terminal."""
        return True


if __name__ == "__main__":
    from xl_addin.cli import main

    sys.stderr = _PretendTerminal(sys.stderr.buffer, "utf-8", write_through=True)
    sys.exit(main())
