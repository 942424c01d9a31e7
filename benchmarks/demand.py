"""How near the import comes to BART's counted journeys, given less than them.

python -m benchmarks.demand
"""

import datetime
from collections import Counter
from itertools import pairwise
from pathlib import Path
from statistics import correlation, mean
from tempfile import TemporaryDirectory

from benchmarks.release.instances import FEEDS
from tests.feeds import DAYS
from turnout.formats.gtfs import import_gtfs
from turnout.formats.tables import table_bytes
from turnout.model.case import Case


def imported(demand: Path | None) -> Case:
    day = datetime.date.fromisoformat(DAYS["bart"][0])
    return import_gtfs(FEEDS / "bart/gtfs.zip", day, demand=demand).case


def boardings(case: Case) -> list[int]:
    found = Counter[str]()
    for row in case.demand:
        found[row.origin] += row.passengers
    return [found[code] for code in case.network.station]


def loads(case: Case) -> Counter[tuple[str, str]]:
    """Over the day, if everybody takes the shortest way."""
    found = Counter[tuple[str, str]]()
    for row in case.demand:
        way = case.network.shortest_path(row.origin, row.destination) or ()
        found.update(dict.fromkeys(pairwise(way), row.passengers))
    return found


def from_counts_by_station(counted: Case) -> Case:
    on, off = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for row in counted.demand:
        hour = (row.start + row.end) // 7200
        on[row.origin, hour] += row.passengers
        off[row.destination, hour] += row.passengers
    rows = ((*key, on[key], off[key]) for key in sorted(on + off))
    with TemporaryDirectory() as folder:
        file = Path(folder, "counts.csv")
        file.write_bytes(table_bytes(("station", "hour", "boardings", "alightings"), rows))
        return imported(file)


def main() -> None:
    counted = imported(FEEDS / "bart/demand.csv")
    real, guessed = boardings(counted), boardings(imported(None))
    print(f"With no counts: {sum(guessed) / sum(real):.0%} of the passengers")
    print(f"Their boardings by station correlate at {correlation(real, guessed):.2f}")
    usual, modelled = loads(counted), loads(from_counts_by_station(counted))
    error = mean(abs(modelled[way] / load - 1) for way, load in usual.items())
    print(f"From counts by station, the sections' loads are {error:.0%} out on average")


if __name__ == "__main__":
    main()
