"""The results and notes that say what the history showed: promotions, holidays, stockouts and lost sales."""

import numpy as np

from ..arrays import Bools, Floats
from ..forecasting.findings import DemandFindings
from ..inputs.arguments import Inputs

# Each result, and its name in a MeasuredRate.
RESULTS = {"measured_lost_rate": "likely", "measured_lost_rate_low": "low", "measured_lost_rate_high": "high"}


def findings(inputs: Inputs) -> DemandFindings:
    """Only those of the items that are planned from their forecast."""
    if inputs.outlook is None:
        return DemandFindings.none()
    found = vars(inputs.outlook.found()).values()
    return DemandFindings(*(part.take(inputs.foreseen[part.item]) for part in found))


def has_measured_rate(inputs: Inputs) -> bool:
    return inputs.measured is not None or bool(inputs.measured_rate and inputs.measured_rate.enough.any())


def measured_rate(inputs: Inputs, name: str) -> Floats:
    if (rate := inputs.measured_rate) is None:
        return np.full(inputs.count, np.nan)
    return np.where(rate.enough, getattr(rate, RESULTS[name]), np.nan)


def learned_notes(inputs: Inputs) -> dict[str, Bools]:
    """Texts for the items' notes, and the items that each is for."""
    notes = findings(inputs).notes(inputs.count) if inputs.outlook else {}
    if (promotions := inputs.known.promotions) is not None:
        text = "Its promotions are not used. To plan with them, set demand_model to forecast"
        notes[text] = (np.bincount(promotions.item, minlength=inputs.count) > 0) & ~inputs.foreseen
    if inputs.measured is not None and inputs.measured_rate is not None:
        asked = inputs.measured & inputs.bought
        notes |= {text: rows & asked for text, rows in inputs.measured_rate.notes().items()}
    return {f"{text}.": rows for text, rows in notes.items()}
