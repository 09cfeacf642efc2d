"""The hidden column of Purchase orders, by which `fuzzyinv sent` knows each row however it was moved."""

import json
import zlib
from typing import Any

SHEET = "Purchase orders"
KEYS_FORMAT = 1
MARK = "fuzzyinv orders"
# What a row can be, and what its key holds after that:
# MARK: format, the record's identity, the workbook's path, the day, when open orders were saved, the orders
ORDER = "order"  # its row on the first page: number, supplier, count of lines
HEAD = "head"  # the header above some of its lines: number
LINE = "line"  # number, place, SKU, location, description, stock units in one, on hand, on order
END = "end"  # below some of its lines: number

QUANTITY, WANTED, SEND = "Quantity", "Wanted by", "Send?"
YES, NO, TAKE_BACK = CHOICES = "yes", "no", "take back"


def key(*facts: Any) -> str:
    text = json.dumps(facts, separators=(",", ":"))
    return f"{zlib.crc32(text.encode()):08x}{text}"


def facts_in(cell: Any) -> list[Any] | None:
    """None if the cell is not a key as it was written.

    >>> facts_in(key("line", 1.5)), facts_in(key("line", 1.5).replace("1.5", "2.5"))
    (['line', 1.5], None)
    """
    if not isinstance(cell, str) or cell[:8] != f"{zlib.crc32(cell[8:].encode(errors='replace')):08x}":
        return None
    return list(json.loads(cell[8:]))
