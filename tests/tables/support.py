"""Small tables, and writers of every file format."""

import csv
import struct
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pytest

from xl_addin.tables import TableError, read_files

HEADER = ["sku", "annual_demand", "weekly_sd", "order_cost", "holding_cost", "lead_time_days"]
ROWS = [["A1", 600, 7, 200, 20, 56], ["00417", 12500.5, 80.25, 1250, 0.125, 14], ["Café", 52, 1, 5, 2, 21]]
ITEMS = [HEADER, *ROWS]
SHORTAGE = {"shortage_cost": 50, "lost_margin": 150, "lost_rate": 0.5}
COSTS = SHORTAGE | {"order_cost": 200, "holding_cost": 20, "lead_time_days": 14}


def rows_of(catalogue):
    """A catalogue in the form of ROWS."""
    columns = [catalogue.values[name].tolist() for name in HEADER[1:5]]
    return [list(row) for row in zip(catalogue.skus, *columns, catalogue.lead_time.normal_days, strict=True)]


def read(path, settings=SHORTAGE, **options):
    return read_files(path, settings=settings, **options)


def refusal(path, settings=SHORTAGE, **options):
    with pytest.raises(TableError) as error:
        read(path, settings, **options)
    return str(error.value)


def places(catalogue):
    return [(each.item, each.sheet, f"{each.letter}{each.row}", each.value) for each in catalogue.problems]


def write(path, rows, **more):
    """Write rows, or sheets of rows by name, in the format that the path's ending asks for."""
    if path.suffix in (".csv", ".txt"):
        with path.open("w", encoding=more.pop("encoding", "utf-8"), newline="") as file:
            csv.writer(file, **more).writerows(rows)
    else:
        writer = {".xlsx": _xlsx, ".xlsm": _xlsx, ".xls": _xls, ".xlsb": _xlsb, ".ods": _ods}[path.suffix]
        writer(path, rows if isinstance(rows, dict) else {"Sheet1": rows})
    return path


def repack(path, part, change):
    """Change one part of a zip file."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    _pack(path, parts | {part: changed})
    return path


def _pack(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None]


def _xlsx(path, sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for r, c, cell in _cells(rows):
            sheet.cell(r + 1, c + 1, cell)
    workbook.save(path)


def _xls(path, sheets):
    import xlwt

    workbook, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for r, c, cell in _cells(rows):
            if cell == "#DIV/0!":
                sheet.row(r).set_cell_error(c, cell)
            elif isinstance(cell, date):
                sheet.write(r, c, cell, day)
            else:
                sheet.write(r, c, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    workbook.save(path)


def ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    if cell == "#DIV/0!":
        kind = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
    elif str(cell).startswith("="):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    elif isinstance(cell, date):
        kind = f'office:value-type="date" office:date-value="{cell}"'
    else:
        kind = "string" if isinstance(cell, str) else f'float" office:value="{cell}'
        kind = f'office:value-type="{kind}"'
    return f"<table:table-cell {kind}><text:p>{escape(str(cell))}</text:p></table:table-cell>"


def _ods(path, sheets):
    def table(name, rows):
        body = (f"<table:table-row>{''.join(map(ods_cell, row or [None]))}</table:table-row>" for row in rows)
        return f'<table:table table:name="{name}">{"".join(body)}</table:table>'

    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    tables = "".join(table(*sheet) for sheet in sheets.items())
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{urn}:manifest:1.0">'
        "</manifest:manifest>",
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>",
    }
    _pack(path, parts)


def record(kind, data=b""):
    """One record of [MS-XLSB]: its number and its size, seven bits to a byte, then its data."""

    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    return packed(kind) + packed(len(data)) + data


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_row(number, cells):
    data = record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0))
    for column, cell in cells:
        start = struct.pack("<II", column, 0)
        if cell == "#DIV/0!":
            data += record(3, start + b"\x07")
        elif cell == "=NA()":
            data += record(11, start + b"\x2a\0\0" + struct.pack("<I2BI", 2, 0x1C, 0x2A, 0))
        elif isinstance(cell, str):
            data += record(6, start + _wide(cell))
        else:
            serial = (cell - date(1899, 12, 30)).days if isinstance(cell, date) else cell
            data += record(5, start + struct.pack("<d", serial))
    return data


def _xlsb(path, sheets):
    schemas = "http://schemas.openxmlformats.org"
    parts, listed, links = {}, b"", ""

    def link(number, kind, target):
        kind = f"{schemas}/officeDocument/2006/relationships/{kind}"
        return f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'

    def relationships(links):
        return f'<Relationships xmlns="{schemas}/package/2006/relationships">{links}</Relationships>'

    for n, (name, rows) in enumerate(sheets.items(), 1):
        listed += record(156, struct.pack("<II", 0, n) + _wide(f"rId{n}") + _wide(name))
        links += link(n, "worksheet", f"worksheets/sheet{n}.bin")
        cells = b"".join(xlsb_row(r, [cell[1:] for cell in _cells([row])]) for r, row in enumerate(rows))
        size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
        parts[f"xl/worksheets/sheet{n}.bin"] = (
            record(129) + size + record(145) + cells + record(146) + record(130)
        )
    main = "application/vnd.ms-excel.sheet.binary.macroEnabled.main"
    parts |= {
        "[Content_Types].xml": f'<Types xmlns="{schemas}/package/2006/content-types">'
        f'<Default Extension="bin" ContentType="{main}"/><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
        "_rels/.rels": relationships(link(1, "officeDocument", "xl/workbook.bin")),
        "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": relationships(links),
    }
    _pack(path, parts)


def typed(text):
    """Rows from a text with commas between the cells, and semicolons or new lines between the rows."""
    rows = [[cell.strip() for cell in line.split(",")] for line in text.replace(";", "\n").splitlines()]
    return [row + [""] * (len(rows[0]) - len(row)) for row in rows]
