"""The inputs of the paper's Example 1, and its Table 1. TABLES has its Tables 2 and 3 as printed."""

from pathlib import Path

TABLES = Path(__file__).with_name("paper-tables.csv")

PAPER = {
    "annual_demand": 600.0,
    "weekly_sd": 7.0,
    "order_cost": 200.0,
    "holding_cost": 20.0,
    "shortage_cost": 50.0,
    "lost_margin": 150.0,
}
COMPONENTS = [[20.0, 6.0, 0.4], [20.0, 6.0, 1.2], [16.0, 9.0, 5.0]]
