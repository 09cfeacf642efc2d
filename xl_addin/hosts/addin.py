"""Building fuzzyinv.xlam from the empty add-in that xlwings ships, and reading a built one back."""

import re
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from xl_addin.output import atomic_output

from . import HostError
from .literals import text_of
from .package import appended, read_parts, zipped
from .server import ARGUMENTS

FILE_NAME = "fuzzyinv.xlam"
MODULE = "FuzzyinvFunctions"
RIBBON_MODULE = "FuzzyinvRibbon"
_PROJECT_PART = "xl/vbaProject.bin"
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_KIND = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
# Where docs/install.md puts Python. An add-in built on another system can assume nothing else.
USUAL_FOLDER = r"%LOCALAPPDATA%\fuzzyinv"


class Target(NamedTuple):
    """What an add-in is tied to."""

    interpreter: str
    dll_folder: str
    xlwings_version: str

    @property
    def dll_names(self) -> list[str]:
        """For 64-bit and 32-bit Excel."""
        return [f"xlwings{bits}-{self.xlwings_version}.dll" for bits in (64, 32)]

    @property
    def missing_dlls(self) -> list[str]:
        return [name for name in self.dll_names if not Path(self.dll_folder, name).is_file()]

    @property
    def command(self) -> str:
        """What the add-in hands to the DLL, which puts a class id in the last word's place."""
        return f'"{self.interpreter}" {" ".join(ARGUMENTS)} $(CLSID)'


def usual_target() -> Target:
    return Target(rf"{USUAL_FOLDER}\Scripts\python.exe", USUAL_FOLDER, distribution("xlwings").version)


def this_target() -> Target:
    """This interpreter. pip puts xlwings' DLLs in its environment's root, or the user's with --user."""
    target = usual_target()
    folders = [Path(sys.prefix), Path(sys.executable).parent, Path(sysconfig.get_path("data", "nt_user"))]
    holding = (folder for folder in folders if (folder / target.dll_names[0]).is_file())
    return target._replace(interpreter=_startable(sys.executable), dll_folder=str(next(holding, folders[0])))


def _startable(interpreter: str) -> str:
    """xlwings' DLL takes its command in the system's code page, and reads $(...) as a macro."""
    path = interpreter if _in_code_page(interpreter) else _short_path(interpreter)
    if "$(" in path or not _in_code_page(path):
        raise HostError(
            f"Excel cannot start {interpreter}, because of a character in that path. "
            r"Make a folder with a plain name, such as C:\Tools, and drag it onto install-windows.cmd."
        )
    return path


def _in_code_page(text: str) -> bool:
    try:
        text.encode("mbcs")
    except (UnicodeEncodeError, LookupError) as error:
        return isinstance(error, LookupError)  # Only Windows has this codec.
    return True


def _short_path(path: str) -> str:
    import win32api

    return str(win32api.GetShortPathName(path))


def build(path: Path, target: Target) -> None:
    from . import vba  # It loads the solver, and the doctor must run even where that is broken.

    with ExcelFile(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam"))) as addin:
        # xlwings' own VBA takes its interpreter from the active workbook and offers RunPython to any
        # formula, so only its licence stays. That also leaves no name to clash with a plain xlwings add-in.
        licence = re.findall(r"^'.*\n", addin.get_module("xlwings").partition("#If")[0], re.MULTILINE)
        addin.set_module("xlwings", "".join(line for line in licence if "Attribute" not in line))
        project = addin.vba_project()
        for unused in ("Dictionary", "Module1"):
            project.delete_module(unused)
        project.add_module(MODULE, vba.wrappers().replace("\n", "\r\n"))
        project.add_module(RIBBON_MODULE, vba.source("Ribbon.bas").replace("\n", "\r\n"))
        addin.set_module("ThisWorkbook", vba.workbook_class(*target).replace("\n", "\r\n"))
        with atomic_output(path) as temporary:
            addin.save(temporary)
            parts = read_parts(temporary.read_bytes())
            parts[_PROJECT_PART] = _without_blank_lines(parts[_PROJECT_PART])
            temporary.write_bytes(zipped(_with_ribbon(parts, vba.source("ribbon.xml"))))


def _without_blank_lines(project: bytes) -> bytes:
    """pyOpenVBA adds modules to [Workspace] after a blank line, which the format does not allow."""
    file = CFB.from_bytes(project)
    before, title, windows = file.get_stream("PROJECT").partition(b"[Workspace]")
    file.write_stream("PROJECT", before + title + windows.replace(b"\r\n\r\n", b"\r\n"))
    return file.to_bytes()


def _with_ribbon(parts: dict[str, bytes], ribbon: str) -> dict[str, bytes]:
    link = f'<Relationship Id="rIdRibbon" Type="{_RIBBON_KIND}" Target="{_RIBBON_PART}"/>'
    return parts | {_RIBBON_PART: ribbon.encode(), "_rels/.rels": appended(parts["_rels/.rels"], link)}


def read_target(path: Path) -> Target | None:
    """What the add-in at `path` is tied to, or None if the file is damaged or is not ours."""
    try:
        with ExcelFile(path) as addin:
            modules = addin.vba_modules()
    except OSError as error:
        raise HostError(f"Cannot read {path}: {error.strerror}. Close Excel and try again.") from error
    except Exception:  # A damaged file can fail in the zip, the compound file or the VBA project.
        return None
    code = modules.get("ThisWorkbook", "").replace(" _\r\n", "")
    paths = re.findall(r"^ +(?:interpreter|dllFolder) = Expanded\((.*)\)", code, re.MULTILINE)
    version = re.search(r'"xlwings64-(.+?)\.dll"', code)
    if MODULE not in modules or len(paths) != 2 or not version:
        return None
    return Target(text_of(paths[0]), text_of(paths[1]), version[1])
