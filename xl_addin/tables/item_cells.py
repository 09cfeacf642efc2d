"""The cells of a table of items, as the values of their fields."""

from typing import Any

import numpy as np

from fuzzyinv.face import ALPHAS, given_or
from xl_addin.wording import counted, listed

from .columns.table import InputTable
from .declaration import BACKORDER_RATES, FIELDS, MEASURE, MEASURED
from .faults import outside_limits
from .layers import Tier
from .settings import choice
from .values.cells import as_text, is_placeholder
from .values.matching import folded
from .vocabulary import mentions, says, truth

# Fields that the reader turns into the solver's.
STAND_INS = ("unit_cost", "holding_rate", *BACKORDER_RATES.values(), *ALPHAS)
_NEVER_ZERO = ("purchase_factor", "exchange_rate")
# The solver never sees these, so their limits are checked here.
_CHECKED_HERE = (*BACKORDER_RATES.values(), *ALPHAS, *_NEVER_ZERO, "days_out_of_stock", "purchase_price")

Cells = tuple[Any, dict[int, str]]  # a field's value in each row, and its faults by row


def cells_of(table: InputTable, name: str) -> Cells:
    """A field's figures, or its texts, each under its own name if it is one of the field's choices."""
    if FIELDS[name].unit:
        return table.numbers(name)
    (texts, codes), choices = table.texts(name), FIELDS[name].choices
    spelled = [choice(text, choices) or text for text in texts] if choices else texts
    return np.array(spelled, object)[codes], {}


def _has_ended(header: str, text: str) -> bool:
    if says(header, "active", "flag_filler"):
        return truth(text) is False
    if says(header, "discontinued", "flag_filler") and truth(text):
        return True
    return says(text, "discontinued", "item_filler")


def _with_statuses(table: InputTable, own: Any) -> Any:
    """Which rows are discontinued. A row's own cell under that header comes before any status."""
    texts, codes = table.texts("discontinued")
    for words, answer in (("discontinued", "yes"), ("active", "no")):
        own[np.array([says(text, words, "item_filler") for text in texts], bool)[codes]] = answer
    for index in table.unread:
        header = table.headers[index]
        is_flag = says(header, "active", "flag_filler") or says(header, "discontinued", "flag_filler")
        if not (is_flag or mentions(header, "status")) or table.options.ignores(header):
            continue
        texts, codes = table.texts_at(index)
        ended = [at for at, text in enumerate(texts[:1000]) if _has_ended(header, text)]
        if count := np.count_nonzero(marked := np.isin(codes, ended) & (own == "")):
            own[marked] = "yes"
            table.warn(
                index,
                f"marks {counted(int(count), 'item')} as discontinued ({listed(texts[at] for at in ended)}), "
                f"so only what customers are owed is ordered. If that is wrong, "
                f"{table.options.renaming(header, 'ignore')}.",
                share=count / len(table),
            )
    return own


def given_fields(table: InputTable, tier: Tier) -> dict[str, Cells]:
    """Every field that the rows give."""
    found = {name: cells_of(table, name) for name in table.fields if name not in ("sku", "location")}
    ended = _with_statuses(table, cells_of(table, "discontinued")[0])
    if "discontinued" in table or ended.any():
        found["discontinued"] = ended, {}
    table.check_units()
    for name, (values, faults) in found.items():
        is_export = tier == Tier.LIST and table.options.exported
        never_spoils = name == "max_cover_days" and table.headers[table.index(name)] != name
        if FIELDS[name].above and (is_export or never_spoils) and name not in _NEVER_ZERO:
            values = np.where(values == 0, np.nan, values)  # Systems write 0 or a dash where nothing is set.
            cells = table.grid.columns[table.index(name)]
            faults = {
                r: text for r, text in faults.items() if not (is_export and is_placeholder(as_text(cells[r])))
            }
        if name in _CHECKED_HERE:
            faults = outside_limits(name, values) | faults
            values = np.where(np.isin(np.arange(len(values)), list(faults)), np.nan, values)
        found[name] = values, faults
    if found.get("lost_rate", ((), {}))[1]:
        (texts, codes), (values, faults) = table.texts("lost_rate"), found["lost_rate"]
        measured = np.array([folded(text) == MEASURED for text in texts])[codes]
        found["lost_rate"] = values, {row: text for row, text in faults.items() if not measured[row]}
        found[MEASURE] = np.where(measured, "yes", "").astype(object), {}
    if "min_stock" in table and "max_stock" in table:
        _as_policy(table, found)
    for lost, waits in BACKORDER_RATES.items():
        if waits in table:
            rate = np.round(1 - found[waits][0], 15)
            own, faults = found.get(lost, (rate, {}))
            for row in np.flatnonzero(np.abs(rate - own) > 1e-6).tolist():
                pair = f"{waits} ({1 - rate[row]:g}) and {lost} ({own[row]:g})"
                found[waits][1][row] = f"{pair} must add up to 1: give only one of them"
            found[lost] = given_or(own, rate), faults
            table.remark(table.index(waits), f"{lost} is 1 minus this")
    return found


def _as_policy(table: InputTable, found: dict[str, Cells]) -> None:
    """A minimum beside a maximum is where the old system reorders, and no floor. It never refuses a row."""
    least, most = found.pop("min_stock")[0], found.pop("max_stock")[0]
    if not found.keys() & {"current_reorder_point", "current_order_quantity"}:
        found["current_reorder_point"] = np.where(most > least, least, np.nan), {}
        found["current_order_quantity"] = np.where(most > least, most - least, np.nan), {}
    low, high = (table.headers[table.index(name)] for name in ("min_stock", "max_stock"))
    table.told.append(f'"{low}" and "{high}" were read as today\'s policy, and set no floor.')


def is_preferred(text: str) -> bool:
    return bool(truth(text)) or says(text, "preferred")
