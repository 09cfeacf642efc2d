"""A firm that places the purchase orders that it is given, and serves one day's customers after another.

It uses the product only through `solve` and `purchase_orders`.
"""

from types import SimpleNamespace

import numpy as np

from fuzzyinv import History, OpenOrders, solve

PAST = 40


def follow(weekly, price, settings, *, weeks=40, every=7, late=0.0, seed=0, stock=None, buyer=None):
    """Poisson demand at `weekly` rates. A share `late` of the orders comes five days after the others.

    `buyer(net, coming)` gives orders in the place of the product's. The days before the first can land, and
    the four weeks after them, are not counted.
    """
    random, count = np.random.default_rng(seed), len(weekly)
    sales = random.poisson(np.asarray(weekly)[:, None] / 7, (count, 7 * (PAST + weeks)))
    normal = np.max(getattr(settings["lead_time"], "normal_days", settings["lead_time"]))
    stretch = 7 / settings.get("days_per_week", 7)
    lead = int(np.ceil(normal * stretch))
    net = np.round(np.asarray(weekly) * (lead + 14) / 7 if stock is None else stock).astype(float)
    coming, orders, again = [], [], 0  # each coming order is [item, units, promised day, real day]
    asked, served, held = np.zeros((3, count))

    def advised(day):
        known = {"annual_demand": 52 * np.asarray(weekly), "weekly_sd": np.sqrt(weekly)}
        if settings.get("demand_model") in ("forecast", "history"):
            known = {
                "history": History(sales[:, day % 7 : day + 7 * PAST].reshape(count, -1, 7).sum(axis=2), 7)
            }
        item, units, due, _ = np.reshape(coming, (-1, 4)).T
        policy = solve(
            **known, **settings, unit_cost=price, on_hand=net, open_orders=OpenOrders(item, units, due - day)
        )
        days = normal - policy.expedite_days if "expedite_days" in policy.columns else policy.lead_time_days
        return [each for each in policy.purchase_orders() if not each.wait], np.ceil(days * stretch - 1e-9)

    for day in range(7 * weeks):
        if day % every == 0 and buyer:
            units = buyer(net, np.bincount([o[0] for o in coming], [o[1] for o in coming], count))
            coming += [[item, units[item], day + lead, day + lead] for item in np.flatnonzero(units)]
            orders += [SimpleNamespace(day=day, items=np.flatnonzero(units))] * bool(units.any())
        elif day % every == 0:
            placed, days = advised(day)
            for order in placed:
                order.day, delay = day, 5 * (random.random() < late) - round(5 * late)
                for item, units in zip(order.items.tolist(), order.quantities, strict=True):
                    coming.append([item, units, day + days[item], day + days[item] + delay])
            orders += placed
            if placed and random.random() < 0.25:
                again += len(advised(day)[0])
        for item, units, _, _ in (order for order in coming if order[3] == day):
            net[item] += units
        coming = [order for order in coming if order[3] > day]
        shelf, wanted = np.maximum(net, 0), sales[:, 7 * PAST + day]
        sold = np.minimum(shelf, wanted)
        net -= sold + random.binomial(np.round(wanted - sold).astype(int), 1 - settings["lost_rate"])
        if day >= lead + 28:
            asked, served, held = asked + wanted, served + sold, held + shelf - sold / 2
    days = 7 * weeks - lead - 28
    return SimpleNamespace(
        fill=served / asked,
        stock=held / days,
        short=(asked - served) * 364 / days,
        orders=orders,
        again=again,
        years=weeks / 52,
    )
