"""Line charts of cells that a page shows. Their points are gathered on Working."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import styles
from .form import LABEL_PIXELS, NARROW_PIXELS, ROW_PIXELS, Form
from .working import Working

ROWS = 14
MARKERS = ("circle", "square", "triangle")
# The x and y cells of each line, by its name. Without y cells, x is a triangle's three corners.
Lines = Mapping[str, tuple[Sequence[str], Sequence[str] | None]]


def add_chart(
    page: Form,
    working: Working,
    row: int,
    columns: str,
    titles: tuple[str, str, str],
    lines: Lines,
    formats: tuple[str, str] = ("General", "General"),
    height: int = ROWS,
) -> None:
    """`columns` are the first and last that it covers; `titles` are the chart's, x's and y's."""
    chart = page.book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    scale: styles.Look = {}
    working.section(f"{page.name}: the chart “{titles[0]}”")
    for (name, (x, y)), colour, marker in zip(lines.items(), styles.SERIES, MARKERS, strict=False):
        if y is None:
            y = [f'IF({corner}="","",{level})' for corner, level in zip(x, (0, 1, 0), strict=True)]
            scale = {"min": 0, "max": 1, "major_unit": 0.25}
        chart.add_series(
            {
                "name": name,
                "categories": "=" + working.points(f"{name}, x", x),
                "values": "=" + working.points(f"{name}, y", y),
                "line": {"color": colour, "width": 1.75},
                "marker": {"type": marker, "size": 5, "fill": {"color": colour}, "border": {"color": colour}},
            }
        )
    place(page, chart, row, columns, height, titles, formats, scale, legend=len(lines) > 1)


def place(
    page: Form,
    chart: Any,
    row: int,
    columns: str,
    height: int,
    titles: tuple[str, str, str],
    formats: tuple[str, str],
    scale: styles.Look,
    legend: bool,
) -> None:
    font = {"size": 9, "bold": False, "color": styles.GREY}
    x_axis, y_axis = (
        {
            "name": name,
            "name_font": font,
            "num_font": font,
            "num_format": number,
            "line": {"color": styles.PALE},
        }
        for name, number in zip(titles[1:], formats, strict=True)
    )
    chart.set_title({"name": titles[0], "name_font": {"size": 11, "color": styles.NAVY}})
    chart.set_x_axis(x_axis | {"label_position": "low"})
    chart.set_y_axis(y_axis | scale | {"major_gridlines": {"visible": True, "line": {"color": "#EDEDED"}}})
    chart.set_legend({"position": "bottom", "font": font} if legend else {"none": True})
    chart.set_chartarea({"border": {"color": styles.PALE}})
    left, right = columns[0], columns[-1]
    width = (LABEL_PIXELS if left == "B" else NARROW_PIXELS) + (ord(right) - ord(left)) * NARROW_PIXELS
    chart.set_size({"width": width - 4, "height": height * ROW_PIXELS - 4})
    page.worksheet.insert_chart(f"{left}{row}", chart, {"x_offset": 2, "description": titles[0]})
