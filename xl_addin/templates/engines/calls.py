"""The engine of the addin and lite editions: calls of the worksheet functions.

No call is inside IFERROR, so that one that loaded as #NAME? can be found and entered again.
"""

import re
from collections.abc import Sequence

from fuzzyinv.face import COSTS, RATES, RESULTS, TABLE

from ..drawing import styles
from ..drawing.formula import ColumnRefs, Refs, or_empty, problem_of
from ..drawing.working import BREAKPOINTS, COLUMNS, NUMBER, Working
from .interface import MY_ITEM_SETTINGS, RANGE, ComponentRefs, PolicyRefs


class Calls:
    settings = MY_ITEM_SETTINGS

    def __init__(self, working: Working, prefix: str) -> None:
        self.working, self.prefix = working, prefix

    def offers(self, result: str) -> bool:
        return True

    def formula(self, function: str, *arguments: str) -> str:
        if self.prefix:
            # Some builds of Excel hand xlwings Lite a blank cell as 0. Only inputs can be blank, and only
            # they have names.
            arguments = tuple(
                or_empty(each) if re.fullmatch(r"[a-z]\w*", each) else each for each in arguments
            )
        return f"={self.prefix}{function}({','.join(arguments)})"

    def call(self, label: str, function: str, *arguments: str, width: int = 1) -> list[str]:
        """A call that gives one row."""
        row = self.working.take()
        self.working.put(f"A{row}", label)
        cells = [f"{column}{row}" for column in COLUMNS[:width]]
        # No number format: a large figure still fits, and a refusal's text runs on unshrunk.
        self.working.spill(f"{cells[0]}:{cells[-1]}", self.formula(function, *arguments), {}, [{}] * width)
        return [self.working.ref(cell) for cell in cells]

    def breakpoints(self, parts: ComponentRefs) -> ColumnRefs:
        self.working.section("Breakpoints")
        return self._table(TABLE[:2], BREAKPOINTS, "LEAD_TIME_TABLE", parts.block)

    def crash_cost(self, days: str, parts: ComponentRefs) -> str:
        return self.call("Crashing cost at the lead time tried", "CRASH_COST", days, parts.block)[0]

    def triangle(self, sample: Refs) -> Refs:
        arguments = (sample[name] for name in ("mean", "sd", "count", "alpha_low", "alpha_high"))
        cells = self.call("Lost rate: low, likely, high", "FUZZY_RATE_STATS", *arguments, width=len(RATES))
        return dict(zip(RATES, cells, strict=True))

    def solve(self, title: str, item: Refs, parts: ComponentRefs, wanted: Sequence[str]) -> PolicyRefs:
        working = self.working
        working.section(f"{title}: settings, results, and the best policy at each breakpoint")
        top = working.row
        for name in filter(item.__contains__, MY_ITEM_SETTINGS):
            working.line(name, or_empty(item[name]))
        settings = working.ref(f"A{top}:B{working.row - 1}")
        working.take()
        rates = (item[name] for name in ("lost_rate", "lost_rate_low", "lost_rate_high"))
        arguments = [*(item[name] for name in COSTS), parts.block, *rates]
        results = {
            name: self.call(name, "FUZZY_EOQ", *arguments, f"A{working.row}", settings)[0]
            for name in wanted
            if name in RESULTS
        }
        if "level" in item:
            label = "Range of Q, r and cost: low, high"
            cells = self.call(label, "FUZZY_RANGE", *arguments, item["level"], settings, width=len(RANGE))
            results |= dict(zip(RANGE, cells, strict=True))
        problem = working.line("Problem", problem_of(results["annual_cost"]), {})
        table = self._table([*TABLE, "best"], BREAKPOINTS + 1, "FUZZY_TABLE", *arguments, settings)
        return PolicyRefs(results, {name: table[name] for name in TABLE}, problem)

    def _table(self, names: Sequence[str], rows: int, function: str, *arguments: str) -> ColumnRefs:
        """A call that gives a header row and at most `rows` more."""
        top = self.working.take(rows + 1)
        cells = f"B{top}:{COLUMNS[len(names) - 1]}{top + rows}"
        call = self.formula(function, *arguments)
        self.working.spill(cells, call, styles.SPILLED_HEADER, [NUMBER] * len(names))
        return {
            name: [self.working.ref(f"{column}{top + row}") for row in range(1, rows + 1)]
            for name, column in zip(names, COLUMNS, strict=False)
        }
