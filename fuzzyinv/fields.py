"""Every input, declared once. Checks, help texts, headers, labels and the reference page read this."""

from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Floats

UNITS = "#,##0.0"
MONEY = "#,##0.00"
PRICE = "#,##0.00##"
DAYS = "#,##0"
SHARE = "0.0%"
FACTOR = "0.0000"
TEXT = "@"

# Outside these sizes a figure is a mistake, and products of inputs would overflow.
LARGEST = 1e15
SMALLEST = 1e-15
LONGEST_DAYS = 3650


@dataclass(frozen=True)
class Field:
    """One input or result. `low` and `high` are allowed values unless `above` or `below` is set."""

    name: str
    label: str
    unit: str
    help: str
    number_format: str = UNITS
    low: float = 0.0
    high: float = LARGEST
    above: bool = False
    below: bool = False
    default: float | str | None = None
    choices: tuple[str, ...] = ()

    @property
    def aliases(self) -> tuple[str, ...]:
        """Other headers that mean this field, the plainest first."""
        return tuple(filter(None, _ALIASES.get(self.name, "").split(", ")))

    @property
    def is_text(self) -> bool:
        return self.number_format == TEXT

    @property
    def is_share(self) -> bool:
        return self.number_format == SHARE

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


def by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


# fmt: off
ITEM = by_name(
    Field("annual_demand", "Annual demand", "units a year", "Expected demand in one year."),
    Field("weekly_sd", "Weekly spread of demand", "units", "Standard deviation of one week's demand."),
    Field("order_cost", "Order cost", "per order", "Fixed cost of placing and receiving one order.", MONEY),
    Field("holding_cost", "Holding cost", "per unit a year", "Cost of keeping one unit in stock for a year.",
          PRICE, above=True),
    Field("shortage_cost", "Shortage cost", "per unit short",
          "Cost of each unit short, whether backordered or lost. May be left out with a service target.",
          PRICE),
    Field("lost_margin", "Lost margin", "per unit lost",
          "Profit given up on each unit lost, on top of the shortage cost. "
          "May be left out with a service target.", PRICE),
    Field("lead_time_days", "Lead time", "days", "Days from placing an order to having it in stock.",
          DAYS, high=LONGEST_DAYS),
    Field("lost_rate", "Lost rate, likely", "share, 0 to 1",
          "The most likely share of a shortage that is lost because the customer does not wait.",
          SHARE, high=1),
    Field("lost_rate_low", "Lost rate, low", "share, 0 to 1",
          "The lowest believable lost rate. If left out, it equals the likely rate.", SHARE, high=1),
    Field("lost_rate_high", "Lost rate, high", "share, 0 to 1",
          "The highest believable lost rate. If left out, it equals the likely rate.", SHARE, high=1),
)
# An item's first six arguments, and the corners of its triangle, in their order.
COSTS = ("annual_demand", "weekly_sd", "order_cost", "holding_cost", "shortage_cost", "lost_margin")
RATES = ("lost_rate_low", "lost_rate", "lost_rate_high")

# Keyword arguments of `solve`. Each is also a column, a `--set` name and a worksheet setting.
SETTINGS = by_name(
    Field("min_safety_factor", "Least safety factor", "standard deviations",
          "The safety factor never goes below this. At 0, safety stock is never negative.",
          "0.00", low=-10, high=10, default=0.0),
    Field("weeks_per_year", "Weeks a year", "weeks", "Weeks in the year that annual demand covers.",
          "0.0", low=1, high=54, default=52.0),
    Field("days_per_week", "Days a week", "days",
          "Lead-time days in one week: 7 for calendar days, 5 for working days.",
          "0.0", low=1, high=7, default=7.0),
    Field("pack_size", "Pack size", "units", "Orders are whole multiples of this. 1 gives whole units.",
          above=True),
    Field("min_order", "Minimum order", "units", "The smallest order allowed."),
    Field("max_order", "Maximum order", "units", "The largest order allowed.", above=True),
    Field("fill_rate_target", "Fill rate target", "share, 0 to 1",
          "The least share of demand to serve straight from stock.", SHARE, high=1, above=True, below=True),
    Field("cycle_service_target", "Cycle service target", "share, 0 to 1",
          "The least share of order cycles with no stockout.", SHARE, high=1, above=True, below=True),
    Field("lead_time_sd_days", "Spread of lead time", "days",
          "Standard deviation of the lead time, for an unreliable supplier.",
          "0.0", high=LONGEST_DAYS, default=0.0),
    Field("demand_model", "Demand model", "",
          "normal is the paper's. distribution_free guards against the worst demand with the same mean and "
          "spread. history uses the item's own sales pattern.",
          TEXT, default="normal", choices=("normal", "distribution_free", "history")),
    Field("current_order_quantity", "Order quantity today", "units",
          "The order quantity in use today, to show what the plan saves.", above=True),
    Field("current_reorder_point", "Reorder point today", "units",
          "The reorder point in use today, to show what the plan saves.", low=-LARGEST),
    Field("current_lead_time_days", "Lead time today", "days",
          "The lead time paid for today. If left out, it is the normal lead time.", DAYS, high=LONGEST_DAYS),
    Field("on_hand", "On hand", "units", "Stock on hand now, less backorders, to show what to order today.",
          low=-LARGEST),
    Field("on_order", "On order", "units", "Units ordered and not yet received. If left out, it is 0."),
)

# Settings that turn a Lost sales table into a triangle.
ALPHAS = by_name(
    Field("alpha_low", "Alpha, low end", "share, 0 to 0.5",
          "The chance that the true lost rate is below the triangle made from observations.",
          SHARE, high=0.5, above=True, default=0.05),
    Field("alpha_high", "Alpha, high end", "share, 0 to 0.5",
          "The chance that the true lost rate is above the triangle made from observations.",
          SHARE, high=0.5, above=True, default=0.05),
)

SAMPLE = by_name(
    Field("mean", "Mean lost rate", "share, 0 to 1", "The mean of the observed lost rates.", SHARE, high=1),
    Field("sd", "Spread of lost rates", "share, 0 to 1",
          "The sample standard deviation of the observed lost rates.", SHARE, high=1),
    Field("count", "Observations", "count", "How many lost rates were observed.", "0", low=2),
)

COMPONENT = by_name(
    Field("normal_days", "Normal duration", "days", "Days that this part of the lead time normally takes.",
          DAYS, high=LONGEST_DAYS),
    Field("minimum_days", "Minimum duration", "days", "The fewest days to which it can be cut.",
          DAYS, high=LONGEST_DAYS),
    Field("crash_cost_per_day", "Cost of a day saved", "per order per day",
          "The extra cost on each order for each day saved.", MONEY),
)

# The policy that `evaluate` costs.
GIVEN_POLICY = by_name(
    Field("order_quantity", "Order quantity", "units", "How much is ordered each time.", above=True),
    Field("reorder_point", "Reorder point", "units",
          "An order is placed when stock on hand and on order falls to this.", low=-LARGEST),
    Field("crashed_to_days", "Lead time paid for", "days",
          "The lead time after crashing. If left out, it is the normal lead time.", DAYS, high=LONGEST_DAYS),
)

LEVEL = Field("level", "Membership level", "0 to 1",
              "How believable a lost rate must be to count: 0 takes the whole triangle, 1 the likely rate.",
              "0.00", high=1, default=0.0)

# Columns that only tables have.
TABLE_ONLY = by_name(
    Field("sku", "SKU", "", "The item's code. It is kept as text.", TEXT),
    Field("lead_time_profile", "Lead-time profile", "", "The item's profile in the Lead times table.", TEXT),
    Field("profile", "Profile", "", "The name that items use for this set of components.", TEXT),
    Field("component", "Component", "", "The name of this part of the lead time.", TEXT),
    Field("unit_cost", "Unit cost", "per unit", "With holding_rate, stands in for holding_cost.",
          PRICE, above=True),
    Field("holding_rate", "Holding rate", "share of unit cost a year",
          "With unit_cost, stands in for holding_cost.", SHARE, high=1, above=True),
    Field("backorder_rate", "Backorder rate", "share, 0 to 1",
          "The share of a shortage that waits. Stands in for lost_rate, which is 1 minus this.",
          SHARE, high=1),
    Field("backorder_rate_low", "Backorder rate, low", "share, 0 to 1",
          "Stands in for lost_rate_high, which is 1 minus this.", SHARE, high=1),
    Field("backorder_rate_high", "Backorder rate, high", "share, 0 to 1",
          "Stands in for lost_rate_low, which is 1 minus this.", SHARE, high=1),
    Field("date", "Date", "", "The day of the sale, or a day in its week or month.", "yyyy-mm-dd"),
    Field("quantity", "Quantity", "units", "Units sold. A return is negative.", low=-LARGEST),
)

# Headers are matched without regard to case, spaces or punctuation, and may have a unit before or after.
_ALIASES = {
    "sku": "sku code, sku id, sku no, sku number, item code, item no, item number, item id, part no, "
           "part number, part code, part id, stock code, stock no, product code, product id, product no, "
           "product number, article no, article number, material no, material number, code, item, part, "
           "product, article, material, id",
    "annual_demand": "demand, usage, consumption, units sold, sales units, sales qty, forecast",
    "weekly_sd": "sd, std, stdev, std dev, standard deviation, std deviation, sigma, demand spread",
    "order_cost": "ordering cost, cost per order, fixed order cost, fixed ordering cost, setup cost, "
                  "reorder cost, order costs, ordering costs",
    "holding_cost": "carrying cost, inventory holding cost, inventory carrying cost, storage cost, "
                    "holding costs",
    "shortage_cost": "stockout cost, backorder cost, shortage penalty, stockout penalty, penalty cost",
    "lost_margin": "lost profit, lost sale cost, lost sales cost, marginal profit, unit margin",
    "lead_time_days": "lt, supplier lead time, delivery time, replenishment lead time, delivery lead time",
    "lost_rate": "lost sales rate, lost sale rate, lost share, lost fraction, observed lost rate, "
                 "likely lost rate",
    "lost_rate_low": "lost rate min, min lost rate, low lost rate, lost sales rate low",
    "lost_rate_high": "lost rate max, max lost rate, high lost rate, lost sales rate high",
    "min_safety_factor": "minimum safety factor",
    "pack_size": "pack, pack qty, pack quantity, case pack, case size, case qty, carton size, carton qty, "
                 "order multiple, units per case",
    "min_order": "moq, min order qty, min order quantity, minimum order qty, minimum order quantity",
    "max_order": "max order qty, max order quantity, maximum order qty, maximum order quantity",
    "fill_rate_target": "target fill rate",
    "cycle_service_target": "target cycle service, cycle service level, cycle service level target, csl",
    "lead_time_sd_days": "lead time sd, lead time std, lead time stdev, lead time std dev, lt sd, "
                         "lead time standard deviation, sd of lead time",
    "current_order_quantity": "current order qty, current eoq, current lot size",
    "current_reorder_point": "current rop, current reorder level",
    "current_lead_time_days": "current lead time",
    "on_hand": "stock on hand, quantity on hand, on hand stock, in stock, current stock, soh, qoh",
    "on_order": "stock on order, quantity on order, open orders",
    "normal_days": "normal, normal time, normal lead time, duration",
    "minimum_days": "minimum, min, minimum time, min duration, minimum lead time, crashed duration",
    "crash_cost_per_day": "crash cost, crashing cost, expedite cost, expediting cost, cost per day, "
                          "cost a day",
    "lead_time_profile": "profile, lt profile",
    "profile": "lead time profile, profile name, lt profile",
    "component": "component name, lead time component, stage, step, activity",
    "unit_cost": "cost per unit, cost price, purchase price, purchase cost, standard cost, item cost",
    "holding_rate": "carrying rate, holding cost rate, carrying cost rate",
    "backorder_rate": "backorder share, backorder fraction, backlog rate",
    "date": "invoice date, sales date, sale date, order date, transaction date, posting date, ship date, "
            "date sold, timestamp, day, week, week starting, week start, week commencing, week ending, "
            "week no, week number, month, year month, year week, period",
    "quantity": "qty, quantity sold, qty sold, units sold, sold, sales qty, sales quantity, sales units, "
                "order qty, qty shipped, units, demand, usage, sales",
}
# fmt: on

INPUTS = ITEM | SETTINGS | ALPHAS | SAMPLE | COMPONENT | GIVEN_POLICY | TABLE_ONLY | by_name(LEVEL)
