"""Pieces of formula text."""

from collections.abc import Iterable

# Field names, and the formula text by which each value is read.
Refs = dict[str, str]
# Field names, and a reference for each row of a table. In an unused row the first column holds no number.
ColumnRefs = dict[str, list[str]]

# A file must carry the prefix of functions newer than Excel 2007, though Excel never shows it.
NORMAL = "_xlfn.NORM.S.DIST"
NORMAL_INVERSE = "_xlfn.NORM.S.INV"
T_INVERSE = "_xlfn.T.INV"
SAMPLE_SD = "_xlfn.STDEV.S"

NO_FUNCTIONS = "The worksheet functions did not answer. The Start sheet says what to do."


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def nested_if(cases: Iterable[tuple[str, str]], otherwise: str = '""') -> str:
    """The result of the first condition that holds. Later conditions are not evaluated.

    >>> nested_if([("A1<0", "1"), ("A1>9", "2")], "3")
    'IF(A1<0,1,IF(A1>9,2,3))'
    """
    for condition, result in reversed(list(cases)):
        otherwise = f"IF({condition},{result},{otherwise})"
    return otherwise


def or_empty(cell: str) -> str:
    """A copy of a cell in which a blank does not become 0."""
    return f'IF(ISBLANK({cell}),"",{cell})'


def text_or(cell: str, otherwise: str) -> str:
    """The text in a cell, such as a function's refusal, or `otherwise` if it holds none."""
    return f"IF(ISTEXT({cell}),{cell},{otherwise})"


def rounded(cell: str, exact_if: str = "") -> str:
    """A quantity for a sentence: whole units, unless it is small or `exact_if` holds."""
    small = f"ABS({cell})<10"
    return nested_if(
        [(f"OR({small},{exact_if})" if exact_if else small, f"ROUND({cell},2)")], f"FIXED({cell},0)"
    )


def problem_of(number: str) -> str:
    """Empty text if a function gave the number that it should, or else what went wrong."""
    return nested_if([(f"ISNUMBER({number})", '""')], text_or(number, quote(NO_FUNCTIONS)))
