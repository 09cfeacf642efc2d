"""The one decision: what to order on a given day, from the stock as it stands."""
