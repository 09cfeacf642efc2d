"""The planner's own word on which lines count: keep and drop."""

import re
from dataclasses import dataclass

import numpy as np

from fuzzyinv.face import Bools
from xl_addin.wording import listed

from ..columns.table import InputTable
from ..options import loosely
from ..problems import TableError
from ..values.matching import match

AND = " & "
_QUOTES = re.compile('["`“”„]')  # which a command for Windows cannot hold


@dataclass
class Rule:
    """One HEADER=VALUE, or several joined by " & " that must all hold."""

    text: str
    columns: tuple[int, ...]
    lines: Bools


def _condition(table: InputTable, text: str) -> tuple[int, str] | None:
    """The column and the value. Either may hold an = sign, and a field's name will do for its header."""
    known = {loosely(name): index for name, (index, _) in table.fields.items()}
    known |= {loosely(header): index for index, header in reversed(list(enumerate(table.headers))) if header}
    for sign in re.finditer("=", text):
        if (header := loosely(text[: sign.start()])) in known:
            return known[header], text[sign.end() :].strip()
    return None


def _holding(table: InputTable, index: int, value: str) -> Bools:
    texts, codes = table.texts_at(index)
    if not value:
        return np.array([not text for text in texts])[codes]
    return (match([_QUOTES.sub("", text) for text in texts], [_QUOTES.sub("", value)]) >= 0)[codes]


def read_rule(table: InputTable, name: str, text: str) -> Rule:
    found = [_condition(table, part) for part in text.split(AND)]
    # "Customer=Smith & Sons" is one condition.
    conditions = list(filter(None, found if all(found) else [_condition(table, text)]))
    if not conditions:
        headers = (header for at, header in enumerate(table.headers) if header and at not in table.periods)
        raise TableError(
            f'{name} "{text}" names no header of {table.grid.place}. It has {listed(headers, 20)}.'
        )
    lines = np.logical_and.reduce([_holding(table, index, value) for index, value in conditions])
    return Rule(text, tuple(index for index, _ in conditions), lines)


def wanted_lines(table: InputTable, keep: list[Rule], drop: list[Rule]) -> Bools:
    """Values to keep in one column are alternatives. Those in different columns must all be there."""
    wanted = np.ones(len(table), bool)
    for columns in {rule.columns for rule in keep}:
        wanted &= np.logical_or.reduce([rule.lines for rule in keep if rule.columns == columns])
    for rule in drop:
        wanted &= ~rule.lines
    for rule in keep + drop:
        if not rule.lines.any():
            held = listed(filter(None, table.texts_at(rule.columns[0])[0]))
            held = f" That column holds {held}." * (len(rule.columns) == 1)
            table.warnings.append(f'{table.grid.place}: no line has "{rule.text}".{held}')
    return wanted
