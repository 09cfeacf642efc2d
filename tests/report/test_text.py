"""Users' text stays text, and nothing is lost, in the workbook and in CSV."""

import csv
import io
import random
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

from xl_addin.cli.console import write_data
from xl_addin.output import OutputError
from xl_addin.report import csv_text, listing, write_csv, write_report

from .support import example_plan, read_report, records, report_of

AWKWARD = ["00417", "1E5", "=A1", "#N/A", "TRUE", "1-2", "+cmd", "@SUM(A1)", "a\x07b", "_x0041_", 'é,"<&>"']
GUARDED = {"=A1": "'=A1", "+cmd": "'+cmd", "@SUM(A1)": "'@SUM(A1)"}


def with_texts(folder, texts):
    """A plan with these as SKUs, and in a carried column whose header is a formula."""
    planned = example_plan(folder, *[{"on_hand": 0}] * len(texts))
    planned.catalogue.skus[:] = texts
    planned.carried["=Description"] = list(texts)
    return planned


def csv_rows(planned, path):
    write_csv(planned, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_awkward_text_is_text_on_every_sheet(tmp_path):
    write_report(with_texts(tmp_path, AWKWARD), tmp_path / "plan.xlsx")
    report = read_report(tmp_path / "plan.xlsx")
    assert [(row["SKU"], row["=Description"]) for row in records(report["Results"])] == [
        (t, t) for t in AWKWARD
    ]
    assert [row["SKU"] for row in records(report["Order today"])] == AWKWARD
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    formulas = [cell.value for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert formulas and all(
        text.startswith(("=IF(", "=IFERROR(", "=MAX(", "=SUM(", "=COUNTIF(")) for text in formulas
    )
    assert not [text for text in AWKWARD for formula in formulas if text in formula]
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type in "eb"]


def test_csv_keeps_text_and_disarms_formulas(tmp_path):
    texts = [*AWKWARD, "-5", "-1+1", " =A1", "\tx"]
    rows = csv_rows(with_texts(tmp_path, texts), tmp_path / "plan.csv")
    expected = [GUARDED.get(text, text) for text in AWKWARD] + ["-5", "'-1+1", "' =A1", "'\tx"]
    assert [row["sku"] for row in rows] == [row["'=Description"] for row in rows] == expected


def test_random_text_comes_back_from_both(tmp_path):
    draw = random.Random(5)
    pieces = [*map(chr, range(1, 32)), *"\"',;=<>&_ 0é𝛿\ufffe\u2028", "_x", "000D_", "_x000D_", "]]>"]
    texts = ["t" + "".join(draw.choices(pieces, k=draw.randint(1, 6))) for _ in range(200)]
    planned = with_texts(tmp_path, texts)
    write_report(planned, tmp_path / "plan.xlsx")
    assert [row[0] for row in read_report(tmp_path / "plan.xlsx")["Results"][1:]] == texts
    written = [row["sku"] for row in csv_rows(planned, tmp_path / "plan.csv")]
    for text, back in zip(texts, written, strict=True):
        assert back == text or ("=" in text and back.replace("'", "") == text.replace("'", ""))


@pytest.mark.parametrize("separator", ";\t,")
def test_no_cell_is_a_formula_whatever_separator_opens_it(tmp_path, separator):
    draw = random.Random(2)
    texts = ["a;=1+1", *("a" + "".join(draw.choices(';\t\n ,"=+@a', k=5)) + "b" for _ in range(300))]
    write_csv(with_texts(tmp_path, texts), tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert len(cells) > 300 and not [cell for cell in cells if cell.lstrip(" ").startswith(tuple("=+@"))]


def test_control_characters_do_not_reach_standard_output(tmp_path, capsys):
    write_data(csv_text.csv_chunks(with_texts(tmp_path, ["a\x1b[2Jb", "c\rd\x07", "\x9b=1", "e\nf;-5"])))
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out, newline=""))
    assert [row["sku"] for row in rows] == ["a\ufffd[2Jb", "c\ufffdd\ufffd", "\ufffd=1", "e\nf;-5"]


def test_carried_cells_keep_their_kind(tmp_path):
    cells = [3.0, 2.5, True, date(2024, 3, 1), datetime(2024, 3, 1, 9, 30), None, "x" * 40_000]
    planned = example_plan(tmp_path, *[{}] * len(cells))
    planned.carried["Other"] = cells
    write_report(planned, tmp_path / "plan.xlsx")
    shown = [row["Other"] for row in records(read_report(tmp_path / "plan.xlsx")["Results"])]
    assert shown == [*cells[:5], "", "x" * 32_766 + "…"]
    written = [row["Other"] for row in csv_rows(planned, tmp_path / "plan.csv")]
    assert written == ["3", "2.5", "TRUE", "2024-03-01", "2024-03-01 09:30:00", "", cells[-1]]


def test_csv_numbers_read_back_exactly_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(csv_text, "CHUNK_ROWS", 7)
    planned, draw = example_plan(tmp_path, *[{}] * 50), np.random.default_rng(3)
    numbers = draw.normal(size=50) * 10.0 ** draw.integers(-20, 20, 50)
    planned.results["safety_stock"] = np.append(numbers[:-1], np.nan)
    *rows, last = csv_rows(planned, tmp_path / "plan.csv")
    assert [float(row["safety_stock"]) for row in rows] == numbers[:-1].tolist()
    assert (last["sku"], last["safety_stock"]) == ("A50", "")


def test_rows_that_do_not_fit_a_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "SHEET_ROWS", 6)
    monkeypatch.setattr(listing, "CHUNK_ROWS", 2)
    report = report_of(tmp_path, *[{"order_cost": -1}] * 11)
    for name, sheets in (("Results", 3), ("Problems", 4)):
        parts = [rows for title, rows in report.items() if title.startswith(name)]
        assert len(parts) == sheets and max(map(len, parts)) == 6
        assert [row["SKU"] for rows in parts for row in records(rows)] == [f"A{n}" for n in range(1, 12)]
    assert "goes on in the sheet Results 2" in str(report["Summary"])


def test_columns_that_do_not_fit_a_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    (whole,) = records(report_of(tmp_path)["Results"])
    monkeypatch.setattr(listing, "SHEET_COLUMNS", 15)
    report = report_of(tmp_path)
    assert len(report["Results"][0]) == 15
    assert records(report["Results"])[0] | records(report["Results 2"])[0] == whole


@pytest.mark.parametrize("write", [write_csv, write_report])
def test_a_writer_refuses_an_input(tmp_path, write):
    planned = example_plan(tmp_path)
    with pytest.raises(OutputError, match="replace the input"):
        write(planned, tmp_path / "lead.csv")
