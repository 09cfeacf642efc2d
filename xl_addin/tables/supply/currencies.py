"""Which currency is ours, and what one of each other costs in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzyinv.face import Floats
from xl_addin.wording import listed

from ..columns.table import InputTable
from ..declaration import PRICES, SUPPLIERS
from ..faults import checked
from ..known import Known
from ..problems import TableError
from ..values.cells import is_placeholder, numbered
from .directory import Directory

EXCHANGE_RATES = "Exchange rates"
_SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "RMB": "CNY", "YEN": "JPY"}


def currency_codes(texts: Any) -> Any:
    """
    >>> currency_codes(["€", "usd", "n/a"]).tolist()
    ['EUR', 'USD', '']
    """
    names, codes = numbered(texts)
    spelled = [
        _SIGNS.get(name.upper(), "" if is_placeholder(name) and name != "$" else name.upper())
        for name in names
    ]
    return np.array(spelled, object)[codes]


def currency_column(table: InputTable) -> Any:
    texts, codes = table.texts("currency")
    return currency_codes(texts)[codes]


@dataclass(frozen=True)
class Currencies:
    home: str
    rates: dict[str, float]

    def rate(self, currencies: Any, own: Floats) -> Floats:
        """Each one's own rate, or else its currency's. NaN if there is none."""
        names, codes = numbered(currencies)
        usual = np.array([self.rates.get(name, np.nan) for name in names], float)[codes]
        return np.where((own > 0) & ((currencies != self.home) | (not self.home)), own, usual)


def currencies(known: Known, book: Directory) -> Currencies:
    used, rates = set(currency_codes([known.settings.get("currency", "")])), dict[str, float]()
    tables = [known.tables[kind] for kind in (EXCHANGE_RATES, SUPPLIERS, PRICES) if kind in known.tables]
    for table in (table for table in (*tables, *known.lists) if "currency" in table and len(table)):
        names = currency_column(table)
        if table.kind != EXCHANGE_RATES:
            used.update(names[book.rows[book.rows >= 0]] if table.kind == SUPPLIERS else names)
        if "exchange_rate" in table:
            given, faults = checked(table, "exchange_rate")
            if table.kind == EXCHANGE_RATES:
                table.warnings += [f"{table.problem(*fault).place}: {fault[2]}." for fault in faults]
            rates = dict(zip(names[given > 0][::-1], given[given > 0][::-1].tolist(), strict=True)) | rates
    used -= {""}
    stated = known.layers.get("home_currency") if "home_currency" in known.layers else [""]
    home = next(filter(None, currency_codes(stated)), "")
    unrated = sorted(used - rates.keys() - {home})
    if (rate := known.settings.get("exchange_rate")) and unrated:
        if len(unrated) > 1:
            cure = "Give Suppliers an exchange_rate column" + (
                f", or {known.options.cure('home_currency', 'YOURS')}"
            ) * (not home)
            raise TableError(f"exchange_rate is one figure, but there are {listed(unrated)}. {cure}.")
        rates[unrated.pop()] = rate
    at_par = [name for name in sorted(used) if rates.get(name) == 1] or unrated
    home = home or (at_par[0] if len(at_par) == 1 else "")
    return Currencies(home, rates | {home: 1.0, "": 1.0})
