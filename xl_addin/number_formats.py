"""The Excel number format of each field."""

from fuzzyinv.face import Field

UNITS, DAYS, MONEY, PRICE = "#,##0.0", "#,##0", "#,##0.00", "#,##0.00##"
SHARE, FACTOR, TEXT = "0.0%", "0.0000", "@"

# Dates, shares and texts are known by their unit.
_FIELDS = {
    UNITS: """annual_demand weekly_sd pack_size min_order max_order on_hand on_order quantity order_quantity
        reorder_point current_order_quantity current_reorder_point safety_stock order_today
        orders_per_year allocated unit_factor lead_time_forecast annual_forecast min_quantity top_up
        to_order min_stock bridge_quantity kits_possible expiring""",
    MONEY: """order_cost crash_cost_per_day annual_cost cost_low cost_likely cost_high annual_ordering_cost
        annual_holding_cost annual_shortage_cost annual_lost_margin annual_crash_cost crash_saving max_regret
        target_cost caution_cost current_cost current_saving crash_cost crisp_cost expedite_cost
        expedite_saving price_saving stock_budget stock_value min_order_value supplier_order_cost
        supplier_terms_cost min_stock_cost next_best_cost bridge_saving""",
    PRICE: """holding_cost shortage_cost lost_margin unit_cost price_paid price_today budget_saving
        purchase_price promotion_price regular_price""",
    DAYS: """lead_time_days current_lead_time_days normal_days minimum_days crashed_to_days
        normal_lead_time_days review_days days_out_of_stock days_of_cover days_to_stockout expedite_days
        max_cover_days supplier_cycle_days next_order_days last_order_days""",
    FACTOR: "safety_factor expected_shortage",
    "0.00": "min_safety_factor level like_share",
    "0.0": "weeks_per_year days_per_week lead_time_sd_days",
    "0": "count",
    "General": "max_stock purchase_factor exchange_rate uplift",
    "0.00%": "variation",
}
_FORMATS = {name: shown for shown, names in _FIELDS.items() for name in names.split()}


def number_format(field: Field) -> str:
    by_unit = "yyyy-mm-dd" if field.is_date else TEXT if field.is_text else SHARE if field.is_share else None
    if not (found := _FORMATS.get(field.name, by_unit)):
        raise KeyError(f"{field.name} has no number format: list it in xl_addin/number_formats.py")
    return found
