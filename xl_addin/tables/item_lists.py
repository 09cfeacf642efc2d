"""What the lists of items say of each one, where they disagree, and the columns that are only carried."""

from collections.abc import Sequence

import numpy as np

from fuzzyinv.face import Ints
from xl_addin.wording import listed

from .columns.table import InputTable
from .declaration import FIELDS, LABELS, STOCK
from .item_cells import given_fields, is_preferred
from .keys import SEVERAL, Keys, Owners
from .kinds.items import COLUMNS
from .known import Part
from .layers import Layer, Layers, Tier
from .problems import Caution, Problem
from .values.cells import (
    CellColumn,
    error_message,
    faults_by_row,
    first_rows,
    is_error,
    letter,
    numbered,
    paired,
)
from .values.matching import folded

# Fields whose columns were once only carried into the results, and so still are.
_STILL_CARRIED = (
    "unit_cost",
    *LABELS,
    *(each.name for each in COLUMNS),
    "expiry_date",
    "min_stock",
    "like_share",
)


def one_row_each(table: InputTable, keys: Keys) -> Part:
    """Each row is an item, so one with no SKU, or with another's, is refused."""
    columns = given_fields(table, Tier.LIST)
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
    for name, (cells, unread) in given_fields(table, tier).items():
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
            # Some column may tell the rows apart.
            if table.unread or table.fields.keys() & {"location", "expiry_date"}:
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
