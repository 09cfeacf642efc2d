"""Works out what each export holds, from its own headers and from what it shares with the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..aliases import with_one_code
from ..columns.headers import is_sku
from ..columns.layout import likeliest_table, no_table, own_history, table_of
from ..columns.sighting import Sighting
from ..columns.table import InputTable
from ..declaration import (
    FORECAST,
    HISTORY,
    ITEMS,
    KINDS,
    LABELS,
    LOTS,
    ORDER_HEADERS,
    SETTINGS_TABLE,
    SUPPLIERS,
    kind_named,
)
from ..formats import Book
from ..grid import Grid
from ..kinds.lots import lists_lots
from ..kinds.order_headers import with_order_headers
from ..known import Terms
from ..options import Options, quoted
from ..problems import Caution, NoInput, TableError
from ..settings import merged
from ..values.matching import match
from .doubts import (
    by_its_name,
    location_columns,
    names_supplier,
    other_lines,
    refuse_takings,
    shared_column,
    stock_column,
    unread_figures,
)
from .planning_workbook import plan_format
from .recipe import Export, Recipe, Shelf, exported_options
from .sheets import reserved_for, settings_sheet, sheet_choice, sheet_named

_OURS = "it holds the results of a plan that fuzzyinv made, not its input."


@dataclass(frozen=True)
class Candidate:
    """A sheet or a text file, and what has been made of it so far."""

    book: Book
    grid: Grid
    given: str | None  # its kind, if the planner has said
    named: bool  # whether they have asked for this very sheet or file
    table: InputTable | None = None
    unused: str = ""  # why it is left out

    def holds(self, *kinds: str) -> bool:
        return self.table is not None and not self.unused and self.table.kind in kinds


def sort_exports(
    files: Sequence[tuple[str | None, Path]],
    terms: Terms,
    sheets: Sequence[str],
    encoding: str | None,
    shelf: Shelf,
) -> Recipe:
    """`files` pairs each path with its kind, if the planner has said. Their order changes nothing."""
    found, warnings = _candidates(files, sheets, encoding, shelf)
    settings = terms.settings
    for book in dict.fromkeys(each.book for each in found):
        settings = merged(settings_sheet(book, None, shelf.options), settings)
    found = _recognised(found, exported_options(settings))
    for each in (each for each in found if each.holds(SETTINGS_TABLE)):
        settings = merged(
            settings_sheet(each.book, each.grid.sheet or None, shelf.options, search=True), settings
        )
    if rules := _by_shared_codes(found):
        settings = merged({"column": "\n".join(f"{header}=sku" for header in rules)}, settings)
        found = _recognised(found, exported_options(settings))
    if rules := [
        header for table in _tables(found, ITEMS) for header in location_columns(table, _sites(found))
    ]:
        settings = merged({"column": "\n".join(f"{header}=on_hand" for header in rules)}, settings)
        found = _recognised(found, exported_options(settings))
    found = _needed([each for each in found if not each.holds(SETTINGS_TABLE)], exported_options(settings))
    exports, has_sales = [], any(each.holds(HISTORY) for each in found)
    for each in found:
        table, book = each.table, each.book
        if table is None or each.unused:
            cause = each.unused or "it holds no table that a plan uses."
            warnings.append(Caution(f"{each.grid.place} was left out, as {cause}", share=1 / len(book.shown)))
            continue
        refuse_takings(table)
        if has_sales and (header := stock_column(table)):
            settings = merged(settings, {"column": f"{header}=on_hand"})
        else:
            warnings += unread_figures(table)
        sheet = table.grid.sheet if book.shown != [table.grid.sheet] else ""
        exports.append(Export(table.kind, book.path, sheet, encoding if book.sheets == [""] else None))
        if _has_periods(table):
            exports.append(replace(exports[-1], kind=HISTORY))
    return Recipe(exports, replace(terms, settings=settings, warnings=warnings))


def _has_periods(table: InputTable) -> bool:
    within = own_history(table) if table.kind == ITEMS and "weekly_sd" not in table else None
    return within is not None and bool(within.periods)


def _candidates(
    files: Sequence[tuple[str | None, Path]], sheets: Sequence[str], encoding: str | None, shelf: Shelf
) -> tuple[list[Candidate], list[str]]:
    distinct = {path.resolve(): (kind, path) for kind, path in sorted(files, key=lambda file: bool(file[0]))}
    ordered = sorted(distinct.values(), key=lambda file: (file[1].name.casefold(), file[1].resolve()))
    shelf.expect(path for _, path in ordered)
    chosen, found, warnings = {name: kind for kind, name in map(sheet_choice, sheets)}, [], list[str]()
    for given, path in ordered:
        try:
            book = shelf.open(path, encoding, [given])
        except NoInput as error:
            if given or len(ordered) == len(warnings) + 1:
                raise
            warnings.append(f"{error} It was left out.")
            continue
        if plan_format(book):
            cure = f"To plan it, run fuzzyinv plan {quoted(str(path))}"
            raise TableError(f"{path.name} is a planning workbook, not an export. {cure}")
        picked = {sheet: kind for name, kind in chosen.items() if (sheet := sheet_named(book, name))}
        # A template's other sheets hold examples.
        shown = [name for name in book.shown if not book.version or kind_named(name)] or book.shown[:1]
        for name in picked or shown:
            if (
                name in picked
                or len(shown) == 1
                or (kind_named(name) != SETTINGS_TABLE and len(book.grid(name).rows))
            ):
                named = name in picked or bool(given and len(shown) == 1)
                found.append(Candidate(book, book.grid(name), picked.get(name) or given, named))
    for name in chosen:
        if not any(sheet_named(each.book, name) for each in found):
            raise TableError(f'None of the files has a sheet "{name}".')
    if not found:
        raise TableError(f"{ordered[0][1].name} is empty. Export or save it again.")
    return found, warnings


def _recognised(found: list[Candidate], options: Options) -> list[Candidate]:
    found = [_with_table(each, each.grid, options) for each in found]
    reports = {each.book for each in found if each.unused == _OURS and each.grid.sheet == each.book.shown[0]}
    found = [
        replace(each, table=None, unused=_OURS) if each.book in reports else each
        for each in found
        if each.book not in reports or each.grid.sheet == each.book.shown[0]
    ]
    # A table of dated rows that is nothing by itself may hold the order headers for the lines in another.
    for at, head in enumerate(found):
        is_whole = head.table is not None and head.table.is_sure and not head.table.sources
        is_bare = (
            head.holds(ITEMS, SUPPLIERS)
            and head.table is not None
            and not head.table.fields.keys() & {"on_hand", "unit_cost"}
        )
        if (
            head.given not in (None, ORDER_HEADERS)
            or head.unused
            or (is_whole and not is_bare and not head.given)
        ):
            continue
        if len(found) > 1 and (table := table_of(head.grid, ORDER_HEADERS, options)) is not None:
            for other, lines in enumerate(found):
                if (
                    other != at
                    and not lines.unused
                    and (grid := with_order_headers(lines.grid, [table], options)) is not lines.grid
                ):
                    joined = _with_table(lines, grid, options)
                    if joined.table is not None and KINDS[joined.table.kind].leaves_out:
                        found[at], found[other] = replace(head, table=table), joined
    return found


def _with_table(each: Candidate, grid: Grid, options: Options) -> Candidate:
    seen, among_sheets = Sighting(grid, options), len(each.book.shown) > 1
    try:
        named = reserved_for(grid.sheet) if among_sheets else None
        kind = each.given or (named if named and seen.table(named) is not None else seen.kind())
        table = seen.table(kind) if kind else None
    except NoInput:
        if each.named:
            raise
        return replace(each, table=None, unused=_OURS)
    meant = next((name for name in KINDS if KINDS[name].titles & seen.title), None)
    if meant and not each.given and kind in (None, ITEMS) and not (seen.listed - {"sku", *LABELS}):
        if (table := seen.table(meant)) is None:
            cause = f"its name says {meant}, but {no_table(grid, meant, options)}"
            return replace(each, table=None, unused=cause)
        kind = meant
    is_keyless = (
        table is not None and kind == ITEMS and among_sheets and "sku" not in table and not each.named
    )
    return replace(
        each,
        table=None if is_keyless or (among_sheets and not each.named and not len(table or ())) else table,
    )


def _skus(tables: list[InputTable]) -> list[str]:
    sound = (table for table in tables if "sku" in table and not table.doubt)
    return list(dict.fromkeys(name for table in sound for name in table.texts("sku")[0] if name))


def _tables(found: list[Candidate], *kinds: str) -> list[InputTable]:
    return [each.table for each in found if each.table is not None and each.holds(*kinds)]


def _sites(found: list[Candidate]) -> list[str]:
    return [site for table in _tables(found, HISTORY) if not table.doubt for site in table.sites()[0] if site]


def _by_shared_codes(found: list[Candidate]) -> list[str]:
    """The headers that hold SKUs, as their values are the SKUs of another table."""
    sales, lists = _tables(found, HISTORY), _tables(found, ITEMS)
    sold, rules = _skus(sales), []
    stocked = _skus([table for table in lists if table.fields.keys() - {"sku", "location"}])
    for table in sales:
        if stocked and not table.is_sure and not (sold and (match(stocked, sold) >= 0).any()):
            rules += [shared_column(table, stocked)]
    matched = bool(sold) and (match(_skus(lists), sold) >= 0).any()
    for each in (
        each for each in found if sold and not each.unused and (each.table is None or each.holds(ITEMS))
    ):
        if each.table is None or not (match(_skus([each.table]), sold) >= 0).any():
            rows = each.table or likeliest_table(each.grid, ITEMS, sales[0].options)
            header = None if rows is None else shared_column(rows, sold)
            if not (header or matched) and each.table is not None:
                other = shared_column(sales[0], _skus([each.table]))
                header = other if other and is_sku(other) else None
            rules.append(header)
    return list(dict.fromkeys(filter(None, rules)))


def _needed(found: list[Candidate], options: Options) -> list[Candidate]:
    """Says why each table that the plan does not need is left out. What is missing or in doubt is raised."""
    for each in found:
        if each.table is None and (
            each.named or (each.given and not any(o.book is each.book and o.table is not None for o in found))
        ):
            raise _unknown(each, options)
    for step in (
        _by_their_names,
        _lots_beside_stock,
        _without_other_lines,
        _without_doubtful,
        _without_unrelated,
    ):
        found = step(found)
    if not any(each.holds(HISTORY, FORECAST) for each in found):
        unknown = [each for each in found if each.table is None]
        gives_demand = any("annual_demand" in table or _has_periods(table) for table in _tables(found, ITEMS))
        worst = max(unknown, key=lambda each: (not each.unused, len(each.grid.rows)), default=None)
        if (
            worst
            and not gives_demand
            and not any(each.book is worst.book and each.table is not None for each in found)
        ):
            raise _unknown(worst, options)
    return found


def _by_their_names(found: list[Candidate]) -> list[Candidate]:
    """Beside plain sales, a table goes by its name."""
    kinds = [
        None
        if each.table is None or each.given or each.named
        else by_its_name(each.table, len(each.book.shown) > 1)
        for each in found
    ]
    if not any(each.holds(HISTORY) and not kind for each, kind in zip(found, kinds, strict=True)):
        return found
    return [
        replace(each, table=table_of(each.grid, kind, each.table.options) or each.table)
        if kind and each.table is not None
        else each
        for each, kind in zip(found, kinds, strict=True)
    ]


def _lots_beside_stock(found: list[Candidate]) -> list[Candidate]:
    """Beside another list of stock, one by lot is its detail."""
    stocks = [table for table in _tables(found, ITEMS) if "on_hand" in table and not table.doubt]
    lots = [table for table in stocks if "expiry_date" in table and lists_lots(table)]
    return [
        replace(each, table=table_of(each.grid, LOTS, each.table.options) or each.table)
        if each.table is not None and each.table in lots and len(lots) < len(stocks) and not each.given
        else each
        for each in found
    ]


def _leave_out(found: list[Candidate], reasons: list[str]) -> list[Candidate]:
    return [replace(each, unused=each.unused or reason) for each, reason in zip(found, reasons, strict=True)]


def _without_other_lines(found: list[Candidate]) -> list[Candidate]:
    """A shop's only lines are its sales, whatever they are called."""
    plain = any(not names_supplier(table) for table in _tables(found, HISTORY))
    reasons = []
    for each in found:
        other = "" if each.table is None or each.given or each.named else other_lines(each.table, plain)
        reasons.append(
            other
            and f"it seems to hold {other}."
            + " If they are sales, give it with --history." * (each.holds(HISTORY) and "pivot" not in other)
        )
    left = _leave_out(found, reasons)
    return left if any(each.holds(HISTORY) for each in left) else found


def _without_doubtful(found: list[Candidate]) -> list[Candidate]:
    """Beside a table that is plainly of its kind, one that only may be is not needed."""
    sure = {t.kind for t in _tables(found, *KINDS) if len(t) and t.is_sure}
    if any("annual_demand" in table for table in _tables(found, ITEMS)) and not any(
        t.guessed for t in _tables(found, HISTORY)
    ):
        sure.add(HISTORY)
    reasons = []
    for each in found:
        table = None if each.named else each.table
        is_unsure = table is not None and table.kind in sure and not table.is_sure
        # A list with stock is needed, so its doubt is asked.
        if table is None or not is_unsure or "on_hand" in table:
            reasons.append("")
        else:
            reasons.append(
                f"it is not plainly {table.kind}. If it is, give it with {KINDS[table.kind].option}."
            )
    return _leave_out(found, reasons)


def _without_unrelated(found: list[Candidate]) -> list[Candidate]:
    """A list with none of the SKUs that were sold is of something else, such as customers."""
    sales, reasons = _tables(found, HISTORY), []
    lists = _tables(found, ITEMS)
    coded = dict(zip([*sales, *lists], with_one_code([*sales, *lists]), strict=True))
    sold = _skus([coded[table] for table in sales])
    for each in found:
        table, cause = None if each.table is None else coded.get(each.table), ""
        if (
            sold
            and table is not None
            and each.holds(ITEMS)
            and len(table)
            and "annual_demand" not in table
            and not table.doubt
        ):
            if "sku" not in table:
                cause = "it has no column of SKUs."
            elif not (match(table.texts("sku")[0], sold) >= 0).any():
                cause = (
                    f'"{table.headers[table.index("sku")]}" has none of the SKUs in '
                    f'{sales[0].grid.place}, such as "{sold[0]}".'
                )
            if cause and (each.named or ("on_hand" in table and len(each.book.shown) == 1)):
                raise TableError(
                    f"{table.grid.place}: {cause} Export both with the same codes, or leave it out."
                )
        reasons.append(cause)
    return _leave_out(found, reasons)


def _unknown(each: Candidate, options: Options) -> TableError:
    """Lines with dates were meant as sales, and anything else as a list of items."""
    if each.unused:
        return TableError(
            f"{each.grid.place} cannot be planned, as {each.unused} Give the items or the sales."
        )
    if each.given:
        return no_table(each.grid, each.given, options)
    as_sales = no_table(each.grid, HISTORY, options)
    if "no header row" in str(as_sales):
        return as_sales
    error = as_sales if as_sales.options else no_table(each.grid, ITEMS, options)
    message = str(error).replace("sku, annual_demand, weekly_sd and the costs", "sku")
    return TableError(
        f"{each.grid.place} is neither sales nor a list of items as it stands. {message} Each "
        "column needs a header.",
        error.options,
    )
