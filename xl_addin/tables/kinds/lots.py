"""The Lots table: stock by lot, with its expiry and its status. A list of stock may have the same columns."""

from datetime import date
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Field, Floats, StockLots
from xl_addin.wording import listed

from ..catalogue import UnusableLot
from ..columns.sighting import FLOW_WORDS, STOCK_WORDS, Sighting
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..days import optional_days
from ..declaration import ITEMS, LOTS, Kind
from ..faults import checked, faults_of
from ..keys import Owners
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution
from ..vocabulary import mentions, says, truth

_NAMING = {"lot", "no", "id", "code", "serial", "name", "of"}


def _read(table: InputTable | None, known: Known) -> Part:
    layers, keys = known.layers, known.keys
    if table is not None and len(table):
        owners, (units, faults) = keys.find(table), checked(table, "quantity", needed=True)
        # An item with no lot has none in stock, unless a list says what it has.
        served = owners.named() | (layers.tier("on_hand") >= Tier.SETTING)
        total = np.bincount(owners.items[owners.items >= 0], units[owners.items >= 0], len(keys))
        part = _usable_stock(owners, units, served, known) + Part(problems=owners.problems(faults))
        usable, own = part.layers[0].values["on_hand"], layers.get("on_hand", Tier.LINES)
        differing = np.flatnonzero(np.minimum(np.abs(own - total), np.abs(own - usable)) > 1e-6)
        text = (
            f"{table.grid.place} stands in for on_hand, and gives another total for {keys.listed(differing)}."
        )
        return part + Part(warnings=[Caution(text, differing)] * bool(len(differing)))
    for layer, wins in layers.winners("on_hand", Tier.LINES):
        if (stock := layer.table) is not None and layer.tier == Tier.LIST and lists_lots(stock):
            owners = keys.find(stock, keys.by_location and "location" in stock)
            return _usable_stock(owners, stock.numbers("on_hand")[0], wins, known)
    return Part()


def _lot_column(table: InputTable) -> int | None:
    said = {index: set(in_english(table.headers[index])) for index in table.unread[:200]}
    return next((index for index, words in said.items() if "lot" in words and words <= _NAMING), None)


def _status_columns(table: InputTable) -> list[int]:
    headers = {i: table.headers[i] for i in table.unread[:200] if not table.options.ignores(table.headers[i])}
    found = [i for i, text in headers.items() if mentions(text, "status") or mentions(text, "quality")]
    found += [
        i
        for i, text in headers.items()
        if says(text, "unusable", "flag_filler")
        and table.contents[i].is_flags
        and not table.contents[i].is_numeric
    ]
    return [table.index("status"), *found] if "status" in table else found


def lists_lots(table: InputTable) -> bool:
    """Whether a list's rows are lots. With one row an item, a status such as Blocked is the item's own."""
    if "on_hand" not in table or "sku" not in table:
        return False
    repeats = (
        bool(_status_columns(table)) and len(table.texts("sku")[0]) < len(table) and "location" not in table
    )
    return "expiry_date" in table or _lot_column(table) is not None or repeats


def _reasons(table: InputTable) -> Any:
    """Why each row cannot be sold, or ""."""
    reasons = np.full(len(table), "", object)
    for index in _status_columns(table):
        header, (texts, codes) = table.headers[index], table.texts_at(index)
        is_flag = says(header, "unusable", "flag_filler")
        why = [
            header * bool(truth(text)) if is_flag else text * says(text, "unusable", "lot_filler")
            for text in texts
        ]
        reasons = np.where(reasons == "", np.array(why, object)[codes], reasons)
        unknown = [
            text
            for text, bad in zip(texts, why, strict=True)
            if text and not (bad or mentions(text, "usable"))
        ]
        if unknown and not is_flag and (table.kind != ITEMS or len(texts) > 1):
            text = f"holds {listed(unknown)}. Such lots were counted. Call those that cannot be sold Blocked."
            table.warn(index, text, share=float(np.isin(np.array(texts, object), unknown)[codes].mean()))
    return reasons


def _usable_stock(owners: Owners, units: Floats, served: Bools, known: Known) -> Part:
    table, keys, items = owners.table, known.keys, owners.items
    (expiry, unread), reasons = optional_days(table, "expiry_date"), _reasons(table)
    reasons[(reasons == "") & (expiry < known.today)] = "Expired"
    ours = (items >= 0) & served[items.clip(0)] & ~np.isnan(units)
    good = ours & (reasons == "")
    stock = np.where(served, np.bincount(items[good], units[good], len(keys)), np.nan)
    dated = np.flatnonzero(good & (units > 0) & ~np.isnan(expiry))
    rows = np.flatnonzero(ours & ~good & (units > 0))
    names, codes = ([""], 0 * items) if (index := _lot_column(table)) is None else table.texts_at(index)
    days = [None if day != day else date.fromordinal(int(day)) for day in expiry[rows].tolist()]
    unusable = [
        UnusableLot(int(items[row]), names[codes[row]], float(units[row]), reasons[row], day)
        for row, day in zip(rows.tolist(), days, strict=True)
    ]
    concerned, why = np.unique(items[rows]), listed(dict.fromkeys(reasons[rows]), 3)
    left = f"{units[rows].sum():,.10g} units of {keys.listed(concerned)}"
    text = f"{table.grid.place}: {left} do not count as stock: {why}."
    return Part(
        [Layer(Tier.DETAIL, {"on_hand": stock})],
        {"unusable_lots": unusable},
        owners.refusals(faults_of(table, "expiry_date", unread)),
        warnings=[Caution(text, concerned)] * bool(unusable),
        clock=None if np.isnan(expiry).all() else known.dated_clock,
        arguments={"lots": StockLots(items[dated], units[dated], expiry[dated] - known.today)}
        if len(dated)
        else {},
    )


def _recognise(seen: Sighting) -> bool:
    """Sales and purchases may name a lot too. A list with on_hand is read as Items, with its lots."""
    if seen.has_figures or (table := seen.table(LOTS)) is None or seen.is_by_period:
        return False
    if seen.title & {*FLOW_WORDS, "purchase", "po", "order", "receipts"}:
        return False
    own = table.index("expiry_date") if "expiry_date" in table else None
    dated = any(each.is_plainly_dates for index, each in enumerate(table.contents) if index != own)
    by_lot = own is not None or _lot_column(table) is not None or ("status" in table and not table.unread)
    return by_lot and (not dated or bool(seen.title & {"lot", *STOCK_WORDS}))


KIND = Kind(
    LOTS,
    "the stock by lot: sku, quantity, expiry_date and status",
    fields=("sku", "quantity", "expiry_date", "status", "location"),
    required=("sku", "quantity"),
    read=_read,
    recognise=_recognise,
    headers={
        "quantity": "on hand, qty on hand, remaining qty, stock, available, balance, unrestricted",
        "status": "lot status, stock status, quality status, qc status, qa status",
    },
    columns=(
        Field("expiry_date", "Expiry date", "", "The last day on which the lot can be sold."),
        Field("status", "Status", "", "A lot that is expired, blocked, rejected or the like does not count."),
    ),
    always=True,
    stacks=True,
    most_rows=2_000_000,
)
