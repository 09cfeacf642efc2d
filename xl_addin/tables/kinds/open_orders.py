"""The Open orders table: what is on its way, and when it is due."""

from contextlib import suppress

import numpy as np

from fuzzyinv.face import LARGEST, Bools, Floats, Ints, OpenOrders
from xl_addin.clock import current_day
from xl_addin.wording import counted, listed

from ..columns.sighting import STOCK_WORDS, Sighting
from ..columns.table import InputTable
from ..declaration import OPEN_ORDERS, Kind
from ..faults import checked, faults_of
from ..history.dating import days_in
from ..keys import Keys, Owners
from ..known import Known, Part
from ..layers import Layer, Tier
from ..lines.measures import in_stock_units, unit_columns
from ..problems import Caution, Problem, TableError
from ..supply.buying import item_factors
from ..supply.packaging import PACKAGES, is_purchased
from ..values.numbers import read_numbers
from ..values.stamps import meanings
from ..vocabulary import mentions, says, unit_name
from .receipts import ORDERED, RECEIVED

LONG_OVERDUE_DAYS = 90  # An order that is later than this, and than twice its lead time, is not expected.
_BUYING = {"purchase", "po", "outstanding", "open", "incoming"}
_AWAITED = {"due", "expected", "eta", "promised", "required", "scheduled", "planned"}
OPEN_QUANTITY = """outstanding qty, open qty, remaining qty, pending qty, qty to receive,
    still to be delivered, backordered qty, outstanding, remaining, on order"""


def _read(table: InputTable, known: Known) -> Part:
    part = _orders(table, known) if len(table) else Part(facts={"open_orders": OpenOrders([], [], [])})
    if len(table) and np.isnan(known.layers.get("on_hand")).all():
        text = (
            "changes nothing, since no order is worked out without the stock. Give Items an on_hand column."
        )
        part += Part(warnings=[f"{table.grid.place} {text}"])
    return part + standing_in(table, known, "on_order", part.facts["open_orders"].on_order(len(known.keys)))


def standing_in(table: InputTable, known: Known, name: str, totals: Floats) -> Part:
    """A table's totals, in place of a column of Items."""
    differing = np.flatnonzero(np.abs(known.layers.get(name, Tier.SETTING) - totals) > 1e-6)
    text = f"stands in for {name}, and gives another total than Items for {counted(len(differing), 'item')}."
    warnings = [Caution(f"{table.grid.place} {text}", differing)] * bool(len(differing))
    return Part([Layer(Tier.DETAIL, {name: totals})], warnings=warnings)


def open_lines(
    table: InputTable, owners: Owners, *done: str, bought: Floats | None = None
) -> tuple[Floats, Floats, list[Problem]]:
    """Each line's stock units that are still open, its due date as an ordinal, and the table's problems.

    A column of quantities whose header is in one of the word lists `done` is taken off the quantity.
    """
    index = table.index("quantity")
    units, faults = checked(table, index)
    blamed = {fault[0] for fault in faults}
    for row in np.flatnonzero(~(units >= 0)).tolist():
        if row not in blamed and row not in table.shifted:
            cause = f"must be 0 or more, not {units[row]:g}" if units[row] < 0 else "is missing"
            faults.append((row, index, f"quantity {cause}: give the units still to come"))
    if (other := _done_column(table, *done)) is not None:
        taken, unread = read_numbers(
            table.grid.columns[other], "on_order", table.options.decimal or table.grid.usual_decimal
        )
        table.told.append(f'"{table.headers[other]}" was taken off, to leave what is still to come.')
        table.reshaped[other] = "quantity"
        units, faults = units - np.nan_to_num(taken), faults + faults_of(table, other, unread)
    factors, mixed = in_stock_units(table, owners.items, bought)
    due, unread = days_in(table, "due_date") if "due_date" in table else (np.full(len(table), np.nan), {})
    units = np.where(owners.items >= 0, np.minimum(units * factors, LARGEST), 0)
    return units, due, owners.problems(faults + mixed + faults_of(table, "due_date", unread))


def _bought_units(table: InputTable, known: Known, owners: Owners) -> Floats | None:
    """The factor of each line that is in its item's purchase unit, NaN for any other."""
    if not ("purchase_factor" in known.layers or "purchase_unit" in known.layers):
        return None
    items = owners.items.clip(0)  # A line with no item is left out later.
    factors, units = item_factors(known)[items], known.layers.get("purchase_unit")[items]
    if is_purchased(table, "quantity"):
        return factors
    # Our own list of orders gives the quantity in stock units, and the purchase units beside it.
    columns = [] if "purchase_quantity" in table.headers else unit_columns(table)
    for index in columns[:1]:
        texts, codes = table.texts_at(index)
        theirs = np.array(list(map(unit_name, texts)), object)[codes]
        bought = theirs == np.array(list(map(unit_name, units)), object)
        bought |= (units == "") & np.isin(theirs, PACKAGES)
        return np.where(bought & (theirs != ""), factors, np.nan)
    if (factors[owners.items >= 0] > 1).any() and "unit_factor" not in table:
        table.told.append("It names no unit, so its quantities were taken to be stock units.")
    return None


def _done_column(table: InputTable, *done: str) -> int | None:
    for index in () if mentions(table.headers[table.index("quantity")], "still_open") else table.unread:
        header, contents = table.headers[index], table.contents[index]
        is_done = any(says(header, words, "quantity_filler") for words in done) and not table.options.ignores(
            header
        )
        if is_done and (not contents.filled or (contents.is_numeric and not contents.is_plainly_dates)):
            return index
    return None


def _orders(table: InputTable, known: Known) -> Part:
    keys, owners, today = known.keys, known.keys.find(table), known.clock.today or current_day()
    if "supplied_by" in known.said.arguments:  # An order with no location comes to the one that buys.
        owners = owners.or_else(~known.linked("supplied_by")[0])
    for index in [index for index in table.unread if mentions(table.headers[index], "customer")][:1]:
        cure = "If these are customers' orders, give them as the table Customer orders instead."
        table.warn(index, f"was not read: Open orders are orders to your suppliers. {cure}")
    units, due, problems = open_lines(table, owners, "received", bought=_bought_units(table, known, owners))
    rows = np.flatnonzero(units > 0)
    items, due = owners.items[rows], due[rows] - today.toordinal()
    lead = (
        known.said.facts["lead_time"].normal_days
        * 7
        / np.maximum(known.layers.or_default("days_per_week"), 1)
    )[items]
    late = -np.where(np.isnan(due), _placed(table)[rows] - today.toordinal() + lead, due)
    lapsed = late > np.fmax(LONG_OVERDUE_DAYS, 2 * lead)
    come, part = _have_come(table, rows, late, lapsed), Part(problems=problems)
    if come.any():
        text = (
            f"{counted(int(come.sum()), 'order')} were taken to have come already, by their dates, and "
            "are not on their way."
        )
        cure = "If they are, head their quantity Open quantity."
        table.warnings.append(Caution(f"{table.grid.place} lists past purchases: {text} {cure}", share=0))
    for marked, fate in (
        (lapsed & ~come, "left out as long overdue"),
        ((due < 0) & ~lapsed & ~come, "still counted as on the way"),
    ):
        if marked.any():
            part += _overdue(
                table, keys, rows[marked], items[marked], late[marked], f"overdue on {today}, {fate}"
            )
    coming = ~(lapsed | come)
    if undated := np.count_nonzero(np.isnan(due[coming])):
        text = f"{table.grid.place} gives no due_date for {counted(int(undated), 'order')}."
        table.warnings.append(Caution(text, np.unique(items[coming & np.isnan(due)])))
    orders = OpenOrders(items[coming], units[rows[coming]], due[coming])
    return part + Part(
        facts={"open_orders": orders},
        clock=None if np.isnan(due).all() else known.dated_clock,
    )


def _placed(table: InputTable) -> Floats:
    """Order dates only judge the orders that have no due date, so a doubt about them stops nothing."""
    if "order_date" in table:
        with suppress(TableError):
            return days_in(table, "order_date")[0]
    return np.full(len(table), np.nan)


def _have_come(table: InputTable, rows: Ints, late: Floats, lapsed: Bools) -> Bools:
    """The orders that have a day of receipt, and in a log of all purchases those that were due by now."""
    if table.reshaped or mentions(table.headers[table.index("quantity")], "still_open"):
        return np.zeros(len(rows), bool)
    statuses = [table.contents[i].filled for i in table.unread if mentions(table.headers[i], "status")]
    is_open = any(
        mentions(text, "still_open") for text in {table.grid.place, *(t for each in statuses for t in each)}
    )
    if "received_date" in table:
        texts, codes = table.texts("received_date")
        come = np.array([bool(meanings(text)) for text in texts])[codes[rows]]
        for index in (i for i in table.unread if mentions(table.headers[i], "status")):
            texts, codes = table.texts_at(index)
            come &= ~np.array([mentions(text, "still_open") for text in texts])[codes[rows]]
        return come
    awaited = "due_date" in table and _AWAITED & table.words_of("due_date")
    old = lapsed if awaited else late > 0
    is_log = not is_open and old.sum() >= max(4, len(rows) / 2) and np.nanmax(late) > 30
    return (late > 0) & is_log


def _overdue(table: InputTable, keys: Keys, rows: Ints, items: Ints, days: Floats, fate: str) -> Part:
    problems = [
        table.problem(
            row,
            "due_date",
            f"this order is {counted(late, 'day')} overdue: give its new due date, or remove it",
            None,
            keys.names[item],
        )
        for row, item, late in zip(rows.tolist(), items.tolist(), days.astype(int).tolist(), strict=True)
    ]
    concerned, counts = np.unique(items, return_counts=True)
    lapsed = ", left out" * ("left out" in fate)
    notes = [
        (item, f"It has {counted(n, 'overdue order')}{lapsed}.")
        for item, n in np.transpose([concerned, counts]).tolist()
    ]
    text = (
        f"{table.grid.place} has {counted(len(rows), 'order')} {fate}: "
        f"{listed(map(keys.label, concerned), 3)}."
    )
    return Part(problems=problems, notes=notes, warnings=[Caution(text, concerned)])


def looks_like_orders(seen: Sighting, orders: InputTable) -> bool:
    """Sales have delivery dates too, so beside a date of sale there must be some word of being awaited."""
    title, said = seen.title, orders.all_words
    due = orders.words_of("due_date") if "due_date" in orders else set()
    quantity = orders.words_of("quantity")
    is_named = {"open", "order"} <= title or ({"on", "order"} <= title and not title & STOCK_WORDS)
    is_open = quantity & _BUYING or {"still", "delivered"} <= quantity
    if is_named or is_open or title & {"purchase", "po", "incoming"}:
        return True
    if due & {"eta", "expected", "arrival", "receipt"} or (due - {"date"} and said & {"supplier", "po"}):
        return True
    return bool(due - {"date"}) and (seen.sales is None or bool(seen.sales.sources))


def _recognise(seen: Sighting) -> bool:
    if "on_hand" in seen.listed or seen.is_by_period or (orders := seen.table(OPEN_ORDERS)) is None:
        return False
    said = orders.all_words
    sold = "sales" in seen.title or (said & {"sold", "sales", "lineitem"} and "purchase" not in seen.title)
    return not sold and looks_like_orders(seen, orders)


KIND = Kind(
    OPEN_ORDERS,
    "orders still to come in, with their due dates",
    fields=(
        "sku",
        "quantity",
        "due_date",
        "location",
        "unit_factor",
        "order_date",
        "received_date",
        "supplier",
    ),
    required=("sku", "quantity"),
    read=_read,
    recognise=_recognise,
    headers={
        "quantity": OPEN_QUANTITY,
        "order_date": ORDERED,
        "received_date": RECEIVED,
    },
    leaves_out=("finished", "unplaced"),
    stacks=True,
    most_rows=2_000_000,
)
