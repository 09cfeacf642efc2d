"""What a planner should know about an item that was planned."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .figures import Figures
from .models import CODES
from .windows import history_notes

NO_DEMAND = "No demand: order nothing."


def notes(figures: Figures, optimised: bool) -> NDArray[Any]:
    items, choice = figures.items, figures.choice
    at_floor = (choice.sd > 0) & (np.abs(choice.safety_factor() - items.least_factor()) < 1e-12)
    cases = {
        "More safety stock would not pay, so the floor min_safety_factor holds.": at_floor & optimised,
        "Ordering is free, so order as demand comes. Set pack_size or min_order for a lot size.": (
            choice.quantity == 0
        ),
    }
    from_history = np.full(len(items), items.model == CODES["history"])
    if from_history.any():
        cases |= {text: applies & from_history for text, applies in history_notes(items).items()}
    code = sum(applies.astype(np.intp) << place for place, applies in enumerate(cases.values()))
    texts = [
        " ".join(text for place, text in enumerate(cases) if mix >> place & 1)
        for mix in range(2 ** len(cases))
    ]
    return np.array(texts, dtype=object)[code]
