"""What passes between a caller and the process that reads for it."""

import copyreg
import io
import pickle
from enum import Enum, auto

from turnout.formats.case_cache import reduced
from turnout.model.case import Case

NAME_BYTES = 128
"""An order to the launcher is a module's name, padded to this length, with a socket."""


class Said(Enum):
    """The first part of each message from a reader. All but the first two end the talk."""

    READY = auto()
    STEP = auto()
    ANSWER = auto()
    REFUSAL = auto()
    NO_MEMORY = auto()
    FAULT = auto()


def packed(*values: object) -> bytes:
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = {**copyreg.dispatch_table, Case: reduced}
    pickler.dump(values)
    return buffer.getvalue()
