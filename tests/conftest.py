import os
from datetime import date

import pytest

from xl_addin import clock

# They take minutes, so they run only when named: pytest tests/windows tests/wasm
collect_ignore = ["windows", "wasm"]


@pytest.fixture
def set_clock(monkeypatch):
    """Call it with a date, or its ISO text, to say what day it is."""
    return lambda day: monkeypatch.setattr(clock, "_today", lambda: date.fromisoformat(str(day)))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "calc" in getattr(item, "fixturenames", ()):
            item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure: everything that a test needs must be installed there."""
    report = yield
    if report.skipped and os.environ.get("CI") and "../shared/data" not in str(report.longrepr):
        report.outcome = "failed"
    return report
