"""The import job."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from app.store import jobs, networks
from app.store.database import Store
from app.store.networks import File
from app.store.tables import JobRow, UploadRow
from turnout.errors import InputError
from turnout.formats.gtfs import import_gtfs
from worker.heartbeat import Heartbeat
from worker.outage import insist


def run_import(store: Store, job: JobRow, lease: jobs.Lease, heartbeat: Heartbeat) -> None:
    upload = store.get(UploadRow, job.upload_id)
    feed, demand = networks.uploaded_files(store, upload.id)
    with _scratch_folder() as folder:
        imported = import_gtfs(
            _save(feed, folder / "feed"),
            upload.date,
            demand=_save(demand, folder / "demand") if demand else None,
            capacity=upload.capacity,
            routes=upload.routes or None,
            name=upload.name,
            on_progress=heartbeat.report,
        )

    def write() -> None:
        timetable = networks.first_version(imported.case, notes=imported.notes, upload_id=upload.id)
        with jobs.finishing(store, lease) as (session, _):
            session.add(timetable)

    insist(write, lease)


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Problems with its files come out under their names alone: the user never saw the folder."""
    with TemporaryDirectory(prefix="turnout-") as folder:
        try:
            yield Path(folder)
        except InputError as error:
            named = (replace(p, file=p.file and Path(p.file).name) for p in error.problems)
            raise InputError(*named) from None


def _save(file: File, folder: Path) -> Path:
    """Under the user's name for it, as far as that is safe, since messages quote the name."""
    name = re.sub(r"[^\w .()-]", "_", file.name)[-60:].strip(". ") or folder.name
    folder.mkdir()
    (folder / name).write_bytes(file.content)
    return folder / name
