"""The search for the steady policy: Q, r and L, price breaks, suppliers and their cycles, the budget."""
