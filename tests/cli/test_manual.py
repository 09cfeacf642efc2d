"""The examples in docs/command.md run as written."""

import re
import shlex
import shutil

import pytest

from tests.shared_data import ROOT
from xl_addin.cli import main

MANUAL = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line", re.findall(r"^fuzzyinv (plan .*)", MANUAL, re.MULTILINE))
def test_a_command(line, tmp_path):
    arguments = shlex.split(line)
    assert main(arguments) == 0
    assert (tmp_path / arguments[-1]).stat().st_size


def test_the_python_example(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    exec(code, {})
    assert {path.name for path in tmp_path.glob("plan.*")} == {"plan.xlsx", "plan.csv"}
