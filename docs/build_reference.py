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
from xl_addin.tables.declaration import FIELDS, KINDS
from xl_addin.tables.options import CHOICES, DAYS, RULES

PAGE = Path(__file__).with_name("reference.md")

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

`ITEM` stands for these ten arguments. Those in square brackets may be left out.

{item}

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

These serve `fuzzyinv plan` and `FUZZY_PLAN` alike. [Another page](columns.md) says how headers, units and
numbers are read.

### Items

Any [setting](#settings) may also be a column. Other columns are carried into the results.

{items}

### Lead times

Each row is a component. Without `profile`, the table serves every item that has no `lead_time_days`.

{lead_times}

### Lost sales

Each row is an observation, with the columns {lost_sales}, and `location` if need be.
It serves items with no `lost_rate`.

### History

Each row is a sale, with `sku` and the columns below, or an item, with `sku` and a column for each period.
The forecast is made from it, and it serves items with no `annual_demand` and `weekly_sd`.

{history}

### Open orders

Each row is an order to a supplier, with `sku`, `quantity` and the columns below. It stands in for `on_order`.

{open_orders}

### In stock and Forecast

Each is shaped like History. [In stock](history.md#time-out-of-stock) holds true or false, and
[Forecast](files.md#forecast) the units expected in coming periods.

### Prices

Each row is a [price break](files.md#prices), with `sku` and the columns below.

{prices}

### Suppliers

Each row is a [supplier](files.md#suppliers), with the columns below and any setting for its items.

{suppliers}

## Settings

Each works as a row of a `settings` block, a column of Items, and `--set NAME=VALUE`. So does any other
Items field: it then fills the rows that leave it empty.

{settings}

A `settings` block also takes the choices that settle how a table is read: {choices}.
So does a Settings sheet. Both take these too, and the last three may be repeated.

{more_choices}

## Result columns

A results table has `sku`, then these.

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


def section(declared: Declaration) -> str:
    own = [each for each in declared.arguments if each not in ITEM_ARGUMENTS]
    parts = [f"### {declared.name}", f"`{signature(declared)}`", declared.help, arguments(own)]
    return "\n\n".join([*parts, example(declared.name)] if EXAMPLES[declared.name] else parts)


def inputs(names: Iterable[str]) -> str:
    def row(field: Field) -> tuple[str, ...]:
        allowed = "" if field.is_date or (field.is_text and not field.choices) else field.limits
        if field.default is not None:
            allowed += f"; if empty, {typed(field.default)}".replace('"', "")
        return f"`{field.name}`", field.help, field.unit, allowed, ", ".join(aliases(field.name))

    return table(
        ("Name", "Meaning", "Unit", "Allowed", "Other headers"), (row(FIELDS[name]) for name in names)
    )


def results(fields: dict[str, Field]) -> str:
    rows = ((f"`{name}`", field.label, field.unit, field.help) for name, field in fields.items())
    return table(("Name", "In the report", "Unit", "Meaning"), rows)


def page() -> str:
    declared = [DECLARATIONS[name] for name in sorted(DECLARATIONS, key=list(EXAMPLES).index)]
    settings = SETTINGS | ALPHAS
    return TEXT.format(
        category=CATEGORY,
        longest=LONGEST_TEXT,
        index=table(("Function", "Gives"), ((f"[{d.name}](#{d.name.lower()})", d.help) for d in declared)),
        item=arguments(ITEM_ARGUMENTS),
        functions="\n\n".join(map(section, declared)),
        items=inputs(name for name in KINDS["Items"].fields if name not in settings),
        lead_times=inputs(KINDS["Lead times"].fields),
        lost_sales="`{}`, and `{}` or `{}`".format(*KINDS["Lost sales"].fields[:3]),
        history=inputs(KINDS["History"].fields[1:]),
        open_orders=inputs(name for name in KINDS["Open orders"].fields if name not in ("sku", "quantity")),
        prices=inputs(KINDS["Prices"].fields[1:3]),
        suppliers=inputs(KINDS["Suppliers"].fields[:2]),
        more_choices=table(
            ("Name", "Meaning"), ((f"`{name}`", text) for name, text in (DAYS | RULES).items())
        ),
        settings=inputs(settings),
        choices=", ".join(f"`{name}` ({' or '.join(values)})" for name, values in CHOICES.items()),
        standard=results(STANDARD),
        optional=results(OPTIONAL | IN_WORDS | APPENDED),
        by_request=results(BY_REQUEST),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
