"""The solver stands alone, so that it runs wherever numpy and scipy do."""

import ast
import sys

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
