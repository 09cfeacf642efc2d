"""How bad input is reported."""

from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, floats
from .fields import SMALLEST, Field

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be planned. The message names the field, the value and the cure."""


@dataclass(frozen=True)
class Fault:
    """Why one item, counted from 0, was refused."""

    item: int
    field: str
    value: float | str
    message: str


def numbers(name: str, values: ArrayLike | None, dimensions: int = 1) -> Floats:
    """An argument as numbers, or an error that names it."""
    try:
        array = floats(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold only numbers: {error}") from None
    if array.ndim > dimensions:
        raise InputError(f"{name} must have one entry for each item, not the shape {array.shape}")
    return array


def listed_by_item(entry: str, item: ArrayLike, **named: ArrayLike) -> list[Any]:
    """The columns of a list whose entries belong to items: their positions, and then the named numbers."""
    columns = [np.array(numbers(name, values), ndmin=1) for name, values in ({"item": item} | named).items()]
    try:
        rows, *others = np.broadcast_arrays(*columns)
    except ValueError:
        raise InputError(f"item, {' and '.join(named)} must have one entry for each {entry}") from None
    if not np.all((rows >= 0) & (rows < 2**53) & (rows == np.floor(rows))):
        raise InputError("item must hold the positions of items, counted from 0")
    return [rows.astype(np.intp), *others]


def day_numbers(name: str, dates: Any) -> Floats:
    """Days since 1970, with NaN for a missing date. numpy would read a plain number as a date too."""
    given = np.asarray(dates)
    try:
        if given.dtype.kind != "M":
            for each in set(given.ravel().tolist()) - {None, ""}:
                date.fromisoformat(str(each)[:10].ljust(10))
        days = given.astype("datetime64[D]")
    except ValueError as error:
        raise InputError(f"{name} must hold dates, such as 2027-03-01: {error}") from None
    return np.where(np.isnat(days), np.nan, days.astype(np.int64))


def check_list(name: str, given: object, kind: type, count: int) -> None:
    if not isinstance(given, kind) or np.max(getattr(given, "item", -1), initial=-1) >= count:
        article = "an" if kind.__name__[0] == "O" else "a"
        raise InputError(f"{name} must be {article} {kind.__name__} whose items are from 0 to {count - 1}")


def checked(value: object, kind: type[T], name: str) -> T:
    """An argument that must be one of our classes."""
    if not isinstance(value, kind):
        cure = "write History(demand, period_days)" if name == "history" else "get one from solve or evaluate"
        raise InputError(f"{name} must be a {kind.__name__}: {cure}")
    return value


def all_allowed(field: Field, values: Floats) -> bool:
    """The quick check for clean input. NaN spreads to both extremes, so it fails too."""
    if not values.size:
        return True
    least, most = (values.item(),) * 2 if values.size == 1 else (values.min(), values.max())
    well_inside = field.low + SMALLEST < least and most < field.high
    return bool(well_inside or (field.allows(least) and field.allows(most)))


def out_of_limits(field: Field, values: Floats, optional: bool = False) -> list[Fault]:
    if all_allowed(field, values):
        return []
    values = values.ravel()
    bad = ~field.allows(values)
    if optional:
        bad &= ~np.isnan(values)
    found = zip(np.flatnonzero(bad).tolist(), values[bad].tolist(), strict=True)
    return [Fault(item, field.name, value, field.complaint(value)) for item, value in found]


def out_of_order(small_name: str, small: Floats, large_name: str, large: Floats) -> list[Fault]:
    bad = small > large
    if not bad.any():
        return []
    small, large = (np.broadcast_to(values, bad.shape).ravel() for values in (small, large))
    return [
        Fault(
            item,
            small_name,
            float(small[item]),
            f"{small_name} ({small[item]:.12g}) must not be above {large_name} ({large[item]:.12g})",
        )
        for item in np.flatnonzero(bad).tolist()
    ]


def raise_any(faults: list[Fault]) -> None:
    if faults:
        raise InputError("; ".join(fault.message for fault in faults[:5]))
