"""The workbooks as files: what Excel is strict about, and what a reader sees without calculating."""

import base64
import bz2
import re
import zipfile

import pytest
from openpyxl.formula import Tokenizer
from openpyxl.worksheet.formula import ArrayFormula
from openxml_audit import OpenXmlValidator

from tests.shared_data import ROOT
from xl_addin import functions
from xl_addin.hosts.vba import source
from xl_addin.output import OutputError
from xl_addin.templates import EDITIONS, template_path, write_templates
from xl_addin.templates.drawing import styles

from .expected import assert_paper, load, near

# Functions that Excel 2007 had, and those that came with Excel 2010 and need a prefix in the file.
# fmt: off
OLD = {
    "ABS", "AND", "AVERAGE", "COLUMNS", "COUNT", "COUNTA", "COUNTIF", "FIXED", "IF", "IFERROR", "INDEX",
    "ISBLANK", "ISNA", "ISNUMBER", "ISTEXT", "MATCH", "MAX", "MIN", "MOD", "N", "NA", "NOT", "OR", "ROUND",
    "ROW", "ROWS", "SQRT", "SUBSTITUTE", "SUM", "SUMIF", "SUMPRODUCT", "TRIM", "VLOOKUP",
}
# fmt: on
NEW = {f"_xlfn.{name}" for name in ("NORM.S.DIST", "NORM.S.INV", "STDEV.S", "T.INV")}
PAGES = ["Start", "My item", "Lead time", "Example 1", "Example 2"]
IN_FRONT = ["Order today", "Schedule", "Item forecast", "Items", "History", "Open orders", "Settings"]
AT_THE_BACK = ["Suppliers", "Prices", "Promotions", "Customer orders", "Kits", "Lots", "Closures", "Receipts"]
AT_THE_BACK += ["Lead times", "Lost sales", "In stock", "Forecast", "Locations", "Exchange rates"]
every_edition = pytest.mark.parametrize("edition", EDITIONS)


def cells(workbook):
    return (cell for sheet in workbook for row in sheet.iter_rows() for cell in row)


def formula_of(cell):
    return cell.value.text if isinstance(cell.value, ArrayFormula) else cell.value


def all_formulas(workbook):
    yield from (formula_of(cell) for cell in cells(workbook) if cell.data_type == "f")
    yield from (f"={name.value}" for name in workbook.defined_names.values())
    for sheet in workbook:
        yield from (f"={rule.formula1}" for rule in sheet.data_validations.dataValidation if rule.formula1)
        yield from (f"={rule.formula[0]}" for area in sheet.conditional_formatting for rule in area.rules)


def named_cells(workbook, name):
    ((sheet, area),) = workbook.defined_names[name].destinations
    return [cell for row in workbook[sheet][area if ":" in area else f"{area}:{area}"] for cell in row]


@every_edition
def test_the_file_keeps_to_the_format(template, edition):
    assert OpenXmlValidator().validate(template(edition)).errors == []


@every_edition
def test_sheets_and_format_version(template, edition):
    workbook = load(template(edition))
    front, behind = ([], []) if edition == "formulas" else (IN_FRONT, AT_THE_BACK)
    assert workbook.sheetnames == [PAGES[0], *front, *PAGES[1:], *behind, "Working"]
    assert [len(sheet._charts) for sheet in workbook if sheet._charts] == [1] * bool(front) + [2, 1, 3, 3]
    assert workbook.custom_doc_props["fuzzyinv_format"].value == 3
    assert workbook.defined_names["fuzzyinv_format"].value == "3"
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in workbook)
    assert not workbook.calculation.iterate


@every_edition
def test_stored_values_show_the_paper(template, edition):
    workbook = load(template(edition), stored=True)
    assert_paper(lambda name: [cell.value for cell in named_cells(workbook, name) if cell.value is not None])
    assert not [cell for cell in cells(workbook) if cell.data_type == "e"]
    with zipfile.ZipFile(template(edition)) as package:
        for name in package.namelist():
            for attributes in re.findall(
                rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v></v>|<v/>|</c>)", package.read(name)
            ):
                assert b't="str"' in attributes


@every_edition
def test_formulas_keep_to_what_excel_takes(template, edition):
    prefix = {"addin": "", "lite": "_xldudf_"}.get(edition)
    ours = set() if prefix is None else {prefix + name for name in functions.__all__}
    workbook, used = load(template(edition)), set()
    for formula in all_formulas(workbook):
        assert len(formula) <= 8192
        tokens = Tokenizer(formula).items
        used |= {
            token.value[:-1].lstrip(":")
            for token in tokens
            if (token.type, token.subtype) == ("FUNC", "OPEN")
        }
        assert all(len(token.value) <= 255 for token in tokens if token.subtype == "TEXT")
    assert used - ours <= OLD | NEW
    assert bool(used & ours) == (edition != "formulas")
    assert not [name for name in workbook.defined_names if re.fullmatch(r"(?i)[a-z]{1,3}\d+|[rc]", name)]


@every_edition
def test_calls_are_short_dynamic_arrays_and_nothing_else_is_an_array(template, edition):
    """The add-in enters our calls again by VBA's FormulaArray, which takes 255 characters."""
    call, count = re.compile(rf"[=,](_xldudf_)?({'|'.join(functions.__all__)})\("), 0
    for cell in cells(load(template(edition))):
        if cell.data_type == "f":
            is_array = isinstance(cell.value, ArrayFormula)
            assert is_array == bool(call.search(formula_of(cell)))
            assert not is_array or edition == "lite" or len(formula_of(cell)) < 255
            count += is_array
    with zipfile.ZipFile(template(edition)) as package:
        assert sum(package.read(name).count(b' cm="1"') for name in package.namelist()) == count
        assert ("xl/webextensions/webextension1.xml" in package.namelist()) == (edition == "lite")


@every_edition
def test_inputs_are_marked_named_and_validated_and_all_other_numbers_are_formulas(template, edition):
    workbook = load(template(edition))
    names = [name for name in workbook.defined_names if name.startswith(("my_", "lead_", "ex1_", "ex2_"))]
    named = {
        cell for name in names if not name.startswith("lead_times") for cell in named_cells(workbook, name)
    }
    inputs = 0
    for cell in cells(workbook[name] for name in PAGES[1:]):
        if cell.fill.fgColor.rgb == styles.INPUT["bg_color"].replace("#", "FF"):
            inputs += 1
            assert cell in named and cell.data_type != "f"
            assert any(cell.coordinate in rule for rule in cell.parent.data_validations.dataValidation)
        else:
            assert not isinstance(cell.value, int | float), cell
    assert inputs > 150


def layout(path):
    """What the workbook means, as openpyxl reads it: free of how a library version spells it."""
    workbook = load(path)
    for cell in cells(workbook):
        if cell.value is not None or cell.has_style:
            font, side = cell.font, cell.alignment
            look = cell.number_format, cell.fill.fgColor.rgb, font.b, font.sz, side.horizontal, side.wrap_text
            # Spilled cells hold results, which are compared with the other stored values.
            text = formula_of(cell) if cell.data_type == "f" else None
            yield (cell.parent.title, cell.coordinate), (text, *look, font.color and font.color.value)
    yield "names", {name: defined.value for name, defined in workbook.defined_names.items()}
    for sheet in workbook:
        rules = sheet.data_validations.dataValidation
        yield (
            (sheet.title, "validation"),
            [(str(rule.sqref), rule.formula1, rule.prompt, rule.error) for rule in rules],
        )
        marks = sheet.conditional_formatting
        yield (
            (sheet.title, "marks"),
            [(str(area.sqref), [rule.formula for rule in area.rules]) for area in marks],
        )
        widths = {name: round(column.width) for name, column in sheet.column_dimensions.items()}
        heights = {number: row.height for number, row in sheet.row_dimensions.items() if row.height}
        merged = sorted(map(str, sheet.merged_cells.ranges))
        yield (
            (sheet.title, "grid"),
            (widths, heights, merged, sheet.freeze_panes, sheet.page_setup.orientation),
        )
        lines = [(line.xVal.numRef.f, line.yVal.numRef.f) for chart in sheet._charts for line in chart.series]
        yield (sheet.title, "charts"), lines
    with zipfile.ZipFile(path) as package:
        for name in package.namelist():
            if name.endswith("webextension1.xml"):
                # Builds of bz2 may differ in how they compress the same text.
                before, packed, after = re.split(rb"_PACKED = (?:\\&quot;){3}([^&]*)", package.read(name))
                yield "code", (before, bz2.decompress(base64.b64decode(packed.replace(b"\\n", b""))), after)


@every_edition
def test_the_built_copies_are_not_stale(template, edition):
    kept, fresh = template_path(ROOT / "workbooks", edition), template(edition)
    old, new = dict(layout(kept)), dict(layout(fresh))
    changed = [place for place in old | new if old.get(place) != new.get(place)]
    pairs = zip(cells(load(kept, stored=True)), cells(load(fresh, stored=True)), strict=False)
    changed += [
        ours for ours, theirs in pairs if ours.value != theirs.value and ours.value != near(theirs.value)
    ]
    assert not changed[:5], "Rebuild them: python -m xl_addin.templates workbooks"


def test_writing_again_is_harmless_and_a_filled_in_workbook_is_kept(tmp_path):
    folder = tmp_path / "new" / "folder"
    paths = write_templates(folder)
    assert [path.name for path in paths] == [f"fuzzyinv-{edition}.xlsx" for edition in EDITIONS]
    assert write_templates(folder) == paths
    paths[0].unlink()
    paths[1].write_bytes(b"my work")
    with pytest.raises(OutputError, match=r"fuzzyinv-formulas\.xlsx.*may hold your work"):
        write_templates(folder)
    assert sorted(folder.iterdir()) == paths[1:] and paths[1].read_bytes() == b"my work"


def test_an_untouched_template_is_recognised_whichever_system_zipped_it(tmp_path):
    [path] = write_templates(tmp_path, "formulas")
    with (
        zipfile.ZipFile(template_path(ROOT / "workbooks", "formulas")) as ours,
        zipfile.ZipFile(path, "w") as copy,
    ):
        for part in ours.infolist():
            content, part.create_system = ours.read(part), 3 - part.create_system
            copy.writestr(part, content, compresslevel=1)
    assert write_templates(tmp_path, "formulas") == [path]
    with zipfile.ZipFile(path, "a") as copy:
        copy.writestr("xl/worksheets/mine.xml", "")
    with pytest.raises(OutputError, match="may hold your work"):
        write_templates(tmp_path, "formulas")


@every_edition
def test_the_add_in_can_tell_the_editions_apart(template, edition):
    """It mends a workbook that has our format's name, unless its title is the Lite edition's."""
    assert (f'"{load(template(edition)).properties.title}"' in source("ThisWorkbook.cls")) == (
        edition == "lite"
    )


def test_a_folder_that_is_a_file_and_an_unknown_edition(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match="Choose another folder"):
        write_templates(tmp_path / "file", "formulas")
    with pytest.raises(ValueError, match="addin, formulas, lite"):
        write_templates(tmp_path, "macro")
