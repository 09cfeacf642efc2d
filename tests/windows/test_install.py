"""The install script, the doctor and the command, on Windows Python."""

import os
import shutil
from contextlib import contextmanager

import pytest

from tests.hosts.support import costs, failures
from xl_addin.hosts.addin import read_target
from xl_addin.templates import EDITIONS, template_path

from .build import compile_c
from .wine import PYTHON

DEFENDER = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender"


@contextmanager
def without(path):
    aside = path.rename(path.with_name(f"aside-{path.name}"))
    try:
        yield
    finally:
        aside.replace(path)


def test_a_double_click_installs_and_ends_with_a_real_call(windows):
    assert "ok     Call through the DLL: Example 1 gives 2,941.68" in windows.installer_said
    assert "All is well" in windows.installer_said
    # The DLL's command is in the code page, which lacks letters of the user's name.
    assert "庫" not in read_target(windows.addin).interpreter


def test_the_script_says_which_python_to_get(windows):
    with without(windows.outside(PYTHON)):
        status, said = windows.double_click()
    assert status == 2 and "py install 3.15-64" in said and windows.python.exists()


def test_looking_for_python_finds_3_15_and_does_not_set_the_install_manager_off(windows, folder):
    """Stand-ins note how they were called. The manager has no Python to offer, and 3.15 makes no venv."""
    program = """#include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    int main(int count, char **words) {
        fprintf(fopen("C:/called.txt", "a"), "NAME %s %s\\n", words[3], getenv("VARIABLE"));
        return strcmp(words[3], "-c") ? 1 : STATUS;
    }""".replace("VARIABLE", "PYTHON_MANAGER_AUTOMATIC_INSTALL")
    newest, called = windows.profile / "AppData/Local/Python/pythoncore-3.15-64", windows.drive / "called.txt"
    newest.mkdir(parents=True, exist_ok=True)
    try:
        for path, status in ((folder / "py.exe", "1"), (newest / "python.exe", "42")):
            compile_c(path, program.replace("NAME", path.stem).replace("STATUS", status))
        for name in ("install-windows.cmd", "pyproject.toml"):
            shutil.copy(windows.project / name, folder)
        status, said = windows.run("cmd", "/c", "install-windows.cmd", r"C:\elsewhere", folder=folder)
        assert called.read_text().splitlines() == ["py -c false", "python -c false", "python -m false"], said
        assert status == 2 and "was not installed" in said
    finally:
        shutil.rmtree(newest)
        called.unlink(missing_ok=True)


def test_the_script_says_when_it_was_not_unzipped(windows, folder):
    shutil.copy(windows.project / "install-windows.cmd", folder)
    status, said = windows.double_click(folder=folder)
    assert status == 2 and "Extract All" in said


def test_no_install_without_the_dll(windows):
    before = windows.addin.stat().st_mtime_ns
    with without(next(windows.environment_folder.glob("xlwings64-*.dll"))):
        status, said = windows.fuzzyinv("addin", "install")
    assert status == 2 and "x64 Python" in said and windows.addin.stat().st_mtime_ns == before


def test_the_doctor_fails_when_only_the_server_does_and_names_defender_s_rule(windows):
    """Every package still imports and calculates, but no cell would get an answer."""
    rules = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
    windows.set_value(rules, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "1")
    server = windows.environment_folder / "Lib/site-packages/xl_addin/hosts/server.py"
    source = server.read_text()
    try:
        server.write_text(source.replace(".serve(argument)", ""))
        status, said = windows.fuzzyinv("addin", "doctor")
    finally:
        server.write_text(source)
        windows.delete_key(DEFENDER)
    assert (status, failures(said)) == (1, ["Call through the DLL", "Microsoft Defender"])
    assert "Python process exited" in said and "creating child processes" in said and "Lite edition" in said


def test_an_upgrade_in_a_plain_folder_that_was_dragged_onto_the_script(windows):
    plain = windows.drive / "plain"
    shutil.rmtree(plain, ignore_errors=True)
    shutil.copytree(windows.environment_folder, plain / "fuzzyinv", copy_function=os.link)
    # This TEMP is not the profile's, so the server cannot look up its true name.
    (plain / "庫存").mkdir()
    lines = [r"set APPDATA=C:\plain", "set TEMP=%~1", "set TMP=%~1", r"call install-windows.cmd C:\plain"]
    (plain / "run.cmd").write_text("\n".join(lines), newline="\r\n")
    status, said = windows.run("cmd", "/c", plain / "run.cmd", plain / "庫存", folder=windows.project)
    assert status == 0 and "All is well" in said and "Making a Python environment" not in said, said
    assert r"XLSTART\fuzzyinv.xlam, which runs C:\plain\fuzzyinv\Scripts\python.exe" in said


def test_uninstall(windows):
    kept = windows.addin.read_bytes()
    try:
        assert windows.fuzzyinv("addin", "uninstall") == (0, f"Removed {windows.inside(windows.addin)}.\n")
        assert not windows.addin.exists()
    finally:
        windows.addin.write_bytes(kept)


def test_templates_are_written_recognised_and_planned(windows, folder):
    for edition in EDITIONS[:2]:  # as written on Linux
        shutil.copy(template_path(windows.project / "workbooks", edition), folder)
    assert windows.fuzzyinv("template", folder=folder)[0] == 0
    command = windows.python.with_name("fuzzyinv.exe")
    status, said = windows.run(command, "plan", "fuzzyinv-lite.xlsx", "-o", "計画.xlsx", folder=folder)
    assert status == 0, said
    assert costs(folder / "計画.xlsx")[:3] == pytest.approx([2941.68, 2954.09, 2927.42], abs=0.01)
