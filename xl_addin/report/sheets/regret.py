"""The items for which learning the true lost rate is worth most."""

import numpy as np
from openpyxl import Workbook

from xl_addin.number_formats import MONEY, UNITS

from ..columns import MEASURED, Column, inputs, item_names, results, units_format
from ..findings import Findings, largest_first, money
from ..listing import write_listing

TOP = 10  # Finding an item's range takes many solves.
HALF_A_CENT = 0.005


def write(book: Workbook, findings: Findings) -> None:
    if not findings.known("max_regret"):
        return
    plan = findings.plan
    items = largest_first(findings.money("max_regret"), HALF_A_CENT)[:TOP]
    columns = [
        *item_names(findings, items),
        *results(plan, items, "max_regret"),
        *inputs(plan, items, "lost_rate_low", "lost_rate", "lost_rate_high"),
    ]
    intro = [f"Not knowing the true lost rates costs at most {money(findings.total('max_regret'))} a year."]
    if len(items):
        best = plan.policy.take(items).range()
        packs = units_format(np.append(best.order_quantity_low, best.order_quantity_high))
        columns += [
            Column("Best quantity, least", best.order_quantity_low, packs, "units"),
            Column("Best quantity, most", best.order_quantity_high, packs, "units"),
            Column("Best reorder point, least", best.reorder_point_low, UNITS, "units"),
            Column("Best reorder point, most", best.reorder_point_high, UNITS, "units"),
            Column("Best cost, least", best.cost_low, MONEY, "a year"),
            Column("Best cost, most", best.cost_high, MONEY, "a year"),
        ]
        share = findings.results["max_regret"][items].sum() / findings.total("max_regret")
        intro += [
            f"The items below make up {share:.0%} of that: measure them first. Results has every item.",
            "Least and most show how far the best policy moves as the lost rate runs from low to high.",
        ]
    columns += results(plan, items, *MEASURED)
    intro.append(findings.measurement())
    write_listing(book, "Lost-rate doubt", columns, [*intro, findings.left_out()])
