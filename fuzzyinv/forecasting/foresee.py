"""The way in: a history and what the planner knows, to an Outlook."""

import numpy as np

from ..arrays import Floats
from ..inputs.faults import InputError
from ..inputs.history import History
from ..inputs.knowledge import Knowledge
from .learning import learn
from .outlook import Outlook, build_outlook, days_since


def foresee(history: History | None, known: Knowledge, weekly: Floats, weekly_sd: Floats) -> Outlook:
    """Forecast every item. `weekly` and `weekly_sd` stand in for an item that has too little history."""
    history = history or History(np.full((weekly.size, 1), np.nan), 7)
    if (gap := days_since(history, known.today)) < 0:
        raise InputError(f"today ({known.today}) must be after the history ends ({history.end})")
    groups = np.full(weekly.size, -1) if known.groups is None else known.groups
    return build_outlook(history, learn(history, groups), known.forecast, weekly, weekly_sd, gap)
