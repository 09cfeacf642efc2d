"""What has changed since the last plan, the most money first."""

import numpy as np
from openpyxl import Workbook

from xl_addin.number_formats import TEXT

from ..changes import Changes
from ..columns import Column, amounts, quantities
from ..listing import write_listing

NAME = "Changes"


def write(book: Workbook, changes: Changes | None) -> None:
    if changes and changes.all:
        intro = [f"Since the plan of {changes.last.day}. {changes.tally()}", changes.forecast_outcome()]
        write_listing(book, NAME, main_columns(changes, len(changes.all)), intro)


def main_columns(changes: Changes, count: int) -> list[Column]:
    findings, shown = changes.findings, changes.all[:count]
    columns = [Column("SKU", [change.sku for change in shown], TEXT)]
    if findings.catalogue.by_location:
        columns.append(Column("Location", [change.location for change in shown], TEXT))
    if described := findings.descriptions:
        columns.append(
            Column("Description", [described[c.item] if c.item >= 0 else "" for c in shown], span=2)
        )
    return [
        *columns,
        Column("Change", [change.kind for change in shown]),
        Column("What happened", [change.detail for change in shown], span=3),
        quantities("Quantity", np.array([change.units for change in shown])),
        *amounts("Value", np.array([change.value for change in shown]), findings.valued_at),
    ]
