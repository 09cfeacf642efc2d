"""Which of one item's sent orders have come, which are still on their way, and which need checking."""

from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from ..tables.kinds.open_orders import LONG_OVERDUE_DAYS
from ..wording import counted
from .log import OPEN, RECEIVED, SentLine

# A delivery within this share of its order completes it: suppliers round, and stock is miscounted.
ABOUT = 0.1


@dataclass
class Awaited:
    """A line of the log, as one plan sees it."""

    line: SentLine
    key: str  # by which the record knows it
    today: date
    come: float = 0.0
    counted: float = 0.0  # the units that the plan takes from the log as on their way
    doubt: str = ""

    @property
    def left(self) -> float:
        return max(self.line.quantity - self.come, 0.0)

    @property
    def late(self) -> int:
        """Days, and negative before it is due."""
        return (self.today - self.line.due_date).days

    @property
    def lead(self) -> int:
        return (self.line.due_date - self.line.order_date).days

    @property
    def lapsed_for(self) -> int:
        """Above 0 once it is long overdue."""
        return self.late - max(LONG_OVERDUE_DAYS, 2 * self.lead)


def take_deliveries(orders: list[Awaited], rise: float, error: float, since: date) -> None:
    """Credit the orders with what has come into stock `since` a day, give or take `error`.

    The earliest due come first, unless only another fits. One that is not yet half way must fit closely.
    """

    def turn(order: Awaited) -> float:
        # One that was marked received when already late may have come before `since`, unseen.
        if order.line.status == RECEIVED:
            return 0.5 if order.line.due_date < since else min(-order.late, 0)
        return -order.late

    def fits(units: float) -> bool:
        return abs(rise - units) <= ABOUT * units + error and error <= units / 2

    orders = sorted(orders, key=turn)
    totals = list(accumulate(order.left for order in orders))
    if fitting := [count for count, total in enumerate(totals, 1) if fits(total)]:
        whole = orders[: min(fitting, key=lambda count: abs(rise - totals[count - 1]))]
    else:
        whole = [order for order in orders if fits(order.left)][:1]
    for order in whole:
        order.come = order.line.quantity
    for order in () if whole else orders:
        is_due, slack = order.late >= 0 or order.line.status == RECEIVED, ABOUT * order.left + error
        if is_due and rise >= max(order.left - slack, order.left / 2):
            units = order.left
        elif rise <= slack:
            return
        elif is_due or -order.late <= order.lead / 2:
            units = order.left if rise >= order.left * (1 - ABOUT) else round(rise, 2)
        else:
            order.doubt = f"is not yet due, but the stock rose by about {rise:,.0f}. It still counts"
            return
        order.come, rise = order.come + units, rise - units


def count_open(orders: list[Awaited], exported: float, saved: float | None) -> list[Awaited]:
    """Settle what each order adds to the `exported` units on order, whose file was `saved` at that time.

    Returns the orders that those units stand for.
    """
    shown, unclaimed = [], exported
    # Orders leave an export as they come, so it is the later ones that it shows.
    for order in sorted(orders, key=lambda order: order.late):
        line, least = order.line, (1 - ABOUT) * order.left
        if line.status == RECEIVED or not order.left:
            order.doubt = ""
            continue
        export_wins = saved is not None and line.sent_at.timestamp() < saved
        # An order may be entered, and exported, before it is noted as sent.
        if unclaimed >= least and (export_wins or exported - line.on_order_then >= least):
            unclaimed, order.doubt = unclaimed - order.left, ""
            shown.append(order)
        elif line.status == OPEN:
            order.counted = order.left
        elif export_wins:
            order.doubt = (
                "is not in the export of what is on order, nor seen to have come. It no longer counts"
            )
        elif order.lapsed_for > 0:
            order.doubt = f"is {counted(order.late, 'day')} overdue. It no longer counts"
        else:
            order.counted = order.left
            if order.come:
                order.doubt = f"seems to have come in part. The other {order.left:,.6g} still count"
            elif order.late > 0:
                order.doubt = (
                    f"is {counted(order.late, 'day')} overdue, and not seen in the stock. It still counts"
                )
    return shown
