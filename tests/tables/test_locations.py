"""An item is an SKU at a location. And the columns of Items that say what an item is."""

import numpy as np
import pytest

from tests.shared_data import shared_file
from xl_addin.planning import plan
from xl_addin.tables import TableError, read_ranges

from .history.support import day, planned, refused, said, steady
from .support import COSTS, read, write

SALES = [*steady(more=["North"]), *steady(units=2, more=["south "])]
BOTH = [["sku", "Warehouse"], ["A", "North"], ["A", "South"]]


def demand(catalogue):
    return (catalogue.values["annual_demand"] / 364).tolist()


def test_each_location_has_its_own_rows_of_every_table():
    catalogue = planned(
        SALES,
        ["Store"],
        BOTH,
        open_orders=[["sku", "location", "quantity", "due_date"], ["A", "SOUTH", 5, day(75)]],
        in_stock=[["sku", "location", day(0), day(1)], ["A", "North", 0, 1]],
        forecast=[["sku", "location", day(70), day(71)], ["A", "South", 3, 4]],
    )
    assert (demand(catalogue), catalogue.locations) == ([10, 2], ["North", "South"])
    assert (catalogue.values["on_order"].tolist(), catalogue.history.periods.tolist()) == ([0, 5], [69, 70])
    np.testing.assert_equal(catalogue.forecast, [[np.nan, np.nan], [3, 4]])
    assert plan(catalogue).carried == {"Warehouse": ["North", "South"], "location": ["North", "South"]}


def test_one_sites_stock_is_not_planned_against_all_sites_sales():
    catalogue = planned(SALES, ["Store"], [BOTH[0], BOTH[2]])
    assert demand(catalogue) == [2] and "left out: North" in said(catalogue)
    assert demand(planned(SALES, ["Whence"], [BOTH[0], BOTH[2]])) == [2]
    with pytest.raises(TableError, match="Spell them alike"):
        planned(SALES, ["Store"], [BOTH[0], ["A", "WH-S"]])


@pytest.mark.parametrize("more", [[], ["Store"]])
def test_a_shelf_address_changes_nothing(more):
    catalogue = planned(
        [line[: 3 + len(more)] for line in SALES], more, [["sku", "Location"], ["A", "B-03-2"]]
    )
    assert demand(catalogue) == [12] and list(plan(catalogue).carried) == ["Location"]


def test_rows_that_could_be_at_several_locations_are_not_guessed_at():
    items = [*BOTH, ["B", "North"]]
    assert refused(planned([*steady(), *steady(sku="B")], items=items)) == [0, 1]
    lines = [*SALES, *steady(sku="B", more=[None])]
    assert refused(planned(lines, ["Store"], items)) == []
    assert refused(
        planned(lines, ["Store"], items, open_orders=[["sku", "quantity"], ["A", 1], ["B", 1]])
    ) == [0, 1]


def test_a_lost_rate_serves_every_location():
    settings = {name: value for name, value in COSTS.items() if name != "lost_rate"} | {
        "annual_demand": 9,
        "weekly_sd": 1,
    }
    catalogue = read_ranges(BOTH, None, settings, [["sku", "lost_rate"], ["A", 0.2], ["A", 0.4]])
    assert catalogue.values["lost_rate"] == pytest.approx([0.3, 0.3]) and not catalogue.problems


def test_the_same_sku_twice_at_one_location_is_refused():
    assert refused(planned(SALES, ["Store"], [*BOTH, ["A", "north"]])) == [0, 2]


@pytest.mark.parametrize(
    "rows",
    [
        [["sku", "date", "quantity", "Store"], *SALES],
        [["Store", "sku", *map(day, range(3))], ["North", "A", 10, 10, 10], ["south", "A", 2, 2, 2]],
    ],
)
def test_a_history_alone_is_added_up_unless_its_location_is_named(tmp_path, rows):
    path = write(tmp_path / "sales.csv", rows)
    together, apart = read(path, COSTS), read(path, COSTS, columns={"Store": "location"})
    assert (demand(together), together.locations) == ([12], None)
    assert '--column "Store=location"' in said(together)
    assert (demand(apart), plan(apart).carried, said(apart)) == (
        [10, 2],
        {"location": ["North", "south"]},
        "",
    )


def test_the_vn2_files_give_a_row_for_each_store_and_product():
    items, sales, in_stock = (shared_file(f"vn2-{name}.csv") for name in ("items", "sales", "in-stock"))
    catalogue = read(items, COSTS, history=sales, in_stock=in_stock)
    assert (len(catalogue.skus), catalogue.problems, catalogue.history.demand.shape) == (599, [], (599, 157))
    out = np.array(
        [[cell == "False" for cell in line.split(",")[2:159]] for line in in_stock.read_text().split()[1:]]
    )
    assert np.isnan(catalogue.history.demand[out]).all()


def test_groups_and_suppliers_are_read_and_still_carried():
    catalogue = planned(
        steady(), items=[["sku", "Group", "Supplier"], ["A", 12, "Acme"], ["B", None, "ACME"]]
    )
    assert (catalogue.groups, catalogue.suppliers) == (["12", ""], ["Acme", "Acme"])
    assert list(catalogue.carried) == ["Group", "Supplier"]


@pytest.mark.parametrize(
    ("header", "live", "ended"),
    [
        ("Status", "Active", "Discontinued"),
        ("Item status", "New", "End of life"),
        ("Artikelstatus", "Aktiv", "Auslaufartikel"),
        ("Statut", "Actif", "Arrêté"),
        ("Estado", "Activo", "Descatalogado"),
        ("Situação", "Ativo", "Fora de linha"),
        ("Stato", "Attivo", "Fuori produzione"),
        ("Status", "Actief", "Uitlopend"),
        ("Active", True, False),
        ("Disabled", 0, 1),
        ("Discontinued", None, "X"),
        ("Discontinued", "nein", "ja"),
        ("Discontinued", "Active", "Discontinued"),
    ],
)
def test_discontinued_items_order_nothing_and_need_no_history(header, live, ended):
    items = [["sku", header, "on_hand"], ["A", live, 0], ["B", ended, 0], ["unsold", ended, 0]]
    result = plan(planned([*steady(), *steady(sku="B")], items=items))
    assert (result.results["order_today"][:2] > 0).tolist() == [True, False] and not result.problems
    assert header in result.catalogue.carried


@pytest.mark.parametrize("kind", ["lots", "open_orders", "history"])
def test_a_row_with_no_location_is_refused_however_few_the_items(kind):
    header = ["sku", "location", "annual_demand", "weekly_sd", "on_hand", "purchase_factor"]
    items = [header, ["A", "North", 100, 2, 5, 12], ["A", "South", 100, 2, 5, 12]]
    sales = [["A", f"2024-01-{day:02}", 3, "yes" if day > 20 else "no"] for day in range(1, 29)]
    tables = {
        "lots": [["sku", "quantity", "expiry_date"], ["A", 5, "2030-01-01"]],
        "open_orders": [["sku", "quantity", "due_date"], ["A", 5, "2030-01-01"]],
        "history": [["sku", "date", "quantity", "promotion"], *sales],
    }
    catalogue = read_ranges(items, settings=COSTS | {"demand_model": "forecast"}, **{kind: tables[kind]})
    assert {each.item for each in catalogue.problems if "location" in each.message} == {0, 1}
