"""Which column holds what."""

import random
from itertools import zip_longest

import numpy as np
import pytest

from xl_addin.tables import TableError, read_files
from xl_addin.tables.columns.headers import read_header
from xl_addin.tables.columns.layout import find_table, no_table
from xl_addin.tables.columns.sighting import Sighting
from xl_addin.tables.declaration import FIELDS, HISTORY, IN_STOCK, ITEMS, LEAD_TIMES, OPEN_ORDERS
from xl_addin.tables.grid import Grid
from xl_addin.tables.options import Options

from ..support import COSTS, write
from .exports import SALES, STOCK, TOTALS, columns, lines

LINE = ("sku", "date", "quantity")


def grid_of(rows, name="export.csv"):
    return Grid(name, list(map(list, zip_longest(*rows))), np.arange(1, len(rows) + 1))


def found(rows, kind=HISTORY, **named):
    return find_table(grid_of(rows), kind, Options(named))


def headers(table, names=LINE):
    assert table.doubt is None
    return tuple(table.headers[table.index(name)] if name in table else None for name in names)


def one_row(text):
    return [list(columns(text)), list(columns(text).values())]


def figures(table):
    return {name: table.numbers(name)[0][0] for name in table.fields if FIELDS[name].unit}


@pytest.mark.parametrize("system", SALES)
def test_the_sales_of_each_system(tmp_path, system):
    rows, (*expected, price) = lines(columns(SALES[system][0])), SALES[system][1]
    table = found(rows)
    assert headers(table) == tuple(expected)
    assert table.price_column() == (price and rows[0].index(price))
    assert Sighting(grid_of(rows), Options()).kind() == HISTORY
    catalogue = read_files(write(tmp_path / "export.csv", rows), settings=COSTS)
    assert np.nansum(catalogue.history.demand, axis=1).tolist() == TOTALS and not catalogue.problems


@pytest.mark.parametrize("system", STOCK)
def test_the_stock_of_each_system(system):
    rows = one_row(STOCK[system][0])
    table = found(rows, ITEMS)
    assert (table.texts("sku")[0], figures(table)) == (["LAMP-1"], STOCK[system][1])
    assert Sighting(grid_of(rows), Options()).kind() == ITEMS


UNRELATED = {
    "Row": lambda draw, row: row,
    "ID": lambda draw, row: 70_000 + row,
    "Customer ID": lambda draw, row: draw.randrange(3),
    "Customer code": lambda draw, row: draw.choice("XYZ"),
    "Contact": lambda draw, row: f"c{draw.randrange(3)}@example.com",
    "Expiry date": lambda draw, row: f"2027-03-{draw.randint(10, 28)}",
    "Visited": lambda draw, row: f"2024-03-{draw.randint(10, 28)}",
    "Weight (kg)": lambda draw, row: draw.randint(1, 9),
    "Qty returned": lambda draw, row: draw.randint(0, 1),
    "Stock value": lambda draw, row: draw.randint(100, 900),
    "Safety stock": lambda draw, row: draw.randint(1, 9),
    "Zone": lambda draw, row: draw.randint(1, 4),
    "Remarks": lambda draw, row: draw.choice(["", "urgent"]),
}


def disturbed(rows, draw):
    table = list(zip(*rows, strict=True))
    for header in draw.sample(sorted(UNRELATED.keys() - set(rows[0])), draw.randint(0, 6)):
        table.append((header, *(str(UNRELATED[header](draw, row)) for row in range(1, len(rows)))))
    draw.shuffle(table)
    return list(zip(*table, strict=True))


@pytest.mark.parametrize("system", SALES)
def test_shuffling_or_adding_unrelated_columns_changes_nothing(system):
    draw, sales = random.Random(system), lines(columns(SALES[system][0]))
    stock, expected = STOCK.get(system, STOCK["Odoo"])
    for _ in range(15):
        assert headers(found(disturbed(sales, draw))) == SALES[system][1][:3]
        assert figures(found(disturbed(one_row(stock), draw), ITEMS)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Artikelnummer={sku} | Belegdatum={day} | Verkaufsmenge={units} | Umsatz={amount} | Kundennummer=7",
        "Réf. produit={sku} | Date de commande={day} | Qté vendue={units} | Ventes={amount} | N° client=7",
        "Código de artículo={sku} | Fecha de venta={day} | Unidades vendidas={units} | Importe={amount}",
        "produto_id={sku} | data={day} | quantidade={units} | loja_id=Centro | valor={amount}",
        "Codice articolo={sku} | Data ordine={day} | Quantità={units} | Prezzo={price} | Totale={amount}",
        "Artikelcode={sku} | Factuurdatum={day} | Aantal={units} | Omzet={amount} | Klantnummer=7",
        "Product Name={sku} | Date={day} | Quantity={units} | ID={id}",
        "Item Name={sku} | Date={day} | Quantity={units} | ID={order}",
        "Product title={sku} | Date={day} | Quantity={units} | Item ID={id}",
        "Product={sku} | Date={day} | Qty={units} | Code={id}",
        "ID={price} | Date={day} | Qty={units} | Product Name={name}",
        "SKU={sku} | Order Date={day} | Order Quantity={units} | Sales={amount}",
        "SKU={sku} | Date={day} | Shipped={units} | Demand={amount} | Unit price={price}",
        "SKU={sku} | Date={day} | Sales={units} | Price={price} | Revenue={amount}",
        "SKU={sku} | Date={day} | Qty picked={units} | Units=EA",
        "SKU={sku} | When={day} | Qty={units} | Batch=P{line} | Ticket=4{order}",
        "SKU={sku} | Created at={day} | Qty={units} | Day={day.day} | Month={day.month}",
        "SKU={sku} | Order date={day} | Qty={units} | Date=",
        "SKU={sku} | Date={day} | Out Qty={units} | In Qty=0 | Balance Qty={left}",
        "SKU={sku} | Date={day} | Zorp={units} | Blip={amount} | Quux={price}",
        "Zorp={sku} | Blip={day} | Quux={units} | Email=a@example.com",
        "SKU={sku} | Packed={day} | Qty={units} | Picked={later}",
        "SKU={sku} | Date={day} | Volume={units} | Sales={amount}",
    ],
)
def test_the_first_three_columns_are_chosen(tmp_path, text):
    rows = lines(columns(text))
    assert headers(found([row[::-1] for row in rows])) == tuple(rows[0][:3])
    catalogue = read_files(write(tmp_path / "export.csv", rows), settings=COSTS)
    assert np.nansum(catalogue.history.demand, axis=1).tolist() == TOTALS


@pytest.mark.parametrize(
    ("field", "period", "texts"),
    [
        (
            "annual_demand",
            "year",
            "Jahresbedarf, Demande annuelle, Consumo anual, Domanda annua, Jaarverbruik",
        ),
        ("annual_demand", "month", "Bedarf pro Monat, Monatsverbrauch, Demanda mensual, Vraag per maand"),
        ("lead_time_days", "week", "Lieferzeit (Wochen), Délai (semaines), Plazo de entrega en semanas"),
        ("lead_time_days", "day", "Prazo de entrega (dias), Tempo di consegna (giorni), Levertijd in dagen"),
        ("order_cost", None, "Bestellkosten, Coût de commande, Costo por pedido, Custo do pedido"),
        ("holding_cost", None, "Lagerhaltungskosten, Coût de possession, Costo de almacenamiento"),
        ("unit_cost", None, "Stückkosten, Einkaufspreis, Prix d'achat, Costo unitario, Kostprijs"),
        ("on_hand", None, "Lagerbestand, Stock actuel, Existencias, Estoque, Giacenza, Voorraad"),
        ("on_order", None, "Bestellt, En commande, En tránsito, Em trânsito, In arrivo, Onderweg"),
        ("min_order", None, "Mindestbestellmenge, Quantité minimale de commande, Pedido mínimo"),
        ("supplier", None, "Lieferant, Fournisseur, Proveedor, Fornecedor, Fornitore, Leverancier"),
        ("location", None, "Werk, Entrepôt, Almacén, Loja, Magazzino, Vestiging, Store ID"),
        (None, None, "Lagerwert, Stock de sécurité, Average stock, Days in stock, Weekday"),
        (None, None, "Order ID, Parent SKU, Transit days, Bin location, Shelf, Quantity sold, Order qty"),
    ],
)
def test_the_headers_of_items(field, period, texts):
    for text in texts.split(", "):
        header = read_header(text, ITEMS, partial=True)
        assert (header and header.field, header and header.period) == (field, period), text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("ID={id} | Date={day} | Name={sku} | Qty={units} | Customer=C{line}", ["Name=sku"]),
        ("SKU={sku} | Date={day} | Sales={amount} | Unit price={price}", []),
        ("SKU={sku} | Date={day} | Sales=${amount}", []),
        ("SKU={sku} | Date={day} | Revenue={amount}", []),
        ("ID={id} | Date={day} | Qty={units}", []),
    ],
)
def test_real_doubt_stops_with_the_options_that_settle_it(tmp_path, text, options):
    path = write(tmp_path / "export.csv", lines(columns(text)))
    with pytest.raises(TableError) as error:
        read_files(path, settings=COSTS)
    assert error.value.options == [word for option in options for word in ("--column", option)]
    if options:
        catalogue = read_files(path, settings=COSTS, columns=dict(each.split("=") for each in options))
        assert np.nansum(catalogue.history.demand, axis=1).tolist() == TOTALS


def test_where_either_column_could_be_the_sku_each_is_offered_with_a_sample(tmp_path):
    rows = lines(columns("Code=C{line} | Product={sku} | Date={day} | Qty={units}"))
    with pytest.raises(TableError) as error:
        read_files(write(tmp_path / "export.csv", rows), settings=COSTS)
    assert error.value.answers == [["--column", "Product=sku"], ["--column", "Code=sku"]]
    assert f'"Product=sku": {rows[1][1]}' in str(error.value)


def test_no_column_is_suggested_that_cannot_be_right():
    grid = grid_of(lines(columns("Email=c{order}@example.com | Batch=B{line} | SKU={sku} | Qty={units}")))
    error = no_table(grid, HISTORY, Options())
    assert find_table(grid, HISTORY, Options()) is None
    assert '"Their header=date"' in str(error) and not error.options


def test_a_list_of_items_with_a_date_is_not_sales():
    assert found([["SKU", "Demand", "Created"], ["A", 600, "2024-01-05"], ["B", 90, "2024-02-17"]]) is None


@pytest.mark.parametrize(
    ("extra", "cells", "on_order"),
    [
        (["In Transit W+1", "In Transit W+2"], [[1, 2], [None, 4], [3, 0]], [3, 4, 3]),
        (["On order", "In transit", "In transit value"], [[1, 2, 9], [5, 0, 0], [0, 0, 0]], [3, 5, 0]),
        (["Incoming air", "Incoming sea", "Total incoming"], [[1, 2, 3], [5, 0, 5], [0, 0, 0]], [3, 5, 0]),
        (["On order", "Incoming"], [[1, 1], [5, 5], [7, 7]], [1, 5, 7]),
        (["On order", "Incoming"], [[1, "2025-01-06"], [5, "2025-01-09"], [7, None]], [1, 5, 7]),
    ],
)
def test_incoming_stock_is_added_and_counted_once(extra, cells, on_order):
    table = found([["sku", *extra], *([sku, *row] for sku, row in zip("ABC", cells, strict=True))], ITEMS)
    assert table.numbers("on_order")[0].tolist() == on_order


def test_a_bad_cell_of_incoming_stock_is_not_hidden_in_the_sum():
    rows = [["sku", "On order", "In transit"], ["A", 9, -1], ["B", 1, "soon"], ["C", 1, 1], ["D", 1, 1]]
    assert sorted(found(rows, ITEMS).numbers("on_order")[1]) == [0, 1]


def test_a_new_spelling_never_stops_a_file_that_could_do_without_it():
    header = ["sku", "On hand", "Stock", "Discontinued", "Allocated", "Location", "Reserved 1", "Supplier"]
    table = found([header, ["A", 5, 6, "2024-01-05", "yes", "A-01-03", 1, "Acme"]], ITEMS)
    assert table.chosen() == 'Items in export.csv: sku, on_hand from "On hand", supplier from "Supplier".'
    assert table.newly_read == [7]
    table = found([["sku", "Current Quantity [Ely]", "Current Quantity [Rye]"], ["A", 1, 2]], ITEMS)
    assert "on_hand" not in table and "may also be on_hand" in table.warnings[0]


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        ([["sku", "W1", "W2", "W3"], ["A", 0, 1, 0]], HISTORY),
        ([["sku", "W1", "W2", "W3"], ["A", 1, 1, 0]], IN_STOCK),
        ([["sku", "W1", "W2", "W3"], ["A", "FALSE", "FALSE", "TRUE"]], IN_STOCK),
        ([["sku", "date", "In stock"], ["A", "2025-01-06", "yes"], ["A", "2025-01-07", "no"]], IN_STOCK),
        ([["sku", "date", "qty"], ["A", "2025-01-06", 1], ["A", "2025-01-07", 1]], HISTORY),
        ([["sku", "qty", "due_date"], ["A", 5, "2025-01-06"]], OPEN_ORDERS),
        ([["Item", "Order date", "Qty", "ETA"], ["A", "2025-01-06", 5, "2025-02-06"]], OPEN_ORDERS),
        ([["Item", "Invoice date", "Qty", "Due date"], ["A", "2025-01-06", 5, "2025-02-06"]], HISTORY),
        ([["Stage", "Normal", "Minimum", "Crash cost"], ["Make", 3, 2, 70]], LEAD_TIMES),
        ([["sku", "lost_rate"], ["A", 0.2], ["A", 0.3]], "Lost sales"),
        ([["Artikel", "Bestand", "Erstellt"], ["A", 5, "2025-01-06"]], ITEMS),
        ([["Dear all,"], ["here is the list"]], None),
    ],
)
def test_the_likeliest_kind(rows, kind):
    assert Sighting(grid_of(rows), Options()).kind() == kind


def test_what_is_still_to_come_is_an_open_orders_quantity():
    rows = [["No.", "Quantity", "Outstanding Quantity", "Expected Receipt Date"], ["A", 9, 4, "2025-02-06"]]
    assert headers(found(rows, OPEN_ORDERS), ("sku", "quantity", "due_date")) == ("No.", *rows[0][2:])


def test_a_placeholder_in_a_column_that_was_once_only_carried_refuses_no_item(tmp_path):
    header = ["ID", "Reference", "Demand", "Weekly SD", "Stock", "Reserved", "Launch date"]
    rows = [header, [1, "R7", 600, 7, 50, "-", "2024-01-15"], [2, "R8", 600, 7, "n/a", 3, "tbc"]]
    catalogue = read_files(write(tmp_path / "items.csv", rows), settings=COSTS)
    assert (catalogue.skus, catalogue.problems) == (["1", "2"], [])
    np.testing.assert_array_equal(catalogue.values["on_hand"], [50, np.nan])
    assert list(catalogue.carried) == ["Reference", *header[4:]]
    assert any('"Stock" has no figure in row 3' in text for text in catalogue.warnings)


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("Qty={units} | UOM=Box | Factor=12", "Factor"),
        ("Qty={units} | Factor=12", None),
        ("Stock Qty={units} | Conversion factor=12", None),
    ],
)
def test_a_factor_is_read_only_where_it_converts_the_quantity(text, factor):
    table = found(lines(columns("SKU={sku} | Date={day} | Location Code=BLUE | " + text)))
    assert headers(table, ("unit_factor", "location")) == (factor, "Location Code")
