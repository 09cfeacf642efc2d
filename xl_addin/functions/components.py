"""A block of lead-time components, with or without a header row, names and empty rows."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from fuzzyinv.face import COMPONENT, SETTINGS, Fault, Floats, InputError, LeadTime
from xl_addin.tables import is_error, read_numbers
from xl_addin.tables.columns.headers import read_header, stated_period, words
from xl_addin.tables.kinds import LEAD_TIMES
from xl_addin.tables.kinds.lead_times import fill_uncuttable
from xl_addin.tables.values.cells import as_text, is_placeholder
from xl_addin.tables.values.units import factor, in_doubt

from .cells import Block, is_empty, shape

# Each field's column, and the unit of time that its header names.
Places = dict[str, tuple[int, str | None]]

# Words in a header that say its column is not the figure that we take from that position.
_HOURS = {"hour", "hours", "hrs"}
_MISLEADING = {
    "normal_days": _HOURS,
    "minimum_days": _HOURS | {"saved", "saving", "reduction", "cut", "crashable", "max", "maximum"},
    "crash_cost_per_day": _HOURS | {"total"},
}


def read_components(rows: Block, argument: str, settings: Mapping[str, Any]) -> LeadTime | None:
    """The lead time that a block describes, or None if it has no component. A fault raises InputError."""
    plain = len(rows[0]) == 3 and {float, int}.issuperset(map(type, chain.from_iterable(rows)))
    if plain:
        return _sound_lead_time(tuple(map(tuple, rows)))
    if not len(components := _numbers(rows, argument, settings)):
        return None
    _sound_lead_time(tuple(map(tuple, components)))
    # Empty rows were kept so far, so that a message counts components as the user does.
    return LeadTime(components[components[:, 0] > 0].tolist() or [(0, 0, 0)])


class _SoundLeadTime(LeadTime):
    """Checked once, since a formula copied down a column gives the same block each time."""

    def __init__(self, components: tuple[tuple[float, ...], ...]) -> None:
        super().__init__(components)
        if faults := super().faults():
            raise InputError("; ".join(fault.message for fault in faults))
        self._breakpoints = super().breakpoints()

    def faults(self) -> list[Fault]:
        return []

    def breakpoints(self) -> tuple[Floats, Floats]:
        return self._breakpoints


_sound_lead_time = lru_cache(16)(_SoundLeadTime)


def _numbers(rows: Block, argument: str, settings: Mapping[str, Any]) -> Any:
    """The three numbers of each row under the header, with zeros for an empty row."""
    filled = [at for at, row in enumerate(rows) if not all(map(is_empty, row))]
    header = rows[filled[0]] if filled and _is_header(rows[filled[0]]) else None
    body = rows[filled[0] + bool(header) : filled[-1] + 1] if filled else []
    if not body:
        return []
    places = _places(header, body, argument)
    components, names = np.empty((len(body), 3)), [""] * len(body)
    calendar = [settings.get(name, SETTINGS[name].default) for name in ("weeks_per_year", "days_per_week")]
    for at, name in enumerate(COMPONENT):
        index, period = places[name]
        if in_doubt(name, period, theirs := places["normal_days"][1]):
            raise InputError(
                f"{argument} has normal_days in {theirs}s: put a unit in the header of {name} too"
            )
        values, unread = read_numbers([row[index] for row in body], name, settings.get("decimal"))
        if unread:
            raise InputError(f"component {min(unread) + 1}: {unread[min(unread)]}")
        components[:, at] = values * factor(name, period, *calendar)
    fill_uncuttable(components)
    if "component" in places:
        names = [as_text(row[places["component"][0]]) for row in body]
    if total := next((name for name in names if {"total", "totals", "sum"} & set(words(name))), None):
        raise InputError(f'{argument} takes in the row "{total}": leave totals out of the range')
    # A row that is only numbered is empty. One with a name lacks its figures, which is a fault.
    empty = np.isnan(components).all(axis=1) & np.array([not name.strip("0123456789.") for name in names])
    components[empty] = 0.0
    return [] if empty.all() else components


def _is_header(row: Any) -> bool:
    """Words in all the last three cells, or three of our headers anywhere."""
    texts = [cell if isinstance(cell, str) and not is_error(cell) else "" for cell in row]
    wordy = all(any(map(str.isalpha, text)) and not any(map(str.isdigit, text)) for text in texts[-3:])
    # A component that has no figures yet must not be dropped as a header.
    unfilled = len(set(texts[-3:])) == 1 or any(map(is_placeholder, texts[-3:]))
    return (wordy and not unfilled) or _recognised(texts).keys() >= COMPONENT.keys()


def _recognised(header: Any) -> Places:
    found = ((index, read_header(as_text(cell), LEAD_TIMES)) for index, cell in enumerate(header))
    return {known.field: (index, known.period) for index, known in reversed(list(found)) if known}


def _places(header: Any, body: Block, argument: str) -> Places:
    """By the header where it names all three figures, and else by position."""
    known = _recognised(header or ())
    if "profile" in known and len({as_text(row[known["profile"][0]]) for row in body} - {""}) > 1:
        raise InputError(f"{argument} holds several profiles: give the rows of one, or use FUZZY_PLAN")
    if known.keys() >= COMPONENT.keys():
        return known
    width = len(body[0])
    if width != 3 and not (width == 4 and ("component" in known or _are_names([row[0] for row in body]))):
        days = "days in one column, or " if argument == "lead_time" else ""
        raise InputError(
            f"{argument} must be {days}three columns (normal days, minimum days, cost a day) after any "
            f"column of names, not {shape(body)}"
        )
    places: Places = {"component": (0, None)} if width == 4 else {}
    for index, name in enumerate(COMPONENT, width - 3):
        text = as_text(header[index]) if header else ""
        misplaced = any(place == index and other != name for other, (place, _) in known.items())
        if misplaced or _MISLEADING[name] & set(words(text)):
            raise InputError(f'{argument} has the header "{text}" over {name}: use {", ".join(COMPONENT)}')
        places[name] = index, stated_period(text)
    return places


def _are_names(cells: list[Any]) -> bool:
    """Words, or the rows' numbers. Other figures could be normal days, with a stray column at the end."""
    given = [as_text(cell) for cell in cells if not is_empty(cell)]
    numbered = sorted(given) == sorted(map(str, range(1, len(given) + 1)))
    return numbered or any(character.isalpha() for text in given for character in text)
