"""The Items table's own columns: its SKUs, its figures and what stands in for them."""

from typing import Any

import numpy as np

from fuzzyinv.fields import INPUTS, ITEM, SETTINGS

from .cells import Column, error_message, faults_by_row, is_error, letter, listed, numbered
from .draft import Draft, outside_limits
from .matching import folded
from .settings import choice
from .table import Table
from .units import CALENDAR, TIMED, converted
from .vocabulary import BACKORDER_RATES, STAND_INS


def check_skus(draft: Draft) -> None:
    """Refuse rows with no SKU or the same one, and warn of SKUs that are nearly the same."""
    items, names = draft.items, draft.names
    if "sku" not in items:
        draft.warnings.append(
            f"{items.grid.place} has no SKU column, so items are named by their row. "
            f"If it has one, {items.options.renaming('Their header', 'sku')}."
        )
        return
    joined = "\0".join(names)
    messages = {names.index(""): "sku is missing: give the item's code"} if "" in names else {}
    if "#" in joined or "Err:" in joined:
        messages |= {at: error_message("sku", name) for at, name in enumerate(names) if is_error(name)}
    twins: dict[int, list[int]] = {}
    if len(names) < draft.size:
        for item in np.flatnonzero(np.bincount(draft.codes)[draft.codes] > 1).tolist():
            twins.setdefault(int(draft.codes[item]), []).append(int(items.grid.rows[item]))
    for at, rows in twins.items():
        messages.setdefault(
            at, f'sku "{names[at]}" is on rows {listed(rows)}: keep one, or give each its own code'
        )
    for item, message in faults_by_row(messages, draft.codes).items():
        if not items.blank[item]:
            draft.refuse(item, "sku", message)
    keys = folded(joined).split("\0")
    if len(set(keys)) < len(names):
        _, codes = numbered(keys)
        alike = np.flatnonzero(np.bincount(codes)[codes] > 1)
        alike = alike[np.argsort(codes[alike], kind="stable")].tolist()
        draft.warnings.append(
            f"{items.grid.place}: some SKUs differ only in letter case or spaces. They were planned as "
            f"separate items: {listed((names[at] for at in alike), 6)}."
        )


def read_figures(draft: Draft) -> None:
    """Every column that holds a field, in the solver's units."""
    items = draft.items
    for row, message in items.shifted.items():
        draft.refuse(row, "", message)
    uses_cost = "holding_rate" in items or "holding_rate" in draft.settings
    for name in items.fields:
        if not INPUTS[name].is_text:
            draft.values[name], faults = items.numbers(name)
            for row, message in faults.items():
                if row not in items.shifted and (name != "unit_cost" or uses_cost):
                    draft.refuse(row, name, message)
    if "demand_model" in items:
        texts, codes = items.texts("demand_model")
        models = [choice(text, SETTINGS["demand_model"].choices) or text for text in texts]
        draft.values["demand_model"] = np.array(models, object)[codes]
    items.check_units()
    calendar = [draft.setting(name) for name in CALENDAR]
    for name in TIMED.keys() & draft.values.keys():
        draft.values[name] = converted(name, draft.values[name], items.period(name), calendar)
    _apply_stand_ins(draft)


def _apply_stand_ins(draft: Draft) -> None:
    """The solver never sees these fields, so their limits are checked here."""
    from_cost = draft.lacks("holding_cost") & ~np.isnan(
        draft.setting("unit_cost") + draft.setting("holding_rate")
    )
    for name in STAND_INS:
        for item, message in outside_limits(name, draft.values.get(name, np.zeros(0))).items():
            if from_cost[item] or name not in ("unit_cost", "holding_rate"):
                draft.refuse(item, name, message)
                draft.values[name][item] = np.nan
    if from_cost.any():
        own = ~(np.isnan(draft.get("unit_cost")) & np.isnan(draft.get("holding_rate")))
        if "holding_cost" not in draft.settings or own.any():
            cost = draft.setting("unit_cost") * draft.setting("holding_rate")
            draft.fill("holding_cost", np.where(own | ("holding_cost" not in draft.settings), cost, np.nan))
        for name in ("unit_cost", "holding_rate"):
            if name in draft.items:
                draft.items.remark(draft.items.index(name), "holding_cost is unit_cost times holding_rate")
    for lost, waits in BACKORDER_RATES.items():
        if waits in draft.items:
            rate = np.round(1 - draft.get(waits), 15)
            for item in np.flatnonzero(np.abs(rate - draft.get(lost)) > 1e-6).tolist():
                pair = f"{waits} ({1 - rate[item]:g}) and {lost} ({draft.get(lost)[item]:g})"
                draft.refuse(item, waits, f"{pair} must add up to 1: give only one of them")
            draft.fill(lost, rate)
            draft.items.remark(draft.items.index(waits), f"{lost} is 1 minus this")


def apply_settings(draft: Draft) -> None:
    """Fill in what is still empty after the rows and the other tables have had their say."""
    settings = {
        lost: round(1 - draft.settings[w], 15) for lost, w in BACKORDER_RATES.items() if w in draft.settings
    }
    for name, value in (settings | draft.settings).items():
        if name == "demand_model":
            models: Any = draft.values.get(name, np.full(draft.size, "", object))
            draft.values[name] = np.where(models == "", value, models)
        elif name in ITEM | SETTINGS and name != "lead_time_days":
            draft.fill(name, value)


def source_field(draft: Draft, name: str) -> str:
    """The field whose cell a solver's fault points at: the one that was typed, not one derived from it."""
    if name in ("normal_days", "minimum_days", "crash_cost_per_day", "lead_time"):
        name = "lead_time_days"
    other = {"holding_cost": "unit_cost", "lead_time_days": "lead_time_profile", **BACKORDER_RATES}.get(
        name, name
    )
    return other if name not in draft.items and other in draft.items else name


def carried(items: Table, periods: list[int]) -> dict[str, Column]:
    """The columns that go into the results as they are. The unit cost is of use there too."""
    indexes = {*items.unread, *([items.index("unit_cost")] if "unit_cost" in items else [])} - set(periods)
    columns: dict[str, Column] = {}
    for index in sorted(indexes):
        header = items.headers[index] or f"Column {letter(index)}"
        columns[f"{header} ({letter(index)})" if header in columns else header] = items.grid.columns[index]
    return columns
