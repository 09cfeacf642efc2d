"""The Receipts table: how long past orders took. Open orders may list those that have come, too."""

import numpy as np

from fuzzyinv.face import LONGEST_DAYS, Field, Floats, Ints, given_or
from xl_addin.clock import current_day
from xl_addin.wording import counted

from ..catalogue import SupplierRecord
from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..days import optional_days
from ..declaration import LEAD_TIMES, OPEN_ORDERS, Kind
from ..faults import RowFault, faults_of, shifted_rows
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution, TableError
from ..supply.deliveries import Deliveries
from ..supply.directory import directory
from ..vocabulary import mentions

RECEIPTS = "Receipts"
RECEIVED = (
    "received date, actual delivery date, actual receipt date, actual arrival, delivered date, received on"
)
ORDERED = "order date, ordered date, po date, purchase date, document date, date created, ordered on"
_RECENT_DAYS = 730  # before the last receipt. A supplier's older record says little of it today.
# The days, and the share of a lead time, by which a record must differ to be worth a word.
_CLEAR_DAYS, _CLEAR_SHARE = 3, 0.2


def _read(table: InputTable | None, known: Known) -> Part:
    is_given = table is not None
    if table is None and OPEN_ORDERS in known.tables:
        table = known.tables[OPEN_ORDERS]
        table = table if table.whole is None else table.whole
    if table is None or not len(table) or "order_date" not in table or "received_date" not in table:
        return Part()
    layers, keys, book = known.layers, known.keys, directory(known)
    typed = (layers.tier("lead_time_days") <= Tier.SETTING) | (layers.tier("lead_time_profile") < Tier.NONE)
    typed |= LEAD_TIMES in known.tables and "" in known.tables[LEAD_TIMES].texts("profile")[0]
    bought = ~(known.linked("supplied_by")[0] | known.unbought | keys.blank)
    try:
        days, promised, faults = _days(table, known.today)
    except TableError:
        if is_given:
            raise
        return Part()  # The open orders do not need these dates.
    own = book.codes(layers.labels("supplier") or [""] * len(keys))
    texts, codes = table.texts("supplier")
    whose, (rows, items) = book.codes(texts)[codes], _items(table, known)
    others = np.array([bool(text) for text in texts])[codes] & (whose < 0) & bool(book.names)
    # A row with no location is of those that buy, and one with no supplier is from the item's own.
    rows, items = (each[bought[items]] for each in (rows, items))
    whose[rows] = np.where((whose[rows] < 0) & ~others[rows], own[items], whose[rows])
    touched = ~typed[items] & is_given
    problems = keys.refusing_rows(table, faults, rows[touched], items[touched]) if faults else []
    kept = ~(np.isnan(days[rows]) | (others[rows] & (own[items] >= 0)))
    record = Deliveries(days, whose, rows[kept], items[kept], len(book.names))
    mean, sd, count = record.of(np.arange(len(keys)), own)
    scale, lacking = layers.or_default("days_per_week") / 7, bought & ~typed & (count > 0)
    measured = {"lead_time_days": np.round(mean * scale), "lead_time_sd_days": np.round(sd * scale, 1)}
    measured["lead_time_sd_days"][layers.tier("lead_time_sd_days") <= Tier.SETTING] = np.nan
    layer = Layer(Tier.MEASURED, {name: np.where(lacking, each, np.nan) for name, each in measured.items()})
    notes = [
        (item, f"Its lead time, {mean[item]:.0f} days, is from {counted(count[item], 'receipt')}.")
        for item in np.flatnonzero(lacking).tolist()
    ]
    said = np.where(
        typed & bought & ~layers.takes_profile(), layers.get("lead_time_days", Tier.STARTER) / scale, np.nan
    )
    facts = {"deliveries": record, "supplier_records": _records(book.names, days, promised, whose, own, said)}
    part = Part(
        [layer] * bool(notes), facts, problems, notes, _differences(table, known, said, mean, sd, count)
    )
    return part + Part(
        chosen=[f"{table.grid.place} gives the lead time of {counted(len(notes), 'item')}."] * bool(notes)
    )


def _days(table: InputTable, today: int) -> tuple[Floats, Floats, list[RowFault]]:
    """The days that each order took, NaN if it has not come or is too old, and those that were promised."""
    (placed, first), (come, last) = (optional_days(table, name) for name in ("order_date", "received_date"))
    days = come - placed
    faults = faults_of(table, "order_date", first) + faults_of(table, "received_date", last)
    for row in np.flatnonzero((days < 0) | (days > LONGEST_DAYS)).tolist():
        when = "before" if days[row] < 0 else "over ten years after"
        faults.append((row, "received_date", f"received_date is {when} order_date: mend one of them"))
    faults += shifted_rows(table)
    days[[fault[0] for fault in faults]] = np.nan
    days[come > today] = np.nan
    days[come < come[days >= 0].max(initial=0) - _RECENT_DAYS] = np.nan
    return days, optional_days(table, "due_date")[0] - placed, faults


def _items(table: InputTable, known: Known) -> tuple[Ints, Ints]:
    """A receipt of an item that is no longer listed still tells of its supplier."""
    return known.keys.find(table).pairs() if "sku" in table else (np.zeros(0, np.intp), np.zeros(0, np.intp))


def _records(
    names: list[str], days: Floats, promised: Floats, whose: Ints, own: Ints, typed: Floats
) -> list[SupplierRecord]:
    def mean(values: Floats, codes: Ints) -> tuple[Floats, Ints]:
        known = (codes >= 0) & ~np.isnan(values)
        count = np.bincount(codes[known], minlength=len(names))
        return np.bincount(codes[known], values[known], len(names)) / np.where(count, count, np.nan), count

    (actual, count), due = mean(days, whose), mean(np.where(days >= 0, promised, np.nan), whose)[0]
    spread = mean((days - np.append(actual, 0)[whose]) ** 2, whose)[0] * count / np.maximum(count - 1, 1)
    figures = np.transpose([given_or(due, mean(typed, own)[0]), actual, np.sqrt(spread)]).tolist()
    return [SupplierRecord(names[at], int(count[at]), *figures[at]) for at in np.flatnonzero(count).tolist()]


def _differences(
    table: InputTable, known: Known, typed: Floats, mean: Floats, sd: Floats, count: Ints
) -> list[str]:
    least = np.fmax(np.fmax(_CLEAR_DAYS, _CLEAR_SHARE * typed), 2 * sd / np.sqrt(np.maximum(count, 1)))
    if not len(items := np.flatnonzero((count > 2) & (np.abs(mean - typed) > least))):
        return []
    worst = items[np.argmax(np.abs(mean - typed)[items])]
    others = f" It differs for {known.keys.listed(items[items != worst])} too." * (len(items) > 1)
    text = (
        f"{table.grid.place}: {known.keys.label(worst)} has taken {mean[worst]:.0f} days to come, but its "
        f"lead time is given as {typed[worst]:.0f}, which was used.{others} To plan by the record, empty "
        "the lead time."
    )
    return [Caution(text, items)]


def _recognise(seen: Sighting) -> bool:
    """Sales have an order date and a delivery date too, and open orders a day on which they are due."""
    if (
        "on_hand" in seen.listed
        or (table := seen.table(RECEIPTS)) is None
        or not table.fields.keys() & {"sku", "supplier"}
    ):
        return False
    said = table.all_words
    if "sales" in seen.title or any(
        mentions(text, "customer") for text in (*table.headers, table.grid.place)
    ):
        return False
    orders, come = seen.table(OPEN_ORDERS), table.contents[table.index("received_date")]
    is_named = bool(seen.title & {"receipts", "receipt", "received", "grn", "deliveries"})
    if (
        orders is not None
        and "received_date" in orders
        and not is_named
        and (len(come.filled) < len(come.texts) or any(mentions(text, "status") for text in table.headers))
    ):
        return False  # Some may still be on their way.
    past = all(day <= current_day() for day in come.days if day) and not mentions(
        f"{table.grid.place} {' '.join(table.headers)}", "still_open"
    )
    bought = bool((said | seen.title) & {"supplier", "po", "purchase"}) or not said & {"qty", "unit", "sold"}
    return is_named or "received_date" in table.headers or (past and (bought or "received" in said))


KIND = Kind(
    RECEIPTS,
    "past deliveries, for lead times: sku or supplier, order_date and received_date",
    fields=("sku", "supplier", "order_date", "received_date", "due_date", "location"),
    required=("order_date", "received_date"),
    read=_read,
    recognise=_recognise,
    headers={
        "order_date": f"{ORDERED}, ordered?",
        "received_date": f"""{RECEIVED}, receipt date, goods receipt date, gr date, grn date,
            receiving date, arrival date, delivery date, posting date?, received?, delivered?, arrived?""",
    },
    columns=(
        Field("order_date", "Order date", "", "The day on which the order was placed."),
        Field("received_date", "Received date", "", "The day on which the order came, if it has."),
    ),
    supplies=("lead_time_days",),
    always=True,
    stacks=True,
    most_rows=2_000_000,
)
