"""Measure everything, or the parts named, and print Markdown tables."""

import compileall
import os
import platform
from argparse import ArgumentParser
from importlib import import_module
from importlib.metadata import version

from .measure import ROOT

PARTS = (
    "speed",
    "weekly",
    "firm",
    "release",
    "scaling",
    "promise",
    "ordering",
    "accuracy",
    "year",
    "warehouse",
)

parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
parts = parser.parse_args().parts or PARTS
if set(parts) - set(PARTS):
    parser.error(f"choose from {', '.join(PARTS)}")
# As an install does, so that no new process pays for compiling our code.
for package in ("fuzzyinv", "xl_addin"):
    compileall.compile_dir(ROOT / package, quiet=1)
packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "openpyxl", "stockpyl"))
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}")
for part in parts:
    print(f"\n## {part}\n", flush=True)
    import_module(f"{__package__}.{part}").main()
