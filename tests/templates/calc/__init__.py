"""LibreOffice Calc as a host for the templates, with the real worksheet functions behind a Calc add-in.

Three programs help: driver.py steers Calc and component.py runs inside it, both in LibreOffice's
Python, and server.py runs the functions in ours. All their files stay in one temporary folder.
"""

import inspect
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import zipfile
from functools import cached_property
from pathlib import Path

import pytest

from xl_addin import functions
from xl_addin.hosts.lite import PREFIX

HERE = Path(__file__).parent
SERVICE = "org.fuzzyinv.test.Functions"
CALL = re.compile(rf"(?<![\w.])(?:{PREFIX})?({'|'.join(functions.__all__)})\(")
SECONDS = 120
COMPONENTS = f"""<components xmlns="http://openoffice.org/2010/uno-components">
<component loader="com.sun.star.loader.Python" uri="{(HERE / "component.py").as_uri()}">
<implementation name="{SERVICE}">
<service name="{SERVICE}"/><service name="com.sun.star.sheet.AddIn"/>
</implementation></component></components>"""


def _uno_python(program):
    for python in (program / "python", Path("/usr/bin/python3")):
        if (
            python.exists()
            and subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0
        ):
            return python
    return pytest.skip("needs LibreOffice's Python bridge (Debian: python3-uno)")


class Calc:
    def __init__(self, folder):
        if sys.platform != "linux" or not (soffice := shutil.which("soffice")):
            pytest.skip("needs LibreOffice Calc on Linux (Debian: libreoffice-calc)")
        self.folder, self.soffice, self.copies = folder, soffice, {}
        self.program = Path(soffice).resolve().parent
        self.python = _uno_python(self.program)
        self.compiler = self.program.parent / "sdk" / "bin" / "unoidl-write"
        self.has_add_in = self.compiler.exists() and (self.program / "pythonloader.py").exists()

    @cached_property
    def driver(self):
        options = [f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"]
        with (self.folder / "log.txt").open("w") as log:
            return subprocess.Popen(
                [self.python, "-B", HERE / "driver.py", self.soffice, *options, *self._add_in()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                start_new_session=True,
                env=os.environ
                | {
                    "FUZZYINV_PYTHON": sys.executable,
                    "FUZZYINV_SERVER": str(HERE / "server.py"),
                    # Calc's built-in Python looks along PATH for its home, and must not find a venv.
                    "PATH": os.pathsep.join([str(Path(self.python).parent), os.defpath]),
                    "LC_ALL": "C.UTF-8",
                    "PYTHONDONTWRITEBYTECODE": "1",
                },
            )

    def _add_in(self):
        """Options that give this one run of Calc the add-in, so that nothing is installed."""
        if not self.has_add_in:
            return []
        methods = ""
        for name in functions.__all__:
            count = len(inspect.signature(getattr(functions, name)).parameters)
            arguments = ", ".join(f"[in] any a{index}" for index in range(count))
            methods += f"sequence< sequence<any> > {name}({arguments});\n"
        source, types, services = (self.folder / name for name in ("api.idl", "api.rdb", "api.components"))
        source.write_text(
            "module org { module fuzzyinv { module test { interface XFunctions {" + methods + "}; }; }; };"
        )
        subprocess.run([self.compiler, self.program / "types.rdb", source, types], check=True)
        services.write_text(COMPONENTS)
        home = self.program.as_uri()
        return [
            f"-env:URE_MORE_TYPES=<{home}/types>* {types.as_uri()}",
            f"-env:URE_MORE_SERVICES=<{home}/services>* {services.as_uri()}",
        ]

    def ask(self, *request):
        watchdog = threading.Timer(SECONDS, self._kill)
        watchdog.start()
        try:
            print(json.dumps(request), file=self.driver.stdin, flush=True)
            line = self.driver.stdout.readline()
        finally:
            watchdog.cancel()
        assert line, f"LibreOffice gave no answer:\n{(self.folder / 'log.txt').read_text()}"
        reply = json.loads(line)
        assert "failure" not in reply, reply["failure"]
        return reply["result"]

    def open(self, path, *, add_in=True, spill=("", "")):
        """Turn to a copy of a workbook, as it is in its file, with every cell calculated by Calc.

        `spill` is the range of an array formula and a larger one, to which Excel would let it grow.
        """
        if (path, add_in, spill) not in self.copies:
            self.copies[path, add_in, spill] = self._copy(path, add_in, spill)
        self.ask("open", self.copies[path, add_in, spill].as_uri())
        return Workbook(self)

    def _copy(self, path, add_in, spill):
        copy, calls = self.folder / f"{os.urandom(4).hex()}.xlsx", 0
        with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
            for name in source.namelist():
                content = source.read(name)
                if add_in and name.startswith("xl/worksheets/sheet"):
                    # Calc binds a call in a file only by the add-in's full name.
                    text, count = CALL.subn(rf"{SERVICE.upper()}.\1(", content.decode())
                    text = text.replace(*(f'"array" ref="{cells}"' for cells in spill))
                    content, calls = text.encode(), calls + count
                target.writestr(name, content)
        if calls and not self.has_add_in:
            pytest.skip(
                "needs LibreOffice's SDK (Debian: libreoffice-dev, libreoffice-script-provider-python)"
            )
        return copy

    def stop(self):
        if "driver" in self.__dict__:
            try:
                self.driver.communicate(timeout=20)
            except subprocess.TimeoutExpired:
                self._kill()

    def _kill(self):
        os.killpg(self.driver.pid, signal.SIGKILL)


class Workbook:
    """The open workbook. A place is a defined name or "Sheet!A1:B2".

    A blank cell reads as "" and an error as None. Writing None clears a cell, and a text that starts
    with = is a formula. Like pasting, writing gets past validation.
    """

    def __init__(self, calc):
        self.ask = calc.ask

    def rows(self, place):
        return self.ask("read", place)

    def __getitem__(self, place):
        return self.rows(place)[0][0]

    def column(self, place):
        """The cells of a column that are not empty."""
        return [row[0] for row in self.rows(place) if row[0] != ""]

    def fill(self, values):
        """Write a value or a block of rows at each place, and calculate once."""
        self.ask(
            "write",
            {place: value if isinstance(value, list) else [[value]] for place, value in values.items()},
        )

    def sheet(self, name):
        return self.ask("used", name)

    def save(self, path):
        self.ask(
            "save", path.as_uri(), {".xlsx": "Calc MS Excel 2007 XML", ".pdf": "calc_pdf_Export"}[path.suffix]
        )
        return path
