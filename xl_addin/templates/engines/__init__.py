"""How an edition calculates one item: by calls of our functions, or in plain formulas."""
