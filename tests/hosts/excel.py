"""The built add-in's VBA in pyOpenVBA's interpreter and model of Excel, with stand-ins for the rest."""

import re
from pathlib import Path

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.interpreter import (
    EMPTY,
    Collection,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAObject,
    VBARuntimeError,
    method,
)
from pyopenvba.interpreter._objects import MemberSpec

from .conftest import vba_modules

# Windows and xlwings' DLL. The interpreter cannot call a Declare, nor raise the Application's events.
WINDOWS = """
Public python As Object, loaded As String, started As String, dllMissing As Boolean, startFailure As String
Function StrPtr(text): StrPtr = text: End Function
Function Environ(name): Environ = "C:\\" & name: End Function
Function LoadLibraryW(fileName): loaded = fileName: LoadLibraryW = IIf(dllMissing, 0, 1): End Function
Function XLPyDLLActivateAuto(result, commandLine, mode)
    started = commandLine
    If startFailure = "" Then Set result = python Else result = startFailure: XLPyDLLActivateAuto = -1
End Function
"""


def over_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(over_com(value.get([at])) for at in spans[0])
        return tuple(tuple(over_com(value.get([row, at])) for at in spans[1]) for row in spans[0])
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    return None if value is EMPTY else value


class Server(VBAObject):
    """Stands where COM does, between the VBA and xlwings' server."""

    def __init__(self, call):
        self.call, self.received = call, None

    @method
    def CallUDF(self, module, name, arguments):
        assert module == "xl_addin.functions"
        self.received = over_com(arguments)
        self.result = self.call(name, *self.received)
        return self.result if isinstance(self.result, str | float) else "an array"


class Excel:
    """Excel with the add-in loaded and one workbook, `book`, on which every change is recorded."""

    def __init__(self, addin, monkeypatch, call=None):
        self.app = ExcelApplication()
        application = self.app.application
        self.addin = application._this_workbook = self.app.add_workbook()
        self.addin.path, self.addin.name = "XLSTART", "fuzzyinv.xlam"
        self.full_name = str(Path("XLSTART", "fuzzyinv.xlam"))
        self.book = self.app.add_workbook()
        application.workbooks_.books.remove(self.addin)  # An add-in is not among the Workbooks.
        self.links, self.relinked, self.entered, self.help = [], [], [], {}
        self.protected_views, self.showing, self.lacking = Collection(), True, ()
        self._add_members(monkeypatch)

        modules = vba_modules(addin)
        self.app.add_module(WINDOWS, name="Windows")
        self.app.add_module(modules["FuzzyinvFunctions"], name="FuzzyinvFunctions")
        code = re.sub(r"(?m)^Private Declare .*|WithEvents ", "", modules["ThisWorkbook"])
        self.app.add_module(code, name="ThisWorkbook", kind="document")
        self.server = Server(call)
        self.set("python", self.server)

    def set(self, variable, value):
        self.app.interpreter.initialise()
        self.app.interpreter.module("Windows").variables[variable.lower()].set(value)

    def event(self, name, *arguments):
        self.app.run(f"ThisWorkbook.{name}", *arguments)

    def run(self, statements):
        self.app.add_module(f"Sub Macro()\n{statements}\nEnd Sub", name="Test")
        self.app.run("Macro")

    def _add_members(self, monkeypatch):
        def add(owner, name, getter, *parameters):
            spec = MemberSpec(name, "method" if parameters else "property", getter, parameters=parameters)
            monkeypatch.setitem(owner._vba_members, name.lower(), spec)

        def link_sources(book, kind):
            return VBAArray([(1, len(self.links))], items=list(self.links)) if self.links else EMPTY

        def macro_options(application, macro, text, category, arguments):
            if not self.showing:
                raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
            self.help[macro] = (text, category, *over_com(arguments))

        def recorded(cells, name, value, *rest, **named):
            if name in self.lacking:
                raise VBARuntimeError(438, "Object doesn't support this property or method")
            self.entered.append((cells.vba_get("Address"), name))
            VBAObject.vba_set(cells, name, value, *rest, **named)

        add(Workbook, "LinkSources", link_sources, "Type")
        add(Workbook, "ChangeLink", lambda book, *link: self.relinked.append(link), "Name", "NewName", "Type")
        add(Application, "ProtectedViewWindows", lambda application: self.protected_views)
        names = ("Macro", "Description", "Category", "ArgumentDescriptions")
        add(Application, "MacroOptions", macro_options, *names)
        monkeypatch.setattr(Range, "vba_set", recorded)
