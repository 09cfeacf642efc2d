import math
import random

import pytest

from xl_addin.tables.columns.headers import read_header
from xl_addin.tables.columns.spellings import aliases
from xl_addin.tables.declaration import FIELDS, ITEMS, KINDS, SETTINGS_TABLE

from ..support import COSTS, HEADER, ROWS, SHORTAGE, read, refusal, rows_of, write

OF_KIND = {name: kind.fields for name, kind in KINDS.items()}

KNOWN = [(table, name) for table, names in OF_KIND.items() if table != SETTINGS_TABLE for name in names]


@pytest.mark.parametrize(("table", "name"), KNOWN)
def test_every_spelling_however_typed_means_its_own_field(table, name):
    field, rng = FIELDS[name], random.Random(name)
    # A kind's own headers come first, and a purchase_price with no unit_cost beside it is the unit_cost.
    own = " ".join(", ".join(KINDS[table].headers.values()).split()).replace("?", "").split(", ")
    if name == "purchase_price":
        field = FIELDS[name := "unit_cost"]
    for text in (name, field.label, *(text for text in aliases(name) if text not in own)):
        for _ in range(10):
            case = rng.choice([str.upper, str.lower, str.title])
            gap = rng.choice([" ", "_", "-", "\n", "\u00a0", "  ", "", ". "])
            typed = rng.choice(["{}", " {} ", "{}*", "{}:"]).format(
                gap.join(map(case, text.replace("_", " ").split()))
            )
            assert read_header(typed, table).field == name, typed
    # The header that our own sheets show is read back, in the field's own unit.
    assert read_header(f"{field.label} ({field.unit})", table).field == name


@pytest.mark.parametrize("seed", range(3))
def test_a_header_with_a_foreign_word_is_never_read(seed):
    rng = random.Random(seed)
    for _ in range(500):
        table, name = rng.choice(KNOWN)
        word = rng.choice(
            ["old", "hours", "thousands", "000s", "2023", "kg", "per pallet", "comment", "x1000"]
        )
        typed = rng.choice(["{} ({})", "{} {}", "{1} {0}"]).format(rng.choice([name, *aliases(name)]), word)
        assert read_header(typed, table) is None, typed


@pytest.mark.parametrize(
    "text",
    [
        "Annual demand ($)",
        "Usage USD",
        "Order cost per unit",
        "Margin",
        "Lead time %",
        "Customer item no",
        "Qty",
    ],
)
def test_another_figure_is_not_taken_for_ours(text):
    assert read_header(text, ITEMS) is None


def one(tmp_path, name, header, value, settings=None, **options):
    """What the solver gets for `name` when its column has another header."""
    cells = dict(zip(HEADER, ROWS[0], strict=True))
    del cells[name]
    rows = [[*cells, header], [*cells.values(), value]]
    catalogue = read(write(tmp_path / "items.csv", rows), SHORTAGE | (settings or {}), **options)
    return rows_of(catalogue)[0][HEADER.index(name)], catalogue


@pytest.mark.parametrize(
    ("name", "header", "value", "settings", "expected"),
    [
        ("lead_time_days", "Lead time\n(weeks)", 8, {}, 56),
        ("lead_time_days", "LeadTimeWks", 8, {"days_per_week": 5}, 40),
        ("lead_time_days", "lead_time_days [months]", 3, {}, 91),
        ("lead_time_days", "Lead time, working days", 10, {}, 14),
        ("lead_time_days", "Lead time, working days", 10, {"days_per_week": 5}, 10),
        ("annual_demand", "Avg daily demand", 10, {}, 3640),
        ("annual_demand", "Demand/week", 10, {"weeks_per_year": 50}, 500),
        ("annual_demand", "Monthly usage (pcs)", 10, {}, 120),
        ("annual_demand", "Demand p.a.", 10, {}, 10),
        ("weekly_sd", "Daily SD", 3, {}, 3 * math.sqrt(7)),
        ("weekly_sd", "Std dev of monthly demand", 13, {}, 13 / math.sqrt(52 / 12)),
        ("weekly_sd", "annual_sd", 150, {}, 150 / math.sqrt(52)),
        ("holding_cost", "Carrying cost (€/unit/month)", 2, {}, 24),
        ("holding_cost", "Unit cost", 80, {"holding_rate": "25%"}, 20),
        ("holding_cost", "Holding cost %", 25, {"unit_cost": 80}, 20),
        ("order_cost", "Ordering cost ($)", 9, {}, 9),
    ],
)
def test_a_unit_is_obeyed(tmp_path, name, header, value, settings, expected):
    found, catalogue = one(tmp_path, name, header, value, settings)
    assert found == pytest.approx(expected, rel=1e-12)
    assert not catalogue.problems


def test_the_reading_of_each_column_is_recorded(tmp_path):
    _, catalogue = one(tmp_path, "lead_time_days", "LT (weeks)", "1,5")
    reading = catalogue.readings[-1]
    assert (reading.letter, reading.header, reading.field) == ("F", "LT (weeks)", "lead_time_days")
    assert "weeks" in reading.how and "decimal comma" in reading.how


@pytest.mark.parametrize(
    ("header", "field", "days"),
    [
        ("Lieferzeit", "lead_time_days", 2),
        ("Lieferzeit", "lead_time_weeks", 14),
        ("Wait (weeks)", "lead_time_days", 14),
    ],
)
def test_the_column_option(tmp_path, header, field, days):
    assert one(tmp_path, "lead_time_days", header, 2, columns={header.upper(): field})[0] == days


def test_a_column_option_that_cannot_apply_is_refused(tmp_path):
    path = write(tmp_path / "items.csv", [HEADER, *ROWS])
    assert "no table has that header" in refusal(path, columns={"Bedarf": "on_hand"})
    assert "or one of sku, annual_demand" in refusal(path, columns={"sku": "colour"})


def test_a_near_miss_is_named_and_carried(tmp_path):
    rows = [[*HEADER, "pack_sise", "Service level", "Colour", "Colour"], [*ROWS[0], 12, "95%", "red", "blue"]]
    catalogue = read(write(tmp_path / "items.csv", rows))
    assert [text.split("--column ")[1] for text in catalogue.warnings] == [
        '"pack_sise=pack_size".',
        '"Service level=fill_rate_target".',
    ]
    assert [column[0] for column in catalogue.carried.values()] == ["12", "95%", "red", "blue"]


def test_a_missing_column_names_its_likely_header(tmp_path):
    path = write(tmp_path / "items.csv", [[*HEADER[:5], "Lead time (hours)"], *ROWS])
    assert '"Lead time (hours)" is lead_time_days' in refusal(path)


def test_two_columns_for_one_field(tmp_path):
    path = write(
        tmp_path / "items.csv",
        [["Item", "Part no", "Usage", "Forecast", "Weekly SD"], ["Nut", "N1", 5, 6, 1]],
    )
    assert '--column "Forecast=annual_demand": 6' in refusal(path, COSTS)
    catalogue = read(path, COSTS, columns={"Usage": "ignore"})
    assert (catalogue.skus, catalogue.values["annual_demand"][0]) == (["N1"], 6)
    assert list(catalogue.carried) == ["Item", "Usage"]


def test_a_spread_with_no_unit_beside_monthly_demand_is_asked_about(tmp_path):
    path = write(tmp_path / "items.csv", [["sku", "Monthly demand", "SD"], ["A", 50, 13]])
    assert '--column "SD=sd per month"' in refusal(path, COSTS)
    assert read(path, COSTS, columns={"SD": "sd per week"}).values["weekly_sd"][0] == 13
    assert read(path, COSTS, columns={"SD": "sd per month"}).values["weekly_sd"][0] == pytest.approx(
        6.245, abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "header", "value", "words"),
    [
        ("annual_demand", "annual_demand", 12, "times a week's demand"),
        ("annual_demand", "Demand", 600, "taken to be for a year"),
        ("lead_time_days", "Lead time", 4, "taken to be in days"),
        ("holding_cost", "holding_cost", 0.001, "would last 26 years"),
        ("holding_cost", "holding_cost", 20, None),
    ],
)
def test_figures_that_smell_of_a_unit_mistake(tmp_path, name, header, value, words):
    warnings = one(tmp_path, name, header, value)[1].warnings
    assert [words in text for text in warnings] == [True] * bool(words)
