"""The disruptions on which commits are compared, as files that any of them can read."""

import json
import os
import subprocess
import sys
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.delays.instances import by_flows, late_trains
from tests.feeds import DAYS
from turnout.formats.cases import read_case, write_case
from turnout.formats.disruptions import disruption_to_json
from turnout.model.clock import parse_time

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "build" / "release"
FEEDS = ROOT.parent / "shared" / "feeds"
_EXAMPLES = {
    "vaud": (
        "mon-vev",
        "lau-vev-pui",
        "vev-mon-2017",
        "lau-ren-2017",
        "lau-ren-sudden",
        "s2-failed",
    ),
    "dense": ("delay-05", "delay-10", "three-delays"),
    "madrid": ("keep-9", "keep-15"),
}
_FLAGS = {"bart": ("--demand", str(FEEDS / "bart/demand.csv"), "--capacity", "1100")}


class Instance(NamedTuple):
    case: Path
    disruption: Path

    def by_flows(self) -> Path:
        """A copy of its case, whose settings ask for Altazin's measure."""
        if not (folder := BUILD / f"{self.case.name}-by-flows").is_dir():
            write_case(by_flows(read_case(self.case)), folder)
        return folder


def instances(tree: Path) -> dict[str, Callable[[], Instance]]:
    """Without the feeds, the examples alone."""
    found: dict[str, Callable[[], Instance]] = {
        name: partial(Instance, folder, folder / "disruptions" / f"{name}.json")
        for example, names in _EXAMPLES.items()
        for folder in [ROOT / "examples" / example]
        for name in names
    }
    if FEEDS.is_dir():
        found["palo-alto"] = partial(_on_a_feed, tree, "caltrain", "palo-alto")
        found["transbay"] = partial(_on_a_feed, tree, "bart", "transbay")
        found["bart-delays"] = partial(_late_on_bart, tree)
    return found


def run_cold(tree: Path, *arguments: str | Path) -> dict[str, float]:
    """`cold_solver.py`, with that tree's Turnout."""
    command = [sys.executable, "-P", Path(__file__).with_name("cold_solver.py"), *arguments]
    env = os.environ | {"PYTHONPATH": str(tree)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    figures: dict[str, float] = json.loads(done.stdout)
    return figures


def run_command(tree: Path, *arguments: str | Path) -> dict[str, float]:
    entry = tomllib.loads((tree / "pyproject.toml").read_text())["project"]["scripts"]["turnout"]
    return run_cold(tree, "command", entry, *arguments)


def imported(tree: Path, feed: str) -> Path:
    """By the earlier commit, which cannot read the settings that later ones add to a case."""
    if not (folder := BUILD / f"{feed}-by-{tree.name}").is_dir():
        flags = "--date", DAYS[feed][0], *_FLAGS.get(feed, ()), "-o", folder
        run_command(tree, "import", FEEDS / feed / "gtfs.zip", *flags)
    return folder


def _on_a_feed(tree: Path, feed: str, name: str) -> Instance:
    return Instance(imported(tree, feed), FEEDS / feed / "disruptions" / f"{name}.json")


def _late_on_bart(tree: Path) -> Instance:
    case, file = read_case(folder := imported(tree, "bart")), BUILD / "bart-delays.json"
    file.write_text(
        json.dumps(
            disruption_to_json(
                late_trains(case, Random(1), parse_time("07:45"), 5, range(5, 16)).disruption, case
            )
        )
    )
    return Instance(folder, file)
