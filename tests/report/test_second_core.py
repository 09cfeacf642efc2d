"""The second process gives what the first would, and the report does not depend on it."""

import os
import sys

import pytest

from tests.shared_data import ROOT
from xl_addin.cli import main, plan
from xl_addin.report import second_core
from xl_addin.report.second_core import SecondCore

from .support import SAMPLE_HISTORY, example_plan, read_report


def whose(policy, *more):
    return os.getpid(), float(policy.annual_cost[0]), *more


def only_here(_, process):
    assert os.getpid() == process
    return "done"


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(second_core, "cores", lambda: 2)


def test_work_is_done_there_and_here_if_it_fails_there(tmp_path):
    with SecondCore(True) as second:
        second.give(example_plan(tmp_path).policy)
        first, failing, last = (
            second.begin(whose, 7),
            second.begin(only_here, os.getpid()),
            second.begin(whose),
        )
        process, *found = first()
        assert process != os.getpid() and found == [pytest.approx(2941.68, abs=0.01), 7]
        assert failing() == "done" and last()[0] == os.getpid()
    assert second.begin(whose)()[0] == os.getpid()


def test_a_python_that_cannot_be_started_is_no_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "none"))
    with SecondCore(True) as second:
        second.give(example_plan(tmp_path).policy)
        assert second.begin(whose)()[0] == os.getpid()


def test_the_report_is_the_same(tmp_path, monkeypatch):
    def report(name):
        files = str(ROOT / "workbooks" / "sample-stock.csv"), "--history", str(SAMPLE_HISTORY)
        settings = "order_cost=5 holding_rate=0.2 lead_time_days=14 lost_rate=0.5 fill_rate_target=0.9"
        words = [f"--set={each}" for each in (*settings.split(), "demand_model=forecast")]
        assert main(["plan", *files, *words, "-o", str(tmp_path / name)]) == 0
        return read_report(tmp_path / name)

    alone = report("alone.xlsx")
    monkeypatch.setattr(plan, "_LEAST_SHARED", 1)
    for slow in ("replays.backtest", "picture_data.Prospect"):  # Only the other process has them now.
        monkeypatch.setattr(f"xl_addin.report.{slow}", None)
    assert report("shared.xlsx") == alone
