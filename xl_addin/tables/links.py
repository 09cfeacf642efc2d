"""How items hang together: kits, successors, like items, and locations that supply others."""

from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyinv.face import MOST_DEPTH, RATES, Bools, Ints, depths
from xl_addin.wording import listed

from .columns.table import InputTable
from .days import as_dates, item_days
from .declaration import FIELDS, HISTORY, KITS, LOCATIONS
from .keys import Keys
from .known import Known, Part
from .layers import Layer, Tier
from .problems import Caution, Problem
from .values.cells import first_rows, is_placeholder, numbered, paired
from .values.matching import match

# What a warehouse that no table lists for an SKU takes from a location that it supplies.
_OF_THE_SKU = (
    *("supplier", "group", "supplier_sku", "replaced_by", "replaced_on", "discontinued", "currency"),
    *("unit_cost", "exchange_rate", "purchase_unit", "purchase_factor", "purchase_price", "demand_model"),
    *("order_cost", "holding_cost", "holding_rate", "shortage_cost", "lost_margin", "fill_rate_target"),
    *RATES,
)
# A supplier's terms, which do not hold for a location that draws from another.
_OF_BUYING = (
    *("lead_time_days", "lead_time_sd_days", "lead_time_profile", "review_days", "next_order_date"),
    *("min_order", "max_order", "supplier_order_cost"),
)


def in_a_circle(size: int, lower: Ints, upper: Ints) -> Bools:
    """The items in a circle of links or joined to one, and those in too long a row of them."""
    return (depths(size, lower, upper) < 0) | (depths(size, upper, lower) < 0)


def circle_message(name: str) -> str:
    return f"{name} runs in a circle here, or over {MOST_DEPTH} links deep: remove one of the links"


def places_of(texts: Any, known: list[str]) -> Ints:
    names, codes = numbered(texts)
    return match(names, known)[codes]


def _link_texts(known: Known, name: str) -> Any:
    texts, codes = numbered(known.layers.get(name))
    return np.array(["" if is_placeholder(text) else text for text in texts], object)[codes]


def with_linked_items(known: Known) -> Known:
    """Gives a row to each kit that no list has, and to an SKU at a warehouse that has none of it yet."""
    if len(known.tables.get(KITS, ())):
        known = _with_kits(known, known.tables[KITS])
    has_chain = known.keys.by_location and ("supplied_by" in known.layers or LOCATIONS in known.tables)
    for _ in range(MOST_DEPTH * has_chain):
        keys, sites = known.keys, places_of(_sources(known), known.keys.sites)
        needy = np.flatnonzero((sites >= 0) & (keys.at(keys.sku, sites) < 0) & ~keys.blank)
        if not len(needy := needy[first_rows(paired(keys.sku[needy], sites[needy]))]):
            break
        known = _grown(known, keys.plus(keys.skus, keys.sku[needy], sites[needy], needy), needy)
        new = np.arange(len(keys), len(known.keys))
        text = (
            f"No list has {known.keys.listed(new)}, from which other locations draw. It was taken to be out."
        )
        empty = Layer(
            Tier.MEASURED, {"on_hand": np.where(np.arange(len(known.keys)) < len(keys), np.nan, 0.0)}
        )
        known = known.after(Part([empty] * ("on_hand" in known.layers), warnings=[Caution(text, new)]))
    return known


def _with_kits(known: Known, kits: InputTable) -> Known:
    """A kit that is not stocked counts where it was sold, and everywhere if other kits hold it."""
    keys, sales, named = known.keys, known.tables.get(HISTORY), kits.texts("kit")[0]
    fresh = [name for name, at in zip(named, match(named, keys.skus), strict=True) if name and at < 0]
    inner = np.flatnonzero(match(fresh, kits.texts("sku")[0]) >= 0)
    everywhere = np.unique(keys.site) if keys.by_location else keys.site[:1]
    kit, site = np.repeat(inner, len(everywhere)), np.tile(everywhere, len(inner))
    if fresh and sales is not None:
        (names, codes), (sites, where) = sales.texts("sku"), sales.sites()
        rows = first_rows(paired(codes, where))
        sold_at = match(sites, keys.sites)[where[rows]] if keys.by_location else 0 * rows + everywhere[0]
        kit, site = np.append(kit, match(names, fresh)[codes[rows]]), np.append(site, sold_at)
    kit, site = (each[(kit >= 0) & (site >= 0)] for each in (kit, site))
    if not len(firsts := first_rows(paired(kit, site))):
        return known
    used, sku = np.unique(kit[firsts], return_inverse=True)
    skus, none = [*keys.skus, *(fresh[at] for at in used.tolist())], np.full(len(firsts), -1)
    grown = keys.plus(skus, len(keys.skus) + sku, site[firsts], none)
    rows = first_rows(kits.texts("kit")[1])[match(grown.names[len(keys) :], named)]
    grown.home[len(keys) :], grown.row[len(keys) :] = len(keys.homes), rows
    return _grown(known, replace(grown, homes=[*keys.homes, kits]), none)


def _grown(known: Known, keys: Keys, models: Ints) -> Known:
    """The same for more items. Each takes after its model, if that is not -1."""

    def extended(name: str, values: Any, empty: Any, layer: Layer) -> Any:
        serves_all = layer.table is not None and "location" not in layer.table and name != "on_hand"
        taken = (models >= 0) & (name in _OF_THE_SKU or serves_all)
        return np.append(values, np.where(taken, values[models], empty)) if np.ndim(values) else values

    layers = [
        replace(
            layer,
            values={
                name: extended(name, each, np.nan if np.asarray(each).dtype.kind == "f" else "", layer)
                for name, each in layer.values.items()
            },
            rows={name: extended(name, each, -1, layer) for name, each in layer.rows.items()},
        )
        for layer in known.said.layers
    ]
    return replace(known, keys=keys, said=replace(known.said, layers=layers))


def location_rows(keys: Keys, table: InputTable) -> Ints:
    """Each item's row of the Locations table, or -1."""
    sites, codes = table.sites()
    places = match(keys.sites, sites)[keys.site]
    return np.append(first_rows(codes), -1)[np.maximum(places, -1)]


def _sources(known: Known) -> Any:
    """The location that each item draws from. Its own cell beats Locations, which beats a setting."""
    own, table = _link_texts(known, "supplied_by"), known.tables.get(LOCATIONS)
    if table is None:
        return own
    texts, codes = table.texts("supplied_by")
    tabled = np.append(np.array(texts, object)[codes], "")[location_rows(known.keys, table)]
    return np.where((known.layers.tier("supplied_by") < Tier.SETTING) | (tabled == ""), own, tabled)


def read_links(known: Known) -> Part:
    part, keys = Part(), known.keys
    for name in (name for name in ("replaced_by", "like") if name in known.layers):
        texts = _link_texts(known, name)
        skus = places_of(texts, keys.skus)
        others, messages = keys.nearest(skus, keys.site), {}
        if name == "like":  # Any location's sales will do.
            others = np.where((others < 0) & (skus >= 0), keys.first_of_sku[skus], others)
        for item in np.flatnonzero((texts != "") & (others < 0) & ~keys.blank).tolist():
            where = f" at {keys.sites[keys.site[item]]}" * bool(skus[item] >= 0)
            messages[item] = (
                f'{name} "{texts[item]}" is not among the items{where}: add it, or mend its spelling'
            )
        part += _link(known, name, others, messages)
    if "supplied_by" in known.layers or LOCATIONS in known.tables:
        part += _chain(known)
    return part


def _link(known: Known, name: str, others: Ints, messages: dict[int, str]) -> Part:
    lower = np.flatnonzero(others >= 0)
    circling = lower[in_a_circle(len(others), lower, others[lower])[lower]]
    messages |= dict.fromkeys(circling.tolist(), circle_message(name))
    places = np.where(others >= 0, others, np.nan)
    places[circling] = np.nan
    problems = [_problem(known, item, name, message) for item, message in messages.items()]
    return Part(problems=problems, arguments={} if np.isnan(places).all() else {name: places})


def _problem(known: Known, item: int, name: str, message: str) -> Problem:
    table = known.tables.get(LOCATIONS) if name == "supplied_by" else None
    if (
        table is not None
        and known.list_with(name) is None
        and (row := location_rows(known.keys, table)[item]) >= 0
    ):
        return table.problem(row, name, f"in Locations, {message}", item, known.keys.names[item])
    return known.layers.problem(item, name, message)


def _chain(known: Known) -> Part:
    keys, texts = known.keys, _sources(known)
    sites, named = places_of(texts, keys.sites), (texts != "") & ~keys.blank
    if not named.any():
        return Part()
    if not keys.by_location or ((sites < 0) & (named | keys.blank)).all():
        cause = (
            "no location has that name" if keys.by_location else "the sales or the stock name no locations"
        )
        return Part(
            warnings=[f"supplied_by ({listed(dict.fromkeys(texts[named]), 3)}) was not used, as {cause}."]
        )
    # The location that buys may name its supplier there, or itself.
    buys = places_of(texts, list(dict.fromkeys(known.layers.get("supplier")))) >= 0
    own, known_sites = sites == keys.site, listed(filter(None, keys.sites))
    messages = {
        item: f'supplied_by "{texts[item]}" is not a location: use one of {known_sites}, or leave it empty'
        for item in np.flatnonzero(named & (sites < 0) & ~buys).tolist()
    }
    part = _link(known, "supplied_by", np.where(own, -1, keys.at(keys.sku, sites)), messages)
    if len(items := np.flatnonzero(own & named & (known.layers.tier("supplied_by") < Tier.SETTING))):
        text = f"supplied_by is the item's own location for {keys.listed(items)}, so that location buys it."
        part += Part(warnings=[Caution(text, items)])
    return part


def without_suppliers_terms(known: Known) -> Known:
    """A location that draws from another has none of the terms on which that one buys."""
    if "supplied_by" not in known.said.arguments:
        return known
    moved, layers = known.linked("supplied_by")[0], list(known.said.layers)
    for at, layer in enumerate(layers):
        for_all = layer.tier == Tier.LIST and layer.table is not None and "location" not in layer.table
        if layer.tier == Tier.OFFER or for_all:
            own = {name: layer.values[name] for name in _OF_BUYING if name in layer.values}
            own = {
                name: np.where(moved, np.nan if FIELDS[name].unit else "", each) for name, each in own.items()
            }
            layers[at] = replace(layer, values={**layer.values, **own})
    return replace(known, said=replace(known.said, layers=layers))


def linked_days(known: Known) -> Part:
    """The days on which successors take over, and those on which orders are placed."""
    part = Part()
    for name in (name for name in ("replaced_on", "next_order_date") if name in known.layers):
        days, problems = item_days(known, name)
        part += Part(problems=problems)
        if not np.isnan(days).all():
            part += Part(clock=known.dated_clock, arguments={name: as_dates(days)})
    return part
