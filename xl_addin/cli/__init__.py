"""The `fuzzyinv` command. Each subcommand imports what it needs when it runs, so that `--help` is instant."""

import atexit
import gc
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ..output import OutputError
from .console import FAILED, Answered, discard_output, prepare_streams, say
from .parser import build_parser

__all__ = ["main"]

SIGNALLED = 128  # Shells report this plus the signal's number.
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    prepare_streams()
    if argv is None:
        # A process of our own. Looking for garbage among the imports is much of a small plan's time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        words = list(sys.argv[1:] if argv is None else argv)
        parser = build_parser(tables=not {"plan", "start"}.isdisjoint(words))
        arguments, rest = parser.parse_known_args(words, Namespace(words=words))
        many = {"start": ("files", Path), "sent": ("orders", str)}.get(arguments.command)
        if rest and (not many or any(word.startswith("-") for word in rest)):
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        if many:  # argparse takes only those that stand before the first option.
            getattr(arguments, many[0]).extend(map(many[1], rest))
        with _stopping_cleanly():
            return _run(arguments)
    except Answered as answered:
        return main([*words, *answered.words])
    except OutputError as error:
        say(str(error), sys.stderr)
    except MemoryError:
        say("There is not enough memory. Close other programs, or plan the items in parts.", sys.stderr)
    except KeyboardInterrupt as stop:
        say("Stopped. No file was left half written.", sys.stderr)
        return SIGNALLED + int(stop.args[0] if stop.args else signal.SIGINT)
    except BrokenPipeError:
        discard_output(sys.stdout)
        return PIPE_CLOSED
    except Exception as error:
        from fuzzyinv.face import InputError

        if isinstance(error, InputError):  # such as a budget that is too small
            say(f"{error}.", sys.stderr)
            return FAILED
        # Left to Python the status would be 1, which here means that the output was written.
        import traceback

        traceback.print_exc()
        say("This is a fault in fuzzyinv. Please report it with the lines above.", sys.stderr)
    return FAILED


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """A request to end is taken as Ctrl+C is, so that temporary files are removed on the way out."""

    def stop(number: int, _: object) -> None:
        raise KeyboardInterrupt(number)

    changed = []
    for number in filter(None, (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK"))):
        with suppress(ValueError):  # Only the main thread may handle signals.
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, stop)
                changed.append(number)
    try:
        yield
    finally:
        for number in changed:
            signal.signal(number, signal.SIG_DFL)


def _run(arguments: Namespace) -> int:
    if arguments.command == "plan":
        from .plan import run_plan

        return run_plan(arguments)
    if arguments.command == "start":
        from .start import run_start

        return run_start(arguments)
    if arguments.command == "sent":
        from .sent import run_sent

        return run_sent(arguments)
    if arguments.command == "template":
        from ..templates import write_templates

        for path in write_templates(Path(arguments.output), arguments.edition):
            say(f"Wrote {path}", sys.stdout)
        return 0
    from ..hosts.commands import run

    return run(arguments.action, arguments.output)
