"""The private parts of openpyxl that xl_addin/report/stream.py leans on."""

import re
from datetime import date, datetime, time

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet._write_only import WriteOnlyWorksheet

from tests.shared_data import ROOT
from xl_addin.report.cell_styles import Style
from xl_addin.report.stream import Formula, StreamedSheet

from .support import read_report

CHANGED = "openpyxl has changed a private part: adapt xl_addin/report/stream.py"


def test_openpyxl_still_has_the_private_parts():
    book = Workbook(write_only=True)
    assert hasattr(book, "_add_sheet") and hasattr(book, "_fonts") and "sz" in Font.__elements__, CHANGED
    assert hasattr(WriteOnlyWorksheet, "_get_writer") and book.create_sheet()._hyperlinks == [], CHANGED


def test_every_kind_of_value_reads_back(tmp_path):
    values = [
        " <a> & b\r\n",
        "=A1",
        0.1,
        -3,
        1e-300,
        True,
        date(2026, 1, 5),
        datetime(2026, 1, 5, 6),
        time(6),
    ]
    book = Workbook(write_only=True)
    sheet = StreamedSheet(book, "All")
    others = [
        None,
        "",
        np.nan,
        np.inf,
        np.float64(2.5),
        np.int64(7),
        Formula('"<"&"&"', "<&"),
        Formula("1+1", 2),
    ]
    sheet.append([(value, sheet.style_number(Style())) for value in values + others])
    book.save(tmp_path / "all.xlsx")
    assert read_report(tmp_path / "all.xlsx")["All"] == [[*values, "", "", "", "", 2.5, 7, "<&", 2]]


def test_no_other_module_uses_them():
    private = re.compile(r"openpyxl[\w.]*\._|\b(?:book|cell|sheet)\._[a-z]")
    files = (ROOT / "xl_addin" / "report").rglob("*.py")
    assert [path.name for path in files if private.search(path.read_text(encoding="utf-8"))] == ["stream.py"]
