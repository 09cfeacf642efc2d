"""The ribbon: its XML, and its callbacks in the VBA interpreter with the real command behind them."""

import os
import re
import sys
from copy import deepcopy
from pathlib import Path
from types import SimpleNamespace

import pytest
from openxml_audit.codegen.schema_loader import get_registry
from openxml_audit.context import ValidationContext
from openxml_audit.schema.validator import SchemaValidator
from pyopenvba.interpreter import VBARuntimeError

from tests.functions.examples import CRISP_COST
from xl_addin.hosts import job, places, ribbon

from .conftest import vba_modules
from .excel import Excel, ribbon_xml
from .support import all_text, costs, items_workbook

# Writes what `start` would, and prints its arguments.
STAND_IN = """
import pathlib, sys
out = pathlib.Path(sys.argv[-1])
out.write_text(""), out.with_stem(out.stem + "-report").write_text("")
print(*sys.argv[1:], "Wrote other.xlsm", sep="\\n")
"""


@pytest.fixture
def excel(addin, monkeypatch, tmp_path_factory):
    monkeypatch.setattr(ribbon, "_RIBBON", ribbon.Ribbon())
    monkeypatch.setattr(ribbon.tempfile, "tempdir", str(tmp_path_factory.mktemp("temp")))
    excel = Excel(addin, monkeypatch)
    excel.documents = str(tmp_path_factory.mktemp("documents"))
    return excel


@pytest.fixture
def command(monkeypatch):
    """Puts a few lines of Python in the command's place."""
    return lambda code: monkeypatch.setattr(
        job, "COMMAND", [sys.executable, "-S", "-u", "-Xutf8", "-c", code]
    )


def schema_errors(xml):
    part = SimpleNamespace(xml=xml, uri="/customUI/customUI14.xml")
    errors = SchemaValidator(validate_unknown_elements=True).validate_part(part, ValidationContext())
    # The validator passes any attribute of an element that has several types, as a button has.
    for element in xml.iter():
        types = get_registry().get_element_type_candidates(element.tag)
        errors += set(element.attrib) - {each.local_name for kind in types for each in kind.attributes}
    return errors


def test_the_xml_keeps_to_its_schema(addin):
    xml = ribbon_xml(addin)
    assert schema_errors(xml) == []
    ids = xml.xpath("//@id")
    assert len(set(ids)) == len(ids)
    for attribute, value in (("size", "huge"), ("onClick", "Run")):
        broken = deepcopy(xml)
        next(broken.iter("{*}button")).set(attribute, value)
        assert schema_errors(broken), attribute


def test_only_a_button_can_start_anything(addin, excel):
    code = re.sub(r"(?m)^'.*", "", vba_modules(addin)["FuzzyinvRibbon"])
    assert "Function" not in code and "Option Private Module" in code
    callbacks = [action.rpartition(".")[2] for action in ribbon_xml(addin).xpath("//@onAction")]
    public = dict(re.findall(r"(?m)^(?:Public )?Sub (\w+)\((.*)\)", code))
    assert public == dict.fromkeys(callbacks, "control As IRibbonControl") | {"FuzzyinvWatch": ""}
    assert "Friend Function CallRibbon(" in vba_modules(addin)["ThisWorkbook"]
    with pytest.raises(VBARuntimeError):
        excel.run("FuzzyinvButton Nothing")
    excel.app.run("FuzzyinvWatch")
    assert ribbon._RIBBON.task is None and excel.timers == []
    assert "Python was ended" in excel.app.dialogs[0][1]


def test_plan_takes_unsaved_changes_names_the_workbook_and_replaces_nothing(excel, tmp_path):
    workbook = tmp_path / "Bob's <庫存> & Co.xlsx"
    workbook.write_bytes(items_workbook(9000))
    places.free_names(tmp_path, f"{workbook.stem}-report-{ribbon.date.today()}", ".xlsx")[0].write_text(
        "notes"
    )
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    excel.show(str(workbook), items_workbook(600, "lots"))
    excel.entered.clear()
    [message] = excel.click("plan")
    [report] = excel.opened
    assert costs(report)[0] == pytest.approx(CRISP_COST, abs=0.01)
    assert '"lots"' in message and excel.entered == []
    for text in (message, all_text(report)):
        assert workbook.name in text and ".fuzzyinv-" not in text
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path != report} == before


def test_the_copy_lies_beside_the_workbook_s_exports(excel, command, tmp_path):
    command(
        "import sys, pathlib as p; print(p.Path(sys.argv[2]).with_name('sales.csv').read_text()); sys.exit(2)"
    )
    (tmp_path / "sales.csv").write_text("the export")
    excel.show(str(tmp_path / "my-plan.xlsx"), b"")
    assert excel.click("plan") == ["the export"] and excel.opened == []


@pytest.mark.parametrize("name", ["Book1", "https://files.invalid/Shared Documents/Book1.xlsx"])
def test_a_workbook_with_no_folder_here_is_reported_in_documents(excel, command, name):
    excel.show(name, b"")
    command("import sys, zipfile; zipfile.ZipFile(sys.argv[-1], 'w').close(); print('Wrote it')")
    assert excel.click("plan") == []
    [report] = excel.opened
    assert report.parent == Path(excel.documents) and report.name.startswith("Book1-report-")
    command("import sys; print('No sales.csv'); sys.exit(2)")
    assert excel.click("plan") == [f"No sales.csv\n\n{ribbon.ELSEWHERE}"]


def test_plan_with_no_workbook(excel):
    excel.run("ActiveWorkbook.Close False")
    assert excel.click("plan") == [ribbon.NO_WORKBOOK]


def test_start_runs_on_the_chosen_files_and_opens_only_what_it_named(excel, command, tmp_path):
    command(STAND_IN)
    assert excel.click("start") == [] and excel.server.received is None  # The picker was cancelled.
    excel.chosen = [str(tmp_path / name) for name in ("-o.csv", "a & calc 庫存.csv")]
    (tmp_path / "my-plan-report.xlsx").write_text("mine")
    [message] = excel.click("start")
    assert message.splitlines()[:-1] == ["start", *excel.chosen, "-o", str(tmp_path / "my-plan-2.xlsx")]
    assert excel.opened == [tmp_path / "my-plan-2.xlsx", tmp_path / "my-plan-2-report.xlsx"]


def test_a_new_file_is_not_named_like_a_workbook_that_is_open(excel, command, tmp_path):
    command(STAND_IN)
    excel.book.name, excel.chosen = "My-Plan-Report.xlsx", [str(tmp_path / "sales.csv")]
    excel.click("start")
    assert excel.opened == [tmp_path / "my-plan-2.xlsx", tmp_path / "my-plan-2-report.xlsx"]


def test_a_workbook_that_does_not_open_does_not_stop_the_other_steps(excel, command, tmp_path):
    def outside(path):
        if path.endswith("my-plan.xlsx"):
            raise VBARuntimeError(1004, "Excel cannot open two workbooks with the same name.")
        return Path(path)

    command(STAND_IN)
    excel.outside, excel.chosen = outside, [str(tmp_path / "sales.csv")]
    refusal, message = excel.click("start")
    assert "the same name" in refusal and "Wrote" in message
    assert excel.opened == [tmp_path / "my-plan-report.xlsx"]


def test_note_as_sent_needs_a_saved_report(excel):
    excel.show("Book1", b"")
    assert excel.click("sent") == [ribbon.NO_REPORT]


def test_new_template_is_opened_as_a_new_workbook(excel):
    assert excel.click("template") == []
    assert [path.name for path in excel.added] == ["fuzzyinv-addin.xlsx"] and excel.opened == []


def test_progress_shows_and_a_second_press_offers_to_stop(excel, command, tmp_path):
    command(r"import time; print('\rReading  45% |##  | 00:01', end=''); time.sleep(60)")
    excel.show(str(tmp_path / "Stock.xlsx"), b"")
    excel.press("plan")
    while "%" not in excel.statuses[-1]:
        assert excel.tick()
    assert excel.statuses[-1].startswith("fuzzyinv: Planning Stock.xlsx (reading 45%, ")
    excel.app.answer_dialogs(7, 6)  # No, then Yes
    excel.press("check")
    assert ribbon._RIBBON.task.job.status is None
    assert excel.click("check") == ["Planning Stock.xlsx has not finished yet. Do you want to stop it?"]
    assert list(tmp_path.iterdir()) == []


def test_a_stage_with_no_bar_is_named(excel, command, tmp_path):
    command(r"import time; print('\rChecking the plan ... 00:03', end=''); time.sleep(60)")
    excel.show(str(tmp_path / "Stock.xlsx"), b"")
    excel.press("plan")
    while "(checking the plan, " not in excel.statuses[-1]:
        assert excel.tick()
    excel.app.answer_dialogs(6)  # Yes
    excel.click("check")


@pytest.mark.parametrize("code", ["import os; os._exit(3)", "import no_such_package"])
def test_a_command_that_dies_is_a_plain_message(excel, command, code):
    command(code)
    [message] = excel.click("template")
    assert "stopped without finishing" in message and excel.added == []


def test_a_long_message_is_never_cut_by_its_box(excel, command):
    command("print('first', 'x' * 1500, *range(2000), 'last', sep='\\n')")
    messages = excel.click("check")
    assert len(messages) == 3 and max(map(len, messages)) <= 1024
    assert messages[0].startswith("first") and messages[-1].endswith("last")


def test_python_that_does_not_start_and_a_copy_that_excel_refuses(excel, tmp_path):
    excel.show(str(tmp_path / "Stock.xlsx"), b"")
    excel.outside = lambda path: tmp_path / "no such folder" / "copy.xlsx"
    [message] = excel.click("plan")
    assert message.startswith("Excel could not save") and ribbon._RIBBON.task is None
    excel.set("startFailure", "Access is denied.")
    [message] = excel.click("check")
    assert "Lite edition" in message and message.endswith("Access is denied.")


def test_only_our_own_old_copies_are_swept_away(tmp_path):
    old, recent, theirs = (tmp_path / f".fuzzyinv-{name}.xlsx" for name in ("a" * 12, "b" * 12, "notes"))
    for path in (old, recent, theirs):
        path.touch()
    for path in (old, theirs):
        os.utime(path, (0, 0))
    assert places.place_for_copy(tmp_path, ".xlsx").parent == tmp_path
    assert set(tmp_path.iterdir()) == {recent, theirs}


@pytest.mark.parametrize(
    ("address", "found"),
    [
        ("site/Docs/Buying/Plans/a b.xlsx", "Plans/a b.xlsx"),
        ("site/Docs/Buying/Plans/a%20b.xlsx", "Plans/a b.xlsx"),
        ("site/Docs/0c1d/Plans/a b.xlsx", "Plans/a b.xlsx"),
        ("site/Docs/Plans/a b.xlsx", "Plans/a b.xlsx"),
        ("site/Docs/Selling/Plans/a b.xlsx", None),
        ("site/Docs2/Plans/a b.xlsx", None),
    ],
)
def test_a_web_address_leads_to_the_synced_file_and_to_no_namesake(tmp_path, monkeypatch, address, found):
    mount = tmp_path / "Team - Buying"
    (mount / "Plans").mkdir(parents=True)
    (mount / "Plans/a b.xlsx").touch()
    library = {"urlnamespace": "https://files.invalid/site/Docs/", "mountpoint": str(mount), "cid": "0c1d"}
    monkeypatch.setattr(places, "read_key", lambda key: (library, ["one"]))
    assert places.local_file(f"https://files.invalid/{address}") == (found and mount / found)
