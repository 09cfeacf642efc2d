"""The code in a Lite workbook, taken out and run where fuzzyinv is not installed."""

import json
import subprocess
import sys
from functools import partial
from importlib.metadata import distribution
from io import BytesIO
from zipfile import ZipFile

import pytest
from openxml_audit import OpenXmlValidator
from xlsxwriter import Workbook

from tests.functions.examples import CALLS, CRISP_COST, ITEM, SKEWED, SKEWED_COST
from xl_addin import functions
from xl_addin.cli import main
from xl_addin.hosts import lite_code
from xl_addin.hosts.lite import embed
from xl_addin.templates.values import as_cells

from .support import lite_extension, lite_setting

# Lite runs main.py as a module with no file, again at each edit, and then calls functions by name.
RUNNER = """
import json, sys, types
libraries, code, calls = json.load(sys.stdin)
sys.path.append(libraries)
for _ in range(2):
    module = types.ModuleType("main")
    exec(code, module.__dict__)
    results = [getattr(module, name)(**arguments) for name, arguments in calls]
print(json.dumps([results, sys.modules["fuzzyinv"].__file__]))
"""


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lite")
    assert main(["template", "--edition", "lite", "-o", str(folder)]) == 0
    return folder / "fuzzyinv-lite.xlsx"


@pytest.fixture(scope="module")
def extension(workbook):
    return lite_extension(workbook)


def only_these_libraries(folder, names):
    for installed in map(distribution, names):
        for top in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            try:
                (folder / top).symlink_to(installed.locate_file(top))
            except OSError:
                pytest.skip("needs the right to make symbolic links")
    return str(folder)


def test_the_paper_s_numbers_with_only_numpy_scipy_and_xlwings(extension, tmp_path, monkeypatch):
    (tmp_path / "libraries").mkdir()
    libraries = only_these_libraries(tmp_path / "libraries", ["numpy", "scipy", "xlwings"])
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    by_history = CALLS["FUZZY_PLAN"] | {"settings": [["demand_model", "history"]]}
    calls = [("FUZZY_TABLE", ITEM), ("FUZZY_POLICY", SKEWED), ("FUZZY_PLAN", by_history), *CALLS.items()]
    job = json.dumps([libraries, lite_setting(extension, "main.py"), calls])
    # -S leaves out site-packages, and -I the current folder.
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-c", RUNNER], input=job, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    results, origin = json.loads(done.stdout)

    assert origin.startswith(str(tmp_path))
    assert [row[5] for row in results[0][1:]] == pytest.approx(
        [3090.09, 2998.93, CRISP_COST, 3025.84], abs=0.01
    )
    assert results[1][0][4] == pytest.approx(SKEWED_COST, abs=0.01)
    assert results[2][1][1] == "ok"
    assert results == [as_cells(partial(getattr(functions, name), **arguments)) for name, arguments in calls]


def test_the_workbook_names_the_add_in_its_functions_and_its_packages(workbook, extension):
    assert extension.find("{*}reference").get("id") == "wa200008175"
    listed = sorted(each.text for each in extension.iter("{*}customFunctionIds"))
    assert listed == [f"_xldudf_{name}" for name in functions.__all__]
    assert {"numpy", "scipy"} <= set(lite_setting(extension, "requirements.txt").split())
    # Excel is reported to refuse an add-in's settings above about 1 MB, and a character takes two bytes.
    assert len(lite_setting(extension, "main.py")) < 500_000
    with ZipFile(workbook) as package:
        sheets = b"".join(package.read(name) for name in package.namelist() if "/worksheets/" in name)
    assert b"_xldudf_FUZZY_PLAN(" in sheets


def test_embedding_is_valid_repeatable_and_changes_no_sheet(tmp_path):
    plain = BytesIO()
    with Workbook(plain) as book:
        book.add_worksheet().write("A1", "kept")
    (tmp_path / "lite.xlsx").write_bytes(lite := embed(plain.getvalue()))
    assert OpenXmlValidator().validate(tmp_path / "lite.xlsx").errors == []
    with ZipFile(plain) as before, ZipFile(BytesIO(lite)) as after:
        changed = {name for name in before.namelist() if before.read(name) != after.read(name)}
        assert {entry.date_time[0] for entry in after.infolist()} == {1980}
    assert changed == {"[Content_Types].xml", "_rels/.rels"} and lite == embed(plain.getvalue())
    with pytest.raises(ValueError, match="already"):
        embed(lite)


def test_any_source_text_survives(monkeypatch):
    sources = {"a.py": "x = '''\\n''' + r'\\d' + \"{Ψ}\" + ''", "b.py": "''''\\"}
    monkeypatch.setattr(lite_code, "sources", lambda: sources)
    found = {}
    exec(lite_code.main_py(), found)
    assert found["_sources"]() == sources


def test_data_files_go_along_and_the_readers_of_files_do_not(tmp_path):
    wanted = ["fuzzyinv/a/b.py", "xl_addin/new.py", "xl_addin/tables/a/words.toml", "xl_addin/tables/b.txt"]
    others = ["xl_addin/tables/formats/a/b.txt", "xl_addin/report/a.py", "fuzzyinv/__pycache__/a.pyc"]
    for path in wanted + others:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes("Größe\r\n".encode())
    assert lite_code.sources(tmp_path) == dict.fromkeys(wanted, "Größe\n")
