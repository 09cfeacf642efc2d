"""xlwings as it is on Windows, with nothing replaced but COM."""

import asyncio  # noqa: F401  Imported now, because it must not see the pretended platform.
import atexit
import ctypes
import datetime
import sys
from contextlib import contextmanager
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import xl_addin.functions

MISSING = -2147352572  # what COM sends for an omitted argument
# Excel's own error numbers, as COM sends them.
ERRORS = {
    name: -2146828288 + number
    for name, number in {"#DIV/0!": 2007, "#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050}.items()
}
_RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com "
    "win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


def _com():
    modules = {name: MagicMock(name=name, __file__=name) for name in _PYWIN32.split()}
    for name, module in modules.items():
        if "." in name:
            parent, _, child = name.rpartition(".")
            setattr(modules[parent], child, module)
    modules["pywintypes"].configure_mock(TimeType=datetime.datetime, IID=str, com_error=OSError)
    modules["win32timezone"].TimeZoneInfo.utc.return_value = datetime.UTC
    modules["win32com.server.util"].unwrap.side_effect = ValueError("not a Python object")
    return modules


def _unload():
    names = [name for name in sys.modules if name.startswith(("xlwings", "xl_addin.functions", "win32"))]
    return {name: sys.modules.pop(name) for name in {*names, *_PYWIN32.split()} & sys.modules.keys()}


@contextmanager
def windows_xlwings():
    """xlwings and our functions, imported afresh. `call` is what VBA's CallUDF reaches."""
    before = _unload()
    sys.modules.update(_com())
    try:
        with (
            patch.object(sys, "platform", "win32"),
            patch.object(atexit, "register", lambda function: function),
            patch.multiple(ctypes, oledll=MagicMock(), windll=MagicMock(), PyDLL=MagicMock(), create=True),
        ):
            xlwings = import_module("xlwings")
        server = xlwings.com_server.XLPython()
        yield SimpleNamespace(
            xlwings=xlwings,
            functions=import_module("xl_addin.functions"),
            call=lambda name, *arguments: server.CallUDF("xl_addin.functions", name, arguments),
        )
        xlwings.com_server.loop.close()
    finally:
        _unload()
        sys.modules.update(before)
        xl_addin.functions = before["xl_addin.functions"]


def as_array(cells):
    """An argument as COM delivers a value or an array."""
    return tuple(map(tuple, cells)) if isinstance(cells, list) else cells


def as_range(cells):
    """An argument as COM delivers a reference."""
    rows = cells if isinstance(cells, list) else [[cells]]
    reference = MagicMock(
        Value=as_array(rows) if len(rows) * len(rows[0]) > 1 else rows[0][0], Row=1, Column=1
    )
    reference.Rows.Count, reference.Columns.Count = len(rows), len(rows[0])
    reference._oleobj_.GetTypeInfo().GetTypeAttr().iid = _RANGE_IID
    return reference
