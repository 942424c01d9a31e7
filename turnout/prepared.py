"""What depends on a case alone, and takes seconds to work out for a large one."""

from threading import Lock

from turnout.arrays.railway import Index
from turnout.model.case import Case
from turnout.passengers.journeys import Journeys

_CASES_KEPT = 2

_kept: list[Journeys] = []
_lock = Lock()


def journeys_of(case: Case) -> Journeys:
    """The published journeys, and with them the case's arrays. The latest cases are kept."""
    with _lock:
        found = next((known for known in _kept if known.index.case is case), None)
        others = [known for known in _kept if known is not found]
        _kept[:] = others[: _CASES_KEPT - 1]
        _kept.insert(0, found or Journeys.of(Index(case)))
        return _kept[0]
