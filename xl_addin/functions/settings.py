"""The settings argument, and the field argument that names a result."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from fuzzyinv.face import RESULTS, InputError
from xl_addin.tables import is_error, read_settings
from xl_addin.tables.values.cells import as_text

from .cells import Cells, block, is_blank, is_empty, one_cell, shape

_RESULT_NAMES = {field.label.casefold(): name for name, field in RESULTS.items()} | {
    spelling: name for name in RESULTS for spelling in (name.replace("_", " "), name)
}


def setting_cells(settings: Cells) -> list[tuple[Any, Any]]:
    """The (name, value) pairs of a settings block, less its header and the rows with no value."""
    if settings is None:
        return []
    rows = block([*settings.items()] if isinstance(settings, Mapping) else settings)
    if is_blank(rows):
        return []
    if len(rows[0]) != 2:
        raise InputError(f"settings must be a block of two columns, name and value, not {shape(rows)}")
    for name, value in rows:
        if is_empty(name) and not is_empty(value):
            raise InputError(f"settings has the value {value} with no name: put its name to the left of it")
        # A row with no value is passed over, so a value in the wrong column would be lost.
        if not is_empty(name) and (not isinstance(name, str) or is_error(name) or "=" in name):
            raise InputError(
                f'settings has "{as_text(name)}" for a name: put names in its first column, and values '
                "in its second"
            )
    pairs = [(name, value) for name, value in rows if not is_empty(value)]
    return pairs[1:] if pairs and str(pairs[0][1]).strip().casefold() == "value" else pairs


def checked_settings(settings: Cells) -> dict[str, Any]:
    pairs = setting_cells(settings)
    return read_settings(pairs) if pairs else {}


def result_name(field: Cells, default: str) -> str:
    cell = None if field is None else one_cell(field, "field")
    if cell is None:
        return default
    typed = " ".join(str(cell).split()).casefold()
    if typed not in _RESULT_NAMES:
        near = get_close_matches(typed, RESULTS) or ["order_quantity", "reorder_point", "annual_cost"]
        raise InputError(f'field must name a result, such as {" or ".join(near)}, not "{cell}"')
    return _RESULT_NAMES[typed]
