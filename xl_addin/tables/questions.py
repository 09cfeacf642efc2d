"""Tries each answer to a doubt before it is offered, and finds all the doubts in one run."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, product
from typing import TypeVar

import numpy as np

from xl_addin.wording import listed

from .catalogue import Catalogue
from .options import quoted
from .problems import TableError
from .settings import Settings, read_settings
from .vocabulary import names_no_items

T = TypeVar("T")
Words = tuple[str, ...]  # options of the command, each with its value
MOST_TRIALS = 24  # Each reads the tables again.
_MOST_COMMANDS = 6


@dataclass(frozen=True)
class Question:
    text: str
    choices: list[tuple[Words, str]]  # the words of each answer, and a sample of what it reads


class Questions(TableError):
    """Every open doubt. `options` or `answers` settle them all, and have given a plausible catalogue."""

    def __init__(self, questions: list[Question], commands: list[Words]) -> None:
        lines = []
        for number, question in enumerate(questions, 1):
            lines.append(f"{number}. " * (len(questions) > 1) + question.text)
            lines += [
                f"    {words[0]} {quoted(words[1])}" + f": {sample}" * bool(sample)
                for words, sample in question.choices
            ]
        lines += ["To go on, add one of each to the command."] * (not commands)
        only = len(commands) == 1
        super().__init__(
            "\n".join(lines), commands[0] if only else (), [] if only else list(map(list, commands))
        )
        self.questions = questions


def _as_settings(words: Words) -> Settings:
    return read_settings(zip((name.strip("-") for name in words[::2]), words[1::2], strict=True))


def _choices(doubt: TableError) -> list[tuple[Words, str]]:
    answers = doubt.answers or [doubt.options] * bool(doubt.options)
    return [
        (tuple(words), sample)
        for words, sample in zip(answers, [*doubt.samples, *[""] * len(answers)], strict=False)
    ]


def _plan_digest(catalogue: Catalogue) -> str | TableError:
    """A digest of all that the plan follows from, or why the catalogue is not to be believed."""
    refused = {problem.item: problem for problem in catalogue.problems if problem.item is not None}
    if 2 * len(refused) > len(catalogue.skus):
        return TableError(f"{(first := next(iter(refused.values()))).place}: {first.message}.")
    if names_no_items(catalogue.skus[:200]):
        return TableError(f"{listed(catalogue.skus, 3)} do not look like items.")
    if catalogue.forecast is None and not (catalogue.values["annual_demand"] > 0).any():
        return TableError("No item would have any demand.")
    history, orders = catalogue.history, catalogue.open_orders
    arrays = [
        *catalogue.values.values(),
        catalogue.lead_time.components,
        catalogue.forecast,
        catalogue.unit_costs,
    ]
    arrays += [
        array
        for each in (history, orders, catalogue.prices)
        if each is not None
        for array in vars(each).values()
    ]
    digest = hashlib.sha256(
        repr((catalogue.skus, catalogue.today, catalogue.period_days, catalogue.days_since_history)).encode()
    )
    for array in map(np.asarray, arrays):
        digest.update(repr(array.tolist()).encode() if array.dtype == object else array.tobytes())
    return digest.hexdigest()


def settled(read: Callable[[Settings], tuple[Catalogue, T]]) -> tuple[Catalogue, T]:
    """What `read` gives. It is passed further settings only where no answer changes the plan."""
    try:
        return read({})
    except TableError as doubt:
        if not _choices(doubt):
            raise
        tried: dict[Words, str | TableError] = {(): doubt.with_traceback(None)}

    def outcome(words: Words) -> str | TableError:
        if words not in tried:
            try:
                tried[words] = (
                    _plan_digest(read(_as_settings(words))[0])
                    if len(tried) <= MOST_TRIALS
                    else TableError("")
                )
            except TableError as error:
                tried[words] = error.with_traceback(None)
        return tried[words]

    def ending(words: Words) -> str | TableError:
        """The outcome once each further doubt has had its first answer that works."""
        first = outcome(words)
        endings = (
            ending(words + more)
            for more, _ in (_choices(first) if isinstance(first, TableError) else ())
            if more[1] not in words
        )
        failure = None
        for each in endings:
            if isinstance(each, str):
                return each
            failure = failure or each
        return failure or first

    questions, words = list[Question](), Words()
    steps: list[list[Words]] = []
    while isinstance(asked := outcome(words), TableError):
        choices = [
            (more, sample) for more, sample in _choices(asked) if isinstance(ending(words + more), str)
        ]
        if not choices:
            raise TableError(
                f"{asked} No answer that was tried gives a plan as things stand. {ending(words)}".strip()
            )
        if (
            len(choices) < max(len(_choices(asked)), 2)
            or len({ending(words + more) for more, _ in choices}) > 1
        ):
            questions.append(Question(str(asked), choices))
            steps.append([more for more, _ in choices])
        words += choices[0][0]
    if not questions:
        return read(_as_settings(words))
    every = [tuple(chain.from_iterable(each)) for each in product(*steps)]
    commands = (
        [each for each in every if isinstance(ending(each), str)] if len(every) <= _MOST_COMMANDS else []
    )
    raise Questions(questions, commands)
