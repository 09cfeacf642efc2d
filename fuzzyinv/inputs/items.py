"""Checked items in the terms that the solver works with."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, given_or
from ..demand.ahead import DemandAhead
from ..forecasting.outlook import Outlook
from ..leadtime import LeadTime
from .fields import CODES
from .history import History


@dataclass
class Items(Columns):
    """One entry an item. A rule is None when no item has it, and NaN for an item without it."""

    annual_demand: Floats
    order_cost: Floats
    holding_cost: Floats
    shortage_cost: Floats
    lost_margin: Floats
    lost_rate: Floats
    daily_demand: Floats
    daily_variance: Floats
    min_safety_factor: Floats | None
    lead_time_sd_days: Floats | None
    pack_size: Floats | None
    min_order: Floats | None
    max_order: Floats | None
    fill_rate_target: Floats | None
    cycle_service_target: Floats | None
    whole_units: Bools | None
    # 0 for an item whose stock is watched all the time.
    review_days: Floats | None
    # An index into the choices of the demand_model field: one for all, or one each.
    model: Ints | int
    days_per_week: Floats | float
    weeks_per_year: Floats | float
    # The lead times, the history and the forecast are large, so they stay whole and `row` points into them.
    row: Ints
    lead_time: LeadTime
    history: History | None
    outlook: Outlook | None
    max_cover_days: Floats | None = None
    min_stock: Floats | None = None
    # Under a budget: what is added to the holding cost of Q/2 and the safety stock, or a limit on them.
    charge: Floats | None = None
    most_held: Floats | None = None
    # Once the charge is in the holding cost, the share of that cost which is real.
    real_share: Floats | None = None

    def __len__(self) -> int:
        return len(self.row)

    def lead_times(self) -> LeadTime:
        return self.lead_time.take(self.row)

    def normal_days(self) -> Floats:
        return np.full(len(self), self.lead_times().normal_days)

    @property
    def ahead(self) -> DemandAhead:
        week = self.days_per_week / 7
        rates = self.daily_demand * week, self.daily_variance * week, self.annual_demand
        return DemandAhead(*rates, self.outlook, self.row, self.is_foreseen())

    def later(self, days: int) -> "Items":
        """The same items, with a day to come as their today."""
        if self.outlook is None or not days:
            return self
        return replace(self, outlook=replace(self.outlook, gap=self.outlook.gap + days))

    def is_foreseen(self) -> Bools:
        """The items whose demand moves with a forecast."""
        return self.is_model("forecast")

    def is_model(self, name: str) -> Bools:
        return np.full(len(self), self.model == CODES[name])

    def is_whole(self) -> Bools:
        return np.zeros(len(self), dtype=bool) if self.whole_units is None else self.whole_units

    def review(self) -> Floats:
        return np.zeros(len(self)) if self.review_days is None else self.review_days

    def calendar_review(self) -> Floats:
        return self.calendar_days(self.review())

    def chance(self) -> Floats:
        """The days to the next chance to order. A forecast is by the day, so it is never under one."""
        return np.maximum(self.review(), self.days_per_week / 7)

    def targets(self) -> tuple[Floats, Floats]:
        """The fill rate and the cycle service asked for, or NaN."""
        fill, service = (
            np.full(len(self), np.nan if each is None else each)
            for each in (self.fill_rate_target, self.cycle_service_target)
        )
        return fill, service

    def has_target(self) -> Bools:
        return np.fmax(*self.targets()) > 0

    def is_discrete(self) -> Bools:
        """The items in whole units or with reviews, for which the paper's formulas do not hold."""
        return self.is_whole() | self.is_batched()

    def is_batched(self) -> Bools:
        """The items for which one order often holds several Q."""
        return (self.review() > 0) | self.is_foreseen()

    def has_ceiling(self) -> bool:
        return self.max_cover_days is not None or self.most_held is not None

    def most_position(self, days: Floats) -> Floats:
        """The highest position that max_cover_days allows just after an order with this lead time."""
        if self.max_cover_days is None:
            return np.full(len(self), np.inf)
        cover = given_or(self.max_cover_days, 0.0) * self.days_per_week / 7
        return np.where(cover > 0, self.demand_over(days + cover), np.inf)

    def charged(self) -> "Items":
        """The items as the search sees them, with a budget's charge in the holding cost."""
        if self.charge is None:
            return self
        holding = self.holding_cost + self.charge
        return replace(self, holding_cost=holding, charge=None, real_share=self.holding_cost / holding)

    def lost_held(self) -> Floats:
        """δ* in the holding term. The stock that a lost sale leaves is no part of a budget."""
        return self.lost_rate if self.real_share is None else self.lost_rate * self.real_share

    def lost_over(self, days: Floats) -> Floats:
        """The demand whose lost sales are still in stock, where that is more than one order.

        The paper counts one cycle's. With several orders out it is all that the reorder point covers.
        """
        return self.demand_to_cover(days) * self.is_foreseen()

    def demand_to_cover(self, days: Floats) -> Floats:
        """The reorder point with no safety stock. On average, an order waits half a review to be placed."""
        return self.demand_over(days if self.review_days is None else days + self.review_days / 2)

    def demand_over(self, days: Floats) -> Floats:
        if self.outlook is None:
            return self.daily_demand * days
        return self.ahead.between(0.0, self.calendar_days(days))

    def least_point(self, days: Floats, sd: Floats) -> Floats:
        """The lowest reorder point that min_safety_factor allows."""
        factor = self.least_factor()
        point = self.demand_to_cover(days) + factor * sd
        # Whole stock falls to 0.2 when it falls to 0, so only a floor that asks for safety stock rounds up.
        whole = np.where(factor > 0, np.ceil(point - 1e-9), np.floor(point + 1e-9))
        return np.where(self.is_whole(), whole, point)

    def kept_above(self, demand: Floats) -> Floats:
        """The lowest reorder point that leaves min_stock after `demand`. Minus infinity without one."""
        if self.min_stock is None:
            return np.full(len(self), -np.inf)
        point = np.where(self.min_stock > 0, demand + self.min_stock, -np.inf)
        # Whole stock that is reviewed stands at least one above the reorder point once it is ordered.
        return np.where(self.is_whole(), np.round(point) - self.is_batched(), point)

    def far_from_history(self) -> Bools:
        """The items whose annual demand was given, and is over 10% away from their history's."""
        if self.history is None:
            return np.zeros(len(self), dtype=bool)
        seen = self.history.take(self.row).annual_demand(self.weeks_per_year)
        return (np.abs(self.annual_demand - seen) > 0.1 * seen) & ~self.is_foreseen()

    def calendar_days(self, days: Floats) -> Floats:
        return days * 7 / self.days_per_week

    def lands(self, days: Floats) -> Floats:
        """The first calendar day on which an order with this lead time can be sold."""
        return np.ceil(self.calendar_days(days) - 1e-9)

    def on_calendar(self, days: Floats) -> tuple[Floats, Floats]:
        """A lead time and its standard deviation in calendar days, which is what history is counted in."""
        late = 0 * days if self.lead_time_sd_days is None else self.lead_time_sd_days
        return self.calendar_days(days), self.calendar_days(late)

    def penalty(self) -> Floats:
        """p = π + π₀δ*, the cost of one unit short."""
        return self.shortage_cost + self.lost_margin * self.lost_rate

    def least_factor(self) -> Floats:
        return np.zeros(len(self)) if self.min_safety_factor is None else self.min_safety_factor

    def spread(self, days: Floats) -> Floats:
        """S, the standard deviation of demand over a lead time of `days`."""
        variance = self.daily_variance * days
        if self.lead_time_sd_days is not None:
            variance = variance + (self.daily_demand * self.lead_time_sd_days) ** 2
        return np.sqrt(variance)
