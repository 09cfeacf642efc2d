"""Which items cannot be planned, and why."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools
from .arguments import Inputs
from .faults import Fault, all_allowed, out_of_limits, out_of_order
from .fields import INPUTS, ITEM, RATES, SETTINGS
from .rules import order_limits

_REQUIRED = {*ITEM, "order_quantity", "reorder_point"}
_ENDS = ("lost_rate_low", "lost_rate_high")


def find_faults(inputs: Inputs) -> list[Fault]:
    """Every fault, in the order of the items. A value that is wrong in itself is not blamed again."""
    faults = _limit_faults(inputs) + _lead_time_faults(inputs) + inputs.refused + _unit_cost_faults(inputs)
    faults += inputs.known.faults()
    if inputs.links is not None:
        # What is not bought needs no costs and no lead time, so a value that is NaN is no fault there.
        faults = [each for each in faults if inputs.bought[each.item] or each.value == each.value]
        faults += inputs.links.faults
    blamed = {fault.item for fault in faults}
    with np.errstate(all="ignore"):
        together = _rate_faults(inputs) + _rule_faults(inputs) + _policy_faults(inputs)
    faults += [fault for fault in together if fault.item not in blamed]
    blamed = {fault.item for fault in faults}
    faults += [fault for fault in _whole_faults(inputs) if fault.item not in blamed]
    return sorted(faults, key=lambda fault: fault.item)


def has_target(inputs: Inputs) -> Bools:
    return ~(np.isnan(inputs.column("fill_rate_target")) & np.isnan(inputs.column("cycle_service_target")))


def _limit_faults(inputs: Inputs) -> list[Fault]:
    faults, likely = [], inputs.values["lost_rate"]
    for name, values in inputs.values.items():
        if all_allowed(INPUTS[name], values):
            continue
        if name in ("shortage_cost", "lost_margin") and np.isnan(values).any():
            values = np.where(np.isnan(values) & has_target(inputs), 0.0, values)
        found = out_of_limits(INPUTS[name], values, optional=name in _ENDS or name not in _REQUIRED)
        # An end that was left out is a copy of the likely rate.
        faults += [fault for fault in found if name not in _ENDS or fault.value != likely[fault.item]]
    return [_with_cure(fault) for fault in faults]


def _unit_cost_faults(inputs: Inputs) -> list[Fault]:
    if inputs.tiers is None or inputs.budget() is None:
        return []
    message = "unit_cost is missing: stock_budget needs it, to value this item's stock"
    rows = np.flatnonzero(np.isnan(inputs.tiers.price[:, 0]) & (inputs.values["annual_demand"] > 0))
    return [Fault(item, "unit_cost", np.nan, message) for item in rows.tolist()]


def _with_cure(fault: Fault) -> Fault:
    # Exports write 0 for "no rule".
    if fault.value == 0 and fault.field in SETTINGS and SETTINGS[fault.field].default is None:
        return replace(fault, message=f"{fault.message} (for none, leave it empty)")
    return fault


def _rate_faults(inputs: Inputs) -> list[Fault]:
    low, likely, high = (inputs.values[name] for name in RATES)
    return inputs.rate().faults() if ((low > likely) | (likely > high)).any() else []


def _lead_time_faults(inputs: Inputs) -> list[Fault]:
    faults = inputs.lead_time.faults()
    if inputs.lead_time.components.ndim == 2:
        return [replace(fault, item=item) for fault in faults for item in range(inputs.count)]
    return faults


def _rule_faults(inputs: Inputs) -> list[Fault]:
    if "max_order" not in inputs.values:
        return []
    pack, least, most = (inputs.column(name) for name in ("pack_size", "min_order", "max_order"))
    faults = out_of_order("min_order", least, "max_order", most)
    low, high = order_limits(pack, least, most)
    for item in np.flatnonzero((low > high) & ~(least > most)).tolist():
        size, top = f"pack_size ({pack[item]:.12g})", f"max_order ({most[item]:.12g})"
        if pack[item] > most[item]:
            message = f"{size} must not be above {top}"
        else:
            message = f"no multiple of {size} lies from min_order ({least[item]:.12g}) to {top}: widen them"
        faults.append(Fault(item, "pack_size", float(pack[item]), message))
    return faults


def _whole_faults(inputs: Inputs) -> list[Fault]:
    """Ordering rules that cannot be kept in the whole units that were asked for."""
    if "whole_units" not in inputs.values:
        return []
    faults, pack, most = [], inputs.column("pack_size"), inputs.column("max_order")
    for item in np.flatnonzero(inputs.whole & ~inputs.allows_whole()).tolist():
        name, value, need = "pack_size", float(pack[item]), "be a whole number"
        if np.isnan(value):
            name, value, need = "max_order", float(most[item]), "allow an order of a whole number of units"
        message = f"{name} ({value:.12g}) must {need}: change it, or set whole_units to no"
        faults.append(Fault(item, name, value, message))
    return faults


def _policy_faults(inputs: Inputs) -> list[Fault]:
    """Lead times that cannot be had, in today's policy or in the one to cost."""
    faults = []
    for name in ("crashed_to_days", "current_lead_time_days"):
        if name in inputs.values:
            days, lead_time = inputs.values[name], inputs.lead_time
            low, high, _ = np.broadcast_arrays(lead_time.minimum_days, lead_time.normal_days, days)
            for item in np.flatnonzero(~np.isnan(days) & np.isnan(lead_time.crash_cost(days))).tolist():
                span = f"from {low[item]:g} to {high[item]:g}" if low[item] < high[item] else f"{low[item]:g}"
                message = f"{name} must be {span}, as the lead time allows, not {days[item]:g}"
                faults.append(Fault(item, name, float(days[item]), message))
    return faults
