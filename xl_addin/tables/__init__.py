"""Planners' files and ranges to checked columns.

A file or a range becomes a `Grid` of cells; `layout` finds a `Table` in it; `assembly` joins the tables
into a `Catalogue`. Only `formats` needs more than numpy, and only `read_files` imports it.
"""

from .catalogue import Catalogue, HistorySummary, Reading, Source
from .cells import is_error
from .files import FORMAT_VERSION, read_files
from .numbers import read_number, read_numbers
from .problems import Problem, TableError
from .ranges import read_ranges
from .sales import demand_stats
from .settings import read_settings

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
