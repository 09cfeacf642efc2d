import pytest


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, set_clock):
    """The planner's folder, with room beside it for files that are not theirs."""
    set_clock("2025-03-31")  # the day after the shop's sales
    (tmp_path / "shop").mkdir()
    monkeypatch.chdir(tmp_path / "shop")
    return tmp_path / "shop"
