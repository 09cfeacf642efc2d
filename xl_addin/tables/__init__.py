"""Planners' files and ranges to checked columns.

`formats` makes a `Grid` of cells, in which `columns` finds an `InputTable` of one of the `kinds`. `join` then
makes a `Catalogue`: `stack` puts each kind's tables together, `keys` says which item a row means, and
`layers` which source wins. Only `formats` needs more than numpy, and only the reading of files imports it.
"""

from .catalogue import Catalogue, HistorySummary, Reading, Source
from .files.reading import read_files
from .files.recipe import FORMAT_VERSION
from .history.sales import demand_stats
from .problems import Problem, TableError
from .ranges import read_ranges
from .settings import read_settings
from .values.cells import is_error
from .values.numbers import read_number, read_numbers

__all__ = [
    "FORMAT_VERSION",
    "Catalogue",
    "HistorySummary",
    "Problem",
    "Reading",
    "Source",
    "TableError",
    "demand_stats",
    "is_error",
    "read_files",
    "read_number",
    "read_numbers",
    "read_ranges",
    "read_settings",
]
