"""The My item sheet: one item in a planner's words."""

from dataclasses import replace

from fuzzyinv.face import COST_PARTS, COSTS, ITEM, LEVEL, RATES, RESULTS, Field

from .. import paper
from ..drawing import charts, styles
from ..drawing.checks import Check
from ..drawing.form import FIRST_ROW, LEFT, Form
from ..drawing.formula import Refs, nested_if, quote
from ..drawing.working import Working
from ..engines.interface import CURRENT, PAPER_SETTINGS, RANGE, ComponentRefs, Engine
from .components import HEIGHT, add_components, add_cuts
from .lead_time import out_of_reach
from .policy import add_charts, add_table, sentence

VALUES = (
    paper.ITEM
    | paper.DEFAULTS
    | {"lost_rate_low": 0.4, "lost_rate_high": 0.9, "level": 0.0}
    | {"current_order_quantity": 200.0, "current_reorder_point": 110.0}
)
PLAN = (
    *("order_quantity", "reorder_point", "lead_time_days", "safety_stock", "safety_factor"),
    *("fill_rate", "cycle_service", "annual_cost", "cost_low", "cost_likely", "cost_high"),
)
MORE = ("max_regret", "target_cost", "caution_cost", "current_cost", "current_saving", "order_today")
LOWER = FIRST_ROW + len(PLAN) + 2
# Where each panel of results stands, and its first row.
PANELS = {
    "The plan": ("HJKL", FIRST_ROW, PLAN),
    "Where the cost goes": ("MOPQ", FIRST_ROW, (*COST_PARTS, "crash_saving")),
    "More results, where their inputs are given": ("HJKL", LOWER, MORE),
}


def draw(page: Form, working: Working, engine: Engine) -> None:
    page.heading("B", "My item", "Put your own figures in the yellow cells. Select one to see what it means.")
    item, parts, header, left_end = _inputs(page, working, engine)
    wanted = [name for *_, names in PANELS.values() for name in names if engine.offers(name)]
    if engine.offers(RANGE[0]):
        row = page.section("MQ", LOWER, "The best policy over the believable lost rates")
        item |= page.inputs("MOPQ", row, [LEVEL], VALUES, {"level": "TRUE"})
    solution = engine.solve(page.name, item, parts, [*wanted, "note"])

    shown = dict(item)
    for title, (panel, top, names) in PANELS.items():
        results = {name: solution.results[name] for name in names if name in wanted}
        shown |= page.results(panel, page.section(panel, top, title), results)
    note = f'=IF({page.problem}="",{solution.results["note"]},"")'
    page.book.name(
        f"{page.prefix}_plan_note", page.put(f"H{LOWER - 1}:Q{LOWER - 1}", note, styles.WARNING | styles.WRAP)
    )
    if "level" in item:
        _range(page, LOWER + 2, solution.results)
    add_cuts(page, header, parts, shown["lead_time_days"], "The plan cuts it by (days)")

    chart_row = LOWER + len(results) + 2
    row = max(chart_row + charts.ROWS + 1, left_end)
    table = add_table(page, row, "The best policy at each lead time", solution, shown)
    add_charts(page, working, chart_row, {page.name: (shown, table)}, {"lead time": "HL", "cost": "MQ"})
    rules = [item[name] for name in ("pack_size", "min_order", "max_order") if name in item]
    in_packs = f"MOD({shown['order_quantity']},1)*COUNT({','.join(rules)})>0" if rules else ""
    page.answer(sentence(shown, parts, in_packs), "L")
    page.put("M4:Q4", f"={_comparison_with_today(page, shown)}", styles.ASIDE)
    page.book.name(f"{page.prefix}_today", page.ref("M4"))
    page.finish(working, solution.problem)


def _inputs(page: Form, working: Working, engine: Engine) -> tuple[Refs, ComponentRefs, int, int]:
    """The left panels. Also returns the components, the row of their header, and the first free row."""
    optional = {name: "TRUE" for name in (*engine.settings, RATES[0], RATES[2]) if name not in PAPER_SETTINGS}
    if targets := [f"{page.prefix}_{name}" for name in engine.settings if name.endswith("_target")]:
        optional |= dict.fromkeys(("shortage_cost", "lost_margin"), f"COUNT({','.join(targets)})>0")
    row = page.section(LEFT, FIRST_ROW, "The item")
    item = page.inputs(LEFT, row, [ITEM[name] for name in (*COSTS, *RATES)], VALUES, optional)
    header = page.section(LEFT, row + len(item) + 1, "Its lead time, part by part")
    parts = add_components(page, working, header, paper.NAMED_COMPONENTS)
    row = header + HEIGHT + 1
    for title, today in (("Today (optional)", True), ("Rules and settings", False)):
        fields = [
            _without_history(field) for name, field in engine.settings.items() if (name in CURRENT) == today
        ]
        row = page.section(LEFT, row, title)
        item |= page.inputs(LEFT, row, fields, VALUES, optional)
        row += len(fields) + 1

    working.section(f"{page.name}: an end that is left out equals the likely rate")
    for end in RATES[::2]:
        item[end] = working.line(ITEM[end].label, f"IF(ISBLANK({item[end]}),{item['lost_rate']},{item[end]})")
    page.checks.append(("Inputs that go together", _cross_checks(item, parts)))
    return item, parts, header, row


def _without_history(field: Field) -> Field:
    """The sheet has no sales history to plan from."""
    return replace(
        field, choices=tuple(choice for choice in field.choices if choice not in ("history", "forecast"))
    )


def _cross_checks(item: Refs, parts: ComponentRefs) -> list[Check]:
    low, likely, high = (item[name] for name in RATES)
    quantity, point, days = (item[name] for name in CURRENT[:3])
    order = f'"The lost rates must rise from low to likely to high, not "&{low}&", "&{likely}&", "&{high}&"."'
    return [
        (f"OR({low}>{likely},{likely}>{high})", order),
        (
            f"COUNT({quantity},{point})=1",
            quote("Give both today's order quantity and reorder point, or neither."),
        ),
        out_of_reach("Lead time today", days, parts),
    ]


def _range(page: Form, row: int, results: Refs) -> None:
    page.band(f"M{row}:Q{row}", None, styles.HEADER)
    for column, title in (("O", "From"), ("P", "To")):
        page.put(f"{column}{row}", title, styles.HEADER | styles.RIGHT)
    for at, (low, high) in enumerate(zip(RANGE[::2], RANGE[1::2], strict=True), row + 1):
        field = RESULTS[low.removeprefix("best_").removesuffix("_low")]
        page.caption("MPQQ", at, field)
        for column, name in (("O", low), ("P", high)):
            page.result(f"{column}{at}", field, results[name], f"plan_{name}")


def _comparison_with_today(page: Form, shown: Refs) -> str:
    today, saving = shown["current_cost"], shown["current_saving"]
    plan = f'"This plan costs "&FIXED({shown["annual_cost"]},2)&" a year. "'
    # The plan is the cheapest that keeps the rules, so only breaking one can beat it.
    less = quote(" less, as it breaks a rule, a target or the least safety factor.")
    gap = f'FIXED(ABS({saving}),2)&IF(ROUND({saving},2)<0,{less}," more.")'
    compared = f'"Today\'s policy costs "&FIXED({today},2)&", which is "&{gap}'
    cases = [
        (f'{page.problem}<>""', '""'),
        (f"{shown['annual_demand']}=0", plan),
        (f"ISTEXT({today})", f'{plan}&"Fill in Today to compare."'),
    ]
    return nested_if(cases, f"{plan}&{compared}")
