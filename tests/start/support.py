"""A small shop whose sales are known, and ways to fill in its workbook."""

from datetime import date, timedelta

import openpyxl

from xl_addin.cli import main
from xl_addin.start.starters import STARTERS
from xl_addin.tables import read_files, read_settings
from xl_addin.tables.files.exports import read_exports
from xl_addin.tables.known import Terms

from ..tables.support import write

WEEKS = [date(2024, 9, 2) + timedelta(7 * week) for week in range(30)]
RATES = {"00417": 10, "=A1": 4, "B-2": 2}  # units a week, and one more or less in turn
PLAIN = ["--set", "demand_model=normal"]  # the quickest, where the model is not the point


def lines(weeks=WEEKS, rates=RATES):
    return [[sku, day, rate + (-1) ** WEEKS.index(day)] for day in weeks for sku, rate in rates.items()]


def sales(path, weeks=WEEKS, rates=RATES):
    return write(path, [["SKU", "Date", "Qty"], *lines(weeks, rates)])


def start(*words):
    return main(["start", *map(str, words)])


def started(*words):
    """The catalogue that the workbook gives, once `start` has written it."""
    assert start(*words, *PLAIN) == 0
    return read_files("my-plan.xlsx")


def exported(*paths, **settings):
    """The catalogue of a first plan, without the time that it takes to write one."""
    return read_exports([(None, path) for path in paths], Terms(read_settings(settings), STARTERS))[0]


def weekly(catalogue):
    return {sku: round(rate, 9) for sku, rate in by_sku(catalogue, "annual_demand", 1 / 52).items()}


def by_sku(catalogue, name, times=1):
    values = catalogue.lead_time.normal_days if name == "lead_time_days" else catalogue.values[name]
    return dict(zip(catalogue.skus, (times * values).tolist(), strict=True))


def fill_in(sheet, key, header, value, path="my-plan.xlsx"):
    """Type in the row that has `key`, or in a new one, under a header, or a new one."""
    book = openpyxl.load_workbook(path)
    page = book[sheet]
    top = next(row for row in page.iter_rows() if row[1].value is not None)
    column = next((cell.column for cell in top if cell.value == header), len(top) + 1)
    keyed = 1 if sheet == "Items" else 2
    rows = (row[0].row for row in page.iter_rows(top[0].row + 1) if row[keyed - 1].value == key)
    row = next(rows, page.max_row + 1)
    page.cell(top[0].row, column, header)
    page.cell(row, keyed, key).data_type = "s"
    page.cell(row, column).value = value
    book.save(path)
