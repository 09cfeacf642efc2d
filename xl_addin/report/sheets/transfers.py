"""Today's moves between our own locations, as a list to pick from."""

from typing import Any

from openpyxl import Workbook

from xl_addin.number_formats import TEXT
from xl_addin.wording import counted

from ..columns import Column, dates, item_names, quantities
from ..findings import Findings
from ..listing import write_listing
from ..orders import texts_of

NAME = "Transfers"


def write(book: Workbook, findings: Findings) -> None:
    if not findings.has_stock or not (moves := findings.orders.picked).item.size:
        return
    columns = [
        *main_columns(findings, moves),
        quantities("The source has", findings.stock.on_hand[moves.source]),
        quantities("The receiver has", findings.stock.on_hand[moves.item]),
        Column("Picked", [""] * moves.item.size),
    ]
    intro = [
        f"{counted(moves.item.size, 'move')} to make on {findings.today}, by source and receiver.",
        "A move that has left must be in the next export of open orders, or it will be advised again.",
    ]
    write_listing(book, NAME, columns, intro)


def main_columns(findings: Findings, moves: Any) -> list[Column]:
    sites = findings.catalogue.locations
    return [
        *(column for column in item_names(findings, moves.item) if column.label != "Location"),
        Column("From", texts_of(sites, moves.source), TEXT),
        Column("To", texts_of(sites, moves.item), TEXT),
        quantities("Move", moves.quantity),
        dates(findings, "Arrives on", moves.due_days),
    ]
