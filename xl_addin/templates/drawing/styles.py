"""The look of the templates: XlsxWriter format properties, to be combined with `|`."""

from typing import Any

from fuzzyinv.face import Field
from xl_addin.look import ALERT_INK, BLUE, GREEN, GREY, MARKED, NAVY, ORANGE, PALE, TITLE_POINTS, WHITE
from xl_addin.number_formats import DAYS, FACTOR, number_format

Look = dict[str, Any]

SERIES = (BLUE, ORANGE, GREEN)

PLAIN: Look = {"valign": "vcenter"}
RIGHT: Look = {"align": "right"}
WRAP: Look = {"text_wrap": True}
RULE: Look = {"bottom": 1, "bottom_color": PALE}
TITLE: Look = {"bold": True, "font_size": TITLE_POINTS, "font_color": NAVY}
NOTE: Look = {"font_color": GREY, "font_size": 10}
UNIT = NOTE | {"indent": 1}
SECTION: Look = {"bold": True, "font_color": WHITE, "bg_color": NAVY}
HEADER = WRAP | {"bold": True, "font_size": 10, "font_color": NAVY, "bg_color": "#DEE6F3"}
NUMBER_HEADER = HEADER | RIGHT | {"font_size": 9}
SPILLED_HEADER = HEADER | RIGHT | {"text_wrap": False, "shrink": True}
ANSWER = WRAP | {"bold": True, "font_size": 13, "font_color": "#1E4620", "bg_color": MARKED, "indent": 1}
ASIDE = WRAP | {"bg_color": "#F2F2F2", "indent": 1}
INPUT: Look = {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": PALE}
IN_TABLE: Look = {"border": 0} | RULE
WARNING = NOTE | {"font_color": ALERT_INK, "italic": True}
LINK: Look = {"font_color": BLUE, "underline": 1}

# For conditional formats.
BEST: Look = {"bold": True, "bg_color": MARKED}
BAD: Look = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
UNSEEN: Look = {"font_color": WHITE}


# The formats of figures that only the templates show.
_OWN = {"lead_time_weeks": "0.0", "t_low": FACTOR, "t_high": FACTOR, "periods": "0", "past_periods": "0"}


def of(field: Field) -> Look:
    """How a field's values look. A long number shrinks rather than turn into ####."""
    return {"num_format": _OWN.get(field.name) or number_format(field), "shrink": True}


def entry(field: Field) -> Look:
    """How a cell to fill in looks. Half a day shows as it was typed."""
    return INPUT | of(field) | ({"num_format": "General"} if of(field)["num_format"] == DAYS else {})


def side(field: Field) -> Look:
    """Where a field's values stand in the column of a table."""
    return {"align": "left", "indent": 1} if field.is_text else RIGHT
