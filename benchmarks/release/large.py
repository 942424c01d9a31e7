"""What a closure costs on the largest feeds, with an earlier commit and with this checkout.

The section with the most trains closes from 08:00 to 09:00. Each figure is from a new process,
after another has prepared the case. Times are the processor's.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from time import process_time

from benchmarks.release.instances import BUILD, ROOT, Instance, imported, run_cold, run_command
from tests.feeds import busiest_closure
from turnout.arrays.railway import Index
from turnout.formats.cases import read_case
from turnout.formats.disruptions import disruption_to_json
from turnout.formats.results import read_result
from turnout.passengers.journeys import Journeys
from turnout.prepared import journeys_of
from turnout.solve import warm_up

LARGE = "trenord", "sncf-ter", "cdmx"
HEADS = "Feed", "Preparing", "First recommendation", "The command", "MB", "Balanced's minutes"


def prepared(tree: Path, feed: str) -> tuple[Instance, float]:
    """With the time that it takes to prepare."""
    folder, file = imported(tree, feed), BUILD / f"{feed}.json"
    case = read_case(folder)
    file.write_text(json.dumps(disruption_to_json(busiest_closure(case), case)))
    warm_up()
    journeys_of(case)
    before = process_time()
    Journeys.of(Index(case))
    return Instance(folder, file), process_time() - before


def measured(tree: Path, instance: Instance) -> dict[str, float]:
    output = BUILD / "large.json"
    output.unlink(missing_ok=True)
    run_command(tree, "warm-up")
    found = run_cold(tree, "first", *instance)
    found |= run_command(tree, "solve", *instance, "--evaluations", "200", "--output", output)
    result = read_result(output)
    return found | {"minutes": result.plan(result.recommended[0].plan).scores.passenger_minutes}


def compare(feed: str, tree: Path) -> Iterator[str]:
    instance, seconds = prepared(tree, feed)
    old, new = measured(tree, instance), measured(ROOT, instance)
    yield feed
    yield f"{seconds:.1f} s ({old['first'] / seconds:.1f})"
    for name in "first", "whole":
        yield f"{new[name]:.1f} s ({old[name] / new[name]:.1f})"
    yield f"{new['megabytes']:,.0f}"
    yield f"{new['minutes'] / old['minutes']:.2f}"
