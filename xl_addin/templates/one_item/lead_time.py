"""The Lead time sheet: the paper's Table 1, its breakpoints and R(L)."""

from dataclasses import replace

from fuzzyinv.face import ITEM

from .. import paper
from ..drawing import styles
from ..drawing.charts import add_chart
from ..drawing.checks import Check
from ..drawing.form import FIRST_ROW, LEFT, Form
from ..drawing.formula import problem_of, quote
from ..drawing.working import Working
from ..engines.interface import ComponentRefs, Engine
from .components import HEIGHT, add_components, add_cuts

TRIED = replace(
    ITEM["lead_time_days"], label="Lead time to try", help="Any lead time that the components allow."
)


def draw(page: Form, working: Working, engine: Engine) -> ComponentRefs:
    page.heading(
        "B", "Lead time", "Table 1 of the paper, which both examples use. The cheapest days are cut first."
    )
    header = page.section(LEFT, FIRST_ROW, "Components")
    parts = add_components(page, working, header, paper.NAMED_COMPONENTS)
    points = engine.breakpoints(parts)

    page.section("HI", FIRST_ROW, "Breakpoints")
    page.worksheet.set_landscape()
    table = page.table(header, "HI", {name: points[name] for name in ("lead_time_days", "crash_cost")})
    page.worksheet.set_row(header - 1, 54)
    titles = ("Crashing cost against lead time", "Lead time (days)", "Crashing cost per order")
    line = {"R(L)": (table["lead_time_days"], table["crash_cost"])}
    add_chart(page, working, FIRST_ROW, "KQ", titles, line, height=17)

    row = page.section(LEFT, header + HEIGHT + 1, "The price of any lead time")
    page.caption(LEFT, row, TRIED)
    days = page.input(f"C{row}", TRIED, 35, "TRUE")
    # A lead time that is out of reach spoils only its own price.
    outside, complaint = out_of_reach(TRIED.label, days, parts)
    page.put(f"B{row + 2}", f'=IF({page.problem}="",IF({outside},{complaint},""),"")', styles.WARNING)
    working.section(f"{page.name}: the price of the lead time tried")
    tried = working.line("Lead time tried", f'IF(OR(ISBLANK({days}),{outside}),"",{days})')
    price = engine.crash_cost(days, parts)
    page.results(LEFT, row + 1, {"crash_cost": f'IF({tried}="","",{price})'})
    add_cuts(page, header, parts, tried, "Cut for the trial below (days)")

    most = f"FIXED(MAX({page.prefix}_table_crash_cost),2)"
    cut = f'"The lead time of "&{parts.normal_days}&" days can be cut to "&{parts.minimum_days}'
    fixed = f'"The lead time is "&{parts.normal_days}&{quote(" days, and cannot be cut.")}'
    page.answer(f'IF(COUNT({parts.turn})=0,{fixed},{cut}&", for "&{most}&" an order.")')
    page.finish(working, working.line("Problem", problem_of(points["lead_time_days"][0]), {}))
    return parts


def out_of_reach(label: str, days: str, parts: ComponentRefs) -> Check:
    low, high = parts.minimum_days, parts.normal_days
    message = f'"{label} must be from "&{low}&" to "&{high}&" days, not "&{days}&"."'
    return f"IF(ISNUMBER({days}),OR({days}<{low},{days}>{high}),FALSE)", message
