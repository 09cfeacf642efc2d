"""The first sheet: what to do today, then what the plan costs, then where the money is."""

from dataclasses import replace

from openpyxl import Workbook

from xl_addin.wording import counted, listed

from ....clock import current_day
from ....look import GREY
from ... import listing
from ...cell_styles import LINK, Style
from ...changes import Changes
from ...contents import LINKED_SHEETS, PURPOSES
from ...findings import Findings
from ...page import ALERT, GRID, LEAD, Link, Page
from . import costs, investment, today, week

WARNINGS_SHOWN, CLOSURES_SHOWN = 3, 10


def write(book: Workbook, findings: Findings, changes: Changes | None) -> None:
    catalogue = findings.catalogue
    sheets = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    files = listed(dict.fromkeys(source.name for source in catalogue.sources))
    day = f", as of {findings.today}" if findings.today != current_day() else ""
    subtitle = f"Planned on {current_day()} from {files}{day}.{_age(findings)} {findings.tally()}"
    with Page(book, "Summary", subtitle, "Inventory plan") as page:
        if catalogue.outdated:
            page.text(catalogue.outdated, replace(ALERT, bold=True))
        if catalogue.assumed:
            page.text("Confirm these starter values before you rely on the plan.", replace(ALERT, bold=True))
            page.text(" ".join(catalogue.assumed), ALERT)
        page.gap()
        page.links([name for name in LINKED_SHEETS if name in sheets][:5])
        page.gap()
        acts = findings.has_stock and findings.stock.known.any()
        if not len(findings.planned):
            page.text("No item could be planned.", LEAD)
        elif findings.rows == 1:
            page.text(findings.advice(0), LEAD)
        if acts or len(findings.planned):
            page.tiles(today.tiles(findings) if acts else costs.tiles(findings))
        _alerts(page, findings)
        if acts:
            today.write_orders(page, findings)
        week.write(page, findings, changes)
        if acts:
            today.write_lists(page, findings)
        today.write_events(page, findings)
        if len(findings.planned):
            costs.write(page, findings)
            investment.write(page, findings)
            costs.write_crashing(page, findings)
        _contents(page, findings, sheets)


def _age(findings: Findings) -> str:
    summary = findings.catalogue.history_summary
    if summary is None or summary.last_day is None:
        return ""
    days = (current_day() - summary.last_day).days
    return f" The history ends on {summary.last_day}" + f", {counted(days, 'day')} ago" * (days > 0) + "."


def _alerts(page: Page, findings: Findings) -> None:
    warnings = [text for text in findings.catalogue.warnings if text != findings.catalogue.outdated]
    others = sum(problem.item is None for problem in findings.plan.problems)
    alerts = [
        findings.refused and f"{findings.left_out()} The Problems sheet says what to mend.",
        *(f"{warning} See Reality check." for warning in findings.replays.warnings()),
        others and f"The Problems sheet lists {counted(others, 'problem')} in the other tables.",
        findings.rows >= listing.SHEET_ROWS and "Results is full, and goes on in the sheet Results 2.",
        " ".join(findings.closures()[:CLOSURES_SHOWN]),
        *warnings[:WARNINGS_SHOWN],
        warnings[WARNINGS_SHOWN:]
        and f"Assumptions has {counted(len(warnings) - WARNINGS_SHOWN, 'more warning')}.",
    ]
    if any(alerts):
        page.gap()
    for alert in filter(None, alerts):
        page.text(str(alert), ALERT)


def _contents(page: Page, findings: Findings, sheets: list[str]) -> None:
    page.heading("In this report")
    for name in sheets:
        link = Link(name, name), replace(LINK, ruled=True, indent=1), 2
        page.rows.append([link, (PURPOSES.get(name, ""), Style(color=GREY, ruled=True), GRID - 2)])
    page.gap()
    if not findings.has_stock:
        page.remark("Give on_hand to see what to order today, what will run out and what is in excess.")
    if findings.catalogue.unit_costs is None:
        page.remark("Give unit_cost to see the value of the stock, its effect on service, and ABC classes.")
