"""What railways call a driver."""

import re

DRIVES = re.compile(
    "driver|operator|engineer|motorman|conducteur|machinist|macchinist|maquinist|lokf|triebf"
)
_HELPS = re.compile("assistant|trainee|student|instructor|second")


def is_a_drivers(job: str) -> bool:
    """`job` is folded. A blank one is a driver's."""
    return not job or bool(DRIVES.search(job) and not _HELPS.search(job))
