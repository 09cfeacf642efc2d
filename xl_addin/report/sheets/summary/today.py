"""What to do today: order, chase, expedite and use up."""

import numpy as np

from fuzzyinv.face import Floats, Ints
from xl_addin.number_formats import TEXT
from xl_addin.wording import counted

from ....look import GREEN, NAVY, ORANGE, RED
from ...columns import WHOLE, Column, amounts, dates, item_names, quantities, results
from ...findings import Findings, money
from ...orders import NO_SUPPLIER
from ...page import Page, Tile
from ...stock import ranked
from .. import at_risk, events, excess, expedite, purchase_orders, transfers

TOP = 5


def tiles(findings: Findings) -> list[Tile]:
    orders, stock, costs, basis = findings.orders, findings.stock, findings.unit_costs, findings.valued_at
    dead, over = np.flatnonzero(stock.is_dead), np.flatnonzero((stock.excess > 0) & ~stock.is_dead)
    found = [
        _money_tile("To order today", orders.items, orders.worth, "at cost", NAVY)
        if not orders.unconverted[orders.items].any()
        else _count_tile("To order today", orders.items, "in several currencies", NAVY),
        _count_tile("Will run out", stock.at_risk, "before the next delivery", RED),
    ]
    if findings.can_shorten:
        saving = np.nansum(orders.saving)
        text = f"to save {money(saving)}" if saving > 0 else "in today's orders"
        found.append(_count_tile("Worth expediting", orders.expedited, text, GREEN))
    else:
        found.append(_money_tile("In stock", np.flatnonzero(stock.free > 0), stock.free * costs, basis, NAVY))
    return [
        *found,
        _money_tile("Excess stock", over, stock.excess * costs, basis, ORANGE),
        _money_tile("Dead stock", dead, stock.excess * costs, basis, ORANGE),
    ]


def _count_tile(label: str, items: Ints, text: str, color: str) -> Tile:
    caption = f"{'item' if len(items) == 1 else 'items'} {text}".strip()
    return Tile(label, len(items), WHOLE, caption, color if len(items) else NAVY)


def _money_tile(label: str, items: Ints, values: Floats, basis: str, color: str) -> Tile:
    """The items are counted where none of them has a value."""
    unknown = int(np.isnan(values[items]).sum())
    if unknown == len(items):
        return _count_tile(label, items, "", color)
    caption = f"{basis}, in {counted(len(items) - unknown, 'item')}"
    caption += f"; {unknown:,} more with no cost" if unknown else ""
    return Tile(label, float(np.nansum(values[items])), WHOLE, caption, color)


def write_lists(page: Page, findings: Findings) -> None:
    for title, sheet, items in (
        ("What will run out before its next delivery", at_risk, findings.stock.at_risk),
        ("What is worth expediting", expedite, expedite.worth_it(findings)),
        ("Where you hold too much", excess, findings.stock.in_excess),
    ):
        if len(items):
            page.heading(titled(title, len(items)), sheet.NAME)
            page.table(sheet.main_columns(findings, items[:TOP]), wide=True)
    if (bridged := findings.results.get("bridge_quantity", np.zeros(0)) > 0).any():
        items = ranked(bridged, findings.money("bridge_saving"))
        page.heading(titled("What a faster supplier should bridge", len(items)), purchase_orders.NAME)
        names = "chosen_supplier", "bridge_supplier", "bridge_quantity", "bridge_saving"
        page.table(
            [*item_names(findings, items[:TOP]), *results(findings.plan, items[:TOP], *names)], wide=True
        )
    lots = excess.WastedLots(findings)
    if lots.item.size:
        page.heading(titled("What will expire unsold, or cannot be sold", lots.item.size), excess.NAME)
        page.table(lots.columns(TOP), wide=True)
    if "kits_possible" in findings.results:
        possible = findings.results["kits_possible"]
        kits = ranked(~np.isnan(possible), -possible)
        page.heading(titled("The fewest kits that can be made now", len(kits)), "Results")
        columns = results(findings.plan, kits[:TOP], "kits_possible", "limiting_part")
        page.table(
            [
                *item_names(findings, kits[:TOP]),
                quantities("Assembled", findings.stock.on_hand[kits[:TOP]]),
                *columns,
            ],
            wide=True,
        )


def write_events(page: Page, findings: Findings) -> None:
    if count := (coming := findings.events.coming).item.size:
        which = f": the first {TOP} of {count:,}" * (count > TOP)
        page.heading(f"Promotions and holidays to come{which}", events.NAME)
        page.table(events.main_columns(findings, coming.take(np.arange(min(count, TOP)))), wide=True)


def titled(title: str, count: int) -> str:
    return f"{title}: the top {TOP} of {count:,}" if count > TOP else title


def write_orders(page: Page, findings: Findings) -> None:
    _purchases(page, findings)
    if (moves := findings.orders.moves).item.size:
        largest = ranked(moves.quantity > 0, moves.quantity * findings.unit_costs[moves.item], moves.quantity)
        page.heading(titled("What to move between your locations", len(largest)), transfers.NAME)
        page.table(transfers.main_columns(findings, moves.take(largest[:TOP])), wide=True)


def _purchases(page: Page, findings: Findings) -> None:
    orders, title = findings.orders, "What to order today"
    if not orders.all:
        page.heading(title)
        page.text("Nothing needs to be ordered today.")
    elif any(order.supplier or order.advice for order in orders.all):
        shown = orders.all[:TOP]
        page.heading(titled(f"{title}, by supplier", len(orders.all)), purchase_orders.NAME)
        columns = [
            Column("Supplier", [order.supplier or NO_SUPPLIER for order in shown], TEXT, span=2),
            Column("Lines", [len(order.items) for order in shown], WHOLE),
            *amounts("Value", np.array([orders.value(order) for order in shown])),
            Column(
                "What to do", [findings.order_advice(order) or "Send the order." for order in shown], span=6
            ),
        ]
        page.table(columns, wide=True)
    else:
        items = ranked(orders.quantity > 0, orders.worth, orders.quantity)[:TOP]
        page.heading(titled(title, len(orders.items)), purchase_orders.NAME)
        columns = [
            *item_names(findings, items),
            dates(findings, "Arrives on", orders.lands[items]),
            quantities("On hand", findings.stock.on_hand[items]),
            quantities("Order today", orders.quantity[items]),
            *amounts("Value", orders.worth[items]),
        ]
        page.table(columns, wide=True)
