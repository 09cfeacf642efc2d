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
from ..vocabulary import mentions, names_no_items
from .contents import Contents
from .evidence import MIXES_ITEMS, Claim, Evidence
from .headers import Header, is_sku, read_header, stated_period, unapplied_unit
from .relations import one_to_one, per_unit, precedes, settles, what_went_out
from .spellings import PARTIAL, WEAK, guessable, in_english, known_words, squashed, words
from .table import InputTable

IGNORE = "ignore"
_WANTED = {"sku": "the SKU", "quantity": "the number of units"}
# A header that may mean something else is read as one of these fields only beside one of those listed.
_ONLY_BESIDE = {
    "purchase_factor": ("purchase_unit", "purchase_price"),
    "min_stock": ("max_stock",),
    "max_stock": ("min_stock",),
    "supplied_by": ("location",),
    "preferred": ("supplier",),
}
_MOST_CHOICES = 4
_MOST_UNITS = 200  # A column with no known header and a median above this may well be money.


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
            return Header(
                header.field, period, percent, rank=-1, purchased=_says_purchased(header, f"{ours} {text}")
            )
    header = read_header(text, kind, partial)
    return replace(header, purchased=True) if header and _says_purchased(header, text) else header


def _says_purchased(header: Header, text: str) -> bool:
    said = set(in_english(text))
    if header.field in ("unit_cost", "purchase_price"):
        return bool(said & {"purchase", "box", "case", "carton"})
    is_count = header.field in ("min_order", "max_order", "min_quantity", "quantity")
    return is_count and bool(
        said & {"boxes", "cases", "cartons"} or ("purchase" in said and said & {"unit", "uom"})
    )


def _claims(table: InputTable) -> dict[str, list[Claim]]:
    claims: dict[str, list[Claim]] = {"date": []}  # The dates are chosen first: they show which is the SKU.
    for index, (text, contents) in enumerate(zip(table.headers, table.contents, strict=False)):
        if header := header_for(text, table.kind, table.options, partial=True):
            if header.field == "holding_cost" and contents.is_percent:
                header = replace(header, field="holding_rate")
            if header.field == "lead_time_days" and not header.period and contents.is_durations:
                header = replace(header, period="calendar day")
            if header.field == "uplift" and contents.is_percent:
                header = replace(header, field="uplift_rate")
            claims.setdefault(header.field, []).append(Claim(index, text, header, contents))
    costs = claims.get("unit_cost", [])
    if any(not (each.header.purchased or each.header.weak) and each.contents.filled for each in costs):
        for claim in [
            each for each in costs if each.header.purchased and "purchase_price" in KINDS[table.kind].fields
        ]:
            costs.remove(claim)
            claim.header = replace(claim.header, field="purchase_price")
            claims.setdefault("purchase_price", []).append(claim)
    for name, beside in _ONLY_BESIDE.items():
        if name in claims and table.kind == ITEMS and not claims.keys() & beside:
            claims[name] = [claim for claim in claims[name] if not claim.header.weak]
    return claims


def choose_columns(table: InputTable, without: Sequence[str] = ()) -> None:
    """Fill in `fields`. What is in real doubt is kept in `doubt`, since the table may never be used."""
    evidence = Evidence(table.kind, table.headers, table.contents)
    table.fields, table.passed_over, table.warnings, table.told, table.doubt = {}, {}, [], [], None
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
    best, *others = _order_date_first(table, claims) if claims[0].field == "date" else claims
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
        if tied and not same and not named and name in ("sku", "supplier") and other.text != best.text:
            same = one_to_one(best.contents, other.contents)  # Either gives the same plan.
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
            if name != "date":
                table.warn(other.index, f'was not read: {name} comes from "{best.text}"{why}.')


def _order_date_first(table: InputTable, claims: list[Claim]) -> list[Claim]:
    """Demand arises when it is ordered, so that date beats a shipment's. Of equals, the earliest wins."""
    best = claims[0]
    equals = [claim for claim in claims if claim.order == best.order]
    if best.header.rank >= 0 and best.words & {"ship", "shipped", "delivery", "delivered"}:
        equals += [claim for claim in claims if claim.words & {"order", "ordered"} and claim not in equals]
    if len({squashed(claim.text) for claim in equals}) == len(equals) > 1 and best.header.rank >= 0:
        for first in equals:
            if all(precedes(first.contents, other.contents) for other in equals if other is not first):
                later = listed(f'"{other.text}"' for other in equals if other is not first)
                table.told.append(f'"{first.text}" was taken for the date, as it comes before {later}.')
                return [first]
    return claims


def _asking(table: InputTable, text: str, name: str, claims: Sequence[Claim]) -> TableError:
    """A doubt that naming one of these columns would settle. The command tries each before it offers it."""
    if table.options.in_cells and claims:
        text += f' If it is "{claims[0].text}", {table.options.renaming(claims[0].text, name)}.'
    answers = [["--column", f"{claim.text}={name}"] for claim in claims[:_MOST_CHOICES]]
    return TableError(text, answers=answers, samples=[claim.contents.sample for claim in claims])


def _both_give(table: InputTable, first: Claim, second: Claim) -> TableError:
    start = f'{table.column_place(first.index)} and column {letter(second.index)} "{second.text}" both give'
    if squashed(first.text) == squashed(second.text):
        return TableError(f"{start} {first.field}. To leave one out, rename one.")
    if first.header.rank < 0 or table.options.in_cells:
        return TableError(
            f"{start} {first.field}. To leave one out, {table.options.renaming(second.text, IGNORE)}."
        )
    claims = sorted((first, second), key=lambda claim: "item" not in claim.words)
    return _asking(table, f"{start} {first.field}. Which is meant?", first.field, claims)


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
        if contents.is_plainly_dates or contents.is_flags or contents.is_money or contents.has_fractions:
            return False
        recurs = evidence.dates is None or contents.recurs(evidence.dates)
        return contents.distinct > 1 and recurs and not names_no_items(contents.filled)
    if (
        not contents.is_numeric
        or contents.is_dated
        or any(contents is amount for *_, amount in evidence.products)
    ):
        return False
    if any(contents in factors for *factors, _ in evidence.products):
        return True
    is_serial = contents.distinct > 10 and (
        contents.distinct == len(contents.filled) or np.mean(np.diff(contents.numbers) >= 0) > 0.95
    )
    return contents.distinct > 1 and not is_serial and bool(np.median(contents.numbers) <= 1e5)


def _deduced(table: InputTable, evidence: Evidence, found: dict[str, list[Claim]]) -> dict[str, list[Claim]]:
    """Narrows the columns that could be the SKU and the quantity by what the columns say of each other."""
    skus, units = found.get("sku", []), found.get("quantity", [])
    keys = (
        [table.contents[table.index("sku")]]
        if "sku" in table
        else [claim.contents for claim in skus[:_MOST_CHOICES]]
    )
    assert evidence.dates is not None
    figures = [each for triple in evidence.products for each in triple]
    prices = [table.contents[at] for at in evidence.having("price")]
    if "quantity" in table:
        own = table.contents[table.index("quantity")]
        prices += [a if b is own else b for a, b, _ in evidence.products if own in (a, b)]
    for key in keys if "quantity" in found else ():
        if ledger := what_went_out(key, evidence.dates, [each for each in table.contents if each is not key]):
            at = table.contents.index(ledger[0])
            units, figures = [Claim(at, table.headers[at], Header("quantity"), ledger[0])], ledger
            break
    else:  # Of a quantity and a price, the price is the one that has decimals or that the item settles.
        for *factors, _ in evidence.products if "quantity" in found else ():
            priced = [
                each
                for each in factors
                if each in prices or any(settles(key, each) for key in keys if key not in factors)
            ]
            priced = priced or [each for each in factors if each.has_fractions]
            if len(priced) == 1 and (
                other := [c for c in units if c.contents in factors and c.contents not in priced]
            ):
                units, prices = other, prices + priced
                break
    skus = [
        c for c in skus if c.contents not in figures and not (len(units) == 1 and c.index == units[0].index)
    ]
    if "quantity" in table and not prices:  # An amount over the quantity is a price too.
        money = (at for at in table.unread[:40] if table.contents[at].has_fractions)
        prices = [per_unit(table.contents[at], own) for at in {*money, *evidence.having("amount", "value")}]
    with_price = [claim for claim in skus if any(settles(claim.contents, price) for price in prices)]
    skus = with_price or skus
    # A column that follows from another is the item's category or the like.
    skus = [c for c in skus if not any(_is_coarser(c.contents, other.contents) for other in skus)]
    if skus and all(one_to_one(skus[0].contents, other.contents) for other in skus[1:]):
        skus = [min(skus, key=lambda claim: (sum(map(len, claim.contents.filled)), claim.text))]
    units = [claim for claim in units if len(skus) != 1 or claim.index != skus[0].index]
    plain = len(units) == 1 and (units[0].contents in figures or _is_countable(units[0].contents))
    # A bare Name is as often the customer's, and a family of items can be planned only if it is meant.
    vague = any(claim.words == {"name"} or claim.words & {"family", "category"} for claim in skus)
    vague |= not with_price and any(price.distinct > 1 for price in prices)  # A customer has no one price.
    sure = {"sku": len(skus) == 1 and not vague, "quantity": plain}
    narrowed = {"sku": skus, "quantity": units}
    for name, claims in narrowed.items():
        if name in found and sure[name]:
            table.fields[name], table.guessed = (claims[0].index, Header(name, rank=WEAK + PARTIAL)), True
            table.told.append(f'"{claims[0].text}" was taken for {_WANTED[name]}, as no other column can be.')
    return {name: claims for name, claims in narrowed.items() if name not in table}


def _is_coarser(group: Contents, key: Contents) -> bool:
    return not key.is_numeric and group.distinct < key.distinct and settles(key, group)


def _is_countable(contents: Contents) -> bool:
    return not (contents.numbers % 1).any() and bool(np.median(np.abs(contents.numbers)) <= _MOST_UNITS)


def is_a_line_a_unit(table: InputTable) -> bool:
    """A till may list each unit that it sells. Its only figures are then the receipt's number and a price."""
    if "quantity" in table or "sku" not in table or "date" not in table or table.passed_over:
        return False
    of_till = [index for index, text in enumerate(table.headers) if mentions(text, "till")]
    skus, others = table.contents[table.index("sku")], (i for i in table.unread if i not in of_till)
    figures = [table.contents[i] for i in others if table.contents[i].is_numeric]
    return (
        bool(of_till)
        and not table.fields["sku"][1].weak
        and all(each.has_fractions and settles(skus, each) for each in figures)
        and not any("qty" in in_english(text) for text in table.headers)
        and table.sku_recurs()
    )


def find_the_rest(table: InputTable) -> bool:
    """Whether a table that lacks its SKU or quantity still looks like dated lines.

    A column is taken if no other can be what is lacking. Otherwise the table gets a doubt.
    """
    if "date" not in table:
        return False
    evidence = Evidence(table.kind, table.headers, table.contents)
    evidence.dates = table.contents[table.index("date")]
    found = {name: guesses(table, evidence, name) for name in _WANTED if name not in table}
    if found.get("sku") == [] and "quantity" in found:
        return False
    doubts = []
    for name, claims in _deduced(table, evidence, found).items():
        text = f"{table.grid.place} holds dated lines. No column plainly gives {_WANTED[name]}."
        text += "".join(
            f' "{table.headers[at]}" {why}.'
            for at, (field, why) in table.passed_over.items()
            if field == name
        )
        if not claims:
            text += (
                " Export the lines again with such a column or, if there is one, "
                f"{table.options.renaming('Their header', name)}."
            )
        doubts.append(_asking(table, text, name, claims))
        table.fields[name] = (claims[0].index if claims else table.index("date")), Header(name, rank=WEAK)
    table.doubt = min(doubts, key=lambda doubt: bool(doubt.answers), default=table.doubt)
    return table.index("sku") == table.index("date") or table.sku_recurs()
