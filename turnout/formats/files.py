"""Reads single files, and writes them whole or not at all."""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from turnout.errors import InputError, Problem


@dataclass(frozen=True)
class File:
    name: str
    """What messages call it."""
    content: bytes


def read_file(path: Path | str) -> File:
    return File(Path(path).name, read_bytes(Path(path)))


def read_bytes(path: Path) -> bytes:
    if not path.exists():
        raise InputError(Problem("There is no such file.", str(path)))
    if path.is_dir():
        raise InputError(Problem("This is a folder, not a file.", str(path)))
    with _reported("read", path):
        return path.read_bytes()


def write_bytes(path: Path, data: bytes) -> None:
    if path.is_dir():
        raise InputError(Problem("This is a folder; name a file to write.", str(path)))
    write_files(path.parent, {path.name: data})


def write_files(folder: Path, files: Mapping[str, bytes], mode: int = 0o666) -> None:
    """No file takes its name until all are on disk, so a full disk spoils nothing."""
    drafts = {name: folder / f".{secrets.token_hex(8)}.part" for name in files}
    with _reported("write to", folder):
        new = [path for path in (folder, *folder.parents) if not path.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for name, draft in drafts.items():
                draft.touch(mode)
                draft.write_bytes(files[name])
            for name, draft in drafts.items():
                draft.replace(folder / name)
        except BaseException:
            with suppress(OSError):
                for draft in drafts.values():
                    draft.unlink(missing_ok=True)
                for path in new:
                    path.rmdir()
            raise


@contextmanager
def _reported(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(Problem(f"Cannot {verb} it: {error.strerror}.", str(path))) from error
