"""How a page shows one item's policy: as a sentence, as the paper's table, and in charts."""

from collections.abc import Mapping, Sequence

from fuzzyinv.face import RATES

from ..drawing import styles
from ..drawing.charts import Lines, add_chart
from ..drawing.form import Form
from ..drawing.formula import ColumnRefs, Refs, nested_if, quote, rounded
from ..drawing.working import Working
from ..engines.interface import ComponentRefs, PolicyRefs


def sentence(shown: Refs, parts: ComponentRefs, in_packs: str = "") -> str:
    """`in_packs` is the condition under which rounding the quantity would break a rule."""
    quantity, days = shown["order_quantity"], shown["lead_time_days"]
    when = f'" when stock on hand and on order falls to "&{rounded(shown["reorder_point"])}'
    verb = f'IF({days}<{parts.normal_days},"; pay to cut the lead time to ","; keep the lead time at ")'
    amount = f'IF({quantity}=0,"as demand comes,",{rounded(quantity, in_packs)})'
    no_demand = (f"{shown['annual_demand']}=0", quote("There is no demand: order nothing."))
    return nested_if([no_demand], f'"Order "&{amount}&{when}&{verb}&ROUND({days},2)&" days."')


def add_table(page: Form, row: int, title: str, solution: PolicyRefs, shown: Refs) -> ColumnRefs:
    header, best = page.section("BH", row, title), shown["lead_time_days"]
    table = page.table(header, "CDEFGH", solution.table)
    rows = len(table["lead_time_days"])
    page.put(f"B{header}", None, styles.HEADER)
    for at in range(header + 1, header + 1 + rows):
        page.put(f"B{at}", f'=IF(AND(C{at}<>"",C{at}={best}),"Best","")')
    page.mark_best(header, "BH", rows, best)
    return table


def add_charts(
    page: Form,
    working: Working,
    row: int,
    cases: Mapping[str, tuple[Refs, ColumnRefs]],
    places: Mapping[str, str],
) -> None:
    """From each case's results and table: the "rate", "cost" and "lead time" charts that `places` has."""

    def triangles(ends: Sequence[str]) -> Lines:
        return {name: ([shown[end] for end in ends], None) for name, (shown, _) in cases.items()}

    costs = triangles(("cost_low", "cost_likely", "cost_high"))
    curves: Lines = {
        name: (table["lead_time_days"], table["annual_cost"]) for name, (_, table) in cases.items()
    }
    charts = {
        "rate": (
            ("The lost rate", "Share of a shortage lost", "Membership"),
            triangles(RATES),
            ("0%", "0.00"),
        ),
        "cost": (("The best policy's cost", "Annual cost", "Membership"), costs, ("#,##0", "0.00")),
        "lead time": (("Cost against lead time", "Lead time (days)", "Annual cost"), curves, ("0", "#,##0")),
    }
    for kind, columns in places.items():
        add_chart(page, working, row, columns, *charts[kind])
