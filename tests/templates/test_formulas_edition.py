"""The iteration in cells against the solver."""

import numpy as np
import pytest

from xl_addin.templates.engines.iteration import FIGURES, NOT_CONVERGED

from .expected import component_rows, near, solve


def random_item(rng):
    def size(low, high, zero=0.0):
        return 0.0 if rng.random() < zero else float(10 ** rng.uniform(low, high))

    demand, holding = size(0, 6), size(-2, 3)
    item = {
        "annual_demand": demand * (rng.random() > 0.06),
        "weekly_sd": demand / 52 * size(-2, 1, zero=0.08),
        "order_cost": size(-1, 4, zero=0.06),
        "holding_cost": holding,
        "shortage_cost": holding * size(-3, 3, zero=0.1),
        "lost_margin": holding * size(-3, 3, zero=0.2),
        "min_safety_factor": float(rng.choice([0, 0, rng.uniform(0, 4), rng.uniform(-4, 0)])),
        "weeks_per_year": float(rng.choice([52, 48])),
        "days_per_week": float(rng.choice([7, 5])),
    }
    components = [
        (normal, int(rng.integers(0, normal + 1)), size(-2, 2, zero=0.1))
        for normal in rng.integers(0, 30, rng.integers(1, 11)).tolist()
    ]
    shortest, longest = (sum(part[index] for part in components) for index in (1, 0))
    item["current_order_quantity"] = demand * size(-2, 0)
    item["current_reorder_point"] = demand * size(-2, 0)
    item["current_lead_time_days"] = float(rng.uniform(shortest, longest))
    return item, sorted(rng.random(3).tolist()), components


def fill(book, item, rate, components):
    rates = dict(zip(("lost_rate_low", "lost_rate", "lost_rate_high"), rate, strict=True))
    values = item | rates | {"components": component_rows(components)}
    book.fill({f"my_{name}": value for name, value in values.items()})


def test_random_items_agree_with_the_solver(calc, template):
    book, rng = calc.open(template("formulas")), np.random.default_rng(3)
    names = [name for name in FIGURES if name not in ("note", "planning_rate")]
    kinds = []
    for _ in range(120):
        item, rate, components = random_item(rng)
        fill(book, item, rate, components)
        policy = solve(rate, components, **item)
        assert book["my_problem"] == "", item
        assert book["my_plan_annual_cost"] == pytest.approx(policy.annual_cost, rel=1e-9), item
        assert book["my_plan_annual_cost"] == pytest.approx(policy.annual_cost, abs=1e-6), item
        assert book.column("my_table_annual_cost") == pytest.approx(policy.table().annual_cost, rel=1e-9)
        for name in ("order_quantity", "reorder_point", "lead_time_days", *names):
            assert book[f"my_plan_{name}"] == near(getattr(policy, name), 1e-6), (name, item)
        at_floor, floor = "floor" in policy.note, item["min_safety_factor"]
        assert bool(book["my_plan_note"]) == at_floor
        if item["annual_demand"] == 0 or item["weekly_sd"] == 0:
            kinds.append("no spread" if item["annual_demand"] else "no demand")
        else:
            kinds.append((at_floor, np.sign(floor)))
    # No demand, no spread, and k at and above a floor that is below, at and above 0.
    assert len(set(kinds)) == 8


@pytest.mark.parametrize("spread", [0, 7])
def test_the_fill_rate_agrees_when_ordering_and_shortage_are_free(calc, template, spread):
    book = calc.open(template("formulas"))
    item = {"order_cost": 0, "shortage_cost": 0, "lost_margin": 0, "weekly_sd": spread}
    fill(book, item, (0, 0, 0), [(56, 56, 0)])
    assert book["my_plan_fill_rate"] == solve((0, 0, 0), [(56, 56, 0)], **item).fill_rate


def test_a_warning_takes_the_place_of_a_number_that_has_not_converged(calc, template):
    """Near the shortage cost at which a minimum below k = 0 vanishes, the iteration crawls."""
    book = calc.open(template("formulas"))
    warned = 0
    for cost in np.arange(5.0, 5.6, 0.01).tolist():
        item = {"shortage_cost": cost, "lost_margin": 0, "min_safety_factor": -3}
        fill(book, item, (0, 0, 0), [(56, 56, 0)])
        if book["my_answer"] == NOT_CONVERGED:
            warned += 1
            assert book["my_plan_annual_cost"] == book["my_plan_order_quantity"] == ""
        else:
            assert book["my_plan_annual_cost"] == pytest.approx(
                solve((0, 0, 0), [(56, 56, 0)], **item).annual_cost
            )
    assert 0 < warned < 30
