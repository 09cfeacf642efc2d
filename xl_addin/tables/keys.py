"""Which items there are, and which item a row means. An item is an SKU, or an SKU at a location."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from fuzzyinv.face import Bools, Ints
from xl_addin.wording import counted, listed

from .columns.headers import Header
from .columns.table import InputTable
from .declaration import ITEMS, KINDS
from .faults import RowFault, shifted_rows
from .options import loosely
from .problems import Caution, Problem, TableError
from .values.cells import as_text, error_message, first_rows, is_error, numbered, paired
from .values.matching import AMBIGUOUS, UNKNOWN, folded, match

# Why a row with a known SKU has no item: it is at a location that Items lacks, or could be at several.
ELSEWHERE, SEVERAL = -3, -4
_SHELF = re.compile(r"[A-Za-z]{0,2}[-./ ]?\d{1,3}(?:[-./ ][A-Za-z\d]{1,3})+|[A-Za-z]\d\d?[A-Za-z]\d*")
_FAULTS_SHOWN = 3  # of one item in one table


@dataclass(frozen=True, eq=False)
class Keys:
    """The items. Each has a place among `skus` and `sites`, and a row in the one of `homes` that named it."""

    skus: list[str]
    sites: list[str]
    sku: Ints
    site: Ints
    homes: list[InputTable]
    home: Ints
    row: Ints
    blank: Bools  # empty rows, which only ranges keep
    by_location: bool  # whether it takes the location to name an item; a shelf address does not

    @classmethod
    def of_rows(cls, table: InputTable) -> "Keys":
        """An item for each row."""
        rows = np.arange(len(table))
        skus, sku = table.texts("sku") if "sku" in table else ([f"row {n}" for n in table.grid.rows], rows)
        sites, site = table.sites()
        several = len(skus) < len(table) and bool(paired(sku, site).max() >= len(skus))
        return cls(skus, sites, sku, site, [table], np.zeros(len(rows), np.int8), rows, table.blank, several)

    @classmethod
    def of_tables(cls, tables: Sequence[InputTable], sited: Sequence[InputTable], fixed: int = 0) -> "Keys":
        """An item for each SKU that any table has, and for each of its locations in those that are `sited`.

        If `fixed` is given, only that many of the first tables can bring a location that is new.
        """
        skus, sites, found = list[str](), [""], np.zeros((4, 0), np.intp)
        for at, table in enumerate(tables):
            names, codes = table.texts("sku")
            texts, where = table.sites() if table in sited else ([""], np.zeros_like(codes))
            rows = first_rows(paired(codes, where))
            usual = names if table.kind == ITEMS else _commonest_spellings(table)
            sku = _places(usual, skus, True)[codes[rows]]
            site = np.where([not text for text in texts], 0, _places(texts, sites, at < fixed or not fixed))
            site = site[where[rows]]
            # With no location, a row adds an item only for an SKU that has none yet.
            new = (sku >= 0) & ((site > 0) | ((site == 0) & ~np.isin(sku, [*found[0], *sku[site > 0]])))
            found = np.hstack([found, np.stack([sku, site, np.full(len(rows), at), rows])[:, new]])
            found = found[:, first_rows(paired(found[0], found[1]))]
        if not found.size:
            raise TableError(f"{tables[0].column_place(tables[0].index('sku'))} holds no SKU.")
        sku, site, home, row = found
        return cls(skus, sites, sku, site, list(tables), home, row, np.zeros(len(sku), bool), bool(sited))

    def __len__(self) -> int:
        return len(self.sku)

    @cached_property
    def names(self) -> list[str]:
        """Each item's SKU."""
        is_same = len(self.skus) == len(self) and bool((self.sku == np.arange(len(self))).all())
        return self.skus if is_same else [self.skus[at] for at in self.sku.tolist()]

    @cached_property
    def firsts(self) -> Ints:
        """The items that do not repeat an earlier one's SKU and location."""
        return first_rows(paired(self.sku, self.site))

    @cached_property
    def first_of_sku(self) -> Ints:
        found = np.full(len(self.skus), -1)
        found[self.sku[::-1]] = np.arange(len(self))[::-1]
        return found

    def at(self, skus: Ints, sites: Ints) -> Ints:
        """The item of each place among `skus` and `sites`, or -1."""
        width = np.int64(len(self.sites))
        pairs, wanted = (self.sku.astype(np.int64) * width + self.site)[self.firsts], skus * width + sites
        order = np.argsort(pairs)
        at = order[np.minimum(np.searchsorted(pairs, wanted, sorter=order), len(pairs) - 1)]
        return np.where((skus >= 0) & (sites >= 0) & (pairs[at] == wanted), self.firsts[at], -1)

    def nearest(self, skus: Ints, sites: Ints) -> Ints:
        """As `at`, but an SKU that has only one location is found from any."""
        found, alone = self.at(skus, sites), np.bincount(self.sku[self.firsts], minlength=len(self.skus)) == 1
        skus, known = np.maximum(skus, 0), skus >= 0
        return np.where((found < 0) & known & alone[skus], self.first_of_sku[skus], found)

    @staticmethod
    def members(codes: Ints, wanted: Ints) -> tuple[Ints, Ints]:
        """Each place in `wanted`, once with each item that has its code."""
        order = np.argsort(codes, kind="stable")
        start, end = (np.searchsorted(codes[order], wanted, side) for side in ("left", "right"))
        place = np.repeat(np.arange(len(wanted)), np.where(wanted < 0, 0, end - start))
        return place, order[start[place] + np.arange(len(place)) - np.searchsorted(place, place)]

    def at_their_sites(self, table: InputTable, rows: Ints, items: Ints) -> tuple[Ints, Ints]:
        """The pairs in which the row names the item's location, or none."""
        if not self.shares_sites(table):
            return rows, items
        sites, codes = table.sites()
        kept = np.array([not site for site in sites])[codes[rows]]
        kept |= match(sites, self.sites)[codes[rows]] == self.site[items]
        return rows[kept], items[kept]

    def plus(self, skus: list[str], sku: Ints, site: Ints, models: Ints) -> "Keys":
        """With more items. A message about one points at the row of its model."""
        more = {"sku": sku, "site": site, "home": self.home[models], "row": self.row[models]}
        arrays: Any = {name: np.append(getattr(self, name), each) for name, each in more.items()}
        return replace(self, skus=skus, blank=np.append(self.blank, np.zeros(len(sku), bool)), **arrays)

    def without_lines(self) -> "Keys":
        """The same, holding on to only the rows that named an item, so that a large export can be freed."""
        homes, row = list(self.homes), self.row.copy()
        for at, table in enumerate(homes):
            if table.kind != ITEMS:
                rows, row[self.home == at] = np.unique(row[self.home == at], return_inverse=True)
                kept = table.rows_where(np.isin(np.arange(len(table)), rows))
                homes[at] = replace(kept, grid=replace(kept.grid, contents=None), whole=None)
        return replace(self, homes=homes, row=row)

    def label(self, item: int) -> str:
        """An item's name in a message."""
        site = self.sites[self.site[item]]
        return f"{self.names[item]} at {site}" if self.by_location and site else self.names[item]

    def listed(self, items: Ints) -> str:
        """Such as "2 items (A, B)"."""
        return f"{counted(len(items), 'item')} ({listed(map(self.label, items.tolist()), 3)})"

    def refusing(self, problem: Problem, items: Ints) -> list[Problem]:
        """A fault of another table, once for each item that depends on its row, or by itself if none does."""
        return [replace(problem, item=item, sku=self.names[item]) for item in items.tolist()] or [problem]

    def refusing_rows(
        self, table: InputTable, faults: Iterable[RowFault], rows: Ints, items: Ints
    ) -> list[Problem]:
        """A table's faults, where each of `rows` is paired with an item that depends on it."""
        touched: dict[int, list[int]] = {}
        for row, item in zip(rows.tolist(), items.tolist(), strict=True):
            touched.setdefault(row, []).append(item)
        return [
            problem
            for row, column, message in sorted(dict.fromkeys(faults), key=lambda fault: fault[0])
            for problem in self.refusing(
                table.problem(row, column, f"in {table.kind}, {message}"),
                np.array(touched.get(row, []), np.intp),
            )
        ]

    def with_location(self, table: InputTable) -> InputTable:
        """Under any header, a column that holds the names of the items' locations is the table's own."""
        if "location" in table or "location" not in KINDS[table.kind].fields or not any(self.sites):
            return table
        header = loosely(self._sited.headers[self._sited.index("location")])
        names = {folded(site) for site in self.sites if any(map(str.isalpha, site)) and len(site) > 1}
        for index in table.unread:
            if not table.options.ignores(table.headers[index]):
                column = table.grid.columns[index]
                cells = {folded(as_text(cell)) for cell in islice(column, 0, None, 1 + len(column) // 999)}
                if loosely(table.headers[index]) == header or 2 * len(names & cells) > len(names):
                    return replace(
                        table, fields=table.fields | {"location": (index, Header("location", rank=1))}
                    )
        return table

    @property
    def _sited(self) -> InputTable:
        return next(table for table in self.homes if "location" in table)

    def shares_sites(self, table: InputTable) -> bool:
        """Whether a table's rows are to be matched by their location too."""
        ours = list(filter(None, self.sites))
        theirs = list(filter(None, table.sites()[0])) if ours else []
        if not theirs or (match(theirs, self.sites) >= 0).any():
            return bool(theirs)
        many = len(ours) > max(2 * len(theirs), 5)
        are_shelves = len(self.firsts) == len(self.skus) and (many or all(map(_SHELF.fullmatch, ours)))
        if are_shelves or self._sited.sources:  # Those are named only by the headers of columns of stock.
            return False
        cure = table.options.renaming(self._sited.headers[self._sited.index("location")], "ignore")
        raise TableError(
            f"{table.column_place(table.index('location'))} holds {listed(theirs)}, and Items has none of "
            f"them: it has {listed(ours)}. Spell them alike. Or, if each row of Items stands for all "
            f"locations together, {cure}."
        )

    def find(self, table: InputTable, by_site: bool | None = None) -> "Owners":
        """Each row's item, with no word on the rows that have none."""
        names, codes = table.texts("sku")
        places = match(names, self.skus)
        places[[at for at, name in enumerate(names) if is_error(name)]] = UNKNOWN
        firsts, only = self.firsts, np.full(len(self.skus), SEVERAL)
        counts = np.bincount(self.sku[firsts], minlength=len(only))
        alone = firsts[counts[self.sku[firsts]] == 1]
        only[self.sku[alone]], only[counts == 0] = alone, ELSEWHERE
        found = np.where(places < 0, places, only[np.maximum(places, 0)])[codes]
        if self.shares_sites(table) if by_site is None else by_site:
            theirs, where = table.sites()
            sites, empty = match(theirs, self.sites), np.array([not site for site in theirs])
            sites[empty] = self.sites.index("") if "" in self.sites else UNKNOWN
            skus = places[codes]
            at = self.at(skus, sites[where])
            # Where either side leaves the location empty, the SKU alone must do.
            everywhere = np.array([not site for site in self.sites])[self.site]
            unsaid = empty[where] | (skus < 0) | ((found >= 0) & everywhere[np.maximum(found, 0)])
            found = np.where(at >= 0, at, np.where(unsaid, found, ELSEWHERE))
        return Owners(self, table, found, places)


def _places(names: list[str], known: list[str], grow: bool) -> Ints:
    """Each name's place among the `known`, which may `grow` by those that are new."""
    places = match(names, known)
    fresh = [at for at in np.flatnonzero(places == UNKNOWN).tolist() if grow and names[at]]
    fresh = [at for at in fresh if not is_error(names[at])]
    added, codes = numbered(names[at] for at in fresh)
    places[fresh] = len(known) + codes
    known += added
    return places


def _commonest_spellings(table: InputTable) -> list[str]:
    """In lines, SKUs that differ only in letter case or spaces are one item."""
    names, codes = table.texts("sku")
    _, same = numbered(map(folded, names))
    chosen: dict[int, str] = {}
    for at in np.argsort(-np.bincount(codes), kind="stable").tolist():
        chosen.setdefault(same[at], names[at])
    usual = [chosen[key] for key in same.tolist()]
    if merged := [name for name, own in zip(names, usual, strict=True) if name != own]:
        text = f"SKUs that differ only in letter case or spaces were added together: {listed(merged)}."
        table.warnings.append(Caution(f"{table.grid.place}: {text}", share=len(merged) / len(names)))
    return usual


@dataclass(frozen=True, eq=False)
class Owners:
    """The items of a table's rows."""

    keys: Keys
    table: InputTable
    items: Ints  # of each row; below 0 if it has none, or several
    _skus: Ints  # the place among the items' SKUs of each distinct SKU of the table

    def pairs(self, rows: Ints | None = None) -> tuple[Ints, Ints]:
        """Rows and their items, where a row with no location serves all the locations of its SKU."""
        rows = np.arange(len(self.items)) if rows is None else rows
        own, shared = rows[self.items[rows] >= 0], rows[self.items[rows] == SEVERAL]
        if not len(shared):
            return own, self.items[own]
        place, items = Keys.members(self.keys.sku, self._sku_of(shared))
        rows, items = np.append(own, shared[place]), np.append(self.items[own], items)
        return np.sort(rows), items[np.argsort(rows, kind="stable")]

    def or_else(self, items: Bools) -> "Owners":
        """A row that could have several items has the one of them that is marked, if only one is."""
        marked, only = np.flatnonzero(items), np.full(len(self.keys.skus), SEVERAL)
        marked = marked[np.bincount(self.keys.sku[marked])[self.keys.sku[marked]] == 1]
        only[self.keys.sku[marked]] = marked
        rows, found = np.flatnonzero(self.items == SEVERAL), self.items.copy()
        found[rows] = only[self._sku_of(rows)]
        return replace(self, items=found)

    def _sku_of(self, rows: Ints) -> Ints:
        return self._skus[self.table.texts("sku")[1][rows]]

    def named(self) -> Bools:
        """The items that some row belongs to, or may."""
        named = np.isin(self.keys.sku, self._sku_of(np.flatnonzero(self.items == SEVERAL)))
        named[self.items[self.items >= 0]] = True
        return named

    def strays(self, depends: Bools | None = None, shared: bool = False) -> list[Problem]:
        """The rows that have no item. Unless they may be `shared`, those that could have several too.

        Of the items that `depends` on the table, those are refused that a row may or may not belong to.
        """
        table, keys, problems = self.table, self.keys, self._unknown_skus()
        if (elsewhere := self.items == ELSEWHERE).any():
            sites, codes = table.sites()
            which = listed(sites[at] for at in np.unique(codes[elsewhere]).tolist())
            text = (
                f"has {counted(int(elsewhere.sum()), 'row')} at a location where Items does not "
                "list that SKU."
            )
            index = table.index("location" if "location" in table else "sku")
            table.warn(index, f"{text} They were left out: {which}.", share=float(elsewhere.mean()))
        if not shared and len(rows := np.flatnonzero(self.items == SEVERAL)):
            cure = "fill in its location" if "location" in table else "add a location column"
            message = f"in {table.kind}, this SKU could be at any of its locations in Items: {cure}"
            firsts, items = self.pairs(rows[np.unique(self._sku_of(rows), return_index=True)[1]])
            for row, item in zip(firsts.tolist(), items.tolist(), strict=True):
                if depends is None or depends[item]:
                    problems.append(table.problem(row, "sku", message, item, keys.names[item]))
            text = f"{counted(len(rows), 'row')} could belong to several locations, and none was guessed at"
            table.warnings.append(Caution(f"{table.grid.place}: {text}: {cure}.", items))
        return problems

    def _unknown_skus(self) -> list[Problem]:
        table, lost, problems = self.table, np.flatnonzero(self._skus < 0).tolist(), []
        if not lost:
            return []
        names, codes = table.texts("sku")
        counts, firsts = np.bincount(codes), first_rows(codes)
        for at in lost:
            name = names[at]
            if is_error(name):
                cause = error_message("sku", name)
            elif self._skus[at] == AMBIGUOUS:
                cause = f'sku "{name}" is like several items and the same as none: spell it as one of them'
            elif name:
                cause = f'sku "{name}" is not among the items: add it there, or mend its spelling'
            elif 5 * counts[at] > max(len(codes), 5):
                place = table.problem(firsts[at], "sku", "").place
                raise TableError(f"{place}: sku is empty here and on many more rows. Repeat it on every row.")
            else:
                cause = "sku is empty: fill it in on every row"
            rows = f"{counted(counts[at], 'row')} of {table.kind}"
            problems.append(table.problem(firsts[at], "sku", f"{cause} ({rows} left out)", None, name))
        text = (
            f"{table.grid.place}: {counts[lost].sum():,} of the {table.kind} rows belong to no item and "
            f"were left out: {listed(names[at] or '(no SKU)' for at in lost)}."
        )
        table.warnings.append(Caution(text, share=counts[lost].sum() / len(codes)))
        return problems

    def spoiled(self, faults: Iterable[RowFault]) -> Bools:
        """The items that have a faulty row."""
        rows = np.array([fault[0] for fault in faults], np.intp)
        return np.isin(np.arange(len(self.keys)), self.pairs(rows)[1])

    def refusals(self, faults: Iterable[RowFault], depends: Bools | None = None) -> list[Problem]:
        """A table's faults, at most a few an item. They refuse the items that `depends` on the table."""
        by_row: dict[int, list[RowFault]] = {}
        for fault in dict.fromkeys(faults):
            by_row.setdefault(int(fault[0]), []).append(fault)
        by_item: dict[int, list[RowFault]] = {}
        for row, item in np.transpose(self.pairs(np.array(sorted(by_row), np.intp))).tolist():
            by_item.setdefault(item, []).extend(by_row[row])
        table, problems = self.table, []
        for item, found in by_item.items():
            refused, sku = item if depends is None or depends[item] else None, self.keys.names[item]
            for count, (row, column, message) in enumerate(found[:_FAULTS_SHOWN], 1):
                if count == _FAULTS_SHOWN < len(found):
                    message += f" (and {len(found) - count:,} more faults for this SKU)"
                problems.append(table.problem(row, column, f"in {table.kind}, {message}", refused, sku))
        return list(dict.fromkeys(problems))

    def problems(
        self, faults: Iterable[RowFault], depends: Bools | None = None, shared: bool = False
    ) -> list[Problem]:
        """All that is wrong with the table's rows: those with no item, shifted ones, and these faults."""
        return self.strays(depends, shared) + self.refusals([*faults, *shifted_rows(self.table)], depends)
