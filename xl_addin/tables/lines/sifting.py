"""Which lines of History or Open orders count, by the columns that say what kind of line each is."""

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints
from xl_addin.wording import counted, listed

from ..columns.table import InputTable
from ..declaration import HISTORY, KINDS
from ..problems import TableError
from ..values.cells import as_text
from ..vocabulary import mentions, says, truth
from .ledgers import coded_demand, no_demand
from .rules import read_rule, wanted_lines

MOST_KINDS = 40  # A column with more values than this holds names or notes.
_SAMPLE = 2000


def counted_lines(table: InputTable) -> InputTable:
    """The table without the lines that plainly do not count, or that the planner has left out."""
    options, is_history = table.options, table.kind == HISTORY
    keep = [read_rule(table, "keep", text) for text in options.keep if is_history]
    drop = [read_rule(table, "drop", text) for text in options.drop if is_history]
    wanted = wanted_lines(table, keep, drop)
    if count := np.count_nonzero(~wanted):
        table.warnings.append(f"{table.grid.place}: {counted(int(count), 'line')} left out as you asked.")
    kept = {index for rule in keep for index in rule.columns}
    columns = [index for index in table.unread if index not in kept and _tells_kind(table, index)]
    for index in columns if not table.periods else ():
        wanted &= ~_plainly_out(table, index, wanted)
    if is_history and not wanted.any():
        raise TableError(
            " ".join([f"{table.grid.place} has no line left that counts.", *table.warnings[-3:]])
        )
    settled = {index for rule in drop for index in rule.columns}
    if is_history and (not table.periods or len(table.texts("sku")[0]) < len(table)):
        _name_kinds(table, [index for index in columns if index not in settled], wanted)
    return table.rows_where(wanted)


def _is_flag(header: str) -> bool:
    return says(header, "cancelled", "flag_filler") or says(header, "transfer", "flag_filler")


def _names_kinds(header: str) -> bool:
    return mentions(header, "status") or (mentions(header, "kind") and not mentions(header, "other_subject"))


def _tells_kind(table: InputTable, index: int) -> bool:
    """By its header, or under any other by a plain word among its first cells."""
    header = table.headers[index]
    if table.options.ignores(header):
        return False
    if _is_flag(header) or _names_kinds(header):
        return _is_flag(header) or len(table.texts_at(index)[0]) <= MOST_KINDS
    sample = set(map(as_text, table.grid.columns[index][:_SAMPLE]))
    if mentions(header, "other_subject") or len(sample) > MOST_KINDS:
        return False
    return any(_is_out(table.kind, header, text) for text in sample)


def _is_out(kind: str, header: str, text: str) -> bool:
    if _is_flag(header):  # such as Cancelled, with a yes or the date on which it happened
        is_date = sum(map(str.isdigit, text)) > 4 and not text.startswith("0000")
        if (truth(text) or is_date) and (kind == HISTORY or not mentions(header, "transfer")):
            return True
    if says(text, "cancelled", "line_filler"):
        return True
    if mentions(header, "payment"):  # A bank transfer is a sale, and an order may be paid before it comes.
        return False
    return any(says(text, words, "line_filler") for words in KINDS[kind].leaves_out)


def _kinds(table: InputTable, index: int) -> tuple[list[str], Ints]:
    """A column's values. A web shop gives an order's status on its first line only, and its number on all."""
    texts, codes = table.texts_at(index)
    if "" not in texts or 0 not in table.unread or index == 0 or table.periods:
        return texts, codes
    orders = table.texts_at(0)[1]
    follows = np.append(False, orders[1:] == orders[:-1])
    empty = codes == texts.index("")
    # The first column holds orders only if it has many values, each in one run of lines.
    runs = np.count_nonzero(~follows)
    if not empty[follows].all() or runs != orders.max() + 1 or 20 * runs < len(orders):
        return texts, codes
    return texts, codes[np.maximum.accumulate(np.where(follows, 0, np.arange(len(codes))))]


def _plainly_out(table: InputTable, index: int, wanted: Bools) -> Bools:
    texts, codes = _kinds(table, index)
    header = table.headers[index]
    out = np.array([_is_out(table.kind, header, text) for text in texts])[codes] & wanted
    if table.kind == HISTORY and out.any():
        voided = np.array([not mentions(f"{header} {text}", "transfer") for text in texts])[codes]
        out &= ~_reversals(table, out & voided, wanted & ~out)
    if table.kind == HISTORY and _names_kinds(header) and not mentions(header, "payment"):
        out |= np.array(no_demand(header, texts))[codes] & wanted
    if count := np.count_nonzero(out):
        kinds = listed((texts[at] for at in np.unique(codes[out]).tolist()), 3)
        cure = table.options.renaming(header, "ignore")
        table.warn(
            index,
            f"marks {counted(int(count), 'line')} as {kinds}. Such lines were left out. "
            f"To count them, {cure}.",
            share=0,
        )
    return out


def _reversals(table: InputTable, marked: Bools, others: Bools) -> Bools:
    """Marked lines that undo a sale which is not marked itself. They must stay, to be taken off it."""
    # A sign needs no decimal mark, and these lines' faults are no concern of anyone.
    texts, codes = table.texts("quantity")
    negative = np.array([text.startswith(("-", "−", "(")) or text.endswith("-") for text in texts])
    signs, skus = np.where(negative, -1, 1)[codes], table.texts("sku")[1]
    signs *= -1 if signs[others].sum() < 0 else 1
    return marked & (signs < 0) & ~np.isin(skus, skus[marked & (signs > 0)])


def _name_kinds(table: InputTable, columns: list[int], wanted: Bools) -> None:
    named = 0
    for index in columns:
        header, (texts, codes) = table.headers[index], _kinds(table, index)
        counts = np.bincount(codes[wanted], minlength=len(texts))
        kinds = [texts[at] for at in np.argsort(-counts, kind="stable").tolist() if counts[at] and texts[at]]
        known = {*coded_demand(header, texts), *(text for text in kinds if _is_return(header, text))}
        doubtful = [text for text in kinds if not (says(text, "sold") or text in known)]
        is_payment = mentions(header, "payment") and not mentions(header, "status")
        if (
            len(kinds) > 1
            and doubtful
            and _names_kinds(header)
            and not is_payment
            and (named := named + 1) < 3
        ):
            cures = (
                table.options.cure("drop", f"{header}={doubtful[-1]}"),
                table.options.cure("keep", f"{header}={kinds[0]}"),
            )
            table.warn(
                index,
                f"holds {listed(kinds, 8)}. All were counted as demand. "
                f"To choose, {cures[0]}, or {cures[1]}.",
            )


def _is_return(header: str, text: str) -> bool:
    """A status of "returned" is the sale's own, but a line of the type Return is the goods coming back."""
    return not mentions(header, "status") and says(text, "returned", "line_filler")


def with_signs(table: InputTable, values: Floats) -> Floats:
    """The quantities with sales above 0 and returns below, however the export writes them."""
    below, above = values < 0, values > 0
    if below.sum() > above.sum():
        if -values[below].sum() > 4 * values[above].sum():
            table.warnings.append(
                f"{table.grid.place}: most quantities are negative, so those were read as issues from stock, "
                "and any others as returns."
            )
            return -values
        cure = table.options.cure("keep", "Their header=Sale")
        table.warnings.append(
            f"{table.grid.place}: most quantities are negative, and were taken for returns. If they are "
            f"issues from stock, leave out the receipts: {cure} or the like."
        )
    for index in table.unread:
        header = table.headers[index]
        if _names_kinds(header) and not table.options.ignores(header):
            texts, codes = table.texts_at(index)
            coded, kinds = coded_demand(header, texts), enumerate(texts[:MOST_KINDS])
            back = np.isin(codes, [at for at, text in kinds if coded.get(text) or _is_return(header, text)])
            if (back & above).any() and not (back & below).any() and not back.all():
                count = counted(int(back.sum()), "line")
                table.warn(index, f"marks {count} as returns, which were taken off the sales.")
                return np.where(back, -values, values)
    return values
