"""How the time and memory of reading grow with the rows: copies of the retail files, each with new SKUs."""

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from .measure import DATA, header, python, row

# Processor time is taken inside the child, so that starting Python is no part of it.
_READ = """
import pathlib, sys, time
import python_calamine
from xl_addin.tables import read_files
costs = dict(order_cost=5, holding_cost=1, fill_rate_target=0.95, lost_rate=0.5, lead_time_days=14)
path, start = pathlib.Path(sys.argv[1]), time.process_time()
if path.exists():
    read_files(path, lead_times=sys.argv[2], settings=costs if "sales" in path.name else {})
path.with_suffix(".seconds").write_text(str(time.process_time() - start))
"""
# The last of each is what the limits promise to hold: a full sheet, and ten million lines.
CASES = (
    ("retail-items.csv", ".csv", (1, 10, 265)),
    ("retail-items.csv", ".xlsx", (1, 10, 264)),
    ("retail-sales.csv", ".csv", (1, 10, 35)),
)


def copied(name: str, copies: int) -> Iterator[list[str]]:
    with (DATA / name).open(newline="", encoding="utf-8") as file:
        headers, *rows = csv.reader(file)
    yield headers
    for copy in range(copies):
        yield from ([f"{sku}-{copy}", *rest] for sku, *rest in rows)


def write(path: Path, rows: Iterator[list[str]]) -> int:
    """Write the rows, and count those under the header."""
    count = 0
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            for count, cells in enumerate(rows):  # noqa: B007
                writer.writerow(cells)
        return count
    with xlsxwriter.Workbook(path, {"constant_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for count, cells in enumerate(rows):
            sheet.write_row(count, 0, cells)
    return count


def reading(path: Path) -> tuple[float, float]:
    _, peak = python("-c", _READ, path, DATA / "retail-lead-times.csv")
    return float(path.with_suffix(".seconds").read_text()), peak


def main() -> None:
    if not DATA.exists():
        print("Skipped: needs ../shared/data, which is not part of the repository.")
        return
    header("File", "Rows", "Times the rows", "Reading", "Times the time", "Peak memory", "Above Python's own")
    with tempfile.TemporaryDirectory() as folder:
        _, idle = reading(Path(folder, "nothing"))
        for name, suffix, sizes in CASES:
            path, first = Path(folder, name).with_suffix(suffix), 0.0
            for copies in sizes:
                rows = write(path, copied(name, copies))
                taken, peak = min(reading(path) for _ in range(3 if copies <= 10 else 1))
                first = first or taken
                memory = f"{1000 * peak:,.0f} MB", f"{1000 * (peak - idle):,.0f} MB"
                row(path.name, f"{rows:,}", copies, f"{taken:.2f} s", f"{taken / first:.1f}", *memory)
