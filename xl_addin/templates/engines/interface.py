"""What the layout asks of an edition: the visible sheets are the same, and only Working differs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from fuzzyinv.face import SETTINGS, Field

from ..drawing.formula import ColumnRefs, Refs

# The settings that have a value in the paper too.
PAPER_SETTINGS = ("min_safety_factor", "weeks_per_year", "days_per_week")
# The settings that My item has cells for.
MY_ITEM_SETTINGS = {name: SETTINGS[name] for name in list(SETTINGS)[: list(SETTINGS).index("on_order") + 1]}
CURRENT = ("current_order_quantity", "current_reorder_point", "current_lead_time_days", "on_hand", "on_order")
RANGE = tuple(
    f"best_{name}_{end}"
    for name in ("order_quantity", "reorder_point", "annual_cost")
    for end in ("low", "high")
)


@dataclass(frozen=True)
class ComponentRefs:
    """References to a lead time's components as Working lists them, with empty text in unused rows."""

    block: str  # Normal days, minimum days and cost a day.
    spare_days: str
    price: str
    turn: str  # 1 for the first component to be cut.
    days_before: str  # Days saved by the components whose turn is earlier.
    normal_days: str
    minimum_days: str
    problem: str


@dataclass(frozen=True)
class PolicyRefs:
    results: Refs
    table: ColumnRefs
    problem: str  # Empty text, or why the results must not be shown.


class Engine(Protocol):
    """Each method adds its steps to Working, and returns references to the outcome."""

    settings: dict[str, Field]

    def offers(self, result: str) -> bool:
        """Whether `solve` can give this result."""

    def breakpoints(self, parts: ComponentRefs) -> ColumnRefs:
        """lead_time_days and crash_cost, longest first."""

    def crash_cost(self, days: str, parts: ComponentRefs) -> str:
        """R(L)."""

    def triangle(self, sample: Refs) -> Refs:
        """The three RATES from mean, sd, count, alpha_low and alpha_high, or t_low and t_high."""

    def solve(self, title: str, item: Refs, parts: ComponentRefs, wanted: Sequence[str]) -> PolicyRefs:
        """The paper's table and the `wanted` results. `item` has the item's fields and any settings."""
