"""A ledger of stock lists what came in and what moved, as well as what was sold or used."""

import re

from ..vocabulary import mentions, says

# SAP's standard movement types. The even code after each one reverses it, and 9xx are a firm's own.
_CODE = re.compile(r"[1-9]\d\d")
_DEMAND = re.compile(r"2\d\d|54[34]|60[12]|63[34]|65[1-8]")
_STANDARD = re.compile(r"[1-7]\d\d")


def _is_coded(header: str, texts: list[str]) -> bool:
    """Another system may number its movements too, so one of SAP's commonest issues must be there."""
    codes = list(filter(None, texts))
    issues = {"201", "221", "251", "261", "281", "601"}
    return mentions(header, "movement") and all(map(_CODE.fullmatch, codes)) and not issues.isdisjoint(codes)


def no_demand(header: str, texts: list[str]) -> list[bool]:
    """Which of a column's values mark a line that is no demand.

    A till may call a sale a purchase or a receipt, so those words count only beside one for going out.

    >>> no_demand("Movement type", ["601", "101", "311", "602"]), no_demand("Type", ["Purchase", "Refund"])
    ([False, True, True, False], [False, False])
    """
    if _is_coded(header, texts):
        return [bool(_STANDARD.fullmatch(text) and not _DEMAND.fullmatch(text)) for text in texts]
    is_ledger = any(says(text, "went_out", "goods_filler") for text in texts)
    return [is_ledger and says(text, "came_in", "goods_filler") for text in texts]


def coded_demand(header: str, texts: list[str]) -> dict[str, bool]:
    """The codes of demand among a column's values, and whether each is of goods coming back."""
    codes = filter(_DEMAND.fullmatch, texts) if _is_coded(header, texts) else ()
    return {code: (int(code) % 2 == 0) != code.startswith("65") for code in codes}
