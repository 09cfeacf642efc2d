"""ABC classes by the value of a year's demand, and XYZ classes by how predictable it is."""

import numpy as np

from fuzzyinv.face import Floats, Ints, Prospect

VALUE_SHARES = (0.8, 0.95)  # where A and B end
VARIATIONS = (0.5, 1.0)  # where X and Y end


class Classes:
    """For the items bought at a known cost. `abc` and `xyz` count from 0, in the order of `items`."""

    def __init__(self, prospect: Prospect, planned: Ints, unit_costs: Floats) -> None:
        self.items = planned[((unit_costs > 0) & prospect.bought)[planned]]
        self.value = prospect.demand(self.items).year() * unit_costs[self.items]
        order, before = np.argsort(-self.value, kind="stable"), np.empty(self.items.size)
        # An item belongs to the class in which its share begins, so the largest is always an A.
        before[order] = np.cumsum(self.value[order]) - self.value[order]
        self.abc = np.searchsorted(np.array(VALUE_SHARES) * self.value.sum(), before, "right")
        self.xyz = np.searchsorted(VARIATIONS, prospect.variation(self.items))
        self.names = np.full(unit_costs.size, "", dtype=object)
        self.names[self.items] = np.array([a + x for a in "ABC" for x in "XYZ"])[3 * self.abc + self.xyz]
