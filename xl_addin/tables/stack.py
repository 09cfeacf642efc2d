"""Several exports of one kind, such as a file for each year, read as one table of lines."""

import re
from dataclasses import replace
from datetime import date
from itertools import chain, combinations

import numpy as np

from fuzzyinv.face import Ints
from xl_addin.wording import counted

from .columns.reshaping import NamedColumns, as_lines, melted, named_columns, unmoved
from .columns.table import InputTable
from .declaration import HISTORY, KINDS
from .history.dating import column_stamps, line_days, year_column
from .history.periods import PERIOD_DAYS, Calendar, spacing_of
from .lines.sifting import counted_lines
from .problems import TableError
from .values.cells import Cell, CellColumn, as_text, numbered, paired
from .values.dates import Stamp
from .values.matching import folded


def stack(parts: list[InputTable]) -> InputTable:
    """The tables as one, with only the lines that count."""
    parts = [part for part in parts if len(part)] or parts[:1]
    table, kind = parts[0], KINDS[parts[0].kind]
    if len(parts) > 1 and not kind.stacks:
        places = " and ".join(part.grid.place for part in parts)
        raise TableError(
            f"{places} each hold {kind.name}. Put their rows in one table, or leave all but one out."
        )
    table = _joined(parts) if len(parts) > 1 else table
    sifted = counted_lines(table) if kind.leaves_out and len(table) else table
    if not kind.by_period:
        return sifted if sifted is table else replace(sifted, whole=table)
    if len(parts) == 1:
        return sifted
    ends = np.cumsum([len(part) * max(len(_whole_periods(part)), 1) for part in parts])
    return _without_repeats(sifted, np.searchsorted(ends, sifted.grid.rows, "right"))


def _year(table: InputTable) -> str:
    """The year of periods such as Jan and Feb, from the name of their sheet or file."""
    for name in (table.grid.sheet, table.grid.name):
        years = re.findall(r"(?<![\d-])(?:19|20)\d\d(?!\d)|(?<=\D-)(?:19|20)\d\d(?!\d)", name)
        if len(years) == 1 and not re.search(r"(?i)(?<![a-z])fy|\d{4}[-_/]\d", name):
            return years[0]
    raise TableError(
        f"{table.grid.place} gives no year for its periods, so it cannot be put in order with the other "
        "exports. Give whole dates, or put its calendar year in its name."
    )


def _as_cell(stamp: Stamp) -> Cell:
    day = date.fromordinal(stamp.value)
    return f"{day:%Y-%m}" if stamp.period == "month" else day


def _whole_periods(table: InputTable) -> dict[int, Stamp]:
    stamps = column_stamps(table) if table.periods else []
    return {index: stamp for index, stamp in zip(table.periods, stamps, strict=True) if not stamp.partial}


def _lines(table: InputTable) -> tuple[NamedColumns, Ints]:
    """A table's columns, and the origins of its lines. One with a column a period is turned into lines."""
    if table.doubt:
        raise table.doubt
    if table.periods:
        stamps = _whole_periods(table)
        days = [_as_cell(s) if s.dated else f"{_year(table)} {table.headers[i]}" for i, s in stamps.items()]
        if len(set(days)) < len(days):
            raise TableError(f"{table.grid.place} names a period twice. Give each its year.")
        columns, origins = melted(table, list(stamps), "date", days, "quantity")
        # Beside periods, the days out of stock are for the whole history, and not for a line.
        return {key: column for key, column in columns.items() if key != "days_out_of_stock"}, origins
    named = named_columns(table)
    if "date" in table and not table.contents[table.index("date")].is_dated and year_column(table) is None:
        (header, column), year = named["date"], _year(table)
        named["date"] = header, [as_text(cell) and f"{year} {as_text(cell)}" for cell in column]
    return named, unmoved(len(table))


def _joined(parts: list[InputTable]) -> InputTable:
    lines, columns = list(map(_lines, parts)), dict[str, tuple[str, CellColumn]]()
    for key in dict.fromkeys(key for named, _ in lines for key in named):
        # A header may say how its figures are meant, which holds only if all the exports say so.
        texts = [named[key][0] for named, _ in lines if key in named]
        cells = (named[key][1] if key in named else [""] * len(rows) for named, rows in lines)
        columns[key] = (
            texts[0] if key != "quantity" or len(set(texts)) == 1 else key,
            list(chain.from_iterable(cells)),
        )
    for which, (_, origins) in enumerate(lines):
        origins[:, 0] = which
    return as_lines(parts, columns, np.concatenate([origins for _, origins in lines]), ("quantity",))


def _without_repeats(table: InputTable, which: Ints) -> InputTable:
    """Exports that overlap may hold the same sales twice, or those of two shops."""
    days = line_days(table)
    dated = {at: np.unique(days[(which == at) & ~np.isnan(days)]) for at in range(len(table.sources))}
    dated = {at: each.astype(np.intp) for at, each in dated.items() if len(each)}
    telling = [at for at, each in dated.items() if len(each) > (1 if table.sources[at].periods else 3)]
    spacings = {at: spacing_of(dated[at]) for at in telling}
    keys = np.zeros(len(table), np.int64)
    for name in ("sku", "location"):
        texts, codes = table.texts(name)
        keys = keys * len(texts) + numbered(map(folded, texts))[1][codes]
    units = np.nan_to_num(table.numbers_at(table.index("quantity"))[0]) if table.kind == HISTORY else None
    wanted = np.ones(len(table), bool)
    finest = min(spacings.values(), key=PERIOD_DAYS.__getitem__, default="")
    fine = np.isin(which, [at for at in spacings if spacings[at] == finest]) & ~np.isnan(days)
    for at, period in spacings.items():
        coarse = (which == at) & ~np.isnan(days)
        if period != finest and units is not None:
            rows, calendar = fine | coarse, Calendar(period, True, 0, 0, int(dated[at][0]) % 7)
            cells = paired(
                table.texts("sku")[1][rows], numbered(calendar.number(days[rows].astype(np.intp)).tolist())[1]
            )
            summed, given = (np.bincount(cells, (units * side)[rows]) for side in (fine, coarse))
            if given.any() and np.isclose(summed, given)[given != 0].mean() > 0.9:
                wanted &= which != at
                table.told.append(
                    f"{table.sources[at].grid.place} only sums up other lines, and was left out."
                )
                del dated[at]
    by = {period: table.sources[at].grid.place for at, period in spacings.items() if at in dated}
    if len(by) > 1 and not table.options.period:
        raise TableError(
            ", and ".join(f"{place} is by the {period}" for period, place in by.items())
            + ". If one only sums up another, leave it out; --sheet picks sheets. "
            f"Otherwise {table.options.cure('period', 'month' if 'month' in by else 'week')}."
        )
    # The export that ends later is the fresher one.
    for old, new in combinations(sorted(dated, key=lambda at: (dated[at][-1], -dated[at][0])), 2):
        start, end = max(dated[old][0], dated[new][0]), dated[old][-1]
        shared = wanted & (days >= start) & (days <= end)
        mine, theirs = shared & (which == old), shared & (which == new)
        if units is None or not np.isin(keys[mine], keys[theirs]).any():
            continue
        both = mine | theirs
        cells = np.unique(keys[both] * (end - start + 1) + days[both] - start, return_inverse=True)[1]
        one, other = (np.bincount(cells, (units * side)[both]) for side in (mine, theirs))
        # The older export may have been made before its last day or period was over.
        last = np.bincount(cells, days[both] == end) > 0
        judged = ((one != 0) | (other != 0)) & (~last | (start == end))
        alike = np.isclose(one, other)[judged]
        places = " and ".join(table.sources[at].grid.place for at in (old, new))
        span = f"{places} both cover {date.fromordinal(start)} to {date.fromordinal(end)}"
        if len(alike) and alike.mean() > 0.75:
            wanted &= ~mine
            count = counted(int(mine.sum()), "line")
            table.warnings.append(f"{span}, with the same sales. {count} of the first were left out.")
        else:
            table.warnings.append(
                f"{span}, with different sales, so they were added together. If both hold the same "
                "sales, export them so that they do not overlap."
            )
    return table.rows_where(wanted)
