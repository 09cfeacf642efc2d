"""The Prices and Suppliers tables, shelf life and the budget, from files to results."""

import re
from dataclasses import replace

import pytest
from pytest import approx

from tests.start.support import sales, started
from xl_addin.cli import main
from xl_addin.functions import FUZZY_PLAN
from xl_addin.planning import plan
from xl_addin.purchasing import purchase_orders
from xl_addin.tables import TableError, read_files, read_ranges
from xl_addin.tables.kinds import KINDS

from .support import places, write

SETTINGS = {"weekly_sd": 0, "shortage_cost": 500, "lost_margin": 0, "lost_rate": 0, "holding_rate": 0.2}
ITEMS = [
    ["sku", "annual_demand", "Unit cost", "Vendor", "on_hand", "order_cost"],
    ["A", 5000, 5, "Acme", 0, None],
    ["B", 5000, 5, "acme ", 300, 100],
    ["C", 5000, 5, "Bolt", 0, None],
]
PRICES = [["Item no", "From qty", "Unit price"], ["A", 2000, 4.75], ["A", 1000, 4.8]]
SUPPLIERS = [
    ["Supplier", "Minimum order value (€)", "Lead time (weeks)", "Order cost"],
    ["ACME", 9000, 1, 49],
    ["Bolt", None, 2, 25],
]


def ranges(items=ITEMS, prices=PRICES, suppliers=SUPPLIERS, **settings):
    return read_ranges(items, settings=SETTINGS | settings, prices=prices, suppliers=suppliers)


def command(folder, *more):
    tables = {"prices": PRICES, "suppliers": SUPPLIERS}
    files = [f"--{name}={write(folder / f'{name}.csv', rows)}" for name, rows in tables.items()]
    words = [f"--set={name}={value}" for name, value in SETTINGS.items()]
    return main(
        [
            "plan",
            str(write(folder / "items.csv", ITEMS)),
            *files,
            *words,
            *more,
            "-o",
            str(folder / "out.csv"),
        ]
    )


def test_sheets_and_ranges_give_the_same_plan(tmp_path):
    book = write(tmp_path / "all.xlsx", {"Suppliers": SUPPLIERS, "Prices": PRICES, "Stock": ITEMS})
    planned = plan(read_files(book, settings=SETTINGS))
    header, *rows = FUZZY_PLAN(ITEMS, None, SETTINGS, None, None, None, None, None, PRICES, SUPPLIERS)
    for results in (planned.results, dict(zip(header, zip(*rows, strict=True), strict=True))):
        assert list(results["order_quantity"]) == approx([1000, 1000, 500])
        assert list(results["lead_time_days"]) == [7, 7, 14]
        assert list(results["price_paid"]) == [4.8, 5, 5]
        assert list(results["price_saving"]) == approx([975, 0, 0])
        assert results["annual_cost"][0] == approx(725)
        # A and B sell alike, so they last equally long when they have as much.
        assert results["top_up"][0] + 1000 == approx(results["top_up"][1] + 300, abs=1)
        assert "4,200.00 under" in results["supplier_advice"][0]
    assert "Unit cost" in header and not planned.catalogue.warnings
    acme, bolt = purchase_orders(planned)
    assert (acme.supplier, acme.items.tolist(), bolt.value) == ("Acme", [0, 1], approx(2500))
    assert acme.value == approx(9000, abs=5)


def test_the_terminal_gives_the_orders_value_and_the_budget_s_outcome(tmp_path, capsys):
    assert command(tmp_path, "--set=stock_budget=5000") == 0
    said = capsys.readouterr().out
    assert "Today's orders are worth" in said and "Top up 1 order" in said
    assert re.search(r"worth (5,000.00|4,99\d\.\d\d) of a budget of 5,000.00. Each 100 more", said)


def test_too_small_a_budget_stops_the_command_and_the_formula(tmp_path, capsys):
    assert command(tmp_path, "--set=stock_budget=700", "--set=min_order=100") == 2
    said = capsys.readouterr().err
    least = re.search(r"least that would do is ([\d,]+\.\d\d)", said)[1]
    assert not (tmp_path / "out.csv").exists()
    settings = SETTINGS | {"stock_budget": 700, "min_order": 100}
    assert "750.00" in FUZZY_PLAN(
        ITEMS, settings=settings, suppliers=[[row[0], *row[2:]] for row in SUPPLIERS]
    )
    assert command(tmp_path, f"--set=stock_budget={least.replace(',', '')}", "--set=min_order=100") == 0


def test_a_holding_cost_in_money_does_not_follow_the_price():
    items = [[*row, cell] for row, cell in zip(ITEMS, ["holding_cost", 1, None, None], strict=True)]
    assert plan(ranges(items)).results["annual_cost"][0] == approx(745)


def test_prices_can_give_the_unit_cost_for_every_location():
    items = [["sku", "Warehouse", "annual_demand"], ["A", "North", 5000], ["A", "South", 50]]
    results = plan(ranges(items, [*PRICES, ["A", 1, 5]], None, order_cost=49, lead_time_days=7)).results
    assert results["order_quantity"] == approx([1000, 70])


def test_the_supplier_named_in_items_is_preferred_and_otherwise_the_cheapest_is_taken():
    prices = [
        ["sku", "min_quantity", "unit_cost", "supplier"],
        ["A", 1000, 4.8, "ACME"],
        ["A", 1, 1, "Bolt"],
    ]
    catalogue = ranges(prices=prices)
    assert catalogue.prices.unit_cost.tolist() == [4.8]
    assert plan(catalogue).results["chosen_supplier"][0] == "Acme"
    unnamed = ranges([row[:3] for row in ITEMS], prices, None, order_cost=49, lead_time_days=7)
    assert plan(unnamed).results["chosen_supplier"][0] == "Bolt"


@pytest.mark.parametrize(
    ("rows", "place", "message"),
    [
        ([["A", 1000, 4.7]], "C4", "row 3 has another price"),
        ([["A", None, 4.7]], "B4", "min_quantity is missing"),
        ([["A", 10, "call"]], "C4", "must be a number"),
        ([["A", 10, 0]], "C4", "must be above 0"),
        ([["A", size, 5] for size in range(19)], "B2", "at most 20 breaks"),
    ],
)
def test_a_bad_price_refuses_its_item_alone(rows, place, message):
    planned = plan(ranges(prices=PRICES + rows))
    assert planned.results["status"].tolist() == ["error", "ok", "ok"]
    assert places(planned)[0][2] == place and message in planned.results["note"][0]


@pytest.mark.parametrize("row", [["Bolt", -1, 2, 25], ["Bolt", 1, -2, 25]])
def test_a_bad_supplier_refuses_its_items_alone(row):
    for suppliers in ([*SUPPLIERS[:2], row], [*SUPPLIERS, SUPPLIERS[2]]):
        results = plan(ranges(suppliers=suppliers)).results
        assert results["status"].tolist() == ["ok", "ok", "error"] and "in Suppliers" in results["note"][2]


def test_a_supplier_s_choices_and_profile_come_between_the_item_s_and_the_settings():
    items = [[*row, cell] for row, cell in zip(ITEMS, ["lead_time_days", None, 3, None], strict=True)]
    suppliers = [["supplier", "lead_time_profile", "whole_units"], ["Acme", "Sea", "Yes"]]
    lead_times = [["profile", "normal_days"], ["Sea", 40]]
    settings = SETTINGS | {"order_cost": 9, "lead_time_days": 5, "whole_units": "no"}
    catalogue = read_ranges(items, lead_times, settings, suppliers=suppliers)
    assert catalogue.lead_time.normal_days.tolist() == [40, 3, 5]
    assert catalogue.values["whole_units"].tolist() == ["yes", "yes", "no"]
    assert "no row for 1 supplier in Items: Bolt" in catalogue.warnings[0]


def test_a_bare_minimum_order_is_asked_about():
    with pytest.raises(TableError, match="may be money or units"):
        ranges(suppliers=[["Supplier", "Minimum order"], ["Acme", 500]], order_cost=1, lead_time_days=1)


@pytest.mark.parametrize("kind", ["Prices", "Suppliers"])
def test_a_table_past_its_limit_is_refused(kind, monkeypatch):
    monkeypatch.setitem(KINDS, kind, replace(KINDS[kind], most_rows=1))
    with pytest.raises(TableError, match=f"the limit for {kind} is 1"):
        ranges()


@pytest.mark.parametrize(("header", "cell"), [("Shelf life (days)", 21), ("Shelf life (weeks)", 3)])
def test_shelf_life_limits_the_order_and_is_still_carried(header, cell):
    items = [["sku", "annual_demand", "weekly_sd", header], ["A", 3640, 8, cell], ["B", 3640, 8, 0]]
    planned = plan(
        ranges(items, None, None, order_cost=50, holding_cost=2, lead_time_days=10, days_per_week=5)
    )
    held = planned.results["order_quantity"] + planned.results["safety_stock"]
    assert held[0] == approx(210) and held[1] > 426 and header in planned.carried


def test_start_knows_both_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stock = [
        ["SKU", "On hand", "Supplier", "Min qty", "Cost"],
        ["00417", 0, "Acme", 1, 9],
        ["B-2", 5, "Bolt", 1, 3],
    ]
    prices = [["SKU", "Min qty", "Price"], ["00417", 1, 9], ["00417", 50, 8]]
    files = [write(tmp_path / f"{at}.csv", rows) for at, rows in enumerate((stock, prices, SUPPLIERS))]
    catalogue = started(sales(tmp_path / "sales.csv"), *files)
    assert catalogue.prices.unit_cost.tolist() == [9, 8] and catalogue.min_order_values == {"Acme": 9000}
    assert catalogue.values["order_cost"][:2].tolist() == [49, 25]
    assert any("14 days for 1 of 3 items" in sentence for sentence in catalogue.assumed)
