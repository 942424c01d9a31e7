"""The time on the railway's wall clock. Leases, sessions and polls keep to the machine's own."""

import datetime as dt


def now() -> dt.datetime:
    """Call it as `clock.now()`, so that a test can drive every reader at once."""
    return dt.datetime.now(dt.UTC)
