"""A Mac and a PC must order the same: WebAssembly has 32-bit indices, and other last digits."""

from collections import defaultdict
from functools import partial

import pytest

from tests.functions.examples import CALLS, CRISP_COST, ITEM
from tests.templates.expected import near
from xl_addin import functions
from xl_addin.templates.values import as_cells

from .firm import chain, wholesaler

FIRMS = {"wholesaler": wholesaler(300), "chain": chain(50)}
POLICY = ("order_quantity", "reorder_point", "lead_time_days", "annual_cost", "order_today", "to_order")


def here(name, arguments):
    return as_cells(partial(getattr(functions, name), **arguments))


def test_every_function_gives_what_it_gives_here(lite):
    assert sorted(CALLS) == functions.__all__
    paper, *results = lite(("FUZZY_EOQ", ITEM | {"field": "annual_cost"}), *CALLS.items())
    assert paper == [[pytest.approx(CRISP_COST, abs=0.01)]]
    for call, rows in zip(CALLS.items(), results, strict=True):
        assert not str(rows[0][0]).startswith("#"), call[0]
        assert rows == [[near(cell, 1e-7) for cell in row] for row in here(*call)], call[0]


@pytest.fixture(scope="module", params=FIRMS)
def firm(lite, request):
    """For each of the two functions, its table on WebAssembly and its table here."""
    calls = [(name, FIRMS[request.param]) for name in ("FUZZY_PLAN", "ORDER_SCHEDULE")]
    return {call[0]: (rows, here(*call)) for call, rows in zip(calls, lite(*calls), strict=True)}


def test_a_whole_plan_orders_the_same(firm):
    theirs, ours = ({name: cells for name, *cells in zip(*rows, strict=True)} for rows in firm["FUZZY_PLAN"])
    assert list(theirs) == list(ours) and "error" not in theirs["status"]
    assert sum(units > 0 for units in theirs["to_order"]) > len(theirs["sku"]) / 4
    for name, cells in ours.items():
        # A saving is the difference of two costs, so it keeps fewer digits.
        tolerance = 1e-5 if name in POLICY else 1e-3
        assert theirs[name] == [near(cell, tolerance) for cell in cells], name


def test_a_year_s_schedule_is_the_same(firm):
    """Over a year's orders, one now and then falls on the other side of half a unit."""
    theirs, ours = defaultdict(dict), defaultdict(dict)
    for lines, rows in zip((theirs, ours), firm["ORDER_SCHEDULE"], strict=True):
        for line in (dict(zip(rows[0], row, strict=True)) for row in rows[1:]):
            lines[line["sku"], line["location"]][line["order_date"]] = line["quantity"]
    assert theirs.keys() == ours.keys() and len(ours) > 100
    assert sum(theirs[item] != pytest.approx(ours[item], rel=1e-5) for item in ours) <= len(ours) / 100
    for item in ours:
        assert sum(theirs[item].values()) == pytest.approx(sum(ours[item].values()), rel=0.01), item


def test_the_chain_uses_each_of_its_tables():
    header, *rows = here("FUZZY_PLAN", FIRMS["chain"])
    notes = " ".join(row[header.index("note")] for row in rows)
    for said in (
        "promotion",
        "Easter",
        "its kits",
        "a move",
        "no more orders",
        "Customers",
        "expire",
        "receipts",
    ):
        assert said in notes
