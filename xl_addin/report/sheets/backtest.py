"""The part of Reality check in which the plan is made again and again, beside other ways of ordering."""

from typing import Any

import numpy as np

from fuzzyinv.face import Backtest, Comparison, Floats
from xl_addin.number_formats import MONEY, SHARE, UNITS
from xl_addin.wording import counted

from ..charts import bar_chart
from ..columns import WHOLE, Column, item_names
from ..findings import Findings, largest_first
from ..orders import known_total
from ..page import ALERT, LEAD, Page

TOP = 10
NAMES = {
    "plan": "This plan",
    "history": "History model",
    "forecast": "Forecast model",
    "cover": "Weeks of cover",
    "today": "Today's policy",
}


def draw_backtest(page: Page, findings: Findings, test: Backtest) -> None:
    page.heading("Ordering through the later history")
    runs = {name: run for name, run in test.runs.items() if run.tested.any()}
    if "plan" not in runs:
        page.text("The history is too short to plan on its earlier part and order through the later.", ALERT)
        return
    own = runs["plan"]
    page.text(
        f"The plan promised the average item a fill rate of {_mean(own.promised_fill):.1%}, "
        f"and gave {_mean(own.replayed_fill):.1%}.",
        LEAD,
    )
    sample = ", taken evenly from the slowest to the fastest," * (2 * len(test.items) < len(findings.planned))
    page.text(
        f"{counted(len(test.items), 'item')}{sample} went through the last {test.days:,} days. The plan was "
        f"made {counted(test.plans, 'time')}, each time from the sales known by then."
    )

    def each(name: str, combine: Any = _mean) -> list[float]:
        return [combine(getattr(run, name)) for run in runs.values()]

    columns = [
        Column("Way of ordering", [NAMES[name] for name in runs], span=2),
        Column("Fill rate promised", each("promised_fill"), SHARE, "average item"),
        Column("Fill rate given", each("replayed_fill"), SHARE, "average item"),
        Column("Fill rate given", [unit_fill(run) for run in runs.values()], SHARE, "all units"),
        Column("Cycle service promised", each("promised_cycle_service"), SHARE, "average item"),
        Column("Cycle service given", each("replayed_cycle_service"), SHARE, "average item"),
        Column("Average stock", each("average_stock", known_total), WHOLE, "units"),
    ]
    invented = findings.catalogue.invented_costs
    if not (findings.unconverted | (False if invented is None else invented))[test.items].any():
        columns.append(Column("Cost promised", each("promised_cost", known_total), MONEY, "a year"))
        columns.append(Column("Cost as run", each("replayed_cost", known_total), MONEY, "a year"))
    labels, _, fill, _, _, _, stock, *_ = page.table(columns)
    page.remark(
        "Weeks of cover reorders when stock on hand and on order falls to the lead time, the days between "
        "orders and two weeks more, at the sales of the last 13 weeks."
        + " Only this plan keeps the suppliers' minimums."
        * bool(findings.catalogue.min_order_values)
    )
    if "today" in runs and (covered := int(runs["today"].tested.sum())) < own.tested.sum():
        page.remark(f"Today's policy is given for only {counted(covered, 'item')} of these.")
    top = len(page.rows) + 1
    page.chart(bar_chart(labels, [fill], "Fill rate of the average item"), top, 9, 0, 5)
    page.chart(bar_chart(labels, [stock], "Average stock (units)"), top, 9, 5)
    if test is findings.replays.forecast_test:
        _worst(page, findings, test)


def _worst(page: Page, findings: Findings, test: Backtest) -> None:
    own = test.runs["plan"]
    missed = (own.promised_fill - own.replayed_fill) * own.demand
    if len(worst := largest_first(missed)[:TOP]):
        page.heading("Items that the plan served worst")
        page.text("By the units short beyond what was promised. If you knew better, give a Forecast table.")
        columns = [
            Column("Short beyond promise", missed[worst], UNITS, "units"),
            Column("Fill rate promised", own.promised_fill[worst], SHARE),
            Column("Fill rate given", own.replayed_fill[worst], SHARE),
            Column("With weeks of cover", test.runs["cover"].replayed_fill[worst], SHARE),
        ]
        page.table([*item_names(findings, test.items[worst]), *columns])


def _mean(values: Floats) -> float:
    return known_total(values) / max(int(np.count_nonzero(~np.isnan(values))), 1)


def unit_fill(test: Comparison) -> float:
    demand = test.demand[test.tested]
    return float(test.replayed_fill[test.tested] @ demand / demand.sum()) if demand.any() else np.nan
