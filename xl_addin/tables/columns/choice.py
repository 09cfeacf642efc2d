"""Gives each field its column: by the header's rank among those whose contents fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_addin.wording import listed

from ..declaration import FIELDS, ITEMS, KINDS, LEAD_TIMES
from ..options import Options
from ..problems import TableError
from ..values.cells import letter
from ..values.dates import meanings
from ..values.units import TIMED
from .contents import Contents
from .evidence import MIXES_ITEMS, Claim, Evidence
from .headers import Header, is_sku, read_header, stated_period, unapplied_unit
from .spellings import PARTIAL, WEAK, guessable, in_english, known_words, squashed, words
from .table import InputTable

IGNORE = "ignore"


def header_for(text: str, kind: str, options: Options, partial: bool = False) -> Header | None:
    """What a header means, with --column before our own spellings."""
    for theirs, ours in options.columns.items():
        if text and squashed(theirs) == squashed(text):
            header = read_header(ours, kind)
            if header is None:  # The option is for another table, or leaves this column out.
                return None if squashed(ours) == IGNORE else read_header(text, kind)
            if header.field == "lead_time_profile" and is_sku(text):  # meant for the Lead times table
                return Header("sku", released=True)
            # The unit in their header still holds, unless the option names another than the field's own.
            period = header.period
            if header.field in TIMED and period in (None, TIMED[header.field][0]):
                period = stated_period(text) or period
            percent = header.percent or ("%" in words(text) and FIELDS[header.field].is_share)
            return Header(header.field, period, percent, rank=-1)
    return read_header(text, kind, partial)


def _claims(table: InputTable) -> dict[str, list[Claim]]:
    claims: dict[str, list[Claim]] = {"date": []}  # The dates are chosen first: they show which is the SKU.
    for index, (text, contents) in enumerate(zip(table.headers, table.contents, strict=False)):
        if header := header_for(text, table.kind, table.options, partial=True):
            if header.field == "holding_cost" and contents.is_percent:
                header = replace(header, field="holding_rate")
            claims.setdefault(header.field, []).append(Claim(index, text, header, contents))
    return claims


def choose_columns(table: InputTable, without: Sequence[str] = ()) -> None:
    """Fill in `fields`. What is in real doubt is kept in `doubt`, since the table may never be used."""
    evidence = Evidence(table.kind, table.headers, table.contents)
    table.fields, table.passed_over, table.warnings, table.doubt = {}, {}, [], None
    for name, claims in _claims(table).items():
        if name in without:
            continue
        for claim in claims:
            claim.misfit = evidence.misfit(claim, [rival for rival in claims if rival is not claim])
            if claim.misfit.fatal:
                table.passed_over[claim.index] = name, claim.misfit.reason
        fitting = [claim for claim in claims if not claim.misfit.fatal]
        if (
            name == "date"
            and name in KINDS[table.kind].fields
            and all(claim.misfit.reason for claim in fitting)
        ):
            fitting += guesses(table, evidence, name) if not any(c.is_trusted for c in fitting) else []
        if fitting:
            _choose(table, sorted(fitting, key=lambda claim: (claim.order, claim.text)))
        if name == "date" and name in table:
            evidence.dates = table.contents[table.index(name)]
    _count_once(table, evidence)
    for index, (name, reason) in table.passed_over.items():
        plain = (header := read_header(table.headers[index], table.kind)) and not header.weak
        if plain and name not in table and not FIELDS[name].is_text and reason != "is empty":
            table.warn(index, f"was not read as {name}, because it {reason}.")


def _choose(table: InputTable, claims: list[Claim]) -> None:
    best, *others = claims
    name, named = best.field, best.header.rank < 0
    table.fields[name] = best.index, best.header
    if named and (unit := unapplied_unit(best.text, best.header)):
        cure = "If that is its unit, convert the column first."
        table.warn(best.index, f'was read as {name} with no regard to "{unit}". {cure}')
    if name == "on_order":
        parts = [c for c in claims if (c.header.rank < 0 if named else c is best or not c.header.released)]
        others = [claim for claim in others if claim not in parts]
        _add_up(table, parts)
    # Two spellings of one figure may differ in unit or meaning, so only our own name decides.
    is_figure = name in KINDS[ITEMS].fields + KINDS[LEAD_TIMES].fields and bool(FIELDS[name].unit)
    for other in others:
        both_old = best.header.released and other.header.released
        mixed = best.misfit.reason == other.misfit.reason == MIXES_ITEMS and "date" in table
        same = best.contents.distinct > 1 and best.contents.texts == other.contents.texts and not named
        tied = other.order == best.order or mixed
        if (tied and not same) or (is_figure and both_old and best.header.rank > 0):
            if named or best.header.released or name in KINDS[table.kind].required:
                table.doubt = table.doubt or _both_give(table, best, other)
            elif is_figure:  # The plan can do without it, as it did before this header was known.
                cure = table.options.renaming(best.text, name)
                table.warn(
                    best.index, f'was not read, since "{other.text}" may also be {name}. If it is, {cure}.'
                )
                del table.fields[name]
                return
        elif (both_old and (best.header.rank > 0 or name != "sku")) or name == "on_order":
            why = f", since this one {other.misfit.reason}" if other.misfit.reason else ""
            table.warn(other.index, f'was not read: {name} comes from "{best.text}"{why}.')


def _both_give(table: InputTable, first: Claim, second: Claim) -> TableError:
    start = f'{table.column_place(first.index)} and column {letter(second.index)} "{second.text}" both give'
    if squashed(first.text) == squashed(second.text):
        return TableError(f"{start} {first.field}. To leave one out, rename one.")
    if first.header.rank < 0 or (first.header.released and not first.misfit.reason):
        how, text, ours = "To leave one out", second.text, IGNORE
    else:
        how, text, ours = (
            "To choose one",
            max(first, second, key=lambda c: "item" in c.words).text,
            first.field,
        )
    message = f"{start} {first.field}. {how}, {table.options.renaming(text, ours)}."
    return TableError(message, [] if first.header.rank < 0 else ["--column", f"{text}={ours}"])


def _add_up(table: InputTable, parts: list[Claim]) -> None:
    """Columns of incoming stock are added together, unless one is the total of the others or a copy."""
    filled = [np.nan_to_num(part.contents.values) for part in parts] if len(parts) > 1 else []
    for part, values in zip(parts, filled, strict=False):
        is_sum = len(np.unique(values)) > 2 and np.allclose(2 * values, np.sum(filled, axis=0))
        if part.header.rank >= 0 and ("total" in part.words or is_sum):
            table.fields["on_order"] = part.index, part.header
            return
    table.added = sorted(part.index for part in parts[1:])


def _count_once(table: InputTable, evidence: Evidence) -> None:
    """Leave out a column that another has already taken into account."""

    def says(name: str, *wanted: str) -> bool:
        return name in table and table.index(name) in evidence.having(*wanted)

    # A ledger's entries are in stock units, whatever unit they were sold in.
    ledger = any(set(in_english(text)) == {"entry", "type"} for text in table.headers)
    for name, within, applies in (
        ("allocated", "on_hand", says("on_hand", "available", "free", "fulfillable")),
        ("unit_factor", "quantity", says("quantity", "base", "stock") or (ledger and "quantity" in table)),
    ):
        if (
            applies
            and name in table
            and table.fields[name][1].rank >= 0
            and table.headers[table.index(name)] != name
        ):
            index = table.fields.pop(name)[0]
            table.remark(table.index(within), f'taken to allow for "{table.headers[index]}" already')


def guesses(table: InputTable, evidence: Evidence, name: str) -> list[Claim]:
    """The columns that could hold a field of sales lines by their contents alone, the likeliest first."""
    if not guessable(name):
        return []
    taken, found = {index for index, _ in table.fields.values()} | table.passed_over.keys(), []
    named = {squashed(theirs) for theirs in table.options.columns}
    for index, (text, contents) in enumerate(zip(table.headers[:200], table.contents, strict=False)):
        if index in taken or squashed(text) in named or not text or meanings(text) or not contents.filled:
            continue
        if (set(in_english(text)) & known_words()) <= guessable(name) and _could_be(name, contents, evidence):
            claim = Claim(index, text, Header(name, rank=WEAK + PARTIAL, weak=True), contents)
            if not evidence.misfit(claim).reason:
                found.append(claim)
    return sorted(found, key=lambda claim: (claim.contents.is_numeric, -claim.contents.distinct, claim.text))


def _could_be(name: str, contents: Contents, evidence: Evidence) -> bool:
    if name == "date":
        return contents.is_plainly_dates
    if name == "sku":
        plain = not (
            contents.is_plainly_dates or contents.is_flags or contents.is_money or contents.has_fractions
        )
        return plain and contents.distinct > 1 and (evidence.dates is None or contents.recurs(evidence.dates))
    if not contents.is_numeric or contents.distinct < 2 or contents.is_dated:
        return False
    others = [each for each in evidence.columns[:40] if each is not contents and each.is_numeric]
    unique = contents.distinct == len(contents.filled) > 10 or np.median(contents.numbers) > 1e5
    return not unique and not any(contents.is_product(a, b) for a in others for b in others if a is not b)


def ask_for_the_rest(table: InputTable) -> bool:
    """Whether a table that lacks its SKU or quantity still looks like dated lines. If so, it gets a doubt."""
    if "date" not in table:
        return False
    evidence = Evidence(table.kind, table.headers, table.contents)
    evidence.dates = table.contents[table.index("date")]
    lines, options = [], []
    for name in (name for name in KINDS[table.kind].required if name not in table):
        found = guesses(table, evidence, name)
        if name == "sku" and not found and "quantity" not in table:
            return False
        lines.append(_question(table, name, found))
        options += ["--column", f"{found[0].text}={name}"] if found else []
        table.fields[name] = (found[0].index if found else table.index("date")), Header(name, rank=WEAK)
    if table.index("sku") != table.index("date") and not table.sku_recurs():
        return False
    whole = len(options) == 2 * len(lines)
    table.doubt = TableError(
        f"{table.grid.place} holds dated lines. {' '.join(lines)}", options if whole else []
    )
    return True


def _question(table: InputTable, name: str, found: Sequence[Claim]) -> str:
    wanted = "the SKU" if name == "sku" else "the number of units"
    text = f"No column plainly gives {wanted}."
    for index, (field, reason) in table.passed_over.items():
        text += f' "{table.headers[index]}" {reason}.' * (field == name)
    if not found:
        cure = table.options.renaming("Their header", name)
        return f"{text} Export the lines again with such a column or, if there is one, {cure}."
    others = listed(f'"{claim.text}"' for claim in found[1:])
    text += f' If it is "{found[0].text}", {table.options.renaming(found[0].text, name)}.'
    return text + f" It could also be {others}." * bool(others)
