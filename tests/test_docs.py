"""The examples in the README and the manual run as written."""

import doctest
import re
import shlex
import shutil

import pytest
from openpyxl import load_workbook

from xl_addin import functions
from xl_addin.cli import main

from .shared_data import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
}
# Each page's commands in order, since one may plan the workbook that another wrote. In a console block,
# the lines under a command are some of those that it prints.
COMMANDS = {
    page.name: [
        found
        for block in re.findall(r"(?s)```(?:sh|console)\n(.*?)```", text)
        for found in re.findall(
            r"(?m)\bfuzzyinv ((?:start|plan|sent|template)\b.*)\n((?:[ A-Z0-9].*\n)*)", block
        )
    ]
    for page, text in PAGES.items()
}
FORMULAS = sorted(row for text in PAGES.values() for row in re.findall(r"(?m)^\| `=(.*)` \| (.*) \|$", text))


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)


def test_the_examples_are_found():
    commands = [command for page in COMMANDS.values() for command in page]
    assert len(commands) >= 6
    assert {"start", "plan"} <= {line.split()[0] for line, printed in commands if printed}
    assert len(FORMULAS) >= 4


@pytest.mark.parametrize("page", sorted(page for page in COMMANDS if COMMANDS[page]))
def test_the_commands_of_a_page(page, tmp_path, capsys):
    for line, printed in COMMANDS[page]:
        assert main(shlex.split(line)) == 0, line
        said = capsys.readouterr().out
        assert set(printed.splitlines()) <= set(said.splitlines()), said
        written = re.findall(r"(?m)^Wrote (.*)", said)
        assert written and all((tmp_path / name).exists() for name in written), said


def test_the_first_command_gives_orders(tmp_path):
    line, _ = COMMANDS["README.md"][0]
    main(shlex.split(line))
    assert "Purchase orders" in load_workbook(tmp_path / "my-plan-report.xlsx").sheetnames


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
