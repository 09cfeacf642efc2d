"""The Locations table: which location each one draws from, for all its items at once."""

import numpy as np

from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..declaration import LOCATIONS, Kind
from ..faults import checked
from ..known import Known, Part
from ..layers import Layer, Tier
from ..links import location_rows


def _read(table: InputTable, known: Known) -> Part:
    """`links` reads supplied_by. Here is the time to move, which beats a list that has no locations."""
    if "lead_time_days" not in table:
        return Part()
    rows, (days, faults) = location_rows(known.keys, table), checked(table, "lead_time_days")
    rows[~known.linked("supplied_by")[0]] = -1
    for layer, wins in known.layers.winners("lead_time_days", Tier.LINES):
        rows[wins & (layer.table is not None and "location" in layer.table)] = -1
    problems = known.keys.refusing_rows(table, faults, rows, np.arange(len(rows))) if faults else []
    return Part(
        [Layer(Tier.DETAIL, {"lead_time_days": np.append(days, np.nan)[rows]}, table)], problems=problems
    )


def _recognise(seen: Sighting) -> bool:
    return seen.table(LOCATIONS) is not None and not seen.names_items


KIND = Kind(
    LOCATIONS,
    "the location that each one is supplied_by, and the days to move",
    fields=("location", "supplied_by", "lead_time_days"),
    required=("location", "supplied_by"),
    read=_read,
    recognise=_recognise,
    headers={"lead_time_days": "transfer time, transit time, transfer days, transit days"},
    most_rows=100_000,
)
