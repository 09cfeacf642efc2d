"""Ouyang and Chang's (Q, r, L) inventory model with a fuzzy lost-sales rate. Arrays in, arrays out.

Only the names below are public. The modules behind them may change.
"""

from .api import evaluate, solve
from .demand import History
from .doubt import Range
from .faults import Fault, InputError
from .fuzzy import Triangular
from .leadtime import LeadTime
from .loss import psi, psi_inv
from .policy import Policy, Table
from .reality import Comparison, RealityCheck, reality_check
from .simulation import Replay, replay

__all__ = [
    "Comparison",
    "Fault",
    "History",
    "InputError",
    "LeadTime",
    "Policy",
    "Range",
    "RealityCheck",
    "Replay",
    "Table",
    "Triangular",
    "evaluate",
    "psi",
    "psi_inv",
    "reality_check",
    "replay",
    "solve",
]
