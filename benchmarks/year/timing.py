"""The same pages on the first day's database and on the last day's, asked for in turn."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from time import perf_counter

from fastapi import FastAPI

from app.log.store.state import state_of
from app.shared.settings import Settings
from app.shared.store.database import Store
from benchmarks.year.desk import Places
from tests.app.visitors import at_the_machine
from tests.driven_clock import DrivenClock

_REPEATS = 12
_PAGES = {
    "Now": "/networks/1",
    "Its diagram": "/parts/networks/1/diagram",
    "The strip that every page polls": "/parts/networks/1/strip",
    "Report": "/networks/1/report",
    "Decide": "/solves/{job}",
    "Tell": "/solves/{job}/plans/{plan}/tell",
    "Calendar": "/networks/1/calendar",
    "Timetable": "/networks/1/timetable",
    "Versions": "/networks/1/versions",
    "The log, which shows up to 200 entries": "/networks/1/log",
    "The open incident's report": "/incidents/{report}",
    "The report of an incident of day one": "/incidents/{first.report}",
    "Now as it stood a moment ago": "/networks/1?event={event}",
    "Now as it stood on day one": "/networks/1?event={first.event}",
    "The API's 20 newest jobs": "/api/v1/jobs?limit=20",
    "Metrics": "/metrics",
    "Storage, with its preview": "/storage",
}


@dataclass(frozen=True)
class Moment:
    settings: Settings
    """Of a copy of the database."""
    at: dt.datetime
    places: Places


def rows(app: FastAPI, wall: DrivenClock, moments: Sequence[Moment]) -> Iterator[list[str]]:
    """Taking turns, the two meet the same load on the machine. Of each, the fastest counts."""
    client = at_the_machine(app)
    with ExitStack() as stack:
        stores = [stack.enter_context(closing(Store(each.settings))) for each in moments]
        yield _row("Reading the log, once after a start", list(map(_first_read, stores)))
        for name, address in _PAGES.items():
            times: list[list[float]] = [[] for _ in moments]
            for _ in range(_REPEATS):
                for moment, store, own in zip(moments, stores, times, strict=True):
                    app.state.store = store
                    wall.set(moment.at)
                    began = perf_counter()
                    page = address.format(**vars(moment.places), first=moments[0].places)
                    client.get(page).raise_for_status()
                    own.append(perf_counter() - began)
            yield _row(name, list(map(min, times)))


def _first_read(store: Store) -> float:
    began = perf_counter()
    state_of(store, 1)
    return perf_counter() - began


def _row(name: str, seconds: Sequence[float]) -> list[str]:
    return [name, *(f"{1000 * each:.1f}" for each in seconds), f"{seconds[-1] / seconds[0]:.2f}"]
