"""Making a user's workbook, and reading what the add-in wrote."""

import json
import posixpath
from io import BytesIO
from zipfile import ZipFile

from lxml import etree
from openpyxl import Workbook, load_workbook

from tests.functions.examples import ITEMS, LEAD_TIMES


def items_workbook(*demands):
    """The paper's item with each of these annual demands."""
    workbook, output = Workbook(), BytesIO()
    items = [ITEMS[0], *([f"P{at}", demand, *ITEMS[1][2:]] for at, demand in enumerate(demands))]
    workbook.remove(workbook.active)
    for name, rows in (("Items", items), ("Lead times", LEAD_TIMES)):
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    workbook.save(output)
    return output.getvalue()


def costs(report):
    """The annual costs in a report's Results."""
    columns = load_workbook(report)["Results"].iter_cols(values_only=True)
    return {str(header).partition("\n")[0]: cells for header, *cells in columns}["Annual cost"]


def all_text(report):
    return "\n".join(str(cell) for sheet in load_workbook(report) for row in sheet.values for cell in row)


def failures(said):
    """The links that the doctor found broken."""
    return [line[7:].partition(":")[0] for line in said.splitlines() if line.startswith("FAILED")]


def lite_extension(workbook):
    """The web extension, found as Excel finds it: by following the relationships."""
    with ZipFile(workbook) as package:
        types = {
            each.get("PartName"): each.get("ContentType") for each in _xml(package, "[Content_Types].xml")
        }
        part = ""
        for kind in ("webextensiontaskpanes", "webextension"):
            folder, name = posixpath.split(part)
            links = _xml(package, posixpath.join(folder, "_rels", f"{name}.rels"))
            [target] = [link.get("Target") for link in links if link.get("Type").endswith(f"/{kind}")]
            part = posixpath.join(folder, target)
            assert types[f"/{part}"] == f"application/vnd.ms-office.{kind}+xml"
        return _xml(package, part)


def _xml(package, name):
    return etree.fromstring(package.read(name))


def lite_setting(extension, name):
    return json.loads(extension.find(f".//{{*}}property[@name='{name}']").get("value"))
