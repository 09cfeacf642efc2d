"""The engine of the formulas edition: the paper's algorithm in cells, with the functions of Excel 2010.

A step is a symbol, a label and a formula in which {symbol} stands for an input or an earlier step.
"""

from collections.abc import Sequence

from fuzzyinv.face import RESULTS, SETTINGS, TABLE

from ..drawing.formula import NORMAL, NORMAL_INVERSE, ColumnRefs, Refs, quote
from ..drawing.working import BREAKPOINTS, COLUMNS, Working
from .interface import PAPER_SETTINGS, ComponentRefs, PolicyRefs

Step = tuple[str, str, str]

# With the floor at 0 or above, five rounds bring k within the tolerance, and the next one shows that.
ROUNDS = 7
TOLERANCE = 1e-9
# The slope of one round is below 0.79 where k is at least 0. Below 0 it can reach 1.
STEEPEST = 0.9
NOT_CONVERGED = (
    "The calculation has not converged, so no result is shown. Move the least safety factor closer to 0."
)
LETTERS = {
    "D": "annual_demand",
    "sigma": "weekly_sd",
    "A": "order_cost",
    "h": "holding_cost",
    "floor": "min_safety_factor",
}


def _tail(k: str) -> str:
    return f"{NORMAL}(-{k},TRUE)"


def _psi(k: str) -> str:
    return f"{NORMAL}({k},FALSE)-{k}*{_tail(k)}"


def _least_cost(k: str, psi: str) -> str:
    """Equation (11) with Q from (12)."""
    return "SQRT(2*{D}*{h}*({A}+{R}+{p}*{S}*" + psi + "))+{h}*{S}*(" + k + "+{rate}*" + psi + ")"


# fmt: off
ITEM: list[Step] = [
    ("rate", "Lost rate planned with, equation (4)", "AVERAGE({lost_rate_low},{lost_rate},{lost_rate_high})"),
    ("p", "Cost of a unit short, p", "{shortage_cost}+{lost_margin}*{rate}"),
    ("daily", "Demand a day", "{D}/{weeks_per_year}/{days_per_week}"),
    ("daily_sd", "Spread of a day's demand", "IF({D}=0,0,{sigma}/SQRT({days_per_week}))"),
    ("floor_psi", "Ψ at the least safety factor", _psi("{floor}")),
]
START: list[Step] = [
    ("S", "Spread of lead-time demand, S", "{daily_sd}*SQRT({L})"),
    ("k", "Safety factor to start from, k", "MAX({floor},0)"),
]
ROUND: list[Step] = [
    ("psi", "Ψ(k)", _psi("{k}")),
    ("Q", "Q, equation (12)", "SQRT(2*{D}*({A}+{R}+{p}*{S}*{psi})/{h})"),
    ("risk", "1 − Φ(k), equation (13)", "IF({p}*{S}=0,1,{h}*{Q}/({p}*{D}+{rate}*{h}*{Q}))"),
    ("move", "the paper's change in k",
     "IF({risk}>=" + _tail("{floor}") + ",{floor},-" + NORMAL_INVERSE + "({risk}))-{k}"),
    ("k", "k after a Newton step",
     "IF({risk}>=" + _tail("{floor}") + ",{floor},MAX({floor},{k}+{move}/(1-MIN({steepest},"
     "(1-{rate}*{risk})^2*{S}*" + _tail("{k}") + "/{Q}/" + NORMAL + "({k}+{move},FALSE)))))"),
]
END: list[Step] = [
    ("settled", "Converged (1 for yes)", "IF(ABS({move})<={tolerance},1,0)"),
    ("psi", "Ψ(k)", _psi("{k}")),
    ("inner", "Annual cost at k", _least_cost("{k}", "{psi}")),
    # Below 0 the cost is not convex in k, so the floor may beat the minimum that was found.
    ("edge", "Annual cost at the least safety factor", _least_cost("{floor}", "{floor_psi}")),
    ("safety_factor", "Best safety factor", "IF({S}=0,0,IF({edge}<{inner},{floor},{k}))"),
    ("expected_shortage", "Expected shortage, B", "{S}*(" + _psi("{safety_factor}") + ")"),
    ("order_quantity", "Order quantity", "SQRT(2*{D}*({A}+{R}+{p}*{expected_shortage})/{h})"),
    ("reorder_point", "Reorder point", "{daily}*{L}+{safety_factor}*{S}"),
    ("annual_cost", "Annual cost, equation (11)", "MIN({inner},{edge})"),
]
# From here on, the symbols of END stand for their values at the best breakpoint.
BEST: list[Step] = [
    ("orders", "Orders a year", "IF({order_quantity}=0,0,{D}/{order_quantity})"),
    ("per_rate", "Cost of the lost rate, per 1", "({h}+{lost_margin}*{orders})*{expected_shortage}"),
]
FIGURES = {
    "safety_stock": "{safety_factor}*{S}",
    "cost_low": "{annual_cost}+({lost_rate_low}-{rate})*{per_rate}",
    "cost_likely": "{annual_cost}+({lost_rate}-{rate})*{per_rate}",
    "cost_high": "{annual_cost}+({lost_rate_high}-{rate})*{per_rate}",
    "planning_rate": "{rate}",
    "fill_rate": 'IF({D}=0,"",IF({order_quantity}=0,IF({expected_shortage}>0,0,1),'
                 "MAX(0,1-{expected_shortage}/{order_quantity})))",
    "cycle_service": 'IF({D}=0,"",IF({S}=0,1,' + NORMAL + "({safety_factor},TRUE)))",
    "annual_ordering_cost": "{A}*{orders}",
    "annual_holding_cost": "{h}*({order_quantity}/2+{safety_factor}*{S}+{rate}*{expected_shortage})",
    "annual_shortage_cost": "{shortage_cost}*{expected_shortage}*{orders}",
    "annual_lost_margin": "{lost_margin}*{rate}*{expected_shortage}*{orders}",
    "annual_crash_cost": "{R}*{orders}",
    "crash_saving": "{uncrashed}-{annual_cost}",
    "note": 'IF(AND({S}>0,{safety_factor}={floor}),"More safety stock would not pay, so the least safety '
            'factor holds.","")',
    "current_cost":
        'IF(OR({D}=0,ISBLANK({current_order_quantity})),"",'
        "({A}+{today_R}+{p}*{today_B})*{D}/{current_order_quantity}"
        "+{h}*({current_order_quantity}/2+{today_stock}+{rate}*{today_B}))",
    "current_saving": 'IF({current_cost}="","",{current_cost}-{annual_cost})',
}
TODAY: list[Step] = [
    ("today_stock", "Today: safety stock", "{current_reorder_point}-{daily}*{today_L}"),
    ("today_S", "Today: spread of lead-time demand", "{daily_sd}*SQRT({today_L})"),
    ("today_k", "Today: safety factor", "IF({today_S}=0,0,{today_stock}/{today_S})"),
    ("today_B", "Today: expected shortage",
     "IF({today_S}=0,MAX(0,-{today_stock}),{today_S}*(" + _psi("{today_k}") + "))"),
]
# fmt: on


class Iteration:
    def __init__(self, working: Working) -> None:
        self.working = working
        self.settings = {
            name: SETTINGS[name] for name in SETTINGS if name in PAPER_SETTINGS or "current_" in name
        }
        self._breakpoints: dict[ComponentRefs, ColumnRefs] = {}
        working.section("The iteration's constants")
        self._constants = {
            "tolerance": working.line("Largest change in k that counts as none", TOLERANCE, {}),
            "steepest": working.line("Steepest slope in a Newton step", STEEPEST, {}),
        }

    def offers(self, result: str) -> bool:
        return result in FIGURES or result in TABLE

    def breakpoints(self, parts: ComponentRefs) -> ColumnRefs:
        if parts not in self._breakpoints:
            working, columns = self.working, COLUMNS[:BREAKPOINTS]
            working.section("Breakpoints: after the last one, the shortest lead time repeats")
            cut = working.across("Components cut", (f"COLUMNS($B$1:{column}$1)-1" for column in columns))
            saved = [f'SUMIF({parts.turn},"<="&{column}{cut},{parts.spare_days})' for column in columns]
            days = working.across("Lead time, L", (f"MAX(0,{parts.normal_days}-{each})" for each in saved))
            prices = (
                f"SUMPRODUCT(--({parts.turn}<={c}{cut}),{parts.spare_days},{parts.price})" for c in columns
            )
            cost = working.across("Crashing cost, R(L)", prices)
            distinct = (f'IF({c}{cut}<=COUNT({parts.turn}),{c}{days},"")' for c in columns)
            shown = working.across("Lead time, without the repeats", distinct)
            rows = {"lead_time_days": shown, "crash_cost": cost, "L": days}
            self._breakpoints[parts] = {name: self._cells(row) for name, row in rows.items()}
        return self._breakpoints[parts]

    def crash_cost(self, days: str, parts: ComponentRefs) -> str:
        # R(L) is straight from the breakpoint above L, at the price of the next component to be cut.
        points = self.breakpoints(parts)
        lead_times, costs = _span(points["L"]), _span(points["crash_cost"])
        above = self.working.line(
            "Breakpoints longer than the lead time", f"SUMPRODUCT(--({lead_times}>{days}))"
        )
        price = f"SUMIF({parts.turn},{above},{parts.price})"
        formula = f"IF({above}=0,0,INDEX({costs},{above})+{price}*(INDEX({lead_times},{above})-{days}))"
        return self.working.line("Crashing cost at that lead time", formula)

    def triangle(self, sample: Refs) -> Refs:
        steps = [
            ("lost_rate_low", "Lost rate, low, equation (16)", "MAX(0,{mean}-{t_low}*{sd}/SQRT({count}))"),
            ("lost_rate", "Lost rate, likely", "{mean}"),
            ("lost_rate_high", "Lost rate, high", "MIN(1,{mean}+{t_high}*{sd}/SQRT({count}))"),
        ]
        return {symbol: self.working.line(label, text.format(**sample)) for symbol, label, text in steps}

    def solve(self, title: str, item: Refs, parts: ComponentRefs, wanted: Sequence[str]) -> PolicyRefs:
        working, points = self.working, self.breakpoints(parts)
        working.section(f"{title}: the best policy at each breakpoint")
        known = self._constants | item | {letter: item[name] for letter, name in LETTERS.items()}
        self._lines(ITEM, known)
        rows = {
            "L": working.across("Lead time, L", points["L"]),
            "R": working.across("Crashing cost, R(L)", points["crash_cost"]),
        }
        rounds = [
            (symbol, f"Round {number}: {label}", text)
            for number in range(1, ROUNDS + 1)
            for symbol, label, text in ROUND
        ]
        for symbol, label, text in [*START, *rounds, *END]:
            here = (
                {name: f"{column}{row}" for name, row in rows.items()} for column in COLUMNS[:BREAKPOINTS]
            )
            rows[symbol] = working.across(label, [text.format(**known | cells) for cells in here])
        table = {name: points[name] if name in points else self._cells(rows[name]) for name in TABLE}

        spans = {symbol: _span(self._cells(row)) for symbol, row in rows.items()}
        settled = f"IFERROR(MIN({spans['settled']}),0)=1"
        problem = working.line("Problem", f'IF({settled},"",{quote(NOT_CONVERGED)})', {})
        costs = spans["annual_cost"]
        best = working.line("Best column: of equals, the first", f"MATCH(MIN({costs}),{costs},0)")
        labels = {"L": "Lead time, L", "R": "Crashing cost, R(L)", "S": START[0][1]} | {
            symbol: label for symbol, label, _ in END if symbol in RESULTS
        }
        self._lines([(name, label, f"INDEX({spans[name]},{best})") for name, label in labels.items()], known)
        known |= {"lead_time_days": known["L"], "uncrashed": table["annual_cost"][0]}
        self._lines(BEST, known)
        if "current_cost" in wanted:
            days = item["current_lead_time_days"]
            known["today_L"] = working.line(
                "Today: lead time", f"IF(ISBLANK({days}),{parts.normal_days},{days})"
            )
            known["today_R"] = self.crash_cost(known["today_L"], parts)
            self._lines(TODAY, known)
        self._lines(
            [(name, RESULTS[name].label, text) for name, text in FIGURES.items() if name in wanted], known
        )
        return PolicyRefs({name: known[name] for name in wanted}, table, problem)

    def _lines(self, steps: Sequence[Step], known: Refs) -> None:
        for symbol, label, text in steps:
            known[symbol] = self.working.line(label, text.format(**known))

    def _cells(self, row: int) -> list[str]:
        return [self.working.ref(f"{column}{row}") for column in COLUMNS[:BREAKPOINTS]]


def _span(cells: Sequence[str]) -> str:
    return f"{cells[0]}:{cells[-1].partition('!')[2]}"
