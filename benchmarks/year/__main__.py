"""The size of the database after 400 days of 20 solves, and its pages' times beside day one's.

It runs on the Vaud example, imported from a feed day by day, with a retention of 30 days.
With --postgres, copies of both databases are also timed there.

    python -m benchmarks.year [--days 400] [--seconds SECONDS_OF_SEARCH] [--postgres]
"""

import argparse
import datetime as dt
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from app.ops.store.backup import restore
from app.server import create_app, open_store
from app.shared import clock
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.storage.housekeeper import Housekeeper
from benchmarks.measurements import table
from benchmarks.year import timing
from benchmarks.year.desk import FIRST_DAY, Desk, Places
from benchmarks.year.timing import Moment
from tests.app.api_client import Api
from tests.driven_clock import DrivenClock
from tests.services.postgres import Postgres

_RETENTION_DAYS = 30
_HEADS = "Page", "Day one, ms", "Last day, ms", "Ratio"


def main(folder: Path, days: int, seconds: float | None, *, on_postgres: bool) -> None:
    wall = DrivenClock(folder / "clock", dt.datetime.now(dt.UTC))
    clock.now = wall.now
    settings = _settings(folder / "running")
    store, moments = open_store(settings), list[Moment]()
    app = create_app(store, settings)
    desk = Desk(api := Api(app), wall, days, seconds)
    api.put("/retention", json={"days": _RETENTION_DAYS}).raise_for_status()

    def copy(number: int, places: Places) -> None:
        if number in (1, days):
            own = _settings(folder / f"day-{number}")
            own.data.mkdir()
            with _opened(settings) as source, _opened(own) as target:
                source.backup(target)
            moments.append(Moment(own, wall.now(), places))

    def sizes() -> Iterator[list[str]]:
        for number in range(1, days + 1):
            desk.work(FIRST_DAY + dt.timedelta(number - 1), partial(copy, number))
            Housekeeper(store).look()
            if number in (1, _RETENTION_DAYS, days) or number % 100 == 0:
                yield [str(number), *_figures(settings)]

    table(("Day", "Solves", "Results kept", "Log entries", "Database, MB"), sizes())
    found = desk.found.values()
    loose = fmean(each.loose_size + len(each.outline) for each in found)
    compact = fmean(len(each.bundle) + len(each.outline) for each in found)
    print(f"A result has {loose / 1e3:.0f} kB, and {compact / 1e3:.0f} kB once compacted.\n")
    table(_HEADS, timing.rows(app, wall, moments))
    if on_postgres:
        with Postgres() as server:
            table(_HEADS, timing.rows(app, wall, [_restored(server, each) for each in moments]))


def _settings(folder: Path, database_url: str | None = None) -> Settings:
    return Settings(data=folder, database_url=database_url, redis_url=None, examples=False)


def _opened(settings: Settings) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(settings.data / "turnout.db"))


def _figures(settings: Settings) -> list[str]:
    """The size is the file's, with its free pages."""
    counts = [
        f"SELECT count(*) FROM {name}"
        for name in ("jobs WHERE kind = 'solve'", "results", "events")
    ]
    size = "SELECT page_count * page_size / 1e6 FROM pragma_page_count, pragma_page_size"
    with _opened(settings) as database:
        return [f"{database.execute(query).fetchone()[0]:,.0f}" for query in (*counts, size)]


def _restored(server: Postgres, moment: Moment) -> Moment:
    settings = _settings(moment.settings.data, server.new_database())
    with closing(Store(settings)) as store:
        restore(store, settings.data / "turnout.db")
        with store.engine.begin() as connection:
            # As autovacuum would have, long since.
            connection.exec_driver_sql("ANALYZE")
    return replace(moment, settings=settings)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=400)
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--postgres", action="store_true")
    asked = parser.parse_args()
    with TemporaryDirectory() as scratch:
        main(Path(scratch), asked.days, asked.seconds, on_postgres=asked.postgres)
