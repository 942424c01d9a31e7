"""What an import costs, and how that grows: `python -m benchmarks.importing FEEDS [--solve]`.

FEEDS is the folder of the feeds in `tests/feeds.py`. Each import is `turnout import` in a process
of its own, on Linux. It exits with 1 if SNCF's takes over 30 seconds or 1 GB, or if cost grows
faster than size.
"""

import argparse
import csv
import io
import re
import resource
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tests.feeds import DAYS, busiest_closure
from turnout.formats.cases import read_case
from turnout.formats.gtfs.feed import Feed
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.solve import solve, warm_up

MOST_SECONDS, MOST_MB, MOST_GROWTH = 30, 1000, 1.25
COPIES = (1, 2, 4, 8, 16)
GROWN = "trenord"
# The peak memory that the system reports of a child is never less than its parent's.
_COMMAND = """
import atexit, pathlib
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text()))
from app.cli.main import main
main()
"""
_TABLES = ("agency", "routes", "trips", "stop_times", "stops", "calendar", "calendar_dates")
_IDS = {"route_id", "route_short_name", "trip_id", "stop_id", "parent_station", "block_id"}


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    mb: float


def imported(feed: Path, day: str, case: Path) -> Cost:
    return cost_of("import", feed, "--date", day, "-o", case)


def cost_of(*arguments: Path | str) -> Cost:
    """Of `turnout` with these."""
    command = [sys.executable, "-c", _COMMAND, *arguments]
    start, before = time.perf_counter(), _processor_seconds()
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    [kb] = re.findall(r"VmHWM:\s*(\d+)", printed)
    return Cost(time.perf_counter() - start, _processor_seconds() - before, int(kb) * 1.024 / 1000)


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def multiplied(feed: Path, copies: int, path: Path) -> Path:
    """The railway so many times over, side by side, each with its own stations and lines."""
    source = Feed(feed)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in _TABLES:
            if rows := list(source.rows(f"{table}.txt")):
                columns, text = list(rows[0].table.header.places), io.StringIO()
                writer = csv.writer(text)
                writer.writerow(columns)
                for copy in range(1 if _IDS.isdisjoint(columns) else copies):
                    writer.writerows([_cell(c, row[c], copy) for c in columns] for row in rows)
                archive.writestr(f"{table}.txt", text.getvalue())
    return path


def _cell(column: str, text: str, copy: int) -> str:
    if text and column == "stop_lon":
        return f"{float(text) + 5 * copy:.6f}"
    return f"{text} {copy}" if text and column in {*_IDS, "stop_name"} else text


def each_feed(feeds: Path, scratch: Path) -> bool:
    print("| Feed | Day | Trains | Stations | Sections | Seconds | MB |")
    print("|---|---" + "|--:" * 5 + "|")
    costs = {}
    for name, (day, *_) in DAYS.items():
        cost = costs[name] = imported(feeds / name / "gtfs.zip", day, scratch / f"{name}.zip")
        case = read_case(scratch / f"{name}.zip")
        sizes = map(len, (case.trains, case.network.stations, case.network.sections))
        cells = name, day, *(f"{size:,}" for size in sizes)
        print(f"| {' | '.join(cells)} | {cost.seconds:.1f} | {cost.mb:.0f} |")
    return costs["sncf-ter"].seconds < MOST_SECONDS and costs["sncf-ter"].mb < MOST_MB


def growth(feeds: Path, scratch: Path) -> bool:
    print("\n| Copies | Trains | Processor seconds | MB | ms a train | kB a train |")
    print("|--:" * 6 + "|")
    day, trains, _ = DAYS[GROWN]
    each = {}
    for copies in COPIES:
        feed = multiplied(feeds / GROWN / "gtfs.zip", copies, scratch / "many.zip")
        _, seconds, mb = imported(feed, day, scratch / "case.zip")
        ms, kb = each[copies] = [1000 * cost / (copies * trains) for cost in (seconds, mb)]
        print(
            f"| {copies} | {copies * trains:,} | {seconds:.1f} | {mb:.0f} | {ms:.2f} | {kb:.0f} |"
        )
    # Against the middle size, since starting Python weighs on the smallest.
    pairs = zip(each[COPIES[-1]], each[COPIES[len(COPIES) // 2]], strict=True)
    return all(largest < MOST_GROWTH * middle for largest, middle in pairs)


def closures(scratch: Path, budget: float) -> None:
    warm_up()
    print(
        "\n| Feed | Closed | Seconds | Hours lost, holding | Recommended |\n|---|---|--:|--:|--:|"
    )
    for name in DAYS:
        case = read_case(scratch / f"{name}.zip")
        disruption, start = busiest_closure(case), time.perf_counter()
        result = solve(Situation(case, disruption), Budget(seconds=budget))
        seconds = time.perf_counter() - start
        ends = " – ".join(case.network.station[c].name for c in disruption.closures[0].stations)
        plans = result.hold, result.plan(result.recommended[0].plan)
        hours = " | ".join(f"{plan.scores.passenger_minutes / 60:,.0f}" for plan in plans)
        print(f"| {name} | {ends} | {seconds:.0f} | {hours} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", type=Path)
    parser.add_argument("--solve", action="store_true", help="also close each busiest section")
    parser.add_argument("--seconds", type=float, default=10, help="for each search")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        passed = each_feed(options.feeds, Path(scratch)) & growth(options.feeds, Path(scratch))
        if options.solve:
            closures(Path(scratch), options.seconds)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
