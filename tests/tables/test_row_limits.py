"""Too many rows are refused before they are read, and a file that only looks long is not."""

import csv
import random
from dataclasses import replace

import pytest

from xl_addin.cli import main
from xl_addin.tables import limits
from xl_addin.tables.formats import counting
from xl_addin.tables.kinds import KINDS

from .support import COSTS, ITEMS, read, refusal, write

MANY = range(150)
TABLES = {
    "Items": [["sku", "annual_demand", "weekly_sd"], *([f"P{n}", 600, 7] for n in MANY)],
    "Open orders": [["sku", "quantity", "due_date"], *([f"P{n}", 5, "2026-01-05"] for n in MANY)],
    "Prices": [["sku", "min_quantity", "unit_cost"], *([f"P{n}", 5, 2] for n in MANY)],
    "Suppliers": [["supplier", "min_order_value"], *([f"S{n}", 500] for n in MANY)],
}
SALES = [["sku", "date", "qty"], *([f"P{n // 25}", f"2024-01-{1 + n % 25:02}", 3] for n in MANY)]


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    for kind in TABLES:
        monkeypatch.setitem(KINDS, kind, replace(KINDS[kind], most_rows=10))


def spoilt(path):
    """A reader that gets to the end of this file complains of something else."""
    with path.open("a") as file:
        file.write("P,1,1\n" * 50_000 + "\0")
    return path


@pytest.mark.parametrize("kind", TABLES)
def test_each_table_is_refused_unread_by_plan_and_by_start(tmp_path, capsys, kind):
    path, items = spoilt(write(tmp_path / "a.csv", TABLES[kind])), write(tmp_path / "i.csv", ITEMS)
    given = [path] if kind == "Items" else [items, f"--{kind.lower().replace(' ', '-')}", path]
    for words in (["plan", *given], ["start", path]):
        assert main([*map(str, words), "-o", str(tmp_path / "out.xlsx")]) == 2
        assert f"too many rows: the limit is 10 for {kind}" in capsys.readouterr().err


@pytest.mark.parametrize(("limit", "what"), [("TEXT_ROWS", "rows"), ("TEXT_CELLS", "cells")])
def test_sales_are_refused_unread(tmp_path, monkeypatch, limit, what):
    monkeypatch.setattr(limits, "TEXT_ROWS", 200_000)
    monkeypatch.setattr(limits, limit, 49_000 * (3 if what == "cells" else 1))
    assert f"{what}. Split it" in refusal(spoilt(write(tmp_path / "a.csv", SALES)), COSTS)


def test_sales_that_are_given_as_items_have_the_limit_of_sales(tmp_path):
    assert len(read(write(tmp_path / "a.csv", SALES), COSTS).skus) == 6


def test_a_sheet_is_refused_before_its_survey(tmp_path, monkeypatch):
    path = write(tmp_path / "a.xlsx", TABLES["Suppliers"])
    assert "too many rows" in refusal(write(tmp_path / "i.csv", ITEMS), suppliers=path)
    monkeypatch.setattr(limits, "SHEET_CELLS", 300)
    assert "over 100 rows of 3 columns" in refusal(write(tmp_path / "b.xlsx", SALES), COSTS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_rows_are_counted_as_the_csv_module_counts_them(tmp_path, monkeypatch, encoding, ending):
    monkeypatch.setattr(counting, "_READ", 101)
    cells, rng = ["", "", "", "é", f"two{ending}lines", '12" pipe', "a,b"], random.Random(1)
    rows = [rng.choices(cells, k=rng.randrange(3)) for _ in range(300)]
    with (tmp_path / "a.csv").open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator=ending).writerows(rows)
    count, filled = counting.RowCount(tmp_path / "a.csv", encoding), sum(map(any, rows))
    assert count.exceeds(filled - 1) and not count.exceeds(filled)
