"""The values that a first plan starts from, until the planner settles each."""

from ..tables.settings import COST_SHARE, SPREAD_SHARE, Settings

STARTERS: Settings = {
    "lead_time_days": 14.0,
    "review_days": 7.0,
    "fill_rate_target": 0.95,
    "demand_model": "forecast",
    "order_cost": 0.0,
    "holding_rate": 0.25,
    COST_SHARE: 1.0,
    "unit_cost": 1.0,
    "lost_rate": 0.5,
    SPREAD_SHARE: 0.5,
}
