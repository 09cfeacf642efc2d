"""Native Excel charts. Each stores its values, so that previews and Protected View draw it too."""

import math
from collections.abc import Sequence
from datetime import date

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.utils.datetime import to_excel

from .. import look
from .page import Chart, ChartData
from .stream import escaped

BLUE, GREY, ORANGE, PALE = (color[1:] for color in (look.BLUE, look.GREY, look.ORANGE, look.PALE))


def bar_chart(labels: ChartData, bars: Sequence[ChartData], axis_title: str) -> BarChart:
    """Lying bars in the order of the table, one or two to a label."""
    chart = BarChart(barDir="bar", gapWidth=50)
    categories = _categories(labels)
    for index, (block, color) in enumerate(zip(bars, (BLUE, ORANGE), strict=False)):
        series = Series(index, index, SeriesLabel(v=block.label), GraphicalProperties(solidFill=color))
        series.cat, series.val, series.invertIfNegative = categories, NumDataSource(_numbers(block)), False
        series.dLbls = _labels("showVal", "FFFFFF", "inEnd") if len(bars) > 1 else None
        chart.series.append(series)
    _finish(chart, "", axis_title)
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.axPos, chart.y_axis.axPos = "l", "b"
    chart.x_axis.tickLblSkip = 1
    chart.y_axis.crosses = "max"  # The scale stays below although the labels run downwards.
    chart.y_axis.scaling.min = 0
    if "%" in bars[0].number_format:
        chart.y_axis.scaling.max = 1
    chart.y_axis.numFmt = _scale_format(bars[0], from_zero=True)
    return chart


def line_chart(
    x: ChartData, y: ChartData, x_title: str, y_title: str, y_limit: float | None = None
) -> ScatterChart:
    """Straight lines through marked points."""
    chart = ScatterChart(scatterStyle="lineMarker")
    line = GraphicalProperties(ln=LineProperties(solidFill=BLUE, w=22_000))
    series = Series(tx=SeriesLabel(v=y.label), spPr=line, smooth=False)
    series.xVal, series.yVal = AxDataSource(numRef=_numbers(x)), NumDataSource(_numbers(y))
    series.marker = Marker("circle", 6, GraphicalProperties(solidFill=BLUE))
    chart.series.append(series)
    _finish(chart, x_title, y_title)
    chart.x_axis.axPos = "b"
    chart.x_axis.numFmt, chart.y_axis.numFmt = _scale_format(x), _scale_format(y)
    if y_limit:
        chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, y_limit
    return chart


def tradeoff_chart(
    x: ChartData, y: ChartData, curve: int, marks: dict[str, int], x_title: str
) -> ScatterChart:
    """A curve through the first points, and some points marked by name."""
    chart = line_chart(x.first(curve), y.first(curve), x_title, y.label)
    chart.series[0].marker = Marker("none")
    for index, (name, color) in enumerate(zip(marks, (look.GREEN[1:], ORANGE), strict=False), 1):
        one = marks[name], marks[name] + 1
        series = Series(
            index,
            index,
            SeriesLabel(v=name),
            GraphicalProperties(solidFill=color, ln=LineProperties(noFill=True)),
        )
        series.xVal, series.yVal = (
            AxDataSource(numRef=_numbers(x.part(*one))),
            NumDataSource(_numbers(y.part(*one))),
        )
        series.marker = Marker(
            "circle", 10, GraphicalProperties(solidFill=color, ln=LineProperties(solidFill=color))
        )
        series.dLbls = _labels("showSerName", color, "b")
        chart.series.append(series)
    step = next(step for step in (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2) if 1 - min(y.values) <= 6 * step)
    chart.y_axis.scaling.min = max(round(1 - step * math.ceil((1 - min(y.values)) / step + 0.3), 3), 0)
    chart.y_axis.scaling.max, chart.y_axis.majorUnit = 1, step
    chart.y_axis.numFmt = NumFmt("0%" if step >= 0.01 else "0.0%", sourceLinked=False)
    low, high = min(x.values), max(x.values)
    if high > low:
        unit = 10 ** math.floor(math.log10(high - low))
        chart.x_axis.scaling.min = max(math.floor((low - 0.05 * (high - low)) / unit) * unit, 0)
    return chart


def time_chart(
    labels: ChartData,
    bars: Sequence[tuple[ChartData, str]],
    lines: Sequence[tuple[ChartData, str, str]],
    y_title: str,
    scale_format: str = "General",
) -> BarChart:
    """Stacked columns with a colour, and lines with a dash too. A column with no colour lifts the next."""
    chart, over, categories = (
        BarChart(grouping="stacked", overlap=100, gapWidth=25),
        LineChart(),
        _categories(labels),
    )
    looks = [GraphicalProperties(solidFill=color[1:] or None, noFill=not color or None) for _, color in bars]
    looks += [
        GraphicalProperties(ln=LineProperties(solidFill=color[1:], w=24_000, prstDash=dash))
        for _, color, dash in lines
    ]
    for index, block in enumerate([bar[0] for bar in bars] + [line[0] for line in lines]):
        series = Series(index, index, SeriesLabel(v=block.label), looks[index])
        series.cat, series.val = categories, NumDataSource(_numbers(block))
        series.invertIfNegative, series.marker, series.smooth = False, Marker("none"), False
        (chart if index < len(bars) else over).series.append(series)
    _finish(chart, "", y_title, len(looks))
    chart.legend.legendEntry = [LegendEntry(index, True) for index, bar in enumerate(bars) if not bar[1]]
    chart.x_axis.axPos, chart.x_axis.auto = "b", False
    chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = math.ceil(len(labels.values) / 13)
    chart.x_axis.numFmt = NumFmt(labels.number_format, sourceLinked=False)
    chart.y_axis.numFmt = NumFmt(scale_format, sourceLinked=False)
    over.varyColors = False
    chart += over
    return chart


def _categories(labels: ChartData) -> AxDataSource:
    if isinstance(labels.values[0], date):
        return AxDataSource(numRef=_numbers(labels))
    points = [StrVal(index, escaped(label)) for index, label in enumerate(labels.values)]
    return AxDataSource(strRef=StrRef(labels.reference, StrData(len(points), points)))


def _labels(shown: str, color: str, place: str) -> DataLabelList:
    parts = ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize", "showVal")
    return DataLabelList(txPr=_lettering(color, bold=True), dLblPos=place, **{p: p == shown for p in parts})


def _lettering(color: str, bold: bool = False) -> RichText:
    letters = CharacterProperties(sz=900, b=bold, solidFill=color)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=letters), endParaRPr=letters)])


def _numbers(block: ChartData) -> NumRef:
    values = [to_excel(value) if isinstance(value, date) else value for value in block.values]
    points = [NumVal(index, v=v) for index, v in enumerate(values) if v == v and v not in (None, "")]
    return NumRef(block.reference, NumData(block.number_format, len(block.values), points))


def _scale_format(block: ChartData, from_zero: bool = False) -> NumFmt:
    """Whole numbers, unless neighbouring ticks would then read alike."""
    if "%" in block.number_format:
        return NumFmt("0%", sourceLinked=False)
    spread = max(block.values) - (0 if from_zero else min(block.values))
    return NumFmt("#,##0" if spread >= 10 else "General", sourceLinked=False)


def _finish(chart: Chart, x_title: str, y_title: str, series: int = 0) -> None:
    """Left as openpyxl has them, axes are hidden, corners are round and titles lie on the plot."""
    chart.roundedCorners = chart.varyColors = False
    chart.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(noFill=True))
    faint = GraphicalProperties(ln=LineProperties(solidFill=PALE))
    for axis, title in ((chart.x_axis, x_title), (chart.y_axis, y_title)):
        axis.delete, axis.spPr, axis.tickLblPos = False, faint, "low"
        axis.txPr = _lettering(GREY)
        if title:
            axis.title = title
            axis.title.overlay = False
            axis.title.tx.rich.p[0].pPr = axis.txPr.p[0].pPr
    chart.y_axis.tickLblPos = "nextTo"
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = faint
    if (series or len(chart.series)) > 1:
        chart.legend.position, chart.legend.overlay = "t", False
        chart.legend.txPr = _lettering(GREY)
    else:
        chart.legend = None
