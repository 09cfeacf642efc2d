"""Some builds of Excel hand a blank cell to xlwings Lite as 0. The template must not mind."""

import re
from xml.sax.saxutils import escape, unescape

import pytest
from openpyxl.formula import Tokenizer

from xl_addin import functions
from xl_addin.hosts.package import read_parts, zipped
from xl_addin.templates.catalogue.layout import ITEM_COLUMNS

from .calc import CALL
from .expected import near

# Optional inputs that are left empty, and tables with gaps.
FILLED = {
    "my_shortage_cost": None,
    "my_lost_margin": None,
    "my_level": None,
    "my_fill_rate_target": 0.99,
    "Items!A8": [[None] * len(ITEM_COLUMNS)],
    "Lost sales!A8": [[None, None]],
    "History!C7": [[None] * 30],
}
SHOWN = (
    "Order today",
    "Schedule",
    "Item forecast",
    "My item",
    "Lead time",
    "Example 1",
    "Example 2",
    "Items",
)


def zeros_for_blanks(formula):
    """The call as such an Excel makes it."""
    name, *tokens, _ = Tokenizer(f"={unescape(formula)}").items
    arguments, depth = [""], 0
    for token in tokens:
        depth += (token.subtype == "OPEN") - (token.subtype == "CLOSE")
        if token.type == "SEP" and not depth:
            arguments.append("")
        else:
            arguments[-1] += token.value
    return escape(name.value + ",".join(f"IF(ISBLANK({each}),0,{each})" for each in arguments) + ")")


def in_such_an_excel(path, folder):
    parts, call = read_parts(path.read_bytes()), re.compile(rf'{CALL.pattern}[^<]*?(?=(,""\))?<)')
    for name in [name for name in parts if name.startswith("xl/worksheets/sheet")]:
        parts[name] = call.sub(lambda found: zeros_for_blanks(found[0]), parts[name].decode()).encode()
    (folder / path.name).write_bytes(zipped(parts))
    return folder / path.name


def test_the_lite_template_gives_the_same_numbers(calc, template, tmp_path):
    def shown(path):
        book = calc.open(path)
        book.fill(FILLED)
        return book["items_total_cost"], [cell for name in SHOWN for row in book.sheet(name) for cell in row]

    total, cells = shown(template("addin"))
    assert total > 0
    assert shown(in_such_an_excel(template("lite"), tmp_path))[1] == cells
    # The add-in's template has no need of the cure, and shows what the fault does without it.
    assert shown(in_such_an_excel(template("addin"), tmp_path))[0] != near(total)


def test_the_line_of_the_two_minute_check_tells_the_two_apart():
    assert functions.PSI([[None], [None]]) == [[""], [""]]
    assert functions.PSI([[0], [0]]) == [[pytest.approx(0.39894, abs=1e-5)]] * 2
