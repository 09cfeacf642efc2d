"""Today's date, behind a function so that tests can set it."""

from datetime import date

_today = date.today


def current_day() -> date:
    return _today()
