"""The styles of the report's cells, and the room that they need."""

from dataclasses import dataclass, replace

from ..look import ALERT_FILL, BLUE, GREY, NAVY, TITLE_POINTS, WHITE
from .columns import GENERAL, Column

LINE_POINTS = 15  # the height of one line of ordinary text
TALLEST_ROW = 409


@dataclass(frozen=True)
class Style:
    number_format: str = GENERAL
    size: int = 11
    bold: bool = False
    color: str = "#000000"
    fill: str = ""
    align: str = "general"
    vertical: str = "center"
    wrap: bool = False
    ruled: bool = False
    indent: int = 0
    underline: bool = False
    frame: str = ""  # the colour of a line all round
    apart: bool = False  # a white gap to the left and right


TITLE = Style(size=TITLE_POINTS, bold=True, color=NAVY)
REMARK = Style(color=GREY)
INPUT = Style("@", 12, bold=True, color=BLUE, fill=ALERT_FILL, align="left", indent=1, frame=GREY)
LINK = Style(color=BLUE, underline=True, align="left")


def body_style(column: Column) -> Style:
    align, indent = ("right", 0) if column.is_numeric else ("left", 1)
    return Style(column.number_format, align=align, ruled=True, indent=indent)


def header_style(column: Column) -> Style:
    return replace(body_style(column), number_format=GENERAL, bold=True, color=WHITE, fill=NAVY, wrap=True)


def number_width(number: float, number_format: str) -> int:
    """A column width at which the number shows, not ####."""
    decimals = len(number_format.partition(".")[2])
    return len(f"{number * (100 if '%' in number_format else 1):,.{decimals}f}") + 3


def line_count(text: str, width: float) -> int:
    """The lines that wrapped text takes. Applications do not reliably fit a row's height on opening.

    >>> line_count("one two three", 7), line_count("a\\nlongword", 3)
    (2, 4)
    """
    room, count = max(1, int(width)), 0
    for line in text.split("\n"):
        while len(line) > room:
            cut = line.rfind(" ", 1, room + 1)
            line, count = line[cut + 1 if cut > 0 else room :], count + 1
        count += 1
    return count
