"""The History table: each item's demand by period, and the figures of the items that lack them."""

from datetime import timedelta

import numpy as np

from fuzzyinv.face import Bools, History, Ints
from xl_addin.wording import counted, listed

from ..catalogue import HistorySummary
from ..columns.layout import find_table
from ..columns.table import InputTable
from ..declaration import FORECAST, HISTORY, Kind
from ..faults import shifted_rows
from ..history.day import day_of_planning
from ..history.oddities import name_one_offs, name_silences
from ..history.periods import PERIOD_DAYS, unfinished
from ..history.promoted import promotions_in
from ..history.returns import net_returns
from ..history.sales import Sales, from_columns, from_lines
from ..history.starts import blank_before_start, launch_days
from ..history.stockouts import allow_for_stockouts, allow_for_total_days
from ..history.turned import turned
from ..keys import Owners
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Caution
from ..values.cells import first_rows, paired
from .kits import without_assembly

SHORT_DAYS = 56
LONG_SILENCE_DAYS = 31


def _read(table: InputTable, known: Known) -> Part:
    keys, owners = known.keys, known.keys.find(table)
    part = _never_sold(known, owners)
    layers = (known := known.after(part)).layers
    wanted = layers.lacks("annual_demand") | layers.lacks("weekly_sd")
    forecast = layers.chose("demand_model", "forecast")
    depends = (wanted | forecast | layers.chose("demand_model", "history")) & ~keys.blank
    part += Part(problems=owners.strays(depends))
    owners, of_kits = without_assembly(owners, known)
    sales = (from_columns if table.periods else from_lines)(table, owners.items, len(keys))
    sites = _sites_added(table, known, sales)
    returns = net_returns(sales, table)
    part += Part(problems=allow_for_stockouts(table, known, sales, sites, depends))
    launches, of_launches = launch_days(known, sales.calendar.dated, depends)
    blank_before_start(sales.demand, sales.calendar, sales.first_lines, launches, table.options)
    _trim(sales, table)
    part += (
        of_launches + Part(notes=allow_for_total_days(table, known, sales)) + day_of_planning(table, sales)
    )
    part += of_kits + promotions_in(table, sales, forecast)
    part += Part(problems=owners.refusals(sales.faults + shifted_rows(table), depends))
    period = sales.calendar.period
    out, sold = (
        None if each is None else each[:, : sales.calendar.count] for each in (sales.out, sales.sold)
    )
    history = History(sales.demand, PERIOD_DAYS[period], out_of_stock=out, sold=sold)
    if wanted.any():
        part += _figures(known.after(Part(problems=part.problems)), history, period, wanted)
    used, periods = wanted & (history.periods > 0), history.periods
    short = np.flatnonzero(used & ~known.derived & (periods * PERIOD_DAYS[period] < SHORT_DAYS)).tolist()
    notes = [
        (item, f"Its demand rests on a history of only {counted(periods[item], period)}.") for item in short
    ]
    watched = depends & ~layers.chose("discontinued", "yes") & ~known.after(part).refused
    watched &= ~known.linked("replaced_by")[0]
    part += Part(
        facts={"history": history, "history_summary": _summary(sales, table, history, used, returns)},
        notes=notes,
    )
    part += name_silences(table, keys, sales, watched, forecast)
    return part + name_one_offs(table, keys, sales, watched)


def _never_sold(known: Known, owners: Owners) -> Part:
    """Among exports, a listed item with no sale has no demand. A misspelt SKU in the sales is an item too."""
    if not (known.options.exported or known.unbought.any()):
        return Part()
    unsold = (known.layers.tier("annual_demand") == Tier.NONE) & ~owners.named() & ~known.derived
    unsold &= known.unbought | known.options.exported
    if len(known.tables.get(FORECAST, ())):
        unsold &= ~known.keys.find(known.tables[FORECAST]).named()
    if not len(items := np.flatnonzero(unsold)):
        return Part()
    text = (
        f"No export has a sale of {counted(len(items), 'listed item')}, so no demand is expected: "
        f"{listed(map(known.keys.label, items.tolist()), 3)}. For a new item, add "
        "columns for its annual_demand and weekly_sd to the Items sheet."
    )
    layer = Layer(Tier.MEASURED, dict.fromkeys(KIND.supplies, np.where(unsold, 0.0, np.nan)))
    notes = [(item, "No export has a sale of it.") for item in items.tolist()]
    return Part([layer], notes=notes, warnings=[Caution(text, share=float(unsold.mean()))])


def _sites_added(table: InputTable, known: Known, sales: Sales) -> Ints:
    """How many locations each item's sales come from. Says so if that is more than one."""
    (sites, codes), size = table.sites(), len(known.keys)
    if len(sites) < 2:
        return np.ones(size, np.intp)
    owners = sales.owners[sales.owners >= 0]
    counts = np.bincount(owners[first_rows(paired(owners, codes[sales.owners >= 0]))], minlength=size)
    if counts.max() > 1:
        index = table.index("location")
        cure = "give Items a row for each, with a location column"
        if not known.lists or known.options.exported:
            cure = table.options.renaming(table.headers[index], "location")
        text = f"holds {listed(filter(None, sites), 3)}. Their sales were added up."
        table.warn(index, f"{text} To plan each location, {cure}.", np.flatnonzero(counts > 1))
    return np.maximum(counts, 1)


def _figures(known: Known, history: History, period: str, wanted: Bools) -> Part:
    """The forecast model says for itself what it does with little history. So does an item that has ended."""
    layers, keys, periods, problems = known.layers, known.keys, history.periods, []
    # No sales in one period have no spread either.
    sd = np.where((periods > 0) & (history.selling_periods == 0), 0, history.weekly_sd())
    figures = {"annual_demand": history.annual_demand(layers.or_default("weeks_per_year")), "weekly_sd": sd}
    ended = layers.chose("discontinued", "yes") & (periods == 0)
    needy = wanted & ~ended & ~known.derived & ~layers.chose("demand_model", "forecast") & ~known.refused
    for name in [name for name in figures if name not in known.settings]:
        figures[name] = np.where(ended, 0.0, figures[name])
        for item in np.flatnonzero(needy & layers.lacks(name) & np.isnan(figures[name])).tolist():
            site = keys.by_location and keys.sites[keys.site[item]]
            found = (
                (f"only one {period}" if periods[item] else "nothing")
                + " for this SKU"
                + f" at {site}" * bool(site)
            )
            cure = "give annual_demand and weekly_sd" + " (0 if it does not sell)" * (not periods[item])
            problems.append(layers.problem(item, name, f"{name} is missing, and History has {found}: {cure}"))
            needy[item] = False
    return Part([Layer(Tier.MEASURED, figures)], problems=problems)


def _trim(sales: Sales, table: InputTable) -> None:
    """Leave out last periods that cannot be whole, and warn of a long time with no sales at all."""
    calendar, place = sales.calendar, table.grid.place
    if calendar.period != "day" and not table.options.history_end and (count := unfinished(sales.demand)):
        calendar.count -= count
        labels = [calendar.label(calendar.count + n) for n in range(count)]
        if not np.isnan(sales.demand[:, calendar.count :]).all():
            last = calendar.start(calendar.count + count) - timedelta(1) if calendar.dated else "2099-12-31"
            table.warnings.append(
                f"{place}: sales in {listed(labels)} are far below those before, so that was left out as "
                f"unfinished. If it is whole, {table.options.cure('history_end', str(last))}."
            )
            sales.partial[:0] = labels
        sales.demand = sales.demand[:, : calendar.count]
    selling = np.flatnonzero((sales.demand > 0).any(axis=0))
    gaps = np.diff(selling)
    if len(gaps) > 10 and gaps.max() > max(
        10 * np.median(gaps), LONG_SILENCE_DAYS / PERIOD_DAYS[calendar.period]
    ):
        before, after = (calendar.label(int(at)) for at in selling[gaps.argmax() :][:2])
        if not np.isnan(sales.demand[:, selling[gaps.argmax()] + 1]).all():
            table.warnings.append(
                f"{place}: nothing at all sold between {before} and {after}. That counts as no demand: "
                "check the dates, and that no part of the export is missing."
            )


def _summary(sales: Sales, table: InputTable, history: History, used: Bools, returns: str) -> HistorySummary:
    calendar, periods = sales.calendar, history.periods
    period, count = calendar.period, calendar.count
    first = last = None
    span = counted(count, period)
    if calendar.dated:
        first, last = calendar.start(0), calendar.start(count) - timedelta(1)
        span += f", {first} to {last}"
    figure = "figure" if table.periods else "line"
    facts = [
        ("Layout", f"One column a {period}" if table.periods else f"Sales lines, added up by {period}"),
        ("Covers", span),
        ("Read", counted(int(np.count_nonzero(~np.isnan(sales.values))), figure)),
        ("Items with history", f"{np.count_nonzero(periods):,}"),
        ("Items whose demand comes from it", f"{np.count_nonzero(used):,}"),
    ]
    if (periods > 0).any():
        least, middle, most = np.percentile(periods[periods > 0], [0, 50, 100]).astype(int).tolist()
        facts.append(("History behind an item", f"{least:,} to {counted(most, period)}, median {middle:,}"))
    if returns:
        facts.append(("Returns", returns))
    recorded = ~np.isnan(sales.demand).all(axis=0)
    if idle := int(np.count_nonzero(recorded & ~(sales.demand > 0).any(axis=0))):
        facts.append(("No sales at all", f"{counted(idle, period)}, counted as no demand"))
    if sales.partial:
        facts.append(("Unfinished, and left out", listed(sales.partial)))
    return HistorySummary(period, count, first, last, facts, used)


KIND = Kind(
    HISTORY,
    "sales lines, or one column a period",
    fields=("sku", "date", "quantity", "location", "unit_factor", "days_out_of_stock"),
    required=("sku", "date", "quantity"),
    read=_read,
    recognise=lambda seen: seen.is_like_sales,
    layouts=(find_table, turned),
    leaves_out=("transfer", "unplaced"),
    supplies=("annual_demand", "weekly_sd"),
    by_period=True,
    stacks=True,
    may_be_empty=False,
    released=True,
)
