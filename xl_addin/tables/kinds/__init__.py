"""A module for each kind of table. Each is read knowing what those before it have said."""

from ..declaration import ITEMS, KINDS, LEAD_TIMES, declare
from . import (
    closures,
    customer_orders,
    exchange_rates,
    forecast,
    history,
    in_stock,
    items,
    kits,
    lead_times,
    locations,
    lost_sales,
    lots,
    open_orders,
    order_headers,
    prices,
    promotions,
    receipts,
    settings,
    suppliers,
)

__all__ = ["ITEMS", "KINDS", "LEAD_TIMES", "SIDE_TABLES"]

_SIDE_KINDS = (
    kits,
    locations,
    exchange_rates,
    prices,
    suppliers,
    lost_sales,
    history,
    in_stock,
    forecast,
    promotions,
    closures,
    receipts,
    lead_times,
    lots,
    customer_orders,
    open_orders,
)
declare(*(module.KIND for module in (*_SIDE_KINDS, order_headers, items, settings)))

# Those that stand beside Items, and have an option of their own.
SIDE_TABLES = [name for name in KINDS if name not in (ITEMS, settings.KIND.name)]
