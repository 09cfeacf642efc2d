"""Every table at once, drawn at random. What must hold of any plan is checked without the product's help."""

from datetime import date, timedelta

import numpy as np
import pytest

import fuzzyinv as f

TODAY, SKUS = date(2026, 12, 21), 8
COUNT, KIT, OLD, NEW, LIKE = 3 * SKUS, 0, 5, 6, 7  # a warehouse's rows come first, and then two shops'


def firm(seed):
    random, rows = np.random.default_rng(seed), np.arange(COUNT)

    def maybe(**arguments):
        return arguments if random.random() < 0.5 else {}

    def days(low, high, count):
        return np.array([TODAY + timedelta(int(day)) for day in random.integers(low, high, count)])

    def each(sku, other):
        return np.where(rows % SKUS == sku, rows - sku + other, np.nan)

    weekly = np.exp(random.uniform(-1.5, 5, COUNT))
    sold = random.poisson(weekly[:, None] * random.gamma(6, 1 / 6, (COUNT, 70))).astype(float)
    given = {
        "order_cost": random.choice([0, 15]),
        "holding_rate": 0.25,
        "unit_cost": np.tile(2.0 + rows[:SKUS], 3),
    }
    given |= {"lead_time": random.choice([3, 14, 40], COUNT), "lost_rate": random.choice([0, 0.5, 1])}
    given |= {"demand_model": random.choice(["forecast", "forecast", "normal", "history"]), "today": TODAY}
    given |= {"on_hand": np.round(weekly * random.uniform(0, 8, COUNT)), "skus": rows % SKUS}
    given |= {"suppliers": np.array(["A", "B"])[rows % 2], "review_days": random.choice([7, 7, None])}
    given |= maybe(fill_rate_target=0.95) or {"shortage_cost": 1, "lost_margin": 4}
    if chain := maybe(supplied_by=np.where(rows < SKUS, np.nan, rows % SKUS)):
        sold[:SKUS] = np.nan
    kits = np.arange(KIT, COUNT, SKUS)
    given |= chain | maybe(kits=f.Kits(np.tile(kits, 2), np.append(kits + 1, kits + 2), 2))
    given |= maybe(replaced_by=each(OLD, NEW), replaced_on=random.choice([None, TODAY + timedelta(60)]))
    if like := maybe(like=each(LIKE, 3)):
        sold[LIKE::SKUS] = np.nan
    given |= like | maybe(pack_size=6) | maybe(min_stock=5) | maybe(min_order_value={"A": 3000})
    given |= maybe(supplier_order_cost=80) | maybe(closures=f.Closures("B", *np.sort(days(-5, 60, 2))))
    given |= maybe(
        customer_orders=f.CustomerOrders(*random.integers([[0], [1], [-9]], [[COUNT], [200], [60]], (3, 5)))
    )
    given |= maybe(lots=f.StockLots(rows, given["on_hand"] // 2, random.integers(0, 60, COUNT)))
    starts = days(-400, 50, 12)
    given |= maybe(
        promotions=f.Promotions(random.integers(0, COUNT, 12), starts, starts + timedelta(9), discount=0.2)
    )
    given |= maybe(
        offers=f.Offers([1, 1, 4, 4], ["B", "C"] * 2, [3, 4, 6, 6.5], lead_time_days=[50, 5, 30, 7])
    )
    return given | {"history": f.History(sold, 7, end=TODAY - timedelta(1))}


@pytest.mark.parametrize("seed", [*range(8), 21, 22, 67, 82])  # the last four bridge a stockout
def test_any_firm_is_planned_by_its_rules_and_orders_only_once(seed):
    given = firm(seed)
    policy = f.solve(**given)
    assert not policy.faults and all(len(column) == COUNT for column in policy.to_dict().values())
    orders, moves = [each for each in policy.purchase_orders() if not each.wait], policy.transfers()
    coming = [(moves.item, moves.quantity, moves.due_days)]
    coming += [(order.items, order.quantities, order.due_days) for order in orders]
    item, units, due = map(np.concatenate, zip(*coming, strict=True))
    assert (units > 0).all() and not (units % given.get("pack_size", 1e-9) > 1e-6).any()
    assert not ("kits" in given and (item % SKUS == KIT).any())
    for order in orders:
        assert order.value >= given.get("min_order_value", {}).get(order.supplier, 0) - 1e-6
        assert "supplied_by" not in given or (order.items < SKUS).all()

    lines = policy.schedule(weeks=2)
    today = lines.order_days == 0
    assert np.bincount(lines.item[today], lines.quantity[today], COUNT) == pytest.approx(
        np.bincount(item, units, COUNT)
    )

    left = given["on_hand"] - np.bincount(moves.source, moves.quantity, COUNT)
    if moves.item.size and given.keys() & {"replaced_by", "lots"}:  # The moved goods would have to be traced.
        return
    assert (left >= 0).all()
    again = f.solve(**given | {"on_hand": left}, open_orders=f.OpenOrders(item, units, due))
    assert not again.transfers().item.size and all(order.wait for order in again.purchase_orders())


def test_a_chain_that_will_lose_sales_before_its_purchase_lands_buys_only_once():
    sold = np.random.default_rng(0).poisson(70, (3, 60)).astype(float)
    sold[0] = np.nan
    given = {"order_cost": 0, "holding_cost": 1, "lead_time": [35, 2, 2], "lost_rate": 0.5, "review_days": 7}
    given |= {"fill_rate_target": 0.95, "demand_model": "forecast", "history": f.History(sold, 7)}
    given |= {"on_hand": [200, 40, 40], "supplied_by": [None, 0, 0]}
    first = f.solve(**given).to_order[0]
    assert first > 300 and f.solve(**given, open_orders=f.OpenOrders(0, first, 35)).to_order[0] == 0
