"""A Mac and a PC must order the same: WebAssembly has 32-bit indices, and other last digits."""

from collections import defaultdict
from functools import partial

import pytest

from tests.functions.examples import CALLS, CRISP_COST, ITEM
from tests.templates.expected import near
from xl_addin import functions
from xl_addin.templates.values import as_cells

from .firm import wholesaler

FIRM = wholesaler(400)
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


@pytest.fixture(scope="module")
def firm(lite):
    names = ("FUZZY_PLAN", "ORDER_SCHEDULE")
    return dict(zip(names, lite(*((name, FIRM) for name in names)), strict=True))


def test_a_whole_plan_orders_the_same(firm):
    theirs, ours = (
        {name: cells for name, *cells in zip(*rows, strict=True)}
        for rows in (firm["FUZZY_PLAN"], here("FUZZY_PLAN", FIRM))
    )
    assert list(theirs) == list(ours) and set(theirs["status"]) == {"ok"}
    assert sum(units > 0 for units in theirs["to_order"]) > 100
    for name, cells in ours.items():
        # A saving is the difference of two costs, so it keeps fewer digits.
        tolerance = 1e-5 if name in POLICY else 1e-3
        assert theirs[name] == [near(cell, tolerance) for cell in cells], name


def test_a_year_s_schedule_is_the_same(firm):
    """Over a year's orders, one now and then falls on the other side of half a unit."""
    theirs, ours = defaultdict(dict), defaultdict(dict)
    for lines, rows in ((theirs, firm["ORDER_SCHEDULE"]), (ours, here("ORDER_SCHEDULE", FIRM))):
        for line in (dict(zip(rows[0], row, strict=True)) for row in rows[1:]):
            lines[line["sku"]][line["order_date"]] = line["quantity"]
    assert theirs.keys() == ours.keys() and len(ours) > 300
    assert sum(theirs[sku] != pytest.approx(ours[sku], rel=1e-5) for sku in ours) <= len(ours) / 100
    for sku in ours:
        assert sum(theirs[sku].values()) == pytest.approx(sum(ours[sku].values()), rel=0.01), sku
