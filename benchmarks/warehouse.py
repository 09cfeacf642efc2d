"""A warehouse feeds its shops week after week through the command, on demand that it has not yet seen.

What the warehouse orders is there three weeks later, and what it sends to a shop one week later. A lost sale
costs 1. A unit costs 0.1 at a shop at a week's end, and 0.05 a week at the warehouse or on the road. The
first four weeks are not counted. The yardstick fills each shop, and the whole chain, to a multiple of the
last 13 weeks' mean, with the two multiples that are best in hindsight.
"""

import csv
import tempfile
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from .measure import DATA, header, python, row
from .ordering import cells
from .speed import PLAN, write_csv

FIRST, PLAYED = date(2013, 1, 1), 30
SETTINGS = {"demand_model": "forecast", "review_days": 7, "order_cost": 0}
SETTINGS |= {"lost_rate": 1, "shortage_cost": 0, "lost_margin": 1}
# From the week, the shops' stock, the warehouse's, and what it gets in one and two weeks: buy and send.
Policy = Callable[[int, np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def recent(units: np.ndarray, week: int) -> np.ndarray:
    return units[..., week - 13 : week].mean(axis=2)


def play(units: np.ndarray, policy: Policy) -> float:
    """The cost. `units` is SKUs by shops by weeks."""
    first, cost = units.shape[2] - PLAYED, 0.0
    usual = recent(units, first)
    shops, depot = np.round(1.5 * usual), np.round(1.5 * usual.sum(axis=1))
    coming = np.round([usual.sum(axis=1)] * 2)
    for week in range(first, units.shape[2]):
        buy, send = (np.maximum(np.round(each), 0) for each in policy(week, shops, depot, coming))
        send = np.floor(send * np.minimum(1, depot / np.maximum(send.sum(axis=1), 1))[:, None] + 1e-9)
        sold = np.minimum(shops, units[..., week])
        if week >= first + 4:
            cost += (units[..., week] - sold).sum() + 0.1 * (shops - sold).sum() + 0.05 * depot.sum()
        shops, depot = shops - sold + send, depot - send.sum(axis=1) + coming[0]
        coming = np.array([coming[1], buy])
    return cost


def yardstick(units: np.ndarray) -> float:
    def covering(shop: float, chain: float) -> Policy:
        def order(week: int, shops: np.ndarray, depot: np.ndarray, coming: np.ndarray) -> Any:
            usual = recent(units, week)
            return (chain * usual - shops).sum(axis=1) - depot - coming.sum(axis=0), shop * usual - shops

        return order

    multiples = np.arange(1.5, 5.01, 0.25), np.arange(4, 9.01, 0.25)
    return min(play(units, covering(shop, chain)) for shop in multiples[0] for chain in multiples[1])


def product(units: np.ndarray, folder: Path) -> Policy:
    def order(week: int, shops: np.ndarray, depot: np.ndarray, coming: np.ndarray) -> Any:
        today, places = FIRST + timedelta(weeks=week), list(np.ndindex(shops.shape))
        items: list[Any] = [("sku", "location", "supplied_by", "lead_time_days", "holding_cost", "on_hand")]
        items += [(f"item-{i}", "depot", "", 21, 0.05 * 52, stock) for i, stock in enumerate(depot)]
        items += [(f"item-{i}", f"store-{s}", "depot", 7, 0.1 * 52, shops[i, s]) for i, s in places]
        sales: list[Any] = [("sku", "location", *(FIRST + timedelta(weeks=n) for n in range(week)))]
        sales += [(f"item-{i}", f"store-{s}", *units[i, s, :week].astype(int)) for i, s in places]
        due: list[Any] = [("sku", "location", "quantity", "due_date")]
        for n, i in np.argwhere(coming).tolist():
            due.append((f"item-{i}", "depot", coming[n, i], today + timedelta(weeks=n + 1)))
        for name, rows in (("items", items), ("sales", sales), ("open", due)):
            write_csv(folder / f"{name}.csv", rows)
        settings = SETTINGS | {"today": today, "history_end": today - timedelta(1)}
        files = folder / "items.csv", "--history", folder / "sales.csv", "--open-orders", folder / "open.csv"
        python(*PLAN, *files, *(f"--set={k}={v}" for k, v in settings.items()), "-o", folder / "plan.csv")
        with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
            orders = np.array([float(line["order_today"] or 0) for line in csv.DictReader(file)])
        return orders[: len(depot)], orders[len(depot) :].reshape(shops.shape)

    return order


def main() -> None:
    if not (DATA / "grocery-stores.csv").exists():
        print("Skipped: needs ../shared/data, which is not part of the repository.")
        return
    grocery = cells((DATA / "grocery-stores.csv").read_text(), 2).reshape(36, 21, -1)
    header("Data", "Cost over the yardstick's")
    with tempfile.TemporaryDirectory() as folder:
        row("grocery", f"{play(grocery, product(grocery, Path(folder))) / yardstick(grocery):.3f}")
