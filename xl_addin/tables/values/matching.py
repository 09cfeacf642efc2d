"""Finds the same SKU or profile in two tables, however each spells it."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np

from fuzzyinv.face import Ints

UNKNOWN, AMBIGUOUS = -1, -2


def folded(text: str) -> str:
    """Without letter case and spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u200b", "").replace("\ufeff", "")
    return "".join(text.casefold().split())


def _as_number(text: str) -> str:
    """As a sheet would hold it after taking it for a number: 00417 and 417.0 are 417.

    Odoo shows a product as its code in brackets before its name, and that is its code.
    """
    text = folded(text).removeprefix("'")
    text = text[1:].partition("]")[0] if text.startswith("[") else text
    number = re.fullmatch(r"0*(\d+)(?:\.0+)?", text)
    return number[1] if number else text


_LOOSER: tuple[Callable[[str], str], ...] = (str, folded, _as_number)


def match(names: list[str], known: list[str]) -> Ints:
    """Each name's place among the distinct `known` ones. A looser spelling counts only if one fits.

    >>> match(["a1", "A1", "417", " a 1", "x"], ["A1", "a1", "00417"]).tolist()
    [1, 0, 2, -2, -1]
    """
    places = np.full(len(names), UNKNOWN)
    for spell in _LOOSER if known else ():
        if not (open_ := [at for at in np.flatnonzero(places == UNKNOWN).tolist() if names[at]]):
            break
        index: dict[str, int] = {}
        for place, key in enumerate(map(spell, known)):
            index[key] = AMBIGUOUS if key in index else place
        places[open_] = [index.get(spell(names[at]), UNKNOWN) for at in open_]
    return places
