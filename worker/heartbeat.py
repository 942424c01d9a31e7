"""Keeping a job's lease alive while the work goes on."""

import contextvars
import threading
from collections.abc import Callable
from typing import Self

from app.jobs.store import jobs
from app.shared.store.database import Store
from worker.outage import dispensable

_BEAT_SECONDS = 0.3


class Heartbeat:
    """Renews from a thread of its own, so that a long step of the work cannot lose the lease."""

    def __init__(self, store: Store, lease: jobs.Lease) -> None:
        self.on_beat: Callable[[], None] = lambda: None
        self.is_lost = False
        self._store = store
        self._lease = lease
        self._report: tuple[float | None, str] = (None, "")
        self._stop = False
        self._over = threading.Event()
        with_log_fields = contextvars.copy_context().run
        self._thread = threading.Thread(target=with_log_fields, args=[self._beat], daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()

    def report(self, activity: str, progress: float | None = None) -> None:
        self._report = (progress, activity)

    def should_stop(self) -> bool:
        return self._stop

    def _beat(self) -> None:
        while not self._over.wait(_BEAT_SECONDS):
            try:
                with dispensable("The lease's renewal"):
                    self.on_beat()
                    self._stop = jobs.renew(self._store, self._lease, *self._report)
            except jobs.LeaseLostError:
                self._stop = self.is_lost = True
                return
