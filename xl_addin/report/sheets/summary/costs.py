"""What the plan costs, where that goes, and what shorter lead times save."""

import numpy as np

from fuzzyinv.face import COST_PARTS, RESULTS
from xl_addin.number_formats import MONEY, SHARE

from ....look import GREEN
from ....purchasing import budget_outcome
from ...charts import bar_chart
from ...columns import WHOLE, Column, item_names, results
from ...findings import Findings
from ...page import Page, Tile

TOP = 5
# Totals shown when the plan has them, each with a label and what it means.
TOTALS = {
    "annual_cost": ("Annual cost", "Ordering, holding, shortages and expediting; not the goods."),
    "cost_low": ("Low end", "The same plan, if every lost rate is at its low end."),
    "cost_high": ("High end", "The same plan, if every lost rate is at its high end."),
    "crash_saving": ("Shorter lead times save", "A year, after paying to expedite (crash) them."),
    "price_saving": ("Price breaks save", "A year, after paying to hold the larger orders."),
    "target_cost": ("Cost of the service targets", "A year, above the best plan with no target."),
    "min_stock_cost": ("Cost of min_stock", "A year, of the annual cost. Set min_stock to 0 to ignore it."),
    "supplier_terms_cost": ("Cost of the suppliers' terms", "A year, for their minimums and order costs."),
    "caution_cost": ("Cost of caution", "A year, above the best plan if demand is normal after all."),
    "max_regret": ("Cost of not knowing the lost rate", "A year, at most. See Lost-rate doubt."),
    "current_saving": ("Saving on today's policy", "A year. See Savings."),
}


def tiles(findings: Findings) -> list[Tile]:
    """For a plan with no stock figures, which has nothing to do today."""
    found = [
        Tile("Items planned", len(findings.planned), WHOLE, f"of {findings.rows:,}"),
        Tile("Fill rate", findings.fill_rate, SHARE, "expected, over all units"),
    ]
    if findings.known("annual_cost"):
        found.append(
            Tile("The plan costs", findings.total("annual_cost"), WHOLE, "a year, without the goods")
        )
    for name in ("current_saving", "crash_saving"):
        if findings.known(name) and findings.total(name) > 0:
            found.append(Tile(TOTALS[name][0], findings.total(name), WHOLE, "a year", GREEN))
    return found


def write(page: Page, findings: Findings) -> None:
    planned, total = findings.bought, findings.total
    page.heading("What the plan costs" if findings.known("annual_cost") else "What the plan promises")
    page.text(findings.cost())
    page.figure(
        "Expected fill rate", findings.fill_rate, SHARE, "The share of all units served straight from stock."
    )
    needless = dict.fromkeys(("cost_low", "cost_high"), total("cost_low") == total("cost_high"))
    needless["crash_saving"] = not len(findings.crashed)
    for name, (label, remark) in TOTALS.items():
        if (known := findings.known(name)) and not needless.get(name):
            part = f" Covers {known:,} of {planned:,} items." if known < planned else ""
            page.figure(label, total(name), MONEY, remark + part)
    page.text(budget_outcome(findings.plan))
    page.text(findings.measurement())
    if "annual_forecast" in findings.results and findings.known("annual_cost"):
        page.remark("Under a forecast, the cost of a year is at the pace of demand in the weeks to come.")
    if not len(findings.crashed):
        page.remark(findings.crashing())
    _cost_parts(page, findings)


def _cost_parts(page: Page, findings: Findings) -> None:
    costs = np.array([findings.total(name) for name in (*COST_PARTS, "annual_cost")])
    if not costs[-1] > 0:
        return
    page.heading("Where the cost goes")
    top = len(page.rows)
    labels, amounts, _ = page.table(
        [
            Column("Part", [*(RESULTS[name].label for name in COST_PARTS), "Total"], span=2),
            Column("Cost", costs, MONEY, "a year", span=2),
            Column("Share", costs / costs[-1], SHARE),
        ],
        marked=len(COST_PARTS),
    )
    page.chart(
        bar_chart(labels.first(len(COST_PARTS)), [amounts.first(len(COST_PARTS))], "Cost a year"), top, 9, 5
    )


def write_crashing(page: Page, findings: Findings) -> None:
    items = findings.crashed[:TOP]
    items = items[~np.isnan(findings.money("crash_saving")[items])]
    if not len(items):
        return
    page.heading("What shorter lead times save", "Crashing")
    which = f"These {TOP} save most." if len(findings.crashed) > TOP else ""
    page.text(f"{findings.crashing()} {which}".strip())
    top = len(page.rows)
    columns = item_names(findings, items)
    columns += results(findings.plan, items, "normal_lead_time_days", "lead_time_days", "crash_saving")
    skus, *_, savings = page.table(columns)
    left = sum(column.span for column in columns)
    page.chart(bar_chart(skus, [savings], "Saving a year"), top, max(len(items) + 1, 6), left)
