"""Workbooks of every kind. calamine reads the cells, once a survey has shown that it safely can."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .. import limits
from ..grid import Glance, Grid, RowGuard
from ..problems import TableError
from ..values.cells import Cell, CellColumn
from . import ods, xlsb, xlsx
from .archive import check_size, linked, part_named, small_part, verify
from .book import Book
from .shown import by_column
from .survey import Survey, long_ones

_SAME_AS = {".xlsm": ".xlsx", ".xltx": ".xlsx", ".xltm": ".xlsx"}
_MAIN_PARTS = {"xl/workbook.xml": ".xlsx", "xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
_STRINGS = ("sharedstrings.xml", "sharedstrings.bin")
Surveyor = Callable[[str], Survey]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """A damaged file can fail anywhere in three libraries, and calamine's panics are not even Exceptions."""
    try:
        yield
    except (TableError, PermissionError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise TableError(
            f"{path.name} is cut short or damaged ({str(error)[:80]}). Copy it again, or open it in "
            "Excel and save it under a new name."
        ) from error


def _encrypted(path: Path) -> TableError:
    return TableError(f"{path.name} is encrypted. Open it in Excel, remove the password and save a copy.")


def _check_name(path: Path, kind: str) -> None:
    suffix = path.suffix.lower()
    if _SAME_AS.get(suffix, suffix) != kind:
        raise TableError(f"{path.name} is really an {kind} workbook. Rename it to {path.stem}{kind}.")


def _survey_zip(path: Path, guard: RowGuard) -> Surveyor:
    with ZipFile(path) as archive:
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
        # The format does not demand the folder xl.
        main = (
            next(filter(names.__contains__, _MAIN_PARTS), None) or linked(archive, "", "officeDocument") or ""
        )
        kind = _MAIN_PARTS.get(main) or _MAIN_PARTS.get(f"xl/{main.rpartition('/')[2].lower()}")
        if kind is None:
            raise TableError(
                f"{path.name} is a zip file, not a workbook. Unpack it, or save the table as .xlsx."
            )
        _check_name(path, kind)
        check_size(archive, path)
        manifest = "meta-inf/manifest.xml"
        if any(info.flag_bits & 1 for info in archive.infolist()) or (
            manifest in names and b"encryption-data" in small_part(archive, manifest)
        ):
            raise _encrypted(path)
        if kind == ".ods":
            verify(archive, [name for name in archive.namelist() if name != "content.xml"])
            return _all_checked(path, ods.survey_sheets(archive, path.name))
        parts, stale = (
            xlsx.sheet_parts(archive, main) if kind == ".xlsx" else (xlsb.sheet_parts(archive, main), False)
        )
        sheets = {part.lower() for part in parts.values()}
        verify(archive, [name for name in archive.namelist() if name.lower() not in sheets])
        strings = [name for name in archive.namelist() if name.lower().endswith(_STRINGS)]
        lengths = xlsx.text_lengths if kind == ".xlsx" else xlsb.text_lengths
        long = long_ones(lengths(archive, strings[0])) if strings else {}
        shown, styles = {}, xlsx.styles if kind == ".xlsx" else xlsb.styles
        with suppress(ParseError, BadZipFile, ValueError):  # The cells can be read without their formats.
            shown = styles(archive, part) if (part := linked(archive, main, "styles")) else {}

    def survey(sheet: str) -> Survey:
        place = f"{path.name}, sheet {sheet}"
        with ZipFile(path) as archive:
            part = part_named(archive, parts[sheet])
            if kind == ".xlsx":
                guard(Glance(place, sheet if len(parts) > 1 else "", partial(xlsx.exceeds, archive, part)))
                xlsx.refuse_too_many_cells(archive, part, place)
            found = (
                xlsx.survey_sheet(archive, part, stale, long, shown)
                if kind == ".xlsx"
                else xlsb.survey_sheet(archive, part, long, shown)
            )
        found.check(place)
        return found

    return survey


def _all_checked(path: Path, surveys: dict[str, Survey]) -> Surveyor:
    """calamine reads all the sheets of an .ods or .xls as it opens the file."""
    for name, survey in surveys.items():
        survey.check(f"{path.name}, sheet {name}")
    if sum(survey.height * survey.width for survey in surveys.values()) > limits.SHEET_CELLS:
        raise TableError(
            f"{path.name} has more than {limits.SHEET_CELLS:,} cells in all. Save the table as CSV."
        )
    return surveys.__getitem__


def _open_xls(path: Path) -> tuple[CalamineWorkbook, Surveyor]:
    from . import xls

    data = xls.workbook_stream(path)
    if data is None:
        raise _encrypted(path)
    _check_name(path, ".xls")
    surveys = xls.survey_sheets(data)
    _all_checked(path, {f"number {n}": survey for n, survey in enumerate(surveys, 1)})
    workbook = _load(path)
    return workbook, dict(zip(workbook.sheet_names, surveys, strict=True)).__getitem__


def _load(path: Path) -> CalamineWorkbook:
    # From memory, so that no handle stays open on the planner's file.
    return CalamineWorkbook.from_filelike(BytesIO(path.read_bytes()))


def open_workbook(path: Path, is_zip: bool, progress: Callable[[float], None], guard: RowGuard) -> Book:
    with _reading(path):
        if is_zip:
            survey = _survey_zip(path, guard)
            workbook = _load(path)
        else:
            workbook, survey = _open_xls(path)
        sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise TableError(f"{path.name} has no worksheet.")
    version = 0.0
    with suppress(Exception):  # Properties that cannot be read are no reason to refuse the cells.
        version = float(workbook.workbook_properties.custom_properties["fuzzyinv_format"])

    def load(name: str) -> Grid:
        with _reading(path):
            found = survey(name)
            progress(0.2)
            columns = _columns(workbook.get_sheet_by_name(name), found.marks, progress)
        rows = np.arange(1, len(columns[0]) + 1 if columns else 1)
        return Grid(
            path.name,
            columns,
            rows,
            name,
            f"{path.suffix.lower()} workbook",
            path,
            shown=by_column(found.numbers),
        )

    names = [sheet.name for sheet in sheets]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    return Book(path, names, shown or names, load, version)


def _columns(
    sheet: CalamineSheet, marks: dict[tuple[int, int], str], progress: Callable[[float], None]
) -> list[CellColumn]:
    """The sheet from A1, with errors as their text and merged cells filled downwards."""
    height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
    columns: list[list[Cell]] = [[] for _ in range(width)]
    rows = sheet.iter_rows() if sheet.end else iter(())
    while block := list(islice(rows, 512)):
        # calamine gives the empty rows above the first cell, but not the empty columns left of it.
        for column, cells in zip(columns[width - len(block[0]) :], zip(*block, strict=True), strict=True):
            column += cells
        progress(0.6 + 0.4 * len(columns[-1]) / height)
    height = max([height, *(row + 1 for row, _ in marks)])
    columns += [[] for _ in range(width, max((column + 1 for _, column in marks), default=0))]
    for column in columns:
        column += [""] * (height - len(column))
    for (row, place), text in marks.items():
        columns[place][row] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < len(columns) and top < height:
            bottom = min(bottom + 1, height)
            columns[left][top:bottom] = [columns[left][top]] * (bottom - top)
    return list(columns)
