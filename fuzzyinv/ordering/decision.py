"""The decision itself. Purchase orders, the schedule and the backtest all come from `Buyer.decide`."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, ratio, rows_of, totals
from ..inputs.arguments import Inputs
from ..inputs.links import depths
from ..inputs.order_days import OrderDays
from ..inputs.rules import owed
from ..inputs.stock_lists import Dated
from ..search.solution import Solution
from ..stock.ledger import Ledger
from ..stock.state import Stock
from .bridge import Bridges, bridges
from .chain import Shops, Transfers
from .revision import revised
from .rule import ReorderRule
from .together import JointOrder


@dataclass
class Decision:
    """An entry for each item. `need` is NaN where the stock is unknown, and 0 without a chance to order."""

    need: Floats  # what the item would order for itself, or what its source can send of that
    quantity: Floats  # what is ordered from its supplier or its source
    days: Floats  # the lead time
    lands: Floats  # the calendar day from which it can be sold
    saving: Floats  # what that speed saves against the normal one, where it was weighed
    wait: Floats  # the days for which its supplier's order is put off
    forced: Bools  # whether it is put off only because the rules allow no top-up
    unmet: Floats  # what a shop needs and nobody can send
    transfers: Transfers
    bridges: Bridges

    @classmethod
    def of(cls, quantity: Floats, days: Floats, lands: Floats) -> "Decision":
        """Orders that are just what is needed."""
        wait, unmet = np.zeros((2, days.size))
        others = np.nan * wait, wait, wait > 0, unmet, Transfers.none(), Bridges.none()
        return cls(quantity, quantity, days, lands, *others)

    def carry_out(self, ledger: Ledger, source: Ints, fees: Floats | float = 0.0) -> None:
        """`source` is the location that each item draws from, or -1."""
        moves, bridging, count = self.transfers, self.bridges, source.size
        units = self.quantity
        if moves.item.size:
            units = np.where(source < 0, units, totals(moves.item, moves.quantity, count))
            ledger.net -= totals(moves.source, moves.quantity, count)
        ledger.order(units, self.lands, fees)
        if bridging.item.size:
            columns = bridging.quantity, bridging.lands, bridging.cost
            ledger.order(*(totals(bridging.item, column, count) for column in columns))


@dataclass
class _Day:
    """One decision in the making, with an entry for each item."""

    day: int
    can_order: Bools
    until: Floats  # where a closure puts off the next chance to order, the days to it, and otherwise 0
    end: Floats  # when an order at the next chance would land
    on_hand: Floats
    stock: Stock  # as the rules see it
    below: Floats  # how far the supply is below the reorder point
    found: Decision


class Buyer:
    """Follows a solution. An item that has no policy, or is discontinued, orders only what it owes.

    Days are counted from the one for which the solution was made.

    Arguments:
        expected: What will leave or join the stock besides the forecast, from `stock.expected.movements`.
        life: The days for which a reorder point under a forecast is kept before it is solved again.
        order_days: When orders can be placed, if not as the inputs say.
    """

    def __init__(
        self,
        inputs: Inputs,
        solution: Solution,
        expected: Dated | None = None,
        life: float = 0,
        order_days: OrderDays | None = None,
    ) -> None:
        selling = inputs.column("discontinued") != 1
        if not selling.all():
            solution = solution.take(selling[solution.items.row])
        items, self.inputs, self._solution, self._life = solution.items, inputs, solution, life
        self.rows, self._tiers, self.order_days = items.row, inputs.priced, order_days or inputs.order_days
        self._expected = expected if expected is not None and expected.item.size else None
        self._floor = np.nan_to_num(inputs.column("min_stock")) * selling
        self._days = np.full(inputs.count, inputs.lead_time.normal_days)
        self._place = np.full(inputs.count, -1)
        self._place[self.rows] = np.arange(self.rows.size)
        tiers = self._tiers.take(self.rows)
        with np.errstate(all="ignore"):
            self.rules = [ReorderRule.of(items, solution.deal(inputs), tiers, life)]
            self._stretch = 7 / inputs.column("days_per_week")
            self._lands = np.ceil(self._days * self._stretch - 1e-9)
        self._lands[self.rows] = items.lands(solution.choice.days)
        if solution.joint is not None:
            together = replace(items, review_days=solution.cycle)
            self.rules.append(ReorderRule.of(together, solution.joint, tiers, life))
        shops = rows_of(inputs.source >= 0)
        self._depth = depths(inputs.count, shops, inputs.source[shops])

    def can_order(self, day: int) -> bool:
        """Whether anything can be ordered on a day."""
        sourcing = self.inputs.sourcing
        return bool(
            self.order_days.is_open(day).any()
            or (sourcing and sourcing.offered.order_days.is_open(day).any())
        )

    def restocked(self, last_open: Floats) -> Floats:
        """The day by which each item has its open orders, and can have goods that are bought from now on."""
        days, source = np.zeros(self.inputs.count), self.inputs.source
        for _ in range(self._depth.max(initial=0) + 1):
            ready = np.where(source >= 0, days[source], 0.0)
            days = np.fmax(self.order_days.next_from(ready) + self._lands, last_open)
        return days

    def decide(self, stock: Stock, day: int = 0) -> Decision:
        with np.errstate(all="ignore"):
            now = self._morning(stock, day)
            found = now.found
            # A source's order needs the state of its shops, also on a day when they take nothing.
            wanted, source = now.can_order.copy(), self.inputs.source
            for _ in range(self._depth.max(initial=0)):
                wanted |= (source >= 0) & wanted[source]
            wanted &= ~np.isnan(found.need)
            for depth in range(self._depth.max(initial=0) + 1):
                level = self._depth == depth
                if depth:
                    self._supply_shops(now, wanted & (source >= 0) & level[source])
                if self.inputs.sourcing is not None:
                    self._bridge(now, level)
                self._own_needs(now, wanted & level)
            found.quantity = np.nan_to_num(found.need)
            if len(self.rules) > 1:
                self._order_by_supplier(now)
            found.lands = np.ceil(found.days * self._stretch - 1e-9)
            found.transfers.due_days = found.lands[found.transfers.item]
        return found

    def revised(self, day: int) -> "Buyer":
        """With new policies for the items whose demand will have moved by then."""
        with np.errstate(all="ignore"):
            inputs, solution, changed = revised(self.inputs, self._solution, day)
        if not changed.any():
            return self
        buyer = Buyer(inputs, solution, self._expected, self._life, self.order_days)
        for new, old in zip(buyer.rules, self.rules, strict=True):
            new.safety.put(~changed, old.safety.take(~changed))
        return buyer

    def _morning(self, stock: Stock, day: int) -> _Day:
        count, days, on_hand = self.inputs.count, self.order_days, stock.net
        gap = days.next_from(day + 1) - day
        end, closing = self._lands + gap, days.missed(day) > 0
        if self._expected is not None:
            on_hand = np.minimum(on_hand, stock.facing(self._expected, day, np.zeros(count), end).net)
            stock = stock.facing(self._expected, day, self._lands, end)
        found = Decision.of(0 * stock.net, self._days.copy(), self._lands)
        can_order = days.is_open(day) & self.inputs.bought
        return _Day(day, can_order, gap * closing, end, on_hand, stock, np.zeros(count), found)

    def _own_needs(self, now: _Day, wanted: Bools) -> None:
        found, place = now.found, rows_of(wanted[self.rows])
        rows, idle = self.rows[place], rows_of(wanted & (self._place < 0))
        position = now.stock.position[idle] - self._floor[idle]
        found.need[idle], now.below[idle] = owed(position, self.inputs.line_limits[0][idle]), -position
        if place.size:
            own = self.rules[0].need(place, now.stock.take(rows), now.day, now.until[rows])
            found.need[rows], found.days[rows], found.saving[rows] = own.order, own.days, own.saving
            now.below[rows] = own.below
        found.need[wanted & ~now.can_order] = 0.0

    def _supply_shops(self, now: _Day, wanted: Bools) -> None:
        """Share out the sources' stock, and let the state of their shops count as part of it."""
        inputs, found, rows = self.inputs, now.found, rows_of(wanted)
        if not rows.size:
            return
        sources, code = np.unique(inputs.source[rows], return_inverse=True)
        items, theirs = (inputs.items(each).later(now.day) for each in (rows, sources))
        end, deal, policy = now.end[sources][code], self.rules[0].deal, np.zeros((2, inputs.count))
        policy[:, self.rows] = deal.quantity, np.minimum(ratio(deal.short, deal.lot), 1.0)
        above, position = -now.below[rows], now.stock.position[rows]
        if self._expected is not None:
            first, last = (now.day + each for each in (now.end[rows], end + self._lands[rows]))
            above = above + self._expected.before(rows, last) - self._expected.before(rows, first)
        last_draw = np.maximum(self.order_days.take(rows).last_before(now.day + end) - now.day, 0.0)
        quantity, unfilled = policy[:, rows]
        unsold = items.lost_rate * now.stock.take(rows).short(items.ahead, self._lands[rows])
        state = found.need[rows], -now.below[rows], quantity, unfilled, now.on_hand[rows], position + unsold
        shops = Shops(items, code, *state, now.end[rows], last_draw, end)

        # A source that sells too keeps its share until its next delivery.
        soon = self._lands[sources].copy()
        np.minimum.at(soon, (own := now.stock.take(sources)).item, np.maximum(own.due, 1.0))
        sold = theirs.ahead.between(0.0, soon) - totals(code, items.ahead.between(0.0, soon[code]))
        sold = np.where(sold > 1e-6, sold, 0.0)
        # A kit is assembled as it is asked for, so it has no limit. Nor has a source of unknown stock.
        known = inputs.bought[sources] & ~np.isnan(now.on_hand[sources])
        available = np.where(known, np.maximum(now.on_hand[sources], 0.0), np.inf)
        sent, sideways = shops.moved(
            available, (sold, np.sqrt(sold * np.nan_to_num(theirs.ahead.dispersion())))
        )
        found.need[rows], found.unmet[rows] = sent, shops.need
        for giver, units in [(sources[code], sent), *((rows[each], units) for each, units in sideways)]:
            found.transfers = found.transfers.joined(Transfers(giver, rows, units, units).take(units > 0))

        shops.above = shops.above + above + now.below[rows]
        net, gone = now.stock.net.copy(), totals(code, sent)
        # A chain that is nearly empty loses sales until a purchase lands, and need not buy those.
        lost = replace(own, net=own.net + totals(code, position)).short(theirs.ahead, self._lands[sources])
        lost *= totals(code, items.lost_rate * items.is_foreseen()) / totals(code, np.ones(code.size))
        net[sources] += shops.credit() - gone + lost
        now.stock, now.on_hand = replace(now.stock, net=net), now.on_hand.copy()
        now.on_hand[sources] -= gone

    def _bridge(self, now: _Day, wanted: Bools) -> None:
        sourcing, rule = self.inputs.sourcing, self.rules[0]
        assert sourcing is not None
        offered, item = sourcing.offered, sourcing.item
        relief = (self.order_days.next_from(now.day) - now.day + self._lands)[item]
        faster = offered.lead_time.normal_days * self._stretch[item] <= relief - 1
        wanted = wanted & (self._place >= 0) & ~np.isnan(now.stock.net) & (self.inputs.source < 0)
        offers = rows_of(wanted[item] & faster & offered.order_days.is_open(now.day) & sourcing.is_other)
        if not offers.size:
            return
        rows, place = item[offers], self._place[item[offers]]
        items, stock = rule.items.take(place).later(now.day), now.stock.take(rows)
        found = bridges(offered, offers, items, stock, rule.deal.price[place], relief[offers], now.day)
        now.found.bridges = now.found.bridges.joined(found)
        now.stock = now.stock.with_orders(found.quantity, found.lands, found.item)

    def _order_by_supplier(self, now: _Day) -> None:
        """Let the items of each supplier that has terms, and from whom something is due, order together."""
        suppliers, (own, joint), found = self.inputs.suppliers, self.rules, now.found
        assert suppliers is not None
        due = found.quantity > 0
        value = np.where(due, self._tiers.value_of(found.quantity, *self.inputs.line_limits), 0.0)
        # With a line that has no price, the minimum may be met after all.
        minimum = suppliers.minimum * ~np.isnan(suppliers.total(value))
        # A bridging order meets the minimum by itself, and the supplier's other lines can ride with it.
        if (sourcing := self.inputs.sourcing) is not None and sourcing.offered.suppliers is not None:
            minimum[sourcing.offered.suppliers.code[found.bridges.offer]] = 0.0
        suppliers = replace(suppliers, minimum=minimum)
        under = suppliers.total(value) < suppliers.minimum * (1 - 1e-12)
        open_ = (suppliers.total(due) > 0) & (under | (suppliers.order_cost > 0))
        place = rows_of((open_[suppliers.code] & now.can_order & ~np.isnan(found.need))[self.rows])
        if not place.size:
            return
        rows = self.rows[place]
        pack, largest = self.inputs.line_limits
        theirs, value[rows] = now.stock.take(rows), 0.0
        chance = np.maximum(own.items.calendar_days(own.items.chance())[place], now.until[rows])
        order = JointOrder(
            joint.take(place, now.day).lasting(now.until[rows]),
            suppliers.take(rows),
            joint.need(place, theirs, now.day, now.until[rows], expedite=False),
            found.quantity[rows],
            theirs.position,
            chance,
            (pack[rows], largest[rows]),
            suppliers.total(np.nan_to_num(value)),
        )
        lines, wait, forced = order.decide()
        found.quantity[rows] = lines
        # What is owed for an item with no policy waits with the rest of its order.
        found.wait, found.forced = np.where(open_, wait, 0.0)[suppliers.code], forced[suppliers.code]
        found.quantity[found.wait > 0] = 0.0
