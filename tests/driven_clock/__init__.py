"""A wall clock that a test sets, for itself and for the servers and workers that it starts."""

import datetime as dt
import os
import time
from pathlib import Path
from zoneinfo import ZoneInfo

_STARTUP = Path(__file__).with_name("startup")


class DrivenClock:
    def __init__(self, file, moment, runs=False):
        self._file, self._runs = file, runs
        self.set(moment)

    def set(self, moment, zone="UTC"):
        """A moment, or its text in that time zone."""
        if isinstance(moment, str):
            moment = dt.datetime.fromisoformat(moment)
            moment = moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(zone))
        self._shown, self._set_at = moment.timestamp(), time.time()
        draft = self._file.with_suffix(".new")
        draft.write_text(f"{self._shown} {self._set_at} {int(self._runs)}")
        draft.replace(self._file)

    def now(self):
        passed = self._runs * (time.time() - self._set_at)
        return dt.datetime.fromtimestamp(self._shown + passed, dt.UTC)

    @property
    def environment(self):
        paths = filter(None, (str(_STARTUP), os.environ.get("PYTHONPATH")))
        return {"DRIVEN_CLOCK": str(self._file), "PYTHONPATH": os.pathsep.join(paths)}
