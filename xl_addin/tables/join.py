"""From tables to a catalogue. Files, planning workbooks and ranges all come through here."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzyinv.face import ALPHAS, ITEM, RATES, SETTINGS
from xl_addin.wording import listed

from .aliases import with_one_code
from .assumed import assumptions, in_force, stand_ins
from .catalogue import Catalogue, Reading
from .columns.layout import own_history
from .columns.spellings import squashed
from .columns.table import InputTable
from .declaration import (
    BACKORDER_RATES,
    FIELDS,
    HISTORY,
    ITEMS,
    KINDS,
    LEAD_TIMES,
    MEASURE,
    MEASURED,
    ORDER_HEADERS,
)
from .faults import outside_limits
from .history.periods import PERIOD_DAYS
from .history.stockouts import allow_in_given_demand
from .item_lists import carried, list_faults, merged_rows, one_row_each
from .kinds import SIDE_TABLES
from .known import Known, Part, Terms
from .lacking import lacking, refuse_if_lacking
from .layers import Layer, Layers, Tier
from .links import linked_days, read_links, with_linked_items, without_suppliers_terms
from .news import news
from .options import Options
from .plausibility import implausible, in_order
from .problems import TableError
from .roster import roster
from .settings import SENDER, SHARES, Settings
from .stack import stack
from .supply.buying import in_our_terms

_BETWEEN_TABLES = ("quotes", "deliveries", "valued_apart")  # facts that only the reading needs


def join_tables(given: Sequence[InputTable], terms: Terms) -> Catalogue:
    """`given` holds Items or History or both, and any others."""
    settings, entries = terms.settings, terms.entries
    given = with_one_code(given) if given[0].options.exported else given
    options, lists = given[0].options, [table for table in given if table.kind == ITEMS]
    _refuse_unused_columns([*given, *([] if entries is None else [entries])], options)
    tables = _by_kind(given, lists, settings)
    starters = in_force(terms.starters, settings, tables)
    refuse_if_lacking(lists, entries, starters | settings, tables)
    keys, tables, sited = roster(lists, entries, tables, options)
    if len(keys) > (most := KINDS[ITEMS].most_rows):
        raise TableError(
            f"{keys.homes[0].grid.place} has {len(keys):,} items, and the limit is {most:,}. Split it."
        )
    known = Known(keys, tables, lists + ([] if entries is None else [entries]), settings, options)
    known = _with_own_values(known, entries, sited, starters)
    known = known.after(read_links(known))
    for kind in KINDS.values():
        if kind.read and (kind.name in tables or kind.always):
            known = without_suppliers_terms(known.after(kind.read(tables.get(kind.name), known)))
    known = in_our_terms(known.after(linked_days(known)))
    known = known.after(assumptions(known, starters) + _holding(known) + Part(warnings=terms.warnings))
    heads = [table for table in given if table.kind == ORDER_HEADERS]
    return _catalogue(known.after(news(known, terms)), starters, heads)


def _refuse_unused_columns(tables: Sequence[InputTable], options: Options) -> None:
    headers = {
        squashed(text): text for table in tables for part in table.parts for text in part.headers if text
    }
    for theirs in options.columns:
        if squashed(theirs) not in headers:
            raise TableError(
                f'--column names "{theirs}", but no table has that header: {listed(headers.values(), 20)}.'
            )


def _by_kind(
    given: Sequence[InputTable], lists: list[InputTable], settings: Settings
) -> dict[str, InputTable]:
    """One table of each kind but Items, with only the lines that count."""
    tables = {}
    for name in (name for name in SIDE_TABLES if KINDS[name].read):
        parts, kind = [table for table in given if table.kind == name], KINDS[name]
        if (rows := sum(map(len, parts))) > kind.most_rows:
            place = parts[0].grid.place
            raise TableError(f"{place} has {rows:,} rows, and the limit for {name} is {kind.most_rows:,}.")
        if parts and (rows or kind.may_be_empty):
            tables[name] = stack(parts)
    if HISTORY not in tables:
        if given[0].options.keep or given[0].options.drop:
            raise TableError("keep and drop choose among the lines of a History table, and none was given.")
        for table in lists[:1] if "weekly_sd" in lacking(lists, settings, {}) else ():
            if len(table) and (within := own_history(table)) is not None and within.periods:
                tables[HISTORY] = within
    return tables


def _with_own_values(
    known: Known, entries: InputTable | None, sited: list[InputTable] | None, starters: Settings
) -> Known:
    """What the lists and the settings say of the items."""
    keys, part = known.keys, Part()
    for table in known.lists:
        if sited is None:
            part += one_row_each(table, keys)
        else:
            part += merged_rows(
                keys.find(table, table in sited), Tier.ENTRY if table is entries else Tier.LIST
            )
    layers = [Layer(Tier.SETTING, _as_fields(known.settings)), Layer(Tier.STARTER, _as_fields(starters))]
    known = with_linked_items(known.after(part + Part(layers)))
    if keys.by_location or (sited is None and known.list_with("location") is not None):
        known = known.after(
            Part([Layer(Tier.LIST, {"location": np.array(keys.sites, object)[known.keys.site]})])
        )
    given = {
        *starters,
        *known.settings,
        *(name for t in (*known.lists, *known.tables.values()) for name in t.fields),
    }
    uses_cost = not given.isdisjoint(("holding_rate", "stock_budget", "min_quantity"))
    part = Part(problems=list_faults(known.layers, uses_cost)) + allow_in_given_demand(known)
    return known.after(part + stand_ins(known, starters))


def _as_fields(settings: Settings) -> Settings:
    lost = {
        name: round(1 - settings[waits], 15) for name, waits in BACKORDER_RATES.items() if waits in settings
    }
    found = lost | {name: value for name, value in settings.items() if name in FIELDS}
    if found.get("lost_rate") == MEASURED:
        found |= {"lost_rate": np.nan, MEASURE: "yes"}
    return found


def _holding(known: Known) -> Part:
    """The holding costs that follow from the price. The solver is not given their factors to check."""
    layers = known.layers
    if not (rated := layers.holds_at_a_rate() & ~known.keys.blank).any():
        return Part()
    factors, problems = [], []
    for name in ("unit_cost", "holding_rate"):
        values = np.where(rated, layers.get(name), np.nan)
        problems += layers.refusals(name, wrong := outside_limits(name, values))
        values[list(wrong)] = np.nan
        factors.append(values)
        if (table := known.list_with(name)) is not None:
            table.remark(table.index(name), "holding_cost is unit_cost times holding_rate")
    layer = Layer(Tier.DETAIL, {"holding_cost": factors[0] * factors[1]})
    follows = ~np.asarray(known.said.facts.get("valued_apart", False))
    return Part([layer], {"holding_rates": np.where(follows, factors[1], np.nan)}, problems)


def _periods_of(table: InputTable, sales: InputTable | None) -> list[int]:
    """The columns of a list that were read as its history."""
    parts = () if sales is None else sales.parts
    return next(
        (p.periods for p in parts if (p.grid.path, p.grid.place) == (table.grid.path, table.grid.place)), []
    )


def _readings(lists: Mapping[InputTable, list[int]], shown: list[InputTable]) -> list[Reading]:
    """How each column was read. Warns of those that nearly have one of our headers."""
    readings, places = [], {table.grid.place for table, periods in lists.items() if periods}
    held = {name for table in lists for name in table.fields}
    for table in shown:
        if table not in lists and table.periods and table.grid.place in places:
            readings += [each for each in table.readings("") if each.field == "quantity"]
            continue
        readings += table.readings(
            "carried into the results" if table in lists else "not read", lists.get(table, ())
        )
        for index, name in table.near_misses.items():
            # An export's own reorder points would only be compared with, so they are not worth a warning.
            if (table not in lists or name not in held) and not (
                table.options.exported and "current_" in name
            ):
                table.warn(
                    index,
                    f"was not read. If it is {name}, {table.options.renaming(table.headers[index], name)}.",
                )
    return readings


def _catalogue(known: Known, starters: Settings, heads: list[InputTable]) -> Catalogue:
    keys, layers, said = known.keys, known.layers, known.said
    tables = sorted(
        known.tables.values(), key=lambda table: (not KINDS[table.kind].released, table.kind != LEAD_TIMES)
    )
    periods = {table: _periods_of(table, known.tables.get(HISTORY)) for table in known.lists}
    shown = [part for table in (*known.lists, *tables, *heads) for part in table.parts]
    readings, notes = _readings(periods, shown), dict[int, str]()
    for item, text in said.notes:
        notes[item] = f"{notes.get(item, '')} {text}".strip()
    doubts = implausible(known)
    told = [
        text for table in (*shown, *known.tables.values()) for text in table.grid.warnings + table.warnings
    ]
    costs = layers.get("unit_cost", Tier.STARTER)
    names = [name for name in ITEM | SETTINGS if name in layers and name != "lead_time_days"]
    by_table = {layer.table: layer for layer in said.layers if layer.table in periods}
    facts = {name: each for name, each in said.facts.items() if name not in _BETWEEN_TABLES}
    values = {name: layers.get(name) for name in dict.fromkeys(["annual_demand", *names])}
    arguments, calendar = dict(said.arguments), known.clock.calendar
    if MEASURE in layers:
        arguments[MEASURE] = measured = layers.chose(MEASURE, "yes") & (
            layers.tier(MEASURE) <= layers.tier("lost_rate")
        )
        arguments |= {name: layers.get(name) for name in ALPHAS if name in layers}
        values |= {name: np.where(measured, np.nan, layers.get(name)) for name in RATES}
    return Catalogue(
        skus=keys.names,
        values=values,
        arguments=arguments,
        sender="\n".join(known.settings[name] for name in SENDER if name in known.settings),
        carried=carried([by_table[table] for table in known.lists], periods) | facts.pop("carried", {}),
        problems=list(said.problems),
        notes=notes,
        warnings=in_order([*told, *said.warnings, *doubts], layers),
        readings=readings,
        sources=[table.source() for table in shown],
        settings={name: value for name, value in (starters | known.settings).items() if name not in SHARES},
        blank=keys.blank,
        problem=Layers(keys.without_lines()).plus(*by_table.values()).problem,
        locations=layers.labels("location"),
        groups=layers.labels("group"),
        suppliers=layers.labels("supplier"),
        by_location=keys.by_location,
        today=known.clock.today,
        period_days=PERIOD_DAYS[calendar.period] if calendar else None,
        days_since_history=known.clock.days_since_history,
        chosen=[table.chosen() for table in shown]
        + [f"{t.grid.place}: {text}" for t in tables if t.sources for text in t.told]
        + list(said.chosen),
        unit_costs=np.where(costs > 0, costs, np.nan) if (costs > 0).any() else None,
        inherited={
            name: layers.tier(name) == Tier.OFFER
            for layer in said.layers
            if layer.tier == Tier.OFFER
            for name in layer.values
        },
        **facts,
    )
