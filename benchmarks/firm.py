"""What a whole firm's tables add to the time of a plan, and how the time grows. All through the command."""

import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from .measure import header, python
from .speed import PLAN, at_most, memory, write_csv
from .weekly import SETTINGS, sales

COUNT, TODAY, LOCATIONS = 50_000, date(2026, 1, 5), 25


class Firm:
    """Weekly sales that end yesterday. Further columns of Items are given by name."""

    def __init__(self, folder: Path, count: int, weeks: int = 156, **columns: Any) -> None:
        self.folder, sold = folder, np.tile(sales(count), 4)[:, :weeks]
        columns = {"sku": [f"P{n}" for n in range(count)], "on_hand": sold[:, -3:].sum(axis=1)} | columns
        keys = [name for name in ("sku", "location") if name in columns]
        write_csv(folder / "items.csv", [list(columns), *zip(*columns.values(), strict=True)])
        starts = [TODAY - timedelta(weeks=n) for n in range(weeks, 0, -1)]
        lines = zip(*map(columns.get, keys), *sold.T.tolist(), strict=True)
        write_csv(folder / "sales.csv", [[*keys, *starts], *lines])

    def planned(self, *more: object) -> tuple[float, float]:
        folder, settings = self.folder, SETTINGS | {"demand_model": "forecast", "today": TODAY}
        files = folder / "items.csv", "--history", folder / "sales.csv", "-o", folder / "plan.csv"
        return python(*PLAN, *files, *(f"--set={name}={value}" for name, value in settings.items()), *more)


def main() -> None:
    header("Work", "Time", "Against", "Measured", "Target", "")
    with tempfile.TemporaryDirectory() as name:
        large(Path(name))
        chain(Path(name))
        growth(Path(name))


def large(folder: Path) -> None:
    firm, random = Firm(folder, COUNT), np.random.default_rng(1)
    plain, _ = firm.planned()
    taken, peak = firm.planned("--schedule", folder / "schedule.csv")
    at_most("The schedule of 50,000 items", taken - plain, "their plan", plain, 1)
    memory("The same", peak, 2)
    starts = [TODAY + timedelta(weeks=int(week)) for week in random.integers(-150, 10, 4 * COUNT)]
    lines = ((f"P{n // 4}", start, start + timedelta(6), "20%") for n, start in enumerate(starts))
    write_csv(folder / "promotions.csv", [("sku", "start", "end", "discount"), *lines])
    taken, peak = firm.planned("--promotions", folder / "promotions.csv")
    at_most("50,000 items with 200,000 promotions", taken, "none", plain, 2)
    memory("The same", peak, 2)


def chain(folder: Path) -> None:
    rows = range(COUNT)
    keys = {"sku": [f"P{n // LOCATIONS}" for n in rows], "location": [f"L{n % LOCATIONS}" for n in rows]}
    apart, _ = Firm(folder, COUNT, 156, **keys).planned()
    source = ["L0" if n % LOCATIONS else "" for n in rows]
    taken, peak = Firm(folder, COUNT, 156, **keys, supplied_by=source).planned()
    at_most("2,000 SKUs in a warehouse and 24 shops", taken, "the same rows apart", apart, 1.5)
    memory("The same", peak, 2)


def growth(folder: Path) -> None:
    def planned(weeks: int, suppliers: int) -> float:
        terms = ((f"S{n}", 2e6 / suppliers) for n in range(suppliers))
        write_csv(folder / "suppliers.csv", [("supplier", "min_order_value"), *terms])
        columns = {"supplier": [f"S{n % suppliers}" for n in range(5000)], "unit_cost": [10] * 5000}
        return Firm(folder, 5000, weeks, **columns).planned("--suppliers", folder / "suppliers.csv")[0]

    least = planned(60, 100)
    at_most("5,000 items with 600 weeks", planned(600, 100), "60 weeks", least, 12)
    at_most("5,000 items from 1,000 suppliers", planned(60, 1000), "100 suppliers", least, 12)
