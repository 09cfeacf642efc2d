"""What the planner knows, under everyday headers and file names, and what is said of each fault."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from xl_addin.planning import plan
from xl_addin.tables import read_ranges

from ..tables.support import typed, write
from .support import exported

TODAY = date(2026, 12, 21)
WEEKS = [TODAY - timedelta(7 * back) for back in range(20, 0, -1)]
SALES = [["SKU", "Date", "Quantity"], *([sku, day, 70] for day in WEEKS for sku in "ABC")]
BY_SHOP = [[*SALES[0], "Store"], *([*row, shop] for row in SALES[1:] for shop in "NS")]
STOCK = """SKU, Supplier, Unit cost, On hand, Category
    A, Acme, 10, 150, Tea; B, Acme, 10, 150, Tea; C, Bolt, 10, 150, Mugs"""


@pytest.fixture
def read(here, set_clock):
    set_clock(TODAY)

    def reading(settings=(), **files):
        files = {"sales": SALES, "stock": STOCK} | files
        rows = {name: typed(each) if isinstance(each, str) else each for name, each in files.items()}
        return exported(*(write(here / f"{name}.csv", each) for name, each in rows.items()), **dict(settings))

    return reading


def entries(given, *names):
    return list(zip(*(np.asarray(getattr(given, name)).tolist() for name in names), strict=True))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x", "Product, Promo start, Promo end, Discount %; A, 2026-12-28, 2027-01-03, 20"),
        ("Aktionen", "Artikelnummer, Von, Bis, Rabatt; A, 28.12.2026, 03.01.2027, 20%"),
        ("ofertas", "Código, Fecha inicio, Fecha fin, Descuento; A, 28/12/2026, 03/01/2027, 0.2"),
        ("deals", "SKU, From, To, Regular price, Offer price; A, 2026-12-28, 2027-01-03, 5, 4"),
        ("promotions", "SKU, Week, Discount; A, 2026-12-28, 20%; B, 2026-12-28, 0"),
    ],
)
def test_a_promotion(read, name, text):
    found = entries(read(**{name: text}).arguments["promotions"], "item", "start", "end", "discount")
    assert found == [(0, date(2026, 12, 28), date(2027, 1, 3), approx(0.2))]


def test_a_group_s_promotion_is_for_each_of_its_items(read):
    catalogue = read(campaigns="Category, From, To, Expected uplift; Tea, 2026-12-28, 2027-01-03, 3")
    assert entries(catalogue.arguments["promotions"], "item", "uplift") == [(0, 3), (1, 3)]


@pytest.mark.parametrize(
    ("header", "usual", "promoted", "discount"),
    [("On promo", "no", "yes", np.nan), ("Discount", 0, 0.25, 0.25), ("Unit price", 8, 6, 0.25)],
)
def test_the_sales_lines_show_past_promotions(read, header, usual, promoted, discount):
    rows = [[*row, promoted if row[0] == "B" and row[1] in WEEKS[8:10] else usual] for row in SALES[1:]]
    found = read(sales=[[*SALES[0], header], *rows]).arguments["promotions"]
    assert entries(found, "item", "start", "end") == [(1, WEEKS[8], WEEKS[10] - timedelta(1))]
    assert found.discount == approx([discount], nan_ok=True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x", "Bundle SKU, Item SKU, Quantity; A, B, 2; A, C, 3"),
        ("Stückliste", "Baugruppe, Komponente, Menge; A, B, 2; A, C, 3"),
        ("mrp.bom", "Product, Quantity, BoM Lines/Component, BoM Lines/Quantity; A, 10, B, 20; , , C, 30"),
        ("Assembly BOM", "Parent Item No., Type, No., Quantity per; A, Item, B, 2; A, Item, C, 3"),
    ],
)
def test_a_kit(read, name, text):
    assert entries(read(**{name: text}).arguments["kits"], "kit", "item", "quantity") == [
        (0, 1, 2),
        (0, 2, 3),
    ]


def test_a_file_that_is_only_named_like_a_table_is_left_out_and_named(read):
    assert "its name says Kits" in read(kits="SKU, Holds; A, B and C").warnings[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("open sales orders", "Order no, Customer, Item, Qty, Ship by; 1, Zed, B, 500, 2026-12-31"),
        ("Kundenaufträge", "Kunde, Artikel, Offene Menge, Liefertermin; Zed, B, 500, 31.12.2026"),
        ("backorders", "SKU, Quantity, Requested date; B, 500, 2026-12-31"),
    ],
)
def test_a_customer_s_order(read, name, text):
    catalogue = read(**{name: text})
    assert entries(catalogue.arguments["customer_orders"], "item", "quantity", "days") == [(1, 500, 10)]
    assert catalogue.open_orders is None


def test_successors_and_like_items(read):
    catalogue = read(
        stock="SKU, On hand, Superseded by, Similar to, Like share; A, 1, B; B, 1; C, 1; N, 0, , C, 50%"
    )
    assert catalogue.arguments["replaced_by"] == approx([1, np.nan, np.nan, np.nan], nan_ok=True)
    assert (catalogue.arguments["like"][3], catalogue.values["like_share"][3]) == (2, 0.5)


def test_lots_stand_in_for_the_stock(read):
    catalogue = read(
        batches="""Item, Batch, Qty, Best before, QC status; A, 1, 100, 2026-12-20, Released
        A, 2, 50, 2026-12-31, Released; B, 3, 150, 2027-06-30, Quarantine"""
    )
    assert catalogue.values["on_hand"].tolist() == [50, 0, 150]
    assert entries(catalogue.arguments["lots"], "item", "quantity", "days") == [(0, 50, 10)]
    assert [(lot.lot, lot.reason) for lot in catalogue.unusable_lots] == [
        ("1", "Expired"),
        ("3", "Quarantine"),
    ]


def test_receipts_give_a_lead_time_only_where_none_is_typed(read):
    receipts = """Vendor, PO date, GRN date; Acme, 2026-09-01, 2026-09-29; Acme, 2026-10-01, 2026-10-31
        Acme, 2026-11-01, 2026-12-03"""
    catalogue = read(grn=receipts, stock="SKU, Supplier, Lead time; A, Acme; B, Acme, 10; C, Bolt")
    assert catalogue.lead_time.normal_days.tolist() == [30, 10, 14]
    assert catalogue.values["lead_time_sd_days"][0] == 2
    assert "B has taken 30 days" in catalogue.warnings[0]
    assert catalogue.supplier_records[0].actual_days == 30


def test_purchase_units_and_currencies(read):
    catalogue = read(
        stock="""SKU, Supplier, On hand, Purchase unit, Units per case, Case cost
            A, Acme, 1, Case, 12, 120; B, Acme, 1, Case, , 120; C, Bolt, 1, Each, 1, 10""",
        suppliers="Supplier, Currency, Minimum order value, Order day; Acme, USD, 500, Thursday; Bolt, EUR",
        rates="Currency, Rate; USD, 0.9",
    )
    assert (catalogue.unit_costs, catalogue.min_order_values) == (approx([9, 108, 10]), approx({"Acme": 450}))
    assert vars(catalogue.purchase_terms(0, "Acme")) == {
        "unit": "Case", "factor": 12, "currency": "USD", "rate": 0.9, "supplier_sku": ""
    }  # fmt: skip
    assert (catalogue.home_currency, catalogue.values["pack_size"][0]) == ("EUR", 12)
    assert "no purchase_factor for 1 item (B)" in catalogue.warnings[0]
    assert catalogue.arguments["next_order_date"].tolist() == [date(2026, 12, 24)] * 2 + [None]


def test_shops_have_none_of_the_supplier_s_terms(read):
    catalogue = read(
        sales=BY_SHOP,
        stock="SKU, Store, On hand, Supplier; A, DC, 500, Acme; A, N, 10, Acme; A, S, 10, Acme",
        stores="Store, Supplied by, Transit days; N, DC, 2; S, DC, 3",
        suppliers="Supplier, Lead time, MOQ; Acme, 30, 400",
    )
    assert catalogue.arguments["supplied_by"][:3] == approx([np.nan, 0, 0], nan_ok=True)
    assert catalogue.lead_time.normal_days[:3].tolist() == [30, 2, 3]
    assert catalogue.values["min_order"][:3] == approx([400, np.nan, np.nan], nan_ok=True)


def test_a_minimum_beside_a_maximum_is_today_s_policy(read):
    values = read(stock="SKU, On hand, Min, Max; A, 150, 200, 500").values
    assert (values["current_reorder_point"][0], values["current_order_quantity"][0]) == (200, 300)
    assert "min_stock" not in values


def test_a_measured_lost_rate_takes_the_planner_s_confidence(read):
    found = read({"lost_rate": "measured", "alpha_low": 0.2}).arguments
    assert found["measure_lost_rate"].all() and found["alpha_low"].tolist() == [0.2] * 3


@pytest.mark.parametrize(
    ("name", "text", "cell", "words", "refused"),
    [
        ("promos", "SKU, Start, End; Z, 2027-01-04, 2027-01-10", "A2", "mend its spelling", ""),
        ("promos", "SKU, Start, End; A, 2027-01-14, 2027-01-10", "C2", "is before start", "A"),
        ("promos", "SKU, Start, End, Discount; B, 2027-01-04, 2027-01-10, 100%", "D2", "below 1", "B"),
        ("bom", "Kit, Component, Qty; A, B, 1; B, A, 2", "B3", "in a circle", "AB"),
        ("bom", "Kit, Component, Qty; A, B, 1; A, Z, 2", "B3", "not among the items", ""),
        ("bom", "Kit, Component, Qty; A, B, 0", "C2", "above 0", "B"),
        ("stock", "SKU, On hand, Replaced by; A, 1, B; B, 1, A; C, 1", "C2", "in a circle", "AB"),
        ("stock", "SKU, On hand, Like; A, 1; B, 1; C, 1, Z", "C4", "not among the items", "C"),
        ("stock", "SKU, On hand, purchase_factor; A, 1, 0; B, 1, 6; C, 1, 6", "C2", "above 0", "A"),
        ("suppliers", "Supplier, Currency, Exchange rate; Acme, USD, 1; Bolt, JPY, 0", "C3", "above 0", "C"),
        ("closures", "Supplier, From, To; Bolt, 2027-02-01, 2027-01-01", "C2", "is before start", "C"),
        ("closures", "Supplier, From, To; Nix, 2027-01-01, 2027-02-01", "A2", "use one of Acme, Bolt", ""),
        ("receipts", "SKU, Ordered, Received; A, 2026-11-09, 2026-11-02", "C2", "before order_date", "A"),
        ("prices", "SKU, Vendor, Preferred, Price; A, X, yes, 9; A, Y, yes, 8", "C2", "both preferred", "A"),
    ],
)
def test_a_fault_is_told_at_its_cell_and_the_other_items_are_planned(read, name, text, cell, words, refused):
    planned = plan(read({"demand_model": "forecast" if name == "promos" else "normal"}, **{name: text}))
    first = planned.problems[0]
    assert first.place == f"{name}.csv, cell {cell}" and words in first.message
    assert "".join(np.array(planned.results["sku"])[planned.results["status"] == "error"]) == refused


def test_an_unknown_location_and_a_circle_of_locations(read):
    stock = """SKU, Store, On hand, Replenished from
        A, N, 9; A, S, 9, X; B, N, 9, S; B, S, 9, N; C, N, 9; C, S, 9, N"""
    planned = plan(read({"demand_model": "normal"}, sales=BY_SHOP, stock=stock))
    assert [status == "error" for status in planned.results["status"]] == [0, 1, 1, 1, 0, 0]
    assert "use one of N, S" in planned.results["note"][1] and "in a circle" in planned.results["note"][2]


@pytest.mark.parametrize("seed", range(3))
def test_further_ranges_are_known_by_their_headers_in_any_order(seed, set_clock):
    set_clock(TODAY)
    further = [
        "sku, start, end, discount; A, 2027-01-04, 2027-01-10, 0.2",
        "kit, sku, quantity; A, B, 2",
        "sku, quantity, due_date, customer; B, 5, 2027-01-04, Zed",
        "supplier, start, end; Acme, 2027-01-04, 2027-01-10",
        "supplier, order_date, received_date; Acme, 2026-11-02, 2026-11-23",
        "sku, quantity, expiry_date, status; C, 5, 2027-01-04, OK",
    ]
    settings = {"demand_model": "forecast", "order_cost": 0, "holding_rate": 0.2, "lost_rate": 0.5}
    ranges = [typed(text) for text in np.random.default_rng(seed).permutation(further)]
    released = [None, SALES, *[None] * 5]
    catalogue = read_ranges(typed(STOCK), None, settings | {"fill_rate_target": 0.9}, *released, *ranges)
    assert catalogue.arguments.keys() == {"promotions", "kits", "customer_orders", "closures", "lots"}
    assert catalogue.lead_time.normal_days[1] == 21
