"""A folder or a zip of tables, which may lie in a folder inside it."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from turnout.errors import InputError, Problem
from turnout.formats.files import read_bytes
from turnout.formats.problems import listed

_LARGEST_MEMBER = 2**30
_FOLDER_DEPTHS = ("*", "*/*", "*/*/*")
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, ValueError, RuntimeError),
)
"""What reading a damaged zip may raise. The last is for a password or an unknown compression."""


@dataclass(frozen=True)
class Bundle:
    name: str
    members: Mapping[str, str]
    """The place of each file, by its name in lower case."""
    load: Callable[[str], bytes]

    def __contains__(self, file: str) -> bool:
        return file in self.members

    def read(self, file: str) -> bytes:
        if file not in self:
            raise InputError(Problem(f"{file} is missing.", self.name))
        return self.load(self.members[file])


def open_bundle(path: Path, markers: Iterable[str], what: str) -> Bundle:
    """Finds the one folder that holds any of the `markers`. `what` names it in messages."""
    if not path.exists():
        raise InputError(Problem("There is no such folder or file.", str(path)))
    if not path.is_dir():
        return open_zip(read_bytes(path), str(path), markers, what)
    members: dict[str, str] = {}
    for depth in _FOLDER_DEPTHS:
        places = (found.relative_to(path).as_posix() for found in path.glob(depth))
        if members := _beside(markers, places, str(path)):
            return Bundle(str(path), members, lambda place: read_bytes(path / place))
    raise _not_one(str(path), markers, what)


def open_zip(
    data: bytes, name: str, markers: Iterable[str], what: str, forms: str = "a folder or a zip"
) -> Bundle:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except DAMAGE as error:
        cause = f"This is not a zip, or it is damaged. Give {what} as {forms}."
        raise InputError(Problem(cause, name)) from error
    members = _beside(markers, archive.namelist(), name)
    if not members:
        raise _not_one(name, markers, what)
    return Bundle(name, members, lambda place: _unpack(archive, place, name))


def pack(files: Mapping[str, bytes]) -> bytes:
    """A zip with no dates in it, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o644 << 16
            archive.writestr(info, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _beside(markers: Iterable[str], places: Iterable[str], name: str) -> dict[str, str]:
    folders: dict[PurePosixPath, dict[str, str]] = {}
    for place in sorted(places):
        path = PurePosixPath(place.replace("\\", "/"))
        if not any(part.startswith((".", "__MACOSX")) for part in path.parts):
            folders.setdefault(path.parent, {})[path.name.lower()] = place
    found = [folder for folder, files in folders.items() if not files.keys().isdisjoint(markers)]
    top = [folder for folder in found if len(folder.parts) == min(len(f.parts) for f in found)]
    if len(top) > 1:
        raise InputError(Problem(f"This holds several: {listed(map(str, top))}. Give one.", name))
    return folders[top[0]] if top else {}


def _not_one(name: str, markers: Iterable[str], what: str) -> InputError:
    return InputError(Problem(f"This is not {what}: it has no {listed(markers, 'or')}.", name))


def _unpack(archive: zipfile.ZipFile, place: str, name: str) -> bytes:
    info = archive.getinfo(place)
    if info.file_size > _LARGEST_MEMBER:
        raise InputError(Problem(f"{place} unpacks to more than 1 GB, which is too much.", name))
    if info.flag_bits & 1:
        raise InputError(Problem("This zip has a password. Save it without one.", name))
    try:
        return archive.read(info)
    except DAMAGE as error:
        raise InputError(Problem(f"{place} cannot be unpacked: {error}.", name)) from error
