"""The words of a header, and the spellings of each field. The words themselves are in words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from ..declaration import FIELDS, ITEMS, KINDS

_DATA = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
JOINING = frozenset({"of", "in", "per", "a", "an", "the"})
LATER, PARTIAL, WEAK = 100, 200, 300  # the ranks at which each class of spelling starts


@dataclass(frozen=True)
class FieldSpelling:
    field: str
    text: str
    rank: int  # within its field
    released: bool
    weak: bool  # it may mean something else
    partial: bool  # it allows words that we do not know


def words(text: str) -> list[str]:
    """
    >>> words("LeadTime\\n(Wks.), %")
    ['lead', 'time', 'wks', '%']
    """
    text = unicodedata.normalize("NFKC", text.replace("_x000D_", " ").replace("#", " no "))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text).casefold()
    text = re.sub(r"(?:work(?:ing)?|business)[\W_]*day", "workday", text.replace("p.a", "pa"))
    text = re.sub(r"calendar[\W_]*day", "calendarday", text)
    return re.findall(r"%|[^\W_]+", re.sub(r"(?:\b[a-z]{1,2})?[$¢-¥₠-⃀]", " currency ", text))


def _bare(text: str) -> list[str]:
    """Its words without their accents."""
    return words(re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)))


_MEANINGS = {
    word if word.isascii() else "".join(_bare(word)): (word,)
    if meaning == "other"
    else tuple(meaning.split())
    for meaning, others in (*_DATA["words"].items(), *_DATA["more_words"].items())
    for word in (meaning.replace(" ", ""), *others.split())
}


@lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    return "".join(words(text))


def _compound(word: str) -> tuple[str, ...]:
    """The meanings of a word or of all its parts, which German and Dutch may join with a letter."""
    if word in _MEANINGS:
        return _MEANINGS[word]
    for size in range(len(word) - 2, 2 if word < "\u3000" else 1, -1):  # Two Chinese characters make a word.
        if word[:size] in _MEANINGS:
            for rest in (word[size:], re.sub("^(?:s|e?n)", "", word[size:])):
                if len(rest) > 1 and (tail := _compound(rest)) and not JOINING.issuperset(tail):
                    return _MEANINGS[word[:size]] + tail
    return ()


@lru_cache(maxsize=4096)
def in_english(text: str) -> tuple[str, ...]:
    """A header's words, each as the one English word that stands for it. Unknown words stay as they are.

    >>> in_english("Verkaufsmenge"), in_english("Código del artículo"), in_english("Qté (zzz)")
    (('sales', 'qty'), ('code', 'of', 'item'), ('qty', 'zzz'))
    """
    parts = _bare(re.sub(r"\b[Nn]\.? ?[°º]", " no ", text[:120]))
    found: list[str] = []
    while parts:
        size = next((size for size in (4, 3, 2) if "".join(parts[:size]) in _MEANINGS), 1)
        word, parts = "".join(parts[:size]), parts[size:]
        letter = len(word) == 1 and word.isalpha() and not parts  # as in "Item A"
        found += [word.upper()] if letter else (len(word) < 40 and _compound(word)) or [word]
    return tuple(found)


def _listed(section: Mapping[str, str], name: str) -> list[str]:
    return [" ".join(text.split()) for text in section.get(name, "").split(",") if text]


def aliases(name: str, kind: str = ITEMS) -> list[str]:
    """A field's other English headers, the plainest first."""
    sections = KINDS[kind].headers, _DATA["released"], _DATA["later"]
    texts = dict.fromkeys(text.rstrip("?") for section in sections for text in _listed(section, name))
    return [text for text in texts if "*" not in text and text != name]


def is_released(kind: str, name: str) -> bool:
    return KINDS[kind].released and (name in _DATA["released"] or name not in _DATA["later"])


def price_spellings() -> list[str]:
    return _listed(_DATA["later"], "price")


@cache
def spellings(kind: str) -> list[FieldSpelling]:
    """Every spelling of every field of a kind of table."""
    found = []
    for name in KINDS[kind].fields:
        own: tuple[str, ...] = (name, FIELDS[name].label) if name in FIELDS else (name,)
        first = _listed(KINDS[kind].headers, name)
        released, later = _listed(_DATA["released"], name), _listed(_DATA["later"], name)
        old = is_released(kind, name)
        own = () if f"{name}?" in later else own  # "Location" may be a shelf
        for place, text in enumerate((*first, *own, *released, *later)):
            weak, partial, is_later = "?" in text, "*" in text, text in later
            rank = place + (WEAK if weak else PARTIAL if partial else LATER * is_later)
            found.append(FieldSpelling(name, text.rstrip("?* "), rank, old and not is_later, weak, partial))
    return found


@cache
def beside(name: str) -> frozenset[str]:
    return frozenset(_DATA["beside"].get(name, "").split())


def guessable(name: str) -> set[str]:
    return set(_DATA["guessable"].get(name, "").split())


@cache
def known_words() -> frozenset[str]:
    """The words that mean something to us, in any table."""
    spelled = (word for kind in KINDS for each in spellings(kind) for word in in_english(each.text))
    meant = (word for meaning in _MEANINGS.values() for word in meaning)
    return frozenset(word for word in (*spelled, *meant, "%", "currency") if not word.isdigit())
