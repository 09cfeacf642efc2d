"""The boundaries between the parts. The solver stands alone, so that it runs wherever numpy and scipy do."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import CycleError, TopologicalSorter

import pytest

from fuzzyinv.face import INPUTS, RESULTS
from xl_addin.number_formats import number_format

from .shared_data import ROOT


def test_the_solver_imports_only_numpy_scipy_special_and_the_standard_library():
    imported = set()
    for path in (ROOT / "fuzzyinv").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    outside = {name for name in imported if name.split(".")[0] not in sys.stdlib_module_names}
    assert outside == {"numpy", "numpy.typing", "scipy.special"}


def sources(package):
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / package).rglob("*.py")}


def test_the_spreadsheet_side_uses_the_solver_through_its_face():
    used = set()
    for node in (node for tree in sources("xl_addin").values() for node in ast.walk(tree)):
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            used.add(node.module)
    assert {name for name in used if name.split(".")[0] == "fuzzyinv"} == {"fuzzyinv.face"}


def imports(root, package):
    """The modules that each one imports, at its top, inside a function or only for its types."""
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts): path
        for path in (root / package).rglob("*.py")
    }
    graph = {name.removesuffix(".__init__"): set() for name in paths}
    for name, path in paths.items():
        used = graph[name.removesuffix(".__init__")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                used |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = ".".join(filter(None, [*name.split(".")[: -node.level or 0], node.module]))
                used |= {each if (each := f"{base}.{alias.name}") in graph else base for alias in node.names}
    return graph


@pytest.mark.parametrize("package", ["fuzzyinv", "xl_addin"])
def test_no_import_runs_in_a_circle(package):
    TopologicalSorter(imports(ROOT, package)).prepare()


def test_a_circle_through_a_function_would_be_found(tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p" / "a.py").write_text("from . import b")
    (tmp_path / "p" / "b.py").write_text("def f():\n    from .a import x")
    with pytest.raises(CycleError):
        TopologicalSorter(imports(tmp_path, "p")).prepare()


def test_no_two_classes_share_a_name():
    trees = (sources("fuzzyinv") | sources("xl_addin")).values()
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_field_has_a_number_format():
    shown = {name: number_format(field) for name, field in (INPUTS | RESULTS).items()}
    assert (shown["sku"], shown["fill_rate"], shown["annual_cost"]) == ("@", "0.0%", "#,##0.00")


def test_copying_the_templates_needs_nothing_that_only_builds_them(tmp_path):
    code = "import sys; sys.modules.update(xlsxwriter=None, formualizer=None); from xl_addin.cli import main;"
    subprocess.run([sys.executable, "-c", f"{code} sys.exit(main())", "template", "-o", tmp_path], check=True)
    kept = {path.name: path.read_bytes() for path in (ROOT / "workbooks").glob("fuzzyinv-*.xlsx")}
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == kept
