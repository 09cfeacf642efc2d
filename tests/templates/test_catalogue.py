"""Items, Lead times, Lost sales and Settings: the sheet, the solver and `fuzzyinv plan` must agree."""

import pytest

import fuzzyinv
from fuzzyinv.face import ALPHAS, SETTINGS
from xl_addin.templates.catalogue.results import FIRST, GAP, LAST

from .expected import COMPONENTS, load, near, solve
from .tables import NO_WEEKLY, PAPER, RESULTS, assert_same, planned, records, results_in, rows, stored_results


@pytest.fixture
def book(calc, template):
    book = calc.open(template("addin"))
    book.fill(NO_WEEKLY)
    return book


@pytest.mark.parametrize("edition", ["addin", "lite"])
def test_the_command_plans_a_new_template(template, edition):
    results = planned(template(edition))
    assert [float(row["annual_cost"]) for row in results[:3]] == pytest.approx(
        [2941.68, 2954.09, 2927.42], abs=0.01
    )
    assert_same(stored_results(template(edition)), results)


def test_every_setting_has_a_place(template):
    workbook = load(template("addin"))
    names = {cell.value for cell in (*workbook["Items"][6], *workbook["Settings"]["A"])}
    assert names >= {*SETTINGS, *ALPHAS, "today", "period", "supplier", "unit_cost"} - {"like_share"}


def test_a_filled_in_workbook(book, tmp_path):
    today = {"current_order_quantity": 300, "current_reorder_point": 90, "on_hand": 10}
    rules = {"pack_size": 25, "fill_rate_target": 0.9995, "demand_model": "distribution_free"}
    observed = [0.3, 0.5, 0.45]
    items = rows(
        PAPER | {"sku": "00417", "lost_rate_high": 0.9} | today,
        {},
        PAPER | {"sku": "1E5", "lead_time_profile": "Sea"} | rules,
        PAPER | {"sku": "Seen", "lost_rate": None},
        PAPER | {"sku": "Idle", "annual_demand": 0},
    )
    book.fill(
        {
            "Items!A7": items,
            "Lead times!A10": [["Paper", "Customs", 12, 2, 0.9], ["Sea", "Ship", 40, 25, 2]],
            "Lost sales!A7": [["Seen", rate] for rate in observed] + [[None, None]] * 2,
            "all_days_per_week": 5,
            "all_pack_size": 10,
            "all_alpha_high": 0.2,
            # These sheets are not part of the catalogue.
            "lead_components": [["Other", 99, 1, 0.01]],
            "my_min_order": 5000,
        }
    )
    four, common = [*COMPONENTS, (12, 2, 0.9)], {"days_per_week": 5, "pack_size": 10}
    rate = fuzzyinv.Triangular.from_observations(observed, 0.05, 0.2)
    policies = {
        "00417": solve((0.5, 0.5, 0.9), four, **common | today),
        "1E5": solve((0.5, 0.5, 0.5), [(40, 25, 2)], **common | rules),
        "Seen": solve((rate.low, rate.likely, rate.high), four, **common),
        "Idle": solve((0.5, 0.5, 0.5), four, annual_demand=0),
    }
    results = results_in(book)
    assert [row[0] for row in book.rows(f"Items!{FIRST}7:{FIRST}11")] == ["00417", "", "1E5", "Seen", "Idle"]
    for row, policy in zip(results, policies.values(), strict=True):
        for name in {*policy.columns} - {"note"}:
            assert row[name] == near(getattr(policy, name)), (row["sku"], name)
    assert book["items_total_cost"] == near(sum(policy.annual_cost for policy in policies.values()))
    assert book["items_answer"].startswith("Items planned: 4.")
    units = {name: unit for unit, name in zip(*book.rows(f"Items!{FIRST}5:{LAST}6"), strict=True)}
    assert (units["current_saving"], units["order_today"]) == ("a year", "units")
    assert_same(results, planned(book.save(tmp_path / "saved.xlsx")))


def test_cleared_samples_and_a_column_of_the_users_own(book, tmp_path):
    items = rows(PAPER | {"sku": "A", "lead_time_profile": None, "lead_time_days": 56}, *[{}] * 4)
    book.fill({"Items!A7": items, "Lead times!A7": [[None] * 5] * 3, "Lost sales!A7": [[None] * 2] * 5})
    book.ask("insert_column", "Items!B1")
    book.fill({"Items!B6": [["buyer"], ["North"]]})
    assert book["items_total_cost"] == pytest.approx(3090.09, abs=0.01)
    results = records([row[1:] for row in book.rows(f"Items!{FIRST}6:{LAST}206")])
    assert results[0]["buyer"] == "North"
    assert_same(results, planned(book.save(tmp_path / "saved.xlsx")))


def test_the_command_plans_a_workbook_that_was_saved_without_the_functions(calc, template, tmp_path):
    book = calc.open(template("addin"), add_in=False)
    assert book[f"Items!{FIRST}6"] is None
    assert_same(stored_results(template("addin")), planned(book.save(tmp_path / "saved.xlsx")))


@pytest.mark.parametrize("value", [-20, "lots"])
def test_a_row_in_error_leaves_no_total(book, tmp_path, value):
    book.fill({"Items!E8": value})
    results = results_in(book)
    assert [row["status"] for row in results] == ["ok", "error", "ok", "ok", "ok"]
    assert "holding_cost" in results[1]["note"]
    assert "No total while rows are in error: 1 of them" in book["items_answer"]
    assert book["items_total_cost"] == ""
    assert_same(results, planned(book.save(tmp_path / "saved.xlsx"), status=1))


def test_an_error_cell_leaves_no_total(book, tmp_path):
    """Calc does not call an add-in with an error in a range, so the whole call fails."""
    book.fill({"Items!E8": "=1/0"})
    assert book["items_total_cost"] == ""
    results = planned(book.save(tmp_path / "saved.xlsx"), status=1)
    assert [row["status"] for row in results] == ["ok", "error", "ok", "ok", "ok"]


def test_the_ranges_grow_with_what_is_pasted(book, calc, template, tmp_path):
    count = 260
    items = rows(
        *(PAPER | {"sku": f"P{number}"} for number in range(count - 1)),
        PAPER | {"sku": "Last", "lost_rate": None},
    )
    pasted = {"Items!A7": items, "Lost sales!A7": [["Last", 0.5]] * 40}
    book.fill(pasted)
    assert "the results stop at row 206" in book["items_answer"]
    assert book["items_total_cost"] == ""
    book = calc.open(template("addin"), spill=(RESULTS, f"{FIRST}6:{LAST}300"))
    book.fill(NO_WEEKLY)
    book.fill(pasted)
    assert book["items_total_cost"] == pytest.approx(count * 2941.68, abs=count * 0.01)
    assert len(planned(book.save(tmp_path / "saved.xlsx"))) == count


@pytest.mark.parametrize(
    ("place", "cells", "message"),
    [
        ("Items!A150", rows(PAPER | {"sku": "Far down"}), "the last rows of Items are left out"),
        ("Lead times!A900", [["Paper", "Customs", 12, 2, 0.9]], "the last rows of Lead times are left out"),
        ("Lost sales!A90", [["Observed rates", 0.9]], "the last rows of Lost sales are left out"),
        ("Open orders!A90", [["Case 1", 5, None]], "the last rows of Open orders are left out"),
        ("Prices!A90", [["Case 1", 5, 9]], "the last rows of Prices are left out"),
        ("History!A90", [["Case 1", 5]], "the last rows of History are left out"),
        ("Settings!A90", [["on_hand", 5]], "the last rows of Settings are left out"),
        (f"Items!{GAP}6", [["weeks_per_year"], [48]], "must stay empty"),
        ("Items!B6", [["notes"]], "annual_demand"),
        ("all_days_per_week", 9, "days_per_week"),
    ],
)
def test_nothing_is_left_out_in_silence(book, place, cells, message):
    book.fill({place: cells})
    assert message in book["items_answer"]
    assert book["items_total_cost"] == ""


def test_a_warning_is_told_beside_the_total(book):
    assert "warning" not in book["items_answer"]
    book.fill({"Lost sales!A7": [["Observed rate", 0.2]]})
    assert "Read the warning" in book["items_answer"]
    assert "Observed rate." in results_in(book)[0]["note"]


def test_a_negative_cost_is_warned_of_beside_the_total(book):
    backlog = {"shortage_cost": 0, "lost_margin": 0, "lost_rate": 0, "weekly_sd": 70}
    book.fill({"Items!A7": rows(PAPER | {"sku": "Backlog"} | backlog), "all_min_safety_factor": -10})
    assert [row["annual_cost"] < 0 for row in results_in(book)] == [True] + [False] * 4
    assert "Warning: this counts a negative cost for 1 of them" in book["items_answer"]
