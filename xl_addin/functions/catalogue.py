"""The functions that take whole tables, by the same rules as the command line."""

from typing import Any

from fuzzyinv.face import SETTINGS, InputError
from xl_addin.planning import Plan, plan
from xl_addin.purchasing import schedule_table
from xl_addin.tables import demand_stats, read_ranges

from .cells import (
    REFUSED,
    SHEET_ROWS,
    Cells,
    block,
    is_empty,
    one_cell,
    refusal,
    series,
    to_cell,
    to_cells,
    to_rows,
)
from .declaration import worksheet_function
from .notes import general_warnings, with_warning
from .settings import checked_settings, setting_cells


def _planned(items: Cells, lead_times: Cells, settings: Cells, **tables: Cells) -> Plan:
    blocks = {name: block(cells) for name, cells in tables.items()}
    return plan(read_ranges(block(items), block(lead_times), setting_cells(settings), **blocks))


# The signatures are spelt out because every host reads them.
@worksheet_function
def FUZZY_PLAN(
    items: Cells, lead_times: Cells = None, settings: Cells = None, lost_sales: Cells = None,
    history: Cells = None, open_orders: Cells = None, in_stock: Cells = None, forecast: Cells = None,
    prices: Cells = None, suppliers: Cells = None, table_1: Cells = None, table_2: Cells = None,
    table_3: Cells = None, table_4: Cells = None, table_5: Cells = None, table_6: Cells = None,
    table_7: Cells = None, table_8: Cells = None, table_9: Cells = None, table_10: Cells = None,
) -> Cells:  # fmt: skip
    """A results table with headers, from an items table with headers: one row for each row of items."""
    planned = _planned(**locals())
    columns = planned.table | {"note": _notes(planned)}
    return [to_cells(columns), *to_rows(map(to_cells, columns.values()))]


@worksheet_function
def ORDER_SCHEDULE(
    items: Cells, lead_times: Cells = None, settings: Cells = None, lost_sales: Cells = None,
    history: Cells = None, open_orders: Cells = None, in_stock: Cells = None, forecast: Cells = None,
    prices: Cells = None, suppliers: Cells = None, table_1: Cells = None, table_2: Cells = None,
    table_3: Cells = None, table_4: Cells = None, table_5: Cells = None, table_6: Cells = None,
    table_7: Cells = None, table_8: Cells = None, table_9: Cells = None, table_10: Cells = None,
) -> Cells:  # fmt: skip
    """A table with headers of the orders of the coming 52 weeks, by date, if demand comes as expected. It
    starts with today's.
    """
    planned = _planned(**locals())
    if "to_order" not in planned.results:
        raise InputError("a schedule starts from the stock: fill in on_hand among the items")
    columns = schedule_table(planned)
    if len(columns["sku"]) >= SHEET_ROWS:
        raise InputError(f"{len(columns['sku']):,} lines do not fit on a sheet: use fuzzyinv plan --schedule")
    # An item that was refused must not just be missing, so it comes first, with its message for a quantity.
    refused = {each.item: each for each in planned.problems if each.item is not None}.values()
    rows = [[to_cell(each.sku), "", "", "", "", refusal(each.message), ""] for each in refused]
    rows += to_rows(to_cells(column.tolist()) for column in columns.values())
    # An Excel that cannot spill would repeat a lone header in every row.
    return [list(columns), *(rows or [[""] * len(columns)])]


def _notes(planned: Plan) -> list[str]:
    notes = list(planned.results["note"])
    for row in {problem.item for problem in planned.problems if problem.item is not None}:
        notes[row] = REFUSED + notes[row]
    if not planned.catalogue.blank.all():
        first = int(planned.catalogue.blank.argmin())
        notes[first] = with_warning(notes[first], general_warnings(planned.catalogue, planned.problems))
    return notes


@worksheet_function
def DEMAND_STATS(periods: Cells, period: Cells = None, settings: Cells = None) -> Cells:
    """One row, annual demand and the standard deviation of one week's demand, from an item's sales. A
    negative counts as 0, and a long run of zeros before the first sale as no record.
    """
    sales, given = series(periods, "periods"), checked_settings(settings)
    given |= checked_settings({"period": one_cell(period, "period")})
    if all(map(is_empty, sales)):
        return [["", ""]]
    if given.get("period") == "day" and given.get("days_per_week", 7) != 7:
        raise InputError(
            "periods by the day must be calendar days, seven cells a week: leave days_per_week out if they "
            "are, or else give weekly totals"
        )
    weeks: Any = given.get("weeks_per_year", SETTINGS["weeks_per_year"].default)
    return [to_cells(demand_stats(sales, given.get("period", "week"), weeks, given.get("decimal")))]
