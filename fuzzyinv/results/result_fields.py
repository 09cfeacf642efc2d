"""Every result, declared once. Each is an attribute of `Policy`."""

from ..inputs.fields import Field, by_name

# fmt: off
# The columns of every results table, after the SKU.
STANDARD = by_name(
    Field("status", "Status", "", "ok, no_demand or error."),
    Field("order_quantity", "Order quantity", "units", "How much to order each time."),
    Field("reorder_point", "Reorder point", "units", "Order when stock on hand and on order falls to this."),
    Field("lead_time_days", "Lead time", "days", "The lead time worth paying for."),
    Field("safety_factor", "Safety factor", "standard deviations",
          "Safety stock, in standard deviations of lead-time demand."),
    Field("safety_stock", "Safety stock", "units",
          "The reorder point less the expected demand over the lead time and half of any review period."),
    Field("annual_cost", "Annual cost", "a year", "Expected cost, at the centroid of the lost rate."),
    Field("cost_low", "Cost, low end", "a year", "The same policy's cost at the low lost rate."),
    Field("cost_high", "Cost, high end", "a year", "The same policy's cost at the high lost rate."),
    Field("fill_rate", "Fill rate", "share of demand", "Demand served straight from stock."),
    Field("cycle_service", "Cycle service", "share of cycles", "Order cycles with no stockout."),
    Field("note", "Note", "", "What to know about this row, or why it was refused."),
    Field("annual_ordering_cost", "Ordering", "a year", "The part of the cost spent on orders."),
    Field("annual_holding_cost", "Holding", "a year", "The part spent on keeping stock."),
    Field("annual_shortage_cost", "Shortage", "a year", "The part spent on units short."),
    Field("annual_lost_margin", "Lost margin", "a year", "The part given up on sales lost."),
    Field("annual_crash_cost", "Expediting", "a year", "The part spent on the shorter lead time."),
    Field("crash_saving", "Shorter lead time saves", "a year",
          "The best cost at the normal lead time, less the annual cost."),
    Field("normal_lead_time_days", "Normal lead time", "days", "The lead time with nothing crashed."),
)

# Columns that appear only when their input was given.
OPTIONAL = by_name(
    Field("max_regret", "Cost of not knowing the lost rate", "a year",
          "The most that this policy costs above the best one, if the true lost rate is anywhere in the "
          "triangle. Appears with lost_rate_low or lost_rate_high."),
    Field("target_cost", "Cost of the target", "a year",
          "The annual cost, less the best cost with no service target. Appears with a target."),
    Field("caution_cost", "Cost of caution", "a year",
          "What this policy costs above the best one if demand is normal after all. "
          "Appears with demand_model distribution_free."),
    Field("current_cost", "Cost today", "a year",
          "The annual cost of today's policy. Appears with current_order_quantity and "
          "current_reorder_point."),
    Field("current_saving", "Saving on today", "a year",
          "The cost today less the annual cost, with any change in the price of the goods. It can be "
          "negative where today's policy breaks a rule or misses a target."),
    Field("order_today", "Order today", "units",
          "The item's own need: as many order quantities as lift stock on hand and on order, less what is "
          "allocated, above the reorder point. Appears with on_hand."),
    Field("lead_time_forecast", "Forecast, lead time", "units",
          "The demand expected over the lead time. Appears with demand_model forecast."),
    Field("annual_forecast", "Forecast, next year", "units",
          "The demand expected over the next year. Appears with demand_model forecast."),
    Field("forecast_error", "Forecast error", "share of demand",
          "How far the forecast for the next period was off, over the last 13 periods. Appears with "
          "demand_model forecast."),
    Field("days_of_cover", "Days of cover", "days",
          "How long the stock on hand lasts at the forecast. Appears with a forecast and on_hand."),
    Field("days_to_stockout", "Runs out in", "days",
          "When stock is expected to run out, with the open orders and without today's. Appears with a "
          "forecast and on_hand."),
    Field("expedite_days", "Expedite by", "days",
          "The days to take off the normal lead time of today's order. Appears with a forecast, on_hand and "
          "a lead time that can be shortened."),
    Field("expedite_cost", "Cost of expediting", "for this order", "What expediting today's order costs."),
    Field("expedite_saving", "Expediting saves", "for this order",
          "The shortage that it prevents, less its cost. Empty if a shortage has no cost."),
    Field("price_paid", "Price paid", "per unit",
          "The price at the order quantity, or its mean where orders vary in size. Appears with prices."),
    Field("price_saving", "Price breaks save", "a year",
          "What the plan saves, goods included, against one that ignores the breaks. Appears with prices."),
    Field("budget_saving", "More budget saves", "a year for each unit of money",
          "What one more unit of money in the budget would save a year. It is the same for every item. "
          "Appears with stock_budget."),
)

# Optional columns that come last in a results table, after the user's own, so that no earlier one moves.
APPENDED = by_name(
    Field("to_order", "To order", "units",
          "What stands on today's purchase order, with any top-up. It is 0 if that order is put off. Appears "
          "with on_hand."),
    Field("supplier_cycle_days", "Days between purchase orders", "calendar days",
          "How often its supplier is ordered from, at least. Appears with min_order_value or "
          "supplier_order_cost."),
    Field("supplier_terms_cost", "Cost of the supplier's terms", "a year",
          "What the supplier's minimum and its share of supplier_order_cost add to the annual cost. Appears "
          "with either."),
    Field("min_stock_cost", "Cost of the minimum stock", "a year",
          "What min_stock adds to the annual cost. Appears with min_stock."),
    Field("next_order_days", "Next order day in", "calendar days",
          "When it can next be ordered; 0 is today. Appears with next_order_date or closures."),
    Field("last_order_days", "Last order before a closure in", "calendar days",
          "The last day on which it can be ordered before its supplier closes. Appears with closures."),
    Field("chosen_supplier", "Chosen supplier", "",
          "The preferred one, or else the cheapest in total cost. Appears with several suppliers."),
    Field("next_best_supplier", "Next best supplier", "", "The cheapest of the others in total cost."),
    Field("next_best_cost", "The next best costs more", "a year",
          "With the goods. It is negative where the preferred supplier is the dearer."),
    Field("bridge_quantity", "Bridging order", "units",
          "What to order today from a faster supplier, because the stock will not last until the usual one "
          "can deliver. Appears with several suppliers and on_hand."),
    Field("bridge_supplier", "Bridging supplier", "", "Who the bridging order goes to."),
    Field("bridge_saving", "Bridging saves", "for this order",
          "The shortage that it prevents, less its extra cost. It is negative where only a target needs it."),
    Field("kits_possible", "Can be made now", "kits",
          "From the parts on hand, if no other kit takes them. Appears with kits and on_hand."),
    Field("limiting_part", "Limiting part", "", "The part that allows the fewest."),
    Field("expiring", "Will expire unsold", "units", "At the expected demand. Appears with lots."),
    Field("measured_lost_rate", "Lost rate, measured", "share, 0 to 1",
          "The share of demand that did not wait, in the stockouts on record. Appears where there are enough "
          "of them, or with lost_rate measured."),
    Field("measured_lost_rate_low", "Measured lost rate, low", "share, 0 to 1",
          "The low end of its confidence interval."),
    Field("measured_lost_rate_high", "Measured lost rate, high", "share, 0 to 1",
          "The high end of its confidence interval."),
)

# Columns that follow those in a results table. They need its dates and names, so a Policy lacks them.
IN_WORDS = by_name(
    Field("stockout_date", "Runs out on", "", "The date of days_to_stockout."),
    Field("expedite_components", "What to expedite", "", "The components to shorten, and by how many days."),
    Field("top_up", "Top-up", "units",
          "What today's purchase order adds to the item's own need. Appears with a supplier's terms."),
    Field("supplier_advice", "Supplier's minimum", "",
          "Why the supplier's order is topped up or put off."),
    Field("price_today", "Price today", "per unit",
          "The price at the size of today's order, with any top-up. Appears with on_hand and prices, "
          "purchase units or other currencies. It is for one stock unit, in your currency."),
    Field("move_from", "Moved from", "", "The location that it draws from, so that its order is a move."),
)

# Results that are given only when asked for by name.
BY_REQUEST = by_name(
    Field("cost_likely", "Cost, likely", "a year", "The same policy's cost at the likely lost rate."),
    Field("crash_cost", "Crashing cost", "per order", "R(L): the price of the shorter lead time."),
    Field("expected_shortage", "Expected shortage", "units a cycle", "B(r): units short in a cycle."),
    Field("orders_per_year", "Orders", "a year", "Annual demand over the mean size of an order."),
    Field("planning_rate", "Lost rate planned with", "share, 0 to 1", "The centroid of the triangle."),
    Field("crisp_cost", "Crisp cost", "a year", "The best cost if the likely lost rate is certain."),
    Field("variation", "Variation", "share of the crisp cost",
          "The gap between the annual cost and the crisp cost, as the paper's R_M."),
    Field("stock_value", "Value of stock", "on average",
          "The price paid, times the mean stock on the shelves. Needs unit_cost."),
)
# fmt: on

RESULTS = STANDARD | OPTIONAL | APPENDED | BY_REQUEST
# The columns of the paper's table, and the parts that add up to the annual cost.
TABLE = ("lead_time_days", "crash_cost", "order_quantity", "reorder_point", "safety_factor", "annual_cost")
COST_PARTS = tuple(name for name in STANDARD if name.startswith("annual_") and name != "annual_cost")
