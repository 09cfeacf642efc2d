"""`fuzzyinv start` and its button, on Windows Python."""

import csv

import pytest

import fuzzyinv
from tests.functions.examples import COSTS, ITEMS
from tests.hosts.support import all_text, costs
from tests.week.firm import cell_of, edit, printed

FIXED_COST = float(fuzzyinv.solve(**COSTS, lead_time=56, lost_rate=0.5, review_days=14).annual_cost)


def export(folder, *demands):
    """The paper's item with each of these annual demands, as an export."""
    rows = [[*ITEMS[0], "lead_time_days", "review_days"]]
    rows += [[f"品{at}", demand, *ITEMS[1][2:], 56, 14] for at, demand in enumerate(demands)]
    path = folder / "Артикулы & items.csv"
    path.write_text("".join(",".join(map(str, row)) + "\r\n" for row in rows), encoding="utf-8-sig")
    return path


def test_the_command_writes_a_workbook_and_a_report(windows, folder):
    status, said = windows.fuzzyinv("start", export(folder, 600).name, folder=folder)
    assert status == 0, said
    written = [
        line.rpartition("\\")[2].removeprefix("Wrote ") for line in said.splitlines() if "Wrote " in line
    ]
    assert written == ["my-plan.xlsx", "my-plan-report.xlsx"]
    assert costs(folder / written[1])[0] == pytest.approx(FIXED_COST, rel=1e-4)


def test_start_from_exports_and_then_plan_this_workbook(excel, windows, folder):
    (folder / "my-plan.xlsx").write_text("my work")
    excel.chosen = [windows.inside(export(folder, 600, "lots"))]
    assert '"lots"' in "\n".join(excel.click("start"))
    workbook, report = excel.opened
    assert (workbook, report) == (folder / "my-plan-2.xlsx", folder / "my-plan-2-report.xlsx")
    assert costs(report)[0] == pytest.approx(FIXED_COST, rel=1e-4)
    assert (folder / "my-plan.xlsx").read_text() == "my work"

    # Next week's export takes the place of this one. The workbook's copy must find it.
    export(folder, 600, 600)
    excel.show(windows.inside(workbook), saved := workbook.read_bytes())
    excel.click("plan")
    assert costs(excel.opened[2])[:2] == pytest.approx([FIXED_COST] * 2, rel=1e-4)
    assert ".fuzzyinv-" not in all_text(excel.opened[2]) and workbook.read_bytes() == saved


def test_note_as_sent_takes_unsaved_changes_and_the_next_plan_knows(excel, windows, folder):
    stock = "sku,supplier,annual_demand,weekly_sd,unit_cost,on_hand\r\n品1,Müller,600,7,3,0\r\n"
    (folder / "stock.csv").write_text(stock, encoding="utf-8-sig")
    excel.chosen = [windows.inside(folder / "stock.csv")]
    excel.click("start")
    workbook, report = excel.opened
    saved, cell, log = report.read_bytes(), cell_of("品1", report=report), folder / "my-plan-sent.csv"

    def press_with(quantity):
        edit({cell: quantity}, report)
        excel.show(windows.inside(report), report.read_bytes())
        report.write_bytes(saved)
        return "\n".join(excel.click("sent"))

    assert f"my-plan-report.xlsx, sheet Purchase orders, cell {cell}" in press_with("many")
    assert not log.exists()
    assert "to Müller: noted as sent, 1 line" in press_with(777)
    assert "was already noted" in press_with(777)
    [line] = csv.DictReader(log.read_text(encoding="utf-8-sig").splitlines())
    assert (line["sku"], line["quantity"]) == ("品1", "777")

    excel.show(windows.inside(workbook), workbook.read_bytes())
    excel.click("plan")
    assert printed(excel.opened[2]) == [] and not list(folder.glob(".*"))


def test_a_file_that_is_no_export_is_a_plain_message(excel, windows, folder):
    (folder / "invoice.csv").write_bytes(b"%PDF-1.7")
    excel.chosen = [windows.inside(folder / "invoice.csv")]
    [message] = excel.click("start")
    assert "invoice.csv is a PDF" in message
    assert excel.opened == [] and [path.name for path in folder.iterdir()] == ["invoice.csv"]
