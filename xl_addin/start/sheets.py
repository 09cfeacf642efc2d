"""The three sheets of the planning workbook."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook

from fuzzyinv.face import INPUTS, YES_NO, Field, by_name

from ..number_formats import DAYS, PRICE, SHARE, TEXT
from ..tables.catalogue import Catalogue
from ..tables.costs import is_description
from ..tables.declaration import ITEMS, SETTINGS_TABLE
from ..tables.files.planning_workbook import (
    CONFIRMED,
    EXPORT_HEADERS,
    EXPORTS,
    ITEM_HEADERS,
    MARK,
    PLAN_FORMAT,
    STARTER,
)
from ..tables.files.recipe import Export
from ..tables.kinds import SIDE_TABLES
from ..tables.known import Terms
from ..tables.options import CHOICES, RULES
from ..tables.options import DAYS as DATES
from ..tables.settings import COST_SHARE, SPREAD_SHARE
from ..tables.values.cells import as_text, letter
from .page import FormSheet

SPARE_ROWS = 4
MOST_ITEMS = 1_000_000  # A sheet has no room for more. The others are planned all the same.
_HELP = {
    "demand_model": "forecast plans from the coming weeks, history from each item's past sales, and normal "
    "from their mean and spread.",
    "review_days": "Days from one order to the next. Empty it if you can order at any time.",
    "order_cost": "The fixed cost of placing and receiving one order. Above 0, orders are larger and fewer.",
    "holding_rate": "What a year in stock costs in interest, space and waste.",
    "unit_cost": "For the items that have no cost or price in the exports or on the Items sheet.",
    "decimal": "The decimal sign of numbers that the exports hold as text.",
    "date_order": "The order of day, month and year in the exports.",
    "period": "The length of one period of the history.",
    **DATES,
    **RULES,
}
_SHARES = by_name(
    Field(
        COST_SHARE,
        "Cost as a share of price",
        "share of the price",
        "For the items that have a selling price in the exports, but no cost.",
    ),
    Field(
        SPREAD_SHARE,
        "Spread of demand",
        "share of a week's demand",
        "For the items that have a yearly demand, but no weekly_sd.",
    ),
)


def _field(name: str) -> Field:
    label = name.replace("_", " ").capitalize()
    return (INPUTS | _SHARES).get(name, Field(name, label, "", "", choices=CHOICES.get(name, ())))


def _shown(field: Field) -> str:
    return TEXT if not field.unit else SHARE if field.is_share else "General"


def write_settings(book: Workbook, terms: Terms, catalogue: Catalogue) -> None:
    page = FormSheet(book, SETTINGS_TABLE, (26, 21, 22, 24, 12, 14, 62))
    page.introduce(
        "Your plan's settings",
        "1. Check the yellow values. Change each one, or put yes beside it. Until then the report calls it "
        "an assumption.",
        "2. On the Items sheet, fill in what differs from item to item.",
        "3. Each week, save new exports over the files on the Exports sheet. Then choose Plan this workbook, "
        "or run fuzzyinv plan on it.",
        "",
    )
    page.header(
        ("Setting", "Name", "Value", "Unit", CONFIRMED.title(), STARTER.capitalize(), "Meaning"), (2, 5)
    )
    # Those that no item needs today may serve next week's new ones.
    needed = {name: bool(items.any()) for name, items in catalogue.starter_items.items()}
    rows: list[tuple[str, Any]] = [(name, terms.starters[name]) for name in needed]
    rows.sort(key=lambda row: not needed[row[0]])
    for name, value in terms.settings.items():
        rows += [(name, each) for each in (value.split("\n") if name in RULES else [value])]
    first = page.row + 1
    for name, value in rows:
        field, look = _field(name), "marked" if needed.get(name) else "open"
        meaning = _HELP.get(name, field.help) + " No item needs it today." * (needed.get(name) is False)
        page.add_wrapped(
            [
                page.cell(field.label, "plain"),
                page.cell(name, "note"),
                page.cell(value, look, _shown(field), "right", True),
                page.cell(field.unit.removesuffix(", 0 to 1"), "note", wrap=True),
                page.cell(None, look if name in needed else "plain", side="center"),
                page.cell(value if name in needed else None, "note", _shown(field), "right"),
                page.cell(meaning, "note", wrap=True),
            ]
        )
        if field.choices:
            page.offer(f"C{page.row}", field.choices)
    page.offer(f"E{first}:E{page.row}", YES_NO)
    for spare in range(SPARE_ROWS):
        hint = "" if spare else "Add any other setting here, such as pack_size, or drop with Type=Sample."
        looks = ("plain", "open", "open", "plain", "plain", "plain")
        cells = [page.cell(None, look, side="right" if at == 2 else "left") for at, look in enumerate(looks)]
        page.add_wrapped([*cells, page.cell(hint, "note", wrap=True)])


def write_items(book: Workbook, catalogue: Catalogue) -> None:
    """It holds no figure that a plan reads, so that next week's exports can bring new ones."""
    served, sold = catalogue.starter_items, np.nan_to_num(catalogue.values["annual_demand"])
    nobody, named = np.zeros(len(sold), bool), next(filter(is_description, catalogue.carried), None)
    marks = {
        "lead_time_days": served.get("lead_time_days", nobody),
        "unit_cost": served.get("unit_cost", nobody) | served.get(COST_SHARE, nobody),
        "on_hand": ~nobody,
    }
    sku, location, name, sales, *entries = ITEM_HEADERS
    shown = {sku: (catalogue.skus, "plain", TEXT)}
    if catalogue.by_location and catalogue.locations:
        shown[location] = catalogue.locations, "plain", TEXT
    if named is not None:
        shown[name] = list(map(as_text, catalogue.carried[named])), "note", TEXT
    widths = [min(max(14, *(len(text) + 3 for text in texts[:500])), 42) for texts, _, _ in shown.values()]
    shown[sales] = sold.round(1).tolist(), "note", DAYS
    entries = [
        header for header in entries if ITEM_HEADERS[header] != "on_hand" or "on_hand" not in catalogue.values
    ]
    fields = [INPUTS[ITEM_HEADERS[header]] for header in entries]
    page = FormSheet(book, ITEMS, [*widths, 21, *[17] * len(entries)], "B6")
    page.introduce(
        "Your own values for each item",
        "Yellow cells are worth filling in, the best sellers first. An empty cell takes its value from the "
        "exports, or else from Settings.",
        "What you type wins over both, and stays. New items are planned without a row here. Add rows and "
        "columns as you need.",
        "",
    )
    page.header([*shown, *entries], range(len(widths), len(shown) + len(entries)))
    first, formats = page.row + 1, [PRICE if each.name == "unit_cost" else _shown(each) for each in fields]
    for item in np.argsort(-sold, kind="stable")[:MOST_ITEMS].tolist():
        cells = [
            page.cell(values[item], look, form, "left" if form == TEXT else "right")
            for values, look, form in shown.values()
        ]
        for field, form in zip(fields, formats, strict=True):
            look = "marked" if marks.get(field.name, nobody)[item] else "open"
            cells.append(page.cell(None, look, form, "right"))
        page.add(cells)
    last = letter(len(page.widths) - 1)
    page.sheet.auto_filter.ref = f"A{first - 1}:{last}{page.row}"
    page.offer(f"{last}{first}:{last}{page.row}", YES_NO)


def write_exports(book: Workbook, read: Mapping[Export, str], names: Mapping[Path, str]) -> None:
    page = FormSheet(book, EXPORTS, (16, 44, 20, 12, 80))
    page.introduce(
        "The exports that the plan reads",
        "They are read afresh for every plan. Save new ones under the same names, or change the names here.",
        "Each file must be in this workbook's folder or below it. To add one, take an empty row.",
    )
    page.add([page.cell(f"{MARK} {PLAN_FORMAT}", "aside")], 20)
    page.header((*EXPORT_HEADERS, "How it was read at the start"))
    first = page.row + 1
    rows = [
        (export.kind, names[export.path], export.sheet, export.encoding, how) for export, how in read.items()
    ]
    for *texts, how in [*rows, *[("",) * 5] * SPARE_ROWS]:
        cells = [page.cell(text, "open", TEXT, wrap=True) for text in texts]
        page.add_wrapped([*cells, page.cell(how, "note", wrap=True)])
    page.offer(f"A{first}:A{page.row}", (ITEMS, *SIDE_TABLES))
