"""The worksheet functions: cells in, one call of the solver, cells out.

Each is also callable from Python, where a flat list is a column and `settings` may be a dict.

>>> components = [(20, 6, 0.4), (20, 6, 1.2), (16, 9, 5.0)]
>>> round(FUZZY_EOQ(600, 7, 200, 20, 50, 150, components, 0.5, field="annual_cost"), 2)
2941.68
>>> FUZZY_EOQ(600, 7, 200, -20, 50, 150, 28, 0.5)
'#INPUT! holding_cost must be above 0, not -20'
"""

from .catalogue import DEMAND_STATS, FUZZY_PLAN, ORDER_SCHEDULE
from .forecast import DEMAND_FORECAST
from .orders import ORDERS_TODAY
from .parts import (
    CRASH_COST,
    FUZZY_CENTROID,
    FUZZY_MEMBERSHIP,
    FUZZY_RATE,
    FUZZY_RATE_STATS,
    LEAD_TIME_TABLE,
    PSI,
    PSI_INV,
)
from .policies import FUZZY_COST, FUZZY_EOQ, FUZZY_POLICY, FUZZY_RANGE, FUZZY_TABLE

__all__ = [
    "CRASH_COST",
    "DEMAND_FORECAST",
    "DEMAND_STATS",
    "FUZZY_CENTROID",
    "FUZZY_COST",
    "FUZZY_EOQ",
    "FUZZY_MEMBERSHIP",
    "FUZZY_PLAN",
    "FUZZY_POLICY",
    "FUZZY_RANGE",
    "FUZZY_RATE",
    "FUZZY_RATE_STATS",
    "FUZZY_TABLE",
    "LEAD_TIME_TABLE",
    "ORDERS_TODAY",
    "ORDER_SCHEDULE",
    "PSI",
    "PSI_INV",
]
