"""`fuzzyinv plan`, called in this process."""

import csv
import io
import sys
import time
from collections import Counter

import pytest
from pytest import approx

from tests.report.support import SAMPLE, SAMPLE_HISTORY, example_files, figure, read_report, records
from tests.shared_data import shared_file
from xl_addin.cli import build_parser, main
from xl_addin.planning import plan
from xl_addin.tables.options import CHOICES


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs `fuzzyinv plan` in an empty folder, and gives its status, output and error text."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(["plan", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def example(tmp_path):
    items, lead_times = example_files(tmp_path)
    return items, "--lead-times", lead_times


def table(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_the_retail_catalogue(run):
    items = shared_file("retail-items.csv")
    status, out, _ = run(items, "--lead-times", shared_file("retail-lead-times.csv"), "-o", "plan.xlsx")
    assert status == 1
    assert "Planned 3,811 of 3,958 items; 17 with no demand; 130 with errors." in out
    assert len(out.splitlines()) < 15
    report, given = read_report("plan.xlsx"), table(items.read_text(encoding="utf-8"))
    rows = records(report["Results"])
    assert [row["SKU"] for row in rows] == [row["sku"] for row in given]
    assert Counter(row["Status"] for row in rows) == {"ok": 3811, "no_demand": 17, "error": 130}
    assert figure(report["Summary"], "Annual cost") == approx(
        sum(r["Annual cost (a year)"] or 0 for r in rows)
    )
    missing = {
        (number, name) for number, row in enumerate(given, 2) for name in row if "_" in name and not row[name]
    }
    assert {(row["Row"], row["Column"].split()[0]) for row in records(report["Problems"])} == missing


def test_the_sample_plans_cleanly_and_shows_crashing(run):
    status, out, err = run(SAMPLE)
    assert (status, err) == (0, "")
    assert out.startswith("Planned 12 of 12 items.") and out.endswith("Wrote plan.xlsx\n")
    assert "Warning" not in out
    assert records(read_report("plan.xlsx")["Crashing"])


@pytest.mark.parametrize("output", ["plan.xlsx", "plan.csv", "-"])
def test_the_terminal_names_the_setting_where_the_normal_model_misleads(run, output):
    _, out, err = run(SAMPLE, "--history", SAMPLE_HISTORY, "-o", output)
    assert "To use it, add --set demand_model=" in (err if output == "-" else out)


def test_orders_go_to_a_file_of_their_own(run, example, tmp_path):
    assert run(SAMPLE, "-o", "plan.csv", "--orders", "orders.csv")[0] == 0
    results, lines = (table((tmp_path / name).read_text("utf-8-sig")) for name in ("plan.csv", "orders.csv"))
    due = {row["sku"]: float(row["order_today"]) for row in results if float(row["order_today"])}
    assert due and {line["sku"]: float(line["quantity"]) for line in lines} == due
    assert "both name" in run(SAMPLE, "-o", "same.csv", "--orders", "same.csv")[2]
    assert "on_hand" in run(*example, "--orders", "none.csv")[2]
    assert "replace the input" in run(*example, "--orders", example[0])[2]


def test_a_history_alone_is_enough(run):
    costs = ["order_cost=60", "holding_cost=2", "lead_time_days=14", "lost_rate=50%", "fill_rate_target=0.95"]
    status, out, _ = run("--history", SAMPLE_HISTORY, *(f"--set={cost}" for cost in costs), "-o", "-")
    assert status == 0
    assert {row["sku"] for row in table(out)} == {row["sku"] for row in table(SAMPLE_HISTORY.read_text())}


def test_standard_output_holds_only_the_csv(run, example, tmp_path):
    status, out, err = run(*example, "-o", "-")
    (row,) = table(out)
    assert (status, list(row)[:4]) == (0, ["sku", "status", "order_quantity", "reorder_point"])
    assert float(row["annual_cost"]) == approx(2941.68, abs=0.01) and len(row["annual_cost"]) > 14
    assert "pay to cut the lead time from 56 to 28 days" in err
    run(*example, "-o", "PLAN.CSV")
    assert (tmp_path / "PLAN.CSV").read_bytes() == out.encode("utf-8-sig")


def test_set_fills_only_empty_cells_and_column_renames(run, tmp_path):
    items, lead_times = example_files(tmp_path, {"a=b": 50}, {"a=b": ""})
    options = "--column", "a=b=pack_size", "--set", "pack_size=125", "-o", "-"
    _, out, _ = run(items, "--lead-times", lead_times, *options)
    assert [float(row["order_quantity"]) % 50 for row in table(out)] == [0, 25]


def test_refused_rows_give_status_1_and_are_named(run, tmp_path):
    items, lead_times = example_files(tmp_path, {}, *[{"holding_cost": "\x1b[2J"}] * 7)
    status, out, _ = run(items, "--lead-times", lead_times, "-o", "plan.csv")
    assert status == 1 and "\x1b" not in out
    assert "items.csv, cell E3 (A2)" in out and "and 2 more" in out
    assert len(table((tmp_path / "plan.csv").read_text(encoding="utf-8-sig"))) == 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Name a file of items"),
        ("absent.csv", "absent.csv"),
        ("items.csv -o plan.pdf", "must end in .xlsx or .csv"),
        ("items.csv -o items.csv", "replace the input"),
        ("items.csv --lead-times lead.csv -o ./lead.csv", "replace the input"),
        ("items.csv -o nowhere/plan.csv", "no folder"),
        ("items.csv --set pack_size", "a name and a value"),
        ("items.csv --set pack_sise=1", "pack_size"),
        ("items.csv --set pack_size=1 --set pack_size=2", "twice"),
    ],
)
def test_status_2_changes_no_file(run, example, tmp_path, arguments, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(*arguments.split())
    assert (status, out) == (2, "") and message in err and "Traceback" not in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_fault_of_ours_is_not_status_1(run, example, monkeypatch):
    monkeypatch.setattr("xl_addin.cli.plan.plan", lambda *_: 1 / 0)
    status, _, err = run(*example)
    assert status == 2 and "ZeroDivisionError" in err


def test_a_long_step_shows_progress_on_a_terminal_only(run, example, monkeypatch):
    drawn = []

    def slow(*arguments):
        """It ends once the line has been drawn twice, however busy the machine is."""
        for _ in range(3000 * sys.stderr.isatty()):
            if sum("Planning ... 00:" in text for text in drawn) > 1:
                break
            time.sleep(0.01)
        return plan(*arguments)

    monkeypatch.setattr("xl_addin.cli.plan.plan", slow)
    monkeypatch.setattr("xl_addin.cli.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "write", drawn.append)
    assert run(*example)[0] == 0 and not drawn
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(*example)[0] == 0 and sum("Planning ... 00:" in text for text in drawn) > 1
    assert not "".join(drawn).rstrip("\r").rpartition("\r")[2].strip()  # wiped
    drawn.clear()
    monkeypatch.setattr("xl_addin.cli.plan.plan", plan)
    monkeypatch.setattr("xl_addin.cli.progress.QUIET_SECONDS", 60)
    assert run(*example)[0] == 0 and not drawn


def test_every_choice_of_the_reader_is_an_option():
    for name, choices in CHOICES.items():
        for choice in choices:
            assert (
                getattr(build_parser().parse_args(["plan", f"--{name.replace('_', '-')}", choice]), name)
                == choice
            )
