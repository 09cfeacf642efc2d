"""Writes reference.md from the declarations of the fields and functions: python docs/build_reference.py"""

import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

from fuzzyinv.inputs.fields import ALPHAS, SETTINGS, Field
from fuzzyinv.results.result_fields import APPENDED, BY_REQUEST, IN_WORDS, OPTIONAL, STANDARD
from xl_addin import functions
from xl_addin.functions.cells import LONGEST_TEXT
from xl_addin.functions.declaration import CATEGORY, DECLARATIONS, Argument, Declaration
from xl_addin.tables.columns.spellings import aliases
from xl_addin.tables.declaration import FIELDS, HISTORY, ITEMS, OPEN_ORDERS, Kind
from xl_addin.tables.kinds import KINDS, SIDE_TABLES
from xl_addin.tables.limits import TEXT_ROWS
from xl_addin.tables.options import CHOICES, DAYS, RULES
from xl_addin.tables.settings import SENDER

PAGE = Path(__file__).with_name("reference.md")

HEADERS_SHOWN = 3
ITEM_ARGUMENTS = DECLARATIONS["FUZZY_POLICY"].arguments[:-1]
COMPONENTS = [[20, 6, 0.4], [20, 6, 1.2], [16, 9, 5]]
ITEM = (600, 7, 200, 20, 50, 150, COMPONENTS, 0.5, 0.4, 0.9)
# In the order of the page. The paper's Examples 1 and 2 give the figures.
EXAMPLES: dict[str, tuple[Any, ...]] = {
    "FUZZY_EOQ": (*ITEM, "reorder_point"),
    "FUZZY_POLICY": ITEM,
    "FUZZY_TABLE": ITEM,
    "FUZZY_COST": (150, 80, *ITEM, 28),
    "FUZZY_RANGE": ITEM,
    "FUZZY_PLAN": (),
    "ORDERS_TODAY": (),
    "ORDER_SCHEDULE": (),
    "DEMAND_FORECAST": ([[12, 9, 14, 15, 21, 17, 22, 24]], 3, [["period", "week"]]),
    "DEMAND_STATS": ([[12, 9, 0, 15, 21, 11]], "week"),
    "FUZZY_RATE": ([[0.3, 0.45, 0.5, 0.75]], 0.1, 0.05),
    "FUZZY_RATE_STATS": (0.5, 0.195, 6, 0.1, 0.05),
    "FUZZY_CENTROID": (0.4, 0.5, 0.9),
    "FUZZY_MEMBERSHIP": (0.8, 0.4, 0.5, 0.9),
    "LEAD_TIME_TABLE": (COMPONENTS,),
    "CRASH_COST": (35, COMPONENTS),
    "PSI": (0,),
    "PSI_INV": (0.1,),
}

TEXT = """\
<!-- Do not edit. Rebuild with: python docs/build_reference.py -->
# Reference

[Worksheet functions](#worksheet-functions) · [Input columns](#input-columns) · [Settings](#settings) ·
[Result columns](#result-columns)

## Worksheet functions

First [get them into Excel](install.md). With the Windows add-in, Insert Function lists them under
"{category}". From Python, import them from `xl_addin.functions`: a flat list is a column, and `settings`
may be a dict.

{index}

Arguments in square brackets may be left out. `ITEM` stands for these ten, which mean what
[the columns](#items) do:

`{item}`

### Rules for arguments

- A numeric argument is one value, or a column with a row for each item. Columns must be of one length, and
  one value serves every row. A row of cells is refused: put `TRANSPOSE()` around it.
- One call on columns is much quicker than a call in each row. The add-in reads `A:A` only as far as the
  sheet is used. In xlwings Lite, give only the rows in use.
- `lead_time` in one column is days. Anything wider is a block of components that all the items share.
  To give items different components, use `FUZZY_PLAN`.
- A block of components has three columns: normal days, minimum days and cost a day. It may also have a
  header row, empty rows, and a first column of names or of the numbers 1, 2, 3. Under the headers of
  [Lead times](#lead-times), the columns may come in any order and in other units of time.
  A component that cannot be cut needs only its normal days. Leave any row of totals out.
- `settings` is two columns, name and value: see [Settings](#settings). A row with no value is ignored.
- `field` is the name of any [result column](#result-columns).
- A [table](#input-columns) is given with its header row.
- Numbers typed as text, such as `1,234.5` or `50%`, are read [as in a file](columns.md#numbers).

### What comes back

| Input | Result |
|---|---|
| A bad value, an error cell, TRUE or FALSE, or a date in place of a number | For that item alone, a text \
such as `#INPUT! holding_cost must be above 0, not -20`. xlwings Lite sends a date as its serial number, so \
there it cannot be told from a number. |
| Bad settings or components, or columns of different lengths | One `#INPUT!` text for the whole call |
| An empty row | Empty text in that row |
| A result that does not apply, such as `current_cost` with no policy of today | Empty text |

`#INPUT!` is a text, so `SUM` skips it and `ISERROR` does not see it. Count them with
`=COUNTIF(range,"#INPUT!*")`. Any text is cut at {longest} characters.

In `FUZZY_PLAN` a refused row has the status `error` and its `#INPUT!` text in `note`. A warning about a whole
table, such as a header that is nearly one of ours, goes in the first row's note. `DEMAND_FORECAST` uses its
`note` column in the same way.

A date, such as `first_day` or `stockout_date`, shows as a number until you give its column a date format.

{functions}

## Input columns

Each table may be a sheet of its name, a file, or a range given to `FUZZY_PLAN`.
[Files and tables](files.md) has their rules. A column is described where it first appears, with a few of the
[other headers](columns.md#headers) that are read as it.

### Items

Any [setting](#settings) may also be a column. Other columns are carried into the results.

{items}

{side_tables}

## Settings

Each works as a row of a `settings` block, a column of Items, and `--set NAME=VALUE`. So does any other
Items field: it then fills the rows that leave it empty.

{settings}

A `settings` block also takes the choices that settle how a table is read: {choices}.
So does a Settings sheet. Both take these too, and `keep`, `drop` and `column` may be repeated.

{more_choices}

## Result columns

A results table has `sku`, then these. The report's header is in italics where it differs.

{standard}

These follow when their input was given.

{optional}

These are given only on request, as `field` or as an attribute in Python.

{by_request}
"""


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header = list(header)
    lines = [f"| {' | '.join(cell.replace('|', '&#124;') for cell in row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def bracketed(argument: Argument) -> str:
    return f"[{argument.name}]" if argument.optional else argument.name


def arguments(listed: Iterable[Argument]) -> str:
    alike = (list(group) for _, group in groupby(listed, lambda each: each.help))
    rows = (
        (" to ".join(f"`{bracketed(each)}`" for each in group[:1] + group[1:][-1:]), group[0].help)
        for group in alike
    )
    return table(("Argument", "Meaning"), rows)


def signature(declared: Declaration) -> str:
    listed = re.sub(r"\[table_2\].*(?=, )", "...", ", ".join(map(bracketed, declared.arguments)))
    return f"{declared.name}({listed.replace(', '.join(map(bracketed, ITEM_ARGUMENTS)), 'ITEM')})"


def typed(value: Any) -> str:
    """A value as it is typed in a formula."""
    if isinstance(value, list):
        return "{" + ";".join(",".join(map(typed, row)) for row in value) + "}"
    return f'"{value}"' if isinstance(value, str) else f"{value:g}"


def example(name: str) -> str:
    result = getattr(functions, name)(*EXAMPLES[name])
    rows = result if isinstance(result, list) else [[result]]
    cells = [[cell if isinstance(cell, str) else f"{cell:.6g}" for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(f"    {line}" for line in (f"={name}({', '.join(map(typed, EXAMPLES[name]))})", *lines))


def section(declared: Declaration, described: set[str]) -> str:
    """`described` holds the help of the arguments that need none here, and gains that of the others."""
    own = [
        each
        for each in declared.arguments
        if each.help not in described and not each.help.endswith(" table, with its header row.")
    ]
    described.update(each.help for each in own)
    parts = f"### {declared.name}", f"`{signature(declared)}`", declared.help, own and arguments(own)
    return "\n\n".join(filter(None, [*parts, EXAMPLES[declared.name] and example(declared.name)]))


def meaning(field: Field, *more: str) -> str:
    details = "; ".join(filter(None, (field.unit, *more)))
    return field.help + f" ({details})" * bool(details)


def inputs(names: Iterable[str], kind: Kind = KINDS[ITEMS]) -> str:
    def row(field: Field) -> tuple[str, ...]:
        allowed = "" if field.is_date or (field.is_text and not field.choices) else field.limits
        default = "" if field.default is None else f"if empty, {typed(field.default)}".replace('"', "")
        if allowed == "a number" or allowed.removeprefix("from ") in field.unit:
            allowed = ""
        headers = [text for text in aliases(field.name, kind.name) if text != field.name.replace("_", " ")]
        return f"`{field.name}`", meaning(field, allowed, default), ", ".join(headers[:HEADERS_SHOWN])

    return table(("Name", "Meaning", "Other headers"), (row(FIELDS[name]) for name in names))


def side_table(kind: Kind, described: set[str]) -> str:
    """`described` holds the fields that are only named here, and gains the others."""
    own = [name for name in kind.fields if name not in described]
    shared = [f"`{name}`" for name in kind.fields if name in described]
    if len(shared) > 20:
        shared = [*shared[:1], "most costs and settings of its items"]
    described.update(own)
    text = f"`{kind.option}`: {kind.help.partition(':')[0]}."
    text += f" At most {kind.most_rows:,} rows." * (kind.most_rows < TEXT_ROWS)
    text += f" Columns: {', '.join(shared)}{', and these.' if own else '.'}" * bool(shared)
    return "\n\n".join(filter(None, (f"### {kind.name}", text, own and inputs(own, kind))))


def results(fields: dict[str, Field]) -> str:
    def label(field: Field) -> str:
        return f"*{field.label}.* " * (field.label.lower() != field.name.replace("_", " "))

    return table(("Name", "Meaning"), ((f"`{name}`", label(f) + meaning(f)) for name, f in fields.items()))


def page() -> str:
    declared = [DECLARATIONS[name] for name in sorted(DECLARATIONS, key=list(EXAMPLES).index)]
    settings = SETTINGS | ALPHAS
    helps = {each.help for each in DECLARATIONS["FUZZY_EOQ"].arguments}
    fields = {*settings, *KINDS[ITEMS].fields}
    sides = [KINDS[name] for name in dict.fromkeys([HISTORY, OPEN_ORDERS, *sorted(SIDE_TABLES)])]
    return TEXT.format(
        category=CATEGORY,
        longest=LONGEST_TEXT,
        index=" · ".join(f"[{each.name}](#{each.name.lower()})" for each in declared),
        item=", ".join(map(bracketed, ITEM_ARGUMENTS)),
        functions="\n\n".join(section(each, helps) for each in declared),
        items=inputs(name for name in KINDS[ITEMS].fields if name not in settings),
        side_tables="\n\n".join(side_table(kind, fields) for kind in sides),
        more_choices=table(
            ("Name", "Meaning"), ((f"`{name}`", text) for name, text in (DAYS | RULES | SENDER).items())
        ),
        settings=inputs(settings),
        choices=", ".join(f"`{name}` ({' or '.join(values)})" for name, values in CHOICES.items()),
        standard=results(STANDARD),
        optional=results(OPTIONAL | IN_WORDS | APPENDED),
        by_request=results(BY_REQUEST),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
