"""One row for each input row, in its order, with the header in row 1 and what a planner needs first."""

from dataclasses import replace

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import APPENDED, IN_WORDS, INPUTS, RESULTS
from xl_addin.number_formats import MONEY

from ...output import Progress
from ..actions import what_to_do
from ..columns import Column, item_names, of_field
from ..findings import Findings
from ..listing import write_listing

FIRST = """order_today top_up days_of_cover stockout_date order_quantity reorder_point safety_stock
    lead_time_days price_paid lead_time_forecast annual_forecast fill_rate annual_cost status note"""


def write(book: Workbook, findings: Findings, progress: Progress | None) -> None:
    fields, results, carried = INPUTS | RESULTS | IN_WORDS, findings.results, dict(findings.plan.carried)
    columns = item_names(findings, np.arange(findings.rows))
    if header := findings.description_header:
        columns[-1] = replace(columns[-1], label="Description" if header == "description" else header)
        del carried[header]
    if findings.catalogue.by_location:
        carried = {header: values for header, values in carried.items() if header.casefold() != "location"}
    columns.append(Column("What to do", what_to_do(findings)))
    names = [name for name in dict.fromkeys([*FIRST.split(), *results]) if name in results and name != "sku"]
    last = [of_field(fields[name], results[name]) for name in APPENDED if name in results]
    figures = [of_field(fields[name], results[name]) for name in names if name not in APPENDED]
    if len(findings.classes.items):
        figures.insert(names.index("status"), Column("Class", findings.classes.names, unit="ABC and XYZ"))
    if findings.catalogue.invented_costs is not None:
        figures, last = (
            [c for c in each if c.number_format != MONEY or not np.isnan(c.values).all()]
            for each in (figures, last)
        )
    columns += figures + [Column(header, values) for header, values in carried.items()] + last
    write_listing(book, "Results", columns, progress=progress)
