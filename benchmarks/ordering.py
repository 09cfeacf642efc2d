"""Orders period after period through the `fuzzyinv` command, on demand that it has not yet seen.

The rules are the VN2 contest's. One order a period; it can be sold two periods later. A lost sale costs 1,
and a unit left at a period's end 0.2. The first two periods are not counted, since no order can reach them.
The yardstick orders up to a multiple of the last 13 periods' mean: the multiple that is best in hindsight.
A second run has no shortage cost, and a fill-rate target of 95%. In juice-promoted the command is also given
the promotions, as far as four periods ahead.
"""

import csv
import io
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from .measure import DATA, ROOT, header, row

NAMES = ("vn2", "drugs", "juice", "juice-promoted", "retail", "carparts")
HOLDING = 0.2
_ONE_CORE = {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
Stock = tuple[np.ndarray, np.ndarray, np.ndarray]  # on hand, due now, due a period from now
Policy = Callable[[int, Stock], np.ndarray]


@dataclass
class Demand:
    units: np.ndarray  # items by periods; NaN is no record
    first: date
    monthly: bool
    played: int
    keys: list[tuple[str, ...]] | None = None  # each item's SKU and location
    promotions: list[tuple[int, int, str, float | str]] | None = None  # item, period, kind, discount

    def start(self, period: int) -> date:
        if not self.monthly:
            return self.first + timedelta(weeks=period)
        year, month = divmod(self.first.month - 1 + period, 12)
        return date(self.first.year + year, month + 1, 1)

    def recent(self, period: int) -> np.ndarray:
        with warnings.catch_warnings(action="ignore"):
            return np.nan_to_num(np.nanmean(self.units[:, period - 13 : period], axis=1))


def cells(text: str, keys: int = 1) -> np.ndarray:
    words = {"": "nan", "True": "1", "False": "0"}
    rows = list(csv.reader(io.StringIO(text)))[1:]
    return np.array([[float(words.get(cell, cell)) for cell in line[keys:]] for line in rows])


def weeks(days: np.ndarray) -> np.ndarray:
    return days[:, days.shape[1] % 7 :].reshape(len(days), -1, 7).sum(axis=2)


def load(name: str) -> Demand:
    def table(file: str, keys: int = 1) -> np.ndarray:
        return cells((DATA / file).read_text(), keys)

    if name == "vn2":
        units = np.where(table("vn2-in-stock.csv", 2) == 1, table("vn2-sales.csv", 2), np.nan)
        return Demand(units, date(2021, 4, 12), False, 52)
    if name == "juice":
        return Demand(table("juice-weekly.csv"), date(1990, 6, 14), False, 40)
    if name == "juice-promoted":
        rows = list(csv.reader(io.StringIO((DATA / "juice-promotions.csv").read_text())))[1:]
        keys, promotions = [tuple(line[0].split("_")[::-1]) for line in rows], []
        for item, line in enumerate(rows):
            for period, cell in enumerate(line[1:]):
                found = [("price cut", int(off) / 100) for off in [cell.rstrip("cf")] if off]
                found += [(kind, "") for kind in ("coupon", "feature") if kind[0] in cell]
                promotions += [(item, period, *each) for each in found]
        return replace(load("juice"), keys=keys, promotions=promotions)
    if name == "drugs":
        return Demand(table("drugs-monthly.csv"), date(1991, 7, 1), True, 24)
    if name == "carparts":
        return Demand(table("carparts-monthly.csv"), date(1998, 1, 1), True, 17)
    sales: dict[str, np.ndarray] = {}
    for line in csv.DictReader(io.StringIO((DATA / "retail-sales.csv").read_text())):
        day = (date.fromisoformat(line["InvoiceDate"]) - date(2010, 12, 1)).days
        sales.setdefault(line["StockCode"].upper(), np.zeros(374))[day] += max(0, int(line["Quantity"]))
    days = np.array([line for line in sales.values() if line[:60].any() and (line[:245] > 0).sum() >= 10])
    return Demand(weeks(days), date(2010, 12, 4), False, 18)


def play(demand: Demand, policy: Policy, stock: Stock | None = None) -> dict[str, float]:
    end = demand.units.shape[1]
    first = end - demand.played
    usual = demand.recent(first)
    on_hand, due, later = stock or (np.round(2 * usual), np.round(usual), np.round(usual))
    short, asked, held = np.zeros((3, len(usual)))
    for period in range(first, end):
        order = policy(period, (on_hand, due, later)) if period < end - 2 else 0 * usual
        on_hand, due, later = on_hand + due, later, np.maximum(0, np.round(order))
        wanted = np.nan_to_num(demand.units[:, period])
        sold = np.minimum(on_hand, wanted)
        on_hand = on_hand - sold
        if period >= first + 2:
            short, asked, held = short + wanted - sold, asked + wanted, held + on_hand
    return {
        "cost": short.sum() + HOLDING * held.sum(),
        "fill": 100 * np.mean(1 - short[asked > 0] / asked[asked > 0]),
        "cover": held.sum() / asked.sum(),
    }


def yardstick(demand: Demand) -> float:
    def covering(periods: float) -> Policy:
        return lambda period, stock: periods * demand.recent(period) - sum(stock)

    return min(play(demand, covering(periods))["cost"] for periods in np.arange(0, 5.01, 0.25))


def product(demand: Demand, fill: bool = False) -> Policy:
    def order(period: int, stock: Stock) -> np.ndarray:
        today, second, arrival, next_arrival = (demand.start(period + n) for n in range(4))
        keys = demand.keys or [(f"item-{n}",) for n in range(len(demand.units))]
        key = ("sku", "location")[: len(keys[0])]
        past = [
            ["" if np.isnan(n) else f"{n:.10g}" for n in line] for line in demand.units[:, :period].tolist()
        ]
        due = [
            (*k, n, day)
            for day, units in ((today, stock[1]), (second, stock[2]))
            for k, n in zip(keys, units, strict=True)
            if n
        ]
        tables = {
            "items.csv": [(*key, "on_hand"), *((*k, n) for k, n in zip(keys, stock[0], strict=True))],
            "history.csv": [
                (*key, *map(demand.start, range(period))),
                *((*k, *line) for k, line in zip(keys, past, strict=True)),
            ],
            "open.csv": [(*key, "quantity", "due_date"), *due],
        }
        settings = {
            "demand_model": "forecast",
            "history_end": today - timedelta(1),
            "lead_time_days": (arrival - today).days,
            "review_days": (next_arrival - arrival).days,
            "order_cost": 0,
            "holding_cost": HOLDING * (12 if demand.monthly else 52),
            "lost_rate": 1,
        } | ({"fill_rate_target": 0.95} if fill else {"shortage_cost": 0, "lost_margin": 1})
        words = [sys.executable, "-m", "xl_addin", "plan", "items.csv", "-o", "-"]
        words += ["--history", "history.csv", "--open-orders", "open.csv"]
        if demand.promotions:
            tables["promotions.csv"] = [(*key, "start", "end", "kind", "discount")] + [
                (*keys[item], demand.start(at), demand.start(at + 1) - timedelta(1), *rest)
                for item, at, *rest in demand.promotions
                if at <= period + 4
            ]
            words += ["--promotions", "promotions.csv"]
        with tempfile.TemporaryDirectory() as folder:
            for name, rows in tables.items():
                with Path(folder, name).open("w", newline="") as file:
                    csv.writer(file).writerows(rows)
            words += [f"--set={name}={value}" for name, value in settings.items()]
            done = subprocess.run(
                words,
                cwd=folder,
                env=os.environ | _ONE_CORE,
                capture_output=True,
                text=True,
                stdin=subprocess.DEVNULL,
            )
        if done.returncode not in (0, 1):
            sys.exit(done.stderr.strip())
        return np.array(
            [float(line["order_today"] or 0) for line in csv.DictReader(io.StringIO(done.stdout))]
        )

    return order


def main() -> None:
    if not (DATA / "vn2-sales.csv").exists():
        print("Skipped: needs the real data in ../shared/data, which is not part of the repository.")
        return
    header("Data", "Periods", "Cost over the yardstick's", "Fill rate", "Periods of stock")
    for name in NAMES:
        demand = load(name)
        with ThreadPoolExecutor(2) as pool:
            cheapest, served = pool.map(play, [demand] * 2, [product(demand), product(demand, fill=True)])
        cost = cheapest["cost"] / yardstick(demand)
        row(name, str(demand.played), f"{cost:.3f}", f"{served['fill']:.1f}%", f"{served['cover']:.2f}")
