import pytest

from .firm import Firm


@pytest.fixture
def firm(tmp_path, monkeypatch, set_clock):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("xl_addin.planning.Plan.reality", None)  # The replays are slow, and tested apart.
    monkeypatch.setattr("xl_addin.report.replays.Replays.forecast_test", None)
    return Firm(set_clock)
