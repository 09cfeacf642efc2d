"""What a status, a kind of line or a unit says, by the words in vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any


@cache
def _lists() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _pattern(words: str) -> re.Pattern[str]:
    longest_first = sorted(words.split(), key=len, reverse=True)
    spelled = "|".join(longest_first).replace("*", "[a-z]*").replace("_", " ?")
    return re.compile(rf"\b(?:{spelled})\b")


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:100]).casefold()
    letters = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


def mentions(text: str, name: str) -> bool:
    """Whether a word of this list is anywhere in the text."""
    return _pattern(_lists()[name]).search(_plain(text)) is not None


def says(text: str, name: str, filler: str | None = None) -> bool:
    """Whether the text is a word of this list, with nothing beside it but a code or words of `filler`.

    >>> [says(text, "cancelled", "line_filler") for text in ("Commande annulée", "9 - Void", "Not cancelled")]
    [True, True, False]
    """
    rest, found = _pattern(_lists()[name]).subn("", _plain(text))
    if filler:
        rest = _pattern(_lists()[filler]).sub("", re.sub(r"\b\d+\b", "", rest))
    return bool(found) and not rest.strip()


def truth(text: str) -> bool | None:
    """
    >>> truth("WAHR"), truth("não"), truth("maybe")
    (True, False, None)
    """
    if text in ("✓", "✔"):
        return True
    return True if says(text, "yes") else False if says(text, "no") else None


def weekday(text: str) -> int | None:
    """
    >>> weekday("Mondays"), weekday("jeudi"), weekday("Mon, Thu")
    (0, 3, None)
    """
    plain = _plain(text).removesuffix(" feira")
    return next(
        (day for day, words in enumerate(_lists()["weekdays"]) if _pattern(words).fullmatch(plain)), None
    )


def is_unit(text: str) -> bool:
    """Whether a text starts with a unit of measure, as "Box of 12" does."""
    return any(_pattern(words).match(_plain(text)) for words in _lists()["units"].values())


def unit_name(text: str) -> str:
    """One name for the spellings of a unit of measure.

    >>> unit_name("Stück"), unit_name("PCS"), unit_name("Box of 12")
    ('each', 'each', 'box of 12')
    """
    plain = _plain(text.replace("(s)", ""))
    known = (name for name, words in _lists()["units"].items() if _pattern(words).fullmatch(plain))
    return next(known, plain.removesuffix("s"))


def names_no_items(texts: Sequence[str]) -> bool:
    """Whether most of these name parties or kinds of document.

    >>> names_no_items(["Customer 2", "Acme Ltd"]), names_no_items(["Invoice", "Payment"])
    (True, True)
    >>> names_no_items(["A1"])
    False
    """
    kinds = ("sold", "came_in", "went_out", "returned", "cancelled", "transfer", "means_of_paying")
    odd = [mentions(text, "party") or any(says(text, name) for name in kinds) for text in texts]
    return 2 * sum(odd) > len(odd)
