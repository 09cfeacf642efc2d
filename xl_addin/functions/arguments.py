"""What each argument of a worksheet function means. Those that are also columns are in `INPUTS`."""

from dataclasses import replace

from fuzzyinv.face import INPUTS, LARGEST, Field, by_name
from xl_addin.tables.declaration import kind_named

# fmt: off
NUMBERS = INPUTS | by_name(
    Field("k", "k", "standard deviations", "The safety factor.", low=-LARGEST),
    Field("loss", "Loss", "standard deviations", "The expected shortage.", low=1e-300),
    Field("x", "x", "in the triangle's unit", "The value to test.", low=-LARGEST),
    Field("low", "Low", "in the triangle's unit", "The low end. If empty, it equals likely.", low=-LARGEST),
    Field("likely", "Likely", "a rate or a cost", "The triangle's most likely value.", low=-LARGEST),
    Field("high", "High", "in the triangle's unit", "The high end. If empty, it equals likely.",
          low=-LARGEST),
    replace(INPUTS["lead_time_days"], name="days", help="A lead time, from the shortest to the normal one."),
)
# fmt: on

_COMPONENTS = "one row each with normal days, minimum days and cost a day saved"
_BLOCKS = {
    "lead_time": f"{INPUTS['lead_time_days'].help} Or a block of components for all items, {_COMPONENTS}.",
    "components": f"The parts of the lead time, {_COMPONENTS}. A header row and a first column of names "
    "are allowed.",
    "field": "The name of the result to give, such as reorder_point, annual_cost or cost_high.",
    "settings": "A block of two columns, name and value, such as pack_size and 12.",
    "observations": "Observed lost rates, each from 0 to 1: at least two, in one row or column.",
    "periods": "Units sold in each period, oldest first, in one row or column. An empty cell is no record.",
    "period": "What one cell of periods covers: day (seven cells a week), week or month. "
    "If left out, it is week.",
}
_FURTHER = (
    "Any other table with its header row, such as Promotions, Kits or Lots, in any order. It is known by its "
    "headers, or by its name alone in the range's first row."
)
# Where one function means something of its own by a name.
_OWN = {
    "DEMAND_FORECAST": {
        "history": "The History table, with its header row. Or one row or column of one item's sales, oldest "
        "first, with period in the settings.",
        "periods": "How many of the history's days, weeks or months to forecast.",
        "settings": "A block of two columns, name and value, such as period and week.",
        "items": "The Items table, with its header row. Then its items are forecast, with their locations "
        "and groups. If left out, each SKU of the history is, at each of its locations.",
        "sku": 'The one item to show, such as "A-17" or "A-17 at North". It still learns from the others.',
        "past_periods": "How many of the history's last periods to show first, with their sales.",
    },
    "ORDERS_TODAY": {"results": "The table that FUZZY_PLAN gives, with its header row. Items needs on_hand."},
}


def argument_help(function: str, name: str) -> str:
    if text := (_BLOCKS | _OWN.get(function, {})).get(name):
        return text
    if name.startswith("table_"):
        return _FURTHER
    if kind := kind_named(name):
        return f"The {kind} table, with its header row."
    return f"{NUMBERS[name].help} ({NUMBERS[name].unit})"
