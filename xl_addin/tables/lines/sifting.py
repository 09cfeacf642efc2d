"""Which lines of History or Open orders count, by the columns that say what kind of line each is."""

import numpy as np

from fuzzyinv.face import Bools, Floats, Ints
from xl_addin.wording import counted, listed

from ..columns.spellings import in_english, known_words
from ..columns.table import InputTable
from ..declaration import HISTORY, KINDS
from ..problems import Caution, TableError
from ..values.cells import as_text
from ..vocabulary import mentions, says, truth
from .ledgers import coded_demand, no_demand, not_to_customers, raising_the_balance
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
    if is_history and not keep and (moves := not_to_customers(table)):
        wanted &= ~moves[1]
        lines = counted(int(moves[1].sum()), "line")
        table.told.append(f'By "{table.headers[moves[0]]}", {lines} went to no customer, and were left out.')
    explained = is_history and not keep and wanted.all() and raising_the_balance(table)
    if explained:
        index, came_in = explained
        wanted, columns = ~came_in, []
        lines = counted(int(came_in.sum()), "line")
        table.told.append(
            f'"{table.headers[index]}" goes up by the quantity on {lines}, so those came in and '
            "were left out."
        )
    if is_history and not wanted.any():
        told = [*table.warnings[-3:], *table.told[-1:]]
        raise TableError(" ".join([f"{table.grid.place} has no line left that counts as demand.", *told]))
    settled = {index for rule in drop for index in rule.columns}
    if is_history and (not table.periods or len(table.texts("sku")[0]) < len(table)):
        _name_kinds(table, [index for index in columns if index not in settled], wanted)
    if is_history and options.exported and not (keep or drop or table.periods) and wanted.all():
        _ask_of_unknown_sides(table)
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
    return (table.kind == HISTORY and _is_ledger(header, sample)) or any(
        _is_out(table.kind, header, text) for text in sample
    )


def _is_ledger(header: str, texts: set[str]) -> bool:
    """Whether values alone show what came in and what went out."""
    sides = (any(says(text, words, "goods_filler") for text in texts) for words in ("came_in", "went_out"))
    return all(sides) or bool(coded_demand(header, list(texts)))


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
    if count := np.count_nonzero(out):
        kinds = listed((texts[at] for at in np.unique(codes[out]).tolist()), 3)
        cure = table.options.renaming(header, "ignore")
        table.warn(
            index,
            f"marks {counted(int(count), 'line')} as {kinds}. Such lines were left out. "
            f"To count them, {cure}.",
            share=0,
        )
    if (
        table.kind == HISTORY
        and not mentions(header, "payment")
        and (moved := np.array(no_demand(header, texts))[codes] & wanted & ~out).any()
    ):
        kinds = listed(texts[at] for at in np.unique(codes[moved]).tolist())
        table.told.append(
            f'"{header}" marks {counted(int(moved.sum()), "line")} as {kinds}, which is no demand.'
        )
        out |= moved
    return out


def _reversals(table: InputTable, marked: Bools, others: Bools) -> Bools:
    """Marked lines that undo a sale which is not marked itself. They must stay, to be taken off it."""
    # A sign needs no decimal mark, and a fault in a line that is left out must not be reported.
    texts, codes = table.texts("quantity")
    negative = np.array([text.startswith(("-", "−", "(")) or text.endswith("-") for text in texts])
    signs, skus = np.where(negative, -1, 1)[codes], table.texts("sku")[1]
    signs *= -1 if signs[others].sum() < 0 else 1
    return marked & (signs < 0) & ~np.isin(skus, skus[marked & (signs > 0)])


def _name_kinds(table: InputTable, columns: list[int], wanted: Bools) -> None:
    """Warns of the kinds of line that were not understood, and asks where some seem to be receipts."""
    named = 0
    for index in columns:
        header, (texts, codes) = table.headers[index], _kinds(table, index)
        counts = np.bincount(codes[wanted], minlength=len(texts))
        kinds = [texts[at] for at in np.argsort(-counts, kind="stable").tolist() if counts[at] and texts[at]]
        known = {*coded_demand(header, texts), *(text for text in kinds if _is_return(header, text))}
        known |= {
            text
            for text in kinds
            if says(text, "sold", "line_filler") or says(text, "went_out", "goods_filler")
        }
        doubtful = [text for text in kinds if text not in known]
        is_payment = mentions(header, "payment") and not mentions(header, "status")
        is_region = mentions(header, "region") and not known
        if len(kinds) < 2 or not doubtful or not _names_kinds(header) or is_payment or is_region:
            continue
        if mentions(header, "movement") and not known and not table.periods:
            _ask_which_went_out(table, index, texts, codes, wanted)
        if (named := named + 1) < 3:
            cure = table.options.cure("drop", f"{header}={doubtful[-1]}")
            share = sum(counts[texts.index(text)] for text in doubtful) / wanted.sum()
            table.warn(
                index,
                f"holds {listed(kinds, 8)}. All were counted as demand. To leave one out, {cure}.",
                share=share,
            )


def _ask_of_unknown_sides(table: InputTable) -> None:
    """In any language, two kinds of line that balance for most items are what came in and what went out."""
    for index in table.unread[:40]:
        header, contents = table.headers[index], table.contents[index]
        if contents.distinct != 2 or set(in_english(header)) & known_words() or table.options.ignores(header):
            continue
        (texts, codes), skus = table.texts_at(index), table.texts("sku")[1]
        if len(texts) == 2 and not contents.is_flags:
            units = np.nan_to_num(table.numbers_at(table.index("quantity"))[0])
            one, other = (np.bincount(skus, units * (codes == side)) for side in (0, 1))
            if np.mean(np.abs(one - other) < 0.25 * (one + other)) > 0.7:
                _ask_which_went_out(table, index, texts, codes, np.ones(len(table), bool))


def _ask_which_went_out(table: InputTable, index: int, texts: list[str], codes: Ints, wanted: Bools) -> None:
    """Receipts are fewer and larger than issues, and add up to about as much."""
    units = np.nan_to_num(table.numbers_at(table.index("quantity"))[0])[wanted]
    lines, totals = np.bincount(codes[wanted]), np.bincount(codes[wanted], units)
    usual, header = int(lines.argmax()), table.headers[index]
    if (units >= 0).all() and ((2 * lines < lines[usual]) & (2 * totals > totals[usual])).any():
        found = listed(
            f"{counted(n, 'line')} of {texts[at]} with {totals[at]:,.0f} units"
            for at, n in enumerate(lines)
            if n
        )
        cure = (
            f" To choose, {table.options.cure('keep', f'{header}={texts[usual]}')}." * table.options.in_cells
        )
        raise TableError(
            f"{table.column_place(index)} has {found}. Some of these may have come in. Which are "
            f"demand?{cure}",
            answers=[["--keep", f"{header}={texts[usual]}"], ["--column", f"{header}=ignore"]],
            samples=[f"only {texts[usual]} went out", "all were sold or used, and none came in"],
        )


def _is_return(header: str, text: str) -> bool:
    """A status of "returned" is the sale's own, but a line of the type Return is the goods coming back."""
    return not mentions(header, "status") and says(text, "returned", "line_filler")


def with_signs(table: InputTable, values: Floats) -> Floats:
    """The quantities with sales above 0 and returns below, however the export writes them."""
    below, above = values < 0, values > 0
    went, came, place = -values[below].sum(), values[above].sum(), table.grid.place
    if below.sum() > above.sum() and went > 4 * came:
        text = (
            "most quantities are negative, so those were read as issues from stock, and any "
            "others as returns."
        )
        if came:
            table.warnings.append(Caution(f"{place}: {text}", share=came / went))
        else:
            table.told.append("The quantities are negative, and were read as issues from stock.")
        return -values
    if below.sum() > above.sum() or (below.sum() >= 10 and went > 0.8 * came):  # No shop has so many returns.
        table.warnings.append(
            f"{place} seems to be a ledger: the negative quantities were read as issues from stock, and "
            f"{counted(int(above.sum()), 'positive one')} left out as receipts."
        )
        return np.where(above, 0.0, -values)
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
