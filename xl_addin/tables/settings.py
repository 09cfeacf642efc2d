"""Values given once for all items: --set, a Settings sheet, or a block of settings."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from fuzzyinv.face import SETTINGS, YES_NO

from .columns.choice import IGNORE
from .columns.headers import nearest, read_header, squashed, stated_period
from .declaration import FIELDS, ITEMS, KINDS, MEASURED, SETTINGS_TABLE
from .options import CHOICES, DAYS, RULES, Options
from .problems import TableError
from .values.cells import Cell, as_text, error_message, is_error
from .values.dates import read_dates
from .values.numbers import read_number
from .values.units import CALENDAR, TIMED, converted
from .vocabulary import truth

Settings = dict[str, Any]
Pairs = Mapping[str, Cell] | Iterable[tuple[Cell, Cell]]

COST_SHARE, SPREAD_SHARE = SHARES = "cost_share", "spread_share"  # Only a planning workbook has these.
SENDER = {
    "company_name": "Your firm's name, for its purchase orders.",
    "company_address": "Your firm's address, for its purchase orders.",
}
_OPTIONS = {name.replace("_", ""): name for name in (*CHOICES, *DAYS, *RULES, *SENDER)}


def choice(text: str, choices: tuple[str, ...]) -> str | None:
    """
    >>> choice("Distribution-free", ("normal", "distribution_free"))
    'distribution_free'
    """
    if choices == YES_NO:
        return {True: "yes", False: "no", None: None}[truth(text)]
    spelled = {
        "daily": "day",
        "weekly": "week",
        "monthly": "month",
        ".": "point",
        ",": "comma",
        "dot": "point",
    }
    text = squashed(spelled.get(text.lower(), text))
    return next((each for each in choices if text in (squashed(each), each + "s")), None)


def _chosen(name: str, cell: Cell, choices: tuple[str, ...]) -> str:
    if found := choice(as_text(cell), choices):
        return found
    raise TableError(f'{name} must be {", ".join(choices[:-1])} or {choices[-1]}, not "{as_text(cell)}"')


def _option(name: str, cell: Cell) -> str:
    if name in CHOICES:
        return _chosen(name, cell, CHOICES[name])
    if name in SENDER:
        return as_text(cell)
    if name in RULES:
        rule = " ".join(as_text(cell).split())
        if "=" not in rule[1:]:
            raise TableError(f'{name} needs a header and a value with = between them, not "{rule}"')
        return rule
    try:
        [stamp], _ = read_dates([cell], Options())
    except TableError:
        stamp = None
    if stamp is None or not stamp.dated or stamp.period:
        raise TableError(f'{name} must be a day such as 2024-03-31, not "{as_text(cell)}"')
    return date.fromordinal(stamp.value).isoformat()


def read_settings(pairs: Pairs, decimal: str | None = None) -> Settings:
    """Each setting under its own name, in its own unit, and within its limits. Empty values are left out.

    >>> read_settings({"MOQ": "12", "Lead time (weeks)": 2, "pack_size": None})
    {'min_order': 12.0, 'lead_time_days': 14.0}
    """
    given = [
        (as_text(k), v) for k, v in (pairs.items() if isinstance(pairs, Mapping) else pairs) if as_text(v)
    ]
    for text, cell in given:
        if is_error(cell):
            raise TableError(error_message(text or "a setting", cell))
    found: Settings = {}
    for text, cell in given:
        if name := _OPTIONS.get(squashed(text)):
            found = merged(found, {name: _option(name, cell)})
    periods = {}
    for text, cell in given:
        if squashed(text) in _OPTIONS:
            continue
        header = read_header(text, ITEMS)
        if header is None or header.field == "sku":
            near = nearest(text, ITEMS)
            cure = (
                f"did you mean {near}?" if near and near != "sku" else "use a name such as min_safety_factor"
            )
            raise TableError(f'"{text}" is not a setting: {cure}')
        name, field = header.field, FIELDS[header.field]
        value: float | str
        if name == "lost_rate" and as_text(cell).casefold() == MEASURED:
            value = MEASURED
        elif field.is_date:
            value = _option(name, cell)
        elif field.is_text:
            value = _chosen(name, cell, field.choices) if field.choices else as_text(cell)
        else:
            # A typed 1.275 has a decimal point, unless the files are said to have commas: then ask.
            mark = decimal or found.get("decimal")
            if "," not in as_text(cell):
                mark = None if mark == "comma" else "point"
            value = read_number(cell, name, mark)
            if header.percent and value > 1 and "%" not in as_text(cell):
                value /= 100
            periods[name] = header.period
        if found.setdefault(name, value) != value:
            raise TableError(f"{name} is set twice, to {as_text(found[name])} and {as_text(value)}: keep one")
    calendar: list[Any] = [found.get(n, SETTINGS[n].default) for n in CALENDAR]
    for name, period in periods.items():
        found[name] = float(converted(name, found[name], period, calendar)) if period else found[name]
        if not FIELDS[name].allows(found[name]):
            raise TableError(FIELDS[name].complaint(found[name]))
    return found


def read_share(name: str, cell: Cell, place: str) -> float:
    most = 1 if name == COST_SHARE else 10
    with suppress(TableError):
        if 0 < (share := read_number(cell, "holding_rate", None)) <= most:
            return share
    raise TableError(f'{place}: {name} must be above 0 and at most {most:.0%}, not "{as_text(cell)}".')


def merged(first: Settings, second: Settings) -> Settings:
    """The second wins where both have a value. Rules add up, and are kept as one text with a line each."""
    both = RULES.keys() & first.keys() & second.keys()
    lines = {name: dict.fromkeys(f"{first[name]}\n{second[name]}".split("\n")) for name in both}
    return first | second | {name: "\n".join(rules) for name, rules in lines.items()}


def with_unit(name: Cell, unit: Cell) -> Cell:
    """A setting's name, with the unit of time that stands beside its value."""
    header, period = read_header(as_text(name), ITEMS), stated_period(as_text(unit))
    return f"{header.field} per {period}" if header and header.field in TIMED and period else name


def with_choices(options: Options, settings: Settings) -> Options:
    """The options, with the choices that stand among the settings."""
    chosen = {name: settings[name] for name in CHOICES if name in settings}
    chosen |= {name: date.fromisoformat(settings[name]) for name in DAYS if name in settings}
    chosen |= {name: tuple(settings[name].split("\n")) for name in RULES if name in settings}
    rules = (map(str.strip, rule.rsplit("=", 1)) for rule in chosen.pop("column", ()))
    latest = {squashed(header): (header, name) for header, name in rules}
    return replace(options, columns=_checked(dict(latest.values())), **chosen)


def _checked(columns: dict[str, str]) -> dict[str, str]:
    for theirs, ours in columns.items():
        if squashed(ours) != IGNORE and not any(read_header(ours, kind) for kind in KINDS):
            kinds = (kind for kind in (ITEMS, *KINDS) if kind != SETTINGS_TABLE)
            names = dict.fromkeys(name for kind in kinds for name in KINDS[kind].fields)
            raise TableError(
                f'--column "{theirs}={ours}": after the = write {IGNORE} or one of {", ".join(names)}.'
            )
    return columns
