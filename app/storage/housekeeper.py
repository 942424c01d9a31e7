"""Compacting results and applying the retention, while the server runs."""

import datetime as dt
import logging
import threading
from typing import Self

from app.shared import clock
from app.shared.store.database import NO_DATABASE, Store
from app.storage import clearing
from app.storage.store import compacting

_LOOK_SECONDS = 60.0
_STOP_SECONDS = 2.0
_STILL_READ = dt.timedelta(hours=1)
"""For so long a result is left as it is, since one plan opens faster from a row of its own."""

log = logging.getLogger(__name__)


class Housekeeper:
    """Every server has one. Whichever comes first does the work."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._failing: set[int] = set()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join(_STOP_SECONDS)

    def look(self) -> None:
        clearing.apply_retention(self._store)
        for job_id in compacting.due(self._store, clock.now() - _STILL_READ):
            if not self._over.is_set() and job_id not in self._failing:
                self._compact(job_id)

    def _compact(self, job_id: int) -> None:
        try:
            compacting.compact(self._store, job_id)
        except NO_DATABASE:
            raise
        except Exception:
            # One damaged result must not keep the others large.
            log.exception("The result of job %d could not be compacted", job_id)
            self._failing.add(job_id)

    def _watch(self) -> None:
        while not self._over.wait(_LOOK_SECONDS):
            try:
                self.look()
            except NO_DATABASE:
                continue  # The supervisor reports a database that is away.
            except Exception:
                log.exception("The retention could not be applied, and is tried again tomorrow")
