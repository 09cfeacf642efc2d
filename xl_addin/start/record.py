"""The record of past plans: a JSON file beside the planning workbook, which only fuzzyinv writes."""

import os
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from fuzzyinv.face import Bools, Floats, Ints

from ..output import atomic_output
from ..tables import Catalogue, TableError

RECORD_FORMAT = 1  # A new layout needs a new number, and the older ones must still be read.
# The days after a plan for which it keeps the demand that it expected until then.
FORECAST_DAYS = np.array([0.0, 7, 14, 21, 28, 35, 42, 56, 91, 182, 364])
# Plans are kept on both sides of a day, so that a trial for another day does not push the real ones out.
_KEPT = 2
_FIGURES = ("on_hand", "on_order", "unit_costs", "forecast")


@dataclass
class PastPlan:
    """The lists and arrays have an entry for each item."""

    day: date
    skus: list[str]
    locations: list[str]
    on_hand: Floats
    on_order: Floats
    unit_costs: Floats
    forecast: Floats  # a column for each of FORECAST_DAYS
    at_risk: Bools
    stock_day: date  # earlier than `day` if the stock had not been exported again
    stock_saved: float  # when its file was saved, in seconds; 0 if it was typed in the workbook
    come: dict[str, float]  # how much of each line in the log had come

    def places(self, catalogue: Catalogue) -> Ints:
        """Where each of today's items stood in this plan, or -1."""
        known = {key: at for at, key in enumerate(zip(self.skus, self.locations, strict=True))}
        keys = zip(catalogue.skus, locations_of(catalogue), strict=True)
        return np.array([known.get(key, -1) for key in keys], np.intp)

    def expected(self, first: date, last: date) -> Floats:
        """The demand from the morning of one day to that of another. NaN beyond what was kept."""
        days = [(first - self.day).days, (last - self.day).days]
        weights = [np.interp(days, FORECAST_DAYS, each, right=np.nan) for each in np.eye(len(FORECAST_DAYS))]
        return self.forecast @ np.diff(weights).ravel()


@dataclass(frozen=True)
class PlanRecord:
    identity: str = field(default_factory=lambda: os.urandom(8).hex())  # which its reports carry
    counts: dict[str, int] = field(default_factory=dict)  # of the order numbers given out, by day
    plans: list[PastPlan] = field(default_factory=list)  # oldest first, and one a day

    def before(self, day: date) -> PastPlan | None:
        return next((plan for plan in reversed(self.plans) if plan.day < day), None)

    def with_plan(self, new: PastPlan, count: int) -> "PlanRecord":
        earlier, later = (
            [p for p in self.plans if p.day < new.day],
            [p for p in self.plans if p.day > new.day],
        )
        plans = [*earlier[-_KEPT:], new, *later[-_KEPT:]]
        return replace(self, counts=self.counts | {str(new.day): count}, plans=plans)


def locations_of(catalogue: Catalogue) -> list[str]:
    return (
        catalogue.locations if catalogue.by_location and catalogue.locations else [""] * len(catalogue.skus)
    )


def record_path(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem}-record.json")


def write_record(path: Path, record: PlanRecord) -> None:
    stored = {"format": RECORD_FORMAT, **vars(record), "plans": list(map(vars, record.plans))}
    with atomic_output(path) as temporary:
        temporary.write_bytes(orjson.dumps(stored, option=orjson.OPT_SERIALIZE_NUMPY))


def read_record(path: Path) -> PlanRecord:
    """A new one if there is no file. Raises `TableError`."""
    try:
        stored = orjson.loads(path.read_bytes())
        if stored["format"] > RECORD_FORMAT:
            raise TableError(
                f"{path.name} is a record of format {stored['format']}, and this version of fuzzyinv reads "
                f"up to format {RECORD_FORMAT}. Upgrade fuzzyinv."
            )
        counts = {day: int(count) for day, count in stored["counts"].items()}
        return PlanRecord(str(stored["identity"]), counts, list(map(_past_plan, stored["plans"])))
    except FileNotFoundError:
        return PlanRecord()
    except OSError as error:
        raise TableError(f"{path} cannot be read: {error.strerror or error}.") from None
    except (ValueError, TypeError, LookupError, AttributeError):
        raise TableError(
            f"{path.name}, the record of past plans, is damaged. Put back a copy, or delete it. The log of "
            "sent orders does not depend on it, but the next report will not say what has changed."
        ) from None


def _past_plan(stored: dict[str, Any]) -> PastPlan:
    count = len(stored["skus"])
    shapes = dict.fromkeys(_FIGURES, (count,)) | {"forecast": (count, len(FORECAST_DAYS))}
    read: dict[str, Any] = {
        name: np.array(stored[name], float).reshape(shape) for name, shape in shapes.items()
    }
    return PastPlan(
        **read,
        day=date.fromisoformat(stored["day"]),
        skus=list(map(str, stored["skus"])),
        locations=[str(stored["locations"][at]) for at in range(count)],
        at_risk=np.array(stored["at_risk"], bool).reshape(count),
        stock_day=date.fromisoformat(stored["stock_day"]),
        stock_saved=float(stored["stock_saved"]),
        come={key: float(units) for key, units in stored["come"].items()},
    )
