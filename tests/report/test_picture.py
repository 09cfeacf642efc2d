"""Item picture: what it stores for Protected View, and what LibreOffice shows when the cell is changed."""

from datetime import date, timedelta

import openpyxl
import pytest
from pytest import approx

from tests.templates.calc import Calc
from xl_addin.planning import plan
from xl_addin.report import picture_data, write_report
from xl_addin.tables import read_files

from .support import read_report, records, tiles, words, write_table

# A wildcard would find an earlier one of these. Item n sells 7n a week, and has 100n on hand.
SKUS = ["AB", "A*", "A?", "A~B", "=A1", "00417", "417", 'x"<&>', "(.+)"]
SETTINGS = {
    "order_cost": 50,
    "holding_cost": 1,
    "lead_time_days": 14,
    "lost_rate": 0,
    "fill_rate_target": 0.9,
}


def written(folder, days=range(70), location="", **settings):
    items = [{"sku": sku, "on_hand": 100 * n} for n, sku in enumerate(SKUS, 1)]
    if location:
        items = [item | {"location": location} for item in items] + [{"sku": "AB", "location": "Yard"}]
    lines = [
        {
            "sku": sku,
            "date": date(2026, 1, 1) + timedelta(day),
            "quantity": n,
            **({"location": location} if location else {}),
        }
        for day in days
        for n, sku in enumerate(SKUS, 1)
    ]
    files = write_table(folder / "items.csv", items), write_table(folder / "sales.csv", lines)
    write_report(
        plan(read_files(files[0], history=files[1], settings=SETTINGS | settings)), folder / "plan.xlsx"
    )
    return folder / "plan.xlsx"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return written(tmp_path_factory.mktemp("picture"))


def assert_shows(picture, working, number):
    assert picture[5][0] == SKUS[number - 1] and tiles(picture)["On hand"] == 100 * number
    assert f"come to {100 * number}, above the reorder point of {14 * number}." in picture[6][0]
    weeks = records(working, "Period")
    assert [row["Sales"] for row in weeks] == [7 * number] * 10 + [""] * 52
    assert [row["Forecast"] for row in weeks] == [""] * 10 + [approx(7 * number)] * 52
    assert (weeks[0]["Period"], weeks[10]["Period"]) == ("1 Jan 26", "12 Mar 26")
    first, second, *later = records(working, "From")
    assert second["In stock"] == approx(number * (100 - 7)) and len(later) == 50
    assert sum(week["Later orders"] for week in later) > 200 * number
    assert first["Reorder point ahead"] == approx(14 * number)


def test_the_item_that_matters_most_is_stored(path):
    report = read_report(path)
    assert_shows(report["Item picture"], report["Picture working"], len(SKUS))


def test_the_cell_offers_every_item_in_a_list(path):
    book = openpyxl.load_workbook(path)
    (rule,) = book["Item picture"].data_validations.dataValidation
    ((sheet, cells),) = book.defined_names[rule.formula1].destinations
    assert (rule.type, book["Item picture"][str(rule.sqref)].value) == ("list", SKUS[-1])
    assert [cell.value for (cell,) in book[sheet][cells]] == sorted(SKUS, key=str.casefold)


def test_libreoffice_shows_whichever_item_is_typed(path, tmp_path):
    calc = Calc(tmp_path)
    calc.has_add_in = False
    try:
        book = calc.open(path, add_in=False)
        assert_shows(book.sheet("Item picture"), book.sheet("Picture working"), len(SKUS))
        for typed, number in [*zip(SKUS, range(1, 10), strict=True), (" ab ", 1), (417, 7)]:
            book.fill({"picture_choice": '="=A1"' if typed == "=A1" else typed})
            assert_shows(book.sheet("Item picture"), book.sheet("Picture working"), number)
        for typed in ("*", "A", None):
            book.fill({"picture_choice": typed})
            picture, working = book.sheet("Item picture"), book.sheet("Picture working")
            assert "No such item" in picture[5][0] and tiles(picture) == {}
            assert None not in [cell for row in (*picture, *working) for cell in row]  # None is an error.
        book = calc.open(written(tmp_path, location="Quay"), add_in=False)
        for typed in ("A? at Quay", "a?"):
            book.fill({"picture_choice": typed})
            assert book.sheet("Item picture")[5][0] == "A? at Quay"
    finally:
        calc.stop()


def test_a_huge_catalogue_gets_the_items_that_matter_most_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(picture_data, "MOST_FIGURES", 1700)
    report = read_report(written(tmp_path))
    assert {row[0] for row in report["Picture data"][2:]} == set(SKUS[-3:])
    assert "the 3 items that matter most, and leaves out 6" in words(report["Item picture"])


def test_months_keep_to_the_calendar(tmp_path):
    firsts = [(date(2026, month, 1) - date(2026, 1, 1)).days for month in range(1, 13)]
    months = records(read_report(written(tmp_path, firsts, today="2027-02-10"))["Picture working"], "Period")
    assert [row["Period"] for row in months[11:14]] == ["Dec 26", "Mar 27", "Apr 27"]
    assert months[12]["Forecast"] == approx(9, rel=0.03)
