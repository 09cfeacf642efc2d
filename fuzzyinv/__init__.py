"""Ouyang and Chang's (Q, r, L) inventory model with a fuzzy lost-sales rate. Arrays in, arrays out.

Only the names below are public. The modules behind them may change.
"""

from .api import evaluate, solve
from .demand.normal import psi, psi_inv
from .forecasting.bands import Forecast, forecast
from .fuzzy import Triangular
from .inputs.faults import Fault, InputError
from .inputs.history import History
from .inputs.open_orders import OpenOrders
from .inputs.prices import Prices
from .inputs.promotions import Promotions
from .leadtime import LeadTime
from .replay.backtest import Backtest, backtest
from .replay.comparison import Comparison
from .replay.reality import RealityCheck, reality_check
from .replay.simulator import Replay, replay
from .results.policy import Policy, Table
from .results.purchases import PurchaseOrder
from .results.regret import Range
from .results.schedule import Schedule

__version__ = "0.1.0"
__all__ = [
    "Backtest",
    "Comparison",
    "Fault",
    "Forecast",
    "History",
    "InputError",
    "LeadTime",
    "OpenOrders",
    "Policy",
    "Prices",
    "Promotions",
    "PurchaseOrder",
    "Range",
    "RealityCheck",
    "Replay",
    "Schedule",
    "Table",
    "Triangular",
    "backtest",
    "evaluate",
    "forecast",
    "psi",
    "psi_inv",
    "reality_check",
    "replay",
    "solve",
]
