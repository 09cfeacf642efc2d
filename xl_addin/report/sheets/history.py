"""How much history stands behind each item, and how its plan fared on it."""

import numpy as np
from openpyxl import Workbook

from xl_addin.number_formats import SHARE

from ..columns import MEASURED, WHOLE, Column, inputs, item_names, results
from ..findings import Findings
from ..listing import write_listing


def write(book: Workbook, findings: Findings) -> None:
    plan, history, found = findings.plan, findings.catalogue.history, findings.catalogue.history_summary
    reality = findings.plan.reality
    if history is None or found is None or reality is None:
        return
    items, fitted, shift = np.arange(findings.rows), reality.fitted, reality.shift
    unit = f"{found.period}s"
    columns = [
        *item_names(findings, items),
        Column("On record", history.periods, WHOLE, unit),
        Column("With sales", history.selling_periods, WHOLE, unit),
        Column("Demand from", np.where(found.used, "history", "Items")),
        *inputs(plan, items, "annual_demand", "weekly_sd"),
        Column("Fill rate promised", fitted.promised_fill, SHARE, "%"),
        Column("Fill rate replayed", fitted.replayed_fill, SHARE, "%"),
        Column("Later demand", shift, "#,##0.00", "times the earlier"),
        Column("Shifted", np.where(reality.shifted, np.where(shift > 1, "up", "down"), "")),
        Column("Cycle service promised", fitted.promised_cycle_service, SHARE, "%"),
        Column("Cycle service replayed", fitted.replayed_cycle_service, SHARE, "%"),
    ]
    if findings.measurement():
        stockouts = np.bincount(plan.policy.findings.lost_rates.item, minlength=findings.rows)
        columns += [
            Column("Lost rate planned with", findings.lost_rate, SHARE, "%"),
            *results(plan, items, *MEASURED),
            Column("Its own stockouts", stockouts, WHOLE, "measured"),
        ]
    # Items under the forecast model are not replayed one by one.
    columns = [each for each in columns if each.number_format != SHARE or not np.isnan(each.values).all()]
    # Not "History": Excel keeps that name for itself.
    write_listing(book, "Item history", columns, [f"{findings.history()} Assumptions says how it was read."])
