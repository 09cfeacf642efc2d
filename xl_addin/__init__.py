"""All of fuzzyinv that touches a spreadsheet. Kept free of imports so that `--help` is instant."""

__version__ = "0.1.0"
