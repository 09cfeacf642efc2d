"""One column of a table in the report, and the columns that several sheets share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzyinv.face import INPUTS, RESULTS, Field, Floats, Ints
from xl_addin.number_formats import DAYS, MONEY, TEXT, UNITS, number_format

from ..planning import Plan
from .findings import Findings
from .orders import dates_from, texts_of

GENERAL = "General"
WHOLE = "#,##0"
DATE = "yyyy-mm-dd"
ROUNDING = 1e-9
MEASURED = "measured_lost_rate", "measured_lost_rate_low", "measured_lost_rate_high"


@dataclass(frozen=True)
class Column:
    """Values are an array of numbers, or a list of anything. None and NaN leave the cell empty."""

    label: str
    values: Any
    number_format: str = GENERAL
    unit: str = ""
    span: int = 1  # grid columns that it takes on a Page

    @property
    def header(self) -> str:
        return f"{self.label}\n({self.unit})" if self.unit else self.label

    @property
    def is_numeric(self) -> bool:
        return self.number_format not in (GENERAL, TEXT) and "yy" not in self.number_format

    def cells(self, start: int = 0, stop: int | None = None) -> list[Any]:
        values = self.values[start:stop]
        return values.tolist() if isinstance(values, np.ndarray) else list(values)


def units_format(values: Floats) -> str:
    """One decimal, unless every value is whole."""
    finite = values[np.isfinite(values)]
    return UNITS if (np.abs(finite - finite.round()) > ROUNDING).any() else WHOLE


def of_field(field: Field, values: Any) -> Column:
    shown = units_format(values) if number_format(field) in (UNITS, DAYS) else number_format(field)
    return Column(field.label, values, shown, "%" if field.is_share else field.unit)


def results(plan: Plan, items: Ints, *names: str) -> list[Column]:
    """Those of the named results that the plan has."""
    found = plan.results
    return [of_field(RESULTS[name], np.asarray(found[name])[items]) for name in names if name in found]


def inputs(plan: Plan, items: Ints, *names: str) -> list[Column]:
    """Those of the named inputs that were given."""
    values = plan.catalogue.values
    return [of_field(INPUTS[name], values[name][items]) for name in names if name in values]


def quantities(label: str, values: Floats) -> Column:
    return Column(label, values, units_format(values), "units")


def amounts(label: str, values: Floats, unit: str = "") -> list[Column]:
    """A column of money, unless none of it is known."""
    return [] if np.isnan(values).all() else [Column(label, values, MONEY, unit)]


def dates(findings: Findings, label: str, days: Floats) -> Column:
    return Column(label, dates_from(findings.today, days), DATE)


def suppliers(findings: Findings, items: Ints) -> list[Column]:
    names = findings.catalogue.suppliers
    return [Column("Supplier", texts_of(names, items), TEXT, span=2)] if names else []


def item_names(findings: Findings, items: Ints) -> list[Column]:
    """The SKU, its location if it takes that to name an item, and the planner's description if any."""
    picked = items.tolist()
    columns = [Column("SKU", [findings.catalogue.skus[item] for item in picked], TEXT)]
    if findings.catalogue.by_location and (locations := findings.catalogue.locations):
        columns.append(Column("Location", [locations[item] for item in picked], TEXT))
    if findings.descriptions:
        columns.append(Column("Description", [findings.descriptions[item] for item in picked], span=2))
    return columns
