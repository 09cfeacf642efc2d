"""The Start sheet: what the workbook is, and whether it can calculate."""

from collections.abc import Iterable, Mapping

from .catalogue.layout import AT_THE_BACK, IN_FRONT, TABLES
from .catalogue.tables import InputArea
from .drawing import styles
from .drawing.formula import quote
from .drawing.sheet import Sheet
from .engines.calls import Calls

ABOUT = (
    "How much to order, when to order, and whether a shorter lead time is worth its price, when you know "
    "only roughly what share of a shortage is lost. The model is that of Ouyang and Chang, “The variable "
    "lead time stochastic inventory model with a fuzzy backorder rate”."
)
SHEETS = {
    "Order today": "What to order now, from whom, and what it is worth.",
    "Schedule": "The orders of the coming 52 weeks.",
    "Item forecast": "A chart of one item's sales and forecast.",
    **{name: TABLES[name].about for name in IN_FRONT},
    "My item": "New to this? Type in one item's figures and read the answer at the top.",
    "Lead time": "The parts of a lead time, and the price of cutting it: the paper's Table 1.",
    "Example 1": "Three triangles for the lost rate: the paper's Table 2.",
    "Example 2": "A triangle from observed lost rates: the paper's Table 3.",
    "Working": "The steps behind the answers. There is nothing to fill in.",
}
WEEKLY = (
    ("History", "Add the latest sales, or clear the old export and paste a new one."),
    ("Items", "Bring on_hand up to date."),
    ("Open orders", "Add the orders that you have placed, and remove those that have come."),
    ("Settings", "Fill in today, unless it is the day after the history ends."),
    ("Order today", "Read the message at the top, and place the orders."),
)
CURES = {
    "addin": "On Windows: close Excel, double-click install-windows.cmd and open this file again. "
    "If that does not help, the last lines that it prints name the cause. On a Mac or the web, use "
    "fuzzyinv-lite.xlsx. The edition fuzzyinv-formulas.xlsx needs nothing installed.",
    "lite": "Add the free add-in xlwings Lite (Home, Add-ins), open its pane and wait until Python has "
    "loaded. Then recalculate (Ctrl+Alt+F9). The edition fuzzyinv-formulas.xlsx needs nothing installed.",
}
HABITS = (
    "Yellow cells with blue figures are yours to fill in. Select one to see what it means.",
    "Everything else is a formula. If an input is wrong, the answer turns red and says why.",
    "Paste as values, so that the cells keep their checks.",
    "In Protected View or a preview you see stored values. Choose Enable Editing to calculate.",
)


def draw(sheet: Sheet, edition: str, calls: Calls | None, tables: Mapping[str, InputArea]) -> None:
    worksheet = sheet.worksheet
    for column, width in zip("ABCD", (1, 18, 88, 9), strict=True):
        worksheet.set_column(f"{column}:{column}", width)
    worksheet.fit_to_pages(1, 1)
    sheet.heading("B", "fuzzyinv: inventory planning", f"The {edition} edition")
    worksheet.set_row(2, 56)
    sheet.put("B3:D3", ABOUT, styles.WRAP)
    worksheet.set_row(3, 36)
    if calls is None:
        status = "Ready. This edition is plain formulas: it needs no add-in, macro or Python."
        sheet.put("B4:D4", status, styles.ANSWER)
    else:
        calls.working.section("Start: do the functions answer?")
        works = f"ISNUMBER({calls.call('PSI(0), which is 0.39894', 'PSI', '0')[0]})"
        good, bad = (
            "The functions were available at the last calculation.",
            "The functions are not available.",
        )
        sheet.put(
            "B4:D4", f"=IF({works},{quote(good)},{quote(bad + ' The cure is just below.')})", styles.ANSWER
        )
        sheet.highlight("B4:D4", f"$B$4<>{quote(good)}", styles.BAD)
        worksheet.set_row(4, 46)
        sheet.put("B5", "If they are not", styles.ASIDE | {"bold": True})
        sheet.put("C5:D5", CURES[edition], styles.ASIDE | {"font_size": 10})
    sheet.book.name("start_status", sheet.ref("B4"))

    row = 6 if calls is None else 7
    names = sheet.book.workbook.sheetnames
    row = _links(sheet, row, "The sheets", [(name, text) for name, text in SHEETS.items() if name in names])
    if calls:
        row = _links(sheet, row, "Each week, once your own items are in", WEEKLY)
    sheet.band(f"B{row}:D{row}", "Filling it in", styles.SECTION)
    samples = [("Input", styles.INPUT), ("Answer", styles.BEST)]
    for at, text in enumerate(HABITS, row + 1):
        worksheet.set_row(at - 1, 18)
        sheet.put(f"B{at}", *(samples.pop(0) if samples else (None, {})))
        sheet.put(f"C{at}", text, {"indent": 1})
    if tables:
        row += len(HABITS) + 2
        title = "More tables, at the back. Leave those that do not apply to you empty."
        _links(sheet, row, title, [(name, TABLES[name].about) for name in AT_THE_BACK])
        for at, name in enumerate(AT_THE_BACK, row + 1):
            mark = sheet.put(
                f"D{at}", f'=IF({tables[name].has_rows},"in use","")', styles.RULE | {"bold": True}
            )
            sheet.book.name(f"{TABLES[name].name}_in_use", mark)


def _links(sheet: Sheet, row: int, title: str, lines: Iterable[tuple[str, str]]) -> int:
    """A section with a sheet and a sentence in each row. Returns the row of the next section."""
    sheet.band(f"B{row}:D{row}", title, styles.SECTION)
    for name, text in lines:
        row += 1
        sheet.worksheet.set_row(row - 1, 18)
        look = sheet.format(styles.LINK | styles.RULE)
        sheet.worksheet.write_url(f"B{row}", f"internal:'{name}'!A1", look, name)
        sheet.band(f"C{row}:D{row}", text, styles.RULE)
    return row + 2
