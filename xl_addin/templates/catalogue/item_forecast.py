"""The Item forecast sheet: one item's sales and forecast, as a chart and a table."""

from collections.abc import Mapping
from dataclasses import replace

from fuzzyinv.face import INPUTS, Field

from ..drawing import charts, styles
from ..drawing.form import FIRST_ROW, LEFT, Form
from ..drawing.formula import NO_FUNCTIONS, quote, rounded, text_or
from ..drawing.working import COLUMNS, NUMBER, Working
from ..engines.calls import Calls
from . import samples
from .tables import InputArea

BACK, AHEAD = 104, 26
ROWS = BACK + AHEAD
SKU = replace(INPUTS["sku"], label="Item", help='An SKU of Items, or one such as "A-17 at North".')
SPANS = (
    Field("past_periods", "Sales to show", "periods", "How many periods of History to draw.", high=BACK),
    Field("periods", "Forecast to show", "periods", "How many coming periods to draw.", low=1, high=AHEAD),
)
# The most columns that the call can give.
WIDTH = len(("sku", "location", "period", "first_day", "sales", "forecast", "low", "high", "note"))
CALL = "forecast_call"
# The tables that change the plan's demand, and that DEMAND_FORECAST does not take.
BEYOND_HISTORY = ("Forecast", "Customer orders", "Kits", "Locations")
FIGURES = ("sales", "forecast", "low", "high")
# A history with no dates has its periods numbered.
DAY: styles.Look = {"num_format": "[>9999]yyyy-mm-dd;0", "shrink": True}


def draw(page: Form, working: Working, calls: Calls, tables: Mapping[str, InputArea]) -> None:
    page.heading(
        "B",
        page.name,
        "Choose an item in the yellow cell. Its forecast uses History, In stock and Promotions.",
    )
    items, history = tables["Items"], tables["History"]
    row = page.section(LEFT, FIRST_ROW, "What to show")
    page.caption(LEFT, row, SKU)
    sku = page.book.name(
        "forecast_sku", page.put(f"C{row}:F{row}", next(iter(samples.HISTORY)), styles.entry(SKU))
    )
    skus = page.book.computed_range(
        "items_skus", f"INDEX({items.area},2,1):INDEX({items.area},{items.rows},1)"
    )
    rule = {"validate": "list", "source": f"={skus}", "show_error": False}
    page.worksheet.data_validation(f"C{row}", rule | {"input_title": SKU.label, "input_message": SKU.help})
    back, ahead = page.inputs(LEFT, row + 1, SPANS, {"past_periods": BACK, "periods": AHEAD}).values()
    page.checks.append(
        ("History", [(f"COUNT({history.cells()})=0", quote("Paste your sales into History."))])
    )
    left_out = quote("Part of History is left out. Fill in or delete its empty rows and columns.")
    page.checks.append(("All of History", [(history.leaves_out(), left_out)]))

    working.section(f"{page.name}: where each column of the call is")
    chosen = working.line("Item, or else the first", f"IF(ISBLANK({sku}),INDEX({items.area},2,1),{sku})", {})
    names, headers = ("location", "period", "first_day", *FIGURES, "note"), f"INDEX({CALL},1,0)"
    places = {name: working.line(name, f'IFERROR(MATCH("{name}*",{headers},0),0)', {}) for name in names}

    def cell(name: str, at: int) -> str:
        return f'IF({places[name]}=0,"",IFERROR(INDEX({CALL},{at + 1},{places[name]}),""))'

    working.section(f"{page.name}: the item's periods, and the chart's points")
    labels = (
        "period",
        "day",
        *FIGURES,
        "Sales, x",
        "Sales, y",
        "Forecast, x",
        "Forecast, y",
        "Low, y",
        "High, y",
    )
    working.header(["Periods with a record so far", *labels])
    start = working.take(ROWS)
    spans = {
        label: working.ref(f"{c}{start}:{c}{start + ROWS - 1}")
        for label, c in zip(labels, COLUMNS, strict=True)
    }
    for at, line in enumerate(range(start, start + ROWS), 1):
        # The rows of a second location do not count on from the first's.
        period = cell("period", at)
        working.put(
            f"B{line}", f"={period}" if at == 1 else f'=IF(N({period})=N(B{start})+{at - 1},{period},"")'
        )
        day = f"IF({places['first_day']}=0,{at},{cell('first_day', at)})"
        working.put(f"C{line}", f'=IF(ISNUMBER(B{line}),{day},"")', DAY)
        for column, name in zip("DEFG", FIGURES, strict=True):
            working.put(f"{column}{line}", f'=IF(ISNUMBER(B{line}),{cell(name, at)},"")', NUMBER)
        _points(working, line, start)

    corner, note = f"INDEX({CALL},1,1)", f"TRIM({cell('note', 1)})"
    failed = text_or(corner, quote(NO_FUNCTIONS))
    cases = [(f"{places['forecast']}=0", failed), (f"COUNT({spans['forecast']})=0", f'{chosen}&": "&{note}')]
    page.checks.append(("The call", cases))
    page.finish(working)
    working.section(f"{page.name}: the call")
    arguments = [history.argument, ahead, tables["Settings"].argument, items.argument, chosen, back]
    arguments += (tables["In stock"].argument, tables["Promotions"].argument)
    top = working.take(ROWS + 1)  # Nothing may follow it, since an SKU at several locations spills further.
    cells = f"B{top}:{COLUMNS[WIDTH - 1]}{top + ROWS}"
    page.book.name(CALL, working.ref(cells))
    call = calls.formula("DEMAND_FORECAST", *arguments)
    working.spill(cells, call, styles.SPILLED_HEADER, [{"shrink": True}] * WIDTH)

    _table(page, row + len(SPANS) + 2, spans)
    name = f'INDEX({CALL},2,1)&IF({places["location"]}=0,""," at "&{cell("location", 1)})'
    expected, low, high = (rounded(f"INDEX(forecast_table_{each},1)") for each in FIGURES[1:])
    page.answer(
        f'{name}&": expect "&{expected}&" in the next period, and most likely from "&{low}&" to "&{high}&"."'
    )
    caveats = (
        f'IF({tables[name].has_rows},{quote(f"The plan also uses {name}, which this leaves out. ")},"")'
        for name in BEYOND_HISTORY
    )
    notes = f'=IF({page.problem}="",{"&".join(caveats)}&{note},"")'
    page.book.name(
        "forecast_note", page.put(f"H{FIRST_ROW}:Q{FIRST_ROW + 2}", notes, styles.WARNING | styles.WRAP)
    )
    _chart(page, FIRST_ROW + 3, spans)
    page.worksheet.set_landscape()


def _points(working: Working, line: int, start: int) -> None:
    """A period with no figure repeats its neighbour's point, since text would plot as 0."""
    working.put(f"A{line}", f"=COUNT(D${start}:D{line})")
    # Each point's column, its source, the figure that it needs, and the column with 1 in its earliest row.
    for column, source, needs, counter in zip("HIJKLM", "CDCEFG", "DDEEEE", "AABBBB", strict=True):
        other = f"{column}{line - 1}"
        if line == start:
            sources, counts = (f"{each}{start}:{each}{start + ROWS - 1}" for each in (source, counter))
            none = {"H": f"J{start}", "I": f"K{start}"}.get(column, "0")
            other = f"IFERROR(INDEX({sources},MATCH(1,{counts},0)),{none})"
        formula = f"=IF(ISNUMBER({needs}{line}),{source}{line},{other})"
        working.put(f"{column}{line}", formula, DAY if source == "C" else NUMBER)


def _chart(page: Form, row: int, points: Mapping[str, str]) -> None:
    """`points` has the cells of each line's x and y. The band's two lines share the forecast's x."""
    chart = page.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    band = {"color": styles.ORANGE, "width": 1, "dash_type": "dash"}
    lines = {
        "Sales": {"color": styles.BLUE, "width": 1.5},
        "Forecast": {"color": styles.ORANGE, "width": 2.25},
    }
    for name, line in (lines | {"Low": band, "High": band}).items():
        x = points.get(f"{name}, x", points["Forecast, x"])
        chart.add_series(
            {"name": name, "categories": f"={x}", "values": f"={points[f'{name}, y']}", "line": line}
        )
    titles = ("Sales and forecast, with a band that should hold eight periods in ten", "Period", "Units")
    charts.place(
        page, chart, row, "HQ", AHEAD + 2, titles, (DAY["num_format"], "General"), {"min": 0}, legend=True
    )


def _table(page: Form, row: int, spans: Mapping[str, str]) -> None:
    row = page.section(LEFT, row, "The coming periods")
    titles = {"day": "First day, or number", "forecast": "Forecast", "low": "Low", "high": "High"}
    page.band(f"B{row}:F{row}", None, styles.HEADER)
    for column, (name, title) in zip("BCDE", titles.items(), strict=True):
        side = {"align": "left"} if name == "day" else styles.RIGHT
        page.put(f"{column}{row}", title, styles.HEADER | side)
        look = (DAY if name == "day" else styles.of(INPUTS["quantity"])) | side
        for at in range(1, AHEAD + 1):
            found = f'IFERROR(INDEX({spans[name]},MATCH({at},{spans["period"]},0)),"")'
            page.put(f"{column}{row + at}", f'=IF({page.problem}="",{found},"")', look)
        page.book.name(f"forecast_table_{name}", page.ref(f"{column}{row + 1}:{column}{row + AHEAD}"))
