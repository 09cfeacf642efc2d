"""Shapes, empty rows and bad cells."""

import math
import random
from datetime import date, datetime, time

import numpy as np
import pytest

from xl_addin import functions
from xl_addin.functions import FUZZY_EOQ, FUZZY_POLICY, PSI

from .examples import CALLS, COMPONENTS, COSTS, ITEM, as_block, refusals


def test_each_row_stands_alone():
    rows = FUZZY_POLICY(
        **ITEM
        | {"annual_demand": [600, 600, None, "many", None, 600], "holding_cost": [20, -20, " ", 20, 20, "20"]}
    )
    [sound] = FUZZY_POLICY(**ITEM)
    assert rows[0] == rows[5] == pytest.approx(sound)
    assert [row[0] for row in rows[1:5]] == [
        "#INPUT! holding_cost must be above 0, not -20",
        "",
        '#INPUT! annual_demand must be a number, not "many"',
        "#INPUT! annual_demand is missing: give a number (units a year)",
    ]
    assert all(row[1:] == [""] * 4 for row in rows[1:5])


def test_an_empty_item_is_empty_with_or_without_shared_components():
    assert FUZZY_EOQ(*[None] * 8) == FUZZY_EOQ(*[""] * 6, COMPONENTS, None) == PSI(None) == ""
    assert FUZZY_POLICY(*[[None, None]] * 8) == [[""] * 5] * 2


def test_an_empty_optional_cell_does_not_empty_its_row():
    found = FUZZY_EOQ(**ITEM, lost_rate_low=[0.4, None], lost_rate_high=[0.9, None], field="annual_cost")
    assert np.round(found, 2).tolist() == [[2954.09], [2941.68]]


def test_a_row_with_only_an_error_is_not_empty():
    assert [bool(refusals([row])) for row in PSI([None, "#REF!", 1])] == [False, True, False]
    assert len(refusals(FUZZY_EOQ(**ITEM | {"weekly_sd": [7, 8]}, lost_rate_low="#N/A"))) == 2


def test_columns_must_be_of_one_length():
    found = FUZZY_EOQ(**ITEM | {"annual_demand": [1, 2, 3], "lead_time": [7, 14]})
    assert found.startswith("#INPUT! annual_demand has 3 rows but lead_time_days has 2 rows")


def test_python_may_pass_arrays_tuples_and_numpy_numbers():
    expected = FUZZY_EOQ(**ITEM | {"annual_demand": [[600.0], [900.0]]})
    for demand in (np.array([600, 900]), (600, 900), range(600, 901, 300), [np.float32(600), np.int64(900)]):
        assert FUZZY_EOQ(**ITEM | {"annual_demand": demand, "lead_time": np.array(COMPONENTS)}) == expected
    with pytest.raises(TypeError, match="missing 1 required"):
        PSI()


def test_a_fault_of_ours_is_not_blamed_on_the_input(monkeypatch):
    monkeypatch.setattr(functions.parts, "psi", lambda k: 1 / 0)
    assert PSI(0).startswith("#ERROR! PSI failed")


def test_a_column_gives_what_its_rows_give_alone():
    draw = np.random.default_rng(7)
    columns = {name: (value * draw.lognormal(0, 2, 60)).tolist() for name, value in COSTS.items()}
    columns |= {"lead_time": draw.integers(0, 90, 60).tolist(), "lost_rate": draw.random(60).tolist()}
    for cells in columns.values():
        cells[draw.integers(60)], cells[draw.integers(60)] = -1.0, "#N/A"
    together = FUZZY_POLICY(**columns)
    assert 8 <= len(refusals(together)) <= 16
    for row, found in enumerate(together):
        [alone] = FUZZY_POLICY(**{name: cells[row] for name, cells in columns.items()})
        assert found == (alone if refusals([alone]) else pytest.approx(alone, rel=1e-9))


ODD = [None, "", " ", "x" * 400, "#N/A", "1,234", "50%", "=A1", True, False, 0, -1.0, 0.5, 3, 1e-320, 1e15,
       -1e300, math.inf, math.nan, date(2024, 1, 2), datetime(2024, 1, 2, 3), time(4),
       "Total", "sku"]  # fmt: skip


def spoiled(cells, draw):
    """An argument with one cell changed, or another thing altogether."""
    rows = as_block(cells)
    if draw.random() < 0.6:
        draw.choice(rows)[draw.randrange(len(rows[0]))] = draw.choice(ODD)
        return rows
    width = draw.choice([1, 1, 1, 2, 3, 4])
    return [draw.choices([*ODD, *rows[-1] * 9], k=width) for _ in range(draw.randint(1, 3))]


@pytest.mark.parametrize("name", CALLS)
def test_no_input_gives_a_traceback_a_nan_or_what_a_cell_cannot_hold(name):
    draw, refused = random.Random(name), 0
    for _ in range(150):
        chosen = draw.choices(list(CALLS[name]), k=draw.randint(1, 2))
        arguments = CALLS[name] | {each: spoiled(CALLS[name][each], draw) for each in chosen}
        rows = as_block(getattr(functions, name)(**arguments))
        refused += bool(refusals(rows))
        assert len(set(map(len, rows))) == 1
        for cell in (cell for row in rows for cell in row):
            if type(cell) is str:
                assert len(cell) <= 255 and not cell.startswith("#ERROR!"), arguments
            elif name not in ("FUZZY_PLAN", "DEMAND_FORECAST", "ORDERS_TODAY", "ORDER_SCHEDULE") or type(
                cell
            ) not in (
                int,
                bool,
                date,
                datetime,
            ):
                assert type(cell) is float and math.isfinite(cell), arguments
    assert 0 < refused < 150
