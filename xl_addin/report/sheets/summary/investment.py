"""Where the money is: stock against fill rate, and ABC classes by predictability. Both need unit costs."""

import numpy as np

from fuzzyinv.face import Tradeoff, tradeoff
from xl_addin.wording import counted

from ...charts import tradeoff_chart
from ...classes import VALUE_SHARES, VARIATIONS
from ...columns import WHOLE, Column
from ...findings import Findings, money
from ...page import Page

CHART_ROWS = 12


def write(page: Page, findings: Findings) -> None:
    if len(findings.classes.items):
        _stock_and_service(page, findings, tradeoff(findings.plan.policy, findings.unit_costs))
        _classes(page, findings)


def _stock_and_service(page: Page, findings: Findings, found: Tradeoff) -> None:
    stock, fill = found.stock[found.plan], found.fill[found.plan]
    # Whole reorder points move in steps, so neighbouring points can be the same.
    _, firsts = np.unique(found.stock, return_index=True)
    points = sorted({found.plan, *(n for n in firsts.tolist() if found.stock[n] != stock)})
    plan = points.index(found.plan)
    page.heading("What less stock would cost in service")
    text = f"The plan holds {money(stock)} of stock on average, {findings.valued_at}, "
    text += f"for a fill rate of {fill:.1%}."
    if plan:
        less = points[max(plan - 2, 0)]
        text += f" With {money(stock - found.stock[less])} less it would be {found.fill[less]:.1%}."
    names = ["Less safety stock"] * plan + ["The plan"] + ["More safety stock"] * (len(points) - plan - 1)
    stocks, fills, marks = found.stock[points], found.fill[points], {"The plan": plan}
    if found.today:
        text += f" Today's policy holds {money(found.today[0])}, for {found.today[1]:.1%}."
        stocks, fills = np.append(stocks, found.today[0]), np.append(fills, found.today[1])
        marks["Today's policy"] = len(names)
        names.append("Today's policy")
    page.text(text)
    top = len(page.rows)
    columns = [
        Column("Policy", names, span=2),
        Column("Stock value", stocks, WHOLE),
        Column("Fill rate", fills, "0.00%"),
    ]
    _, x, y = page.table(columns, marked=plan)
    page.chart(tradeoff_chart(x, y, len(points), marks, "Average stock value"), top, CHART_ROWS, 4)
    unvalued = findings.bought - len(findings.classes.items)
    remarks = [
        "Order quantities and lead times stay as planned. Every safety factor moves alike, targets or not.",
        "Away from the plan, the curve is estimated from a sample of the items." * found.sampled,
        f"The stock value leaves out {counted(unvalued, 'item')} with no unit cost." * (unvalued > 0),
    ]
    page.remark(" ".join(filter(None, remarks)))


def _classes(page: Page, findings: Findings) -> None:
    classes, (a, b), (x, y) = findings.classes, VALUE_SHARES, VARIATIONS
    if not classes.value.sum() > 0:
        return

    def by_class(weights: np.ndarray) -> np.ndarray:
        return np.append(np.bincount(classes.abc, weights, 3), weights.sum())

    page.heading("Which items matter, and how predictable they are", "Results")
    names = [f"A: the first {a:.0%} of value", f"B: the next {b - a:.0%}", f"C: the last {1 - b:.0%}", "All"]
    kinds = ("X: steady", "Y: variable", "Z: erratic")
    columns = [
        Column("Class", names, span=2),
        Column("Items", by_class(np.ones(len(classes.items))), WHOLE),
        *(Column(name, by_class(1.0 * (classes.xyz == n)), WHOLE, "items") for n, name in enumerate(kinds)),
        Column("A year's demand", by_class(classes.value), WHOLE, findings.valued_at, span=2),
    ]
    if findings.has_stock:
        held = np.fmax(findings.stock.on_hand * findings.unit_costs, 0.0)[classes.items]
        columns.append(Column("Their stock on hand", by_class(held), WHOLE, findings.valued_at, span=2))
    page.table(columns, marked=3, wide=True)
    page.remark(
        f"A steady item's week is typically within {x:.0%} of what was expected, and an erratic one's is "
        f"over {y:.0%} off. Watch the erratic A items most closely."
        + " A location that supplies others counts their demand too."
        * bool(findings.is_source.any())
    )
