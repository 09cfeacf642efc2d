"""The look of the templates: XlsxWriter format properties, to be combined with `|`."""

from typing import Any

from fuzzyinv.fields import DAYS, Field

Style = dict[str, Any]

NAVY, GREY, LINE = "#1F3864", "#595959", "#D9D9D9"
SERIES = ("#2F5597", "#C55A11", "#548235")

PLAIN: Style = {"valign": "vcenter"}
RIGHT: Style = {"align": "right"}
WRAP: Style = {"text_wrap": True}
RULE: Style = {"bottom": 1, "bottom_color": LINE}
TITLE: Style = {"bold": True, "font_size": 18, "font_color": NAVY}
NOTE: Style = {"font_color": GREY, "font_size": 10}
UNIT = NOTE | {"indent": 1}
SECTION: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY}
HEADER = WRAP | {"bold": True, "font_size": 10, "font_color": NAVY, "bg_color": "#DEE6F3"}
NUMBER_HEADER = HEADER | RIGHT | {"font_size": 9}
ANSWER = WRAP | {"bold": True, "font_size": 13, "font_color": "#1E4620", "bg_color": "#E2EFDA", "indent": 1}
ASIDE = WRAP | {"bg_color": "#F2F2F2", "indent": 1}
INPUT: Style = {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": LINE}
WARNING = NOTE | {"font_color": "#9C5700", "italic": True}
LINK: Style = {"font_color": SERIES[0], "underline": 1}

# For conditional formats.
BEST: Style = {"bold": True, "bg_color": ANSWER["bg_color"]}
BAD: Style = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
UNSEEN: Style = {"font_color": "#FFFFFF"}


def of(field: Field) -> Style:
    """How a field's values look. A long number shrinks rather than turn into ####."""
    return {"num_format": field.number_format, "shrink": True}


def entry(field: Field) -> Style:
    """How a cell to fill in looks. Half a day shows as it was typed."""
    return INPUT | of(field) | ({"num_format": "General"} if field.number_format == DAYS else {})


def side(field: Field) -> Style:
    """Where a field's values stand in the column of a table."""
    return {"align": "left", "indent": 1} if field.is_text else RIGHT
