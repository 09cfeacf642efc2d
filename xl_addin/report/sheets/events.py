"""Promotions, moving holidays and hidden stockouts: first those to come, and then the past ones."""

import numpy as np
from openpyxl import Workbook

from xl_addin.number_formats import TEXT, UNITS
from xl_addin.wording import counted

from ..columns import Column, dates, item_names
from ..events import PROMOTION, STOCKOUT, DemandEvents
from ..findings import Findings
from ..listing import write_listing

NAME = "Demand events"
MOST_PAST = 50_000  # A chain's promotions may come to millions of rows, which would slow every report.
_TIMES = "#,##0.00"


def write(book: Workbook, findings: Findings) -> None:
    if not findings.events.item.size:
        return
    coming, past = findings.events.coming, findings.events.past
    pairs = zip(vars(coming).values(), vars(past).values(), strict=True)
    events = DemandEvents(*(np.concatenate([ahead, behind[:MOST_PAST]]) for ahead, behind in pairs))
    with np.errstate(all="ignore"):
        times = np.where(events.normal > 0, events.sold / events.normal, np.nan)
    normal, sold = events.normal * events.on_record, events.sold * events.on_record
    is_ahead = np.arange(events.item.size) < coming.item.size
    columns = [
        *main_columns(findings, events, is_ahead),
        Column("Normal demand", normal, UNITS, "units"),
        Column("Sold", sold, UNITS, "units"),
        Column("Sold over normal", sold - normal, UNITS, "units"),
        Column("Sold", times, _TIMES, "times normal"),
        Column("Expected from", np.where(events.given & is_ahead, "your uplift", "")),
    ]
    has = set(events.event.tolist())
    intro = [
        "What is to come stands first, and is in the forecast. What is past is kept out of normal demand.",
        "Promotions that overlap are each credited with all that was sold on their days."
        * (PROMOTION in has),
        "Out of stock is a run of zeros that chance cannot explain. An In stock table overrules it."
        * (STOCKOUT in has),
        f"This leaves out the oldest {counted(past.item.size - MOST_PAST, 'row')}."
        * (past.item.size > MOST_PAST),
    ]
    write_listing(book, NAME, [column for column in columns if _has_values(column)], intro)


def main_columns(
    findings: Findings, events: DemandEvents, is_ahead: bool | np.ndarray = True
) -> list[Column]:
    columns = [
        Column("Kind", events.kind, TEXT),
        dates(findings, "From", events.first),
        dates(findings, "To", events.last),
        Column("Discount", events.discount, "0%"),
        Column("Expected", np.where(is_ahead, events.expected, np.nan), _TIMES, "times normal"),
        Column("To come over normal", np.where(is_ahead, events.extra, np.nan), UNITS, "units"),
    ]
    return [*item_names(findings, events.item), Column("Event", events.event), *filter(_has_values, columns)]


def _has_values(column: Column) -> bool:
    return not np.isnan(column.values).all() if column.is_numeric else any(column.values)
