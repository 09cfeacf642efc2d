"""A plan to a workbook or to CSV. Each writer is imported when called, so CSV never waits for openpyxl."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..output import Progress, atomic_output, check_output

if TYPE_CHECKING:
    from ..planning import Plan

__all__ = ["write_csv", "write_orders", "write_report", "write_schedule", "write_transfers"]


def write_report(plan: Plan, path: str | Path, *, progress: Progress | None = None) -> None:
    """Write the report as an .xlsx workbook, whole or not at all. `progress` is told the share done."""
    from .findings import Findings
    from .workbook import save_workbook

    with atomic_output(_not_an_input(plan, path)) as temporary:
        save_workbook(Findings.of(plan), temporary, progress)


def write_csv(plan: Plan, path: str | Path, *, progress: Progress | None = None) -> None:
    """Write the results table at full precision, whole or not at all. `progress` is told the share done."""
    from .csv_text import csv_chunks

    _write_text(plan, path, csv_chunks(plan, progress))


def write_orders(plan: Plan, path: str | Path) -> None:
    """Write the lines of today's purchase orders as CSV for import, whole or not at all.

    An order that had better wait for its supplier's minimum is left out.
    """
    from .csv_text import table_chunks
    from .findings import Findings

    findings = Findings.of(plan)
    _write_text(plan, path, table_chunks(findings.orders.table(findings.descriptions)))


def write_transfers(plan: Plan, path: str | Path) -> None:
    """Write today's moves between locations as CSV, whole or not at all."""
    from .csv_text import table_chunks
    from .findings import Findings

    _write_text(plan, path, table_chunks(Findings.of(plan).orders.moves_table()))


def write_schedule(plan: Plan, path: str | Path) -> None:
    """Write the order lines of the coming 52 weeks as CSV, whole or not at all. Today's come first."""
    from ..purchasing import schedule_table
    from .csv_text import table_chunks

    _write_text(plan, path, table_chunks(schedule_table(plan)))


def _write_text(plan: Plan, path: str | Path, chunks: Iterable[str]) -> None:
    # Without the byte-order mark Excel garbles accents.
    with (
        atomic_output(_not_an_input(plan, path)) as temporary,
        temporary.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        file.writelines(chunks)


def _not_an_input(plan: Plan, path: str | Path) -> Path:
    check_output(Path(path), [source.path for source in plan.catalogue.sources if source.path])
    return Path(path)
