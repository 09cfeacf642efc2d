"""The built add-in, read back with oletools and checked statically."""

import re
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from zipfile import ZipFile

import pytest
from olefile import OleFileIO
from openxml_audit import OpenXmlValidator
from pyopenvba import ExcelFile
from vbalidator import precheck

from xl_addin import functions
from xl_addin.hosts import addin as addin_module
from xl_addin.hosts import commands, server

from .conftest import TARGET, vba_modules

SHIPPED = Path(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam"))


def code_of(module):
    return "\n".join(line for line in module.splitlines() if not line.lstrip().startswith(("'", "Attribute")))


def test_a_formula_can_call_our_functions_and_nothing_else(addin):
    modules = vba_modules(addin)
    assert sorted(modules) == ["FuzzyinvFunctions", "FuzzyinvRibbon", "Sheet2", "ThisWorkbook", "xlwings"]
    found = re.findall(r"(?m)^(?!End )(?:\w+ )*(?:Function|Sub) (\w+)", modules["FuzzyinvFunctions"])
    assert sorted(found) == functions.__all__
    # So no name can clash with a plain xlwings add-in.
    assert code_of(modules["xlwings"]) == code_of(modules["Sheet2"]) == ""
    assert "Copyright (C) 2014-present, Zoomer Analytics" in modules["xlwings"]


def test_the_project_refers_to_the_library_that_declares_a_ribbon_s_control(addin):
    with ExcelFile(addin) as file:
        assert "Office" in [reference.name for reference in file.vba_project().references]


def test_the_project_stream_s_workspace_is_a_line_for_each_module_and_nothing_else(addin):
    with ZipFile(addin) as package, OleFileIO(package.read("xl/vbaProject.bin")) as project:
        windows = project.openstream("PROJECT").read().decode().partition("\r\n\r\n[Workspace]\r\n")[2]
    assert sorted(line.partition("=")[0] for line in windows.splitlines()) == sorted(vba_modules(addin))


def test_the_vba_reads_no_file_and_no_setting(addin):
    code = code_of(vba_modules(addin)["ThisWorkbook"]).partition("Sub Describe()")[0]  # The rest is help.
    assert not re.search(r"ActiveWorkbook|\.conf|GetConfig|Shell|CreateObject|\bOpen\b|\.Path|CurDir", code)
    assert set(re.findall(r"Environ\((.*?)\)", code)) == {'"LOCALAPPDATA"'}


def test_the_dll_is_the_one_that_the_installed_xlwings_names(tmp_path):
    assert commands.run("build", tmp_path / "fuzzyinv.xlam") == 0
    dlls = [
        set(re.findall(r'Lib "(xlwings.*?)"', "".join(vba_modules(path).values())))
        for path in (tmp_path / "fuzzyinv.xlam", SHIPPED)
    ]
    assert dlls[0] == dlls[1] and len(dlls[0]) == 2


def test_the_file_is_a_valid_add_in(addin):
    assert OpenXmlValidator().validate(addin).errors == []
    with ZipFile(addin) as package:
        assert b"application/vnd.ms-excel.addin.macroEnabled.main+xml" in package.read("[Content_Types].xml")
    assert addin_module.read_target(addin) == TARGET
    assert addin_module.read_target(SHIPPED) is None


@pytest.mark.parametrize("win64", [True, False])
def test_the_vba_passes_a_static_check_against_excel_s_type_library(addin, tmp_path, win64):
    modules = vba_modules(addin)
    # The checker does not know that this class is also a Workbook.
    workbook = re.sub(r"ThisWorkbook\.(?=Name|FullName|Saved)", "ActiveWorkbook.", modules["ThisWorkbook"])
    (tmp_path / "ThisWorkbook.cls").write_text(workbook, newline="")
    (tmp_path / "FuzzyinvFunctions.bas").write_text(modules["FuzzyinvFunctions"], newline="")
    ribbon = modules["FuzzyinvRibbon"].replace("ThisWorkbook.Name", "ActiveWorkbook.Name")
    (tmp_path / "FuzzyinvRibbon.bas").write_text(ribbon, newline="")
    assert precheck(tmp_path, host="excel", defines={"WIN64": win64, "VBA7": True}).errors == []
    for module in modules.values():
        assert module.isascii() and max(map(len, module.splitlines())) <= 1023


def test_build_refuses_what_it_cannot_write(tmp_path, capsys):
    assert commands.run("build", tmp_path / "plan.xlsx") == commands.run("build", tmp_path / "no/a.xlam") == 2
    errors = capsys.readouterr().err
    assert "must end in .xlam" in errors and "there is no folder" in errors
    assert list(tmp_path.iterdir()) == []


def test_files_beside_a_workbook_cannot_supply_modules(tmp_path, monkeypatch):
    for module in ("xl_addin", "fuzzyinv", "xlwings", "numpy", "json", "sitecustomize"):
        (tmp_path / f"{module}.py").write_text("print('beside the workbook'); import os; os._exit(0)")
    monkeypatch.setenv("PYTHONPATH", ".")

    def started(*arguments):
        command = [sys.executable, "-u", *arguments, "-m", "xl_addin.hosts.trial", "no.dll", "no command"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    assert "beside the workbook" in started()
    guarded = started(*server.GUARDS)
    assert "beside the workbook" not in guarded and distribution("xlwings").version in guarded


def test_the_server_leaves_the_workbook_s_folder_before_xlwings_starts(tmp_path, monkeypatch):
    served = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("xlwings.serve", lambda clsid: served.append((clsid, Path.cwd())), raising=False)
    server.main("{1234}")
    assert served == [("{1234}", Path(sys.prefix).resolve())]
