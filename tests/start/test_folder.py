"""Which files a workbook may name, and which may never be replaced."""

import shutil
from pathlib import Path

import pytest

from xl_addin.cli import main
from xl_addin.tables import TableError, read_files
from xl_addin.tables.files.folder import named_file

from .support import PLAIN, RATES, fill_in, sales, start, started, weekly

OUTSIDE = ["../a.csv", "x/../../a.csv", "..\\a.csv", ".. /a.csv", "/a.csv", "C:a.csv", "C:\\a.csv"]
OUTSIDE += ["\\\\server\\share\\a.csv", "//server/a.csv", "file:///a.csv", "a.csv:x", "NUL", "com1.csv", "."]


@pytest.mark.parametrize("name", OUTSIDE)
def test_a_name_outside_the_folder_is_refused(here, name):
    with pytest.raises(TableError, match="only files in its own folder or below"):
        named_file(here, name, "here")


def test_links_may_not_lead_out(here):
    (here / "sub").mkdir()
    links = {"out.csv": "../a.csv", "up": "..", "far.csv": here.parent / "a.csv", "loop": "loop"}
    for name, target in (links | {"sub/back": "..", "trick": "sub/back/..", "in.csv": "sub/a.csv"}).items():
        (here / name).symlink_to(target)
    for name in ("out.csv", "up/a.csv", "far.csv", "loop", "trick/a.csv", "sub/back/out.csv"):
        with pytest.raises(TableError, match="leads out"):
            named_file(here, name, "here")
    assert named_file(here, "sub\\back\\in.csv", "here").resolve() == (here / "sub/a.csv").resolve()


def test_names_are_checked_before_any_file_is_opened(here, capsys):
    started(sales(here / "sales.csv"))
    sales(here.parent / "theirs.csv")
    (here / "sales.csv").write_bytes(b"")  # Opening it would be another error.
    fill_in("Exports", "../theirs.csv", "Holds", "History")
    assert main(["plan", "my-plan.xlsx"]) == 2
    assert '"../theirs.csv" is not the name of a file in' in capsys.readouterr().err


def test_exports_from_elsewhere_are_copied_and_replace_nothing(here, capsys):
    assert weekly(started(sales(here.parent / "sales.csv"))) == RATES
    assert "Copied" in capsys.readouterr().out
    first = (here / "my-plan-exports/sales.csv").read_bytes()
    assert weekly(started(sales(here.parent / "sales.csv", rates={"A": 5}))) == {"A": 5}
    assert (here / "my-plan-exports/sales.csv").read_bytes() == first


def test_the_folder_can_move_and_a_copy_plans_beside_it(here):
    (here / "exports").mkdir()
    started(sales(here / "exports/sales.csv"))
    moved = shutil.copytree(here, here.parent / "moved")
    (here / "exports/sales.csv").unlink()
    assert weekly(read_files(shutil.copy(moved / "my-plan.xlsx", moved / ".fuzzyinv-0a.xlsx"))) == RATES
    with pytest.raises(TableError, match=r"sheet Exports, cell B6: there is no file"):
        read_files("my-plan.xlsx")


def test_nothing_of_the_planners_is_replaced(here, capsys):
    started(sales(here / "plan.xlsx", rates={"A": 5}))
    sales(here / "other.csv")
    fill_in("Items", "A", "Pack size", 6)
    kept = {path: path.read_bytes() for path in here.iterdir()}
    for words in (
        ["plan", "my-plan.xlsx"],  # The report's usual name is that of the export.
        ["plan", "my-plan.xlsx", "--history", "other.csv"],
        ["plan", "my-plan.xlsx", "-o", "my-plan.xlsx"],
        ["plan", "other.csv", "-o", "my-plan.xlsx"],
        ["start", "other.csv", *PLAIN],
        ["start", "other.csv", "-o", "plan.xlsx"],
    ):
        assert main(words) == 2
        assert "replace" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in here.iterdir()} == kept


def test_our_own_files_are_no_exports(here, capsys):
    started(sales(here / "sales.csv"))
    for name, cause in (
        ("my-plan.xlsx", "is a planning workbook"),
        ("my-plan-report.xlsx", "results of a plan"),
    ):
        assert start(name, "-o", "again.xlsx") == 2
        assert cause in capsys.readouterr().err
    assert not Path("again.xlsx").exists()
