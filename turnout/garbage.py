"""Keeps Python's collector of cycles out of work that makes many objects, and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def seldom_collected() -> Iterator[None]:
    """At its usual pace, it goes over a large case so often that it takes a third of the time."""
    usual = gc.get_threshold()
    is_mine = 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS
    if is_mine:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if is_mine:
            gc.set_threshold(*usual)
