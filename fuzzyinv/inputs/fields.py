"""Every input, declared once. Checks, help texts, headers, labels and the reference page read this."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats

# Outside these sizes a figure is a mistake, and products of inputs would overflow.
LARGEST = 1e15
SMALLEST = 1e-15
LONGEST_DAYS = 3650
YES_NO = ("yes", "no")


@dataclass(frozen=True)
class Field:
    """One input or result. `low` and `high` are allowed values unless `above` or `below` is set."""

    name: str
    label: str
    unit: str
    help: str
    low: float = 0.0
    high: float = LARGEST
    above: bool = False
    below: bool = False
    default: float | str | None = None
    choices: tuple[str, ...] = ()

    @property
    def is_text(self) -> bool:
        return not (self.unit or self.is_date)

    @property
    def is_date(self) -> bool:
        return self.name.endswith("date")

    @property
    def is_share(self) -> bool:
        return self.unit.startswith("share")

    @property
    def limits(self) -> str:
        """The allowed values in words, to follow "must be"."""
        if self.choices:
            return f"{', '.join(self.choices[:-1])} or {self.choices[-1]}"
        if self.high == LARGEST:
            if self.low == -LARGEST:
                return "a number"
            return f"above {self.low:g}" if self.above else f"{self.low:g} or more"
        if not (self.above or self.below):
            return f"from {self.low:g} to {self.high:g}"
        start = "above" if self.above else "at least"
        return f"{start} {self.low:g} and {'below' if self.below else 'at most'} {self.high:g}"

    def allows(self, values: Floats | float) -> Bools:
        """Which values are within the limits. NaN is not."""
        low = np.greater_equal(values, self.low + SMALLEST if self.above else self.low)
        return low & (values < self.high if self.below else values <= self.high)

    def complaint(self, value: float | str) -> str:
        """Why a value is refused, and the cure."""
        if isinstance(value, str):
            return f'{self.name} must be {self.limits if self.choices else "a number"}, not "{value}"'
        if np.isnan(value):
            return f"{self.name} is missing: give a number ({self.unit})"
        limits, hint = self.limits, ""
        if np.isinf(value):
            limits = "a finite number"
        elif self.high == LARGEST and abs(value) > LARGEST:
            limits = f"at most {LARGEST:g} in size"
        elif self.above and 0 < value < SMALLEST:
            limits = f"at least {SMALLEST:g}"
        elif self.is_share and value > 1 and self.allows(value / 100):
            hint = f" (for {value:g}% write {value / 100:g})"
        return f"{self.name} must be {limits}, not {value:.12g}{hint}"


def described(fields: Iterable[Field]) -> str:
    """A line for each field, for a docstring."""
    return "\n        ".join(f"{each.name} ({each.unit or each.limits}): {each.help}" for each in fields)


def by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


# fmt: off
ITEM = by_name(
    Field("annual_demand", "Annual demand", "units a year", "Expected demand in one year."),
    Field("weekly_sd", "Weekly spread of demand", "units", "Standard deviation of one week's demand."),
    Field("order_cost", "Order cost", "per order", "Fixed cost of placing and receiving one order."),
    Field("holding_cost", "Holding cost", "per unit a year", "Cost of keeping one unit in stock for a year.",
          above=True),
    Field("shortage_cost", "Shortage cost", "per unit short",
          "Cost of each unit short, whether backordered or lost. May be left out with a service target."),
    Field("lost_margin", "Lost margin", "per unit lost",
          "Profit given up on each unit lost, on top of the shortage cost. "
          "May be left out with a service target."),
    Field("lead_time_days", "Lead time", "days", "Days from placing an order to having it in stock.",
          high=LONGEST_DAYS),
    Field("lost_rate", "Lost rate, likely", "share, 0 to 1",
          "The most likely share of a shortage that is lost because the customer does not wait.", high=1),
    Field("lost_rate_low", "Lost rate, low", "share, 0 to 1",
          "The lowest believable lost rate. If left out, it equals the likely rate.", high=1),
    Field("lost_rate_high", "Lost rate, high", "share, 0 to 1",
          "The highest believable lost rate. If left out, it equals the likely rate.", high=1),
)
# An item's first six arguments, and the corners of its triangle, in their order.
COSTS = ("annual_demand", "weekly_sd", "order_cost", "holding_cost", "shortage_cost", "lost_margin")
RATES = ("lost_rate_low", "lost_rate", "lost_rate_high")

# Keyword arguments of `solve`. Each is also a column, a `--set` name and a worksheet setting.
SETTINGS = by_name(
    Field("min_safety_factor", "Least safety factor", "standard deviations",
          "The safety factor never goes below this. At 0, safety stock is never negative, except by the "
          "fraction that a whole reorder point drops.",
          low=-10, high=10, default=0.0),
    Field("weeks_per_year", "Weeks a year", "weeks", "Weeks in the year that annual demand covers.",
          low=1, high=54, default=52.0),
    Field("days_per_week", "Days a week", "days",
          "Lead-time days in one week: 7 for calendar days, 5 for working days.", low=1, high=7, default=7.0),
    Field("pack_size", "Pack size", "units", "Orders are whole multiples of this.",
          above=True),
    Field("min_order", "Minimum order", "units", "The smallest order allowed."),
    Field("max_order", "Maximum order", "units",
          "The largest order line allowed. A larger need becomes several lines.", above=True),
    Field("fill_rate_target", "Fill rate target", "share, 0 to 1",
          "The least share of demand to serve straight from stock.", high=1, above=True, below=True),
    Field("cycle_service_target", "Cycle service target", "share, 0 to 1",
          "The least share of order cycles with no stockout.", high=1, above=True, below=True),
    Field("lead_time_sd_days", "Spread of lead time", "days",
          "Standard deviation of the lead time, for an unreliable supplier.", high=LONGEST_DAYS, default=0.0),
    Field("demand_model", "Demand model", "",
          "normal is the paper's. distribution_free guards against the worst demand with the same mean and "
          "spread. history uses the item's own sales pattern. forecast follows its level, trend and season.",
          default="normal", choices=("normal", "distribution_free", "history", "forecast")),
    Field("current_order_quantity", "Order quantity today", "units",
          "The order quantity in use today, to show what the plan saves.", above=True),
    Field("current_reorder_point", "Reorder point today", "units",
          "The reorder point in use today, to show what the plan saves.", low=-LARGEST),
    Field("current_lead_time_days", "Lead time today", "days",
          "The lead time paid for today. If left out, it is the normal lead time.", high=LONGEST_DAYS),
    Field("on_hand", "On hand", "units", "Stock on hand now, less backorders, to show what to order today.",
          low=-LARGEST),
    Field("on_order", "On order", "units", "Units ordered and not yet received. If left out, it is 0."),
    Field("allocated", "Allocated", "units", "Units promised to customers and still to be sent."),
    Field("discontinued", "Discontinued", "", "yes orders nothing beyond what is owed to customers.",
          choices=YES_NO),
    Field("whole_units", "Whole units", "",
          "yes plans in whole units. If left out, it is yes under history and forecast when every sale is "
          "whole, and otherwise no.", choices=YES_NO),
    Field("review_days", "Days between orders", "days",
          "Days from one chance to order to the next, counted as the lead time is. Today is a chance. "
          "If left out, stock is watched all the time.", above=True, high=LONGEST_DAYS),
    Field("max_cover_days", "Most days of cover", "days",
          "An order and the safety stock together last no longer than this many calendar days, such as a "
          "shelf life.", above=True),
    Field("stock_budget", "Stock budget", "for all items",
          "The most that the stock on the shelves may be worth on average, at unit_cost.", above=True),
    Field("supplier_order_cost", "Supplier's order cost", "per purchase order",
          "Paid once for a purchase order, whatever its lines, such as freight. order_cost is still paid for "
          "each line. Of a supplier's items, the largest figure counts."),
    Field("min_stock", "Minimum stock", "units",
          "The stock expected just before a delivery is at least this, as for a display or a contract."),
    Field("like_share", "Share of the like item", "times its demand",
          "What a new item borrows of the demand of the item that it is like. If left out, it is all.",
          above=True, high=1000),
    Field("history_has_kits", "History has the kits", "",
          "yes if this item's demand already holds what it gave to kits or shops. If left out, the history "
          "is tested for that.", choices=YES_NO),
)

# Settings that turn a Lost sales table into a triangle.
ALPHAS = by_name(
    Field("alpha_low", "Alpha, low end", "share, 0 to 0.5",
          "The chance that the true lost rate is below the triangle made from observations.",
          high=0.5, above=True, default=0.05),
    Field("alpha_high", "Alpha, high end", "share, 0 to 0.5",
          "The chance that the true lost rate is above the triangle made from observations.",
          high=0.5, above=True, default=0.05),
)

SAMPLE = by_name(
    Field("mean", "Mean lost rate", "share, 0 to 1", "The mean of the observed lost rates.", high=1),
    Field("sd", "Spread of lost rates", "share, 0 to 1",
          "The sample standard deviation of the observed lost rates.", high=1),
    Field("count", "Observations", "count", "How many lost rates were observed.", low=2),
)

COMPONENT = by_name(
    Field("normal_days", "Normal duration", "days", "Days that this part of the lead time normally takes.",
          high=LONGEST_DAYS),
    Field("minimum_days", "Minimum duration", "days", "The fewest days to which it can be cut.",
          high=LONGEST_DAYS),
    Field("crash_cost_per_day", "Cost of a day saved", "per order per day",
          "The extra cost on each order for each day saved."),
)

# The policy that `evaluate` costs.
GIVEN_POLICY = by_name(
    Field("order_quantity", "Order quantity", "units", "How much is ordered each time.", above=True),
    Field("reorder_point", "Reorder point", "units",
          "An order is placed when stock on hand and on order falls to this.", low=-LARGEST),
    Field("crashed_to_days", "Lead time paid for", "days",
          "The lead time after crashing. If left out, it is the normal lead time.", high=LONGEST_DAYS),
)

LEVEL = Field("level", "Membership level", "0 to 1",
              "How believable a lost rate must be to count: 0 takes the whole triangle, 1 the likely rate.",
              high=1, default=0.0)

# Columns that only tables have.
TABLE_ONLY = by_name(
    Field("sku", "SKU", "", "The item's code. It is kept as text."),
    Field("lead_time_profile", "Lead-time profile", "", "The item's profile in the Lead times table."),
    Field("profile", "Profile", "", "The name that items use for this set of components."),
    Field("component", "Component", "", "The name of this part of the lead time."),
    Field("unit_cost", "Unit cost", "per unit",
          "The price of one unit. With holding_rate, stands in for holding_cost.", above=True),
    Field("holding_rate", "Holding rate", "share of unit cost a year",
          "With unit_cost, stands in for holding_cost.", high=1, above=True),
    Field("backorder_rate", "Backorder rate", "share, 0 to 1",
          "The share of a shortage that waits. Stands in for lost_rate, which is 1 minus this.", high=1),
    Field("backorder_rate_low", "Backorder rate, low", "share, 0 to 1",
          "Stands in for lost_rate_high, which is 1 minus this.", high=1),
    Field("backorder_rate_high", "Backorder rate, high", "share, 0 to 1",
          "Stands in for lost_rate_low, which is 1 minus this.", high=1),
    Field("date", "Date", "", "The day of the sale, or a day in its week or month."),
    Field("quantity", "Quantity", "units", "Units sold. A return is negative.", low=-LARGEST),
    Field("location", "Location", "", "The store or warehouse. With the SKU, it names an item."),
    Field("group", "Group", "", "Items of one group may share a season."),
    Field("supplier", "Supplier", "", "Who the item is bought from."),
    Field("launch_date", "Launch date", "", "The first day on sale. Earlier periods are no record."),
    Field("due_date", "Due date", "", "The first day on which the order can be sold."),
    Field("unit_factor", "Conversion factor", "stock units", "Stock units in one unit of this line.",
          above=True),
    Field("days_out_of_stock", "Days out of stock", "days", "Days on which the item could not be sold."),
    Field("min_quantity", "Smallest quantity", "units", "The smallest order that gets this price."),
    Field("min_order_value", "Minimum order value", "per order",
          "The least that one order to this supplier may be worth."),
)

# fmt: on

CODES = {name: code for code, name in enumerate(SETTINGS["demand_model"].choices)}
INPUTS = ITEM | SETTINGS | ALPHAS | SAMPLE | COMPONENT | GIVEN_POLICY | TABLE_ONLY | by_name(LEVEL)
