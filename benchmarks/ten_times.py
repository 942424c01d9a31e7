"""Time and memory at ten times BART: `python -m benchmarks.ten_times FEEDS`.

FEEDS is the folder of the feeds in `tests/feeds.py`. Each command runs in a process of its own, on
Linux. The solve closes the busiest section for an hour, and has to seat the published day first.
"""

import argparse
import csv
import json
import random
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.importing import Cost, cost_of, multiplied
from benchmarks.measurements import table
from tests.feeds import DAYS, busiest_closure
from turnout.formats.cases import read_case
from turnout.formats.disruptions import disruption_to_json

CAPACITY = 1500
SIZES = {
    "BART": (1, 1),
    "Ten times its passengers, in trains ten times as large": (1, 10),
    "Ten BARTs side by side": (10, 1),
}
"""Copies of the railway, and the factor on each count and on each train's capacity."""
HEADS = "Railway", "Trains", "Passengers", "Import, s", "MB", "First solve, s", "MB"


def counts(source: Path, copies: int, factor: int, path: Path) -> Path:
    """One more passenger here and there keeps the case from being found in the cache."""
    with source.open() as given, path.open("w") as written:
        rows = list(csv.DictReader(given))
        for row in random.sample(rows, 3):
            row["count"] = int(row["count"]) + 1
        writer = csv.DictWriter(written, rows[0])
        writer.writeheader()
        for copy in range(copies):
            for row in rows:
                ends = {end: f"{row[end]} {copy}" for end in ("origin", "destination")}
                writer.writerow(row | ends | {"count": factor * int(row["count"])})
    return path


def measured(name: str, bart: Path, scratch: Path) -> list[str]:
    copies, factor = SIZES[name]
    feed = multiplied(bart / "gtfs.zip", copies, scratch / "feed.zip")
    demand = counts(bart / "demand.csv", copies, factor, scratch / "counts.csv")
    path, closure = scratch / "case.zip", scratch / "closure.json"
    options = "--date", DAYS["bart"][0], "--demand", demand, "--capacity", str(factor * CAPACITY)
    importing = cost_of("import", feed, *options, "-o", path)
    case = read_case(path)
    closure.write_text(json.dumps(disruption_to_json(busiest_closure(case), case)))
    solving = cost_of("solve", path, closure, "--evaluations", "200")
    sizes = len(case.trains), sum(row.passengers for row in case.demand)
    return [name, *(f"{size:,}" for size in sizes), *cells(importing), *cells(solving)]


def cells(cost: Cost) -> tuple[str, str]:
    return f"{cost.processor_seconds:.0f}", f"{cost.mb:,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", type=Path)
    bart = parser.parse_args().feeds / "bart"
    cost_of("warm-up")
    with TemporaryDirectory() as scratch:
        table(HEADS, (measured(name, bart, Path(scratch)) for name in SIZES))


if __name__ == "__main__":
    main()
