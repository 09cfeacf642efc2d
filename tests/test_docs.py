"""The examples in the README and the manual run as written."""

import doctest
import re
import shlex
import shutil

import pytest

from xl_addin import functions
from xl_addin.cli import main

from .shared_data import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
}
BLOCKS = [block for text in PAGES.values() for block in re.findall(r"(?s)```(?:sh|console)\n(.*?)```", text)]
# A command, and in a console block what it prints.
COMMANDS = sorted(
    found
    for block in BLOCKS
    for found in re.findall(r"(?m)\bfuzzyinv ((?:plan|template)\b.*)\n((?:[A-Z0-9].*\n)*)", block)
)
FORMULAS = sorted(row for text in PAGES.values() for row in re.findall(r"(?m)^\| `=(.*)` \| (.*) \|$", text))


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)


def test_the_examples_are_found():
    assert len(COMMANDS) >= 6
    assert any(printed for _, printed in COMMANDS)
    assert len(FORMULAS) >= 4


@pytest.mark.parametrize(("line", "printed"), COMMANDS, ids=[line[-40:] for line, _ in COMMANDS])
def test_a_command(line, printed, tmp_path, capsys):
    arguments = shlex.split(line)
    assert main(arguments) == 0
    assert (tmp_path / arguments[-1]).exists()
    assert printed in capsys.readouterr().out


@pytest.mark.parametrize(("formula", "promised"), FORMULAS)
def test_a_formula(formula, promised):
    found = eval(formula.replace("{", "[[").replace(";", "],[").replace("}", "]]"), vars(functions).copy())
    shown = f"`{found}`" if isinstance(found, str) else f"{found:,.{5 if found < 1 else 2}f}"
    assert promised.partition(", the ")[0] == shown


def test_the_python_page(tmp_path):
    result = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed
    assert {path.name for path in tmp_path.glob("plan.*")} == {"plan.xlsx", "plan.csv"}


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", PAGES[path])
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
