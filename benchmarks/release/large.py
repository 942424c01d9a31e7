"""What a closure costs on the largest feeds, with an earlier commit and with this checkout.

    python -m benchmarks.release.large [--commit e5b3144] [FEED...]

The section with the most trains closes from 08:00 to 09:00. Each figure is from a new process,
after another has solved the case once. Times are the processor's.
"""

import argparse
import datetime
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measurements import table
from benchmarks.release.earlier import unpacked
from benchmarks.release.instances import BUILD, FEEDS, ROOT, Instance
from tests.feeds import DAYS, busiest_closure
from turnout.formats.cases import read_case, write_case
from turnout.formats.disruptions import disruption_to_json
from turnout.formats.gtfs.importer import import_gtfs
from turnout.prepared import journeys_of


def prepared(feed: str) -> Instance:
    folder, file = BUILD / feed, BUILD / f"{feed}.json"
    if not folder.is_dir():
        day = datetime.date.fromisoformat(DAYS[feed][0])
        write_case(import_gtfs(FEEDS / feed / "gtfs.zip", day).case, folder)
    case = read_case(folder)
    file.write_text(json.dumps(disruption_to_json(busiest_closure(case), case)))
    journeys_of(case)
    return Instance(folder, file)


def measured(tree: Path, instance: Instance) -> dict[str, float]:
    script, found = Path(__file__).with_name("cold_solver.py"), {}
    for what in "warm-up", "first", "whole":
        command = [sys.executable, "-P", script, what, *instance]
        printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree)})
        found |= json.loads(printed)
    return found


def compare(feed: str, tree: Path) -> Iterator[str]:
    instance = prepared(feed)
    old, new = measured(tree, instance), measured(ROOT, instance)
    yield feed
    for name in "first", "whole":
        yield f"{new[name]:.1f} s, {old[name] / new[name]:.1f} times less"
    yield f"{new['megabytes']:,.0f}"
    yield f"{new['minutes'] / old['minutes']:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="e5b3144")
    parser.add_argument("feeds", nargs="*", default=["trenord", "sncf-ter", "cdmx"])
    asked = parser.parse_args()
    heads = "Feed", "First recommendation", "Reading, and 200 plans", "MB", "Balanced's minutes"
    table(heads, (compare(feed, unpacked(asked.commit)) for feed in asked.feeds))


if __name__ == "__main__":
    main()
