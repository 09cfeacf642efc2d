"""The loss function, lead-time components and triangles."""

import numpy as np
import pytest
from scipy import integrate, stats

from xl_addin.functions import (
    CRASH_COST,
    FUZZY_CENTROID,
    FUZZY_EOQ,
    FUZZY_MEMBERSHIP,
    FUZZY_RATE,
    FUZZY_RATE_STATS,
    LEAD_TIME_TABLE,
    PSI,
    PSI_INV,
)

from .examples import COMPONENTS, ITEM, LEAD_TIMES

BREAKPOINTS = [[56, 0], [42, 5.6], [28, 22.4], [21, 57.4]]  # the paper's Table 2
NAMED = [[name, *row] for name, row in zip(["Order", "Make", "Ship"], COMPONENTS, strict=True)]


@pytest.mark.parametrize("k", [-3, 0, 1.5, 9])
def test_psi_is_the_integral_of_the_tail(k):
    area = integrate.quad(stats.norm.sf, k, 40, epsabs=0)[0]
    assert PSI(k) == pytest.approx(area, rel=1e-8, abs=0)
    assert PSI_INV(area) == pytest.approx(k, abs=1e-7)


def test_a_loss_of_0_has_no_safety_factor():
    assert [row[0][:17] for row in PSI_INV([0, -1])] == ["#INPUT! loss must"] * 2


@pytest.mark.parametrize(
    "block",
    [
        COMPONENTS[::-1],
        LEAD_TIMES,
        [*COMPONENTS, [None] * 3, [""] * 3],
        [[None] * 3, ["b", "a", "c"], COMPONENTS[0], [None] * 3, *COMPONENTS[1:]],
        NAMED,
        [["Part", "Normal (days)", "Minimum (days)", "Cost a day"], *NAMED, [None] * 4],
        [[None, *row] for row in COMPONENTS],
        [[at, *row] for at, row in enumerate([*COMPONENTS, [None] * 3], 1)],
        [
            ["crash_cost_per_day", "minimum_days", "normal_days", "Who"],
            *([*row[::-1], "us"] for row in COMPONENTS),
        ],
        [
            ["Normal (weeks)", "Minimum (weeks)", "Cost per week"],
            *([b / 7, a / 7, c * 7] for b, a, c in COMPONENTS),
        ],
        [["20", "6", "$0.40"], ["20", "6", "$1.20"], ["16", "9", "$5"]],
        [*COMPONENTS, [0, 0, 3]],
    ],
)
def test_ways_to_lay_out_table_1(block):
    header, *rows = LEAD_TIME_TABLE(block)
    assert header == ["lead_time_days", "crash_cost"]
    np.testing.assert_allclose(rows, BREAKPOINTS)
    assert FUZZY_EOQ(**ITEM | {"lead_time": block}, field="annual_cost") == pytest.approx(2941.68, abs=0.01)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ([[20, 6], [20, 6]], "three columns"),
        ([[*row, 14] for row in COMPONENTS], "not a block of 3 rows and 4 columns"),
        ([COMPONENTS[0], [None] * 3, [20, None, 1.2]], "component 3: minimum_days is missing"),
        ([COMPONENTS[0], [6, 20, 1.2]], "component 2: minimum_days (20) must not be above normal_days (6)"),
        ([[20, 6, -1]], "crash_cost_per_day must be 0 or more, not -1"),
        ([[20, "six", 1], [20, 6, 1]], 'component 1: minimum_days must be a number, not "six"'),
        ([["20 or so", "6 at best", "ask"], [20, 6, 1]], "component 1: normal_days must be a number"),
        ([[20, True, 1]], 'not "TRUE"'),
        ([*NAMED, ["Customs", None, None, None]], "component 4: normal_days is missing"),
        ([*NAMED, ["Total", 56, 21, 6.6]], "leave totals out"),
        ([["minimum_days", "b", "c"], [6, 6, 1]], '"minimum_days" over normal_days'),
        ([["Usual hours", "Least hours", "Cost"], [48, 24, 1]], '"Usual hours" over normal_days'),
        ([["Normal", "Days saved", "Cost"], [20, 14, 0.4]], '"Days saved" over minimum_days'),
        ([["Normal", "Minimum", "Total crash cost"], [20, 6, 5.6]], '"Total crash cost" over crash_cost'),
        ([["b", "a", "c", "Orders"], [20, 6, 0.4, 0.1]], "not a row of 4 cells"),
        ([["Customs", "tbd", "tbd", "n/a"], *NAMED], 'component 1: normal_days must be a number, not "tbd"'),
        ([["ask", "ask", "ask"], *COMPONENTS], 'component 1: normal_days must be a number, not "ask"'),
        ([[20, 6, None]], "crash_cost_per_day is missing"),
        ([["profile", *LEAD_TIMES[0]], *NAMED], "several profiles"),
    ],
)
def test_bad_components_are_named(block, message):
    for found in (LEAD_TIME_TABLE(block), CRASH_COST(30, block), FUZZY_EOQ(**ITEM | {"lead_time": block})):
        assert found.startswith("#INPUT! ") and message in found


@pytest.mark.parametrize("fixed", [[5, None, None], [5, 5, None], [5, None, 0]])
def test_a_component_that_cannot_be_cut_needs_only_its_days(fixed):
    later = [[days + 5, cost] for days, cost in BREAKPOINTS]
    np.testing.assert_allclose(LEAD_TIME_TABLE([fixed, *COMPONENTS])[1:], later)


def test_one_column_is_days_and_three_are_components_whatever_the_number_of_items():
    three = ITEM | {"weekly_sd": [7, 7, 7], "field": "normal_lead_time_days"}
    assert FUZZY_EOQ(**three | {"lead_time": [[20], [6], [0.4]]}) == [[20], [6], [0.4]]
    assert FUZZY_EOQ(**three | {"lead_time": [[20, 6, 0.4]]}) == [[20]] * 3
    assert FUZZY_EOQ(**three) == [[56]] * 3


def test_no_components_is_not_a_lead_time_of_0():
    for block in ([[None] * 3] * 2, LEAD_TIMES[:1]):
        assert FUZZY_EOQ(**ITEM | {"lead_time": block}).startswith("#INPUT! lead_time_days is missing")
        assert LEAD_TIME_TABLE(block).startswith("#INPUT! components is empty")


def test_crash_cost_between_and_beyond_the_breakpoints():
    found = [row[0] for row in CRASH_COST([56, 49, 35, 21, 20.5, 57], COMPONENTS)]
    assert found[:4] == pytest.approx([0, 2.8, 14, 57.4])
    assert found[4:] == [
        f"#INPUT! days must be from 21 to 56, as the components allow, not {d}" for d in (20.5, 57)
    ]


def test_the_rate_from_observations_is_the_t_interval():
    rates = [0.3, 0.35, 0.5, 0.6, 0.8]
    student = stats.t(4, np.mean(rates), stats.sem(rates))
    expected = [pytest.approx([student.ppf(0.1), np.mean(rates), student.ppf(0.95)])]
    assert FUZZY_RATE(rates, 0.1, 0.05) == FUZZY_RATE([[*rates, None]], 0.1, 0.05) == expected
    assert FUZZY_RATE_STATS(np.mean(rates), np.std(rates, ddof=1), 5, 0.1, 0.05) == expected
    assert FUZZY_RATE([0.1, 0.9], 0.05, 0.05) == [[0, 0.5, 1]]


def test_bad_observations_and_samples_are_named():
    assert "at least two" in FUZZY_RATE([0.5, None], 0.1, 0.1)
    assert "cell 2: observations must be from 0 to 1, not 50" in FUZZY_RATE([0.5, 50], 0.1, 0.1)
    assert "one row or one column" in FUZZY_RATE([[0.1, 0.2], [0.3, 0.4]], 0.1, 0.1)
    assert "alpha_low is missing" in FUZZY_RATE([0.4, 0.5], None, None)[0][0]
    sound, fraction, single = FUZZY_RATE_STATS(0.5, 0.195, [6, 6.5, 1], 0.1, 0.05)
    assert sound == pytest.approx([0.3825, 0.5, 0.6604], abs=1e-4)
    assert fraction[0] == "#INPUT! count must be a whole number, not 6.5"
    assert single[0] == "#INPUT! count must be 2 or more, not 1"


def test_centroid_and_membership_of_rates_and_of_costs():
    assert FUZZY_CENTROID([0.4, None, 2900], [0.5, 0.5, 2950], [0.9, None, 3150]) == [[0.6], [0.5], [3000]]
    found = FUZZY_MEMBERSHIP([0.3, 0.45, 0.5, 0.8, 1], 0.4, 0.5, 0.9)
    assert np.ravel(found) == pytest.approx([0, 0.5, 1, 0.25, 0])
    assert FUZZY_MEMBERSHIP([0.5, 0.6], 0.5, 0.5, 0.5) == [[1], [0]]
    assert FUZZY_CENTROID(0.6, 0.5, 0.9) == "#INPUT! low (0.6) must not be above likely (0.5)"


def test_a_header_with_no_unit_beside_one_in_weeks_is_not_taken_for_days():
    block = [["Normal (weeks)", "Minimum", "Cost per day"], [4, 2, 1]]
    assert "put a unit in the header of minimum_days" in CRASH_COST(21, block)
    block[0][1] = "Minimum (weeks)"
    assert CRASH_COST(21, block) == 7
