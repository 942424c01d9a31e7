"""A case as a folder, a zip or a workbook."""

import zipfile
from pathlib import Path

from turnout.errors import InputError, Problem
from turnout.formats.bundles import open_bundle, open_zip, pack
from turnout.formats.case_cache import read_bundle
from turnout.formats.case_columns import SETTINGS_FILE, TABLES
from turnout.formats.case_reader import read_parts
from turnout.formats.case_workbook import WorkbookParts, case_to_workbook
from turnout.formats.case_writer import case_files
from turnout.formats.files import read_bytes, write_bytes, write_files
from turnout.formats.problems import listed
from turnout.formats.sizes import check_size
from turnout.formats.workbooks import is_workbook
from turnout.model.case import Case

_MARKERS = ("stations.csv", "calls.csv")
_FORMS = "a folder, a zip or a workbook"
_FILES = {*TABLES, SETTINGS_FILE}


def read_case(path: Path | str) -> Case:
    if Path(path).is_file():
        case = case_from_bytes(read_bytes(Path(path)), str(path))
    else:
        case = read_bundle(open_bundle(Path(path), _MARKERS, "a case"))
    check_size(case, str(path))
    return case


def case_from_bytes(data: bytes, name: str) -> Case:
    """Reads a zip or a workbook, of any size. `name` is what messages call it."""
    if is_workbook(data):
        return read_parts(WorkbookParts(data, name))
    return read_bundle(open_zip(data, name, _MARKERS, "a case", _FORMS))


def case_to_bytes(case: Case) -> bytes:
    return pack(case_files(case))


def write_case(case: Case, path: Path | str) -> None:
    """Writes a folder, a `.zip` or an `.xlsx`, by its name. It replaces only an earlier case."""
    path = Path(path)
    check_destination(path)
    if _is_zip(path):
        write_bytes(path, case_to_bytes(case))
    elif _is_excel(path):
        write_bytes(path, case_to_workbook(case))
    else:
        write_files(path, case_files(case))


def check_destination(path: Path) -> None:
    """Refuses a place where writing a case would destroy something else."""
    if not path.exists():
        return
    if _is_zip(path):
        cause = None if _holds_only_a_case(path) else "This exists, and is not just a case."
    elif _is_excel(path):
        cause = None if _is_a_case_workbook(path) else "This exists, and is not just a case."
    elif not path.is_dir():
        cause = "This is a file, and a case is a folder, a .zip or an .xlsx."
    else:
        own = {name for name in _FILES if (path / name).exists()}
        is_case = own >= {*_MARKERS, SETTINGS_FILE} and all((path / n).is_file() for n in own)
        cause = f"This is not a case, but it has {listed(sorted(own))}." if own else None
        cause = None if is_case else cause
    if cause:
        raise InputError(Problem(f"{cause} Choose another name.", str(path)))


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def _is_excel(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _is_a_case_workbook(path: Path) -> bool:
    try:
        return WorkbookParts(read_bytes(path), path.name).holds_only_a_case()
    except InputError:
        return False


def _holds_only_a_case(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return {*_MARKERS} <= {*archive.namelist()} <= _FILES
    except (zipfile.BadZipFile, OSError):
        return False
