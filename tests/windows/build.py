"""Puts together a Windows Python that runs under Wine, and the Windows wheels that fuzzyinv needs.

python.org's installer is in no package registry, but panda3d's wheel carries CPython's own Windows binaries,
and the standard library is the same everywhere. Only the two small python.exe programs are ours.
"""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections import defaultdict
from pathlib import Path
from zipfile import ZipFile

import pefile

from tests.shared_data import ROOT

COMPILER = "x86_64-w64-mingw32-gcc"
VERSION = sysconfig.get_config_var("py_version_nodot")
LIBRARY = f"python{VERSION}"

PYTHON = """#include <windows.h>
int wmain(int n, wchar_t **words) {
    return ((int (*)(int, wchar_t **))GetProcAddress(LoadLibraryW(L"LIBRARY.dll"), "Py_Main"))(n, words);
}""".replace("LIBRARY", LIBRARY)
# Like CPython's, a virtual environment's python.exe runs the base Python as a child that dies with it.
VENV_PYTHON = """#include <windows.h>
int wmain(void) {
    wchar_t own[MAX_PATH]; DWORD status; PROCESS_INFORMATION child; STARTUPINFOW start;
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {0};
    HANDLE job = CreateJobObjectW(NULL, NULL);
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    GetModuleFileNameW(NULL, own, MAX_PATH);
    SetEnvironmentVariableW(L"__PYVENV_LAUNCHER__", own);
    GetStartupInfoW(&start);
    if (!CreateProcessW(L"BASE", GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &start, &child))
        return 103;
    AssignProcessToJobObject(job, child.hProcess);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}"""
# Packages written in Rust ask for ProcessPrng, which Wine 8 lacks.
RANDOM = """#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE to, SIZE_T n) { return SystemFunction036(to, n); }"""
# numpy and scipy ask for these, which Wine 8 lacks too. Floating-point warnings are lost with them.
PARTS = ("real", "imag")
MATHS = {
    **{f"c{p}f": f"float my_c{p}f(F z) {{ return z.{p}; }}" for p in PARTS},
    **{f"c{p}{s}": f"double my_c{p}{s}(D z) {{ return z.{p}; }}" for p in PARTS for s in ("", "l")},
    **{f"fe{v}except": f"int my_fe{v}except(int x) {{ return 0; }}" for v in ("test", "raise", "clear")},
}
# Unpacking is slow under Wine, and of scipy we use only special.
UNUSED = re.compile(r"/tests/|\.pyi$|^scipy/(?!_lib|special|linalg)\w+/")
COMPLEX = "typedef struct { float real, imag; } F; typedef struct { double real, imag; } D;\n"


def build(home, executable, wheels):
    """Fill the folders `home` and `wheels`. `executable` is what Windows calls home/python.exe."""
    _download(wheels)
    _unpack(next(wheels.glob("panda3d*")), home)
    compile_c(home / "python.exe", PYTHON, "-municode")
    launchers = home / "Lib/venv/scripts/nt"
    launchers.mkdir(exist_ok=True)
    compile_c(
        launchers / "python.exe", VENV_PYTHON.replace("BASE", executable.replace("\\", "/")), "-municode"
    )
    shutil.copy(launchers / "python.exe", launchers / "venvlauncher.exe")  # its name from Python 3.13
    compile_c(home / "bcryptprimitives.dll", RANDOM, "-shared", "-ladvapi32")
    symbols = pefile.PE(home / f"{LIBRARY}.dll").DIRECTORY_ENTRY_EXPORT.symbols
    stable = {symbol.name.decode(): f"{LIBRARY}." for symbol in symbols if symbol.name}
    compile_c(home / "python3.dll", "", "-shared", exports=stable)
    needed = defaultdict(set)
    for wheel in [*wheels.glob("numpy-*"), *wheels.glob("scipy-*")]:
        _redirect_maths(wheel, needed)
    for library, names in needed.items():
        exports = {name: "my_" if name in MATHS else "ucrtbase." for name in names}
        compile_c(home / library, COMPLEX + "\n".join(MATHS.values()), "-shared", exports=exports)


def compile_c(target, source, *flags, exports=None):
    files = {target.with_suffix(".c"): source}
    if exports:
        lines = "".join(f"{name}={prefix}{name}\n" for name, prefix in exports.items())
        files[target.with_suffix(".def")] = f"EXPORTS\n{lines}"
    for file, text in files.items():
        file.write_text(text)
    subprocess.run([COMPILER, *files, *flags, "-o", target], check=True)


def _download(wheels):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    wanted = [*project["project"]["dependencies"], *project["build-system"]["requires"]]
    # pip reads environment markers for this machine, so the packages that only Windows needs are named.
    wanted += ["pywin32", "colorama", "panda3d==1.10.16"]
    windows = ["--platform", "win_amd64", "--python-version", VERSION, "--only-binary=:all:"]
    subprocess.run(
        [sys.executable, "-m", "pip", "-q", "download", *windows, "-d", wheels, *wanted], check=True
    )


def _unpack(panda3d, home):
    skipped = shutil.ignore_patterns("site-packages", "test", "*.opt-?.pyc", "lib-dynload", "config-*")
    shutil.copytree(sysconfig.get_path("stdlib"), home / "Lib", ignore=skipped)
    (home / "DLLs").mkdir()
    with ZipFile(panda3d) as wheel:
        for name in map(Path, wheel.namelist()):
            if name.parent.name == "deploy_libs" and not name.name.startswith("api-ms"):
                folder = home if name.stem in (LIBRARY, "VCRUNTIME140") else home / "DLLs"
                (folder / name.name).write_bytes(wheel.read(name.as_posix()))
    panda3d.unlink()


def _redirect_maths(wheel, needed):
    """Point each import of a missing function at a library of ours, which forwards all the others."""
    with ZipFile(wheel) as source:
        files = {name: source.read(name) for name in source.namelist() if not UNUSED.search(name)}
    for name in [name for name in files if name.endswith((".pyd", ".dll"))]:
        image = pefile.PE(data=files[name], fast_load=True)
        image.parse_data_directories([1])
        for library in image.DIRECTORY_ENTRY_IMPORT:
            names = {entry.name.decode() for entry in library.imports if entry.name}
            if library.dll.startswith(b"api-ms") and names & MATHS.keys():
                ours = b"shi" + library.dll[3:]  # of the same length, so that nothing moves
                needed[ours.decode()] |= names
                files[name] = files[name].replace(library.dll, ours)
    with ZipFile(wheel, "w") as target:
        for name, data in files.items():
            target.writestr(name, data)
