"""The inputs that the templates start with: those of Ouyang and Chang's examples."""

from fuzzyinv.face import SETTINGS

from .engines.interface import PAPER_SETTINGS

ITEM = {
    "annual_demand": 600.0,
    "weekly_sd": 7.0,
    "order_cost": 200.0,
    "holding_cost": 20.0,
    "shortage_cost": 50.0,
    "lost_margin": 150.0,
    "lost_rate": 0.5,
}
DEFAULTS = {name: float(SETTINGS[name].default or 0) for name in PAPER_SETTINGS}
COMPONENTS = [(20, 6, 0.4), (20, 6, 1.2), (16, 9, 5.0)]
# The paper only numbers its components.
COMPONENT_NAMES = ["Order handling", "Production", "Transport"]
NAMED_COMPONENTS = [(name, *numbers) for name, numbers in zip(COMPONENT_NAMES, COMPONENTS, strict=True)]
DELTAS = [(0.2, 0.2), (0.1, 0.4), (0.4, 0.1)]
SAMPLE = {"mean": 0.5, "sd": 0.195, "count": 6, "alpha_low": 0.10, "alpha_high": 0.05}
