"""`python -m xl_addin` is the `fuzzyinv` command, for when that is not on the PATH."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
