"""Puts the sheets together as a workbook of one edition."""

import io
import re
from collections.abc import Mapping
from datetime import datetime

from xlsxwriter import Workbook

from xl_addin import functions
from xl_addin.hosts import lite
from xl_addin.hosts.package import read_parts, zipped
from xl_addin.tables import FORMAT_VERSION

from . import start
from .catalogue import item_forecast, layout, orders, results, schedule, tables
from .drawing.form import Form
from .drawing.sheet import Place, Sheet, Template
from .drawing.working import Working
from .engines.calls import Calls
from .engines.iteration import Iteration
from .one_item import examples, lead_time, my_item
from .values import calculate

PAGES = {"My item": "my", "Lead time": "lead", "Example 1": "ex1", "Example 2": "ex2"}
# A fixed date, so that building twice gives the same bytes.
CREATED = datetime(2026, 1, 1)


def build(edition: str) -> bytes:
    """The workbook is drawn twice: once to be calculated, and once with the values stored."""
    draft, places = _draw(edition, "", None)
    values = calculate(draft, places, {name: getattr(functions, name) for name in functions.__all__})
    workbook = _mark_empty_text(_draw(edition, lite.PREFIX if edition == "lite" else "", values)[0])
    return lite.embed(workbook) if edition == "lite" else workbook


def _draw(edition: str, prefix: str, values: Mapping[Place, object] | None) -> tuple[bytes, list[Place]]:
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": f"fuzzyinv, {edition} edition", "created": CREATED})
        workbook.set_size(2400, 1400)
        workbook.set_tab_ratio(80)
        book = Template(workbook, values)
        workbook.set_custom_property("fuzzyinv_format", FORMAT_VERSION)
        book.name("fuzzyinv_format", str(FORMAT_VERSION))
        first = Sheet(book, "Start")
        has_functions = edition != "formulas"
        if has_functions:
            today, year = Sheet(book, "Order today"), Sheet(book, "Schedule")
            outlook = Form(book, "Item forecast", "forecast")
            sheets = {name: Sheet(book, name) for name in layout.IN_FRONT}
        mine, lead, one, two = (Form(book, name, short) for name, short in PAGES.items())
        if has_functions:
            sheets |= {name: Sheet(book, name) for name in layout.AT_THE_BACK}
        working = Working(book)
        calls = Calls(working, prefix) if has_functions else None
        engine = calls or Iteration(working)

        my_item.draw(mine, working, engine)
        parts = lead_time.draw(lead, working, engine)
        examples.draw_first(one, working, engine, parts)
        examples.draw_second(two, working, engine, parts)
        areas = {}
        if calls:
            areas = tables.draw(sheets, working)
            planned = results.draw(sheets["Items"], working, calls, areas)
            orders.draw(today, working, calls, planned)
            schedule.draw(year, working, calls, areas, planned)
            item_forecast.draw(outlook, working, calls, areas)
        start.draw(first, edition, calls, areas)
    return output.getvalue(), book.calculated


def _mark_empty_text(workbook: bytes) -> bytes:
    """XlsxWriter stores a result of "" as a number with no value, which readers take for none stored."""
    untyped = re.compile(rb'(<c r="\w+"(?: (?:s|cm)="\d+")*)(><f[^>]*>[^<]*</f><v></v>)')
    return zipped({name: untyped.sub(rb'\1 t="str"\2', part) for name, part in read_parts(workbook).items()})
