"""The figures that no table gives, and how a planner could give them."""

from collections.abc import Mapping, Sequence

from fuzzyinv.face import ITEM
from xl_addin.wording import listed

from .columns.spellings import in_english, squashed
from .columns.table import InputTable
from .declaration import FORECAST, HISTORY, KINDS, OPEN_ORDERS
from .problems import TableError
from .settings import SPREAD_SHARE, Settings


def lacking(lists: Sequence[InputTable], settings: Settings, tables: Mapping[str, InputTable]) -> list[str]:
    """The fields that no column, setting or other table could give to any item."""
    offering = [table for kind, table in tables.items() if KINDS[kind].offers and len(table)]
    columns = {name for table in (*lists, *offering) for name in table.fields}
    given = {*columns, *settings, *(name for kind in tables for name in KINDS[kind].supplies)}
    if FORECAST in tables and (settings.get("demand_model") == "forecast" or "demand_model" in columns):
        given.update(KINDS[HISTORY].supplies)
    if {"order_date", "received_date"} <= set(tables[OPEN_ORDERS].fields if OPEN_ORDERS in tables else ()):
        given.add("lead_time_days")
    if SPREAD_SHARE in given:
        given.add("weekly_sd")
    if "backorder_rate" in given:
        given.add("lost_rate")
    if {"unit_cost", "holding_rate"} <= given:
        given.add("holding_cost")
    if given & {"fill_rate_target", "cycle_service_target"}:
        given |= {"shortage_cost", "lost_margin"}
    return [name for name in ITEM if name not in given and name not in ("lost_rate_low", "lost_rate_high")]


def _refuse_without_demand(lists: Sequence[InputTable], tables: Mapping[str, InputTable]) -> None:
    """Exports with no history may still give a total that was sold, for a time that they do not name."""
    for table in lists:
        for index in table.unread[:200]:
            header, said = table.headers[index], set(in_english(table.headers[index]))
            if (
                said & {"sold", "sales", "demand", "issued"}
                and not said & {"price", "value"}
                and table.could_hold(index, "annual_demand")
            ):
                spans = {"year": "annual", "quarter": "quarterly", "month": "monthly", "week": "weekly"}
                raise TableError(
                    f"{table.column_place(index)} does not say what period it covers, and there are no dated "
                    "sales. For another period than these, scale the column to a year first.",
                    answers=[["--column", f"{header}={each}_demand"] for each in spans.values()],
                    samples=[f"{table.contents[index].sample} in a {span}" for span in spans],
                )
    taken = "; ".join(f"{t.grid.place} holds {t.kind}" for t in (*lists, *tables.values()))
    raise TableError(
        f"A plan needs sales, and none were found{': ' * bool(taken)}{taken}. Add an export with a line "
        "for each sale (SKU, date, quantity) or a column for each period. If one of these is such an "
        "export, give it with --history."
    )


def refuse_if_lacking(
    lists: Sequence[InputTable],
    entries: InputTable | None,
    settings: Settings,
    tables: Mapping[str, InputTable],
) -> None:
    every = [*lists, *([] if entries is None else [entries])]
    names = lacking(every, settings, tables)
    items = next(iter(lists), tables.get(HISTORY, next(iter(tables.values()), None)))
    assert items is not None
    options = items.options
    if options.exported and FORECAST not in tables and "annual_demand" in names:
        _refuse_without_demand(lists, tables)
    for table in lists:
        if "sku" not in table and (options.exported or any("sku" in other for other in tables.values())):
            cure = options.renaming("Their header", "sku")
            raise TableError(f"{table.grid.place} has no SKU column to match the other tables with: {cure}.")
    if not names or items.blank.all():
        return
    cure = options.cure(names[0], "a value" if options.in_cells else "VALUE")
    lines = [f"{items.grid.place} has no column for {', '.join(names)}. Add each, or for all items {cure}."]
    for index, name in items.near_misses.items():
        if name in names:
            lines.append(
                f'If "{items.headers[index]}" is {name}, {options.renaming(items.headers[index], name)}.'
            )
    unread = [
        items.headers[i] for i in items.unread[:200] if items.headers[i] and items.could_hold(i, names[0])
    ] * bool(lists)
    if len(lines) == 1 and unread:
        lines.append(f"If one of {listed(unread, 8)} holds it, {options.renaming('Their header', names[0])}.")
    if "lead_time_days" in names and "lead_time_profile" in items:
        lines.append(
            f"Profiles need a Lead times table{'' if options.in_cells else ': use --lead-times FILE'}."
        )
    if {"annual_demand", "weekly_sd"} & set(names):
        lines.append(
            f"Demand can also come from sales history{'' if options.in_cells else ', with --history FILE'}."
        )
    if any(squashed(text).endswith("date") for text in items.headers) and "annual_demand" in names:
        cure = options.renaming("Their header", "quantity")
        lines.append(f"If it lists sales, give it as the history, and if need be {cure}.")
    if "holding_cost" in names and "unit_cost" in items:
        lines.append(f"With the unit cost, a yearly rate will do: {options.cure('holding_rate', '25%')}.")
    raise TableError(" ".join(lines))
