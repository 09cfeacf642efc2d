"""What the plan promises against what it delivers when replayed on the history."""

from typing import Any

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import Comparison, Floats, RealityCheck
from xl_addin.number_formats import MONEY, SHARE, TEXT, UNITS
from xl_addin.wording import counted

from ...tables.catalogue import SupplierRecord
from ..charts import bar_chart
from ..columns import WHOLE, Column, item_names
from ..findings import Findings, largest_first
from ..orders import NO_SUPPLIER
from ..page import ALERT, Page
from .backtest import draw_backtest, unit_fill

TOP = 10


def write(book: Workbook, findings: Findings) -> None:
    records = findings.catalogue.supplier_records
    if findings.plan.reality is None and not records:
        return
    with Page(book, "Reality check", "What was promised, beside what really came.") as page:
        if findings.plan.reality is not None:
            _replays(page, findings, findings.plan.reality)
        if records:
            _suppliers(page, records)


def _suppliers(page: Page, records: list[SupplierRecord]) -> None:
    records = sorted(records, key=lambda each: -np.nan_to_num(each.actual_days - each.promised_days))
    promised, actual, spread = (
        np.array([getattr(each, name) for each in records])
        for name in ("promised_days", "actual_days", "sd_days")
    )
    page.heading("How long the suppliers took")
    page.table(
        [
            Column("Supplier", [each.supplier or NO_SUPPLIER for each in records], TEXT, span=3),
            Column("Deliveries", [each.receipts for each in records], WHOLE),
            Column("Promised", promised, UNITS, "days"),
            Column("Actual", actual, UNITS, "days"),
            Column("Late by", actual - promised, UNITS, "days"),
            Column("Spread", spread, UNITS, "days"),
        ]
    )
    page.remark(
        "These are averages in calendar days, from the receipts. The spread is their standard deviation."
    )


def _replays(page: Page, findings: Findings, reality: RealityCheck) -> None:
    replays = findings.replays
    if replays.forecast_test is not None:
        draw_backtest(page, findings, replays.forecast_test)
    if not reality.fitted.tested.any():
        if replays.forecast_test is None:
            page.text("No planned item has enough history to replay.", ALERT)
        return
    page.text(replays.misleading(), ALERT)
    page.text(replays.far_from_history(), ALERT)
    _totals(page, findings, reality)
    if replays.model_test is not None and replays.model_test.runs:
        draw_backtest(page, findings, replays.model_test)
    _worst(page, findings, reality)
    _shifted(page, findings, reality)


def _totals(page: Page, findings: Findings, reality: RealityCheck) -> None:
    page.heading("Promised and replayed")
    tests = {"All the history": reality.fitted}
    page.text("All the history: this plan, replayed on the days that it was made from.")
    if reality.later.tested.any():
        tests["Honest test"] = reality.later
        page.text(
            f"Honest test: planned again from the first {reality.split_days:,.0f} days alone, and replayed "
            f"on the {reality.later_days:,.0f} days after them. This is the better guide to the future."
        )
    else:
        page.text("The history is too short to plan on its earlier part and replay on the later.")

    def over(name: str, combine: Any = np.sum) -> list[float]:
        return [float(combine(getattr(test, name)[test.tested])) for test in tests.values()]

    labels, _, promised, replayed, _, *costs, _, _ = page.table(
        [
            Column("Test", list(tests), span=2),
            Column("Items", over("tested"), WHOLE),
            Column("Fill rate promised", over("promised_fill", np.mean), SHARE, "average item"),
            Column("Fill rate replayed", over("replayed_fill", np.mean), SHARE, "average item"),
            Column("Fill rate replayed", [unit_fill(test) for test in tests.values()], SHARE, "all units"),
            Column("Cost promised", over("promised_cost"), MONEY, "a year"),
            Column("Cost replayed", over("replayed_cost"), MONEY, "a year"),
            Column("Average stock", over("average_stock"), WHOLE, "units"),
            Column("Stockouts", over("stockouts"), UNITS, "a year"),
        ]
    )
    page.gap()
    cycles = zip(*map(_cycle_service, tests.values()), strict=True)
    page.table(
        [
            Column("Cycles with no stockout", list(tests), span=2),
            Column("Items with a delivery", next(cycles), WHOLE),
            Column("Cycle service promised", next(cycles), SHARE, "average item"),
            Column("Cycle service replayed", next(cycles), SHARE, "average item"),
        ]
    )
    for label, test in tests.items():
        if untested := np.count_nonzero(~test.tested[findings.planned]):
            page.remark(f"{label}: {counted(int(untested), 'planned item')} left out, for lack of sales.")
    page.remark(findings.left_out())
    top = len(page.rows) + 1
    page.chart(bar_chart(labels, [promised, replayed], "Fill rate of the average item"), top, 11, 0, 5)
    page.chart(bar_chart(labels, costs, "Cost a year"), top, 11, 5)


def _cycle_service(test: Comparison) -> tuple[float, float, float]:
    known = ~np.isnan(test.replayed_cycle_service)
    if not known.any():
        return 0, np.nan, np.nan
    return (
        int(known.sum()),
        test.promised_cycle_service[known].mean(),
        test.replayed_cycle_service[known].mean(),
    )


def _worst(page: Page, findings: Findings, reality: RealityCheck) -> None:
    page.heading("Items furthest from their promise")
    fitted = reality.fitted
    missed: Floats = (fitted.promised_fill - fitted.replayed_fill) * fitted.demand
    items = largest_first(missed)[:TOP]
    if not len(items):
        page.text("Every item kept its promise on all the history.")
        return
    page.text(
        "By the units short beyond what was promised, over all the history. Item history has every item."
    )
    page.table(
        [
            *item_names(findings, items),
            Column("Short beyond promise", missed[items], UNITS, "units"),
            Column("Fill rate promised", fitted.promised_fill[items], SHARE),
            Column("Fill rate replayed", fitted.replayed_fill[items], SHARE),
            Column("Cost promised", fitted.promised_cost[items], MONEY, "a year"),
            Column("Cost replayed", fitted.replayed_cost[items], MONEY, "a year"),
            Column("Honest test promised", reality.later.promised_fill[items], SHARE),
            Column("Honest test replayed", reality.later.replayed_fill[items], SHARE),
        ]
    )


def _shifted(page: Page, findings: Findings, reality: RealityCheck) -> None:
    page.heading("Items whose demand has shifted")
    if not reality.shifted.any():
        page.text("No item's demand has clearly shifted between the earlier and the later part.")
        return
    items = largest_first(np.where(reality.shifted, np.nan_to_num(reality.fitted.demand), np.nan), -np.inf)
    which = f" These are the {TOP} that sell most; Item history flags them all." if len(items) > TOP else ""
    page.text(findings.replays.shifts() + which)
    items = items[:TOP]
    page.table(
        [
            *item_names(findings, items),
            Column("Shifted", np.where(reality.shift[items] > 1, "up", "down")),
            Column("Later demand", reality.shift[items], "#,##0.00", "times earlier"),
            Column("Honest test promised", reality.later.promised_fill[items], SHARE),
            Column("Honest test replayed", reality.later.replayed_fill[items], SHARE),
        ]
    )
