"""What a planning workbook remembers: the orders that were sent, and the last plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from glob import escape
from pathlib import Path

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints, OpenOrders

from ..clock import current_day
from ..output import alone_with
from ..tables import Catalogue, Problem
from ..tables.declaration import ITEMS, OPEN_ORDERS
from ..tables.values.matching import folded, match
from ..wording import counted, listed
from .arrivals import Awaited, count_open, take_deliveries
from .log import CANCELLED, OPEN, RECEIVED, SentLine, last_count, log_path, read_log
from .record import PastPlan, locations_of, read_record, record_path, write_record
from .sold import drawn_since, draws, sold_since

_NAMED_DAYS = 35  # An order that is long overdue is named for five more weekly plans, and then let go.
# The table that stands in for a field of Items.
_TABLE_OF = {"on_hand": "Lots", "on_order": OPEN_ORDERS}


@dataclass
class Memory:
    """`catalogue` is as the exports have it, without the log."""

    workbook: Path
    catalogue: Catalogue
    today: date
    last: PastPlan | None  # the latest of an earlier day
    awaited: dict[int, list[Awaited]] = field(default_factory=dict)  # by item
    least_count: int = 0  # of today's order numbers, by the log
    identity: str = ""  # of the record, once this plan is in it

    def __post_init__(self) -> None:
        self.places = self.last.places(self.catalogue) if self.last else np.full(len(self.catalogue.skus), -1)
        self.on_hand, self.on_order = self._given("on_hand"), np.nan_to_num(self._given("on_order"))
        self.orders_saved, self.stock_saved = self._saved("on_order"), self._saved("on_hand") or 0.0
        self.stock_day = self.last.stock_day if self.last and self._is_stock_old(self.last) else self.today

    def _given(self, name: str) -> Floats:
        return self.catalogue.values.get(name, np.full(len(self.catalogue.skus), np.nan))

    def _saved(self, name: str) -> float | None:
        """When the export that gives a field was saved. The workbook's own sheets are no export."""
        sources = self.catalogue.sources
        found = [each for each in sources if each.table == _TABLE_OF[name]]
        found = found or [each for each in sources if each.table == ITEMS and name in each.fields]
        paths = {each.path for each in found if each.path and each.path != self.catalogue.workbook}
        return min((path.stat().st_mtime for path in paths), default=None)

    def _is_stock_old(self, last: PastPlan) -> bool:
        """With new sales and the old stock, it would seem that as much had come as was sold."""
        both = self.places >= 0
        same = np.array_equal(self.on_hand[both], last.on_hand[self.places[both]], equal_nan=True)
        return same and self.stock_saved == last.stock_saved

    def then(self, values: Floats | Bools) -> Floats:
        """A figure of the last plan, for today's items. NaN for a new one."""
        return np.append(values, np.nan)[self.places]

    @property
    def doubts(self) -> list[tuple[int, Awaited]]:
        return [(item, order) for item, orders in self.awaited.items() for order in orders if order.doubt]

    def keep(self, on_order: Floats, costs: Floats, forecast: Floats, at_risk: Bools, orders: int) -> int:
        """Put today's plan on record, with numbers for that many `orders`. Returns the count before them."""
        come = {order.key: order.come for orders in self.awaited.values() for order in orders}
        figures = map(np.ascontiguousarray, (self.on_hand, on_order, costs, forecast.round(2), at_risk))
        names = self.catalogue.skus, locations_of(self.catalogue)
        plan = PastPlan(self.today, *names, *figures, self.stock_day, self.stock_saved, come)  # type: ignore[call-arg, arg-type]
        with alone_with(path := record_path(self.workbook)):
            record = read_record(path)
            count = max(record.counts.get(str(self.today), 0), self.least_count)
            write_record(path, record.with_plan(plan, count + orders))
        self.identity = record.identity
        return count


def recall(catalogue: Catalogue, workbook: Path) -> tuple[Catalogue, Memory]:
    """The catalogue with the sent orders that are still on their way. Raises `TableError`."""
    today, log = catalogue.today or current_day(), log_path(workbook)
    memory = Memory(workbook, catalogue, today, read_record(record_path(workbook)).before(today))
    lines, faulty = read_log(log)
    memory.least_count = last_count(lines, today)
    items = _items_of([line for line, _ in faulty], catalogue)
    problems = [
        replace(each, item=None if at < 0 else at) for (_, each), at in zip(faulty, items, strict=True)
    ]
    problems += _await(memory, lines)
    _take_deliveries(memory)
    catalogue = _with_orders(memory)
    told, warnings = _sentences(memory, len(problems) - len(faulty))
    return replace(
        catalogue,
        problems=catalogue.problems + problems,
        chosen=catalogue.chosen + told,
        warnings=warnings + catalogue.warnings,
    ), memory


def _items_of(lines: Sequence[SentLine], catalogue: Catalogue) -> list[int]:
    """Each line's item, or -1."""
    if not lines:
        return []
    skus, rows = list(dict.fromkeys(catalogue.skus)), defaultdict[str, dict[str, int]](dict)
    for item, (sku, site) in enumerate(zip(catalogue.skus, locations_of(catalogue), strict=True)):
        rows[sku].setdefault(folded(site), item)
    found = match([line.sku for line in lines], skus).tolist()
    sites = (rows[skus[at]] if at >= 0 else {} for at in found)
    return [
        known.get(
            folded(line.location),
            next(iter(known.values()))
            if len(known) == 1 and not (line.location and catalogue.by_location)
            else -1,
        )
        for line, known in zip(lines, sites, strict=True)
    ]


def _await(memory: Memory, lines: list[SentLine]) -> list[Problem]:
    """Give each item its orders, with what had come by the last plan. Returns those that have no item."""
    before, seen, problems = memory.last.come if memory.last else {}, Counter[str](), []
    orders = [Awaited(line, "", memory.today) for line in lines if line.order_date <= memory.today]
    orders = [each for each in orders if each.lapsed_for <= _NAMED_DAYS or each.line.status == OPEN]
    locations = locations_of(memory.catalogue)
    for order, item in zip(orders, _items_of([each.line for each in orders], memory.catalogue), strict=True):
        line = order.line
        if item >= 0:
            seen[key := f"{line.order}|{memory.catalogue.skus[item]}|{locations[item]}"] += 1
            order.key = f"{key}|{seen[key]}"
            order.come = 0.0 if line.status == OPEN else before.get(order.key, 0.0)
            if line.status != CANCELLED:
                memory.awaited.setdefault(item, []).append(order)
        elif line.status not in (RECEIVED, CANCELLED) and order.lapsed_for <= 0:
            message = "no item has this SKU and location: mend it, or set its status to received or cancelled"
            place = log_path(memory.workbook).name, "", line.row, "sku", line.sku
            problems.append(Problem(*place, message, None, line.sku))
    return problems


def _take_deliveries(memory: Memory) -> None:
    """The stock is compared with that of the last plan, or with that which a newer order was planned on."""
    last = memory.last
    watched = {
        item: kept
        for item, orders in memory.awaited.items()
        if (kept := [order for order in orders if order.left and order.line.status != OPEN])
    }
    if not watched or memory.stock_day < memory.today:
        return
    stock = memory.then(last.on_hand) if last else np.full(memory.places.size, np.nan)
    since = [last.stock_day if last else memory.today] * stock.size
    for item, orders in watched.items():
        first = min((order.line for order in orders), key=lambda line: line.order_date)
        is_known = last and any(
            order.key in last.come or order.line.order_date == last.day for order in orders
        )
        if not np.isnan(first.on_hand_then) and (not is_known or np.isnan(stock[item])):
            stock[item], since[item] = first.on_hand_then, first.order_date
    items: Ints = np.array(list(watched), np.intp)
    days = np.array([(memory.today - since[item]).days for item in watched], float)
    rises, errors = _gains(memory, items, stock[items], days)
    for (item, orders), rise, error in zip(watched.items(), rises.tolist(), errors.tolist(), strict=True):
        if rise > 0:
            take_deliveries(orders, rise, error, since[item])


def _gains(memory: Memory, items: Ints, stock: Floats, days: Floats) -> tuple[Floats, Floats]:
    """What must have come in for each item's `stock` of some `days` ago to be today's, and its error."""
    now = memory.on_hand[items]
    # An empty shelf may have been empty for a while.
    sold, error = sold_since(memory.catalogue, items, days, np.where(now > 0, np.inf, np.fmax(stock, 0.0)))
    gains, last = now - stock + sold, memory.last
    if last is None or not draws(memory.catalogue)[0].size:
        return gains, error
    rows, gap = np.arange(memory.places.size), float((memory.today - last.stock_day).days)
    all_sold, _ = sold_since(memory.catalogue, rows, np.full(rows.size, gap), np.full(rows.size, np.inf))
    # What a shop has on order has left its source.
    grown = np.nan_to_num(memory.on_hand - memory.then(last.on_hand)) + np.nan_to_num(
        memory.on_order - memory.then(last.on_order)
    )
    drawn, unsure = (
        each[items] * (days == gap) for each in drawn_since(memory.catalogue, grown + all_sold, all_sold)
    )
    return gains + drawn, error + unsure


def _with_orders(memory: Memory) -> Catalogue:
    catalogue, exported, listed_orders = memory.catalogue, memory.on_order, memory.catalogue.open_orders
    entries: list[tuple[int, float, float]] = []
    for item, orders in memory.awaited.items():
        shown = count_open(orders, exported[item], memory.orders_saved)
        theirs = [(item, order.counted, -1.0 * order.late) for order in orders if order.counted]
        if listed_orders is None and exported[item] > 0:
            # A bare on_order has no due dates, but the log knows those of its own orders.
            rest = exported[item]
            for order in shown:
                theirs.append((item, min(order.left, rest), -1.0 * order.late))
                rest -= theirs[-1][1]
            theirs += [(item, rest, np.nan)] * bool(rest > 0)
        entries += theirs
    if not entries:
        return catalogue
    columns = np.transpose(entries)
    if listed_orders is not None:
        columns = np.hstack([[listed_orders.item, listed_orders.quantity, listed_orders.due_days], columns])
    coming = OpenOrders(columns[0].astype(np.intp), columns[1], columns[2])
    totals = coming.on_order(exported.size)
    values = catalogue.values | {"on_order": np.where((totals > 0) & (exported >= 0), totals, exported)}
    return replace(catalogue, open_orders=coming, values=values)


def _sentences(memory: Memory, strays: int) -> tuple[list[str], list[str]]:
    """For the terminal, and warnings."""
    log, told, warnings = log_path(memory.workbook), [], []
    orders = [order for orders in memory.awaited.values() for order in orders]
    if orders:
        coming = counted(sum(order.counted > 0 for order in orders), "line")
        told.append(f"Sent orders in {log.name}: {coming} counted as on the way.")
    if doubts := [order for _, order in memory.doubts]:
        first = doubts[0]
        warnings.append(
            f"{log.name} has {counted(len(doubts), 'line')} to check. On row {first.line.row}, "
            f"{first.line.sku} of {first.line.order or 'an order'} {first.doubt}. Set its status to "
            "received, cancelled or open."
        )
    if strays:
        warnings.append(f"{log.name} has {counted(strays, 'line')} of unknown items, which were not counted.")
    if memory.stock_day < memory.today and any(order.counted for order in orders):
        warnings.append(
            f"The stock is the same as on {memory.stock_day}, so no sent order is seen to have come. Export "
            "it again."
        )
    if not log.exists() and not record_path(memory.workbook).exists():
        logs = (path.name for path in log.parent.glob("*-sent.csv"))
        if orphans := [name for name in logs if not any(log.parent.glob(f"{escape(name[:-9])}.xls?"))]:
            warnings.append(
                f"{listed(orphans)} belongs to no workbook here. If you renamed this one, rename that to "
                f"{log.name}."
            )
    return told, warnings
