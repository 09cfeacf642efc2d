"""A warehouse and its shops that do as they are advised. They use the product only through `solve`."""

from types import SimpleNamespace

import numpy as np

from fuzzyinv import History, OpenOrders, solve

PAST = 40


def follow(weekly, source, lead, settings, *, weeks=60, seed=0, copies=1):
    """Weekly orders and Poisson demand, in some independent copies. Lead times are whole weeks."""
    size, random = len(weekly), np.random.default_rng(seed)
    source = np.concatenate(
        [np.where(np.array(source) < 0, -1, np.add(source, size * n)) for n in range(copies)]
    )
    weekly, lead = np.tile(weekly, copies), np.tile(lead, copies)
    settings = {name: np.tile(each, copies) if np.ndim(each) else each for name, each in settings.items()}
    count, sales = len(weekly), random.poisson(weekly[:, None], (len(weekly), PAST + weeks))
    net, coming = np.round(weekly * (lead + 2.0)), np.zeros((count, weeks + lead.max() + 1))
    asked, served, held, owed = np.zeros((4, count))
    again, start = 0, 2 * lead.max() + 3

    def advised(week):
        known = {"annual_demand": 52 * weekly, "weekly_sd": np.sqrt(weekly)}
        if settings.get("demand_model") == "forecast":
            known = {"history": History(sales[:, week : week + PAST], 7)}
        item, due = np.nonzero(coming[:, week:])
        orders = OpenOrders(item, coming[item, week + due], 7 * due)
        return solve(
            **known, **settings, lead_time=7 * lead, review_days=7, on_hand=net, open_orders=orders,
            supplied_by=np.where(source < 0, np.nan, source), whole_units="yes",
        )  # fmt: skip

    for week in range(weeks):
        net, coming[:, week] = net + coming[:, week], 0
        policy = advised(week)
        moves = policy.transfers()
        assert (np.bincount(moves.source, moves.quantity, count) <= np.maximum(net, 0)).all()
        net = net - np.bincount(moves.source, moves.quantity, count)
        np.add.at(coming, (moves.item, week + lead[moves.item]), moves.quantity)
        for order in policy.purchase_orders():
            assert (source[order.items] < 0).all()
            coming[order.items, week + lead[order.items]] += order.quantities
        if week % 10 == 9:
            again += np.nansum(advised(week).to_order)
        wanted = sales[:, PAST + week]
        sold = np.minimum(np.maximum(net, 0), wanted)
        net = net - sold - random.binomial((wanted - sold).astype(int), 1 - settings["lost_rate"])
        if week >= start:
            asked, served = asked + wanted, served + sold
            held, owed = held + np.maximum(net, 0), owed + np.maximum(-net, 0)
    asked, served, held, owed = np.reshape([asked, served, held, owed], (4, copies, size)).mean(axis=1)
    fill = served[asked > 0] / asked[asked > 0]
    return SimpleNamespace(fill=fill, stock=held / (weeks - start), owed=owed / (weeks - start), again=again)
