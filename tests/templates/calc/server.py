"""Runs the real worksheet functions for the Calc add-in: a line of JSON in, a line out."""

import json
import sys
from pathlib import Path

# This checkout's functions, whichever are installed.
sys.path.insert(0, str(Path(__file__).parents[3]))

from xl_addin import functions
from xl_addin.templates.values import as_cells


def from_calc(argument):
    """Within a range Calc gives a blank as "", where xlwings gives None."""
    if not isinstance(argument, list):
        return argument
    return [[None if cell == "" else cell for cell in row] for row in argument]


if __name__ == "__main__":
    for line in sys.stdin:
        name, arguments = json.loads(line)
        print(json.dumps(as_cells(getattr(functions, name), *map(from_calc, arguments))), flush=True)
