"""Made-up files in the shapes of real exports. Each right result follows from how its file was made."""

import numpy as np
import pytest
from pytest import approx

from xl_addin.planning import plan
from xl_addin.tables import TableError

from ..shared_data import ROOT
from .support import by_sku, exported

CASES = ROOT / "tests" / "cases"
THREE = ["A100", "B200", "C300"]


def folder(name, **settings):
    return exported(*(CASES / "exports" / name).iterdir(), **settings)


def files(subject, names, **settings):
    return exported(*(CASES / subject / f"{name}.csv" for name in names.split()), **settings)


def orders(catalogue):
    return dict(zip(catalogue.skus, plan(catalogue).results["order_today"].tolist(), strict=True))


@pytest.mark.parametrize(
    ("name", "yearly", "said"),
    [
        ("opening-balance", 1820, "no demand"),
        ("in-and-out-codes", 3640, "as E"),
        ("sap-portuguese", 3640, "as 101"),
        ("orders-and-lines", 3640, 'joined to order_lines.csv by "Order ID"'),
        ("supplier-id-and-name", 3640, 'orders by "supplier_name"'),
        ("two-dates", 3640, '"fecha" was taken for the date'),
        ("unit-price", 3640, "Selling prices are from"),
        ("unknown-language", 3640, 'sku from "produk"'),
        ("us-states", 3640, ""),
        ("in-beside-out", 1456, ""),
        ("backlog", 1200, 'allocated from "Backlog"'),
    ],
)
def test_exports_that_are_read_without_a_warning(name, yearly, said, set_clock):
    set_clock({"opening-balance": "2025-02-03", "in-beside-out": "2025-02-06"}.get(name, "2025-03-31"))
    catalogue = folder(name)
    assert by_sku(catalogue, "annual_demand") == approx(dict.fromkeys(THREE, yearly))
    assert said in " ".join(catalogue.chosen)
    assert not catalogue.problems and not [text for text in catalogue.warnings if "sales end" not in text]


@pytest.mark.parametrize(
    ("name", "skus"),
    [
        ("item-columns-and-calendar", ["AX1", "BX2", "CX3"]),
        ("item-columns-and-index", ["AX1", "BX2", "CX3"]),
        ("item-headings", ["A100 (Hinge)", "B200 (Latch)", "C300 (Bracket)"]),
        ("beside-a-dashboard", THREE),
        ("beside-a-raw-sheet", [f"SKU_{number}" for number in range(1, 31)]),
        ("on-hand-after-months", THREE),
        ("annual-figures", [f"K{number}" for number in range(12)]),
    ],
)
def test_which_items_there_are(name, skus, set_clock):
    set_clock("2025-05-06")
    catalogue = folder(name)
    assert (catalogue.skus, catalogue.problems) == (skus, [])
    assert ("was left out, as" in " ".join(catalogue.warnings)) == name.startswith("beside")


@pytest.mark.parametrize(("name", "stock"), [("sap-spanish", 40), ("plant-and-store", 80)])
def test_each_plant_is_planned_with_its_own_stock(name, stock):
    catalogue = folder(name)
    assert sorted(zip(catalogue.skus, catalogue.locations, strict=True)) == [
        (sku, plant) for sku in THREE for plant in ("N1", "S1")
    ]
    assert catalogue.values["on_hand"].tolist() == [stock] * 6
    assert catalogue.values["annual_demand"] == approx([3640] * 6)


@pytest.mark.parametrize("name", ["delivered-orders", "purchase-log"])
def test_past_purchases_are_not_on_their_way(name):
    assert orders(folder(name, lead_time_days=14)) == approx(dict.fromkeys(THREE, 127), abs=16)


def test_what_else_the_exports_give():
    assert by_sku(folder("sap-own-code"), "annual_demand") == approx(dict.fromkeys(THREE, 3640), rel=0.01)
    assert folder("backlog").values["allocated"].tolist() == [400] * 3
    assert folder("unit-price").unit_costs.tolist() == [12] * 3
    assert folder("supplier-id-and-name").suppliers[1] == "South Co"
    assert "spread_share" in " ".join(folder("annual-figures").assumed)
    assert not folder("on-hand-after-months").warnings
    assert not folder("ordered-and-shipped").history.demand[2, -32:].any()


@pytest.mark.parametrize(
    ("name", "cause"), [("receipts-only", "no demand"), ("voucher-book", "number of units")]
)
def test_what_is_no_demand_is_refused_with_nothing_to_paste(name, cause):
    with pytest.raises(TableError, match=cause) as error:
        folder(name)
    assert not error.value.options and not error.value.answers


def test_totals_with_no_period_are_asked_about():
    with pytest.raises(TableError, match="what period") as error:
        folder("undated-totals")
    catalogue = folder("undated-totals", column=error.value.answers[2][1])
    figures = [by_sku(catalogue, name)["K11"] for name in ("annual_demand", "on_hand", "lead_time_days")]
    assert figures == [12 * 733, 62, 17]


def test_side_tables(set_clock):
    set_clock("2026-06-01")

    def beside(name):
        return files("exports/side-tables", f"sales stock {name}")

    for name, bought in (("one-break", (150, 8)), ("price-columns", (500, 7))):
        [order] = plan(beside(name)).orders
        assert (*order.quantities, *order.prices) == bought
    assert np.isnan(beside("out-from-to").history.demand).sum() == 3  # three weeks were mostly out of stock
    assert (
        beside("customer_orders").values["allocated"].tolist(),
        beside("customer_orders").open_orders,
    ) == ([300], None)


def test_a_short_history_with_a_gap_in_every_week(set_clock):
    set_clock("2026-06-01")
    catalogue = files("advice", "short-sales empty-stock short-in-stock")
    assert catalogue.values["annual_demand"] / 364 == approx([20], abs=0.5)


@pytest.mark.parametrize(
    ("names", "ranges", "warning"),
    [
        ("steady-sales steady-stock", dict.fromkeys("ABCD", (50, 80)), None),
        ("part-month-sales part-month-orders steady-stock", {"A": (0, 0), "B": (50, 80)}, None),
        (
            "old-export-sales old-export-stock old-export-orders",
            {"SALT": (120, 250), "A": (0, 0)},
            "43 days ago",
        ),
        ("future-line-sales steady-stock", dict.fromkeys("ABCD", (50, 80)), "cell C728 is dated 2027-02-19"),
        ("future-line-near-sales steady-stock", dict.fromkeys("ABCD", (50, 80)), "is dated 2026-12-27"),
        ("steady-sales negative-stock", {"A": (620, 680)}, "-500 for A is below 0"),
        ("steady-sales steady-stock open-orders", dict.fromkeys("ABCD", (40, 80)), "long overdue: B"),
    ],
)
def test_the_day_of_planning_and_what_is_on_its_way(names, ranges, warning, set_clock):
    set_clock("2026-12-21")
    catalogue = files("business", names)
    found = orders(catalogue)
    assert str(catalogue.today) == "2026-12-21"
    assert {sku: found[sku] for sku, (low, high) in ranges.items() if not low <= found[sku] <= high} == {}
    assert warning in catalogue.warnings[0] if warning else not catalogue.warnings


@pytest.mark.parametrize(
    ("names", "ranges"),
    [
        (
            "successor-sales successor-stock",
            {"OLD": (0, 0), "NEW": (50, 80), "PREV": (0, 0), "NEXT": (50, 80)},
        ),
        ("kit-sales kit-stock kit-bom", {"KIT": (0, 0), "MUG": (95, 125), "TEA": (50, 80)}),
        ("steady-sales steady-stock future-customer-orders", {"A": (50, 80), "B": (280, 380)}),
        ("steady-sales purchase-unit-stock purchase-unit-orders", {"A": (60, 84), "B": (0, 12)}),
        ("steady-sales shutdown-stock shutdown-suppliers", dict.fromkeys("ABCD", (370, 450))),
        ("steady-sales past-receipts past-receipts-stock", dict.fromkeys("ABCD", (60, 120))),
        ("steady-sales lots-stock", dict.fromkeys("ABCD", (50, 80))),
        ("minimum-stock-sales minimum-stock-stock", {"A": (15, 22), "C": (0, 0)}),
    ],
)
def test_what_the_planner_knows(names, ranges, set_clock):
    set_clock("2026-12-21")
    found = orders(files("business", names))
    assert {sku: found[sku] for sku, (low, high) in ranges.items() if not low <= found[sku] <= high} == {}


@pytest.mark.parametrize(
    ("name", "chosen"), [("list", ["Near"] * 4), ("prices", ["Far", "Far", "Far", "Near"])]
)
def test_the_preferred_supplier_or_else_the_cheapest(name, chosen, set_clock):
    set_clock("2026-12-21")
    catalogue = files("business", f"steady-sales two-suppliers-stock two-suppliers-{name}")
    assert list(plan(catalogue).results["chosen_supplier"]) == chosen
