"""Files that cannot be read are refused with their cause, and harmful ones before they do harm."""

import json
import random
import struct
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
import xlsxwriter

from xl_addin.tables import TableError, limits
from xl_addin.tables.kinds import KINDS

from .support import COSTS, ITEMS, ods_cell, read, record, refusal, repack, write, xlsb_row

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".xlsb", ".ods"])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.9])
def test_a_truncated_workbook(tmp_path, suffix, share):
    path = write(tmp_path / f"items{suffix}", ITEMS)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert "damaged" in refusal(path)


@pytest.mark.parametrize(("encoding", "cut"), [("utf-8", 8), ("utf-16", 3)])
def test_truncated_text(tmp_path, encoding, cut):
    path = write(tmp_path / "items.csv", ITEMS, encoding=encoding)
    path.write_bytes(path.read_bytes()[:-cut])
    assert "cut short" in refusal(path)


@pytest.mark.parametrize(
    ("real", "named"),
    [(".xlsx", ".csv"), (".csv", ".xlsx"), (".csv", ".xls"), (".xls", ".xlsx"), (".ods", ".xlsb")],
)
def test_a_wrong_name_is_told_the_right_one(tmp_path, real, named):
    path = write(tmp_path / f"items{real}", ITEMS).rename(tmp_path / f"items{named}")
    assert f"Rename it to items{real}" in refusal(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\n\n", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<html><table>", "is a web page"),
        (random.Random(0).randbytes(5000), "not text|neither UTF-8"),
        (b"x" * 2_000_000, "line of over"),
        (b"sku,annual_demand\n", "no rows under them"),
        (b"Zorp;Popyt\nA;2\nB;2\n", "No answer that was tried gives a plan"),
    ],
    ids=range(8),
)
def test_what_is_no_table(tmp_path, content, words):
    (tmp_path / "items.csv").write_bytes(content)
    with pytest.raises(TableError, match=words):
        read(tmp_path / "items.csv")


def test_no_file(tmp_path):
    assert "does not exist" in refusal(tmp_path / "items.csv")
    assert "is a folder" in refusal(tmp_path)


def test_encrypted_workbooks(tmp_path):
    from msoffcrypto.format.ooxml import OOXMLFile

    with (
        write(tmp_path / "plain.xlsx", ITEMS).open("rb") as plain,
        (tmp_path / "a.xlsx").open("wb") as locked,
    ):
        OOXMLFile(plain).encrypt("secret", locked)
    # An encrypted .xls has a FILEPASS record, here in the place of the interface header.
    old = write(tmp_path / "b.xls", ITEMS)
    old.write_bytes(old.read_bytes().replace(b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00", 1))
    ods = write(tmp_path / "c.ods", ITEMS)
    repack(ods, "META-INF/manifest.xml", lambda xml: xml.replace(b"><", b"><manifest:encryption-data/><"))
    for path in (tmp_path / "a.xlsx", old, ods):
        assert "remove the password" in refusal(path)


@pytest.mark.parametrize("limit", ["TEXT_ROWS", "TEXT_CELLS", "COLUMNS", "FILE_BYTES"])
def test_each_limit_is_named(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(TableError, match=r"limit (of|is) 2\b"):
        read(write(tmp_path / "items.csv", ITEMS))


def test_the_limit_of_items_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "Items", replace(KINDS["Items"], most_rows=2))
    assert "limit is 2" in refusal(write(tmp_path / "items.csv", ITEMS))


def test_a_history_of_too_many_days_is_told_to_use_weeks(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "HISTORY_CELLS", 10)
    path = write(tmp_path / "s.csv", [["sku", "date", "qty"], ["A", "2024-01-01", 1], ["A", "2024-01-28", 3]])
    assert "--period week" in refusal(path, COSTS)
    assert read(path, COSTS, period="week").history.demand.tolist() == [[1, 0, 0, 3]]


def bomb(path, part, megabytes):
    with zipfile.ZipFile(write(path, ITEMS)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name != part}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=4) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
        with archive.open(part, "w") as file:
            for _ in range(megabytes):
                file.write(b" " * 2**20)
    return path


def declaring(path, size):
    """Change the unpacked size that the zip's directory gives for its last part."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    path.write_bytes(data)
    return path


def harmful_files(folder):
    def changed(name, part, old, new):
        return repack(write(folder / name, ITEMS), part, lambda data: data.replace(old, new + old, 1))

    far = b'<row r="%d"><c r="%s%d"><v>1</v></c></row>'
    repeated = ods_cell(1).replace("cell ", 'cell table:number-columns-repeated="16000" ', 1)
    repeated = f'<table:table-row table:number-rows-repeated="1000000">{repeated}</table:table-row>'
    unplaced = b'<row r="1048576">' + b"<c/>" * 16000 + b"<c><v>1</v></c></row>"
    echoes = ods_cell("x" * 30_000).replace("cell ", 'cell table:number-columns-repeated="100" ', 1)
    echoes = f'<table:table-row table:number-rows-repeated="1000">{echoes}</table:table-row>'
    with xlsxwriter.Workbook(folder / "echoes.xlsx") as workbook:
        workbook.add_worksheet().write_column(0, 0, ["x" * 30_000] * 30_000)
    return {
        folder / "echoes.xlsx": "long texts",
        changed("echoes.ods", "content.xml", b"</table:table>", echoes.encode()): "long texts",
        bomb(folder / "sheet.xlsx", SHEET, 100): "unpacks",
        declaring(bomb(folder / "gigabytes.xlsx", "xl/sharedStrings.xml", 20), 4_000_000_000): "unpacks",
        declaring(bomb(folder / "liar.xlsx", "xl/sharedStrings.xml", 100), 1000): "damaged",
        bomb(folder / "bomb.ods", "content.xml", 100): "unpacks",
        changed("corner.xlsx", SHEET, b"</sheetData>", far % (1048576, b"XFD", 1048576)): "column XFD",
        changed("deep.xlsx", SHEET, b"</sheetData>", far % (9, b"A", 900_000_000)): "row 900,000,000",
        changed("unplaced.xlsx", SHEET, b"</sheetData>", unplaced): "nearly all empty",
        changed(
            "corner.xlsb", SHEET[:-3] + "bin", record(146), xlsb_row(1048575, [(16383, 1)])
        ): "column XFD",
        changed(
            "repeats.ods", "content.xml", b"</table:table>", repeated.encode()
        ): "reaches to row 1,000,004",
        write(folder / "corner.xls", [*ITEMS, *[[]] * 65531, [None] * 255 + [1]]): "nearly all empty",
    }


UNDER_A_CAP = """
import json, os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from xl_addin.tables import TableError, read_files
for path in sys.argv[1:]:
    try:
        read_files(path, settings={"fill_rate_target": 0.9, "lost_rate": 0.5})
        print(json.dumps("read"))
    except TableError as error:
        print(json.dumps(str(error)))
"""


def under_a_cap(paths):
    if sys.platform != "linux":
        pytest.skip("memory can be capped only on Linux")
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *paths], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr
    return list(map(json.loads, done.stdout.splitlines()))


def test_harmful_files_are_refused_within_600_mb_and_20_seconds(tmp_path):
    files = harmful_files(tmp_path)
    for (path, words), message in zip(files.items(), under_a_cap(files), strict=True):
        assert words in message, path.name


def test_false_sizes_alone_do_no_harm(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate(ITEMS):
            sheet.write_row(row, 0, cells)
    repack(path, SHEET, lambda xml: xml.replace(b"A1:F4", b"A1:XFD1048576"))
    repack(path, "xl/sharedStrings.xml", lambda xml: xml.replace(b'Count="', b'Count="40000000'))
    assert under_a_cap([path]) == ["read"]


def test_random_damage_never_ends_in_a_traceback(tmp_path):
    rng, paths = random.Random(1), []

    def damaged(data):
        data = bytearray(data)
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] ^= rng.randrange(1, 256)
        return bytes(data)

    parts = {".xlsx": SHEET, ".xlsb": SHEET[:-3] + "bin", ".ods": "content.xml", ".xls": None, ".csv": None}
    for suffix, part in parts.items():
        sound = write(tmp_path / f"items{suffix}", ITEMS).read_bytes()
        for n in range(60):
            paths.append(tmp_path / f"{n}{suffix}")
            paths[-1].write_bytes(sound if part and n % 4 else damaged(sound))
            if part and n % 4:
                repack(paths[-1], part, damaged)
    assert len(under_a_cap(paths)) == len(paths)
