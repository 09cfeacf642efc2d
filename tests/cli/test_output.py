"""Files are written whole or not at all, and never over an input."""

import errno
import os
import sys
from pathlib import Path

import pytest

from xl_addin.output import OutputError, atomic_output, check_output


@pytest.fixture
def old(tmp_path):
    (tmp_path / "plan.xlsx").write_text("old")
    return tmp_path / "plan.xlsx"


def assert_untouched(old):
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_the_old_file_stands_until_the_new_one_is_whole(old):
    old.chmod(0o640)
    mode = old.stat().st_mode
    with atomic_output(old) as temporary:
        temporary.write_text("new")
        assert old.read_text() == "old"
    assert (old.read_text(), old.stat().st_mode) == ("new", mode)
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("failure", "raised", "message"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt, None),
        (OSError(errno.ENOSPC, ""), OutputError, "disk is full"),
    ],
)
def test_a_failure_halfway_leaves_nothing(old, failure, raised, message):
    with pytest.raises(raised, match=message), atomic_output(old) as temporary:
        temporary.write_text("half")
        raise failure
    assert_untouched(old)


def test_a_workbook_that_windows_will_not_replace_is_open_in_excel(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with (
        pytest.raises(OutputError, match=r"plan\.xlsx: it is open in Excel"),
        atomic_output(old) as temporary,
    ):
        temporary.write_text("new")
    assert_untouched(old)


if sys.platform != "win32":

    @pytest.mark.parametrize("marker", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
    def test_a_marker_file_tells_that_the_workbook_is_open(old, marker):
        old.with_name(marker).touch()
        with pytest.raises(OutputError, match="open in Excel") as error:
            check_output(old)
        assert marker in str(error.value)

    def test_a_symbolic_link_is_seen_through_and_kept(old):
        link = old.with_name("link.xlsx")
        link.symlink_to(old)
        with pytest.raises(OutputError, match="replace the input"):
            check_output(link, [old])
        with atomic_output(link) as temporary:
            temporary.write_text("new")
        assert link.is_symlink() and old.read_text() == "new"


def test_an_input_is_known_under_any_name(old):
    (old.parent / "sub").mkdir()
    os.link(old, old.with_name("hard.xlsx"))
    names = [old.parent / "sub" / ".." / old.name, old.with_name("hard.xlsx"), old.with_name("PLAN.XLSX")]
    for name in filter(Path.exists, names):  # The last exists where letter case is ignored.
        with pytest.raises(OutputError, match="replace the input"):
            check_output(name, [old])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("nowhere/plan.xlsx", "there is no folder"),
        ("sub.xlsx", "it is a folder"),
        ("x" * 300, "Choose another"),
    ],
)
def test_a_place_that_cannot_be_written(tmp_path, name, message):
    (tmp_path / "sub.xlsx").mkdir()
    with pytest.raises(OutputError, match=message), atomic_output(tmp_path / name):
        pass
