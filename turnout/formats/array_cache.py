"""Arrays in the user's cache folder. Any file there may be missing, damaged or deleted."""

import io
import logging
import os
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from turnout.errors import InputError
from turnout.formats.files import write_files

_log = logging.getLogger(__name__)


class ArrayCache:
    """A file is numpy's archive, after four bytes of checksum."""

    def __init__(self, name: str, most_bytes: int) -> None:
        self._folder, self._most_bytes = user_cache_path("turnout") / name, most_bytes

    def get(self, key: str) -> dict[str, Any] | None:
        try:
            stored = (self._folder / key).read_bytes()
        except OSError:
            return None
        with suppress(OSError):
            os.utime(self._folder / key)
        archive = stored[4:]
        return dict(np.load(io.BytesIO(archive))) if stored[:4] == _checksum(archive) else None

    def put(self, key: str, arrays: Mapping[str, Any]) -> None:
        """Only its owner can read the file. Those used longest ago make way for it."""
        np.savez(archive := io.BytesIO(), **arrays)
        content = archive.getvalue()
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
