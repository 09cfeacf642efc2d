"""Ouyang and Chang's (Q, r, L) inventory model with a fuzzy lost-sales rate. Arrays in, arrays out.

Only the names below are public. The modules behind them may change.
"""

from .api import evaluate, solve
from .demand.normal import psi, psi_inv
from .forecasting.bands import Forecast, forecast
from .forecasting.findings import DemandFindings
from .fuzzy import Triangular
from .inputs.faults import Fault, InputError
from .inputs.history import History
from .inputs.links import Kits
from .inputs.offers import Offers
from .inputs.order_days import Closures
from .inputs.prices import Prices
from .inputs.promotions import Promotions
from .inputs.stock_lists import CustomerOrders, OpenOrders, StockLots
from .leadtime import LeadTime
from .ordering.chain import Transfers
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
    "Closures",
    "Comparison",
    "CustomerOrders",
    "DemandFindings",
    "Fault",
    "Forecast",
    "History",
    "InputError",
    "Kits",
    "LeadTime",
    "Offers",
    "OpenOrders",
    "Policy",
    "Prices",
    "Promotions",
    "PurchaseOrder",
    "Range",
    "RealityCheck",
    "Replay",
    "Schedule",
    "StockLots",
    "Table",
    "Transfers",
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
