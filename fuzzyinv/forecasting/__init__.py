"""History and known events to expected demand and its error, for any item and span of days.

`record` → `season` → `candidates` → `blend` → `spread` make the forecast, and `learning` runs them.
"""
