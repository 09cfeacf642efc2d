"""Each item's lead time: its own days, or the components of a profile in the Lead times table."""

from difflib import get_close_matches

import numpy as np

from fuzzyinv.face import COMPONENT, ITEM, Floats, Ints, LeadTime
from xl_addin.wording import listed

from .. import limits
from ..columns.headers import is_sku, squashed, words
from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..declaration import LEAD_TIMES, Kind
from ..faults import RowFault, faults_of, outside_limits, shifted_rows
from ..known import Known, Part
from ..layers import Layer, Tier
from ..problems import Problem, TableError
from ..values.cells import as_text, error_message, is_error, numbered
from ..values.matching import folded, match
from ..values.units import CALENDAR, converted, factor


def fill_uncuttable(components: Floats) -> None:
    """A component that cannot be shortened needs neither a minimum nor a price. All must be in days."""
    normal, minimum, price = np.moveaxis(components, -1, 0)
    np.copyto(minimum, normal, where=np.isnan(minimum) & ~(price > 0))
    price[np.isnan(price) & (minimum == normal)] = 0.0


class Profiles:
    """The Lead times table by profile. The profile named "" serves the items that name none."""

    def __init__(self, table: InputTable | None) -> None:
        self.names: list[str] = []
        self.rows: list[list[int]] = []
        self.parts = np.zeros((0, 3))
        self.labels: list[str] = []
        self.faults: list[tuple[int, RowFault]] = []  # with the profile that each spoils
        if table is None:
            return
        spelled, codes = table.texts("profile")
        keys, merged = numbered(map(folded, spelled))
        owners = merged[codes].tolist()
        self.rows = [[] for _ in keys]
        for row, owner in enumerate(owners):
            self.rows[owner].append(row)
        self.names = [spelled[codes[rows[0]]] for rows in self.rows]
        labels, codes = table.texts("component")
        self.labels = [labels[code] for code in codes.tolist()]
        self.faults = [(owners[fault[0]], fault) for fault in self._read(table)]
        self._check_profiles(table, owners)

    def _read(self, table: InputTable) -> list[RowFault]:
        for name in COMPONENT:
            if name not in table and table.unread:
                header = table.headers[next(iter(table.near_misses), table.unread[0])]
                cure = table.options.renaming(header, name)
                raise TableError(f"{table.grid.place} has no column for {name}. Add it, or {cure}.")
        table.check_units()
        price_name = "crash_cost_per_day"
        if price_name in table and not table.period(price_name):
            index = table.index(price_name)
            if {"day", "unit"}.isdisjoint(words(table.headers[index])):
                table.warn(
                    index, "is read as the cost of one day saved. Divide a total by the days it saves."
                )
        faults, columns = shifted_rows(table), []
        for name in COMPONENT:
            values, unread = table.numbers(name) if name in table else (np.full(len(table), np.nan), {})
            faults += faults_of(table, name, outside_limits(name, values) | unread)
            columns.append(values)
        # Kept as typed, because each item may have its own calendar. The usual one serves for the checks.
        self.parts = np.stack(columns, axis=-1)
        in_days = self.parts * np.array([factor(name, table.period(name), 52, 7) for name in COMPONENT])
        fill_uncuttable(in_days)
        longest, shortest, _ = in_days.T
        blamed = {fault[0] for fault in faults}
        for row in np.flatnonzero(np.isnan(in_days).any(axis=1) | (shortest > longest)).tolist():
            if row not in blamed and shortest[row] > longest[row]:
                message = f"minimum_days ({shortest[row]:g}) must not be above normal_days ({longest[row]:g})"
                faults.append((row, "minimum_days", message))
            elif row not in blamed:
                name = list(COMPONENT)[np.isnan(in_days[row]).argmax()]
                faults.append((row, name, COMPONENT[name].complaint(np.nan)))
        return faults

    def _check_profiles(self, table: InputTable, owners: list[int]) -> None:
        if max(map(len, self.rows)) > limits.COMPONENTS:
            raise TableError(
                f"{table.grid.place}: one lead time has more than {limits.COMPONENTS} components. "
                f"If the rows belong to several, {table.options.renaming('Their header', 'profile')}."
            )
        for row, owner in enumerate(owners):
            name, above = self.names[owner], owners[max(row - 1, 0)]
            if is_error(name):  # It may belong to any profile.
                fault = row, "profile", error_message("profile", name)
                self.faults += [(each, fault) for each in {above, owners[min(row + 1, len(owners) - 1)]}]
            elif not name and self.names[above] and len(self.rows[above]) == 1:
                message = f'profile is empty: repeat "{self.names[above]}" on each of its rows'
                self.faults += [(each, (row, "profile", message)) for each in (above, owner)]

    def components(self, choice: Ints) -> Floats:
        """(items, m, 3) for each item's profile, padded with zeros. A choice below 0 gives only padding."""
        used = np.unique(choice[choice >= 0]).tolist()
        stock = np.zeros((len(self.rows) + 1, max((len(self.rows[each]) for each in used), default=1), 3))
        for each in used:
            stock[each, : len(self.rows[each])] = self.parts[self.rows[each]]
        return stock[np.where(choice >= 0, choice, -1)]


def _refuse_unnamed_profiles(table: InputTable, items: InputTable, profiles: Profiles) -> None:
    """With the profile column under an unknown header, all the lead times would be added into one."""
    labels = list(filter(None, map(folded, profiles.labels)))
    shared = {squashed(text): index for index, text in enumerate(items.headers)}
    for index in table.unread:
        header, cells = table.headers[index], set(map(as_text, table.grid.columns[index])) - {""}
        twin = items.grid.columns[shared[squashed(header)]] if squashed(header) in shared else ()
        if len(cells) > 1 and (len(set(labels)) < len(labels) or not cells.isdisjoint(map(as_text, twin))):
            raise TableError(
                f"{table.grid.place} seems to hold several lead times, but has no profile column: "
                f"{table.options.renaming(header, 'profile')}."
            )


def _choose(known: Known, profiles: Profiles) -> tuple[Floats, Ints, list[Problem]]:
    """Each item's plain days, or else its profile, and the refusals of those that have neither."""
    layers, problems = known.layers, []
    days = np.where(layers.takes_profile(), np.nan, layers.get("lead_time_days"))
    names, codes = (
        numbered(layers.get("lead_time_profile"))
        if "lead_time_profile" in layers
        else ([""], 0 * known.keys.sku)
    )
    places = match(names, profiles.names)
    if "" in profiles.names:
        places[[not name for name in names]] = profiles.names.index("")
    wanted = np.isnan(days) & ~known.keys.blank
    choice = np.where(wanted, places[codes], -1)
    offered = listed(filter(None, profiles.names))
    for item in np.flatnonzero(wanted & (choice < 0)).tolist():
        if is_error(name := names[codes[item]]):
            message = error_message("lead_time_profile", name)
        elif name:
            cure = f"use one of {offered}, or add it" if offered else "add it, or give lead_time_days"
            message = f'profile "{name}" is not in the Lead times table: {cure}'
        elif offered and known.list_with("lead_time_days") is None:
            message = f"lead_time_profile is missing: use one of {offered}"
        else:
            continue
        problems.append(layers.problem(item, "lead_time_profile", message))
    return days, choice, problems


def _warn_of_slips(table: InputTable, profiles: Profiles, choice: Ints) -> None:
    """A profile misspelt on one row takes that component out of the lead time."""
    used = set(np.unique(choice).tolist())
    spelled = {squashed(profiles.names[each]): profiles.names[each] for each in used - {-1}}
    for each, name in enumerate(profiles.names[:200]):
        if each not in used and len(profiles.rows[each]) == 1:
            for near in get_close_matches(squashed(name), spelled, 1, 0.8):
                table.warn(
                    table.index("profile"), f'has "{name}", which no item uses. Is it "{spelled[near]}"?'
                )


def read_lead_times(table: InputTable | None, known: Known) -> Part:
    profiles, layers, own = Profiles(table), known.layers, list[Layer]()
    both = (layers.tier("lead_time_profile") < Tier.OFFER) & ~layers.takes_profile()
    notes = [
        (item, "lead_time_days was used, and the profile was not.") for item in np.flatnonzero(both).tolist()
    ]
    by_sku = table is not None and "profile" in table and is_sku(table.headers[table.index("profile")])
    if by_sku and known.list_with("lead_time_profile") is None:
        own.append(Layer(Tier.OFFER, {"lead_time_profile": np.array(known.keys.names, object)}))
    days, choice, problems = _choose(known.after(Part(own)), profiles)
    components = profiles.components(choice)
    if table is not None:
        if "profile" in table:
            _warn_of_slips(table, profiles, choice)
        else:
            _refuse_unnamed_profiles(table, known.keys.homes[0], profiles)
        calendar = [layers.or_default(name)[:, None] for name in CALENDAR]
        for place, name in enumerate(COMPONENT):
            components[..., place] = converted(name, components[..., place], table.period(name), calendar)
        fill_uncuttable(components)
        for owner, (row, column, message) in profiles.faults:
            users = np.flatnonzero(choice == owner)
            problems += known.keys.refusing(table.problem(row, column, f"in Lead times, {message}"), users)
            components[users] = 0.0
    components[choice < 0, 0, :2] = days[choice < 0, None]

    def component_names(item: int) -> list[str]:
        if choice[item] < 0:
            return [ITEM["lead_time_days"].label]
        return [
            profiles.labels[row] or f"Component {n}" for n, row in enumerate(profiles.rows[choice[item]], 1)
        ]

    return Part(own, {"lead_time": LeadTime(components), "component_names": component_names}, problems, notes)


def _recognise(seen: Sighting) -> bool:
    table = seen.table(LEAD_TIMES)
    return table is not None and len(table.fields.keys() & COMPONENT.keys()) > 1


KIND = Kind(
    LEAD_TIMES,
    "lead-time components and the cost of shortening them",
    fields=("profile", "component", *COMPONENT),
    required=("normal_days",),
    read=read_lead_times,
    recognise=_recognise,
    always=True,
    supplies=("lead_time_days",),
    may_be_empty=False,
    released=True,
)
