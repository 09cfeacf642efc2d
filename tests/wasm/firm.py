"""A seeded firm with every demand model and ordering rule, as the ranges of FUZZY_PLAN."""

from datetime import date, timedelta

import numpy as np

WEEKS = [date(2024, 1, 1) + timedelta(weeks=week) for week in range(104)]
TODAY = WEEKS[-1] + timedelta(weeks=1)
SUPPLIERS = 40


def ranges(count, seed=0):
    random = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def one_of(*choices):
        return [choices[at] for at in random.integers(len(choices), size=count)]

    weekly, cost, skus = between(0.2, 500), between(0.5, 200).round(2), [f"P{n:05}" for n in range(count)]
    season = 1 + random.uniform(0, 0.6, (count, 1)) * np.sin(np.arange(len(WEEKS)) * 2 * np.pi / 52)
    sales = random.poisson(weekly[:, None] * season * random.gamma(6, 1 / 6, season.shape))
    days = one_of(3, 7, 14, 30, None)
    columns = {
        "sku": skus,
        "supplier": one_of(*(f"S{number}" for number in range(SUPPLIERS))),
        "unit_cost": cost,
        "holding_cost": (0.25 * cost).round(3),
        "order_cost": one_of(0, 5, 25, 100),
        "shortage_cost": (0.1 * cost).round(2),
        "lost_margin": (0.5 * cost).round(2),
        "lost_rate": one_of(0, 0.5, 1),
        "lead_time_days": days,
        "lead_time_profile": [None if each else "Sea" for each in days],
        "demand_model": one_of("forecast", "forecast", "forecast", "normal", "history", "distribution_free"),
        "review_days": one_of(None, 7, 7, 14),
        "whole_units": one_of("yes", "yes", "no"),
        "pack_size": one_of(None, None, None, 6),
        "fill_rate_target": one_of(None, None, 0.95),
        "cycle_service_target": one_of(*[None] * 5, 0.9),
        "max_cover_days": one_of(*[None] * 7, 90),
        "on_hand": (weekly * random.uniform(0, 5, count)).round(),
    }
    cells = (each.tolist() if isinstance(each, np.ndarray) else each for each in columns.values())
    return {
        "items": [list(columns), *map(list, zip(*cells, strict=True))],
        "lead_times": [
            ["profile", "normal_days", "minimum_days", "crash_cost_per_day"],
            ["Sea", 20, 6, 0.4],
            ["Sea", 16, 9, 5],
        ],
        "history": [
            ["sku", *map(str, WEEKS)],
            *([sku, *sold] for sku, sold in zip(skus, sales.tolist(), strict=True)),
        ],
        "open_orders": [
            ["sku", "quantity", "due_date"],
            *([skus[n], int(2 * weekly[n]) + 1, str(TODAY + timedelta(n % 30))] for n in range(0, count, 7)),
        ],
        "prices": [
            ["sku", "min_quantity", "unit_cost"],
            *([skus[n], int(9 * weekly[n]) + 2, round(0.96 * cost[n].item(), 2)] for n in range(0, count, 9)),
        ],
        "suppliers": [
            ["supplier", "min_order_value", "supplier_order_cost"],
            *([f"S{n}", 30 * count * (n % 2), 80 * (n % 3 == 0)] for n in range(SUPPLIERS // 3)),
        ],
    }
