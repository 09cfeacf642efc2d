"""The doctor's trial, run by the add-in's own interpreter: a call through the DLL, as a cell makes it.

Its arguments are the path of xlwings' DLL and the command that starts the server. It prints JSON.
"""

import ctypes
import json
import os
import sys
from collections.abc import Callable
from importlib import import_module

EXAMPLE_1 = (600, 7, 200, 20, 50, 150, ((20, 6, 0.4), (20, 6, 1.2), (16, 9, 5)), 0.5, 0.3, 0.7, "annual_cost")
_AUTOMATIC = 1  # The DLL starts the server unless it is running.


class Variant(ctypes.Structure):
    """COM's VARIANT in a 64-bit process."""

    _fields_ = [("kind", ctypes.c_uint16), ("value", ctypes.c_uint64), ("record", ctypes.c_uint64)]


def connect(dll: str, command: str) -> int:
    """The address of the server's IDispatch, got as the add-in's VBA gets it."""
    answer = Variant()
    activate = import_module("ctypes").WinDLL(dll).XLPyDLLActivateAuto
    if activate(ctypes.byref(answer), command.encode("mbcs", "replace"), _AUTOMATIC):
        raise OSError(ctypes.wstring_at(answer.value))
    return int(answer.value)


def _example_1(dll: str, command: str) -> object:
    # The DLL starts the server outside its caller's Windows job, which the job that runs us may forbid.
    # Only the innermost job has a say.
    jobs = import_module("win32job")
    job = jobs.CreateJobObject(None, "")
    limits = jobs.QueryInformationJobObject(job, jobs.JobObjectExtendedLimitInformation)
    limits["BasicLimitInformation"]["LimitFlags"] = jobs.JOB_OBJECT_LIMIT_BREAKAWAY_OK
    jobs.SetInformationJobObject(job, jobs.JobObjectExtendedLimitInformation, limits)
    jobs.AssignProcessToJobObject(job, import_module("win32api").GetCurrentProcess())
    com = import_module("pythoncom")
    server = com.ObjectFromAddress(connect(dll, command), com.IID_IDispatch)
    call = ("xl_addin.functions", "FUZZY_EOQ", EXAMPLE_1)
    return server.Invoke(server.GetIDsOfNames("CallUDF"), 0, com.DISPATCH_METHOD, True, *call)


def trial(dll: str, command: str) -> dict[str, dict[str, object]]:
    """What each link of the chain gave, or why it failed."""
    links: dict[str, Callable[[], object]] = {
        "xlwings": lambda: import_module("xlwings").__version__,
        "pywin32": lambda: import_module("pythoncom") and import_module("xlwings").serve.__name__,
        "cost": lambda: _example_1(dll, command),
    }
    found: dict[str, dict[str, object]] = {}
    for name, link in links.items():
        try:
            found[name] = {"value": link()}
        except Exception as error:
            # COM brings the server's traceback, whose last line is the reason.
            remote = getattr(error, "excepinfo", None)
            reason = str(remote[2]).strip().splitlines()[-1] if remote else str(error)
            found[name] = {"error": " ".join(reason.split())}
    return found


if __name__ == "__main__":
    os.chdir(sys.prefix)
    print(json.dumps(trial(*sys.argv[1:])))
