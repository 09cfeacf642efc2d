"""Writes the planning workbook."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

from openpyxl import Workbook
from openpyxl.packaging.custom import StringProperty

from ..hosts.package import read_parts, zipped
from ..report.stream import order_fonts
from ..tables.catalogue import Catalogue
from ..tables.files.recipe import Export
from ..tables.known import Terms
from .guard import SEAL, UNSEALED, sealed
from .sheets import write_exports, write_items, write_settings


def workbook_bytes(
    terms: Terms, catalogue: Catalogue, read: Mapping[Export, str], names: Mapping[Path, str]
) -> bytes:
    """`names` gives each export's path from the workbook's folder."""
    book, file = Workbook(write_only=True), BytesIO()
    write_settings(book, terms, catalogue)
    write_items(book, catalogue)
    write_exports(book, read, names)
    book.properties.creator = "fuzzyinv"
    book.custom_doc_props.append(StringProperty(SEAL, UNSEALED))
    order_fonts(book)
    book.save(file)
    return zipped(sealed(read_parts(file.getvalue())))
