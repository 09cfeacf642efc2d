"""The command's options and help."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path
from typing import Any

from .. import __version__

PLAN_EPILOG = """\
examples:
  fuzzyinv plan items.xlsx -o plan.xlsx
  fuzzyinv plan items.csv --lead-times lead-times.csv --set fill_rate_target=95%
  fuzzyinv plan items.xlsx --history sales.csv --set demand_model=history

exit status:
  0  every row was planned
  1  some rows have errors; the output is written and names them
  2  nothing could be done, and nothing was written
"""
START_EPILOG = """\
examples:
  fuzzyinv start sales.csv
  fuzzyinv start stock.xlsx sales-2024.csv sales-2025.csv -o shop.xlsx

Each week, save new exports over the old ones and run: fuzzyinv plan my-plan.xlsx
The workbook records the options. The exit status is as for plan.
"""
ADDIN_ACTIONS = {
    "install": "put the add-in where Excel loads it, or upgrade it",
    "uninstall": "remove the add-in",
    "doctor": "check the add-in and give the cure for each failure",
    "build": "write the add-in to a file",
}


def _kinds(tables: bool) -> list[Any]:
    """The declarations of Items and of the tables beside it."""
    if not tables:
        return []
    from ..tables.kinds import ITEMS, KINDS, SIDE_TABLES

    return [KINDS[name] for name in (ITEMS, *SIDE_TABLES)]


def build_parser(tables: bool = True) -> ArgumentParser:
    """Without the options of the `tables`, it needs no numpy."""
    parser = ArgumentParser(
        prog="fuzzyinv",
        description="Inventory planning: how much to order, when, and whether a shorter lead time pays.",
        epilog="To begin: fuzzyinv start sales.csv. For a command's options: fuzzyinv plan --help",
    )
    parser.add_argument("--version", action="version", version=f"fuzzyinv {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    _start_options(
        commands.add_parser(
            "start",
            help="make a planning workbook and a first report from your exports",
            description="Work out what each export holds, and write a planning workbook and a first report.",
            epilog=START_EPILOG,
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        ),
        _kinds(tables),
    )
    _plan_options(
        commands.add_parser(
            "plan",
            help="plan a table of items and write a report",
            description="Plan a table of items and write a report. One workbook may hold all the tables.",
            epilog=PLAN_EPILOG,
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        ),
        _kinds(tables),
    )
    _sent_options(
        commands.add_parser(
            "sent",
            help="note that a report's purchase orders were sent",
            description="Note a report's purchase orders, as you edited them, in the log beside their "
            "planning workbook. Later plans count them as on their way.",
            allow_abbrev=False,
        )
    )

    template = commands.add_parser("template", help="write the template workbooks")
    template.add_argument("--edition", choices=("addin", "formulas", "lite"), help="default: all three")
    template.add_argument("-o", "--output", metavar="FOLDER", default=".", help="default: the current folder")

    addin = commands.add_parser("addin", help="get the worksheet functions into Excel on Windows")
    addin.set_defaults(output=None)
    actions = addin.add_subparsers(dest="action", required=True)
    parsers = {name: actions.add_parser(name, help=text) for name, text in ADDIN_ACTIONS.items()}
    parsers["build"].add_argument(
        "-o", "--output", metavar="F.xlam", type=Path, help="default: fuzzyinv.xlam"
    )
    return parser


def _start_options(start: ArgumentParser, kinds: list[Any]) -> None:
    add = start.add_argument
    add("files", metavar="FILE", nargs="*", type=Path, help="sales, stock, orders and the like, in any order")
    add(
        "-o",
        "--output",
        metavar="WORKBOOK",
        default="my-plan.xlsx",
        type=_workbook,
        help="the planning workbook; the report goes beside it (default: my-plan.xlsx)",
    )
    _reading_options(start, 'read only this sheet of its workbook, or as in "history=Sales 2024"')
    add = start.add_argument_group("when a file is taken for the wrong table").add_argument
    for kind in kinds:
        add(kind.option, metavar="FILE", type=Path, action="append", default=[], help=kind.help)


def _plan_options(plan: ArgumentParser, kinds: list[Any]) -> None:
    add = plan.add_argument
    add("items", metavar="ITEMS", nargs="?", type=Path, help="workbook or CSV file; optional with --history")
    for kind in kinds[1:]:
        add(kind.option, metavar="FILE", type=Path, help=kind.help)
    add(
        "-o",
        "--output",
        metavar="OUT",
        default="plan.xlsx",
        type=_output,
        help=".xlsx for the report, .csv for the results, - for CSV on standard output (default: plan.xlsx)",
    )
    add("--orders", metavar="FILE.csv", type=_csv, help="also write today's purchase orders, for import")
    add("--schedule", metavar="FILE.csv", type=_csv, help="also write the orders of the coming 52 weeks")
    add("--transfers", metavar="FILE.csv", type=_csv, help="also write today's moves between locations")
    add("--copy-of", type=Path, help=SUPPRESS)  # The ribbon plans a copy, which has the unsaved changes.
    _reading_options(plan, 'the sheet of items, or as in "history=Sales 2024"')


def _sent_options(sent: ArgumentParser) -> None:
    add = sent.add_argument
    add("report", metavar="REPORT", type=Path, help="the report, saved with your changes")
    add(
        "orders",
        metavar="ORDER",
        nargs="*",
        help="an order's number or supplier (default: those with Send? yes)",
    )
    add("--workbook", metavar="FILE", type=Path, help="the planning workbook, if it or the report has moved")
    add = sent.add_mutually_exclusive_group().add_argument
    add("--undo", action="store_true", help="take the orders out of the log again")
    add("--received", action="store_true", help="note that the orders have come")


def _reading_options(parser: ArgumentParser, sheet_help: str) -> None:
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        type=_pair,
        help="fill a field wherever a row leaves it empty; may be repeated",
    )
    add = parser.add_argument_group("which lines of the history count").add_argument
    for name, text in (("keep", "count only the lines"), ("drop", "leave out the lines")):
        add(
            f"--{name}",
            metavar='"HEADER=VALUE"',
            action="append",
            default=[],
            help=f"{text} with this value; may be repeated",
        )

    add = parser.add_argument_group("when a file can be read in more than one way").add_argument
    add(
        "--column",
        metavar='"HEADER=FIELD"',
        action="append",
        default=[],
        type=_pair,
        help="read your column as this field, or as ignore; may be repeated",
    )
    add("--sheet", metavar="NAME", action="append", help=sheet_help)
    add("--decimal", choices=("point", "comma"), help="the decimal sign of numbers written as text")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="the order of day, month and year")
    add("--period", choices=("day", "week", "month"), help="the length of one period of history")
    add("--encoding", metavar="NAME", help="the encoding of text files, such as cp1250")


def _pair(text: str) -> tuple[str, str]:
    # The last sign splits, because a header may hold one.
    name, _, value = (part.strip() for part in text.rpartition("="))
    if not (name and value):
        raise ArgumentTypeError(
            f'"{text}" needs a name and a value with = between them, and no spaces around it'
        )
    return name, value


def _workbook(text: str) -> str:
    if Path(text).suffix.lower() != ".xlsx":
        raise ArgumentTypeError(f'"{text}" must end in .xlsx')
    return text


def _csv(text: str) -> Path:
    if Path(text).suffix.lower() != ".csv":
        raise ArgumentTypeError(f'"{text}" must end in .csv')
    return Path(text)


def _output(text: str) -> str:
    if text != "-" and Path(text).suffix.lower() not in (".xlsx", ".csv"):
        raise ArgumentTypeError(f'"{text}" must end in .xlsx or .csv, or be - for standard output')
    return text
