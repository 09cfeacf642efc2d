"""History and known events to expected demand and its error, for any item and span of days.

`foresee` is the way in, and an `outlook` comes out. `record` puts the history into periods, and `fit` runs
`season` → `candidates` → `combination` → `variance` on it.

A constant marked "tuned" was chosen by trial on benchmarks.ordering and benchmarks.accuracy, as were the
small numbers inside the formulas that draw an estimate towards a prior. "A judgment" was not fitted.
"""
