"""Real data lives beside the checkout, not in it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"


def shared_file(name):
    if not (DATA / name).exists():
        pytest.skip(f"needs ../shared/data/{name}, which is not part of the repository")
    return DATA / name
