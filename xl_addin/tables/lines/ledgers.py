"""A ledger of stock lists what came in and what moved, as well as what was sold or used."""

import re
from collections.abc import Collection

import numpy as np

from fuzzyinv.face import Bools

from ..columns.relations import changes, explains, from_the_top, is_newest_first
from ..columns.spellings import in_english, known_words
from ..columns.table import InputTable
from ..values.cells import numbered, paired
from ..values.numbers import read_numbers
from ..vocabulary import mentions, says

# SAP's standard movement types. The even code after each one reverses it. Any other is a firm's own.
_DEMAND = re.compile(r"2\d\d|54[34]|60[12]|63[34]|65[1-8]")
_STANDARD = re.compile(r"[1-7]\d\d")
_COMMONEST = {"101", "201", "221", "251", "261", "281", "301", "311", "321", "561", "601", "641"}
# What comes in and what goes out: entrada and salida, entrata and uscita, in and out, receipt and issue.
_LETTERS = (("E", "S"), ("E", "U"), ("I", "O"), ("R", "I"), ("+", "-"))


def is_coded(header: str, texts: Collection[str]) -> bool:
    """Another system may number its movements too. So SAP's commonest must be there, and an issue among them.

    Under a header that says movement, two of the commonest will do without an issue.
    """
    common = _COMMONEST.intersection(texts)
    issues = any(map(_DEMAND.fullmatch, common))
    if mentions(header, "movement"):
        return issues or len(common) > 1 or (bool(common) and set(texts) <= {"101", "102", ""})
    return (
        issues
        and len(common) > 2
        and 2 * len(common) > len(texts)
        and not set(in_english(header)) & known_words()
    )


def _by_letters(header: str, texts: Collection[str]) -> tuple[str, str] | None:
    letters = {text.upper() for text in texts}
    for pair in _LETTERS:
        if letters >= set(pair) and (
            mentions(header, "movement") or tuple(re.findall(r"\w+", header.upper())[-2:]) == pair
        ):
            return pair
    return None


def no_demand(header: str, texts: list[str]) -> list[bool]:
    """Which of a column's values mark a line that is no demand.

    A till may call a sale a purchase or a receipt, so those words count only in what is plainly a ledger.

    >>> no_demand("Movement type", ["601", "101", "311", "Z11"]), no_demand("Type", ["Purchase", "Refund"])
    ([False, True, True, False], [False, False])
    """
    if is_coded(header, texts):
        return [bool(_STANDARD.fullmatch(text) and not _DEMAND.fullmatch(text)) for text in texts]
    if pair := _by_letters(header, texts):
        return [text.upper() == pair[0] for text in texts]
    is_ledger = mentions(header, "movement") or any(says(text, "went_out", "goods_filler") for text in texts)
    lists = ("came_in", "adjusted", "opening") if is_ledger else ("opening",)
    return [any(says(text, words, "goods_filler") for words in lists) for text in texts]


def coded_demand(header: str, texts: list[str]) -> dict[str, bool]:
    """The codes of demand among a column's values, and whether each is of goods coming back."""
    if pair := _by_letters(header, texts):
        return {text: False for text in texts if text.upper() == pair[1]}
    codes = filter(_DEMAND.fullmatch, texts) if is_coded(header, texts) else ()
    return {code: (int(code) % 2 == 0) != code.startswith("65") for code in codes}


def not_to_customers(table: InputTable) -> tuple[int, Bools] | None:
    """Odoo lists each move from one place to another, where customers and production are places too."""
    for index in () if table.periods else table.unread[:40]:
        header = table.headers[index]
        if says(header, "destination", "place_filler") and not table.options.ignores(header):
            texts, codes = table.texts_at(index)
            used = np.array([mentions(text.rpartition("/")[2], "consuming") for text in texts])
            if used.any() and not used.all() and any("/" in text for text in texts):
                return index, ~used[codes]
    return None


def raising_the_balance(table: InputTable) -> tuple[int, Bools] | None:
    """A column that goes up or down by each line's quantity, and the lines on which it goes up."""
    if table.periods:
        return None
    units = table.contents[table.index("quantity")]
    figures = [
        index
        for index in table.unread[:40]
        if table.contents[index].is_numeric and table.contents[index].distinct > 4
    ]
    if not figures or (units.numbers < 0).any():
        return None
    backwards, units = is_newest_first(table.contents[table.index("date")]), from_the_top(units)
    named = (
        from_the_top(table.contents[table.index(name)]).texts for name in ("sku", "location") if name in table
    )
    keys = numbered(zip(*named, strict=True))[1]
    for index in figures:
        moved = changes(keys, from_the_top(table.contents[index]).values, backwards)
        if (moved > 0).any() and (moved < 0).any() and explains(np.abs(moved), units.values):
            balance, sizes = (
                read_numbers(table.grid.columns[at], "quantity", table.options.decimal)[0]
                for at in (index, table.index("quantity"))
            )
            moved = changes(paired(table.texts("sku")[1], table.sites()[1]), balance, backwards)
            return index, np.isclose(np.where(np.isnan(moved), balance, moved), sizes) & (sizes > 0)
    return None
