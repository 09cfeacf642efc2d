"""`python -m xl_addin.templates workbooks` replaces the built copies that the repository keeps."""

import argparse
from pathlib import Path

from xl_addin.output import atomic_output

from . import EDITIONS, template_path
from .build import build

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build all templates again, replacing those in the folder.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for edition in EDITIONS:
        with atomic_output(template_path(folder, edition)) as temporary:
            temporary.write_bytes(build(edition))
