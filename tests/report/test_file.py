"""The workbook as a file: valid, laid out for reading and print, and shown whole by a real application."""

import runpy
import shutil
import subprocess
import zipfile
from datetime import date

import openpyxl
import pytest
from lxml import etree
from openpyxl.utils.datetime import to_excel
from openxml_audit import OpenXmlValidator, ValidationSeverity

from xl_addin.planning import plan
from xl_addin.report import write_report
from xl_addin.tables import read_files

from .support import GARDEN, SAMPLE, SAMPLE_HISTORY, example_plan, read_report

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


@pytest.fixture(scope="module", params=["sample", "garden", "few"])
def report(request, tmp_path_factory):
    """Between them these have every sheet, and figures from tiny to huge."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "sample":
        planned = plan(read_files(SAMPLE, history=SAMPLE_HISTORY))
    elif request.param == "garden":
        planned = plan(read_files(GARDEN))
    else:
        huge = {"annual_demand": 6e13, "weekly_sd": 7e11, "holding_cost": 2e4, "shortage_cost": 5e4}
        planned = example_plan(folder, {"sku": "=A1\x01"}, huge, {"annual_demand": 0.01}, {"order_cost": "x"})
    write_report(planned, folder / "plan.xlsx")
    return folder / "plan.xlsx"


def test_the_file_follows_the_format(report):
    findings = OpenXmlValidator().validate(report).errors
    # The one warning is that Excel will store the text another way on saving, as for all openpyxl files.
    assert [
        f for f in findings if f.severity == ValidationSeverity.ERROR or "inline" not in f.description
    ] == []


def test_results_are_frozen_filtered_and_set_up_for_print(report):
    sheet = openpyxl.load_workbook(report)["Results"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == (
        "C2" if sheet["B1"].value == "Location" else "B2",
        sheet.dimensions,
        "$1:$1",
    )
    assert sheet.page_setup.orientation == "landscape" and sheet.sheet_properties.pageSetUpPr.fitToPage
    formats = {top.value: cell.number_format for top, cell in zip(sheet[1], sheet[2], strict=True)}
    assert [formats[name] for name in ("SKU", "Annual cost\n(a year)", "Fill rate\n(%)")] == [
        "@",
        "#,##0.00",
        "0.0%",
    ]


def test_charts_have_axes_and_store_the_cells_that_they_draw(report):
    book = openpyxl.load_workbook(report, data_only=True)
    with zipfile.ZipFile(report) as archive:
        charts = [etree.fromstring(archive.read(n)) for n in archive.namelist() if n.startswith("xl/charts/")]
    assert len(charts) >= 4
    for chart in charts:
        assert [axis.get("val") for axis in chart.iterfind(f".//{CHART}plotArea/*/{CHART}delete")] == [
            "0",
            "0",
        ]
        for reference in chart.iter(f"{CHART}numRef"):
            name, cells = reference.findtext(f"{CHART}f").split("!")
            values = [cell.value for (cell,) in book[name.strip("'")][cells]]
            values = [to_excel(v) if isinstance(v, date) else v for v in values if v not in (None, "")]
            assert values and [float(v.text) for v in reference.iter(f"{CHART}v")] == pytest.approx(values)


@pytest.mark.slow
def test_libreoffice_prints_every_sheet_with_no_number_cut(report):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("needs LibreOffice and pdftotext")
    profile = f"-env:UserInstallation={(report.parent.parent / 'report-profile').as_uri()}"
    quiet = {"cwd": report.parent, "check": True, "timeout": 180, "stdout": subprocess.DEVNULL}
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", report.name], **quiet)
    subprocess.run(["pdftotext", "plan.pdf"], **quiet)
    printed = report.with_suffix(".txt").read_text(encoding="utf-8")
    assert "##" not in printed
    assert [name for name in read_report(report) if name not in printed] in (
        [],
        ["Picture data", "Picture working"],
    )


def test_the_sample_files_are_what_their_script_builds(tmp_path):
    for sample in (SAMPLE, GARDEN):
        runpy.run_path(str(sample.with_suffix(".py")))["build"](tmp_path)
        assert read_report(tmp_path / sample.name) == read_report(sample)
    assert (tmp_path / SAMPLE_HISTORY.name).read_text() == SAMPLE_HISTORY.read_text()
