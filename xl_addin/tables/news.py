"""What the planner should know of this week's exports."""

from itertools import compress

import numpy as np

from xl_addin.wording import counted, listed

from .known import Known, Part, Terms
from .layers import Tier
from .problems import Caution
from .values.matching import UNKNOWN, match

SHORT_DAYS = 42  # of sales: an export of the last week or month, saved over the whole history


def news(known: Known, terms: Terms) -> Part:
    if not known.options.exported:
        return Part()
    keys, layers, facts = known.keys, known.layers, known.said.facts
    said, found = [], list[str]()
    if terms.listed is not None and len(
        new := np.flatnonzero(match(keys.names, list(terms.listed)) == UNKNOWN)
    ):
        said.append(
            f"{counted(len(new), 'item')} not yet on the Items sheet: "
            f"{listed(map(keys.label, new.tolist()), 3)}. "
            "To give one values of its own, add a row there."
        )
    if "on_hand" not in layers:
        said.append("To see what to order today, add an export of your stock, or type it on the Items sheet.")
    stocked = known.list_with("on_hand") not in (None, terms.entries)
    if stocked and len(unknown := np.flatnonzero((layers.tier("on_hand") == Tier.NONE) & ~known.unbought)):
        text = (
            f"No export gives the stock of {keys.listed(unknown)}, so no order is worked out for them. "
            "If the export leaves out what has run out, set on_hand to 0 on the Settings sheet."
        )
        found.append(Caution(text, unknown))
    if len(none := np.flatnonzero((layers.get("lead_time_days", Tier.OFFER) == 0) & ~known.unbought)):
        cure = "If that only means that it is not known, type it on the Items sheet."
        found.append(Caution(f"The lead time is 0 for {keys.listed(none)}. {cure}", none))
    history = facts.get("history")
    if terms.listed is not None and history and history.demand.shape[-1] * history.period_days < SHORT_DAYS:
        found.append(
            f"The sales cover less than {SHORT_DAYS} days. If they are only the newest, export the whole "
            "history, or keep the older export and give each its own History row on the Exports sheet."
        )
    if facts["unit_cost_is_price"] and facts.get("min_order_values"):
        unsure = set(compress(layers.labels("supplier") or (), facts["estimated_costs"]))
        if names := [name for name in facts["min_order_values"] if name in unsure]:
            found.append(
                f"The minimum order value of {listed(names, 3)} was checked against selling prices, so an "
                "order may still fall short. Give unit costs, or set cost_share."
            )
    for name in ("today", "history_end"):
        if name in terms.settings:
            found.append(
                f"{name} is set to {terms.settings[name]}, so later sales do not count. "
                "Change it or empty it on the Settings sheet when you save new exports."
            )
    return Part(warnings=found, chosen=said)
