"""What depends on a case alone, and takes seconds to work out for a large one."""

import hashlib
import io
from threading import Lock

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import Array
from turnout.formats.cache import Cache, digest_of_code
from turnout.model.case import Case
from turnout.passengers.crowd import LEG, PASSENGER
from turnout.passengers.journeys import Journeys, demand_rows
from turnout.passengers.terms import terms
from turnout.tuning import PREPARING

_CODE = digest_of_code("compiled.py", "arrays/*.py", "model/*.py", "passengers/*.py")

_kept: list[Journeys] = []
_lock = Lock()


def journeys_of(case: Case) -> Journeys:
    """The published journeys, and with them the case's arrays. The latest cases are kept."""
    with _lock:
        found = next((known for known in _kept if known.index.case is case), None)
        others = [known for known in _kept if known is not found]
        _kept[:] = others[: PREPARING.cases_in_memory - 1]
        _kept.insert(0, found or _journeys(Index(case)))
        return _kept[0]


def _is_large(case: Case) -> bool:
    """Whether its journeys are kept on disk, for every process of this user to find."""
    labels = sum(len(train.calls) for train in case.trains) * len(case.network.stations)
    passengers = sum(row.passengers for row in case.demand)
    return labels > PREPARING.labels or passengers > PREPARING.passengers


def _journeys(index: Index) -> Journeys:
    if not _is_large(index.case):
        return Journeys.of(index)
    disk, key = Cache("journeys", PREPARING.most_bytes), _key(index)
    if content := disk.get(key):
        stored = np.load(io.BytesIO(content))
        # A file forgets that its records are aligned, which to numba makes them another type.
        rides = stored["passengers"].view(PASSENGER), stored["legs"].view(LEG), stored["loads"]
        return Journeys(index, terms(index), *rides, stored["batch_of"], int(stored["left_out"]))
    made = Journeys.of(index)
    names = "passengers", "legs", "loads", "batch_of", "left_out"
    np.savez(archive := io.BytesIO(), **{name: getattr(made, name) for name in names})
    disk.put(key, archive.getvalue())
    return made


def _key(index: Index) -> str:
    """Of all that the assignment reads, so that an edit to anything else costs nothing."""
    published, own = index.railway.published, terms(index)
    settings = index.case.settings.passengers.model_dump_json()
    tables: list[Array] = [demand_rows(index), own.exit_starts, own.exits]
    tables += (published.services[name] for name in ("first", "last", "capacity"))
    # Column by column, as the bytes between a record's fields can be anything.
    tables += (published.calls[name] for name in published.calls.dtype.names or ())
    digest = hashlib.sha256(f"{_CODE} {settings} {[*map(len, tables)]}".encode())
    for table in tables:
        digest.update(table.tobytes())
    return digest.hexdigest()
