"""One module a sheet, each with a `write`. `backtest` only draws a part of Reality check."""
