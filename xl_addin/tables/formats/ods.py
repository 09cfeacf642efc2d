"""Surveys the sheets of an .ods, where one element can stand for any number of rows or cells."""

from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from .. import limits
from ..values.cells import NO_VALUE
from .archive import chunks
from .shown import SAMPLED
from .survey import Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SHOWN = {"float": "", "currency": "money", "percentage": "percent"}
_LONGEST_RUN = 1 << 24
_MOST_REPEATS = 16  # that count as filled cells: repeats cost the file nothing, and calamine a great deal


class _Surveyor:
    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: dict[str, Survey] = {}
        self.name, self.survey = "", Survey()
        self.row = self.rows = self.column = self.copies = self.length = 0
        self.open: list[tuple[int, int]] = []  # the cells whose text may be an error
        self.is_error, self.text = False, ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell(attributes)
        elif tag == "table:table-row":
            self.row, self.column = self.row + self.rows, 0
            self.rows = _repeats(attributes, "table:number-rows-repeated")
        elif tag == "table:table":
            self.name, self.row, self.rows = attributes.get("table:name", ""), 0, 0
            self.survey = self.sheets[self.name] = Survey()
        elif tag == "text:s":
            self.length += _repeats(attributes, "text:c")

    def _cell(self, attributes: dict[str, str]) -> None:
        first, kind = self.column, attributes.get("office:value-type")
        self.column += _repeats(attributes, "table:number-columns-repeated")
        formula = "table:formula" in attributes
        self.is_error = attributes.get("calcext:value-type") == "error"
        if not (kind or formula or "office:value" in attributes):
            return
        count = self.copies = self.rows * (self.column - first)
        self.length = len(attributes.get("office:string-value", ""))
        self.survey.add(self.row + self.rows - 1, self.column - 1, min(count, _MOST_REPEATS))
        if count > _MOST_REPEATS:
            self.survey.check(f"{self.file}, sheet {self.name}")
        if kind in _SHOWN and len(self.survey.numbers) < SAMPLED:
            self.survey.numbers += [(column, _SHOWN[kind]) for column in range(first, self.column)[:SAMPLED]]
        if self.is_error or (formula and (kind is None or attributes.get("office:string-value") == "")):
            rows = range(self.row, self.row + self.rows)
            self.open, self.text = [(row, column) for row in rows for column in range(first, self.column)], ""
            self.is_error = self.is_error or kind is None

    def characters(self, text: str) -> None:
        self.length += len(text)
        if self.open:
            self.text = (self.text + text)[:40]

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self.survey.long_text += self.copies * self.length * (self.length > limits.LONG_TEXT)
            self.copies = 0
        if self.open and tag == "text:p" and not self.text:  # LibreOffice stores a result of "" so
            self.open = []
        elif self.open and tag in _CELLS:
            text = self.text.strip()
            if text.startswith(("#", "Err:")):
                self.survey.marks |= dict.fromkeys(self.open, text)
            elif self.is_error:
                self.survey.marks |= dict.fromkeys(self.open, NO_VALUE)
            self.open = []


def _repeats(attributes: dict[str, str], name: str) -> int:
    count = int(attributes.get(name, 1))
    if not 0 < count <= _LONGEST_RUN:
        raise BadZipFile(f"{name} is {count}")
    return count


def survey_sheets(archive: ZipFile, file: str) -> dict[str, Survey]:
    surveyor, parser = _Surveyor(file), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = surveyor.start, surveyor.end
    parser.CharacterDataHandler = surveyor.characters
    for chunk in chunks(archive, "content.xml"):
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return surveyor.sheets
