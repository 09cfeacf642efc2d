"""Planners' files and ranges to checked columns."""

from .catalogue import Catalogue, HistorySummary, Reading, Source
from .problems import Problem, TableError

FORMAT_VERSION = 1

__all__ = ["FORMAT_VERSION", "Catalogue", "HistorySummary", "Problem", "Reading", "Source", "TableError"]
