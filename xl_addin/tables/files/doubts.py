"""What an export may seem to be and is not: purchases for sales, or a summary for its lines."""

import re
from pathlib import Path

from fuzzyinv.face import ITEM
from xl_addin.wording import listed

from ..columns.headers import is_sku, read_header
from ..columns.sighting import FLOW_WORDS, STOCK_WORDS, title
from ..columns.spellings import guessable, in_english, known_words
from ..columns.table import InputTable
from ..costs import is_cost
from ..declaration import FORECAST, HISTORY, IN_STOCK, ITEMS, OPEN_ORDERS
from ..history.dating import year_column
from ..history.sales import has_doubtful_decimals, money_or_units
from ..kinds.items import place_in
from ..problems import TableError
from ..values.cells import as_text
from ..values.matching import match
from ..values.stamps import meanings
from ..vocabulary import mentions

_PIVOT = re.compile(r"(?i)(?:sum|count|average|summe|somme|suma|soma|somma|som) (?:of|von|de|di|van) |sum - ")


def names_supplier(table: InputTable) -> bool:
    meant = filter(None, (read_header(table.headers[index], ITEMS) for index in table.unread[:200]))
    return any(header.field == "supplier" for header in meant)


def other_lines(table: InputTable, plain_sales: bool) -> str:
    """What a table lists, if its name or headers show that it is nothing that a plan uses."""
    name = re.sub(r"[\W_]+", " ", f"{Path(table.grid.name).stem} {table.grid.sheet}")
    is_summary = (
        len(table.fields) == 1 if table.kind == ITEMS else table.kind == HISTORY and not _is_dated(table)
    )
    if any(map(_PIVOT.match, table.headers)) and is_summary:
        return "a pivot table"
    is_lines = table.kind == HISTORY or (table.kind == ITEMS and len(table.fields.keys() - {"location"}) == 1)
    sold = "sales" in title(table.grid) or any({"sold", "sales"} & set(in_english(h)) for h in table.headers)
    if is_lines and not sold and (mentions(name, "returned") or "returns" in name.lower().split()):
        return "returns. To take them off the sales, add them to those as negative lines"
    # Orders with no word of when they are due, or of being open, may all have come long ago.
    undue = table.kind == OPEN_ORDERS and "due_date" in table and table.fields["due_date"][1].weak
    if table.kind == HISTORY or (undue and not mentions(f"{name} {' '.join(table.headers)}", "still_open")):
        bought = mentions(name, "purchases") or any(
            mentions(text, "purchase_order") for text in table.headers
        )
        priced = table.price_column()
        bought |= plain_sales and priced is not None and is_cost(table, priced) and names_supplier(table)
        if bought and not sold:
            return "past purchases. If they are still to come, give the file with --open-orders"
    return ""


def _is_dated(table: InputTable) -> bool:
    if table.periods:
        return any(stamp.dated for stamp in meanings(table.headers[table.periods[0]]).values())
    return table.contents[table.index("date")].is_dated or year_column(table) is not None


def by_its_name(table: InputTable, among_sheets: bool) -> str | None:
    """The kind that a table's own name gives it: stock levels or a budget have the shape of sales."""
    said = set(in_english(table.grid.sheet if among_sheets else Path(table.grid.name).stem))
    if table.kind != HISTORY or not table.periods or said & FLOW_WORDS:
        return None
    return IN_STOCK if said & STOCK_WORDS else FORECAST if said & {"plan", "budget"} else None


def shared_column(table: InputTable, skus: list[str]) -> str | None:
    """The header of a column that holds these codes, and does not say that they are something else."""
    for index in table.unread[:200] + ([table.index("sku")] if table.doubt and "sku" in table else []):
        header, said = table.headers[index], set(in_english(table.headers[index]))
        texts = list({as_text(cell) for cell in table.grid.columns[index][:2000]} - {""})
        if (
            not header
            or table.options.ignores(header)
            or not (is_sku(header) or said & known_words() <= guessable("sku"))
        ):
            continue
        # Small numbers are in any column of small numbers.
        telling = (
            said & {"item", "sku"}
            or said == {"id"}
            or not all(text.isdecimal() and len(text) < 4 for text in texts)
        )
        if telling and 2 * (match(texts, skus) >= 0).sum() > min(len(texts), len(skus)):
            return header
    return None


def refuse_takings(table: InputTable) -> None:
    if table.kind == HISTORY and not table.periods and not table.doubt:
        contents = table.contents[table.index("quantity")]
        if contents.has_fractions and has_doubtful_decimals(table, contents.values):
            raise money_or_units(table, "has decimals, so it may be money or units")


def stock_column(table: InputTable) -> str | None:
    """A bare Quantity in a list of items is its stock if the file's name says so. Otherwise ask."""
    if table.kind != ITEMS or "on_hand" in table or table.fields.keys() & ITEM.keys() - {"lead_time_days"}:
        return None
    for index in table.unread[:200]:
        header = table.headers[index]
        said = read_header(header, HISTORY)
        is_quantity = (
            said and said.field == "quantity" and set(in_english(header)) <= {"qty", "unit", "total"}
        )
        if not is_quantity or table.options.ignores(header) or not table.could_hold(index, "on_hand"):
            continue
        if title(table.grid) & STOCK_WORDS:
            return header
        raise TableError(
            f"{table.column_place(index)} does not say what it counts. Is it the stock on hand? If it is "
            "on its way from suppliers, give the file with --open-orders. Otherwise change its header.",
            ["--column", f"{header}=on_hand"],
            samples=[table.contents[index].sample],
        )
    return None


def location_columns(table: InputTable, sites: list[str]) -> list[str]:
    """The headers of a list that name the locations of the sales, over what can only be their stock."""
    if not sites or table.fields.keys() & {"on_hand", "location"} or title(table.grid) & FLOW_WORDS:
        return []
    places = {}
    for index in table.unread[:200]:
        header = table.headers[index]
        is_site = not header.isdecimal() and (match([header, place_in(header)], sites) >= 0).any()
        if is_site and table.could_hold(index, "on_hand") and not table.options.ignores(header):
            places[header] = bool(title(table.grid) & STOCK_WORDS or set(in_english(header)) & STOCK_WORDS)
    return list(places) if len(places) > 1 and all(places.values()) else []


def unread_figures(table: InputTable) -> list[str]:
    """A warning if a list has figures, and none was read."""
    if (
        table.kind != ITEMS
        or table.fields.keys() - {"sku", "location"}
        or table.price_column() is not None
        or table.near_misses
    ):
        return []
    unread = [
        i
        for i in table.unread[:200]
        if table.contents[i].is_numeric and table.headers[i] and not meanings(table.headers[i])
    ]
    figures = [table.headers[i] for i in unread if table.could_hold(i, "on_hand")]
    figures.sort(key=lambda header: "total" not in in_english(header))
    return [
        f"{table.grid.place} gave no figure. If one of {listed(figures)} is the stock, "
        f"{table.options.renaming(first, 'on_hand')} or the like, "
        "once for each location that has a column. For customers' open orders, write allocated in place "
        "of on_hand."
        for first in figures[:1]
    ]
