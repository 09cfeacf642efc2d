"""What to do about each item today in a few words, and why in a few sentences."""

from collections import defaultdict

import numpy as np

from fuzzyinv.face import Ints

from .events import HOLIDAY, STOCKOUT
from .findings import Findings, units
from .orders import dates_from


class _Units(float):
    def __format__(self, _: str) -> str:
        return units(float(self))


def what_to_do(findings: Findings) -> list[str]:
    results, orders, stock, status = findings.results, findings.orders, findings.stock, findings.status
    sent = np.bincount(orders.moves.source, orders.moves.quantity, findings.rows)
    # The first case that holds is taken. A number in braces is a place in `figures`.
    cases = {
        "Mend the input: see the note": status == "error",
        "Order {0} today, with the supplier's other items": (orders.top_up > 0)
        & ~(orders.top_up < orders.quantity),
        "Order {0} today, and expedite it": orders.days_cut > 1e-9,
        "Order {0} today": orders.quantity > 0,
        "Bring in {3} from another location": orders.moved > 0,
        "Send {4} to other locations": sent > 0,
        "Wait: the supplier's order is put off": orders.held > 0,
        "Chase the open order": stock.is_at_risk & (stock.on_order > 0),
        "Nothing: it is not bought": ~findings.prospect.bought & (status != ""),
        "Clear the dead stock": stock.is_dead,
        "Order no more: discontinued": stock.discontinued & (status != ""),
        "Nothing: it has no demand": status == "no_demand",
        "Use up the excess": stock.excess > 0,
        "Nothing today": stock.known,
        "Order {1} when stock falls to {2}": status == "ok",
    }
    texts = [*cases, ""]
    chosen = np.select(list(cases.values()), range(len(cases)), len(cases)).tolist()
    figures = orders.quantity, results["order_quantity"], results["reorder_point"], orders.moved, sent
    rows = zip(chosen, *(each.tolist() for each in figures), strict=True)
    return [texts[case].format(*map(_Units, numbers)) for case, *numbers in rows]


def reasons(findings: Findings, items: Ints) -> list[str]:
    """For each item, what to do and why."""
    stock = findings.stock
    dates = (dates_from(findings.today, days[items]) for days in (stock.runs_out, stock.relief))
    actions, events, texts = what_to_do(findings), _events(findings), []
    for item, out, relief in zip(items.tolist(), *dates, strict=True):
        parts = [f"{actions[item]}."] if stock.known[item] else []
        if findings.results["status"][item] == "ok" and not stock.is_dead[item]:
            parts += _policy(findings, item)
        if stock.is_at_risk[item] and out:
            until = f", before the delivery of {relief}" if relief else ""
            parts.append(
                f"It is expected to run out on {out}{until}, and to be {units(stock.short[item])} short."
            )
        elif stock.is_dead[item]:
            parts.append(f"It has {units(stock.free[item])} in stock, and is not selling.")
        elif stock.excess[item] > 0:
            parts.append(f"The stock is {units(stock.excess[item])} above the most that the plan would hold.")
        parts += [*events.get(item, []), *_kits_and_lost_rate(findings, item), findings.results["note"][item]]
        texts.append(" ".join(parts).strip())
    return texts


def _events(findings: Findings) -> dict[int, list[str]]:
    """For each item, its next promotion or holiday, and its latest promotion or hidden stockout."""
    found = defaultdict[int, list[str]](list)
    for events, is_past in ((findings.events.coming, False), (findings.events.past, True)):
        events = events.take(~np.isnan(events.first + (events.normal if is_past else events.extra)))
        events = events.take(np.unique(events.item, return_index=True)[1])
        firsts, lasts = (dates_from(findings.today, days) for days in (events.first, events.last))
        for at, item in enumerate(events.item.tolist()):
            span, event = f"from {firsts[at]} to {lasts[at]}", events.event[at]
            name = events.kind[at] if event == HOLIDAY else "The promotion"
            if event == STOCKOUT:
                text = f"It seems to have been out of stock {span}, missing {_about(events.normal[at])}."
            elif is_past:
                sold, normal = _about(events.sold[at]), _about(events.normal[at])
                text = f"{name} {span} sold {sold}, where {normal} is normal."
            else:
                way = "more" if events.extra[at] >= 0 else "less"
                text = f"{name} {span} should sell {_about(abs(events.extra[at]))} {way} than normal."
            found[item].append(text)
    return found


def _kits_and_lost_rate(findings: Findings, item: int) -> list[str]:
    results, parts = findings.results, []
    if "kits_possible" in results and not np.isnan(kits := results["kits_possible"][item]):
        parts.append(
            f"The parts in stock make {units(kits)}, and {results['limiting_part'][item]} limits that."
        )
    if "measured_lost_rate" in results and not np.isnan(rate := results["measured_lost_rate"][item]):
        planned = findings.lost_rate[item]
        if not np.isnan(planned):
            parts.append(
                f"The plan takes {planned:.0%} of a shortage to be lost, and stockouts measure {rate:.0%}."
            )
    return parts


def _policy(findings: Findings, item: int) -> list[str]:
    results, orders, stock = findings.results, findings.orders, findings.stock
    if stock.discontinued[item]:
        return ["It is discontinued, so only what customers are owed is ordered."]
    point, safety = results["reorder_point"][item], results["safety_stock"][item]
    span = f"a lead time of {units(results['lead_time_days'][item])} days".replace(" 1 days", " 1 day")
    if (review := findings.catalogue.values.get("review_days")) is not None and review[item] > 0:
        span += " and half the time between orders"
    spare = f"{_about(safety)} of safety stock" if safety >= 0.05 else "no safety stock"
    basis = f"allows for sales of about {_about(point - safety)} in {span}, and {spare}."
    if not stock.known[item]:
        return [findings.advice(item), f"The reorder point {basis}"]
    if findings.is_source[item]:  # Its reorder point is for the stock of the whole chain.
        return [
            f"The reorder point of {units(point)} is for it and the locations that it supplies, and {basis}"
        ]
    position, due = stock.position[item], results["order_today"][item]
    side = "above" if position > point else "at or below"
    parts = [
        f"Free stock and open orders come to {units(position)}, {side} the reorder point of {units(point)}. "
        f"That point {basis}"
    ]
    lot = results["order_quantity"][item]
    if due > 1.5 * lot:
        parts.append(
            "The order fills the stock up again"
            + (f", in lots of {units(lot)}." if lot not in (0, 1) else ".")
        )
    elif due > 0:
        saves = "price_saving" in results and results["price_saving"][item] > 0
        parts.append(
            f"Ordering {units(lot)} at a time costs least{', with the price break' if saves else ''}."
        )
    if findings.prospect.foreseen[item] and (position + due <= point or (due > 0 and position > point)):
        parts.append(
            "Today's decision also allows for when the deliveries come, and for sales lost until then."
        )
    if 0 < orders.top_up[item] < orders.quantity[item]:
        parts.append(
            f"Of today's order, {units(orders.top_up[item])} is to last until the supplier's next one."
        )
    return parts


def _about(amount: float) -> str:
    return units(round(amount) if amount >= 10 else amount)
