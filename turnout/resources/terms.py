"""The terms on which a train is given a unit."""

from typing import NamedTuple

import numpy as np

from turnout.compiled import record

TURNED, SPARE, ANY = range(3)
"""Where a train that starts on its way may find a unit. Each includes those before it."""


class Terms(NamedTuple):
    """How a train finds its unit, and what becomes of its own. Times are seconds."""

    patience: int
    """How long it waits for a turned unit, before it tries its next turning station."""
    patience_at_origin: int
    source: int
    same_line: bool
    """It takes only a unit that has come in on its own line."""
    stand: int
    """How long its own unit waits for work on a platform that others need, before going back."""
    carries: bool
    """Whether that unit then takes passengers."""


BY_THUMB = Terms(600, 600, SPARE, False, 600, False)
"""A control room waits ten minutes for a unit, or for work for one."""
TERMS = record(**dict.fromkeys(Terms._fields, np.int32))
