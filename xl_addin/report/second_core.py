"""Works on a policy in a second process, while this one goes on with the report.

Not multiprocessing, which on Windows and macOS would run the caller's script again.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

from fuzzyinv.face import Policy

Result = TypeVar("Result")
# It finds its modules where we did, and never in the current folder unless we do.
_PROGRAM = f"import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class SecondCore:
    """Unless it is `wanted` and all goes well there, the work is done here when its result is asked for."""

    policy: Policy

    def __init__(self, wanted: bool = False) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._queue = ThreadPoolExecutor(1)
        if wanted and cores() > 1:
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-B", "-c", _PROGRAM],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                self._send(pickle.dumps([*sys.path, str(Path(__file__).parents[2])]))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            self._queue.shutdown(cancel_futures=True)
            with suppress(OSError), process:
                pass  # Leaving the block closes its pipes and waits for it.

    def give(self, policy: Policy) -> None:
        self.policy = policy
        if self._process:
            self._queue.submit(self._send, pickle.dumps(policy, pickle.HIGHEST_PROTOCOL))

    def begin(self, work: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        """Start `work(policy, *arguments)`, and return the function that waits for its result."""
        here = partial(work, self.policy, *arguments)
        if self._process is None:
            return here
        answer = self._queue.submit(self._ask, pickle.dumps((work, arguments)))
        return lambda: here() if answer.cancelled() or answer.exception() else answer.result()

    def _send(self, message: bytes) -> None:
        assert self._process and self._process.stdin
        self._process.stdin.write(message)
        self._process.stdin.flush()

    def _ask(self, message: bytes) -> Any:
        self._send(message)
        assert self._process and self._process.stdout
        return pickle.load(self._process.stdout)


def serve() -> None:
    """The second process. It ends with an error when the first closes its pipe, or is killed."""
    gc.disable()
    policy = pickle.load(sys.stdin.buffer)
    while True:
        work, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(work(policy, *arguments), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
