"""An earlier commit, under `build/`. It runs on this environment's packages."""

import io
import subprocess
import tarfile
from pathlib import Path

from benchmarks.release.instances import BUILD, ROOT


def unpacked(commit: str) -> Path:
    folder = BUILD / commit
    if not folder.is_dir():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder
