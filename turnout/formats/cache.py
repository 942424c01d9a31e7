"""Files in the user's cache folder. Any file there may be missing, damaged or deleted."""

import hashlib
import logging
import os
import zlib
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from turnout.errors import InputError
from turnout.formats.files import write_files

_log = logging.getLogger(__name__)


def digest_of_code(*patterns: str) -> str:
    """Of these files of the package, for a key to what they work out.

    Ask as a module loads: later, the files may be those of another version.
    """
    files = (file for each in patterns for file in sorted(Path(__file__).parents[1].glob(each)))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


class Cache:
    """A file has its content after four bytes of checksum."""

    def __init__(self, name: str, most_bytes: int) -> None:
        self._folder, self._most_bytes = user_cache_path("turnout") / name, most_bytes

    def get(self, key: str) -> bytes | None:
        try:
            stored = (self._folder / key).read_bytes()
        except OSError:
            return None
        with suppress(OSError):
            os.utime(self._folder / key)
        content = stored[4:]
        return content if stored[:4] == _checksum(content) else None

    def put(self, key: str, content: bytes) -> None:
        """Only its owner can read the file. Those used longest ago make way for it."""
        try:
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            write_files(self._folder, {key: _checksum(content) + content}, 0o600)
        except (OSError, InputError) as error:
            _log.warning("Nothing can be kept in %s: %s", self._folder, error)
        with suppress(OSError):
            self._trim()

    def _trim(self) -> None:
        files, room = [(path.stat(), path) for path in self._folder.iterdir()], self._most_bytes
        for stat, path in sorted(files, key=lambda each: -each[0].st_mtime_ns):
            if (room := room - stat.st_size) < 0:
                path.unlink(missing_ok=True)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)
