import re
import runpy

from fuzzyinv.fields import ALPHAS, COMPONENT, ITEM, SETTINGS
from fuzzyinv.result_fields import RESULTS
from tests.shared_data import ROOT
from xl_addin import functions

REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def test_the_reference_is_up_to_date():
    fresh = runpy.run_path(ROOT / "docs" / "build_reference.py")["page"]()
    assert fresh == REFERENCE, "docs/reference.md is stale. Rebuild it with: python docs/build_reference.py"


def test_the_reference_has_every_function_and_field_and_no_failing_example():
    assert [name for name in functions.__all__ if f"\n### {name}\n" not in REFERENCE] == []
    fields = ITEM | SETTINGS | ALPHAS | COMPONENT | RESULTS
    assert [name for name in fields if f"\n| `{name}` |" not in REFERENCE] == []
    assert "\n    #" not in REFERENCE


def test_the_install_page_s_two_minute_check():
    page = (ROOT / "docs" / "install.md").read_text(encoding="utf-8")
    checks = re.findall(r"(?m)^\| `=(.*)` \| (.*) \|$", page)
    assert len(checks) == 3
    for formula, promised in checks:
        python = formula.replace("{", "[[").replace(";", "],[").replace("}", "]]")
        found = eval(python, vars(functions).copy())
        shown = f"`{found}`" if isinstance(found, str) else f"{found:,.{5 if found < 1 else 2}f}"
        assert promised.partition(", the paper")[0] == shown
