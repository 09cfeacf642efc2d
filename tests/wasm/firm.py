"""Two seeded firms, as the ranges of FUZZY_PLAN."""

from datetime import date, timedelta

import numpy as np

WEEKS = [date(2024, 1, 1) + timedelta(weeks=week) for week in range(104)]
TODAY = WEEKS[-1] + timedelta(weeks=1)
SUPPLIERS = 40


def wholesaler(count, seed=0):
    """It has every demand model and ordering rule."""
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


EASTERS = np.array(["2022-04-17", "2023-04-09", "2024-03-31", "2025-04-20"], "M8[D]")


def chain(count, seed=0):
    """A warehouse and two shops, with promotions, kits, a peak before Easter and each of the other tables."""
    random, shops = np.random.default_rng(seed), ("North", "South")
    today, skus = date(2026, 3, 9), [f"P{n:05}" for n in range(count)]
    days = np.datetime64(today) - np.arange(4 * 364, 0, -1)

    def on(ahead):
        return str(today + timedelta(int(ahead)))

    daily = np.exp(random.uniform(np.log(0.1), np.log(20), count))
    expected = np.repeat(daily[:, None], len(days), axis=1)
    to_easter = (EASTERS - days[:, None]).astype(int)
    expected[::4] *= 1 + 3 * ((to_easter >= 0) & (to_easter < 14)).any(axis=1)
    promotions = [["sku", "start", "end", "kind", "discount"]]
    for n in range(1, count, 3):
        for start in (*-7 * random.choice(np.arange(2, 200, 3), 6, replace=False), 14):
            discount = random.choice([0.1, 0.2, 0.3]).item()
            promotions.append([skus[n], on(start), on(start + 6), "leaflet", discount])
            expected[n, len(days) + start :][:7] *= (1 - discount) ** -3

    items = [["sku", "location", "supplier", "unit_cost", "on_hand", "lead_time_days", "pack_size"]]
    history = [["sku", "location", *map(str, days[::7])]]
    for n, sku in enumerate(skus):
        terms, lead_time = (f"S{n % 5}", round(random.uniform(2, 60), 2)), None if n % 5 == 4 else 14
        items.append([sku, "Depot", *terms, int(daily[n] * random.uniform(0, 50)), lead_time, 1 + n % 2 * 5])
        for shop in shops:
            items.append([sku, shop, *terms, int(daily[n] * random.uniform(0, 14)), None, None])
            history.append([sku, shop, *random.poisson(expected[n].reshape(-1, 7).sum(axis=1)).tolist()])
    costs = {"order_cost": 2, "holding_rate": 0.25, "shortage_cost": 2, "lost_margin": 10, "lost_rate": 0.7}
    rules = {"demand_model": "forecast", "review_days": 7, "today": str(today), "home_currency": "EUR"}
    further = (
        promotions,
        [
            ["kit", "sku", "quantity"],
            *([skus[n - n % 10], skus[n], n % 10] for n in range(count) if n % 10 in (1, 2)),
        ],
        [["location", "supplied_by", "lead_time_days"], *([shop, "Depot", 2] for shop in shops)],
        [["supplier", "start", "end"], ["S1", on(3), on(30)]],
        [
            ["sku", "location", "quantity", "due_date", "customer"],
            *([s, "North", 90, on(9), "Inn"] for s in skus[3::8]),
        ],
        [
            ["sku", "location", "quantity", "expiry_date"],
            *([*row[:2], row[4], on(12)] for row in items[16::18]),
        ],
        [
            ["supplier", "order_date", "received_date"],
            *(["S4", on(-40 * n), on(-37 * n + 9)] for n in range(1, 6)),
        ],
        [["currency", "exchange_rate"], ["USD", 0.9]],
    )
    return {
        "items": items,
        "settings": [list(pair) for pair in (costs | rules).items()],
        "history": history,
        "suppliers": [
            ["supplier", "min_order_value", "currency"],
            *([f"S{n}", 40 * count * (n == 2), "USD" if n == 3 else "EUR"] for n in range(5)),
        ],
    } | {f"table_{number}": rows for number, rows in enumerate(further, 1)}
