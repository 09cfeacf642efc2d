"""The command as a process: what it imports, and how it ends when its surroundings fail it."""

import os
import subprocess
import sys

import pytest

from tests.report.support import example_files
from tests.shared_data import ROOT
from xl_addin.cli import main

PLAN = ["plan", "items.csv", "--lead-times", "lead.csv"]


def start(folder, arguments, before="", **environment):
    """Start `python -m xl_addin` after running the code `before`."""
    code = f"{before}\nimport runpy; runpy.run_module('xl_addin', run_name='__main__')"
    return subprocess.Popen(
        [sys.executable, "-c", code, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def finish(process):
    out, err = process.communicate(timeout=120)
    assert b"Traceback" not in err and b"Exception ignored" not in err, err.decode()
    return process.returncode, out, err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], ["numpy", "scipy", "xlwings", "openpyxl"]),
        (["plan", "--help"], ["xlwings", "openpyxl"]),
        ([*PLAN, "-o", "plan.csv"], ["xlwings", "openpyxl", "tqdm", "scipy.stats"]),
    ],
)
def test_slow_imports_wait_until_they_are_needed(tmp_path, arguments, unwanted):
    example_files(tmp_path)
    status, out, _ = finish(
        start(tmp_path, arguments, f"import sys; sys.modules.update(dict.fromkeys({unwanted}))")
    )
    assert status == 0 and out


def test_an_old_console_shows_what_it_can_and_csv_stays_utf8(tmp_path):
    example_files(tmp_path, {"sku": "螺丝", "order_cost": -1})
    status, out, err = finish(start(tmp_path, [*PLAN, "-o", "-"], PYTHONIOENCODING="cp437"))
    assert status == 1 and "螺丝,error" in out.decode() and b"(??)" in err
    status, out, _ = finish(start(tmp_path, [*PLAN, "-o", "plan.csv"], PYTHONIOENCODING="cp437"))
    assert status == 1 and b"(??)" in out


@pytest.mark.parametrize(("output", "expected"), [("-", 141), ("plan.csv", 0)])
def test_a_closed_pipe_ends_quietly(tmp_path, output, expected):
    example_files(tmp_path, *[{}] * 1000)
    with start(tmp_path, [*PLAN, "-o", output]) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(120)) == (b"", expected)


CTRL_C = """
import signal, xl_addin.report.stream as sheet
escaped = sheet.escaped
sheet.escaped = lambda text: signal.raise_signal(signal.SIGINT) if text == "A40" else escaped(text)
signal.signal(signal.SIGINT, signal.default_int_handler)
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
FAILURES = [(CTRL_C, "plan.xlsx", 130, b"Stopped")]
if sys.platform != "win32":
    FAILURES += [
        (CTRL_C.replace("signal(signal.SIGINT)", "signal(signal.SIGTERM)"), "plan.xlsx", 143, b"Stopped")
    ]
    FAILURES += [(FULL_DISK, name, 2, b"Cannot write") for name in ("plan.xlsx", "plan.csv")]


@pytest.mark.parametrize(("before", "output", "expected", "message"), FAILURES, ids=range(len(FAILURES)))
def test_a_failure_while_writing_leaves_the_old_file(tmp_path, before, output, expected, message):
    inputs = example_files(tmp_path, *[{}] * 300)
    (tmp_path / output).write_text("old")
    status, _, err = finish(
        start(tmp_path, [*PLAN, "-o", output], before, PYTHONDONTWRITEBYTECODE="1", TMPDIR=str(tmp_path))
    )
    assert status == expected and err.startswith(message)
    assert (tmp_path / output).read_text() == "old"
    assert set(tmp_path.iterdir()) == {*inputs, tmp_path / output}


def test_template_writes_the_edition_asked_for(tmp_path, capsys):
    assert main(["template", "--edition", "formulas", "-o", str(tmp_path)]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["fuzzyinv-formulas.xlsx"]
    assert "fuzzyinv-formulas.xlsx" in capsys.readouterr().out


def test_addin_build_writes_the_file_asked_for(tmp_path):
    assert main(["addin", "build", "-o", str(tmp_path / "mine.xlam")]) == 0
    assert (tmp_path / "mine.xlam").read_bytes().startswith(b"PK")
