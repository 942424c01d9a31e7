"""Python runs this at the start of a process that has a `DrivenClock`'s environment."""

import datetime as dt
import os
import time
from pathlib import Path

from app.shared import clock


def _now():
    shown, set_at, runs = map(float, Path(os.environ["DRIVEN_CLOCK"]).read_text().split())
    return dt.datetime.fromtimestamp(shown + runs * (time.time() - set_at), dt.UTC)


clock.now = _now
