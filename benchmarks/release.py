"""This checkout against the last release, which is taken from git. The two take turns."""

import csv
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .measure import DATA, ROOT, header, python, row
from .speed import clock, write_csv
from .weekly import tables

RELEASE = "4438363"
_COMMAND = ("-m", "xl_addin")
# These print nothing. Their work is long beside the start of Python.
_SOLVE = "from benchmarks.made_up import *; given = arguments(1_000_000); [planned(given) for _ in range(8)]"
_FORMULA = """from xl_addin.functions import FUZZY_EOQ
[float(FUZZY_EOQ(600 + n, 7, 200, 20, 50, 150, 28, 0.5, 0.4, 0.9)) for n in range({})]"""

# From the code's folder, and a folder of its own for files: the seconds and the peak memory.
Work = Callable[[Path, Path], tuple[float, float]]


def main() -> None:
    header("Work", "Time", f"At {RELEASE}", "Times the time", "Times the memory")
    with tempfile.TemporaryDirectory() as name:
        folders = {ROOT: Path(name, "ours"), Path(name, "release"): Path(name, "theirs")}
        subprocess.run(["git", "archive", RELEASE, "-o", f"{name}/release.tar"], cwd=ROOT, check=True)
        shutil.unpack_archive(f"{name}/release.tar", f"{name}/release")
        python("-m", "compileall", "-q", f"{name}/release")

        def compare(title: str, work: Work, rounds: int = 3) -> None:
            ours, theirs = np.min([[work(*each) for each in folders.items()] for _ in range(rounds)], axis=0)
            row(title, clock(ours[0]), clock(theirs[0]), *(f"{times:.2f}" for times in ours / theirs))

        for folder in folders.values():
            folder.mkdir()
            for file, rows in zip(("stock.csv", "sales.csv"), tables(20_000), strict=True):
                write_csv(folder / file, rows)
        compare("`start` on 20,000 items", started, 2)
        compare("Their plan to CSV", lambda code, folder: planned(code, folder, "plan.csv"), 2)
        if (DATA / "retail-sales.csv").exists():
            for code, folder in folders.items():
                retail(folder)
                started(code, folder)
            compare("The retail data to a report", lambda code, folder: planned(code, folder, "plan.xlsx"))
            compare("The retail data to CSV", lambda code, folder: planned(code, folder, "plan.csv"))
        compare("A million items in the solver, 8 times", lambda code, _: python("-c", _SOLVE, cwd=code))
        for title, calls in (("10,000 single formulas", 10_000), ("The first formula", 1)):
            compare(title, lambda code, _, n=calls: python("-c", _FORMULA.format(n), cwd=code), 5)


def retail(folder: Path) -> None:
    """The real sales, with a made-up stock export."""
    shutil.copy(DATA / "retail-sales.csv", folder / "sales.csv")
    with (DATA / "retail-items.csv").open(encoding="utf-8", newline="") as file:
        items = list(csv.DictReader(file))
    rows: list[tuple[object, ...]] = [("sku", "description", "supplier", "unit_cost", "on_hand")]
    for n, item in enumerate(items):
        cost = 4 * float(item["holding_cost"] or 0.25)
        stock = round(float(item["annual_demand"] or 0) * (n % 9) / 52)
        rows.append((item["sku"], item["description"], f"Supplier {n % 40}", cost, stock))
    write_csv(folder / "stock.csv", rows)


def started(code: Path, folder: Path) -> tuple[float, float]:
    for old in folder.glob("my-plan*"):
        old.unlink()
    files = folder / "sales.csv", folder / "stock.csv", "-o", folder / "my-plan.xlsx"
    return python(*_COMMAND, "start", *files, allowed=(0, 1), cwd=code)


def planned(code: Path, folder: Path, output: str) -> tuple[float, float]:
    return python(*_COMMAND, "plan", folder / "my-plan.xlsx", "-o", folder / output, allowed=(0, 1), cwd=code)
