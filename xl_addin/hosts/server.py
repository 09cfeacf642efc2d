"""The process that the add-in starts. It answers Excel's calls, or with `trial` reports on itself as JSON."""

import json
import os
import sys
from collections.abc import Callable
from importlib import import_module

# Excel starts us in the current folder, which is often the workbook's. -P keeps that folder off sys.path,
# and -E ignores a PYTHONPATH that could put it back. -I would also hide packages installed with --user.
ARGUMENTS = ("-E", "-P", "-m", "xl_addin.hosts.server")


def _example_1() -> object:
    from xl_addin.functions import FUZZY_EOQ

    components = [(20, 6, 0.4), (20, 6, 1.2), (16, 9, 5.0)]
    return FUZZY_EOQ(600, 7, 200, 20, 50, 150, components, 0.5, field="annual_cost")


def trial() -> dict[str, dict[str, object]]:
    """What each link of the chain gave here, or why it failed."""
    links: dict[str, Callable[[], object]] = {
        "xlwings": lambda: import_module("xlwings").__version__,
        "pywin32": lambda: import_module("pythoncom") and import_module("xlwings").serve.__name__,
        "cost": _example_1,
    }
    found: dict[str, dict[str, object]] = {}
    for name, link in links.items():
        try:
            found[name] = {"value": link()}
        except Exception as error:
            found[name] = {"error": f"{type(error).__name__}: {error}"}
    return found


def main(argument: str) -> None:
    # xlwings looks for a settings file, and Windows for programs and DLLs, in the current folder.
    os.chdir(sys.prefix)
    if argument == "trial":
        print(json.dumps(trial()))
    else:
        import_module("xlwings").serve(argument)


if __name__ == "__main__":
    main(sys.argv[1])
