"""Nothing that a planner gives is passed over in silence."""

from datetime import date

import pytest

from .support import COSTS, read, write

ITEM = ["sku", "annual_demand", "weekly_sd", "supplier"], ["A", 600, 7, "Mill"]
ORDERS = [["sku", "quantity", "due_date"], ["A", 5, "04.12.2026"]]
SUPPLIERS = [["supplier", "min_order_value"], ["Mill", 500]]


def catalogue(folder, items=ITEM, settings=None, **tables):
    paths = {name: write(folder / f"{name}.csv", rows) for name, rows in tables.items()}
    return read(write(folder / "items.csv", list(items)), COSTS | (settings or {}), date_order="dmy", **paths)


@pytest.mark.parametrize("table", [{"open_orders": ORDERS}, {"suppliers": SUPPLIERS}])
def test_tables_that_need_the_stock(tmp_path, table):
    settings = {"today": "2026-12-01", "unit_cost": 2}
    [warning] = catalogue(tmp_path, ITEM, settings, **table).warnings
    assert warning.startswith(*table) and "on_hand" in warning
    assert not catalogue(tmp_path, ITEM, settings | {"on_hand": 0}, **table).warnings


def test_a_minimum_order_value_needs_costs(tmp_path):
    [warning] = catalogue(tmp_path, ITEM, {"on_hand": 0}, suppliers=SUPPLIERS).warnings
    assert "cannot be checked for Mill" in warning


def test_a_forecast_of_an_item_under_another_model(tmp_path):
    items = [[*ITEM[0], "demand_model"], *([sku, 600, 7, "", "forecast" * (sku == "A")] for sku in "ABC")]
    forecast = [["sku", "2027-01-04", "2027-01-11"], ["A", 5, 6], ["B", 7, 8]]
    [warning] = catalogue(tmp_path, items, {"today": "2027-01-04"}, forecast=forecast).warnings
    assert warning.endswith("1 item whose demand_model is not forecast: B.")


@pytest.mark.parametrize("header", ["Lead Time Calculation", "Purchase lead time", "Lieferzeit"])
@pytest.mark.parametrize("cell", ["2-3W", "3-4 weeks"])
def test_lead_times_with_their_unit_in_the_cell(tmp_path, header, cell):
    found = catalogue(tmp_path, [[*ITEM[0], header], [*ITEM[1], cell]])
    assert any(header in warning for warning in found.warnings)


def test_the_date_order_that_one_export_needs_does_not_spoil_another(tmp_path):
    sales = [["sku", "date", "qty"], *(["A", f"11/{day:02}/2026", 3] for day in range(1, 31))]
    found = catalogue(tmp_path, ITEM, {"on_hand": 0}, history=sales, open_orders=ORDERS)
    assert (found.today, found.open_orders.due_days.tolist()) == (date(2026, 12, 1), [3])
    assert any("was read month first" in warning for warning in found.warnings)


@pytest.mark.parametrize(("first", "doubted"), [(12, True), (1, False)])
def test_a_few_days_that_the_given_order_turns_into_months(tmp_path, first, doubted):
    sales = [["sku", "date", "qty"], *(["A", f"{first}/0{n}/2026", 3] for n in range(1, 6))]
    assert ("as day 12 of 5 months" in str(catalogue(tmp_path, history=sales).warnings)) == doubted
