"""`fuzzyinv sent`: what it notes, what it takes back, and what it refuses."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

from tests.report.support import read_report
from xl_addin.cli import main
from xl_addin.output import alone_with

from .firm import LOG, RECORD, REPORT, WORKBOOK, cell_of, correct, counted, edit, logged, printed


def sent(*words):
    return main(["sent", REPORT, *words])


def quantities():
    return {row["sku"].lstrip("'"): float(row["quantity"]) for row in logged()}


def choice_cell(supplier):
    rows = read_report(REPORT)["Purchase orders"]
    column = next(row.index("Send?") for row in rows if "Send?" in row)
    return f"{chr(65 + column)}{next(n for n, row in enumerate(rows, 1) if row[1] == supplier)}"


def test_twice_changes_nothing_and_a_mistake_can_be_taken_back(firm, capsys):
    firm.start()
    advised = {line["SKU"]: line["Quantity"] for line in printed()}
    assert sent() == 0 and quantities() == advised
    correct("slow", quantity="7", note="by phone")
    before = Path(LOG).read_bytes()
    assert sent() == 0 and Path(LOG).read_bytes() == before and "is unchanged" in capsys.readouterr().out
    edit({cell_of("00417"): 12, cell_of("=A1"): 0})
    assert sent() == 0 and quantities() == {"5012345678900": advised["5012345678900"], "slow": 7, "00417": 12}
    assert sent("--undo", "mill") == 0 and set(quantities()) == {"5012345678900", "slow"}
    assert sent("--received", "Forge") == 0 and {row["status"] for row in logged()} == {"received"}
    assert sent("--undo") == 0 and logged() == [] and set(counted(firm.plan()).values()) == {0}


def test_the_sheet_says_which_orders_unless_they_are_named(firm):
    firm.start()
    mill = next(line["order"] for line in printed() if line["SKU"] == "00417")
    edit({choice_cell("Mill"): "No"})
    assert sent() == 0 and set(quantities()) == {"5012345678900", "slow"}
    assert sent(mill) == sent() == 0 and len(logged()) == 4
    edit({choice_cell("Forge"): "take back"})
    assert sent() == 0 and set(quantities()) == {"00417", "=A1"}


def test_numbers_never_repeat_and_the_same_advice_sent_twice_is_pointed_out(firm, capsys):
    firm.start()
    shutil.copy(REPORT, "first.xlsx")
    assert main(["plan", WORKBOOK, "-o", REPORT, "--orders", "orders.csv"]) == 0
    numbers = [{line["order"] for line in printed(name)} for name in ("first.xlsx", REPORT)]
    assert numbers == [{"PO-20260302-01", "PO-20260302-02"}, {"PO-20260302-03", "PO-20260302-04"}]
    assert "PO-20260302-03" in Path("orders.csv").read_text()
    assert (
        main(["sent", "first.xlsx", "Mill"]) == sent("Mill") == 0
        and "take the other back" in capsys.readouterr().out
    )
    Path(RECORD).unlink()
    firm.plan()
    assert min(line["order"] for line in printed()) > max(row["order"] for row in logged())


def sheet_change(change):
    def damage():
        book = openpyxl.load_workbook(REPORT)
        change(book["Purchase orders"], next(line["row"] for line in printed() if line["SKU"] == "00417"))
        book.save(REPORT)

    return damage


def key_changed(sheet, row):
    cell = next(cell for cell in sheet[row] if '"line"' in str(cell.value))
    cell.value = cell.value.replace("00417", "00418")


def row_added(sheet, row):
    sheet.insert_rows(row)
    sheet.cell(row, 1, "full")


def another_workbook():
    Path(RECORD).unlink()
    assert main(["plan", WORKBOOK, "-o", "other.csv"]) == 0


def test_what_cannot_be_trusted_is_refused_with_the_place_and_the_cure(firm, capsys):
    firm.start()
    assert sent("Forge") == 0
    kept, cell = {name: Path(name).read_bytes() for name in (REPORT, RECORD, LOG, WORKBOOK)}, cell_of("00417")
    cases = [
        (
            lambda: edit({cell: "a dozen"}),
            f'cell {cell}: the quantity of 00417 is "a dozen", as text. Type a number',
        ),
        (lambda: edit({cell: "12"}), f"cell {cell}: the quantity"),
        (lambda: edit({cell: -1}), f"cell {cell}: the quantity"),
        (lambda: edit({cell: True}), f"cell {cell}: the quantity"),
        (lambda: edit({cell: None}), "is empty. Type a number, or 0"),
        (lambda: edit({cell_of("00417", "Wanted by"): "soon"}), '"soon". Type a date'),
        (lambda: edit({f"A{cell[1:]}": "full"}), f'cell A{cell[1:]} is "full"'),
        (lambda: edit({choice_cell("Mill"): "maybe"}), f"{choice_cell('Mill')} must be yes, no or take back"),
        (sheet_change(key_changed), "in a hidden column, was changed. Undo"),
        (sheet_change(row_added), f"cell A{cell[1:]}: a row was added"),
        (sheet_change(lambda sheet, row: sheet.delete_rows(row)), "was deleted. Undo that, and type 0"),
        (sheet_change(lambda sheet, row: sheet.delete_rows(row - 1)), "has lost the header"),
        (sheet_change(lambda sheet, _: sheet.delete_rows(int(choice_cell("Mill")[1:]))), "has lost a row"),
        (sheet_change(lambda sheet, _: sheet.delete_cols(3)), 'one column headed "Quantity"'),
        (sheet_change(lambda sheet, _: sheet.delete_cols(7, 9)), "has no hidden column"),
        (sheet_change(lambda sheet, _: setattr(sheet, "title", "Mine")), "give it its name back"),
        (lambda: Path(REPORT).write_bytes(kept[REPORT][:5000]), "damaged"),
        (another_workbook, "belongs to another workbook than"),
        (Path(WORKBOOK).unlink, "--workbook"),
        (lambda: correct("slow", quantity="lots"), "cell F3: quantity must be a number"),
        (lambda: correct("slow", format="2"), "Upgrade fuzzyinv"),
    ]
    for damage, message in cases:
        damage()
        before = Path(LOG).read_bytes()
        assert (sent(), Path(LOG).read_bytes()) == (2, before), message
        assert message in capsys.readouterr().err
        for name, content in kept.items():
            Path(name).write_bytes(content)
    assert sent("PO-1") == 2 and "Its orders are PO-20260302-01" in capsys.readouterr().err
    assert not [name for name in os.listdir() if name.startswith(".")]  # noqa: PTH208


def test_a_report_finds_its_workbook_from_another_folder_and_a_plain_table_keeps_nothing(firm, capsys):
    firm.start()
    Path("out").mkdir()
    assert (
        main(["plan", WORKBOOK, "-o", "out/r.xlsx"]) == main(["sent", "out/r.xlsx"]) == 0
        and len(logged()) == 4
    )
    before = set(Path().iterdir())
    costs = [
        f"--set={each}"
        for each in ("order_cost=9", "holding_rate=0.2", "lost_rate=0", "fill_rate_target=0.9")
    ]
    assert main(["plan", "stock.csv", "--history", "sales.csv", *costs, "-o", REPORT]) == 0
    assert set(Path().iterdir()) == before and sent() == 2 and "planning workbook" in capsys.readouterr().err
    assert main(["plan", WORKBOOK, "-o", LOG]) == 2 and len(logged()) == 4


def test_two_runs_that_meet_lose_nothing(firm):
    firm.start()
    with ThreadPoolExecutor() as pool:
        with alone_with(Path(LOG).resolve()):
            runs = [pool.submit(sent, name) for name in ("Mill", "Forge")]
            with pytest.raises(TimeoutError):
                runs[0].result(0.3)
        assert [run.result() for run in runs] == [0, 0] and len(logged()) == 4
    Path(f".{LOG}.lock").touch()
    os.utime(f".{LOG}.lock", (0, 0))  # as if left by a run that was killed
    assert sent("--undo") == 0 and logged() == []
