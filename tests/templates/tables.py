"""Filling in a template's tables, and reading its results from the sheet and from `fuzzyinv plan`."""

import csv
import tempfile
from datetime import date
from pathlib import Path

from xl_addin.cli import main
from xl_addin.templates.catalogue import results, samples
from xl_addin.templates.catalogue.layout import ITEM_COLUMNS
from xl_addin.templates.values import serial

from .expected import ITEM, load, near

RESULTS = f"{results.FIRST}6:{results.LAST}206"
PAPER = ITEM | {"lead_time_profile": "Paper", "lost_rate": 0.5}
# Written first, this takes out the items that are ordered weekly, with their rows in the other tables.
NO_WEEKLY = {
    "Items!A12": [[None] * len(ITEM_COLUMNS)] * 3,
    "History!A6": [[None] * (1 + len(samples.WEEKS))] * 4,
    "Open orders!A7": [[None] * 3] * 2,
    "Prices!A7": [[None] * 3] * 2,
}


def rows(*items):
    return [[item.get(name) for name in ITEM_COLUMNS] for item in items]


def records(table):
    header, *body = table
    return [{name: cell for name, cell in zip(header, row, strict=True) if name} for row in body if row[1]]


def results_in(book, cells=RESULTS):
    return records(book.rows(f"Items!{cells}"))


def stored_results(path, cells=RESULTS):
    return records([[cell.value for cell in row] for row in load(path, stored=True)["Items"][cells]])


def planned(path, status=0):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "plan.csv")
        assert main(["plan", str(path), "-o", str(output)]) == status
        return list(csv.DictReader(output.read_text(encoding="utf-8-sig").splitlines()))


def assert_same(sheet, command):
    assert len(sheet) == len(command) > 0
    for ours, theirs in zip(sheet, command, strict=True):
        for name in ours.keys() - {"note"}:
            found = theirs[name]
            if not isinstance(ours[name], str | None):
                found = serial(date.fromisoformat(found)) if name.endswith("date") else float(found)
            assert found == near(ours[name]), (ours["sku"], name)
