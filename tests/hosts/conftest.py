import warnings

import pytest

from xl_addin.hosts.addin import Target, build

with warnings.catch_warnings(action="ignore"):  # of old names in its parser
    from oletools.olevba import VBA_Parser

TARGET = Target(
    "C:\\Users\\Zoë O'Neil & Søn\\100% 庫存\\Scripts\\python.exe", "%LOCALAPPDATA%\\Zoë", "0.37.8"
)


def vba_modules(path):
    """The add-in's modules by name, through a reader that shares no code with the writer."""
    parser = VBA_Parser(str(path), data=path.read_bytes())
    return {name.rpartition(".")[0]: code for *_, name, code in parser.extract_macros()}


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "fuzzyinv.xlam"
    build(path, TARGET)
    return path
