"""The paper's Example 1 as arguments, and its Table 2 as printed."""

from tests.paper import COMPONENTS
from tests.paper import PAPER as COSTS

ITEM = COSTS | {"lead_time": COMPONENTS, "lost_rate": 0.5}
SKEWED = ITEM | {"lost_rate_low": 0.4, "lost_rate_high": 0.9}
CRISP_COST, SKEWED_COST = 2941.68, 2954.09

ITEMS = [["sku", *COSTS, "lost_rate"], ["A", *COSTS.values(), 0.5]]
LEAD_TIMES = [["normal_days", "minimum_days", "crash_cost_per_day"], *COMPONENTS]

# A sound call of each function, with every argument given.
_SETTINGS = {"settings": [["min_safety_factor", 0.0]]}
_TRIANGLE = {"low": 0.4, "likely": 0.5, "high": 0.9}
_ALPHAS = {"alpha_low": 0.1, "alpha_high": 0.05}
CALLS = {
    "FUZZY_EOQ": SKEWED | {"field": "reorder_point"} | _SETTINGS,
    "FUZZY_POLICY": SKEWED | _SETTINGS,
    "FUZZY_TABLE": SKEWED | _SETTINGS,
    "FUZZY_COST": {"order_quantity": 150.0, "reorder_point": 90.0}
    | SKEWED
    | {"crashed_to_days": 35.0, "field": "cost_high"}
    | _SETTINGS,
    "FUZZY_RANGE": SKEWED | {"level": 0.5} | _SETTINGS,
    "FUZZY_PLAN": {"items": ITEMS, "lead_times": LEAD_TIMES}
    | _SETTINGS
    | {
        "lost_sales": [["sku", "lost_rate"], ["A", 0.4], ["A", 0.6]],
        "history": [["sku", "Jan 2024", "Feb 2024", "Mar 2024"], ["A", 40.0, 60.0, 50.0]],
        "open_orders": [["sku", "quantity", "due_date"], ["A", 10.0, "2024-04-15"]],
        "in_stock": [["sku", "Jan 2024", "Feb 2024", "Mar 2024"], ["A", "yes", "no", "yes"]],
        "forecast": [["sku", "Apr 2024", "May 2024"], ["A", 55.0, 65.0]],
        "prices": [["sku", "min_quantity", "unit_cost"], ["A", 1.0, 80.0], ["A", 200.0, 78.0]],
        "suppliers": [["supplier", "min_order_value"], ["Acme", 500.0]],
        "table_1": [["sku", "start", "end", "uplift"], ["A", "2024-04-08", "2024-04-14", 2.0]],
        "table_2": [["sku", "order_date", "received_date"], ["A", "2024-01-01", "2024-02-26"]],
    }
    | {f"table_{number}": [[None]] for number in range(3, 11)},
    "DEMAND_STATS": {"periods": [[10.0, 12.0, 14.0]], "period": "week"} | _SETTINGS,
    "DEMAND_FORECAST": {
        "history": [["sku", "Jan 2024", "Feb 2024", "Mar 2024", "Apr 2024"], ["A", 40.0, 60.0, 50.0, 55.0]],
        "periods": 2.0,
        "settings": [["period", "month"]],
        "items": [["sku", "group"], ["A", "Tools"]],
        "sku": "A",
        "past_periods": 1.0,
        "in_stock": [["sku", "date", "in_stock"], ["A", "2024-01-10", "no"]],
        "promotions": [["sku", "start", "end", "uplift"], ["A", "2024-05-01", "2024-05-31", 2.0]],
    },
    "ORDERS_TODAY": {
        "results": [
            ["sku", "status", "order_today", "unit_cost"],
            ["A", "ok", 12.0, 2.5],
            ["B", "ok", 0.0, 4.0],
        ]
    },
    "PSI": {"k": 1.0},
    "PSI_INV": {"loss": 0.1},
    "LEAD_TIME_TABLE": {"components": COMPONENTS},
    "CRASH_COST": {"days": 35.0, "components": COMPONENTS},
    "FUZZY_RATE": {"observations": [[0.3], [0.5], [0.7]]} | _ALPHAS,
    "FUZZY_RATE_STATS": {"mean": 0.5, "sd": 0.195, "count": 6.0} | _ALPHAS,
    "FUZZY_CENTROID": _TRIANGLE,
    "FUZZY_MEMBERSHIP": {"x": 0.7} | _TRIANGLE,
}
CALLS["ORDER_SCHEDULE"] = CALLS["FUZZY_PLAN"] | {"settings": [["on_hand", 20.0]]}


def as_block(result):
    return [list(row) for row in result] if isinstance(result, list | tuple) else [[result]]


def refusals(result):
    return [cell for row in as_block(result) for cell in row if str(cell).startswith("#INPUT! ")]
