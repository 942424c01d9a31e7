"""Arrays in the user's cache folder. Any file there may be missing, damaged or deleted."""

import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from zipfile import BadZipFile

import numpy as np
from platformdirs import user_cache_path

_log = logging.getLogger(__name__)


class ArrayCache:
    def __init__(self, name: str, most_bytes: int) -> None:
        self._folder, self._most_bytes = user_cache_path("turnout") / name, most_bytes

    def get(self, key: str) -> dict[str, Any] | None:
        path = self._folder / f"{key}.npz"
        try:
            with path.open("rb") as file:
                found = dict(np.load(file))
        except (OSError, EOFError, ValueError, BadZipFile):
            return None
        with suppress(OSError):
            os.utime(path)
        return found

    def put(self, key: str, arrays: Mapping[str, Any]) -> None:
        """Only its owner can read the file. Those used longest ago make way for it."""
        try:
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            with NamedTemporaryFile(dir=self._folder, delete=False) as file:
                np.savez(file, **arrays)
            Path(file.name).replace(self._folder / f"{key}.npz")
        except OSError as error:
            _log.warning("Nothing can be kept in %s: %s", self._folder, error.strerror)
        with suppress(OSError):
            self._trim()

    def _trim(self) -> None:
        files, room = [(path.stat(), path) for path in self._folder.iterdir()], self._most_bytes
        for stat, path in sorted(files, key=lambda each: -each[0].st_mtime_ns):
            if (room := room - stat.st_size) < 0:
                path.unlink(missing_ok=True)
