"""Trying a reader on spoilt files."""

import traceback
from pathlib import Path
from typing import NamedTuple

from tests.fuzzing.targets import TARGETS
from turnout.errors import InputError

_ROOT = Path(__file__).parents[2]


class Outcome(NamedTuple):
    seed: int
    end: str
    """`read`, `refused` or `failed`."""
    fault: str = ""
    place: str = ""
    """The last lines of our own code that it passed."""


def run(name, seeds, on_seed=lambda seed: None):
    outcomes = []
    for seed in seeds:
        on_seed(str(seed))
        file = TARGETS[name].spoilt(seed)
        try:
            TARGETS[name].read(file)
            outcomes.append(Outcome(seed, "read"))
        except InputError:
            outcomes.append(Outcome(seed, "refused"))
        except Exception as error:
            outcomes.append(Outcome(seed, "failed", ascii(error)[:200], _place(error)))
    return outcomes


def _place(error):
    if isinstance(error, AssertionError):
        return ""
    frames = [(Path(f.filename), f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    ours = [f"{file.name}:{line}" for file, line in frames if _ROOT / "turnout" in file.parents]
    return " < ".join(reversed(ours[-2:]))
