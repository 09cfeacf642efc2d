"""The Items table: the planner's own, exported lists, or a planning workbook's entries."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from fuzzyinv.face import ALPHAS, ITEM, SETTINGS, YES_NO, Field, Ints
from xl_addin.wording import counted, listed

from ..columns.choice import header_for
from ..columns.layout import find_table
from ..columns.reshaping import as_lines, melted
from ..columns.spellings import in_english
from ..columns.table import InputTable
from ..declaration import BACKORDER_RATES, FIELDS, ITEMS, LABELS, MEASURE, MEASURED, STOCK, DayField, Kind
from ..faults import outside_limits
from ..grid import Grid
from ..keys import SEVERAL, Keys, Owners
from ..known import Part
from ..layers import Layer, Layers, Tier
from ..options import Options
from ..problems import Caution, Problem
from ..settings import choice
from ..values.cells import (
    CellColumn,
    as_text,
    error_message,
    faults_by_row,
    first_rows,
    is_error,
    is_placeholder,
    letter,
    numbered,
    paired,
)
from ..values.matching import folded
from ..vocabulary import mentions, says, truth

# Fields that the reader turns into the solver's.
STAND_INS = ("unit_cost", "holding_rate", *BACKORDER_RATES.values(), *ALPHAS)
COLUMNS = (
    Field("replaced_by", "Replaced by", "", "The SKU that takes over, with this item's history and stock."),
    DayField(
        "replaced_on", "Replaced on", "", "The day on which it takes over. If left out, it already has."
    ),
    Field("like", "Like", "", "The SKU whose demand a new item borrows, until its own sales say more."),
    Field(
        "supplied_by",
        "Supplied by",
        "",
        "The location that this one draws from. The lead time is the move's.",
    ),
    Field(
        "next_order_date",
        "Next order date",
        "",
        "With review_days, one of the days on which orders are placed.",
    ),
    Field(
        "max_stock",
        "Maximum stock",
        "units",
        "Beside this, min_stock is today's reorder point, and no floor.",
    ),
    Field("purchase_unit", "Purchase unit", "", "What is bought, such as a box."),
    Field(
        "purchase_factor",
        "Purchase factor",
        "stock units",
        "The stock units in one purchase unit.",
        above=True,
    ),
    Field(
        "purchase_price",
        "Purchase price",
        "per purchase unit",
        "It prices the order. A unit_cost beside it values the stock.",
        above=True,
    ),
    Field("currency", "Currency", "", "That of the supplier's prices and minimum order value."),
    Field(
        "exchange_rate",
        "Exchange rate",
        "in your currency",
        "What one of that currency costs in yours.",
        above=True,
    ),
    Field("home_currency", "Home currency", "", "Your own. If only one currency appears, it is that."),
    Field("supplier_sku", "Supplier's item code", "", "The supplier's own code, for its purchase orders."),
    Field(
        "preferred",
        "Preferred",
        "",
        "yes marks the supplier to buy from, where an item has several.",
        choices=YES_NO,
    ),
)
# Fields whose columns were once only carried into the results, and so still are.
_STILL_CARRIED = (
    "unit_cost",
    *LABELS,
    *(each.name for each in COLUMNS),
    "expiry_date",
    "min_stock",
    "like_share",
)
_OF_STOCK = {"current", "qty", "stock", "on", "hand", "available", "in"}
_NEVER_ZERO = ("purchase_factor", "exchange_rate")

Cells = tuple[Any, dict[int, str]]  # a field's value in each row, and its faults by row


def cells_of(table: InputTable, name: str) -> Cells:
    """A field's figures, or its texts, each under its own name if it is one of the field's choices."""
    if FIELDS[name].unit:
        return table.numbers(name)
    (texts, codes), choices = table.texts(name), FIELDS[name].choices
    return np.array([choice(text, choices) or text for text in texts] if choices else texts, object)[
        codes
    ], {}


def _has_ended(header: str, text: str) -> bool:
    if says(header, "active", "flag_filler"):
        return truth(text) is False
    if says(header, "discontinued", "flag_filler") and truth(text):
        return True
    return says(text, "discontinued", "item_filler")


def _with_statuses(table: InputTable, own: Any) -> Any:
    """Which rows are discontinued. A row's own cell under that header comes before any status."""
    texts, codes = table.texts("discontinued")
    for words, answer in (("discontinued", "yes"), ("active", "no")):
        own[np.array([says(text, words, "item_filler") for text in texts], bool)[codes]] = answer
    for index in table.unread:
        header = table.headers[index]
        is_flag = says(header, "active", "flag_filler") or says(header, "discontinued", "flag_filler")
        if not (is_flag or mentions(header, "status")) or table.options.ignores(header):
            continue
        texts, codes = table.texts_at(index)
        ended = [at for at, text in enumerate(texts[:1000]) if _has_ended(header, text)]
        if count := np.count_nonzero(marked := np.isin(codes, ended) & (own == "")):
            own[marked] = "yes"
            table.warn(
                index,
                f"marks {counted(int(count), 'item')} as discontinued ({listed(texts[at] for at in ended)}), "
                f"so only what customers are owed is ordered. If that is wrong, "
                f"{table.options.renaming(header, 'ignore')}.",
                share=count / len(table),
            )
    return own


def _columns(table: InputTable, tier: Tier) -> dict[str, Cells]:
    """Every field that the rows give."""
    found = {name: cells_of(table, name) for name in table.fields if name not in ("sku", "location")}
    ended = _with_statuses(table, cells_of(table, "discontinued")[0])
    if "discontinued" in table or ended.any():
        found["discontinued"] = ended, {}
    table.check_units()
    for name, (values, faults) in found.items():
        is_theirs = tier == Tier.LIST and table.options.exported
        never_spoils = name == "max_cover_days" and table.headers[table.index(name)] != name
        if FIELDS[name].above and (is_theirs or never_spoils) and name not in _NEVER_ZERO:
            values = np.where(values == 0, np.nan, values)  # Systems write 0 or a dash where nothing is set.
            cells = table.grid.columns[table.index(name)]
            faults = {
                r: text for r, text in faults.items() if not (is_theirs and is_placeholder(as_text(cells[r])))
            }
        if name in (
            *STAND_INS[2:],
            "days_out_of_stock",
            *_NEVER_ZERO,
            "purchase_price",
        ):  # The solver never sees these.
            faults = outside_limits(name, values) | faults
            values = np.where(np.isin(np.arange(len(values)), list(faults)), np.nan, values)
        found[name] = values, faults
    if found.get("lost_rate", ((), {}))[1]:
        (texts, codes), (values, faults) = table.texts("lost_rate"), found["lost_rate"]
        measured = np.array([folded(text) == MEASURED for text in texts])[codes]
        found["lost_rate"] = values, {row: text for row, text in faults.items() if not measured[row]}
        found[MEASURE] = np.where(measured, "yes", "").astype(object), {}
    if "min_stock" in table and "max_stock" in table:
        _as_policy(table, found)
    for lost, waits in BACKORDER_RATES.items():
        if waits in table:
            rate = np.round(1 - found[waits][0], 15)
            own, faults = found.get(lost, (rate, {}))
            for row in np.flatnonzero(np.abs(rate - own) > 1e-6).tolist():
                pair = f"{waits} ({1 - rate[row]:g}) and {lost} ({own[row]:g})"
                found[waits][1][row] = f"{pair} must add up to 1: give only one of them"
            found[lost] = np.where(np.isnan(own), rate, own), faults
            table.remark(table.index(waits), f"{lost} is 1 minus this")
    return found


def _as_policy(table: InputTable, found: dict[str, Cells]) -> None:
    """A minimum beside a maximum is where the old system reorders, and no floor. It never refuses a row."""
    least, most = found.pop("min_stock")[0], found.pop("max_stock")[0]
    if not found.keys() & {"current_reorder_point", "current_order_quantity"}:
        found["current_reorder_point"] = np.where(most > least, least, np.nan), {}
        found["current_order_quantity"] = np.where(most > least, most - least, np.nan), {}
    low, high = (table.headers[table.index(name)] for name in ("min_stock", "max_stock"))
    table.told.append(f'"{low}" and "{high}" were read as today\'s policy, and set no floor.')


def is_preferred(text: str) -> bool:
    return bool(truth(text)) or says(text, "preferred")


def one_row_each(table: InputTable, keys: Keys) -> Part:
    """Each row is an item, so one with no SKU, or with another's, is refused."""
    columns = _columns(table, Tier.LIST)
    values = {name: each for name, (each, _) in columns.items()}
    faults = {name: each for name, (_, each) in columns.items()}
    layer = Layer(Tier.LIST, values, table, dict.fromkeys(table.fields, keys.row), faults)
    if "sku" not in table:
        cure = table.options.renaming("Their header", "sku")
        text = (
            f"{table.grid.place} has no SKU column, so items are named by their row. If it has one, {cure}."
        )
        return Part([layer], problems=_shifted(table, keys, keys.row, keys.row), warnings=[text])
    names, joined = keys.skus, "\0".join(keys.skus)
    wrong = {names.index(""): "sku is missing: give the item's code"} if "" in names else {}
    if "#" in joined or "Err:" in joined:
        wrong |= {at: error_message("sku", name) for at, name in enumerate(names) if is_error(name)}
    messages, twins = faults_by_row(wrong, keys.sku), dict[int, list[int]]()
    if len(names) < len(keys):
        codes = paired(keys.sku, keys.site)
        for item in np.flatnonzero(np.bincount(codes)[codes] > 1).tolist():
            twins.setdefault(int(codes[item]), []).append(item)
    for items in twins.values():
        site, rows = keys.sites[keys.site[items[0]]], listed(table.grid.rows[items].tolist())
        text = f'sku "{keys.names[items[0]]}"' + f' at "{site}"' * bool(site)
        for item in items:
            messages.setdefault(item, f"{text} is on rows {rows}: keep one, or give each its own code")
    refused = [item for item in sorted(messages) if not table.blank[item]]
    problems = [table.problem(item, "sku", messages[item], item, keys.names[item]) for item in refused]
    if len(set(spellings := folded(joined).split("\0"))) < len(names):
        codes = numbered(spellings)[1]
        alike = np.flatnonzero(np.bincount(codes)[codes] > 1)
        alike = alike[np.argsort(codes[alike], kind="stable")]
        text = f"{table.grid.place}: some SKUs differ only in letter case or spaces. They were planned as "
        text += f"separate items: {listed((names[at] for at in alike.tolist()), 6)}."
        table.warnings.append(Caution(text, np.flatnonzero(np.isin(keys.sku, alike))))
    return Part([layer], problems=problems + _shifted(table, keys, keys.row, keys.row))


def _shifted(table: InputTable, keys: Keys, rows: Ints, items: Ints) -> list[Problem]:
    pairs = np.transpose([rows, items])[np.isin(rows, list(table.shifted))].tolist() if table.shifted else []
    return [table.problem(row, None, table.shifted[row], item, keys.names[item]) for row, item in pairs]


def first_of(rows: Ints, items: Ints, size: int) -> Ints:
    """Each item's first row, or -1."""
    found = np.full(size, -1)
    distinct, firsts = np.unique(items, return_index=True)
    found[distinct] = rows[firsts]
    return found


def merged_rows(owners: Owners, tier: Tier) -> Part:
    """An item may have several rows, as for lots. Its stock is their sum, and the first gives the rest."""
    table, keys, (rows, items) = owners.table, owners.keys, owners.pairs()
    if "preferred" in table:
        texts, codes = table.texts("preferred")
        order = np.argsort(
            [not is_preferred(text) for text in np.array(texts, object)[codes[rows]]], kind="stable"
        )
        rows, items = rows[order], items[order]
    values, sources, faults = {}, {}, dict[str, dict[int, str]]()
    has_figure = np.full(len(table), tier == Tier.ENTRY)
    for name, (cells, unread) in _columns(table, tier).items():
        if is_figure := bool(FIELDS[name].unit):
            has_figure |= ~np.isnan(cells)
        given = (~np.isnan(cells[rows]) | np.isin(rows, list(unread))) if is_figure else cells[rows] != ""
        own, theirs = rows[given], items[given]
        sources[name] = first = first_of(own, theirs, len(keys))
        values[name] = np.where(first >= 0, cells[first], np.nan if is_figure else "")
        later, adds = own != first[theirs], name in STOCK and tier == Tier.LIST
        wrong = {row: unread[row] for row in own[(adds | ~later) & np.isin(own, list(unread))].tolist()}
        if name in STOCK:
            shared = own[owners.items[own] == SEVERAL].tolist()
            cause = f"{name} could be at any of this SKU's locations: add a location column"
            wrong |= dict.fromkeys(shared, cause)
        if adds and later.any():
            values[name] = np.where(first >= 0, np.bincount(theirs, cells[own], len(keys)), np.nan)
            wrong = _copies(table, own) | wrong
            text = f"is on several rows for {keys.listed(np.unique(theirs[later]))}, and was added up."
            if table.unread or table.fields.keys() & {
                "location",
                "expiry_date",
            }:  # Some column tells the rows apart.
                table.told.append(f'"{table.headers[table.index(name)]}" {text}')
            else:
                table.warn(table.index(name), text, np.unique(theirs[later]))
        elif is_figure and name in table and (differs := later & (cells[own] != values[name][theirs])).any():
            if tier == Tier.ENTRY:
                wrong |= dict.fromkeys(
                    own[differs].tolist(), f"{name} is also given in an earlier row: keep one"
                )
            else:
                _warn_of_difference(table, name, keys, np.unique(theirs[differs]))
        faults[name] = {}
        for row, item in reversed(np.transpose([own, theirs])[np.isin(own, list(wrong))].tolist()):
            faults[name][item], first[item] = wrong[row], row
    if len(lost := np.flatnonzero((owners.items < 0) & (owners.items != SEVERAL) & has_figure)):
        names, codes = table.texts("sku")
        text = (
            f"{table.grid.place}: left out for want of an SKU: row {listed(table.grid.rows[lost].tolist())}."
        )
        if tier == Tier.ENTRY:
            text = (
                f"{table.grid.place} has entries that match no item in the exports, and were not used: "
                f"{listed(names[code] or '(no SKU)' for code in codes[lost].tolist())}. "
                "To plan an item that no export has, add columns for its annual_demand and weekly_sd."
            )
        table.warnings.append(Caution(text, share=len(lost) / len(table)))
    sources["sku"] = first_of(rows, items, len(keys))
    return Part([Layer(tier, values, table, sources, faults)], problems=_shifted(table, keys, rows, items))


def _copies(table: InputTable, rows: Ints) -> dict[int, str]:
    codes = np.zeros(len(table), np.intp)
    for index in range(len(table.headers)):
        codes = paired(codes, table.texts_at(index)[1])
    earlier = first_rows(codes)[codes]
    return {
        row: f"this row repeats row {table.grid.rows[earlier[row]]}, so its stock may count twice: keep one"
        for row in rows[earlier[rows] != rows].tolist()
    }


def _warn_of_difference(table: InputTable, name: str, keys: Keys, items: Ints) -> None:
    text = f"differs from an earlier row or list for {keys.listed(items)}, and the first was used."
    table.warn(table.index(name), text, items)


def list_faults(layers: Layers, uses_cost: bool) -> list[Problem]:
    """The bad cells that count, and the stock that two lists disagree on. Other differences are warned of."""
    keys, problems = layers.keys, []
    for name in dict.fromkeys(name for layer in layers.stack for name in layer.faults):
        winners = layers.winners(name, Tier.LINES)
        for at, (layer, wins) in enumerate(winners):
            table, rows = layer.table, layer.rows.get(name, keys.row)
            assert table is not None
            messages = {
                i: text for i, text in layer.faults[name].items() if wins[i] and rows[i] not in table.shifted
            }
            for first, theirs in winners[:at] if FIELDS[name].unit and name in table else ():
                ours, won = (layers.in_units(each, name) for each in (layer, first))
                items = np.flatnonzero(
                    theirs & ~np.isnan(ours + won) & ((ours != won) | (first.tier < layer.tier))
                )
                if not len(items) or first.table is None or name not in first.table:
                    continue
                if first.tier == Tier.ENTRY and name in STOCK:
                    text = f"replaces the export's for {keys.listed(items)}. Empty it once it is out of date."
                    first.table.warn(first.table.index(name), text, items)
                elif name in STOCK:
                    for item in items.tolist():
                        other = first.table.problem(first.rows[name][item], name, "").place
                        messages[item] = (
                            f"{name} is also given in {other}: keep one, or give each its location"
                        )
                elif first.tier == layer.tier:
                    _warn_of_difference(table, name, keys, items)
            if name != "unit_cost" or uses_cost:
                problems += [
                    table.problem(rows[i], name, text, i, keys.names[i]) for i, text in messages.items()
                ]
    return problems


def carried(layers: Sequence[Layer], periods: dict[InputTable, list[int]]) -> dict[str, CellColumn]:
    """The lists' columns that go into the results as they are. The unit cost is of use there too."""
    found: dict[str, CellColumn] = {}
    for layer in layers:
        assert layer.table is not None
        table, own = layer.table, set()
        rows = layer.rows.get("sku", np.arange(len(table)))
        is_in_order = len(rows) == len(table) and bool((rows == np.arange(len(table))).all())
        named = {index: name for name, (index, _) in table.fields.items()}
        kept = {
            *table.unread,
            *table.newly_read,
            *([table.index("unit_cost")] if "unit_cost" in table else []),
        }
        if table.options.exported:
            kept = {index for index in kept if named.get(index) in (None, *_STILL_CARRIED)}
        for index in sorted(kept.difference(periods[table])):
            header = table.headers[index] or f"Column {letter(index)}"
            header, column = (
                f"{header} ({letter(index)})" if header in own else header,
                table.grid.columns[index],
            )
            if not is_in_order:
                cells = [*column, None]
                column = [cells[row] for row in layer.rows.get(named.get(index, "sku"), rows).tolist()]
            if header in found:
                column = [b if a in (None, "") else a for a, b in zip(found[header], column, strict=True)]
            found[header] = column
            own.add(header)
    return found


def _a_column_a_location(grid: Grid, kind: str, options: Options) -> InputTable | None:
    """Stock under headers such as Current Quantity North, or that --column has all called on_hand."""
    table = find_table(grid, kind, options)
    if (
        table is None
        or options.in_cells
        or "on_hand" not in table
        or "sku" not in table
        or "location" in table
    ):
        return table
    if table.fields["on_hand"][1].rank < 0:
        meant = (header_for(text, kind, options) for text in table.headers)
        stocks = [at for at, each in enumerate(meant) if each and each.field == "on_hand" and each.rank < 0]
    else:  # as Square heads them
        stocks = [at for at, text in enumerate(table.headers) if in_english(text)[:2] == ("current", "qty")]
    sites = [place_in(table.headers[at]) for at in stocks]
    if len(stocks) < 2:
        return table
    if len(set(filter(None, sites))) < len(sites):
        return table
    del table.fields["on_hand"]
    table.doubt, table.reshaped = None, dict.fromkeys(stocks, "on_hand")
    table.told.append(f"It has a column of stock for each location: {listed(sites)}.")
    columns, origins = melted(table, stocks, "location", sites, "on_hand")
    stock = [0 if is_placeholder(as_text(cell)) else cell for cell in columns["on_hand"][1]]
    found = {**columns, "on_hand": ("on_hand", stock)}
    for name in found.keys() & STOCK[1:]:  # They are for all locations together, and must count once.
        found[name] = found[name][0], [*found[name][1][: len(table)], *[None] * (len(stock) - len(table))]
    return as_lines([table], found, origins, ("location", "on_hand"))


def place_in(header: str) -> str:
    """
    >>> place_in("Current Quantity [Main St]"), place_in("stock_north"), place_in("Leeds")
    ('Main St', 'north', 'Leeds')
    """
    parts = re.findall(r"[^\s_\[\]():]+", header)
    return " ".join(word for word in parts if not set(in_english(word)) <= _OF_STOCK)


KIND = Kind(
    ITEMS,
    "a list of items, or their stock",
    fields=(
        "sku",
        *ITEM,
        "lead_time_profile",
        *SETTINGS,
        *STAND_INS,
        *LABELS,
        "launch_date",
        "days_out_of_stock",
        *(each.name for each in COLUMNS),
        "expiry_date",
    ),
    columns=(*COLUMNS, Field(MEASURE, "Measure the lost rate", "", "", choices=YES_NO)),
    required=("sku",),
    recognise=lambda seen: seen.table(ITEMS) is not None,
    layouts=(_a_column_a_location,),
    may_be_empty=False,
    released=True,
    most_rows=2_000_000,
)
