"""Order quantities that fall into step with the reviews, where demand is steady and sales are lost.

If Q is a little under a whole number of review periods' demand, each order is placed a little later in its
cycle than the last. With backorders it soon slips to the review before. A lost sale leaves the position
higher and stops that, so the item stays at its worst moment, and the fill rate is lower than the model's.
"""

import numpy as np

from ...arrays import Bools, Floats, ratio
from ...inputs.items import Items

# Q is safe if, counted in review periods' demand, its fraction lies between these. From simulation.
_SAFE = (0.1, 0.6)
# It matters when one cycle keeps this much of the last one's timing, and this share of demand is lost.
_MEMORY = 0.04
_LOST = 0.004


def falls_into_step(items: Items, quantity: Floats, unfilled: Floats) -> Bools:
    """`quantity` and the share of demand that is short have a row an item."""
    each = (items.daily_demand * items.review())[:, None]
    variance = ratio(items.daily_variance, items.daily_demand)[:, None] * quantity
    with np.errstate(all="ignore"):
        reviews, memory = quantity / each, np.exp(-2 * np.pi**2 * variance / each**2)
        unsafe = (reviews > _SAFE[1]) & ((reviews - _SAFE[0] + 1e-9) % 1 > _SAFE[1] - _SAFE[0] + 2e-9)
    # The worst case runs short far less than it says.
    lost = (items.lost_rate * ~items.is_model("distribution_free"))[:, None] * unfilled
    return unsafe & (memory > _MEMORY) & (lost > _LOST)


def safe_around(items: Items, quantity: Floats) -> tuple[Floats, Floats]:
    """The edges of the unsafe range that `quantity` is in or just under."""
    each = (items.daily_demand * items.review())[:, None]
    whole = np.floor(np.clip(ratio(quantity, each) - _SAFE[0], 0.0, 1e9))
    return (whole + _SAFE[1]) * each, (whole + 1 + _SAFE[0]) * each
