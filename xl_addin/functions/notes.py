"""A formula has no terminal or report, so what concerns no one item goes in the first item's note."""

from xl_addin.tables import Catalogue, Problem


def general_warnings(catalogue: Catalogue, problems: list[Problem]) -> list[str]:
    return catalogue.warnings + [f"{each.place}: {each.message}." for each in problems if each.item is None]


def with_warning(note: str, warnings: list[str]) -> str:
    if not warnings:
        return note
    count = f" (1 of {len(warnings):,})" if len(warnings) > 1 else ""
    return f"{note} Warning{count}: {warnings[0]}".strip()
