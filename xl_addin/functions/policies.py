"""The functions that take an item's ten arguments."""

from collections.abc import Callable
from dataclasses import fields

import numpy as np

from fuzzyinv.face import (
    ITEM,
    RATES,
    SETTINGS,
    InputError,
    LeadTime,
    Policy,
    Range,
    Table,
    Triangular,
    evaluate,
    given_or,
    solve,
)

from .batch import Batch
from .cells import Cells, block, to_cells, to_rows
from .components import read_components
from .declaration import worksheet_function
from .settings import checked_settings, result_name

POLICY_ROW = ("order_quantity", "reorder_point", "lead_time_days", "safety_factor", "annual_cost")
RANGE_ROW = tuple(field.name for field in fields(Range))
TABLE_ROW = tuple(field.name for field in fields(Table))

_OPTIONAL = ("lost_rate_low", "lost_rate_high", "crashed_to_days", "level")


def _planned(arguments: dict[str, Cells], method: Callable[..., Policy] = solve) -> tuple[Batch, Policy]:
    """Read a function's arguments, given by name, and call the solver once for all rows."""
    arguments = {name: cells for name, cells in arguments.items() if name != "field"}
    settings = checked_settings(arguments.pop("settings"))
    # One column is days. Anything wider is the components that all the items share.
    lead_cells = block(arguments.pop("lead_time"))
    components = None
    if len(lead_cells[0]) == 1:
        arguments["lead_time_days"] = lead_cells
    elif not (components := read_components(lead_cells, "lead_time", settings)):
        arguments["lead_time_days"] = None
    rows = Batch(arguments, _OPTIONAL, settings.get("decimal"))
    if "level" in arguments:
        rows.check_limits("level")

    values = {name: value for name, value in rows.values.items() if name != "level"}
    for name in settings.keys() & ITEM.keys() & values.keys():
        values[name] = given_or(np.asarray(values[name]), settings[name])  # as --set does
    # An array makes the solver list its faults by row, where with single values it would raise.
    values["order_cost"] = np.full(rows.count, values["order_cost"])
    rate = Triangular(*map(values.pop, RATES))
    lead_time = components or LeadTime.fixed(values.pop("lead_time_days"))
    rules = {name: value for name, value in settings.items() if name in SETTINGS}
    if "unit_cost" in settings:
        rules["unit_cost"] = settings["unit_cost"]
    policy = method(**values, lead_time=lead_time, lost_rate=rate, **rules)
    if policy.faults:
        rows.refuse(policy.faults)
    return rows, policy


# The signatures are spelt out because xlwings reads them.
# fmt: off
@worksheet_function
def FUZZY_EOQ(
    annual_demand: Cells, weekly_sd: Cells, order_cost: Cells, holding_cost: Cells, shortage_cost: Cells,
    lost_margin: Cells, lead_time: Cells, lost_rate: Cells, lost_rate_low: Cells = None,
    lost_rate_high: Cells = None, field: Cells = None, settings: Cells = None,
) -> Cells:
    """One value an item: the best order quantity, or the result that field names."""
    rows, policy = _planned(locals())
    return rows.cells([getattr(policy, result_name(field, "order_quantity"))])


@worksheet_function
def FUZZY_POLICY(
    annual_demand: Cells, weekly_sd: Cells, order_cost: Cells, holding_cost: Cells, shortage_cost: Cells,
    lost_margin: Cells, lead_time: Cells, lost_rate: Cells, lost_rate_low: Cells = None,
    lost_rate_high: Cells = None, settings: Cells = None,
) -> Cells:
    """One row an item: the best order quantity, reorder point, lead time, safety factor and annual cost."""
    rows, policy = _planned(locals())
    return rows.cells([getattr(policy, name) for name in POLICY_ROW])


@worksheet_function
def FUZZY_TABLE(
    annual_demand: Cells, weekly_sd: Cells, order_cost: Cells, holding_cost: Cells, shortage_cost: Cells,
    lost_margin: Cells, lead_time: Cells, lost_rate: Cells, lost_rate_low: Cells = None,
    lost_rate_high: Cells = None, settings: Cells = None,
) -> Cells:
    """For one item, a table with headers of the best policy at each lead-time breakpoint, the best marked."""
    return _table(*_planned(locals()))


@worksheet_function
def FUZZY_COST(
    order_quantity: Cells, reorder_point: Cells,
    annual_demand: Cells, weekly_sd: Cells, order_cost: Cells, holding_cost: Cells, shortage_cost: Cells,
    lost_margin: Cells, lead_time: Cells, lost_rate: Cells, lost_rate_low: Cells = None,
    lost_rate_high: Cells = None, crashed_to_days: Cells = None, field: Cells = None, settings: Cells = None,
) -> Cells:
    """One value an item: the annual cost of a given policy, or the result that field names."""
    rows, policy = _planned(locals(), evaluate)
    return rows.cells([getattr(policy, result_name(field, "annual_cost"))])


@worksheet_function
def FUZZY_RANGE(
    annual_demand: Cells, weekly_sd: Cells, order_cost: Cells, holding_cost: Cells, shortage_cost: Cells,
    lost_margin: Cells, lead_time: Cells, lost_rate: Cells, lost_rate_low: Cells = None,
    lost_rate_high: Cells = None, level: Cells = None, settings: Cells = None,
) -> Cells:
    """One row an item: the low and high ends of the best order quantity, of the best reorder point and of
    the best annual cost, over the lost rates that are believable at the level given (0 if left out).
    """
    rows, policy = _planned(locals())
    found = policy.range(np.where(rows.sound(), rows.array("level"), 0.0))
    return rows.cells([getattr(found, name) for name in RANGE_ROW])
# fmt: on


def _table(rows: Batch, policy: Policy) -> Cells:
    if rows.count > 1:
        raise InputError(f"FUZZY_TABLE takes one item, not {rows.count}: FUZZY_POLICY takes columns")
    if rows.refused:
        return rows.cells([[""]])
    table = policy.table()
    marks = ["best" if row == table.best else "" for row in range(len(table.annual_cost))]
    return [list(TABLE_ROW), *to_rows([*(to_cells(getattr(table, name)) for name in TABLE_ROW[:-1]), marks])]
