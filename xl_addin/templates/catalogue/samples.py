"""The sample rows of the catalogue: the paper's cases, and three made-up items that are ordered weekly."""

import math
from collections.abc import Mapping
from datetime import date, timedelta
from random import Random

from fuzzyinv.face import COMPONENT, COSTS

from .. import paper

Row = Mapping[str, str | float | date]

_COSTS = dict(zip(COSTS, (2400, 22, 60, 3.5, 4, 12), strict=True))
ITEMS: list[Row] = [
    {
        **paper.ITEM,
        "sku": f"Case {number}",
        "lead_time_profile": "Paper",
        "lost_rate_low": round(paper.ITEM["lost_rate"] - below, 12),
        "lost_rate_high": round(paper.ITEM["lost_rate"] + above, 12),
    }
    for number, (below, above) in enumerate(paper.DELTAS, 1)
]
ITEMS.append({**_COSTS, "sku": "Fixed lead time", "lead_time_days": 14, "lost_rate": 0.3})
ITEMS.append({**_COSTS, "sku": "Observed rates", "lead_time_profile": "Paper"})

_WEEKLY: Row = {"order_cost": 25, "shortage_cost": 1, "lost_rate": 0.6, "lead_time_days": 14}
_WEEKLY = {**_WEEKLY, "demand_model": "forecast", "review_days": 7}
_NAMES = ("sku", "supplier", "unit_cost", "holding_cost", "lost_margin", "on_hand", "pack_size")
ITEMS += [
    {**_WEEKLY, **dict(zip(_NAMES, cells, strict=True))}
    for cells in (
        ("Seasonal", "Supplier A", 8, 2, 5, 140, 12),
        ("Growing", "Supplier B", 20, 5, 9, 65, 10),
        ("Slow", "Supplier A", 45, 11, 30, 25, 1),
    )
]

LEAD_TIME_COLUMNS = ["profile", "component", *COMPONENT]
LEAD_TIMES: list[Row] = [
    dict(zip(LEAD_TIME_COLUMNS, ("Paper", *part), strict=True)) for part in paper.NAMED_COMPONENTS
]
LOST_SALES: list[Row] = [
    {"sku": "Observed rates", "lost_rate": rate} for rate in (0.2, 0.45, 0.3, 0.35, 0.15)
]
OPEN_ORDERS: list[Row] = [
    {"sku": "Seasonal", "quantity": 60, "due_date": date(2026, 1, 5)},
    {"sku": "Growing", "quantity": 40, "due_date": date(2026, 1, 2)},
]
PRICES: list[Row] = [
    {"sku": "Growing", "min_quantity": least, "unit_cost": price} for least, price in ((0, 20), (250, 19.5))
]

WEEKS = [date(2024, 1, 1) + timedelta(weeks=week) for week in range(104)]
_random = Random(1).random
HISTORY = {
    "Seasonal": [
        round((90 + 45 * math.sin((at - 4) * math.tau / 52)) * (0.85 + 0.3 * _random())) for at in range(104)
    ],
    "Growing": [round((20 + at / 4) * (0.75 + 0.5 * _random())) for at in range(104)],
    "Slow": [int(4 * _random() ** 3) for _ in WEEKS],
}
