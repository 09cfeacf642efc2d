"""The paper's two examples."""

from dataclasses import replace

from fuzzyinv.face import ALPHAS, COSTS, INPUTS, ITEM, RATES, RESULTS, SAMPLE, SETTINGS, TABLE, Field

from .. import paper
from ..drawing import charts, styles
from ..drawing.checks import validate
from ..drawing.form import FIRST_ROW, LEFT, RIGHT, Form
from ..drawing.formula import SAMPLE_SD, T_INVERSE, ColumnRefs, Refs, quote
from ..drawing.working import Working
from ..engines.interface import PAPER_SETTINGS, ComponentRefs, Engine, PolicyRefs
from .policy import add_charts, add_table, sentence

WANTED = (
    *("planning_rate", "order_quantity", "reorder_point", "lead_time_days"),
    *("annual_cost", "cost_low", "cost_likely", "cost_high"),
)
CHARTS = {"rate": "BF", "cost": "GL", "lead time": "MQ"}
FIELDS = INPUTS | RESULTS
DELTAS = (
    replace(ITEM["lost_rate"], name="delta_1", label="Δ₁, below the likely rate", help="Likely less low."),
    replace(ITEM["lost_rate"], name="delta_2", label="Δ₂, above the likely rate", help="High less likely."),
)
T_POINTS = {
    f"t_{end}": Field(f"t_{end}", f"t value, {end} end", "at m − 1 degrees of freedom", "")
    for end in ("low", "high")
}
OBSERVED = replace(ITEM["lost_rate"], label="Observed lost rate", help="The share lost in one past shortage.")


def draw_first(page: Form, working: Working, engine: Engine, parts: ComponentRefs) -> None:
    page.heading(
        "B", "Example 1", "A lost rate that is only roughly known, as a triangle around the likely rate."
    )
    page.worksheet.set_landscape()
    item = _item(page, parts, [*COSTS, "lost_rate"])
    likely = item["lost_rate"]
    crisp = _crisp(page, engine, item, likely, parts)
    top = page.section(RIGHT, FIRST_ROW, "Three cases")
    page.band(f"H{top}:Q{top}", None, styles.HEADER)
    panel = "HKNQ"
    cases: dict[str, tuple[Refs, PolicyRefs]] = {}
    for number, (column, deltas) in enumerate(zip("KLM", paper.DELTAS, strict=True), 1):
        title, case = f"Case {number}", f"case{number}"
        page.put(f"{column}{top}", title, styles.HEADER | styles.RIGHT)
        names = []
        for row, (field, value) in enumerate(zip(DELTAS, deltas, strict=True), top + 1):
            if number == 1:
                page.caption(panel, row, field)
            own = replace(field, name=f"{case}_{field.name}", label=f"{field.label[:2]} of case {number}")
            names.append(page.input(f"{column}{row}", own, value))
        working.section(f"{page.name}, case {number}: the triangle")
        low = working.line("Lost rate, low", f"ROUND({likely}-{names[0]},12)")
        high = working.line("Lost rate, high", f"ROUND({likely}+{names[1]},12)")
        outside = f'"The triangle of case {number} must lie from 0 to 1, not from "&{low}&" to "&{high}&"."'
        page.checks.append((title, [(f"OR({low}<0,{high}>1)", outside)]))
        ends = {"lost_rate_low": low, "lost_rate_high": high}
        solution = engine.solve(f"{page.name}, case {number}", item | ends, parts, WANTED)
        shown = {"lost_rate": likely}
        for row, (name, formula) in enumerate((ends | _compared(solution, crisp)).items(), top + 3):
            if number == 1:
                page.caption(panel, row, FIELDS[name])
            shown[name] = page.result(f"{column}{row}", FIELDS[name], formula, f"{case}_{name}")
        cases[title] = shown, solution

    chart_row = row + 2
    tables = _table_2(page, chart_row + charts.ROWS + 1, cases, item["days_per_week"])
    add_charts(page, working, chart_row, {name: (cases[name][0], tables[name]) for name in cases}, CHARTS)
    each = (f'FIXED({shown["annual_cost"]},2)&" in {name.lower()}' for name, (shown, _) in cases.items())
    certain = f'FIXED({crisp.results["annual_cost"]},2)&"."'
    page.answer(
        '"The least annual cost is "&{}, "&{} and "&{}'.format(*each)
        + f'. If the likely rate were certain, it would be "&{certain}'
    )
    page.finish(working, *(solution.problem for _, solution in cases.values()), crisp.problem)


def draw_second(page: Form, working: Working, engine: Engine, parts: ComponentRefs) -> None:
    page.heading(
        "B",
        "Example 2",
        "The triangle comes from observed lost rates, as a confidence interval of their mean.",
    )
    item = _item(page, parts, list(COSTS))
    sample = _sample(page, working)
    rates = engine.triangle(sample)
    crisp = _crisp(page, engine, item, rates["lost_rate"], parts)
    solution = engine.solve(page.name, item | rates, parts, WANTED)

    row = page.section(LEFT, FIRST_ROW + 12, "The triangle")
    compared = _compared(solution, crisp)
    steps = {name: sample[name] for name in (*SAMPLE, *T_POINTS)} | rates
    steps["planning_rate"] = compared.pop("planning_rate")
    shown = page.results(LEFT, row, steps, FIELDS | T_POINTS)
    shown |= page.results(RIGHT, page.section(RIGHT, row - 1, "The best policy"), compared)
    error = f"{sample['sd']}/SQRT({sample['count']})"
    cut = f"OR({sample['mean']}<{sample['t_low']}*{error},{sample['mean']}+{sample['t_high']}*{error}>1)"
    note = quote("The triangle reached outside 0 to 1, so its ends were cut.")
    row += len(steps)
    page.put(f"B{row}", f'=IF({page.problem}="",IF({cut},{note},""),"")', styles.WARNING)

    table = add_table(
        page, row + charts.ROWS + 2, "Table 3: the best policy at each breakpoint", solution, shown
    )
    add_charts(page, working, row + 1, {page.name: (shown, table)}, CHARTS)
    page.answer(f'{sentence(item | shown, parts)}&" That costs "&FIXED({shown["annual_cost"]},2)&" a year."')
    page.finish(working, solution.problem, crisp.problem)


def _item(page: Form, parts: ComponentRefs, names: list[str]) -> Refs:
    row = page.section(LEFT, FIRST_ROW, "The item")
    fields = [*(ITEM[name] for name in names), *(SETTINGS[name] for name in PAPER_SETTINGS)]
    item = page.inputs(LEFT, row, fields, paper.ITEM | paper.DEFAULTS)
    page.put(f"B{row + len(fields)}", "The lead time's components are on the Lead time sheet.", styles.NOTE)
    page.check(parts.problem, "Components")
    return item


def _crisp(page: Form, engine: Engine, item: Refs, rate: str, parts: ComponentRefs) -> PolicyRefs:
    return engine.solve(f"{page.name}, crisp", item | dict.fromkeys(RATES, rate), parts, ["annual_cost"])


def _compared(solution: PolicyRefs, crisp: PolicyRefs) -> Refs:
    fuzzy, certain = solution.results["annual_cost"], crisp.results["annual_cost"]
    variation = f"IF({certain}=0,0,ABS({fuzzy}/{certain}-1))"
    return solution.results | {"crisp_cost": certain, "variation": variation}


def _table_2(
    page: Form, row: int, cases: dict[str, tuple[Refs, PolicyRefs]], week: str
) -> dict[str, ColumnRefs]:
    """The cases side by side, which share their breakpoints."""
    row = page.section(
        "BQ", row, "Table 2: the best policy at each breakpoint, and each case's best in green"
    )
    page.band(f"B{row}:E{row}", None, styles.HEADER)
    source = next(iter(cases.values()))[1].table
    days = source["lead_time_days"]
    weeks = [f"{cell}/{week}" for cell in days]
    common = {"lead_time_days": days, "lead_time_weeks": weeks, "crash_cost": source["crash_cost"]}
    shared = page.table(row + 1, "CDE", common)
    tables, marks = {}, {}
    for number, (title, (shown, solution)) in enumerate(cases.items()):
        columns = "FGHIJKLMNOPQ"[4 * number : 4 * number + 4]
        edge = {"align": "center", "bottom": 2, "bottom_color": styles.SERIES[number]}
        page.put(f"{columns[0]}{row}:{columns[-1]}{row}", title, styles.HEADER | edge)
        own = {name: solution.table[name] for name in TABLE[2:]}
        tables[title] = shared | page.table(row + 1, columns, own, days, f"case{number + 1}_table")
        page.mark_best(row + 1, columns, len(days), shown["lead_time_days"])
        marks[number + 1] = shown["lead_time_days"]
    page.put(f"B{row + 1}", "Best in case", styles.HEADER)
    for at in range(row + 2, row + 2 + len(days)):
        best = "&".join(f'IF(C{at}={chosen},"{number} ","")' for number, chosen in marks.items())
        page.put(f"B{at}", f'=IF(C{at}="","",SUBSTITUTE(TRIM({best})," ",", "))', {"bold": True})
    return tables


def _sample(page: Form, working: Working) -> Refs:
    """The sample's inputs. Returns the figures that count, with the t values."""
    row = page.section(RIGHT, FIRST_ROW, "The sample")
    observed, block = f"{page.prefix}_observed", f"H{row + 6}:Q{row + 9}"
    some = f"COUNTA({observed})>0"
    given = page.inputs(RIGHT, row, [*(SAMPLE | ALPHAS).values()], paper.SAMPLE, dict.fromkeys(SAMPLE, some))
    hint = "Or give the observed rates themselves. They then take the place of the mean, spread and count."
    page.put(f"H{row + 5}", hint, styles.NOTE)
    page.band(block, None, styles.entry(OBSERVED))
    page.book.name(observed, page.ref(block))
    validate(page, block, OBSERVED)
    rates = f"Observed lost rates must be numbers {OBSERVED.limits}: correct the red cell."
    whole = f'"{SAMPLE["count"].label} must be a whole number, not "&{given["count"]}&"."'
    checks = [
        (f"COUNT({observed})<COUNTA({observed})", quote(rates)),
        (f"OR(MIN({observed})<{OBSERVED.low:g},MAX({observed})>{OBSERVED.high:g})", quote(rates)),
        (f"COUNT({observed})=1", quote("One observed rate has no spread: give at least two, or none.")),
        (f"MOD({given['count']},1)>0", whole),
    ]
    page.checks.append(("Observed rates", checks))

    working.section(f"{page.name}: the sample and its triangle")
    for name, function in zip(SAMPLE, ("AVERAGE", SAMPLE_SD, "COUNT"), strict=True):
        given[name] = working.line(SAMPLE[name].label, f"IF({some},{function}({observed}),{given[name]})")
    for (name, field), alpha in zip(T_POINTS.items(), ALPHAS, strict=True):
        given[name] = working.line(field.label, f"-{T_INVERSE}({given[alpha]},{given['count']}-1)")
    return given
