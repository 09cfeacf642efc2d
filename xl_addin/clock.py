"""The one place that asks what day it is, so that tests can set it."""

from datetime import date

_today = date.today


def current_day() -> date:
    return _today()
