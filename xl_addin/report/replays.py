"""What the replays of a plan on its history come to, in sentences."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from fuzzyinv.face import Backtest, Policy, backtest
from xl_addin.wording import counted

from ..planning import Plan

MISSED_CYCLES = 0.05  # A history holds few cycles, so a smaller gap may be chance.
RIVALS = ("history", "forecast")
# The advice is given in the terminal too, so its test is small.
_ITEMS_COMPARED, _PLANS_COMPARED = 120, 6
_SHORTEST_TEST = 28


def replanned_test(policy: Policy) -> Backtest | None:
    """None if a fixed policy is all that there is to test."""
    replanned = {"annual_forecast", "supplier_cycle_days", "price_paid"} & set(policy.columns)
    return backtest(policy) if replanned else None


class Replays:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.catalogue = plan, plan.catalogue
        self.awaited_test: Callable[[], Backtest | None] = partial(replanned_test, plan.policy)

    @cached_property
    def forecast_test(self) -> Backtest | None:
        """It is slow, so only the report asks, and the command begins it early on a second core."""
        return None if self.catalogue.history is None else self.awaited_test()

    @cached_property
    def model_test(self) -> Backtest | None:
        """None unless the normal model misleads."""
        if self.plan.reality is None or not self.plan.reality.misleads:
            return None
        return backtest(self.plan.policy, models=RIVALS, items=_ITEMS_COMPARED, plans=_PLANS_COMPARED)

    def better_model(self) -> str:
        """Which model to use instead, by how each did on days that it had not seen."""
        test = self.model_test
        scores = {name: test.scores[name] for name in RIVALS if test and test.scores.get(name, np.nan) >= 0}
        if test is None or not scores or test.days < _SHORTEST_TEST:
            return "To plan from each item's own sales pattern, add --set demand_model=history."
        best = min(scores, key=scores.__getitem__)
        fills = {name: np.nanmean(run.replayed_fill) for name, run in test.runs.items()}
        start = f"Ordering through its last {test.days:,} days"
        if scores[best] >= 1 and fills[best] <= fills["plan"]:
            return f"{start}, no other model did better. For more service, raise the target."
        return (
            f"{start}, the {best} model did best, with a fill rate of {fills[best]:.1%} against "
            f"{fills['plan']:.1%}. To use it, add --set demand_model={best}."
        )

    def warnings(self) -> list[str]:
        """Those that apply, for the top of the report and for the terminal."""
        return list(filter(None, [self.shifts(), self.far_from_history(), self.misleading()]))

    def misleading(self) -> str:
        """Empty unless the normal model broke its promise on the history, or a cycle target was missed."""
        reality = self.plan.reality
        cycles = self._missed_cycles()
        if reality is None or not reality.misleads:
            return cycles and (
                f"{cycles}Sales can take stock well below the reorder point before an order goes out. "
                "To allow for that, set demand_model to history, or give review_days."
            )
        model = np.asarray(self.catalogue.values.get("demand_model", ""), dtype=object)
        normal = reality.fitted.tested & ((model == "") | (model == "normal"))
        promised, replayed = reality.fitted.promised_fill[normal], reality.fitted.replayed_fill[normal]
        return (
            "The normal model flatters this demand. It promises an average fill rate of "
            f"{promised.mean():.1%}, but replayed on your history it gives {replayed.mean():.1%}. {cycles}"
            f"{self.better_model()}"
        )

    def _missed_cycles(self) -> str:
        reality, targets = self.plan.reality, self.catalogue.values.get("cycle_service_target")
        if reality is None or targets is None:
            return ""
        fitted = reality.fitted
        items = (targets > 0) & ~np.isnan(fitted.replayed_cycle_service)
        promised, replayed = fitted.promised_cycle_service[items], fitted.replayed_cycle_service[items]
        if not items.any() or np.mean(targets[items] - replayed) <= MISSED_CYCLES:
            return ""
        return (
            f"The plan promises an average cycle service of {promised.mean():.1%}, but replayed on your "
            f"history it gives {replayed.mean():.1%}. "
        )

    def far_from_history(self) -> str:
        """Empty unless the demand that was given differs from the history that it is replayed on."""
        reality = self.plan.reality
        if reality is None or not reality.far_from_history.any():
            return ""
        far, fitted = reality.far_from_history, reality.fitted
        return (
            f"For {counted(int(far.sum()), 'item')}, the annual_demand given is over 10% away from the "
            f"history's. Their plan promises a fill rate of {fitted.promised_fill[far].mean():.1%}, and on "
            f"the history it gives {fitted.replayed_fill[far].mean():.1%}. To take demand from the history, "
            "leave annual_demand and weekly_sd empty."
        )

    def shifts(self) -> str:
        """Empty unless some item's demand has clearly shifted."""
        shifted = int(np.count_nonzero(self.plan.reality.shifted)) if self.plan.reality else 0
        if not shifted:
            return ""
        items = counted(shifted, "item")
        return f"Demand has clearly shifted for {items}: check that the past is still a guide."
