"""Seeded, varied items for the speed benchmarks."""

from typing import Any

import numpy as np

from fuzzyinv import LeadTime, Triangular, solve

COMPONENTS = [[20.0, 6.0, 0.4], [20.0, 6.0, 1.2], [16.0, 9.0, 5.0]]
LEAD_TIMES = [["normal_days", "minimum_days", "crash_cost_per_day"], *COMPONENTS]


def _between(random: np.random.Generator, low: float, high: float, size: Any) -> Any:
    return np.exp(random.uniform(np.log(low), np.log(high), size))


def columns(count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    demand, holding = _between(random, 50, 1e5, count), _between(random, 0.1, 50, count)
    rate = random.uniform(0.2, 0.7, count)
    return {
        "annual_demand": demand,
        "weekly_sd": demand / 52 * _between(random, 0.1, 1.5, count),
        "order_cost": _between(random, 10, 500, count),
        "holding_cost": holding,
        "shortage_cost": holding * _between(random, 0.3, 10, count),
        "lost_margin": holding * _between(random, 1, 20, count),
        "lost_rate_low": 0.7 * rate,
        "lost_rate": rate,
        "lost_rate_high": rate + 0.2,
    }


def arguments(count: int) -> dict[str, Any]:
    """Arguments of `solve`, with three components of its own for each item."""
    random, values = np.random.default_rng(1), columns(count)
    normal = random.integers(5, 25, (count, 3))
    minimum = np.ceil(normal * random.uniform(0.2, 0.9, (count, 3)))
    lead_time = LeadTime(np.stack([normal, minimum, _between(random, 0.1, 10, (count, 3))], axis=-1))
    rate = Triangular(*map(values.pop, ("lost_rate_low", "lost_rate", "lost_rate_high")))
    return values | {"lead_time": lead_time, "lost_rate": rate}


def planned(given: dict[str, Any], **settings: Any) -> tuple[Any, ...]:
    policy = solve(**given, **settings)
    if policy.faults:
        raise RuntimeError(policy.faults[0])
    return policy.order_quantity, policy.reorder_point, policy.lead_time_days, policy.annual_cost


def table(count: int) -> list[list[Any]]:
    """An Items table with its header, as a planner's export would round it."""
    values = columns(count)
    cells = np.column_stack(list(values.values())).round(3).tolist()
    return [["sku", *values], *([f"P{number:07}", *row] for number, row in enumerate(cells))]
