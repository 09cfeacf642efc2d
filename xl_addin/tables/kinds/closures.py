"""The Closures table: when each supplier takes no orders. Suppliers may give one closure each too."""

import numpy as np

from fuzzyinv.face import Closures
from xl_addin.wording import listed

from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..days import as_dates, spans
from ..declaration import SUPPLIERS, Kind
from ..known import Known, Part
from ..supply.directory import directory

CLOSURES = "Closures"


def _read(table: InputTable | None, known: Known) -> Part:
    given = [(table, ("start", "end"))] if table is not None and len(table) else []
    if (suppliers := known.tables.get(SUPPLIERS)) is not None and {"closed_from", "closed_until"} & set(
        suppliers.fields
    ):
        given.append((suppliers, ("closed_from", "closed_until")))
    if not given:
        return Part()
    book, problems, found = directory(known), [], []
    own = book.codes(known.layers.labels("supplier") or [""] * len(known.keys))
    for each, names in given:
        start, end, faults = spans(each, names, needed=each is table)
        texts, codes = each.texts("supplier")
        whose = book.codes(texts)[codes]
        for row in np.flatnonzero((whose < 0) & (each is table)).tolist():
            cure = f"use one of {listed(book.names)}" if book.names else "give Items a supplier column"
            faults.append((row, "supplier", f'supplier "{texts[codes[row]]}" supplies no item: {cure}'))
        wrong = np.array([fault[0] for fault in faults], np.intp)
        places, items = known.keys.members(own, whose[wrong])
        problems += known.keys.refusing_rows(each, faults, wrong[places], items)
        rows = np.flatnonzero((whose >= 0) & ~np.isnan(start))
        found.append((np.array(book.names, object)[whose[rows]], as_dates(start[rows]), as_dates(end[rows])))
    columns = list(map(np.concatenate, zip(*found, strict=True)))
    closures = {"closures": Closures(*columns)} if len(columns[0]) else {}
    return Part(problems=problems, clock=known.dated_clock if closures else None, arguments=closures)


def _recognise(seen: Sighting) -> bool:
    """A list of suppliers may give the first and last day of a contract."""
    if (table := seen.table(CLOSURES)) is None or seen.names_items:
        return False
    suppliers = seen.table(SUPPLIERS)
    if suppliers is not None and suppliers.fields.keys() - {"supplier", "closed_from", "closed_until"}:
        return False
    said = seen.title | table.all_words
    return bool(said & {"closed", "holiday", "reason"}) or not table.unread


KIND = Kind(
    CLOSURES,
    "when each supplier takes no orders: supplier, start and end",
    fields=("supplier", "start", "end"),
    required=("supplier", "start", "end"),
    read=_read,
    recognise=_recognise,
    titles=frozenset({"closed"}),
    always=True,
    stacks=True,
    most_rows=100_000,
)
